//! Puts any text into a field without disturbing the other statements.
//!
//! Half-typed text may look like a keyword, a comment or several statements. Rather than foresee each
//! case, this tries ever safer ways of writing it and keeps the first that reads back as the same sheet:
//! as it is, then after its keyword, then in double quotes.

use switchback_formula::{Plain, is_line_end};

use crate::layout::{Kind, Layout, Statement, trim};

const SUBJECT_TO: &str = "subject to";

fn keyword(kind: Kind) -> &'static str {
    match kind {
        Kind::Variables => "variables",
        Kind::Let => "let",
        Kind::Objective => "minimize",
        Kind::Constraints => SUBJECT_TO,
        Kind::Integer => "integer",
        Kind::Binary => "binary",
        Kind::Start => "start",
        Kind::Bracket => "bracket",
        Kind::Method => "method",
        Kind::Price => "price",
        Kind::View => "view",
        Kind::Scales => "scales",
        Kind::Show => "show",
        Kind::Drawing => "dot",
    }
}

impl Layout<'_> {
    /// Sets the first statement of a kind, or adds one.
    pub(super) fn with_only(&self, kind: Kind, text: &str) -> Option<String> {
        match self.of_kind(kind).next() {
            Some(statement) => Some(self.with_field(statement, text)),
            None => self.with_new(kind, text),
        }
    }

    /// Adds a statement after the others of its kind.
    pub(super) fn with_new(&self, kind: Kind, text: &str) -> Option<String> {
        // The quotes keep the next line from being taken for the rest of this one.
        let sheet = self.with_line(kind, &format!("{} \"\"", keyword(kind)));
        let layout = Layout::new(&sheet);
        Some(layout.with_field(layout.of_kind(kind).next_back()?, text))
    }

    pub(super) fn with_field(&self, statement: &Statement, text: &str) -> String {
        let text = text.replace(is_line_end, " ");
        let text = trim(&text);
        let index = self
            .statements
            .iter()
            .position(|other| std::ptr::eq(other, statement))
            .unwrap_or_default();
        let slot = self.typed_span(&statement.slot);
        let line_start = self.typed_start_of_line(statement);
        let has_keyword = !statement.keyword.is_empty();
        let is_further_row = statement.kind == Kind::Constraints
            && line_start.is_some()
            && index > 0
            && self.statements[index - 1].kind == Kind::Constraints;

        // Each way is where the replacement starts and what comes before the text.
        let named = format!("{} ", keyword(statement.kind));
        let gap = if has_keyword && !self.typed[..slot.start].ends_with(char::is_whitespace) {
            " "
        } else {
            ""
        };
        let in_place = (slot.start, gap.to_owned());
        let ways = match (has_keyword, line_start) {
            (true, Some(start))
                if is_further_row && self.typed_text(&statement.body).is_empty() =>
            {
                vec![(start, " ".repeat(named.len())), in_place]
            }
            (true, _) => vec![in_place],
            (false, start) => vec![in_place, (start.unwrap_or(slot.start), named)],
        };
        let after = &self.typed[slot.end..];
        let space = if after.starts_with(|c: char| !c.is_whitespace() && c != ';' && c != ',') {
            " "
        } else {
            ""
        };
        let write = |(start, lead): &(usize, String), text: &str| {
            self.replaced(*start..slot.end, &format!("{lead}{text}{space}"))
        };
        let mut tried = ways.iter().map(|way| write(way, text));
        tried.find(|sheet| self.differs_only_in(index, text, sheet)).unwrap_or_else(|| {
            let is_quote = |c: char| Plain::new(c.encode_utf8(&mut [0; 4])).text() == "\"";
            write(&ways[ways.len() - 1], &format!("\"{}\"", text.replace(is_quote, "'")))
        })
    }

    /// Whether `sheet` has the same statements as this one, but with `text` in the one at `index`.
    fn differs_only_in(&self, index: usize, text: &str, sheet: &str) -> bool {
        let other = Layout::new(sheet);
        let mut pairs = self.statements.iter().zip(&other.statements).enumerate();
        other.statements.len() == self.statements.len()
            && pairs.all(|(at, (old, new))| {
                let wanted = if at == index { text } else { self.typed_text(&old.body) };
                (old.kind, old.sense) == (new.kind, new.sense)
                    && other.typed_text(&new.body) == wanted
            })
    }

    /// If the row carried the words `subject to`, the next row inherits them.
    pub(super) fn without_constraint(&self, index: usize) -> Option<String> {
        let mut rows = self.of_kind(Kind::Constraints).skip(index);
        let (row, next) = (rows.next()?, rows.next());
        let Some(heir) = next.filter(|next| next.keyword.is_empty() && !row.keyword.is_empty())
        else {
            return Some(self.without(row));
        };
        let at = self.typed_span(&heir.slot).start;
        let sheet = self
            .replaced(self.typed_start_of_line(heir).unwrap_or(at)..at, &format!("{SUBJECT_TO} "));
        let layout = Layout::new(&sheet);
        Some(layout.without(layout.of_kind(Kind::Constraints).nth(index)?))
    }
}
