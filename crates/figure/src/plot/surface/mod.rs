//! The graph of f over the window, as shaded facets painted from back to front.
//!
//! Whatever lies on it is first drawn flat, by the code of the contour plot, and then lifted. So the
//! surface shows every mark that the contours do, and needs to know none of them.

mod camera;
mod frame;
mod heights;
mod lift;
mod mesh;
#[cfg(test)]
mod tests;

use std::sync::{Arc, OnceLock};

use switchback_solver::notation::significant;
use switchback_solver::{Field, Mark, Sense, Shape};

pub use camera::Camera;
use camera::{Depths, Projection, normal};
use heights::{Heights, Spot};
use mesh::Facet;

use super::layers::lift_colour_bar;
use super::legend::{self, Row};
use super::relief::Relief;
use super::{Ground, Layers, Plot};
use crate::geometry::{Rect, heading, moved};
use crate::scene::{Item, Pen};
use crate::{Colour, Pixel, Scene, Theme};

/// Cells along a side: at rest, and while the surface is being turned or changed.
const CELLS: [usize; 2] = [60, 28];
/// The widest line that a hurried view leaves out.
const FINE: f64 = 1.2;

/// All that does not depend on the camera.
pub struct Surface {
    plot: Plot,
    name: String,
    heights: Heights,
    /// For each of [`CELLS`], once it has been needed.
    meshes: [OnceLock<Vec<Facet>>; 2],
    /// Contours, constraints, hatching and overlays.
    lines: Vec<(Vec<Spot>, Pen)>,
    /// What is left of the flat ground: the curves of the constraints.
    flat: Ground,
    key: Vec<Row>,
}

/// A surface from one side.
#[derive(Clone)]
pub struct SurfaceView {
    pub scene: Scene,
    surface: Arc<Surface>,
    projection: Projection,
    depths: Depths,
}

impl Surface {
    pub fn new(plot: &Plot, backdrop: Option<&Mark>, layers: Layers) -> Arc<Surface> {
        Surface::over(plot.ground(backdrop), plot, backdrop, layers)
    }

    /// For one frame of a drag. All its views are hurried.
    pub fn rough(plot: &Plot, backdrop: Option<&Mark>, layers: Layers) -> Arc<Surface> {
        Surface::over(plot.rough_ground(backdrop), plot, backdrop, layers)
    }

    fn over(
        mut flat: Ground,
        plot: &Plot,
        backdrop: Option<&Mark>,
        layers: Layers,
    ) -> Arc<Surface> {
        let (name, heights) = subject(plot, backdrop);
        lift_colour_bar(&mut flat.scene);
        flat.scene.taken.clear();
        (flat.numbers, flat.bar) = (Vec::new(), None);
        let mut key = layers.draw(&mut flat.scene, plot);
        key.extend(cut_row(&heights));
        let mut lines = Vec::new();
        for item in std::mem::take(&mut flat.scene.items) {
            if let Item::Stroke { path, colour, width } = item
                && (!flat.scene.is_rough() || width > FINE)
            {
                lines.extend(
                    heights.drape(&path).into_iter().map(|line| (line, Pen::solid(colour, width))),
                );
            }
        }
        let meshes = Default::default();
        Arc::new(Surface { plot: plot.clone(), name, heights, meshes, lines, flat, key })
    }

    fn mesh(&self, hurried: bool) -> &[Facet] {
        let i = usize::from(hurried);
        self.meshes[i].get_or_init(|| mesh::facets(&self.plot, &self.heights, CELLS[i]))
    }

    /// A view that is `hurried` has larger facets and no fine lines.
    pub fn view(self: &Arc<Self>, camera: Camera, hurried: bool) -> SurfaceView {
        let size = self.plot.viewport.size;
        let (projection, mut scene) = (Projection::new(camera, size), self.plot.blank());
        frame::draw(&mut scene, &self.plot, &projection, &self.heights, &self.name);
        let hurried = hurried || self.flat.scene.is_rough();
        let mut facets: Vec<(f64, &Facet)> = self
            .mesh(hurried)
            .iter()
            .map(|facet| (projection.turned(facet.cell)[1], facet))
            .collect();
        facets.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut view = SurfaceView {
            scene: self.plot.blank(),
            surface: self.clone(),
            projection,
            depths: Depths::new(size),
        };
        facets.into_iter().for_each(|(_, facet)| view.paint(&mut scene, facet));
        for (line, pen) in self.lines.iter().filter(|(_, pen)| !hurried || pen.width > FINE) {
            view.stroke(&mut scene, line, *pen);
        }
        let avoid: Vec<Pixel> = scene.labels.iter().map(|label| label.at).collect();
        legend::draw(&mut scene, &self.key, 6.0, &avoid);
        SurfaceView { scene, ..view }
    }
}

/// The function to show and its name: the step's backdrop, or else f.
fn subject(plot: &Plot, backdrop: Option<&Mark>) -> (String, Heights) {
    let (problem, operations) = (&plot.problem, plot.problem.objective.operations());
    if let Some(Mark { shape: Shape::Backdrop(field), label, .. }) = backdrop {
        let constraints: usize = problem.constraints.iter().map(|c| c.function.operations()).sum();
        return (
            label.clone(),
            Heights::new(plot, field.clone(), Sense::Minimize, operations + constraints),
        );
    }
    let of = |field: Arc<dyn Field>, cost: usize| Heights::new(plot, field, problem.sense, cost);
    let heights = of(Arc::new(problem.objective.clone()), operations);
    match Relief::if_needed(plot, heights.extremes()) {
        Some(relief) => ("$f − f$(centre)".to_owned(), of(Arc::new(relief), 8 * operations + 600)),
        None => ("$f$".to_owned(), heights),
    }
}

fn cut_pen(scene: &Scene) -> Pen {
    Pen::solid(scene.theme.bad(), 1.6)
}

fn cut_row(heights: &Heights) -> Option<Row> {
    let [low, high] = heights.range.map(|value| significant(value, 3));
    let text = match heights.is_cut {
        [false, false] => return None,
        [true, false] => format!("cut off at {low}"),
        [false, true] => format!("cut off at {high}"),
        [true, true] => format!("cut off at {low} and {high}"),
    };
    Some(Row::new(text, |scene, Rect { low, high }| {
        let y = (low[1] + high[1]) / 2.0;
        scene.stroke(&[[low[0], y], [high[0], y]], cut_pen(scene));
    }))
}

impl SurfaceView {
    fn paint(&mut self, scene: &mut Scene, facet: &Facet) {
        /// Towards a lamp above the viewer's left shoulder.
        const LAMP: [f64; 3] = [-0.42, -0.66, 0.62];
        let theme = scene.theme;
        let seen: Vec<[f64; 3]> =
            facet.corners.iter().map(|&spot| self.projection.seen(spot)).collect();
        let (ring, normal): (Vec<Pixel>, _) =
            (seen.iter().map(|&[x, y, _]| [x, y]).collect(), normal(&seen));
        let is_underside = normal[2] < 0.0;
        let light = normal[2].signum() * (0..3).map(|i| normal[i] * LAMP[i]).sum::<f64>();
        let gloom = if is_underside { 0.32 - 0.1 * light } else { 0.27 * (1.0 - light) };
        // On dark paper there is little room for shadow, so light is added instead.
        let lit = |colour: Colour| match theme {
            Theme::Light => colour.towards(theme.ink(), gloom),
            Theme::Dark => {
                colour.towards(theme.ink(), 0.24).towards(theme.undefined(), 1.4 * gloom)
            }
        };
        let colour = theme.band(facet.band);
        let dimmed = lit(colour.towards(theme.veil(), 0.72));

        let is_all_dimmed = facet.dimmed == facet.corners;
        scene.fill(vec![swollen(&ring)], if is_all_dimmed { dimmed } else { lit(colour) });
        if !is_all_dimmed && !facet.dimmed.is_empty() {
            let part: Vec<Pixel> =
                facet.dimmed.iter().map(|&spot| self.projection.pixel(spot)).collect();
            scene.fill(vec![swollen(&part)], dimmed);
        }
        if facet.is_torn {
            let last = ring.len() - 1;
            let is_cut = self.surface.heights.is_at_cut(facet.corners[0].1)
                && self.surface.heights.is_at_cut(facet.corners[last].1);
            scene.stroke(
                &[ring[last], ring[0]],
                if is_cut { cut_pen(scene) } else { Pen::solid(theme.muted(), 1.0) },
            );
        }
        // What lies on the surface shows from above only, and a curved surface strays a little from its facets.
        let [far, near] = seen
            .iter()
            .fold([f64::MAX, f64::MIN], |[far, near], p| [far.min(p[2]), near.max(p[2])]);
        self.depths
            .cover(&ring, if is_underside { near + 2.0 } else { far - 0.5 * (near - far) - 3.0 });
    }

    fn hides(&self, spot: Spot) -> bool {
        let [x, y, nearness] = self.projection.seen(spot);
        self.depths.hides([x, y], nearness)
    }

    /// Hidden stretches are faint and dashed, or left out if the line is a fine one.
    fn stroke(&self, scene: &mut Scene, line: &[Spot], pen: Pen) {
        let seen: Vec<(Pixel, bool)> =
            line.iter().map(|&spot| (self.projection.pixel(spot), self.hides(spot))).collect();
        let segments: Vec<_> =
            seen.windows(2).map(|pair| (pair[0].0, pair[1].0, pair[0].1 && pair[1].1)).collect();
        for stretch in segments.chunk_by(|a, b| a.2 == b.2) {
            let path: Vec<Pixel> =
                [stretch[0].0].into_iter().chain(stretch.iter().map(|segment| segment.1)).collect();
            if !stretch[0].2 {
                scene.stroke(&path, pen);
            } else if pen.width >= 1.15 {
                scene.stroke(&path, Pen::dashed(pen.colour.faded(0.4), 1.1));
            }
        }
    }
}

/// A little larger, or else antialiasing would leave a seam between neighbours.
fn swollen(ring: &[Pixel]) -> Vec<Pixel> {
    let count = ring.len();
    let corner = |i: usize| {
        let neighbours = [ring[(i + 1) % count], ring[(i + count - 1) % count]];
        neighbours
            .iter()
            .filter_map(|&from| heading(from, ring[i]))
            .fold(ring[i], |at, way| moved(at, way, 0.6))
    };
    (0..count).map(corner).collect()
}
