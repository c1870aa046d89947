//! Cuts plain text into statements. Usually a line is one, but they may share a line or run over several.

use std::ops::Range;

use switchback_formula::{decimal_comma, is_automatic, leading_name};
use switchback_solver::Sense;

use super::clauses;
use super::keywords::{Keyword, is_weak, keyword};
use super::parts::Head;
use super::{Kind, Statement, nesting, outside_brackets};

pub fn statements(text: &str) -> Vec<Statement> {
    let mut scanner =
        Scanner { text, statements: Vec::new(), wants_objective: false, unfinished: None };
    scanner.scan();
    if scanner.statements.iter().all(|statement| statement.kind != Kind::Objective) {
        // Without a keyword to say which, the first bare formula is the objective.
        scanner = Scanner { text, statements: Vec::new(), wants_objective: true, unfinished: None };
        scanner.scan();
    }
    scanner.statements
}

struct Scanner<'a> {
    text: &'a str,
    statements: Vec<Statement>,
    wants_objective: bool,
    /// If the last line ended in a formula that the next may continue, how many brackets are open.
    unfinished: Option<isize>,
}

impl Scanner<'_> {
    fn scan(&mut self) {
        let mut start = 0;
        for line in self.text.split('\n') {
            let is_comment =
                ["%", "//", "```"].iter().any(|mark| line.trim_start().starts_with(mark));
            self.line(start..start + if is_comment { 0 } else { line.len() });
            start += line.len() + 1;
        }
    }

    fn line(&mut self, line: Range<usize>) {
        let mut unfinished = self.unfinished.take();
        let mut at = line.start;
        loop {
            let rest = &self.text[at..line.end];
            let first = rest.trim_start_matches([' ', ';', ',']);
            if first.is_empty() || first.starts_with('#') {
                return;
            }
            at += rest[..rest.len() - first.len()].trim_end().len();
            let statement = self.statement(at..line.end);
            at = statement.slot.end;
            let open = self.add(statement, unfinished.take());
            self.unfinished = open.filter(|_| at == line.end);
        }
    }

    /// Adds a statement or joins it to the last. Gives its open brackets, if it could go on in turn.
    fn add(&mut self, statement: Statement, unfinished: Option<isize>) -> Option<isize> {
        let body = &self.text[statement.body.clone()];
        let open: isize = body.chars().map(nesting).sum();
        let is_quoted = statement.body != statement.slot;
        if let (Some(earlier), Some(last)) = (unfinished, self.statements.last_mut())
            && statement.keyword.is_empty()
            && !is_quoted
            && continues(self.text[last.body.clone()].trim(), earlier, body.trim())
        {
            (last.slot.end, last.body.end) = (statement.slot.end, statement.slot.end);
            return Some(earlier + open);
        }
        self.wants_objective &= statement.kind != Kind::Objective;
        let may_go_on = matches!(statement.kind, Kind::Objective | Kind::Let) && !is_quoted;
        self.statements.push(statement);
        may_go_on.then_some(open)
    }

    /// The statement that the rest of a line begins with.
    fn statement(&self, rest: Range<usize>) -> Statement {
        let start = rest.end - self.text[rest.clone()].trim_start().len();
        if let Some(Keyword { kind, sense, spelling, length }) =
            keyword(&self.text[start..rest.end])
        {
            let statement = self.cut(kind, sense, start..start + length, rest.end);
            // `max(t - x) <= 1` bounds the largest entry of a list.
            let body = self.text[statement.slot.clone()].trim_start();
            if !(matches!(spelling, "min" | "max") && body.starts_with('(') && compares(body)) {
                return statement;
            }
        }
        let bare = |kind| self.cut(kind, Sense::Minimize, rest.start..rest.start, rest.end);
        let objective = self.wants_objective.then(|| bare(Kind::Objective));
        let objective = objective.filter(|found| {
            let is_first_name = self.text[found.slot.end..].starts_with(',')
                && is_name(&self.text[found.body.clone()]);
            is_formula(&self.text[found.body.clone()]) && !is_first_name
        });
        objective.unwrap_or_else(|| bare(Kind::Constraints))
    }

    fn cut(&self, kind: Kind, sense: Sense, keyword: Range<usize>, line_end: usize) -> Statement {
        let (start, rest) = (keyword.end, &self.text[keyword.end..line_end]);
        let (length, body) = match quoted(rest) {
            _ if kind == Kind::Drawing => {
                let length = clauses::length(rest);
                (length, 0..length)
            }
            Some(inner) => (inner.end + 1, inner),
            None => {
                let length = length(kind, rest);
                (length, 0..length)
            }
        };
        Statement {
            kind,
            sense,
            keyword,
            slot: start..start + length,
            body: start + body.start..start + body.end,
        }
    }
}

/// What stands in double quotes, if they enclose the whole of a statement's text.
fn quoted(rest: &str) -> Option<Range<usize>> {
    let inner = rest.trim_start().strip_prefix('"')?;
    let (body, after) = inner.split_once('"')?;
    let after = after.trim_start();
    let is_whole =
        after.is_empty() || after.starts_with(['#', ';', ',']) || keyword(after).is_some();
    is_whole.then(|| rest.len() - inner.len()..rest.len() - inner.len() + body.len())
}

/// How much of the rest of a line belongs to a statement of this kind.
fn length(kind: Kind, rest: &str) -> usize {
    let (mut depth, mut previous) = (0, ' ');
    for (at, c) in rest.char_indices() {
        let after = &rest[at + c.len_utf8()..];
        let ends_here = match c {
            '#' => true,
            ';' if depth <= 0 && matches!(kind, Kind::Objective | Kind::Let | Kind::Method) => true,
            ';' => keyword(near(after.trim_start()))
                .is_some_and(|next| depth <= 0 || next.kind != Kind::Objective),
            ',' if kind == Kind::Objective && depth <= 0 => ends_objective(rest, at),
            's' | 'S' | 'w' | 'o'
                if matches!(kind, Kind::Objective | Kind::Constraints)
                    && !previous.is_alphabetic()
                    && at > 0 =>
            {
                begins_constraints(kind, rest, at)
            }
            _ => false,
        };
        if ends_here {
            return at;
        }
        (depth, previous) = (depth + nesting(c), c);
    }
    rest.len()
}

/// As far as a look ahead goes, so that a long line is scanned in proportion to its length.
fn near(text: &str) -> &str {
    let text = &text[..text.floor_char_boundary(400)];
    text.split('#').next().unwrap_or_default()
}

/// Whether constraints follow the comma at `at`.
fn ends_objective(rest: &str, at: usize) -> bool {
    let after = near(rest[at + 1..].trim_start());
    let is_decimal = decimal_comma(rest, at..at + 1).is_some();
    !is_decimal
        && (compares(after) || keyword(after).is_some_and(|next| next.kind != Kind::Objective))
}

/// Whether `subject to` or one of its kin stands at `at`.
fn begins_constraints(kind: Kind, rest: &str, at: usize) -> bool {
    let Some(found) = keyword(near(&rest[at..])).filter(|found| found.kind == Kind::Constraints)
    else {
        return false;
    };
    if !is_weak(found.spelling) {
        return true;
    }
    // `st` may be a product, so it must stand between a finished formula and a comparison.
    let (before, after) = (&rest[..at], near(&rest[at + found.length..]));
    let is_finished =
        before.ends_with(' ') && !before.trim_end().ends_with(['+', '-', '*', '/', '^', '(']);
    let has_other =
        ["s.t", "subject", "such"].iter().any(|other| after.to_lowercase().contains(other));
    kind == Kind::Objective && is_finished && compares(after) && !has_other
}

/// Whether text has a comparison outside all brackets, as a constraint does.
pub fn compares(text: &str) -> bool {
    outside_brackets(text)
        .any(|(at, c)| matches!(c, '<' | '>' | '=') || text[at..].starts_with(" in "))
}

fn is_name(text: &str) -> bool {
    leading_name(text.trim()).is_some_and(|found| found.1 == text.trim().len())
}

/// Whether text with no keyword is a formula, perhaps headed `f(x, y) =`, rather than a constraint.
fn is_formula(text: &str) -> bool {
    let head = Head::parse(text, 0..text.len());
    let head = head.filter(|head| {
        !is_automatic(&head.name) && (!head.parameters.is_empty() || head.name == "f")
    });
    !compares(&text[head.map_or(0, |head| head.body.start)..])
}

/// Whether a line with no keyword goes on with the formula before it, which has `open` open brackets.
fn continues(formula: &str, open: isize, line: &str) -> bool {
    let is_cut = open > 0
        || formula.ends_with(['+', '-', '*', '/', '^', '='])
        || line.starts_with(['+', '-', '*', '/']);
    if formula.is_empty() { is_formula(line) } else { is_cut && !compares(line) }
}
