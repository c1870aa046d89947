//! Minimising a convex quadratic model over a set with curved edges.
//!
//! Each round solves a quadratic program on the constraints' tangents, with their curvature added
//! to the model, which converges as Newton's method does. The old tangents of a convex constraint
//! still enclose the set, so they are kept: they stop cycling, and they find the corners of |x|
//! + |y| ≤ 1.

use super::face::{is_feasible, noise};
use super::projected_newton::made_definite;
use super::region::Region;
use crate::linalg::is_finite;
use crate::local::{Local, constraint_curvature, constraint_values};
use crate::qp::{Outcome, Program, Solution};
use crate::{Matrix, Vector};

const ROUNDS: usize = 100;
/// A round that moves less than this, relative to the point, leaves an error of about its square.
const CLOSE: f64 = 1e-7;
/// Rounds close in on a cusp only linearly, and rounding hides it from about this far off. Going on
/// would follow tangents that no longer see it, out of the set and back again.
const CUSP: f64 = 1e-5;
/// A model that is still falling this many times farther out than x has no minimum.
const FAR: f64 = 1e10;

/// The tangent of a constraint at an earlier point: normalᵀy ≤ bound.
struct Cut {
    constraint: usize,
    normal: Vector,
    bound: f64,
}

/// As [`Region::minimise`]. The set is called empty only if it is proved convex.
pub(super) fn minimise(set: &Region, x: &Vector, c: &Vector, q: &Matrix) -> Outcome {
    let (problem, size) = (&set.problem, 1.0 + x.amax());
    let mut at = Local::new(problem, x);
    let mut w = Vector::zeros(problem.constraints.len());
    let mut cuts: Vec<Cut> = Vec::new();
    // A linear model is held back by a pull towards the last point, which fades round by round.
    let mut pull = if q.amax() == 0.0 { c.norm() / size } else { 0.0 };
    let mut last = f64::INFINITY;
    for round in 0..ROUNDS {
        at.gradient = c + q * (&at.x - x);
        let program = tangent_program(set, &at, &w, q, pull, &cuts);
        let solution = match program.solve() {
            Outcome::Optimal(solution) => solution,
            Outcome::Infeasible if set.is_convex() => return Outcome::Infeasible,
            _ => return Outcome::Failed,
        };
        w = Vector::from_fn(w.len(), |i, _| solution.multipliers[i]);
        for (cut, weight) in cuts.iter().zip(solution.multipliers.iter().skip(w.len())) {
            w[cut.constraint] += weight;
        }
        cuts.extend(tangents(set, &at));
        let Some(next) = within_domain(set, &at.x, &solution.x) else { return Outcome::Failed };
        at = Local::new(problem, &next);
        pull *= 0.1;
        let (stride, scale) = (solution.x.amax(), 1e-3 + at.x.amax());
        let creeps = stride <= CUSP * scale && (0.4 * last..last).contains(&stride);
        let cusp = creeps && !set.is_convex() && is_feasible(&at);
        if cusp && (&at.x - x).amax() <= CUSP * scale && is_feasible(&Local::new(problem, x)) {
            at = Local::new(problem, x);
        }
        let close = cusp || stride <= CLOSE * scale;
        last = stride;
        if is_feasible(&at) && round > 0 && (close || round + 1 == ROUNDS && set.is_convex()) {
            let active = (0..w.len()).filter(|&i| at.values[i] >= -noise(&at, i)).collect();
            return Outcome::Optimal(Solution { x: at.x, multipliers: w, active, ..solution });
        } else if at.x.amax() > FAR * size && q.amax() == 0.0 {
            return Outcome::Unbounded { from: x.clone(), ray: &at.x - x };
        }
    }
    Outcome::Failed
}

/// The program in the step from `at`: a row for each constraint, then one for each cut.
fn tangent_program(
    set: &Region,
    at: &Local,
    w: &Vector,
    q: &Matrix,
    pull: f64,
    cuts: &[Cut],
) -> Program {
    let n = at.x.len();
    let mut b = q + Matrix::identity(n, n) * pull;
    let curvature = constraint_curvature(&set.problem, &at.x, w);
    if is_finite(curvature.as_slice()) {
        b += curvature;
    }
    let mut program = at.subproblem(if set.is_convex() { b } else { made_definite(b).0 });
    for cut in cuts {
        program.at_most(cut.normal.clone(), cut.bound - cut.normal.dot(&at.x));
    }
    program
}

/// The tangents of the curved convex constraints that `at` is on or outside.
fn tangents(set: &Region, at: &Local) -> impl Iterator<Item = Cut> {
    let useful = |&i: &usize| set.convex[i] && !set.straight[i] && at.values[i] >= -noise(at, i);
    (0..at.values.len()).filter(useful).map(|i| Cut {
        constraint: i,
        normal: at.normals[i].clone(),
        bound: at.normals[i].dot(&at.x) - at.values[i],
    })
}

/// The first of y + d, y + d/2, … at which every constraint has a value.
fn within_domain(set: &Region, y: &Vector, d: &Vector) -> Option<Vector> {
    let mut trials = (0..60).map(|halvings| y + d * libm::exp2(-f64::from(halvings)));
    trials.find(|trial| is_finite(constraint_values(&set.problem, trial).as_slice()))
}
