//! Changes a sheet's text in place, keeping its comments, its layout and whatever else it says.

mod assign;
mod fields;
mod lines;
mod methods;
mod shift;
mod sliders;

use std::ops::Range;

use switchback_formula::{Fix, number};
use switchback_solver::Sense;

use crate::Panel;
pub use assign::assign;

use crate::layout::parts::Head;
use crate::layout::{Kind, Layout, Statement};
use crate::read::{Log, Syntax, occurring};

/// A change made in the form. An index counts the rows of [`crate::Form`] unless it says otherwise.
///
/// Whatever text goes into a field stays in that field, so the form keeps its rows. The one exception
/// is that a definition which is completed to `a = 1 in [0, 2]` becomes a slider.
#[derive(Clone, Debug, PartialEq)]
pub enum Edit {
    Sense(Sense),
    Objective(String),
    Constraint(usize, String),
    AddConstraint(String),
    RemoveConstraint(usize),
    /// Turns g ≤ 0 into g ≤ u, or h = 0 into h = u. The index counts the problem's constraints.
    ShiftConstraint(usize, f64),
    Definition(usize, String),
    RemoveDefinition(usize),
    /// The range widens if the value lies outside it.
    Slider(String, f64),
    /// The value moves into the range if it lies outside it.
    SliderRange(String, [f64; 2]),
    AddSlider(String),
    /// Gives a point, a toggle, a choice or a definition a new value, as it would be typed.
    Assign(String, String),
    Start(Vec<f64>),
    /// Empty text removes the line.
    StartText(String),
    /// No ranges removes the line.
    View(Vec<(String, [f64; 2])>),
    /// Frees the scales of the two axes, or makes them equal again.
    Stretch(bool),
    /// No panels removes the line.
    Show(Vec<Panel>),
    /// Names the constraints that the dual prices. None removes the line, which prices them all.
    Price(Option<Vec<String>>),
    AddMethod(String),
    /// Keeps the options that the new method accepts.
    Method(usize, String),
    RemoveMethod(usize),
    /// Sets an option of a method, or with None returns it to its default.
    Option(usize, String, Option<String>),
}

/// The text after the change. A change that cannot be made, as to a row that does not exist, changes nothing.
pub fn edit(text: &str, edit: &Edit) -> String {
    Layout::new(text).edited(edit).unwrap_or_else(|| text.to_owned())
}

impl Layout<'_> {
    fn edited(&self, edit: &Edit) -> Option<String> {
        let row = |kind, index: &usize| self.of_kind(kind).nth(*index);
        match edit {
            Edit::Sense(sense) => self.with_sense(*sense),
            Edit::Objective(text) => self.with_only(Kind::Objective, text),
            Edit::Constraint(index, text) => {
                Some(self.with_field(row(Kind::Constraints, index)?, text))
            }
            Edit::AddConstraint(text) => self.with_new(Kind::Constraints, text),
            Edit::RemoveConstraint(index) => self.without_constraint(*index),
            Edit::ShiftConstraint(index, by) => self.with_shift(*index, *by),
            Edit::Definition(index, text) => Some(self.with_field(self.definition(*index)?, text)),
            Edit::RemoveDefinition(index) => Some(self.without(self.definition(*index)?)),
            Edit::Slider(name, value) => self.with_slider(name, *value),
            Edit::SliderRange(name, range) => self.with_slider_range(name, *range),
            Edit::Assign(name, value) => self.with_value(name, value),
            Edit::AddSlider(name) => self.with_new_slider(name),
            Edit::Start(x) if x.iter().any(|value| !value.is_finite()) => None,
            Edit::Start(x) if x.is_empty() => self.with_setting(Kind::Start, ""),
            Edit::Start(x) => self.with_setting(Kind::Start, &point(x)),
            Edit::StartText(text) => self.with_setting(Kind::Start, text),
            Edit::View(ranges) => self.with_view(ranges),
            Edit::Stretch(free) => self.with_setting(Kind::Scales, if *free { "free" } else { "" }),
            Edit::Show(panels) => {
                let words: Vec<&str> = panels.iter().map(|panel| panel.word()).collect();
                self.with_setting(Kind::Show, &words.join(", "))
            }
            Edit::Price(None) => self.with_setting(Kind::Price, ""),
            Edit::Price(Some(names)) if names.is_empty() => self.with_setting(Kind::Price, "none"),
            Edit::Price(Some(names)) => {
                self.with_setting(Kind::Price, &names.join(", ").replace(['_', '{', '}'], ""))
            }
            Edit::AddMethod(id) => self.with_new(Kind::Method, id),
            Edit::Method(index, id) => self.with_method(*index, id),
            Edit::RemoveMethod(index) => Some(self.without(row(Kind::Method, index)?)),
            Edit::Option(index, name, value) => self.with_option(*index, name, value.as_deref()),
        }
    }

    /// The typed text with `text` in place of a typed span.
    fn replaced(&self, span: Range<usize>, text: &str) -> String {
        [&self.typed[..span.start], text, &self.typed[span.end..]].concat()
    }

    fn definition(&self, index: usize) -> Option<&Statement> {
        let slider = |statement: &Statement| {
            Head::parse(self.text(), statement.body.clone())?.plain_slider(self.text())
        };
        self.of_kind(Kind::Let).filter(|statement| slider(statement).is_none()).nth(index)
    }

    fn with_sense(&self, sense: Sense) -> Option<String> {
        let keyword = if sense == Sense::Maximize { "maximize" } else { "minimize" };
        let Some(objective) = self.of_kind(Kind::Objective).next() else {
            return Some(self.with_line(Kind::Objective, keyword));
        };
        if objective.sense == sense {
            return None;
        }
        if objective.keyword.is_empty() {
            let at = self.typed_span(&objective.slot).start;
            return Some(self.replaced(at..at, &format!("{keyword} ")));
        }
        // Every spelling differs from its opposite in the second and third letters alone.
        let typed = self.plain.typed(objective.keyword.clone());
        let Some(at) = self.typed[typed.clone()].find(['m', 'M']).map(|at| typed.start + at + 1)
        else {
            return Some(self.replaced(typed, keyword));
        };
        let is_shouted = self.typed[at..].starts_with(char::is_uppercase);
        let letters =
            if is_shouted { keyword[1..3].to_uppercase() } else { keyword[1..3].to_owned() };
        let is_spelt_out = self
            .typed
            .get(at..at + 2)
            .is_some_and(|old| old.bytes().all(|byte| byte.is_ascii_alphabetic()));
        Some(if is_spelt_out {
            self.replaced(at..at + 2, &letters)
        } else {
            self.replaced(typed, keyword)
        })
    }

    /// Sets the first statement of a kind and removes any others. Empty text removes them all.
    fn with_setting(&self, kind: Kind, text: &str) -> Option<String> {
        let kept = usize::from(!crate::layout::trim(text).is_empty());
        let mut sheet = self.typed.to_owned();
        // More than a few can only be a mistake, which the sheet goes on reporting.
        for _ in (kept..self.of_kind(kind).count()).take(8) {
            let layout = Layout::new(&sheet);
            let last = layout.of_kind(kind).next_back()?;
            sheet = layout.without(last);
        }
        if kept == 0 { Some(sheet) } else { Layout::new(&sheet).with_only(kind, text) }
    }

    fn with_view(&self, ranges: &[(String, [f64; 2])]) -> Option<String> {
        let written =
            ranges.iter().map(|(name, ends)| Some(format!("{name} in {}", range(*ends)?)));
        self.with_setting(Kind::View, &written.collect::<Option<Vec<_>>>()?.join(", "))
    }
}

/// The text with `name` among the variables.
pub fn add_variable(layout: &Layout, name: &str) -> String {
    if let Some(statement) = layout.of_kind(Kind::Variables).next_back() {
        let listed = layout.typed_text(&statement.body);
        return layout.with_field(statement, format!("{listed}, {name}").trim_start_matches(", "));
    }
    // Naming one variable means naming them all, including those in formulas that fail for want of this one.
    let trial = layout.with_line(Kind::Let, &format!("let {name} = 1"));
    let trial = Layout::new(&trial);
    let log = Log::new(&trial);
    let syntax = Syntax::new(&trial, &log);
    let mut names =
        if syntax.declared.is_empty() { occurring(&syntax) } else { syntax.declared.clone() };
    names.push(name.to_owned());
    layout.with_line(Kind::Variables, &format!("variables {}", names.join(", ")))
}

/// The smallest replacement that turns one text into another.
pub fn as_fix(label: String, before: &str, after: &str) -> Fix {
    let same = |pairs: &mut dyn Iterator<Item = (char, char)>| {
        pairs.take_while(|(a, b)| a == b).map(|pair| pair.0.len_utf8()).sum()
    };
    let start: usize = same(&mut before.chars().zip(after.chars()));
    let tail: usize = same(&mut before[start..].chars().rev().zip(after[start..].chars().rev()));
    Fix {
        label,
        span: start..before.len() - tail,
        text: after[start..after.len() - tail].to_owned(),
    }
}

/// `2` or `(1, 2)`.
pub fn point(x: &[f64]) -> String {
    let entries: Vec<String> = x.iter().map(|&value| number(value)).collect();
    if let [only] = &entries[..] { only.clone() } else { format!("({})", entries.join(", ")) }
}

/// `[1, 2]`, or None for a range that a sheet would refuse.
fn range([low, high]: [f64; 2]) -> Option<String> {
    (low < high && (high - low).is_finite()).then(|| format!("[{}, {}]", number(low), number(high)))
}

/// The nearest number with this many significant digits.
pub fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}
