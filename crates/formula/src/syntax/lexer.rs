//! Cuts plain text into tokens. Words are cut further, into the names they are made of, by `words`.

use std::ops::Range;

use super::builtins::Builtin;
use super::notes::Notes;
use super::tree::Comparison;
use super::vocabulary::Names;
use super::{Parsed, quoted, refuse};
use crate::Diagnostic;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    Number(f64),
    E,
    Pi,
    Name(String),
    /// A function of the user's, with its number of arguments.
    Function(String, usize),
    Builtin(Builtin),
    Plus,
    Minus,
    Times,
    Over,
    Caret,
    Open(char),
    Close(char),
    Bar,
    DoubleBar,
    Comma,
    Semicolon,
    Compare(Comparison),
    And,
    Or,
    In,
    For,
    /// The `..` of a range.
    Through,
    /// `.x`
    Member(String),
    /// Text in double quotes.
    Text,
    Frac,
    /// A root sign, with its degree.
    Radical(u8),
    End,
}

impl Kind {
    pub fn is_value(&self) -> bool {
        matches!(self, Kind::Name(_) | Kind::E | Kind::Pi)
    }

    /// Bars aside, which may open or close.
    pub fn starts_operand(&self) -> bool {
        let opens = matches!(self, Kind::Open(_) | Kind::Frac | Kind::Radical(_));
        opens
            || self.is_value()
            || matches!(self, Kind::Number(_) | Kind::Function(..) | Kind::Builtin(_))
    }

    pub fn ends_operand(&self) -> bool {
        self.is_value() || matches!(self, Kind::Number(_) | Kind::Close(_) | Kind::Member(_))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Range<usize>,
}

/// Longer signs come before those they begin with.
const SIGNS: &[(&str, Kind)] = &[
    ("+", Kind::Plus),
    ("-", Kind::Minus),
    ("**", Kind::Caret),
    ("*", Kind::Times),
    ("/", Kind::Over),
    ("^", Kind::Caret),
    ("(", Kind::Open(')')),
    (")", Kind::Close(')')),
    (",", Kind::Comma),
    ("[", Kind::Open(']')),
    ("]", Kind::Close(']')),
    ("{", Kind::Open('}')),
    ("}", Kind::Close('}')),
    (".^", Kind::Caret),
    (".*", Kind::Times),
    ("./", Kind::Over),
    ("|", Kind::Bar),
    ("‖", Kind::DoubleBar),
    (";", Kind::Semicolon),
    ("&&", Kind::And),
    ("&", Kind::And),
    ("<=", Kind::Compare(Comparison::LessOrEqual)),
    ("=<", Kind::Compare(Comparison::LessOrEqual)),
    ("< =", Kind::Compare(Comparison::LessOrEqual)),
    (">=", Kind::Compare(Comparison::GreaterOrEqual)),
    ("=>", Kind::Compare(Comparison::GreaterOrEqual)),
    ("> =", Kind::Compare(Comparison::GreaterOrEqual)),
    ("!=", Kind::Compare(Comparison::NotEqual)),
    ("~=", Kind::Compare(Comparison::NotEqual)),
    ("<>", Kind::Compare(Comparison::NotEqual)),
    ("==", Kind::Compare(Comparison::Equal)),
    ("=", Kind::Compare(Comparison::Equal)),
    ("<", Kind::Compare(Comparison::Less)),
    (">", Kind::Compare(Comparison::Greater)),
    (r"\frac ", Kind::Frac),
    ("√", Kind::Radical(2)),
    ("∛", Kind::Radical(3)),
    ("∜", Kind::Radical(4)),
];

pub(super) struct Lexer<'a> {
    /// Ends where the stretch being read ends.
    pub text: &'a str,
    /// Whether `[0]` occurs, which shows that the writer counts from 0.
    pub has_index_zero: bool,
    pub at: usize,
    pub names: Names<'a>,
    pub tokens: Vec<Token>,
    pub notes: Notes,
}

/// The tokens of a stretch of text, closed by [`Kind::End`].
pub(super) fn tokens(text: &str, span: Range<usize>, names: Names) -> Parsed<(Vec<Token>, Notes)> {
    // A formula copied from a sentence or a program brings its punctuation along.
    let stretch = text[span.clone()].trim_end_matches([' ', '\n', ',', ';']);
    let stretch = stretch.strip_suffix('.').filter(|rest| !rest.ends_with('.')).unwrap_or(stretch);
    let text = &text[..span.start + stretch.len()];
    let (has_index_zero, notes) = (stretch.contains("[0]"), Notes::default());
    let mut lexer =
        Lexer { text, has_index_zero, at: span.start, names, tokens: Vec::new(), notes };
    while let Some(c) = lexer.rest().chars().next() {
        lexer.token(c)?;
    }
    let end = lexer.tokens.last().map_or(span.start, |last| last.span.end);
    lexer.tokens.push(Token { kind: Kind::End, span: end..end });
    Ok((lexer.tokens, lexer.notes))
}

impl<'a> Lexer<'a> {
    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn push(&mut self, kind: Kind, length: usize) {
        self.tokens.push(Token { kind, span: self.at..self.at + length });
        self.at += length;
    }

    fn token(&mut self, c: char) -> Parsed<()> {
        let rest = self.rest();
        if c.is_whitespace() {
            self.at += c.len_utf8();
        } else if let Some((kind, length)) = self.geometric_token()? {
            self.push(kind, length);
        } else if rest.strip_prefix('.').unwrap_or(rest).starts_with(|c: char| c.is_ascii_digit()) {
            self.number()?;
        } else if c.is_alphabetic() {
            self.word()?;
        } else if let Some(length) = self.euclidean_mark() {
            self.at += length;
        } else if rest.starts_with("//") {
            return refuse(
                self.at..self.at + 2,
                "`//` cannot be used in a formula. Divide with `/`; comments start with `#`.",
            );
        } else if let Some((sign, kind)) = SIGNS.iter().find(|sign| rest.starts_with(sign.0)) {
            self.push(kind.clone(), sign.len());
        } else {
            return Err(self.stray(c).into());
        }
        Ok(())
    }

    /// The length of the subscript in ‖v‖₂, which is the norm that bars mean anyway.
    fn euclidean_mark(&self) -> Option<usize> {
        let before = &self.text[..self.at];
        let mark = ["_2", "_{2}"].into_iter().find(|mark| self.rest().starts_with(mark))?;
        (before.ends_with('‖') || before.ends_with("||")).then_some(mark.len())
    }

    fn number(&mut self) -> Parsed<()> {
        let rest = self.rest();
        let length = if self.is_in_short_fraction() { 1 } else { number_length(rest) };
        match rest[..length].parse::<f64>() {
            Ok(value) if value.is_finite() => self.push(Kind::Number(value), length),
            _ => {
                return refuse(
                    self.at..self.at + length,
                    "This number is too large: the largest is about 1.8e308.",
                );
            }
        }
        Ok(())
    }

    /// Whether this digit is a whole argument, as both are in `\frac12`.
    fn is_in_short_fraction(&self) -> bool {
        let mut earlier = self.tokens.iter().rev().map(|token| &token.kind);
        let is_second = |first: &Kind| first.is_value() || matches!(first, Kind::Number(_));
        let is_argument = match (earlier.next(), earlier.next()) {
            (Some(Kind::Frac), _) => true,
            (Some(first), Some(Kind::Frac)) => is_second(first),
            _ => false,
        };
        is_argument && !self.rest().starts_with('.')
    }

    fn stray(&self, c: char) -> Diagnostic {
        let rest = self.rest();
        let command = if c == '\\' {
            rest[1..].bytes().take_while(u8::is_ascii_alphabetic).count()
        } else {
            0
        };
        let length = c.len_utf8() + command;
        let advice = match c {
            '\\' if rest.starts_with(r"\begin") => {
                "For cases, write `if(x < 0, a, b)`. There are no matrices."
            }
            '\\' if rest.starts_with(r"\underset") => "Put the condition after `subject to`.",
            '\\' if command > 0 => "It is not among the TeX commands that formulas use.",
            '∑' => {
                "For a sum, define a list, as in `let k = [1, 2, 3]`, and write `sum((x - k)^2)`."
            }
            '∞' => INFINITY,
            '_' if self.text[..self.at].ends_with(['|', '‖']) => {
                "For other norms, write `|x| + |y|` or `max(|x|, |y|)`."
            }
            '_' => "A subscript belongs straight after a name, as in `x_1^2`.",
            '#' => "A comment can only be written in the text of the sheet.",
            '%' => "Write a percentage as a decimal, such as `0.05`. Comments start with `#`.",
            '!' => "There is no factorial.",
            '\'' => "There are no derivatives or transposes; write the result out.",
            '@' => "There are no matrix products; write the result out.",
            '°' => "Angles are in radians: multiply degrees by `pi/180`.",
            '±' => "Choose one of the signs.",
            '?' | ':' => "For cases, write `if(x < 0, a, b)`; to divide, `/`.",
            '.' | '…' => "Write a product with `*`, and write out every term of a sum or list.",
            '¼'..='¾' | '⅓'..='⅞' => "Write a mixed number as a decimal, such as `2.5`.",
            '\u{fffd}' => "It marks a character that was lost in copying; type that again.",
            _ if c.is_control() || ('\u{e000}'..='\u{f8ff}').contains(&c) => {
                let message = format!(
                    "The character U+{:04X} came from copying and has no meaning.",
                    u32::from(c)
                );
                return Diagnostic::new(
                    self.at..self.at + length,
                    message + " Type this part again.",
                );
            }
            _ => "",
        };
        let message = format!("{} cannot be used in a formula. {advice}", quoted(&rest[..length]));
        Diagnostic::new(self.at..self.at + length, message.trim_end())
    }
}

pub(super) const INFINITY: &str =
    "Numbers must be finite; where there is no bound, leave the bound out.";

pub(super) fn digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

/// An `e` belongs to a number only if digits follow: `2e-3` is a number, and `2e-x` is 2e − x.
fn number_length(text: &str) -> usize {
    let mut length = digits(text);
    if text[length..].starts_with('.') && !text[length..].starts_with("..") {
        length += 1 + digits(&text[length + 1..]);
    }
    if let Some(exponent) = text[length..].strip_prefix(['e', 'E']) {
        let unsigned = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
        if digits(unsigned) > 0 {
            length = text.len() - unsigned.len() + digits(unsigned);
        }
    }
    length
}
