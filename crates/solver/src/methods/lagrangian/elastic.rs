//! The exact penalty φ = f + cV, and its model m(d) = ∇fᵀd + ½dᵀBd + cV̂(d).
//!
//! V is a norm of the violations, and V̂(d) the same norm for the constraints linearised at x.

use std::sync::Arc;

use super::kkt::{gather, joined, parted};
use super::picture::quadratic;
use crate::linalg::least_squares;
use crate::local::{Local, constraint_values};
use crate::method::Oracle;
use crate::qp::{Outcome, Program};
use crate::{Evaluations, Field, Matrix, Problem, Quadratic, Vector};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Norm {
    /// The sum of the violations.
    L1,
    /// The largest of them.
    Max,
}

impl Norm {
    pub fn named(word: &str) -> Norm {
        if word == "max" { Norm::Max } else { Norm::L1 }
    }

    /// Takes one more violation into a total. NaN stays NaN.
    fn add(self, total: f64, excess: f64) -> f64 {
        if self == Norm::L1 || (total + excess).is_nan() {
            total + excess
        } else {
            total.max(excess)
        }
    }

    pub fn of(self, excesses: &Vector) -> f64 {
        excesses.iter().fold(0.0, |total, &excess| self.add(total, excess))
    }

    /// V at this point.
    pub fn violation(self, at: &Local) -> f64 {
        self.of(&at.excesses(&at.values))
    }

    /// The dual norm of the multipliers, which c must exceed for the penalty to be exact.
    pub fn threshold(self, w: &Vector) -> f64 {
        if self == Norm::L1 { w.amax() } else { w.abs().sum() }
    }
}

/// φ = f + cV
#[derive(Clone, Debug)]
pub(crate) struct Merit {
    pub problem: Arc<Problem>,
    pub norm: Norm,
    pub c: f64,
}

impl Merit {
    pub fn at(&self, at: &Local) -> f64 {
        at.f + self.c * self.norm.violation(at)
    }

    pub fn counted(&self, oracle: &Oracle, x: &Vector) -> f64 {
        oracle.charge(Evaluations { f: 1, ..Evaluations::default() });
        self.value(x.as_slice())
    }

    /// How far rounding alone can move φ near this point.
    pub fn noise(&self, at: &Local) -> f64 {
        let size = at.x.abs();
        let blur = |i: usize| at.normals[i].abs().dot(&size);
        let near =
            (0..at.values.len()).filter(|&i| at.is_equality(i) || at.values[i] > -1e-9 * blur(i));
        let terms: f64 = near.map(|i| blur(i) + at.values[i].abs()).sum();
        8.0 * f64::EPSILON * (at.f.abs() + at.gradient.abs().dot(&size) + self.c * terms)
    }
}

impl Field for Merit {
    fn value(&self, x: &[f64]) -> f64 {
        let excesses = self.problem.constraints.iter().map(|c| c.excess(c.function.value(x)));
        let violation = excesses.fold(0.0, |total, excess| self.norm.add(total, excess));
        self.problem.objective.value(x) + self.c * violation
    }

    fn grid(&self, x: &[f64], across: (usize, &[f64]), up: Option<(usize, &[f64])>) -> Vec<f64> {
        let f = self.problem.objective.grid(x, across, up);
        let mut violations = vec![0.0; f.len()];
        for constraint in &self.problem.constraints {
            for (total, r) in violations.iter_mut().zip(constraint.function.grid(x, across, up)) {
                *total = self.norm.add(*total, constraint.excess(r));
            }
        }
        f.iter().zip(violations).map(|(f, violation)| f + self.c * violation).collect()
    }
}

/// The model of φ at a point.
pub(crate) struct Model<'a> {
    pub at: &'a Local,
    pub b: &'a Matrix,
    pub norm: Norm,
}

/// A solution of the subproblem.
pub(crate) struct Proposal {
    pub d: Vector,
    pub w: Vector,
    /// The linearised constraints that hold with equality at d.
    pub active: Vec<usize>,
    /// V̂(d)
    pub violation: f64,
}

impl Model<'_> {
    /// Minimises the quadratic subject to the linearised constraints.
    pub fn constrained(&self) -> Result<Proposal, Outcome> {
        self.read(self.at.subproblem(self.b.clone()).solve())
    }

    /// Minimises m(d) over |dᵢ| ≤ radius, which may be infinite.
    pub fn elastic(&self, c: f64, radius: f64) -> Result<Proposal, Outcome> {
        let n = self.at.x.len();
        let mut program = self.at.subproblem(self.b.clone());
        let mut start = Vector::zeros(n);
        match self.norm {
            Norm::L1 => program.rows.iter_mut().for_each(|row| row.price = c),
            Norm::Max => {
                program = with_shared_slack(&program, c);
                start = start.push(self.at.violation());
            }
        }
        if radius.is_finite() {
            (0..n).for_each(|i| program.between(i, -radius, radius));
        }
        let mut outcome = program.solve_from(&start);
        if let (Outcome::Optimal(solution), Norm::Max) = (&mut outcome, self.norm) {
            let m = self.at.values.len();
            for (k, i) in self.at.equalities().into_iter().enumerate() {
                solution.multipliers[i] -= solution.multipliers[m + 1 + k];
            }
            // Rows are tight against the slack, so they are met only if it is 0.
            if !solution.active.contains(&m) {
                solution.active.clear();
            }
        }
        self.read(outcome)
    }

    fn read(&self, outcome: Outcome) -> Result<Proposal, Outcome> {
        let Outcome::Optimal(mut solution) = outcome else { return Err(outcome) };
        let (d, m) = (parted(&solution.x, self.at.x.len()).0, self.at.values.len());
        solution.active.retain(|&i| i < m);
        let mut excesses = self.at.excesses(&self.at.predicted(&d));
        solution.active.iter().for_each(|&i| excesses[i] = 0.0);
        let (w, violation) = (parted(&solution.multipliers, m).0, self.norm.of(&excesses));
        Ok(Proposal { d, w, active: solution.active, violation })
    }

    /// m(0) − m(d)
    pub fn fall(&self, proposal: &Proposal, c: f64) -> f64 {
        let d = &proposal.d;
        c * (self.norm.violation(self.at) - proposal.violation)
            - self.at.gradient.dot(d)
            - 0.5 * d.dot(&(self.b * d))
    }

    /// The most that V̂ can fall within the box.
    pub fn best_repair(&self, radius: f64) -> f64 {
        let (n, violation) = (self.at.x.len(), self.norm.violation(self.at));
        if violation == 0.0 {
            return 0.0;
        }
        let at = &Local { gradient: Vector::zeros(n), ..self.at.clone() };
        let best = Model { at, b: &Matrix::zeros(n, n), norm: self.norm }.elastic(1.0, radius);
        best.map_or(0.0, |best| violation - best.violation)
    }

    /// f + m(d) as a function of x + d.
    pub fn field(&self, c: f64) -> impl Field + use<> {
        Creased { smooth: quadratic(self.at, self.b), at: self.at.clone(), norm: self.norm, c }
    }
}

/// The program in (d, t) that relaxes each row by t at the price c. After the rows come t ≥ 0 and
/// the other side of each equality.
fn with_shared_slack(program: &Program, c: f64) -> Program {
    let n = program.c.len();
    let q = program.q.clone().resize(n + 1, n + 1, 0.0);
    let mut lifted = Program { origin: program.origin, ..Program::quadratic(q, program.c.push(c)) };
    let slack = Vector::from_element(1, -1.0);
    for row in &program.rows {
        lifted.at_most(joined(&row.normal, &slack), row.bound);
    }
    lifted.at_most(joined(&Vector::zeros(n), &slack), 0.0);
    for row in program.rows.iter().filter(|row| row.relation == crate::Relation::Equality) {
        lifted.at_most(joined(&-&row.normal, &slack), -row.bound);
    }
    lifted
}

#[derive(Debug)]
struct Creased {
    smooth: Quadratic,
    at: Local,
    norm: Norm,
    c: f64,
}

impl Field for Creased {
    fn value(&self, x: &[f64]) -> f64 {
        let Local { x: centre, values, normals, .. } = &self.at;
        let violation = (0..values.len()).fold(0.0, |total, i| {
            let terms = normals[i].as_slice().iter().zip(x).zip(centre.as_slice());
            let r = values[i] + terms.map(|((a, x), centre)| a * (x - centre)).sum::<f64>();
            self.norm.add(total, if self.at.is_equality(i) { r.abs() } else { r.max(0.0) })
        });
        self.smooth.value(x) + self.c * violation
    }
}

/// The second-order correction d̂: the shortest move from x + d that restores the active
/// constraints, by their gradients at x. None if it is no small change to d.
pub(crate) fn correction(problem: &Problem, at: &Local, proposal: &Proposal) -> Option<Vector> {
    let Proposal { d, active, .. } = proposal;
    let values = constraint_values(problem, &(&at.x + d));
    let correction = least_squares(&at.jacobian(active), &-gather(&values, active))?;
    (1e-12 * d.norm()..d.norm()).contains(&correction.norm()).then_some(correction)
}
