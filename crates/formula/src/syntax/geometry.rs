//! What the grammar gains in a drawing: members, entries, ranges, `in`, `for`, text and more functions.

use std::ops::RangeInclusive;

use super::builtins::Builtin;
use super::lexer::{Kind, Lexer};
use super::parser::Parser;
use super::tree::{Expression, Id, Loop, Node};
use super::{Parsed, leading_name, refuse};
use crate::Datum;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Geometry {
    Dot,
    Perp,
    Unit,
    Angle,
    Rotate,
    Transpose,
    Det,
    Solve,
    Inverse,
    Eigenvalues,
    Eigenvectors,
    Grad,
    Hessian,
    At,
    Hull,
    Cone,
    Disc,
    Project,
    /// The nearest point on the boundary of a set.
    Foot,
    /// The point of a graph above or below a point.
    Lift,
    Distance,
    Vertices,
    ConvexOn,
    Inside,
    Not,
    Any,
    Defined,
    Count,
    Entry,
    Join,
    Range,
    Linspace,
    Iterate,
    Cobweb,
    Argmin,
    Argmax,
    Inf,
    Sup,
    Root,
}

const ANY: usize = usize::MAX;

/// Each function with its name, and the fewest and the most arguments that it takes.
const FUNCTIONS: [(Geometry, &str, usize, usize); 37] = [
    (Geometry::Dot, "dot", 2, 2),
    (Geometry::Perp, "perp", 1, 1),
    (Geometry::Unit, "unit", 1, 1),
    (Geometry::Angle, "angle", 1, 2),
    (Geometry::Rotate, "rotate", 2, 2),
    (Geometry::Transpose, "transpose", 1, 1),
    (Geometry::Det, "det", 1, 1),
    (Geometry::Solve, "solve", 2, 2),
    (Geometry::Inverse, "inverse", 1, 1),
    (Geometry::Eigenvalues, "eigenvalues", 1, 1),
    (Geometry::Eigenvectors, "eigenvectors", 1, 1),
    (Geometry::Grad, "grad", 2, 2),
    (Geometry::Hessian, "hessian", 2, 2),
    (Geometry::At, "value", 2, 2),
    (Geometry::Hull, "hull", 1, ANY),
    (Geometry::Cone, "cone", 1, ANY),
    (Geometry::Disc, "disc", 2, 2),
    (Geometry::Project, "project", 2, 2),
    (Geometry::Distance, "distance", 2, 2),
    (Geometry::Vertices, "vertices", 1, 1),
    (Geometry::ConvexOn, "convex_on", 3, 3),
    (Geometry::Inside, "inside", 2, 2),
    (Geometry::Not, "not", 1, 1),
    (Geometry::Any, "any", 1, 1),
    (Geometry::Defined, "defined", 1, 1),
    (Geometry::Count, "count", 1, 1),
    (Geometry::Entry, "entry", 2, 2),
    (Geometry::Join, "join", 1, ANY),
    (Geometry::Range, "range", 2, 2),
    (Geometry::Linspace, "linspace", 3, 3),
    (Geometry::Iterate, "iterate", 3, 3),
    (Geometry::Cobweb, "cobweb", 1, 1),
    (Geometry::Argmin, "argmin", 1, 1),
    (Geometry::Argmax, "argmax", 1, 1),
    (Geometry::Inf, "inf", 1, 1),
    (Geometry::Sup, "sup", 1, 1),
    (Geometry::Root, "root", 1, 1),
];

impl Geometry {
    pub fn named(name: &str) -> Option<Geometry> {
        FUNCTIONS.iter().find(|entry| entry.1.eq_ignore_ascii_case(name)).map(|entry| entry.0)
    }

    pub fn name(self) -> &'static str {
        FUNCTIONS.iter().find(|entry| entry.0 == self).map_or("on", |entry| entry.1)
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        FUNCTIONS.iter().map(|entry| entry.1)
    }

    pub fn arity(self) -> RangeInclusive<usize> {
        FUNCTIONS.iter().find(|entry| entry.0 == self).map_or(2..=2, |entry| entry.2..=entry.3)
    }
}

/// The names that follow `for`. They must be known before the formula in front of them is cut into words.
pub(super) fn running_names(text: &str) -> impl Iterator<Item = String> {
    let names = text.split("for ").skip(1).filter_map(|rest| leading_name(rest.trim_start()));
    names.map(|found| found.0).take(100)
}

impl Lexer<'_> {
    pub fn geometric_token(&self) -> Parsed<Option<(Kind, usize)>> {
        let rest = self.rest();
        Ok(if !self.names.vocabulary.geometric {
            None
        } else if rest.starts_with("..") {
            Some((Kind::Through, 2))
        } else if let Some(inner) = rest.strip_prefix('"') {
            let Some(length) = inner.find('"') else {
                return refuse(self.at..self.at + 1, "This `\"` is never closed.");
            };
            Some((Kind::Text, length + 2))
        } else {
            let member = rest.strip_prefix('.').and_then(leading_name);
            member.map(|(name, length)| (Kind::Member(name), length + 1))
        })
    }

    /// Whether a bracket at this place picks an entry of a list.
    pub fn is_entry(&self, at: usize) -> bool {
        self.names.vocabulary.geometric && self.text[at..].starts_with('[')
    }
}

impl Parser<'_> {
    pub fn value(&mut self) -> Parsed<Expression> {
        if !self.geometric {
            return self.formula();
        }
        self.condition()?;
        Ok(std::mem::take(&mut self.tree))
    }

    pub fn values(&mut self) -> Parsed<Vec<Expression>> {
        let mut values = vec![self.value()?];
        while self.eat(&Kind::Comma) {
            values.push(self.value()?);
        }
        Ok(values)
    }

    pub fn quotation(&mut self) -> Id {
        let span = self.here();
        let inner = span.start + 1..span.end - 1;
        let text = match self.source {
            Some((plain, typed)) => &typed[plain.typed_around(inner)],
            None => &self.text[inner],
        };
        self.at += 1;
        self.add(Node::Given(Box::new(Datum::Text(text.to_owned()))), span.start)
    }

    /// An operand with any members and entries that are taken of it: `run.iterates[2].x`.
    pub fn parts_of(&mut self, mut id: Id) -> Parsed<Id> {
        loop {
            let start = self.span(id).start;
            let node = match self.peek().clone() {
                Kind::Member(name) => {
                    self.at += 1;
                    Node::Member(id, name)
                }
                Kind::Open(']') if self.touches() && self.tree.literal(id).is_none() => {
                    let [index] = self.bracketed()?[..] else {
                        let message = "One index goes in these brackets, as in `A[0][1]`.";
                        return refuse(start..self.end(), message);
                    };
                    Node::Builtin(Builtin::Geometry(Geometry::Entry), vec![id, index])
                }
                _ => return Ok(id),
            };
            id = self.add(node, start);
        }
    }

    /// The rest of `p in K` or `1..n`.
    pub fn membership_or_range(&mut self, first: Id) -> Parsed<Id> {
        let f = if self.peek() == &Kind::In { Geometry::Inside } else { Geometry::Range };
        self.at += 1;
        let second = self.sum()?;
        let start = self.span(first).start;
        Ok(self.add(Node::Builtin(Builtin::Geometry(f), vec![first, second]), start))
    }

    /// The `for` clauses after a formula whose nodes begin at `first`.
    pub fn looped(&mut self, first: Id) -> Parsed<Id> {
        let body = self.tree.split_off(first);
        self.clauses(body)
    }

    fn clauses(&mut self, mut body: Expression) -> Parsed<Id> {
        let start = body.span().start;
        let (Kind::Name(name), Kind::In) = (self.ahead(1).clone(), self.ahead(2)) else {
            return refuse(self.here(), "After `for` come a name and a list: `for k in 1..5`.");
        };
        self.at += 3;
        let over = self.nested(Self::chain)?;
        let continues = self.peek() == &Kind::For;
        if continues {
            let first = self.tree.nodes.len();
            self.nested(|parser| parser.clauses(body))?;
            body = self.tree.split_off(first);
        }
        Ok(self.add(Node::For(Box::new(Loop { name, body, continues, search: None }), over), start))
    }

    pub fn close_geometric_call(
        &mut self,
        f: Geometry,
        arguments: Vec<Id>,
        start: usize,
    ) -> Parsed<Id> {
        use Geometry::{Argmax, Argmin, Grad, Hessian, Inf, Iterate, Root, Sup};
        let (first, span) = (arguments[0], start..self.end());
        match (f, &mut self.tree.nodes[first]) {
            (Grad | Hessian | Iterate, Node::Call(name, given)) if given.is_empty() => {
                self.tree.nodes[first] = Node::Function(std::mem::take(name));
            }
            (Argmin | Argmax | Inf | Sup | Root, Node::For(each, _))
                if !each.continues && each.search.is_none() =>
            {
                each.search = Some(f);
                self.tree.spans[first] = span;
                return Ok(first);
            }
            (Argmin | Argmax | Inf | Sup | Root, _) => {
                return refuse(span, format!("Write `{}(t^2 - 2 for t in [0, 3])`.", f.name()));
            }
            _ => {}
        }
        Ok(self.add(Node::Builtin(Builtin::Geometry(f), arguments), start))
    }
}
