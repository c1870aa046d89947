//! Changes the method or one option of a `method` line.

use std::ops::Range;

use switchback_solver::registry;

use crate::layout::parts::{MethodParts, OptionParts};
use crate::layout::{Kind, Layout, Statement};

impl Layout<'_> {
    pub(super) fn with_method(&self, index: usize, id: &str) -> Option<String> {
        let Some(statement) = self.of_kind(Kind::Method).nth(index) else {
            return self.with_new(Kind::Method, id).filter(|_| index == 0);
        };
        let parts = MethodParts::parse(self.text(), statement.body.clone());
        let sheet = self.with_changes(statement, vec![(parts.id, id.to_owned())]);

        // The options to drop are those that the sheet now objects to.
        let (layout, errors) = (Layout::new(&sheet), crate::read(&sheet).errors);
        let statement = layout.of_kind(Kind::Method).nth(index)?;
        let parts = MethodParts::parse(layout.text(), statement.body.clone());
        let changes = layout.removals(&parts, &|option| {
            let typed = layout.plain.typed(option.whole.clone());
            errors.iter().any(|error| typed.contains(&error.span.start))
        });
        Some(layout.with_changes(statement, changes))
    }

    pub(super) fn with_option(
        &self,
        index: usize,
        name: &str,
        value: Option<&str>,
    ) -> Option<String> {
        // A value that is not one word, such as `1 2` half way to a list, is held together by brackets.
        let value = value.map(str::trim).filter(|value| !value.is_empty()).map(|value| {
            let option = format!("id {name}={value}");
            let is_whole = MethodParts::parse(&option, 0..option.len()).options.len() == 1;
            if is_whole { value.to_owned() } else { format!("[{value}]") }
        });
        let Some(statement) = self.of_kind(Kind::Method).nth(index) else {
            let line = format!("{} {name}={}", registry::DEFAULT, value.filter(|_| index == 0)?);
            return self.with_new(Kind::Method, &line);
        };
        let parts = MethodParts::parse(self.text(), statement.body.clone());
        let spelling = |name: &str| name.to_lowercase().replace('_', "-");
        let is_it =
            |option: &OptionParts| spelling(&self.text()[option.name.clone()]) == spelling(name);
        let end = parts.options.last().map_or(parts.id.end, |last| last.whole.end);
        let changes = match (value, parts.options.iter().rfind(|option| is_it(option))) {
            (Some(value), Some(OptionParts { value: Some(old), .. })) => vec![(old.clone(), value)],
            (Some(value), Some(flag)) => {
                vec![(flag.whole.end..flag.whole.end, format!("={value}"))]
            }
            (Some(value), None) => vec![(end..end, format!(" {name}={value}"))],
            (None, _) => self.removals(&parts, &is_it),
        };
        Some(self.with_changes(statement, changes))
    }

    /// The changes that remove some options, each with the space before it.
    fn removals(
        &self,
        parts: &MethodParts,
        is_unwanted: &dyn Fn(&OptionParts) -> bool,
    ) -> Vec<(Range<usize>, String)> {
        let starts =
            [parts.id.end].into_iter().chain(parts.options.iter().map(|option| option.whole.end));
        let unwanted = parts.options.iter().zip(starts).filter(|found| is_unwanted(found.0));
        unwanted.map(|(option, start)| (start..option.whole.end, String::new())).collect()
    }

    /// Replaces spans of a statement, which must be in order.
    pub(super) fn with_changes(
        &self,
        statement: &Statement,
        changes: Vec<(Range<usize>, String)>,
    ) -> String {
        let field = self.typed_span(&statement.body);
        let mut text = self.typed[field.clone()].to_owned();
        for (span, replacement) in changes.into_iter().rev() {
            let typed = self.plain.typed(span);
            let inside =
                |at: usize| (at.clamp(field.start, field.end) - field.start).min(text.len());
            let span = text.floor_char_boundary(inside(typed.start))
                ..text.floor_char_boundary(inside(typed.end));
            text.replace_range(span, &replacement);
        }
        self.with_field(statement, &text)
    }
}
