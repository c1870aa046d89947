//! Putting terms together again, and picking out a constant term or an absolute value.

use super::Function;
use super::builder::{Builder, extract};
use super::op::{Binary, Op, Slot, Unary};

impl Function {
    /// Σc·u over the pairs (c, u), written as it would be typed. No u may have more variables than
    /// `dimension`.
    pub fn sum<'a>(
        dimension: usize,
        terms: impl IntoIterator<Item = (f64, &'a Function)>,
    ) -> Function {
        let mut builder = Builder::default();
        let mut total = None;
        for (weight, term) in terms.into_iter().filter(|(weight, _)| *weight != 0.0) {
            total = Some(term.added(&mut builder, weight, total));
        }
        let root = total.unwrap_or_else(|| builder.constant(0.0));
        builder.function(root, dimension)
    }

    /// What is left of the function when its [`Function::summands`] are taken away.
    pub fn constant_term(&self) -> f64 {
        let mut parts: Vec<f64> = Vec::with_capacity(self.ops.len());
        let is_constant = |a: Slot| matches!(self.ops[a], Op::Constant(_));
        for &op in self.ops.iter() {
            parts.push(match op {
                Op::Constant(_)
                | Op::Unary(Unary::Negate, _)
                | Op::Binary(Binary::Add | Binary::Subtract, ..) => op.value(&[], &parts),
                Op::Binary(Binary::Multiply, a, _) if is_constant(a) => op.value(&[], &parts),
                Op::Binary(Binary::Multiply | Binary::Divide, _, b) if is_constant(b) => {
                    op.value(&[], &parts)
                }
                _ => 0.0,
            });
        }
        parts[self.root()]
    }

    /// The c and u for which the function is c·|u| plus a constant.
    pub fn as_absolute(&self) -> Option<(f64, Function)> {
        let [(weight, slot)] = self.weighted_terms()[..] else { return None };
        let Op::Unary(Unary::Abs, inside) = self.ops[slot] else { return None };
        Some((weight, self.at_slot(inside)))
    }

    /// Writes total + weight·self, with one coefficient, and a minus sign where that is negative.
    fn added(&self, builder: &mut Builder, weight: f64, total: Option<Slot>) -> Slot {
        let (factor, bare) = match self.ops[self.root()] {
            Op::Unary(Unary::Negate, a) => (-weight, a),
            Op::Binary(Binary::Multiply, a, b) => match self.ops[a] {
                Op::Constant(c) => (weight * c, b),
                _ => (weight, self.root()),
            },
            _ => (weight, self.root()),
        };
        let bare = self.at_slot(bare).copy(builder);
        let term = builder.combination(&[(factor.abs(), bare)]);
        match (total, factor < 0.0) {
            (None, false) => term,
            (None, true) => builder.push(Op::Unary(Unary::Negate, term)),
            (Some(total), false) => builder.push(Op::Binary(Binary::Add, total, term)),
            (Some(total), true) => builder.push(Op::Binary(Binary::Subtract, total, term)),
        }
    }

    fn at_slot(&self, slot: Slot) -> Function {
        Function { ops: extract(&self.ops, slot).into(), dimension: self.dimension }
    }
}
