//! What tells the reader the values of the contours: a colour bar, and numbers on the curves.

use switchback_solver::notation::{exact, significant};
use switchback_solver::{Sense, Sort};

use crate::geometry::{Rect, distance};
use crate::label::Font;
use crate::scene::Pen;
use crate::{Pixel, Scene};

/// The contours of one function, with the sign that the user sees.
pub(super) struct Key<'a> {
    pub name: &'a str,
    pub sense: Sense,
    pub levels: &'a [f64],
    /// For each level.
    pub curves: &'a [Vec<Vec<Pixel>>],
    /// Whether something opaque lies over the contours here.
    pub is_covered: &'a dyn Fn(Pixel) -> bool,
}

impl Key<'_> {
    /// Levels are round numbers already, so each is written whole.
    fn label(&self, level: f64) -> String {
        let (value, whole) =
            (self.sense.signed(level), exact(self.sense.signed(level)).replace('-', "−"));
        let short = significant(value, 3);
        if short.replace('−', "-").parse() == Ok(value) && short.len() < whole.len() {
            short
        } else {
            whole
        }
    }

    /// Says what room it takes. In a small picture the bar would hide too much, and the numbers have to do.
    pub fn draw_bar(&self, scene: &mut Scene) -> Option<Rect> {
        const BAR: f64 = 64.0;
        (scene.size[0] * scene.size[1] > 80_000.0).then_some(())?;
        let (lowest, highest) = (*self.levels.first()?, *self.levels.last()?);
        let (from, to, count) = (self.label(lowest), self.label(highest), self.levels.len() as f64);
        let (theme, y, right) = (scene.theme, scene.size[1] - 40.0, scene.size[0] - 14.0);
        let bar =
            Rect::around([right - Font::Sans.width(&to) - 5.0 - BAR / 2.0, y], [BAR / 2.0, 4.0]);
        let name_right = bar.low[0] - Font::Sans.width(&from) - 14.0;
        let plate = Rect {
            low: [name_right - Font::Sans.width(self.name) - 8.0, y - 11.0],
            high: [right + 6.0, y + 11.0],
        };
        scene.fill_rect(plate, theme.paper().faded(0.85));
        scene.taken.push(plate);
        for i in (0..=self.levels.len()).map(|i| i as f64) {
            scene.fill_rect(
                Rect { low: [bar.low[0] + BAR * i / (count + 1.0), bar.low[1]], ..bar },
                theme.band(i / count),
            );
        }
        scene.outline(&bar.corners(), Pen::solid(theme.ink().faded(0.3), 0.7));
        scene.text(self.name, [name_right, y], 1.0, Font::Sans, theme.ink());
        scene.text(&from, [bar.low[0] - 5.0, y], 1.0, Font::Sans, theme.muted());
        scene.text(&to, [bar.high[0] + 5.0, y], 0.0, Font::Sans, theme.muted());
        Some(plate)
    }

    /// Puts every other level on its curve, where no other contour runs through the number. The best
    /// places are far from the middle, which belongs to the runs. See [`write_numbers`].
    pub fn place_numbers(&self, scene: &Scene) -> Vec<(Pixel, String)> {
        let (mut numbers, mut taken) = (Vec::new(), scene.taken.clone());
        let room = Rect { low: [44.0, 52.0], high: [scene.size[0] - 24.0, scene.size[1] - 34.0] };
        let middle = scene.size.map(|side| side / 2.0);
        let sparse = |i: usize| {
            self.curves
                .get(i)
                .into_iter()
                .flatten()
                .flat_map(|curve| curve.iter().step_by(3))
                .copied()
        };
        for (i, &level) in self.levels.iter().enumerate().skip(1).step_by(2) {
            let label = self.label(level);
            let half = half_size(&label);
            let mut places: Vec<Pixel> =
                sparse(i).step_by(4).filter(|&p| room.contains(p)).collect();
            places.order_by(|&a, &b| distance(b, middle).total_cmp(&distance(a, middle)));
            let is_clear = |&at: &Pixel| {
                let rect = Rect::around(at, half);
                scene.frame().contains(rect.high)
                    && !(self.is_covered)(at)
                    && !taken.iter().any(|taken| taken.overlaps(rect.grown(8.0)))
                    && !sparse(i - 1).chain(sparse(i + 1)).any(|p| rect.grown(2.0).contains(p))
            };
            if let Some(at) = places.into_iter().take(40).find(is_clear) {
                taken.push(Rect::around(at, half));
                numbers.push((at, label));
            }
        }
        numbers
    }
}

fn half_size(number: &str) -> Pixel {
    [Font::Small.width(number) / 2.0 + 3.0, 7.0]
}

/// The numbers keep their places from step to step, and any that a name, a marker or a path needs is left out.
pub(super) fn write_numbers(scene: &mut Scene, numbers: &[(Pixel, String)]) {
    for (at, number) in numbers {
        let room = Rect::around(*at, half_size(number));
        if scene.is_free(room) && !scene.is_crossed(room) {
            scene.text(number, *at, 0.5, Font::Small, scene.theme.muted());
        }
    }
}
