//! What a formula comes to, and the operators on whatever is more than a number or a list of them.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::{Outcome, Scope};
use crate::tape::op::{Binary, Op, Slot};
use crate::{limits, quoted};

/// Bytes in a piece of text, which `+` could otherwise double without end.
const LONGEST_TEXT: usize = 1_000;

#[derive(Clone)]
pub(super) enum Value {
    One(Slot),
    List(Rc<[Slot]>),
    /// Points, or the rows of a matrix, with the length of each, which is never 0.
    Rows(Rc<[Slot]>, usize),
    /// A condition, or one for each entry of a list. One that depends on x and y is a set.
    Test(Rc<[Slot]>),
    /// With all the words that it could have been, if it is one of a few.
    Text(Rc<str>, Rc<[String]>),
    Function(Rc<str>),
    Record(Rc<BTreeMap<String, Value>>),
}

impl Value {
    pub fn slots(&self) -> &[Slot] {
        match self {
            Value::One(slot) => std::slice::from_ref(slot),
            Value::List(slots) | Value::Rows(slots, _) | Value::Test(slots) => slots,
            Value::Text(..) | Value::Function(_) | Value::Record(_) => &[],
        }
    }

    /// The same kind of value in other slots.
    pub fn with_slots(&self, slots: Vec<Slot>) -> Value {
        match self {
            Value::One(_) => Value::One(slots[0]),
            Value::List(_) => Value::List(slots.into()),
            Value::Rows(_, width) => Value::Rows(slots.into(), *width),
            Value::Test(_) => Value::Test(slots.into()),
            other => other.clone(),
        }
    }

    pub fn numeric(&self) -> Outcome<&[Slot]> {
        match self {
            Value::One(_) | Value::List(_) | Value::Rows(..) => Ok(self.slots()),
            Value::Test(_) => {
                Err("A comparison is not a number. For cases, write `if(x < 0, a, b)`.".to_owned())
            }
            _ => Err(self.is_not("A number")),
        }
    }

    /// The numbers of a list, or the points of a list of points.
    pub fn entries(&self) -> Outcome<Vec<Value>> {
        let slots = self.numeric()?;
        Ok(match self {
            Value::Rows(_, width) => {
                slots.chunks(*width).map(|row| Value::List(row.into())).collect()
            }
            _ => slots.iter().map(|&slot| Value::One(slot)).collect(),
        })
    }

    pub fn point(&self) -> Outcome<[Slot; 2]> {
        match self {
            Value::List(slots) if let [x, y] = slots[..] => Ok([x, y]),
            _ => Err(self.is_not("A point such as `(1, 2)`")),
        }
    }

    /// Conditions as the numbers 1 and 0.
    fn flags(&self) -> Outcome<Value> {
        match self {
            Value::Test(slots) if let [only] = slots[..] => Ok(Value::One(only)),
            Value::Test(slots) => Ok(Value::List(slots.clone())),
            _ => Err(self.is_not("A condition such as `x < 0`")),
        }
    }

    fn into_test(self) -> Value {
        Value::Test(self.slots().into())
    }

    pub fn is_not(&self, wanted: &str) -> String {
        let kind = match self {
            Value::One(_) => "a number".to_owned(),
            Value::List(slots) if slots.len() == 2 => "a point".to_owned(),
            Value::List(slots) => format!("a list of {} numbers", slots.len()),
            Value::Rows(..) => "a list of points".to_owned(),
            Value::Test(_) => "a condition".to_owned(),
            Value::Text(..) => "text".to_owned(),
            Value::Function(_) => "a function".to_owned(),
            Value::Record(_) => "a group of values".to_owned(),
        };
        format!("{wanted} is needed here, but this is {kind}.")
    }
}

impl Scope {
    /// Numbers make a list, points a list of points, and conditions a list of conditions.
    pub(super) fn list(&mut self, entries: &[Value]) -> Outcome<Value> {
        let count: usize = entries.iter().map(|entry| entry.slots().len()).sum();
        if self.calls_open > 0 || count > entries.len() {
            self.spend(count)?;
        }
        if entries.len() > limits::LIST_ENTRIES {
            return Err("This passes the limit of 10,000 list entries.".to_owned());
        }
        let all = |test: &dyn Fn(&Value) -> bool| entries.iter().all(test);
        let slots = entries.iter().flat_map(Value::slots).copied().collect();
        let width = entries.first().map_or(0, |first| first.slots().len());
        let is_row = |entry: &Value| matches!(entry, Value::List(row) if row.len() == width);
        match self.tolerance.is_some() || self.calls_open > 0 {
            _ if all(&|entry| matches!(entry, Value::One(_))) => Ok(Value::List(slots)),
            _ if all(&|entry| matches!(entry, Value::Test(_))) => Ok(Value::Test(slots)),
            true if width > 0 && all(&is_row) => Ok(Value::Rows(slots, width)),
            true => Err("A list holds numbers only, or else points of one length.".to_owned()),
            false => Err("A list cannot hold another list.".to_owned()),
        }
    }

    pub(super) fn map(
        &mut self,
        list: &Value,
        mut f: impl FnMut(&mut Scope, Value) -> Outcome<Value>,
    ) -> Outcome<Value> {
        self.spend(list.slots().len())?;
        let results = list.entries()?.into_iter().map(|entry| f(self, entry));
        let results = results.collect::<Outcome<Vec<_>>>()?;
        self.list(&results)
    }

    /// Like `each`, where some operand is `rows`. A single point is used for every row.
    pub(super) fn each_row(&mut self, op: Op, operands: &[&Value], rows: &Value) -> Outcome<Value> {
        let &Value::Rows(ref slots, width) = rows else { return Err(rows.is_not("A matrix")) };
        let fits = |a: &&Value| match a {
            Value::List(point) => point.len() == width,
            Value::Rows(other, length) => (other.len(), *length) == (slots.len(), width),
            _ => true,
        };
        if !operands.iter().all(fits) {
            return Err("These points or matrices differ in size.".to_owned());
        }
        let entry = |i| op.renumbered(|a| operands[a].slots()[i % operands[a].slots().len()]);
        let slots = (0..slots.len()).map(|i| self.push(entry(i))).collect::<Outcome<_>>()?;
        Ok(Value::Rows(slots, width))
    }

    /// A typed operator, whose meaning depends on what it joins.
    pub(super) fn operate(&mut self, f: Binary, a: &Value, b: &Value) -> Outcome<Value> {
        use Value::{List, Rows, Test, Text};
        match (f, a, b) {
            (Binary::And | Binary::Or, ..) => {
                self.binary(f, &a.flags()?, &b.flags()?).map(Value::into_test)
            }
            (Binary::Add, Text(..), _) | (Binary::Add, _, Text(..)) => {
                let text = format!("{}{}", self.give_out(a)?, self.give_out(b)?);
                self.spend(text.len() / 8)?;
                let text = &text[..text.floor_char_boundary(LONGEST_TEXT)];
                Ok(Text(text.into(), Rc::default()))
            }
            (_, Test(_), _) | (_, _, Test(_)) => self.moved_set(f, a, b),
            (Binary::Multiply, Rows(..), List(_)) => self.map(a, |scope, row| scope.dot(&row, b)),
            (Binary::Multiply, List(_), Rows(..)) => {
                let columns = self.transposed(b)?;
                self.operate(f, &columns, a)
            }
            (Binary::Multiply, Rows(..), Rows(..)) => {
                self.map(a, |scope, row| scope.operate(f, &row, b))
            }
            _ => self.binary(f, a, b),
        }
    }

    pub(super) fn compare(&mut self, f: Binary, a: &Value, b: &Value) -> Outcome<Value> {
        let is_equality = matches!(f, Binary::Equal | Binary::NotEqual);
        if let (true, Value::Text(a, of_a), Value::Text(b, of_b)) = (is_equality, a, b) {
            check_word(a, of_b).and(check_word(b, of_a))?;
            return Ok(self.truth((a == b) == (f == Binary::Equal)));
        }
        let Some(tolerance) = self.tolerance else {
            return self.binary(f, a, b).map(Value::into_test);
        };
        let mut tests = self.binary(f, a, b)?.slots().to_vec();
        let slack = if is_equality { tolerance } else { 1e-12 };
        for (i, test) in tests.iter_mut().enumerate().filter(|_| f != Binary::Less) {
            let known =
                |side: &Value| self.builder.as_constant(side.slots()[i % side.slots().len()]);
            if let (Some(a), Some(b)) = (known(a), known(b))
                && (a - b).abs() <= slack.max(1e-12 * a.abs().min(b.abs()))
            {
                *test = self.builder.constant(f64::from(f != Binary::NotEqual));
            }
        }
        // Two points are equal or not as a whole.
        let tests = Value::Test(tests.into());
        if !is_equality || a.slots().len() == 1 || b.slots().len() == 1 {
            return Ok(tests);
        }
        let whole =
            self.joined(if f == Binary::Equal { Binary::And } else { Binary::Or }, &tests)?;
        Ok(Value::Test([whole].into()))
    }

    pub(super) fn truth(&mut self, holds: bool) -> Value {
        self.constant(f64::from(holds)).into_test()
    }

    /// A list of conditions as one, by `and` or by `or`.
    pub(super) fn joined(&mut self, f: Binary, tests: &Value) -> Outcome<Slot> {
        match tests {
            Value::List(slots) | Value::Test(slots) if slots.is_empty() => {
                Ok(self.builder.constant(f64::from(f == Binary::And)))
            }
            _ => Ok(self.reduce(f, &tests.flags()?)?.slots()[0]),
        }
    }

    /// A condition that is settled may choose between values of any kind.
    pub(super) fn choose(&mut self, test: &Value, a: &Value, b: &Value) -> Outcome<Value> {
        let flags = test.flags()?;
        let are_alike = a.numeric().is_ok() && a.slots().len() == b.slots().len();
        match flags {
            Value::One(flag)
                if let Some(holds) = self.builder.as_constant(flag)
                    && !are_alike
                    && (self.tolerance.is_some() || a.numeric().and(b.numeric()).is_err()) =>
            {
                Ok(if holds == 1.0 { a } else { b }.clone())
            }
            _ => self.each(Op::If(0, 1, 2), &[&flags, a, b]),
        }
    }

    pub(super) fn member(&mut self, value: &Value, name: &str) -> Outcome<Value> {
        let axis = ["x", "y", "z"].iter().position(|axis| *axis == name);
        match (value, axis) {
            (Value::Record(members), _) => members.get(name).cloned().ok_or_else(|| {
                let names: Vec<&str> = members.keys().map(String::as_str).collect();
                format!("There is no {} here, only: {}.", quoted(name), names.join(", "))
            }),
            (Value::Rows(..), _) => self.map(value, |scope, row| scope.member(&row, name)),
            (Value::List(slots), Some(_)) if slots.is_empty() => Ok(value.clone()),
            (Value::List(slots), Some(i)) if i < slots.len() => Ok(Value::One(slots[i])),
            (Value::List(_), _) => {
                Err(format!("This point has no {}. Write `.x` or `.y`.", quoted(name)))
            }
            _ => Err(value.is_not("A point")),
        }
    }
}

fn check_word(word: &str, words: &[String]) -> Outcome<()> {
    if words.is_empty() || words.iter().any(|known| known == word) {
        return Ok(());
    }
    Err(format!("This is never {}. It is one of: {}.", quoted(word), words.join(", ")))
}
