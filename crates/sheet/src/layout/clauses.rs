//! The drawing statements and their clauses, found without parsing any formula.

use std::ops::Range;

use super::parts::Head;
use super::{Kind, Layout, Statement, nesting, trimmed};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verb {
    Point,
    Toggle,
    Choice,
    Dot,
    Segment,
    Path,
    Line,
    Ray,
    Arrow,
    Polygon,
    Bars,
    Curve,
    Region,
    Contours,
    Label,
    Readout,
    Panel,
    Claim,
}

/// Each statement with its word and an example.
const VERBS: [(Verb, &str, &str); 18] = [
    (Verb::Point, "point", "a = (1, 2)"),
    (Verb::Toggle, "toggle", "rim = on"),
    (Verb::Choice, "choice", r#"shape = "disc" in ["disc", "square"]"#),
    (Verb::Dot, "dot", "(1, 2)"),
    (Verb::Segment, "segment", "a, b"),
    (Verb::Path, "path", "a, b, c"),
    (Verb::Line, "line", "a, b"),
    (Verb::Ray, "ray", "a, b"),
    (Verb::Arrow, "arrow", "a, a + (1, 0)"),
    (Verb::Polygon, "polygon", "a, b, c"),
    (Verb::Bars, "bars", "[1, 3, 2]"),
    (Verb::Curve, "curve", "y = x^2"),
    (Verb::Region, "region", "x^2 + y^2 <= 1"),
    (Verb::Contours, "contours", "x^2 + 2y^2"),
    (Verb::Label, "label", r#""text" at (1, 2)"#),
    (Verb::Readout, "readout", r#""length" norm(b - a)"#),
    (Verb::Panel, "panel", r#""title" t in [0, 1], f in [0, 5]"#),
    (Verb::Claim, "claim", "run.steps = 2"),
];

/// Every word that begins a clause. In a drawing statement, none can be a name outside brackets.
const WORDS: [&str; 18] = [
    "for", "when", "label", "color", "colour", "dashed", "thick", "thin", "hollow", "filled",
    "digits", "at", "on", "in", "drag", "within", "with", "equal",
];

impl Verb {
    pub fn words() -> impl Iterator<Item = &'static str> + Clone {
        VERBS.iter().map(|entry| entry.1)
    }

    pub fn word(self) -> &'static str {
        VERBS[self as usize].1
    }

    /// A sentence that shows how it is written.
    pub fn usage(self) -> String {
        format!("Write it like `{} {}`.", self.word(), VERBS[self as usize].2)
    }

    /// Whether it defines a name, which the reader can then change.
    pub fn is_control(self) -> bool {
        matches!(self, Verb::Point | Verb::Toggle | Verb::Choice)
    }

    /// The words of the clauses that it may have.
    pub fn clauses(self) -> &'static [&'static str] {
        match self {
            Verb::Point => &["on", "in", "drag", "when", "label", "color"],
            Verb::Toggle => &["label"],
            Verb::Choice => &["in", "label"],
            Verb::Label => &["at", "for", "when", "color"],
            Verb::Readout => &["when", "color", "digits"],
            Verb::Panel => &["equal"],
            Verb::Claim => &["within", "with"],
            Verb::Contours => &["for", "when", "color", "dashed", "thick", "thin", "filled"],
            _ => &["for", "when", "label", "color", "dashed", "thick", "thin", "hollow"],
        }
    }
}

pub struct Clause {
    /// In its one spelling.
    pub word: &'static str,
    pub word_span: Range<usize>,
    pub body: Range<usize>,
}

/// A statement cut into what it is about and the clauses after that.
pub struct Clauses {
    pub verb: Verb,
    pub subject: Range<usize>,
    pub clauses: Vec<Clause>,
}

impl Clauses {
    pub fn get(&self, word: &str) -> Option<Range<usize>> {
        self.clauses.iter().find(|clause| clause.word == word).map(|clause| clause.body.clone())
    }
}

impl Layout<'_> {
    pub fn clauses(&self, statement: &Statement) -> Clauses {
        let (text, body) = (self.text(), statement.body.clone());
        let keyword = &text[statement.keyword.clone()];
        let verb = VERBS.iter().find(|entry| entry.1.eq_ignore_ascii_case(keyword));
        let verb = verb.map_or(Verb::Dot, |entry| entry.0);
        let mut clauses: Vec<Clause> = Vec::new();
        let mut subject = body.clone();
        for (at, _) in exposed(&text[body.clone()]).filter(|found| found.1 == ' ') {
            let start = body.start + at + 1;
            let is_first = clauses.is_empty();
            let begins = |word: &&str| match *word {
                "in" | "on" => is_first && verb != Verb::Toggle && verb.is_control(),
                _ => true,
            };
            let Some(word) = word_at(&text[start..body.end]).filter(begins) else { continue };
            clauses.last_mut().map_or(&mut subject, |last| &mut last.body).end = start;
            let word_span = start..start + word.len();
            let rest = text[word_span.end..body.end].trim_start();
            let body = body.end - rest.strip_prefix('=').unwrap_or(rest).len()..body.end;
            clauses.push(Clause {
                word: if word == "colour" { "color" } else { word },
                word_span,
                body,
            });
            // What follows `with` is a list of assignments, in which any word may stand.
            if word == "with" {
                break;
            }
        }
        for clause in &mut clauses {
            clause.body = trimmed(text, clause.body.start.min(clause.body.end)..clause.body.end);
        }
        Clauses { verb, subject: trimmed(text, subject), clauses }
    }

    /// Each point, toggle and choice, with its name and value if it has them.
    pub fn controls(&self) -> impl Iterator<Item = (&Statement, Clauses, Option<Head>)> {
        let all = self.of_kind(Kind::Drawing).map(|statement| (statement, self.clauses(statement)));
        all.filter(|found| found.1.verb.is_control()).map(|(statement, clauses)| {
            let head = Head::parse(self.text(), clauses.subject.clone());
            (statement, clauses, head.filter(|head| head.parameters.is_empty()))
        })
    }
}

fn word_at(text: &str) -> Option<&'static str> {
    let length = text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len());
    WORDS.into_iter().find(|word| word.eq_ignore_ascii_case(&text[..length]))
}

fn unquoted(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut is_quoted = false;
    text.char_indices().filter(move |&(_, c)| {
        is_quoted ^= c == '"';
        !is_quoted && c != '"'
    })
}

/// The characters outside all quotes and brackets, with their places.
pub fn exposed(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut depth = 0usize;
    unquoted(text).filter(move |&(_, c)| {
        depth = depth.saturating_add_signed(nesting(c));
        depth == 0
    })
}

/// The parts of a span between commas that are outside all quotes and brackets.
pub fn between_commas(text: &str, span: Range<usize>) -> Vec<Range<usize>> {
    let commas = exposed(&text[span.clone()]).filter(|found| found.1 == ',');
    let mut start = span.start;
    let ends = commas.map(|found| span.start + found.0).chain([span.end]);
    ends.map(|end| trimmed(text, std::mem::replace(&mut start, end + 1)..end)).collect()
}

/// How much of the rest of a line belongs to a drawing statement.
pub(super) fn length(rest: &str) -> usize {
    let mut depth = 0;
    let end = unquoted(rest).find(|&(_, c)| {
        depth += nesting(c);
        c == '#' || (c == ';' && depth <= 0)
    });
    end.map_or(rest.len(), |found| found.0)
}
