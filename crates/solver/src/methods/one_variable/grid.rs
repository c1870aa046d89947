//! Grid search: evaluate N + 1 evenly spaced nodes, and keep the best one ± w/N.

use super::bracket::STRIDE;
use super::narrowing::{self, Parts, Seen};
use super::{NEEDS, at, dots};
use crate::method::Oracle;
use crate::notation::number;
use crate::options::{Options, Range, Spec};
use crate::search::kernel::{Grid, Sample};
use crate::{Entry, Family, Shape, Step, Stop, Tone};

pub(super) static ENTRY: Entry = Entry {
    id: "grid",
    name: "Grid search",
    family: Family::OneVariable,
    summary: "Tries evenly spaced points, then zooms in on the best.",
    idea: "If $f$ has one dip in the bracket, its minimum lies within one spacing of the lowest \
           node. So lay a grid, keep the two intervals beside the best node, and lay a finer grid \
           there. All the values of a step could be computed at the same time.",
    pitfalls: "It learns nothing from one value before choosing the next, so it needs several \
               times as many as golden section. A dip narrower than the spacing can be missed \
               altogether.",
    pseudocode: &[
        "Find a bracket $[a, b]$, if none is given",
        "Evaluate $f$ at $N + 1$ evenly spaced nodes",
        "Keep the intervals beside the lowest",
    ],
    example: "minimize ln(1 + 2(x - 1)^2) + x/4\n\
              start -2\n\
              bracket [-2, 3]\n\
              method grid intervals=6\n",
    options: &[&[
        Spec::number(
            "intervals",
            "Intervals $N$",
            Range::whole(3, 1000),
            10.0,
            "How many equal parts the bracket is split into.",
        ),
        STRIDE,
    ]],
    needs: NEEDS,
    begin: |oracle, options| narrowing::begin(oracle, options, build),
};

fn build(_: &Oracle, options: &Options, bracket: [f64; 2]) -> Result<Parts, Stop> {
    let n = options.number("intervals");
    let parts = Parts::new(options, Box::new(Grid::new(bracket, n as usize)), Box::new(tell));
    Ok(Parts { ratio: Some(2.0 / n), ..parts })
}

fn tell(seen: &Seen) -> Step {
    let nodes = &seen.cut.probes;
    let best = nodes.iter().copied().fold(nodes[0], Sample::lower);
    let finding = format!(
        "Of the {} nodes, the lowest is at {}, where $f = {}$. If $f$ has only one minimum here, \
         it lies within one spacing of that node.",
        nodes.len(),
        number(best.t),
        number(best.value)
    );
    dots(seen.step(3, &finding), nodes, Tone::Guide).mark(
        Shape::Point(at(best.t)),
        Tone::Chosen,
        "lowest",
    )
}
