//! The residuals of f = Σrᵢ² + constant, and their linear model r + Jd at a point.

use crate::linalg::{from_rows, is_finite};
use crate::method::Oracle;
use crate::methods::downhill::pictures::vanishing;
use crate::methods::downhill::{listing, remark};
use crate::notation::{count, indexed, point};
use crate::{Function, Matrix, Reason, Step, Stop, Tone, Vector};

pub(super) struct Residuals {
    functions: Vec<Function>,
    listing: String,
}

pub(super) struct Linearised {
    pub r: Vector,
    pub j: Matrix,
}

impl Residuals {
    pub fn new(oracle: &Oracle) -> Result<Residuals, Stop> {
        let functions = oracle
            .problem
            .objective
            .residuals(&oracle.problem.variables)
            .map_err(|fault| Reason::NotApplicable.because(fault))?;
        Ok(Residuals { listing: listing(oracle, "r", &functions), functions })
    }

    pub fn open(&self, start: Step) -> Step {
        let sentence = format!(
            "The objective is read as a sum of squares with {}.",
            count(self.functions.len(), "residual")
        );
        remark(start, &sentence).with("Residuals", self.listing.clone())
    }

    /// This is the work of one value and one gradient of f, which the descent loop has been charged for.
    pub fn at(&self, x: &Vector) -> Result<Linearised, Stop> {
        let (r, rows): (Vec<f64>, Vec<Vector>) =
            self.functions.iter().map(|r| r.gradient(x.as_slice())).unzip();
        let j = from_rows(&rows, x.len());
        if !is_finite(j.as_slice()) {
            return Err(Reason::Undefined
                .because(format!("A residual has no finite slope at {}.", point(x))));
        }
        Ok(Linearised { r: Vector::from_vec(r), j })
    }
}

impl Linearised {
    /// ‖r‖² − ‖r + Jd‖², without the cancellation.
    pub fn promise(&self, d: &Vector) -> f64 {
        let change = &self.j * d;
        -change.dot(&(2.0 * &self.r + &change))
    }

    /// Adds the residuals, and the lines on which their linear models vanish if there are few enough to read.
    pub fn show(&self, mut step: Step, x: &Vector) -> Step {
        let n = self.r.len();
        for i in (0..n).filter(|_| n <= 5) {
            if let Some(line) = vanishing(x, self.r[i], &self.j.row(i).transpose()) {
                step = step.mark(line, Tone::Reference, format!("${}$", indexed("r", i + 1)));
            }
        }
        step.quantities.extend((n <= 20).then(|| ("$r$", self.r.clone().into())));
        step.with("$‖r‖$", self.r.norm()).with("$J^TJ$", self.j.tr_mul(&self.j))
    }
}
