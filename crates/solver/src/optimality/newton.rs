//! Newton's method run to the last digit, on the KKT equations of a face or on its constraints alone.

use super::face::Face;
use super::gauge::{distance, length, size};
use crate::linalg::{from_rows, least_squares};
use crate::{Problem, Vector};

/// The point where ∇L = 0 on a face, whatever its kind, if Newton's method finds one within `limit`.
pub(super) fn stationary(
    problem: &Problem,
    x: &Vector,
    rows: &[usize],
    limit: f64,
) -> Option<Vector> {
    converge(x, limit, &|y| Face::at(problem, y, rows)?.newton_step(problem))
}

/// A point near x where these constraints hold with equality. Variable i moves in proportion to `ease[i]`.
pub(super) fn onto(
    problem: &Problem,
    x: &Vector,
    rows: &[usize],
    ease: &Vector,
    limit: f64,
) -> Option<Vector> {
    converge(x, limit, &|y| {
        let (mut normals, mut gaps) = (Vec::new(), Vec::new());
        for function in rows.iter().map(|&i| &problem.constraints[i].function) {
            let (value, error) = function.value_with_error(y.as_slice());
            let normal = function.gradient(y.as_slice()).1.component_mul(ease);
            let (steepness, is_met) = (length(&normal), value.abs() <= 0.25 * error);
            if steepness != 0.0 || !is_met {
                gaps.push(if is_met { 0.0 } else { -value / steepness });
                normals.push(normal / steepness);
            }
        }
        let (a, gaps) = (from_rows(&normals, y.len()), Vector::from_vec(gaps));
        let d = least_squares(&a, &gaps)?;
        let unmet = length(&(a * &d - &gaps)) * ease.amax();
        (unmet <= 1e-13 * y.amax().max(1.0) || d.amax() * ease.amax() > 1e-3 * unmet)
            .then(|| d.component_mul(ease))
    })
}

type Stepper<'a> = &'a dyn Fn(&Vector) -> Option<Vector>;

fn converge(start: &Vector, limit: f64, step: Stepper) -> Option<Vector> {
    // Round a very degenerate root Newton's method may wander, and yet the root be a round number.
    iterate(start, limit, step).or_else(|| {
        Some(tidied(start.clone(), step))
            .filter(|tidy| tidy != start && step(tidy).is_some_and(|d| d.amax() <= 1e-15))
    })
}

fn iterate(start: &Vector, limit: f64, step: Stepper) -> Option<Vector> {
    const MOST_STEPS: usize = 80;
    const MOST_SETBACKS: usize = 5;
    let mut x = start.clone();
    let mut recent: Vec<Vector> = Vec::new();
    let (mut last, mut longest, mut setbacks) = (f64::INFINITY, 0.0_f64, 0);
    for k in 1..=MOST_STEPS {
        let d = step(&x)?;
        let stride = size(&d, &x);
        let is_lost = d.iter().zip(x.iter()).all(|(d, x)| d.abs() <= f64::EPSILON * x.abs());
        // A short step proves nothing unless steps have shrunk: beside a pole they start short and grow.
        let is_noise = stride <= 1e-15 || stride <= 1e-10 && (stride >= last || k == MOST_STEPS);
        let is_circling = k > 3 && stride <= longest.min(1e-14);
        if is_lost || is_circling || is_noise && stride < 0.9 * longest {
            return Some(tidied(x + d, step));
        }
        setbacks += usize::from(stride >= last && stride > 0.1 * longest);
        (last, longest) = (stride, stride.max(longest));
        recent.push(d.clone());
        match extrapolation(&recent) {
            Some(leap) => {
                x += leap;
                recent.clear();
                last = f64::INFINITY;
            }
            None => x += d,
        }
        if setbacks > MOST_SETBACKS || distance(start, &x) > limit {
            return None;
        }
    }
    None
}

/// At a multiple root Newton's steps shrink by a steady ratio. This is nearly all of their sum.
pub(super) fn extrapolation(steps: &[Vector]) -> Option<Vector> {
    let [.., a, b, c] = steps else { return None };
    let mut leap = c.clone();
    for i in 0..c.len() {
        let (before, ratio) = (b[i] / a[i], c[i] / b[i]);
        if (0.2..0.97).contains(&ratio) && (ratio - before).abs() < 0.01 * (1.0 - ratio) {
            leap[i] *= 0.99 / (1.0 - ratio);
        } else if c[i].abs() > 0.01 * c.amax() {
            return None;
        }
    }
    Some(leap)
}

/// Rounds coordinates to two decimals if the result is still a root, so that 1e−17 becomes 0.
fn tidied(x: Vector, step: Stepper) -> Vector {
    for window in [2e-5, 1e-12] {
        let tidy = x.map(|x| {
            let round = (100.0 * x).round() / 100.0 + 0.0;
            if (round - x).abs() <= window { round } else { x }
        });
        let stays = |d: Vector| {
            (0..d.len()).all(|i| d[i].abs() <= 8.0 * f64::EPSILON * tidy[i].abs().max(1.0))
        };
        if tidy == x || step(&tidy).is_some_and(stays) {
            return tidy;
        }
    }
    x
}
