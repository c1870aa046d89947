//! Reads a run of letters and digits as the names it is made of: `xln` in `xln(x)` is x, then ln.

use std::ops::Range;

use super::builtins::Builtin;
use super::lexer::{Kind, Lexer, Token, digits};
use super::{Parsed, quoted, refuse};
use crate::Diagnostic;
use crate::tape::op::Unary;

/// The libraries whose names are dropped from `np.exp` and its kin.
const MODULES: [&str; 11] =
    ["np", "numpy", "math", "jnp", "torch", "sp", "sympy", "scipy", "cp", "linalg", "std"];

/// A longer name is only recognised when it stands alone.
const LONGEST_PART: usize = 16;

/// A word in its one spelling: `x_1` and `x_{1}` are both `x1`.
pub(super) struct Word {
    pub name: String,
    /// Where each byte of the name stands in the text, and then where the word ends.
    places: Vec<usize>,
}

impl Word {
    fn read(text: &str, start: usize) -> Word {
        let mut word = Word { name: String::new(), places: Vec::new() };
        let mut at = start;
        let is_part = |c: char| c.is_alphabetic() || c.is_ascii_digit();
        loop {
            let rest = &text[at..];
            let braced = rest
                .strip_prefix("_{")
                .map(|inner| &inner[..inner.find(|c| !is_part(c) && c != ' ').unwrap_or(0)]);
            if let Some(inner) = braced.filter(|inner| {
                rest[2 + inner.len()..].starts_with('}') && !inner.trim().is_empty()
            }) {
                word.push(if digits(inner.trim()) > 0 { "" } else { "_" }, at);
                word.push(inner.trim(), at);
                at += inner.len() + 3;
                break;
            }
            let is_subscript = rest.starts_with('_');
            let Some(c) = rest[usize::from(is_subscript)..].chars().next().filter(|&c| is_part(c))
            else {
                break;
            };
            word.push(if is_subscript && !c.is_ascii_digit() { "_" } else { "" }, at);
            word.push(c.encode_utf8(&mut [0; 4]), at);
            at += usize::from(is_subscript) + c.len_utf8();
        }
        word.places.push(at);
        word
    }

    fn push(&mut self, part: &str, place: usize) {
        self.name.push_str(part);
        self.places.resize(self.name.len(), place);
    }

    pub fn span(&self, part: Range<usize>) -> Range<usize> {
        self.places[part.start]..self.places[part.end]
    }

    pub fn whole(&self) -> Range<usize> {
        self.span(0..self.name.len())
    }
}

/// The name that plain text begins with, in its one spelling, and the length it is typed with.
pub fn leading_name(text: &str) -> Option<(String, usize)> {
    let word = text.starts_with(char::is_alphabetic).then(|| Word::read(text, 0))?;
    let length = word.whole().end;
    Some((word.name, length))
}

impl Lexer<'_> {
    pub fn word(&mut self) -> Parsed<()> {
        // In `\frac x2` the numerator is one letter.
        let is_numerator = self.tokens.last().is_some_and(|last| last.kind == Kind::Frac);
        let end =
            if is_numerator { self.text.ceil_char_boundary(self.at + 1) } else { self.text.len() };
        let word = Word::read(&self.text[..end], self.at);
        let (name, span) = (word.name.to_lowercase(), word.whole());
        let after = &self.text[span.end..];
        let is_module =
            after.strip_prefix('.').is_some_and(|member| member.starts_with(char::is_alphabetic));
        let is_geometric = self.names.vocabulary.geometric;
        let is_own = is_geometric && self.names.vocabulary.declares(&word.name);
        if is_module && !is_own && MODULES.contains(&name.as_str()) {
            self.at = span.end + 1;
            return Ok(());
        }
        let is_own = is_own || (is_geometric && self.names.parameters.contains(&word.name));
        if !is_own && self.indexed(&word)? {
            return Ok(());
        }
        let parts = match (self.names.meaning(&word.name), name.as_str()) {
            (_, "and") => vec![(Kind::And, 0..word.name.len())],
            (_, "for") if is_geometric => vec![(Kind::For, 0..word.name.len())],
            (_, "or") => vec![(Kind::Or, 0..word.name.len())],
            (_, "in") if word.name != "In" || !after.starts_with('(') => {
                vec![(Kind::In, 0..word.name.len())]
            }
            (Some(kind), _) => vec![(kind, 0..word.name.len())],
            (None, "array") if after.starts_with("([") => Vec::new(),
            (None, _) => self
                .split(&word)
                .filter(|parts| self.is_credible(&word, parts))
                .ok_or_else(|| self.unknown(&word))?,
        };
        self.note_on_product(&word, &parts);
        for (kind, part) in parts {
            if let Kind::Builtin(f) = kind {
                self.note_on_builtin(f, &word, part.clone());
            }
            self.tokens.push(Token { kind, span: word.span(part) });
        }
        self.at = span.end;
        Ok(())
    }

    /// The known names that make up a word, longest first. Digits count only straight after a function.
    fn split(&self, word: &Word) -> Option<Vec<(Kind, Range<usize>)>> {
        let name = word.name.as_str();
        let n = name.len();
        // From the back: the first part of each tail that can be read to the end.
        let mut first: Vec<Option<(Kind, usize)>> = vec![None; n];
        for start in (0..n).rev().filter(|&start| name.is_char_boundary(start)) {
            let goes_on = |end: usize| end == n || first[end].is_some();
            let number =
                start + digits(&name[start..name.floor_char_boundary(start + LONGEST_PART)]);
            first[start] = if number > start {
                let is_subscript = self.text[word.span(start..number).start..].starts_with('_');
                let value = name[start..number].parse().ok().filter(|_| {
                    goes_on(number)
                        && !name[number..].starts_with(char::is_numeric)
                        && !is_subscript
                });
                value.map(|value| (Kind::Number(value), number))
            } else {
                (start + 1..=n.min(start + LONGEST_PART))
                    .rev()
                    .filter(|&end| goes_on(end))
                    .find_map(|end| {
                        let kind = self.names.meaning(name.get(start..end)?)?;
                        let takes_digits = matches!(kind, Kind::Builtin(_))
                            && !name[..end].ends_with(char::is_numeric);
                        (takes_digits || !name[end..].starts_with(char::is_numeric))
                            .then_some((kind, end))
                    })
            };
        }
        let (mut parts, mut start) = (Vec::new(), 0);
        while start < n {
            let (kind, end) = first[start].take()?;
            parts.push((kind, start..end));
            start = end;
        }
        Some(parts)
    }

    /// Whether a person could mean the word so. `sine` is not sin e, nor `log3(x)` the logarithm of 3x.
    fn is_credible(&self, word: &Word, parts: &[(Kind, Range<usize>)]) -> bool {
        let after = &self.text[word.whole().end..];
        let is_sine =
            parts.windows(2).any(|pair| matches!(pair, [(Kind::Builtin(_), _), (Kind::E, _)]));
        match parts {
            _ if is_sine => false,
            [.., (Kind::Builtin(_), _), (Kind::Number(_), _)] => {
                !after.trim_start().starts_with(|c: char| c.is_alphabetic() || "([{".contains(c))
            }
            [.., (Kind::Builtin(_), _), (Kind::Name(name), _)] => {
                super::is_automatic(name) || !after.starts_with('(')
            }
            _ => true,
        }
    }

    /// `ex` may have been eˣ before it was copied, and `f(x)` looks like a call even if f is a number.
    fn note_on_product(&mut self, word: &Word, parts: &[(Kind, Range<usize>)]) {
        let span = word.whole();
        match parts {
            [(Kind::E, _), (Kind::Name(name), _)] => {
                let message = format!(
                    "This is read as e times `{name}`. For the exponential, write `e^{name}`."
                );
                self.notes.add(|| Diagnostic::new(span, message).or_write(&format!("e^{name}")));
            }
            [(Kind::Name(name), _)] if !self.is_entry(span.end) => {
                let after = &self.text[span.end..];
                let inner = after.strip_prefix('(').and_then(|inner| {
                    leading_name(inner).filter(|found| inner[found.1..].starts_with(')'))
                });
                if (inner.is_some() && !super::is_automatic(name)) || index(after).is_some() {
                    let message = format!(
                        "{} is not a function, so it is multiplied by the bracket.",
                        quoted(name)
                    );
                    self.notes.add(|| Diagnostic::new(span, message).or_write(&format!("{name}*")));
                }
            }
            _ => {}
        }
    }

    fn note_on_builtin(&mut self, f: Builtin, word: &Word, part: Range<usize>) {
        let (typed, span) = (&word.name[part.clone()], word.span(part.clone()));
        let product = typed.split_at_checked(1).filter(|(factor, function)| {
            matches!(self.names.meaning(factor), Some(Kind::Name(_)))
                && Builtin::named(function).is_some()
        });
        if f == Builtin::Unary(Unary::Ln) && typed.eq_ignore_ascii_case("log") {
            let message = "`log` is read as the natural logarithm. For base 10, write `log10`.";
            self.notes.add(|| Diagnostic::new(span, message).or_write("ln").or_write("log10"));
        } else if let Some((factor, function)) = product {
            let message =
                format!("`{typed}` is read as one function, not as `{factor}` times `{function}`.");
            self.notes
                .add(|| Diagnostic::new(span, message).or_write(&format!("{factor}*{function}")));
        } else if typed.ends_with(char::is_numeric) && part.end < word.name.len() {
            let message = format!(
                "`{typed}` is read as the name of the function. Brackets would make that plain."
            );
            self.notes.add(|| Diagnostic::new(span, message));
        }
    }

    /// Reads NumPy's `x[0]` as x1, and refuses MATLAB's `x(1)`. False if the word has no index.
    fn indexed(&mut self, word: &Word) -> Parsed<bool> {
        let (name, span) = (&word.name, word.whole());
        let Some((bracket, index, length)) = index(&self.text[span.end..]) else {
            return Ok(false);
        };
        let whole = span.start..span.end + length;
        let entry = self
            .names
            .meaning(&format!("{name}{}", index + 1))
            .filter(|kind| matches!(kind, Kind::Name(_)));
        let is_function =
            matches!(self.names.meaning(name), Some(Kind::Builtin(_) | Kind::Function(..)));
        match (bracket, entry) {
            _ if is_function => Ok(false),
            ('(', _) if name == "x" && index > 0 => Err(self.matlab_index(whole, index).into()),
            ('(', _) => Ok(false),
            (_, Some(entry)) => {
                if index > 0 && !self.has_index_zero {
                    let message = format!(
                        "Indices count from 0, so `{name}[{index}]` is `{name}{}`.",
                        index + 1
                    );
                    self.notes.add(|| Diagnostic::new(whole.clone(), message));
                }
                self.push(entry, whole.len());
                Ok(true)
            }
            (_, None) => {
                let typed = quoted(&self.text[whole.clone()]);
                let meant = quoted(&format!("{name}{}", index + 1));
                refuse(
                    whole,
                    format!(
                        "{typed} would be {meant}, as indices count from 0, but there is no such name."
                    ),
                )
            }
        }
    }

    fn matlab_index(&self, span: Range<usize>, first: usize) -> Diagnostic {
        let message = format!(
            "`x({first})` is ambiguous: in MATLAB it is the variable `x{first}`, but it is also the product `x*{first}`. \
             Write the one you mean."
        );
        let mut mended = String::new();
        let mut rest = &self.text[span.start..];
        while let Some(at) = rest.find("x(") {
            let (before, after) = rest.split_at(at + 1);
            mended.push_str(before);
            let is_alone = !before[..at].ends_with(char::is_alphabetic);
            let found = index(after).filter(|_| is_alone);
            mended.extend(found.map(|(_, index, _)| index.to_string()));
            rest = &after[found.map_or(0, |found| found.2)..];
        }
        let all = span.start..self.text.len() - rest.len();
        Diagnostic::new(span, message)
            .with_fix("Write x1, x2, …", all, mended)
            .or_write(&format!("x*{first}"))
    }
}

/// The bracket, the number and the length of an index such as `[0]` or `(2)`.
fn index(text: &str) -> Option<(char, usize, usize)> {
    let inner = text.strip_prefix(['[', '('])?;
    let (number, after) = inner.split_at(digits(inner));
    let (bracket, close) = if text.starts_with('[') { ('[', ']') } else { ('(', ')') };
    after.starts_with(close).then_some((
        bracket,
        usize::from(number.parse::<u16>().ok()?),
        number.len() + 2,
    ))
}
