//! Searching along a curve x(α) that a method bends out of the ray x + αd to stay feasible.
//!
//! Armijo's test on an arc asks for a share of a promise that is not linear in α, so it cannot be
//! one of the rules that see only φ(α) and φ′(0).

use std::fmt;
use std::sync::Arc;

use super::walk::Site;
use crate::notation::{count, number};
use crate::options::{Fallback, Options, Range, Spec};
use crate::search::effect;
use crate::search::{self, kernel::noise};
use crate::{Field, Function, LineSearch, Reason, Shape, Step, Stop, Trial, Vector};

/// x(α); none where it cannot be found.
pub(super) type Curve = Arc<dyn Fn(f64) -> Option<Vector> + Send + Sync>;

const MOST_TRIALS: usize = 200;
/// A projection that fails is the dearest kind, so a search gives up after this many.
const MOST_FAILURES: usize = 12;

pub(super) const SHRINK: Spec = Spec::number(
    "shrink",
    "Shrink by",
    Range::FRACTION,
    0.5,
    "The factor that shortens a rejected length.",
);

pub(super) const SIGMA: Spec = Spec::number(
    "sigma",
    "Decrease $σ$",
    Range::FRACTION,
    search::SIGMA,
    "The share of the decrease predicted by the gradient that a step must deliver.",
);

/// For a method whose first trial has no natural length. A tiny σ would pass a step that jumps
/// right across the minimum, again and again.
pub(super) const STRICT: Fallback = Fallback::Number(0.1);

#[derive(Clone, Copy)]
pub(super) enum ArcRule {
    Armijo { first: f64, shrink: f64, sigma: f64 },
    Constant(f64),
    Diminishing(f64),
}

/// Where a search along an arc ended.
pub(super) struct Landing {
    pub alpha: f64,
    pub x: Vector,
    why: String,
    search: LineSearch,
}

impl ArcRule {
    /// The rule that `step` names, if it works on an arc.
    pub fn new(options: &Options) -> Option<ArcRule> {
        let alpha = options.number("alpha");
        match options.word("step") {
            "armijo" => Some(ArcRule::armijo(options, alpha)),
            "constant" => Some(ArcRule::Constant(alpha)),
            "diminishing" => Some(ArcRule::Diminishing(alpha)),
            _ => None,
        }
    }

    pub fn armijo(options: &Options, first: f64) -> ArcRule {
        let sigma = options.try_number("sigma").unwrap_or(search::SIGMA);
        ArcRule::Armijo { first, shrink: options.number("shrink"), sigma }
    }

    /// `promise` gives the decrease that the gradient predicts for α and x(α).
    pub fn search(
        self,
        at: &Site,
        d: &Vector,
        curve: &Curve,
        promise: &dyn Fn(f64, &Vector) -> f64,
    ) -> Result<Landing, Stop> {
        let mut search = record(at, d, curve);
        let (mut alpha, shrink, sigma) = match self {
            ArcRule::Armijo { first, shrink, sigma } => (first, shrink, Some(sigma)),
            ArcRule::Constant(alpha) => (alpha, 0.0, None),
            ArcRule::Diminishing(alpha) => (alpha / (at.k + 1) as f64, 0.0, None),
        };
        let mut failures = 0;
        while search.trials.len() < MOST_TRIALS && alpha > 0.0 {
            let x = curve(alpha);
            failures += usize::from(x.is_none());
            let value = x.as_ref().map_or(f64::NAN, |x| at.oracle.value(x));
            let outcome = if value.is_finite() { "too long" } else { "no finite value" };
            match x {
                Some(x) if x == at.here.x => break,
                Some(x) if sigma.is_none_or(|s| passes(at, &x, value, s, promise(alpha, &x))) => {
                    let why = self.explain(alpha, search.trials.len(), at.here.f - value);
                    search.trials.push(Trial { alpha, value, outcome: "accepted" });
                    search.alpha = Some(alpha);
                    return Ok(Landing { alpha, x, why, search });
                }
                None if sigma.is_none() || failures == MOST_FAILURES => {
                    return Err(at.set.failure("The projection"));
                }
                _ => search.trials.push(Trial { alpha, value, outcome }),
            }
            alpha *= shrink;
        }
        let message = format!(
            "The search along the arc failed: no length down to $α = {}$ both moves $x$ and \
             lowers $f$ enough. Either there is a kink here, or the decrease that is left is lost \
             in rounding.",
            number(alpha)
        );
        Err(Stop { search: Some(Box::new(search)), ..Reason::Stalled.because(message) })
    }

    fn explain(self, alpha: f64, cuts: usize, decrease: f64) -> String {
        let (alpha, effect) = (number(alpha), effect(decrease));
        match self {
            ArcRule::Constant(_) => format!("The fixed step length $α = {alpha}$ {effect}."),
            ArcRule::Diminishing(_) => format!("The schedule gives $α = {alpha}$, which {effect}."),
            ArcRule::Armijo { .. } if cuts == 0 => {
                format!("The first trial, $α = {alpha}$, {effect} and passes Armijo's test.")
            }
            ArcRule::Armijo { .. } => format!(
                "After {} on the arc, $α = {alpha}$ {effect} and passes Armijo's test.",
                count(cuts, "rejected trial")
            ),
        }
    }
}

fn passes(at: &Site, y: &Vector, value: f64, sigma: f64, promised: f64) -> bool {
    let here = at.here;
    let blur = noise(here.f) + noise(here.gradient.abs().dot(&here.x.abs()));
    let mut decrease = here.f - value;
    if decrease.abs() <= blur && promised <= 1e3 * blur {
        // The values have run out of digits, but the change in the gradient still shows an
        // overshoot.
        decrease = promised - 0.5 * (at.oracle.gradient(y) - &here.gradient).dot(&(y - &here.x));
    }
    value.is_finite() && decrease >= sigma * promised
}

fn record(at: &Site, d: &Vector, curve: &Curve) -> LineSearch {
    LineSearch {
        origin: at.here.x.clone(),
        direction: d.clone(),
        merit: Some(bent(at, d, curve)),
        reference: at.here.f,
        slope: f64::NAN,
        sigma: None,
        curvature: None,
        trials: Vec::new(),
        alpha: None,
    }
}

impl Landing {
    /// The longest length that was tried.
    pub fn reach(&self) -> f64 {
        self.search.trials.first().map_or(self.alpha, |trial| trial.alpha)
    }

    /// The step, with α and the trials. `opening` says why this arc.
    pub fn step(self, line: usize, opening: &str) -> Step {
        let step = Step::to(self.x, line, format!("{opening} {}", self.why));
        Step { search: Some(Box::new(self.search)), ..step.with("$α$", self.alpha) }
    }
}

/// The curve from α = 0 to `reach`. Pieces that look straight are not divided, to keep steps cheap.
pub(super) fn outline(at: &Site, curve: &Curve, reach: f64) -> Shape {
    let from = &at.here.x;
    // Each point costs a projection. Corners need many, and a slice of many variables shows little.
    let pieces = match (from.len(), &at.set.polyhedron) {
        (..=3, Some(_)) => 64.0,
        (..=3, None) => 8.0,
        _ => 2.0,
    };
    let mut points = vec![from.clone()];
    let mut ahead: Vec<(f64, Vector)> = curve(reach).map(|end| (reach, end)).into_iter().collect();
    let length = ahead.first().map_or(0.0, |(_, end)| (end - from).norm());
    let slack = (2e-3 * length).max(2e-4 * from.amax());
    let mut alpha = 0.0;
    while let Some((next, end)) = ahead.pop() {
        let (last, half) = (&points[points.len() - 1], 0.5 * (alpha + next));

        let divisible = next - alpha > 1.5 * reach / pieces && (&end - last).norm() > slack;
        let bends = |middle: &Vector| (middle - (last + &end) / 2.0).norm() > slack;
        match divisible.then(|| curve(half)).flatten().filter(bends) {
            Some(middle) => ahead.extend([(next, end), (half, middle)]),
            None => {
                points.push(end);
                alpha = next;
            }
        }
    }
    Shape::Path(points)
}

/// The function whose value at x + αd is f(x(α)), for the plot of the search.
pub(super) fn bent(at: &Site, d: &Vector, curve: &Curve) -> Arc<dyn Field> {
    let f = at.oracle.problem.objective.clone();
    Arc::new(Bent { f, origin: at.here.x.clone(), d: d.clone(), curve: curve.clone() })
}

struct Bent {
    f: Function,
    origin: Vector,
    d: Vector,
    curve: Curve,
}

impl Field for Bent {
    fn value(&self, y: &[f64]) -> f64 {
        let offset = Vector::from_column_slice(y) - &self.origin;
        let x = (self.curve)(offset.dot(&self.d) / self.d.norm_squared());
        x.map_or(f64::NAN, |x| self.f.value(x.as_slice()))
    }
}

impl fmt::Debug for Bent {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("f along an arc")
    }
}
