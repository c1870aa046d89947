//! The matrix B of a quadratic model: the Lagrangian's Hessian, or something that stands in for it.

use crate::linalg::{eigen, is_finite};
use crate::local::{Local, lagrangian_hessian};
use crate::method::Oracle;
use crate::notation::number;
use crate::options::{Options, Spec};
use crate::{Matrix, Vector};

pub(crate) const HESSIAN: Spec = Spec::choice(
    "hessian",
    "Model Hessian $B$",
    &["bfgs", "exact", "identity"],
    "The curvature of the model: learnt from the steps, the Hessian of the Lagrangian, or $I$.",
);

pub(crate) enum Curvature {
    Exact,
    Identity,
    Bfgs(Matrix),
}

impl Curvature {
    pub fn new(options: &Options, n: usize) -> Curvature {
        match options.word(HESSIAN.name) {
            "exact" => Curvature::Exact,
            "identity" => Curvature::Identity,
            _ => Curvature::Bfgs(Matrix::identity(n, n)),
        }
    }

    /// B at x. The identity stands in for a Hessian that is infinite there.
    pub fn matrix(&self, oracle: &Oracle, x: &Vector, w: &Vector) -> Matrix {
        let b = match self {
            Curvature::Exact => Some(lagrangian_hessian(oracle, x, w)),
            Curvature::Identity => None,
            Curvature::Bfgs(b) => Some(b.clone()),
        };
        b.filter(|b| is_finite(b.as_slice())).unwrap_or_else(|| Matrix::identity(x.len(), x.len()))
    }

    /// Learns from a step, with ∇ₓL taken at the new multipliers at both its ends.
    pub fn learn(&mut self, old: &Local, new: &Local, w: &Vector) {
        if let Curvature::Bfgs(b) = self {
            let y = new.lagrangian_gradient(w) - old.lagrangian_gradient(w);
            damped_bfgs(b, &(&new.x - &old.x), y);
        }
    }

    /// Whether BFGS has yet to learn anything.
    pub fn is_fresh(&self) -> bool {
        matches!(self, Curvature::Bfgs(b) if b.is_identity(0.0))
    }

    /// Goes back to the identity, and says whether there was anything to forget.
    pub fn forget(&mut self) -> bool {
        let Curvature::Bfgs(b) = self else { return false };
        let identity = Matrix::identity(b.nrows(), b.nrows());
        std::mem::replace(b, identity) != *b
    }
}

/// Powell's form of the BFGS update, which keeps B positive definite whatever y is.
pub(crate) fn damped_bfgs(b: &mut Matrix, s: &Vector, mut y: Vector) {
    let bs = &*b * s;
    let (sbs, sy) = (s.dot(&bs), s.dot(&y));
    if sy < 0.2 * sbs {
        let theta = 0.8 * sbs / (sbs - sy);
        y = theta * y + (1.0 - theta) * &bs;
    }
    let next = &*b - &bs * bs.transpose() / sbs + &y * y.transpose() / s.dot(&y);
    if sbs > 0.0 && is_finite(next.as_slice()) {
        *b = next;
    }
}

/// The τ that makes H + τI positive definite; 0 if H is so already.
///
/// A penalty's Hessian has eigenvalues of order c beside those of order 1, so a shift in proportion
/// to ‖H‖, as in `newton`, would freeze the step along the valley. This one mirrors the lowest
/// eigenvalue, and lifts a zero one so that the step is about as long as x.
pub(crate) fn shift(h: &Matrix, gradient: &Vector, x: &Vector) -> f64 {
    if is_definite(h) {
        return 0.0;
    }
    let lowest = eigen(h).map_or(0.0, |(values, _)| values[0].min(0.0));
    let tau = (gradient.norm() / (1.0 + x.norm())).max(-lowest).max(1e-300) - lowest;
    if is_definite(&shifted(h, tau)) { tau } else { tau + 1e-14 * h.amax() }
}

fn is_definite(h: &Matrix) -> bool {
    // A singular matrix can slip through on a pivot that is all rounding error.
    let firm = |l: &Matrix| (0..h.nrows()).all(|i| l[(i, i)] * l[(i, i)] > 1e-15 * h[(i, i)]);
    h.clone().cholesky().is_some_and(|factors| firm(factors.l_dirty()))
}

/// H + τI
pub(crate) fn shifted(h: &Matrix, tau: f64) -> Matrix {
    h + Matrix::from_diagonal_element(h.nrows(), h.ncols(), tau)
}

/// A sentence and a space, if τI had to be added to this matrix.
pub(crate) fn shift_note(matrix: &str, tau: f64) -> String {
    match tau {
        0.0 => String::new(),
        _ => format!("{matrix} is not positive definite, so ${}I$ is added. ", number(tau)),
    }
}
