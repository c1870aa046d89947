//! The problem to second order on a *face*: the points where some constraints hold with equality.

use super::gauge::{axis, direction, length, size, unit};
use crate::linalg::{eigen, from_rows, is_finite, least_squares, null_space};
use crate::{Function, Matrix, Problem, Vector};

/// A curvature below this fraction of the terms that were summed to get it is none.
const FLAT: f64 = 2e-14;

/// A direction along a face. The axes of one face are conjugate: vᵢᵀ∇²L vⱼ = 0.
#[derive(Clone, Debug)]
pub(super) struct Axis {
    /// Of length 1.
    pub direction: Vector,
    /// vᵀ∇²L v
    pub curvature: f64,
    /// The least curvature that can be told from none.
    pub floor: f64,
    /// The curvature that it may have picked up by lying a rounding error off the face.
    pub stray: f64,
}

impl Axis {
    pub fn is_flat(&self) -> bool {
        self.curvature.abs() <= self.floor
    }

    /// Whether the sign of its curvature means nothing.
    pub fn is_level(&self) -> bool {
        self.curvature.abs() <= self.floor + self.stray
    }
}

#[derive(Clone, Debug)]
pub(super) struct Face {
    pub x: Vector,
    /// The constraints that are held.
    pub rows: Vec<usize>,
    /// ∇f
    pub gradient: Vector,
    /// Least-squares multipliers, one for each of the problem's constraints.
    pub multipliers: Vector,
    /// Each multiplier times the length of its constraint's gradient, which no rescaling changes.
    pub forces: Vector,
    /// ∇L
    residual: Vector,
    /// The sum of the magnitudes of the terms of ∇L.
    terms: Vector,
    /// ∇²L
    pub hessian: Matrix,
    /// The sum of the magnitudes of the terms of ∇²L.
    pub magnitude: Matrix,
    pub axes: Vec<Axis>,
    /// The rows whose gradient is zero here or right beside here.
    pub vanishing: Vec<usize>,
    /// The shortest step to the linearised face.
    normal_step: Vector,
}

impl Face {
    /// None where a derivative has no value.
    pub fn at(problem: &Problem, x: &Vector, rows: &[usize]) -> Option<Face> {
        let (n, m) = (x.len(), problem.constraints.len());
        let (_, gradient, mut hessian) = problem.objective.hessian(x.as_slice());
        let (mut normals, mut gaps, mut held, mut vanishing) = (vec![], vec![], vec![], vec![]);
        for &i in rows {
            let function = &problem.constraints[i].function;
            let (_, normal, bend) = function.hessian(x.as_slice());
            let steepness = length(&normal);
            if gradient_vanishes(function, x, &normal, &bend) {
                vanishing.push(i);
            }
            if steepness != 0.0 {
                let (value, error) = function.value_with_error(x.as_slice());
                gaps.push(if value.abs() <= 0.25 * error { 0.0 } else { -value / steepness });
                normals.push(direction(&normal)?);
                held.push((i, steepness, bend));
            }
        }
        let a = from_rows(&normals, n);
        let fitted = least_squares(&a.transpose(), &-&gradient)?;
        let (mut multipliers, mut forces) = (Vector::zeros(m), Vector::zeros(m));
        let mut magnitude = hessian.abs();
        let residual = &gradient + a.tr_mul(&fitted);
        let terms = gradient.abs() + a.abs().tr_mul(&fitted.abs());
        for ((i, steepness, bend), &force) in held.into_iter().zip(fitted.iter()) {
            (forces[i], multipliers[i]) = (force, force / steepness);
            magnitude += (force / steepness).abs() * bend.abs();
            hessian += force / steepness * bend;
        }
        let mut face = Face {
            x: x.clone(),
            rows: rows.to_vec(),
            normal_step: least_squares(&a, &Vector::from_vec(gaps))?,
            axes: Vec::new(),
            gradient,
            residual,
            terms,
            multipliers,
            forces,
            hessian,
            magnitude,
            vanishing,
        };
        face.axes = face.axes_across(&normals)?;
        is_finite(face.gradient.as_slice()).then_some(face)
    }

    /// The axes of ∇²L on the directions perpendicular to these unit normals, least curved first.
    pub fn axes_across(&self, normals: &[Vector]) -> Option<Vec<Axis>> {
        let n = self.x.len();
        let mut z = match normals {
            [] => Matrix::identity(n, n),
            _ => null_space(&from_rows(normals, n))?,
        };
        // Balancing the basis lets 1e−20·y² be seen beside x².
        let terms = z.abs().tr_mul(&(&self.magnitude * z.abs()));
        let scales = balancing(&terms);
        z.column_iter_mut().zip(scales.iter()).for_each(|(mut column, &s)| column *= s);
        let (values, vectors) = eigen(&z.tr_mul(&(&self.hessian * &z)))?;
        let describe = |k: usize| {
            let v = &z * vectors.column(k);
            let stretch = length(&v);
            let is_linear = (&self.magnitude * v.abs()).dot(&v.abs()) == 0.0;
            let floor = if is_linear { 0.0 } else { FLAT / stretch / stretch };
            let tilt = if normals.is_empty() { 0.0 } else { 1e-14 };
            let stray =
                tilt * ((&self.magnitude * v.abs()).sum() / stretch + tilt * self.magnitude.sum());
            Axis { direction: v / stretch, curvature: values[k] / stretch / stretch, floor, stray }
        };
        Some((0..values.len()).map(describe).collect())
    }

    /// For each direction, how much of the slope of L along it may be rounding error.
    pub fn slope_errors(&self, problem: &Problem, directions: &[Vector]) -> Vec<f64> {
        let x = self.x.as_slice();
        let mut errors = problem.objective.slope_errors(x, directions);
        for &i in self.rows.iter().filter(|&&i| self.multipliers[i] != 0.0) {
            let own = problem.constraints[i].function.slope_errors(x, directions);
            for (error, own) in errors.iter_mut().zip(own) {
                *error += self.multipliers[i].abs() * own + 1e-29 * self.forces[i].abs();
            }
        }
        for (error, v) in errors.iter_mut().zip(directions) {
            *error += 4.0 * f64::EPSILON * self.terms.dot(&v.abs());
        }
        errors
    }

    /// Whether much of ∇f is left over. Constraints that all but touch can leave no axis to show it.
    pub fn is_unbalanced(&self, problem: &Problem) -> bool {
        let (left, way) = (length(&self.residual), direction(&self.residual));
        let noise = || self.slope_errors(problem, way.as_slice()).iter().sum::<f64>();
        self.rows.len() > 1
            && left > 1e-3 * length(&self.gradient)
            && left > 1e-7 * self.magnitude.amax() + 8.0 * noise()
    }

    /// The slope of L along each axis once the face is reached, and its rounding error.
    fn slopes(&self, problem: &Problem) -> Vec<(f64, f64)> {
        let directions: Vec<Vector> = self.axes.iter().map(|a| a.direction.clone()).collect();
        let gradient = &self.residual + &self.hessian * &self.normal_step;
        let slopes: Vec<f64> = directions.iter().map(|v| v.dot(&gradient)).collect();
        // The axes are rounded too, so a little of each slope leaks into the others.
        let curved = self.axes.iter().zip(&slopes).filter(|(axis, _)| !axis.is_flat());
        let leak =
            curved.fold(0.0, |most, (a, slope)| f64::max(most, slope.abs() / a.floor.sqrt()));
        let errors = self.slope_errors(problem, &directions).into_iter().zip(&self.axes);
        let errors = errors.map(|(error, axis)| error + FLAT * leak * axis.floor.sqrt());
        slopes.iter().copied().zip(errors).collect()
    }

    /// Newton's step towards a point of the face where ∇L = 0; none if L slopes and does not curve.
    pub fn newton_step(&self, problem: &Problem) -> Option<Vector> {
        let mut step = self.normal_step.clone();
        for (axis, (slope, error)) in self.axes.iter().zip(self.slopes(problem)) {
            if slope.abs() <= error {
                continue;
            }
            if !axis.is_flat() {
                step.axpy(-slope / axis.curvature, &axis.direction, 1.0);
            } else if size(&(slope / axis.floor * &axis.direction), &self.x) > 1e-7 {
                // Still off the face, the slope may be no more than the face's own bend.
                return (size(&self.normal_step, &self.x) > 1e-14)
                    .then(|| self.normal_step.clone());
            }
        }
        Some(step)
    }

    /// A move a good deal longer than the doubt about where the true stationary point lies.
    /// Curvature that survives it belongs to that point too, as that of x³ at 1e−9 does not.
    ///
    /// With it comes the greatest curvature that is too slight to pin the point down at all.
    pub fn doubt(&self, problem: &Problem) -> (Vector, f64) {
        let mut slight = 0.0;
        let uneven = |k: usize| 1.0 + (k as f64 * 0.618).fract();
        let mut doubt = Vector::from_fn(self.x.len(), |i, _| 1e-14 * uneven(i) * unit(self.x[i]));
        for (k, (axis, (slope, error))) in self.axes.iter().zip(self.slopes(problem)).enumerate() {
            let reach = 8.0 * (slope.abs() + error) / axis.curvature.abs();
            let is_loose = !axis.is_flat() && size(&(reach * &axis.direction), &self.x) > 0.01;
            if is_loose {
                slight = axis.curvature.abs().max(slight);
            }
            let reach = if axis.is_flat() || is_loose { 1e-7 } else { reach };
            doubt.axpy(uneven(k) * reach, &axis.direction, 1.0);
        }
        (doubt, slight)
    }
}

/// Whether a gradient is zero within a hair's breadth of x, given the derivatives at x.
pub(super) fn gradient_vanishes(
    function: &Function,
    x: &Vector,
    gradient: &Vector,
    hessian: &Matrix,
) -> bool {
    // Beside the edge of a domain, as for x·ln x, the curvature is huge but soon spent.
    let grows = |step: f64| {
        let y = x + step * axis(x.len(), hessian.iamax_full().0);
        function.gradient(y.as_slice()).1.amax() > 10.0 * gradient.amax()
    };
    gradient.amax() == 0.0
        || gradient.amax() <= 1e-7 * hessian.amax() && (grows(1e-5) || grows(-1e-5))
        || is_level_within_rounding(function, x, gradient, hessian)
}

/// Whether the function turns so soon that rounding hides its change on the way there. Far along the
/// ray y = 0 of √(x² + y²) = x, a point well off the ray seems to be on it, and to have a gradient.
fn is_level_within_rounding(
    function: &Function,
    x: &Vector,
    gradient: &Vector,
    hessian: &Matrix,
) -> bool {
    let Some(normal) = direction(gradient).filter(|_| hessian.amax() > 0.0) else { return false };
    let slope = length(gradient);
    let to_turn = slope / normal.dot(&(hessian * &normal));
    let reverses =
        || function.gradient((x - 2.0 * to_turn * &normal).as_slice()).1.dot(&normal) < 0.0;
    slope * to_turn.abs() <= 16.0 * function.value_with_error(x.as_slice()).1 && reverses()
}

/// Ruiz's scaling: the sᵢ for which each nonzero row of sᵢ·aᵢⱼ·sⱼ has a largest entry near 1.
fn balancing(a: &Matrix) -> Vector {
    let n = a.nrows();
    let largest = if a.iter().any(|&entry| entry > 0.0) { a.max() } else { 1.0 };
    let mut s = Vector::from_element(n, 1.0 / largest.sqrt());
    for _ in 0..8 {
        s = Vector::from_fn(n, |i, _| {
            let most = (0..n).fold(0.0, |most, j| f64::max(most, s[i] * a[(i, j)] * s[j]));
            if most > 0.0 { s[i] / most.sqrt() } else { s[i] }
        });
    }
    s
}
