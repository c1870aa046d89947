//! Finding special points: the one that a dragged probe should snap to, and all those in a box.

use super::Judgement;
use super::cone::licq;
use super::feasibility::worst_violated;
use super::finding::{bare, examine};
use super::gauge::{NEAR, distance, gap, length, scattered, unit};
use super::kinked::{among, stand_in};
use super::newton::{onto, stationary};
use super::wording::describe;
use crate::local::Local;
use crate::{Function, Problem, Relation, Sort, Vector};

/// The most points that [`find_all`] reports.
const MOST_POINTS: usize = 60;

/// Moves x to a stationary or KKT point in reach, or else to a corner, or else to a boundary.
///
/// Only the variables `free` move, each by no more than its entry of `reach`.
pub fn snap(problem: &Problem, x: &Vector, free: &[usize], reach: &[f64]) -> Vector {
    let n = problem.dimension();
    let mut ease = Vector::zeros(n);
    free.iter().zip(reach).filter(|(i, _)| **i < n).for_each(|(&i, &r)| ease[i] = r.max(0.0));
    if x.len() != n
        || !x.iter().chain(&ease).all(|v| v.is_finite())
        || ease.iter().all(|&r| r == 0.0)
    {
        return x.clone();
    }
    let span = |y: &Vector| {
        let moves = (0..n).filter(|&i| ease[i] > 0.0).map(|i| (y[i] - x[i]) / ease[i]);
        moves.fold(0.0, libm::hypot)
    };
    let nearest = |points: Vec<Vector>| {
        let in_reach = points.into_iter().filter(|y| span(y) <= 1.0);
        let best = in_reach.min_by(|a, b| span(a).total_cmp(&span(b)))?;
        Some(Vector::from_fn(n, |i, _| if ease[i] > 0.0 { best[i] } else { x[i] }))
    };
    let mut slice = bare(problem);
    for i in (0..n).filter(|&i| ease[i] == 0.0) {
        slice.constrain(Function::offset(n, i, x[i]), Relation::Equality);
    }
    let bounds: Vec<[f64; 2]> = (0..n).map(|i| [x[i] - ease[i], x[i] + ease[i]]).collect();
    let limit = 4.0 * ease.amax();
    let mut level = level_points(&smooth_pieces(&slice, x, &bounds), x, limit);
    level.retain(|y| span(y) <= 1.0 && examine(&slice, y).solution.is_some());
    let local = Local::new(problem, x);
    let room = |i: usize| local.values[i].abs() / length(&local.normals[i].component_mul(&ease));
    let mut close: Vec<usize> = (0..local.values.len()).filter(|&i| room(i) <= 2.0).collect();
    close.order_by_number(|&i| room(i));
    close.truncate(6);
    let meeting = |count: usize| {
        let faces = subsets(&close, count).into_iter().filter(|rows| rows.len() == count);
        faces
            .filter_map(|rows| onto(problem, x, &rows, &(&ease / ease.amax()), limit))
            .collect::<Vec<_>>()
    };
    let corner = || {
        let is_feasible = |y: &Vector| worst_violated(problem, &Local::new(problem, y)).is_none();
        nearest(meeting(2).into_iter().filter(is_feasible).collect())
    };
    nearest(level).or_else(corner).or_else(|| nearest(meeting(1))).unwrap_or_else(|| x.clone())
}

/// The stationary, KKT and Fritz John points that a search of the box finds, best first.
///
/// It is the same search every time, and it may miss some. Of a whole curve of them it gives a sample.
pub fn find_all(problem: &Problem, bounds: &[[f64; 2]]) -> Vec<(Vector, Judgement)> {
    let n = problem.dimension();
    if bounds.len() != n
        || !bounds.iter().all(|[low, high]| (high - low).is_finite() && low <= high)
    {
        return Vec::new();
    }
    let place = |u: Vector| {
        Vector::from_fn(n, |i, _| bounds[i][0] + 0.5 * (u[i] + 1.0) * (bounds[i][1] - bounds[i][0]))
    };
    let inside =
        |y: &Vector| (0..n).all(|i| (bounds[i][0] - 1e-9..=bounds[i][1] + 1e-9).contains(&y[i]));
    let widest = bounds.iter().fold(0.0, |widest, [low, high]| f64::max(widest, high - low));
    let pieces = smooth_pieces(&bare(problem), &place(Vector::zeros(n)), bounds);
    let seeds = (seed_count(problem) / pieces.len()).max(2);
    let search = |seed: Vector, points: &mut Vec<Vector>| {
        for y in level_points(&pieces, &seed, 2.0 * widest / unit(seed.amin())) {
            if inside(&y) && points.iter().all(|known| distance(known, &y) > 0.1 * NEAR) {
                points.push(y);
            }
        }
    };
    let mut points = Vec::new();
    (0..seeds).for_each(|k| search(place(scattered(n, k)), &mut points));
    // Saddles and maxima have small basins, but tend to lie between the points already found.
    for seed in midpoints(&points, seeds / 2) {
        search(seed, &mut points);
    }
    let value = |y: &Vector| problem.objective.value(y.as_slice());
    points.order_by_number(value);
    let mut found: Vec<(Vector, Judgement)> = Vec::new();
    for y in points.iter().take(3 * MOST_POINTS) {
        let finding = examine(problem, y);
        let is_new = |y: &&Vector| found.iter().all(|(known, _)| distance(known, y) > 0.1 * NEAR);
        if let Some(y) = finding.solution.as_ref().filter(is_new) {
            found.push((y.clone(), describe(problem, y, &finding)));
        }
        if found.len() == MOST_POINTS {
            break;
        }
    }
    found
}

/// Halfway between the closest pairs.
fn midpoints(points: &[Vector], most: usize) -> Vec<Vector> {
    let points = &points[..points.len().min(MOST_POINTS)];
    let mut pairs: Vec<_> =
        (0..points.len()).flat_map(|i| (0..i).map(move |j| (&points[i], &points[j]))).collect();
    pairs.order_by_number(|pair| distance(pair.0, pair.1));
    pairs.into_iter().take(most).map(|(a, b)| 0.5 * (a + b)).collect()
}

/// What Newton's method finds from x on each of the smooth problems, in the user's variables.
fn level_points(pieces: &[Problem], x: &Vector, limit: f64) -> Vec<Vector> {
    let on_piece = |smooth: &Problem| {
        let seed =
            Vector::from_fn(smooth.dimension(), |i, _| *x.get(i).unwrap_or(&smooth.start[i]));
        candidates(smooth, &seed, limit)
    };
    pieces
        .iter()
        .flat_map(on_piece)
        .map(|y| Vector::from_column_slice(&y.as_slice()[..x.len()]))
        .collect()
}

/// Fewer starts for a problem that is dear to evaluate.
fn seed_count(problem: &Problem) -> usize {
    let constraints: usize = problem.constraints.iter().map(|c| c.function.operations()).sum();
    let n = problem.dimension();
    let cost = (problem.objective.operations() + constraints + 10 * n * n).saturating_mul(n);
    let most = if problem.constraints.is_empty() { 200 } else { 64 };
    (100_000 / cost.max(1)).clamp(2, most)
}

/// The problem itself, and the smooth problems that stand in for it at the kinks in the box.
fn smooth_pieces(problem: &Problem, x: &Vector, bounds: &[[f64; 2]]) -> Vec<Problem> {
    let rows: Vec<usize> = (0..problem.constraints.len()).collect();
    let kinks = among(problem, &rows, bounds);
    let mut problems = vec![Problem { start: x.clone(), ..problem.clone() }];
    if (1..=8).contains(&kinks.count()) {
        let pieces = kinks
            .split(x.as_slice(), &[], 8)
            .or_else(|| Some(vec![kinks.lifted(x.as_slice(), &[])?]));
        problems.extend(pieces.into_iter().flatten().map(|piece| stand_in(problem, &rows, piece)));
    }
    problems
}

/// Feasible points at which f is level on a face that the nearest constraints make, or that are
/// the whole of such a face.
fn candidates(problem: &Problem, x: &Vector, limit: f64) -> Vec<Vector> {
    let local = Local::new(problem, x);
    let equalities = local.equalities();
    let mut nearest: Vec<usize> =
        (0..local.values.len()).filter(|&i| !local.is_equality(i)).collect();
    nearest.order_by_number(|&i| gap(&local, i).abs());
    let room = x.len().saturating_sub(equalities.len());
    let mut faces = subsets(&nearest[..nearest.len().min(3 + usize::from(room > 2))], room);
    faces.extend((5..=room.min(nearest.len())).map(|count| nearest[..count].to_vec()));
    let mut found = Vec::new();
    for face in faces {
        let rows = [equalities.as_slice(), &face].concat();
        let level = stationary(problem, x, &rows, limit);
        // Where constraints touch or a gradient vanishes, there may be no multipliers to converge to.
        let pinch = || {
            onto(problem, x, &rows, &x.map(|_| 1.0), limit)
                .filter(|y| !rows.is_empty() && !licq(problem, &Local::new(problem, y), &rows))
        };
        let Some(y) = level.or_else(pinch) else { continue };
        let there = Local::new(problem, &y);
        if worst_violated(problem, &there).is_none() {
            found.push(y);
        }
    }
    found
}

/// The subsets with at most this many members, the empty one first.
fn subsets(items: &[usize], most: usize) -> Vec<Vec<usize>> {
    let mut subsets = vec![Vec::new()];
    for &item in items {
        let extendable = subsets.iter().filter(|subset| subset.len() < most);
        let extended: Vec<Vec<usize>> =
            extendable.map(|subset| [subset.as_slice(), &[item]].concat()).collect();
        subsets.extend(extended);
    }
    subsets
}
