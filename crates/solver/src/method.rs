//! What a method must provide, and the counted view of the problem that it works through.

use std::cell::Cell;
use std::sync::Arc;

use crate::{Evaluations, Guarantee, Matrix, Problem, Step, Stop, Vector};

pub(crate) trait Method: Send + Sync {
    /// Adds to step 0 what the method begins with: a simplex, a bracket, a choice and its reason.
    fn open(&self, start: Step) -> Step {
        start
    }

    /// Takes the next step, or says why there is none. The driver owns the loop and the budget.
    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop>;

    fn guarantee(&self, _problem: &Problem) -> Option<Guarantee> {
        None
    }
}

/// The objective behind a counter. To draw something, evaluate `problem.objective` directly.
pub(crate) struct Oracle {
    pub problem: Arc<Problem>,
    counts: Cell<Evaluations>,
}

impl Oracle {
    pub fn new(problem: Arc<Problem>) -> Self {
        Oracle { problem, counts: Cell::default() }
    }

    pub fn value(&self, x: &Vector) -> f64 {
        self.charge(Evaluations { f: 1, ..Evaluations::default() });
        self.problem.objective.value(x.as_slice())
    }

    pub fn gradient(&self, x: &Vector) -> Vector {
        self.charge(Evaluations { gradient: 1, ..Evaluations::default() });
        self.problem.objective.gradient(x.as_slice()).1
    }

    pub fn hessian(&self, x: &Vector) -> Matrix {
        self.charge(Evaluations { hessian: 1, ..Evaluations::default() });
        self.problem.objective.hessian(x.as_slice()).2
    }

    /// Counts work done by another route, such as a pass over the summands.
    pub fn charge(&self, work: Evaluations) {
        let so_far = self.counts.get();
        self.counts.set(Evaluations {
            f: so_far.f + work.f,
            gradient: so_far.gradient + work.gradient,
            hessian: so_far.hessian + work.hessian,
        });
    }

    pub fn counts(&self) -> Evaluations {
        self.counts.get()
    }
}
