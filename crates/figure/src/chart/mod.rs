//! The small charts beside the plot.

mod convergence;
mod dual;
#[cfg(test)]
mod examples;
mod fit;
mod inset;
mod line_search;

pub use convergence::{Abscissa, Convergence};
pub use dual::{DualChart, Prices};
pub use fit::fit;
pub use inset::inset;
pub use line_search::SearchChart;

use crate::geometry::Rect;
use crate::label::Font;
use crate::scene::Pen;
use crate::{Pixel, Scene, Theme, Viewport};

type Ticks = Vec<(f64, String)>;

/// A plotting area inside margins for the ticks.
#[derive(Clone, Copy, Debug)]
struct Frame {
    area: Rect,
    viewport: Viewport,
}

impl Frame {
    /// Starts a chart: rules and labels at the ticks, and the name of the horizontal axis.
    fn draw(
        size: Pixel,
        theme: Theme,
        window: [[f64; 2]; 2],
        [across, up]: [Ticks; 2],
        title: &str,
    ) -> (Frame, Scene) {
        let area = Frame::area(size, &up);
        let frame = Frame {
            area,
            viewport: Viewport::new(window, [0, 1].map(|i| area.high[i] - area.low[i])),
        };
        let mut scene = Scene::new(size, theme);
        for (value, label) in up {
            let y = frame.pixel([0.0, value])[1];
            scene.stroke(&[[area.low[0], y], [area.high[0], y]], Pen::solid(theme.rule(), 1.0));
            scene.text(&label, [area.low[0] - 8.0, y], 1.0, Font::Sans, theme.muted());
        }
        for (value, label) in across {
            let x = frame.pixel([value, 0.0])[0].min(size[0] - Font::Sans.width(&label) / 2.0);
            scene.text(&label, [x, area.high[1] + 13.0], 0.5, Font::Sans, theme.muted());
        }
        scene.text(
            title,
            [(area.low[0] + area.high[0]) / 2.0, size[1] - 8.0],
            0.5,
            Font::Sans,
            theme.muted(),
        );
        scene.clip = area.grown(2.0);
        (frame, scene)
    }

    /// What the margins leave, with these ticks on the left.
    fn area(size: Pixel, up: &Ticks) -> Rect {
        let margin =
            up.iter().map(|(_, label)| Font::Sans.width(label)).fold(14.0, f64::max) + 10.0;
        Rect { low: [margin, 10.0], high: [size[0] - 12.0, size[1] - 36.0] }
    }

    fn pixel(&self, point: [f64; 2]) -> Pixel {
        let inner = self.viewport.pixel(point);
        [0, 1].map(|i| inner[i] + self.area.low[i])
    }

    fn point(&self, pixel: Pixel) -> [f64; 2] {
        self.viewport.point([0, 1].map(|i| pixel[i] - self.area.low[i]))
    }
}

/// The least and greatest finite values.
fn extent(values: impl IntoIterator<Item = f64>) -> Option<[f64; 2]> {
    let finite = values.into_iter().filter(|v| v.is_finite());
    finite.map(|v| [v, v]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

fn padded([low, high]: [f64; 2], share: f64) -> [f64; 2] {
    let margin = share * if high > low { high - low } else { high.abs().max(1.0) };
    [low - margin, high + margin]
}
