//! Colours and markers. A run is told from the others by both, never by colour alone.

use crate::Scene;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Colour {
    pub(crate) rgb: [u8; 3],
    pub(crate) alpha: f64,
}

impl Colour {
    const fn hex(value: u32) -> Colour {
        Colour { rgb: [(value >> 16) as u8, (value >> 8) as u8, value as u8], alpha: 1.0 }
    }

    pub(crate) fn faded(self, alpha: f64) -> Colour {
        Colour { alpha: self.alpha * alpha, ..self }
    }

    pub(crate) fn towards(self, other: Colour, t: f64) -> Colour {
        let channel = |i: usize| {
            (f64::from(self.rgb[i]) * (1.0 - t) + f64::from(other.rgb[i]) * t).round() as u8
        };
        Colour { rgb: [0, 1, 2].map(channel), ..self }
    }

    /// `#rrggbb`.
    pub fn css(self) -> String {
        format!("#{:02x}{:02x}{:02x}", self.rgb[0], self.rgb[1], self.rgb[2])
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Theme {
    Light,
    Dark,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Marker {
    Circle,
    Square,
    Triangle,
    Diamond,
    Wedge,
}

impl Theme {
    pub(crate) fn pick(self, light: u32, dark: u32) -> Colour {
        Colour::hex(if self == Theme::Light { light } else { dark })
    }

    pub(crate) fn paper(self) -> Colour {
        self.pick(0xffffff, 0x181d24)
    }

    pub(crate) fn ink(self) -> Colour {
        self.pick(0x1b2430, 0xe9edf2)
    }

    pub(crate) fn muted(self) -> Colour {
        self.pick(0x525c6b, 0xa7b1be)
    }

    pub(crate) fn rule(self) -> Colour {
        self.pick(0xe7e5df, 0x2e3641)
    }

    pub(crate) fn good(self) -> Colour {
        self.pick(0x146c38, 0x62d392)
    }

    pub(crate) fn bad(self) -> Colour {
        self.pick(0xb3261e, 0xff9188)
    }

    pub(crate) fn accent(self) -> Colour {
        self.pick(0x0b5cad, 0x7db8f5)
    }

    /// Laid over whatever is infeasible.
    pub(crate) fn veil(self) -> Colour {
        self.pick(0xf1f1ee, 0x14171c).faded(0.66)
    }

    pub(crate) fn undefined(self) -> Colour {
        self.pick(0xdcdad5, 0x0c0e11)
    }

    /// The fill of a band, from the best values at 0 to the worst at 1. Better is brighter in both themes.
    pub(crate) fn band(self, t: f64) -> Colour {
        let (scale, wash) = match self {
            Theme::Light => (colorous::YELLOW_GREEN_BLUE.eval_continuous(0.03 + 0.72 * t), 0.48),
            Theme::Dark => (colorous::YELLOW_GREEN_BLUE.eval_continuous(0.25 + 0.6 * t), 0.62),
        };
        Colour { rgb: scale.into_array(), alpha: 1.0 }.towards(self.paper(), wash)
    }

    /// Okabe and Ito's colour-blind-safe hues, adjusted to read as text on each paper.
    pub(crate) fn run(self, index: usize) -> (Colour, Marker) {
        const HUES: [(u32, u32); 6] = [
            (0xcc5500, 0xff9a4d),
            (0x0067a5, 0x6cc4ff),
            (0xa23b82, 0xdb9cf5),
            (0x007a5a, 0x4fdcb0),
            (0x8a6400, 0xf0e060),
            (0x45405a, 0xcfc9e8),
        ];
        const MARKERS: [Marker; 5] =
            [Marker::Circle, Marker::Square, Marker::Triangle, Marker::Diamond, Marker::Wedge];
        let (light, dark) = HUES[index % HUES.len()];
        (self.pick(light, dark), MARKERS[index % MARKERS.len()])
    }
}

/// The marker of a run as a small SVG, for legends.
pub fn swatch(run: usize, theme: Theme) -> String {
    let mut scene = Scene::new([14.0, 14.0], theme);
    let (colour, marker) = theme.run(run);
    scene.solid_marker([7.0, 7.0], marker, 5.5, colour);
    crate::svg(&[&scene], None)
}
