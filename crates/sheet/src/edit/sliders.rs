//! Moves, resizes and adds sliders.

use std::ops::Range;

use switchback_formula::number;

use super::{range, rounded};
use crate::layout::parts::{Head, whole_name};
use crate::layout::{Kind, Layout};

/// Enough for any slider, and few enough to hide the rounding in 0.1 + 0.2.
const DIGITS: usize = 14;

impl Layout<'_> {
    fn head(&self, name: &str) -> Option<Head> {
        let mut heads = self
            .of_kind(Kind::Let)
            .filter_map(|statement| Head::parse(self.text(), statement.body.clone()));
        heads.find(|head| head.name == name)
    }

    /// Rewrites whichever of a slider's value and range is given.
    fn with_parts(
        &self,
        head: &Head,
        value: Option<String>,
        ends: Option<String>,
    ) -> Option<String> {
        let spans: [Range<usize>; 2] = head.slider(self.text())?.map(|span| self.typed_span(&span));
        let mut sheet = self.typed.to_owned();
        for (span, text) in spans.into_iter().zip([value, ends]).rev() {
            if let Some(text) = text {
                sheet.replace_range(span, &text);
            }
        }
        Some(sheet)
    }

    pub(super) fn with_slider(&self, name: &str, value: f64) -> Option<String> {
        let (head, value) =
            (self.head(name)?, Some(rounded(value, DIGITS)).filter(|value| value.is_finite())?);
        let outgrown = head.plain_slider(self.text()).filter(|&[_, low, high]| {
            value < rounded(low, DIGITS) || value > rounded(high, DIGITS)
        });
        let ends = outgrown.and_then(|[_, low, high]| range([low.min(value), high.max(value)]));
        self.with_parts(&head, Some(number(value)), ends)
    }

    pub(super) fn with_slider_range(&self, name: &str, [low, high]: [f64; 2]) -> Option<String> {
        let (head, ends) = (self.head(name)?, range([low, high])?);
        let stranded =
            head.plain_slider(self.text()).filter(|found| found[0] < low || found[0] > high);
        self.with_parts(&head, stranded.map(|found| number(found[0].clamp(low, high))), Some(ends))
    }

    pub(super) fn with_new_slider(&self, name: &str) -> Option<String> {
        let name = whole_name(name.trim()).filter(|name| self.head(name).is_none())?;
        Some(self.with_line(Kind::Let, &format!("let {name} = 1 in [-5, 5]")))
    }

    /// The value of a plain slider.
    pub(super) fn slider_value(&self, name: &str) -> Option<f64> {
        self.head(name)?.plain_slider(self.text()).map(|found| found[0])
    }
}
