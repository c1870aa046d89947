//! Making a Hessian positive definite, so that Newton's direction goes downhill.

use crate::linalg::solve_definite;
use crate::methods::downhill::spectral_norm;
use crate::{Matrix, Vector};

/// The solution of (H + τI)d = −g, with the first τ of 0, τ₀, 2τ₀, … that makes the matrix definite.
pub(crate) fn shift(h: &Matrix, g: &Vector) -> Option<(Vector, f64)> {
    if let Some(d) = solve_definite(h, &-g) {
        return Some((d, 0.0));
    }
    let first = 1e-3 * spectral_norm(h).max(1.0);
    let identity = Matrix::identity(g.len(), g.len());
    // Eleven doublings pass ‖H‖, beyond which any finite matrix is definite.
    let mut shifts = (0..12).map(|doublings| first * f64::from(1 << doublings));
    shifts.find_map(|tau| Some((solve_definite(&(h + tau * &identity), &-g)?, tau)))
}

/// The diagonal E that Cholesky's method adds to H when it replaces each pivot that is too small by
/// ρ times the largest diagonal entry.
pub(super) fn pivots(h: &Matrix, rho: f64) -> Vector {
    let n = h.nrows();
    let w = Some(h.diagonal().amax()).filter(|&w| w > 0.0).unwrap_or(1.0);
    let (mut l, mut added) = (Matrix::zeros(n, n), Vector::zeros(n));
    for j in 0..n {
        let remainder =
            |l: &Matrix, i| h[(i, j)] - (0..j).map(|k| l[(i, k)] * l[(j, k)]).sum::<f64>();
        let mut pivot = remainder(&l, j);
        if pivot <= 1e-8 * w {
            (added[j], pivot) = (rho * w - pivot, rho * w);
        }
        l[(j, j)] = libm::sqrt(pivot);
        for i in j + 1..n {
            l[(i, j)] = remainder(&l, i) / l[(j, j)];
        }
    }
    added
}

/// Whether d is neither too nearly along the contour nor too long to make progress.
pub(super) fn is_trustworthy(d: &Vector, g: &Vector) -> bool {
    -g.dot(d) >= 1e-8 * libm::pow(g.norm(), 2.1) && libm::pow(d.norm(), 1.1) <= 1e8 * g.norm()
}
