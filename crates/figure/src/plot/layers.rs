//! The optional overlays. They are part of the ground, and so are not drawn again for a step.

use switchback_sheet::{Panel, Study};

use super::legend::{self, Row};
use super::{Ground, Plot, curvature, flow, graph};
use crate::geometry::Rect;
use crate::scene::Item;
use crate::{Pixel, Scene};

/// Room under a key for the colour bar or a strip of basins.
pub(super) const ABOVE_BAR: f64 = 54.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Layers {
    pub gradient_field: bool,
    pub curvature: bool,
}

impl Layers {
    pub fn of(study: &Study) -> Layers {
        Layers {
            gradient_field: study.show.contains(&Panel::GradientField),
            curvature: study.show.contains(&Panel::Curvature),
        }
    }

    /// A ground with the overlays and their key.
    pub fn over(self, plot: &Plot, mut ground: Ground) -> Ground {
        let bar = lift_colour_bar(&mut ground.scene);
        let rows = self.draw(&mut ground.scene, plot);
        ground.scene.items.extend(bar);
        legend::draw(&mut ground.scene, &rows, ABOVE_BAR, &curve_of_graph(plot, &rows));
        ground
    }

    /// Returns the rows of the key.
    pub(super) fn draw(self, scene: &mut Scene, plot: &Plot) -> Vec<Row> {
        let mut rows = if self.curvature { curvature::draw(scene, plot) } else { Vec::new() };
        rows.extend(self.gradient_field.then(|| flow::draw(scene, plot)));
        rows
    }
}

/// What a key should leave in sight in one variable.
pub(super) fn curve_of_graph(plot: &Plot, key: &[Row]) -> Vec<Pixel> {
    if plot.is_graph() && !key.is_empty() {
        graph::curve(plot, &plot.problem.objective)
    } else {
        Vec::new()
    }
}

/// Takes off the last shapes of a ground, which lie in room that it has reserved.
pub(super) fn lift_colour_bar(scene: &mut Scene) -> Vec<Item> {
    let is_reserved = |points: &[Pixel]| {
        scene.taken.iter().any(|room: &Rect| points.iter().all(|&p| room.contains(p)))
    };
    let last_of_ground = scene.items.iter().rposition(|item| match item {
        Item::Fill { rings, .. } => !is_reserved(&rings[0]),
        Item::Stroke { path, .. } => !is_reserved(path),
        _ => true,
    });
    scene.items.split_off(last_of_ground.map_or(0, |i| i + 1))
}

/// The middles of the squares of a grid over the picture.
pub(super) fn stations(size: Pixel, spacing: f64) -> impl Iterator<Item = Pixel> {
    let [columns, rows] = size.map(|side| (side / spacing).round().max(1.0) as usize);
    (0..columns * rows).map(move |i| {
        let share = |index: usize, count: usize| (index as f64 + 0.5) / count as f64;
        [size[0] * share(i % columns, columns), size[1] * share(i / columns, rows)]
    })
}
