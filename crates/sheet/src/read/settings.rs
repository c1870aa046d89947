//! The short statements: `start`, `bracket`, `view`, `scales`, `show`, `integer` and `binary`.

use std::ops::Range;
use std::rc::Rc;

use switchback_formula::{Diagnostic, Expression, Relation, decimal_comma, quoted};
use switchback_solver::notation::{closest, count};

use super::Reading;
use crate::Panel;
use crate::layout::parts::Head;
use crate::layout::{Kind, Statement, inside_brackets, split, trimmed};

const PANELS: [(&str, Panel); 15] = [
    ("contours", Panel::Contours),
    ("surface", Panel::Surface),
    ("basins", Panel::Basins),
    ("gradient field", Panel::GradientField),
    ("curvature", Panel::Curvature),
    ("convergence", Panel::Convergence),
    ("line search", Panel::LineSearch),
    ("table", Panel::Table),
    ("step", Panel::Step),
    ("details", Panel::Details),
    ("kkt", Panel::Kkt),
    ("dual", Panel::Dual),
    ("fit", Panel::Fit),
    ("drawing", Panel::Drawing),
    ("tree", Panel::Tree),
];

impl Panel {
    /// The word for it after `show`.
    pub(crate) fn word(self) -> &'static str {
        PANELS.iter().find(|panel| panel.1 == self).map_or("", |panel| panel.0)
    }
}

const VIEW: &str = "A view is written `view x in [-2, 2], y in [-1, 3]`.";

impl<'a> Reading<'a> {
    /// The statement of a kind that a sheet may have only once.
    fn only(&self, kind: Kind, keyword: &str) -> Option<&'a Statement> {
        for second in self.layout.of_kind(kind).skip(1) {
            self.log.refuse(
                second,
                second.body.clone(),
                format!("A sheet has one `{keyword}`, and this is a second."),
            );
        }
        self.layout.of_kind(kind).next()
    }

    /// Whether the variables are known for certain. They are not while a formula is half typed.
    fn knows_variables(&self) -> bool {
        let has_objective = self.layout.only_draws()
            || self.syntax.objective.as_ref().is_some_and(|objective| objective.formula.is_some());
        let is_read = |row: &(&Statement, Vec<Relation>)| {
            !row.1.is_empty() || self.layout.text()[row.0.body.clone()].trim().is_empty()
        };
        let is_parsed = self.syntax.rows.iter().all(is_read)
            && self.syntax.definitions.iter().all(|found| found.body.is_some());
        !self.variables.is_empty()
            && (!self.syntax.declared.is_empty() || (has_objective && is_parsed))
    }

    pub(super) fn start(&mut self) -> Option<Vec<f64>> {
        let statement = self.only(Kind::Start, "start")?;
        self.form.start = Some(self.field(statement, Vec::new()));
        let (text, span) =
            (self.layout.text(), trimmed(self.layout.text(), statement.body.clone()));
        if span.is_empty() {
            return None;
        }
        let entries = self.start_entries(statement, span.clone())?;
        let start = self.log.check(statement, self.values.numbers(&entries))??;
        if start.len() != self.variables.len() && self.knows_variables() {
            let (has, needs) =
                (count(start.len(), "number"), count(self.variables.len(), "variable"));
            let message = format!(
                "The start has {has}, but the problem has {needs}: {}.",
                self.variables.join(", ")
            );
            let error = match decimal_comma(text, span.clone())
                .filter(|_| start.len() > self.variables.len())
            {
                Some(decimal) => Diagnostic {
                    span,
                    message: format!("{message} {}", decimal.message),
                    ..decimal
                },
                None => Diagnostic::new(span, message),
            };
            let mut fitted = start.clone();
            fitted.resize(self.variables.len(), 1.0);
            self.log.error(statement, error.or_write(&crate::edit::point(&fitted)));
        }
        Some(start)
    }

    /// The entries of `(1, 2)`, `x0 = (1, 2)^T` or `x = 1, y = 2`.
    fn start_entries(&self, statement: &Statement, span: Range<usize>) -> Option<Vec<Expression>> {
        let text = self.layout.text();
        let untransposed =
            ["^T", "^{T}", "'"].iter().find_map(|mark| text[span.clone()].strip_suffix(mark));
        let span = untransposed.map_or(span.clone(), |rest| span.start..span.start + rest.len());
        let point = Head::parse(text, span.clone()).map(|head| trimmed(text, head.body));
        let span = point.filter(|point| inside_brackets(text, point).is_some()).unwrap_or(span);
        let inner = inside_brackets(text, &span).unwrap_or(span.clone());
        match Head::parse(text, inner.clone()) {
            Some(_) => self.named_start(statement, inner),
            None => self.syntax.parse(statement, |reader| reader.entries(span)),
        }
    }

    /// The entries of `start x = 1, y = 2`, in the order of the variables.
    fn named_start(&self, statement: &Statement, span: Range<usize>) -> Option<Vec<Expression>> {
        let relations = self.syntax.parse(statement, |reader| reader.relations(span.clone()))?;
        let entry = |name: &String| {
            relations
                .iter()
                .find(|relation| relation.is_equality && relation.lesser.as_name() == Some(name))
        };
        let entries: Option<Vec<_>> =
            self.variables.iter().map(|name| Some((*entry(name)?.greater).clone())).collect();
        let entries = entries.filter(|entries| entries.len() == relations.len());
        if entries.is_none() && self.knows_variables() {
            let message = format!(
                "The start must give one value to each variable: {}.",
                self.variables.join(", ")
            );
            self.log.refuse(statement, span, message);
        }
        entries
    }

    pub(super) fn bracket(&mut self) -> Option<[f64; 2]> {
        let statement = self.only(Kind::Bracket, "bracket")?;
        let bracket = self.range(
            statement,
            statement.body.clone(),
            "A bracket is written `bracket [0, 2]`.",
        )?;
        if self.variables.len() > 1 {
            let message = "A bracket serves only problems in one variable, so this one is ignored.";
            self.log.note(statement, Diagnostic::new(statement.body.clone(), message));
            return None;
        }
        Some(bracket)
    }

    fn range(
        &mut self,
        statement: &Statement,
        span: Range<usize>,
        example: &str,
    ) -> Option<[f64; 2]> {
        if self.layout.text()[span.clone()].trim().is_empty() {
            self.log.refuse(statement, span, example);
            return None;
        }
        let ends = self.syntax.parse(statement, |reader| reader.entries(span))?;
        self.log.check(statement, self.values.range(self.layout.text(), &ends))?
    }

    pub(super) fn view(&mut self) -> Vec<Option<[f64; 2]>> {
        let mut view = vec![None; self.variables.len()];
        for statement in self.layout.of_kind(Kind::View) {
            let text = self.layout.text();
            if text[statement.body.clone()].contains(char::is_alphabetic)
                && !text[statement.body.clone()].trim().starts_with('[')
            {
                self.named_view(statement, &mut view);
                continue;
            }
            // Ranges without names go to the variables in order, and a single one to them all.
            let parts = split(text, statement.body.clone(), &[',', '*', 'x', ' ']);
            let parts = if parts.is_empty() || !text[parts[0].clone()].starts_with('[') {
                vec![statement.body.clone()]
            } else {
                parts
            };
            let ranges: Vec<_> =
                parts.into_iter().map(|part| self.range(statement, part, VIEW)).collect();
            for (index, window) in view.iter_mut().enumerate() {
                *window = ranges.get(if ranges.len() == 1 { 0 } else { index }).copied().flatten();
            }
        }
        view
    }

    /// Reads `x in [a, b]` as the constraints a ≤ x and x ≤ b, which it is a way of writing.
    fn named_view(&mut self, statement: &Statement, view: &mut [Option<[f64; 2]>]) {
        let parsed = self.syntax.reader().relations(statement.body.clone());
        let Some(relations) =
            self.log.check(statement, parsed.map_err(|mistake| mistake.diagnostic))
        else {
            return;
        };
        for pair in relations.chunks(2) {
            let found = match pair {
                [below, above]
                    if Rc::ptr_eq(&below.greater, &above.lesser)
                        && !below.is_equality
                        && !above.is_equality =>
                {
                    below
                        .greater
                        .as_name()
                        .map(|name| (name, [(*below.lesser).clone(), (*above.greater).clone()]))
                }
                _ => None,
            };
            let Some((name, ends)) = found else {
                return self.log.refuse(statement, pair[0].group.clone(), VIEW);
            };
            let range =
                self.log.check(statement, self.values.range(self.layout.text(), &ends)).flatten();
            match self.variables.iter().position(|variable| variable == name) {
                Some(index) => view[index] = range,
                None if self.knows_variables() => {
                    let message = format!(
                        "`{name}` is not a variable of this problem, so its range is ignored."
                    );
                    self.log.note(statement, Diagnostic::new(pair[0].group.clone(), message));
                }
                None => {}
            }
        }
    }

    pub(super) fn stretch(&self) -> bool {
        let mut free = false;
        for statement in self.layout.of_kind(Kind::Scales) {
            match self.layout.text()[statement.body.clone()].trim().to_lowercase().as_str() {
                "free" => free = true,
                "equal" => free = false,
                _ => self.log.refuse(
                    statement,
                    statement.body.clone(),
                    "Write `scales equal` or `scales free`.",
                ),
            }
        }
        free
    }

    pub(super) fn show(&self) -> Vec<Panel> {
        let (text, mut panels) = (self.layout.text(), Vec::new());
        for statement in self.layout.of_kind(Kind::Show) {
            let parts = split(text, statement.body.clone(), &[',', ';']);
            for part in if parts.is_empty() { vec![statement.body.clone()] } else { parts } {
                let name = text[part.clone()].to_lowercase().replace(['-', '_'], " ");
                match PANELS.iter().find(|panel| panel.0 == name) {
                    Some((_, panel)) if panels.contains(panel) => {}
                    Some((_, panel)) => panels.push(*panel),
                    None => {
                        let names = PANELS.map(|panel| panel.0);
                        let error = Diagnostic::new(
                            part,
                            format!("`show` takes panels, between commas: {}.", names.join(", ")),
                        );
                        self.log.error(
                            statement,
                            closest(&name, names.into_iter())
                                .into_iter()
                                .fold(error, Diagnostic::or_write),
                        );
                    }
                }
            }
        }
        panels
    }

    /// Which variables the `integer` or the `binary` statements list.
    pub(super) fn marked(&self, kind: Kind) -> Vec<bool> {
        let mut marked = vec![false; self.variables.len()];
        for statement in self.layout.of_kind(kind) {
            for (name, span) in self.syntax.listed_names(statement) {
                match self.variables.iter().position(|variable| *variable == name) {
                    Some(index) => marked[index] = true,
                    None if self.knows_variables() => {
                        let message = format!(
                            "{} is not one of the variables: {}.",
                            quoted(&name),
                            self.variables.join(", ")
                        );
                        self.log.refuse(statement, span, message);
                    }
                    None => {}
                }
            }
        }
        marked
    }
}
