//! Filled contours of a grid that covers a chart, hatched where it has no finite value.

use switchback_solver::notation::number;

use super::DualChart;
use crate::Pixel;
use crate::contour::Lattice;
use crate::geometry::Rect;
use crate::label::Font;
use crate::levels::levels;
use crate::scene::Pen;

const LEVELS: usize = 11;

impl DualChart {
    /// The rows of `values` run from the bottom up. `shown` turns a value into the number to write.
    pub(super) fn relief(
        &mut self,
        values: &[f64],
        columns: usize,
        words: &str,
        shown: &dyn Fn(f64) -> f64,
    ) {
        if values.len() < 2 * columns.max(2) {
            return;
        }
        let (area, theme, rows) = (self.frame.area, self.scene.theme, values.len() / columns);
        let cell = (area.high[0] - area.low[0]) / (columns - 1) as f64;
        let stretch = (area.high[1] - area.low[1]) / (cell * (rows - 1) as f64);
        let place = |[x, y]: Pixel| [area.low[0] + x, area.high[1] - stretch * y];
        let placed = |paths: Vec<Vec<Pixel>>| -> Vec<Vec<Pixel>> {
            paths.into_iter().map(|path| path.into_iter().map(place).collect()).collect()
        };
        let outlines = |values, levels: &[f64]| {
            Lattice::new([0.0; 2], cell, columns, values).outlines(levels, None)
        };

        self.scene.clip = area;
        self.scene.fill_rect(area, theme.band(0.0));
        let finite: Vec<f64> = values.iter().copied().filter(|v| v.is_finite()).collect();
        let levels = if finite.is_empty() { Vec::new() } else { levels(&finite, LEVELS) };
        let bands = outlines(extended(values, columns), &levels);
        for (k, band) in bands.iter().enumerate() {
            self.scene.fill(placed(band.rings()), theme.band((k + 1) as f64 / levels.len() as f64));
        }
        let curves: Vec<_> = bands.iter().map(|band| placed(band.curves())).collect();
        let pen = Pen::solid(theme.ink().faded(0.26), 0.7);
        curves.iter().flatten().for_each(|curve| self.scene.stroke(curve, pen));

        let is_void = |[x, y]: Pixel| {
            let node = [(x - area.low[0]) / cell, (area.high[1] - y) / (cell * stretch)];
            let [column, row] = node.map(|k| k.round() as usize);
            values.get(row * columns + column).is_none_or(|value| !value.is_finite())
        };
        let half = [Font::Serif.width(words) / 2.0 + 6.0, 10.0];
        let posts = [[0.5, 0.25], [0.2, 0.2], [0.8, 0.8], [0.2, 0.8], [0.8, 0.2]];
        let mut posts = posts
            .into_iter()
            .map(|s| [0, 1].map(|i| area.low[i] + s[i] * (area.high[i] - area.low[i])));
        let post = posts.find(|&at| Rect::around(at, half).corners().into_iter().all(is_void));
        let mask = outlines(values.iter().map(|v| f64::from(!v.is_finite())).collect(), &[0.5]);
        self.hatch(placed(mask[0].rings()), words, post);

        for (&level, curves) in levels.iter().zip(&curves).step_by(2) {
            let text = number(shown(level));
            let room = |at: Pixel| Rect::around(at, [Font::Small.width(&text) / 2.0 + 5.0, 9.0]);
            let mut points = curves.iter().flat_map(|curve| curve.iter().skip(curve.len() / 3));
            let fits = |&&at: &&Pixel| {
                let is_clear =
                    room(at).corners().into_iter().all(|p| area.contains(p) && !is_void(p));
                is_clear && self.scene.is_free(room(at))
            };
            if let Some(&at) = points.find(fits) {
                self.scene.text(&text, at, 0.5, Font::Small, theme.muted());
                self.scene.taken.push(room(at));
            }
        }
    }
}

/// The values with each infinite one replaced by a finite neighbour's, so that contours run under the hatching.
fn extended(values: &[f64], columns: usize) -> Vec<f64> {
    let near = |k: usize| {
        let (left, right) = (
            k - usize::from(!k.is_multiple_of(columns)),
            k + usize::from(!(k + 1).is_multiple_of(columns)),
        );
        let around =
            [k, left, right].into_iter().flat_map(|k| [k, k.wrapping_sub(columns), k + columns]);
        around.filter_map(|k| values.get(k).copied()).find(|value| value.is_finite())
    };
    (0..values.len()).map(|k| near(k).unwrap_or(f64::NAN)).collect()
}
