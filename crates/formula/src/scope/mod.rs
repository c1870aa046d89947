//! Gives names their values and turns parsed formulas into tapes, within the limits.

mod arithmetic;
mod functions;
mod geometry;
mod loops;
mod outside;
mod sets;
mod value;

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use crate::syntax::builtins::Builtin;
use crate::syntax::tree::{Expression, Id, Node};
use crate::tape::builder::Builder;
use crate::tape::op::{Binary, Exponent, Op, Slot, Unary};
use crate::{Diagnostic, Function, limits};
use value::Value;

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
    /// Parts of formulas gone through, many of which make no operation.
    visited: usize,
    calls_open: usize,
    /// Variables made so far to stand for the argument of a search or a derivative.
    spare_variables: usize,
    /// How nearly two known numbers must agree to be equal. With None, comparisons are exact.
    pub tolerance: Option<f64>,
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
        (value.numeric().and_then(|slots| self.spend(slots.len())))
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
        let value = self.evaluate(formula)?;
        value.numeric().map_err(|message| Diagnostic::new(formula.span(), message))?;
        let Value::One(root) = value else {
            let message = "This is a list, where one number is needed. To add up its entries, put it inside `sum(…)`.";
            return Err(Diagnostic::new(formula.span(), message));
        };
        let function = self
            .cut(root, self.dimension)
            .map_err(|message| Diagnostic::new(formula.span(), message))?;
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
        self.walk_all(tree, locals).map(|mut values| values.swap_remove(tree.root()))
    }

    /// The value of each node of a tree.
    fn walk_all(
        &mut self,
        tree: &Expression,
        locals: &[(&str, Value)],
    ) -> Result<Vec<Value>, (Range<usize>, String)> {
        self.visit(tree.nodes.len()).map_err(|message| (tree.span(), message))?;
        let mut values: Vec<Value> = Vec::with_capacity(tree.nodes.len());
        for (id, node) in tree.nodes.iter().enumerate() {
            let value = match node {
                Node::Call(name, arguments) => self.call(name, pick(&values, arguments)),
                Node::For(each, over) => self.run_loop(each, &values[*over], locals),
                Node::Builtin(Builtin::Geometry(f), arguments) => {
                    self.geometry(*f, &pick(&values, arguments))
                }
                _ => self.node(tree, id, &values, locals),
            };
            values.push(value.map_err(|message| (tree.spans[id].clone(), message))?);
        }
        Ok(values)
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
            Node::Given(value) => self.take_in(value),
            Node::Member(a, name) => self.member(&values[*a], name),
            Node::Function(name) => Ok(Value::Function(name.as_str().into())),
            Node::For(..) => Err(no_value("for")),
            Node::Name(name) | Node::Call(name, _) => {
                let local = locals.iter().find(|local| local.0 == name).map(|local| &local.1);
                local.or_else(|| self.values.get(name)).cloned().ok_or_else(|| no_value(name))
            }
            Node::Negate(_) if let Some(c) = tree.literal(id) => Ok(self.constant(c)),
            Node::Negate(a) if let Value::Test(_) = values[*a] => {
                let factor = self.constant(-1.0);
                self.operate(Binary::Multiply, &factor, &values[*a])
            }
            Node::Negate(a) => self.unary(Unary::Negate, &values[*a]),
            &Node::Binary(Binary::Power, a, b) => match (&tree.nodes[a], real_root(tree, b)) {
                (Node::E, _) => self.unary(Unary::Exp, &values[b]),
                (_, Some(p)) => self.each(Op::Power(p, 0), &[&values[a]]),
                _ => self.binary(Binary::Power, &values[a], &values[b]),
            },
            &Node::Binary(f, a, b) => self.operate(f, &values[a], &values[b]),
            Node::Chain(first, rest) => self.chain(*first, rest, values),
            Node::Builtin(f, arguments) => self.builtin(*f, &pick(values, arguments)),
            Node::List(entries) => self.list(&pick(values, entries)),
        }
    }

    fn push(&mut self, op: Op) -> Outcome<Slot> {
        self.spend(1)?;
        let slot = self.builder.push(op);
        self.checked(slot)
    }

    fn checked(&self, slot: Slot) -> Outcome<Slot> {
        if self.builder.size(slot) > limits::OPERATIONS {
            Err(TOO_LONG.to_owned())
        } else {
            Ok(slot)
        }
    }

    /// Counts work that is much cheaper than making an operation, but can be repeated as often.
    fn visit(&mut self, parts: usize) -> Outcome<()> {
        self.visited += parts;
        if self.visited > 4 * limits::TOTAL_OPERATIONS {
            Err(TOO_LONG_IN_ALL.to_owned())
        } else {
            Ok(())
        }
    }

    fn spend(&mut self, operations: usize) -> Outcome<()> {
        self.spent += operations;
        self.spent_in_all += operations;
        if self.spent > limits::OPERATIONS {
            Err(TOO_LONG.to_owned())
        } else if self.spent_in_all > limits::TOTAL_OPERATIONS {
            Err(TOO_LONG_IN_ALL.to_owned())
        } else {
            Ok(())
        }
    }
}

const TOO_LONG: &str = "With its definitions and sums written out, this passes the limit of 100,000 operations a formula.";

const TOO_LONG_IN_ALL: &str =
    "Together the formulas pass the limit of 2,000,000 operations a sheet.";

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
