//! A function as a flat tape: a list of operations, each on the results of earlier ones.
//!
//! The last operation is the function's value. Equal operations are stored once, operations on
//! constants are already done, and operands keep the order in which they were typed. Written out as
//! a tree, a tape stays within [`crate::limits::OPERATIONS`], so a walk that revisits shared slots ends soon.

pub(crate) mod builder;
mod combine;
pub(crate) mod convexity;
mod derivatives;
mod enclosed_slopes;
mod enclosure;
mod grid;
pub(crate) mod kinks;
mod leading;
pub(crate) mod op;
mod rewrite;
mod rounding;
mod slopes;
mod structure;
mod symbolic;

use std::sync::Arc;

use op::{Op, Unary};

/// A real function of a fixed number of variables. Cheap to clone.
#[derive(Clone, Debug, PartialEq)]
pub struct Function {
    ops: Arc<[Op]>,
    dimension: usize,
}

impl Function {
    /// The number of variables, whether or not they occur.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The length of the tape, which measures the cost of one evaluation.
    pub fn operations(&self) -> usize {
        self.ops.len()
    }

    /// The value at `x`: NaN outside the domain and at a pole, ±∞ on overflow.
    pub fn value(&self, x: &[f64]) -> f64 {
        // Contours and line searches call this thousands of times, so a short tape does not allocate.
        let mut few = [0.0; 32];
        if self.ops.len() > few.len() {
            return self.values(x)[self.root()];
        }
        for (slot, op) in self.ops.iter().enumerate() {
            few[slot] = op.value(x, &few);
        }
        few[self.root()]
    }

    pub fn negated(&self) -> Function {
        let mut ops = self.ops.to_vec();
        match ops[self.root()] {
            Op::Constant(c) => ops[self.root()] = Op::Constant(-c),
            Op::Unary(Unary::Negate, a) => ops.truncate(a + 1),
            _ => ops.push(Op::Unary(Unary::Negate, self.root())),
        }
        Function { ops: ops.into(), dimension: self.dimension }
    }

    /// Whether the variable occurs.
    pub fn depends_on(&self, variable: usize) -> bool {
        self.ops.contains(&Op::Variable(variable))
    }

    /// The tape itself. The last operation gives the function's value.
    pub fn ops(&self) -> &[Op] {
        &self.ops
    }

    pub(crate) fn root(&self) -> op::Slot {
        self.ops.len() - 1
    }

    /// The result of every slot at `x`.
    pub(crate) fn values(&self, x: &[f64]) -> Vec<f64> {
        let mut values = Vec::with_capacity(self.ops.len());
        for op in self.ops.iter() {
            values.push(op.value(x, &values));
        }
        values
    }
}
