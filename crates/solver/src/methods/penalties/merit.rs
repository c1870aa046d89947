//! Merit functions of the form F = f + Σψᵢ(rᵢ): penalties, augmented Lagrangians and barriers.
//!
//! With wᵢ = ψᵢ′(rᵢ), the gradient of F is ∇ₓL(x, w). So at a minimum of F these slopes are
//! estimates of the multipliers, whatever ψ is. The Hessian is ∇²ₓₓL(x, w) + Σψᵢ″∇rᵢ∇rᵢᵀ.

use std::sync::Arc;

use super::inner::Smooth;
use crate::local::{Local, constraint_values, lagrangian_hessian};
use crate::method::Oracle;
use crate::{Field, Matrix, Problem, Shape, Step, Tone, Vector};

/// What one constraint adds to f, as a function ψ of its value r.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Term {
    /// Nothing: the inner solver keeps to this constraint by itself.
    Absent,
    /// λr + (c/2)r²
    Equality { c: f64, lambda: f64 },
    /// (max(0, μ + cr)² − μ²)/(2c)
    Inequality { c: f64, mu: f64 },
    /// (c/p)|r|ᵖ, for positive r only unless `both_sides`.
    Power { c: f64, p: f64, both_sides: bool },
    /// (μ/c)(eᶜʳ − 1)
    Exponential { c: f64, mu: f64 },
    /// −(μ/c)·ln(1 − cr)
    ModifiedBarrier { c: f64, mu: f64 },
    /// −w·ln(−r)
    Log { epsilon: f64 },
    /// −w·ln min(1, −r)
    ClippedLog { epsilon: f64 },
    /// −w/r
    Inverse { epsilon: f64 },
}

impl Term {
    /// ψ, ψ′ and ψ″ at r; NaN outside a barrier.
    pub fn at(self, r: f64) -> [f64; 3] {
        match self {
            _ if r.is_nan() => [f64::NAN; 3],
            Term::Absent => [0.0; 3],
            Term::Inequality { c, mu } if mu + c * r <= 0.0 => [-mu * mu / (2.0 * c), 0.0, 0.0],
            Term::Equality { c, lambda: w } | Term::Inequality { c, mu: w } => {
                [(w + 0.5 * c * r) * r, w + c * r, c]
            }
            Term::Power { both_sides, .. } if r == 0.0 || r < 0.0 && !both_sides => [0.0; 3],
            Term::Power { c, p, .. } => {
                let slope = c * libm::pow(r.abs(), p - 1.0);
                [slope * r.abs() / p, slope.copysign(r), (p - 1.0) * slope / r.abs()]
            }
            Term::Exponential { c, mu } => {
                continued(c, mu, r, 10.0, |t| [libm::expm1(t), libm::exp(t), libm::exp(t)])
            }
            Term::ModifiedBarrier { c, mu } => continued(c, mu, r, 0.5, |t| {
                [-libm::log1p(-t), 1.0 / (1.0 - t), 1.0 / ((1.0 - t) * (1.0 - t))]
            }),
            _ if r >= 0.0 => [f64::NAN; 3],
            Term::ClippedLog { .. } if r < -1.0 => [0.0; 3],
            Term::Log { epsilon } | Term::ClippedLog { epsilon } => {
                [-epsilon * libm::log(-r), -epsilon / r, epsilon / (r * r)]
            }
            Term::Inverse { epsilon } => {
                [-epsilon / r, epsilon / (r * r), -2.0 * epsilon / (r * r * r)]
            }
        }
    }
}

/// (μ/c)ψ(cr), with ψ continued beyond `limit` by its Taylor parabola to avoid overflow or a pole.
fn continued(c: f64, mu: f64, r: f64, limit: f64, psi: fn(f64) -> [f64; 3]) -> [f64; 3] {
    let [value, slope, curvature] = psi((c * r).min(limit));
    let beyond = (c * r - limit).max(0.0);
    let value = value + beyond * (slope + 0.5 * beyond * curvature);
    [mu / c * value, mu * (slope + beyond * curvature), mu * c * curvature]
}

#[derive(Clone, Debug)]
pub(crate) struct Composite {
    problem: Arc<Problem>,
    symbol: &'static str,
    pub terms: Vec<Term>,
}

impl Composite {
    /// `symbol` is what sentences call it, without dollars.
    pub fn new(
        problem: &Arc<Problem>,
        symbol: &'static str,
        term: impl Fn(usize) -> Term,
    ) -> Composite {
        let terms = (0..problem.constraints.len()).map(term).collect();
        Composite { problem: problem.clone(), symbol, terms }
    }

    /// ψ′ for each constraint, when the constraint functions have these values.
    pub fn multipliers(&self, values: &Vector) -> Vector {
        Vector::from_fn(values.len(), |i, _| self.terms[i].at(values[i])[1])
    }

    /// Draws its contours in place of those of f.
    pub fn behind(&self, step: Step) -> Step {
        step.mark(Shape::Backdrop(Arc::new(self.clone())), Tone::Fact, format!("${}$", self.symbol))
    }

    fn extra(&self, x: &[f64]) -> f64 {
        let constraints = self.problem.constraints.iter().zip(&self.terms);
        constraints.map(|(constraint, term)| term.at(constraint.function.value(x))[0]).sum()
    }
}

impl Smooth for Composite {
    fn symbol(&self) -> &'static str {
        self.symbol
    }

    fn evaluate(&self, oracle: &Oracle, x: &Vector) -> f64 {
        // Outside a barrier f is not even asked for.
        let extra = self.extra(x.as_slice());
        if extra.is_nan() { extra } else { oracle.value(x) + extra }
    }

    fn gradient(&self, oracle: &Oracle, x: &Vector) -> (Vector, f64) {
        let at = Local::counted(oracle, x);
        let w = self.multipliers(&at.values);
        (at.lagrangian_gradient(&w), at.forces(&w))
    }

    fn hessian(&self, oracle: &Oracle, x: &Vector) -> Matrix {
        let values = constraint_values(&self.problem, x);
        let mut h = lagrangian_hessian(oracle, x, &self.multipliers(&values));
        for (i, constraint) in self.problem.constraints.iter().enumerate() {
            let kappa = self.terms[i].at(values[i])[2];
            if kappa != 0.0 {
                let normal = constraint.function.gradient(x.as_slice()).1;
                h.ger(kappa, &normal, &normal, 1.0);
            }
        }
        h
    }

    fn field(&self, _: &Vector) -> Arc<dyn Field> {
        Arc::new(self.clone())
    }
}

impl Field for Composite {
    fn value(&self, x: &[f64]) -> f64 {
        self.problem.objective.value(x) + self.extra(x)
    }

    fn grid(&self, x: &[f64], across: (usize, &[f64]), up: Option<(usize, &[f64])>) -> Vec<f64> {
        let mut values = self.problem.objective.grid(x, across, up);
        for (constraint, term) in self.problem.constraints.iter().zip(&self.terms) {
            for (value, r) in values.iter_mut().zip(constraint.function.grid(x, across, up)) {
                *value += term.at(r)[0];
            }
        }
        values
    }
}
