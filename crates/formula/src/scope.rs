//! Gives names their values and turns parsed formulas into tapes, within the limits.

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use crate::syntax::builtins::Builtin;
use crate::syntax::tree::{Comparison, Expression, Id, Node};
use crate::tape::builder::Builder;
use crate::tape::op::{Binary, Exponent, Op, Slot, Unary};
use crate::{Diagnostic, Function, limits};

/// The variables and definitions that formulas may use.
#[derive(Default)]
pub struct Scope {
    builder: Builder,
    dimension: usize,
    values: BTreeMap<String, Value>,
    functions: BTreeMap<String, Rc<(Vec<String>, Expression)>>,
    /// Operations spent on the current formula, and on all so far.
    spent: usize,
    spent_in_all: usize,
    calls_open: usize,
}

#[derive(Clone)]
enum Value {
    One(Slot),
    List(Rc<[Slot]>),
}

impl Value {
    fn slots(&self) -> &[Slot] {
        match self {
            Value::One(slot) => std::slice::from_ref(slot),
            Value::List(slots) => slots,
        }
    }
}

/// A message that has yet to be given its place in the text.
type Outcome<T> = Result<T, String>;

impl Scope {
    pub fn new(variables: &[String]) -> Self {
        let mut scope = Scope { dimension: variables.len(), ..Scope::default() };
        for (index, name) in variables.iter().enumerate() {
            let slot = scope.builder.push(Op::Variable(index));
            scope.values.insert(name.clone(), Value::One(slot));
        }
        scope
    }

    /// Defines a number, a list, a sub-formula or, given parameters, a function.
    ///
    /// The names that it uses must be defined already.
    pub fn define(
        &mut self,
        name: &str,
        parameters: &[String],
        body: &Expression,
    ) -> Result<(), Diagnostic> {
        if parameters.is_empty() {
            let value = self.evaluate(body)?;
            self.values.insert(name.to_owned(), value);
        } else {
            self.functions.insert(name.to_owned(), Rc::new((parameters.to_vec(), body.clone())));
        }
        Ok(())
    }

    /// Defines a list whose entries are the variables at these places, adding any that are new.
    pub fn define_variables(&mut self, name: &str, variables: &[usize]) {
        self.dimension = variables.iter().fold(self.dimension, |n, index| n.max(index + 1));
        let slots = variables.iter().map(|&index| self.builder.push(Op::Variable(index))).collect();
        self.values.insert(name.to_owned(), Value::List(slots));
    }

    /// The entries of a list of numbers, or the one number that a formula comes to.
    pub fn numbers(&mut self, formula: &Expression) -> Result<Vec<f64>, Diagnostic> {
        let value = self.evaluate(formula)?;
        self.spend(value.slots().len())
            .map_err(|message| Diagnostic::new(formula.span(), message))?;
        let numbers = value.slots().iter().map(|&slot| match self.builder.as_constant(slot) {
            Some(c) if c.is_finite() => Ok(c),
            Some(_) => Err("A number is needed here, but this is undefined or too large."),
            None => Err("A number is needed here, but this depends on a variable."),
        });
        numbers
            .collect::<Result<_, _>>()
            .map_err(|message| Diagnostic::new(formula.span(), message))
    }

    /// The function that a formula states.
    pub fn function(&mut self, formula: &Expression) -> Result<Function, Diagnostic> {
        let Value::One(root) = self.evaluate(formula)? else {
            let message = "This is a list, where one number is needed. To add up its entries, put it inside `sum(…)`.";
            return Err(Diagnostic::new(formula.span(), message));
        };
        let function = self.builder.function(root, self.dimension);
        // Cutting the tape out costs as much again as any definition that it takes along.
        self.spent_in_all += function.operations().saturating_sub(self.spent);
        self.spend(0).map_err(|message| Diagnostic::new(formula.span(), message))?;
        Ok(function)
    }

    /// A function for each entry of a list, or the one that a formula states.
    pub fn functions(&mut self, formula: &Expression) -> Result<Vec<Function>, Diagnostic> {
        let mut functions = Vec::new();
        for &slot in self.evaluate(formula)?.slots() {
            let function = self.builder.function(slot, self.dimension);
            self.spend(function.operations())
                .map_err(|why| Diagnostic::new(formula.span(), why))?;
            functions.push(function);
        }
        Ok(functions)
    }

    fn evaluate(&mut self, formula: &Expression) -> Result<Value, Diagnostic> {
        self.spent = 0;
        self.walk(formula, &[]).map_err(|(span, message)| Diagnostic::new(span, message))
    }

    /// The value of a tree. An error inside a called function is placed at the call.
    fn walk(
        &mut self,
        tree: &Expression,
        locals: &[(&str, Value)],
    ) -> Result<Value, (Range<usize>, String)> {
        let mut values: Vec<Value> = Vec::with_capacity(tree.nodes.len());
        for (id, node) in tree.nodes.iter().enumerate() {
            let value = match node {
                Node::Call(name, arguments) => self.call(name, pick(&values, arguments)),
                _ => self.node(tree, id, &values, locals),
            };
            values.push(value.map_err(|message| (tree.spans[id].clone(), message))?);
        }
        Ok(values.swap_remove(tree.root()))
    }

    fn call(&mut self, name: &str, arguments: Vec<Value>) -> Outcome<Value> {
        self.spend(arguments.len())?;
        let definition = self.functions.get(name).cloned().ok_or_else(|| no_value(name))?;
        if self.calls_open == limits::NESTING {
            return Err(
                "Functions call one another beyond the limit of 200 levels of nesting.".to_owned()
            );
        }
        let locals: Vec<_> = definition.0.iter().map(String::as_str).zip(arguments).collect();
        self.calls_open += 1;
        let value = self.walk(&definition.1, &locals);
        self.calls_open -= 1;
        value.map_err(|(_, message)| message)
    }

    fn node(
        &mut self,
        tree: &Expression,
        id: Id,
        values: &[Value],
        locals: &[(&str, Value)],
    ) -> Outcome<Value> {
        match &tree.nodes[id] {
            Node::Number(c) => Ok(self.constant(*c)),
            Node::E => Ok(self.constant(std::f64::consts::E)),
            Node::Pi => Ok(self.constant(std::f64::consts::PI)),
            Node::Name(name) | Node::Call(name, _) => {
                let local = locals.iter().find(|local| local.0 == name).map(|local| &local.1);
                local.or_else(|| self.values.get(name)).cloned().ok_or_else(|| no_value(name))
            }
            Node::Negate(_) if let Some(c) = tree.literal(id) => Ok(self.constant(c)),
            Node::Negate(a) => self.unary(Unary::Negate, &values[*a]),
            &Node::Binary(Binary::Power, a, b) => match (&tree.nodes[a], real_root(tree, b)) {
                (Node::E, _) => self.unary(Unary::Exp, &values[b]),
                (_, Some(p)) => self.each(Op::Power(p, 0), &[&values[a]]),
                _ => self.binary(Binary::Power, &values[a], &values[b]),
            },
            &Node::Binary(f, a, b) => self.binary(f, &values[a], &values[b]),
            Node::Chain(first, rest) => self.chain(*first, rest, values),
            Node::Builtin(f, arguments) => self.builtin(*f, &pick(values, arguments)),
            Node::List(entries) => self.list(&pick(values, entries)),
        }
    }

    fn list(&mut self, entries: &[Value]) -> Outcome<Value> {
        if self.calls_open > 0 {
            self.spend(entries.len())?;
        }
        let slots = entries.iter().map(|entry| match entry {
            Value::One(slot) => Ok(*slot),
            Value::List(_) => Err("A list cannot hold another list.".to_owned()),
        });
        slots.collect::<Outcome<_>>().map(Value::List)
    }

    fn chain(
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
            let link = self.binary(f, &values[a], &values[b])?;
            all = Some(match all {
                Some(all) => self.binary(Binary::And, &all, &link)?,
                None => link,
            });
            left = right;
        }
        Ok(all.unwrap_or_else(|| values[left].clone()))
    }

    fn builtin(&mut self, f: Builtin, arguments: &[Value]) -> Outcome<Value> {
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
            Builtin::If => self.each(Op::If(0, 1, 2), &[a, &arguments[1], &arguments[2]]),
            Builtin::Min => self.extreme(Binary::Min, arguments),
            Builtin::Max => self.extreme(Binary::Max, arguments),
            Builtin::Norm => self.norm(arguments),
            Builtin::Sum => self.reduce(Binary::Add, a),
            Builtin::Mean => {
                let (total, count) =
                    (self.reduce(Binary::Add, a)?, self.constant(a.slots().len() as f64));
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
    fn norm(&mut self, arguments: &[Value]) -> Outcome<Value> {
        if let [one @ Value::One(_)] = arguments {
            return self.unary(Unary::Abs, one);
        }
        let squares = arguments.iter().map(|a| self.square(a)).collect::<Outcome<Vec<_>>>()?;
        let total = self.extreme(Binary::Add, &squares)?;
        self.unary(Unary::Sqrt, &total)
    }

    fn reduce(&mut self, f: Binary, list: &Value) -> Outcome<Value> {
        self.spend(usize::from(list.slots().len() == 1))?;
        let entries: Vec<Value> = list.slots().iter().map(|&slot| Value::One(slot)).collect();
        self.fold(f, &entries)
    }

    fn fold(&mut self, f: Binary, values: &[Value]) -> Outcome<Value> {
        values[1..].iter().try_fold(values[0].clone(), |all, next| self.binary(f, &all, next))
    }

    fn constant(&mut self, c: f64) -> Value {
        Value::One(self.builder.constant(c))
    }

    fn square(&mut self, a: &Value) -> Outcome<Value> {
        self.each(Op::Power(Exponent::SQUARE, 0), &[a])
    }

    fn unary(&mut self, f: Unary, a: &Value) -> Outcome<Value> {
        self.each(Op::Unary(f, 0), &[a])
    }

    fn binary(&mut self, f: Binary, a: &Value, b: &Value) -> Outcome<Value> {
        self.each(Op::Binary(f, 0, 1), &[a, b])
    }

    /// Applies `op`, whose slots index `operands`, to each entry of the lists among them.
    fn each(&mut self, op: Op, operands: &[&Value]) -> Outcome<Value> {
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

    fn push(&mut self, op: Op) -> Outcome<Slot> {
        self.spend(1)?;
        let slot = self.builder.push(op);
        if self.builder.size(slot) > limits::OPERATIONS {
            Err(TOO_LONG.to_owned())
        } else {
            Ok(slot)
        }
    }

    fn spend(&mut self, operations: usize) -> Outcome<()> {
        self.spent += operations;
        self.spent_in_all += operations;
        if self.spent > limits::OPERATIONS {
            Err(TOO_LONG.to_owned())
        } else if self.spent_in_all > limits::TOTAL_OPERATIONS {
            Err("Together the formulas pass the limit of 2,000,000 operations a sheet.".to_owned())
        } else {
            Ok(())
        }
    }
}

const TOO_LONG: &str = "With its definitions and sums written out, this passes the limit of 100,000 operations a formula.";

fn no_value(name: &str) -> String {
    format!("`{name}` has no value here.")
}

fn pick(values: &[Value], ids: &[Id]) -> Vec<Value> {
    ids.iter().map(|&id| values[id].clone()).collect()
}

/// The exponent, if it is typed as a fraction of whole numbers with an odd denominator.
fn real_root(tree: &Expression, id: Id) -> Option<Exponent> {
    let (sign, id) = match tree.nodes[id] {
        Node::Negate(inner) => (-1.0, inner),
        _ => (1.0, id),
    };
    let Node::Binary(Binary::Divide, above, below) = tree.nodes[id] else { return None };
    let (above, below) = (sign * tree.literal(above)?, tree.literal(below)?);
    let is_root = above % 1.0 == 0.0 && below.abs() % 2.0 == 1.0 && above % below != 0.0;
    is_root.then(|| Exponent { numerator: above * below.signum(), denominator: below.abs() })
}
