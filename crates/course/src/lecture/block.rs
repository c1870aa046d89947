//! The kinds of block, and the line that opens one: `::: theorem Descent lemma {#descent}`.

use switchback_formula::Diagnostic;

use super::markdown::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// Numbered, with its name run into its first paragraph.
    Statement,
    /// The same without a number.
    Aside,
    /// Closed until the reader opens it.
    Folded,
    /// A sheet and then its caption.
    Figure,
    /// Displayed mathematics with a number at the right, counted apart from the rest.
    Equation,
}

pub(super) struct Kind {
    /// What the author writes, and its class in the page.
    pub word: &'static str,
    pub name: &'static str,
    pub form: Form,
}

const fn kind(word: &'static str, name: &'static str, form: Form) -> Kind {
    Kind { word, name, form }
}

pub(super) const FIGURE: Kind = kind("figure", "Figure", Form::Figure);

const KINDS: &[Kind] = &[
    kind("definition", "Definition", Form::Statement),
    kind("theorem", "Theorem", Form::Statement),
    kind("lemma", "Lemma", Form::Statement),
    kind("proposition", "Proposition", Form::Statement),
    kind("corollary", "Corollary", Form::Statement),
    kind("example", "Example", Form::Statement),
    kind("exercise", "Exercise", Form::Statement),
    kind("remark", "Remark", Form::Aside),
    kind("careful", "Careful", Form::Aside),
    kind("proof", "Proof", Form::Folded),
    kind("hint", "Hint", Form::Folded),
    kind("solution", "Solution", Form::Folded),
    kind("equation", "Equation", Form::Equation),
    FIGURE,
];

pub(super) struct Opening<'a> {
    pub kind: &'static Kind,
    /// Where its title is; empty if it has none.
    pub title: Span,
    pub label: Option<&'a str>,
}

impl<'a> Opening<'a> {
    /// Reads the fence at `span`. A bare `:::` closes a block, and gives none.
    pub fn parse(text: &'a str, span: &Span) -> Result<Option<Opening<'a>>, Diagnostic> {
        let line = text[span.clone()].trim_start_matches(':').trim_start();
        if line.is_empty() {
            return Ok(None);
        }
        let start = span.end - line.len();
        let (word, rest) = line.split_at(line.find([' ', '\t', '{']).unwrap_or(line.len()));
        let kind = KINDS.iter().find(|kind| kind.word.eq_ignore_ascii_case(word));
        let kind = kind.ok_or_else(|| unknown(word, start..start + word.len()))?;

        let rest = rest.trim_start();
        let (title, label) = match rest.strip_suffix('}').and_then(|r| r.rsplit_once("{#")) {
            Some((title, label)) => (title.trim_end(), Some(label.trim())),
            None => (rest, None),
        };
        let start = span.end - rest.len();
        Ok(Some(Opening { kind, title: start..start + title.len(), label }))
    }
}

fn unknown(word: &str, span: Span) -> Diagnostic {
    let words: Vec<&str> = KINDS.iter().map(|kind| kind.word).collect();
    let message = format!("There is no block `{word}`. The kinds are {}.", words.join(", "));
    let fault = Diagnostic::new(span, message);
    match words.iter().find(|known| strsim::osa_distance(known, word) <= 2) {
        Some(meant) => fault.or_write(meant),
        None => fault,
    }
}
