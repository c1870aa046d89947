//! Interval branch and bound (Moore, Skelboe, Hansen).
//!
//! Interval arithmetic bounds f from below on a box B, by F(B) ∩ (F(m) + G(B)·(B − m)). A feasible point
//! bounds the optimum from above, by U. Split the box with the least bound until the two meet.

use std::sync::Arc;

use super::pictures::outline;
use super::standing::{Place, Standing, no_better, shown};
use crate::global::region::{describe, in_view, is_empty, nearest};
use crate::global::search::{Gap, Outcome, Search, Split};
use crate::method::{Method, Oracle};
use crate::notation::{number, variable};
use crate::optimality::finding::is_defined;
use crate::optimality::gauge::scattered;
use crate::optimality::phrases::point;
use crate::options::{Options, Spec, TOL};
use crate::{Entry, Evaluations, Family, Problem, Reason, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "interval-search",
    name: "Interval search",
    family: Family::Global,
    summary: "Proves where the global optimum is not, box by box, until only it is left.",
    idea: "Put ranges in place of numbers, round outwards, and a formula gives a range that holds \
           every value it takes on a box. If the low end is above a value already reached, or a \
           constraint fails over the whole range, the box cannot hold the optimum. Otherwise split \
           it: smaller boxes give tighter ranges. No well is too narrow to be noticed, and the \
           result is a pair of proved bounds.",
    pitfalls: "The claim covers only the box searched: the `view`, or else the bounds. The work can \
               grow exponentially with the number of variables, and a curve of minima must be \
               covered with tiny boxes. Near a pole, or a point that reads 0/0, there may be no bound. \
               The proof trusts functions such as exp and sin to four units in the last place.",
    pseudocode: &[
        "Take the live box with the least bound",
        "Stop if that is within `tol` of the incumbent's $U$",
        "Try its midpoint, or a local solve, as incumbent",
        "Bisect it, and bound $f$, $g$ and $h$ on each half",
        "Discard a half: infeasible, beaten or monotone",
    ],
    example: "minimize (4 - 2.1x^2 + x^4/3)x^2 + x*y + (4y^2 - 4)y^2\nstart (1.5, 1)\nmethod interval-search\nview x in [-2.5, 2.5], y in [-1.5, 1.5]\n",
    options: &[&[LOCAL, MONOTONICITY, GAP]],
    needs: &[],
    begin,
};

const LOCAL: Spec = Spec::choice(
    "local",
    "Local solves",
    &["on", "off"],
    "Now and then runs downhill from a midpoint. A good incumbent found early discards more boxes, \
     and a midpoint alone seldom meets an equality.",
);

const MONOTONICITY: Spec = Spec::choice(
    "monotonicity",
    "Monotonicity test",
    &["on", "off"],
    "Discards a feasible box on which a partial derivative is never 0.",
);

const GAP: Spec = Spec {
    help: "The bounds must agree to this, times the optimum's size if that is above 1.",
    ..TOL
};

struct IntervalSearch {
    problem: Arc<Problem>,
    search: Search,
    place: Place,
    max_steps: usize,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let (problem, tol) = (oracle.problem.clone(), options.tol());
    let sides = in_view(&problem);
    let mut search = Search::new(&problem, &sides, Gap { absolute: tol, relative: tol });
    search.solves_locally = options.flag("local");
    search.uses_monotonicity = options.flag("monotonicity");
    // Until there is an incumbent the run waits at the start, or anywhere that f has a value.
    let sample = |k: usize| {
        let shares = scattered(sides.len(), k);
        let spread = |j: usize, _| sides[j].middle() + 0.5 * shares[j] * sides[j].width();
        nearest(&problem, &sides, &Vector::from_fn(sides.len(), spread))
    };
    let mut places = [problem.start.clone()].into_iter().chain((0..500).map(sample));
    let place = Place(places.find(|x| is_defined(&problem, x)).unwrap_or(problem.start.clone()));
    Ok(Box::new(IntervalSearch { problem, search, place, max_steps: options.max_steps() }))
}

impl Method for IntervalSearch {
    fn open(&self, start: Step) -> Step {
        let explanation = match is_empty(&self.search.root) {
            true => "The bounds leave nothing of the view to search.".to_owned(),
            false => format!(
                "The search covers {}, and claims nothing beyond. {}",
                describe(&self.problem, &self.search.root),
                self.standing().sentence()
            ),
        };
        self.dressed(Step { explanation, ..start })
    }

    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        if self.search.is_over() {
            return Err(self.conclude());
        } else if self.search.partition.step >= self.max_steps {
            return Err(self.standing().out_of_steps(self.max_steps));
        }
        let (bound, before) = (self.search.lower(), self.search.upper);
        self.search.take();
        let by_midpoint = self.search.upper;
        let moves = std::iter::from_fn(|| self.search.refine().then_some(())).count();
        let split = self.search.split();
        oracle.charge(Evaluations { f: 5 + moves, gradient: 2 + moves, hessian: moves });

        let mut why = match bound.is_finite() {
            true => format!(
                "This box has the most promising bound, {}.",
                no_better(&self.problem, bound)
            ),
            false => "Interval arithmetic finds no bound on this box.".to_owned(),
        };
        if let Some(best) = self.search.best.as_ref().filter(|_| self.search.upper < before) {
            let source =
                if self.search.upper < by_midpoint { "A local solve" } else { "Its midpoint" };
            let f = shown(&self.problem, self.search.upper);
            why += &format!(" {source} gives a new incumbent, {}, with $f = {f}$.", point(best));
        }
        why += &format!("{} {}", self.tell(split.as_ref()), self.standing().sentence());
        let discards =
            split.is_some_and(|s| s.halves.iter().any(|o| !matches!(o, Outcome::Kept(_))));
        let line = if self.search.upper < before { 3 } else { 4 + usize::from(discards) };
        let x = self.place.move_to(&self.problem, self.search.best.as_ref());
        Ok(self.dressed(Step::to(x, line, why)))
    }
}

impl IntervalSearch {
    fn standing(&self) -> Standing<'_> {
        let (bound, upper) = (self.search.lower(), self.search.proved_upper);
        // The incumbent is the iterate, and needs no mark of its own.
        Standing { problem: &self.problem, bound, upper, best: None }
    }

    fn dressed(&self, mut step: Step) -> Step {
        let (partition, standing) = (&self.search.partition, self.standing());
        if let Some(shape) = partition.current.and_then(|id| outline(&partition.node(id).sides)) {
            step = step.mark(shape, Tone::Chosen, "");
        }
        (step.partition, step.bounds) = (Some(partition.clone()), Some(standing.bounds()));
        standing.show(step).with("Live boxes", self.search.live() as f64)
    }

    fn tell(&self, split: Option<&Split>) -> String {
        let Some(Split { variable: j, at, halves }) = split else {
            return " It is too small to split, so it is set aside, and its bound still counts."
                .into();
        };
        let problem = &self.problem;
        let fate = |outcome: &Outcome| match *outcome {
            Outcome::Kept(bound) if bound.is_finite() => {
                format!("stays, with {}", no_better(problem, bound))
            }
            Outcome::Kept(_) => "stays, with no bound".to_owned(),
            Outcome::Beaten(bound) => {
                format!("goes, as {} there cannot beat the incumbent", no_better(problem, bound))
            }
            Outcome::Infeasible(Some(i)) => {
                format!("goes, as ${}$ fails all over it", problem.constraints[i].name)
            }
            Outcome::Infeasible(None) => "is empty".to_owned(),
            Outcome::Undefined => "goes, as $f$ has no value in it".to_owned(),
            Outcome::Monotone { variable: i, is_shrunk } => format!(
                "{}, as $f$ is monotone in ${}$ there",
                if is_shrunk { "shrinks to its best face" } else { "goes" },
                variable(&problem.variables[i])
            ),
        };
        let (name, [down, up]) = (variable(&problem.variables[*j]), halves.each_ref().map(fate));
        format!(
            " Split it at ${name} = {}$. The lower half {down}; the upper half {up}.",
            number(*at)
        )
    }

    fn conclude(&self) -> Stop {
        let (search, standing) = (&self.search, self.standing());
        if search.lower() == f64::INFINITY {
            let also = if search.met_undefined { " at which $f$ has a value" } else { "" };
            return Reason::Failed.because(format!(
                "Every box has been discarded, which proves that the box searched holds no feasible point{also}."
            ));
        }
        let sentence = standing.sentence();
        if !search.is_settled() {
            return Reason::Stalled
                .because(format!("The boxes that remain are too small to split. {sentence}"));
        }
        let searched = describe(&self.problem, &search.root);
        Reason::Converged.because(match search.proved_upper - search.upper {
            doubt if doubt <= 1e-6 * search.upper.abs().max(1.0) => format!(
                "For {searched} the bounds are proved, and differ by {}. {sentence}",
                number(standing.gap())
            ),
            _ => format!(
                "For {searched} it is proved that {}. The incumbent reaches that, but is known to meet \
                 the constraints only to within rounding.",
                no_better(&self.problem, search.lower())
            ),
        })
    }
}
