//! The function that a surface shows: its heights, the range that is kept, and where it is torn.

use std::sync::Arc;

use switchback_solver::{Field, Sense};

use crate::Pixel;
use crate::geometry::{Rect, between, distance, moved};
use crate::lanes::extremes;
use crate::levels::levels;
use crate::plot::Plot;

/// A pixel of the flat picture, and a height that is 0 on the floor of the box and 1 at its top.
pub(super) type Spot = (Pixel, f64);

/// A pixel, and the surface over it if there is any.
pub(super) type Sample = (Pixel, Option<Spot>);

/// Longer formulas are sampled once, and interpolated after that.
const EXACT_UP_TO: usize = 600;
/// Tape operations that the table of samples may cost.
const WORK: f64 = 3e7;
/// A jump of less than this share of the box is too small to see.
const SLIGHT: f64 = 0.003;

#[derive(Clone, Debug)]
pub(super) struct Heights {
    plot: Plot,
    /// None for a long formula.
    exact: Option<Arc<dyn Field>>,
    sense: Sense,
    /// With the user's sign, row by row, on a square number of nodes that reach the edges.
    table: Vec<f64>,
    side: usize,
    /// The values at the floor and the top of the box, and whether the surface goes on beyond each.
    pub range: [f64; 2],
    pub is_cut: [bool; 2],
    /// Contour levels of the minimised function, which give the colours.
    levels: Vec<f64>,
}

impl Heights {
    pub fn new(plot: &Plot, field: Arc<dyn Field>, sense: Sense, operations: usize) -> Heights {
        let side = (WORK / operations.max(1) as f64).sqrt().clamp(12.0, 96.0) as usize;
        let [across, up] = [0, 1].map(|axis| {
            let pixel =
                |i: usize| plot.viewport.size.map(|full| full * i as f64 / (side - 1) as f64);
            (0..side).map(|i| plot.viewport.point(pixel(i))[axis]).collect::<Vec<_>>()
        });
        let values =
            field.grid(plot.through.as_slice(), (plot.axes[0], &across), Some((plot.axes[1], &up)));
        let mut heights = Heights {
            plot: plot.clone(),
            exact: (operations <= EXACT_UP_TO).then_some(field),
            sense,
            levels: levels(&values, 16),
            table: values.into_iter().map(|value| sense.signed(value)).collect(),
            side,
            range: [-1.0, 1.0],
            is_cut: [false; 2],
        };
        heights.choose_range();
        heights
    }

    /// The cells along a side that are worth drawing.
    pub fn resolution(&self) -> usize {
        self.side - 1
    }

    fn value(&self, at: Pixel) -> f64 {
        let plot = &self.plot;
        match &self.exact {
            Some(field) if plot.through.len() == 2 && plot.axes == [0, 1] => {
                self.sense.signed(field.value(&plot.viewport.point(at)))
            }
            Some(field) => self.sense.signed(field.value(plot.point(&plot.through, at).as_slice())),
            None => self.interpolated(at),
        }
    }

    fn interpolated(&self, at: Pixel) -> f64 {
        let [(i, s), (j, t)] = [0, 1].map(|axis| {
            let place = at[axis] / self.plot.viewport.size[axis] * (self.side - 1) as f64;
            let index = (place as usize).min(self.side - 2);
            (index, place - index as f64)
        });
        let row = |j: usize| {
            self.table[j * self.side + i] * (1.0 - s) + self.table[j * self.side + i + 1] * s
        };
        row(j) * (1.0 - t) + row(j + 1) * t
    }

    /// The whole range, unless a pole or a steep corner would flatten all the rest.
    fn choose_range(&mut self) {
        let mut sorted: Vec<f64> = self.table.iter().copied().filter(|v| v.abs() < 1e300).collect();
        sorted.sort_unstable_by(f64::total_cmp);
        let Some(last) = sorted.len().checked_sub(1) else { return };
        let bulk = [sorted[last / 16], sorted[last - last / 16]];
        let spread = bulk[1] - bulk[0];
        for (end, (extreme, sign)) in extremes(&sorted).into_iter().zip([-1.0, 1.0]).enumerate() {
            let node = self.table.iter().position(|&v| v == extreme).unwrap_or(0);
            let (at, peak, late_gain) = self.climb(node, sign);
            let on_rim = !Rect::sized(self.plot.viewport.size).grown(-1.0).contains(at);
            let excess = sign * (peak - bulk[end]);
            self.is_cut[end] =
                spread > 0.0 && (late_gain > 0.02 * spread || (on_rim && excess > 3.0 * spread));
            self.range[end] = if self.is_cut[end] { bulk[end] + sign * spread } else { peak };
        }
        let [low, high] = self.range;
        // A minimum of 0 is found only nearly, but deserves its tick.
        self.range = self.range.map(|end| if end.abs() < 1e-4 * (high - low) { 0.0 } else { end });
        if high - low <= 8.0 * f64::EPSILON * low.abs().max(high.abs()) || !(high - low).is_finite()
        {
            let margin = sorted[last / 2].abs().max(1.0);
            self.range = [sorted[last / 2] - margin, sorted[last / 2] + margin];
        }
    }

    /// A compass search from a node. It returns its end, the value there, and the gain of its last, tiny
    /// strides, which only a pole makes large.
    fn climb(&self, node: usize, sign: f64) -> (Pixel, f64, f64) {
        let size = self.plot.viewport.size;
        let cell = size.map(|full| full / (self.side - 1) as f64);
        let mut at = [(node % self.side) as f64 * cell[0], (node / self.side) as f64 * cell[1]];
        let (mut best, mut early) = (sign * self.table[node], 0.0);
        for round in 0..48 {
            let stride = cell[0].max(cell[1]) * libm::pow(0.7, f64::from(round));
            for way in [[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -1.0]] {
                let next = moved(at, way, stride);
                let value = sign * self.value(next);
                if value > best && Rect::sized(size).contains(next) {
                    (at, best) = (next, value);
                }
            }
            early = if round < 28 { best } else { early };
        }
        (at, sign * best, best - early)
    }

    /// The least and greatest samples.
    pub fn extremes(&self) -> [f64; 2] {
        extremes(&self.table)
    }

    pub fn is_at_cut(&self, height: f64) -> bool {
        (self.is_cut[0] && height < 0.01) || (self.is_cut[1] && height > 0.99)
    }

    /// A value with the user's sign as a height.
    pub fn scaled(&self, value: f64) -> f64 {
        (value - self.range[0]) / (self.range[1] - self.range[0])
    }

    /// None where there is no value, or the surface is cut off.
    pub fn spot(&self, at: Pixel) -> Option<Spot> {
        // A second peak may be a little higher than the one that was climbed.
        let [below, above] = self.is_cut.map(|is_cut| if is_cut { 0.0 } else { 0.1 });
        let height = self.scaled(self.value(at));
        (-below..=1.0 + above).contains(&height).then_some((at, height))
    }

    /// The height of another function with the same sign convention, such as a model.
    pub fn of(&self, field: &dyn Field, at: Pixel) -> f64 {
        let x = self.plot.point(&self.plot.through, at);
        self.scaled(self.sense.signed(field.value(x.as_slice())))
    }

    /// Where a height lies among the contours' colours, from 0 for the best to 1.
    pub fn band(&self, height: f64) -> f64 {
        let value = self.sense.signed(self.range[0] + height * (self.range[1] - self.range[0]));
        let i = self.levels.partition_point(|&level| level < value);
        let within = match (i.checked_sub(1), self.levels.get(i)) {
            (Some(below), Some(above)) => {
                (value - self.levels[below]) / (above - self.levels[below])
            }
            _ => 0.5,
        };
        ((i as f64 + within - 0.5) / self.levels.len().max(1) as f64).clamp(0.0, 1.0)
    }

    /// The last spot on the way from the surface to a pixel that is off it.
    fn brink(&self, mut on: Spot, mut off: Pixel) -> Spot {
        for _ in 0..20 {
            let middle = between(on.0, off, 0.5);
            match self.spot(middle) {
                Some(spot) => on = spot,
                None => off = middle,
            }
        }
        on
    }

    /// The two lips of a jump, a pole or a gap between two spots. On a continuous surface, the middle
    /// of a short enough stretch is near the mean of its ends.
    fn tear(&self, mut a: Spot, mut b: Spot) -> Option<[Spot; 2]> {
        for _ in 0..30 {
            let at = between(a.0, b.0, 0.5);
            let Some(middle) = self.spot(at) else {
                return Some([self.brink(a, at), self.brink(b, at)]);
            };
            if (2.0 * middle.1 - a.1 - b.1).abs() <= SLIGHT.max(0.15 * (b.1 - a.1).abs()) {
                return None;
            }
            let is_first_steeper = (middle.1 - a.1).abs() > (b.1 - middle.1).abs();
            *(if is_first_steeper { &mut b } else { &mut a }) = middle;
        }
        Some([a, b])
    }

    /// If the surface breaks between two samples: its last spot before the break, and its first after.
    pub fn lips(&self, (here, a): Sample, (there, b): Sample) -> Option<[Option<Spot>; 2]> {
        match (a, b) {
            (Some(a), Some(b)) => self.tear(a, b).map(|lips| lips.map(Some)),
            (Some(a), None) => Some([Some(self.brink(a, there)), None]),
            (None, Some(b)) => Some([None, Some(self.brink(b, here))]),
            (None, None) => None,
        }
    }

    /// A path of the flat picture laid on the surface, in as many pieces as that takes.
    pub fn drape(&self, path: &[Pixel]) -> Vec<Vec<Spot>> {
        const STRIDE: f64 = 5.0;
        let mut pieces = Vec::new();
        for part in Rect::sized(self.plot.viewport.size).clip_path(path) {
            let strides = part.windows(2).flat_map(|pair| {
                let count = (distance(pair[0], pair[1]) / STRIDE).ceil() as u32;
                (1..=count).map(move |i| between(pair[0], pair[1], f64::from(i) / f64::from(count)))
            });
            let (mut piece, mut before) = (Vec::from_iter(self.spot(part[0])), part[0]);
            for at in strides {
                let spot = self.spot(at);
                let lips = match (piece.last().copied(), spot) {
                    (Some(a), Some(b)) if (a.1 - b.1).abs() < 0.02 => None,
                    (last, _) => self.lips((before, last), (at, spot)),
                };
                if let Some([last, first]) = lips {
                    piece.extend(last);
                    pieces.push(std::mem::replace(&mut piece, Vec::from_iter(first)));
                }
                piece.extend(spot);
                before = at;
            }
            pieces.push(piece);
        }
        pieces.retain(|piece| piece.len() > 1);
        pieces
    }
}
