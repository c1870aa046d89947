//! A window on the plane, and the map between it and pixels.

use crate::Pixel;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewport {
    /// The ranges across and up.
    pub window: [[f64; 2]; 2],
    pub size: Pixel,
}

/// Nothing is shown beyond this, so that differences of coordinates never overflow.
const FARTHEST: f64 = 1e100;

impl Viewport {
    /// Shows these ranges, widened where they are too narrow for floating point to resolve.
    pub fn new(window: [[f64; 2]; 2], size: Pixel) -> Viewport {
        let sane = |range: [f64; 2]| {
            let [low, high] =
                range.map(|v| if v.is_nan() { 0.0 } else { v.clamp(-FARTHEST, FARTHEST) });
            let least = (1e-12 * low.abs().max(high.abs())).max(1.0 / FARTHEST);
            if high - low >= least { [low, high] } else { [low - least / 2.0, low + least / 2.0] }
        };
        Viewport { window: window.map(sane), size: size.map(|side| side.max(1.0)) }
    }

    /// Widened along one axis until both have the same scale.
    pub(crate) fn with_equal_scales(self) -> Viewport {
        let grain = self.grain(0).max(self.grain(1));
        let range = |i: usize| {
            let middle = (self.window[i][0] + self.window[i][1]) / 2.0;
            [-0.5, 0.5].map(|side| middle + side * grain * self.size[i])
        };
        Viewport::new([range(0), range(1)], self.size)
    }

    /// The length of one pixel along an axis.
    pub fn grain(&self, axis: usize) -> f64 {
        (self.window[axis][1] - self.window[axis][0]) / self.size[axis]
    }

    pub fn pixel(&self, point: [f64; 2]) -> Pixel {
        [
            (point[0] - self.window[0][0]) / self.grain(0),
            (self.window[1][1] - point[1]) / self.grain(1),
        ]
    }

    pub fn point(&self, pixel: Pixel) -> [f64; 2] {
        [self.window[0][0] + pixel[0] * self.grain(0), self.window[1][1] - pixel[1] * self.grain(1)]
    }

    /// The window in which the point now at `from` is at `to`, and all is `zoom` times as large.
    pub fn dragged(&self, from: Pixel, to: Pixel, zoom: f64) -> Viewport {
        let source =
            |corner: Pixel| self.point([0, 1].map(|i| from[i] + (corner[i] - to[i]) / zoom));
        let (top_left, bottom_right) = (source([0.0, 0.0]), source(self.size));
        Viewport::new([[top_left[0], bottom_right[0]], [bottom_right[1], top_left[1]]], self.size)
    }

    /// A coordinate with no more digits than a pixel can tell apart.
    pub fn rounded(&self, axis: usize, value: f64) -> f64 {
        crate::ticks::round_to(value, self.grain(axis))
    }
}
