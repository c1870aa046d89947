//! The ground in two variables: filled contours, the infeasible side, and where nothing is defined.

use switchback_solver::notation::significant;
use switchback_solver::{Constraint, Field, Sense};

use super::{Boundary, Ground, Plot, axes};
use crate::contour::{Lattice, Outline};
use crate::geometry::{Rect, distance, hatching};
use crate::label::Font;
use crate::levels::levels;
use crate::scene::Pen;
use crate::{Pixel, Scene};

/// Pixels between grid nodes, when the formulas are short enough to afford it.
const FINEST_CELL: f64 = 2.5;
/// Tape operations that one picture may cost. A longer formula gets a coarser grid, not a frozen page.
const WORK: f64 = 3e7;
/// Up to this many operations, crossings are found on the true function instead of by interpolation.
const REFINED_UP_TO: usize = 3_000;

/// A grid over the picture, reaching a little past its edges.
pub(super) struct Survey<'a> {
    plot: &'a Plot,
    cell: f64,
    coordinates: [Vec<f64>; 2],
    refine: bool,
}

impl<'a> Survey<'a> {
    pub fn new(plot: &'a Plot, finest: f64) -> Self {
        let (problem, size) = (&plot.problem, plot.viewport.size);
        let functions = problem.constraints.iter().map(|c| &c.function).chain([&problem.objective]);
        // Tracing a function's outlines costs about as much as a few operations.
        let operations: usize = functions.map(|function| function.operations() + 8).sum();
        let cell = (size[0] * size[1] * operations as f64 / WORK).sqrt().max(finest);
        let coordinates = [0, 1].map(|axis| {
            let nodes = 0..(size[axis] / cell).ceil() as usize + 2;
            nodes.map(|i| plot.viewport.point([(i as f64 - 0.5) * cell; 2])[axis]).collect()
        });
        Survey { plot, cell, coordinates, refine: operations <= REFINED_UP_TO }
    }

    fn lattice(&self, values: Vec<f64>) -> Lattice {
        Lattice {
            origin: [-0.5 * self.cell; 2],
            cell: self.cell,
            columns: self.coordinates[0].len(),
            values,
        }
    }

    pub fn sample(&self, field: &dyn Field) -> Lattice {
        let [across, up] = [0, 1].map(|i| (self.plot.axes[i], self.coordinates[i].as_slice()));
        self.lattice(field.grid(self.plot.through.as_slice(), across, Some(up)))
    }

    fn value(&self, field: &dyn Field, pixel: Pixel) -> f64 {
        field.value(self.plot.point(&self.plot.through, pixel).as_slice())
    }

    pub fn outlines(&self, field: &dyn Field, lattice: &Lattice, levels: &[f64]) -> Vec<Outline> {
        self.trace(lattice, levels, &|pixel| self.value(field, pixel))
    }

    fn trace(
        &self,
        lattice: &Lattice,
        levels: &[f64],
        exact: &dyn Fn(Pixel) -> f64,
    ) -> Vec<Outline> {
        // Noise finer than the grid has crossings everywhere, and refining them would show nothing more.
        let turns = lattice
            .values
            .windows(3)
            .step_by(7)
            .filter(|v| (v[1] - v[0]) * (v[2] - v[1]) < 0.0)
            .count();
        let noisy = 7 * 8 * turns > lattice.values.len();
        lattice.outlines(levels, (self.refine && !noisy).then_some(exact))
    }

    /// The region where a function has no value.
    fn gaps(&self, field: &dyn Field, lattice: &Lattice) -> Vec<Vec<Pixel>> {
        if !lattice.values.iter().any(|v| v.is_nan()) {
            return Vec::new();
        }
        let flag = |value: f64| f64::from(u8::from(value.is_nan()));
        let mask = self.lattice(lattice.values.iter().map(|&v| flag(v)).collect());
        self.trace(&mask, &[0.5], &|pixel| flag(self.value(field, pixel))).remove(0).rings()
    }
}

pub(super) fn draw(plot: &Plot, backdrop: Option<(&dyn Field, &str)>) -> Ground {
    let (problem, theme, mut scene) = (&plot.problem, plot.theme, plot.blank());
    let survey = Survey::new(plot, FINEST_CELL);
    let objective = survey.sample(&problem.objective);
    let mut undefined = survey.gaps(&problem.objective, &objective);
    let levels = match backdrop {
        Some((field, _)) => bands(&mut scene, &survey, field, &survey.sample(field)),
        None => bands(&mut scene, &survey, &problem.objective, &objective),
    };

    let lattices: Vec<Lattice> =
        problem.constraints.iter().map(|c| survey.sample(&c.function)).collect();
    let (mut infeasible, mut boundaries) = (Vec::new(), Vec::new());
    for (constraint, lattice) in problem.constraints.iter().zip(&lattices) {
        let outline = survey.outlines(&constraint.function, lattice, &[0.0]).remove(0);
        if !constraint.is_equality() {
            infeasible.extend(outline.rings());
        }
        undefined.extend(survey.gaps(&constraint.function, lattice));
        boundaries.push(boundary(plot, constraint, outline.curves()));
    }
    // A penalty function lives on the infeasible side, so the veil is thinner while one is shown.
    shade_infeasible(&mut scene, infeasible, if backdrop.is_some() { 0.45 } else { 1.0 });
    shade_undefined(&mut scene, undefined);
    for (constraint, boundary) in problem.constraints.iter().zip(&boundaries) {
        let pen = Pen::solid(theme.ink(), if constraint.is_equality() { 2.2 } else { 1.4 });
        boundary.curves.iter().for_each(|curve| scene.stroke(curve, pen));
    }
    axes::draw(&mut scene, plot);
    match backdrop {
        Some((_, name)) => key(&mut scene, name, &levels, Sense::Minimize),
        None => key(&mut scene, "$f$", &levels, problem.sense),
    }
    Ground { scene, boundaries }
}

/// Paints each {F > level} over the one before, and returns the levels.
fn bands(scene: &mut Scene, survey: &Survey, field: &dyn Field, lattice: &Lattice) -> Vec<f64> {
    let theme = scene.theme;
    let count = (scene.size[0].max(scene.size[1]) / 42.0).clamp(11.0, 18.0) as usize;
    let levels = levels(&lattice.values, count);
    let outlines = survey.outlines(field, lattice, &levels);
    scene.fill_rect(scene.frame(), theme.band(0.0));
    for (i, outline) in outlines.iter().enumerate() {
        scene.fill(outline.rings(), theme.band((i + 1) as f64 / levels.len() as f64));
    }
    // Beyond a barrier's wall there is no value, which must not look like the lowest band.
    scene.fill(survey.gaps(field, lattice), theme.paper());
    let pen = Pen::solid(theme.ink().faded(0.24), 0.7);
    outlines.iter().flat_map(Outline::curves).for_each(|curve| scene.stroke(&curve, pen));
    levels
}

pub(super) fn shade_infeasible(scene: &mut Scene, rings: Vec<Vec<Pixel>>, strength: f64) {
    let strokes = hatching(&rings, 10.0, 1.0);
    scene.fill(rings, scene.theme.veil().faded(strength));
    let pen = Pen::solid(scene.theme.ink().faded(0.17), 0.8);
    strokes.iter().for_each(|stroke| scene.stroke(stroke, pen));
}

/// Opaque and cross-hatched, where infeasible is a veil with single strokes.
pub(super) fn shade_undefined(scene: &mut Scene, rings: Vec<Vec<Pixel>>) {
    let strokes = [1.0, -1.0].map(|lean| hatching(&rings, 16.0, lean));
    scene.fill(rings, scene.theme.undefined());
    let pen = Pen::solid(scene.theme.ink().faded(0.12), 0.8);
    strokes.iter().flatten().for_each(|stroke| scene.stroke(stroke, pen));
    let longest =
        strokes[0].iter().max_by(|a, b| distance(a[0], a[1]).total_cmp(&distance(b[0], b[1])));
    if let Some([a, b]) = longest.filter(|[a, b]| distance(*a, *b) > 130.0) {
        scene.text(
            "undefined",
            crate::geometry::between(*a, *b, 0.5),
            0.5,
            Font::Serif,
            scene.theme.muted(),
        );
    }
}

fn boundary(plot: &Plot, constraint: &Constraint, curves: Vec<Vec<Pixel>>) -> Boundary {
    let room = Rect::sized(plot.viewport.size).grown(-44.0);
    let visible: Vec<Pixel> =
        curves.iter().flatten().copied().filter(|&p| room.contains(p)).collect();
    let post = |share: f64| {
        let at = *visible.get((share * visible.len() as f64) as usize)?;
        let (_, normal) = constraint.function.gradient(plot.point(&plot.through, at).as_slice());
        Some((at, plot.uphill(&normal)?))
    };
    Boundary {
        posts: [0.3, 0.7, 0.15, 0.85, 0.5, 0.03, 0.97].into_iter().filter_map(post).collect(),
        curves,
    }
}

/// A small colour bar that names the function and says which way is down.
fn key(scene: &mut Scene, name: &str, levels: &[f64], sense: Sense) {
    const BAR: f64 = 64.0;
    let (Some(&lowest), Some(&highest)) = (levels.first(), levels.last()) else { return };
    let digits = (libm::log10(lowest.abs().max(highest.abs()) / (highest - lowest)).ceil().max(0.0)
        as usize)
        .min(12)
        + 2;
    let [from, to] = [lowest, highest].map(|level| significant(sense.signed(level), digits));
    let (theme, y) = (scene.theme, scene.size[1] - 40.0);
    let right = scene.size[0] - 14.0;
    let bar_right = right - Font::Sans.width(&to) - 5.0;
    let name_right = bar_right - BAR - Font::Sans.width(&from) - 14.0;
    let plate = Rect {
        low: [name_right - Font::Sans.width(name) - 8.0, y - 11.0],
        high: [right + 6.0, y + 11.0],
    };
    scene.fill_rect(plate, theme.paper().faded(0.85));
    scene.taken.push(plate);
    for i in 0..=levels.len() {
        let left = bar_right - BAR * (1.0 - i as f64 / (levels.len() + 1) as f64);
        scene.fill_rect(
            Rect { low: [left, y - 4.0], high: [bar_right, y + 4.0] },
            theme.band(i as f64 / levels.len() as f64),
        );
    }
    scene.outline(
        &Rect { low: [bar_right - BAR, y - 4.0], high: [bar_right, y + 4.0] }.corners(),
        Pen::solid(theme.ink().faded(0.3), 0.7),
    );
    scene.text(name, [name_right, y], 1.0, Font::Sans, theme.ink());
    scene.text(&from, [bar_right - BAR - 5.0, y], 1.0, Font::Sans, theme.muted());
    scene.text(&to, [bar_right + 5.0, y], 0.0, Font::Sans, theme.muted());
}
