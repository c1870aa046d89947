//! A trust-region step on φ = f + cV, for `trust-sqp` and for the inner solve of `exact-penalty`.
//!
//! d minimises the model m over the box |dᵢ| ≤ Δ, and ρ = (φ(x) − φ(x + d))/(m(0) − m(d)). The step
//! is accepted if ρ ≥ 0.1. Δ becomes ‖d‖∞/4 if ρ < ¼, and doubles if ρ > ¾ and d touches the box.

use super::elastic::{Merit, Model, Proposal, correction};
use super::picture;
use crate::local::Local;
use crate::method::Oracle;
use crate::notation::number;
use crate::{Matrix, Reason, Shape, Step, Stop, Tone, Vector};

const ACCEPT: f64 = 0.1;
const POOR: f64 = 0.25;
const GOOD: f64 = 0.75;
/// The box grows to this, or to the size of x if that is more.
const WIDEST: f64 = 1000.0;
/// After this many steps in a row whose gain cannot be told from rounding, there is none left.
const MOST_BLIND: usize = 4;

pub(crate) struct Region {
    pub at: Local,
    pub merit: Merit,
    pub radius: f64,
    corrects: bool,
    blind: usize,
}

/// A step, with its sentence and marks but no line of pseudocode.
pub(crate) struct Attempt {
    pub step: Step,
    /// The point that was left, if the step was accepted.
    pub left: Option<Local>,
    pub corrected: bool,
    /// Whether the box held d back.
    pub boxed: bool,
}

impl Region {
    pub fn new(at: Local, merit: Merit, radius: f64, corrects: bool) -> Region {
        Region { at, merit, radius, corrects, blind: 0 }
    }

    pub fn model<'a>(&'a self, b: &'a Matrix) -> Model<'a> {
        Model { at: &self.at, b, norm: self.merit.norm }
    }

    pub fn propose(&self, b: &Matrix) -> Result<Proposal, Stop> {
        self.model(b).elastic(self.merit.c, self.radius).map_err(|_| {
            Reason::Failed.because(
                "The model could not be minimised: its numbers are too large or too unequal in \
                 size.",
            )
        })
    }

    /// Whether the predicted fall has been at the level of rounding for several steps.
    pub fn is_spent(&self) -> bool {
        self.blind >= MOST_BLIND || self.radius <= f64::EPSILON * self.at.x.amin().max(1e-100)
    }

    /// Tries the proposal, moves if it is good enough, and resizes the box.
    pub fn attempt(&mut self, oracle: &Oracle, b: &Matrix, proposal: &Proposal) -> Attempt {
        let (x, d, radius) = (self.at.x.clone(), &proposal.d, self.radius);
        let (before, noise) = (self.merit.at(&self.at), self.merit.noise(&self.at));
        let predicted = self.model(b).fall(proposal, self.merit.c).max(0.0);
        self.blind = if predicted <= noise { self.blind + 1 } else { 0 };
        // With the noise added, ρ tends to 1 where neither fall can be measured.
        let ratio = |after: f64| match (before - after + noise) / (predicted + noise) {
            _ if after == before && predicted == 0.0 => 1.0,
            rho if rho.is_nan() => f64::NEG_INFINITY,
            rho => rho,
        };
        let mut end = &x + d;
        let mut after = self.merit.counted(oracle, &end);
        let mut corrected = false;
        if ratio(after) < ACCEPT
            && self.corrects
            && let Some(fix) = correction(&oracle.problem, &self.at, proposal)
        {
            let value = self.merit.counted(oracle, &(&end + &fix));
            if ratio(value) >= ACCEPT {
                (end, after, corrected) = (end + fix, value, true);
            }
        }
        let next = (ratio(after) >= ACCEPT).then(|| Local::counted(oracle, &end));
        let singular = next.as_ref().is_some_and(|next| !next.is_finite());
        let next = next.filter(Local::is_finite);
        let rho = if singular { f64::NEG_INFINITY } else { ratio(after) };
        let boxed = d.amax() >= (1.0 - 1e-9) * radius;
        if rho < POOR {
            self.radius = d.amax() / 4.0;
        } else if rho > GOOD && boxed {
            self.radius = (2.0 * radius).min(WIDEST.max(end.amax())).max(radius);
        }

        let place = if boxed { "on the edge of" } else { "inside" };
        let decrease = if predicted <= noise {
            "no measurable decrease".to_owned()
        } else {
            format!("a decrease of {}", number(predicted))
        };
        let why = format!(
            "The model of the merit function $φ$ is least {place} the trust region and predicts \
             {decrease}{}",
            self.outcome(before - after, rho, corrected, radius)
        );
        let step = Step::to(next.as_ref().map_or(&x, |next| &next.x).clone(), 0, why)
            .with("$ρ$", rho)
            .with("$Δ$", radius)
            .with("$c$", self.merit.c)
            .with("Predicted decrease", predicted)
            .with("Actual decrease", before - after)
            .mark(Shape::Polygon(corners(&x, radius)), Tone::Guide, "$Δ$");
        let mut step = picture::model(step, self.model(b).field(self.merit.c), &x, d);
        step = picture::linearised(step, &oracle.problem, &self.at, &proposal.active);
        if next.is_none() {
            step = step.mark(Shape::arrow(&x, &end), Tone::Rejected, "rejected");
        } else if corrected {
            step = step.mark(Shape::arrow(&x, &(&x + d)), Tone::Guide, "$d$");
            step = step.mark(Shape::arrow(&(&x + d), &end), Tone::Guide, "correction");
        }
        let left = next.map(|next| std::mem::replace(&mut self.at, next));
        Attempt { step, left, corrected, boxed }
    }

    /// The rest of the sentence that begins with what the model promised.
    fn outcome(&self, fall: f64, rho: f64, corrected: bool, old_radius: f64) -> String {
        let seen = if !rho.is_finite() {
            ", but a function or its gradient has no value there".to_owned()
        } else if corrected {
            format!(". With a second-order correction, $φ$ falls by {}", number(fall))
        } else if fall < 0.0 && rho < ACCEPT {
            format!(", but $φ$ would rise by {}", number(-fall))
        } else if fall <= 0.0 {
            ", and $φ$ is unchanged to within rounding".to_owned()
        } else if rho < POOR {
            format!(", but $φ$ falls by only {}", number(fall))
        } else {
            format!(", and $φ$ falls by {}", number(fall))
        };
        let radius = number(self.radius);
        let decision = if rho < ACCEPT {
            format!("The step is rejected, and $Δ$ shrinks to {radius}.")
        } else if self.radius < old_radius {
            format!("The step is accepted, but $Δ$ shrinks to {radius}.")
        } else if self.radius > old_radius {
            format!("The step is accepted, and $Δ$ grows to {radius}.")
        } else {
            "The step is accepted, and $Δ$ is kept.".to_owned()
        };
        format!("{seen}. {decision}")
    }
}

/// Points whose shadow on any two axes has the box's shadow as its outline: for each bit of the
/// variables' indices, the corners that tell apart the variables which differ in that bit.
fn corners(x: &Vector, radius: f64) -> Vec<Vector> {
    let bits = (usize::BITS - x.len().saturating_sub(1).leading_zeros()).max(1);
    let signs = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
    let square =
        |bit| signs.map(|sign| Vector::from_fn(x.len(), |i, _| x[i] + radius * sign[i >> bit & 1]));
    (0..bits).flat_map(square).collect()
}
