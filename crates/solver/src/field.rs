//! Functions that a step asks to have drawn: models, penalty functions, merit functions.

use std::fmt::Debug;

use crate::{Function, Matrix, Vector};

/// A scalar function of the problem's variables, NaN where it is undefined.
pub trait Field: Debug + Send + Sync {
    fn value(&self, x: &[f64]) -> f64;

    /// Values over a grid, laid out as by [`Function::grid`]. Override it to use whole-grid evaluation.
    fn grid(
        &self,
        through: &[f64],
        across: (usize, &[f64]),
        up: Option<(usize, &[f64])>,
    ) -> Vec<f64> {
        let mut x = through.to_vec();
        let mut values = Vec::new();
        for row in 0..up.map_or(1, |(_, rows)| rows.len()) {
            if let Some((variable, rows)) = up {
                x[variable] = rows[row];
            }
            for &column in across.1 {
                x[across.0] = column;
                values.push(self.value(&x));
            }
        }
        values
    }
}

impl Field for Function {
    fn value(&self, x: &[f64]) -> f64 {
        Function::value(self, x)
    }

    fn grid(
        &self,
        through: &[f64],
        across: (usize, &[f64]),
        up: Option<(usize, &[f64])>,
    ) -> Vec<f64> {
        Function::grid(self, through, across, up)
    }
}

/// q(x) = value + gradientᵀd + ½dᵀ·hessian·d, where d = x − centre.
#[derive(Clone, Debug)]
pub struct Quadratic {
    pub centre: Vector,
    pub value: f64,
    pub gradient: Vector,
    pub hessian: Matrix,
}

impl Field for Quadratic {
    fn value(&self, x: &[f64]) -> f64 {
        // Slices, not vectors: this runs for each node of a grid and must not allocate.
        let d = || x.iter().zip(self.centre.as_slice()).map(|(x, c)| x - c);
        let columns = self.hessian.as_slice().chunks_exact(x.len().max(1));
        let terms = d().zip(self.gradient.as_slice()).zip(columns).map(|((di, gi), column)| {
            di * (gi + 0.5 * column.iter().zip(d()).map(|(h, dj)| h * dj).sum::<f64>())
        });
        self.value + terms.sum::<f64>()
    }
}
