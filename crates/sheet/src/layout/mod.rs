//! Where the statements of a sheet are. Reading and editing both start here.
//!
//! No formula is parsed at this level and nothing can fail, so a broken sheet has a layout too.
//! Spans are those of the plain text unless a name says "typed".

pub mod clauses;
mod keywords;
pub mod parts;
mod scan;

use std::ops::Range;

use switchback_formula::Plain;
use switchback_solver::Sense;

pub use keywords::STATEMENTS;
pub use scan::compares;

/// In the order in which a tidy sheet has them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Variables,
    Let,
    Objective,
    Constraints,
    Integer,
    Binary,
    Start,
    Bracket,
    Method,
    Price,
    View,
    Scales,
    Show,
    /// Any of the statements that [`clauses::Verb`] lists.
    Drawing,
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub kind: Kind,
    /// Only an objective has a choice.
    pub sense: Sense,
    /// Empty for a bare formula or a further line of constraints.
    pub keyword: Range<usize>,
    /// Everything after the keyword, with the spaces round it.
    pub slot: Range<usize>,
    /// The slot, or what it has between double quotes, which keep text from being split into statements.
    pub body: Range<usize>,
}

pub struct Layout<'a> {
    pub typed: &'a str,
    pub plain: Plain,
    pub statements: Vec<Statement>,
}

impl<'a> Layout<'a> {
    pub fn new(typed: &'a str) -> Self {
        let plain = Plain::new(typed);
        Layout { typed, statements: scan::statements(plain.text()), plain }
    }

    pub fn text(&self) -> &str {
        self.plain.text()
    }

    pub fn of_kind(&self, kind: Kind) -> impl DoubleEndedIterator<Item = &Statement> {
        self.statements.iter().filter(move |statement| statement.kind == kind)
    }

    pub fn draws(&self) -> bool {
        self.of_kind(Kind::Drawing).next().is_some()
    }

    /// Whether the sheet is a drawing alone, with nothing to minimise and nothing that needs it.
    pub fn only_draws(&self) -> bool {
        let stands_alone =
            |kind| matches!(kind, Kind::Drawing | Kind::Let | Kind::View | Kind::Scales);
        self.draws() && self.statements.iter().all(|statement| stands_alone(statement.kind))
    }

    /// All the typed text in a span but the spaces at its ends. If that is nothing, the place to type it.
    pub fn typed_span(&self, span: &Range<usize>) -> Range<usize> {
        let around = self.plain.typed_around(span.clone());
        let text = &self.typed[around.clone()];
        if trim(text).is_empty() {
            let at = around.start + usize::from(text.starts_with(' '));
            return at..at;
        }
        let start = around.end - text.trim_start_matches(is_blank).len();
        start..start + trim(text).len()
    }

    pub fn typed_text(&self, span: &Range<usize>) -> &'a str {
        &self.typed[self.typed_span(span)]
    }

    /// The lines that a statement stands on, without the last line end.
    pub fn lines(&self, statement: &Statement) -> Range<usize> {
        let (text, end) = (self.text(), statement.slot.end);
        let start = text[..statement.keyword.start].rfind('\n').map_or(0, |at| at + 1);
        start..text[end..].find('\n').map_or(text.len(), |length| end + length)
    }
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() || c == '\u{feff}'
}

pub fn trim(text: &str) -> &str {
    text.trim_matches(is_blank)
}

/// A span without the spaces at its ends.
pub fn trimmed(text: &str, span: Range<usize>) -> Range<usize> {
    let start = span.end - text[span.clone()].trim_start().len();
    start..start + text[span].trim().len()
}

/// The characters outside all brackets, with their places. The outermost brackets are left out too.
pub fn outside_brackets(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut depth = 0usize;
    text.char_indices().filter(move |&(_, c)| {
        let was_outside = depth == 0;
        depth = depth.saturating_add_signed(nesting(c));
        was_outside && depth == 0
    })
}

/// How a character changes the depth of brackets.
fn nesting(c: char) -> isize {
    isize::from(matches!(c, '(' | '[' | '{')) - isize::from(matches!(c, ')' | ']' | '}'))
}

/// The parts of a span between separators that are outside all brackets, trimmed, without empty ones.
pub fn split(text: &str, span: Range<usize>, separators: &[char]) -> Vec<Range<usize>> {
    let cuts = outside_brackets(&text[span.clone()]).filter(|found| separators.contains(&found.1));
    let mut start = span.start;
    let parts = cuts
        .map(|found| span.start + found.0)
        .chain([span.end])
        .map(|end| trimmed(text, std::mem::replace(&mut start, end + 1)..end));
    parts.filter(|part| !part.is_empty()).collect()
}

/// What a span has inside one pair of brackets round the whole of it.
pub fn inside_brackets(text: &str, span: &Range<usize>) -> Option<Range<usize>> {
    (bracket_length(&text[span.clone()])? == span.len()).then(|| span.start + 1..span.end - 1)
}

/// The length of the bracket that `text` begins with, through its partner.
fn bracket_length(text: &str) -> Option<usize> {
    let mut depth = 0;
    let (last, _) = text.char_indices().find(|&(_, c)| {
        depth += nesting(c);
        depth <= 0
    })?;
    (last > 0).then_some(last + 1)
}
