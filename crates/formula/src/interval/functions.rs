//! The interval form of each operation of a tape, with what it shows about domain and continuity.

use std::f64::consts::{E, FRAC_PI_2, PI, TAU};

use super::directed::{near, root};
use super::{Enclosure, Interval};
use crate::tape::op::{Binary, Exponent, Unary};

/// How many units in the last place a library function is allowed to be out.
const LIBRARY_ERROR: f64 = 4.0;
const NOT_NEGATIVE: Interval = Interval::new(0.0, f64::INFINITY);
const UNIT: Interval = Interval::new(-1.0, 1.0);

pub(crate) fn unary(f: Unary, a: Interval) -> Enclosure {
    let rising = |a: Interval| Interval::new(library(f, a.low).low, library(f, a.high).high);
    let range = match f {
        Unary::Negate => -a,
        Unary::Abs => a.abs(),
        Unary::Sign | Unary::Floor => {
            return stepped(Interval::new(f.value(a.low), f.value(a.high)));
        }
        Unary::Sqrt => {
            return closed(a, NOT_NEGATIVE, &|a| Interval::new(root(a.low).low, root(a.high).high));
        }
        Unary::Ln | Unary::Log10 | Unary::Log2 => return open(a, NOT_NEGATIVE, &rising),
        Unary::Atanh => return open(a, UNIT, &rising),
        Unary::Asin => return closed(a, UNIT, &rising),
        Unary::Acos => return closed(a, UNIT, &|a| rising(Interval::new(a.high, a.low))),
        Unary::Acosh => return closed(a, Interval::new(1.0, f64::INFINITY), &rising),
        Unary::Tan if meets(a, FRAC_PI_2, PI) => {
            return Enclosure::unbroken(Interval::ALL).total_if(false);
        }
        Unary::Sin => wave(f, a, FRAC_PI_2),
        Unary::Cos => wave(f, a, 0.0),
        Unary::Cosh => clamped(rising(a.abs()), Interval::new(1.0, f64::INFINITY)),
        Unary::Tanh => clamped(rising(a), UNIT),
        Unary::Tan | Unary::Cbrt | Unary::Exp | Unary::Atan | Unary::Sinh | Unary::Asinh => {
            rising(a)
        }
    };
    Enclosure::unbroken(range)
}

/// The value of a library function, or its limit at the open end of its domain.
fn library(f: Unary, a: f64) -> Interval {
    match f.value(a) {
        value if value.is_nan() => near(f64::INFINITY.copysign(a - 0.5), LIBRARY_ERROR),
        // Such as sin 0, exp 0 and ln 1, which the library gets exactly.
        value if (a == 0.0 || a == 1.0) && value.fract() == 0.0 => Interval::point(value),
        value => near(value, LIBRARY_ERROR),
    }
}

/// A function whose domain includes its ends.
fn closed(a: Interval, domain: Interval, range: &dyn Fn(Interval) -> Interval) -> Enclosure {
    let over = |inside| Enclosure::unbroken(range(inside)).total_if(inside == a);
    a.intersection(domain).map_or(Enclosure::NOWHERE, over)
}

/// A function whose domain leaves out its ends.
fn open(a: Interval, domain: Interval, range: &dyn Fn(Interval) -> Interval) -> Enclosure {
    if a.high <= domain.low || a.low >= domain.high {
        return Enclosure::NOWHERE;
    }
    closed(a, domain, range).total_if(a.low > domain.low && a.high.min(f64::MAX) < domain.high)
}

/// A function that is constant between its jumps.
fn stepped(range: Interval) -> Enclosure {
    Enclosure::unbroken(range).continuous_if(range.low == range.high)
}

fn clamped(range: Interval, limits: Interval) -> Interval {
    range.intersection(limits).unwrap_or(limits)
}

/// Whether the interval may hold phase + k·period for some whole k.
fn meets(a: Interval, phase: f64, period: f64) -> bool {
    let slack = 4.0 * f64::EPSILON * (a.magnitude() + period);
    ((a.low - slack - phase) / period).ceil() <= (a.high + slack - phase) / period
}

fn wave(f: Unary, a: Interval, crest: f64) -> Interval {
    let (has_trough, has_crest) = (meets(a, crest + PI, TAU), meets(a, crest, TAU));
    if has_trough && has_crest {
        return UNIT;
    }
    let ends = clamped(library(f, a.low).hull(library(f, a.high)), UNIT);
    Interval::new(if has_trough { -1.0 } else { ends.low }, if has_crest { 1.0 } else { ends.high })
}

pub(crate) fn power(p: Exponent, a: Interval) -> Enclosure {
    if p.value() < 0.0 {
        let divisor = power(Exponent { numerator: -p.numerator, ..p }, a);
        let divide = |range| binary(Binary::Divide, Interval::ONE, range).after(divisor);
        return divisor.range.map_or(Enclosure::NOWHERE, divide);
    }
    let odd = |a: f64| if a < 0.0 { -raised(p, -a) } else { raised(p, a.abs()) };
    let rising = |a: Interval| Interval::new(odd(a.low).low, odd(a.high).high);
    match p.value() {
        p if !p.is_finite() => Enclosure::unbroken(Interval::ALL).total_if(false),
        0.5 => unary(Unary::Sqrt, a),
        _ if p.is_even() => Enclosure::unbroken(rising(a.abs())),
        _ if p.takes_negatives() => Enclosure::unbroken(rising(a)),
        _ => closed(a, NOT_NEGATIVE, &rising),
    }
}

/// aᵖ for a ≥ 0 and p ≥ 0.
fn raised(p: Exponent, a: f64) -> Interval {
    let base = Interval::new(a.min(f64::MAX), a);
    match p.natural() {
        Some(0) => Interval::ONE,
        _ if a == 0.0 || a == 1.0 => base,
        Some(n @ ..=64) => (0..n.ilog2()).rev().fold(base, |so_far, bit| {
            if n >> bit & 1 == 1 { so_far * so_far * base } else { so_far * so_far }
        }),
        _ => {
            // The exponent is itself rounded, which moves the result by |ln aᵖ| units.
            let value = p.raise(a);
            let logarithm = f64::from(libm::ilogb(value).clamp(-1100, 1100).abs());
            near(value, LIBRARY_ERROR * (1.0 + p.numerator.min(1e9)) + logarithm)
        }
    }
}

pub(crate) fn binary(f: Binary, a: Interval, b: Interval) -> Enclosure {
    let ends = |low: [f64; 2], high: [f64; 2]| {
        Interval::new(f.value(low[0], low[1]), f.value(high[0], high[1]))
    };
    match f {
        Binary::Add => Enclosure::unbroken(a + b),
        Binary::Subtract => Enclosure::unbroken(a - b),
        Binary::Multiply => Enclosure::unbroken(a * b),
        Binary::Divide if b == Interval::ZERO => Enclosure::NOWHERE,
        Binary::Divide => Enclosure::unbroken(a / b).total_if(!b.contains(0.0)),
        Binary::Power => varying_power(a, b),
        Binary::Atan2 => angle(a, b),
        Binary::Min | Binary::Max | Binary::And | Binary::Or => {
            Enclosure::unbroken(ends([a.low, b.low], [a.high, b.high]))
        }
        Binary::Less | Binary::LessOrEqual => stepped(ends([a.high, b.low], [a.low, b.high])),
        Binary::Equal | Binary::NotEqual => {
            let is_decided = a.intersection(b).is_none() || (a == b && a.low == a.high);
            let decided = Interval::point(f.value(a.low, b.low));
            stepped(if is_decided { decided } else { Interval::new(0.0, 1.0) })
        }
    }
}

fn varying_power(a: Interval, b: Interval) -> Enclosure {
    if b.low == b.high {
        return power(Exponent::new(b.low), a);
    }
    let sizes = |a: Interval| {
        let logs = Interval::new(library(Unary::Ln, a.low).low, library(Unary::Ln, a.high).high);
        unary(Unary::Exp, b * logs).range.unwrap_or(NOT_NEGATIVE)
    };
    // A negative number has only whole powers.
    if a.low < 0.0 && b.low.ceil() <= b.high {
        let sizes = sizes(a.abs());
        return Enclosure::unbroken(sizes.hull(-sizes)).total_if(false);
    }
    closed(a, NOT_NEGATIVE, &sizes)
        .total_if(a.low > 0.0 || b.low >= 0.0)
        .continuous_if(a.low > 0.0 || b.low > 0.0)
}

/// The angle of the point (x, y), which jumps across the negative x axis.
fn angle(y: Interval, x: Interval) -> Enclosure {
    if x == Interval::ZERO && y == Interval::ZERO {
        return Enclosure::NOWHERE;
    }
    let has_origin = x.contains(0.0) && y.contains(0.0);
    if has_origin || (x.low < 0.0 && y.low < 0.0 && y.high >= 0.0) {
        let half_turn = near(PI, LIBRARY_ERROR).high;
        let range = Interval::new(if y.low < 0.0 { -half_turn } else { 0.0 }, half_turn);
        return Enclosure::unbroken(range).total_if(!has_origin).continuous_if(false);
    }
    let at = |y: f64, x: f64| near(Binary::Atan2.value(y, x), LIBRARY_ERROR);
    let side = |y: f64| at(y, x.low).hull(at(y, x.high));
    Enclosure::unbroken(side(y.low).hull(side(y.high)))
}

/// a·ln a as one operation, because as a product it has no bound near a = 0.
pub(crate) fn x_ln_x(a: Interval) -> Enclosure {
    let at = |a: f64| Interval::new(a.min(f64::MAX), a) * library(Unary::Ln, a);
    open(a, NOT_NEGATIVE, &|a| {
        let (ends, turn) = (at(a.low).hull(at(a.high)), near(1.0 / E, LIBRARY_ERROR));
        if a.intersection(turn).is_some() { ends.hull(-turn) } else { ends }
    })
}
