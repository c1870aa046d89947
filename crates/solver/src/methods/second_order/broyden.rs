//! Broyden's family: with t = yᵀDy and v = s/sᵀy − Dy/t,
//! D₊ = D + ssᵀ/sᵀy − DyyᵀD/t + φtvvᵀ. DFP is φ = 0 and BFGS is φ = 1.

use super::quasi_newton::{Estimate, QuasiNewton, SELF_SCALE, WOLFE, check_curvature};
use crate::method::{Method, Oracle};
use crate::need::UNCONSTRAINED;
use crate::options::{Options, Range, Spec};
use crate::search::{self, Rule};
use crate::{Entry, Family, Matrix, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "broyden",
    name: "Broyden family",
    family: Family::SecondOrder,
    summary: "Every blend of the DFP and BFGS updates.",
    idea: "DFP and BFGS both make the estimate $D$ agree with the last step, and so does any \
           blend of the two. The weight $φ$ runs from DFP at 0 to BFGS at 1. With exact searches \
           every member visits the same points, so they differ only in how well they put up with \
           rough ones.",
    pitfalls: "Members near DFP are slow to correct a $D$ that is too small. All of them need \
               $s^Ty > 0$, which the Wolfe rules ensure and Armijo's does not, and must skip the \
               update otherwise.",
    pseudocode: &[
        "$d ← −D∇f(x)$, with $D = I$ at first",
        "Search; $s ← αd$, $y ←$ change in $∇f$",
        "If $s^Ty ≤ 0$, keep $D$",
        "Else $D ← (1 − φ)D_{DFP} + φD_{BFGS}$",
    ],
    example: "minimize (x^2 + 3y^2)/10 - x*y/5 + y^4/300\n\
              start (-9, 1)\n\
              method broyden phi=0.5\n",
    options: &[&[PHI, SELF_SCALE], WOLFE, search::OPTIONS],
    needs: &[UNCONSTRAINED],
    begin: |oracle, options| {
        Ok(member(oracle, options, Rule::new(options)?, options.number("phi")))
    },
};

const PHI: Spec =
    Spec::number("phi", "Blend $φ$", Range::closed(0.0, 1.0), 0.5, "0 is DFP and 1 is BFGS.");

struct Broyden {
    d: Matrix,
    phi: f64,
    /// How many more updates begin by rescaling D.
    rescalings: usize,
}

pub(super) fn member(oracle: &Oracle, options: &Options, rule: Rule, phi: f64) -> Box<dyn Method> {
    let n = oracle.problem.dimension();
    let rescalings = match options.word("self-scale") {
        "first" => 1,
        "always" => usize::MAX,
        _ => 0,
    };
    let estimate = Broyden { d: Matrix::identity(n, n), phi, rescalings };
    QuasiNewton::begin(oracle, options, rule, Box::new(estimate), true)
}

impl Estimate for Broyden {
    fn times(&self, g: &Vector) -> Vector {
        &self.d * g
    }

    fn matrix(&self) -> Matrix {
        self.d.clone()
    }

    fn learn(&mut self, s: &Vector, y: &Vector) -> Result<(), String> {
        check_curvature(s, y)?;
        let sy = s.dot(y);
        let d =
            if self.rescalings > 0 { sy / y.dot(&self.times(y)) * &self.d } else { self.d.clone() };
        let dy = &d * y;
        let t = y.dot(&dy);
        let v = s / sy - &dy / t;
        let outer = |u: &Vector| u * u.transpose();
        let updated = d + outer(s) / sy - outer(&dy) / t + self.phi * t * outer(&v);
        if !crate::linalg::is_finite(updated.as_slice()) {
            return Err("its numbers are too small or too large to work with".to_owned());
        }
        (self.d, self.rescalings) = (updated, self.rescalings.saturating_sub(1));
        Ok(())
    }
}
