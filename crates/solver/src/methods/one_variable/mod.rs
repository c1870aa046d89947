//! Methods for one variable. Their arithmetic is in `search::kernel`, which exact line searches share.

mod bisection;
mod bracket;
mod cubic;
mod davies_swann_campey;
mod dichotomous;
mod fibonacci;
mod golden_section;
mod grid;
mod narrowing;
mod parabolic;

use std::sync::Arc;

use crate::method::Oracle;
use crate::need::Need;
use crate::search::kernel::{Curve, Polynomial, Sample};
use crate::{Entry, Shape, Step, Tone, Vector};

pub(super) const METHODS: &[&Entry] = &[
    &golden_section::ENTRY,
    &bisection::ENTRY,
    &parabolic::ENTRY,
    &cubic::ENTRY,
    &fibonacci::ENTRY,
    &dichotomous::ENTRY,
    &grid::ENTRY,
    &davies_swann_campey::ENTRY,
];

const NEEDS: &[Need] = &[
    Need {
        phrase: "a function of one variable",
        check: |problem| match problem.dimension() {
            1 => Ok(()),
            n => Err(format!("this one has {n}")),
        },
    },
    Need {
        check: |problem| match problem.constraints.len() {
            0 => Ok(()),
            count => Err(format!("this one has {count} (`bracket [a, b]` says where to look)")),
        },
        ..crate::need::UNCONSTRAINED
    },
];

fn at(t: f64) -> Vector {
    Vector::from_element(1, t)
}

impl Curve for Oracle {
    fn value(&self, t: f64) -> f64 {
        Oracle::value(self, &at(t))
    }

    fn slope(&self, t: f64) -> f64 {
        self.gradient(&at(t))[0]
    }
}

fn band([from, to]: [f64; 2]) -> Shape {
    Shape::Interval { from, to }
}

fn graph(polynomial: Polynomial, [from, to]: [f64; 2]) -> Shape {
    Shape::Contours { field: Arc::new(polynomial), from: at(from), to: at(to) }
}

/// Marks the samples at which f has a value, without labels.
fn dots(step: Step, samples: &[Sample], tone: Tone) -> Step {
    let defined = samples.iter().filter(|sample| sample.value.is_finite());
    defined.fold(step, |step, sample| step.mark(Shape::Point(at(sample.t)), tone, ""))
}
