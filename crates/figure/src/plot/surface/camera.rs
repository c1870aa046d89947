//! A parallel projection of the box that holds a surface, and the record of what hides what.

use std::f64::consts::FRAC_PI_2;

use super::heights::Spot;
use crate::Pixel;
use crate::geometry::{Rect, at_angle, edges};
use crate::lanes::extremes;

/// Where a surface is seen from, in radians.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub(super) turn: f64,
    /// From 0 at the side to π/2 straight above.
    pub(super) tilt: f64,
}

impl Default for Camera {
    fn default() -> Camera {
        Camera { turn: -0.42, tilt: 0.72 }
    }
}

impl Camera {
    /// After the near side of the surface is dragged by so many pixels.
    pub fn dragged(self, by: Pixel) -> Camera {
        Camera {
            turn: self.turn + 0.008 * by[0],
            tilt: (self.tilt + 0.008 * by[1]).clamp(0.05, FRAC_PI_2),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Projection {
    /// The size of the floor, which is that of the flat picture.
    pub floor: Pixel,
    height: f64,
    turn: Pixel,
    tilt: Pixel,
    scale: f64,
    offset: Pixel,
}

impl Projection {
    /// The box fills the picture, but for the ticks and the tools.
    pub fn new(camera: Camera, size: Pixel) -> Projection {
        let (turn, tilt) = (at_angle(camera.turn), at_angle(camera.tilt));
        let height = 0.62 * size[0].min(size[1]);
        let raw = Projection { floor: size, height, turn, tilt, scale: 1.0, offset: [0.0; 2] };
        let corners = Rect::sized(size).corners().into_iter().flat_map(|at| [(at, 0.0), (at, 1.0)]);
        let seen: Vec<Pixel> = corners.map(|spot| raw.pixel(spot)).collect();
        let spans = [0, 1].map(|i| extremes(&seen.iter().map(|p| p[i]).collect::<Vec<_>>()));
        let room = [[50.0, size[0] - 30.0], [30.0, size[1] - 34.0]];
        let fit = |i: usize| (room[i][1] - room[i][0]).max(20.0) / (spans[i][1] - spans[i][0]);
        let scale = fit(0).min(fit(1));
        let offset =
            [0, 1].map(|i| (room[i][0] + room[i][1] - scale * (spans[i][0] + spans[i][1])) / 2.0);
        Projection { scale, offset, ..raw }
    }

    /// A place on the floor as its distances to the right and towards the viewer.
    pub fn turned(&self, at: Pixel) -> Pixel {
        let ([x, y], [cos, sin]) = ([0, 1].map(|i| at[i] - self.floor[i] / 2.0), self.turn);
        [x * cos + y * sin, y * cos - x * sin]
    }

    /// Right, down and towards the viewer, in pixels.
    pub fn seen(&self, (at, height): Spot) -> [f64; 3] {
        let ([right, near], up, [cos, sin]) = (self.turned(at), height * self.height, self.tilt);
        [
            self.offset[0] + self.scale * right,
            self.offset[1] + self.scale * (near * sin - up * cos),
            self.scale * (near * cos + up * sin),
        ]
    }

    pub fn pixel(&self, spot: Spot) -> Pixel {
        let [x, y, _] = self.seen(spot);
        [x, y]
    }
}

/// The upward unit normal of a facet, as seen, by Newell's sums. It points away if the underside shows.
pub(super) fn normal(corners: &[[f64; 3]]) -> [f64; 3] {
    let pairs = || corners.iter().zip(corners.iter().cycle().skip(1));
    let sum = |i: usize, j: usize| pairs().map(|(a, b)| (a[i] - b[i]) * (a[j] + b[j])).sum::<f64>();
    let normal = [sum(1, 2), sum(2, 0), sum(0, 1)];
    let length = normal.iter().map(|v| v * v).sum::<f64>().sqrt().max(f64::MIN_POSITIVE);
    normal.map(|v| v / length)
}

/// For each square of the picture, how near a point must be to show in front of the surface.
#[derive(Clone, Debug)]
pub(super) struct Depths {
    columns: usize,
    nearest: Vec<f32>,
}

const SQUARE: f64 = 2.0;

impl Depths {
    pub fn new(size: Pixel) -> Depths {
        let [columns, rows] = size.map(|side| (side / SQUARE) as usize + 1);
        Depths { columns, nearest: vec![f32::NEG_INFINITY; columns * rows] }
    }

    /// Facets must come from back to front.
    pub fn cover(&mut self, ring: &[Pixel], nearness: f64) {
        let span = |values: &mut dyn Iterator<Item = f64>, count: usize| {
            let (low, high) =
                values.fold((f64::MAX, f64::MIN), |(low, high), v| (low.min(v), high.max(v)));
            (low / SQUARE).ceil() as usize..((high / SQUARE).ceil() as usize).min(count)
        };
        for row in span(&mut ring.iter().map(|p| p[1]), self.nearest.len() / self.columns) {
            let y = row as f64 * SQUARE;
            let mut crossings = edges(ring)
                .filter(|(a, b)| (a[1] <= y) != (b[1] <= y))
                .map(|(a, b)| a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0]));
            for column in span(&mut crossings, self.columns) {
                self.nearest[row * self.columns + column] = nearness as f32;
            }
        }
    }

    pub fn hides(&self, at: Pixel, nearness: f64) -> bool {
        let [column, row] = at.map(|v| (v / SQUARE + 0.5) as usize);
        let square =
            self.nearest.get(row * self.columns + column).filter(|_| column < self.columns);
        square.is_some_and(|&needed| nearness < f64::from(needed))
    }
}
