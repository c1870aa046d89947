//! The operators of the grammar, loosest first. `atoms` reads what they operate on.
//!
//! ```text
//! condition = both ("or" both)*          sum     = product (("+" | "-") product)*
//! both      = chain ("and" chain)*       product = signed (("*" | "/" | nothing) signed)*
//! chain     = sum (comparison sum)*      signed  = ("+" | "-")* atom ("^" signed)?
//! ```
//!
//! Only nesting recurses, and [`limits::NESTING`] levels must fit the browser's small stack. So the
//! rules stay short, and whatever builds a message lives in a function of its own.

use std::ops::Range;

use super::builtins::Builtin;
use super::commas::decimal_comma;
use super::lexer::{Kind, Token};
use super::notes::Notes;
use super::tree::{Expression, Id, Node};
use super::{Mistake, Parsed, quoted, refuse};
use crate::tape::op::Binary;
use crate::{Diagnostic, Plain, limits};

pub(super) struct Parser<'a> {
    pub text: &'a str,
    pub tokens: Vec<Token>,
    pub at: usize,
    pub tree: Expression,
    pub notes: Notes,
    /// The bars, single and double, that are open within the innermost bracket.
    pub bars: [usize; 2],
    pub geometric: bool,
    pub source: Option<(&'a Plain, &'a str)>,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, tokens: Vec<Token>, notes: Notes) -> Self {
        let tokens = super::commas::separate_bracketed_numbers(tokens);
        Parser {
            text,
            tokens,
            at: 0,
            tree: Expression::default(),
            notes,
            bars: [0; 2],
            geometric: false,
            source: None,
            depth: 0,
        }
    }

    pub fn peek(&self) -> &Kind {
        self.ahead(0)
    }

    pub fn ahead(&self, by: usize) -> &Kind {
        self.tokens.get(self.at + by).map_or(&Kind::End, |token| &token.kind)
    }

    pub fn eat(&mut self, kind: &Kind) -> bool {
        let found = self.peek() == kind;
        self.at += usize::from(found);
        found
    }

    /// The span of the next token.
    pub fn here(&self) -> Range<usize> {
        self.tokens[self.at].span.clone()
    }

    /// Where the last token read ends.
    pub fn end(&self) -> usize {
        self.tokens[self.at.saturating_sub(1)].span.end
    }

    /// Whether the next token follows with no space.
    pub fn touches(&self) -> bool {
        self.end() == self.here().start
    }

    pub fn span(&self, id: Id) -> Range<usize> {
        self.tree.spans[id].clone()
    }

    /// Adds a node that reaches from `start` to the last token read.
    pub fn add(&mut self, node: Node, start: usize) -> Id {
        self.tree.push(node, start..self.end())
    }

    pub fn join(&mut self, f: Binary, a: Id, b: Id) -> Id {
        self.add(Node::Binary(f, a, b), self.tree.spans[a].start)
    }

    /// Follows a rule one level deeper.
    pub fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == limits::NESTING {
            return Err(self.too_deep());
        }
        self.depth += 1;
        let parsed = rule(self);
        self.depth -= 1;
        parsed
    }

    fn too_deep(&self) -> Box<Mistake> {
        Diagnostic::new(self.here(), "This passes the limit of 200 levels of nesting.").into()
    }

    /// One whole formula, taken out of the parser.
    pub fn formula(&mut self) -> Parsed<Expression> {
        self.sum()?;
        let tree = std::mem::take(&mut self.tree);
        // A geometric name may stand for a condition, which only its value can tell.
        if !self.geometric {
            check_conditions(&tree)?;
        }
        Ok(tree)
    }

    pub fn condition(&mut self) -> Parsed<Id> {
        let mut left = self.both()?;
        while self.eat(&Kind::Or) {
            let right = self.both()?;
            left = self.join(Binary::Or, left, right);
        }
        Ok(left)
    }

    fn both(&mut self) -> Parsed<Id> {
        let mut left = self.chain()?;
        while self.eat(&Kind::And) {
            let right = self.chain()?;
            left = self.join(Binary::And, left, right);
        }
        Ok(left)
    }

    pub fn chain(&mut self) -> Parsed<Id> {
        let first = self.sum()?;
        if self.geometric && matches!(self.peek(), Kind::In | Kind::Through) {
            return self.membership_or_range(first);
        }
        let mut rest = Vec::new();
        while let Kind::Compare(comparison) = *self.peek() {
            self.at += 1;
            rest.push((comparison, self.sum()?));
        }
        Ok(if rest.is_empty() {
            first
        } else {
            self.add(Node::Chain(first, rest), self.tree.spans[first].start)
        })
    }

    pub fn sum(&mut self) -> Parsed<Id> {
        let mut left = self.product()?;
        loop {
            let f = match self.peek() {
                Kind::Plus => Binary::Add,
                Kind::Minus => Binary::Subtract,
                _ => return Ok(left),
            };
            self.at += 1;
            let right = self.product()?;
            left = self.join(f, left, right);
        }
    }

    fn product(&mut self) -> Parsed<Id> {
        let mut left = self.signed()?;
        let mut last = left;
        while let Some(joint) = self.joint() {
            let right = self.signed()?;
            self.note_on_product(left, last, joint, right);
            left = self.join(
                if joint == Joint::Over { Binary::Divide } else { Binary::Multiply },
                left,
                right,
            );
            last = right;
        }
        Ok(left)
    }

    /// What joins the next factor on, if there is one. A number never follows without a sign.
    fn joint(&mut self) -> Option<Joint> {
        if self.eat(&Kind::Times) {
            return Some(Joint::Times);
        }
        if self.eat(&Kind::Over) {
            return Some(Joint::Over);
        }
        let follows = match self.peek() {
            Kind::Number(_) => false,
            Kind::Bar => self.bar_opens(),
            Kind::DoubleBar => self.bars[1] == 0,
            kind => kind.starts_operand(),
        };
        follows.then_some(if self.touches() { Joint::Touch } else { Joint::Space })
    }

    pub fn signed(&mut self) -> Parsed<Id> {
        let start = self.here().start;
        let is_negated = self.signs();
        let mut id = self.atom()?;
        if self.eat(&Kind::Caret) {
            // A bracket counts its own level.
            let exponent = if self.is_last_exponent_bracketed() {
                self.atom()
            } else {
                self.nested(Self::signed)
            }?;
            id = self.join(Binary::Power, id, exponent);
        }
        Ok(if is_negated { self.add(Node::Negate(id), start) } else { id })
    }

    /// Reads any signs, and says whether they come to a minus.
    pub fn signs(&mut self) -> bool {
        let mut is_negated = false;
        while matches!(self.peek(), Kind::Plus | Kind::Minus) {
            is_negated ^= self.peek() == &Kind::Minus;
            self.at += 1;
        }
        is_negated
    }

    /// Whether a bracket opens here, with no further power after it.
    fn is_last_exponent_bracketed(&self) -> bool {
        self.closing().is_some_and(|close| self.tokens[close + 1].kind != Kind::Caret)
    }

    /// The token that closes the bracket which opens here.
    pub fn closing(&self) -> Option<usize> {
        let mut depth = 0;
        let length = self.tokens[self.at..].iter().position(|token| {
            depth += i32::from(matches!(token.kind, Kind::Open(_)))
                - i32::from(matches!(token.kind, Kind::Close(_)));
            depth <= 0
        })?;
        (length > 0).then_some(self.at + length)
    }

    /// `1/2x`, `e^2x` and `x^1/2`, where the product so far is `left` and its last factor is `last`.
    fn note_on_product(&mut self, left: Id, last: Id, joint: Joint, right: Id) {
        let end = self.span(right).end;
        let is_unsigned = matches!(joint, Joint::Touch | Joint::Space);
        if let Node::Binary(Binary::Divide, above, _) = self.tree.nodes[left] {
            let is_spaced_number = joint == Joint::Space
                && [above, last].iter().all(|&id| self.tree.literal(id).is_some());
            if left != last && is_unsigned && !is_spaced_number {
                return self.notes.reaches_only(self.text, self.span(last), end, "below the line");
            }
        }
        let Some((base, exponent)) = self.bare_power(last) else { return };
        // In 5*10^-3 x the power is part of a number.
        let is_exponential = self.tree.nodes[base] == Node::E
            || self.tree.literal(base).is_some_and(|base| base != 10.0);
        let literal = self.tree.literal(exponent);
        let is_doubtful = match joint {
            Joint::Times => false,
            Joint::Over => {
                self.tree.nodes[base] == Node::E || literal.is_some_and(|p| p.abs() == 1.0)
            }
            Joint::Touch => is_exponential || literal.is_none(),
            Joint::Space => is_exponential && literal.is_some(),
        };
        if is_doubtful {
            self.notes.reaches_only(self.text, self.span(exponent), end, "in the exponent");
        }
    }

    /// The base and exponent of a power that no bracket closes.
    fn bare_power(&self, id: Id) -> Option<(Id, Id)> {
        let power = if let Node::Negate(inner) = self.tree.nodes[id] { inner } else { id };
        let Node::Binary(Binary::Power, base, exponent) = self.tree.nodes[power] else {
            return None;
        };
        (!self.text[..self.span(id).end].ends_with([')', ']', '}'])).then_some((base, exponent))
    }

    pub fn expect_end(&self) -> Parsed<()> {
        if self.peek() == &Kind::End { Ok(()) } else { Err(self.unexpected()) }
    }

    /// The mistake when the next token cannot follow a complete operand.
    pub fn unexpected(&self) -> Box<Mistake> {
        let span = self.here();
        let typed = &self.text[span.clone()];
        let message = match self.peek() {
            Kind::Number(_) => return self.missing_sign().into(),
            Kind::Comma => match self.decimal_comma_here() {
                Some(diagnostic) => return diagnostic.into(),
                None => {
                    "A comma cannot stand here. A list goes in square brackets, as in `[1, 2]`."
                        .to_owned()
                }
            },
            Kind::Close(_) => {
                let diagnostic =
                    Diagnostic::new(span.clone(), format!("This `{typed}` closes no bracket."));
                return diagnostic.with_fix("Remove it", span, "").into();
            }
            Kind::Compare(_) => format!(
                "`{typed}` cannot stand in a formula. A constraint goes after `subject to`."
            ),
            Kind::Or => {
                "`or` only joins conditions inside `if(…)`: all constraints must hold at once."
                    .to_owned()
            }
            _ => format!("{} cannot stand here.", quoted(typed)),
        };
        Diagnostic::new(span, message).into()
    }

    /// The proposal of a point, if the next token is a comma between digits.
    pub fn decimal_comma_here(&self) -> Option<Diagnostic> {
        let (before, after) =
            (self.tokens.get(self.at.checked_sub(1)?)?, self.tokens.get(self.at + 1)?);
        decimal_comma(self.text, before.span.start..after.span.end)
    }

    fn missing_sign(&self) -> Diagnostic {
        let (number, gap) = (&self.text[self.here()], self.end()..self.here().end);
        if matches!(self.tokens[self.at - 1].kind, Kind::Number(_)) {
            let message =
                "Two numbers stand side by side. Put a sign between them, or close the gap.";
            return Diagnostic::new(self.tokens[self.at - 1].span.start..gap.end, message);
        }
        // Copying from a PDF turns (x − 2)⁴ into (x − 2)4, so a product is not assumed.
        let message =
            format!("A sign is missing before {}: is it a power or a factor?", quoted(number));
        let (power, factor) = (format!("^{number}"), format!("*{number}"));
        Diagnostic::new(self.here(), message)
            .with_fix(format!("Write {power}"), gap.clone(), power)
            .with_fix(format!("Write {factor}"), gap, factor)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Joint {
    Times,
    Over,
    Touch,
    Space,
}

/// Conditions and numbers share one grammar, so that brackets can hold either; here they are told apart.
fn check_conditions(tree: &Expression) -> Parsed<()> {
    let check = |id: Id, wanted: bool| match (tree.nodes[id].is_condition(), wanted) {
        (true, false) => refuse(
            tree.spans[id].clone(),
            "A comparison is not a number. For cases, write `if(x < 0, a, b)`.",
        ),
        (false, true) => {
            refuse(tree.spans[id].clone(), "A condition is needed here, such as `x < 0`.")
        }
        _ => Ok(()),
    };
    for node in &tree.nodes {
        for (place, child) in node.children().into_iter().enumerate() {
            let is_test = matches!(node, Node::Builtin(Builtin::If, _)) && place == 0;
            check(child, is_test || matches!(node, Node::Binary(Binary::And | Binary::Or, ..)))?;
        }
    }
    check(tree.root(), false)
}
