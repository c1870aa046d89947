//! The values of geometric formulas, as they go into a [`crate::Scope`] and come out of it.

use std::fmt;

use crate::{Function, Set, number};

#[derive(Clone, Debug, PartialEq)]
pub enum Datum {
    /// NaN if it is undefined.
    Number(f64),
    /// A point, a vector or a list of numbers.
    List(Vec<f64>),
    /// A list of points, or a matrix.
    Rows(Vec<Vec<f64>>),
    /// An undefined condition is false.
    Truth(bool),
    Text(String),
    /// One of a fixed list of words. It goes in like this, and comes out as text.
    Word(String, Vec<String>),
    /// Values that are reached by name, as in `run.steps`.
    Record(Vec<(String, Datum)>),
    /// A number that depends on the variables.
    Formula(Function),
    /// A condition on the first two variables.
    Set(Set),
}

impl Datum {
    /// What kind of thing it is, for a message.
    pub fn kind(&self) -> &'static str {
        match self {
            Datum::Number(_) => "a number",
            Datum::List(entries) if entries.len() == 2 => "a point",
            Datum::List(_) => "a list of numbers",
            Datum::Rows(_) => "a list of points",
            Datum::Truth(_) => "a condition",
            Datum::Text(_) | Datum::Word(..) => "text",
            Datum::Record(_) => "a group of values",
            Datum::Formula(_) => "a formula in x and y",
            Datum::Set(_) => "a set",
        }
    }

    pub(crate) fn quoted(&self) -> String {
        format!("\"{self}\"")
    }
}

/// For people: four significant digits unless a precision is given, and the first few entries of a long list.
impl fmt::Display for Datum {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST: usize = 12;
        let digits = formatter.precision().unwrap_or(4).max(1);
        let listed = |entries: &mut dyn Iterator<Item = String>| {
            let mut shown: Vec<String> = entries.take(MOST + 1).collect();
            shown.iter_mut().skip(MOST).for_each(|rest| *rest = "…".to_owned());
            shown.join(", ")
        };
        let point = |entries: &[f64]| {
            // What is left of a zero beside the other entries is rounding.
            let noise = 1e-14 * entries.iter().fold(0.0, |most, v| v.abs().max(most));
            let entry = |&v: &f64| rounded(if v.abs() < noise { 0.0 } else { v }, digits);
            format!("({})", listed(&mut entries.iter().map(entry)))
        };
        formatter.write_str(&match self {
            Datum::Number(value) => rounded(*value, digits),
            Datum::List(entries) => point(entries),
            Datum::Rows(rows) => format!("[{}]", listed(&mut rows.iter().map(|row| point(row)))),
            Datum::Truth(holds) => if *holds { "yes" } else { "no" }.to_owned(),
            Datum::Text(text) | Datum::Word(text, _) => text.clone(),
            other => other.kind().to_owned(),
        })
    }
}

fn rounded(value: f64, digits: usize) -> String {
    let text = match value {
        _ if value.is_nan() => "undefined".to_owned(),
        _ if value.is_infinite() => if value > 0.0 { "∞" } else { "-∞" }.to_owned(),
        // A count is never rounded.
        _ if value.fract() == 0.0 && value.abs() < 1e9 => number(value),
        _ => number(format!("{value:.*e}", digits - 1).parse().unwrap_or(value)),
    };
    text.replace('-', "−")
}
