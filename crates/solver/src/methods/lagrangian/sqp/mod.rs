//! Sequential quadratic programming with a line search.
//!
//! d minimises ∇fᵀd + ½dᵀBd subject to g + ∇gᵀd ≤ 0 and h + ∇hᵀd = 0, and the QP's multipliers are
//! the new w. With φ = f + cV and c above ‖w‖, D = ∇fᵀd + c(V̂(d) − V) is negative, and α is halved
//! until φ(x + αd) ≤ φ(x) + σαD. Where the QP has no solution, its constraints are priced at c
//! instead.

mod direction;
mod search;

use super::curvature::{Curvature, HESSIAN};
use super::elastic::{Merit, Norm};
use super::kkt::{self, Drift, MULTIPLIERS};
use super::picture;
use super::rescue::Rescue;
use crate::local::Local;
use crate::method::{Method, Oracle};
use crate::notation::number;
use crate::options::{Fallback, Options, Range, Spec};
use crate::{Entry, Family, Reason, Step, Stop, Vector};
use direction::Direction;

const WITH_MERIT: &[&str] = &["l1", "max"];

pub(super) const CORRECTION: Spec = Spec::flag(
    "correction",
    "Second-order correction",
    "When curved constraints spoil a full step, pull its end back onto them before giving it up.",
)
.by_default(Fallback::Word("on"));

const OPTIONS: &[Spec] = &[
    HESSIAN,
    Spec::choice(
        "merit",
        "Merit function",
        &["l1", "max", "none"],
        "Steps must lower $f + cV$, where $V$ is the sum of the violations or the largest. `none` \
         takes every step in full.",
    ),
    CORRECTION.when("merit", WITH_MERIT),
    Spec::new(
        "weight",
        "Weight $c$",
        Fallback::Derived("kept above the multipliers"),
        "A fixed price for violation in the merit function.",
    )
    .or_number(Range::POSITIVE)
    .when("merit", WITH_MERIT),
    Spec::number(
        "sigma",
        "Decrease $σ$",
        Range::FRACTION,
        1e-4,
        "The share of the predicted fall in the merit function that a step must deliver.",
    )
    .when("merit", WITH_MERIT),
    MULTIPLIERS.when("hessian", &["exact"]),
];

pub(super) static ENTRY: Entry = Entry {
    id: "sqp",
    name: "SQP",
    family: Family::Lagrangian,
    summary: "Solves a quadratic model under linearised constraints, again and again.",
    idea: "Sequential quadratic programming replaces each constraint by its tangent and the \
           objective by a quadratic, and steps to the solution of that simpler problem. The \
           quadratic takes its curvature from the Lagrangian, which is how the bending of the \
           constraints gets back in. The iterates need not be feasible, so a merit function \
           weighs a lower $f$ against a larger violation.",
    pitfalls: "Far from a solution the tangents can contradict each other, and without a merit \
               function the steps can go anywhere. Close to one, a merit function can refuse an \
               excellent step because a curved constraint falls away from its tangent: the \
               Maratos effect. Where no multipliers exist, convergence is slow.",
    pseudocode: &[
        "$d, μ, λ ←$ solution of the quadratic subproblem",
        "If it has none, penalise violations by $c$",
        "Take $d$ if it lowers $φ = f + cV$ enough",
        "Else try $d$ with a second-order correction",
        "Else halve $α$ until $x + αd$ lowers $φ$ enough",
    ],
    example: "minimize ((x - 2.5)^2 + (y + 0.5)^2)/2\nsubject to x^2 <= y\nstart (2.2, 1.8)\nmethod sqp\n",
    options: &[OPTIONS],
    needs: &[],
    begin,
};

/// BFGS starts afresh after this many steps that do not halve the KKT residual.
const MOST_STALE: usize = 100;

struct Sqp {
    at: Local,
    w: Vector,
    curvature: Curvature,
    merit: Merit,
    /// Whether steps are tested on the merit function.
    guarded: bool,
    fixed_weight: bool,
    corrects: bool,
    sigma: f64,
    tol: f64,
    started: bool,
    discounts: usize,
    blind: usize,
    /// The KKT residual when it last halved, and the steps since.
    record: (f64, usize),
    drift: Drift,
    rescue: Rescue,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let problem = &oracle.problem;
    let weight = options.try_number("weight");
    let norm = Norm::named(options.word("merit"));
    Ok(Box::new(Sqp {
        at: kkt::differentiate(oracle, &problem.start)?,
        w: kkt::first_multipliers(problem, options, 0.0)?,
        curvature: Curvature::new(options, problem.dimension()),
        merit: Merit { problem: problem.clone(), norm, c: weight.unwrap_or(0.0) },
        guarded: options.word("merit") != "none",
        fixed_weight: weight.is_some(),
        corrects: options.flag(CORRECTION.name),
        sigma: options.number("sigma"),
        tol: options.tol(),
        started: false,
        discounts: 0,
        blind: 0,
        record: (f64::INFINITY, 0),
        drift: Drift::default(),
        rescue: Rescue::default(),
    }))
}

impl Method for Sqp {
    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        if std::mem::replace(&mut self.started, true) {
            kkt::test(&self.at, &self.w, self.tol).map_err(|stop| self.drift.annotate(stop))?;
        }
        kkt::usable(&self.at)?;
        kkt::in_range(&oracle.problem, &self.at)?;
        self.refresh();
        let mut attempt = self.attempt(oracle);
        // What BFGS learnt far away, or from wild multipliers, may be all that is in the way.
        if attempt.is_err() && self.guarded && self.curvature.forget() {
            attempt = self.attempt(oracle);
        }
        attempt.or_else(|stop| self.last_resort(oracle, stop))
    }
}

impl Sqp {
    fn attempt(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        let direction = self.direction(oracle)?;
        let Direction { proposal, b, elastic, .. } = &direction;
        let (mut step, next) = match self.guarded {
            true => self.search(oracle, &direction)?,
            false => {
                let x = &self.at.x + &proposal.d;
                let why =
                    format!("{} With no merit function, the step is taken in full.", direction.why);
                (Step::to(x.clone(), 1, why), Local::counted(oracle, &x))
            }
        };
        if *elastic {
            step.line = 2;
        }
        step = picture::model(step, picture::quadratic(&self.at, b), &self.at.x, &proposal.d);
        step = picture::linearised(step, &oracle.problem, &self.at, &proposal.active);
        step = step.with("$d$", proposal.d.clone()).with("$B$", b.clone());
        if self.guarded {
            step = step.with("$c$", self.merit.c).with("$V$", self.merit.norm.violation(&next));
        }
        self.w = direction.proposal.w;
        self.curvature.learn(&self.at, &next, &self.w);
        self.drift.record(&self.w);
        self.at = next;
        Ok(kkt::report(step, &self.at, &self.w))
    }

    /// Curvature learnt on a steep slope long ago can hold the steps back for ever.
    fn refresh(&mut self) {
        let residual = self.at.kkt_residual(&self.w);
        self.record.1 += 1;
        if self.record.1 > MOST_STALE && self.guarded {
            self.curvature.forget();
        } else if residual > 0.5 * self.record.0 {
            return;
        }
        self.record = (residual, 0);
    }

    fn stalled(&self) -> Stop {
        self.drift.annotate(kkt::rounded_off(
            "The KKT residual",
            self.at.kkt_residual(&self.w),
            self.tol,
        ))
    }

    /// No step was found. If x is infeasible, names the cause or leaves along the curvature of V.
    fn last_resort(&mut self, oracle: &Oracle, stop: Stop) -> Result<Step, Stop> {
        let violation = self.at.violation();
        if !self.guarded || stop.reason != Reason::Stalled || violation <= self.tol {
            return Err(stop);
        }

        if self.fixed_weight {
            return Err(Reason::Stalled.because(format!(
                "No step lowers the merit function, yet the violation is {}, above the tolerance \
                 {}. The fixed weight {} may be too low to make the constraints worth meeting.",
                number(violation),
                number(self.tol),
                number(self.merit.c)
            )));
        }
        let step = self.rescue.attempt(&mut self.merit, &self.at, 2, self.tol)?;
        (self.at, self.blind) = (Local::counted(oracle, &step.x), 0);
        self.w.fill(0.0);
        Ok(kkt::report(step, &self.at, &self.w))
    }
}
