//! Proofs of convexity, by the rules for sums, maxima and monotone compositions, and by the
//! definiteness of quadratics. Failing to find a proof says nothing.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::Function;
use super::builder::extract;
use super::enclosure::{Range, ranges};
use super::op::{Binary, Exponent, Op, Slot, Unary};
use crate::Matrix;

/// What is proved of a function. An affine one is both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Convexity {
    pub convex: bool,
    pub concave: bool,
}

const AFFINE: Convexity = Convexity { convex: true, concave: true };
const CONVEX: Convexity = Convexity { convex: true, concave: false };
const CONCAVE: Convexity = Convexity { convex: false, concave: true };
const UNKNOWN: Convexity = Convexity { convex: false, concave: false };

impl Convexity {
    fn plus(self, other: Convexity) -> Convexity {
        Convexity { convex: self.convex && other.convex, concave: self.concave && other.concave }
    }

    /// What is proved of this multiple of the function.
    pub fn times(self, factor: f64) -> Convexity {
        if factor < 0.0 { Convexity { convex: self.concave, concave: self.convex } } else { self }
    }

    /// Of h(u), where h is `self` and rises (1), falls (−1) or may do either (0) over the range of u.
    fn after(self, trend: f64, u: Convexity) -> Convexity {
        match trend {
            _ if u == AFFINE => self,
            0.0 => UNKNOWN,
            _ => self.plus(u.times(trend)),
        }
    }
}

impl Function {
    /// What is proved over the part of a box inside the domain. If anything is, that part is convex.
    pub fn convexity(&self, bounds: &[[f64; 2]]) -> Convexity {
        let ranges = ranges(&self.ops, bounds);
        let mut proof = Proof { function: self, ranges, slots: Vec::new() };
        for (w, &op) in self.ops.iter().enumerate() {
            let facts = proof.facts(w, op);
            proof.slots.push(facts);
        }
        proof.regrouped(self.root())
    }
}

#[derive(Clone, Copy)]
struct Facts {
    convexity: Convexity,
    /// As a polynomial; anything above 2 means "not quadratic".
    degree: u8,
    /// Whether it is positive and its logarithm is convex, as a sum of exponentials is.
    log_convex: bool,
}

struct Proof<'a> {
    function: &'a Function,
    ranges: Vec<Range>,
    slots: Vec<Facts>,
}

impl Proof<'_> {
    fn constant(&self, slot: Slot) -> Option<f64> {
        match self.function.ops[slot] {
            Op::Constant(c) => Some(c),
            _ => None,
        }
    }

    fn facts(&mut self, w: Slot, op: Op) -> Facts {
        let convexity = match op {
            Op::Constant(_) | Op::Variable(_) => AFFINE,
            Op::Unary(f, a) => self.unary(f, a),
            Op::Power(p, a) => self.power(p, a),
            Op::Binary(f, a, b) => self.binary(f, a, b),
            Op::If(c, a, _) if self.ranges[c][0] == 1.0 => self.slots[a].convexity,
            Op::If(c, _, b) if self.ranges[c][1] == 0.0 => self.slots[b].convexity,
            Op::If(..) => UNKNOWN,
        };
        let s = &self.slots;
        let degree = match op {
            Op::Constant(_) => 0,
            Op::Variable(_) => 1,
            Op::Unary(Unary::Negate, a) => s[a].degree,
            Op::Power(Exponent::SQUARE, a) => 2 * s[a].degree,
            Op::Binary(Binary::Add | Binary::Subtract, a, b) => s[a].degree.max(s[b].degree),
            Op::Binary(Binary::Multiply, a, b) => s[a].degree + s[b].degree,
            Op::Binary(Binary::Divide, a, b) if self.constant(b).is_some() => s[a].degree,
            _ => 3,
        };
        let log_convex = match op {
            Op::Constant(_) => self.ranges[w][0] > 0.0,
            Op::Unary(Unary::Exp | Unary::Cosh, _) => convexity.convex,
            Op::Binary(Binary::Add | Binary::Multiply, a, b) => s[a].log_convex && s[b].log_convex,
            _ => false,
        };
        let convexity = Convexity { convex: convexity.convex || log_convex, ..convexity };
        Facts { convexity, degree: degree.min(3), log_convex }
    }

    /// The slot's convexity, with the quadratic terms of a sum judged together: x² + xy + y².
    fn regrouped(&mut self, slot: Slot) -> Convexity {
        if self.slots[slot].convexity == UNKNOWN {
            let n = self.function.dimension;
            let (mut hessian, mut rest) = (Matrix::zeros(n, n), AFFINE);
            for (weight, term) in self.function.weighted_terms_of(slot) {
                match self.slots[term].degree {
                    2 => hessian += weight * self.homogeneous(term).view((0, 0), (n, n)),
                    _ => rest = rest.plus(self.slots[term].convexity.times(weight)),
                }
                if rest == UNKNOWN {
                    return UNKNOWN;
                }
            }
            let concave = is_semidefinite(&-&hessian);
            self.slots[slot].convexity =
                rest.plus(Convexity { convex: is_semidefinite(&hessian), concave });
        }
        self.slots[slot].convexity
    }

    /// The matrix Q for which a quadratic slot is ½(x, 1)ᵀQ(x, 1).
    fn homogeneous(&self, slot: Slot) -> Matrix {
        let n = self.function.dimension;
        let part = Function { ops: extract(&self.function.ops, slot).into(), dimension: n };
        let (value, gradient, hessian) = part.hessian(&vec![0.0; n]);
        Matrix::from_fn(n + 1, n + 1, |i, j| match (i < n, j < n) {
            (true, true) => hessian[(i, j)],
            (false, false) => 2.0 * value,
            _ => gradient[i.min(j)],
        })
    }

    /// 1 if the slot is never negative, −1 if it is never positive, and otherwise 0.
    fn sign(&self, slot: Slot) -> f64 {
        let [low, high] = self.ranges[slot];
        if low >= 0.0 { 1.0 } else { -f64::from(high <= 0.0) }
    }

    fn unary(&mut self, f: Unary, a: Slot) -> Convexity {
        let (sign, range) = (self.sign(a), self.ranges[a]);
        let odd = if sign == 0.0 { UNKNOWN } else { CONVEX.times(sign) };
        let (outer, trend) = match f {
            Unary::Negate => return self.slots[a].convexity.times(-1.0),
            Unary::Sqrt => return self.power(Exponent::new(0.5), a),
            Unary::Ln | Unary::Log10 | Unary::Log2 if self.slots[a].log_convex => return CONVEX,
            Unary::Ln | Unary::Log10 | Unary::Log2 | Unary::Acosh => (CONCAVE, 1.0),
            Unary::Abs | Unary::Cosh => (CONVEX, sign),
            Unary::Exp => (CONVEX, 1.0),
            Unary::Sinh => (odd, 1.0),
            Unary::Atan | Unary::Tanh | Unary::Asinh | Unary::Cbrt => (odd.times(-1.0), 1.0),
            Unary::Sin => (wave(range), 0.0),
            Unary::Cos => (wave(range.map(|end| end + FRAC_PI_2)), 0.0),
            _ => return UNKNOWN,
        };
        outer.after(trend, self.regrouped(a))
    }

    fn power(&mut self, exponent: Exponent, a: Slot) -> Convexity {
        let (p, sign) = (exponent.value(), self.sign(a));
        // The root of a quadratic that is never negative is a norm.
        let is_root = (0.5..1.0).contains(&p) && self.slots[a].degree == 2;
        if is_root && is_semidefinite(&self.homogeneous(a)) {
            return CONVEX;
        }
        let on_positives = if p > 0.0 && p < 1.0 { CONCAVE } else { CONVEX };
        let (outer, trend) = match sign {
            1.0 => (on_positives, p.signum()),
            // A convex base could leave the domain in the middle, and so split it in two.
            _ if !exponent.takes_negatives() => (on_positives, f64::from(p < 1.0) * p.signum()),
            -1.0 if exponent.is_even() => (on_positives, -p.signum()),
            -1.0 => (on_positives.times(-1.0), p.signum()),
            _ if exponent.is_even() && p > 1.0 => (CONVEX, 0.0),
            _ => return UNKNOWN,
        };
        outer.after(trend, self.regrouped(a))
    }

    fn binary(&mut self, f: Binary, a: Slot, b: Slot) -> Convexity {
        let (u, v) = (self.slots[a].convexity, self.slots[b].convexity);
        let ops = &self.function.ops;
        let is_ln_of = |ln: Slot, of: Slot| ops[ln] == Op::Unary(Unary::Ln, of);
        match (f, self.constant(a), self.constant(b)) {
            (Binary::Add, ..) => u.plus(v),
            (Binary::Subtract, ..) => u.plus(v.times(-1.0)),
            (Binary::Multiply, Some(c), _) => v.times(c),
            (Binary::Multiply | Binary::Divide, _, Some(c)) => u.times(c),
            (Binary::Multiply, ..) if a == b => self.power(Exponent::SQUARE, a),
            (Binary::Multiply, ..) if is_ln_of(b, a) => CONVEX.after(0.0, u),
            (Binary::Multiply, ..) if is_ln_of(a, b) => CONVEX.after(0.0, v),
            (Binary::Divide, Some(c), _) => self.power(Exponent::new(-1.0), b).times(c),
            (Binary::Divide, ..) if v.concave && self.sign(b) == 1.0 => match ops[a] {
                Op::Power(Exponent::SQUARE, base) => CONVEX.after(0.0, self.slots[base].convexity),
                _ => UNKNOWN,
            },
            (Binary::Power, Some(c), _) if c > 0.0 => {
                CONVEX.after((c - 1.0).signum(), self.regrouped(b))
            }
            (Binary::Max, ..) => CONVEX.plus(self.regrouped(a)).plus(self.regrouped(b)),
            (Binary::Min, ..) => CONCAVE.plus(self.regrouped(a)).plus(self.regrouped(b)),
            _ => UNKNOWN,
        }
    }
}

/// The sine is concave over an arch and convex over a trough.
fn wave([low, high]: Range) -> Convexity {
    let from = low - (low / TAU).floor() * TAU;
    let to = from + (high - low);
    Convexity { convex: from >= PI && to <= TAU, concave: to <= PI }
}

/// With a unit diagonal, the allowance for rounding does not depend on the variables' scales.
fn is_semidefinite(a: &Matrix) -> bool {
    const ROUNDING: f64 = 1e-14;
    let scaled = Matrix::from_fn(a.nrows(), a.ncols(), |i, j| match a[(i, j)] {
        entry if i == j && entry >= 0.0 => 1.0 + ROUNDING,
        0.0 => 0.0,
        entry => entry / (a[(i, i)].sqrt() * a[(j, j)].sqrt()),
    });
    scaled.iter().all(|entry| entry.is_finite()) && scaled.cholesky().is_some()
}
