//! The words that begin statements, in all their spellings.

use switchback_solver::Sense;

use super::clauses::Verb;
use super::{Kind, bracket_length, outside_brackets};

/// One spelling of each statement, for messages and suggestions.
pub const STATEMENTS: [&str; 14] = [
    "minimize",
    "maximize",
    "subject to",
    "let",
    "variables",
    "integer",
    "binary",
    "start",
    "bracket",
    "method",
    "price",
    "view",
    "scales",
    "show",
];

/// A space stands for any number of spaces, even none. Longer spellings come before their beginnings.
const SPELLINGS: [(Kind, &[&str]); 13] = [
    (
        Kind::Objective,
        &["minimize", "minimise", "maximize", "maximise", "min.", "max.", "min", "max"],
    ),
    (
        Kind::Constraints,
        &[
            "subject to",
            "subj. to",
            "such that",
            "s. t.",
            "s.t",
            "st.",
            "st",
            "where",
            "with",
            "over",
            "on",
        ],
    ),
    (Kind::Let, &["let"]),
    (Kind::Variables, &["variables", "variable"]),
    (Kind::Integer, &["integers", "integer"]),
    (Kind::Binary, &["binary"]),
    (Kind::Start, &["start at", "start from", "start"]),
    (Kind::Bracket, &["bracket"]),
    (Kind::Method, &["method"]),
    (Kind::Price, &["price"]),
    (Kind::View, &["view"]),
    (Kind::Scales, &["scales"]),
    (Kind::Show, &["show"]),
];

pub struct Keyword {
    pub kind: Kind,
    pub sense: Sense,
    pub spelling: &'static str,
    /// With any colon after it, and any subscript that only names the variables.
    pub length: usize,
}

/// The keyword that a line, or what is left of one, begins with.
pub fn keyword(text: &str) -> Option<Keyword> {
    if let Some(spelling) = Verb::words().find(|word| after(text, word).is_some_and(is_drawn)) {
        let (kind, length) = (Kind::Drawing, spelling.len());
        return Some(Keyword { kind, sense: Sense::Minimize, spelling, length });
    }
    let mut spellings = SPELLINGS
        .iter()
        .flat_map(|(kind, spellings)| spellings.iter().map(|&spelling| (*kind, spelling)));
    let (kind, spelling, mut rest) =
        spellings.find_map(|(kind, spelling)| Some((kind, spelling, after(text, spelling)?)))?;
    let next = rest.trim_start();
    match spelling {
        "min" | "max" if is_call(next) => return None,
        "price" if !is_list_of_names(next) => return None,
        "where" if rest.starts_with('(') => return None,
        // With variables s and t, `st` is their product.
        _ if is_weak(spelling) && next.starts_with(['*', '/', '^', '+', '<', '>', '=']) => {
            return None;
        }
        _ if kind == Kind::Objective => rest = after_subscript(next).unwrap_or(rest),
        _ if rest.starts_with('_') => return None,
        _ => {}
    }
    let marks: &[char] = if kind >= Kind::Start { &[':', '='] } else { &[':'] };
    let rest = rest.trim_start().strip_prefix(marks).unwrap_or(rest);
    let sense = if spelling.starts_with("max") { Sense::Maximize } else { Sense::Minimize };
    Some(Keyword { kind, sense, spelling, length: text.len() - rest.len() })
}

/// Whether a word such as `line` begins a statement, given what follows it. It may also be a
/// variable, as in `line + 1 <= x`, or the name of a constraint.
fn is_drawn(rest: &str) -> bool {
    let next = rest.trim_start();
    let is_formula = next.starts_with(['*', '/', '^', '+', '<', '>', '=', ':', ','])
        || next.starts_with("- ")
        || next.starts_with("in ");
    (rest.is_empty() || rest.starts_with([' ', '"'])) && !is_formula
}

/// Whether a spelling of `subject to` could also be part of a formula.
pub fn is_weak(spelling: &str) -> bool {
    matches!(spelling, "st" | "where" | "with" | "over" | "on")
}

/// What follows `spelling`, if the text begins with it as a whole word.
fn after<'a>(text: &'a str, spelling: &str) -> Option<&'a str> {
    let mut rest = text;
    for (index, word) in spelling.split(' ').enumerate() {
        let (found, after) =
            if index == 0 { rest } else { rest.trim_start() }.split_at_checked(word.len())?;
        rest = found.eq_ignore_ascii_case(word).then_some(after)?;
    }
    // In `st.5x >= 1` the point would belong to the number.
    let runs_on = if spelling.ends_with('.') {
        matches!(spelling, "st." | "min." | "max.") && rest.starts_with(char::is_numeric)
    } else {
        rest.starts_with(char::is_alphanumeric)
    };
    (!runs_on).then_some(rest)
}

/// Whether what follows `price` names constraints. Otherwise it is itself a name, as in `price >= 0`.
fn is_list_of_names(text: &str) -> bool {
    let list = text.split(['#', ';', '\n']).next().unwrap_or(text).trim_start_matches([':', ' ']);
    // An edit begins a new statement with empty quotes.
    list.starts_with('"')
        || list.starts_with(char::is_alphabetic)
            && list.chars().all(|c| c.is_alphanumeric() || c.is_whitespace() || ",_{}".contains(c))
}

/// Whether what follows `min` or `max` is a list of arguments, as in `max(x, y)`.
fn is_call(text: &str) -> bool {
    bracket_length(text).is_some_and(|length| {
        outside_brackets(&text[1..length - 1]).any(|found| matches!(found.1, ',' | ';'))
    })
}

/// What follows `_x` or `_{x, y in R^2}`. A subscript that restricts the variables is not skipped.
fn after_subscript(text: &str) -> Option<&str> {
    let below = text.strip_prefix('_')?;
    let Some(length) = bracket_length(below) else {
        return Some(
            below
                .trim_start()
                .strip_prefix(char::is_alphabetic)?
                .trim_start_matches(char::is_numeric),
        );
    };
    let (names, set) = below[..length].split_once(" in ").unwrap_or((&below[..length], "R"));
    let is_plain = names.chars().all(|c| c.is_alphanumeric() || "{}(),_ ".contains(c));
    let is_everywhere = set
        .trim_start()
        .strip_prefix('R')
        .is_some_and(|power| power.chars().all(|c| c.is_numeric() || "^n{}() ".contains(c)));
    (is_plain && is_everywhere).then(|| &below[length..])
}
