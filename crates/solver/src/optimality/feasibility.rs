//! Whether a point is feasible to within rounding, the way to one that is, and proofs that none is.

use super::face::gradient_vanishes;
use super::gauge::{axis, direction, gap, is_linear, length};
use super::newton::extrapolation;
use crate::linalg::is_finite;
use crate::local::Local;
use crate::qp::{Outcome, Program};
use crate::{Function, Problem, Sort, Vector};

/// The constraint that a polished point breaks by the greatest distance, if any.
pub(super) fn worst_violated(problem: &Problem, local: &Local) -> Option<usize> {
    let is_broken = |&i: &usize| {
        let constraint = &problem.constraints[i];
        let (value, error) = constraint.function.value_with_error(local.x.as_slice());
        value.is_nan() || constraint.excess(value) > 4.0 * error && gap(local, i).abs() > 1e-13
    };
    let broken = (0..local.values.len()).filter(is_broken);
    broken.max_by(|&i, &j| gap(local, i).abs().total_cmp(&gap(local, j).abs()))
}

/// What f may gain at x where a constraint is level, so that rounding hides a long way outside it.
/// In √(x² + y²) ≤ x, it hides any y below 10⁻⁸x.
pub(crate) fn hidden_gain(problem: &Problem, x: &Vector) -> f64 {
    let hidden = |function: &Function| {
        let (value, error) = function.value_with_error(x.as_slice());
        (value >= -4.0 * error).then_some(())?;
        let (_, gradient, hessian) = function.hessian(x.as_slice());
        let reach = (8.0 * error / hessian.amax()).sqrt();
        (reach.is_finite() && gradient_vanishes(function, x, &gradient, &hessian)).then_some(reach)
    };
    let curved = problem.constraints.iter().map(|c| &c.function).filter(|g| !g.is_affine());
    let gain = |reach: f64| reach * length(&problem.objective.gradient(x.as_slice()).1);
    curved
        .filter_map(hidden)
        .reduce(f64::max)
        .map(gain)
        .filter(|gain| gain.is_finite())
        .unwrap_or(0.0)
}

/// A feasible point near x that also lies on the constraints `held`: Newton's method with shortest steps.
pub(crate) fn restore(problem: &Problem, x: &Vector, held: &[usize]) -> Option<Vector> {
    let mut x = x.clone();
    let (mut shortest, mut setbacks, mut recent) = (f64::INFINITY, 0, Vec::new());
    for _ in 0..120 {
        let walls = walls(problem, &x, held)?;
        let worst = walls.iter().fold(0.0, |worst, wall| f64::max(worst, -wall.1));
        if worst == 0.0 {
            return Some(x);
        }
        let mut d = shortest_step(walls, worst)?;
        let stride = length(&d);
        if stride <= 1e-16 * x.amax().max(1.0) && worst <= 1e-20 {
            return Some(x + d);
        }
        setbacks += usize::from(stride >= shortest);
        shortest = shortest.min(stride);
        if setbacks > 8 {
            return None;
        }
        recent.push(d.clone());
        if let Some(leap) = extrapolation(&recent).filter(|_| stride < 0.1) {
            (d, shortest) = (leap, f64::INFINITY);
            recent.clear();
        }
        for _ in 0..40 {
            if problem.violation(&(&x + &d)).is_finite() {
                break;
            }
            d *= 0.5;
        }
        x += d;
    }
    None
}

/// The shortest d with normalᵀd ≤ room for every wall.
fn shortest_step(walls: Vec<(Vector, f64)>, worst: f64) -> Option<Vector> {
    let straight = -worst * &walls.iter().find(|wall| wall.1 == -worst)?.0;
    if walls.iter().all(|(normal, room)| normal.dot(&straight) <= room + 1e-14 * worst) {
        return Some(straight);
    }
    // In units of the worst violation, so that the solver's tolerances shrink along with it.
    let mut program = Program::nearest(&Vector::zeros(straight.len()));
    program.origin = 0.0;
    for (normal, room) in walls.into_iter().filter(|wall| wall.1 < 1e9 * worst) {
        program.at_most(normal, room / worst);
    }
    Some(worst * program.solve().optimal()?.x)
}

/// The linearised constraints as unit normals, each with the room left in its direction; none at
/// all if every constraint holds.
fn walls(problem: &Problem, x: &Vector, held: &[usize]) -> Option<Vec<(Vector, f64)>> {
    let mut sides = Vec::new();
    for (i, constraint) in problem.constraints.iter().enumerate() {
        let (value, error) = constraint.function.value_with_error(x.as_slice());
        if !value.is_finite() {
            return None;
        }
        sides.push((i, 1.0, value, error));
        if constraint.is_equality() || held.contains(&i) {
            sides.push((i, -1.0, -value, error));
        }
    }
    let mut walls = Vec::new();
    if sides.iter().any(|&(.., value, error)| value > 3.0 * error) {
        for (i, sign, value, error) in sides {
            let gradient = sign * problem.constraints[i].function.gradient(x.as_slice()).1;
            match direction(&gradient) {
                Some(normal) => walls.push((normal, (0.5 * error - value) / length(&gradient))),
                None if value > 3.0 * error => return None,
                None => {}
            }
        }
    }
    Some(walls)
}

/// The box that the linear constraints on single variables make.
pub(crate) fn bounds(problem: &Problem) -> Vec<[f64; 2]> {
    let n = problem.dimension();
    let mut bounds = vec![[f64::NEG_INFINITY, f64::INFINITY]; n];
    for (i, constraint) in problem.constraints.iter().enumerate() {
        if !is_linear(problem, i) {
            continue;
        }
        let (value, a) = constraint.function.gradient(&vec![0.0; n]);
        let mut used = (0..n).filter(|&j| a[j] != 0.0);
        if let (Some(j), None) = (used.next(), used.next()) {
            let ([low, high], end) = (&mut bounds[j], -value / a[j] + 0.0);
            if a[j] > 0.0 || constraint.is_equality() {
                *high = high.min(end);
            }
            if a[j] < 0.0 || constraint.is_equality() {
                *low = low.max(end);
            }
        }
    }
    // Bounds that cross are left to the cutting planes, which allow for rounding.
    bounds.into_iter().map(|[low, high]| [low.min(high), high.max(low)]).collect()
}

/// What the convex constraints alone show.
pub(crate) enum ConvexPart {
    /// These constraints cannot all hold.
    Empty(Vec<usize>),
    /// The point that meets them, or nearly, and is nearest to the one given.
    Near(Vector),
}

/// Every tangent plane of a convex constraint holds on the whole feasible set. So if some of them
/// have no common point, the set is empty.
pub(crate) fn convex_part(problem: &Problem, x: &Vector) -> ConvexPart {
    const ROUNDS: usize = 60;
    const MOST_CUTS: usize = 600;
    let bounds = bounds(problem);
    let mut sides = Vec::new();
    for (i, constraint) in problem.constraints.iter().enumerate() {
        let [low, high] =
            constraint.function.range(&vec![[f64::NEG_INFINITY, f64::INFINITY]; x.len()]);
        if low > 0.0 || constraint.is_equality() && high < 0.0 {
            return ConvexPart::Empty(vec![i]);
        }
        let convexity = constraint.function.convexity(&bounds);
        sides.extend(convexity.convex.then_some((i, 1.0)));
        sides.extend((convexity.concave && constraint.is_equality()).then_some((i, -1.0)));
    }
    // Convexity is proved only inside the bounds, so tangents are taken there.
    let clamped =
        |y: &Vector| Vector::from_fn(y.len(), |j, _| y[j].max(bounds[j][0]).min(bounds[j][1]));
    let (mut program, mut owners) = (Program::nearest(x), Vec::new());
    let mut y = clamped(x);
    for _ in 0..ROUNDS {
        let before = owners.len();
        for &(i, sign) in &sides {
            let function = &problem.constraints[i].function;
            let (value, gradient) = function.gradient(y.as_slice());
            let (value, gradient) = (sign * value, sign * gradient);
            let slack = 8.0 * function.value_with_error(y.as_slice()).1 + 1e-10 * length(&gradient);
            let is_new = if is_linear(problem, i) { before == 0 } else { value > 2.0 * slack };
            if is_new && is_finite(gradient.as_slice()) && value.is_finite() {
                program.at_most(gradient.clone(), gradient.dot(&y) - value + slack);
                owners.push(i);
            }
        }
        if owners.len() == before || owners.len() > MOST_CUTS {
            break;
        }
        match program.solve() {
            Outcome::Optimal(solution) => y = clamped(&solution.x),
            Outcome::Infeasible => return ConvexPart::Empty(culprits(problem, &program, &owners)),
            _ => break,
        }
    }
    ConvexPart::Near(y)
}

/// The constraints whose cuts still clash once the greatest violation is made as small as can be.
fn culprits(problem: &Problem, cuts: &Program, owners: &[usize]) -> Vec<usize> {
    let n = cuts.c.len();
    let mut program = Program::linear(axis(n + 1, n));
    for row in &cuts.rows {
        let steepness = Some(length(&row.normal)).filter(|&s| s > 0.0).unwrap_or(1.0);
        program.at_most((&row.normal / steepness).push(-1.0), row.bound / steepness);
    }
    let loads = program.solve().optimal().map(|solution| solution.multipliers);
    let bears = |k: usize| loads.as_ref().is_none_or(|loads| loads[k] > 0.0);
    let mut named: Vec<usize> =
        (0..owners.len()).filter(|&k| bears(k)).map(|k| owners[k]).collect();
    // A constraint that is convex only within the bounds clashes only together with them.
    let anywhere = vec![[f64::NEG_INFINITY, f64::INFINITY]; n];
    let needs_bounds = |&i: &usize| {
        let function = &problem.constraints[i].function;
        function.convexity(&anywhere) != function.convexity(&bounds(problem))
    };
    if named.iter().any(needs_bounds) {
        named = owners.to_vec();
    }
    named.order();
    named.dedup();
    named
}
