//! Partial derivatives where the chain rule meets 0·∞, as it does for ∛(x³) and (√x)² at 0.
//!
//! Along one side of one axis, each slot changes by about c·tᵖ for small t. These leading terms pass
//! through roots exactly, and the last one shows the slope on that side.

use super::Function;
use super::op::{Binary, Exponent, Op, Unary};
use super::slopes::slopes;

/// c·tᵖ. With c = 0, terms have cancelled and left something smaller than tᵖ. NaN is outside the domain.
#[derive(Clone, Copy)]
struct Change {
    c: f64,
    p: f64,
}

const STILL: Change = Change { c: 0.0, p: f64::INFINITY };
/// Orders that differ by less than this are the same, since 3·⅓ may be rounded.
const SAME: f64 = 1e-9;

impl Change {
    fn times(self, factor: f64) -> Change {
        if factor == 0.0 && !self.c.is_nan() {
            STILL
        } else {
            Change { c: factor * self.c, ..self }
        }
    }

    fn plus(self, other: Change) -> Change {
        let p = self.p.min(other.p);
        let share = |term: Change| if term.p <= p + SAME { term.c } else { 0.0 * term.c };
        Change { c: share(self) + share(other), p }
    }

    /// None if too much has cancelled to tell.
    fn slope(self) -> Option<f64> {
        match self.p {
            p if p > 1.0 + SAME => Some(0.0 * self.c),
            p if p > 1.0 - SAME => Some(self.c),
            _ => self.c.is_nan().then_some(f64::NAN),
        }
    }
}

/// The exponent and the operand of a root or a power.
fn as_power(op: Op) -> Option<(Exponent, usize)> {
    match op {
        Op::Unary(Unary::Sqrt, a) => Some((Exponent::new(0.5), a)),
        Op::Unary(Unary::Cbrt, a) => Some((Exponent { numerator: 1.0, denominator: 3.0 }, a)),
        Op::Power(p, a) if p.value() > 0.0 => Some((p, a)),
        _ => None,
    }
}

impl Function {
    /// If a root is taken of 0, corrects each entry on which the sides within the domain agree.
    pub(super) fn mend_at_roots(&self, values: &[f64], gradient: &mut [f64]) {
        let is_vertical =
            |&op: &Op| as_power(op).is_some_and(|(p, a)| values[a] == 0.0 && p.value() < 1.0);
        if !self.ops.iter().any(is_vertical) {
            return;
        }
        for (i, entry) in gradient.iter_mut().enumerate() {
            let slope = |side: f64| Some(side * self.change(values, i, side)?.slope()? + 0.0);
            if let [Some(left), Some(right)] = [-1.0, 1.0].map(slope)
                && (left == right || left.is_nan() != right.is_nan())
            {
                *entry = left.max(right);
            }
        }
    }

    /// None if some operation has a kink of another kind there, or no slope to carry the change.
    fn change(&self, values: &[f64], variable: usize, side: f64) -> Option<Change> {
        let mut changes: Vec<Change> = Vec::with_capacity(self.ops.len());
        for (w, &op) in self.ops.iter().enumerate() {
            let [(a, da), (b, db)] = slopes(op, values, values[w]);
            let linear = || changes[a].times(da).plus(changes[b].times(db));
            changes.push(match op {
                Op::Variable(i) if i == variable => Change { c: side, p: 1.0 },
                _ if op.operands().all(|a| changes[a].p == f64::INFINITY) => STILL,
                _ if let Some((power, a)) = as_power(op)
                    && values[a] == 0.0 =>
                {
                    Change { c: power.raise(changes[a].c), p: power.value() * changes[a].p }
                }
                Op::Binary(Binary::Multiply, ..) => {
                    let (u, v) = (changes[a], changes[b]);
                    linear().plus(Change { c: u.c * v.c, p: u.p + v.p })
                }
                Op::Binary(Binary::Add | Binary::Subtract, ..) => linear(),
                Op::Binary(Binary::Divide, ..) if da.is_normal() => linear(),
                Op::Unary(..) | Op::Power(..) if da.is_normal() => linear(),
                _ => return None,
            });
        }
        changes.pop()
    }
}
