//! The one descent loop: test for the end, search along the method's direction, and move.

use std::cell::RefCell;

use super::stopping::check_floor;
use super::{Differences, Stopping};
use crate::method::Oracle;
use crate::options::Options;
use crate::search::{Found, Line, Rule};
use crate::{Shape, Step, Stop, Tone, Vector};

/// A point with the value and the gradient there.
#[derive(Clone)]
pub(crate) struct Here {
    pub x: Vector,
    pub f: f64,
    pub g: Vector,
}

pub(crate) struct Descent {
    pub here: Here,
    pub stopping: Stopping,
    pub differences: Differences,
    rule: Rule,
}

/// A step along d, with s = Δx and y = Δg.
pub(crate) struct Moved {
    pub from: Here,
    pub d: Vector,
    pub s: Vector,
    pub y: Vector,
    pub found: Found,
}

impl Descent {
    pub fn new(oracle: &Oracle, options: &Options, rule: Rule) -> Descent {
        Descent::with(oracle, options, rule, Differences::NONE)
    }

    pub fn with(
        oracle: &Oracle,
        options: &Options,
        rule: Rule,
        differences: Differences,
    ) -> Descent {
        let x = oracle.problem.start.clone();
        let f = oracle.value(&x);
        let g = differences.gradient(oracle, &x, Some(f));
        Descent { stopping: Stopping::new(options, &g), here: Here { x, f, g }, differences, rule }
    }

    /// The point to step from, or the reason to stop.
    pub fn check(&self) -> Result<&Here, Stop> {
        self.rule.escape()?;
        check_floor(self.here.f)?;
        self.stopping.check(&self.here.x, &self.here.g).map_err(|mut stop| {
            if let Some(kind) = self.differences.name().map(str::to_lowercase) {
                stop.message += &format!(
                    " Here $∇f$ is the estimate from {kind} differences, not the true gradient."
                );
            }
            stop
        })?;
        Ok(&self.here)
    }

    pub fn along(&mut self, oracle: &Oracle, d: Vector) -> Result<Moved, Stop> {
        let (Here { x, f, g }, differences) = (&self.here, self.differences);
        let searches = self.rule.searches();
        // The last slope that a search asks for is usually at the point that it takes.
        let latest = RefCell::new(None);
        // One vector serves every trial, since making one takes longer than a short formula does.
        let trial = RefCell::new(x.clone());
        let line = Line::new(x, &d, *f, g.dot(&d), |alpha| {
            let mut trial = trial.borrow_mut();
            for (i, entry) in trial.as_mut_slice().iter_mut().enumerate() {
                *entry = x.as_slice()[i] + alpha * d.as_slice()[i];
            }
            // A rule that tests nothing wants the value only to tell of it.
            if searches {
                oracle.value(&trial)
            } else {
                oracle.problem.objective.value(trial.as_slice())
            }
        });
        let found = self.rule.search(line.with_slopes(|alpha| {
            let g = differences.gradient(oracle, &(x + alpha * &d), None);
            latest.borrow_mut().insert((alpha, g)).1.dot(&d)
        }))?;
        let known = latest.into_inner().filter(|(alpha, _)| *alpha == found.alpha);
        let from = self.land(oracle, found.point(), found.value, known.map(|(_, g)| g));
        let (s, y) = (&self.here.x - &from.x, &self.here.g - &from.g);
        self.rule.observe(&s, &y);
        Ok(Moved { from, d, s, y, found })
    }

    /// Moves to a point found some other way, and returns the one left.
    pub fn land(&mut self, oracle: &Oracle, x: Vector, f: f64, g: Option<Vector>) -> Here {
        let mut g = g.unwrap_or_else(|| self.differences.gradient(oracle, &x, Some(f)));
        if self.differences.sharpen(&g) {
            g = self.differences.gradient(oracle, &x, Some(f));
        }
        self.stopping.record(&self.here.x, &x);
        std::mem::replace(&mut self.here, Here { x, f, g })
    }
}

impl Moved {
    /// The step with its gradient, direction, length and trials. `opening` says why this direction.
    pub fn step(self, line: usize, opening: &str) -> Step {
        let mut step = self.found.step(line, opening);
        step.quantities.splice(..0, [("$∇f$", self.from.g.into()), ("$d$", self.d.into())]);
        step
    }

    /// As [`Moved::step`], with the way of steepest descent drawn for comparison.
    pub fn step_beside_gradient(self, line: usize, opening: &str) -> Step {
        let steepest = Shape::direction(&self.from.x, -&self.from.g);
        self.step(line, opening).mark(steepest, Tone::Fact, "$−∇f$")
    }
}
