//! Interval arithmetic: bounds on the values that each slot takes over a box.
//!
//! The bounds cover the part of the box inside the domain. They may be wider than the truth, and
//! they are rounded to nearest like any other value, not outwards.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::Function;
use super::op::{Binary, Exponent, Op, Unary};
use super::slopes::times;

/// Low and high.
pub(super) type Range = [f64; 2];

const ALL: Range = [f64::NEG_INFINITY, f64::INFINITY];

impl Function {
    /// Bounds on the value while each variable stays within its own bounds, which may be infinite.
    pub fn range(&self, bounds: &[[f64; 2]]) -> [f64; 2] {
        ranges(&self.ops, bounds)[self.root()]
    }
}

pub(super) fn ranges(ops: &[Op], bounds: &[Range]) -> Vec<Range> {
    let mut r: Vec<Range> = Vec::with_capacity(ops.len());
    for &op in ops {
        let [low, high] = match op {
            Op::Constant(c) => [c, c],
            Op::Variable(i) => bounds[i],
            Op::Unary(f, a) => unary(f, r[a]),
            Op::Power(p, a) => power(p, r[a]),
            Op::Binary(Binary::Multiply, a, b) if a == b => power(Exponent::SQUARE, r[a]),
            Op::Binary(f, a, b) => binary(f, r[a], r[b]),
            Op::If(c, a, _) if r[c][0] == 1.0 => r[a],
            Op::If(c, _, b) if r[c][1] == 0.0 => r[b],
            Op::If(_, a, b) => [r[a][0].min(r[b][0]), r[a][1].max(r[b][1])],
        };
        // `max` and `min` pass over NaN, so an end without a value becomes infinite.
        r.push([low.max(ALL[0]), high.min(ALL[1])]);
    }
    r
}

pub(super) fn holds([low, high]: Range, value: f64) -> bool {
    low <= value && value <= high
}

pub(super) fn difference(a: Range, b: Range) -> Range {
    [a[0] - b[1], a[1] - b[0]]
}

/// Whether the power has a value for negative bases.
pub(super) fn takes_negatives(p: Exponent) -> bool {
    p.numerator.fract() == 0.0
}

/// Whether the range holds phase + k·period for some whole k.
fn meets([low, high]: Range, phase: f64, period: f64) -> bool {
    phase + ((low - phase) / period).ceil() * period <= high
}

fn magnitude([low, high]: Range) -> Range {
    [low.max(-high).max(0.0), high.max(-low)]
}

fn unary(f: Unary, a: Range) -> Range {
    let ends = |range: Range| range.map(|end| f.value(end));
    let within = |low: f64, high: f64| a.map(|end| end.clamp(low, high));
    let wave = |crest: f64| {
        let [p, q] = ends(a);
        let low = if meets(a, crest + PI, TAU) { -1.0 } else { p.min(q) };
        [low, if meets(a, crest, TAU) { 1.0 } else { p.max(q) }]
    };
    match f {
        Unary::Negate => [-a[1], -a[0]],
        Unary::Abs | Unary::Cosh => ends(magnitude(a)),
        Unary::Sqrt => ends(within(0.0, f64::INFINITY)),
        Unary::Acosh => ends(within(1.0, f64::INFINITY)),
        Unary::Asin => ends(within(-1.0, 1.0)),
        Unary::Acos => ends([a[1].clamp(-1.0, 1.0), a[0].clamp(-1.0, 1.0)]),
        Unary::Sin => wave(FRAC_PI_2),
        Unary::Cos => wave(0.0),
        Unary::Tan if meets(a, FRAC_PI_2, PI) => ALL,
        _ => ends(a),
    }
}

fn power(p: Exponent, a: Range) -> Range {
    let base = if p.is_even() {
        magnitude(a)
    } else if takes_negatives(p) {
        a
    } else {
        a.map(|end| end.max(0.0))
    };
    if p.value() >= 0.0 {
        return base.map(|end| p.raise(end));
    }
    reciprocal(power(Exponent { numerator: -p.numerator, ..p }, a))
}

fn reciprocal([low, high]: Range) -> Range {
    if low >= 0.0 {
        [1.0 / high.abs(), 1.0 / low.abs()]
    } else if high <= 0.0 {
        [-1.0 / high.abs(), -1.0 / low.abs()]
    } else {
        ALL
    }
}

fn product(a: Range, b: Range) -> Range {
    let corners = [times(a[0], b[0]), times(a[0], b[1]), times(a[1], b[0]), times(a[1], b[1])];
    corners.iter().fold([ALL[1], ALL[0]], |[low, high], &c| [low.min(c), high.max(c)])
}

fn binary(f: Binary, a: Range, b: Range) -> Range {
    let apart = !holds(difference(a, b), 0.0);
    match f {
        Binary::Add | Binary::Min | Binary::Max | Binary::And | Binary::Or => {
            [f.value(a[0], b[0]), f.value(a[1], b[1])]
        }
        Binary::Subtract => difference(a, b),
        Binary::Multiply => product(a, b),
        Binary::Divide => product(a, reciprocal(b)),
        Binary::Power if a[0] >= 0.0 => unary(Unary::Exp, product(b, a.map(libm::log))),
        Binary::Power => ALL,
        Binary::Atan2 => [-PI, PI],
        Binary::Less | Binary::LessOrEqual => [f.value(a[1], b[0]), f.value(a[0], b[1])],
        Binary::Equal | Binary::NotEqual if apart => [f.value(a[0], b[0]); 2],
        Binary::Equal | Binary::NotEqual => [0.0, 1.0],
    }
}
