//! How far SQP goes along its direction: the full step, the corrected step, or a shorter one.

use std::sync::Arc;

use super::Sqp;
use super::direction::Direction;
use crate::local::Local;
use crate::method::Oracle;
use crate::methods::lagrangian::elastic::correction;
use crate::notation::number;
use crate::search::{Line, Rule};
use crate::{Shape, Step, Stop, Tone, Vector};

/// Lowering c could make the iterates cycle, unless it happens only so often.
const MOST_DISCOUNTS: usize = 20;
/// The run has stalled after this many steps in a row whose gain cannot be told from rounding.
const MOST_BLIND: usize = 8;

impl Sqp {
    /// Finds a point along the direction that lowers φ, and the problem there.
    pub(super) fn search(
        &mut self,
        oracle: &Oracle,
        direction: &Direction,
    ) -> Result<(Step, Local), Stop> {
        let (x, merit, proposal) = (&self.at.x, &self.merit, &direction.proposal);
        let (d, before, noise) = (&proposal.d, merit.at(&self.at), merit.noise(&self.at));
        let slope = self.at.gradient.dot(d)
            + merit.c * (proposal.violation - merit.norm.violation(&self.at));
        let full = merit.counted(oracle, &(x + d));
        let blind = -slope <= noise || (-slope <= 1e3 * noise && full > before);
        self.blind = if blind { self.blind + 1 } else { 0 };
        let futile =
            direction.elastic && -slope <= 1e-10 * merit.c * merit.norm.violation(&self.at);
        if futile || self.blind > MOST_BLIND {
            return Err(self.stalled());
        }
        if blind && full <= before + 1e3 * noise {
            let why = format!(
                "{} The step is too short for the merit function to judge, and is taken in full.",
                direction.why
            );
            return Ok((Step::to(x + d, 3, why), Local::counted(oracle, &(x + d))));
        }
        if slope >= 0.0 {
            return Err(self.stalled());
        }
        // Before BFGS has learnt anything, d has the units of ∇f and its length means nothing.
        let leap = d.amax() / (1.0 + x.amax());
        let first = if leap > 100.0 && self.curvature.is_fresh() { 1.0 / leap } else { 1.0 };
        let enough = before + self.sigma * slope;
        if full > enough
            && self.corrects
            && let Some(step) = self.corrected(oracle, direction, full, enough)
        {
            let next = Local::counted(oracle, &step.x);
            return Ok((step, next));
        }
        self.backtrack(oracle, direction, slope, full, first)
    }

    /// Halves α from `first`, given the slope D and the value of φ at α = 1.
    fn backtrack(
        &mut self,
        oracle: &Oracle,
        direction: &Direction,
        slope: f64,
        full: f64,
        first: f64,
    ) -> Result<(Step, Local), Stop> {
        let (x, merit, proposal) = (&self.at.x, &self.merit, &direction.proposal);
        let (d, before) = (&proposal.d, merit.at(&self.at));
        let phi =
            |alpha: f64| if alpha == 1.0 { full } else { merit.counted(oracle, &(x + alpha * d)) };
        let search = |first: f64| {
            let line = Line::new(x, d, before, slope, phi).on(Arc::new(merit.clone()));
            let found = Rule::halving(self.sigma, first).search(line)?;
            Ok((Local::counted(oracle, &found.point()), found))
        };
        let (mut next, mut found) = search(first)?;
        let mut verdict = judge(found.alpha, before, full, found.value);
        if first < 1.0 {
            verdict = format!(
                "With no curvature learnt yet, that length is a guess, so the step is cut to $α = \
                 {}$.",
                number(found.alpha)
            );
        }
        if !next.is_finite() {
            (next, found) = search(found.alpha / 2.0)?;
            verdict = format!(
                "A gradient is infinite at the end of the step, so it is cut to $α = {}$.",
                number(found.alpha)
            );
        }
        found.why = verdict;
        let alpha = found.alpha;
        let mut step = found.step(if alpha == 1.0 { 3 } else { 5 }, &direction.why);
        if alpha < 1.0 {
            step = step.mark(Shape::arrow(x, &(x + d)), Tone::Guide, "$d$");
        }
        if alpha < 0.25 && !direction.elastic {
            self.discount(&proposal.w);
        }
        Ok((step, next))
    }

    fn corrected(
        &self,
        oracle: &Oracle,
        direction: &Direction,
        full: f64,
        enough: f64,
    ) -> Option<Step> {
        let end = &self.at.x + &direction.proposal.d;
        let x = &end + correction(&oracle.problem, &self.at, &direction.proposal)?;
        let (before, after) = (self.merit.at(&self.at), self.merit.counted(oracle, &x));
        let why = format!(
            "{} That step would {}, but with a second-order correction it lowers it by {}.",
            direction.why,
            fault(before, full),
            number(before - after)
        );
        let step = Step::to(x.clone(), 4, why).with("$α$", 1.0);
        let step = step.mark(Shape::arrow(&self.at.x, &end), Tone::Guide, "$d$");
        (after <= enough).then(|| step.mark(Shape::arrow(&end, &x), Tone::Guide, "correction"))
    }

    /// A price far above the multipliers makes the iterates creep along a curved boundary.
    fn discount(&mut self, w: &Vector) {
        let needed = 1.5 * self.merit.norm.threshold(w);
        if !self.fixed_weight && self.merit.c > 10.0 * needed && self.discounts < MOST_DISCOUNTS {
            self.discounts += 1;
            self.merit.c = needed.max(1e-3 * self.merit.c);
        }
    }
}

/// What the merit function made of the step.
fn judge(alpha: f64, before: f64, full: f64, after: f64) -> String {
    let (from, to, cut) = (number(before), number(after), number(alpha));
    if alpha == 1.0 && from == to {
        format!("The full step lowers the merit function by {}.", number(before - after))
    } else if alpha == 1.0 {
        format!("The full step lowers the merit function from {from} to {to}.")
    } else if !full.is_finite() {
        format!("That point is outside the domain, so the step is cut to $α = {cut}$.")
    } else {
        let effect = fault(before, full);
        format!(
            "The full step would {effect}, so it is cut to $α = {cut}$, which lowers it by {}.",
            number(before - after)
        )
    }
}

/// What is wrong with a step that takes φ from `before` to `after`.
fn fault(before: f64, after: f64) -> String {
    let verb = if after > before {
        "raise the merit function by"
    } else {
        "lower the merit function by only"
    };
    format!("{verb} {}", number((after - before).abs()))
}
