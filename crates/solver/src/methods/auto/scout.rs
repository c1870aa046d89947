//! Finding somewhere to go on from: inside the domain, inside the feasible set, or away from a saddle.

use crate::optimality::feasibility::{bounds, restore};
use crate::optimality::finding::is_defined;
use crate::optimality::gauge::{distance, scattered};
use crate::{Function, Problem, Relation, Vector};

/// The same points every time, on ever larger boxes around x, and within the variables' bounds.
pub(super) fn samples(problem: &Problem, x: &Vector, each: usize) -> impl Iterator<Item = Vector> {
    let (x, bounds) = (x.clone(), bounds(problem));
    let radii = [0.3, 1.0, 3.0, 10.0, 100.0, 1e4];
    (0..radii.len() * each).map(move |k| {
        let u = scattered(x.len(), k);
        Vector::from_fn(x.len(), |i, _| {
            let ([low, high], reach) = (bounds[i], radii[k / each] * x[i].abs().max(1.0));
            let centre = x[i].max(low).min(high);
            let [low, high] = [low.max(centre - reach), high.min(centre + reach)];
            low + 0.5 * (u[i] + 1.0) * (high - low)
        })
    })
}

/// How many samples of each size a problem is worth: fewer if it is dear to evaluate.
pub(super) fn allowance(problem: &Problem, most: usize) -> usize {
    let cost = problem.operations().saturating_mul(problem.dimension());
    (most * 400 / cost.max(1)).clamp(1, most)
}

/// A point near x at which every function has a value.
pub(super) fn inside_domain(problem: &Problem, x: &Vector) -> Option<Vector> {
    let is_fit = |y: &Vector| is_defined(problem, y);
    let mut samples = samples(problem, x, allowance(problem, 20));
    [0.1, 1e-3, 1e-6]
        .into_iter()
        .find_map(|clearance| fenced_in(problem, x, clearance))
        .filter(is_fit)
        .or_else(|| samples.find(is_fit))
        .or_else(|| {
            // A function that overflows at x may well be finite nearer the origin.
            (1..60).map(|k| x * libm::exp2(-f64::from(k * k) / 4.0)).find(is_fit)
        })
}

/// Constraints that keep the argument of each root and logarithm above `clearance`.
pub(super) fn fences(problem: &Problem, clearance: f64) -> Vec<Function> {
    const MOST: usize = 60;
    let functions = problem.constraints.iter().map(|c| &c.function).chain([&problem.objective]);
    let margins = functions.flat_map(|function| function.domain_margins(MOST)).take(MOST);
    margins.map(|margin| margin.negated().shifted(clearance)).collect()
}

/// A point near x that is within the [`fences`].
pub(super) fn fenced_in(problem: &Problem, x: &Vector, clearance: f64) -> Option<Vector> {
    let fences = fences(problem, clearance);
    // An outer fence may have no value until an inner one is met.
    (0..4).try_fold(x.clone(), |y, _| {
        let mut fenced = Problem { constraints: Vec::new(), ..problem.clone() };
        for fence in fences.iter().filter(|fence| fence.value(y.as_slice()).is_finite()) {
            fenced.constrain(fence.clone(), Relation::Inequality);
        }
        restore(&fenced, &y, &[])
    })
}

/// The feasible points that Newton's method reaches from samples around x.
pub(super) fn feasible_points(problem: &Problem, x: &Vector) -> impl Iterator<Item = Vector> {
    let restored =
        samples(problem, x, allowance(problem, 12)).filter_map(|y| restore(problem, &y, &[]));
    restored.filter(|y| is_defined(problem, y))
}

/// Carries on from x through a better point close by, for as long as f keeps falling.
pub(super) fn farther(problem: &Problem, x: &Vector, better: &Vector) -> Vector {
    const FAR_ENOUGH: f64 = 0.1;
    let f = problem.objective.without_constant();
    let mut best = better.clone();
    for _ in 0..40 {
        match restore(problem, &(2.0 * &best - x), &[]) {
            Some(y)
                if distance(x, &best) < FAR_ENOUGH
                    && is_defined(problem, &y)
                    && f.value(y.as_slice()) < f.value(best.as_slice()) =>
            {
                best = y
            }
            _ => break,
        }
    }
    best
}
