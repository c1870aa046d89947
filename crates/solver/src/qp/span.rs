//! The span of some unit vectors, by Gram–Schmidt, which can grow a vector at a time.

use crate::{Matrix, Vector};

/// A unit vector nearer than this to a span lies in it.
pub(super) const DEPENDENT: f64 = 1e-12;

#[derive(Clone, Default)]
pub(super) struct Span {
    basis: Vec<Vector>,
    /// The coordinates in `basis` of each vector taken in: the columns of a triangular matrix.
    columns: Vec<Vec<f64>>,
}

impl Span {
    pub fn of<'a>(vectors: impl Iterator<Item = &'a Vector>) -> Span {
        let mut span = Span::default();
        for vector in vectors {
            span.take(vector);
        }
        span
    }

    /// The coordinates of v in the basis, and the part of v outside the span.
    fn split(&self, v: &Vector) -> (Vec<f64>, Vector) {
        let mut coordinates = vec![0.0; self.basis.len()];
        let mut rest = v.clone();
        // One pass leaves an error in proportion to v, and the second in proportion to the rest.
        for _ in 0..2 {
            for (coordinate, unit) in coordinates.iter_mut().zip(&self.basis) {
                let along = unit.dot(&rest);
                rest.axpy(-along, unit, 1.0);
                *coordinate += along;
            }
        }
        (coordinates, rest)
    }

    /// Takes a unit vector in, unless it lies in the span already.
    pub fn take(&mut self, v: &Vector) -> bool {
        if self.basis.len() == v.len() {
            return false;
        }
        let (mut coordinates, rest) = self.split(v);
        let length = rest.norm();
        if length > DEPENDENT {
            coordinates.push(length);
            self.columns.push(coordinates);
            self.basis.push(rest / length);
        }
        length > DEPENDENT
    }

    /// The weights of the vectors taken in whose sum is nearest to v, and v minus that sum.
    pub fn fit(&self, v: &Vector) -> (Vec<f64>, Vector) {
        let (mut weights, rest) = self.split(v);
        for (j, column) in self.columns.iter().enumerate().rev() {
            weights[j] /= column[j];
            for i in 0..j {
                weights[i] -= column[i] * weights[j];
            }
        }
        (weights, rest)
    }

    /// An orthonormal basis of the orthogonal complement, as columns. It keeps to the axes where it
    /// can, so that variables of very different scales are not mixed without need.
    pub fn complement(mut self, n: usize) -> Matrix {
        let rank = self.basis.len();
        for _ in rank..n {
            let covered = Vector::from_fn(n, |j, _| self.basis.iter().map(|u| u[j] * u[j]).sum());
            let axis = covered.imin();
            self.take(&Vector::from_fn(n, |j, _| f64::from(j == axis)));
        }
        Matrix::from_fn(n, self.basis.len() - rank, |i, j| self.basis[rank + j][i])
    }
}
