//! Moves a constraint, as when its curve is dragged, by the edit that a person would make.

use std::ops::Range;
use std::rc::Rc;

use switchback_formula::{Expression, Relation, number};

use super::rounded;
use crate::layout::Layout;
use crate::read::{Log, Syntax};

impl Layout<'_> {
    pub(super) fn with_shift(&self, index: usize, by: f64) -> Option<String> {
        let log = Log::new(self);
        let syntax = Syntax::new(self, &log);
        let mut all =
            syntax.rows.iter().flat_map(|row| row.1.iter().map(move |relation| (row, relation)));
        let ((statement, row), relation) =
            all.nth(index).filter(|_| by != 0.0 && by.is_finite() && !log.has_errors())?;

        // g = lesser − greater, so g ≤ u raises the greater side or lowers the lesser.
        let is_greater =
            preference(&syntax, &relation.greater) > preference(&syntax, &relation.lesser);
        let (side, by) = if is_greater { (&relation.greater, by) } else { (&relation.lesser, -by) };
        if let Some((name, value)) = self.own_slider(&syntax, side) {
            return self.with_slider(name, sum(value, by));
        }
        let (span, text) = moved(side, by);
        let group: Vec<&Relation> =
            row.iter().filter(|other| other.group == relation.group).collect();
        let change =
            if group.len() == 1 || (Rc::strong_count(side) == 1 && side.as_number().is_some()) {
                (span, text)
            } else {
                // The side is shared, as in `x, y >= 0`, so the constraints are written out one by one.
                let spelt = group.iter().map(|&other| {
                    self.spelt_out(
                        other,
                        std::ptr::eq(other, relation).then_some((&span, text.as_str())),
                    )
                });
                (relation.group.clone(), spelt.collect::<Vec<_>>().join(", "))
            };
        Some(self.with_changes(statement, vec![change]))
    }

    /// The slider that a side consists of, if nothing else would move with it.
    fn own_slider<'e>(&self, syntax: &Syntax, side: &'e Expression) -> Option<(&'e str, f64)> {
        let name = side.as_name()?;
        let uses = syntax.formulas().flat_map(|found| found.1.names());
        let uses = uses.chain(syntax.definitions.iter().flat_map(|definition| definition.uses()));
        let is_alone = uses.filter(|found| found.0 == name).nth(1).is_none();
        Some((name, self.slider_value(name).filter(|_| is_alone)?))
    }

    fn spelt_out(&self, relation: &Relation, change: Option<(&Range<usize>, &str)>) -> String {
        let side = |side: &Expression| {
            let (whole, text) = (side.span(), self.text());
            match change.filter(|(span, _)| whole.start <= span.start && span.end <= whole.end) {
                Some((span, new)) => {
                    [&text[whole.start..span.start], new, &text[span.end..whole.end]].concat()
                }
                None => text[whole].to_owned(),
            }
        };
        let (lesser, greater) = (side(&relation.lesser), side(&relation.greater));
        match relation.lesser.span().start < relation.greater.span().start {
            _ if relation.is_equality => format!("{lesser} = {greater}"),
            true => format!("{lesser} <= {greater}"),
            false => format!("{greater} >= {lesser}"),
        }
    }
}

/// A number is the best side to change, then one without variables, then the one on the right.
fn preference(syntax: &Syntax, side: &Expression) -> (bool, bool, usize) {
    let is_constant = |name| {
        syntax
            .defined
            .get(name)
            .is_some_and(|&index| syntax.definitions[index].uses().next().is_none())
    };
    (side.as_number().is_some(), side.names().all(|found| is_constant(found.0)), side.span().start)
}

/// The replacement that adds `by` to a side.
fn moved(side: &Expression, by: f64) -> (Range<usize>, String) {
    if let Some(value) = side.as_number() {
        return (side.span(), number(sum(value, by)));
    }
    let end = side.span().end;
    let (start, constant) = side.last_constant().unwrap_or((end, 0.0));
    let term = match sum(constant, by) {
        0.0 => String::new(),
        total => format!(" {} {}", if total < 0.0 { '-' } else { '+' }, number(total.abs())),
    };
    (start..end, term)
}

/// a + b without the rounding that would show in 0.1 + 0.2.
fn sum(a: f64, b: f64) -> f64 {
    if (a + b).abs() < 1e-13 * a.abs() { 0.0 } else { rounded(a + b, 13) }
}
