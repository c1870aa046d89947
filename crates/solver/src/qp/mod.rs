//! One small dense solver for quadratic and linear programs:
//!
//! minimise cᵀx + ½xᵀQx subject to rows aᵀx ≤ b and aᵀx = b.
//!
//! Q may be zero, singular or indefinite (the answer is then a local solution), and rows may be
//! repeated, dependent or zero. An *elastic* row may be broken at a price for each unit of
//! violation. It costs no extra variable, so an ℓ1 penalty over many rows is as cheap as the rows
//! themselves.

mod balance;
mod curvature;
mod span;
#[cfg(test)]
mod tests;
mod walk;

use crate::linalg::is_finite;
use crate::{Matrix, Relation, Vector};
use walk::{End, Walk, Wall};

/// A violation below this fraction of the numbers involved is put down to rounding.
const FEASIBLE: f64 = 1e-11;
/// Where the terms of Qx are this many times c, the walk may have lost the slope of a ray among them.
const DROWNED: f64 = 1e7;

#[derive(Clone, Debug)]
pub(crate) struct Program {
    /// Symmetric.
    pub q: Matrix,
    pub c: Vector,
    pub rows: Vec<Row>,
    /// The size of the point at which the bounds were worked out, 1 unless set. Rows that
    /// contradict each other by no more than its rounding error are not called infeasible.
    pub origin: f64,
}

/// normalᵀx ≤ bound, or = bound.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub normal: Vector,
    pub relation: Relation,
    pub bound: f64,
    /// What a unit of violation adds to the objective; infinite for a row that must hold.
    pub price: f64,
}

#[derive(Clone, Debug)]
pub(crate) enum Outcome {
    Optimal(Solution),
    Infeasible,
    /// The objective falls without bound along from + t·ray, which is feasible for all t ≥ 0.
    Unbounded {
        from: Vector,
        ray: Vector,
    },
    /// The data are not finite, or rounding kept the solver from ending.
    Failed,
}

#[derive(Clone, Debug)]
pub(crate) struct Solution {
    pub x: Vector,
    /// The objective, with the price of any broken elastic rows.
    pub value: f64,
    /// One for each row: c + Qx + Σwᵢaᵢ = 0, with wᵢ ≥ 0 on inequalities and |wᵢ| ≤ price.
    pub multipliers: Vector,
    /// The rows that hold with equality, in rising order.
    pub active: Vec<usize>,
}

/// Those of these rows whose normals are independent of the ones listed before them.
pub(crate) fn independent(normals: &[Vector], rows: &[usize]) -> Vec<usize> {
    let mut span = span::Span::default();
    let mut adds = |normal: &Vector| normal.norm() > 0.0 && span.take(&normal.normalize());
    rows.iter().copied().filter(|&i| adds(&normals[i])).collect()
}

impl Outcome {
    pub fn optimal(self) -> Option<Solution> {
        match self {
            Outcome::Optimal(solution) => Some(solution),
            _ => None,
        }
    }
}

impl Row {
    fn excess(&self, x: &Vector) -> f64 {
        let residual = self.normal.dot(x) - self.bound;
        if self.relation == Relation::Equality { residual.abs() } else { residual.max(0.0) }
    }
}

impl Program {
    pub fn quadratic(q: Matrix, c: Vector) -> Program {
        Program { q, c, rows: Vec::new(), origin: 1.0 }
    }

    pub fn linear(c: Vector) -> Program {
        Program::quadratic(Matrix::zeros(c.len(), c.len()), c)
    }

    /// The program whose solution is the feasible point nearest to `target`.
    pub fn nearest(target: &Vector) -> Program {
        Program::quadratic(Matrix::identity(target.len(), target.len()), -target)
    }

    pub fn constrain(&mut self, normal: Vector, relation: Relation, bound: f64) {
        self.rows.push(Row { normal, relation, bound, price: f64::INFINITY });
    }

    pub fn at_most(&mut self, normal: Vector, bound: f64) {
        self.constrain(normal, Relation::Inequality, bound);
    }

    /// Adds the two rows xᵢ ≤ high and −xᵢ ≤ −low.
    pub fn between(&mut self, i: usize, low: f64, high: f64) {
        let unit = Vector::from_fn(self.c.len(), |j, _| f64::from(i == j));
        self.at_most(unit.clone(), high);
        self.at_most(-unit, -low);
    }

    /// The objective at x, with the price of any broken elastic rows.
    pub fn value(&self, x: &Vector) -> f64 {
        let elastic = self.rows.iter().filter(|row| row.price.is_finite());
        let fines: f64 = elastic.map(|row| row.price * row.excess(x)).sum();
        self.c.dot(x) + 0.5 * x.dot(&(&self.q * x)) + fines
    }

    pub fn solve(&self) -> Outcome {
        self.solve_from(&Vector::zeros(self.c.len()))
    }

    /// The start need not be feasible. If it is, the answer is no worse than it.
    pub fn solve_from(&self, start: &Vector) -> Outcome {
        let sound = |row: &Row| is_finite(row.normal.as_slice()) && row.bound.is_finite();
        let data = [self.q.as_slice(), self.c.as_slice(), start.as_slice()];
        if !data.into_iter().all(is_finite) || !self.rows.iter().all(sound) {
            return Outcome::Failed;
        }
        let outcome = match self.two_phases(start) {
            // A walk that went far out and came back carries the rounding errors of its far end.
            (Outcome::Optimal(rough), reach) if reach > 1e3 * rough.x.amax() => {
                Outcome::Optimal(self.two_phases(&rough.x).0.optimal().unwrap_or(rough))
            }
            (outcome, _) => outcome,
        };
        match &outcome {
            Outcome::Optimal(far)
                if (self.q.abs() * far.x.abs()).amax() > DROWNED * self.c.amax() =>
            {
                self.level_ray(start).unwrap_or(outcome)
            }
            _ => outcome,
        }
    }

    /// A ray with Qd = 0 and cᵀd < 0 that no row bars. Looking for it takes no point, so rounding in
    /// Qx cannot hide it.
    fn level_ray(&self, start: &Vector) -> Option<Outcome> {
        let n = self.c.len();
        let mut cone = Program::linear(self.c.clone());
        self.q.column_iter().for_each(|q| cone.constrain(q.into_owned(), Relation::Equality, 0.0));
        self.rows.iter().for_each(|row| cone.constrain(row.normal.clone(), row.relation, 0.0));
        (0..n).for_each(|i| cone.between(i, -1.0, 1.0));
        let best = cone.solve().optimal().filter(|best| best.value < -1e-8 * self.c.amax())?;
        let ray = Some(best.x.normalize()).filter(|ray| curvature::along(&self.q, ray) == 0.0)?;
        let mut walls: Vec<Wall> = self.rows.iter().map(Wall::new).collect();
        Some(Outcome::Unbounded { from: self.enter(&mut walls, start).ok()?.0, ray })
    }

    /// The outcome, and the size of the largest point on the way to it.
    fn two_phases(&self, start: &Vector) -> (Outcome, f64) {
        let mut walls: Vec<Wall> = self.rows.iter().map(Wall::new).collect();
        let (x, reach) = match self.enter(&mut walls, start) {
            Ok(entry) => entry,
            Err(outcome) => return (outcome, 0.0),
        };
        let mut walk = Walk::new(&self.q, &self.c, &walls, x, reach);
        let outcome = match walk.run() {
            End::Rest { multipliers, active } => self.solution(walk.x, multipliers, active, &walls),
            End::Ray(ray) => Outcome::Unbounded { from: walk.x, ray },
            End::Lost => Outcome::Failed,
        };
        (outcome, walk.reach)
    }

    /// Phase I: minimises the total violation of the rows that must hold. Walls that rounding alone
    /// keeps from being met are moved to the point found.
    fn enter(&self, walls: &mut [Wall], start: &Vector) -> Result<(Vector, f64), Outcome> {
        let firm = walls.iter().filter(|wall| wall.is_firm());
        let softened: Vec<Wall> = firm.map(Wall::softened).collect();
        let nothing = Program::linear(Vector::zeros(start.len()));
        let mut walk = Walk::new(&nothing.q, &nothing.c, &softened, start.clone(), start.amax());
        if !matches!(walk.run(), End::Rest { .. }) {
            return Err(Outcome::Failed);
        }
        for wall in walls.iter_mut().filter(|wall| wall.is_firm()) {
            let residual = wall.residual(&walk.x);
            if residual > 0.0 || wall.low < 0.0 {
                let size = wall.bound.abs() + walk.reach + 0.01 * self.origin;
                if residual.abs() > FEASIBLE * size {
                    return Err(Outcome::Infeasible);
                }
                wall.bound += residual;
            }
        }
        Ok((walk.x, walk.reach))
    }

    fn solution(&self, mut x: Vector, w: Vector, active: Vec<usize>, walls: &[Wall]) -> Outcome {
        // A variable at its bound is put there exactly, since −1e−17 is outside the domain of √x.
        for row in active.iter().map(|&i| &self.rows[i]) {
            let mut entries = row.normal.iter().enumerate().filter(|(_, a)| **a != 0.0);
            if let (Some((j, a)), None) = (entries.next(), entries.next()) {
                x[j] = row.bound / a + 0.0;
            }
        }
        let multipliers = Vector::from_fn(w.len(), |i, _| w[i] / walls[i].length + 0.0);
        if !is_finite(x.as_slice()) || !is_finite(multipliers.as_slice()) {
            return Outcome::Failed;
        }
        Outcome::Optimal(Solution { value: self.value(&x), x, multipliers, active })
    }
}
