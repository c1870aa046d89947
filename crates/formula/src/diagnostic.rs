//! Errors and notes that point into the user's text, with the edits that would mend it.

use std::fmt;
use std::ops::Range;

/// An error or a note about a stretch of text.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    /// Bytes of the text as it was typed, on character boundaries.
    pub span: Range<usize>,
    pub message: String,
    pub fixes: Vec<Fix>,
}

/// One way to mend the text: put `text` in place of `span`.
#[derive(Clone, Debug, PartialEq)]
pub struct Fix {
    pub label: String,
    pub span: Range<usize>,
    pub text: String,
}

impl Diagnostic {
    pub fn new(span: Range<usize>, message: impl Into<String>) -> Self {
        Self { span, message: message.into(), fixes: Vec::new() }
    }

    pub fn with_fix(
        mut self,
        label: impl Into<String>,
        span: Range<usize>,
        text: impl Into<String>,
    ) -> Self {
        self.fixes.push(Fix { label: label.into(), span, text: text.into() });
        self
    }

    /// Offers `text` in place of the marked stretch.
    pub fn or_write(self, text: &str) -> Self {
        let span = self.span.clone();
        self.with_fix(format!("Write {text}"), span, text)
    }

    /// Where the span starts. Both count from 1, the column in characters.
    pub fn line_column(&self, source: &str) -> (usize, usize) {
        let before = &source[..source.floor_char_boundary(self.span.start)];
        let before = before.trim_start_matches('\u{feff}').replace("\r\n", "\n");
        let last_line = before.rsplit(is_line_end).next().unwrap_or_default();
        (before.matches(is_line_end).count() + 1, last_line.chars().count() + 1)
    }
}

/// Whether a character ends a line in some editor. Word writes a vertical tab for a soft break.
pub fn is_line_end(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{b}' | '\u{c}' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Diagnostic {}

impl Fix {
    /// The mended text. A fix that does not fit `source`, having been made for another, changes nothing.
    pub fn apply(&self, source: &str) -> String {
        match (source.get(..self.span.start), source.get(self.span.end..)) {
            (Some(before), Some(after)) => [before, &self.text, after].concat(),
            _ => source.to_owned(),
        }
    }
}
