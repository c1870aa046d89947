//! A formula as it was typed, before names are given values.
//!
//! The tree is flat: children come before their parents and the root is last. So nothing that walks,
//! clones or drops it needs recursion, however long the formula.

use std::ops::Range;

use super::builtins::Builtin;
use crate::tape::op::Binary;

/// The position of a node in its tree.
pub(crate) type Id = usize;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Node {
    Number(f64),
    E,
    Pi,
    Name(String),
    Negate(Id),
    /// One of + − · / ^ and, or.
    Binary(Binary, Id, Id),
    /// a < b ≤ c …
    Chain(Id, Vec<(Comparison, Id)>),
    Builtin(Builtin, Vec<Id>),
    /// A call of a function that the user defined.
    Call(String, Vec<Id>),
    List(Vec<Id>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Less,
    LessOrEqual,
    Equal,
    NotEqual,
    GreaterOrEqual,
    Greater,
}

/// A parsed formula.
#[derive(Clone, Debug, Default)]
pub struct Expression {
    pub(crate) nodes: Vec<Node>,
    pub(crate) spans: Vec<Range<usize>>,
}

impl Expression {
    pub(crate) fn push(&mut self, node: Node, span: Range<usize>) -> Id {
        self.nodes.push(node);
        self.spans.push(span);
        self.root()
    }

    pub(crate) fn root(&self) -> Id {
        self.nodes.len() - 1
    }

    /// Where the formula stands in the text.
    pub fn span(&self) -> Range<usize> {
        self.spans[self.root()].clone()
    }

    /// The value of a node that is a plain number, perhaps negated.
    pub(crate) fn literal(&self, id: Id) -> Option<f64> {
        match self.nodes[id] {
            Node::Number(c) => Some(c),
            Node::Negate(a) => match self.nodes[a] {
                Node::Number(c) => Some(-c),
                _ => None,
            },
            _ => None,
        }
    }
}
