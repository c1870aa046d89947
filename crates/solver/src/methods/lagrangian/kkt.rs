//! What the methods that carry multipliers share: their start, the KKT system and the stopping
//! test.

use crate::linalg::solve;
use crate::local::Local;
use crate::method::Oracle;
use crate::need::Need;
use crate::notation::{count, number, point};
use crate::options::{Fallback, Options, Spec, Value};
use crate::{Matrix, Problem, Reason, Step, Stop, Vector};

pub(crate) const MULTIPLIERS: Spec = Spec::new(
    "multipliers",
    "First multipliers",
    Fallback::Derived("all 0"),
    "The multipliers to start from: one for each constraint in order, or one for all.",
)
.or_list();

pub(crate) const EQUALITIES_ONLY: Need = Need {
    phrase: "constraints that are all equalities",
    check: |problem| match problem.constraints.iter().find(|c| !c.is_equality()) {
        Some(c) => Err(format!("${}$ is an inequality", c.name)),
        None => Ok(()),
    },
};

/// The multipliers that the options give, or else `usual` for each inequality and 0 for each
/// equality.
pub(crate) fn first_multipliers(
    problem: &Problem,
    options: &Options,
    usual: f64,
) -> Result<Vector, Stop> {
    let m = problem.constraints.len();
    let w = match options.given(MULTIPLIERS.name) {
        Some(Value::List(list)) if list.len() == m => Vector::from_column_slice(list),
        Some(Value::List(list)) if list.len() == 1 => Vector::from_element(m, list[0]),
        Some(Value::List(list)) => {
            return Err(Reason::Failed.because(format!(
                "`multipliers` lists {}, but the problem has {}.",
                count(list.len(), "number"),
                count(m, "constraint")
            )));
        }
        _ => Vector::from_fn(m, |i, _| usual * f64::from(!problem.constraints[i].is_equality())),
    };
    match problem.constraints.iter().zip(w.iter()).find(|(c, w)| !c.is_equality() && **w < 0.0) {
        Some((c, &w)) => Err(Reason::Failed.because(format!(
            "`multipliers` gives {} to the inequality ${}$, whose multiplier cannot be negative.",
            number(w),
            c.name
        ))),
        None => Ok(w),
    }
}

/// The problem at x, for a method that cannot go on without its first derivatives.
pub(crate) fn differentiate(oracle: &Oracle, x: &Vector) -> Result<Local, Stop> {
    let at = Local::counted(oracle, x);
    usable(&at).map(|()| at)
}

pub(crate) fn usable(at: &Local) -> Result<(), Stop> {
    if at.is_finite() {
        return Ok(());
    }
    Err(Reason::Undefined.because(format!(
        "The gradient of $f$ or of a constraint has no finite value at {}.",
        point(&at.x)
    )))
}

/// "The KKT residual is 3e−9, within the tolerance 1e−6."
pub(crate) fn converged(what: &str, value: f64, tol: f64) -> Stop {
    let (value, tol) = (number(value), number(tol));
    Reason::Converged.because(format!("{what} is {value}, within the tolerance {tol}."))
}

/// Ends the run if the KKT residual is within the tolerance.
pub(crate) fn test(at: &Local, w: &Vector, tol: f64) -> Result<(), Stop> {
    let residual = at.kkt_residual(w);
    if residual <= tol { Err(converged("The KKT residual", residual, tol)) } else { Ok(()) }
}

/// A point this many times farther out than the start is on its way to infinity.
const FAR: f64 = 1e12;

pub(crate) fn is_far(problem: &Problem, x: &Vector) -> bool {
    x.amax() > FAR * problem.start.amax().max(1.0)
}

/// Ends a run that has gone so far out that the constraints' terms drown in rounding.
pub(crate) fn in_range(problem: &Problem, at: &Local) -> Result<(), Stop> {
    if !is_far(problem, &at.x) {
        return Ok(());
    }
    Err(Reason::Diverged.because(format!(
        "The iterates run away: $‖x‖$ has reached {}, and $f$ is {}.",
        number(at.x.norm()),
        number(at.f)
    )))
}

/// "The KKT residual stays at 1e−5, above the tolerance 1e−6: …"
pub(crate) fn rounded_off(what: &str, value: f64, tol: f64) -> Stop {
    Reason::Stalled.because(format!(
        "{what} stays at {}, above the tolerance {}: what is left to gain is lost in rounding, or \
         at a kink.",
        number(value),
        number(tol)
    ))
}

pub(crate) fn locally_infeasible(violation: f64, tol: f64) -> Stop {
    Reason::Failed.because(format!(
        "Locally infeasible: the violation is {}, above the tolerance {}, and no small move \
         lowers it. Either no point is feasible, or another start is needed.",
        number(violation),
        number(tol)
    ))
}

/// The end of a run that is still infeasible, although the constraints' slopes show a way on.
pub(crate) fn jammed(violation: f64, tol: f64) -> Stop {
    Reason::Stalled.because(format!(
        "No step makes progress, yet the violation is {}, above the tolerance {}. The point may \
         be at a kink, a pole or the edge of the domain, or at the limit of rounding.",
        number(violation),
        number(tol)
    ))
}

/// Adds the multipliers and the KKT residual to a step that ends at this point.
pub(crate) fn report(step: Step, at: &Local, w: &Vector) -> Step {
    Step { multipliers: Some(w.clone()), ..step.with("KKT residual", at.kkt_residual(w)) }
}

/// Solves [H Jᵀ; J −δI](u, v) = (top, bottom); none if the matrix is singular.
pub(crate) fn solve_system(
    h: &Matrix,
    j: &Matrix,
    delta: f64,
    top: &Vector,
    bottom: &Vector,
) -> Option<(Vector, Vector)> {
    let (m, n) = j.shape();
    let matrix = Matrix::from_fn(n + m, n + m, |row, column| match (row < n, column < n) {
        (true, true) => h[(row, column)],
        (true, false) => j[(column - n, row)],
        (false, true) => j[(row - n, column)],
        (false, false) => -delta * f64::from(row == column),
    });
    let right = joined(top, bottom);
    let both = solve(&matrix, &right)?;
    // Elimination can slip past a zero pivot on rounding error, and the answer then fits badly.
    let fits = (&matrix * &both - &right).amax() <= 1e-3 * right.amax();
    fits.then(|| parted(&both, n))
}

pub(crate) fn joined(head: &Vector, tail: &Vector) -> Vector {
    Vector::from_vec([head.as_slice(), tail.as_slice()].concat())
}

/// The first n entries, and the rest.
pub(crate) fn parted(both: &Vector, n: usize) -> (Vector, Vector) {
    let (head, tail) = both.as_slice().split_at(n);
    (Vector::from_column_slice(head), Vector::from_column_slice(tail))
}

/// The entries of v at these places.
pub(crate) fn gather(v: &Vector, places: &[usize]) -> Vector {
    Vector::from_fn(places.len(), |i, _| v[places[i]])
}

/// A vector of this length with the entries of v at these places, and 0 elsewhere.
pub(crate) fn scatter(v: &Vector, places: &[usize], length: usize) -> Vector {
    let mut whole = Vector::zeros(length);
    places.iter().zip(v.iter()).for_each(|(&i, &entry)| whole[i] = entry);
    whole
}

/// Watches the size of the multipliers, which grows without limit where none exists.
#[derive(Default)]
pub(crate) struct Drift(Vec<f64>);

impl Drift {
    pub fn record(&mut self, w: &Vector) {
        self.0.push(w.amax());
    }

    /// Adds a warning to the end of a run whose multipliers were still gathering speed.
    pub fn annotate(&self, stop: Stop) -> Stop {
        let Some(recent) = self.0.last_chunk::<5>() else { return stop };
        let rising = recent.is_sorted_by(|a, b| 1.02 * *a < *b);
        let faster = rising && recent[4] - recent[2] > recent[2] - recent[0];
        if !faster || recent[4] < 2.0 * recent[0] || stop.reason == Reason::Failed {
            return stop;
        }
        let message = format!(
            "{} The multipliers have not settled, though: the largest grew from {} to {} in four \
             steps. That is the sign of a solution at which no multiplier exists.",
            stop.message,
            number(recent[0]),
            number(recent[4])
        );
        Stop { message, ..stop }
    }
}
