//! The function φ(α) that a search sees, and the record that it keeps of its trials.

use std::cell::RefCell;
use std::sync::Arc;

use super::kernel::{Curve, FAR, Sample, noise};
use crate::method::Oracle;
use crate::notation::number;
use crate::{Curvature, Field, LineSearch, Reason, Step, Stop, Trial, Vector};

type Phi<'a> = Box<dyn Fn(f64) -> f64 + 'a>;

/// φ(α) = F(origin + α·direction) for 0 ≤ α ≤ largest.
pub(crate) struct Line<'a> {
    record: LineSearch,
    largest: f64,
    value: Phi<'a>,
    slope: Option<Phi<'a>>,
}

impl<'a> Line<'a> {
    /// `value` is φ(0), and `slope` is φ′(0) or a prediction that stands in for it; NaN if unknown.
    pub fn new(
        origin: &Vector,
        direction: &Vector,
        value: f64,
        slope: f64,
        phi: impl Fn(f64) -> f64 + 'a,
    ) -> Line<'a> {
        let record = LineSearch {
            origin: origin.clone(),
            direction: direction.clone(),
            merit: None,
            reference: value,
            slope,
            sigma: None,
            curvature: None,
            trials: Vec::new(),
            alpha: None,
        };
        Line { record, largest: f64::INFINITY, value: Box::new(phi), slope: None }
    }

    /// The objective along d, from a point x where it has the value f and the gradient g.
    pub fn along(oracle: &'a Oracle, x: &'a Vector, d: &'a Vector, f: f64, g: &Vector) -> Line<'a> {
        Line::new(x, d, f, g.dot(d), move |alpha| oracle.value(&(x + alpha * d)))
            .with_slopes(move |alpha| oracle.gradient(&(x + alpha * d)).dot(d))
    }

    /// Gives φ′(α). The Wolfe rules need it, and the others use it where values run out of digits.
    pub fn with_slopes(self, slope: impl Fn(f64) -> f64 + 'a) -> Line<'a> {
        Line { slope: Some(Box::new(slope)), ..self }
    }

    /// No trial goes beyond this α, and a search that reaches it returns exactly it.
    pub fn up_to(self, largest: f64) -> Line<'a> {
        Line { largest, ..self }
    }

    /// Says that F is this merit function and not the objective.
    pub fn on(mut self, merit: Arc<dyn Field>) -> Line<'a> {
        self.record.merit = Some(merit);
        self
    }
}

/// What a search chose.
pub(crate) struct Found {
    pub alpha: f64,
    /// φ(α)
    pub value: f64,
    /// One sentence on why this length, with its numbers.
    pub why: String,
    pub search: Box<LineSearch>,
    /// Set if φ was still falling absurdly far out: how the run should end after this step.
    pub escape: Option<Stop>,
}

impl Found {
    pub fn point(&self) -> Vector {
        self.search.point(self.alpha)
    }

    /// The step to the point found, with α and the trials. `opening` says why this direction.
    pub fn step(self, line: usize, opening: &str) -> Step {
        let explanation = format!("{opening} {}", self.why);
        let step = Step::to(self.point(), line, explanation.trim_start()).with("$α$", self.alpha);
        Step { search: Some(self.search), ..step }
    }
}

/// "lowers f by 0.5", to follow whatever brought this decrease about.
pub(crate) fn effect(decrease: f64) -> String {
    change_of("$f$", -decrease, 0.0)
}

fn change_of(name: &str, change: f64, rounding: f64) -> String {
    if !change.is_finite() {
        format!("leaves the domain of {name}")
    } else if change.abs() <= rounding {
        format!("changes {name} by no more than rounding")
    } else {
        let verb = if change < 0.0 { "lowers" } else { "raises" };
        format!("{verb} {name} by {}", number(change.abs()))
    }
}

/// A line being searched.
pub(super) struct Scout<'a> {
    line: Line<'a>,
    record: RefCell<LineSearch>,
    resolution: f64,
    span: f64,
}

/// No search makes more trials than this, apart from doubling its way outwards.
const MOST_TRIALS: usize = 400;

impl<'a> Scout<'a> {
    pub fn new(line: Line<'a>) -> Scout<'a> {
        let LineSearch { origin, direction, .. } = &line.record;
        let length = direction.amax();
        let unit = direction / length;
        Scout {
            resolution: f64::EPSILON * origin.abs().dot(&unit.abs()) / unit.norm_squared() / length,
            span: origin.amax().max(1.0) / length,
            record: RefCell::new(line.record.clone()),
            line,
        }
    }

    /// Refuses a direction that is undefined, or that does not go downhill although it must.
    pub fn check(&self, downhill: bool) -> Result<(), Stop> {
        let slope = self.start().slope;
        if !crate::linalg::is_finite(self.line.record.direction.as_slice()) {
            Err(Reason::Undefined.because(
                "The direction has no value: a derivative that it needs is undefined or infinite \
                 here.",
            ))
        } else if downhill && slope >= 0.0 {
            let reason = if slope > 0.0 { Reason::Failed } else { Reason::Stalled };
            Err(self.stop(
                reason,
                format!(
                    "The direction does not go downhill: the slope along it is {}, and a line \
                     search needs a negative one.",
                    number(slope)
                ),
            ))
        } else {
            Ok(())
        }
    }

    pub fn start(&self) -> Sample {
        Sample { t: 0.0, value: self.line.record.reference, slope: self.line.record.slope }
    }

    pub fn direction(&self) -> &Vector {
        &self.line.record.direction
    }

    pub fn largest(&self) -> f64 {
        self.line.largest
    }

    pub fn has_slopes(&self) -> bool {
        self.line.slope.is_some()
    }

    /// What the sentences call F.
    pub fn name(&self) -> &'static str {
        if self.line.record.merit.is_some() { "the merit function" } else { "$f$" }
    }

    /// The change in α that moves the point by about one unit in its last place.
    pub fn resolution(&self) -> f64 {
        self.resolution
    }

    /// The α that moves the point by its own size, or by 1 if it is small.
    pub fn span(&self) -> f64 {
        self.span
    }

    /// The α beyond which a falling φ is taken to have no minimum.
    pub fn horizon(&self) -> f64 {
        (FAR * self.span()).min(1e300)
    }

    /// Whether it is no use telling apart lengths that differ by this little.
    pub fn exhausted(&self, gap: f64) -> bool {
        let close = gap < 0.25 * self.resolution() || gap < 1e-30 * self.span().min(1.0);
        close || self.trials() >= MOST_TRIALS
    }

    pub fn trials(&self) -> usize {
        self.record.borrow().trials.len()
    }

    /// Records the tests of the rule, for the plot of φ.
    pub fn declare(&self, reference: f64, sigma: f64, curvature: Option<Curvature>) {
        let mut record = self.record.borrow_mut();
        (record.reference, record.sigma, record.curvature) = (reference, Some(sigma), curvature);
    }

    /// Turns the record round, once the search is over.
    pub fn reverse(&self) {
        let mut record = self.record.borrow_mut();
        record.direction.neg_mut();
        record.trials.iter_mut().for_each(|trial| trial.alpha = -trial.alpha);
    }

    /// Says what the rule made of the latest trial.
    pub fn call(&self, outcome: &'static str) {
        let mut record = self.record.borrow_mut();
        if let Some(trial) = record.trials.last_mut().filter(|trial| trial.value.is_finite()) {
            trial.outcome = outcome;
        }
    }

    /// The slope at a trial, evaluated at most once.
    pub fn slope_at(&self, trial: &mut Sample) -> f64 {
        if trial.slope.is_nan() && trial.value.is_finite() {
            trial.slope = self.line.slope.as_ref().map_or(f64::NAN, |slope| slope(trial.t));
        }
        trial.slope
    }

    /// φ(to) − φ(from). Near a minimum that difference drowns in the rounding of φ long before the
    /// slopes do, so there it is taken from them by the trapezium rule.
    pub fn change(&self, from: &Sample, to: &mut Sample) -> f64 {
        let (change, width) = (to.value - from.value, to.t - from.t);
        let expected = (width * from.slope).abs();
        let blurred =
            change.abs() <= noise(from.value) && expected <= 1e-10 * from.value.abs().max(1.0);
        if !blurred {
            change
        } else if self.slope_at(to).is_finite() {
            0.5 * width * (from.slope + to.slope)
        } else if self.trials() == 1 && expected <= noise(from.value) {
            // With no slopes to ask, a first trial that promises nothing measurable is believed.
            0.5 * width * from.slope
        } else {
            change
        }
    }

    /// "lowers f by 0.5", to follow a length.
    pub fn effect(&self, end: &Sample) -> String {
        change_of(self.name(), end.value - self.start().value, noise(end.value))
    }

    pub fn accept(&self, end: &Sample, why: String) -> Found {
        let mut search = Box::new(self.record.borrow().clone());
        search.alpha = Some(end.t);
        let taken = search.trials.iter_mut().rfind(|trial| trial.alpha == end.t);
        let value = taken.map_or(end.value, |trial| {
            trial.outcome = "accepted";
            trial.value
        });
        Found { alpha: end.t, value, why, search, escape: None }
    }

    /// A step to this far trial if φ shows no sign of turning there, so that the verdict sees it.
    pub fn escape(&self, far: &Sample) -> Option<Found> {
        if !far.is_remote(&self.start(), self.horizon()) {
            return None;
        }
        let why = format!(
            "The search finds no minimum along the ray: {} is still falling at $α = {}$, where it \
             is {}.",
            self.name(),
            number(far.t),
            number(far.value)
        );
        let escape = Some(Reason::Diverged.because(why.clone()));
        Some(Found { escape, ..self.accept(far, why) })
    }

    pub fn stop(&self, reason: Reason, message: String) -> Stop {
        Stop { search: Some(Box::new(self.record.borrow().clone())), ..reason.because(message) }
    }

    /// The end of a search in which no trial was good enough.
    pub fn fail(&self) -> Stop {
        let record = self.record.borrow();
        let (shortest, undefined) =
            record.trials.last().map_or((0.0, false), |t| (t.alpha, !t.value.is_finite()));
        let cause = if undefined || record.trials.iter().rev().take(4).any(|t| !t.value.is_finite())
        {
            "The direction leads out of the domain."
        } else if self.trials() >= MOST_TRIALS {
            "The trials shrink too slowly to get any shorter."
        } else {
            "Either there is a kink here, or the decrease that is left is lost in rounding."
        };
        self.stop(
            Reason::Stalled,
            format!(
                "The line search failed: none of {} trials, down to $α = {}$, lowers {} enough. \
                 {cause}",
                self.trials(),
                number(shortest),
                self.name()
            ),
        )
    }
}

impl Curve for Scout<'_> {
    fn value(&self, alpha: f64) -> f64 {
        let value = (self.line.value)(alpha);
        let outcome = if value.is_finite() { "probe" } else { "no finite value" };
        self.record.borrow_mut().trials.push(Trial { alpha, value, outcome });
        value
    }

    fn slope(&self, alpha: f64) -> f64 {
        let last = self.record.borrow().trials.last().filter(|t| t.alpha == alpha).map(|t| t.value);
        let value = last.unwrap_or_else(|| self.value(alpha));
        self.slope_at(&mut Sample::new(alpha, value))
    }
}
