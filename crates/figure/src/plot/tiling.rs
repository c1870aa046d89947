//! The boxes of a search, each coloured by what became of it, with a key.

use switchback_solver::{Fate, Node, Partition, Trace};

use super::{Moment, Plot};
use crate::geometry::Rect;
use crate::label::Font;
use crate::scene::Pen;
use crate::{Colour, Pixel, Scene, Theme};

/// In the order of painting, so that what is still in play lies on top.
const FATES: [Fate; 7] = [
    Fate::Undefined,
    Fate::Infeasible,
    Fate::Beaten,
    Fate::Monotone,
    Fate::Solved,
    Fate::SetAside,
    Fate::Open,
];
/// The most boxes of one fate that are drawn.
const MOST_TILES: usize = 3_000;

impl Moment {
    /// The boxes of the run in focus, as they stand at this moment.
    pub fn partition<'a>(&self, traces: &'a [Trace]) -> Option<&'a Partition> {
        traces.get(self.run)?.at(self.step.unwrap_or(usize::MAX)).step.partition.as_ref()
    }
}

fn colour(fate: Fate, theme: Theme) -> Colour {
    match fate {
        Fate::Infeasible => theme.bad(),
        Fate::Monotone => theme.accent(),
        Fate::Solved => theme.good(),
        Fate::Open | Fate::SetAside => theme.run(0).0,
        Fate::Undefined => theme.ink(),
        Fate::Beaten | Fate::Split => theme.muted(),
    }
}

pub(super) fn draw(scene: &mut Scene, plot: &Plot, partition: &Partition) {
    let mut key = Vec::new();
    for fate in FATES {
        let is_live = matches!(fate, Fate::Open | Fate::SetAside);
        let tiles: Vec<Vec<Pixel>> = partition.read(|nodes| {
            let own = nodes.iter().filter(|node| node.fate(partition.step) == fate);
            own.filter_map(|node| tile(plot, node, is_live))
                .take(MOST_TILES)
                .map(Rect::corners)
                .collect()
        });
        let colour = colour(fate, plot.theme);
        key.extend((!tiles.is_empty()).then_some((fate.word(), colour)));
        // The ground's own colours would muddy those of the key. A lattice must stay bold, though.
        if !plot.problem.integer.contains(&true) {
            scene.fill(tiles.clone(), plot.theme.paper().faded(0.5));
        }
        scene.fill(tiles.clone(), colour.faded(if is_live { 0.2 } else { 0.16 }));
        let pen = Pen::solid(colour.faded(if is_live { 0.9 } else { 0.55 }), 0.8);
        tiles.iter().for_each(|tile| scene.outline(tile, pen));
    }
    draw_key(scene, &key);
}

/// Where a box meets the picture. One still in play is never too small to see.
fn tile(plot: &Plot, node: &Node, is_live: bool) -> Option<Rect> {
    let on_slice = |i: usize| plot.free().contains(&i) || node.sides[i].contains(plot.through[i]);
    (0..node.sides.len()).all(on_slice).then_some(())?;
    let mut window = plot.viewport.window;
    for (axis, &i) in plot.free().iter().enumerate() {
        let margin = 4.0 * plot.viewport.grain(axis);
        let [low, high] = window[axis];
        window[axis] = [node.sides[i].low.max(low - margin), node.sides[i].high.min(high + margin)];
        (window[axis][0] <= window[axis][1]).then_some(())?;
    }
    let [[left, right], [bottom, top]] = window;
    let rect =
        Rect { low: plot.viewport.pixel([left, top]), high: plot.viewport.pixel([right, bottom]) };
    let [width, height] = [0, 1].map(|axis| rect.high[axis] - rect.low[axis]);
    let is_whole = plot.free().iter().any(|&i| plot.problem.integer[i]);
    match width.min(height) < 1.5 {
        true if is_whole => Some(rect.grown(5.0)),
        true => (is_live || width.max(height) > 3.0).then(|| rect.grown(0.75)),
        false => Some(rect),
    }
}

fn draw_key(scene: &mut Scene, key: &[(&str, Colour)]) {
    const ROW: f64 = 17.0;
    let Some(widest) = key.iter().map(|(word, _)| Font::Sans.width(word)).reduce(f64::max) else {
        return;
    };
    let (left, top) =
        (scene.size[0] - widest - 40.0, scene.size[1] - 66.0 - ROW * key.len() as f64);
    let plate = Rect { low: [left, top], high: [scene.size[0] - 8.0, scene.size[1] - 60.0] };
    scene.fill_rect(plate, scene.theme.paper().faded(0.88));
    for (row, &(word, colour)) in key.iter().enumerate() {
        let y = top + 12.0 + ROW * row as f64;
        let sample = Rect::around([left + 12.0, y], [5.0; 2]);
        scene.fill_rect(sample, colour.faded(0.3));
        scene.outline(&sample.corners(), Pen::solid(colour, 1.0));
        scene.text(word, [left + 23.0, y], 0.0, Font::Sans, scene.theme.ink());
    }
    scene.taken.push(plate);
}
