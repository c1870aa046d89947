//! What the form of a function shows: its degree, its summands, and its residuals if it is a sum of squares.

use super::Function;
use super::builder::extract;
use super::op::{Binary, Exponent, Op, Slot, Unary};

impl Function {
    /// An upper bound on the degree, or None if the formula is not a polynomial.
    pub fn degree(&self) -> Option<u32> {
        let mut degrees: Vec<u32> = Vec::with_capacity(self.ops.len());
        for &op in self.ops.iter() {
            degrees.push(match op {
                Op::Constant(c) if c.is_finite() => 0,
                Op::Variable(_) => 1,
                Op::Unary(Unary::Negate, a) => degrees[a],
                Op::Power(p, a) => degrees[a].saturating_mul(p.natural()?),
                Op::Binary(Binary::Add | Binary::Subtract, a, b) => degrees[a].max(degrees[b]),
                Op::Binary(Binary::Multiply, a, b) => degrees[a].saturating_add(degrees[b]),
                Op::Binary(Binary::Divide, a, b) if matches!(self.ops[b], Op::Constant(c) if c != 0.0) => degrees[a],
                _ => return None,
            });
        }
        degrees.pop()
    }

    /// Whether it is typed as a polynomial of degree at most 1.
    pub fn is_affine(&self) -> bool {
        self.degree().is_some_and(|degree| degree <= 1)
    }

    /// The terms f₁, f₂, … in typed order, which add up to f less its constant terms.
    ///
    /// Sums are flattened and constant factors distributed. Powers and products are not expanded.
    pub fn summands(&self) -> Vec<Function> {
        let terms = self.weighted_terms().into_iter();
        terms.map(|(weight, slot)| self.part(weight, slot, 1)).collect()
    }

    /// The rᵢ for which f = Σrᵢ² + constant. The error is a sentence that names a term in the way.
    pub fn residuals(&self, variables: &[String]) -> Result<Vec<Function>, String> {
        let terms = self.weighted_terms().into_iter().enumerate();
        let terms = terms.filter(|(_, (weight, _))| *weight != 0.0);
        terms
            .map(|(index, (weight, slot))| match self.square_root(slot) {
                Some((base, power)) if weight > 0.0 => Ok(self.part(weight.sqrt(), base, power)),
                _ => {
                    let term = self.part(weight, slot, 1).text(variables);
                    Err(format!(
                        "term {}, {term}, is not a positive multiple of a square",
                        index + 1
                    ))
                }
            })
            .collect()
    }

    /// The m for which the variable `datum` occurs only within the residual ±(m − datum).
    ///
    /// It is a function of the variables before `datum`; None if it would need a later one.
    pub fn model(&self, datum: usize) -> Option<Function> {
        let mut residual = self.ops.iter().position(|&op| op == Op::Variable(datum))?;
        let mut readers = vec![0; self.ops.len()];
        self.ops.iter().flat_map(|op| op.operands()).for_each(|a| readers[a] += 1);
        let mut sign = 1.0;
        for (slot, &op) in self.ops.iter().enumerate() {
            match op {
                _ if readers[residual] != 1 || op.operands().all(|a| a != residual) => continue,
                Op::Binary(Binary::Subtract, _, b) if b == residual => sign = -sign,
                Op::Binary(Binary::Add | Binary::Subtract, ..) => {}
                _ => break,
            }
            residual = slot;
        }
        let mut ops = self.part(-sign, residual, 1).ops.to_vec();
        ops.iter_mut()
            .filter(|op| **op == Op::Variable(datum))
            .for_each(|op| *op = Op::Constant(0.0));
        let is_model = ops.iter().all(|op| !matches!(op, Op::Variable(i) if *i > datum));
        is_model.then(|| Function { ops: ops.into(), dimension: datum })
    }

    /// The pairs (c, u) for which f = Σ c·u + constant, with every u broken down as far as it goes.
    pub(crate) fn weighted_terms(&self) -> Vec<(f64, Slot)> {
        self.weighted_terms_of(self.root())
    }

    pub(super) fn weighted_terms_of(&self, slot: Slot) -> Vec<(f64, Slot)> {
        let mut terms = Vec::new();
        let mut pending = vec![(1.0, slot)];
        while let Some((weight, slot)) = pending.pop() {
            match self.ops[slot] {
                Op::Constant(_) => {}
                Op::Unary(Unary::Negate, a) => pending.push((-weight, a)),
                Op::Binary(Binary::Add, a, b) => pending.extend([(weight, b), (weight, a)]),
                Op::Binary(Binary::Subtract, a, b) => pending.extend([(-weight, b), (weight, a)]),
                Op::Binary(f, a, b) => match (f, self.ops[a], self.ops[b]) {
                    (Binary::Multiply, Op::Constant(c), _) => pending.push((weight * c, b)),
                    (Binary::Multiply | Binary::Divide, _, Op::Constant(c)) => {
                        pending.push((f.value(weight, c), a))
                    }
                    _ => terms.push((weight, slot)),
                },
                _ => terms.push((weight, slot)),
            }
        }
        terms
    }

    /// The u and p for which the slot is (uᵖ)².
    pub(super) fn square_root(&self, slot: Slot) -> Option<(Slot, u32)> {
        match self.ops[slot] {
            Op::Power(p, a) => p.natural().filter(|p| *p > 0 && p % 2 == 0).map(|p| (a, p / 2)),
            Op::Binary(Binary::Multiply, a, b) if a == b => Some((a, 1)),
            _ => None,
        }
    }

    /// The function weight · slotᵖ.
    fn part(&self, weight: f64, slot: Slot, p: u32) -> Function {
        let mut ops = extract(&self.ops, slot);
        if p != 1 {
            ops.push(Op::Power(Exponent::new(f64::from(p)), ops.len() - 1));
        }
        let last = ops.len() - 1;
        match weight {
            1.0 => {}
            -1.0 => ops.push(Op::Unary(Unary::Negate, last)),
            _ => ops.extend([Op::Constant(weight), Op::Binary(Binary::Multiply, last + 1, last)]),
        }
        Function { ops: ops.into(), dimension: self.dimension }
    }
}
