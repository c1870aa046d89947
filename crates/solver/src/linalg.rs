//! Decompositions that end on any input. nalgebra's own loop for ever, or panic, on NaN.

use crate::{Matrix, Sort, Vector};

const SWEEPS: usize = 2000;

pub(crate) fn is_finite(entries: &[f64]) -> bool {
    entries.iter().all(|entry| entry.is_finite())
}

/// The eigenvalues of a symmetric matrix in rising order, and their eigenvectors as columns.
pub fn eigen(a: &Matrix) -> Option<(Vector, Matrix)> {
    if a.is_empty() {
        return Some((Vector::zeros(0), Matrix::zeros(0, 0)));
    }
    if !is_finite(a.as_slice()) {
        return None;
    }
    let parts = a.clone().try_symmetric_eigen(f64::EPSILON, SWEEPS)?;
    let n = a.nrows();
    let mut order: Vec<usize> = (0..n).collect();
    order.order_by_number(|&i| parts.eigenvalues[i]);
    let values = Vector::from_fn(n, |i, _| parts.eigenvalues[order[i]]);
    Some((values, Matrix::from_fn(n, n, |i, j| parts.eigenvectors[(i, order[j])])))
}

/// A = U·diag(σ)·Vᵀ, cut to the singular values that count.
struct Truncated {
    u: Matrix,
    sigma: Vector,
    v: Matrix,
}

/// Singular values below this fraction of the largest count as zero.
const RANK_TOLERANCE: f64 = 1e-12;

fn truncated_svd(a: &Matrix) -> Option<Truncated> {
    let (m, n) = a.shape();
    if !is_finite(a.as_slice()) {
        return None;
    }
    if a.iter().all(|&entry| entry == 0.0) {
        return Some(Truncated {
            u: Matrix::zeros(m, 0),
            sigma: Vector::zeros(0),
            v: Matrix::zeros(n, 0),
        });
    }
    let svd = a.clone().try_svd(true, true, 5.0 * f64::EPSILON, SWEEPS)?;
    let (u, sigma, vt) = (svd.u?, svd.singular_values, svd.v_t?);
    let rank = sigma.iter().filter(|&&s| s > RANK_TOLERANCE * sigma[0]).count();
    Some(Truncated {
        u: Matrix::from_fn(m, rank, |i, j| u[(i, j)]),
        sigma: Vector::from_fn(rank, |i, _| sigma[i]),
        v: Matrix::from_fn(n, rank, |i, j| vt[(j, i)]),
    })
}

/// The shortest x that minimises ‖Ax − b‖.
pub(crate) fn least_squares(a: &Matrix, b: &Vector) -> Option<Vector> {
    let Truncated { u, sigma, v } = truncated_svd(a)?;
    Some(v * u.tr_mul(b).component_div(&sigma))
}

/// An orthonormal basis, as columns, of the vectors z with Az = 0.
pub(crate) fn null_space(a: &Matrix) -> Option<Matrix> {
    let (n, v) = (a.ncols(), truncated_svd(a)?.v);
    // The projector on the row space has eigenvalue 0 exactly on the null space.
    let (_, vectors) = eigen(&(&v * v.transpose()))?;
    Some(Matrix::from_fn(n, n - v.ncols(), |i, j| vectors[(i, j)]))
}

/// Solves Ax = b; none if A is singular.
pub(crate) fn solve(a: &Matrix, b: &Vector) -> Option<Vector> {
    a.clone().lu().solve(b).filter(|x| is_finite(x.as_slice()))
}

/// Solves Ax = b; none unless A is positive definite.
pub(crate) fn solve_definite(a: &Matrix, b: &Vector) -> Option<Vector> {
    Some(a.clone().cholesky()?.solve(b)).filter(|x| is_finite(x.as_slice()))
}

/// The matrix with these rows, each of length n.
pub(crate) fn from_rows(rows: &[Vector], n: usize) -> Matrix {
    Matrix::from_fn(rows.len(), n, |i, j| rows[i][j])
}
