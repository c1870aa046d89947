//! The ground in two variables: filled contours, the infeasible side, and where nothing is defined.

use switchback_solver::{Constraint, Field, Sense};

use super::key::Key;
use super::relief::Relief;
use super::survey::Survey;
use super::{Boundary, Ground, Plot, axes};
use crate::contour::{Lattice, Outline, Zeros};
use crate::geometry::{Rect, distance, hatching};
use crate::label::Font;
use crate::lanes::extremes;
use crate::levels::levels;
use crate::scene::{Finish, Pen};
use crate::theme::Marker;
use crate::{Pixel, Scene};

/// Pixels between grid nodes. Crossings are found to a fraction of that.
pub(super) const CELL: f64 = 2.5;
/// At 11 the graph of tan(x) gains false points near its poles.
const ROUGH_CELL: f64 = 7.0;

pub(super) fn draw(plot: &Plot, backdrop: Option<(&dyn Field, &str)>, finish: Finish) -> Ground {
    let (problem, mut scene) = (&plot.problem, Scene { finish, ..plot.blank() });
    let cell = if scene.is_rough() { ROUGH_CELL } else { CELL };
    let survey = Survey::new(plot, cell);
    let objective = survey.sample(&problem.objective);
    let mut undefined = survey.gaps(&problem.objective, &objective);
    let relief =
        backdrop.is_none().then(|| Relief::if_needed(plot, extremes(&objective.values))).flatten();
    let (name, sense, (levels, curves)) = match (backdrop, relief) {
        (Some((field, name)), _) => {
            (name, Sense::Minimize, bands(&mut scene, &survey, field, survey.sample(field)))
        }
        (None, Some(relief)) => {
            let coarse = Survey::new(plot, 3.0 * CELL);
            (
                "$f − f$(centre)",
                problem.sense,
                bands(&mut scene, &coarse, &relief, coarse.sample(&relief)),
            )
        }
        (None, None) => {
            ("$f$", problem.sense, bands(&mut scene, &survey, &problem.objective, objective))
        }
    };

    let (mut infeasible, mut boundaries) = (Vec::new(), Vec::new());
    for constraint in &problem.constraints {
        let lattice = survey.sample(&constraint.function);
        undefined.extend(survey.gaps(&constraint.function, &lattice));
        let outline = zero_of(&survey, constraint, lattice);
        if !constraint.is_equality() {
            infeasible.extend(outline.rings());
        }
        boundaries.push(boundary(plot, constraint, outline.curves()));
    }
    // A penalty function lives on the infeasible side, so the veil is thinner while one is shown.
    shade_infeasible(&mut scene, infeasible, if backdrop.is_some() { 0.45 } else { 1.0 });
    shade_undefined(&mut scene, undefined);
    for (constraint, boundary) in problem.constraints.iter().zip(&boundaries) {
        boundary
            .curves
            .iter()
            .for_each(|curve| stroke_or_dot(&mut scene, curve, constraint.is_equality()));
    }
    axes::draw(&mut scene, plot);
    let is_covered = |at: Pixel| problem.violation(&plot.point(&plot.through, at)).is_nan();
    let key = Key { name, sense, levels: &levels, curves: &curves, is_covered: &is_covered };
    let bar = key.draw_bar(&mut scene);
    // They would only flicker while the contours move.
    let numbers = if scene.is_rough() { Vec::new() } else { key.place_numbers(&scene) };
    Ground { numbers, bar, ..Ground::new(scene, boundaries) }
}

/// The curves of `count` levels of the objective, and then of each constraint.
pub(super) fn level_curves(plot: &Plot, count: usize) -> Vec<Vec<Pixel>> {
    let (survey, f) = (Survey::new(plot, CELL), &plot.problem.objective);
    let lattice = survey.sample(f);
    let levels = levels(&lattice.values, count);
    let mut outlines = survey.outlines(f, lattice, &levels, Zeros::Crossed);
    outlines.extend(
        plot.problem.constraints.iter().map(|c| zero_of(&survey, c, survey.sample(&c.function))),
    );
    outlines.iter().flat_map(Outline::curves).collect()
}

/// The constraints' curves alone.
pub(super) fn boundaries(plot: &Plot) -> Vec<Boundary> {
    let survey = Survey::new(plot, CELL);
    let curves = |c: &Constraint| zero_of(&survey, c, survey.sample(&c.function)).curves();
    plot.problem.constraints.iter().map(|c| boundary(plot, c, curves(c))).collect()
}

fn zero_of(survey: &Survey, constraint: &Constraint, lattice: Lattice) -> Outline {
    let zeros = if constraint.is_equality() { Zeros::Touched } else { Zeros::TouchedFromAbove };
    survey.outlines(&constraint.function, lattice, &[0.0], zeros).remove(0)
}

/// Paints each {F > level} over the one before, and returns the levels with their curves.
pub(super) fn bands(
    scene: &mut Scene,
    survey: &Survey,
    field: &dyn Field,
    lattice: Lattice,
) -> (Vec<f64>, Vec<Vec<Vec<Pixel>>>) {
    let theme = scene.theme;
    let count = match scene.finish {
        Finish::Blurred => 9,
        _ => (scene.size[0].max(scene.size[1]) / 42.0).clamp(11.0, 20.0) as usize,
    };
    let (levels, gaps) = (levels(&lattice.values, count), survey.gaps(field, &lattice));
    let outlines = survey.outlines(field, lattice, &levels, Zeros::Crossed);
    scene.fill_rect(scene.frame(), theme.band(0.0));
    let thinned: Vec<Outline> = outlines.iter().map(Outline::simplified).collect();
    for (i, outline) in thinned.iter().enumerate() {
        scene.fill_region(outline.whole_rings(), theme.band((i + 1) as f64 / levels.len() as f64));
    }
    // Beyond a barrier's wall there is no value, which must not look like the lowest band.
    scene.fill(gaps, theme.paper());
    let pen = Pen::solid(theme.ink().faded(0.24), 0.7);
    thinned.iter().flat_map(Outline::curves).for_each(|curve| scene.stroke_as_it_is(curve, pen));
    (levels, outlines.iter().map(Outline::curves).collect())
}

/// A constraint's curve. One that closes on itself within a pixel or two is a point, and needs a dot to be seen.
fn stroke_or_dot(scene: &mut Scene, curve: &[Pixel], is_equality: bool) {
    let ink = scene.theme.ink();
    if curve.len() > 4
        && curve.first() == curve.last()
        && curve.iter().all(|&p| distance(p, curve[0]) < 2.0)
    {
        scene.solid_marker(curve[0], Marker::Circle, 3.5, ink);
    } else {
        scene.stroke(curve, Pen::solid(ink, if is_equality { 2.2 } else { 1.4 }));
    }
}

pub(super) fn shade_infeasible(scene: &mut Scene, rings: Vec<Vec<Pixel>>, strength: f64) {
    let strokes = hatching(&rings, 10.0, 1.0);
    scene.fill_region(rings, scene.theme.veil().faded(strength));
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
