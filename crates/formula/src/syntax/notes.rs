//! Notes on readings that are right by the rules but may not be what was meant.

use std::ops::Range;

use super::quoted;
use crate::Diagnostic;

/// More than this on one line would only bury the first.
const MOST: usize = 5;

#[derive(Default)]
pub(super) struct Notes {
    pub list: Vec<Diagnostic>,
}

impl Notes {
    pub fn add(&mut self, note: impl FnOnce() -> Diagnostic) {
        if self.list.len() < MOST {
            let note = note();
            if self.list.iter().all(|earlier| earlier.message != note.message) {
                self.list.push(note);
            }
        }
    }

    /// Says that only `part` is in some role, and offers brackets that reach on to `end`.
    pub fn reaches_only(&mut self, text: &str, part: Range<usize>, end: usize, role: &str) {
        self.add(|| {
            let (wider, only) = (part.start..end, quoted(&text[part]));
            let bracketed = format!("({})", &text[wider.clone()]);
            let message =
                format!("Only {only} is {role}. If you mean more, write {}.", quoted(&bracketed));
            Diagnostic::new(wider, message).or_write(&bracketed)
        });
    }
}
