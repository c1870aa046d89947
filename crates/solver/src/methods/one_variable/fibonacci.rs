//! Fibonacci search: golden section with ρ = F_{j−1}/F_j for j = N, …, 2, which is best for N values.

use super::NEEDS;
use super::bracket::STRIDE;
use super::narrowing::{self, Parts, Seen};
use crate::method::Oracle;
use crate::notation::{count, exact};
use crate::options::{Fallback, Options, Range, Spec};
use crate::search::kernel::Section;
use crate::{Entry, Family, Step, Stop};

pub(super) static ENTRY: Entry = Entry {
    id: "fibonacci",
    name: "Fibonacci search",
    family: Family::OneVariable,
    summary: "The narrowest bracket that a fixed number of values can guarantee.",
    idea: "Plan backwards from the last comparison, which can at best halve the bracket. For \
           every earlier probe to be reused, each width must be the sum of the next two, so the \
           widths are Fibonacci numbers. With $N$ values the bracket shrinks $F_N$ times, and no \
           method that only compares values can promise more.",
    pitfalls: "The number of values must be fixed beforehand, and the plan cannot simply be \
               continued afterwards. The gain over golden section is only about 15% of the final \
               width.",
    pseudocode: &[
        "Find a bracket $[a, b]$, if none is given",
        "$u, v ←$ at the ratio $F_{j−1}/F_j$, for $j = N, …, 2$",
        "If $f(u) > f(v)$, $a ← u$ and reuse $v$",
        "Else $b ← v$ and reuse $u$",
    ],
    example: "minimize ln(1 + 2(x - 1)^2) + x/4\n\
              start -2\n\
              bracket [-2, 3]\n\
              method fibonacci evaluations=20\n",
    options: &[&[
        Spec::new(
            "evaluations",
            "Values $N$",
            Fallback::Derived("the fewest that reach `tol`"),
            "How many values of $f$ the search may use.",
        )
        .or_number(Range::whole(2, MOST)),
        Spec::new(
            "offset",
            "Offset $ε$",
            Fallback::Derived("a quarter of `tol`"),
            "How far the last probe is from the one that it would fall on.",
        )
        .or_number(Range::POSITIVE),
        STRIDE,
    ]],
    needs: NEEDS,
    begin: |oracle, options| narrowing::begin(oracle, options, build),
};

/// Beyond this the last bracket is narrower than rounding.
const MOST: usize = 75;

fn build(_: &Oracle, options: &Options, [a, b]: [f64; 2]) -> Result<Parts, Stop> {
    let tol = options.tol();
    let offset = options.try_number("offset").unwrap_or((0.25 * tol).max(1e-15 * (b - a)));
    // The kernel holds the offset to half the last width, so that bounds what it can add.
    let enough = |n: &usize| {
        let last = (b - a) / Section::fibonacci_number(*n);
        last + offset.min(0.5 * last) <= tol
    };
    let planned = options.try_number("evaluations").map(|n| n as usize);
    let n = planned.or_else(|| (2..MOST).find(enough)).unwrap_or(MOST);
    let kernel = Box::new(Section::fibonacci([a, b], n, offset));
    let parts = Parts::new(options, kernel, Box::new(move |seen| tell(seen, n - seen.k)));
    let tol = if planned.is_some() { 0.0 } else { tol };
    Ok(Parts { tol, finished: "All the planned evaluations of $f$ have been used.", ..parts })
}

fn tell(seen: &Seen, j: usize) -> Step {
    let [smaller, larger] = [j - 1, j].map(Section::fibonacci_number);
    let opening = match j {
        2 => "The last ratio, 1/2, would make the probes coincide, so the new one goes just to \
              the right."
            .to_owned(),
        _ => format!(
            "The probes divide the bracket in the ratio {}/{}, with {} left.",
            exact(smaller),
            exact(larger),
            count(j - 2, "evaluation")
        ),
    };
    seen.comparison(&opening).with("$ρ$", smaller / larger).with("Values left", (j - 2) as f64)
}
