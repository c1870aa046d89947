//! Text from phones, PDFs and TeX, respelt plainly, with a map back to what was typed.
//!
//! Everything that reads formulas or sheets works on the plain text, and so knows one kind of space,
//! one line end and one spelling of each sign. Spans are mapped back just before they are shown.

mod tex;
mod unicode;

use std::ops::Range;

pub(crate) use tex::greek_letter;

use crate::{Diagnostic, is_line_end};

/// The plain spelling of a text.
pub struct Plain {
    text: String,
    /// For each byte of `text`, the typed bytes that it stands for.
    origins: Vec<Range<usize>>,
    typed_length: usize,
}

impl Plain {
    pub fn new(typed: &str) -> Self {
        let (text, origins) = (String::with_capacity(typed.len()), Vec::with_capacity(typed.len()));
        let mut plain = Plain { text, origins, typed_length: typed.len() };
        let mut start = 0;
        while start < typed.len() {
            let rest = &typed[start..];
            let line = rest.split(is_line_end).next().unwrap_or_default();
            plain.add_line(line, start);
            let after = &rest[line.len()..];
            let ending = if after.starts_with("\r\n") {
                2
            } else {
                after.chars().next().map_or(0, char::len_utf8)
            };
            start += line.len();
            if ending > 0 {
                plain.add("\n", start..start + ending);
            }
            start += ending;
        }
        plain
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The typed bytes that a span of the plain text stands for.
    pub fn typed(&self, span: Range<usize>) -> Range<usize> {
        if span.is_empty() {
            let at = self.end_of_previous(span.start);
            return at..at;
        }
        self.origins[span.start].start..self.origins[span.end - 1].end
    }

    /// Like [`Plain::typed`], but with any typed text on either side that the plain text leaves out.
    pub fn typed_around(&self, span: Range<usize>) -> Range<usize> {
        let end = self.origins.get(span.end).map_or(self.typed_length, |next| next.start);
        self.end_of_previous(span.start).min(end)..end
    }

    /// Moves a diagnostic from the plain text to the typed one.
    pub fn locate(&self, mut diagnostic: Diagnostic) -> Diagnostic {
        diagnostic.span = self.typed(diagnostic.span);
        for fix in &mut diagnostic.fixes {
            fix.span = self.typed(fix.span.clone());
        }
        diagnostic
    }

    fn end_of_previous(&self, at: usize) -> usize {
        at.checked_sub(1).map_or(0, |previous| self.origins[previous].end)
    }

    fn add(&mut self, text: &str, origin: Range<usize>) {
        self.text.push_str(text);
        self.origins.resize(self.text.len(), origin);
    }

    fn add_line(&mut self, line: &str, offset: usize) {
        let mut tex = tex::Line::new(line);
        let mut at = 0;
        while let Some(c) = line[at..].chars().next() {
            let (rest, previous) = (&line[at..], self.text.chars().next_back());
            let respelt =
                tex.respell(&line[..at], rest).or_else(|| unicode::respell(previous, rest));
            let length = respelt.as_ref().map_or(c.len_utf8(), |respelt| respelt.0);
            let origin = offset + at..offset + at + length;
            self.add(respelt.as_ref().map_or(&rest[..length], |respelt| &respelt.1), origin);
            at += length;
        }
    }
}

/// How many typed bytes to replace, and with what.
type Respelt = (usize, std::borrow::Cow<'static, str>);
