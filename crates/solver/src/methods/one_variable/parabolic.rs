//! Parabolic interpolation: probe the vertex of the parabola through a < c < b, and keep the best
//! point with its neighbours.

use super::bracket::STRIDE;
use super::narrowing::{self, Parts, Seen};
use super::{NEEDS, at, dots, graph};
use crate::method::Oracle;
use crate::notation::number;
use crate::options::{Options, Spec};
use crate::search::kernel::{Basis, Curve, Parabolic};
use crate::{Entry, Family, Shape, Step, Stop, Tone};

pub(super) static ENTRY: Entry = Entry {
    id: "parabolic",
    name: "Parabolic interpolation",
    family: Family::OneVariable,
    summary: "Fits a parabola to three values and jumps to its lowest point.",
    idea: "Near a smooth minimum a function looks like a parabola, and three values fix one. Its \
           vertex is a far better guess than any fixed ratio gives, and is exact if $f$ is \
           quadratic. Keeping the lowest point between two higher ones makes sure that the \
           minimum stays trapped.",
    pitfalls: "One end of the bracket can stay put while the other creeps in, so a golden-section \
               probe takes over when progress is slow. At a kink or a very flat minimum the \
               parabola is a poor likeness.",
    pseudocode: &[
        "Find a bracket $[a, b]$, if none is given",
        "$t ←$ vertex of the parabola through $a$, $c$, $b$",
        "If that is unsafe, $t ←$ a golden section",
        "Keep the best point and its neighbours",
    ],
    example: "minimize ln(1 + 2(x - 1)^2) + x/4\n\
              start -2\n\
              bracket [-2, 5]\n\
              method parabolic\n",
    options: &[&[
        Spec::choice(
            "fit",
            "Fit to",
            &["values", "slope"],
            "Three values, or the values at both ends and the slope at the left one.",
        ),
        STRIDE,
    ]],
    needs: NEEDS,
    begin: |oracle, options| narrowing::begin(oracle, options, build),
};

fn build(oracle: &Oracle, options: &Options, [a, b]: [f64; 2]) -> Result<Parts, Stop> {
    let points = [a, 0.5 * (a + b), b].map(|t| oracle.sample(t));
    let kernel = Parabolic::new(points, options.tol(), options.word("fit") == "slope");
    Ok(Parts::new(options, Box::new(kernel), Box::new(tell)))
}

fn tell(seen: &Seen) -> Step {
    let probe = seen.cut.probes[0];
    let (t, value) = (number(probe.t), number(probe.value));
    let result =
        if probe.t == seen.estimate { "is the lowest value yet" } else { "is no improvement" };
    let step = match seen.cut.basis {
        Basis::Fit(parabola) => {
            let finding = if parabola.vertex() == Some(probe.t) {
                format!("The fitted parabola has its vertex at {t}, where $f = {value}$ {result}.")
            } else {
                format!(
                    "The parabola's vertex falls on the best point, so the probe goes just beside \
                     it, where $f = {value}$ {result}."
                )
            };
            seen.step(2, &finding).mark(graph(parabola, seen.before), Tone::Guide, "parabola")
        }
        Basis::Safeguard(cause) => seen.step(
            3,
            &format!(
                "No parabola is used, because {cause}. A golden-section probe goes to {t}, where \
                 $f = {value}$ {result}."
            ),
        ),
        Basis::Comparison | Basis::Shortcut => seen.step(4, ""),
    };
    dots(step, &seen.cut.reused, Tone::Fact).with("$t$", probe.t).mark(
        Shape::Point(at(probe.t)),
        Tone::Chosen,
        "$t$",
    )
}
