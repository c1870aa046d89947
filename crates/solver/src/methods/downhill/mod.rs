//! What the unconstrained families share: the descent loop, stopping tests, rates and common marks.

mod descent;
mod differences;
mod legs;
pub(super) mod pictures;
pub(super) mod rates;
pub(super) mod stopping;

pub(super) use descent::{Descent, Here};
pub(super) use differences::{DIFFERENCES, Differences};
pub(super) use legs::Legs;
pub(super) use stopping::{STOP, Stopping};

use crate::linalg::{eigen, is_finite};
use crate::method::Oracle;
use crate::need::Need;
use crate::notation::count;
use crate::options::{Fallback, Options, Range, STEP_LIMIT, Spec, Value};
use crate::search::{Line, Rule};
use crate::{Function, Matrix, Reason, Step, Stop, Vector};

pub(super) const SQUARES: Need = Need {
    phrase: "an objective that is a sum of squares",
    check: |problem| match problem.objective.residuals(&problem.variables)?.len() {
        0 => Err("this one is constant".to_owned()),
        _ => Ok(()),
    },
};

/// An option that counts steps between restarts, with `never` for none.
pub(super) const fn period(
    name: &'static str,
    label: &'static str,
    fallback: Fallback,
    help: &'static str,
) -> Spec {
    Spec::choice(name, label, &["never"], help)
        .or_number(Range::whole(1, STEP_LIMIT))
        .by_default(fallback)
}

/// Reads a [`period`].
pub(super) fn read_period(options: &Options, name: &str, usual: usize) -> usize {
    match options.word(name) {
        "never" => usize::MAX,
        _ => options.try_number(name).map_or(usual, |steps| steps as usize),
    }
}

/// The option as `rows` vectors of n entries, if it was given as rows.
pub(super) fn read_rows(
    options: &Options,
    name: &str,
    rows: usize,
    n: usize,
) -> Result<Option<Vec<Vector>>, Stop> {
    let Some(Value::Rows(given)) = options.given(name) else { return Ok(None) };
    if given.len() != rows || given.iter().any(|row| row.len() != n) {
        return Err(Reason::NotApplicable.because(format!(
            "With {}, `{name}` must have {} of {} each.",
            count(n, "variable"),
            count(rows, "row"),
            count(n, "number")
        )));
    }
    Ok(Some(given.iter().map(|row| Vector::from_column_slice(row)).collect()))
}

/// The largest |eigenvalue| of a symmetric matrix; NaN if it has an undefined entry.
pub(super) fn spectral_norm(h: &Matrix) -> f64 {
    eigen(h).map_or(f64::NAN, |(values, _)| values.amax())
}

/// Where to measure curvature for a default length: the start, and the lowest point along −∇f from
/// it, since a start on flat ground alone would suggest a length that the valley cannot bear.
pub(super) fn landmarks(oracle: &Oracle) -> Vec<Vector> {
    let x = &oracle.problem.start;
    let g = oracle.gradient(x);
    let found = Rule::exact().search(Line::along(oracle, x, &-&g, oracle.value(x), &g));
    let lowest = found.ok().filter(|found| found.escape.is_none()).map(|found| found.point());
    std::iter::once(x.clone()).chain(lowest).collect()
}

pub(super) fn finite_hessian(h: Matrix) -> Result<Matrix, Stop> {
    if is_finite(h.as_slice()) {
        return Ok(h);
    }
    Err(Reason::Undefined.because("The second derivatives of $f$ have no finite value here."))
}

/// Step 0 with one more sentence.
pub(super) fn remark(start: Step, sentence: &str) -> Step {
    Step { explanation: format!("{} {sentence}", start.explanation), ..start }
}

/// The parts, one to a line, as `symbol`₁ = …
pub(super) fn listing(oracle: &Oracle, symbol: &str, parts: &[Function]) -> String {
    const MOST: usize = 12;
    let line = |(i, part): (usize, &Function)| {
        let name = crate::notation::indexed(symbol, i + 1);
        format!("${name}$ = `{}`", part.text(&oracle.problem.variables))
    };
    let mut lines: Vec<String> = parts.iter().enumerate().take(MOST).map(line).collect();
    if parts.len() > MOST {
        lines.push(format!("and {} more", parts.len() - MOST));
    }
    lines.join("\n")
}

/// Random numbers that are the same on every platform.
pub(super) struct Chance(fastrand::Rng);

impl Chance {
    pub fn new(options: &Options) -> Chance {
        Chance(fastrand::Rng::with_seed(options.number("seed") as u64))
    }

    pub fn below(&mut self, n: usize) -> usize {
        self.0.u32(0..n as u32) as usize
    }

    /// Uniform in the ball: a Gaussian direction, at a distance that weighs each shell by its volume.
    pub fn in_ball(&mut self, n: usize, radius: f64) -> Vector {
        let direction = Vector::from_fn(n, |_, _| {
            let size = libm::sqrt(-2.0 * libm::log(1.0 - self.0.f64()));
            size * libm::cos(std::f64::consts::TAU * self.0.f64())
        });
        let distance = radius * libm::pow(self.0.f64(), 1.0 / n as f64);
        &direction * (distance / direction.norm().max(f64::MIN_POSITIVE))
    }
}

pub(super) const NOISE: Spec = Spec::number(
    "noise",
    "Noise $δ$",
    Range::NON_NEGATIVE,
    0.0,
    "Adds to each gradient a random error of length up to $δ$. The stopping test uses the true \
     gradient.",
);
