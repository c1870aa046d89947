//! From plain text to syntax trees.
//!
//! Products need no sign, so `xy` cannot be read without knowing which names exist: a [`Reader`]
//! always has a [`Vocabulary`].

mod atoms;
mod bars;
pub(crate) mod builtins;
mod commas;
pub(crate) mod geometry;
mod lexer;
mod notes;
mod parser;
mod relations;
mod slips;
pub(crate) mod tree;
mod unknown;
mod vocabulary;
mod words;

use std::ops::Range;

pub use commas::decimal_comma;
pub use relations::Relation;
pub use vocabulary::{Vocabulary, is_automatic};
pub use words::leading_name;

use crate::{Diagnostic, Expression, Plain};
use parser::Parser;

/// Reads stretches of one plain text, and gathers the notes on them.
pub struct Reader<'a> {
    text: &'a str,
    vocabulary: &'a Vocabulary,
    /// The plain text with the typed one, from which quoted text is taken as it was typed.
    source: Option<(&'a Plain, &'a str)>,
    pub notes: Vec<Diagnostic>,
}

/// Why a stretch of text could not be read.
#[derive(Debug)]
pub struct Mistake {
    pub diagnostic: Diagnostic,
    /// The name that would have to be declared, if that is the cause.
    pub unknown: Option<String>,
}

/// Boxed, because the parser recurses and every frame holds several results.
type Parsed<T> = Result<T, Box<Mistake>>;

impl From<Diagnostic> for Box<Mistake> {
    fn from(diagnostic: Diagnostic) -> Self {
        Box::new(Mistake { diagnostic, unknown: None })
    }
}

fn refuse<T>(span: Range<usize>, message: impl Into<String>) -> Parsed<T> {
    Err(Diagnostic::new(span, message).into())
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str, vocabulary: &'a Vocabulary) -> Self {
        Reader { text, vocabulary, source: None, notes: Vec::new() }
    }

    /// A reader that leaves text in quotes as it was typed.
    pub fn quoting(plain: &'a Plain, typed: &'a str, vocabulary: &'a Vocabulary) -> Self {
        Reader { source: Some((plain, typed)), ..Reader::new(plain.text(), vocabulary) }
    }

    /// Like [`Reader::formula`], but with a geometric vocabulary it may be a condition too.
    pub fn value(&mut self, span: Range<usize>, parameters: &[String]) -> Parsed<Expression> {
        self.parse(span, parameters, |parser| parser.value())
    }

    /// One or more values between commas.
    pub fn values(&mut self, span: Range<usize>, parameters: &[String]) -> Parsed<Vec<Expression>> {
        self.parse(span, parameters, |parser| parser.values())
    }

    /// One formula, in which `parameters` are names too.
    pub fn formula(&mut self, span: Range<usize>, parameters: &[String]) -> Parsed<Expression> {
        self.parse(span, parameters, |parser| parser.formula())
    }

    /// Any number of comparisons, as on a line of constraints.
    pub fn relations(&mut self, span: Range<usize>) -> Parsed<Vec<Relation>> {
        self.parse(span, &[], |parser| parser.relations())
    }

    /// Formulas in a row, with or without brackets round them all: `(1, 2)`, `[1 2]`, `1; 2`.
    pub fn entries(&mut self, span: Range<usize>) -> Parsed<Vec<Expression>> {
        self.parse(span, &[], |parser| parser.entries())
    }

    fn parse<T>(
        &mut self,
        span: Range<usize>,
        parameters: &[String],
        rule: fn(&mut Parser) -> Parsed<T>,
    ) -> Parsed<T> {
        let mut parameters = parameters.to_vec();
        if self.vocabulary.geometric {
            parameters.extend(geometry::running_names(&self.text[span.clone()]));
        }
        let names = vocabulary::Names { vocabulary: self.vocabulary, parameters: &parameters };
        let (tokens, notes) = lexer::tokens(self.text, span, names)?;
        let mut parser = Parser::new(self.text, tokens, notes);
        (parser.geometric, parser.source) = (self.vocabulary.geometric, self.source);
        let parsed = rule(&mut parser)?;
        parser.expect_end()?;
        self.notes.append(&mut parser.notes.list);
        Ok(parsed)
    }
}

/// The text to quote in a message: in backticks, and cut short if it is long.
pub fn quoted(text: &str) -> String {
    let shown = &text[..text.floor_char_boundary(40)];
    format!(
        "`{}{}`",
        shown.trim().replace('\n', " "),
        if shown.len() < text.len() { "…" } else { "" }
    )
}
