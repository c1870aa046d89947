//! The feasible set as rows aᵀx ≤ b and aᵀx = b, when every constraint is linear.

use crate::qp::{Program, Row};
use crate::{Constraint, Matrix, Problem, Relation, Vector};

/// The constraint as a row, if it is linear.
pub(crate) fn row(constraint: &Constraint) -> Option<Row> {
    constraint.function.is_affine().then(|| {
        let (value, normal) =
            constraint.function.gradient(&vec![0.0; constraint.function.dimension()]);
        Row { normal, relation: constraint.relation, bound: 0.0 - value, price: f64::INFINITY }
    })
}

#[derive(Clone, Debug)]
pub(crate) struct Polyhedron {
    /// In the user's order.
    pub rows: Vec<Row>,
}

impl Polyhedron {
    pub fn of(problem: &Problem) -> Option<Polyhedron> {
        Some(Polyhedron { rows: problem.constraints.iter().map(row).collect::<Option<_>>()? })
    }

    /// Minimise cᵀx + ½xᵀQx over the polyhedron.
    pub fn program(&self, q: Matrix, c: Vector) -> Program {
        Program { rows: self.rows.clone(), ..Program::quadratic(q, c) }
    }

    /// Whether a feasible point stays feasible however far it goes along d.
    pub fn recedes(&self, d: &Vector) -> bool {
        self.rows.iter().all(|row| {
            let rate = row.normal.dot(d);
            let rate = if row.relation == Relation::Equality { rate.abs() } else { rate };
            rate <= 1e-14 * row.normal.amax() * d.amax()
        })
    }

    /// Whether some ray leaves an inequality behind without raising cᵀx. A log barrier falls along
    /// it for ever, so there is then no central path.
    pub fn has_level_ray(&self, c: &Vector) -> bool {
        let mut cone = Program::linear(Vector::zeros(c.len()));
        let mut outwards = Vector::zeros(c.len());
        for row in self.rows.iter().filter(|row| row.normal.amax() > 0.0) {
            cone.constrain(row.normal.clone(), row.relation, 0.0);
            outwards += row.normal.normalize();
        }
        cone.at_most(c.clone(), 0.0);
        cone.at_most(outwards, -1.0);
        cone.solve().optimal().is_some()
    }

    /// A feasible point as far from every inequality's edge as can be, but no more than a unit.
    /// None if some inequality has no slack anywhere.
    pub fn interior(&self, near: &Vector) -> Option<Vector> {
        let n = near.len();
        let mut program = Program::linear(Vector::zeros(n).push(-1.0));
        for row in &self.rows {
            let margin = if row.relation == Relation::Equality { 0.0 } else { row.normal.norm() };
            program.constrain(row.normal.push(margin), row.relation, row.bound);
        }
        program.between(n, 0.0, 1.0);
        let deepest = program.solve_from(&near.push(0.0)).optimal()?.x;
        let x = Vector::from_column_slice(&deepest.as_slice()[..n]);
        self.holds_strictly(&x).then_some(x)
    }

    /// Whether x meets the equalities and has slack in every inequality, both beyond rounding.
    pub fn holds_strictly(&self, x: &Vector) -> bool {
        self.rows.iter().all(|row| {
            let residual = row.normal.dot(x) - row.bound;
            let noise = 1e-12 * (row.normal.amax() * x.amax().max(1.0) + row.bound.abs());
            match row.relation {
                Relation::Equality => residual.abs() <= noise,
                Relation::Inequality => residual < -noise,
            }
        })
    }

    /// The diagonal of the smallest box around the polyhedron, if it is bounded and not empty.
    pub fn diameter_bound(&self, n: usize) -> Option<f64> {
        let least = |j: usize, sign: f64| {
            let c = Vector::from_fn(n, |i, _| if i == j { sign } else { 0.0 });
            Some(self.program(Matrix::zeros(n, n), c).solve().optimal()?.value)
        };
        let widths: Option<Vec<f64>> =
            (0..n).map(|j| Some(least(j, 1.0)? + least(j, -1.0)?)).collect();
        Some(Vector::from_vec(widths?).norm())
    }
}
