//! A formula as it was typed, before names are given values.
//!
//! The tree is flat: children come before their parents and the root is last. So nothing that walks,
//! clones or drops it needs recursion, however long the formula.

use std::cmp::Ordering;
use std::ops::Range;

use super::builtins::Builtin;
use super::geometry::Geometry;
use crate::Datum;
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
    /// Quoted text, or a value that comes from outside the formula.
    Given(Box<Datum>),
    /// `a.x`
    Member(Id, String),
    /// A function of the user's, handed to another uncalled.
    Function(String),
    /// `body for name in …`, with what the name runs over.
    For(Box<Loop>, Id),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Loop {
    pub name: String,
    /// A tree of its own, since it is evaluated many times.
    pub body: Expression,
    /// Whether the body is a further `for` of the same list.
    pub continues: bool,
    /// `argmin` or one of its kin, if the loop is its argument.
    pub search: Option<Geometry>,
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

impl Comparison {
    /// How the left side stands to the right, strictness aside.
    pub fn direction(self) -> Ordering {
        match self {
            Comparison::Less | Comparison::LessOrEqual => Ordering::Less,
            Comparison::Equal | Comparison::NotEqual => Ordering::Equal,
            Comparison::Greater | Comparison::GreaterOrEqual => Ordering::Greater,
        }
    }
}

impl Node {
    pub fn children(&self) -> Vec<Id> {
        match self {
            Node::Number(_) | Node::E | Node::Pi | Node::Name(_) => Vec::new(),
            Node::Given(_) | Node::Function(_) => Vec::new(),
            Node::Negate(a) | Node::Member(a, _) | Node::For(_, a) => vec![*a],
            Node::Binary(_, a, b) => vec![*a, *b],
            Node::Chain(first, rest) => {
                [*first].into_iter().chain(rest.iter().map(|link| link.1)).collect()
            }
            Node::Builtin(_, ids) | Node::Call(_, ids) | Node::List(ids) => ids.clone(),
        }
    }

    /// Whether it is true or false, rather than a number.
    pub fn is_condition(&self) -> bool {
        matches!(self, Node::Chain(..) | Node::Binary(Binary::And | Binary::Or, ..))
    }

    fn renumber(&mut self, new: impl Fn(Id) -> Id) {
        match self {
            Node::Number(_) | Node::E | Node::Pi | Node::Name(_) => {}
            Node::Given(_) | Node::Function(_) => {}
            Node::Negate(a) | Node::Member(a, _) | Node::For(_, a) => *a = new(*a),
            Node::Binary(_, a, b) => (*a, *b) = (new(*a), new(*b)),
            Node::Chain(first, rest) => {
                *first = new(*first);
                rest.iter_mut().for_each(|link| link.1 = new(link.1));
            }
            Node::Builtin(_, ids) | Node::Call(_, ids) | Node::List(ids) => {
                ids.iter_mut().for_each(|id| *id = new(*id))
            }
        }
    }
}

/// A parsed formula. Its spans are those of the plain text.
#[derive(Clone, Debug, Default, PartialEq)]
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

    /// Each use of a variable or a definition, with its place.
    pub fn names(&self) -> impl Iterator<Item = (&str, Range<usize>)> {
        let mut names = Vec::new();
        for (node, span) in self.nodes.iter().zip(&self.spans) {
            match node {
                Node::Name(name) | Node::Call(name, _) | Node::Function(name) => {
                    names.push((name.as_str(), span.clone()))
                }
                Node::For(each, _) => {
                    names.extend(each.body.names().filter(|found| found.0 != each.name))
                }
                _ => {}
            }
        }
        names.into_iter()
    }

    /// A formula that is just this value.
    pub fn given(value: Datum, span: Range<usize>) -> Expression {
        Expression { nodes: vec![Node::Given(Box::new(value))], spans: vec![span] }
    }

    /// This point, moved to the nearest point of a set.
    pub fn held_in(&self, set: &Expression) -> Expression {
        self.held(Geometry::Project, set)
    }

    /// This point, moved to the nearest point on the boundary of a set.
    pub fn held_on(&self, set: &Expression) -> Expression {
        self.held(Geometry::Foot, set)
    }

    /// This point, moved up or down to the graph of a function.
    pub fn held_on_graph(&self, function: &Expression) -> Expression {
        self.held(Geometry::Lift, function)
    }

    fn held(&self, f: Geometry, to: &Expression) -> Expression {
        let mut tree = self.clone();
        let arguments = vec![tree.root(), tree.append(to)];
        let span = self.span().start.min(to.span().start)..to.span().end;
        tree.push(Node::Builtin(Builtin::Geometry(f), arguments), span);
        tree
    }

    /// Takes out the nodes from `first` on, which must be a whole formula.
    pub(crate) fn split_off(&mut self, first: Id) -> Expression {
        let mut nodes = self.nodes.split_off(first);
        nodes.iter_mut().for_each(|node| node.renumber(|id| id - first));
        Expression { nodes, spans: self.spans.split_off(first) }
    }

    /// The name, if the formula is nothing more.
    pub fn as_name(&self) -> Option<&str> {
        match &self.nodes[..] {
            [Node::Name(name)] => Some(name),
            _ => None,
        }
    }

    /// Whether the formula is a list typed out entry by entry.
    pub fn is_list(&self) -> bool {
        matches!(self.nodes[self.root()], Node::List(_))
    }

    /// The number, if the formula is nothing more.
    pub fn as_number(&self) -> Option<f64> {
        self.literal(self.root())
    }

    /// The number that is added last, as in `x - 2`, and where the formula before it ends.
    pub fn last_constant(&self) -> Option<(usize, f64)> {
        match self.nodes[self.root()] {
            Node::Binary(f @ (Binary::Add | Binary::Subtract), a, b)
                if self.spans[b].end == self.span().end =>
            {
                Some((self.spans[a].end, f.value(0.0, self.literal(b)?)))
            }
            _ => None,
        }
    }

    /// This formula less another, as a person would write it: x − 0 is x, and x − (−1) is x + 1.
    pub(crate) fn minus(&self, other: &Expression) -> Expression {
        let span = self.span().start.min(other.span().start)..self.span().end.max(other.span().end);
        let mut tree = self.clone();
        let left = tree.root();
        let node = match other.as_number() {
            Some(0.0) => return tree,
            Some(c) if c < 0.0 => {
                Node::Binary(Binary::Add, left, tree.push(Node::Number(-c), other.span()))
            }
            _ if self.as_number() == Some(0.0) => match other.nodes[other.root()] {
                Node::Negate(inner) => return other.up_to(inner),
                _ => Node::Negate(tree.append(other)),
            },
            _ => Node::Binary(Binary::Subtract, left, tree.append(other)),
        };
        tree.push(node, span);
        tree
    }

    /// The tree whose root is `id`, with whatever came before it.
    fn up_to(&self, id: Id) -> Expression {
        Expression { nodes: self.nodes[..=id].to_vec(), spans: self.spans[..=id].to_vec() }
    }

    fn append(&mut self, other: &Expression) -> Id {
        let offset = self.nodes.len();
        self.nodes.extend_from_slice(&other.nodes);
        self.spans.extend_from_slice(&other.spans);
        self.nodes[offset..].iter_mut().for_each(|node| node.renumber(|id| id + offset));
        self.root()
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
