//! The arithmetic of the one-variable methods, shared by those methods and the exact line search.
//!
//! A kernel holds a bracket and narrows it one cut at a time. Words and pictures are its caller's job.

mod fit;
mod parabolic;
mod sections;
mod slopes;
mod strides;

pub(crate) use fit::{Polynomial, cubic_minimiser};
pub(crate) use parabolic::Parabolic;
pub(crate) use sections::{Dichotomous, Grid, Section};
pub(crate) use slopes::{Bisection, Cubic};
pub(crate) use strides::{Strides, Walk, walk};

/// A function still falling this many times farther out than its start is taken to have no minimum.
pub(crate) const FAR: f64 = 1e18;

/// How much of a computed value may be rounding.
pub(crate) fn noise(value: f64) -> f64 {
    16.0 * f64::EPSILON * value.abs()
}

/// A function of one variable.
pub(crate) trait Curve {
    fn value(&self, t: f64) -> f64;

    fn slope(&self, t: f64) -> f64;

    fn sample(&self, t: f64) -> Sample {
        Sample::new(t, self.value(t))
    }

    fn sample_with_slope(&self, t: f64) -> Sample {
        let sample = self.sample(t);
        if sample.value.is_finite() { Sample { slope: self.slope(t), ..sample } } else { sample }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    pub t: f64,
    /// +∞ where the function has no finite value, so that comparisons steer away from there.
    pub value: f64,
    /// NaN unless it was asked for.
    pub slope: f64,
}

impl Sample {
    pub fn new(t: f64, value: f64) -> Sample {
        Sample { t, value: if value.is_finite() { value } else { f64::INFINITY }, slope: f64::NAN }
    }

    /// The lower of two; the first on a tie.
    pub fn lower(self, other: Sample) -> Sample {
        if other.value < self.value { other } else { self }
    }

    pub fn is_falling(&self) -> bool {
        self.slope < 0.0
    }

    /// Whether it is beyond the horizon, or so far below the start that overflow is near.
    pub fn is_remote(&self, start: &Sample, horizon: f64) -> bool {
        (self.t - start.t).abs() > horizon || self.value < -1e60 * start.value.abs().max(1.0)
    }
}

pub(crate) trait Kernel: Send + Sync {
    fn bracket(&self) -> [f64; 2];

    fn cut(&mut self, phi: &dyn Curve) -> Cut;

    /// The best point so far, for a kernel that answers with it and not with the midpoint.
    fn best(&self) -> Option<Sample> {
        None
    }

    /// Whether it has ended by a test of its own, whatever the width.
    fn is_finished(&self) -> bool {
        false
    }

    fn estimate(&self) -> f64 {
        let [a, b] = self.bracket();
        self.best().map_or(0.5 * (a + b), |best| best.t)
    }

    fn width(&self) -> f64 {
        let [a, b] = self.bracket();
        b - a
    }
}

/// What one cut looked at.
pub(crate) struct Cut {
    /// The points evaluated for it, in order.
    pub probes: Vec<Sample>,
    /// The points known from before that it used.
    pub reused: Vec<Sample>,
    pub basis: Basis,
}

pub(crate) enum Basis {
    /// The kernel's plain comparison.
    Comparison,
    /// The values at the ends allowed a deeper cut.
    Shortcut,
    Fit(Polynomial),
    /// No fit was trusted, because of this.
    Safeguard(&'static str),
}

/// Watches that an interpolating kernel at least halves its bracket every two cuts.
struct Pace {
    widths: [f64; 2],
}

impl Pace {
    const SLOW: &str = "the last two steps did not halve the bracket";

    fn new() -> Pace {
        Pace { widths: [f64::INFINITY; 2] }
    }

    fn is_slow(&mut self, width: f64) -> bool {
        let slow = width > 0.5 * self.widths[0];
        self.widths = if slow { [f64::INFINITY; 2] } else { [self.widths[1], width] };
        slow
    }
}
