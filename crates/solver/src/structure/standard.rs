//! Linear constraints in standard form, Az = b with z ≥ 0, and the way back to what the user typed.
//!
//! A variable with a bound is measured from it, and every other inequality gains a slack. So each
//! zⱼ ≥ 0 is one of the user's inequalities, and its reduced cost is that inequality's multiplier.

use super::tableau::flushed;
use super::{Bounds, Polyhedron, Tableau, companion, fate, symbol};

use crate::linalg::{from_rows, least_squares};
use crate::qp::{Outcome, independent};
use crate::{Matrix, Problem, Relation, Sort, Stop, Vector};

/// What becomes of a variable that has no bound.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Free {
    /// x = x⁺ − x⁻, as the simplex method needs.
    Split,
    Keep,
    /// One row is solved for it. It is kept only if it is left in no row.
    Eliminate,
}

#[derive(Clone, Debug)]
pub(crate) struct Column {
    /// To be put between dollars.
    pub name: String,
    source: Source,
}

#[derive(Clone, Copy, Debug)]
enum Source {
    /// z = −g/scale for this constraint.
    Slack {
        constraint: usize,
        scale: f64,
    },
    /// z = max(0, sign·x) for this variable.
    Half {
        variable: usize,
        sign: f64,
    },
    Free {
        variable: usize,
    },
}

impl Column {
    pub fn is_free(&self) -> bool {
        matches!(self.source, Source::Free { .. })
    }

    /// The user's inequality that z ≥ 0 stands for.
    pub fn constraint(&self) -> Option<usize> {
        match self.source {
            Source::Slack { constraint, .. } => Some(constraint),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct StandardForm {
    /// Its rows are independent.
    pub a: Matrix,
    pub b: Vector,
    /// The user's variables first, then the slacks.
    pub columns: Vec<Column>,
    /// x = origin + map·z
    pub origin: Vector,
    pub map: Matrix,
    pub set: Polyhedron,
}

impl StandardForm {
    /// Fails if a constraint is not linear, or if the equalities contradict each other.
    pub fn new(problem: &Problem, free: Free) -> Result<StandardForm, Stop> {
        let set = Polyhedron::of(problem).ok_or_else(|| {
            crate::Reason::NotApplicable.because("Standard form needs linear constraints.")
        })?;
        let (mut columns, origin, axes) = variable_columns(problem, free);
        let mut rows = independent_equalities(problem, &set)?;
        let slacked = |i: &usize| columns.iter().all(|column| column.constraint() != Some(*i));
        let inequalities = (0..set.rows.len()).filter(|&i| !problem.constraints[i].is_equality());
        let inequalities: Vec<usize> = inequalities.filter(slacked).collect();
        columns.extend(inequalities.iter().map(|&constraint| Column {
            name: companion('s', &problem.constraints[constraint]),
            source: Source::Slack { constraint, scale: 1.0 },
        }));
        rows.extend(inequalities);
        rows.order();

        let mut map = Matrix::zeros(origin.len(), columns.len());
        axes.iter().enumerate().for_each(|(j, &(variable, sign))| map[(variable, j)] = sign);
        let a = Matrix::from_fn(rows.len(), columns.len(), |i, j| match axes.get(j) {
            Some(&(variable, sign)) => sign * set.rows[rows[i]].normal[variable] + 0.0,
            None => f64::from(columns[j].constraint() == Some(rows[i])),
        });
        let b = Vector::from_fn(rows.len(), |i, _| {
            let row = &set.rows[rows[i]];
            let terms = row.normal.abs().dot(&origin.abs());
            flushed(row.bound - row.normal.dot(&origin), 1e-3 * terms)
        });
        let form = StandardForm { a, b, columns, origin, map, set };
        Ok(if free == Free::Eliminate { form.without_free_variables() } else { form })
    }

    /// [A | b]
    pub fn augmented(&self) -> Matrix {
        let (m, n) = self.a.shape();
        Matrix::from_fn(m, n + 1, |i, j| if j < n { self.a[(i, j)] } else { self.b[i] })
    }

    fn without_free_variables(self) -> StandardForm {
        let n = self.columns.len();
        let mut tableau = Tableau::new(self.augmented());
        let kept: Vec<usize> =
            (0..n).filter(|&j| !(self.columns[j].is_free() && tableau.admit(j))).collect();
        let rows: Vec<usize> = (0..self.b.len()).filter(|&i| tableau.basis[i].is_none()).collect();
        let mut solved = Vector::zeros(n);
        tableau.basics().for_each(|(i, j)| solved[j] = tableau.cells[(i, n)]);
        let edges: Vec<Vector> = kept.iter().map(|&j| &self.map * tableau.edge(j, n)).collect();
        StandardForm {
            a: Matrix::from_fn(rows.len(), kept.len(), |i, j| tableau.cells[(rows[i], kept[j])]),
            b: Vector::from_fn(rows.len(), |i, _| tableau.cells[(rows[i], n)]),
            columns: kept.iter().map(|&j| self.columns[j].clone()).collect(),
            origin: self.point(&solved),
            map: from_rows(&edges, self.origin.len()).transpose(),
            set: self.set,
        }
    }

    /// The user's variables at z.
    pub fn point(&self, z: &Vector) -> Vector {
        &self.origin + &self.map * z
    }

    /// z at the user's point x. It is negative where x breaks an inequality.
    pub fn lift(&self, x: &Vector) -> Vector {
        Vector::from_fn(self.columns.len(), |j, _| match self.columns[j].source {
            Source::Slack { constraint, scale } => {
                let row = &self.set.rows[constraint];
                (row.bound - row.normal.dot(x)) / scale
            }
            Source::Half { variable, sign } => (sign * x[variable]).max(0.0),
            Source::Free { variable } => x[variable],
        })
    }

    /// The gradient in z of a function with this gradient in x.
    pub fn costs(&self, gradient: &Vector) -> Vector {
        let terms = self.map.abs().tr_mul(&gradient.abs());
        self.map.tr_mul(gradient).zip_map(&terms, flushed)
    }

    /// The user's multipliers, from the reduced costs of z and from ∇f in x.
    pub fn multipliers(&self, reduced: &Vector, gradient: &Vector) -> Vector {
        let rows = &self.set.rows;
        let (mut w, mut unbalanced) = (Vector::zeros(rows.len()), -gradient);
        for (column, cost) in self.columns.iter().zip(reduced.iter()) {
            if let Source::Slack { constraint, scale } = column.source {
                w[constraint] = cost / scale;
                unbalanced.axpy(-w[constraint], &rows[constraint].normal, 1.0);
            }
        }
        // Equalities may have been dropped or combined, so their λ comes from ∇ₓL = 0.
        let equalities: Vec<usize> =
            (0..rows.len()).filter(|&i| rows[i].relation == Relation::Equality).collect();
        let normals =
            Matrix::from_fn(gradient.len(), equalities.len(), |i, k| rows[equalities[k]].normal[i]);
        if let Some(lambda) = least_squares(&normals, &unbalanced) {
            equalities.iter().zip(lambda.iter()).for_each(|(&i, &value)| w[i] = value);
        }
        w
    }
}

/// The columns that stand for variables, the x at which all are 0, and each one's variable and
/// sign.
fn variable_columns(problem: &Problem, free: Free) -> (Vec<Column>, Vector, Vec<(usize, f64)>) {
    let bounds = Bounds::of(problem);
    let (mut columns, mut axes) = (Vec::new(), Vec::new());
    let mut origin = Vector::zeros(problem.dimension());
    for (variable, name) in problem.variables.iter().enumerate() {
        let mut add = |suffix: &str, sign: f64, source: Source| {
            columns.push(Column { name: symbol(name) + suffix, source });
            axes.push((variable, sign));
        };
        let lower = bounds.lower[variable].map(|bound| (bound, 1.0));
        match lower.or(bounds.upper[variable].map(|bound| (bound, -1.0))) {
            Some((bound, sign)) => {
                origin[variable] = bound.value;
                let suffix = if bound.value == 0.0 && sign > 0.0 { "" } else { "′" };
                add(
                    suffix,
                    sign,
                    Source::Slack { constraint: bound.constraint, scale: bound.scale },
                );
            }
            None if free == Free::Split => {
                add("^+", 1.0, Source::Half { variable, sign: 1.0 });
                add("^−", -1.0, Source::Half { variable, sign: -1.0 });
            }
            None => add("", 1.0, Source::Free { variable }),
        }
    }
    (columns, origin, axes)
}

/// The equalities that the others do not imply.
fn independent_equalities(problem: &Problem, set: &Polyhedron) -> Result<Vec<usize>, Stop> {
    let all: Vec<usize> =
        (0..set.rows.len()).filter(|&i| problem.constraints[i].is_equality()).collect();
    let normals: Vec<Vector> = set.rows.iter().map(|row| row.normal.clone()).collect();
    let (kept, n) = (independent(&normals, &all), problem.dimension());
    let outcome = || set.program(Matrix::zeros(n, n), Vector::zeros(n)).solve();
    if kept.len() < all.len() && matches!(outcome(), Outcome::Infeasible) {
        return Err(fate::empty(problem));
    }
    Ok(kept)
}
