//! What the proximal methods share: the picture of a proximal step, and the theorem on their rate.

use std::sync::Arc;

use super::convexity::is_proved;
use super::subproblem::{Solved, Subproblem, spring};
use crate::method::Oracle;
use crate::methods::downhill::pictures::disc;
use crate::notation::number;
use crate::{Decay, Function, Guarantee, Measure, Quadratic, Shape, Step, Tone, Vector};

/// Draws why `to` is the proximal point of r from `from`: a circle about `from` touches a contour
/// of r there. In one variable, a parabola raised from below touches the graph.
pub(super) fn touching(step: Step, r: &Function, alpha: f64, from: &Vector, to: &Vector) -> Step {
    let (distance, level) = ((to - from).norm(), r.value(to.as_slice()));
    if from.len() == 1 {
        let top = level + distance * distance / (2.0 * alpha);
        let field = Arc::new(Quadratic { value: top, ..spring(from, -1.0 / alpha) });
        let parabola = Shape::Contours { field, from: from.clone(), to: to.clone() };
        return step.mark(parabola, Tone::Guide, "parabola");
    } else if distance == 0.0 {
        return step;
    }
    let contour = Shape::Zero(Arc::new(r.shifted(-level)));
    step.mark(disc(from, distance), Tone::Guide, "").mark(
        contour,
        Tone::Reference,
        "the contour it touches",
    )
}

/// Gives a step the multipliers of its subproblem, if that had the problem's constraints.
pub(super) fn priced(step: Step, solved: &Solved) -> Step {
    Step { multipliers: Some(solved.multipliers.clone()).filter(|w| !w.is_empty()), ..step }
}

/// f − f* ≤ R²/(2αk), or 2R²/(α(k + 1)²) with acceleration, if the problem is proved convex and has
/// a solution at the distance R from the start. No length may be below α.
pub(super) fn rate(oracle: &Oracle, alpha: f64, accelerated: bool) -> Option<Guarantee> {
    let (problem, uncounted) = (&oracle.problem, Oracle::new(oracle.problem.clone()));
    let whole = is_proved(problem)
        .then(|| Subproblem::new(&problem.objective, problem.constraints.clone()))?;
    let solution = whole.minimise(&uncounted, &problem.start).ok()?.x;
    // Where f only levels off far away, the inner solver stops at a point that is no solution.
    let curvature = problem.objective.hessian(solution.as_slice());
    let is_attained =
        curvature.1.amax() > 1e-7 || curvature.2.amax() > 1e-7 || curvature.1.amax() == 0.0;
    let r = (&solution - &problem.start).norm();
    let first = (uncounted.value(&problem.start) - curvature.0).abs();
    // R²/(2αk) is at most R²/(α(k + 1)) from step 1 on.
    let (formula, factor, p) = match accelerated {
        true => ("2R^2/(α(k + 1)^2)", 2.0, 2.0),
        false => ("R^2/(α(k + 1))", 1.0, 1.0),
    };
    is_attained.then(|| Guarantee {
        measure: Measure::Value,
        statement: format!(
            "On a convex problem $f − f^* ≤ {formula}$ from step 1 on. Here the start is $R = {}$ \
             from a solution, and $α ≥ {}$.",
            number(r),
            number(alpha)
        ),
        scale: (factor * r * r / alpha).max(first),
        decay: Decay::Power { p },
    })
}
