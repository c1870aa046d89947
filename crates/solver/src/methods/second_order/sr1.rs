//! The symmetric rank-one update: u = s − Dy, D₊ = D + uuᵀ/uᵀy.

use super::quasi_newton::{Estimate, QuasiNewton, WOLFE};
use crate::need::UNCONSTRAINED;
use crate::notation::number;
use crate::search::{self, Rule};
use crate::{Entry, Family, Matrix, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "sr1",
    name: "Symmetric rank one",
    family: Family::SecondOrder,
    summary: "The simplest correction that makes the estimate fit the last step.",
    idea: "Only one symmetric correction of rank one makes $Dy = s$. On a quadratic it never \
           spoils what earlier steps taught, whatever their lengths, so $n$ independent steps \
           give the inverse Hessian. It is also free to learn that $f$ curves down.",
    pitfalls: "$D$ may stop being positive definite, and then its direction can point uphill. The \
               denominator $u^Ty$ can vanish even on a quadratic, and the update must then be \
               skipped.",
    pseudocode: &[
        "$d ← −D∇f(x)$, or $−∇f(x)$ if that is uphill",
        "Search; $s ← αd$, $y ←$ change in $∇f$",
        "$u ← s − Dy$; if $u^Ty ≈ 0$, keep $D$",
        "Else $D ← D + uu^T/u^Ty$",
    ],
    example: "minimize (x^2 + 3y^2)/10 - x*y/5 + y^4/300\n\
              start (-9, 1)\n\
              method sr1\n",
    options: &[WOLFE, search::OPTIONS],
    needs: &[UNCONSTRAINED],
    begin: |oracle, options| {
        let n = oracle.problem.dimension();
        let estimate = Box::new(RankOne(Matrix::identity(n, n)));
        Ok(QuasiNewton::begin(oracle, options, Rule::new(options)?, estimate, false))
    },
};

struct RankOne(Matrix);

impl Estimate for RankOne {
    fn times(&self, g: &Vector) -> Vector {
        &self.0 * g
    }

    fn matrix(&self) -> Matrix {
        self.0.clone()
    }

    fn learn(&mut self, s: &Vector, y: &Vector) -> Result<(), String> {
        let u = s - self.times(y);
        let uy = u.dot(y);
        if u.norm() <= 1e-14 * s.norm() {
            Err("$D$ already satisfies $Dy = s$".to_owned())
        } else if uy.abs() > 1e-8 * u.norm() * y.norm() {
            self.0 += &u * u.transpose() / uy;
            Ok(())
        } else {
            Err(format!("its denominator $u^Ty = {}$ is too near 0", number(uy)))
        }
    }
}
