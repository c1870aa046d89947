//! `method` lines. This reads the values; the solver says which are allowed.

use std::ops::Range;

use switchback_formula::{Diagnostic, Expression, decimal_comma};
use switchback_solver::options::{Refusal, Spec, Value};
use switchback_solver::{Plan, registry};

use super::Reading;
use crate::MOST_RUNS;
use crate::MethodLine;
use crate::layout::parts::{MethodParts, OptionParts};
use crate::layout::{Kind, Statement, inside_brackets, split};

impl Reading<'_> {
    pub(super) fn plans(&mut self) -> Vec<Plan> {
        let mut plans = Vec::new();
        for (index, statement) in self.layout.of_kind(Kind::Method).enumerate() {
            let parts = MethodParts::parse(self.layout.text(), statement.body.clone());
            let plan = if index < MOST_RUNS { self.plan(statement, &parts) } else { None };
            if index == MOST_RUNS {
                self.log.refuse(
                    statement,
                    statement.body.clone(),
                    "There are too many methods; the limit is 12 runs.",
                );
            }
            let typed = |span: &Range<usize>| {
                self.layout.typed[self.layout.plain.typed(span.clone())].to_owned()
            };
            let option = |option: &OptionParts| {
                (typed(&option.name), option.value.as_ref().map_or("on".to_owned(), typed))
            };
            self.form.methods.push(MethodLine {
                id: plan.as_ref().map_or_else(|| typed(&parts.id), |plan| plan.entry.id.to_owned()),
                options: parts.options.iter().map(option).collect(),
                span: self.layout.typed_span(&statement.body),
            });
            plans.extend(plan);
        }
        if self.form.methods.is_empty() {
            plans.extend(registry::find(registry::DEFAULT).map(Plan::new));
        }
        plans
    }

    fn plan(&mut self, statement: &Statement, parts: &MethodParts) -> Option<Plan> {
        let text = self.layout.text();
        if parts.id.is_empty() {
            self.log.refuse(statement, parts.id.clone(), "Name a method, as in `method bfgs`.");
            return None;
        }
        let entry = registry::find(&text[parts.id.clone()])
            .map_err(|refusal| self.unknown_method(parts, refusal));
        let mut plan = Plan::new(self.log.check(statement, entry)?);
        let set: Vec<_> = parts
            .options
            .iter()
            .filter_map(|option| Some((option, self.set(statement, &mut plan, option)?)))
            .collect();
        for (option, spec) in set.into_iter().filter(|found| !plan.options.applies(found.1)) {
            let other = spec.when.map_or("", |when| when.0);
            let message = format!(
                "`{}` has no effect with `{other}={}`.",
                spec.name,
                plan.options.word(other)
            );
            self.log.note(statement, Diagnostic::new(option.whole.clone(), message));
        }
        Some(plan)
    }

    /// `method nelder mead` wants a hyphen.
    fn unknown_method(&self, parts: &MethodParts, refusal: Refusal) -> Diagnostic {
        let two_words =
            parts.id.start..parts.options.first().map_or(parts.id.end, |next| next.whole.end);
        match registry::find(&self.layout.text()[two_words.clone()].replace(' ', "-")) {
            Ok(entry) => {
                Diagnostic::new(two_words, format!("This method is written `{}`.", entry.id))
                    .or_write(entry.id)
            }
            Err(_) => refused(parts.id.clone(), refusal),
        }
    }

    fn set(
        &mut self,
        statement: &Statement,
        plan: &mut Plan,
        option: &OptionParts,
    ) -> Option<&'static Spec> {
        if self.log.is_full() {
            return None;
        }
        let name = &self.layout.text()[option.name.clone()];
        let spec = plan.options.spec(name).map_err(|refusal| match registry::find(name) {
            Ok(_) => Diagnostic::new(
                option.name.clone(),
                "To race methods, give each a `method` line of its own.",
            ),
            Err(_) => refused(option.name.clone(), refusal),
        });
        let spec = self.log.check(statement, spec)?;
        let Some(span) = option.value.clone().filter(|value| !value.is_empty()) else {
            if option.value.is_some() || plan.options.set(name, Value::Word("on".into())).is_err() {
                let message = format!(
                    "`{0}` needs a value, as in `{0}=…`. It must be {1}.",
                    spec.name,
                    spec.accepts()
                );
                self.log.refuse(statement, option.whole.clone(), message);
                return None;
            }
            return Some(spec);
        };
        // A word that the option knows comes before a slider of the same name.
        let word = self.layout.text()[span.clone()].trim_matches(['"', '\'']);
        let mut outcome = plan.options.set(name, Value::Word(word.to_owned()));
        if outcome.is_err() && self.may_be_numbers(spec, span.clone()) {
            outcome = plan.options.set(name, self.value(statement, span.clone())?);
        }
        self.log.check(statement, outcome.map_err(|refusal| refused(span, refusal))).map(|()| spec)
    }

    /// Whether a value that is none of the option's words is a formula, rather than a misspelt word.
    fn may_be_numbers(&self, spec: &Spec, span: Range<usize>) -> bool {
        let typed = &self.layout.text()[span.clone()];
        let is_word = typed.starts_with(char::is_alphabetic)
            && typed.chars().all(|c| c.is_alphanumeric() || "-_".contains(c));
        let is_defined = |formula: Expression| {
            formula.names().all(|found| self.syntax.defined.contains_key(found.0))
        };
        !is_word
            || spec.words.is_empty()
            || self.syntax.reader().formula(span, &[]).is_ok_and(is_defined)
    }

    /// A number, a list, or rows of numbers.
    fn value(&mut self, statement: &Statement, span: Range<usize>) -> Option<Value> {
        let text = self.layout.text();
        let inner = inside_brackets(text, &span);
        if let Some(rows) = inner.clone().and_then(|inner| rows(text, inner)) {
            return rows
                .into_iter()
                .map(|row| self.numbers(statement, row))
                .collect::<Option<_>>()
                .map(Value::Rows);
        }
        let numbers = self.numbers(statement, span.clone())?;
        match (&numbers[..], decimal_comma(text, span.clone()).filter(|_| inner.is_none())) {
            (&[number], _) if !text[span].starts_with('[') => Some(Value::Number(number)),
            (_, Some(error)) => self.log.check(statement, Err(error)),
            _ => Some(Value::List(numbers)),
        }
    }

    fn numbers(&mut self, statement: &Statement, span: Range<usize>) -> Option<Vec<f64>> {
        let entries = self.syntax.parse(statement, |reader| reader.entries(span))?;
        self.log.check(statement, self.values.numbers(&entries))?
    }
}

/// The rows in `[1, 0], [0, 2]`, `(1, 0), (0, 2)` or `1 0; 0 2`.
fn rows(text: &str, span: Range<usize>) -> Option<Vec<Range<usize>>> {
    let (lines, entries) = (split(text, span.clone(), &[';']), split(text, span, &[',']));
    let are_rows =
        !entries.is_empty() && entries.iter().all(|entry| inside_brackets(text, entry).is_some());
    if lines.len() > 1 { Some(lines) } else { are_rows.then_some(entries) }
}

fn refused(span: Range<usize>, refusal: Refusal) -> Diagnostic {
    refusal
        .suggestion
        .into_iter()
        .fold(Diagnostic::new(span, refusal.message), Diagnostic::or_write)
}
