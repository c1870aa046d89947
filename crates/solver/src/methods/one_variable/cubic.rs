//! Cubic interpolation: probe the minimum of the cubic with the values and slopes at a and b.

use super::bracket::STRIDE;
use super::narrowing::{self, Parts, Seen};
use super::{NEEDS, at, dots, graph};
use crate::method::Oracle;
use crate::notation::number;
use crate::options::Options;
use crate::search::kernel::{Basis, Cubic, Curve, Polynomial};
use crate::{Entry, Family, Shape, Step, Stop, Tone};

pub(super) static ENTRY: Entry = Entry {
    id: "cubic",
    name: "Cubic interpolation",
    family: Family::OneVariable,
    summary: "Fits a cubic to the values and slopes at both ends.",
    idea: "Two values and two slopes fix a cubic, which can follow a lopsided dip that a parabola \
           cannot. The next probe goes to its lowest point, and the slope there says which end it \
           replaces. Near a smooth minimum this is very fast, which is why line searches use it.",
    pitfalls: "It needs slopes, and a bracket that falls at its left end and has turned up by its \
               right. At a kink the fit is poor, and only the fallback on bisection keeps it \
               moving.",
    pseudocode: &[
        "Find a bracket $[a, b]$, if none is given",
        "$t ←$ minimiser of the cubic fitted at $a$, $b$",
        "If that is unsafe, $t ← (a + b)/2$",
        "If $f$ still falls at $t$, $a ← t$; else $b ← t$",
    ],
    example: "minimize ln(1 + 2(x - 1)^2) + x/4\n\
              start -2\n\
              bracket [-2, 5]\n\
              method cubic\n",
    options: &[&[STRIDE]],
    needs: NEEDS,
    begin: |oracle, options| narrowing::begin(oracle, options, build),
};

fn build(oracle: &Oracle, options: &Options, bracket: [f64; 2]) -> Result<Parts, Stop> {
    let [a, b] = bracket.map(|t| oracle.sample_with_slope(t));
    let parts = Parts::new(options, Box::new(Cubic::new(a, b, options.tol())), Box::new(tell));
    Ok(Parts { finished: "The slope at the last probe is 0 to within the tolerance.", ..parts })
}

fn tell(seen: &Seen) -> Step {
    let probe = seen.cut.probes[0];
    let (t, slope) = (number(probe.t), number(probe.slope));
    let side = if seen.after[0] == probe.t { "left" } else { "right" };
    let result = format!("The slope there is {slope}, and that point replaces the {side} end.");
    let mut step = match seen.cut.basis {
        Basis::Fit(cubic) => seen
            .step(
                2,
                &format!(
                    "The cubic with the values and slopes at both ends has its minimum at {t}. \
                     {result}"
                ),
            )
            .mark(graph(cubic, seen.before), Tone::Guide, "cubic"),
        Basis::Safeguard(cause) => seen.step(
            3,
            &format!(
                "No cubic is used, because {cause}, so the probe is the midpoint, {t}. {result}"
            ),
        ),
        Basis::Comparison | Basis::Shortcut => seen.step(4, &result),
    };
    let reach = 0.15 * (seen.before[1] - seen.before[0]);
    for end in &seen.cut.reused {
        if let Some(tangent) = Polynomial::line(end) {
            step = step.mark(graph(tangent, [end.t - reach, end.t + reach]), Tone::Reference, "");
        }
    }
    let step =
        dots(step, &seen.cut.reused, Tone::Fact).with("$t$", probe.t).with("$f′(t)$", probe.slope);
    step.mark(Shape::Point(at(probe.t)), Tone::Chosen, "$t$")
}
