//! Golden section: u = b − ρw and v = a + ρw with ρ = (√5 − 1)/2, so that one probe is always reused.

use super::NEEDS;
use super::bracket::STRIDE;
use super::narrowing::{self, Parts, Seen};
use crate::method::Oracle;
use crate::notation::number;
use crate::options::{Options, Spec};
use crate::search::kernel::{Basis, Section};
use crate::{Entry, Family, Step, Stop};

pub(super) static ENTRY: Entry = Entry {
    id: "golden-section",
    name: "Golden section",
    family: Family::OneVariable,
    summary: "Shrinks a bracket to 0.618 of its width with each new value.",
    idea: "If $f$ has one dip in the bracket, two values inside it rule out the part beyond the \
           higher one. Placed at the golden ratio, the probe that survives is exactly where the \
           next step needs one, so every step after the first costs a single value.",
    pitfalls: "With several dips it finds one of them, not necessarily the lowest. It goes no \
               faster on a smooth function than on a jagged one, and values alone cannot place a \
               smooth minimum to more than about eight digits.",
    pseudocode: &[
        "Find a bracket $[a, b]$, if none is given",
        "$u, v ←$ 38.2% and 61.8% of the way across",
        "If $f(u) > f(v)$, $a ← u$ and reuse $v$",
        "Else $b ← v$ and reuse $u$",
    ],
    example: "minimize ln(1 + 2(x - 1)^2) + x/4\n\
              start -2\n\
              bracket [-2, 3]\n\
              method golden-section\n",
    options: &[&[
        Spec::flag(
            "shortcuts",
            "Shortcuts",
            "Also uses the values at the ends, and ties, to cut deeper when it can.",
        ),
        STRIDE,
    ]],
    needs: NEEDS,
    begin: |oracle, options| narrowing::begin(oracle, options, build),
};

fn build(_: &Oracle, options: &Options, bracket: [f64; 2]) -> Result<Parts, Stop> {
    let kernel = Section::golden(bracket, options.flag("shortcuts"));
    Ok(Parts {
        ratio: Some(Section::GOLDEN),
        ..Parts::new(options, Box::new(kernel), Box::new(tell))
    })
}

fn tell(seen: &Seen) -> Step {
    if matches!(seen.cut.basis, Basis::Shortcut) {
        let finding = match seen.after {
            [a, _] if a == seen.before[0] => {
                "Since $f(a) ≤ f(u)$, everything right of $u$ is discarded."
            }
            [_, b] if b == seen.before[1] => {
                "Since $f(b) ≤ f(v)$, everything left of $v$ is discarded."
            }
            _ => {
                "Since $f(u) = f(v)$, a minimum lies between the probes, and both ends are \
                 discarded."
            }
        };
        return seen.probes(seen.step(2, finding));
    }
    seen.comparison(&match (seen.cut.reused.first(), seen.cut.probes.first()) {
        (Some(old), Some(new)) => {
            format!(
                "The probe at {} is reused, and only the one at {} is new.",
                number(old.t),
                number(new.t)
            )
        }
        _ => "Two probes divide the bracket in the golden ratio.".to_owned(),
    })
}
