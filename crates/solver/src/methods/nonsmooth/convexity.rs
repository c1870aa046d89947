//! Convexity as these methods need it. A problem is refused only when it is shown not to be convex,
//! and a bound is claimed only when it is proved to be.

use crate::methods::nonsmooth::frame::seen;
use crate::need::Need;
use crate::notation::point;
use crate::optimality::feasibility::bounds;
use crate::optimality::gauge::scattered;
use crate::{Constraint, Function, Problem, Vector};

const SAMPLES: usize = 24;

pub(crate) const CONVEX_OBJECTIVE: Need = Need {
    phrase: "a convex objective (concave, to maximise)",
    check: |problem| not_refuted(problem, &problem.objective, "$f$"),
};

pub(crate) const CONVEX_SET: Need = Need {
    phrase: "convex inequalities and linear equalities",
    check: |problem| {
        let mut curved = problem.constraints.iter().filter(|c| !c.function.is_affine());
        curved.try_for_each(|c| match c.is_equality() {
            true => Err(format!("${}$ is not linear", c.name)),
            false => not_refuted(problem, &c.function, &format!("${}$", c.name)),
        })
    },
};

/// Whether the constraint is proved to describe a convex set within these bounds.
pub(crate) fn is_convex(constraint: &Constraint, bounds: &[[f64; 2]]) -> bool {
    constraint.function.is_affine()
        || !constraint.is_equality() && constraint.function.convexity(bounds).convex
}

/// Whether f and the feasible set are proved convex.
pub(crate) fn is_proved(problem: &Problem) -> bool {
    let bounds = bounds(problem);
    problem.objective.convexity(&bounds).convex
        && problem.constraints.iter().all(|c| is_convex(c, &bounds))
}

/// Points spread over the part of the bounds that is in sight.
pub(crate) fn samples(problem: &Problem, count: usize) -> Vec<Vector> {
    let sides = seen(problem, &bounds(problem));
    let sample = |k| {
        let unit = scattered(sides.len(), k);
        // Every other point is drawn towards the middle, where a wide box may hide a small dent.
        let spread = if k % 2 == 0 { 0.5 } else { 0.05 };
        Vector::from_fn(sides.len(), |j, _| {
            let [low, high] = sides[j];
            0.5 * (low + high) + spread * unit[j] * (high - low)
        })
    };
    (1..=count).map(sample).collect()
}

/// Looks for a tangent that passes above the function, which a convex function cannot have.
pub(super) fn not_refuted(
    problem: &Problem,
    function: &Function,
    name: &str,
) -> Result<(), String> {
    if function.convexity(&bounds(problem)).convex {
        return Ok(());
    }
    let points = samples(problem, SAMPLES);
    let values: Vec<f64> = points.iter().map(|y| function.value(y.as_slice())).collect();
    for x in &points {
        let (value, slope) = function.gradient(x.as_slice());
        let is_below = |(y, there): &(&Vector, &f64)| {
            let rise = slope.dot(&(*y - x));
            value + rise - **there > 1e-9 * (value.abs() + rise.abs() + there.abs())
        };
        if let Some((y, _)) = points.iter().zip(&values).find(is_below) {
            return Err(format!(
                "{name} curves the wrong way between {} and {}",
                point(x),
                point(y)
            ));
        }
    }
    Ok(())
}
