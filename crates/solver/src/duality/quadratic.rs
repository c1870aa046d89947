//! Blocks that are linear or quadratic over a polyhedron, which linear algebra settles.
//!
//! The dual of a linear program is finite only where coefficients cancel exactly, which rounding never
//! lets them do. So a sum that is tiny beside its terms is taken to be zero.

use super::blocks::Block;
use super::{Least, Standing};
use crate::linalg::eigen;
use crate::qp::{Outcome, Program};
use crate::structure::{Polyhedron, quadratic};
use crate::{Matrix, Quadratic, Vector};

/// The share of its terms below which a sum of slopes, or of curvatures, is zero.
const LEVEL: f64 = 1e-10;
const FLAT: f64 = 1e-13;

/// cᵀx + ½xᵀQx, with the sizes of the terms that were added to make it.
struct Sum {
    q: Matrix,
    c: Vector,
    q_size: Matrix,
    c_size: Vector,
}

/// The minimum if it can be proved. Otherwise, at most, a ray along which the relaxation falls.
pub(super) fn least(block: &Block, weights: &Vector) -> Option<Least> {
    let used = block.terms.iter().filter(|(owner, _)| weights[*owner] != 0.0);
    let terms: Vec<_> = used
        .map(|(owner, term)| Some((weights[*owner], quadratic(term)?)))
        .collect::<Option<_>>()?;
    let sum = Sum::new(block.sides.len(), &terms);
    let polyhedron = Polyhedron::of(&block.region)?;
    let (curvatures, axes) = eigen(&sum.q)?;
    let is_whole = block.region.integer.contains(&true);
    let (x, ray) = if polyhedron.rows.is_empty() {
        sum.free_minimum(&curvatures, &axes)
    } else {
        let program: Program = polyhedron.program(sum.q.clone(), sum.c.clone());
        // The solver stops at a local minimum, so where there may be others it also starts far down each way.
        let far = [1e3, -1e3].into_iter().filter(|_| curvatures[0] < -sum.flat());
        let mut outcomes = far.map(|t| program.solve_from(&(t * axes.column(0))));
        let falls = outcomes.find(|outcome| matches!(outcome, Outcome::Unbounded { .. }));
        match falls.unwrap_or_else(|| program.solve()) {
            Outcome::Optimal(solution) if curvatures[0] >= -sum.flat() => (solution.x, None),
            Outcome::Unbounded { from, ray } => (from, Some(ray.normalize())),
            Outcome::Infeasible => return Some(Least::empty(Standing::Proved)),
            _ => return None,
        }
    };
    // A parabola is least at the whole number nearest to its lowest point.
    let is_exact = !is_whole || (block.is_box && block.variables.len() == 1);
    let x = if is_whole { block.nearest(&x) } else { x };
    let Some(ray) = ray else {
        let value = sum.c.dot(&x) + 0.5 * x.dot(&(&sum.q * &x));
        return (is_exact && value.is_finite()).then(|| Least::at(x, value, Standing::Proved));
    };
    let curves_down = ray.dot(&(&sum.q * &ray)) < -sum.flat();
    let walls = wall(block, weights.len(), &x, &ray, curves_down).into_iter().collect();
    let is_proved = is_exact || (block.is_box && curves_down);
    let standing = if is_proved { Standing::Proved } else { Standing::BestFound };
    Some(Least { walls, ..Least::along(x, ray, standing) })
}

/// What any weights must do to stop the fall along this ray: curve it up, or if none can, tilt it up.
fn wall(block: &Block, count: usize, x: &Vector, d: &Vector, curves_down: bool) -> Option<Vector> {
    let (mut curvatures, mut slopes) = (Vector::zeros(count), Vector::zeros(count));
    let beyond = |value: f64, noise: f64| if value.abs() > noise { value } else { 0.0 };
    for (owner, term) in &block.terms {
        let Quadratic { gradient, hessian, .. } = quadratic(term)?;
        let gradient = gradient + &hessian * x;
        curvatures[*owner] = beyond(d.dot(&(&hessian * d)), FLAT * hessian.amax());
        slopes[*owner] = beyond(d.dot(&gradient), FLAT * gradient.amax());
    }
    if curves_down { Some(curvatures) } else { (curvatures.amax() == 0.0).then_some(slopes) }
}

impl Sum {
    fn new(n: usize, terms: &[(f64, Quadratic)]) -> Sum {
        let (mut q, mut c) = (Matrix::zeros(n, n), Vector::zeros(n));
        let (mut q_size, mut c_size) = (q.clone(), c.clone());
        for (weight, term) in terms {
            q += *weight * &term.hessian;
            c += *weight * &term.gradient;
            q_size += weight.abs() * term.hessian.abs();
            c_size += weight.abs() * term.gradient.abs();
        }
        let q = q.zip_map(&q_size, |q, size| if q.abs() > FLAT * size { q } else { 0.0 });
        let c = c.zip_map(&c_size, |c, size| if c.abs() > LEVEL * size { c } else { 0.0 });
        Sum { q, c, q_size, c_size }
    }

    /// A curvature no greater than this is zero.
    fn flat(&self) -> f64 {
        FLAT * self.q_size.amax()
    }

    /// The minimiser over all of space, axis by axis, or a ray from the lowest point of the curved axes.
    fn free_minimum(&self, curvatures: &Vector, axes: &Matrix) -> (Vector, Option<Vector>) {
        let (mut x, mut ray) = (Vector::zeros(self.c.len()), None);
        for (k, &curvature) in curvatures.iter().enumerate() {
            let axis = axes.column(k).into_owned();
            let slope = axis.dot(&self.c);
            if curvature > self.flat() {
                x -= slope / curvature * axis;
            } else if curvature < -self.flat() || slope.abs() > LEVEL * self.c_size.amax() {
                ray.get_or_insert(if slope > 0.0 { -axis } else { axis });
            }
        }
        (x, ray)
    }
}
