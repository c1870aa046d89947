//! Text in a picture. Widths are estimated, never measured, so that layout is the same on every backend.

use std::f64::consts::FRAC_PI_4;

use switchback_solver::notation::{self, Level, Style};

use crate::geometry::{Rect, at_angle, unit};
use crate::scene::{Finish, Item};
use crate::{Colour, Pixel, Scene};

#[derive(Clone, Debug)]
pub struct Label {
    pub glyphs: Vec<Glyphs>,
    /// A point on the baseline.
    pub at: Pixel,
    /// The share of the width that lies left of `at`: 0, ½ or 1.
    pub align: f64,
    pub colour: Colour,
    /// An outline that keeps the text legible over lines.
    pub halo: Option<Colour>,
}

/// A stretch of a label in one font.
#[derive(Clone, Debug)]
pub struct Glyphs {
    pub text: String,
    /// A CSS font family.
    pub family: &'static str,
    pub italic: bool,
    pub size: f64,
    /// How far below the baseline it sits.
    pub drop: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Font {
    /// Names of things in the picture.
    Serif,
    /// Ticks and small print.
    Sans,
    /// The values of contours.
    Small,
}

const SERIF: &str = "'STIX Two Text', 'STIX Two Math', Georgia, serif";
const SANS: &str = "Inter, 'STIX Two Math', system-ui, sans-serif";

impl Font {
    fn size(self) -> f64 {
        match self {
            Font::Serif => 16.0,
            Font::Sans => 11.5,
            Font::Small => 10.0,
        }
    }

    fn set(self, markup: &str) -> Vec<Glyphs> {
        let glyphs = |span: notation::Span| {
            let (family, size) = match (self, span.style) {
                (Font::Serif, _) => (SERIF, self.size()),
                (_, Style::Text | Style::Code) => (SANS, self.size()),
                _ => (SERIF, 13.5),
            };
            let (scale, drop) = match span.level {
                Level::Base => (1.0, 0.0),
                Level::Sub => (0.74, 0.24),
                Level::Sup => (0.74, -0.36),
            };
            Glyphs {
                text: span.text,
                family,
                italic: span.style == Style::Letter,
                size: scale * size,
                drop: drop * size,
            }
        };
        notation::spans(markup).into_iter().map(glyphs).collect()
    }

    pub(crate) fn width(self, markup: &str) -> f64 {
        let em = |glyphs: &Glyphs| if glyphs.family == SERIF { 0.48 } else { 0.57 };
        self.set(markup)
            .iter()
            .map(|glyphs| em(glyphs) * glyphs.size * glyphs.text.chars().count() as f64)
            .sum()
    }
}

impl Scene {
    /// Writes text whose middle height is at `at`.
    pub(crate) fn text(&mut self, markup: &str, at: Pixel, align: f64, font: Font, colour: Colour) {
        let half = [font.width(markup) / 2.0, font.size() / 2.0];
        self.taken.push(Rect::around([at[0] + (1.0 - 2.0 * align) * half[0], at[1]], half));
        self.labels.push(Label {
            glyphs: font.set(markup),
            at: [at[0], at[1] + 0.32 * font.size()],
            align,
            colour,
            halo: self.halo().filter(|_| font != Font::Sans),
        });
    }

    /// Writes a name beside a point, as near to the side `towards` as there is room. False if there is none.
    pub(crate) fn name(
        &mut self,
        markup: &str,
        anchor: Pixel,
        towards: Pixel,
        colour: Colour,
    ) -> bool {
        self.name_in(Font::Serif, markup, anchor, towards, colour)
    }

    pub(crate) fn name_in(
        &mut self,
        font: Font,
        markup: &str,
        anchor: Pixel,
        towards: Pixel,
        colour: Colour,
    ) -> bool {
        const GAP: f64 = 9.0;
        if markup.is_empty() || !self.frame().contains(anchor) {
            return false;
        }
        let half = [font.width(markup) / 2.0 + 1.0, font.size() / 2.0];
        let towards = unit(towards).unwrap_or([1.0, -1.0]);
        let best = libm::atan2(towards[1], towards[0]);
        let places = [0.0, 1.0, -1.0, 2.0, -2.0, 3.0, -3.0, 4.0].map(|turn| {
            let side = at_angle(best + turn * FRAC_PI_4);
            let longest = side[0].abs().max(side[1].abs());
            (side, [0, 1].map(|i| anchor[i] + side[i] / longest * (half[i] + GAP)))
        });
        let free =
            places.into_iter().filter(|&(_, centre)| self.is_free(Rect::around(centre, half)));
        let clear = free
            .clone()
            .find(|&(_, centre)| !self.is_crossed(Rect::around(centre, half).grown(-1.0)));
        let Some((side, centre)) = clear.or(free.clone().next()) else { return false };
        // Hug the point, so that an error in the estimated width falls on the far side.
        let lean = (side[0] * 1.3).round();
        self.text(
            markup,
            [centre[0] - lean * (half[0] + 2.0), centre[1]],
            (1.0 - lean) / 2.0,
            font,
            colour,
        );
        let halo = self.halo();
        self.labels.last_mut().into_iter().for_each(|label| label.halo = halo);
        true
    }

    fn halo(&self) -> Option<Colour> {
        (self.finish != Finish::Plain).then(|| self.theme.paper())
    }

    pub(crate) fn is_free(&self, rect: Rect) -> bool {
        let inside = self.frame().contains(rect.low) && self.frame().contains(rect.high);
        inside && !self.taken.iter().any(|other| other.overlaps(rect))
    }

    /// Whether one of the bolder lines drawn last runs through a box.
    pub(crate) fn is_crossed(&self, rect: Rect) -> bool {
        const SEGMENTS: usize = 600;
        let bold = self.items.iter().rev().filter_map(|item| match item {
            Item::Stroke { path, colour, width } if colour.alpha > 0.8 && *width > 1.1 => {
                Some(path)
            }
            _ => None,
        });
        bold.flat_map(|path| path.windows(2))
            .take(SEGMENTS)
            .any(|pair| rect.clip_segment(pair[0], pair[1]).is_some())
    }
}
