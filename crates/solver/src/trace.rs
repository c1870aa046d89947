//! The record of a run. Stepping back and forth in the page only moves an index into it.

use std::sync::Arc;

use crate::optimality::Judgement;
use crate::{Inset, LineSearch, Plan, Step};

/// Cloning is cheap, so a page can show a run while it goes on.
#[derive(Clone, Debug)]
pub struct Trace {
    pub plan: Plan,
    /// Iterate 0 is the start, so this is never empty.
    pub iterates: Vec<Arc<Iterate>>,
    /// Why the method ended and what the last point is; none while the run goes on.
    pub ending: Option<(Stop, Judgement)>,
    /// All evaluations, including those of the final test.
    pub evaluations: Evaluations,
    pub guarantee: Option<Guarantee>,
}

impl Trace {
    pub fn last(&self) -> &Iterate {
        self.at(usize::MAX)
    }

    /// Iterate k, or the last one if the run is shorter.
    pub fn at(&self, k: usize) -> &Iterate {
        &self.iterates[k.min(self.steps())]
    }

    pub fn steps(&self) -> usize {
        self.iterates.len() - 1
    }

    /// The inset of step k, or of one of its inner steps if that has its own. It is made on each call.
    pub fn inset(&self, k: usize, inner: Option<usize>) -> Option<Inset> {
        let so_far = &self.iterates[..=k.min(self.steps())];
        let outer = &self.at(k).step;
        let own = inner.and_then(|i| outer.inner.get(i)?.sketch.as_ref());
        own.or(outer.sketch.as_ref())?.0(so_far)
    }

    /// How many line searches came before step k.
    pub fn searches_before(&self, k: usize) -> usize {
        let steps = self.iterates.iter().take(k).map(|iterate| &iterate.step);
        steps
            .flat_map(|step| step.inner.iter().chain([step]))
            .filter(|step| step.search.is_some())
            .count()
    }

    /// A name for each run of a race. Runs of one method are told apart by the options that differ.
    pub fn names(traces: &[Trace]) -> Vec<String> {
        let name = |trace: &Trace| {
            let Plan { entry, options } = &trace.plan;
            let rivals = traces.iter().filter(|other| other.plan.entry == *entry);
            let differences =
                rivals.map(|other| options.apart_from(&other.plan.options)).max_by_key(Vec::len);
            [entry.name.to_owned()]
                .into_iter()
                .chain(differences.into_iter().flatten())
                .collect::<Vec<_>>()
                .join(" ")
        };
        traces.iter().map(name).collect()
    }

    pub fn stop(&self) -> Option<&Stop> {
        self.ending.as_ref().map(|(stop, _)| stop)
    }

    pub fn judgement(&self) -> Option<&Judgement> {
        self.ending.as_ref().map(|(_, judgement)| judgement)
    }
}

/// A step, with what the driver measured at its end.
#[derive(Clone, Debug)]
pub struct Iterate {
    pub step: Step,
    /// The objective, with the user's sign.
    pub f: f64,
    pub violation: f64,
    /// The total so far.
    pub evaluations: Evaluations,
}

/// How often the method asked for f, ∇f and ∇²f. What it evaluates only to draw is not counted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Evaluations {
    pub f: usize,
    pub gradient: usize,
    pub hessian: usize,
}

impl Evaluations {
    pub fn total(self) -> usize {
        self.f + self.gradient + self.hessian
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    Converged,
    MaxSteps,
    Stalled,
    Diverged,
    Undefined,
    Failed,
    NotApplicable,
}

impl Reason {
    pub const ALL: [Reason; 7] = [
        Reason::Converged,
        Reason::MaxSteps,
        Reason::Stalled,
        Reason::Diverged,
        Reason::Undefined,
        Reason::Failed,
        Reason::NotApplicable,
    ];

    pub fn id(self) -> &'static str {
        match self {
            Reason::Converged => "converged",
            Reason::MaxSteps => "max-steps",
            Reason::Stalled => "stalled",
            Reason::Diverged => "diverged",
            Reason::Undefined => "undefined",
            Reason::Failed => "failed",
            Reason::NotApplicable => "not-applicable",
        }
    }

    pub(crate) fn because(self, message: impl Into<String>) -> Stop {
        Stop { reason: self, message: message.into(), search: None, waits: false }
    }
}

/// Why a method ended. It is no claim about the point: that is the [`Judgement`]'s business.
#[derive(Clone, Debug)]
pub struct Stop {
    pub reason: Reason,
    /// A sentence that quotes the value and the tolerance, in [`crate::notation`].
    pub message: String,
    /// The line search that failed, or that waits.
    pub search: Option<Box<LineSearch>>,
    /// Whether the run goes on once the user adds a length to its `lengths` option.
    pub waits: bool,
}

/// A distance from a solution that a convergence plot can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// |f − f*|
    Value,
    /// ‖x − x*‖
    Distance,
    /// ‖∇f‖, or the KKT residual
    Residual,
    Violation,
}

/// A theorem's bound on a measure. A method gives one only where its hypotheses are known to hold.
#[derive(Clone, Debug)]
pub struct Guarantee {
    pub measure: Measure,
    /// The theorem with this problem's constants, in [`crate::notation`].
    pub statement: String,
    pub scale: f64,
    pub decay: Decay,
}

#[derive(Clone, Copy, Debug)]
pub enum Decay {
    /// scale·ratioᵏ
    Geometric { ratio: f64 },
    /// scale/(k + 1)ᵖ
    Power { p: f64 },
}

impl Guarantee {
    pub fn at(&self, k: usize) -> f64 {
        match self.decay {
            Decay::Geometric { ratio } => self.scale * libm::pow(ratio, k as f64),
            Decay::Power { p } => self.scale / libm::pow(k as f64 + 1.0, p),
        }
    }
}
