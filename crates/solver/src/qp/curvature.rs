//! How a quadratic curves on a face: down, not at all, or up, judged against rounding error.

use crate::linalg::eigen;
use crate::{Matrix, Vector};

/// Curvature below this fraction of the terms that were summed to get it is none.
const FLAT: f64 = 2e-14;

/// The size of the terms in Qd, which the rounding error of dᵀQd is in proportion to.
fn terms(q: &Matrix, d: &Vector) -> f64 {
    (q.abs() * d.abs()).amax() + 1e-10 * q.amax() * d.amax()
}

/// dᵀQd for a unit vector, or 0 if rounding could explain it.
pub(super) fn along(q: &Matrix, d: &Vector) -> f64 {
    let curvature = d.dot(&(q * d));
    if curvature.abs() > FLAT * terms(q, d) { curvature } else { 0.0 }
}

/// Q-conjugate directions that span a face, with dᵀQd for each in rising order.
pub(super) struct Axes(Vec<(f64, Vector)>);

impl Axes {
    /// The face is spanned by the orthonormal columns of z.
    pub fn new(q: &Matrix, mut z: Matrix) -> Option<Axes> {
        if q.iter().all(|&entry| entry == 0.0) {
            return Some(Axes(z.column_iter().map(|axis| (0.0, axis.into_owned())).collect()));
        }
        // Scaling each column by its own terms keeps a gentle curvature visible beside a sharp one.
        for j in 0..z.ncols() {
            let scale = libm::sqrt(terms(q, &z.column(j).into_owned()));
            z.column_mut(j).unscale_mut(scale);
        }
        let (values, vectors) = eigen(&z.tr_mul(&(q * &z)))?;
        let flat = FLAT * z.nrows() as f64;
        let axes = z * vectors;
        let axis = |(&value, j): (&f64, usize)| {
            (if value.abs() > flat { value } else { 0.0 }, axes.column(j).into_owned())
        };
        Some(Axes(values.iter().zip(0..).map(axis).collect()))
    }

    /// The direction that curves down most, if any does.
    pub fn concave(&self) -> Option<Vector> {
        self.0.first().filter(|(value, _)| *value < 0.0).map(|(_, axis)| axis.normalize())
    }

    /// Steepest descent among the directions without curvature.
    pub fn flat(&self, gradient: &Vector) -> Vector {
        let units: Vec<Vector> =
            self.0.iter().filter(|(value, _)| *value == 0.0).map(|(_, d)| d.normalize()).collect();
        let mut descent = Vector::zeros(gradient.len());
        for unit in &units {
            descent.axpy(-unit.dot(gradient), unit, 1.0);
        }
        descent
    }

    /// The step to the minimum over the directions that curve up.
    pub fn newton(&self, gradient: &Vector) -> Vector {
        let mut step = Vector::zeros(gradient.len());
        for (value, axis) in self.0.iter().filter(|(value, _)| *value > 0.0) {
            step.axpy(-axis.dot(gradient) / value, axis, 1.0);
        }
        step
    }
}
