//! The feasible set as a whole: projecting on it, and minimising a linear or quadratic model
//! over it.

use std::sync::Arc;

use super::curved;
use crate::qp::Outcome;
use crate::structure::fate::Ray;
use crate::structure::{Bounds, Polyhedron};
use crate::{Matrix, Problem, Reason, Stop, Vector};

pub(crate) struct Region {
    pub problem: Arc<Problem>,
    pub bounds: Bounds,
    pub polyhedron: Option<Polyhedron>,
    /// Whether each constraint is linear.
    pub straight: Vec<bool>,
    /// Whether each constraint is proved to describe a convex set within the bounds.
    pub convex: Vec<bool>,
}

impl Region {
    pub fn new(problem: Arc<Problem>) -> Region {
        let bounds = Bounds::of(&problem);
        let ranges: Vec<[f64; 2]> = (0..problem.dimension()).map(|j| bounds.range(j)).collect();
        let straight: Vec<bool> =
            problem.constraints.iter().map(|c| c.function.is_affine()).collect();
        let convex = problem.constraints.iter().zip(&straight).map(|(c, &straight)| {
            straight || !c.is_equality() && c.function.convexity(&ranges).convex
        });
        let convex = convex.collect();
        Region { polyhedron: Polyhedron::of(&problem), bounds, straight, convex, problem }
    }

    pub fn is_convex(&self) -> bool {
        self.convex.iter().all(|&convex| convex)
    }

    /// The y in the set that minimises cᵀ(y − x) + ½(y − x)ᵀQ(y − x), for positive semidefinite Q.
    pub fn minimise(&self, x: &Vector, c: &Vector, q: Matrix) -> Outcome {
        match &self.polyhedron {
            Some(polyhedron) => {
                let c = c - &q * x;
                polyhedron.program(q, c).solve_from(x)
            }
            None => curved::minimise(self, x, c, &q),
        }
    }

    /// P(y), the nearest point of the set. `near` is a point of the set to begin looking from.
    pub fn project(&self, y: &Vector, near: &Vector) -> Option<Vector> {
        if self.bounds.others.is_empty() || self.problem.violation(y) == 0.0 {
            return Some(self.bounds.clip(y));
        }
        let identity = Matrix::identity(y.len(), y.len());
        Some(self.minimise(near, &(near - y), identity).optimal()?.x)
    }

    /// The ray from the feasible x along d, if it is proved that f falls along it for ever.
    pub fn ray(&self, x: &Vector, d: &Vector) -> Option<Ray> {
        Ray::proved(&self.problem, self.polyhedron.as_ref()?, x, d)
    }

    /// The end of a run whose subproblem, named by `task`, could not be solved.
    pub fn failure(&self, task: &str) -> Stop {
        let cause = if self.is_convex() {
            "The constraints may be badly scaled, or meet in a single point."
        } else {
            "The set may not be convex; `grg` and `sqp` do not need it to be."
        };
        Reason::Failed.because(format!("{task} could not be found. {cause}"))
    }
}
