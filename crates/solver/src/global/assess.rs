//! What interval arithmetic proves about one box: a bound on f, and any reason to discard it.

use super::region::{middle, points};
use crate::{Function, Interval, Problem, Vector};

pub(super) enum Assessment {
    Undefined,
    /// This constraint fails throughout.
    Infeasible(usize),
    Bounded {
        bound: f64,
        /// Intervals that hold ∇f, if every point of the box is feasible.
        slopes: Option<Vec<Interval>>,
    },
}

/// `rows` are the constraints that the box itself does not stand for, and `w` are any multipliers.
pub(super) fn assess(
    problem: &Problem,
    rows: &[usize],
    w: &Vector,
    sides: &[Interval],
) -> Assessment {
    let mut is_inside = true;
    let mut priced = Vec::new();
    for &i in rows {
        let constraint = &problem.constraints[i];
        let (enclosure, slopes) = constraint.function.enclose_with_gradient(sides);
        let Some(g) = enclosure.range else { return Assessment::Infeasible(i) };
        if g.low > 0.0 || constraint.is_equality() && g.high < 0.0 {
            return Assessment::Infeasible(i);
        }
        is_inside &= enclosure.total && g.high < 0.0 && !constraint.is_equality();
        if w[i].is_finite() && (w[i] > 0.0 || w[i] < 0.0 && constraint.is_equality()) {
            priced.extend(slopes.map(|slopes| (w[i], &constraint.function, slopes)));
        }
    }
    let (enclosure, slopes) = problem.objective.enclose_with_gradient(sides);
    let Some(f) = enclosure.range else { return Assessment::Undefined };
    let mut bound = f.low;
    if let Some(slopes) = slopes.as_ref().filter(|_| !priced.is_empty()) {
        priced.push((1.0, &problem.objective, slopes.clone()));
        bound = bound.max(lagrangian(&priced, sides).low);
    }
    Assessment::Bounded { bound, slopes: slopes.filter(|_| is_inside) }
}

/// The mean-value form of L = f + Σwᵢrᵢ, which is at most f on feasible points.
///
/// At a solution on a constraint f slopes but L is level, so this bound closes with the square of the
/// box's width where that of f closes only with the width.
fn lagrangian(terms: &[(f64, &Function, Vec<Interval>)], sides: &[Interval]) -> Interval {
    let m = points(&middle(sides));
    let (mut value, mut gradient) = (Interval::ZERO, vec![Interval::ZERO; sides.len()]);
    for (w, function, slopes) in terms {
        let w = Interval::point(*w);
        value = value + w * function.enclose(&m).range.unwrap_or(Interval::ALL);
        gradient.iter_mut().zip(slopes).for_each(|(sum, &slope)| *sum = *sum + w * slope);
    }
    (0..sides.len()).fold(value, |sum, j| sum + gradient[j] * (sides[j] - m[j]))
}
