//! Gives the definitions their values, each after those that it uses.

use std::collections::HashSet;

use switchback_formula::{
    Diagnostic, Expression, Function, Scope, decimal_comma, limits, number, quoted,
};

use super::Log;
use super::syntax::{Definition, Syntax};
use crate::Slider;
use crate::drawing::ROUNDING;
use crate::layout::Kind;

pub struct Values {
    scope: Scope,
    /// The definitions outside cycles, each after those that it uses.
    pub order: Vec<usize>,
    /// The variables, and the definitions that have values.
    ready: HashSet<String>,
    /// The coordinates x and y where they are not variables, and the sets and formulas in them.
    planar: HashSet<String>,
    /// The names that lack a value because of an error that is already logged.
    failed: HashSet<String>,
    /// Where the definitions that have an error of their own begin.
    pub faulty: HashSet<usize>,
    pub sliders: Vec<Slider>,
    draws: bool,
}

impl Values {
    pub fn new(syntax: &Syntax, variables: &[String], log: &Log) -> Self {
        let mut values = Values {
            scope: Scope::new(variables),
            order: order(syntax),
            ready: variables.iter().cloned().collect(),
            planar: HashSet::new(),
            failed: syntax.defined.keys().cloned().collect(),
            faulty: HashSet::new(),
            sliders: Vec::new(),
            draws: syntax.layout.draws(),
        };
        values.scope.tolerance = syntax.vocabulary.geometric.then_some(ROUNDING);
        for (axis, name) in ["x", "y"].into_iter().enumerate().filter(|_| values.draws) {
            if !values.ready.contains(name) && !syntax.defined.contains_key(name) {
                values.scope.bind_variable(name, axis);
                values.planar.insert(name.to_owned());
            }
        }
        values.report_cycles(syntax, log);
        let mut sliders = vec![None; syntax.definitions.len()];
        for index in values.order.clone() {
            let definition = &syntax.definitions[index];
            match log.check(definition.statement, values.define(definition, syntax, log)) {
                Some(slider) => sliders[index] = slider,
                None => drop(values.faulty.insert(definition.statement.body.start)),
            }
        }
        values.sliders = sliders.into_iter().flatten().collect();
        values
    }

    /// None if a name that it uses has failed.
    pub fn function(&mut self, formula: &Expression) -> Result<Option<Function>, Diagnostic> {
        let waiting = || formula.names().filter(|found| !self.ready.contains(found.0));
        match waiting().next() {
            None => self.scope.function(formula).map(Some),
            Some((name, span))
                if self.draws && waiting().all(|found| !self.failed.contains(found.0)) =>
            {
                let message = format!(
                    "{} has a value only in the drawing, so the problem cannot use it.",
                    quoted(name)
                );
                Err(Diagnostic::new(span, message))
            }
            Some(_) => Ok(None),
        }
    }

    /// The numbers that formulas come to, with any lists run together. None if a name that they use has failed.
    pub fn numbers(&mut self, formulas: &[Expression]) -> Result<Option<Vec<f64>>, Diagnostic> {
        let mut numbers = Vec::new();
        for formula in formulas {
            match formula.names().find(|found| !self.ready.contains(found.0)) {
                Some((name, _)) if self.failed.contains(name) => return Ok(None),
                Some((_, span)) => {
                    return Err(Diagnostic::new(
                        span,
                        "A number is needed here, but this depends on a variable.",
                    ));
                }
                None => numbers.extend(self.scope.numbers(formula)?),
            }
            if numbers.len() > limits::LIST_ENTRIES {
                return Err(Diagnostic::new(
                    formula.span(),
                    "This passes the limit of 10,000 list entries.",
                ));
            }
        }
        Ok(Some(numbers))
    }

    /// The two ends of a range such as `[0, 2]`.
    pub fn range(
        &mut self,
        text: &str,
        ends: &[Expression],
    ) -> Result<Option<[f64; 2]>, Diagnostic> {
        let span = ends[0].span().start..ends[ends.len() - 1].span().end;
        match self.numbers(ends)?.as_deref() {
            None => Ok(None),
            Some(&[low, high]) if low < high && (high - low).is_finite() => Ok(Some([low, high])),
            Some(&[low, high]) if low < high => {
                Err(Diagnostic::new(span, "This range is too wide to compute with."))
            }
            Some([_, _]) => Err(Diagnostic::new(
                span,
                "A range must run from a smaller number to a larger one.",
            )),
            Some(_) => Err(decimal_comma(text, span.clone())
                .unwrap_or(Diagnostic::new(span, "A range has two ends, as in `[0, 2]`."))),
        }
    }

    fn define(
        &mut self,
        definition: &Definition,
        syntax: &Syntax,
        log: &Log,
    ) -> Result<Option<Slider>, Diagnostic> {
        let Some((head, body)) = definition.parsed() else { return Ok(None) };
        if definition.uses().any(|found| self.failed.contains(found.0)) {
            return Ok(None);
        }
        let slider =
            if definition.range.is_empty() { None } else { self.slider(definition, syntax, log)? };
        // One that the problem does not use may mention a variable that the problem does not have.
        let mut unready =
            definition.uses().filter(|found| !self.ready.contains(found.0)).peekable();
        let is_planar = unready.peek().is_some() && definition.statement.kind == Kind::Let;
        if unready.all(|found| self.planar.contains(found.0)) {
            self.scope.define(&head.name, &head.parameters, body)?;
            let names = if is_planar { &mut self.planar } else { &mut self.ready };
            names.insert(head.name.clone());
        }
        self.failed.remove(&head.name);
        Ok(slider)
    }

    fn slider(
        &mut self,
        definition: &Definition,
        syntax: &Syntax,
        log: &Log,
    ) -> Result<Option<Slider>, Diagnostic> {
        let Some((head, body)) = definition.parsed() else { return Ok(None) };
        let value = self.numbers(std::slice::from_ref(body))?;
        let (Some(&[value]), Some([low, high])) =
            (value.as_deref(), self.range(syntax.layout.text(), &definition.range)?)
        else {
            return Err(Diagnostic::new(body.span(), "A slider holds one number, not a list."));
        };
        if value < low || value > high {
            let message = format!(
                "{} lies outside the slider's range, which is widened to hold it.",
                number(value)
            );
            log.note(definition.statement, Diagnostic::new(body.span(), message));
        }
        Ok(Some(Slider {
            name: head.name.clone(),
            value,
            range: [low.min(value), high.max(value)],
        }))
    }

    /// Whatever could not be put in order lies on a cycle or leads to one. Each cycle is reported once.
    fn report_cycles(&mut self, syntax: &Syntax, log: &Log) {
        let mut is_stuck = vec![true; syntax.definitions.len()];
        self.order.iter().for_each(|&index| is_stuck[index] = false);
        let mut visited_from = vec![None; is_stuck.len()];
        for first in (0..is_stuck.len()).filter(|&index| is_stuck[index]) {
            let step = |index: usize| {
                syntax.definitions[index]
                    .uses()
                    .find(|found| syntax.defined.get(found.0).is_some_and(|&used| is_stuck[used]))
            };
            let mut index = first;
            while visited_from[index].is_none() {
                visited_from[index] = Some(first);
                index = step(index).map_or(index, |found| syntax.defined[found.0]);
            }
            let definition = &syntax.definitions[index];
            if let (true, Some(head), Some((used, span))) =
                (visited_from[index] == Some(first), &definition.head, step(index))
            {
                let through = if used == head.name {
                    String::new()
                } else {
                    format!(", through {}", quoted(used))
                };
                let message = format!(
                    "{} is defined in terms of itself{through}. Definitions cannot form a cycle.",
                    quoted(&head.name)
                );
                log.refuse(definition.statement, span, message);
                self.faulty.insert(definition.statement.body.start);
            }
        }
    }
}

/// Kahn's topological sort, which needs no recursion however long a chain of definitions is.
fn order(syntax: &Syntax) -> Vec<usize> {
    let count = syntax.definitions.len();
    let (mut waiting_for, mut users) = (vec![0; count], vec![Vec::new(); count]);
    for (index, definition) in syntax.definitions.iter().enumerate() {
        for &used in definition.uses().filter_map(|found| syntax.defined.get(found.0)) {
            waiting_for[index] += 1;
            users[used].push(index);
        }
    }
    let mut order: Vec<usize> = (0..count).filter(|&index| waiting_for[index] == 0).collect();
    let mut next = 0;
    while let Some(&done) = order.get(next) {
        for &user in &users[done] {
            waiting_for[user] -= 1;
            order.extend((waiting_for[user] == 0).then_some(user));
        }
        next += 1;
    }
    order
}
