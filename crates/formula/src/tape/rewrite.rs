//! New functions from old: rescaled, rid of a constant, with kinks rounded off.

use super::Function;
use super::builder::Builder;
use super::enclosure::{Range, difference, ranges};
use super::op::{Binary, Exponent, Op, Slot, Unary};

impl Builder {
    /// Σc·u over the pairs (c, u).
    pub(super) fn combination(&mut self, terms: &[(f64, Slot)]) -> Slot {
        let mut sum = None;
        for &(c, u) in terms {
            let factor = self.constant(c);
            let term =
                if c == 1.0 { u } else { self.push(Op::Binary(Binary::Multiply, factor, u)) };
            sum = Some(sum.map_or(term, |sum| self.push(Op::Binary(Binary::Add, sum, term))));
        }
        sum.unwrap_or_else(|| self.constant(0.0))
    }

    /// (s + ε²)ᵖ
    fn padded(&mut self, s: Slot, epsilon: f64, p: f64) -> Slot {
        let pad = self.constant(epsilon * epsilon);
        let sum = self.push(Op::Binary(Binary::Add, s, pad));
        self.push(Op::Power(Exponent::new(p), sum))
    }

    /// (a² + ε²)^(p/2), which is |a|ᵖ rounded off.
    fn rounded(&mut self, a: Slot, epsilon: f64, p: f64) -> Slot {
        let square = self.push(Op::Power(Exponent::SQUARE, a));
        self.padded(square, epsilon, p / 2.0)
    }
}

impl Function {
    /// The function xᵢ − value.
    pub fn offset(dimension: usize, i: usize, value: f64) -> Function {
        let ops = [Op::Variable(i), Op::Constant(value), Op::Binary(Binary::Subtract, 0, 1)];
        Function { ops: ops.into(), dimension }
    }

    pub fn scaled(&self, factor: f64) -> Function {
        self.with_constant(Binary::Multiply, factor)
    }

    pub fn shifted(&self, amount: f64) -> Function {
        self.with_constant(Binary::Add, amount)
    }

    fn with_constant(&self, f: Binary, c: f64) -> Function {
        let last = [Op::Constant(c), Op::Binary(f, self.root() + 1, self.root())];
        Function { ops: self.ops.iter().copied().chain(last).collect(), ..*self }
    }

    /// The function less its constant terms, which could only drown small differences in rounding.
    pub fn without_constant(&self) -> Function {
        let mut builder = Builder::default();
        let new = self.rewritten(&mut builder, |_, _, _| None);
        let terms: Vec<_> = self.weighted_terms().into_iter().map(|(c, u)| (c, new[u])).collect();
        let root = builder.combination(&terms);
        builder.function(root, self.dimension)
    }

    /// The function with each kink of `abs`, `min`, `max` and a norm rounded off, by as much as its
    /// argument varies over the box. None if it has no such kink.
    pub fn smoothed(&self, bounds: &[[f64; 2]]) -> Option<Function> {
        let r = ranges(&self.ops, bounds);
        let anywhere = ranges(&self.ops, &vec![[f64::NEG_INFINITY, f64::INFINITY]; self.dimension]);
        let width = |[low, high]: Range| if high - low < 1e100 { (high - low) / 2.0 } else { 1.0 };
        let (mut builder, mut changed) = (Builder::default(), false);
        let new = self.rewritten(&mut builder, |builder, w, new| {
            let slot = match self.ops[w] {
                Op::Unary(Unary::Abs, a) => builder.rounded(new[a], width(r[a]), 1.0),
                Op::Unary(Unary::Sqrt, a) if anywhere[a][0] == 0.0 => {
                    builder.padded(new[a], width(r[w]), 0.5)
                }
                Op::Power(p, a) if anywhere[a][0] == 0.0 && p.value() > 0.0 && p.value() < 1.0 => {
                    builder.padded(new[a], width(r[a].map(f64::sqrt)), p.value())
                }
                Op::Power(p, a) if p.is_even() && p.value() > 0.0 && p.value() < 2.0 => {
                    builder.rounded(new[a], width(r[a]), p.value())
                }
                Op::Binary(f @ (Binary::Min | Binary::Max), a, b) => {
                    let gap = builder.push(Op::Binary(Binary::Subtract, new[a], new[b]));
                    let gap = builder.rounded(gap, width(difference(r[a], r[b])), 1.0);
                    let half = if f == Binary::Max { 0.5 } else { -0.5 };
                    builder.combination(&[(0.5, new[a]), (0.5, new[b]), (half, gap)])
                }
                _ => return None,
            };
            changed = true;
            Some(slot)
        });
        changed.then(|| builder.function(new[self.root()], self.dimension))
    }

    /// Up to `most` functions that are positive inside the domain, innermost first.
    pub fn domain_margins(&self, most: usize) -> Vec<Function> {
        let mut builder = Builder::default();
        let new = self.rewritten(&mut builder, |_, _, _| None);
        let one = builder.constant(1.0);
        let mut margins = Vec::new();
        for &op in self.ops.iter() {
            let margin = match op {
                Op::Unary(Unary::Sqrt | Unary::Ln | Unary::Log10 | Unary::Log2, a) => new[a],
                Op::Binary(Binary::Power, a, _) => new[a],
                Op::Power(p, a) if !p.takes_negatives() => new[a],
                Op::Unary(Unary::Acosh, a) => builder.combination(&[(1.0, new[a]), (-1.0, one)]),
                Op::Unary(Unary::Asin | Unary::Acos | Unary::Atanh, a) => {
                    let square = builder.push(Op::Power(Exponent::SQUARE, new[a]));
                    builder.combination(&[(1.0, one), (-1.0, square)])
                }
                _ => continue,
            };
            if margins.len() < most && !margins.contains(&margin) {
                margins.push(margin);
            }
        }
        margins.into_iter().map(|margin| builder.function(margin, self.dimension)).collect()
    }

    /// Writes the function into a builder, and gives the slot of its value there.
    pub(crate) fn copy(&self, builder: &mut Builder) -> Slot {
        self.rewritten(builder, |_, _, _| None)[self.root()]
    }

    /// Where each slot went. `replace` sees a slot and where the earlier ones went, and may stand in for it.
    pub(super) fn rewritten(
        &self,
        builder: &mut Builder,
        mut replace: impl FnMut(&mut Builder, Slot, &[Slot]) -> Option<Slot>,
    ) -> Vec<Slot> {
        let mut new: Vec<Slot> = Vec::with_capacity(self.ops.len());
        for (w, &op) in self.ops.iter().enumerate() {
            let slot = replace(builder, w, &new);
            new.push(slot.unwrap_or_else(|| builder.push(op.renumbered(|a| new[a]))));
        }
        new
    }
}
