//! Proofs that a feasible point exists, and so that the optimum is no higher than f there.
//!
//! A float seldom meets an equality exactly. Krawczyk's test proves instead that a solution lies in a
//! tiny box about it, and f and the inequalities are then bounded over that box.

use super::descent::settle;
use super::region::points;
use crate::linalg::least_squares;
use crate::qp::independent;
use crate::{Function, Interval, Matrix, Problem, Sort, Vector};

/// Whether f has a value at x and the constraints hold, up to rounding and a relative move of `slack`
/// in the variables that need not be whole.
pub(crate) fn holds(problem: &Problem, x: &Vector, slack: f64) -> bool {
    let x = x.as_slice();
    problem.objective.value(x).is_finite()
        && problem.constraints.iter().all(|constraint| {
            let excess = constraint.excess(constraint.function.value(x));
            let allowance = || {
                let slopes = constraint.function.gradient(x).1;
                let free = (0..x.len()).filter(|&j| !problem.integer[j] && slopes[j].is_finite());
                let reach: f64 = free.map(|j| slopes[j].abs() * x[j].abs().max(1.0)).sum();
                4.0 * constraint.function.value_with_error(x).1 + slack * reach
            };
            excess == 0.0 || excess.is_finite() && excess <= allowance()
        })
}

/// A value that f is proved not to exceed at some feasible point of the box, at x or very near it.
pub(super) fn ceiling(problem: &Problem, sides: &[Interval], x: &Vector) -> Option<f64> {
    let inside = |margin| ceiling_at(problem, sides, &settle(problem, sides, x, margin)?);
    ceiling_at(problem, sides, x).or_else(|| [1e-14, 1e-11, 1e-8].into_iter().find_map(inside))
}

fn ceiling_at(problem: &Problem, sides: &[Interval], x: &Vector) -> Option<f64> {
    let over = |function: &Function, near: &[Interval]| {
        Some(function.enclose(near)).filter(|enclosure| enclosure.total)?.range
    };
    let mut near = points(x);
    let of_kind = |equal: bool| {
        problem.constraints.iter().filter(move |c| c.is_equality() == equal).map(|c| &c.function)
    };
    let is_met = |h: &Function, near: &[Interval]| over(h, near) == Some(Interval::ZERO);
    if !of_kind(true).all(|h| is_met(h, &near)) {
        let can_move =
            |j: usize| !problem.integer[j] && sides[j].low < x[j] && x[j] < sides[j].high;
        let (moved, rest): (Vec<_>, Vec<_>) =
            of_kind(true).partition(|h| (0..x.len()).any(|j| can_move(j) && h.depends_on(j)));
        rest.iter().all(|h| is_met(h, &near)).then_some(())?;
        near = root_near(&moved, x, &can_move)?;
    }
    let is_feasible = of_kind(false).all(|g| over(g, &near).is_some_and(|g| g.high <= 0.0))
        && near.iter().zip(sides).all(|(near, side)| side.hull(*near) == *side);
    Some(over(&problem.objective, &near).filter(|_| is_feasible)?.high)
}

/// A box X about x in which all the functions h vanish together.
///
/// With C near the inverse of their Jacobian J, that is so if x − C·h(x) + (I − C·J(X))(X − x) ⊂ X.
fn root_near(
    h: &[&Function],
    x: &Vector,
    can_move: &dyn Fn(usize) -> bool,
) -> Option<Vec<Interval>> {
    let (m, at) = (h.len(), points(x));
    let gradients: Vec<Vector> = h.iter().map(|h| h.gradient(x.as_slice()).1).collect();
    let columns: Vec<Vector> =
        (0..x.len()).map(|j| Vector::from_fn(m, |i, _| gradients[i][j])).collect();
    let mut order: Vec<usize> = (0..x.len()).filter(|&j| can_move(j)).collect();
    order.order_by(|&a, &b| columns[b].amax().total_cmp(&columns[a].amax()));
    let basic = Some(independent(&columns, &order)).filter(|basic| basic.len() == m)?;
    let transposed = Matrix::from_fn(m, m, |k, i| columns[basic[k]][i]);
    let inverse_row = |k| least_squares(&transposed, &Vector::from_fn(m, |i, _| f64::from(i == k)));
    let c: Vec<Vec<Interval>> =
        (0..m).map(|k| Some(points(&inverse_row(k)?))).collect::<Option<_>>()?;
    let times_c = |k: usize, column: &dyn Fn(usize) -> Interval| {
        (0..m).fold(Interval::ZERO, |sum, i| sum + c[k][i] * column(i))
    };

    let values: Vec<Interval> = h.iter().map(|h| h.enclose(&at).range).collect::<Option<_>>()?;
    let newton: Vec<Interval> = (0..m).map(|k| -times_c(k, &|i| values[i])).collect();
    let longest = newton.iter().fold(1e-100, |longest, d| d.magnitude().max(longest));
    let mut near = at.clone();
    for &j in &basic {
        let radius = 2.0 * longest + 4.0 * f64::EPSILON * x.amax();
        near[j] = at[j] + Interval::new(-radius, radius);
    }
    let jacobian: Vec<Vec<Interval>> =
        h.iter().map(|h| h.enclose_with_gradient(&near).1).collect::<Option<_>>()?;
    let contracts = (0..m).all(|k| {
        let image = basic.iter().enumerate().fold(newton[k], |sum, (l, &j)| {
            let entry = Interval::point(f64::from(k == l)) - times_c(k, &|i| jacobian[i][j]);
            sum + entry * (near[j] - at[j])
        });
        let (image, side) = (at[basic[k]] + image, near[basic[k]]);
        side.low < image.low && image.high < side.high
    });
    contracts.then_some(near)
}
