//! A basic solution of Az = b, z ≥ 0 with its tableau: what the simplex method looks at and shows.

use crate::notation::indexed;
use crate::structure::{StandardForm, Tableau};
use crate::{Matrix, Quantity, Table, Vector};

#[derive(Clone)]
pub(super) struct Dictionary {
    /// [A | b] with b ≥ 0. In phase I the artificial columns come just before b.
    data: Matrix,
    /// To be put between dollars.
    pub names: Vec<String>,
    /// How many columns are not artificial.
    pub real: usize,
    /// The basic column of each row.
    pub basis: Vec<usize>,
    /// B⁻¹[A | b]
    pub tableau: Tableau,
}

impl Dictionary {
    /// The slack basis, with an artificial variable in each row whose slack is missing or negative.
    pub fn first(form: &StandardForm) -> Dictionary {
        let (m, real) = form.a.shape();
        let sign = |i: usize| if form.b[i] < 0.0 { -1.0 } else { 1.0 };
        let mut names: Vec<String> = form.columns.iter().map(|c| c.name.clone()).collect();
        let is_slack = |j: usize| form.map.column(j).iter().all(|&entry| entry == 0.0);
        let basis = (0..m).map(|i| {
            (0..real).find(|&j| sign(i) * form.a[(i, j)] > 0.0 && is_slack(j)).unwrap_or_else(
                || {
                    names.push(indexed("a", names.len() - real + 1));
                    names.len() - 1
                },
            )
        });
        let basis: Vec<usize> = basis.collect();
        let data = Matrix::from_fn(m, names.len() + 1, |i, j| match j {
            _ if j < real => sign(i) * form.a[(i, j)] + 0.0,
            _ if j < names.len() => f64::from(basis[i] == j),
            _ => form.b[i].abs(),
        });
        let tableau =
            Tableau { cells: data.clone(), basis: basis.iter().map(|&j| Some(j)).collect() };
        Dictionary { data, names, real, basis, tableau }
    }

    pub fn width(&self) -> usize {
        self.names.len()
    }

    pub fn has_artificials(&self) -> bool {
        self.width() > self.real
    }

    pub fn entry(&self, row: usize, column: usize) -> f64 {
        self.tableau.cells[(row, column)]
    }

    /// The value of a row's basic variable.
    pub fn value(&self, row: usize) -> f64 {
        self.entry(row, self.width()).max(0.0)
    }

    /// The sum of the artificial variables.
    pub fn infeasibility(&self) -> f64 {
        (0..self.basis.len()).filter(|&i| self.basis[i] >= self.real).map(|i| self.value(i)).sum()
    }

    /// z, without its artificial part.
    pub fn solution(&self) -> Vector {
        let row = |j: usize| self.basis.iter().position(|&basic| basic == j);
        Vector::from_fn(self.real, |j, _| row(j).map_or(0.0, |i| self.value(i)))
    }

    /// How z changes, without its artificial part, as a nonbasic variable rises by 1.
    pub fn edge(&self, column: usize) -> Vector {
        let edge = self.tableau.edge(column, self.width());
        Vector::from_fn(self.real, |j, _| edge[j])
    }

    /// The ratio test: each row whose variable falls as `column` rises, and where it reaches 0.
    pub fn ratios(&self, column: usize) -> Vec<(usize, f64)> {
        let falling = (0..self.basis.len()).filter(|&i| self.entry(i, column) > 0.0);
        falling.map(|i| (i, self.value(i) / self.entry(i, column))).collect()
    }

    /// The least ratio, with ties going to the variable of lowest index.
    pub fn leaving(&self, column: usize) -> Option<(usize, f64)> {
        let ratios = self.ratios(column);
        let least = ratios.iter().map(|&(_, ratio)| ratio).fold(f64::INFINITY, f64::min);
        let tied = ratios.into_iter().filter(|&(_, ratio)| ratio <= least * (1.0 + 1e-12));
        tied.min_by_key(|&(row, _)| self.basis[row])
    }

    /// Puts `column` in the place of the row's basic variable. The tableau is worked out afresh
    /// from the data, so that rounding does not build up from pivot to pivot.
    pub fn exchange(&mut self, row: usize, column: usize) {
        self.basis[row] = column;
        let mut fresh = Tableau::new(self.data.clone());
        // Slacks come last and cost nothing to solve for, so they go first.
        let sound =
            (0..self.width()).rev().filter(|j| self.basis.contains(j)).all(|j| fresh.admit(j));
        if !sound {
            return self.tableau.pivot(row, column);
        }
        self.tableau.basis[row] = Some(column);
        for (i, &basic) in self.basis.iter().enumerate() {
            if let Some(place) = fresh.basis.iter().position(|&j| j == Some(basic)) {
                self.tableau.cells.set_row(i, &fresh.cells.row(place));
            }
        }
    }

    /// Ends phase I. No artificial variable may be basic.
    pub fn drop_artificials(&mut self) {
        let (real, width) = (self.real, self.width());
        for matrix in [&mut self.data, &mut self.tableau.cells] {
            let column = |j: usize| if j < real { j } else { width };
            *matrix = Matrix::from_fn(matrix.nrows(), real + 1, |i, j| matrix[(i, column(j))]);
        }
        self.names.truncate(real);
    }

    /// The tableau, with a last row of reduced costs and minus the objective's value.
    pub fn table(&self, reduced: &Vector, value: f64, pivot: Option<(usize, usize)>) -> Quantity {
        let (m, n) = (self.basis.len(), self.width());
        let name = |j: usize| format!("${}$", self.names[j]);
        let cost = if self.has_artificials() { "$−Σa$" } else { "$−f$" };
        Quantity::Table(Box::new(Table {
            columns: (0..n).map(name).chain(["value".to_owned()]).collect(),
            rows: self.basis.iter().map(|&j| name(j)).chain([cost.to_owned()]).collect(),
            cells: Matrix::from_fn(m + 1, n + 1, |i, j| match (i < m, j < n) {
                (true, _) => self.entry(i, j),
                (false, true) => reduced[j],
                (false, false) => 0.0 - value,
            }),
            pivot,
        }))
    }
}
