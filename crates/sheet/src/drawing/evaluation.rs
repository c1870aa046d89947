//! Gives a sheet's names their values, runs included, and answers questions in its language.

use std::collections::HashSet;

use switchback_formula::{Datum, Diagnostic, Expression, Plain, Reader, Scope, limits, quoted};
use switchback_solver::{Sense, Trace};

use super::{Defined, Hue, NAMED_CONSTRAINTS, ROUNDING, TOLERANCE, runs};
use crate::Study;
use crate::layout::clauses::Verb;

/// Names with their values, innermost last.
pub(super) type Given = [(String, Datum)];

/// The values of one sheet at one moment. Its work is bounded, so make a new one for each picture or question.
pub struct Evaluation<'a> {
    pub(super) study: &'a Study,
    traces: &'a [Trace],
    step: Option<usize>,
    pub(super) scope: Scope,
    /// The names that need nothing more: the sheet's own, and those given so far.
    settled: HashSet<String>,
    /// The definitions that have no value, because of `errors`.
    pub(super) failed: HashSet<&'a str>,
    /// With places in the plain text.
    pub(super) errors: Vec<Diagnostic>,
}

impl<'a> Evaluation<'a> {
    pub(super) fn new(study: &'a Study, traces: &'a [Trace], step: Option<usize>) -> Self {
        let (variables, definitions) = (&study.problem.variables, &study.drawing.definitions);
        let own = variables.iter().chain(definitions.iter().map(|defined| &defined.name));
        let mut evaluation = Evaluation {
            study,
            traces,
            step,
            scope: Scope::new(variables),
            settled: own.cloned().collect(),
            failed: HashSet::new(),
            errors: Vec::new(),
        };
        definitions.iter().for_each(|defined| evaluation.define(defined));
        evaluation
    }

    pub(super) fn define(&mut self, defined: &'a Defined) {
        let Defined { name, parameters, body } = defined;
        let is_sound = body.names().all(|found| !self.failed.contains(found.0));
        self.scope.tolerance = Some(ROUNDING);
        self.provide(body);
        match is_sound.then(|| self.scope.define(name, parameters, body)) {
            Some(Ok(())) => {}
            outcome => {
                self.errors.extend(outcome.and_then(Result::err));
                self.failed.insert(name);
            }
        }
        self.scope.tolerance = Some(TOLERANCE);
    }

    /// Gives a value to each name in a formula that comes from the problem or its runs.
    pub(super) fn provide(&mut self, formula: &Expression) {
        let problem = &self.study.problem;
        for (name, _) in formula.names() {
            if !self.settled.insert(name.to_owned()) {
                continue;
            }
            let mut constraints = problem.constraints.iter().take(2 * NAMED_CONSTRAINTS);
            let datum = match name {
                "x" | "y" => {
                    self.scope.bind_variable(name, usize::from(name == "y"));
                    continue;
                }
                "feasible" => {
                    let all = problem.constraints.iter().map(|c| (&c.function, c.is_equality()));
                    self.scope.bind_constraints(name, &all.collect::<Vec<_>>());
                    continue;
                }
                "readout" => self.readouts(),
                "f" if problem.sense == Sense::Maximize => {
                    Datum::Formula(problem.objective.negated())
                }
                "f" => Datum::Formula(problem.objective.clone()),
                _ if Hue::named(name).is_some() => Datum::Text(name.to_owned()),
                _ if let Some(i) = runs::index(name).filter(|&i| i < self.study.plans.len()) => {
                    runs::record(problem, self.traces.get(i), self.step)
                }
                _ if let Some(c) =
                    constraints.find(|c| c.name.replace(['_', '{', '}'], "") == name) =>
                {
                    Datum::Formula(c.function.clone())
                }
                _ => continue,
            };
            self.scope.bind(name, &datum);
        }
    }

    /// The value of each readout that is showing, under its name.
    fn readouts(&mut self) -> Datum {
        let tolerance = self.scope.tolerance;
        self.scope.tolerance = Some(TOLERANCE);
        let all = self.study.drawing.instructions.iter().filter(|it| it.verb == Verb::Readout);
        let values = all.filter_map(|readout| {
            self.is_shown(readout, &[]).ok()?.then_some(())?;
            Some((readout.name.clone(), self.datum(readout.values.first()?, &[]).ok()?))
        });
        let record = Datum::Record(values.collect());
        self.scope.tolerance = tolerance;
        record
    }

    pub(super) fn datum(
        &mut self,
        formula: &Expression,
        given: &Given,
    ) -> Result<Datum, Diagnostic> {
        self.scope.tolerance.get_or_insert(TOLERANCE);
        self.provide(formula);
        self.scope.datum(formula, given)
    }

    pub(super) fn truth(
        &mut self,
        condition: &Expression,
        given: &Given,
    ) -> Result<bool, Diagnostic> {
        match self.datum(condition, given)? {
            Datum::Truth(holds) => Ok(holds),
            other => Err(mismatch(condition, "A condition that is true or false", &other)),
        }
    }

    /// Lets `=` and `in` miss by this much, where they otherwise allow 10⁻⁶.
    pub fn within(mut self, tolerance: f64) -> Self {
        self.scope.tolerance = Some(tolerance);
        self
    }

    /// What a formula comes to. It may use all that a drawing may, and the names that are given.
    /// An error is placed in `formula`.
    pub fn value(&mut self, formula: &str, given: &[(&str, Datum)]) -> Result<Datum, Diagnostic> {
        self.ask(formula, given, |this, formula, given, _| this.datum(formula, given))
    }

    /// None if a condition holds. Otherwise, a sentence with the values that were found, which may be empty.
    pub fn objection(
        &mut self,
        condition: &str,
        given: &[(&str, Datum)],
    ) -> Result<Option<String>, Diagnostic> {
        self.ask(condition, given, |this, condition, given, text| {
            this.refute(condition, given, text)
        })
    }

    fn ask<T>(
        &mut self,
        typed: &str,
        given: &[(&str, Datum)],
        answer: impl FnOnce(&mut Self, &Expression, &Given, &str) -> Result<T, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        limits::check_length(typed)?;
        let given: Vec<_> =
            given.iter().map(|(name, datum)| ((*name).to_owned(), datum.clone())).collect();
        let names: Vec<String> = given.iter().map(|pair| pair.0.clone()).collect();
        let plain = Plain::new(typed);
        let mut reader = Reader::quoting(&plain, typed, &self.study.drawing.vocabulary);
        let formula =
            reader.value(0..plain.text().len(), &names).map_err(|mistake| mistake.diagnostic);
        let outcome = formula.and_then(|formula| answer(self, &formula, &given, plain.text()));
        outcome.map_err(|error| plain.locate(error))
    }

    /// `text` is the plain text in which the condition stands.
    pub(super) fn refute(
        &mut self,
        condition: &Expression,
        given: &Given,
        text: &str,
    ) -> Result<Option<String>, Diagnostic> {
        if self.truth(condition, given)? {
            return Ok(None);
        }
        let evidence = self.scope.evidence(condition, given).into_iter();
        let facts: Vec<String> = evidence
            .map(|(span, datum)| format!("{} is {datum:.9}", quoted(&text[span])))
            .collect();
        Ok(Some(if facts.is_empty() { String::new() } else { format!("{}.", facts.join("; ")) }))
    }
}

pub(super) fn mismatch(formula: &Expression, wanted: &str, found: &Datum) -> Diagnostic {
    Diagnostic::new(
        formula.span(),
        format!("{wanted} is needed here, but this is {}.", found.kind()),
    )
}
