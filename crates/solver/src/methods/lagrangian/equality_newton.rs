//! Newton's method within linear equalities.
//!
//! From a feasible x, solve [∇²f Aᵀ; A 0](d, λ) = (−∇f, 0) and take an Armijo step along d. Stop
//! when half of δ² = dᵀ∇²f d, the fall that the model promises, is within the tolerance.

use super::affine::{Affine, LINEAR_EQUALITIES, after};
use super::curvature::{Curvature, shift, shift_note, shifted};
use super::kkt::{self, EQUALITIES_ONLY};
use super::picture;
use crate::method::{Method, Oracle};
use crate::notation::number;
use crate::options::{Fallback, Options, TOL};
use crate::search::{Line, Rule};
use crate::{Entry, Family, Reason, Step, Stop, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "equality-newton",
    name: "Equality Newton",
    family: Family::Lagrangian,
    summary: "Newton's method that never leaves the linear equalities.",
    idea: "Minimise the quadratic model of $f$, but only over the moves that keep $Ax = b$. One \
           linear system gives both the move and the multipliers. In the picture, the step ends \
           where a contour of the model just touches the constraint.",
    pitfalls: "It needs a feasible start, so any other is projected first. Where $f$ curves down \
               along the constraints the model has no minimum, and the Hessian must be shifted.",
    pseudocode: &[
        "Move onto $Ax = b$",
        "Solve $∇^2f d + A^Tλ = −∇f$, $Ad = 0$",
        "Stop if $δ^2/2 = d^T∇^2f d/2$ is small",
        "Halve $α$ until $f(x + αd)$ is low enough",
    ],
    example: "minimize -ln(x) - ln(y)\nsubject to x + 2y = 1\nstart (0.9, 0.05)\nmethod equality-newton\n",
    // δ² is the square of an error in x, so this matches the usual tolerance on a gradient.
    options: &[&[TOL.by_default(Fallback::Number(1e-14))]],
    needs: &[EQUALITIES_ONLY, LINEAR_EQUALITIES],
    begin,
};

struct EqualityNewton {
    affine: Affine,
    x: Vector,
    rule: Rule,
    tol: f64,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let affine = Affine::new(&oracle.problem)?;
    let first = affine.entry(&oracle.problem, 1)?;
    let x = first.as_ref().map_or(&oracle.problem.start, |step| &step.x).clone();
    Ok(after(first, EqualityNewton { affine, x, rule: Rule::armijo(), tol: options.tol() }))
}

impl Method for EqualityNewton {
    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        let Affine { rows, a, z, .. } = &self.affine;
        let at = kkt::differentiate(oracle, &self.x)?;
        let h = Curvature::Exact.matrix(oracle, &at.x, &Vector::zeros(0));
        let reduced = z.tr_mul(&at.gradient);
        let tau = shift(&z.tr_mul(&(&h * z)), &reduced, &at.x);
        let h = shifted(&h, tau);
        let (d, lambda) = kkt::solve_system(&h, a, 0.0, &-&at.gradient, &Vector::zeros(rows.len()))
            .ok_or_else(|| {
                Reason::Failed.because("The KKT matrix is singular to working precision.")
            })?;
        // Rounding leaves a little of d across the constraints, where the slope of f is not small.
        let d = z * z.tr_mul(&d);
        let decrement = d.dot(&(&h * &d));
        if decrement / 2.0 <= self.tol {
            return Err(kkt::converged(
                "Half the squared decrement, $δ^2/2$,",
                decrement / 2.0,
                self.tol,
            ));
        }

        let found = self.rule.search(Line::along(oracle, &at.x, &d, at.f, &at.gradient))?;
        let promise = number(decrement / 2.0);
        let opening = format!(
            "{}Subject to the equalities, the quadratic model predicts a decrease of $δ^2/2 = \
             {promise}$.",
            shift_note("The reduced Hessian", tau)
        );
        let line = if found.alpha == 1.0 { 2 } else { 4 };
        let step = found.step(line, &opening).with("$δ^2$", decrement).with("$d$", d.clone());
        let step = picture::model(step, picture::quadratic(&at, &h), &at.x, &d);
        self.x = step.x.clone();
        Ok(Step { multipliers: Some(kkt::scatter(&lambda, rows, at.values.len())), ..step })
    }
}
