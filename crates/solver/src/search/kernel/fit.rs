//! Parabolas and cubics through samples, and their lowest points.

use super::{Sample, noise};
use crate::Field;

/// c₀ + c₁u + c₂u² + c₃u³, where u = t − origin.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Polynomial {
    origin: f64,
    c: [f64; 4],
}

impl Polynomial {
    /// The line with this value and slope, if both are numbers.
    pub fn line(a: &Sample) -> Option<Polynomial> {
        let line = Polynomial { origin: a.t, c: [a.value, a.slope, 0.0, 0.0] };
        (a.value + a.slope).is_finite().then_some(line)
    }

    /// The parabola through three values.
    pub fn through([a, c, b]: &[Sample; 3]) -> Polynomial {
        let (left, right) = ((c.value - a.value) / (c.t - a.t), (b.value - c.value) / (b.t - c.t));
        let bend = (right - left) / (b.t - a.t);
        Polynomial { origin: c.t, c: [c.value, left + bend * (c.t - a.t), bend, 0.0] }
    }

    /// The parabola with the value and slope at a, and the value at b.
    pub fn tangent(a: &Sample, b: &Sample) -> Polynomial {
        let w = b.t - a.t;
        let bend = ((b.value - a.value) / w - a.slope) / w;
        Polynomial { origin: a.t, c: [a.value, a.slope, bend, 0.0] }
    }

    /// The cubic with the values and slopes at a and b.
    pub fn hermite(a: &Sample, b: &Sample) -> Polynomial {
        let w = b.t - a.t;
        let chord = (b.value - a.value) / w;
        let bend = (3.0 * chord - 2.0 * a.slope - b.slope) / w;
        let twist = (a.slope + b.slope - 2.0 * chord) / (w * w);
        Polynomial { origin: a.t, c: [a.value, a.slope, bend, twist] }
    }

    /// The lowest point of a parabola that opens upwards.
    pub fn vertex(&self) -> Option<f64> {
        let t = self.origin - 0.5 * self.c[1] / self.c[2];
        (self.c[2] > 0.0 && self.c[2].is_finite() && t.is_finite()).then_some(t)
    }
}

impl Field for Polynomial {
    fn value(&self, x: &[f64]) -> f64 {
        let u = x[0] - self.origin;
        self.c.iter().rev().fold(0.0, |sum, c| sum * u + c)
    }
}

/// The local minimiser of [`Polynomial::hermite`], for a < b.
pub(crate) fn cubic_minimiser(a: &Sample, b: &Sample) -> Option<f64> {
    let w = b.t - a.t;
    let z = 3.0 * (a.value - b.value) / w + a.slope + b.slope;
    // Where the values differ from a parabola's only by rounding, the slopes alone are more exact.
    let parabolic =
        (z + 0.5 * (a.slope + b.slope)).abs() * w <= 3.0 * (noise(a.value) + noise(b.value));
    let t = if parabolic && b.slope > a.slope {
        a.t - w * a.slope / (b.slope - a.slope)
    } else {
        let r = libm::sqrt(z * z - a.slope * b.slope);
        b.t - w * (b.slope + r - z) / (b.slope - a.slope + 2.0 * r)
    };
    t.is_finite().then_some(t)
}
