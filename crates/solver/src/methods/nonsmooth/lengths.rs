//! Step lengths for subgradient steps, which are set in advance or from a target and never searched
//! for, since a subgradient need not point downhill.

use crate::Sense;
use crate::notation::number;
use crate::options::{Fallback, Options, Range, Spec};

pub(crate) const TARGET: Spec = Spec::new(
    "target",
    "Target value",
    Fallback::Derived("a little beyond the best value so far"),
    "The optimal value, if it is known. Polyak's step aims at it.",
)
.or_number(Range::open(f64::NEG_INFINITY, f64::INFINITY))
.when("step", &["polyak"]);

pub(crate) const GAMMA: Spec = Spec::number(
    "gamma",
    "Relaxation $γ$",
    Range::open(0.0, 2.0),
    1.0,
    "The share of Polyak's length that is taken.",
)
.when("step", &["polyak"]);

/// Polyak's rule for a function that is minimised: α = γ(value − level)/‖s‖².
pub(crate) struct Polyak {
    pub target: Option<f64>,
    pub gamma: f64,
    /// Without a target the level is `record` − δ.
    record: f64,
    delta: f64,
    /// How far the iterates have gone since the record was set, and how far they may.
    path: f64,
    patience: f64,
}

impl Polyak {
    /// `sense` turns the user's target into a value of the function that is minimised.
    pub fn new(options: &Options, sense: Sense, patience: f64) -> Polyak {
        Polyak {
            target: options.try_number(TARGET.name).map(|target| sense.signed(target)),
            gamma: options.number(GAMMA.name),
            record: f64::INFINITY,
            delta: f64::NAN,
            path: 0.0,
            patience,
        }
    }

    /// The value to aim at, given the best so far and the size of the subgradient.
    pub fn level(&mut self, best: f64, size: f64) -> f64 {
        if let Some(target) = self.target {
            return target;
        }
        if self.delta.is_nan() {
            self.delta = 0.25 * self.patience * size;
        }
        if best <= self.record - 0.5 * self.delta {
            (self.record, self.path) = (best, 0.0);
        } else if self.path > self.patience {
            // So long a way without gaining δ/2 suggests that the level is below the minimum.
            (self.record, self.path, self.delta) = (best, 0.0, 0.5 * self.delta);
        }
        self.record - self.delta
    }

    /// α for a step along a direction of this size, from a value this far above the level.
    pub fn length(&mut self, above: f64, size: f64) -> f64 {
        let alpha = self.gamma * above.max(0.0) / (size * size);
        self.path += alpha * size;
        alpha
    }

    /// "the target 0"
    pub fn aim(&self, level: f64) -> String {
        match self.target {
            Some(_) => format!("the target {}", number(level)),
            None => format!("{}, a guess at the optimal value", number(level)),
        }
    }
}
