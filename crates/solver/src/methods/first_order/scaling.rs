//! The positive definite matrix D that turns −∇f into −D∇f.

use crate::linalg::from_rows;
use crate::method::Oracle;
use crate::methods::downhill::read_rows;
use crate::options::{Options, Spec};
use crate::{Matrix, Reason, Stop, Vector};

pub(super) const SCALING: Spec = Spec::choice(
    "scaling",
    "Scaling $D$",
    &["none", "diagonal"],
    "Multiplies the gradient by a positive definite matrix. `diagonal` divides each component by \
     the curvature along its axis.",
)
.or_rows();

pub(super) enum Scaling {
    None,
    Diagonal,
    Fixed(Matrix),
}

impl Scaling {
    pub fn new(options: &Options, n: usize) -> Result<Scaling, Stop> {
        let Some(rows) = read_rows(options, "scaling", n, n)? else {
            return Ok(if options.word("scaling") == "diagonal" {
                Scaling::Diagonal
            } else {
                Scaling::None
            });
        };
        let d = from_rows(&rows, n);
        if d != d.transpose() || d.clone().cholesky().is_none() {
            return Err(Reason::NotApplicable.because(
                "`scaling` must be symmetric and positive definite, or $−D∇f$ may point uphill.",
            ));
        }
        Ok(Scaling::Fixed(d))
    }

    /// D at x, unless it is the identity.
    pub fn at(&self, oracle: &Oracle, x: &Vector) -> Option<Matrix> {
        match self {
            Scaling::None => None,
            Scaling::Fixed(d) => Some(d.clone()),
            Scaling::Diagonal => {
                let invert = |h: f64| if h > 1e-8 && h.is_finite() { 1.0 / h } else { 1.0 };
                Some(Matrix::from_diagonal(&oracle.hessian(x).diagonal().map(invert)))
            }
        }
    }

    /// D at the start, without charging the run for it.
    pub fn at_start(&self, oracle: &Oracle) -> Option<Matrix> {
        self.at(&Oracle::new(oracle.problem.clone()), &oracle.problem.start)
    }
}

pub(super) fn scaled(d: Option<&Matrix>, g: &Vector) -> Vector {
    d.map_or_else(|| g.clone(), |d| d * g)
}
