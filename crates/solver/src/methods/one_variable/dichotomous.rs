//! Dichotomous search: compare f at the midpoint ∓ ε, and keep the lower one's half.

use super::bracket::STRIDE;
use super::narrowing::{self, Parts, Seen};
use super::{NEEDS, graph};
use crate::method::Oracle;
use crate::notation::number;
use crate::options::{Fallback, Options, Range, Spec};
use crate::search::kernel::{Dichotomous, Polynomial, Sample};
use crate::{Entry, Family, Function, Inset, Plotted, Reason, Step, Stop, Tone};

pub(super) static ENTRY: Entry = Entry {
    id: "dichotomous",
    name: "Dichotomous search",
    family: Family::OneVariable,
    summary: "Two values close to the middle tell which half to keep.",
    idea: "Two probes a hair apart show which way $f$ slopes at the middle of the bracket, so \
           nearly half of it can be thrown away. It is bisection with the slope replaced by a \
           difference of values.",
    pitfalls: "Neither probe is of use in the next step, so each halving costs two values, and \
               golden section does better. The bracket can never be narrower than the pair, yet a \
               very close pair differs only by rounding.",
    pseudocode: &[
        "Find a bracket $[a, b]$, if none is given",
        "$u, v ← (a + b)/2 ∓ ε$",
        "If $f(u) ≥ f(v)$, $a ← u$",
        "Else $b ← v$",
    ],
    example: "minimize ln(1 + 2(x - 1)^2) + x/4\n\
              start -2\n\
              bracket [-2, 3]\n\
              method dichotomous\n",
    options: &[&[
        Spec::new(
            "offset",
            "Offset $ε$",
            Fallback::Derived("a quarter of `tol`"),
            "How far each probe is from the middle.",
        )
        .or_number(Range::POSITIVE),
        STRIDE,
    ]],
    needs: NEEDS,
    begin: |oracle, options| narrowing::begin(oracle, options, build),
};

fn build(_: &Oracle, options: &Options, [a, b]: [f64; 2]) -> Result<Parts, Stop> {
    let (tol, given) = (options.tol(), options.try_number("offset"));
    let limit = if options.given("tol").is_some() { tol.min(b - a) } else { b - a };
    if given.is_some_and(|offset| 2.0 * offset >= limit) || given.is_none() && tol == 0.0 {
        return Err(Reason::NotApplicable.because(format!(
            "The bracket can never be narrower than twice `offset`, which must therefore be \
             positive and less than both `tol` ({}) and the first width ({}).",
            number(tol),
            number(b - a)
        )));
    }
    let offset = given.unwrap_or(0.25 * tol.min(b - a));
    Ok(Parts::new(options, Box::new(Dichotomous::new([a, b], offset)), Box::new(tell)))
}

fn tell(seen: &Seen) -> Step {
    let [u, v] = seen.pair();
    let opening = format!("Two probes {} apart straddle the midpoint.", number(v.t - u.t));
    let (step, f) = (seen.comparison(&opening), seen.problem.objective.clone());
    let step = step.with("$f(v) − f(u)$", v.value - u.value).inset(move |_| magnified(&f, u, v));
    // The pair is usually too close to see, but the line through it is not.
    let slope = (v.value - u.value) / (v.t - u.t);
    match Polynomial::line(&Sample { slope, ..u }) {
        Some(chord) => step.mark(graph(chord, seen.before), Tone::Guide, "line through the pair"),
        None => step,
    }
}

fn magnified(f: &Function, u: Sample, v: Sample) -> Option<Inset> {
    let (middle, offset, rise) = (0.5 * (u.t + v.t), 0.5 * (v.t - u.t), v.value - u.value);
    let graph = Plotted::graph([-3.0, 3.0], &|t| f.value(&[middle + t * offset]) - u.value);
    let title = "The pair of probes, magnified. The side of the lower one is kept.";
    let tone = |kept: bool| if kept { Tone::Chosen } else { Tone::Rejected };
    let inset = Inset::new(title, ["distance from the midpoint, in units of $ε$", "$f − f(u)$"])
        .with(graph, Tone::Fact, "")
        .with(Plotted::Point([-1.0, 0.0]), tone(rise > 0.0), "$u$")
        .with(Plotted::Point([1.0, rise]), tone(rise <= 0.0), "$v$");
    rise.is_finite().then_some(inset)
}
