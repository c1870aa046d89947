//! The next iterate of a method, by hand. Only the trace is read, so this serves every method.

use std::sync::Arc;

use switchback_formula::Diagnostic;
use switchback_solver::notation::{count, indexed, number};
use switchback_solver::{LineSearch, Problem, Run, Trace, Vector};

use super::Kind;
use super::value::{Target, broken_constraint, listed};
use crate::entries::Shape;
use crate::question::Setup;
use crate::source::Line;
use crate::tolerance::Tolerance;
use crate::{Feedback, Input, Mark};

const LATEST: usize = 100;

pub(crate) struct NextStep {
    problem: Arc<Problem>,
    trace: Trace,
    k: usize,
    target: Target,
}

/// Judges a guess at iterate `k` of a run, which is counted from 1.
pub fn check_step(problem: &Arc<Problem>, trace: &Trace, k: usize, typed: &str) -> Feedback {
    if k == 0 || k > trace.steps() {
        return Mark::Unread.because("The run has no such step.");
    }
    let step = NextStep::at(problem, trace.clone(), k, Tolerance::USUAL.digits);
    step.check(typed).unwrap_or_else(|why| Mark::Unread.because(why))
}

impl NextStep {
    pub fn new(setup: &Setup, line: &Line) -> Result<NextStep, Diagnostic> {
        let k = line.text.parse().ok().filter(|k| (1..=LATEST).contains(k));
        let k = k.ok_or_else(|| {
            line.fault("Say which iterate is asked for, from `step 1` to `step 100`.")
        })?;
        let study = setup.study.as_ref().filter(|study| study.plans.len() == 1);
        let study =
            study.ok_or_else(|| line.fault("A step needs a problem and one `method` line."))?;
        let mut run = Run::new(&study.problem, &study.plans[0]);
        // One step more shows whether an answer has run ahead.
        while run.trace().steps() <= k && run.advance() {}
        let trace = run.trace().clone();
        if let Some(stop) = trace.stop().filter(|_| trace.steps() < k) {
            let (steps, why) =
                (count(trace.steps(), "step"), switchback_solver::notation::plain(&stop.message));
            return Err(line.fault(format!("The run ends after {steps}. {why}")));
        }
        let mut step = NextStep::at(&study.problem, trace, k, setup.tolerance.digits);
        step.target.listed = listed(setup, step.target.shape)?;
        Ok(step)
    }

    fn at(problem: &Arc<Problem>, trace: Trace, k: usize, digits: usize) -> NextStep {
        let (from, to) = (&trace.at(k - 1).step.x, &trace.at(k).step.x);
        let stride = (to - from).amax();
        // Digits that the step does not change prove nothing, so the error must be small beside the step.
        let cap = if stride > 0.0 { 0.05 * stride } else { f64::INFINITY };
        let floor = (libm::exp10(-1.0 - digits as f64) * stride).max(1e-12 * to.amax());
        let target = Target {
            shape: Shape { rows: 1, columns: to.len() },
            wanted: to.iter().copied().collect(),
            listed: Vec::new(),
            tolerance: Tolerance { digits, floor, cap },
        };
        NextStep { problem: problem.clone(), trace, k, target }
    }

    fn slip(&self, values: &[f64]) -> String {
        let x = Vector::from_column_slice(values);
        let is_at =
            |k: usize| self.target.tolerance.agree(values, self.trace.at(k).step.x.as_slice());
        let name = |k| indexed("x", k);
        if is_at(self.k - 1) {
            return format!("That is ${}$, where the step begins.", name(self.k - 1));
        } else if self.trace.steps() > self.k && !is_at(self.k) && is_at(self.k + 1) {
            return format!("That is ${}$, one step too far.", name(self.k + 1));
        }
        let along = self.constraint_slip(&x).or_else(|| self.length_slip(&x));
        let slip =
            along.or_else(|| self.target.plain_slip(values)).or_else(|| self.direction_slip(&x));
        slip.unwrap_or_else(|| self.target.whereabouts(values))
    }

    /// The multiple of `direction` that leads from `origin` to x, if one does.
    fn multiple(&self, origin: &Vector, direction: &Vector, x: &Vector) -> Option<f64> {
        let moved = x - origin;
        let t = moved.dot(direction) / direction.norm_squared();
        let miss = (&moved - t * direction).amax();
        let allowed = (2.0 * self.target.tolerance.allowance(x.amax())).min(0.02 * moved.amax());
        (t.is_normal() && miss <= allowed).then_some(t)
    }

    fn search(&self) -> Option<&LineSearch> {
        let step = &self.trace.at(self.k).step;
        let ends_the_step = |search: &&LineSearch| {
            let end = search.alpha.map(|alpha| search.point(alpha));
            end.is_some_and(|end| self.target.tolerance.agree(end.as_slice(), step.x.as_slice()))
        };
        step.search.as_deref().filter(ends_the_step)
    }

    fn length_slip(&self, x: &Vector) -> Option<String> {
        let (from, to) = (&self.trace.at(self.k - 1).step.x, &self.trace.at(self.k).step.x);
        let t = match self.search() {
            Some(search) => self.multiple(&search.origin, &search.direction, x)?,
            None => self.multiple(from, &(to - from), x)?,
        };
        Some(match self.search() {
            _ if t < 0.0 => {
                "That is the opposite way from the method's step. Check the sign.".to_owned()
            }
            Some(search) => format!(
                "Right direction, but that is the step $α = {}$. {}",
                number(t),
                self.why_not(search, t)
            ),
            None => format!(
                "Right direction, but that goes {} times as far as the method does.",
                number(t)
            ),
        })
    }

    fn why_not(&self, search: &LineSearch, alpha: f64) -> String {
        let taken = search.alpha.unwrap_or(alpha);
        let slope = |alpha| {
            self.problem.objective.gradient(search.point(alpha).as_slice()).1.dot(&search.direction)
        };
        let is_exact = search.merit.is_none() && slope(taken).abs() <= 1e-5 * search.slope.abs();
        let is_refused = |trial: &&switchback_solver::Trial| {
            trial.alpha != taken && (trial.alpha - alpha).abs() <= 2e-3 * alpha
        };
        match search.trials.iter().find(is_refused) {
            _ if is_exact && alpha < taken && slope(alpha) < 0.0 => {
                "Along this ray, $f$ is still improving there.".to_owned()
            }
            _ if is_exact && alpha > taken && slope(alpha) > 0.0 => {
                "Along this ray, that is past the best point.".to_owned()
            }
            Some(trial) => format!("The rule tries that length and goes on: {}.", trial.outcome),
            None => format!(
                "The method's step is {}.",
                if alpha < taken { "longer" } else { "shorter" }
            ),
        }
    }

    fn constraint_slip(&self, x: &Vector) -> Option<String> {
        let reach = 2.0 * self.target.tolerance.allowance(x.amax());
        // Many methods leave the feasible set, and then a student's doing so is no slip.
        let stays_inside = broken_constraint(&self.problem, &self.target.wanted, 0.0).is_none();
        let broken =
            broken_constraint(&self.problem, x.as_slice(), reach).filter(|_| stays_inside)?;
        let name = &self.problem.constraints[broken].name;
        Some(format!(
            "That point breaks the constraint ${name}$, and this step keeps to it. Was it left out?"
        ))
    }

    fn direction_slip(&self, x: &Vector) -> Option<String> {
        let from = &self.trace.at(self.k - 1).step.x;
        let t = self.multiple(from, &self.problem.objective.gradient(from.as_slice()).1, x)?;
        let way = if t < 0.0 { "down" } else { "up" };
        Some(format!(
            "That moves straight {way} the gradient, but this step takes another direction."
        ))
    }
}

impl Kind for NextStep {
    fn input(&self) -> Input {
        Input::Typed(self.target.shape.describe("number"))
    }

    fn check(&self, typed: &str) -> Result<Feedback, String> {
        self.target.check(typed, &|typed| self.slip(&typed.values()))
    }

    fn samples(&self) -> Vec<String> {
        self.target.samples()
    }

    fn results(&self) -> Vec<(&'static str, Vec<f64>)> {
        let length = self.search().and_then(|search| Some(("length", vec![search.alpha?])));
        [("answer", self.target.wanted.clone())].into_iter().chain(length).collect()
    }
}
