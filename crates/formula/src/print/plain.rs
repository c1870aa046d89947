//! Plain text, with every product sign written and every doubtful grouping bracketed.

use super::{Binding, Piece, binding, number, starts_with_minus, text, write};
use crate::Function;
use crate::syntax::builtins::Builtin;
use crate::syntax::tree::{Comparison, Expression, Id, Node};
use crate::tape::op::{Binary, Op, Unary};

/// Where [`Function::text`] cuts a long formula short, in bytes.
const EXCERPT: usize = 300;

impl Expression {
    /// Plain text that parses back to the same formula.
    pub fn text(&self) -> String {
        write(self.root(), usize::MAX, &|id| pieces(self, id))
    }

    pub(super) fn excerpt(&self) -> String {
        write(self.root(), EXCERPT, &|id| pieces(self, id))
    }
}

impl Function {
    /// Plain text that parses back to the same function, unless it is long and ends in "…".
    pub fn text(&self, variables: &[String]) -> String {
        let mut tree = Expression::default();
        let mut ids: Vec<Id> = Vec::with_capacity(self.operations());
        for op in self.ops() {
            let node = node_for(op.renumbered(|slot| ids[slot]), variables, &mut tree);
            ids.push(tree.push(node, 0..0));
        }
        tree.excerpt()
    }
}

fn node_for(op: Op, variables: &[String], tree: &mut Expression) -> Node {
    let mut add = |node| tree.push(node, 0..0);
    let compare = |a, comparison, b| Node::Chain(a, vec![(comparison, b)]);
    match op {
        Op::Constant(std::f64::consts::E) => Node::E,
        Op::Constant(std::f64::consts::PI) => Node::Pi,
        Op::Constant(c) => Node::Number(c),
        Op::Variable(i) => {
            Node::Name(variables.get(i).cloned().unwrap_or_else(|| format!("x{}", i + 1)))
        }
        Op::Unary(Unary::Negate, a) => Node::Negate(a),
        Op::Unary(f, a) => Node::Builtin(Builtin::Unary(f), vec![a]),
        Op::Power(p, a) => {
            let mut exponent = add(Node::Number(p.numerator));
            if p.denominator != 1.0 {
                let denominator = add(Node::Number(p.denominator));
                exponent = add(Node::Binary(Binary::Divide, exponent, denominator));
            }
            Node::Binary(Binary::Power, a, exponent)
        }
        Op::Binary(Binary::Min, a, b) => Node::Builtin(Builtin::Min, vec![a, b]),
        Op::Binary(Binary::Max, a, b) => Node::Builtin(Builtin::Max, vec![a, b]),
        Op::Binary(Binary::Atan2, a, b) => Node::Builtin(Builtin::Atan2, vec![a, b]),
        Op::Binary(Binary::Less, a, b) => compare(a, Comparison::Less, b),
        Op::Binary(Binary::LessOrEqual, a, b) => compare(a, Comparison::LessOrEqual, b),
        Op::Binary(Binary::Equal, a, b) => compare(a, Comparison::Equal, b),
        Op::Binary(Binary::NotEqual, a, b) => compare(a, Comparison::NotEqual, b),
        Op::Binary(f @ (Binary::And | Binary::Or), a, b) => {
            Node::Binary(f, condition(a, tree), condition(b, tree))
        }
        Op::Binary(f, a, b) => Node::Binary(f, a, b),
        Op::If(c, a, b) => Node::Builtin(Builtin::If, vec![condition(c, tree), a, b]),
    }
}

/// A comparison of constants is 1 or 0 on the tape, and is written `0 < 1` or `0 < 0`.
fn condition(id: Id, tree: &mut Expression) -> Id {
    if tree.nodes[id].is_condition() {
        return id;
    }
    let zero = tree.push(Node::Number(0.0), 0..0);
    tree.push(Node::Chain(zero, vec![(Comparison::Less, id)]), 0..0)
}

fn pieces(tree: &Expression, id: Id) -> Vec<Piece> {
    let loose = |id, least| binding(tree, id) < least;
    match &tree.nodes[id] {
        Node::Number(c) if c.is_nan() => vec![text("(0/0)")],
        Node::Number(c) if c.is_infinite() => {
            vec![text(if *c < 0.0 { "-exp(1000)" } else { "exp(1000)" })]
        }
        Node::Number(c) => vec![text(number(*c))],
        Node::E => vec![text("e")],
        Node::Pi => vec![text("pi")],
        Node::Name(name) => vec![text(name.clone())],
        Node::Negate(a) => joined(Vec::new(), "-", bracketed(*a, loose(*a, Binding::Power))),
        &Node::Binary(f, a, b) => {
            let (sign, left, right) = match f {
                Binary::Add => (" + ", Binding::Sum, Binding::Product),
                Binary::Subtract => (" - ", Binding::Sum, Binding::Product),
                Binary::Multiply => ("*", Binding::Product, Binding::Power),
                Binary::Divide => ("/", Binding::Product, Binding::Power),
                Binary::And => (" and ", Binding::And, Binding::Comparison),
                Binary::Or => (" or ", Binding::Or, Binding::And),
                _ => ("^", Binding::Atom, Binding::Atom),
            };
            let right = loose(b, right) || starts_with_minus(tree, b);
            joined(bracketed(a, loose(a, left)), sign, bracketed(b, right))
        }
        Node::Chain(first, rest) => {
            rest.iter().fold(vec![Piece::Node(*first)], |pieces, &(comparison, b)| {
                joined(pieces, comparison_sign(comparison), vec![Piece::Node(b)])
            })
        }
        Node::Builtin(f, arguments) => listed(format!("{}(", f.name()), arguments, ")"),
        Node::Call(name, arguments) => listed(format!("{name}("), arguments, ")"),
        Node::List(entries) => listed("[".to_owned(), entries, "]"),
        Node::Given(value) => vec![text(value.quoted())],
        Node::Function(name) => vec![text(name.clone())],
        Node::Member(a, name) => {
            joined(bracketed(*a, loose(*a, Binding::Atom)), ".", vec![text(name.clone())])
        }
        Node::For(each, over) => {
            let (search, body) = (each.search.map_or("", |f| f.name()), each.body.text());
            listed(format!("{search}({body} for {} in ", each.name), &[*over], ")")
        }
    }
}

fn comparison_sign(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Less => " < ",
        Comparison::LessOrEqual => " <= ",
        Comparison::Equal => " = ",
        Comparison::NotEqual => " != ",
        Comparison::GreaterOrEqual => " >= ",
        Comparison::Greater => " > ",
    }
}

fn bracketed(id: Id, needed: bool) -> Vec<Piece> {
    if needed { vec![text("("), Piece::Node(id), text(")")] } else { vec![Piece::Node(id)] }
}

fn joined(mut left: Vec<Piece>, sign: &'static str, right: Vec<Piece>) -> Vec<Piece> {
    left.push(text(sign));
    left.extend(right);
    left
}

fn listed(open: String, entries: &[Id], close: &'static str) -> Vec<Piece> {
    let mut pieces = vec![text(open)];
    for (index, &entry) in entries.iter().enumerate() {
        pieces.extend([text(if index == 0 { "" } else { ", " }), Piece::Node(entry)]);
    }
    pieces.push(text(close));
    pieces
}
