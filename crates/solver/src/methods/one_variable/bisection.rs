//! Bisection: the sign of f′ at the midpoint says which half holds the minimum.

use super::bracket::STRIDE;
use super::narrowing::{self, Parts, Seen};
use super::{NEEDS, at, graph};
use crate::method::Oracle;
use crate::notation::number;
use crate::options::Options;
use crate::search::kernel::{Bisection, Polynomial, Sample};
use crate::{Entry, Family, Shape, Step, Stop, Tone};

pub(super) static ENTRY: Entry = Entry {
    id: "bisection",
    name: "Bisection",
    family: Family::OneVariable,
    summary: "Halves the bracket by the sign of the slope at its middle.",
    idea: "If $f$ rises at the middle of the bracket, the minimum is to the left, and if it \
           falls, to the right. One slope halves the bracket, so every ten steps give three more \
           digits, whatever the function looks like.",
    pitfalls: "It ignores how steep the slope is, so it cannot speed up on a smooth function. It \
               stops at any point where the slope is exactly 0, which may be a maximum.",
    pseudocode: &[
        "Find a bracket $[a, b]$, if none is given",
        "$t ← (a + b)/2$; stop if $f′(t) = 0$",
        "If $f′(t) < 0$, $a ← t$",
        "Else $b ← t$",
    ],
    example: "minimize ln(1 + 2(x - 1)^2) + x/4\n\
              start -2\n\
              bracket [-2, 3]\n\
              method bisection\n",
    options: &[&[STRIDE]],
    needs: NEEDS,
    begin: |oracle, options| narrowing::begin(oracle, options, build),
};

fn build(_: &Oracle, options: &Options, bracket: [f64; 2]) -> Result<Parts, Stop> {
    Ok(Parts {
        ratio: Some(0.5),
        ..Parts::new(options, Box::new(Bisection::new(bracket)), Box::new(tell))
    })
}

fn tell(seen: &Seen) -> Step {
    let Sample { t, slope, .. } = seen.cut.probes[0];
    let (line, meaning) = match slope {
        0.0 => (2, "that point is stationary"),
        ..0.0 => (3, "$f$ is falling and the right half is kept"),
        0.0.. => (4, "$f$ is rising and the left half is kept"),
        _ => (4, "the left half is kept"),
    };
    let finding = format!(
        "At the midpoint $t = {}$ the slope is {}, so {meaning}.",
        number(t),
        number(slope)
    );
    let step = seen.step(line, &finding).with("$f′(t)$", slope).mark(
        Shape::Point(at(t)),
        Tone::Chosen,
        "$t$",
    );
    match Polynomial::line(&Sample { t, value: seen.problem.objective.value(&[t]), slope }) {
        Some(tangent) => step.mark(graph(tangent, seen.before), Tone::Guide, "tangent"),
        None => step,
    }
}
