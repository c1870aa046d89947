//! The natural interval extension: bounds on the values that each slot takes over a box.
//!
//! The bounds cover the part of the box inside the domain, and may be wider than the truth. A constant
//! is taken to be within two units in the last place of the number meant. Arithmetic on constants alone
//! is done when the formula is read, in ordinary floating point.

use super::Function;
use super::op::{Binary, Exponent, Op, Unary};
use crate::interval::{Enclosure, Interval, binary, power, unary, x_ln_x};

/// Low and high.
pub(super) type Range = [f64; 2];

impl Function {
    /// What interval arithmetic proves over the box `x`, whose sides may be infinite.
    pub fn enclose(&self, x: &[Interval]) -> Enclosure {
        enclosures(&self.ops, x, Interval::constant)[self.root()]
    }

    /// Bounds on the value over a box, with each constant taken as the float that it is.
    pub fn range(&self, bounds: &[[f64; 2]]) -> [f64; 2] {
        ranges(&self.ops, bounds)[self.root()]
    }
}

pub(super) fn enclosures(
    ops: &[Op],
    x: &[Interval],
    constant: fn(f64) -> Interval,
) -> Vec<Enclosure> {
    let mut e: Vec<Enclosure> = Vec::with_capacity(ops.len());
    for &op in ops {
        e.push(enclosure(op, ops, x, &e, constant).unwrap_or(Enclosure::NOWHERE));
    }
    e
}

/// None if an operand is defined nowhere.
#[inline]
fn enclosure(
    op: Op,
    ops: &[Op],
    x: &[Interval],
    e: &[Enclosure],
    constant: fn(f64) -> Interval,
) -> Option<Enclosure> {
    Some(match op {
        Op::Constant(c) if c.is_nan() => return None,
        Op::Constant(c) if c.is_infinite() => Enclosure::unbroken(Interval::constant(c)),
        Op::Constant(c) => Enclosure::unbroken(constant(c)),
        Op::Variable(i) => Enclosure::unbroken(x[i]),
        Op::Unary(f, a) => unary(f, e[a].range?).after(e[a]),
        Op::Power(p, a) => power(p, e[a].range?).after(e[a]),
        Op::Binary(Binary::Multiply, a, b) if a == b => {
            power(Exponent::SQUARE, e[a].range?).after(e[a])
        }
        Op::Binary(Binary::Multiply, a, b) if ops[a.max(b)] == Op::Unary(Unary::Ln, a.min(b)) => {
            x_ln_x(e[a.min(b)].range?).after(e[a.min(b)])
        }
        Op::Binary(f, a, b) => binary(f, e[a].range?, e[b].range?).after(e[a]).after(e[b]),
        Op::If(c, a, _) if e[c].range?.low == 1.0 => e[a].total_if(e[c].total),
        Op::If(c, _, b) if e[c].range?.high == 0.0 => e[b].total_if(e[c].total),
        Op::If(c, a, b) => {
            let range = e[a].range.into_iter().chain(e[b].range).reduce(Interval::hull);
            Enclosure { range, total: e[c].total && e[a].total && e[b].total, continuous: false }
        }
    })
}

/// The range of each slot, for reading a formula's structure: x − 0.1 is never negative if x ≥ 0.1.
pub(super) fn ranges(ops: &[Op], bounds: &[Range]) -> Vec<Range> {
    let x: Vec<Interval> = bounds.iter().map(|&side| side.into()).collect();
    let ranges = enclosures(ops, &x, Interval::point).into_iter();
    ranges.map(|e| e.range.unwrap_or(Interval::ALL)).map(|r| [r.low, r.high]).collect()
}

pub(super) fn holds(range: Range, value: f64) -> bool {
    Interval::from(range).contains(value)
}

pub(super) fn difference(a: Range, b: Range) -> Range {
    let Interval { low, high } = Interval::from(a) - Interval::from(b);
    [low, high]
}
