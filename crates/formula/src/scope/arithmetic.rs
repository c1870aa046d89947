//! Operators and built-in functions on numbers, and on lists entry by entry.

use super::value::Value;
use super::{Outcome, Scope};
use crate::syntax::builtins::Builtin;
use crate::syntax::tree::{Comparison, Id};
use crate::tape::op::{Binary, Exponent, Op, Unary};

impl Scope {
    pub(super) fn chain(
        &mut self,
        mut left: Id,
        rest: &[(Comparison, Id)],
        values: &[Value],
    ) -> Outcome<Value> {
        let mut all: Option<Value> = None;
        for &(comparison, right) in rest {
            let (f, a, b) = match comparison {
                Comparison::Less => (Binary::Less, left, right),
                Comparison::LessOrEqual => (Binary::LessOrEqual, left, right),
                Comparison::Equal => (Binary::Equal, left, right),
                Comparison::NotEqual => (Binary::NotEqual, left, right),
                Comparison::GreaterOrEqual => (Binary::LessOrEqual, right, left),
                Comparison::Greater => (Binary::Less, right, left),
            };
            let link = self.compare(f, &values[a], &values[b])?;
            all = Some(match all {
                Some(all) => self.operate(Binary::And, &all, &link)?,
                None => link,
            });
            left = right;
        }
        Ok(all.unwrap_or_else(|| values[left].clone()))
    }

    pub(super) fn builtin(&mut self, f: Builtin, arguments: &[Value]) -> Outcome<Value> {
        let a = &arguments[0];
        match f {
            Builtin::Unary(f) => self.unary(f, a),
            Builtin::Reciprocal(f) => {
                let (one, below) = (self.constant(1.0), self.unary(f, a)?);
                self.binary(Binary::Divide, &one, &below)
            }
            Builtin::Ceil => {
                let steps = [Unary::Negate, Unary::Floor, Unary::Negate];
                steps.into_iter().try_fold(a.clone(), |value, f| self.unary(f, &value))
            }
            Builtin::Square => self.square(a),
            Builtin::Pow => self.binary(Binary::Power, a, &arguments[1]),
            Builtin::Atan2 => self.binary(Binary::Atan2, a, &arguments[1]),
            Builtin::If => self.choose(a, &arguments[1], &arguments[2]),
            Builtin::Geometry(f) => self.geometry(f, arguments),
            Builtin::Min => self.extreme(Binary::Min, arguments),
            Builtin::Max => self.extreme(Binary::Max, arguments),
            Builtin::Norm => self.norm(arguments),
            Builtin::Sum => self.reduce(Binary::Add, a),
            Builtin::Mean => {
                let (total, count) =
                    (self.reduce(Binary::Add, a)?, self.constant(a.entries()?.len() as f64));
                self.binary(Binary::Divide, &total, &count)
            }
        }
    }

    /// One list gives its extreme entry. Several arguments are compared entry by entry.
    fn extreme(&mut self, f: Binary, arguments: &[Value]) -> Outcome<Value> {
        match arguments {
            [list] => self.reduce(f, list),
            _ => self.fold(f, arguments),
        }
    }

    /// One list gives its length as a vector. Several arguments are the coordinates, entry by entry.
    pub(super) fn norm(&mut self, arguments: &[Value]) -> Outcome<Value> {
        if let [one @ Value::One(_)] = arguments {
            return self.unary(Unary::Abs, one);
        }
        if let [points @ Value::Rows(..)] = arguments {
            return self.map(points, |scope, point| scope.norm(&[point]));
        }
        let squares = arguments.iter().map(|a| self.square(a)).collect::<Outcome<Vec<_>>>()?;
        let total = self.extreme(Binary::Add, &squares)?;
        self.unary(Unary::Sqrt, &total)
    }

    pub(super) fn reduce(&mut self, f: Binary, list: &Value) -> Outcome<Value> {
        self.spend(usize::from(list.slots().len() == 1))?;
        match &list.entries()?[..] {
            [] => Ok(self.constant(if f == Binary::Add { 0.0 } else { f64::NAN })),
            entries => self.fold(f, entries),
        }
    }

    fn fold(&mut self, f: Binary, values: &[Value]) -> Outcome<Value> {
        values[1..].iter().try_fold(values[0].clone(), |all, next| self.binary(f, &all, next))
    }

    pub(super) fn constant(&mut self, c: f64) -> Value {
        Value::One(self.builder.constant(c))
    }

    pub(super) fn square(&mut self, a: &Value) -> Outcome<Value> {
        self.each(Op::Power(Exponent::SQUARE, 0), &[a])
    }

    pub(super) fn unary(&mut self, f: Unary, a: &Value) -> Outcome<Value> {
        self.each(Op::Unary(f, 0), &[a])
    }

    pub(super) fn binary(&mut self, f: Binary, a: &Value, b: &Value) -> Outcome<Value> {
        self.each(Op::Binary(f, 0, 1), &[a, b])
    }

    /// Applies `op`, whose slots index `operands`, to each entry of the lists among them.
    pub(super) fn each(&mut self, op: Op, operands: &[&Value]) -> Outcome<Value> {
        operands.iter().try_for_each(|a| a.numeric().map(drop))?;
        if let Some(rows) = operands.iter().find(|a| matches!(a, Value::Rows(..))) {
            return self.each_row(op, operands, rows);
        }
        let lists = operands.iter().filter(|a| matches!(a, Value::List(_)));
        let mut lengths = lists.map(|list| list.slots().len());
        let entry =
            |i: usize| op.renumbered(|a| operands[a].slots()[i % operands[a].slots().len()]);
        let Some(length) = lengths.next() else {
            return self.push(entry(0)).map(Value::One);
        };
        if let Some(other) = lengths.find(|&other| other != length) {
            return Err(format!(
                "These lists differ in length: one has {length} entries and another {other}."
            ));
        }
        (0..length).map(|i| self.push(entry(i))).collect::<Outcome<_>>().map(Value::List)
    }
}
