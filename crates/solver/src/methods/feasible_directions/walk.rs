//! The loop of every method that stays feasible: enter the set, then repeat the method's iteration.

use std::sync::Arc;

use super::region::Region;
use super::{entry, face};
use crate::local::Local;
use crate::method::{Method, Oracle};
use crate::methods::lagrangian::kkt::converged;
use crate::notation::point;
use crate::options::Options;
use crate::search::Rule;
use crate::structure::{convex_curvature, fate};
use crate::{Guarantee, Phase, Problem, Reason, Step, Stop, Vector};

/// After this many steps a linear or convex quadratic program is checked for being unbounded.
const PATIENCE: usize = 20;

pub(crate) trait Iteration: Send + Sync {
    /// A step from a feasible point to another. Multipliers left out are estimated at its end.
    fn step(&mut self, at: &mut Site) -> Result<Step, Stop>;

    /// Phase I, if the start will not do.
    fn enter(&self, set: &Region) -> Result<Option<Step>, Stop> {
        entry::enter(set)
    }

    /// Whether the method is sound only on a convex set.
    fn assumes_convexity(&self) -> bool {
        false
    }

    /// Asked only when the start is feasible and the set is proved convex.
    fn guarantee(&self, _set: &Region) -> Option<Guarantee> {
        None
    }
}

/// Where an iteration begins, and what it has to work with.
pub(crate) struct Site<'a> {
    pub oracle: &'a Oracle,
    pub here: &'a Local,
    pub set: &'a Arc<Region>,
    pub rule: &'a mut Rule,
    pub tol: f64,
    /// How many iterations have gone before.
    pub k: usize,
    /// Set by an iteration whose step is the last.
    pub ending: Option<Stop>,
}

impl Site<'_> {
    /// Ends the run if the measure named `what` is within the tolerance. `meaning` is a sentence.
    pub fn settle(&self, what: &str, value: f64, meaning: &str) -> Result<(), Stop> {
        if value <= self.tol {
            let mut stop = converged(what, value, self.tol);
            stop.message += &format!(" {meaning}");
            return Err(stop);
        }
        Ok(())
    }

    /// ‖x − P(x − ∇f)‖, which is 0 just at stationary points. Ends the run if it is small enough.
    pub fn residual(&self) -> Result<f64, Stop> {
        let Local { x, gradient, .. } = self.here;
        // Where a curved set defeats a long projection, the step rule will find a shorter one.
        let residual = self.set.project(&(x - gradient), x).map_or(f64::NAN, |y| (y - x).norm());
        let meaning = "A gradient step is projected back to where it began.";
        self.settle("The residual $‖x − P(x − ∇f)‖$", residual, meaning)?;
        Ok(residual)
    }

    /// Takes a step that ends the run.
    pub fn finish(&mut self, (step, stop): (Step, Stop)) -> Step {
        self.ending = Some(stop);
        step
    }
}

struct Walk {
    iteration: Box<dyn Iteration>,
    set: Arc<Region>,
    rule: Rule,
    tol: f64,
    k: usize,
    here: Local,
    /// The step of phase I, until it is taken.
    entry: Option<Step>,
    ending: Option<Stop>,
}

pub(crate) fn begin(
    oracle: &Oracle,
    options: &Options,
    rule: Rule,
    iteration: Box<dyn Iteration>,
) -> Result<Box<dyn Method>, Stop> {
    let set = Arc::new(Region::new(oracle.problem.clone()));
    let entry = iteration.enter(&set)?.map(|step| Step { phase: Phase::Feasibility, ..step });
    let here = Local::counted(oracle, entry.as_ref().map_or(&oracle.problem.start, |step| &step.x));
    Ok(Box::new(Walk { iteration, set, rule, tol: options.tol(), k: 0, here, entry, ending: None }))
}

impl Method for Walk {
    fn open(&self, mut start: Step) -> Step {
        if self.iteration.assumes_convexity() && !self.set.is_convex() {
            start.explanation += " The method assumes a convex feasible set, and this one is not \
                                  proved to be convex, so its steps may be unsound.";
        }
        start
    }

    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        if let Some(entry) = self.entry.take() {
            return Ok(entry);
        }
        self.ending.clone().map_or(self.rule.escape(), Err)?;
        if !self.here.is_finite() {
            return Err(Reason::Undefined.because(format!(
                "A gradient is undefined or infinite at {}, so there is no direction to take.",
                point(&self.here.x)
            )));
        }
        // A zigzag can run away without ever pointing along the ray that it follows.
        let suspect = self.k == PATIENCE && convex_curvature(&oracle.problem.objective).is_some();
        if let Some(Ok(Some(ray))) = suspect.then(|| fate::diagnose(&oracle.problem)) {
            let (step, stop) = ray.visit("The steps show no sign of settling.");
            self.ending = Some(stop);
            return Ok(step);
        }
        let Walk { here, set, rule, tol, k, .. } = self;
        let mut site = Site { oracle, here, set, rule, tol: *tol, k: *k, ending: None };
        let mut step = self.iteration.step(&mut site)?;
        // Rounding may not take a variable past its bound, where f is often undefined.
        step.x = site.set.bounds.clip(&step.x);
        let moved: Vector = &step.x - &site.here.x;
        if let Some(ray) = site.set.ray(&step.x, &moved).filter(|_| site.ending.is_none()) {
            step.explanation +=
                " Farther along this line no constraint is ever met, and $f$ falls without bound.";
            step = site.finish(ray.end(step));
        }
        self.ending = site.ending;

        let there = Local::counted(oracle, &step.x);
        self.rule.observe(&moved, &(&there.gradient - &self.here.gradient));
        if step.multipliers.is_none() && there.is_finite() {
            step.multipliers = Some(face::estimates(&there));
        }
        (self.here, self.k) = (there, self.k + 1);
        Ok(step)
    }

    fn guarantee(&self, _problem: &Problem) -> Option<Guarantee> {
        (self.entry.is_none() && self.set.is_convex())
            .then(|| self.iteration.guarantee(&self.set))?
    }
}
