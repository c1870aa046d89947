//! Arithmetic rounded down and up, on a machine that only rounds to nearest.
//!
//! The rounding error of a sum or a product can itself be computed exactly (Knuth, Dekker). Its sign
//! says on which side the truth lies, so a result that is exact stays exact: 2 + 4 − 6 is 0.

use super::Interval;

/// The floats next to the number `nearest` + `error`. An unknown error is NaN.
#[inline]
fn bracket(nearest: f64, error: f64) -> Interval {
    let low = if error >= 0.0 { nearest } else { nearest.next_down() };
    Interval { low, high: if error <= 0.0 { nearest } else { nearest.next_up() } }
}

#[inline]
pub(super) fn sum(a: f64, b: f64) -> Interval {
    let s = a + b;
    let b_taken = s - a;
    bracket(s, (a - (s - b_taken)) + (b - b_taken))
}

/// 0·∞ is 0, since the ∞ stands for finite numbers.
#[inline]
pub(super) fn product(a: f64, b: f64) -> Interval {
    if a == 0.0 || b == 0.0 {
        return Interval::ZERO;
    }
    keep_sign(a * b, product_error(a, b))
}

/// The divisor may be a signed zero, which stands for the numbers just beside it.
pub(super) fn quotient(a: f64, b: f64) -> Interval {
    if a == 0.0 || b.is_infinite() {
        return Interval::ZERO;
    }
    let q = a / b;
    keep_sign(q, ((a - q * b) - product_error(q, b)) * b.signum())
}

pub(super) fn root(a: f64) -> Interval {
    let r = a.sqrt();
    if a == 0.0 { Interval::ZERO } else { bracket(r, (a - r * r) - product_error(r, r)) }
}

/// Like [`bracket`], for a result whose sign is known even if it has underflowed.
#[inline]
fn keep_sign(nearest: f64, error: f64) -> Interval {
    bracket(nearest, if nearest == 0.0 { nearest.signum() } else { error })
}

/// The true product less the rounded one; NaN where overflow or underflow would spoil it.
#[inline]
fn product_error(a: f64, b: f64) -> f64 {
    let p = a * b;
    if !(1e-280..1e280).contains(&p.abs()) {
        return f64::NAN;
    }
    let halves = |x: f64| {
        let spread = x * 134_217_729.0; // 2²⁷ + 1
        let head = spread - (spread - x);
        (head, x - head)
    };
    let ((a1, a2), (b1, b2)) = (halves(a), halves(b));
    ((a1 * b1 - p) + a1 * b2 + a2 * b1) + a2 * b2
}

/// The numbers within so many units in the last place of a computed value, on its side of 0.
pub(super) fn near(value: f64, units: f64) -> Interval {
    let size = value.abs().min(f64::MAX);
    let doubt = units * (f64::EPSILON * size).max(f64::from_bits(1));
    let sizes = Interval { low: (size - doubt).max(0.0), high: size + doubt };
    if value.is_sign_negative() { -sizes } else { sizes }
}
