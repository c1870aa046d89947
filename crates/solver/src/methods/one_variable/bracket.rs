//! The first bracket: the sheet's, or one found by striding downhill, cut back to the domain.

use super::{at, band, dots};
use crate::method::Oracle;
use crate::notation::{count, number};
use crate::options::{Range, Spec};
use crate::search::kernel::{Curve, FAR, Sample, Walk, walk};
use crate::{Reason, Step, Stop, Tone};

pub(super) const STRIDE: Spec = Spec::number(
    "alpha",
    "First stride",
    Range::POSITIVE,
    1.0,
    "With no `bracket`, one is found by going downhill from the start in strides that double from \
     this length.",
);

pub(super) fn interval([a, b]: [f64; 2]) -> String {
    // Enough digits to tell the ends apart.
    let digits = (3.0 + libm::log10(a.abs().max(b.abs()) / (b - a))).clamp(4.0, 12.0) as usize;
    let end = |t| crate::notation::significant(t, digits.max(4));
    format!("$[{}, {}]$", end(a), end(b))
}

/// The step to a point where f is still falling absurdly far out, and the stop that follows it.
pub(super) fn runaway(far: Sample, strides: usize) -> (Step, Stop) {
    let message = format!(
        "After {}, each twice the last, $f$ is still falling at {}, where it is {}. There is no \
         minimum to bracket this way.",
        count(strides, "stride"),
        number(far.t),
        number(far.value)
    );
    (Step::to(at(far.t), 1, message.clone()), Reason::Diverged.because(message))
}

/// The step that looks for a bracket, and what it found.
pub(super) fn find(oracle: &Oracle, stride: f64) -> (Step, Result<[f64; 2], Stop>) {
    let start = oracle.sample(oracle.problem.start[0]);
    let stride = stride.max(1e-8 * start.t.abs());
    let Walk { probes, turn } = walk(oracle, start, stride, FAR * start.t.abs().max(1.0));
    let [before, lowest, after] = match turn {
        Ok(three) => three,
        Err(far) => {
            let (step, stop) = runaway(far, probes.len());
            return (step, Err(stop));
        }
    };
    let bracket =
        [before.t.min(after.t), before.t.max(after.t)].map(|end| edge(oracle, lowest.t, end));
    let finding = if lowest.t == start.t {
        format!("A stride of {} goes downhill on neither side of the start", number(stride))
    } else {
        format!(
            "Doubling strides go downhill as far as {}, and the next one does not",
            number(lowest.t)
        )
    };
    let why =
        format!("No bracket is given. {finding}, so a minimum lies in {}.", interval(bracket));
    let step = dots(Step::to(at(lowest.t), 1, why), &probes, Tone::Guide)
        .with("Width", bracket[1] - bracket[0]);
    (step.mark(band(bracket), Tone::Chosen, ""), Ok(bracket))
}

/// The given bracket without any undefined stretch at its ends, where comparisons would say nothing.
pub(super) fn trim(oracle: &Oracle, [a, b]: [f64; 2]) -> Result<[f64; 2], Stop> {
    let (a, b) = (a.min(b), a.max(b));
    if !(b - a).is_finite() {
        return Err(Reason::NotApplicable.because("The bracket must have a finite width."));
    }
    let start = Some(oracle.problem.start[0]).filter(|t| (a..=b).contains(t));
    let mut candidates =
        start.into_iter().chain((0..=64).map(|i| a + (b - a) * f64::from(i) / 64.0));
    match candidates.find(|&t| is_defined(oracle, t)) {
        Some(inside) => Ok([a, b].map(|end| edge(oracle, inside, end))),
        None => Err(Reason::Undefined.because(format!(
            "$f$ has no finite value anywhere that was tried in {}.",
            interval([a, b])
        ))),
    }
}

/// Asking where f is defined is not part of any method, so it is not charged.
fn is_defined(oracle: &Oracle, t: f64) -> bool {
    oracle.problem.objective.value(&[t]).is_finite()
}

/// `end`, or where the domain stops on the way to it.
fn edge(oracle: &Oracle, mut inside: f64, mut end: f64) -> f64 {
    if is_defined(oracle, end) {
        return end;
    }
    let size = (end - inside).abs();
    for _ in 0..64 {
        let middle = 0.5 * (inside + end);
        *(if is_defined(oracle, middle) { &mut inside } else { &mut end }) = middle;
    }
    if end.abs() < 1e-16 * size { 0.0 } else { end }
}
