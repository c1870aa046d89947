//! `method` lines. This reads the values; the solver says which are allowed.

use std::ops::Range;

use switchback_formula::Diagnostic;
use switchback_solver::options::{Refusal, Spec, Value};
use switchback_solver::{Plan, registry};

use super::Reading;
use crate::MOST_RUNS;
use crate::MethodLine;
use crate::layout::parts::{MethodParts, OptionParts};
use crate::layout::{Kind, Statement, bracket_length, split};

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
        let name = &self.layout.text()[option.name.clone()];
        let spec = plan.options.spec(name).map_err(|refusal| match registry::find(name) {
            Ok(_) => Diagnostic::new(
                option.name.clone(),
                "To race methods, give each a `method` line of its own.",
            ),
            Err(_) => refused(option.name.clone(), refusal),
        });
        let spec = self.log.check(statement, spec)?;
        let span =
            option.value.clone().filter(|value| !value.is_empty()).unwrap_or(option.whole.clone());
        let word = option.value.clone().map_or("on", |value| &self.layout.text()[value]);
        // A word that the option knows comes before a slider of the same name.
        let Err(refusal) = plan.options.set(name, Value::Word(word.to_owned())) else {
            return Some(spec);
        };
        let is_word = word.chars().all(|c| c.is_alphanumeric() || c == '-' || c == '_')
            && word.starts_with(char::is_alphabetic);
        let is_formula = || {
            self.syntax.reader().formula(span.clone(), &[]).is_ok_and(|formula| {
                formula.names().all(|found| self.syntax.defined.contains_key(found.0))
            })
        };
        let takes_numbers = spec.numbers.is_some() || spec.list;
        let is_refused = word.is_empty()
            || option.value.is_none()
            || (is_word && !(takes_numbers && (spec.words.is_empty() || is_formula())));
        let outcome = if is_refused {
            Err(refusal)
        } else {
            plan.options.set(name, self.value(statement, span.clone())?)
        };
        self.log.check(statement, outcome.map_err(|refusal| refused(span, refusal))).map(|()| spec)
    }

    /// A number, a list, or rows written `[[1, 0], [0, 2]]`, `[(1, 0), (0, 2)]` or `[1 0; 0 2]`.
    fn value(&mut self, statement: &Statement, span: Range<usize>) -> Option<Value> {
        let text = self.layout.text();
        let is_bracketed =
            |span: &Range<usize>| bracket_length(&text[span.clone()]) == Some(span.len());
        if is_bracketed(&span) {
            let inner = span.start + 1..span.end - 1;
            let (lines, entries) = (split(text, inner.clone(), &[';']), split(text, inner, &[',']));
            let rows = if lines.len() > 1 {
                Some(lines)
            } else {
                Some(entries).filter(|rows| !rows.is_empty() && rows.iter().all(is_bracketed))
            };
            if let Some(rows) = rows {
                return rows
                    .into_iter()
                    .map(|row| self.numbers(statement, row))
                    .collect::<Option<_>>()
                    .map(Value::Rows);
            }
        }
        let numbers = self.numbers(statement, span.clone())?;
        if !is_bracketed(&span)
            && let Some(error) =
                switchback_formula::decimal_comma(text, span.clone()).filter(|_| numbers.len() > 1)
        {
            self.log.error(statement, error);
            return None;
        }
        Some(match numbers[..] {
            [number] if !text[span].starts_with('[') => Value::Number(number),
            _ => Value::List(numbers),
        })
    }

    fn numbers(&mut self, statement: &Statement, span: Range<usize>) -> Option<Vec<f64>> {
        let entries = self.syntax.parse(statement, |reader| reader.entries(span))?;
        self.log.check(statement, self.values.numbers(&entries))?
    }
}

fn refused(span: Range<usize>, refusal: Refusal) -> Diagnostic {
    refusal
        .suggestion
        .into_iter()
        .fold(Diagnostic::new(span, refusal.message), Diagnostic::or_write)
}
