//! How near is near. Everything is a distance in x, so that rescaling a function changes nothing.

use crate::local::Local;
use crate::{Problem, Vector};

/// A point this near to a solution, or to the feasible set, stands for it.
pub(crate) const NEAR: f64 = 1e-4;
/// A polished point this near to a constraint or a kink is on it.
pub(crate) const EXACT: f64 = 1e-9;

/// What a coordinate's errors are measured against: four digits, but at least two decimals.
pub(crate) fn unit(coordinate: f64) -> f64 {
    coordinate.abs().clamp(1.0, 100.0).max(1e-6 * coordinate.abs())
}

/// The size of a move d from x, in units. Infinite if it has no value.
pub(crate) fn size(d: &Vector, x: &Vector) -> f64 {
    let parts = d.iter().zip(x.iter()).map(|(d, &x)| d.abs() / unit(x));
    parts.fold(0.0, |most, part| if part.is_nan() { f64::INFINITY } else { most.max(part) })
}

pub(crate) fn distance(from: &Vector, to: &Vector) -> f64 {
    size(&(to - from), from)
}

/// The Euclidean norm, free of overflow and underflow.
pub(crate) fn length(v: &Vector) -> f64 {
    v.iter().fold(0.0, |sum, &entry| libm::hypot(sum, entry))
}

pub(crate) fn direction(v: &Vector) -> Option<Vector> {
    let length = length(v);
    (length > 0.0 && length.is_finite()).then(|| v / length)
}

/// The box of the points within this distance of x.
pub(crate) fn around(x: &Vector, radius: f64) -> Vec<[f64; 2]> {
    x.iter().map(|&x| [x - radius * unit(x), x + radius * unit(x)]).collect()
}

/// The distance to the boundary of constraint i, to first order: positive where its function is.
pub(crate) fn gap(local: &Local, i: usize) -> f64 {
    let slope = length(&local.normals[i].component_mul(&local.x.map(unit)));
    if local.values[i] == 0.0 { 0.0 } else { local.values[i] / slope }
}

/// The equalities, and the inequalities that fail or are within this distance of failing.
pub(crate) fn active(local: &Local, within: f64) -> Vec<usize> {
    let is_slack = |i: usize| !local.is_equality(i) && gap(local, i) < -within;
    (0..local.values.len()).filter(|&i| !is_slack(i)).collect()
}

pub(crate) fn is_linear(problem: &Problem, i: usize) -> bool {
    problem.constraints[i].function.is_affine()
}

/// The unit vector along variable i.
pub(crate) fn axis(n: usize, i: usize) -> Vector {
    Vector::from_fn(n, |j, _| f64::from(i == j))
}

/// Point k of a sequence that fills the cube [−1, 1]ⁿ evenly and favours no direction.
pub(crate) fn scattered(n: usize, k: usize) -> Vector {
    // Steps of 1/φ, 1/φ², …, where φ solves φⁿ⁺¹ = φ + 1 as the golden ratio does for n = 1.
    let phi = (0..20).fold(1.5, |phi: f64, _| libm::pow(phi + 1.0, 1.0 / (n as f64 + 1.0)));
    let step = |i: usize| libm::pow(phi, -(i as f64) - 1.0);
    // In many variables the first few points lie near a diagonal.
    let k = (k + 1 + 37 * n.saturating_sub(3)) as f64;
    Vector::from_fn(n, |i, _| 2.0 * (0.5 + k * step(i)).fract() - 1.0)
}
