//! Calling functions, putting points into formulas, and differentiating either.

use super::value::Value;
use super::{Outcome, Scope, no_value};
use crate::tape::op::{Op, Slot};
use crate::{Function, limits, quoted};

/// Spare variables are numbered from here, clear of any problem's.
const FIRST_SPARE: usize = 1_000;

pub(super) const VARIES: &str = "Numbers are needed here, but this depends on a variable. \
    To draw it, write `curve (t, …) for t in [a, b]`.";

impl Scope {
    pub(super) fn call(&mut self, name: &str, mut arguments: Vec<Value>) -> Outcome<Value> {
        self.spend(arguments.len())?;
        let Some(definition) = self.functions.get(name).cloned() else {
            return self.call_value(name, &arguments);
        };
        let count = definition.0.len();
        if arguments.len() != count {
            if let [points @ Value::Rows(..)] = &arguments[..] {
                return self.map(points, |scope, point| scope.call(name, vec![point]));
            }
            arguments = self.spread(name, &arguments, count)?;
        }
        let locals: Vec<_> = definition.0.iter().map(String::as_str).zip(arguments).collect();
        // A function of a number must be the same function as it is of a variable.
        let tolerance = self.tolerance.take();
        let value =
            self.deeper(|scope| scope.walk(&definition.1, &locals).map_err(|error| error.1));
        self.tolerance = tolerance;
        value
    }

    pub(super) fn deeper<T>(&mut self, work: impl FnOnce(&mut Scope) -> Outcome<T>) -> Outcome<T> {
        if self.calls_open == limits::NESTING {
            return Err(
                "Functions call one another beyond the limit of 200 levels of nesting.".to_owned()
            );
        }
        self.calls_open += 1;
        let value = work(self);
        self.calls_open -= 1;
        value
    }

    /// The coordinates of a point as arguments. A bare name stands for the function of x and y.
    fn spread(&mut self, name: &str, arguments: &[Value], count: usize) -> Outcome<Vec<Value>> {
        match arguments {
            [] => (0..count).map(|i| self.push(Op::Variable(i)).map(Value::One)).collect(),
            [point] if point.slots().len() == count => point.entries(),
            _ => Err(format!("{} takes {count} numbers, or a point that has them.", quoted(name))),
        }
    }

    /// A formula or a record that was bound to a name from outside, used as a function.
    fn call_value(&mut self, name: &str, arguments: &[Value]) -> Outcome<Value> {
        let value = self.values.get(name).cloned().ok_or_else(|| no_value(name))?;
        match (&value, arguments) {
            (_, []) => Ok(value),
            (Value::Record(_), [Value::Text(member, _)]) => self.member(&value, member),
            (Value::Record(_), [other, ..]) => Err(other.is_not("A name in quotes")),
            (_, [Value::List(numbers)]) if self.dimension == 1 => {
                self.at(&value, &Value::Rows(numbers.clone(), 1))
            }
            (_, [points @ Value::Rows(..)]) => self.at(&value, points),
            _ if arguments.len() == self.dimension => {
                let point = self.list(arguments)?;
                self.at(&value, &point)
            }
            _ => {
                self.spread(name, arguments, self.dimension)?;
                self.at(&value, &arguments[0])
            }
        }
    }

    /// A formula in the variables, at a point or at each of several.
    pub(super) fn at(&mut self, formula: &Value, point: &Value) -> Outcome<Value> {
        if let Value::Rows(..) = point {
            return self.map(point, |scope, point| scope.at(formula, &point));
        }
        let values: Vec<_> = point.numeric()?.iter().copied().enumerate().collect();
        self.substituted(formula, &values)
    }

    fn substituted(&mut self, formula: &Value, values: &[(usize, Slot)]) -> Outcome<Value> {
        self.spend(values.len() * formula.slots().len())?;
        self.rewritten(formula, |scope, tape| scope.builder.substituted(tape, values))
    }

    /// A new value, each of whose formulas is made from the tape of the old one.
    pub(super) fn rewritten(
        &mut self,
        value: &Value,
        rewrite: impl Fn(&mut Scope, &Function) -> Slot,
    ) -> Outcome<Value> {
        let slots = value.slots().iter().map(|&slot| {
            let tape = self.builder.function(slot, 0);
            self.spend(tape.operations())?;
            let new = rewrite(self, &tape);
            self.checked(new)
        });
        Ok(value.with_slots(slots.collect::<Outcome<_>>()?))
    }

    pub(super) fn spare_variable(&mut self) -> (usize, Slot) {
        self.spare_variables += 1;
        let index = FIRST_SPARE + self.spare_variables;
        (index, self.builder.push(Op::Variable(index)))
    }

    /// The derivative of this order at a point: a number, a gradient, a Jacobian or a Hessian.
    pub(super) fn derivative(&mut self, f: &Value, point: &Value, order: usize) -> Outcome<Value> {
        if let Value::Rows(..) = point {
            return self.map(point, |scope, point| scope.derivative(f, &point, order));
        }
        let place = point.numeric()?;
        limits::check_variables(place.len(), 0..0).map_err(|error| error.message)?;
        let (variables, mut value): (Vec<usize>, Value) = match f {
            Value::Function(name) => {
                let (variables, slots) = place.iter().map(|_| self.spare_variable()).unzip();
                (variables, self.call(name, vec![point.with_slots(slots)])?)
            }
            formula => ((0..place.len()).collect(), formula.clone()),
        };
        for _ in 0..order {
            self.spend(value.numeric()?.len())?;
            let partial = |&i: &usize| {
                self.rewritten(&value, |scope, tape| scope.builder.derivative(tape, i))
            };
            let mut partials = variables.iter().map(partial).collect::<Outcome<Vec<_>>>()?;
            value = match (point, self.list(&partials)) {
                (Value::One(_), _) => partials.remove(0),
                (_, Ok(columns @ Value::Rows(..))) => self.transposed(&columns)?,
                (_, gradient) => gradient?,
            };
        }
        let values: Vec<_> = variables.into_iter().zip(place.iter().copied()).collect();
        self.substituted(&value, &values)
    }

    /// The function in a slot, which may use only the first so many variables.
    pub(super) fn cut(&self, slot: Slot, dimension: usize) -> Outcome<Function> {
        let function = self.builder.function(slot, dimension);
        let stray = function.ops().iter().find_map(|op| match *op {
            Op::Variable(i) if i >= dimension => Some(i),
            _ => None,
        });
        match stray {
            None => Ok(function),
            Some(FIRST_SPARE..) => Err(VARIES.to_owned()),
            Some(_) => Err("This depends on a variable that has no value here.".to_owned()),
        }
    }

    /// The function in a slot, which may use only this spare variable.
    pub(super) fn cut_along(&mut self, slot: Slot, variable: usize) -> Outcome<Function> {
        let (tape, first) = (self.builder.function(slot, 0), self.builder.push(Op::Variable(0)));
        self.spend(tape.operations())?;
        if tape.ops().iter().any(|op| matches!(*op, Op::Variable(i) if i != variable)) {
            return Err(VARIES.to_owned());
        }
        let renamed = self.builder.substituted(&tape, &[(variable, first)]);
        self.cut(renamed, 1)
    }

    /// The numbers in a value, undefined ones included.
    pub(super) fn known(&self, value: &Value) -> Outcome<Vec<f64>> {
        let numbers = value.numeric()?.iter().map(|&slot| self.builder.as_constant(slot));
        numbers.collect::<Option<_>>().ok_or_else(|| VARIES.to_owned())
    }

    pub(super) fn known_number(&self, value: &Value) -> Outcome<f64> {
        let Value::One(_) = value else { return Err(value.is_not("A number")) };
        Ok(self.known(value)?[0])
    }

    pub(super) fn constants(&mut self, numbers: &[f64]) -> Value {
        Value::List(numbers.iter().map(|&c| self.builder.constant(c)).collect())
    }
}
