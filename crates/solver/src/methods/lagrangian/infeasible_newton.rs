//! Newton's method for linear equalities, from a start that need not meet them.
//!
//! With r = (∇f + Aᵀλ, Ax − b), solve [∇²f Aᵀ; A 0](Δx, Δλ) = −r. Halve α until
//! ‖r⁺‖ ≤ (1 − 0.1α)‖r‖, and move x and λ together. Each step multiplies Ax − b by 1 − α.

use super::affine::{Affine, LINEAR_EQUALITIES};
use super::kkt::{self, EQUALITIES_ONLY, MULTIPLIERS};
use super::residual::{Newton, norm};
use crate::local::Local;
use crate::method::{Method, Oracle};
use crate::notation::number;
use crate::options::{Options, Spec};
use crate::search::Rule;
use crate::{Entry, Family, Reason, Shape, Step, Stop, Tone, Vector};

const STEP: Spec = Spec::choice(
    "step",
    "Step rule",
    &["armijo", "exact"],
    "Halve $α$ until $‖r‖$ falls enough, or minimise $‖r‖$ along the step.",
);

pub(super) static ENTRY: Entry = Entry {
    id: "infeasible-newton",
    name: "Infeasible-start Newton",
    family: Family::Lagrangian,
    summary: "Newton's method on the KKT equations, from a start off the linear equalities.",
    idea: "Treat stationarity and feasibility as one system of equations, $r(x, λ) = 0$, and \
           apply Newton's method. A full step lands exactly on the linear constraints, and from \
           then on the iterates stay there. Progress is measured by $‖r‖$, because $f$ may have \
           to rise on the way to feasibility.",
    pitfalls: "It looks for any solution of the equations, so unless $f$ is convex it may find a \
               maximum. If the constraints do not meet the domain of $f$, the steps shrink and \
               never land.",
    pseudocode: &[
        "$r ← (∇f + A^Tλ, Ax − b)$",
        "$(Δx, Δλ) ←$ Newton's step for $r = 0$",
        "Halve $α$ until $‖r‖$ falls enough",
        "Move $x$ and $λ$ by $α$ times their steps",
    ],
    example: "minimize -ln(x) - ln(y)\nsubject to x + 2y = 1\nstart (1, 1)\nmethod infeasible-newton\n",
    options: &[&[STEP, MULTIPLIERS]],
    needs: &[EQUALITIES_ONLY, LINEAR_EQUALITIES],
    begin,
};

struct InfeasibleNewton {
    affine: Affine,
    at: Local,
    lambda: Vector,
    exact: bool,
    tol: f64,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let problem = &oracle.problem;
    Ok(Box::new(InfeasibleNewton {
        affine: Affine::new(problem)?,
        at: kkt::differentiate(oracle, &problem.start)?,
        lambda: kkt::first_multipliers(problem, options, 0.0)?,
        exact: options.word(STEP.name) == "exact",
        tol: options.tol(),
    }))
}

impl Method for InfeasibleNewton {
    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        let (at, Affine { rows, a, .. }) = (&self.at, &self.affine);
        kkt::test(at, &self.lambda, self.tol)?;
        let (dual, primal) = (at.lagrangian_gradient(&self.lambda), kkt::gather(&at.values, rows));
        let (dx, dl) = kkt::solve_system(&oracle.hessian(&at.x), a, 0.0, &-dual, &-primal)
            .ok_or_else(|| {
                Reason::Failed.because(
                "The KKT matrix is singular: along some direction within the constraints, $f$ has \
                 no curvature.",
            )
            })?;
        let dw = kkt::scatter(&dl, rows, at.values.len());
        let newton = Newton { x: at.x.clone(), w: self.lambda.clone(), dx, dw };

        let before = norm(at, &self.lambda);
        let rule = if self.exact { Rule::exact() } else { Rule::halving(0.1, 1.0) };
        let mut found = newton.search(oracle, rule, (before, -before), norm)?;
        let (alpha, landing) = (found.alpha, &at.x + &newton.dx);
        let off = at.violation() > 1e-12 * (1.0 + at.x.amax());
        let fall =
            format!("the residual $‖r‖$ falls from {} to {}", number(before), number(found.value));
        found.why = match (alpha == 1.0, off) {
            (true, true) => format!("The full Newton step satisfies the equalities, and {fall}."),
            (true, false) => {
                format!("The equalities already hold, and with the full Newton step {fall}.")
            }
            _ if self.exact => {
                format!("The line search finds a minimum at $α = {}$, where {fall}.", number(alpha))
            }
            _ => format!(
                "The full Newton step {}. With $α = {}$, {fall}{}.",
                if oracle.problem.objective.value(landing.as_slice()).is_finite() {
                    "does not lower $‖r‖$ enough"
                } else {
                    "leaves the domain of $f$"
                },
                number(alpha),
                if off { ", and that share of the violation is removed" } else { "" }
            ),
        };
        let mut step = found.step(if alpha == 1.0 { 4 } else { 3 }, "");
        if alpha != 1.0 {
            step = step.mark(Shape::arrow(&at.x, &landing), Tone::Guide, "full step");
        }
        (self.at, self.lambda) = (Local::new(&oracle.problem, &step.x), newton.multipliers(alpha));
        let step = step
            .with("$‖∇f + A^Tλ‖$", self.at.lagrangian_gradient(&self.lambda).norm())
            .with("$‖Ax − b‖$", self.at.values.norm());
        Ok(kkt::report(step, &self.at, &self.lambda))
    }
}
