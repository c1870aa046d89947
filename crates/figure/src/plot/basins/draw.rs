//! Paints a basin map: a hue for each end, darker for more steps, and patterns for runs that reach none.

use super::ends::Fate;
use super::names::steps_row;
use super::{BasinMap, ORIGIN};
use crate::contour::{Lattice, Zeros};
use crate::geometry::{Rect, hatching, moved};
use crate::levels::levels;
use crate::plot::layers::{ABOVE_BAR, curve_of_graph};
use crate::plot::legend::{self, Row};
use crate::plot::survey::Survey;
use crate::plot::terrain::{boundaries, shade_infeasible};
use crate::plot::{Boundary, Ground, Layers, Plot, axes};
use crate::scene::Pen;
use crate::{Colour, Pixel, Scene, Theme};

pub(super) const SHADES: usize = 5;
const HUES: usize = 12;
/// Among many ends, one with less of the picture than this gets no colour of its own.
const LEAST_SHARE: f64 = 0.0005;
const ENDLESS: [Fate; 5] =
    [Fate::Elsewhere, Fate::Unfinished, Fate::Diverged, Fate::Failed, Fate::Refused];
/// The height of the strip in one variable.
const STRIP: f64 = 20.0;

/// The hue of the end with this rank. Orange comes late, since the first run's path lies on top.
pub(super) fn hue(theme: Theme, rank: usize) -> Colour {
    const PAIRS: [(u32, u32); HUES] = [
        (0x2f86c9, 0x4a9fe0),
        (0xe0b000, 0xcfae2a),
        (0x1a9e77, 0x2fb58c),
        (0xc2609f, 0xd078b0),
        (0x7565cf, 0x9486e6),
        (0x8aa52a, 0x9ab53a),
        (0x22b3c4, 0x35c0d0),
        (0xb5713f, 0xc4824f),
        (0xd9485a, 0xe8707e),
        (0x23408e, 0xaec4f5),
        (0x3f6b1f, 0xb4e6a8),
        (0x7a1f7a, 0xe9bdf2),
    ];
    let (light, dark) = PAIRS[rank % HUES];
    theme.pick(light, dark)
}

pub(super) fn shade(theme: Theme, hue: Colour, index: usize) -> Colour {
    let t = index as f64 / (SHADES - 1) as f64;
    // Fewer steps are brighter in both themes, as better values are among the contours.
    theme.paper().towards(hue, if theme == Theme::Light { 0.2 + 0.45 * t } else { 0.66 - 0.36 * t })
}

/// A fate that is no end: its words, how dark it is, and the leans of its hatching.
fn pattern(fate: Fate) -> (&'static str, f64, &'static [f64]) {
    match fate {
        Fate::End(_) | Fate::Elsewhere => ("scattered ends", 0.17, &[]),
        Fate::Unfinished => ("out of steps", 0.03, &[-1.0]),
        Fate::Diverged => ("diverges", 0.42, &[1.0, -1.0]),
        Fate::Failed => ("fails", 0.2, &[1.0, -1.0]),
        Fate::Refused => ("cannot start", 0.08, &[1.0]),
    }
}

fn paint_pattern(scene: &mut Scene, rings: Vec<Vec<Pixel>>, fate: Fate) {
    let (theme, (_, darkness, leans)) = (scene.theme, pattern(fate));
    let strokes: Vec<_> = leans.iter().flat_map(|&lean| hatching(&rings, 8.0, lean)).collect();
    scene.fill(rings, theme.paper().towards(theme.ink(), darkness));
    strokes.iter().for_each(|line| scene.stroke(line, Pen::solid(theme.ink().faded(0.25), 0.8)));
}

impl BasinMap {
    pub fn ground(&self, plot: &Plot, layers: Layers) -> Ground {
        let shown = self.shown_ends();
        let mut ground = if plot.is_graph() {
            plot.ground(None)
        } else {
            Ground::new(plot.blank(), boundaries(plot))
        };
        ground.numbers.clear();
        let scene = &mut ground.scene;
        let mut rows;
        if plot.is_graph() {
            let overlays = layers.draw(scene, plot);
            let bottom = scene.size[1] - 26.0;
            let strip = Rect { low: [0.0, bottom - STRIP], high: [scene.size[0], bottom] };
            let whole = std::mem::replace(&mut scene.clip, strip);
            rows = self.paint(scene, plot, &shown, strip.low[1]);
            scene.clip = whole;
            rows.extend(overlays);
        } else {
            scene.fill_rect(scene.frame(), plot.theme.paper());
            rows = self.paint(scene, plot, &shown, ORIGIN[1]);
            trace_problem(scene, plot, &ground.boundaries);
            axes::draw(scene, plot);
            rows.extend(layers.draw(scene, plot));
        }
        self.mark_ends(scene, plot, &shown);
        let mut avoid = curve_of_graph(plot, &rows);
        avoid.extend(shown.iter().map(|&end| plot.pixel(&self.ends.found[end].x)));
        legend::draw(scene, &rows, if plot.is_graph() { ABOVE_BAR } else { 28.0 }, &avoid);
        ground
    }

    /// The ends that get a colour, in the order found, so that refining seldom changes it.
    fn shown_ends(&self) -> Vec<usize> {
        let mut areas = vec![0.0; self.ends.found.len()];
        let is_few = areas.len() <= HUES;
        for (node, sample) in self.samples.iter().enumerate() {
            // Where runs end all along a valley, the starts that share an end are a line and no basin.
            let is_inner = || {
                let mut neighbours =
                    [1, self.columns].into_iter().filter_map(|by| self.samples.get(node + by));
                neighbours.all(|next| next.fate == sample.fate)
            };
            if let Fate::End(end) = sample.fate
                && (is_few || is_inner())
            {
                areas[usize::from(end)] += 1.0 / self.samples.len() as f64;
            }
        }
        let least = if is_few { 0.0 } else { LEAST_SHARE };
        (0..areas.len()).filter(|&end| areas[end] > least).collect()
    }

    /// The step counts between shades, and the range that they span: evenly spaced in the logarithm.
    fn shading(&self) -> Option<(Vec<f64>, [f64; 2])> {
        let ended = self.samples.iter().filter(|sample| matches!(sample.fate, Fate::End(_)));
        let stride = (self.samples.len() / 2_000) | 1;
        let mut steps: Vec<f64> =
            ended.step_by(stride).map(|s| f64::from(s.steps).round()).collect();
        steps.sort_unstable_by(f64::total_cmp);
        let spare = steps.len() / 50;
        let (few, many) = (*steps.get(spare)?, steps[steps.len() - 1 - spare]);
        let (low, high) = (few.max(1.0) - 0.5, many + 0.5);
        let level = |i: usize| low * libm::pow(high / low, i as f64 / SHADES as f64);
        let inner = (1..SHADES).map(level).filter(|_| many > few);
        Some(([-1.0].into_iter().chain(inner).collect(), [few, many]))
    }

    /// Fills the regions, whose first row of nodes is at `top`, and returns their key.
    fn paint(&self, scene: &mut Scene, plot: &Plot, shown: &[usize], top: f64) -> Vec<Row> {
        let (theme, shading) = (plot.theme, self.shading());
        let repeats = if plot.is_graph() { STRIP as usize + 2 } else { 1 };
        // The nodes of each end that is shown, and then of each fate that is no end.
        let groups: Vec<usize> = (0..self.ends.found.len())
            .map(|end| shown.iter().position(|&e| e == end).unwrap_or(shown.len()))
            .collect();
        let mut members = vec![Vec::new(); shown.len() + ENDLESS.len()];
        for (node, sample) in self.samples.iter().enumerate() {
            let group = match sample.fate {
                Fate::End(end) => groups[usize::from(end)],
                fate => shown.len() + ENDLESS.iter().position(|&other| other == fate).unwrap_or(0),
            };
            members[group].push(node);
        }
        let regions = |nodes: &[usize], levels: &[f64]| {
            self.lattice(nodes, top, repeats).outlines(levels, None)
        };
        let (mut rows, mut borders) = (self.name_ends(plot, shown), Vec::new());
        let levels = shading.as_ref().map_or(&[-1.0][..], |shading| &shading.0);
        for (rank, nodes) in members[..shown.len()].iter().enumerate() {
            for (i, outline) in regions(nodes, levels).iter().enumerate() {
                let rings = outline.rings();
                // Once hues repeat, two neighbours may share one.
                borders.extend(rings.iter().filter(|_| i == 0 && rank >= HUES).cloned());
                scene.fill(rings, shade(theme, hue(theme, rank), i));
            }
        }
        borders
            .iter()
            .for_each(|ring| scene.stroke(ring, Pen::solid(theme.paper().faded(0.6), 0.6)));
        for (fate, nodes) in ENDLESS.into_iter().zip(&members[shown.len()..]) {
            if !nodes.is_empty() {
                paint_pattern(scene, regions(nodes, &[-1.0]).remove(0).rings(), fate);
                let sample = move |scene: &mut Scene, room: Rect| {
                    paint_pattern(scene, vec![room.corners()], fate);
                };
                rows.push(Row::new(pattern(fate).0, sample));
            }
        }
        rows.extend(shading.filter(|_| !shown.is_empty()).map(|(_, range)| steps_row(range)));
        rows
    }

    /// The nodes with one fate, on a lattice cut to their extent. Elsewhere the value is −∞, which
    /// puts a border half way between two nodes.
    fn lattice(&self, nodes: &[usize], top: f64, repeats: usize) -> Lattice {
        let places = || nodes.iter().map(|node| [node % self.columns, node / self.columns]);
        let counts = [self.columns, self.samples.len() / self.columns];
        let low = [0, 1].map(|i| places().map(|at| at[i]).min().unwrap_or(0).saturating_sub(1));
        let high = [0, 1].map(|i| counts[i].min(places().map(|at| at[i]).max().unwrap_or(0) + 2));
        let width = high[0] - low[0];
        let mut values = vec![f64::NEG_INFINITY; width * (high[1] - low[1])];
        for ([column, row], &node) in places().zip(nodes) {
            values[(row - low[1]) * width + column - low[0]] = f64::from(self.samples[node].steps);
        }
        let origin = moved([ORIGIN[0], top], low.map(|i| i as f64), self.cell);
        Lattice::new(origin, self.cell, width, values.repeat(repeats))
    }
}

/// Faint contours and the constraints. The infeasible side is only hatched: a veil would pass for a shade.
fn trace_problem(scene: &mut Scene, plot: &Plot, boundaries: &[Boundary]) {
    let (problem, ink, survey) = (&plot.problem, plot.theme.ink(), Survey::new(plot, 4.0));
    let values = survey.sample(&problem.objective);
    let heights = levels(&values.values, 11);
    for outline in survey.outlines(&problem.objective, values, &heights, Zeros::Crossed) {
        outline
            .curves()
            .iter()
            .for_each(|curve| scene.stroke(curve, Pen::solid(ink.faded(0.2), 0.7)));
    }
    let infeasible = problem.constraints.iter().filter(|c| !c.is_equality()).flat_map(|c| {
        let g = &c.function;
        survey.outlines(g, survey.sample(g), &[0.0], Zeros::Crossed).remove(0).rings()
    });
    shade_infeasible(scene, infeasible.collect(), 0.0);
    for curve in boundaries.iter().flat_map(|boundary| &boundary.curves) {
        scene.stroke(curve, Pen::solid(ink, 1.4));
    }
}
