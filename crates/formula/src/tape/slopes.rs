//! The first and second derivatives of each operation with respect to its own operands.
//!
//! At a kink the slope is the mean of the two sides: 0 for |a|, and half of each branch of a tied max.

use std::f64::consts::{LN_2, LN_10};

use super::op::{Binary, Exponent, Op, Slot, Unary};

/// A product in which an exact zero beats ∞ and NaN: what has no influence contributes nothing.
#[inline]
pub(super) fn times(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 { 0.0 } else { a * b }
}

/// The two operands through which a change reaches the result `w` of `op`, each with its slope.
#[inline]
pub(super) fn slopes(op: Op, v: &[f64], w: f64) -> [(Slot, f64); 2] {
    match op {
        Op::Constant(_) | Op::Variable(_) => [(0, 0.0); 2],
        Op::Unary(f, a) => [(a, unary_slope(f, v[a], w)), (a, 0.0)],
        Op::Power(p, a) => [(a, power_slope(p, v[a])), (a, 0.0)],
        Op::Binary(f, a, b) => {
            let [da, db] = binary_slopes(f, v[a], v[b], w);
            [(a, da), (b, db)]
        }
        Op::If(c, a, b) => [(a, v[c]), (b, 1.0 - v[c])],
    }
}

/// ∂²w/∂a², ∂²w/∂a∂b and ∂²w/∂b², for the operands a and b that [`slopes`] names.
pub(super) fn curvatures(op: Op, v: &[f64], w: f64) -> [f64; 3] {
    match op {
        Op::Constant(_) | Op::Variable(_) | Op::If(..) => [0.0; 3],
        Op::Unary(f, a) => [unary_curvature(f, v[a], w), 0.0, 0.0],
        Op::Power(p, a) => [times(p.value(), power_slope(p.lowered(), v[a])), 0.0, 0.0],
        Op::Binary(f, a, b) => binary_curvatures(f, v[a], v[b], w),
    }
}

fn power_slope(p: Exponent, a: f64) -> f64 {
    if a == 0.0 && p.value() < 1.0 {
        // A cusp such as a^(2/3) has the subgradient 0; any other root rises vertically.
        return if p.is_even() { 0.0 } else { f64::INFINITY.copysign(p.value()) };
    }
    times(p.value(), p.lowered().raise(a))
}

fn unary_slope(f: Unary, a: f64, w: f64) -> f64 {
    match f {
        Unary::Negate => -1.0,
        Unary::Abs => Unary::Sign.value(a),
        Unary::Sign | Unary::Floor => 0.0,
        Unary::Sqrt => 0.5 / w.abs(),
        Unary::Cbrt => 1.0 / (3.0 * w * w),
        Unary::Exp => w,
        Unary::Ln => 1.0 / a,
        Unary::Log10 => 1.0 / (a * LN_10),
        Unary::Log2 => 1.0 / (a * LN_2),
        Unary::Sin => libm::cos(a),
        Unary::Cos => -libm::sin(a),
        Unary::Tan => 1.0 + w * w,
        Unary::Asin => 1.0 / ((1.0 - a) * (1.0 + a)).sqrt(),
        Unary::Acos => -1.0 / ((1.0 - a) * (1.0 + a)).sqrt(),
        Unary::Atan => 1.0 / (1.0 + a * a),
        Unary::Sinh => libm::cosh(a),
        Unary::Cosh => libm::sinh(a),
        // 1 − tanh² would round to 0 beyond |a| = 19 and fake a stationary point.
        Unary::Tanh => Exponent::SQUARE.raise(1.0 / libm::cosh(a)),
        Unary::Asinh => 1.0 / libm::hypot(a, 1.0),
        Unary::Acosh => 1.0 / ((a - 1.0) * (a + 1.0)).sqrt(),
        Unary::Atanh => 1.0 / ((1.0 - a) * (1.0 + a)),
    }
}

fn unary_curvature(f: Unary, a: f64, w: f64) -> f64 {
    let slope = unary_slope(f, a, w);
    match f {
        Unary::Negate | Unary::Abs | Unary::Sign | Unary::Floor => 0.0,
        Unary::Sqrt => -0.5 * slope / a.abs(),
        Unary::Cbrt => -2.0 * slope / (3.0 * a),
        Unary::Exp | Unary::Sinh | Unary::Cosh => w,
        Unary::Ln | Unary::Log10 | Unary::Log2 => -slope / a,
        Unary::Sin | Unary::Cos => -w,
        Unary::Tan => 2.0 * w * slope,
        Unary::Tanh => -2.0 * w * slope,
        Unary::Asin | Unary::Acos => a * slope * slope * slope,
        Unary::Asinh | Unary::Acosh => -a * slope * slope * slope,
        Unary::Atan => -2.0 * a * slope * slope,
        Unary::Atanh => 2.0 * a * slope * slope,
    }
}

#[inline]
fn binary_slopes(f: Binary, a: f64, b: f64, w: f64) -> [f64; 2] {
    match f {
        Binary::Add => [1.0, 1.0],
        Binary::Subtract => [1.0, -1.0],
        Binary::Multiply => [b, a],
        Binary::Divide => [1.0 / b, -w / b],
        Binary::Power => [times(b, libm::pow(a, b - 1.0)), times(w, libm::log(a))],
        Binary::Min | Binary::Max if a == b => [0.5, 0.5],
        Binary::Min | Binary::Max => [f64::from(w == a), f64::from(w == b)],
        Binary::Atan2 => [b / (a * a + b * b), -a / (a * a + b * b)],
        Binary::Less
        | Binary::LessOrEqual
        | Binary::Equal
        | Binary::NotEqual
        | Binary::And
        | Binary::Or => [0.0; 2],
    }
}

fn binary_curvatures(f: Binary, a: f64, b: f64, w: f64) -> [f64; 3] {
    match f {
        Binary::Multiply => [0.0, 1.0, 0.0],
        Binary::Divide => [0.0, -1.0 / (b * b), 2.0 * w / (b * b)],
        Binary::Power => {
            let ln = libm::log(a);
            [
                times(b * (b - 1.0), libm::pow(a, b - 2.0)),
                times(libm::pow(a, b - 1.0), 1.0 + times(b, ln)),
                times(w, ln * ln),
            ]
        }
        Binary::Atan2 => {
            let r4 = Exponent::SQUARE.raise(a * a + b * b);
            [-2.0 * a * b / r4, (a * a - b * b) / r4, 2.0 * a * b / r4]
        }
        _ => [0.0; 3],
    }
}
