//! `switchback eval`: how a formula is read, and its value and derivatives at a point.

use serde_json::{Value, json};
use switchback_formula::{Function, Matrix, Plain, Vector, leading_name};

use crate::layout::{number, table};
use crate::{Failure, Report, failure};

pub struct Evaluation {
    variables: Vec<String>,
    reading: String,
    value: f64,
    gradient: Vector,
    hessian: Matrix,
}

pub fn run(formula: &str, at: &[String]) -> Result<Evaluation, Failure> {
    const NAME: &str = "formula";
    let (variables, x) = point(&at.join(","))?;
    let names: Vec<&str> = variables.iter().map(String::as_str).collect();
    let read = switchback_formula::read(formula, &names)
        .map_err(|fault| Failure::located(NAME, formula, &[fault]))?;
    failure::note(NAME, formula, &read.notes);
    let (value, gradient, hessian) = read.function.hessian(&x);
    Ok(Evaluation { variables, reading: read.reading, value, gradient, hessian })
}

/// The names and values of `x=3,y=max(1,pi)`.
fn point(text: &str) -> Result<(Vec<String>, Vec<f64>), Failure> {
    let mut depth = 0;
    let parts = text.split(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0 && matches!(c, ',' | ';')
    });
    let (mut names, mut values) = (Vec::new(), Vec::new());
    for part in parts.map(str::trim).filter(|part| !part.is_empty()) {
        let assignment =
            part.split_once('=').and_then(|(name, value)| Some((variable(name)?, value)));
        let (name, value) = assignment.ok_or_else(|| {
            Failure::bad_input(format!(
                "--at takes names with values, as in x=3,y=0.5, but `{part}` is not that."
            ))
        })?;
        if names.contains(&name) {
            return Err(Failure::bad_input(format!("--at gives `{name}` twice.")));
        }
        let constant = Function::parse(value, &[])
            .map_err(|fault| Failure::located(&format!("--at {name}"), value, &[fault]))?;
        let value = constant.value(&[]);
        if !value.is_finite() {
            return Err(Failure::bad_input(format!("--at needs a finite value for `{name}`.")));
        }
        names.push(name);
        values.push(value);
    }
    Ok((names, values))
}

/// The name in its one spelling, if the text is a name and nothing more.
fn variable(text: &str) -> Option<String> {
    let plain = Plain::new(text.trim());
    leading_name(plain.text())
        .filter(|(_, length)| *length == plain.text().len())
        .map(|(name, _)| name)
}

impl Report for Evaluation {
    fn json(&self) -> Value {
        let rows = self.hessian.row_iter().map(|row| row.iter().copied().collect::<Value>());
        json!({
            "variables": self.variables,
            "reading": self.reading,
            "value": self.value,
            "gradient": self.gradient.as_slice(),
            "hessian": rows.collect::<Value>(),
        })
    }

    fn text(&self) -> String {
        let text = format!("Reading  {}\nValue    {}\n", self.reading, number(self.value));
        if self.variables.is_empty() {
            return text;
        }
        let row = |name: &str, cells: Vec<String>| [vec![format!("{name:8}")], cells].concat();
        let mut rows = vec![row("", self.variables.clone())];
        rows.push(row("Gradient", self.gradient.iter().copied().map(number).collect()));
        rows.extend(self.hessian.row_iter().enumerate().map(|(i, entries)| {
            row(if i == 0 { "Hessian" } else { "" }, entries.iter().copied().map(number).collect())
        }));
        format!("{text}\n{}", table(&rows))
    }
}
