//! Gathers errors and notes, places each within its statement, and adds the fixes that declare a name.

use std::cell::RefCell;
use std::ops::Range;

use switchback_formula::{Diagnostic, Mistake, Sort, is_automatic, leading_name, quoted};
use switchback_solver::notation::closest;

use crate::edit::{Edit, as_fix, edit};
use crate::layout::clauses::Verb;
use crate::layout::parts::Head;
use crate::layout::{Kind, Layout, STATEMENTS, Statement, trimmed};

/// The most errors, and the most notes, that are kept. Pasted prose has one on every line.
const MOST: usize = 100;
/// Each offer to declare a name costs a pass over the sheet, so offers stop after this many bytes.
const OFFER_BUDGET: usize = 20_000;

pub struct Log<'a> {
    layout: &'a Layout<'a>,
    /// Each with the name that it says is unknown.
    errors: RefCell<Vec<(Diagnostic, Option<String>)>>,
    notes: RefCell<Vec<Diagnostic>>,
}

impl<'a> Log<'a> {
    pub fn new(layout: &'a Layout<'a>) -> Self {
        Log { layout, errors: RefCell::default(), notes: RefCell::default() }
    }

    pub fn has_errors(&self) -> bool {
        !self.errors.borrow().is_empty()
    }

    /// Whether there are so many errors that looking for more would be wasted.
    pub fn is_full(&self) -> bool {
        self.errors.borrow().len() >= MOST
    }

    /// An error whose span is already that of the typed text.
    pub fn typed_error(&self, error: Diagnostic) {
        self.errors.borrow_mut().push((error, None));
    }

    pub fn error(&self, statement: &Statement, error: Diagnostic) {
        self.typed_error(self.place(statement, error));
    }

    pub fn refuse(&self, statement: &Statement, span: Range<usize>, message: impl Into<String>) {
        self.error(statement, Diagnostic::new(trimmed(self.layout.text(), span), message));
    }

    pub fn note(&self, statement: &Statement, note: Diagnostic) {
        self.notes.borrow_mut().push(self.place(statement, note));
    }

    pub fn check<T>(&self, statement: &Statement, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|error| self.error(statement, error)).ok()
    }

    pub fn mistake(&self, statement: &Statement, mistake: Mistake) {
        match self.unknown_statement(statement, &mistake) {
            Some(error) => self.error(statement, error),
            None => self
                .errors
                .borrow_mut()
                .push((self.place(statement, mistake.diagnostic), mistake.unknown)),
        }
    }

    /// The errors and the notes, each in the order of the text.
    pub fn finish(&self) -> (Vec<Diagnostic>, Vec<Diagnostic>) {
        let (mut errors, mut notes) = (self.errors.take(), self.notes.take());
        errors.order_by_key(|error| error.0.span.start);
        errors.dedup();
        notes.order_by_key(|note| note.span.start);
        notes.truncate(MOST);
        let errors =
            errors.into_iter().take(MOST).enumerate().map(
                |(index, (error, unknown))| match unknown {
                    Some(name) if index * self.layout.typed.len() < OFFER_BUDGET => {
                        self.offer_to_declare(error, &name)
                    }
                    _ => error,
                },
            );
        (errors.collect(), notes)
    }

    fn place(&self, statement: &Statement, diagnostic: Diagnostic) -> Diagnostic {
        let field = self.layout.typed_span(&statement.body);
        let mut placed = self.layout.plain.locate(diagnostic);
        let inside = |at: usize| at.clamp(field.start, field.end);
        placed.span = inside(placed.span.start)..inside(placed.span.end);
        placed
    }

    fn offer_to_declare(&self, mut error: Diagnostic, name: &str) -> Diagnostic {
        let typed = self.layout.typed;
        let slider = edit(typed, &Edit::AddSlider(name.to_owned()));
        error.fixes.push(as_fix(format!("Make {name} a slider"), typed, &slider));
        let variable = crate::edit::add_variable(self.layout, name);
        error.fixes.push(as_fix(format!("Make {name} a variable"), typed, &variable));
        error
    }

    /// A better error for a line with no keyword that fails at its first word.
    fn unknown_statement(&self, statement: &Statement, mistake: &Mistake) -> Option<Diagnostic> {
        let text = self.layout.text();
        let body = trimmed(text, statement.body.clone());
        let (word, length) =
            leading_name(&text[body.clone()]).filter(|_| statement.keyword.is_empty())?;
        let span = body.start..body.start + length;
        if mistake.diagnostic.span.start >= span.end {
            return None;
        }
        let head = Head::parse(text, body.clone())
            .filter(|head| !is_automatic(&head.name) || head.name == "x0");
        if head.is_some() && statement.kind == Kind::Constraints {
            let message =
                format!("{} is not a known name. A definition starts with `let`.", quoted(&word));
            return Some(Diagnostic::new(span, message).with_fix(
                "Add let",
                body.start..body.start,
                "let ",
            ));
        }
        let after = &text[span.end..body.end];
        let is_in_formula = after.trim_start().starts_with(['+', '*', '/', '^', '<', '>', '=']);
        if word.chars().count() < 3 || is_in_formula || mistake.unknown.is_none() {
            return None;
        }
        let message = format!("{} is neither a statement nor a known name.", quoted(&word));
        let (span, typed) = match after.strip_prefix(" to ") {
            Some(_) => (span.start..span.end + 3, format!("{word} to")),
            None => (span, word),
        };
        match closest(&typed.to_lowercase(), STATEMENTS.into_iter().chain(Verb::words())) {
            Some(meant) => Some(
                Diagnostic::new(span, format!("{message} Did you mean `{meant}`?")).or_write(meant),
            ),
            None if !mistake.diagnostic.fixes.is_empty() || after.starts_with('(') => None,
            None if statement.kind == Kind::Constraints && after.trim_start().starts_with('-') => {
                None
            }
            None => Some(Diagnostic::new(
                span,
                format!("{message} The statements are {}.", STATEMENTS.join(", ")),
            )),
        }
    }
}
