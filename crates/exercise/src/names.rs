//! The names that an answer may use, and formulas read with them.

use switchback_formula::{
    Diagnostic, Expression, Function, Plain, Reader, Scope, Vocabulary, leading_name, number,
    quoted,
};

use crate::source::Line;

pub(crate) struct Names {
    vocabulary: Vocabulary,
    scope: Scope,
}

impl Names {
    pub fn new(variables: &[String]) -> Names {
        let mut vocabulary = Vocabulary::default();
        variables.iter().for_each(|name| vocabulary.declare(name, None));
        Names { vocabulary, scope: Scope::new(variables) }
    }

    /// `a = 2`, `h(t) = t^2`, or a slider, of which only the value matters.
    pub fn define(&mut self, line: &Line) -> Result<(), Diagnostic> {
        let usage = || line.fault("A definition is a name, `=` and a formula.");
        let plain = Plain::new(&line.text);
        let (head, body) = plain.text().split_once('=').ok_or_else(usage)?;
        let words = head.split(['(', ',', ')']).filter_map(|word| leading_name(word.trim()));
        let words: Vec<String> = words.map(|found| found.0).collect();
        let (name, parameters) = words.split_first().ok_or_else(usage)?;
        let body = body.split_once(" in ").map_or(body, |(value, _)| value);
        let body = self.read(body, parameters).map_err(|why| line.fault(why))?;
        self.scope.define(name, parameters, &body).map_err(|why| line.fault(why))?;
        self.vocabulary.declare(name, (!parameters.is_empty()).then_some(parameters.len()));
        Ok(())
    }

    /// Defines these in whatever order works, and gives the fault of the first that is left.
    pub fn define_those_that_fit(&mut self, lines: &[Line]) -> Option<Diagnostic> {
        let mut waiting: Vec<&Line> = lines.iter().collect();
        loop {
            let (count, mut first) = (waiting.len(), None);
            waiting.retain(|line| {
                self.define(line).map_err(|fault| first.get_or_insert(fault).span.len()).is_err()
            });
            if waiting.len() == count {
                return first;
            }
        }
    }

    pub fn define_numbers(&mut self, name: &str, values: &[f64]) {
        let entries: Vec<String> = values.iter().map(|&value| number(value)).collect();
        let text = match entries.as_slice() {
            [one] => format!("{name} = {one}"),
            _ => format!("{name} = [{}]", entries.join(", ")),
        };
        // Infinity has no spelling, and then the name stays unknown.
        self.define(&Line { text, span: 0..0 }).ok();
    }

    fn read(&self, text: &str, parameters: &[String]) -> Result<Expression, String> {
        let read = Reader::new(text, &self.vocabulary).formula(0..text.len(), parameters);
        read.map_err(|mistake| explain(*mistake))
    }

    /// The functions of plain formulas in a row, each with the text that it came from.
    pub fn row(&mut self, text: &str) -> Result<Vec<(Function, String)>, String> {
        let read = Reader::new(text, &self.vocabulary).entries(0..text.len());
        let mut row = Vec::new();
        for formula in read.map_err(|mistake| explain(*mistake))? {
            let typed = text.get(formula.span()).unwrap_or(text);
            let functions = self.scope.functions(&formula).map_err(|fault| fault.message)?;
            row.extend(functions.into_iter().map(|function| (function, typed.to_owned())));
        }
        Ok(row)
    }

    /// A function that is 1 where the comparisons hold.
    pub fn condition(&mut self, text: &str) -> Result<Function, String> {
        let plain = Plain::new(text);
        let parts = crate::entries::split_outside_brackets(plain.text(), ',');
        let each: Vec<String> = parts.iter().map(|part| format!("if({part}, 1, 0)")).collect();
        let formula = self.read(&each.join(" * "), &[])?;
        self.scope.function(&formula).map_err(|fault| fault.message)
    }
}

fn explain(mistake: switchback_formula::Mistake) -> String {
    match mistake.unknown {
        Some(name) => format!("{} has no meaning here.", quoted(&name)),
        None => mistake.diagnostic.message,
    }
}
