//! Strengthens a verdict about one point into a statement about a whole view, a small piece at a time.

use std::sync::Arc;

use super::convexity::Convexity;
use super::region::{describe, nearest, typed, within_bounds};
use super::search::{Gap, Search};
use crate::notation::{number, significant};
use crate::optimality::Verdict;
use crate::optimality::gauge::scattered;
use crate::optimality::phrases::{Words, point, words};
use crate::{Interval, Problem, Trace, Vector};

/// With longer formulas one box would take more than a moment.
const MOST_OPERATIONS: usize = 4_000;
const MOST_BOXES: usize = 100_000;
const HESSIAN_BOXES: usize = 100;
/// How many more boxes are spent on improving a point that already refutes the verdict's.
const ENCORE: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    /// The problem is convex everywhere, so its local solution is global.
    Convex,
    /// No feasible point of the view is better, by more than the tolerance that the reason states.
    GlobalInView,
    /// A better feasible point is proved to exist.
    OnlyLocal,
    EmptyInView,
    /// The run ended outside a feasible set that is proved not to be empty.
    NotEmpty,
    NotSettled,
}

impl Claim {
    pub fn id(self) -> &'static str {
        match self {
            Claim::Convex => "convex",
            Claim::GlobalInView => "global-in-view",
            Claim::OnlyLocal => "only-local",
            Claim::EmptyInView => "empty-in-view",
            Claim::NotEmpty => "not-empty",
            Claim::NotSettled => "not-settled",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Conclusion {
    pub claim: Claim,
    /// In the user's sense, in [`crate::notation`], as is the reason.
    pub headline: String,
    pub reason: String,
    /// The better point, or the feasible one.
    pub point: Option<Vector>,
}

pub struct Prover {
    problem: Arc<Problem>,
    view: Vec<Interval>,
    /// f at the judged point; +∞ if that is infeasible.
    f: f64,
    is_in_view: bool,
    tolerance: f64,
    /// The proofs of convexity still to try, last first, each with what it would show.
    convexities: Vec<(Claim, Convexity)>,
    search: Search,
    is_taken: bool,
    boxes: usize,
}

impl Prover {
    /// For the last point of a finished run. None if there is nothing to add to its verdict.
    ///
    /// `work` bounds the effort: the boxes split, times the operations in the problem's formulas.
    pub fn new(
        problem: &Arc<Problem>,
        trace: &Trace,
        view: &[[f64; 2]],
        work: usize,
    ) -> Option<Prover> {
        let (_, judgement) = trace.ending.as_ref().filter(|(stop, judgement)| {
            !judgement.is_global && !stop.waits && stop.reason != crate::Reason::NotApplicable
        })?;
        let x = judgement.solution.as_ref().unwrap_or(&trace.last().step.x);
        let f = match judgement.verdict {
            Verdict::Minimum | Verdict::Stationary => problem.objective.value(x.as_slice()),
            Verdict::Infeasible => f64::INFINITY,
            _ => return None,
        };
        let view: Vec<Interval> = view.iter().map(|&side| side.into()).collect();
        let is_in_view = view.iter().zip(x).all(|(side, &x)| side.contains(x));
        let tolerance = tolerance(problem, &view, f);
        // A third each for the search's gap and for an incumbent that is better by a hair, and one to spare.
        let gap = Gap { absolute: tolerance / 3.0, relative: 0.0 };
        let mut search = Search::new(problem, &view, gap);
        search.upper = f;
        search.multipliers = judgement.multipliers.clone().unwrap_or(search.multipliers);
        let size = problem.operations();
        let boxes = if size > MOST_OPERATIONS { 0 } else { (work / size.max(20)).min(MOST_BOXES) };
        let mut convexities = Vec::new();
        if judgement.verdict == Verdict::Minimum && !problem.integer.contains(&true) && boxes > 0 {
            let over = |sides| Convexity::over(problem, sides, HESSIAN_BOXES.min(boxes));
            let near = || (Claim::GlobalInView, over(within_bounds(problem, &view)));
            convexities.extend(is_in_view.then(near));
            convexities.push((Claim::Convex, over(typed(problem))));
        }
        let problem = problem.clone();
        Some(Prover {
            problem,
            view,
            f,
            is_in_view,
            tolerance,
            convexities,
            search,
            is_taken: false,
            boxes,
        })
    }

    /// The share of the budget that has been spent.
    pub fn progress(&self) -> f64 {
        self.search.partition.step as f64 / self.boxes.max(1) as f64
    }

    /// Does one small piece of work, and gives the conclusion once there is one.
    pub fn advance(&mut self) -> Option<Conclusion> {
        if let Some((claim, convexity)) = self.convexities.last_mut() {
            let claim = *claim;
            if convexity.advance(&self.problem)? {
                return Some(self.by_convexity(claim));
            }
            self.convexities.pop();
        } else if self.is_taken {
            if !self.search.refine() {
                self.search.split();
                self.is_taken = false;
            }
        } else if self.search.is_over() || self.search.partition.step >= self.boxes {
            return Some(self.conclusion());
        } else {
            if self.refutation().is_some() {
                self.boxes = self.boxes.min(self.search.partition.step + ENCORE);
            }
            self.search.take();
            self.is_taken = true;
        }
        None
    }

    /// Works to the end.
    pub fn finish(mut self) -> Conclusion {
        loop {
            if let Some(conclusion) = self.advance() {
                return conclusion;
            }
        }
    }

    /// What the search has proved so far.
    pub fn conclusion(&self) -> Conclusion {
        let Words { best, lower, .. } = words(self.problem.sense);
        let (view, bound) = (describe(&self.problem, &self.view), self.search.lower());
        let told = |claim, headline: &str, reason| Conclusion {
            claim,
            headline: headline.into(),
            reason,
            point: None,
        };
        if let Some(x) = self.refutation() {
            return self.refuted(x);
        }
        if bound == f64::INFINITY {
            let also = if self.search.met_undefined { ", or $f$ has no value" } else { "" };
            let reason = format!(
                "Interval arithmetic shows that a constraint fails{also} at every point with {view}."
            );
            return told(Claim::EmptyInView, "The feasible set is empty in this view", reason);
        }
        if self.f - bound <= self.tolerance {
            let headline = match self.is_in_view {
                true => format!("Global {best} within this view"),
                false => "No better point within this view".to_owned(),
            };
            let reason = format!(
                "Interval arithmetic proves that no feasible point with {view} makes $f$ {lower} by more than {}.",
                number(self.tolerance)
            );
            return told(Claim::GlobalInView, &headline, reason);
        }
        let so_far = match bound.is_finite() {
            true => format!(
                "It is proved only that $f$ is no {lower} than {} there.",
                self.outside(bound)
            ),
            false => "Interval arithmetic finds no bound on $f$ there.".to_owned(),
        };
        let (sought, so_far) = if self.f.is_finite() {
            ("better", so_far)
        } else {
            ("feasible", "Nor was one ruled out.".into())
        };
        told(
            Claim::NotSettled,
            "Not settled within this view",
            format!("No point of the view was proved {sought}. {so_far}"),
        )
    }

    fn refutation(&self) -> Option<&Vector> {
        self.search
            .best
            .as_ref()
            .filter(|_| self.search.proved_upper < self.f - self.tolerance / 3.0)
    }

    fn refuted(&self, x: &Vector) -> Conclusion {
        // Rounding leaves such things as 1e−17 in a coordinate that is 0.
        let x = x.map(|xj| if xj.abs() < 1e-12 * x.amax().min(1.0) { 0.0 } else { xj });
        let (own, there) =
            (self.problem.sense.signed(self.f), self.problem.sense.signed(self.search.upper));
        let digits = (4..16).find(|&d| significant(own, d) != significant(there, d)).unwrap_or(16);
        let place = format!("At {}, $f = {}$", point(&x), significant(there, digits));
        let (claim, headline, mut reason) = match self.f.is_finite() {
            true => (
                Claim::OnlyLocal,
                "Only local: a better point is here",
                format!("{place}, against {}.", significant(own, digits)),
            ),
            false => (
                Claim::NotEmpty,
                "A feasible point is here",
                format!("{place} and every constraint holds."),
            ),
        };
        if self.search.is_settled() {
            reason += " That is the best in this view, to within ";
            reason += &format!("{}.", number(self.tolerance));
        }
        Conclusion { claim, headline: headline.into(), reason, point: Some(x) }
    }

    fn by_convexity(&self, claim: Claim) -> Conclusion {
        let best = words(self.problem.sense).best;
        let (headline, place) = match claim {
            Claim::Convex => {
                (format!("Global {best}: the problem is convex"), "throughout".to_owned())
            }
            _ => (
                format!("Global {best} within this view"),
                format!("for {}", describe(&self.problem, &self.view)),
            ),
        };
        let reason = format!(
            "Bounds on the curvature prove the problem convex {place}, and there a local {best} is global."
        );
        Conclusion { claim, headline, reason, point: None }
    }

    /// A lower bound in the user's sign, moved so that rounding it for show cannot strengthen it.
    fn outside(&self, bound: f64) -> String {
        number(self.problem.sense.signed(bound - 5e-4 * bound.abs()))
    }
}

/// A power of ten near a millionth of how much f varies over the view, or of max(1, |f|) if less.
fn tolerance(problem: &Problem, view: &[Interval], f: f64) -> f64 {
    const SAMPLES: usize = 16;
    let value = |k: usize| {
        let shares = scattered(view.len(), k);
        let x = Vector::from_fn(view.len(), |j, _| {
            view[j].middle() + 0.5 * shares[j] * view[j].width()
        });
        problem.objective.value(nearest(problem, view, &x).as_slice())
    };
    let values = (0..SAMPLES).map(value).chain([f]).filter(|value| value.is_finite());
    let range = values.map(Interval::point).reduce(Interval::hull).unwrap_or(Interval::ZERO);
    let size = if f.is_finite() { f.abs() } else { 0.0 };
    let scale = range.width().min(size.max(1.0)).max(1e-6 * size).max(1e-100);
    libm::exp10(libm::log10(1e-6 * scale).round())
}
