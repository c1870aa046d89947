//! The duality charts. All show the same multipliers, and each says how a drag on it would change them.
//!
//! Heights are worked out with the sign of the minimised function, and turned to the user's when placed.

mod function;
mod relief;
mod saddle;
mod support;
#[cfg(test)]
mod tests;

use switchback_solver::duality::{Analysis, Least};
use switchback_solver::{Sense, Vector};

use super::Frame;
use crate::geometry::{Rect, hatching};
use crate::label::Font;
use crate::scene::Pen;
use crate::theme::Marker;
use crate::ticks::{round_to, ticks};
use crate::{Pixel, Scene, Theme};

/// A drag that comes within this many pixels of the best multipliers takes them exactly.
const SNAP: f64 = 5.0;

/// The multipliers on show, with the inner problem's answer to them.
#[derive(Clone, Copy)]
pub struct Prices<'a> {
    pub analysis: &'a Analysis,
    pub w: &'a Vector,
    pub reply: &'a Least,
    pub theme: Theme,
}

#[derive(Clone, Debug)]
pub struct DualChart {
    pub scene: Scene,
    frame: Frame,
    /// How heights are signed. Charts whose upright axis is a multiplier leave them alone.
    sense: Sense,
    grips: Vec<Grip>,
}

/// How a place on a chart sets one multiplier.
#[derive(Clone, Copy, Debug)]
struct Grip {
    constraint: usize,
    reading: Reading,
    range: [f64; 2],
    best: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
enum Reading {
    /// It is the coordinate along this axis.
    Axis(usize),
    /// It is minus the slope of the line from this height on the upright axis.
    Slope(f64),
}

impl Prices<'_> {
    fn sense(&self) -> Sense {
        self.analysis.dual.problem.sense
    }

    /// What q is where L has no bound.
    fn infinity(&self) -> &'static str {
        if self.sense() == Sense::Minimize { "$q = −∞$" } else { "$q = ∞$" }
    }

    fn symbol(&self, i: usize) -> String {
        format!("${}$", self.analysis.dual.problem.constraints[i].multiplier())
    }

    fn grip(&self, constraint: usize, reading: Reading) -> Grip {
        let best = self.analysis.multipliers.as_ref().map(|w| w[constraint]);
        Grip { constraint, reading, range: self.analysis.range(constraint), best }
    }

    /// An empty chart, with `across` written under it.
    fn chart(&self, size: Pixel, window: [[f64; 2]; 2], sense: Sense, across: &str) -> DualChart {
        let [a, b] = window[1].map(|height| sense.signed(height));
        let window = [window[0], [a.min(b), a.max(b)]];
        let axes = [ticks(window[0], size[0] / 58.0), ticks(window[1], size[1] / 38.0)];
        let (frame, scene) = Frame::draw(size, self.theme, window, axes, across);
        DualChart { scene, frame, sense, grips: Vec::new() }
    }
}

impl DualChart {
    /// The multipliers that a hand at this pixel asks for, each with its constraint.
    pub fn dragged(&self, pixel: Pixel) -> Vec<(usize, f64)> {
        let (point, viewport) = (self.frame.point(pixel), self.frame.viewport);
        let read = |grip: &Grip| {
            let [low, high] = grip.range;
            let (value, grain) = match grip.reading {
                Reading::Axis(axis) => (point[axis], viewport.grain(axis)),
                // Beside the pivot, the least tremor would spin the line.
                Reading::Slope(_) if point[0].abs() < 8.0 * viewport.grain(0) => return None,
                Reading::Slope(pivot) => {
                    ((pivot - self.sense.signed(point[1])) / point[0], (high - low) / 300.0)
                }
            };
            let best = grip.best.filter(|best| (best - value).abs() <= SNAP * grain);
            Some((grip.constraint, best.unwrap_or(round_to(value, grain).max(low).min(high))))
        };
        self.grips.iter().filter_map(read).collect()
    }

    /// Not finite where the height is not, which breaks a path there.
    fn place(&self, across: f64, height: f64) -> Pixel {
        self.frame.pixel([across, self.sense.signed(height)])
    }

    /// The way up the screen in which the minimised function rises.
    fn up(&self) -> f64 {
        self.sense.signed(-1.0)
    }

    fn dot(&mut self, at: Pixel, radius: f64, colour: crate::Colour) {
        if self.frame.area.grown(1.0).contains(at) {
            let clip = self.scene.frame();
            let clip = std::mem::replace(&mut self.scene.clip, clip);
            self.scene.marker(at, Marker::Circle, radius, colour);
            self.scene.reserve(at, radius);
            self.scene.clip = clip;
        }
    }

    /// Names a point, keeping out of the margins where the ticks are.
    fn name(&mut self, name: &str, at: Pixel, towards: Pixel, colour: crate::Colour) {
        let (Rect { low, high }, [width, height]) = (self.frame.area, self.scene.size);
        let margins = [([0.0, 0.0], [low[0], height]), ([0.0, high[1] + 3.0], [width, height])];
        self.scene.taken.extend(margins.map(|(low, high)| Rect { low, high }));
        if self.frame.area.grown(1.0).contains(at) {
            self.scene.name(name, at, towards, colour);
        }
    }

    /// Hatches where a function is infinite, and says so at the middle of the widest part.
    fn hatch(&mut self, rings: Vec<Vec<Pixel>>, words: &str, at: Option<Pixel>) {
        let theme = self.scene.theme;
        let strokes = hatching(&rings, 8.0, 1.0);
        self.scene.fill(rings.clone(), theme.paper());
        self.scene.fill(rings, theme.undefined().faded(0.45));
        strokes.iter().for_each(|s| self.scene.stroke(s, Pen::solid(theme.ink().faded(0.2), 0.8)));
        if let Some(at) = at {
            self.scene.text(words, at, 0.5, Font::Serif, theme.muted());
            self.scene.taken.push(Rect::around(at, [Font::Serif.width(words) / 2.0, 8.0]));
        }
    }

    /// A sampled function: its graph, a dot where it is finite at one place only, and hatching with these
    /// words where it is −∞ or +∞.
    fn graph(&mut self, curve: &[(f64, Least)], words: [&str; 2]) {
        let (area, accent) = (self.frame.area, self.scene.theme.accent());
        let column =
            |chart: &DualChart, k: usize| chart.place(curve[k.min(curve.len() - 1)].0, 0.0)[0];
        let mut first = 0;
        for run in
            curve.chunk_by(|a, b| a.1.value == b.1.value || (a.1.value - b.1.value).is_finite())
        {
            let (value, next) = (run[0].1.value, first + run.len());
            if value.is_infinite() {
                let left = (column(self, first.saturating_sub(1)) + column(self, first)) / 2.0;
                let right = (column(self, next - 1) + column(self, next)) / 2.0;
                let band = Rect { low: [left, area.low[1]], high: [right, area.high[1]] };
                let words = words[usize::from(value > 0.0)];
                let middle = [(left + right) / 2.0, 0.3 * area.low[1] + 0.7 * area.high[1]];
                let has_room = right - left > Font::Serif.width(words) + 6.0;
                self.hatch(vec![band.corners()], words, has_room.then_some(middle));
            }
            first = next;
        }
        for run in curve.split(|(_, least)| least.value.is_infinite()) {
            let path: Vec<Pixel> =
                run.iter().map(|(t, least)| self.place(*t, least.value)).collect();
            let is_point = |ends: &(&Pixel, &Pixel)| crate::distance(*ends.0, *ends.1) < 2.0;
            match path.first().zip(path.last()).filter(is_point) {
                Some((&at, _)) => self.dot(at, 3.0, accent),
                None => self.scene.stroke(&with_jumps(&path), Pen::solid(accent, 2.0)),
            }
        }
    }

    /// The gap as a bar from q* up to f*, if there is one.
    fn gap(&mut self, analysis: &Analysis, across: f64) {
        if analysis.gap().is_some_and(|gap| gap > 0.0 && gap.is_finite()) {
            let [a, b] = [analysis.value, analysis.primal.value].map(|v| self.place(across, v));
            let bad = self.scene.theme.bad();
            self.scene.stroke(&[a, b], Pen::solid(bad, 3.0));
            self.name("gap", [a[0], (a[1] + b[1]) / 2.0], [1.0, 0.0], bad);
        }
    }
}

/// The path broken wherever one rise dwarfs those beside it, as at a step of an integer program's p.
fn with_jumps(path: &[Pixel]) -> Vec<Pixel> {
    let rise = |k: usize| path.get(k + 1).map_or(0.0, |next| (next[1] - path[k][1]).abs());
    let mut broken = Vec::new();
    for (k, &at) in path.iter().enumerate() {
        broken.push(at);
        let is_inner = k > 0 && k + 2 < path.len();
        if is_inner && rise(k) > 6.0 + 8.0 * rise(k - 1).max(rise(k + 1)) {
            broken.push([f64::NAN; 2]);
        }
    }
    broken
}

/// The range of these heights, without a plunge that would flatten the rest, and with all of `kept`.
fn heights(values: impl Iterator<Item = f64>, kept: &[f64]) -> [f64; 2] {
    let mut sorted: Vec<f64> = values.filter(|value| value.is_finite()).collect();
    sorted.sort_unstable_by(f64::total_cmp);
    let at = |share: f64| sorted.get((share * (sorted.len() as f64 - 1.0)) as usize).copied();
    let bulk = (|| {
        let (low, high) = (at(0.2)?, at(0.8)?);
        let reach = if high > low { 2.0 * (high - low) } else { f64::INFINITY };
        Some([at(0.0)?.max(low - reach), at(1.0)?.min(high + reach)])
    })();
    let [low, high] = super::extent(bulk.iter().flatten().chain(kept).copied()).unwrap_or([0.0; 2]);
    let is_level = high - low <= 1e-7 * high.abs().max(1e-2);
    super::padded([if is_level { high } else { low }, high], if is_level { 0.5 } else { 0.16 })
}
