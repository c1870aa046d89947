//! Gauss–Jordan elimination that remembers which column each row was solved for.
//!
//! A difference that cancels down to rounding is stored as exactly 0. Callers can then compare
//! entries with 0, and their decisions do not depend on how rows and columns are scaled.

use crate::{Matrix, Vector};

/// A sum below this fraction of its terms is 0.
const CANCELLED: f64 = 1e-11;

#[derive(Clone, Debug)]
pub(crate) struct Tableau {
    /// B⁻¹A, once every row has a basic column.
    pub cells: Matrix,
    /// The basic column of each row.
    pub basis: Vec<Option<usize>>,
}

impl Tableau {
    pub fn new(cells: Matrix) -> Tableau {
        Tableau { basis: vec![None; cells.nrows()], cells }
    }

    /// Solves `row` for `column`, and removes that column from the other rows.
    pub fn pivot(&mut self, row: usize, column: usize) {
        let (m, n) = self.cells.shape();
        let pivot = self.cells[(row, column)];
        let factors: Vec<(usize, f64)> = (0..m)
            .map(|i| (i, self.cells[(i, column)]))
            .filter(|&(i, factor)| i != row && factor != 0.0)
            .collect();
        for j in 0..n {
            let entry = self.cells[(row, j)] / pivot + 0.0;
            self.cells[(row, j)] = entry;
            for &(i, factor) in factors.iter().filter(|_| entry != 0.0) {
                let old = self.cells[(i, j)];
                self.cells[(i, j)] = flushed(old - factor * entry, old.abs());
            }
        }
        self.basis[row] = Some(column);
    }

    /// The largest entry of the column among the rows not yet solved: its row and size.
    pub fn best_pivot(&self, column: usize) -> Option<(usize, f64)> {
        let open = (0..self.basis.len()).filter(|&i| self.basis[i].is_none());
        let sizes = open.map(|i| (i, self.cells[(i, column)].abs())).filter(|(_, a)| *a > 0.0);
        sizes.reduce(|best, next| if next.1 > best.1 { next } else { best })
    }

    /// Makes the column basic, unless it depends on those that are.
    pub fn admit(&mut self, column: usize) -> bool {
        self.best_pivot(column).map(|(row, _)| self.pivot(row, column)).is_some()
    }

    /// The pairs (row, its basic column).
    pub fn basics(&self) -> impl Iterator<Item = (usize, usize)> {
        self.basis.iter().enumerate().filter_map(|(i, &column)| Some((i, column?)))
    }

    pub fn is_basic(&self, column: usize) -> bool {
        self.basis.contains(&Some(column))
    }

    /// p − (B⁻¹A)ᵀp_B: the rate at which pᵀz changes along each [`Tableau::edge`].
    pub fn reduced(&self, p: &Vector) -> Vector {
        Vector::from_fn(p.len(), |j, _| {
            let terms = self.basics().map(|(i, basic)| p[basic] * self.cells[(i, j)]);
            let (sum, size) = terms.fold((p[j], p[j].abs()), |(s, t), a| (s - a, t + a.abs()));
            flushed(sum, size)
        })
    }

    /// How the first n variables change when a nonbasic one rises by 1 and the rest stay.
    pub fn edge(&self, column: usize, n: usize) -> Vector {
        let mut d = Vector::zeros(n);
        d[column] = 1.0;
        self.basics().for_each(|(i, basic)| d[basic] = -self.cells[(i, column)]);
        d
    }
}

/// A sum whose terms had this size, or 0 if it is only their rounding.
pub(super) fn flushed(sum: f64, size: f64) -> f64 {
    if sum.abs() <= CANCELLED * size { 0.0 } else { sum }
}
