//! What a point is, judged from the problem alone.
//!
//! `polish` moves the point to the critical point that it stands for, if one is near. `proof` and
//! `cone` look for a reason why that is a minimum, and `probe` for a better point close by. `finding`
//! puts these together, and `wording` says the result. `docs/verdicts.md` has the tolerances.

mod checks;
mod cone;
mod face;
pub(crate) mod feasibility;
pub(crate) mod finding;
pub(crate) mod gauge;
mod inspect;
mod integer;
mod kinked;
mod newton;
mod order;
pub(crate) mod phrases;
mod polish;
mod probe;
pub(crate) mod proof;
mod search;
pub(crate) mod unbounded;
mod wording;

pub use checks::{Check, Outcome};
pub use inspect::{Inspection, inspect, residual};
pub use search::{find_all, snap};

use crate::{Problem, Reason, Stop, Trace, Vector};
use finding::{Finding, Kind, examine};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Minimum,
    Stationary,
    Saddle,
    Maximum,
    NotOptimal,
    Infeasible,
    Unbounded,
    Undefined,
}

impl Verdict {
    pub const ALL: [Verdict; 8] = [
        Verdict::Minimum,
        Verdict::Stationary,
        Verdict::Saddle,
        Verdict::Maximum,
        Verdict::NotOptimal,
        Verdict::Infeasible,
        Verdict::Unbounded,
        Verdict::Undefined,
    ];

    /// A word for the user, to whom the solution of a `maximize` problem is a maximum.
    pub fn word(self, sense: crate::Sense) -> &'static str {
        match (self, sense) {
            (Verdict::Minimum, crate::Sense::Maximize) => "maximum",
            (Verdict::Maximum, crate::Sense::Maximize) => "minimum",
            (Verdict::NotOptimal, _) => "not optimal",
            _ => self.id(),
        }
    }

    pub fn id(self) -> &'static str {
        match self {
            Verdict::Minimum => "minimum",
            Verdict::Stationary => "stationary",
            Verdict::Saddle => "saddle",
            Verdict::Maximum => "maximum",
            Verdict::NotOptimal => "not-optimal",
            Verdict::Infeasible => "infeasible",
            Verdict::Unbounded => "unbounded",
            Verdict::Undefined => "undefined",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Judgement {
    pub verdict: Verdict,
    /// Whether it is proved of the whole problem: the minimum is global, or the feasible set empty.
    pub is_global: bool,
    /// "Global minimum at (1, 2)", in the user's sense, in [`crate::notation`].
    pub headline: String,
    /// Why, with numbers, in [`crate::notation`].
    pub reason: String,
    /// One for each constraint, where the KKT conditions hold.
    pub multipliers: Option<Vector>,
    /// The stationary point that the judged point stands for, to full precision.
    pub solution: Option<Vector>,
}

/// What the point is. One point cannot show that a problem is unbounded; only a run's verdict says that.
pub fn judge(problem: &Problem, x: &Vector) -> Judgement {
    wording::describe(problem, x, &examine(problem, x))
}

pub(crate) fn judge_run(problem: &Problem, trace: &Trace, stop: &Stop) -> Judgement {
    let x = &trace.last().step.x;
    let mut finding = examine(problem, x);
    if finding.is_adrift() && stop.reason != Reason::NotApplicable && !stop.waits {
        let path: Vec<&Vector> = trace.iterates.iter().map(|iterate| &iterate.step.x).collect();
        if let Some(far) = unbounded::witness(problem, &path) {
            finding = Finding::new(Kind::Unbounded(far));
        }
    }
    wording::describe(problem, x, &finding)
}
