//! Davies, Swann and Campey: stride downhill by h, 2h, 4h, … until f rises, halve the last stride, fit
//! a parabola to the best three evenly spaced points, and start again with a smaller h.

use super::bracket::runaway;
use super::{NEEDS, at, band, dots, graph};
use crate::method::{Method, Oracle};
use crate::methods::downhill::stopping::check_small;
use crate::notation::{count, number};
use crate::options::{Options, Range, Spec};
use crate::search::kernel::{Basis, Curve, Kernel, Strides};
use crate::{Entry, Family, Step, Stop, Tone};

pub(super) static ENTRY: Entry = Entry {
    id: "davies-swann-campey",
    name: "Davies–Swann–Campey",
    family: Family::OneVariable,
    summary: "Strides downhill until it overshoots, then fits a parabola.",
    idea: "It needs no bracket. Strides that double soon pass the minimum, however far off it is. \
           One more probe in the middle of the last stride gives evenly spaced points around it, \
           and the parabola through the best three gives a close guess, from which it starts \
           again with shorter strides.",
    pitfalls: "Long strides can jump over a dip, and it ignores any `bracket`. Each round throws \
               away what the last one learnt, so a poor guess costs many short strides.",
    pseudocode: &[
        "Stride downhill by $h, 2h, …$ until $f$ rises",
        "Probe the middle of the last stride",
        "Fit a parabola to the best three points",
        "Restart at its vertex, with a smaller $h$",
    ],
    example: "minimize ln(1 + 2(x - 1)^2) + x/4\n\
              start -3\n\
              method davies-swann-campey alpha=0.4 shrink=0.5\n",
    options: &[&[
        Spec::number(
            "alpha",
            "First stride $h$",
            Range::POSITIVE,
            0.1,
            "The length from which the strides double.",
        ),
        Spec::number(
            "shrink",
            "Shrink by",
            Range::FRACTION,
            0.1,
            "What $h$ is multiplied by after each round.",
        ),
    ]],
    needs: NEEDS,
    begin,
};

struct DaviesSwannCampey {
    kernel: Strides,
    escape: Option<Stop>,
    tol: f64,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let start = oracle.sample(oracle.problem.start[0]);
    let stride = options.number("alpha").max(1e-8 * start.t.abs());
    let kernel = Strides::new(start, stride, options.number("shrink"));
    Ok(Box::new(DaviesSwannCampey { kernel, escape: None, tol: options.tol() }))
}

impl Method for DaviesSwannCampey {
    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        self.escape.clone().map_or(Ok(()), Err)?;
        check_small(
            "The fitted points are close enough: their spacing $ℓ",
            0.5 * self.kernel.width(),
            self.tol,
        )?;
        let start = self.kernel.estimate();
        let cut = self.kernel.cut(oracle);
        if let Some(far) = self.kernel.best().filter(|_| self.kernel.is_finished()) {
            let (step, stop) = runaway(far, cut.probes.len());
            self.escape = Some(stop);
            return Ok(step);
        }
        let (bracket, best) = (self.kernel.bracket(), self.kernel.estimate());
        let (centre, spacing) = (cut.reused[1].t, 0.5 * self.kernel.width());
        let opening = if centre == start {
            format!("A stride of {} goes downhill on neither side.", number(spacing))
        } else {
            let probes =
                count(cut.probes.len() - usize::from(matches!(cut.basis, Basis::Fit(_))), "probe");
            format!(
                "The doubling strides pass a minimum, and {probes} leave three points {} apart \
                 around {}.",
                number(spacing),
                number(centre)
            )
        };
        let (line, outcome) = match cut.basis {
            Basis::Fit(_) if best != centre => (
                4,
                format!(
                    "The parabola through the three points has its vertex at {}, where $f$ is \
                     lower still",
                    number(best)
                ),
            ),
            Basis::Fit(_) => (
                3,
                "The vertex of the parabola through the three points is no lower than the middle \
                 one, which is kept"
                    .to_owned(),
            ),
            _ => (
                3,
                "No parabola through the three points has a minimum, so the middle one is kept"
                    .to_owned(),
            ),
        };
        let mut step =
            Step::to(at(best), line, format!("{opening} {outcome}.")).with("Spacing $ℓ$", spacing);
        if let Basis::Fit(parabola) = cut.basis {
            step = step.mark(graph(parabola, bracket), Tone::Guide, "parabola");
            step.quantities.extend(parabola.vertex().map(|t| ("Vertex $t$", t.into())));
        }
        Ok(dots(dots(step, &cut.probes, Tone::Guide), &cut.reused, Tone::Fact).mark(
            band(bracket),
            Tone::Chosen,
            "",
        ))
    }
}
