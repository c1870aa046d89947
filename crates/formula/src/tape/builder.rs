//! Writes tapes: shares equal operations, does arithmetic on constants, and drops what is unused.

use std::collections::HashMap;

use super::Function;
use super::op::{Binary, Exponent, Op, Slot, Unary};

/// A growing pool of operations, from which any number of functions can be cut.
#[derive(Default)]
pub(crate) struct Builder {
    ops: Vec<Op>,
    /// Operations in each slot's formula when written out as a tree.
    sizes: Vec<usize>,
    never_negative: Vec<bool>,
    known: HashMap<[u64; 4], Slot>,
}

impl Builder {
    pub fn ops(&self) -> &[Op] {
        &self.ops
    }

    pub fn size(&self, slot: Slot) -> usize {
        self.sizes[slot]
    }

    pub fn as_constant(&self, slot: Slot) -> Option<f64> {
        match self.ops[slot] {
            Op::Constant(c) => Some(c),
            _ => None,
        }
    }

    pub fn constant(&mut self, c: f64) -> Slot {
        self.push(Op::Constant(c))
    }

    pub fn push(&mut self, op: Op) -> Slot {
        let op = self.simplified(op);
        if let Some(&slot) = self.known.get(&key(op)) {
            return slot;
        }
        let own = usize::from(op.operands().next().is_some());
        let size = op.operands().fold(own, |size, a| size.saturating_add(self.sizes[a]));
        self.known.insert(key(op), self.ops.len());
        self.sizes.push(size);
        self.never_negative.push(self.is_never_negative(op));
        self.ops.push(op);
        self.ops.len() - 1
    }

    pub fn function(&self, root: Slot, dimension: usize) -> Function {
        Function { ops: extract(&self.ops, root).into(), dimension }
    }

    /// An operation that is defined at the same points and has the same values.
    fn simplified(&self, op: Op) -> Op {
        let is_leaf = op.operands().next().is_none();
        if !is_leaf && op.operands().all(|a| self.as_constant(a).is_some()) {
            let mut slots = [usize::MAX; 3];
            let mut values = [0.0; 3];
            for (i, a) in op.operands().enumerate() {
                (slots[i], values[i]) = (a, self.as_constant(a).unwrap_or_default());
            }
            let local = op.renumbered(|a| slots.iter().position(|&s| s == a).unwrap_or_default());
            return Op::Constant(local.value(&[], &values));
        }
        match op {
            Op::If(c, a, _) if self.as_constant(c) == Some(1.0) => self.ops[a],
            Op::If(c, _, b) if self.as_constant(c) == Some(0.0) => self.ops[b],
            Op::Binary(Binary::Power, a, b) => match self.as_constant(b) {
                Some(p) => self.simplified_power(Exponent::new(p), a),
                None => op,
            },
            Op::Power(p, a) => self.simplified_power(p, a),
            _ => op,
        }
    }

    /// |u|² and ‖u‖² are smooth at 0, which the chain rule cannot see through the kink.
    fn simplified_power(&self, mut p: Exponent, mut a: Slot) -> Op {
        while p.is_even() && p.denominator == 1.0 {
            (p, a) = match self.ops[a] {
                Op::Unary(Unary::Abs, u) => (p, u),
                Op::Unary(Unary::Sqrt, u) if self.never_negative[u] => {
                    (Exponent::new(p.value() / 2.0), u)
                }
                _ => break,
            };
        }
        if p.value() == 1.0 { self.ops[a] } else { Op::Power(p, a) }
    }

    fn is_never_negative(&self, op: Op) -> bool {
        match op {
            Op::Constant(c) => c >= 0.0,
            Op::Power(p, _) => p.is_even(),
            Op::Unary(f, _) => matches!(f, Unary::Abs | Unary::Sqrt | Unary::Exp),
            Op::Binary(Binary::Add | Binary::Multiply | Binary::Divide, a, b) => {
                self.never_negative[a] && self.never_negative[b]
            }
            _ => false,
        }
    }
}

fn key(op: Op) -> [u64; 4] {
    match op {
        Op::Constant(c) => [0, c.to_bits(), 0, 0],
        Op::Variable(i) => [1, i as u64, 0, 0],
        Op::Unary(f, a) => [2, f as u64, a as u64, 0],
        Op::Power(p, a) => [3, p.numerator.to_bits(), p.denominator.to_bits(), a as u64],
        Op::Binary(f, a, b) => [4, f as u64, a as u64, b as u64],
        Op::If(c, a, b) => [5, c as u64, a as u64, b as u64],
    }
}

/// The operations that `root` needs, left operand first, in time proportional to their number.
///
/// This order finishes one term of a sum before it starts the next, so few results are live at once.
pub(crate) fn extract(ops: &[Op], root: Slot) -> Vec<Op> {
    let mut tape = Vec::new();
    let mut placed: HashMap<Slot, Slot> = HashMap::new();
    let mut pending = vec![(root, false)];
    while let Some((slot, operands_placed)) = pending.pop() {
        if operands_placed {
            tape.push(ops[slot].renumbered(|a| placed[&a]));
            placed.insert(slot, tape.len() - 1);
        } else if !placed.contains_key(&slot) {
            pending.push((slot, true));
            pending.extend(ops[slot].operands().rev().map(|a| (a, false)));
        }
    }
    tape
}
