//! The main picture, in two layers: the ground, which is costly and changes seldom, and what moves over it.

mod axes;
mod basins;
mod curvature;
mod flow;
mod graph;
mod key;
mod lattice;
mod layers;
mod legend;
mod marks;
mod paths;
mod priced;
mod probe;
mod relief;
mod sketch;
mod surface;
mod survey;
mod terrain;
#[cfg(test)]
mod tests;
mod tiling;

use std::sync::Arc;

use switchback_solver::optimality::{Inspection, Verdict};
use switchback_solver::{LineSearch, Mark, Problem, Shape, Step, Trace, Vector};

pub use basins::{BasinMap, Basins};
pub use layers::Layers;
pub use sketch::Sketch;
pub(crate) use sketch::hue_colour;
pub use surface::{Camera, Surface, SurfaceView};

use crate::geometry::{Rect, unit};
use crate::scene::Finish;
use crate::{Pick, Pixel, Scene, Theme, Viewport};

/// Where a problem is seen from.
#[derive(Clone, Debug)]
pub struct Plot {
    pub problem: Arc<Problem>,
    pub viewport: Viewport,
    /// The variables across and up. A problem in one variable is drawn as a graph, and ignores them.
    pub axes: [usize; 2],
    /// With three or more variables, the point that the slice passes through.
    pub through: Vector,
    pub theme: Theme,
}

/// The problem itself: contours, constraints and axes.
#[derive(Clone, Debug)]
pub struct Ground {
    pub scene: Scene,
    boundaries: Vec<Boundary>,
    /// The values of contours, and where to write them.
    numbers: Vec<(Pixel, String)>,
    /// The room of the colour bar.
    bar: Option<Rect>,
}

impl Ground {
    fn new(scene: Scene, boundaries: Vec<Boundary>) -> Ground {
        Ground { scene, boundaries, numbers: Vec::new(), bar: None }
    }

    /// The beginning of a scene to lie over it.
    fn blank_overlay(&self) -> Scene {
        let mut overlay = Scene::new(self.scene.size, self.scene.theme);
        overlay.taken.clone_from(&self.scene.taken);
        if self.scene.finish == Finish::Blurred {
            (overlay.finish, overlay.labels) = (Finish::Plain, self.scene.labels.clone());
        }
        overlay
    }
}

/// The curve of one constraint.
#[derive(Clone, Debug, Default)]
struct Boundary {
    curves: Vec<Vec<Pixel>>,
    /// Places for its name, best first, each with the direction of the infeasible side.
    posts: Vec<(Pixel, Pixel)>,
}

/// A place in the replay.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Moment {
    /// The run whose reasoning is shown.
    pub run: usize,
    /// None shows every run whole, with no step singled out.
    pub step: Option<usize>,
    /// A step of the inner solve, counted from 0, if that is opened.
    pub inner: Option<usize>,
}

impl Moment {
    /// The step that is singled out, before any of its inner steps.
    pub fn outer<'a>(&self, traces: &'a [Trace]) -> Option<&'a Step> {
        Some(&traces.get(self.run)?.at(self.step?).step)
    }

    pub fn current<'a>(&self, traces: &'a [Trace]) -> Option<&'a Step> {
        let outer = self.outer(traces)?;
        Some(self.inner.and_then(|i| outer.inner.get(i)).unwrap_or(outer))
    }

    pub fn position<'a>(&self, traces: &'a [Trace]) -> Option<&'a Vector> {
        self.current(traces)
            .or_else(|| Some(&traces.get(self.run)?.last().step))
            .map(|step| &step.x)
    }

    /// The mark whose function takes the place of f, if there is one.
    pub fn backdrop(&self, traces: &[Trace]) -> Option<Mark> {
        let steps = self.current(traces).into_iter().chain(self.outer(traces));
        steps
            .flat_map(|step| &step.marks)
            .find(|mark| matches!(mark.shape, Shape::Backdrop(_)))
            .cloned()
    }

    /// The search that waits for the user, once the replay has reached it.
    pub fn awaited<'a>(&self, traces: &'a [Trace]) -> Option<&'a LineSearch> {
        let trace = traces.get(self.run)?;
        let stop = trace
            .stop()
            .filter(|stop| stop.waits && self.step.is_none_or(|k| k >= trace.steps()))?;
        stop.search.as_deref()
    }

    /// The line search to show, with the number of its step. The whole run is represented by its first.
    pub fn search<'a>(&self, traces: &'a [Trace]) -> Option<(usize, &'a LineSearch)> {
        let trace = traces.get(self.run)?;
        if let Some(search) = self.awaited(traces) {
            return Some((trace.steps() + 1, search));
        }
        let k = self.step.unwrap_or(1).max(1).min(trace.steps());
        let step = Moment { step: Some(k), ..*self }.current(traces)?;
        let failed = || trace.stop().filter(|_| k == trace.steps())?.search.as_deref();
        step.search.as_deref().map(|search| (k, search)).or_else(|| Some((k + 1, failed()?)))
    }
}

/// What the user's hand adds to the picture.
#[derive(Default)]
pub struct Annotations<'a> {
    pub pointed: Option<Pick>,
    /// A length being considered on the line-search panel.
    pub alpha: Option<f64>,
    /// The probe, which takes the place of the runs.
    pub probe: Option<(&'a Vector, &'a Inspection)>,
    /// Stationary points found in the view.
    pub landmarks: &'a [(Vector, Verdict)],
    /// A point that a proof has turned up, with its name.
    pub find: Option<(&'a Vector, &'a str)>,
    /// Whether to name the runs in the picture, as one that stands alone must.
    pub legend: bool,
}

impl Plot {
    pub fn is_graph(&self) -> bool {
        self.problem.dimension() == 1
    }

    /// The variables that the picture lets a hand move.
    pub fn free(&self) -> &[usize] {
        if self.is_graph() { &[0] } else { &self.axes }
    }

    pub fn pixel(&self, x: &Vector) -> Pixel {
        if !self.is_graph() {
            return self.viewport.pixel(self.axes.map(|i| x[i]));
        }
        let height = self.problem.sense.signed(self.problem.objective.value(x.as_slice()));
        let [across, up] = self.viewport.pixel([x[0], height]);
        // Outside the domain there is no curve to sit on, but the start must still be within reach.
        [across, if up.is_nan() { self.viewport.size[1] - 32.0 } else { up }]
    }

    /// `base`, moved within the picture's plane to lie under a pixel.
    pub fn point(&self, base: &Vector, pixel: Pixel) -> Vector {
        let mut x = base.clone();
        for (&variable, value) in self.free().iter().zip(self.viewport.point(pixel)) {
            x[variable] = value;
        }
        x
    }

    /// How a displacement looks, in pixels.
    fn shadow(&self, d: &Vector) -> Pixel {
        if self.is_graph() {
            return [d[0] / self.viewport.grain(0), 0.0];
        }
        [d[self.axes[0]] / self.viewport.grain(0), -d[self.axes[1]] / self.viewport.grain(1)]
    }

    fn bearing(&self, d: &Vector) -> Option<Pixel> {
        unit(self.shadow(&(d / d.amax())))
    }

    /// The direction on the screen in which a function with this gradient rises fastest.
    fn uphill(&self, gradient: &Vector) -> Option<Pixel> {
        if self.is_graph() {
            return unit([gradient[0], 0.0]);
        }
        unit([
            gradient[self.axes[0]] * self.viewport.grain(0),
            -gradient[self.axes[1]] * self.viewport.grain(1),
        ])
    }

    /// The length of an arrow that shows only a direction.
    fn arrow_length(&self) -> f64 {
        (0.16 * self.viewport.size[0].min(self.viewport.size[1])).clamp(48.0, 96.0)
    }

    fn blank(&self) -> Scene {
        Scene::new(self.viewport.size, self.theme)
    }

    /// The constraint whose curve passes within `reach` pixels of a pixel, by its linearisation there.
    pub fn constraint_near(&self, pixel: Pixel, reach: f64) -> Option<usize> {
        let x = self.point(&self.through, pixel);
        let gaps = self.problem.constraints.iter().map(|constraint| {
            let (g, normal) = constraint.function.gradient(x.as_slice());
            let slopes = self
                .free()
                .iter()
                .enumerate()
                .map(|(axis, &i)| normal[i] * self.viewport.grain(axis));
            g.abs() / slopes.fold(0.0, libm::hypot)
        });
        gaps.enumerate()
            .filter(|(_, gap)| *gap <= reach)
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(j, _)| j)
    }

    /// Whether two plots, each with its backdrop, have the same ground.
    pub fn shares_ground(
        &self,
        backdrop: Option<&Mark>,
        other: &Plot,
        other_backdrop: Option<&Mark>,
    ) -> bool {
        let same_backdrop =
            match (backdrop.map(|mark| &mark.shape), other_backdrop.map(|mark| &mark.shape)) {
                (Some(Shape::Backdrop(a)), Some(Shape::Backdrop(b))) => Arc::ptr_eq(a, b),
                (a, b) => a.is_none() && b.is_none(),
            };
        let (a, b) = (&self.problem, &other.problem);
        let on_slice = |i: usize| self.free().contains(&i) || self.through[i] == other.through[i];
        same_backdrop
            && (self.viewport, self.axes, self.theme) == (other.viewport, other.axes, other.theme)
            && (&a.variables, &a.integer, a.sense, &a.objective, &a.constraints)
                == (&b.variables, &b.integer, b.sense, &b.objective, &b.constraints)
            && (0..a.dimension()).all(on_slice)
    }

    /// The bare curves of a plot in two variables: `count` contours, and the constraints.
    pub fn level_curves(&self, count: usize) -> Vec<Vec<Pixel>> {
        terrain::level_curves(self, count)
    }

    pub fn ground(&self, backdrop: Option<&Mark>) -> Ground {
        self.ground_with(backdrop, Finish::Fine)
    }

    /// The ground on a coarse grid, for one frame of a drag.
    pub fn rough_ground(&self, backdrop: Option<&Mark>) -> Ground {
        self.ground_with(backdrop, Finish::Rough)
    }

    /// The same with fewer contours and fewer pixels, for a device that cannot keep up with the drag.
    pub fn blurred_ground(&self, backdrop: Option<&Mark>) -> Ground {
        self.ground_with(backdrop, Finish::Blurred)
    }

    fn ground_with(&self, backdrop: Option<&Mark>, finish: Finish) -> Ground {
        let backdrop = backdrop.and_then(|mark| match &mark.shape {
            Shape::Backdrop(field) => Some((field.as_ref(), mark.label.as_str())),
            _ => None,
        });
        // A graph costs little, and its ground is the curve itself.
        let mut ground = if self.is_graph() {
            graph::draw(self, backdrop)
        } else {
            terrain::draw(self, backdrop, finish)
        };
        lattice::draw(&mut ground.scene, self);
        ground
    }

    /// The runs at one moment, and everything else that lies over the ground.
    pub fn overlay(
        &self,
        ground: &Ground,
        traces: &[Trace],
        moment: Moment,
        annotations: &Annotations,
    ) -> Scene {
        let mut scene = ground.blank_overlay();
        if annotations.legend {
            paths::legend(&mut scene, traces);
        }
        if let Some(partition) = moment.partition(traces).filter(|_| annotations.probe.is_none()) {
            tiling::draw(&mut scene, self, partition);
        }
        let active = match annotations.probe {
            Some((_, inspection)) => inspection.active.clone(),
            None => moment.position(traces).map(|x| axes::touching(self, x)).unwrap_or_default(),
        };
        axes::stress_boundaries(&mut scene, ground, &active);
        match annotations.probe {
            Some((x, inspection)) => {
                probe::draw(&mut scene, self, x, inspection, annotations.landmarks)
            }
            None => paths::draw(&mut scene, self, traces, moment, annotations),
        }
        if let Some((x, name)) = annotations.find {
            let (at, colour) = (self.pixel(x), self.theme.good());
            scene.marker(at, crate::theme::Marker::Diamond, 5.5, colour);
            scene.reserve(at, 6.0);
            scene.name(name, at, [0.0, -1.0], colour);
        }
        axes::name_boundaries(&mut scene, self, ground, &active);
        key::write_numbers(&mut scene, &ground.numbers);
        scene
    }
}
