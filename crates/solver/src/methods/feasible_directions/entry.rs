//! Phase I: one visible step from an infeasible start into the feasible set.

use super::face::is_feasible;
use super::region::Region;
use crate::local::{Local, constraint_values};
use crate::notation::{number, point};
use crate::qp::Outcome;
use crate::structure::fate;
use crate::{Matrix, Reason, Step, Stop, Vector};

const ATTEMPTS: usize = 12;
const NEWTON_STEPS: usize = 100;

pub(super) fn enter(set: &Region) -> Result<Option<Step>, Stop> {
    let (problem, start) = (&set.problem, &set.problem.start);
    if is_feasible(&Local::new(problem, start)) {
        return Ok(None);
    }
    let n = start.len();
    let (x, how) = match set.minimise(start, &Vector::zeros(n), Matrix::identity(n, n)) {
        Outcome::Optimal(nearest) if set.is_convex() => (nearest.x, "the nearest feasible point"),
        Outcome::Optimal(near) => (near.x, "a feasible point nearby"),
        Outcome::Infeasible => return Err(fate::empty(problem)),
        _ => (search(set)?, "a feasible point found by Newton steps on the constraints"),
    };
    let deeper = || set.polyhedron.as_ref()?.interior(&x);
    let (x, how) = match (!Local::new(problem, &x).is_finite()).then(deeper).flatten() {
        Some(inside) => (inside, "a point well inside, as $f$ has no gradient at the nearest one"),
        None => (x, how),
    };
    let why = format!(
        "The method works only with feasible points, and the start violates the constraints by \
         {}. Phase I moves to {how}, {}.",
        number(problem.violation(start)),
        point(&x)
    );
    Ok(Some(Step::to(x, 0, why)))
}

/// Tries from the start and then from points ever farther around it, since a constraint's gradient
/// may vanish at the start, as at the centre of a circle.
fn search(set: &Region) -> Result<Vector, Stop> {
    let start = &set.problem.start;
    let mut random = fastrand::Rng::with_seed(1);
    let mut origins = (0..ATTEMPTS).map(|attempt| {
        let radius = 0.05 * (attempt * attempt) as f64 * (1.0 + start.amax());
        start.map(|xi| xi + radius * (2.0 * random.f64() - 1.0))
    });
    origins.find_map(|origin| restore(set, origin)).ok_or_else(|| {
        Reason::Failed.because(format!(
            "Phase I found no feasible point, from the start or from {} points around it. The \
             feasible set may be empty; if it is not, start nearer to it.",
            ATTEMPTS - 1
        ))
    })
}

/// Damped Newton steps on the total violation: each is the shortest that best meets the tangents.
fn restore(set: &Region, mut x: Vector) -> Option<Vector> {
    let n = x.len();
    for _ in 0..NEWTON_STEPS {
        let at = Local { gradient: Vector::zeros(n), ..Local::new(&set.problem, &x) };
        if is_feasible(&at) {
            return Some(x);
        }
        let mut program = at.subproblem(Matrix::identity(n, n));
        let d = program.solve().optimal().or_else(|| {
            program.rows.iter_mut().for_each(|row| row.price = 1e3);
            program.solve().optimal()
        })?;
        let total = |y: &Vector| at.excesses(&constraint_values(&set.problem, y)).sum();
        let mut trials = (0..40).map(|halvings| &at.x + &d.x * libm::exp2(-f64::from(halvings)));
        let before = total(&x);
        x = trials.find(|y| total(y) < before)?;
    }
    None
}
