//! Sets values by name: a dragged point, a flipped toggle, or a phrase such as `κ = 100, start = (1, 2)`.

use std::ops::Range;

use switchback_formula::{
    Diagnostic, Function, Plain, Reader, Vocabulary, is_line_end, limits, quoted,
};

use crate::layout::clauses::{Verb, between_commas};
use crate::layout::parts::Head;
use crate::layout::{Kind, Layout};
use crate::{Edit, edit, read};

const MOST_ASSIGNMENTS: usize = 40;

/// The sheet with new values for any of its sliders, definitions, points, toggles and choices, and for
/// `start`. An error is placed in `assignments`. The result always reads without errors.
pub fn assign(sheet: &str, assignments: &str) -> Result<String, Diagnostic> {
    limits::check_length(assignments)?;
    let plain = Plain::new(assignments);
    let parts = between_commas(plain.text(), 0..plain.text().len());
    let mut sheet = sheet.to_owned();
    for (index, part) in parts.into_iter().enumerate() {
        let refuse = |span, message: String| plain.locate(Diagnostic::new(span, message));
        if index == MOST_ASSIGNMENTS {
            return Err(refuse(part, "There are too many values; the limit is 40.".to_owned()));
        }
        let head =
            Head::parse(plain.text(), part.clone()).filter(|head| head.parameters.is_empty());
        let Some(head) = head.filter(|head| !plain.text()[head.body.clone()].trim().is_empty())
        else {
            return Err(refuse(part, "Values are set like `κ = 100, start = (1, 2)`.".to_owned()));
        };
        let (layout, value) =
            (Layout::new(&sheet), assignments[plain.typed_around(head.body)].trim());
        sheet = match layout.with_value(&head.name, value) {
            Some(sheet) => sheet,
            None if head.name == "start" => edit(&sheet, &Edit::StartText(value.to_owned())),
            None => {
                let names: Vec<String> = layout.values().map(|found| found.0).take(20).collect();
                let has = if names.is_empty() {
                    "nothing but start".to_owned()
                } else {
                    names.join(", ")
                };
                let message =
                    format!("The sheet has no {} to set. It has: {has}.", quoted(&head.name));
                return Err(refuse(head.name_span, message));
            }
        };
    }
    match read(&sheet).errors.first() {
        Some(error) => Err(Diagnostic::new(
            0..assignments.len(),
            format!("The sheet would then have an error. {error}"),
        )),
        None => Ok(sheet),
    }
}

impl Layout<'_> {
    /// Each name that can be set, with where its value stands and whether it is a choice.
    fn values(&self) -> impl Iterator<Item = (String, Range<usize>, bool)> {
        let lets = self
            .of_kind(Kind::Let)
            .filter_map(|statement| Head::parse(self.text(), statement.body.clone()));
        let lets = lets.filter(|head| head.parameters.is_empty()).map(|head| {
            let value = head.slider(self.text()).map_or(head.body, |[value, _]| value);
            (head.name, value, false)
        });
        lets.chain(self.controls().filter_map(|(_, clauses, head)| {
            head.map(|head| (head.name, head.body, clauses.verb == Verb::Choice))
        }))
    }

    pub(super) fn with_value(&self, name: &str, value: &str) -> Option<String> {
        // A vocabulary knows that `kappa` and `κ` are one name.
        let mut vocabulary = Vocabulary::default();
        self.values().for_each(|found| vocabulary.declare(&found.0, None));
        let meant = Reader::new(name, &vocabulary).formula(0..name.len(), &[]).ok()?;
        let (name, span, is_choice) =
            self.values().find(|found| meant.as_name() == Some(&found.0))?;
        let number = Function::parse(value, &[]).map(|constant| constant.value(&[]));
        if let (Some(_), Ok(number)) = (self.slider_value(&name), number) {
            return self.with_slider(&name, number);
        }
        let value = value.replace(is_line_end, " ");
        let is_bare = is_choice && !Plain::new(&value).text().starts_with('"');
        Some(self.replaced(
            self.typed_span(&span),
            &if is_bare { format!("\"{value}\"") } else { value },
        ))
    }
}
