//! Smooth exact penalty functions, over the variables y = (x, s) in which each inequality has
//! become the equality g + s² = 0.
//!
//! Fletcher's is f + λ̂ᵀh + (c/2)‖h‖², with λ̂ = −M⁻¹J∇f and M = JJᵀ + τ‖h‖²I. That of Di Pillo and
//! Grippo is L + ½‖W∇L‖² + (c/2)‖h‖² over (y, λ), with W = J or M⁻¹J.

use std::sync::Arc;

use super::inner::Smooth;
use crate::linalg::{least_squares, solve_definite};
use crate::local::{Local, constraint_curvature};
use crate::method::Oracle;
use crate::methods::lagrangian::kkt::{joined, parted};
use crate::methods::lagrangian::picture;
use crate::{Evaluations, Field, Matrix, Problem, Vector};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Fletcher,
    /// W = J
    Joint,
    /// W = M⁻¹J
    JointScaled,
}

#[derive(Clone)]
pub(super) struct Exact {
    pub problem: Arc<Problem>,
    pub kind: Kind,
    pub c: f64,
    pub tau: f64,
}

/// The problem with its slacks, at one point.
struct Lifted {
    at: Local,
    /// The constraints that have slacks, in the slacks' order.
    slacked: Vec<usize>,
    gradient: Vector,
    h: Vector,
    j: Matrix,
    m: Matrix,
    /// The variable λ of the joint forms.
    lambda: Vector,
}

impl Exact {
    /// The start, with its slacks and any multipliers after it.
    pub fn start(&self) -> Vector {
        let at = Local::new(&self.problem, &self.problem.start);
        let inequalities = (0..at.values.len()).filter(|&i| !at.is_equality(i));
        // A slack of 0 has no gradient, and would stay 0.
        let slacks =
            Vector::from_vec(inequalities.map(|i| libm::sqrt((-at.values[i]).max(0.25))).collect());
        let multipliers = if self.kind == Kind::Fletcher { 0 } else { at.values.len() };
        joined(&joined(&at.x, &slacks), &Vector::zeros(multipliers))
    }

    /// The multipliers at a point; none at a pole.
    pub fn multipliers(&self, point: &Vector) -> Option<Vector> {
        let lifted = self.lift(point);
        if self.kind == Kind::Fletcher { lifted.estimate() } else { Some(lifted.lambda) }
    }

    fn lift(&self, point: &Vector) -> Lifted {
        let n = self.problem.dimension();
        let (x, rest) = parted(point, n);
        let at = Local::new(&self.problem, &x);
        let rows: Vec<usize> = (0..at.values.len()).collect();
        let slacked: Vec<usize> = rows.iter().copied().filter(|&i| !at.is_equality(i)).collect();
        let (s, lambda) = parted(&rest, slacked.len());
        let mut h = at.values.clone();
        let mut j = at.jacobian(&rows).resize_horizontally(n + s.len(), 0.0);
        for (k, &i) in slacked.iter().enumerate() {
            h[i] += s[k] * s[k];
            j[(i, n + k)] = 2.0 * s[k];
        }
        let m = &j * j.transpose()
            + Matrix::from_diagonal_element(h.len(), h.len(), self.tau * h.norm_squared());
        Lifted {
            gradient: joined(&at.gradient, &Vector::zeros(s.len())),
            at,
            slacked,
            h,
            j,
            m,
            lambda,
        }
    }

    fn value(&self, point: &Vector) -> Option<f64> {
        let p = self.lift(point);
        let rest = match self.kind {
            Kind::Fletcher => p.estimate()?.dot(&p.h),
            Kind::Joint => p.lambda.dot(&p.h) + 0.5 * (&p.j * p.slope(&p.lambda)).norm_squared(),
            Kind::JointScaled => {
                p.lambda.dot(&p.h) + 0.5 * (&p.lambda - p.estimate()?).norm_squared()
            }
        };
        Some(p.at.f + rest + 0.5 * self.c * p.h.norm_squared())
    }

    fn slopes(&self, oracle: &Oracle, point: &Vector) -> Option<(Vector, f64)> {
        let p = self.lift(point);
        let (n, hessian) = (p.at.x.len(), oracle.hessian(&p.at.x));
        // (Σuᵢ∇²hᵢ)v, in x and then in the slacks.
        let bend = |u: &Vector, v: &Vector| {
            let (vx, vs) = parted(v, n);
            let slacks = Vector::from_fn(vs.len(), |k, _| 2.0 * u[p.slacked[k]] * vs[k]);
            joined(&(constraint_curvature(&self.problem, &p.at.x, u) * vx), &slacks)
        };
        // The gradient of uᵀJ∇L(y, λ) in y, with u and λ held fixed.
        let pull = |u: &Vector, lambda: &Vector| {
            let v = p.j.tr_mul(u);
            let of_f = (&hessian * parted(&v, n).0).resize_vertically(v.len(), 0.0);
            bend(u, &p.slope(lambda)) + of_f + bend(lambda, &v)
        };
        let push = p.j.tr_mul(&p.h);
        let (lambda, extra, tail) = match self.kind {
            Kind::Fletcher => {
                let (lambda, u) = (p.estimate()?, p.divide(&p.h)?);
                let extra = -pull(&u, &lambda) - 2.0 * self.tau * u.dot(&lambda) * &push;
                (lambda, extra, Vector::zeros(0))
            }
            Kind::Joint => {
                let q = &p.j * p.slope(&p.lambda);
                (p.lambda.clone(), pull(&q, &p.lambda), &p.h + &p.j * p.j.tr_mul(&q))
            }
            Kind::JointScaled => {
                let estimate = p.estimate()?;
                let q = &p.lambda - &estimate;
                let u = p.divide(&q)?;
                let extra = pull(&u, &estimate) + 2.0 * self.tau * u.dot(&estimate) * &push;
                (p.lambda.clone(), extra, &p.h + q)
            }
        };
        Some((joined(&(p.slope(&lambda) + extra + self.c * push), &tail), p.at.forces(&lambda)))
    }
}

impl Lifted {
    /// M⁻¹v. Constraints that repeat each other share their part of it.
    fn divide(&self, v: &Vector) -> Option<Vector> {
        solve_definite(&self.m, v)
            .or_else(|| least_squares(&self.m, v).filter(|_| self.m.amax() > 0.0))
    }

    /// λ̂
    fn estimate(&self) -> Option<Vector> {
        self.divide(&-(&self.j * &self.gradient))
    }

    /// ∇L
    fn slope(&self, lambda: &Vector) -> Vector {
        &self.gradient + self.j.tr_mul(lambda)
    }
}

impl Smooth for Exact {
    fn symbol(&self) -> &'static str {
        "F"
    }

    fn evaluate(&self, oracle: &Oracle, point: &Vector) -> f64 {
        oracle.charge(Evaluations { f: 1, gradient: 1, hessian: 0 });
        self.value(point).unwrap_or(f64::NAN)
    }

    fn gradient(&self, oracle: &Oracle, point: &Vector) -> (Vector, f64) {
        self.slopes(oracle, point).unwrap_or_else(|| (point * f64::NAN, f64::NAN))
    }

    fn field(&self, point: &Vector) -> Arc<dyn Field> {
        let (exact, rest) = (self.clone(), parted(point, self.problem.dimension()).1);
        picture::field(move |x| exact.value(&joined(x, &rest)).unwrap_or(f64::NAN))
    }
}
