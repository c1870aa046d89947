//! The problem to first order at one point, and the Lagrangian L = f + Σwᵢrᵢ there.
//!
//! rᵢ is constraint i's function, a g or an h, and wᵢ its multiplier, a μ or a λ. Vectors of either
//! are in the user's order.

use crate::linalg::{from_rows, is_finite};
use crate::method::Oracle;
use crate::qp::Program;
use crate::{Evaluations, Matrix, Problem, Relation, Vector};

#[derive(Clone, Debug)]
pub(crate) struct Local {
    pub x: Vector,
    pub f: f64,
    /// ∇f
    pub gradient: Vector,
    /// rᵢ(x)
    pub values: Vector,
    /// ∇rᵢ(x)
    pub normals: Vec<Vector>,
    pub relations: Vec<Relation>,
}

impl Local {
    /// Evaluates without counting: for verdicts and drawing.
    pub fn new(problem: &Problem, x: &Vector) -> Local {
        let (f, gradient) = problem.objective.gradient(x.as_slice());
        let (values, normals): (Vec<f64>, _) =
            problem.constraints.iter().map(|c| c.function.gradient(x.as_slice())).unzip();
        let relations = problem.constraints.iter().map(|c| c.relation).collect();
        Local { x: x.clone(), f, gradient, values: Vector::from_vec(values), normals, relations }
    }

    /// Evaluates for a method, counting one gradient.
    pub fn counted(oracle: &Oracle, x: &Vector) -> Local {
        oracle.charge(Evaluations { gradient: 1, ..Evaluations::default() });
        Local::new(&oracle.problem, x)
    }

    pub fn is_finite(&self) -> bool {
        let vectors = [&self.x, &self.gradient, &self.values].into_iter().chain(&self.normals);
        self.f.is_finite() && vectors.map(Vector::as_slice).all(is_finite)
    }

    pub fn is_equality(&self, i: usize) -> bool {
        self.relations[i] == Relation::Equality
    }

    /// The indices of the equalities.
    pub fn equalities(&self) -> Vec<usize> {
        (0..self.values.len()).filter(|&i| self.is_equality(i)).collect()
    }

    /// The gradients of these constraints, as rows.
    pub fn jacobian(&self, rows: &[usize]) -> Matrix {
        let normals: Vec<Vector> = rows.iter().map(|&i| self.normals[i].clone()).collect();
        from_rows(&normals, self.x.len())
    }

    /// By how much each constraint fails when the constraint functions have these values.
    pub fn excesses(&self, values: &Vector) -> Vector {
        Vector::from_fn(values.len(), |i, _| match values[i] {
            slack if slack <= 0.0 && !self.is_equality(i) => 0.0,
            value => value.abs(),
        })
    }

    /// The largest amount by which a constraint fails.
    pub fn violation(&self) -> f64 {
        self.excesses(&self.values).amax()
    }

    /// The linearised constraint functions at x + d.
    pub fn predicted(&self, d: &Vector) -> Vector {
        Vector::from_fn(self.values.len(), |i, _| self.values[i] + self.normals[i].dot(d))
    }

    /// Σwᵢ∇rᵢ
    pub fn combination(&self, w: &Vector) -> Vector {
        let mut sum = Vector::zeros(self.x.len());
        for (normal, &w) in self.normals.iter().zip(w.iter()).filter(|(_, w)| **w != 0.0) {
            sum.axpy(w, normal, 1.0);
        }
        sum
    }

    /// ∇ₓL
    pub fn lagrangian_gradient(&self, w: &Vector) -> Vector {
        &self.gradient + self.combination(w)
    }

    /// ‖∇f‖ + Σ‖wᵢ∇rᵢ‖: the size of the terms in ∇ₓL, against which it can be called small.
    pub fn forces(&self, w: &Vector) -> f64 {
        let sizes = self.normals.iter().zip(w.iter()).map(|(normal, w)| w.abs() * normal.norm());
        self.gradient.norm() + sizes.sum::<f64>()
    }

    /// The largest of ‖∇ₓL‖, the violations and the products |μⱼgⱼ|; infinite where one is
    /// undefined.
    pub fn kkt_residual(&self, w: &Vector) -> f64 {
        let inequalities = (0..w.len()).filter(|&i| !self.is_equality(i));
        let slackness = inequalities.map(|i| (w[i] * self.values[i]).abs().max(-w[i]));
        let parts = slackness.chain([self.lagrangian_gradient(w).norm(), self.violation()]);
        parts.fold(0.0, |worst, part| if part.is_nan() { f64::INFINITY } else { worst.max(part) })
    }

    /// The multipliers of these constraints that minimise ‖∇ₓL‖ with μ ≥ 0; the others are 0.
    pub fn least_squares_multipliers(&self, rows: &[usize]) -> Vector {
        // They are the multipliers of the projection of −∇f on the cone of these constraints.
        let mut projection = Program::nearest(&-&self.gradient);
        for &i in rows {
            projection.constrain(self.normals[i].clone(), self.relations[i], 0.0);
        }
        let mut w = Vector::zeros(self.values.len());
        if let Some(solution) = projection.solve().optimal() {
            rows.iter().zip(solution.multipliers.iter()).for_each(|(&i, &value)| w[i] = value);
        }
        w
    }

    /// In the step d: minimise ∇fᵀd + ½dᵀBd subject to the linearised constraints, a row for each.
    pub fn subproblem(&self, b: Matrix) -> Program {
        let mut program = Program::quadratic(b, self.gradient.clone());
        program.origin = self.x.amax();
        for (i, normal) in self.normals.iter().enumerate() {
            program.constrain(normal.clone(), self.relations[i], -self.values[i]);
        }
        program
    }
}

/// rᵢ(x) for each constraint.
pub(crate) fn constraint_values(problem: &Problem, x: &Vector) -> Vector {
    let values = problem.constraints.iter().map(|c| c.function.value(x.as_slice()));
    Vector::from_vec(values.collect())
}

/// Σwᵢ∇²rᵢ(x). Added to ∇²f it makes ∇²ₓₓL, the Hessian of the Lagrangian.
pub(crate) fn constraint_curvature(problem: &Problem, x: &Vector, w: &Vector) -> Matrix {
    let mut sum = Matrix::zeros(x.len(), x.len());
    for (constraint, &w) in problem.constraints.iter().zip(w.iter()).filter(|(_, w)| **w != 0.0) {
        if !constraint.function.is_affine() {
            sum += w * constraint.function.hessian(x.as_slice()).2;
        }
    }
    sum
}

/// ∇²ₓₓL, counting one Hessian.
pub(crate) fn lagrangian_hessian(oracle: &Oracle, x: &Vector, w: &Vector) -> Matrix {
    oracle.hessian(x) + constraint_curvature(&oracle.problem, x, w)
}
