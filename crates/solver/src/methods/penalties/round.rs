//! One inner solve: how long it may go on, how it can end, and what is kept of it.

use std::sync::Arc;

use super::inner::{Descent, Halt, Smooth, Solver};
use super::merit::{Composite, Term};
use crate::linalg::eigen;
use crate::local::Local;
use crate::method::Oracle;
use crate::methods::lagrangian::kkt::{is_far, parted};
use crate::notation::count;
use crate::options::{Options, Spec};
use crate::structure::Bounds;
use crate::{Field, Problem, Reason, Step, Stop, Vector};

pub(crate) const KEEP_BOUNDS: Spec = Spec::flag(
    "keep-bounds",
    "Keep bounds",
    "Make the inner method respect bounds on single variables, instead of penalising them.",
);

/// The most inner steps that a trace keeps for one outer step.
const MOST_KEPT: usize = 60;

/// A page can pause only between outer steps, so one of them makes no more trials than this.
const MOST_TRIALS: usize = 4000;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum End {
    Minimum,
    /// At a kink or the edge of the domain.
    Stuck,
    /// Out of steps.
    Unfinished,
    Unbounded,
}

pub(crate) struct Round {
    pub end: End,
    /// Where it ended, with any variables beyond the problem's.
    pub point: Vector,
    pub at: Local,
    pub value: f64,
    /// The size of the merit function's gradient there.
    pub slope: f64,
    /// The condition number of its Hessian there, if that is known and positive definite.
    pub condition: Option<f64>,
    /// What sentences call the merit function, without dollars.
    pub symbol: &'static str,
    pub field: Arc<dyn Field>,
    pub log: Log,
}

/// The steps of an inner solve: the first few, and the last.
pub(crate) struct Log {
    pub steps: Vec<Step>,
    pub count: usize,
    noun: &'static str,
}

impl Log {
    pub fn new(noun: &'static str) -> Log {
        Log { steps: Vec::new(), count: 0, noun }
    }

    pub fn push(&mut self, mut step: Step) {
        self.count += 1;
        if self.count > MOST_KEPT {
            self.steps.pop();
            step.search = None;
            step.explanation = format!(
                "The last {} end here. They are not shown one by one.",
                count(self.count - MOST_KEPT + 1, self.noun)
            );
        }
        self.steps.push(step);
    }

    /// "5 Newton steps"
    pub fn effort(&self) -> String {
        count(self.count, self.noun)
    }
}

impl Round {
    /// "3 Newton steps reach the minimum of $F$", to open a sentence.
    pub fn arrival(&self) -> String {
        let (effort, symbol) = (self.log.effort(), self.symbol);
        let s = if self.log.count == 1 { "es" } else { "" };
        match self.end {
            End::Stuck => {
                format!(
                    "after {effort} the descent on ${symbol}$ is stuck at a kink or the edge of \
                     the domain"
                )
            }
            _ if self.log.count == 0 => format!("the point already minimises ${symbol}$"),
            _ => format!("{effort} reach{s} a minimum of ${symbol}$"),
        }
    }
}

/// Descends until the gradient is negligible beside its terms, or `enough` says so sooner.
pub(crate) fn minimise(
    oracle: &Oracle,
    f: &dyn Smooth,
    mut descent: Descent,
    tol: f64,
    enough: &dyn Fn(&Descent) -> bool,
) -> Result<Round, Stop> {
    let (problem, solver) = (&oracle.problem, descent.solver);
    let (most, relative) = match solver {
        Solver::Newton => (200, 1e-10),
        Solver::Bfgs => (400, 1e-10),
        Solver::Gradient => (1000, 1e-6),
    };
    // Where no constraint binds, the terms vanish along with the gradient.
    let floor = Local::new(problem, &problem.start).gradient.norm().min(1.0);
    let (first_value, scale) = (descent.value, 1.0 + descent.value.abs() + descent.terms);
    let (mut log, mut trials) = (Log::new(solver.noun()), 0);
    let end = loop {
        let fall = (first_value - descent.value) / scale;
        if fall > 1e20 || is_far(problem, &parted(&descent.x, problem.dimension()).0) && fall > 0.0
        {
            break End::Unbounded;
        } else if enough(&descent) {
            break End::Minimum;
        } else if log.count >= most || trials >= MOST_TRIALS {
            break End::Unfinished;
        }
        let level = descent.slope() <= (relative * descent.terms.max(floor)).min(0.1 * tol);
        let next = if level { Err(Halt::Settled) } else { descent.advance(oracle, f) };
        let step = match next {
            Ok(step) => step,
            Err(Halt::Undefined(stop)) if log.count == 0 => return Err(stop),
            // A long fall that ends on a slope is one into a pole.
            Err(_) if fall > 1e6 && descent.slope() > 1e6 * scale => break End::Unbounded,
            Err(Halt::Stuck | Halt::Undefined(_)) => break End::Stuck,
            Err(Halt::Settled) => {
                let h = (solver == Solver::Newton).then(|| descent.curvature(oracle, f)).flatten();
                let Some(step) = h.and_then(|h| descent.leave_saddle(oracle, f, &h)) else {
                    break End::Minimum;
                };
                step
            }
        };
        trials += step.search.as_ref().map_or(0, |search| search.trials.len());
        log.push(visible(step, problem.dimension()));
    };
    let spectrum = descent.curvature(&Oracle::new(problem.clone()), f).and_then(|h| eigen(&h));
    let definite = spectrum.filter(|(values, _)| !values.is_empty() && values[0] > 0.0);
    Ok(Round {
        end,
        at: Local::new(problem, &parted(&descent.x, problem.dimension()).0),
        value: descent.value,
        slope: descent.slope(),
        condition: definite.map(|(values, _)| values.max() / values[0]),
        symbol: f.symbol(),
        field: f.field(&descent.x),
        point: descent.x,
        log,
    })
}

/// The step as seen in the problem's own n variables.
fn visible(step: Step, n: usize) -> Step {
    if step.x.len() == n { step } else { Step { x: parted(&step.x, n).0, search: None, ..step } }
}

/// The inner solver of a penalty or multiplier method, with the bounds that it keeps to.
pub(crate) struct Inner {
    solver: Solver,
    tol: f64,
    /// The constraints that are kept, and the interval that they leave each variable.
    kept: Vec<usize>,
    bounds: Vec<[f64; 2]>,
}

impl Inner {
    pub fn new(problem: &Problem, options: &Options) -> Result<Inner, Stop> {
        let (solver, tol) = (Solver::new(options), options.tol());
        let mut inner = Inner { solver, tol, kept: Vec::new(), bounds: Vec::new() };
        let bounds = Bounds::of(problem);
        if options.flag(KEEP_BOUNDS.name) && bounds.others.len() < problem.constraints.len() {
            inner
                .kept
                .extend((0..problem.constraints.len()).filter(|i| !bounds.others.contains(i)));
            inner.bounds.extend((0..problem.dimension()).map(|j| bounds.range(j)));
        }
        match inner.bounds.iter().position(|[low, high]| low > high) {
            Some(j) => Err(Reason::Failed.because(format!(
                "The bounds on ${}$ contradict each other, so no point is feasible.",
                problem.variables[j]
            ))),
            None => Ok(inner),
        }
    }

    pub fn keeps_bounds(&self) -> bool {
        !self.kept.is_empty()
    }

    pub fn keeps_any(&self, rows: &[usize]) -> bool {
        rows.iter().any(|i| self.kept.contains(i))
    }

    /// Takes out the terms of the bounds that are kept.
    pub fn exempt(&self, merit: &mut Composite) {
        self.kept.iter().for_each(|&i| merit.terms[i] = Term::Absent);
    }

    /// Minimises the merit function from x, and estimates the multipliers where that ends.
    pub fn minimise(
        &self,
        oracle: &Oracle,
        mut merit: Composite,
        x: &Vector,
        enough: &dyn Fn(&Descent) -> bool,
    ) -> Result<(Round, Vector), Stop> {
        self.exempt(&mut merit);
        let mut x = x.clone();
        x.iter_mut().zip(&self.bounds).for_each(|(xi, [low, high])| *xi = xi.clamp(*low, *high));
        let descent = Descent::new(oracle, &merit, self.solver, x).bounded(self.bounds.clone());
        let round = minimise(oracle, &merit, descent, self.tol, enough)?;
        let size = |i: usize| 1e-12 * round.at.normals[i].abs().dot(&round.at.x.abs());
        let tight: Vec<usize> =
            self.kept.iter().copied().filter(|&i| round.at.values[i] >= -size(i)).collect();
        let w = estimates(&merit, &round.at, &tight);
        Ok((round, w))
    }
}

/// The slopes of the terms, and for the kept constraints whatever balances the rest.
pub(crate) fn estimates(merit: &Composite, at: &Local, kept: &[usize]) -> Vector {
    let w = merit.multipliers(&at.values);
    Local { gradient: at.lagrangian_gradient(&w), ..at.clone() }.least_squares_multipliers(kept) + w
}
