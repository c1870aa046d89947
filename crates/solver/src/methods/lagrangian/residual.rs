//! A line search on the residual of the KKT equations, which moves x and the multipliers together.

use super::picture::along_ray;
use crate::local::Local;
use crate::method::Oracle;
use crate::search::{Found, Line, Rule};
use crate::{Stop, Vector};

/// ‖(∇ₓL, h)‖, where all the constraints are equalities.
pub(super) fn norm(at: &Local, lambda: &Vector) -> f64 {
    libm::hypot(at.lagrangian_gradient(lambda).norm(), at.values.norm())
}

/// A step (Δx, Δw) from (x, w).
#[derive(Clone)]
pub(crate) struct Newton {
    pub x: Vector,
    pub w: Vector,
    pub dx: Vector,
    pub dw: Vector,
}

impl Newton {
    pub fn point(&self, alpha: f64) -> Vector {
        &self.x + alpha * &self.dx
    }

    pub fn multipliers(&self, alpha: f64) -> Vector {
        &self.w + alpha * &self.dw
    }

    /// Searches on `residual`, which has this value and slope at α = 0.
    pub fn search(
        &self,
        oracle: &Oracle,
        mut rule: Rule,
        (value, slope): (f64, f64),
        residual: impl Fn(&Local, &Vector) -> f64 + Copy + Send + Sync + 'static,
    ) -> Result<Found, Stop> {
        let (step, problem) = (self.clone(), oracle.problem.clone());
        let drawn = along_ray(&self.x, &self.dx, move |alpha| {
            residual(&Local::new(&problem, &step.point(alpha)), &step.multipliers(alpha))
        });
        let phi =
            |alpha| residual(&Local::counted(oracle, &self.point(alpha)), &self.multipliers(alpha));
        rule.search(Line::new(&self.x, &self.dx, value, slope, phi).on(drawn))
    }
}
