//! Formulas made from formulas: substitution, derivatives that are formulas again, and conditions recast.

use std::f64::consts::{LN_2, LN_10};

use super::Function;
use super::builder::Builder;
use super::op::{Binary, Exponent, Op, Slot, Unary};

impl Builder {
    /// The formula with other formulas in place of some variables.
    pub fn substituted(&mut self, formula: &Function, values: &[(usize, Slot)]) -> Slot {
        let new = formula.rewritten(self, |_, w, _| match formula.ops[w] {
            Op::Variable(i) => values.iter().find(|value| value.0 == i).map(|value| value.1),
            _ => None,
        });
        new[formula.root()]
    }

    /// The partial derivative, with the mean of the two sides at a kink.
    pub fn derivative(&mut self, formula: &Function, variable: usize) -> Slot {
        let same = formula.rewritten(self, |_, _, _| None);
        let zero = self.constant(0.0);
        // None stands for a slot in which the variable does not occur.
        let mut d: Vec<Option<Slot>> = Vec::with_capacity(same.len());
        for (&op, &w) in formula.ops.iter().zip(&same) {
            let [da, db] = [0, 1].map(|i| op.operands().nth(i).and_then(|a| d[a]));
            d.push(match op {
                Op::Variable(i) if i == variable => Some(self.constant(1.0)),
                _ if op.operands().all(|a| d[a].is_none()) => None,
                Op::If(c, a, b) => {
                    Some(self.push(Op::If(same[c], d[a].unwrap_or(zero), d[b].unwrap_or(zero))))
                }
                _ => {
                    let slopes = self.slopes(op.renumbered(|a| same[a]), w);
                    let terms = slopes.into_iter().zip([da, db]);
                    let terms: Vec<_> = terms
                        .filter_map(|(slope, d)| Some(self.on(Binary::Multiply, slope, d?)))
                        .collect();
                    terms.into_iter().reduce(|a, b| self.on(Binary::Add, a, b))
                }
            });
        }
        // Where the formula has no value, it has no slope.
        let value = same[formula.root()];
        let is_defined = self.on(Binary::Equal, value, value);
        self.push(Op::If(is_defined, d[formula.root()].unwrap_or(zero), zero))
    }

    fn on(&mut self, f: Binary, a: Slot, b: Slot) -> Slot {
        self.push(Op::Binary(f, a, b))
    }

    fn of(&mut self, f: Unary, a: Slot) -> Slot {
        self.push(Op::Unary(f, a))
    }

    /// c·aᵖ
    fn term(&mut self, c: f64, a: Slot, p: f64) -> Slot {
        let power = self.push(Op::Power(Exponent::new(p), a));
        self.combination(&[(c, power)])
    }

    /// (c + s·a²)ᵖ
    fn quadric(&mut self, c: f64, s: f64, a: Slot, p: f64) -> Slot {
        let (c, square) = (self.constant(c), self.term(s, a, 2.0));
        let sum = self.on(Binary::Add, c, square);
        self.term(1.0, sum, p)
    }

    /// The slope of the result `w` of `op` in each operand.
    fn slopes(&mut self, op: Op, w: Slot) -> Vec<Slot> {
        match op {
            Op::Unary(f, a) => self.unary_slope(f, a, w).into_iter().collect(),
            Op::Power(p, a) if p.value() != 0.0 => {
                let lowered = self.push(Op::Power(p.lowered(), a));
                vec![self.combination(&[(p.value(), lowered)])]
            }
            Op::Binary(f, a, b) => self.binary_slopes(f, a, b, w),
            _ => Vec::new(),
        }
    }

    fn unary_slope(&mut self, f: Unary, a: Slot, w: Slot) -> Option<Slot> {
        Some(match f {
            Unary::Sign | Unary::Floor => return None,
            Unary::Negate => self.constant(-1.0),
            Unary::Abs => self.of(Unary::Sign, a),
            Unary::Sqrt => self.term(0.5, w, -1.0),
            Unary::Cbrt => self.term(1.0 / 3.0, w, -2.0),
            Unary::Exp => w,
            Unary::Ln => self.term(1.0, a, -1.0),
            Unary::Log10 => self.term(1.0 / LN_10, a, -1.0),
            Unary::Log2 => self.term(1.0 / LN_2, a, -1.0),
            Unary::Sin => self.of(Unary::Cos, a),
            Unary::Cos => {
                let sine = self.of(Unary::Sin, a);
                self.of(Unary::Negate, sine)
            }
            Unary::Tan => self.quadric(1.0, 1.0, w, 1.0),
            Unary::Asin => self.quadric(1.0, -1.0, a, -0.5),
            Unary::Acos => {
                let slope = self.quadric(1.0, -1.0, a, -0.5);
                self.of(Unary::Negate, slope)
            }
            Unary::Atan => self.quadric(1.0, 1.0, a, -1.0),
            Unary::Sinh => self.of(Unary::Cosh, a),
            Unary::Cosh => self.of(Unary::Sinh, a),
            Unary::Tanh => self.quadric(1.0, -1.0, w, 1.0),
            Unary::Asinh => self.quadric(1.0, 1.0, a, -0.5),
            Unary::Acosh => self.quadric(-1.0, 1.0, a, -0.5),
            Unary::Atanh => self.quadric(1.0, -1.0, a, -1.0),
        })
    }

    fn binary_slopes(&mut self, f: Binary, a: Slot, b: Slot, w: Slot) -> Vec<Slot> {
        let one = self.constant(1.0);
        match f {
            Binary::Add => vec![one, one],
            Binary::Subtract => vec![one, self.constant(-1.0)],
            Binary::Multiply => vec![b, a],
            Binary::Divide => {
                let ratio = self.on(Binary::Divide, w, b);
                vec![self.on(Binary::Divide, one, b), self.of(Unary::Negate, ratio)]
            }
            Binary::Power => {
                let (less, ln) = (self.on(Binary::Subtract, b, one), self.of(Unary::Ln, a));
                let lowered = self.on(Binary::Power, a, less);
                vec![self.on(Binary::Multiply, b, lowered), self.on(Binary::Multiply, w, ln)]
            }
            Binary::Min | Binary::Max => {
                let gap = self.on(Binary::Subtract, a, b);
                let side = self.of(Unary::Sign, gap);
                let half = if f == Binary::Max { 0.5 } else { -0.5 };
                [half, -half].map(|half| self.combination(&[(0.5, one), (half, side)])).to_vec()
            }
            Binary::Atan2 => {
                let [aa, bb] = [a, b].map(|u| self.term(1.0, u, 2.0));
                let (square, minus_a) = (self.on(Binary::Add, aa, bb), self.of(Unary::Negate, a));
                [b, minus_a].map(|above| self.on(Binary::Divide, above, square)).to_vec()
            }
            _ => Vec::new(),
        }
    }

    /// A number that is at most 0 where a condition holds, and changes sign on its boundary.
    pub fn margin(&mut self, condition: &Function) -> Slot {
        let compare = |builder: &mut Builder, f, a, b| {
            let gap = builder.on(Binary::Subtract, a, b);
            match f {
                Binary::Equal => builder.of(Unary::Abs, gap),
                Binary::NotEqual => builder.constant(-1.0),
                _ => gap,
            }
        };
        self.recast(condition, |truth| 1.0 - 2.0 * truth, [Binary::Max, Binary::Min], compare)
    }

    pub fn negation(&mut self, condition: &Function) -> Slot {
        let compare = |builder: &mut Builder, f, a, b| {
            let opposite = match f {
                Binary::Less => Binary::LessOrEqual,
                Binary::LessOrEqual => Binary::Less,
                Binary::Equal => Binary::NotEqual,
                _ => Binary::Equal,
            };
            builder.on(opposite, b, a)
        };
        self.recast(condition, |truth| 1.0 - truth, [Binary::Or, Binary::And], compare)
    }

    /// Rebuilds a condition from new forms of its constants, of `and` and `or`, and of its comparisons.
    fn recast(
        &mut self,
        condition: &Function,
        constant: fn(f64) -> f64,
        [and, or]: [Binary; 2],
        compare: fn(&mut Builder, Binary, Slot, Slot) -> Slot,
    ) -> Slot {
        let same = condition.rewritten(self, |_, _, _| None);
        let mut cast: Vec<Slot> = Vec::with_capacity(same.len());
        for (w, &op) in condition.ops.iter().enumerate() {
            cast.push(match op {
                Op::Constant(c) => self.constant(constant(c)),
                Op::Binary(Binary::And, a, b) => self.on(and, cast[a], cast[b]),
                Op::Binary(Binary::Or, a, b) => self.on(or, cast[a], cast[b]),
                Op::Binary(f, a, b) if f.compares() => compare(self, f, same[a], same[b]),
                _ => same[w],
            });
        }
        cast[condition.root()]
    }
}
