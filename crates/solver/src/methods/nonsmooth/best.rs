//! The best feasible point so far, for methods whose steps may go uphill.

use crate::notation::number;
use crate::{Problem, Shape, Step, Tone, Vector};

/// A violation this small is put down to rounding.
pub(crate) const FEASIBLE: f64 = 1e-9;

pub(crate) struct Best {
    pub x: Option<Vector>,
    /// Infinite until a point has been feasible.
    pub f: f64,
}

impl Best {
    pub const NONE: Best = Best { x: None, f: f64::INFINITY };

    /// Keeps x if it is feasible and better, and says whether it was.
    pub fn offer(&mut self, problem: &Problem, x: &Vector, f: f64) -> bool {
        let better = f < self.f && problem.violation(x) <= FEASIBLE;
        if better {
            *self = Best { x: Some(x.clone()), f };
        }
        better
    }

    /// Adds the best value to a step, and the best point unless the step ends there.
    pub fn show(&self, step: Step) -> Step {
        match &self.x {
            None => step,
            Some(x) if *x == step.x => step.with("best $f$", self.f),
            Some(x) => step.with("best $f$", self.f).mark(
                Shape::Point(x.clone()),
                Tone::Reference,
                "best so far",
            ),
        }
    }

    /// The last step of a run that has met its test elsewhere than at the best point.
    pub fn revisit(&self, from: &Vector, line: usize) -> Option<Step> {
        let why = format!(
            "The stopping test is met, but it speaks of the best point seen and not of the latest. \
             So the method goes back to that point, where $f = {}$.",
            number(self.f)
        );
        self.x.clone().filter(|x| x != from).map(|x| Step::to(x, line, why))
    }
}
