//! The operands of the grammar: numbers, names, brackets, lists, calls, fractions and roots.

use std::ops::RangeInclusive;

use super::builtins::Builtin;
use super::commas::decimal_comma;
use super::lexer::Kind;
use super::parser::Parser;
use super::tree::{Id, Node};
use super::{Mistake, Parsed, quoted, refuse};
use crate::tape::op::{Binary, Unary};
use crate::{Diagnostic, limits};

impl Parser<'_> {
    pub fn atom(&mut self) -> Parsed<Id> {
        let atom = match *self.peek() {
            Kind::Text => Ok(self.quotation()),
            Kind::Open(_) => self.group(),
            Kind::Bar | Kind::DoubleBar => self.nested(Self::barred),
            Kind::Builtin(f) => self.builtin(f),
            Kind::Function(..) => self.call(),
            Kind::Frac => self.fraction(),
            Kind::Radical(degree) => self.radical(degree),
            _ => self.leaf(),
        }?;
        if self.geometric { self.parts_of(atom) } else { Ok(atom) }
    }

    fn leaf(&mut self) -> Parsed<Id> {
        let node = match self.peek() {
            Kind::Number(value) => Node::Number(*value),
            Kind::E => Node::E,
            Kind::Pi => Node::Pi,
            Kind::Name(name) => Node::Name(name.clone()),
            _ => return Err(self.missing_operand()),
        };
        let start = self.here().start;
        self.at += 1;
        Ok(self.add(node, start))
    }

    fn missing_operand(&self) -> Box<Mistake> {
        let next = quoted(&self.text[self.here()]);
        let previous = self.at.checked_sub(1).map(|at| self.tokens[at].span.clone());
        match (previous, self.peek()) {
            (None, Kind::End) => {
                Diagnostic::new(self.here(), "Type a formula here, such as `x^2 + y^2`.")
            }
            (None, _) => {
                Diagnostic::new(self.here(), format!("Something is missing before {next}."))
            }
            (Some(span), Kind::End) => Diagnostic::new(
                span.clone(),
                format!("Something is missing after {}.", quoted(&self.text[span])),
            ),
            (Some(span), _) => {
                let message = format!(
                    "Something is missing between {} and {next}.",
                    quoted(&self.text[span.clone()])
                );
                Diagnostic::new(span.start..self.here().end, message)
            }
        }
        .into()
    }

    /// One formula in brackets, or a list.
    fn group(&mut self) -> Parsed<Id> {
        let open = self.at;
        let entries = self.bracketed()?;
        self.close_group(open, entries)
    }

    fn close_group(&mut self, open: usize, entries: Vec<Id>) -> Parsed<Id> {
        let span = self.tokens[open].span.start..self.end();
        if let [only] = entries[..] {
            self.tree.spans[only] = span;
            return Ok(only);
        }
        let is_vector = self.geometric
            || matches!(
                self.tokens[..open]
                    .iter()
                    .rev()
                    .map(|token| &token.kind)
                    .take(2)
                    .collect::<Vec<_>>()[..],
                [Kind::Bar | Kind::DoubleBar, ..] | [Kind::Open(_), Kind::Builtin(Builtin::Norm)]
            );
        let is_exponent = open > 0 && self.tokens[open - 1].kind == Kind::Caret;
        if is_exponent || (self.tokens[open].kind == Kind::Open(')') && !is_vector) {
            let message = "A comma cannot stand in these brackets. A list is written `[1, 2]`, a length `norm(x, y)`.";
            return Err(decimal_comma(self.text, span.clone())
                .unwrap_or(Diagnostic::new(span, message))
                .into());
        }
        if entries.len() > limits::LIST_ENTRIES {
            return refuse(
                span,
                format!(
                    "This list has {} entries; the limit is 10,000 list entries.",
                    entries.len()
                ),
            );
        }
        // `[0,5]` is a pair of numbers, but `[0,5x]` is more likely half of x.
        if let [a, b] = entries[..]
            && [a, b].iter().any(|&id| self.tree.literal(id).is_none())
            && let Some(diagnostic) = decimal_comma(self.text, self.span(a).end..self.span(b).start)
        {
            return Err(diagnostic.into());
        }
        self.check_separators(&entries)?;
        Ok(self.add(Node::List(entries), span.start))
    }

    /// What stands between the bracket that opens here and its partner.
    pub fn bracketed(&mut self) -> Parsed<Vec<Id>> {
        let open = self.at;
        let bars = std::mem::take(&mut self.bars);
        self.at += 1;
        let entries = self.nested(Self::separated)?;
        self.bars = bars;
        self.close(open)?;
        Ok(entries)
    }

    pub fn separated(&mut self) -> Parsed<Vec<Id>> {
        let mut entries = Vec::new();
        loop {
            let first = self.tree.nodes.len();
            let entry = self.condition()?;
            entries.push(if self.peek() == &Kind::For { self.looped(first)? } else { entry });
            if !(self.eat(&Kind::Comma) || self.eat(&Kind::Semicolon))
                || self.peek() == &Kind::Close(']')
            {
                return Ok(entries);
            }
        }
    }

    /// Reads the partner of the bracket or bar at `open`.
    pub fn close(&mut self, open: usize) -> Parsed<()> {
        let span = self.tokens[open].span.clone();
        let (partner, sign) = match self.tokens[open].kind {
            Kind::Open(sign) => (Kind::Close(sign), sign.to_string()),
            ref bar => (bar.clone(), self.text[span.clone()].to_owned()),
        };
        let opening = &self.text[span.clone()];
        let diagnostic = match self.peek() {
            kind if *kind == partner => {
                self.at += 1;
                return Ok(());
            }
            Kind::Close(other) if matches!(partner, Kind::Close(_)) => {
                Diagnostic::new(self.here(), format!("`{opening}` is closed by `{other}`."))
                    .or_write(&sign)
            }
            Kind::End | Kind::Close(_) | Kind::Compare(_) => {
                let diagnostic =
                    Diagnostic::new(span, format!("This `{opening}` is never closed."));
                diagnostic.with_fix(format!("Add {sign}"), self.end()..self.end(), sign)
            }
            _ => return Err(self.unexpected()),
        };
        Err(diagnostic.into())
    }

    fn call(&mut self) -> Parsed<Id> {
        let name = self.at;
        self.at += 1;
        let arguments =
            if matches!(self.peek(), Kind::Open(_)) { self.bracketed()? } else { Vec::new() };
        self.close_call(name, arguments)
    }

    /// A built-in function with its arguments, and perhaps a power before them, as in `cos^2 x`.
    fn builtin(&mut self, f: Builtin) -> Parsed<Id> {
        let name = self.at;
        self.at += 1;
        let power =
            if self.eat(&Kind::Caret) { Some(self.nested(Self::signed_atom)?) } else { None };
        let arguments = match self.peek() {
            Kind::Open(_) => self.bracketed()?,
            Kind::End | Kind::Times | Kind::Over | Kind::Close(_) => Vec::new(),
            _ if f.arity() == (1..=1) => vec![self.nested(Self::bare_argument)?],
            _ => Vec::new(),
        };
        let call = self.close_call(name, arguments)?;
        power.map_or(Ok(call), |power| self.raise_call(f, call, power))
    }

    fn signed_atom(&mut self) -> Parsed<Id> {
        let start = self.here().start;
        let is_negated = self.signs();
        let id = self.atom()?;
        Ok(if is_negated { self.add(Node::Negate(id), start) } else { id })
    }

    fn close_call(&mut self, name: usize, arguments: Vec<Id>) -> Parsed<Id> {
        let start = self.tokens[name].span.start;
        let (arity, node) = match self.tokens[name].kind.clone() {
            Kind::Builtin(f) => (f.arity(), Node::Builtin(f, arguments.clone())),
            Kind::Function(name, 0) => (0..=usize::MAX, Node::Call(name, arguments.clone())),
            Kind::Function(name, arity) => (arity..=arity, Node::Call(name, arguments.clone())),
            _ => return Err(self.unexpected()),
        };
        // A point may stand for all the arguments, and a bare name for the function itself.
        let is_short = self.geometric
            && matches!(node, Node::Call(..))
            && (arguments.len() == 1 || (arguments.is_empty() && !self.peek().starts_operand()));
        if !arity.contains(&arguments.len()) && !is_short {
            return Err(self.wrong_arity(name, &arity, arguments.len()).into());
        }
        if let (Node::Builtin(Builtin::Norm, _), [_, last]) = (&node, &arguments[..])
            && matches!(self.tree.literal(*last), Some(1.0 | 2.0))
        {
            let (span, message) =
                (self.span(*last), "This is read as a second coordinate, not as the kind of norm.");
            self.notes.add(|| Diagnostic::new(span, message));
        }
        if let Node::Builtin(Builtin::Geometry(f), _) = node {
            return self.close_geometric_call(f, arguments, start);
        }
        if arity.start() != arity.end() {
            self.check_separators(&arguments)?;
        }
        Ok(self.add(node, start))
    }

    fn wrong_arity(&self, name: usize, arity: &RangeInclusive<usize>, given: usize) -> Diagnostic {
        let token = &self.tokens[name];
        let (span, typed) = (token.span.start..self.end(), quoted(&self.text[token.span.clone()]));
        let wanted = if *arity.start() == 1 {
            "one argument".to_owned()
        } else {
            format!("{} arguments", arity.start())
        };
        let advice = match token.kind {
            Kind::Builtin(Builtin::Unary(Unary::Ln)) => " For base b, write `ln(x)/ln(b)`.",
            Kind::Builtin(Builtin::Unary(Unary::Atan)) => {
                " For the angle of a point, write `atan2(y, x)`."
            }
            Kind::Builtin(Builtin::If) => " Write `if(x < 0, a, b)`.",
            Kind::Builtin(Builtin::Sum) => {
                " It adds up a list: after `let k = [1, 2, 3]`, write `sum((x - k)^2)`."
            }
            _ => "",
        };
        if given == 0 {
            return Diagnostic::new(
                span,
                format!("{typed} is a function, so brackets must follow it.{advice}"),
            );
        }
        let decimal = decimal_comma(self.text, span.clone()).filter(|_| given > *arity.end());
        decimal.unwrap_or_else(|| {
            Diagnostic::new(span, format!("{typed} takes {wanted}, not {given}.{advice}"))
        })
    }

    fn raise_call(&mut self, f: Builtin, call: Id, power: Id) -> Parsed<Id> {
        if self.tree.literal(power) != Some(-1.0) {
            return Ok(self.join(Binary::Power, call, power));
        }
        let (span, name) = (self.span(call).start..self.span(power).end, f.name());
        let (Some(inverse), Node::Builtin(called, _)) = (f.inverse(), &mut self.tree.nodes[call])
        else {
            return refuse(
                span,
                format!(
                    "`{name}^-1` is ambiguous. Write `1/{name}(x)`, or name the inverse function."
                ),
            );
        };
        *called = inverse;
        let message = format!(
            "`{name}^-1` is read as the inverse function `{}`, not as `1/{name}`.",
            inverse.name()
        );
        self.notes.add(|| Diagnostic::new(span, message).or_write(inverse.name()));
        Ok(call)
    }

    /// The argument in `sin 2x`: it runs over names that touch it, or that follow a number.
    fn bare_argument(&mut self) -> Parsed<Id> {
        let first = self.at;
        let mut argument = self.signed()?;
        while self.peek().is_value()
            && (self.touches()
                || matches!(self.tokens[self.at - 1].kind, Kind::Number(_) | Kind::Pi))
        {
            let factor = self.signed()?;
            argument = self.join(Binary::Multiply, argument, factor);
        }
        self.note_on_bare_argument(first, argument);
        Ok(argument)
    }

    fn note_on_bare_argument(&mut self, first: usize, argument: Id) {
        let span = self.span(argument);
        if self.text[..span.end].ends_with([')', ']', '}', '|']) {
            return;
        }
        let names = self.tokens[first..self.at]
            .iter()
            .filter(|token| matches!(token.kind, Kind::Name(_) | Kind::E))
            .count();
        let is_joined = self.tokens[first - 1].span.end == span.start
            && matches!(self.tokens[first].kind, Kind::Number(_));
        let goes_on = self.peek().is_value() || matches!(self.peek(), Kind::Over | Kind::Open(_));
        if names > 1 || goes_on || (is_joined && names > 0) {
            let (typed, bracketed) =
                (&self.text[span.clone()], format!("({})", &self.text[span.clone()]));
            let message = format!(
                "The function is applied to {}. Brackets would make that plain.",
                quoted(typed)
            );
            self.notes.add(|| Diagnostic::new(span, message).or_write(&bracketed));
        }
    }

    /// An argument of a TeX command or a root sign. A bracket counts its own level.
    fn argument(&mut self) -> Parsed<Id> {
        if matches!(self.peek(), Kind::Open(_)) {
            self.group()
        } else {
            self.nested(Self::signed_atom)
        }
    }

    fn fraction(&mut self) -> Parsed<Id> {
        let start = self.here().start;
        self.at += 1;
        let above = self.argument()?;
        let below = self.argument()?;
        Ok(self.add(Node::Binary(Binary::Divide, above, below), start))
    }

    fn radical(&mut self, degree: u8) -> Parsed<Id> {
        let start = self.here().start;
        self.at += 1;
        let has_degree = self.peek() == &Kind::Open(']')
            && self.closing().is_some_and(|close| self.tokens[close + 1].kind.starts_operand());
        let degree = if has_degree {
            self.group()?
        } else {
            self.add(Node::Number(f64::from(degree)), start)
        };
        let is_bracketed = matches!(self.peek(), Kind::Open(_));
        let radicand = if is_bracketed { self.group() } else { self.nested(Self::signed) }?;
        if !is_bracketed && self.touches() && self.peek().is_value() {
            self.notes.reaches_only(
                self.text,
                self.span(radicand),
                self.here().end,
                "under the root",
            );
        }
        Ok(self.root(degree, radicand, start))
    }

    fn root(&mut self, degree: Id, radicand: Id, start: usize) -> Id {
        let node = match self.tree.literal(degree) {
            Some(2.0) => Node::Builtin(Builtin::Unary(Unary::Sqrt), vec![radicand]),
            Some(3.0) => Node::Builtin(Builtin::Unary(Unary::Cbrt), vec![radicand]),
            _ => {
                let one = self.add(Node::Number(1.0), start);
                Node::Binary(Binary::Power, radicand, self.join(Binary::Divide, one, degree))
            }
        };
        self.add(node, start)
    }
}
