//! Adds and removes whole statements.

use crate::layout::{Kind, Layout, Statement};

impl Layout<'_> {
    /// Where its line begins in the typed text, if the statement is the first thing on it.
    pub(super) fn typed_start_of_line(&self, statement: &Statement) -> Option<usize> {
        let before = self.lines(statement).start..statement.keyword.start;
        self.text()[before.clone()].trim().is_empty().then(|| self.typed_position(before.start))
    }

    /// The typed place straight after the plain text before `at`. A byte-order mark stays first.
    fn typed_position(&self, at: usize) -> usize {
        let mark = self.typed.len() - self.typed.trim_start_matches('\u{feff}').len();
        self.plain.typed(at..at).start.max(mark)
    }

    /// Adds a line after the last of its kind, or else where a tidy sheet would have it.
    pub(super) fn with_line(&self, kind: Kind, line: &str) -> String {
        let ending = ["\r\n", "\n", "\r"]
            .into_iter()
            .find(|ending| self.typed.contains(ending))
            .unwrap_or("\n");
        let earlier = self.statements.iter().filter(|statement| statement.kind <= kind);
        let (at, text) =
            match (earlier.max_by_key(|statement| statement.kind), self.statements.first()) {
                (Some(previous), _) => {
                    (self.plain.typed_around(self.lines(previous)).end, format!("{ending}{line}"))
                }
                (None, Some(first)) => {
                    (self.typed_position(self.lines(first).start), format!("{line}{ending}"))
                }
                (None, None) if self.text().is_empty() || self.text().ends_with('\n') => {
                    (self.typed.len(), format!("{line}{ending}"))
                }
                (None, None) => (self.typed.len(), format!("{ending}{line}{ending}")),
            };
        self.replaced(at..at, &text)
    }

    /// Removes a statement, and its line too if nothing else, not even a comment, is on it.
    pub(super) fn without(&self, statement: &Statement) -> String {
        let (text, lines) = (self.text(), self.lines(statement));
        let separators = [' ', ';', ','];
        let before = text[lines.start..statement.keyword.start].trim_end_matches(separators);
        let after = text[statement.slot.end..lines.end].trim_start_matches(separators);
        let span = if !before.is_empty() {
            // Any separator after it now separates its neighbours.
            let end = self.typed_span(&statement.slot).end;
            self.typed_position(lines.start + before.len())..end
        } else if !after.is_empty() {
            self.typed_position(lines.start)..self.typed_position(lines.end - after.len())
        } else if lines.end < text.len() {
            self.typed_position(lines.start)..self.typed_position(lines.end + 1)
        } else {
            let start = lines
                .start
                .checked_sub(1)
                .map_or(self.typed_position(0), |at| self.plain.typed(at..at + 1).start);
            start..self.typed.len()
        };
        self.replaced(span, "")
    }
}
