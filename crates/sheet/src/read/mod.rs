//! From text to a form and a study, with every error that does not merely follow from another.
//!
//! `syntax` parses the formulas, `variables` settles what varies, `values` gives the definitions
//! their values, and the rest read one kind of statement each.

mod drawing;
mod fit;
mod log;
mod methods;
mod price;
mod settings;
mod start;
mod syntax;
mod values;
mod variables;

use std::sync::Arc;

use switchback_formula::{Diagnostic, Function, limits};
use switchback_solver::{Problem, Relation, Vector};

use crate::layout::{Kind, Layout, Statement};
use crate::{Field, Form, Study};
pub use drawing::Tether;
pub use log::Log;
pub use syntax::Syntax;
use values::Values;
pub use variables::occurring;

#[derive(Clone, Debug)]
pub struct Sheet {
    pub form: Form,
    /// In the order of the text.
    pub errors: Vec<Diagnostic>,
    /// Where a reading may not be what was meant.
    pub notes: Vec<Diagnostic>,
    /// None exactly when there are errors.
    pub study: Option<Study>,
}

/// Reads any text as a sheet.
pub fn read(text: &str) -> Sheet {
    if let Err(error) = limits::check_length(text) {
        return Sheet {
            form: Form::default(),
            errors: vec![error],
            notes: Vec::new(),
            study: None,
        };
    }
    let layout = Layout::new(text);
    let log = Log::new(&layout);
    let syntax = Syntax::new(&layout, &log);
    let variables = match layout.only_draws() {
        true => vec!["x".to_owned(), "y".to_owned()],
        false => variables::find(&syntax, &log),
    };
    let values = Values::new(&syntax, &variables, &log);
    let mut reading = Reading {
        layout: &layout,
        syntax: &syntax,
        log: &log,
        variables,
        values,
        form: Form::default(),
    };
    let study = reading.study();
    let form = reading.form;
    study.iter().flat_map(Study::faults).for_each(|fault| log.typed_error(fault));
    let (errors, notes) = log.finish();
    Sheet { form, study: study.filter(|_| errors.is_empty()), errors, notes }
}

/// A sheet part of the way through being read.
struct Reading<'a> {
    layout: &'a Layout<'a>,
    syntax: &'a Syntax<'a>,
    log: &'a Log<'a>,
    variables: Vec<String>,
    values: Values,
    form: Form,
}

impl Reading<'_> {
    /// Fills in the form. Every statement is read before any failure ends the work.
    fn study(&mut self) -> Option<Study> {
        self.definitions();
        let objective = self.objective();
        let mut constraints = self.constraints();
        let (integer, binary) = (self.marked(Kind::Integer), self.marked(Kind::Binary));
        let (start, bracket, view) = (self.start(), self.bracket(), self.view());
        let (plans, stretch, show) = (self.plans(), self.stretch(), self.show());
        let drawing = Arc::new(self.drawing());
        let plans = if self.layout.only_draws() { Vec::new() } else { plans };
        let objective = objective.filter(|_| !self.log.has_errors())?;

        let n = self.variables.len();
        let mut problem =
            Problem::new(self.variables.clone(), self.form.sense, objective, Vector::zeros(n));
        let typed = constraints.len();
        constraints.extend(self.binary_bounds(&binary));
        constraints
            .into_iter()
            .for_each(|(function, relation)| problem.constrain(function, relation));
        problem.integer = (0..n).map(|i| integer[i] || binary[i]).collect();
        problem.bracket = bracket;
        // Other runs do not depend on the view, and so need not be made again when it moves.
        if problem.integer.contains(&true)
            || plans.iter().any(|plan| plan.entry.family.keeps_to_a_box())
        {
            problem.view.clone_from(&view);
        }
        problem.start = Vector::from_vec(start.unwrap_or_else(|| start::choose(&problem, &view)));
        let priced = self.priced(&problem.constraints[..typed]);
        Some(Study {
            problem: Arc::new(problem),
            plans,
            view,
            stretch,
            show,
            drawing,
            priced,
            fit: self.fit(),
        })
    }

    fn field(&self, statement: &Statement, readings: Vec<String>) -> Field {
        let span = self.layout.typed_span(&statement.body);
        Field { text: self.layout.typed[span.clone()].to_owned(), span, readings }
    }

    fn definitions(&mut self) {
        self.form.sliders = std::mem::take(&mut self.values.sliders);
        let lets = self.syntax.definitions.iter().filter(|found| found.statement.kind == Kind::Let);
        for definition in lets.filter(|definition| !definition.is_plain_slider) {
            let sound = definition
                .parsed()
                .filter(|_| !self.values.faulty.contains(&definition.statement.body.start));
            let reading =
                sound.map(|(head, body)| body.equation(&head.name, &head.parameters, None));
            self.form
                .definitions
                .push(self.field(definition.statement, reading.into_iter().collect()));
        }
    }

    fn objective(&mut self) -> Option<Function> {
        if self.layout.only_draws() {
            return Function::parse("0", &["x", "y"]).ok();
        }
        let objective = self.syntax.objective.as_ref()?;
        self.form.sense = objective.statement.sense;
        self.form.objective = self.field(objective.statement, Vec::new());
        let formula = objective.formula.as_ref()?;
        let function = self.log.check(objective.statement, self.values.function(formula))?;
        self.form.objective.readings.push(formula.equation("f", &[], None));
        function
    }

    fn constraints(&mut self) -> Vec<(Function, Relation)> {
        let mut constraints = Vec::new();
        let mut counts = [0; 2];
        for (statement, relations) in &self.syntax.rows {
            let mut readings = Vec::new();
            for relation in relations {
                let (kind, sign) = if relation.is_equality {
                    (Relation::Equality, '=')
                } else {
                    (Relation::Inequality, '≤')
                };
                let name = kind.name(counts[usize::from(relation.is_equality)]);
                counts[usize::from(relation.is_equality)] += 1;
                let count = counts[0] + counts[1];
                if count == limits::CONSTRAINTS + 1 {
                    self.log
                        .check(statement, limits::check_constraints(count, relation.group.clone()));
                }
                if count > limits::CONSTRAINTS {
                    break;
                }
                let formula = relation.expression();
                if let Some(function) = self.log.check(statement, self.values.function(&formula)) {
                    readings.push(formula.equation(&name.replace(['{', '}'], ""), &[], Some(sign)));
                    constraints.extend(function.map(|function| (function, kind)));
                }
            }
            let is_sound = readings.len() == relations.len();
            self.form
                .constraints
                .push(self.field(statement, if is_sound { readings } else { Vec::new() }));
        }
        constraints
    }

    fn binary_bounds(&self, binary: &[bool]) -> Vec<(Function, Relation)> {
        let names: Vec<&str> = self.variables.iter().map(String::as_str).collect();
        let chosen = names.iter().zip(binary).filter(|pair| *pair.1);
        let bounds = chosen.flat_map(|(name, _)| [format!("-{name}"), format!("{name} - 1")]);
        bounds
            .filter_map(|bound| Some((Function::parse(&bound, &names).ok()?, Relation::Inequality)))
            .collect()
    }
}
