//! Formulas written back out, as plain text that parses again or as MathML.
//!
//! A printer only says which pieces one node is made of. [`write`] expands them from a work list, so
//! that a sum of thousands of terms needs no recursion.

mod mathml;
mod plain;

use std::borrow::Cow;

use crate::syntax::tree::{Expression, Id, Node};
use crate::tape::op::Binary;

#[derive(Clone)]
enum Piece {
    Text(Cow<'static, str>),
    Node(Id),
}

fn text(text: impl Into<Cow<'static, str>>) -> Piece {
    Piece::Text(text.into())
}

/// Expands `root` until it is done or `limit` bytes are passed.
fn write(root: Id, limit: usize, pieces: &dyn Fn(Id) -> Vec<Piece>) -> String {
    let mut out = String::new();
    let mut pending = vec![Piece::Node(root)];
    while let Some(piece) = pending.pop() {
        match piece {
            _ if out.len() > limit => return out + "…",
            Piece::Text(text) => out.push_str(&text),
            Piece::Node(id) => pending.extend(pieces(id).into_iter().rev()),
        }
    }
    out
}

/// How tightly a node holds together, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Sign,
    Power,
    Atom,
}

fn binding(tree: &Expression, id: Id) -> Binding {
    match tree.nodes[id] {
        Node::Binary(Binary::Or, ..) => Binding::Or,
        Node::Binary(Binary::And, ..) => Binding::And,
        Node::Chain(..) => Binding::Comparison,
        Node::Binary(Binary::Add | Binary::Subtract, ..) => Binding::Sum,
        Node::Binary(Binary::Multiply | Binary::Divide, ..) => Binding::Product,
        Node::Negate(_) => Binding::Sign,
        Node::Number(c) if c < 0.0 => Binding::Sign,
        Node::Binary(Binary::Power, ..) => Binding::Power,
        _ => Binding::Atom,
    }
}

/// Whether the node, written without brackets, would begin with a minus sign.
fn starts_with_minus(tree: &Expression, mut id: Id) -> bool {
    while let Node::Binary(Binary::Multiply | Binary::Divide, left, _) = tree.nodes[id] {
        id = left;
    }
    binding(tree, id) == Binding::Sign
}

/// The shortest digits that read back as the same number.
pub fn number(value: f64) -> String {
    if value == 0.0 {
        "0".to_owned()
    } else if (1e-5..1e15).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}
