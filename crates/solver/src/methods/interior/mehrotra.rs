//! Mehrotra's predictor–corrector method, for a linear or convex quadratic program in standard
//! form.
//!
//! The predictor solves Newton's equations with r_c = z∘μ, and would reach the gap η̂. With
//! σ = (η̂/η)³, the corrector solves them again with r_c = z∘μ + Δẑ∘Δμ̂ − ση/n, and is the step.

use super::standard_newton::{self, Point, System};
use crate::notation::number;
use crate::options::{Fallback, TOL};
use crate::structure::{CONVEX_QUADRATIC_OBJECTIVE, LINEAR_CONSTRAINTS};
use crate::{Entry, Family, Shape, Step, Tone};

pub(super) static ENTRY: Entry = Entry {
    id: "mehrotra",
    name: "Mehrotra's predictor–corrector",
    family: Family::Interior,
    summary: "Tries a step straight at the solution, then corrects it towards the central path.",
    idea: "First predict: take Newton's step for the KKT conditions themselves, and see how much \
           of the gap it would close before it hit the boundary. If it does well, little centring \
           is needed, and if badly, much. Then solve the same system again, aiming at the central \
           path by that amount and allowing for the error that the predictor has just revealed. \
           Most interior-point solvers for linear programs work this way.",
    pitfalls: "It is a heuristic with no proof of convergence, and a start close to the boundary \
               can cost it many short steps. The iterates need not be feasible until the end. \
               Where a whole edge is optimal it ends inside that edge, not at a vertex.",
    pseudocode: &[
        "Predict: Newton's step towards $z_iμ_i = 0$",
        "$σ ←$ (predicted gap / gap)$^3$",
        "Correct: aim at $z_iμ_i = ση/n − Δz_iΔμ_i$",
        "Step at most 99.9% of the way to an edge",
    ],
    example: concat!(
        "maximize x + 2y\n",
        "subject to 2x + y <= 7\n",
        "           x + 3y <= 9\n",
        "           x >= 0\n",
        "           y >= 0\n",
        "start (2.5, 0.3)\n",
        "method mehrotra\n",
    ),
    // A step gains three digits, and the test is relative, so the extra ones cost at most one more.
    options: &[&[TOL.by_default(Fallback::Number(1e-8))]],
    needs: &[CONVEX_QUADRATIC_OBJECTIVE, LINEAR_CONSTRAINTS],
    begin: |oracle, options| standard_newton::begin(oracle, options.tol(), Box::new(steer)),
};

fn steer(system: &System) -> Option<(Point, Step)> {
    let Point { z, mu, .. } = system.at;
    let (products, eta) = (z.component_mul(mu), z.dot(mu));
    let predictor = system.solve(&products)?;
    let [primal, dual] = system.lengths(&predictor, 1.0);
    let reached = z + primal * &predictor.z;
    let predicted = reached.dot(&(mu + dual * &predictor.mu)).max(0.0);
    let sigma = if eta > 0.0 { libm::pow(predicted / eta, 3.0).min(1.0) } else { 0.0 };
    let error = products + predictor.z.component_mul(&predictor.mu);
    let corrector = system.solve(&error.add_scalar(-sigma * eta / system.size()))?;

    let (before, after, weight) = (number(eta), number(predicted), number(sigma));
    let why = if eta == 0.0 {
        "There are no inequalities to keep away from, so Newton's step needs no correction."
            .to_owned()
    } else if sigma < 0.01 {
        format!(
            "The predictor alone would take the gap from {before} to {after}, so the corrector \
             needs little centring: $σ = {weight}$."
        )
    } else {
        format!(
            "The predictor would take the gap only from {before} to {after}, so the corrector \
             turns towards the central path: $σ = {weight}$."
        )
    };
    let [from, reached, corrected] =
        [z, &reached, &(z + &corrector.z)].map(|z| system.form.point(z));
    let step = Step::to(from.clone(), 3, why)
        .mark(Shape::arrow(&from, &reached), Tone::Fact, "predictor")
        .mark(Shape::arrow(&reached, &corrected), Tone::Guide, "correction")
        .with("$σ$", sigma)
        .with("Predicted gap", predicted);
    Some((corrector, step))
}
