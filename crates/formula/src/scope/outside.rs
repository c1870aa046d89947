//! Values on their way into a scope and out of it, for drawings and claims.

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use super::functions::VARIES;
use super::loops::between;
use super::value::Value;
use super::{Outcome, Scope};
use crate::syntax::builtins::Builtin;
use crate::syntax::geometry::Geometry;
use crate::syntax::tree::{Expression, Node};
use crate::tape::op::{Binary, Op};
use crate::{Datum, Diagnostic, Function, Point};

/// The pieces of a curve that has to be worked out point by point.
const PIECES: usize = 160;

impl Scope {
    /// Gives a name a value. A formula can then be called like a function.
    pub fn bind(&mut self, name: &str, datum: &Datum) {
        self.spent = 0;
        if let Ok(value) = self.take_in(datum) {
            self.functions.remove(name);
            self.values.insert(name.to_owned(), value);
        }
    }

    /// Makes a name stand for the variable at this place.
    pub fn bind_variable(&mut self, name: &str, variable: usize) {
        let slot = self.builder.push(Op::Variable(variable));
        self.values.insert(name.to_owned(), Value::One(slot));
    }

    /// What a formula comes to, with some more names given.
    pub fn datum(
        &mut self,
        formula: &Expression,
        given: &[(String, Datum)],
    ) -> Result<Datum, Diagnostic> {
        let value = self.all_values(formula, given, None)?.swap_remove(formula.root());
        self.give_out(&value).map_err(|message| Diagnostic::new(formula.span(), message))
    }

    /// The sides of the comparisons that fail in a condition, unless they are plain to see.
    pub fn evidence(
        &mut self,
        condition: &Expression,
        given: &[(String, Datum)],
    ) -> Vec<(Range<usize>, Datum)> {
        let Ok(values) = self.all_values(condition, given, None) else { return Vec::new() };
        let mut found = Vec::new();
        for (node, value) in condition.nodes.iter().zip(&values) {
            let compares = matches!(
                node,
                Node::Chain(..) | Node::Builtin(Builtin::Geometry(Geometry::Inside), _)
            );
            if !compares || self.give_out(value) == Ok(Datum::Truth(true)) {
                continue;
            }
            for side in node.children() {
                let span = &condition.spans[side];
                let has_names = condition.names().any(|name| span.contains(&name.1.start));
                let datum = self.give_out(&values[side]).ok().filter(|_| has_names);
                found.extend(
                    datum
                        .filter(|d| !matches!(d, Datum::Set(_) | Datum::Formula(_)))
                        .map(|d| (span.clone(), d)),
                );
            }
            if found.len() > 8 {
                break;
            }
        }
        found
    }

    /// The two coordinates of a point as functions of `name`. None if it is no point, or is not a
    /// formula in that name, as a projection is not.
    pub fn coordinates(
        &mut self,
        formula: &Expression,
        given: &[(String, Datum)],
        name: &str,
    ) -> Option<[Function; 2]> {
        let (variable, slot) = self.spare_variable();
        let mut values = self.all_values(formula, given, Some((name, Value::One(slot)))).ok()?;
        let [x, y] = values.pop()?.point().ok()?.map(|slot| self.cut_along(slot, variable).ok());
        Some([x?, y?])
    }

    /// A point for each of many values of `name` in a range.
    pub fn samples(
        &mut self,
        formula: &Expression,
        given: &[(String, Datum)],
        (name, [low, high]): (&str, [f64; 2]),
    ) -> Result<Vec<Point>, Diagnostic> {
        let sample = |i| {
            let t = self.constant(between(low, high, i, PIECES));
            let value =
                self.all_values(formula, given, Some((name, t)))?.swap_remove(formula.root());
            let point = value.point().and_then(|_| self.known(&value));
            point.map(|p| [p[0], p[1]]).map_err(|message| Diagnostic::new(formula.span(), message))
        };
        (0..=PIECES).map(sample).collect()
    }

    fn all_values(
        &mut self,
        formula: &Expression,
        given: &[(String, Datum)],
        running: Option<(&str, Value)>,
    ) -> Result<Vec<Value>, Diagnostic> {
        let whole = |message| Diagnostic::new(formula.span(), message);
        self.spent = 0;
        self.spend(formula.nodes.len()).map_err(whole)?;
        let mut locals: Vec<_> = running.into_iter().collect();
        for (name, datum) in given.iter().rev() {
            let value = self.take_in(datum).map_err(whole)?;
            self.visit(value.slots().len()).map_err(whole)?;
            locals.push((name, value));
        }
        self.walk_all(formula, &locals).map_err(|(span, message)| Diagnostic::new(span, message))
    }

    pub(super) fn take_in(&mut self, datum: &Datum) -> Outcome<Value> {
        Ok(match datum {
            Datum::Number(c) => self.constant(*c),
            Datum::List(numbers) => self.constants(numbers),
            Datum::Rows(rows) => {
                let width = rows.first().map_or(2, Vec::len);
                if width == 0 || rows.iter().any(|row| row.len() != width) {
                    return Err("These points differ in length.".to_owned());
                }
                Value::Rows(self.constants(&rows.concat()).slots().into(), width)
            }
            Datum::Truth(holds) => self.truth(*holds),
            Datum::Text(text) => Value::Text(text.as_str().into(), Rc::default()),
            Datum::Word(word, words) => Value::Text(word.as_str().into(), words[..].into()),
            Datum::Record(members) => {
                // Collecting would compile a further copy of the standard sort.
                let mut record = BTreeMap::new();
                for (name, member) in members {
                    record.insert(name.clone(), self.take_in(member)?);
                }
                Value::Record(Rc::new(record))
            }
            Datum::Formula(f) => Value::One(f.copy(&mut self.builder)),
            Datum::Set(set) => Value::Test([set.condition().copy(&mut self.builder)].into()),
        })
    }

    /// Makes a name stand for the set where each g ≤ 0, or g = 0 where it is marked as an equality.
    pub fn bind_constraints(&mut self, name: &str, constraints: &[(&Function, bool)]) {
        let (zero, mut all) = (self.builder.constant(0.0), self.builder.constant(1.0));
        for &(g, is_equality) in constraints {
            let f = if is_equality { Binary::Equal } else { Binary::LessOrEqual };
            let g = g.copy(&mut self.builder);
            let holds = self.builder.push(Op::Binary(f, g, zero));
            all = self.builder.push(Op::Binary(Binary::And, all, holds));
        }
        self.values.insert(name.to_owned(), Value::Test([all].into()));
    }

    pub(super) fn give_out(&mut self, value: &Value) -> Outcome<Datum> {
        self.spend(value.slots().len())?;
        Ok(match value {
            Value::One(slot) if let Some(c) = self.builder.as_constant(*slot) => Datum::Number(c),
            Value::One(slot) => {
                let formula = self.cut(*slot, 2)?;
                self.spend(formula.operations())?;
                Datum::Formula(formula)
            }
            Value::List(_) => Datum::List(self.known(value)?),
            Value::Rows(_, width) => {
                Datum::Rows(self.known(value)?.chunks(*width).map(<[f64]>::to_vec).collect())
            }
            Value::Test(_) => {
                let slot = self.joined(Binary::And, value)?;
                match self.builder.as_constant(slot) {
                    Some(truth) => Datum::Truth(truth == 1.0),
                    None => Datum::Set(self.set(value)?),
                }
            }
            Value::Text(text, _) => Datum::Text(text.to_string()),
            Value::Record(members) => {
                let names: Vec<&str> = members.keys().map(String::as_str).collect();
                return Err(format!("Add a full stop and one of: {}.", names.join(", ")));
            }
            Value::Function(_) => return Err(VARIES.to_owned()),
        })
    }
}
