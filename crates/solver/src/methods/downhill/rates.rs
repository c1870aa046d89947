//! The constants of a positive definite quadratic, where the rate theorems hold with known numbers.

use crate::linalg::{eigen, solve_definite};
use crate::notation::number;
use crate::{Decay, Guarantee, Matrix, Measure, Problem};

pub(crate) struct Bowl {
    /// m and M, the extreme eigenvalues of the Hessian after scaling.
    pub least: f64,
    pub most: f64,
    /// f − f* and ‖x − x*‖ at the start.
    pub gap: f64,
    pub error: f64,
    pub hessian: Matrix,
}

impl Bowl {
    pub fn of(problem: &Problem, scaling: Option<&Matrix>) -> Option<Bowl> {
        problem.objective.degree().filter(|&degree| degree <= 2)?;
        let (_, g, hessian) = problem.objective.hessian(problem.start.as_slice());
        let (values, _) = match scaling {
            Some(d) => {
                d.clone().cholesky().and_then(|d| eigen(&d.l().tr_mul(&(&hessian * d.l()))))?
            }
            None => eigen(&hessian)?,
        };
        let (least, most) = (*values.as_slice().first()?, values.amax());
        let offset = solve_definite(&hessian, &g).filter(|_| least > 1e-13 * most)?;
        Some(Bowl { least, most, gap: 0.5 * g.dot(&offset), error: offset.norm(), hessian })
    }

    pub fn kappa(&self) -> f64 {
        self.most / self.least
    }

    /// f − f* falls by at least this ratio at each step, by the theorem whose formula is given.
    pub fn gap_ratio(&self, ratio: f64, formula: &str) -> Guarantee {
        let statement = format!(
            "Each step multiplies $f − f^*$ by at most ${formula} = {}$, where the curvature lies \
             between $m = {}$ and $M = {}$.",
            number(ratio),
            number(self.least),
            number(self.most)
        );
        Guarantee {
            measure: Measure::Value,
            statement,
            scale: self.gap,
            decay: Decay::Geometric { ratio },
        }
    }

    /// Chebyshev's bound, for the methods whose iterates are those of conjugate gradients.
    pub fn conjugate(&self) -> Guarantee {
        let root = libm::sqrt(self.kappa());
        let r = (root - 1.0) / (root + 1.0);
        let statement = format!(
            "After $k$ exact steps $f − f^*$ is at most $4r^{{2k}}$ times its first value, where \
             $r = (√κ − 1)/(√κ + 1) = {}$ and $κ = {}$.",
            number(r),
            number(self.kappa())
        );
        let decay = Decay::Geometric { ratio: r * r };
        Guarantee { measure: Measure::Value, statement, scale: 4.0 * self.gap, decay }
    }
}
