//! The shape of f where its values no longer show it.
//!
//! Within 1e-8 of a minimum, f changes only in its last digit, and contours of the computed values are noise.
//! The gradient is still good to eight digits there, so the change in f is found by integrating that.

use switchback_solver::{Field, Function, Vector};

use super::Plot;

/// f(x) − f(centre), by Gauss's two-point rule along the segment, which is exact up to quartics.
#[derive(Debug)]
pub(super) struct Relief {
    f: Function,
    centre: Vector,
}

impl Relief {
    /// Some if the values in the picture, which span `range`, are too close together for their rounding errors.
    pub fn if_needed(plot: &Plot, [least, most]: [f64; 2]) -> Option<Relief> {
        /// The lowest bands are thousands of times thinner than the range.
        const RESOLUTION: f64 = 1e5;
        const AFFORDABLE: usize = 300;
        let (f, centre) = (
            &plot.problem.objective,
            plot.point(&plot.through, plot.viewport.size.map(|side| side / 2.0)),
        );
        let (_, error) = f.value_with_error(centre.as_slice());
        let is_blurred = error.is_finite() && most - least < RESOLUTION * error;
        let relief = Relief { f: f.clone(), centre };
        // A jump or a sharp bend is invisible to the integral, so it must agree with what the values do show.
        let corners = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]].into_iter();
        let mut corners = corners.map(|corner: [f64; 2]| {
            plot.point(&plot.through, [0, 1].map(|i| corner[i] * plot.viewport.size[i]))
        });
        let agrees = |x: Vector| {
            let change = f.value(x.as_slice()) - f.value(relief.centre.as_slice());
            (relief.value(x.as_slice()) - change).abs() <= 8.0 * error
        };
        (is_blurred && f.operations() <= AFFORDABLE && corners.all(agrees)).then_some(relief)
    }
}

impl Field for Relief {
    fn value(&self, x: &[f64]) -> f64 {
        const OFFSET: f64 = 0.288_675_134_594_812_9;
        let d = Vector::from_column_slice(x) - &self.centre;
        let slope = |t: f64| self.f.gradient((&self.centre + t * &d).as_slice()).1.dot(&d);
        (slope(0.5 - OFFSET) + slope(0.5 + OFFSET)) / 2.0
    }
}
