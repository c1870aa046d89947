//! A sheet as rows of a form. It exists however broken the sheet is. Spans are bytes of the typed text.

use std::ops::Range;

use switchback_solver::Sense;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Form {
    pub sense: Sense,
    pub objective: Field,
    /// One for each line of constraints.
    pub constraints: Vec<Field>,
    /// What follows `let`, on the lines that are not plain sliders.
    pub definitions: Vec<Field>,
    pub sliders: Vec<Slider>,
    pub toggles: Vec<Toggle>,
    pub start: Option<Field>,
    pub methods: Vec<MethodLine>,
}

/// Text that the user edits freely. Its errors lie within its span, or at the end of it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Field {
    pub text: String,
    pub span: Range<usize>,
    /// A `<math>` element for each thing that the text states; none if it has an error.
    pub readings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Slider {
    pub name: String,
    pub value: f64,
    /// Always holds the value.
    pub range: [f64; 2],
}

/// A `toggle` or a `choice`.
#[derive(Clone, Debug, PartialEq)]
pub struct Toggle {
    pub name: String,
    /// In the solver's notation.
    pub label: String,
    /// Empty for a toggle.
    pub choices: Vec<String>,
    /// The place of the choice made; for a toggle, 1 if it is on.
    pub chosen: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub struct MethodLine {
    /// The registry's spelling if the method exists, and otherwise as typed.
    pub id: String,
    /// Names and values as typed. A bare flag has the value `on`.
    pub options: Vec<(String, String)>,
    /// What follows `method`.
    pub span: Range<usize>,
}
