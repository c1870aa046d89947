//! What names the parts of the ground: ticks, variables and constraints.

use switchback_solver::Vector;

use super::{Ground, Plot};
use crate::geometry::distance;
use crate::label::Font;
use crate::scene::{Finish, Pen};
use crate::ticks::ticks;
use crate::{Pixel, Scene, Viewport};

pub(super) fn draw(scene: &mut Scene, plot: &Plot) {
    let variable = |axis: usize| {
        plot.free().get(axis).map_or("$f$".to_owned(), |&i| symbol(&plot.problem.variables[i]))
    };
    let spacing = if plot.is_graph() { 50.0 } else { 70.0 };
    draw_captioned(scene, plot.viewport, &[0, 1].map(variable), spacing);
}

/// Ticks stand inside the picture, which keeps all the room for it. `spacing` is that of those going up.
/// An axis with no caption measures nothing, and has no ticks.
pub(super) fn draw_captioned(
    scene: &mut Scene,
    viewport: Viewport,
    captions: &[String; 2],
    spacing: f64,
) {
    let ([width, height], colour) = (scene.size, scene.theme.muted());
    let room = 18.0 + Font::Sans.width(&captions[0]).max(8.0);
    let rough = ticks(viewport.window[0], width / 70.0);
    let widest = rough.iter().map(|(_, label)| Font::Sans.width(label)).fold(0.0, f64::max);
    for (value, label) in ticks(viewport.window[0], width / (widest + 24.0).max(70.0)) {
        let x = viewport.pixel([value, 0.0])[0];
        if !captions[0].is_empty()
            && (widest / 2.0 + 14.0..width - widest / 2.0 - room).contains(&x)
        {
            wedge(scene, [[x - 2.0, height], [x, height - 4.5], [x + 2.0, height]]);
            scene.text(&label, [x, height - 13.0], 0.5, Font::Sans, colour);
        }
    }
    for (value, label) in ticks(viewport.window[1], height / spacing) {
        let y = viewport.pixel([0.0, value])[1];
        if !captions[1].is_empty() && (32.0..height - 28.0).contains(&y) {
            wedge(scene, [[0.0, y - 2.5], [4.0, y], [0.0, y + 2.5]]);
            scene.text(&label, [7.0, y], 0.0, Font::Sans, colour);
        }
    }
    scene.text(&captions[0], [width - 9.0, height - 14.0], 1.0, Font::Sans, scene.theme.ink());
    scene.text(&captions[1], [9.0, 14.0], 0.0, Font::Sans, scene.theme.ink());
}

/// The mark of a tick. A dash would read as a minus sign, and so would a blurred wedge.
fn wedge(scene: &mut Scene, corners: [Pixel; 3]) {
    if scene.finish != Finish::Blurred {
        scene.fill(vec![corners.to_vec()], scene.theme.muted());
    }
}

pub(super) fn symbol(variable: &str) -> String {
    format!("${}$", switchback_solver::notation::variable(variable))
}

/// The inequalities that hold with equality at x, as nearly as the picture or a solver can tell.
pub(super) fn touching(plot: &Plot, x: &Vector) -> Vec<usize> {
    let reach = (0.05 * plot.viewport.grain(0)).min(1e-5 * x.amax().max(1.0));
    let touches = |&j: &usize| {
        let (g, normal) = plot.problem.constraints[j].function.gradient(x.as_slice());
        g.abs() <= reach * normal.norm()
    };
    (0..plot.problem.constraints.len()).filter(touches).collect()
}

pub(super) fn stress_boundaries(scene: &mut Scene, ground: &Ground, active: &[usize]) {
    let pen = Pen::solid(scene.theme.ink(), 2.6);
    for curve in active
        .iter()
        .filter_map(|&j| ground.boundaries.get(j))
        .flat_map(|boundary| &boundary.curves)
    {
        // The ground's own line goes under the colour bar, and this one would go over it.
        let is_on_bar = |&p: &Pixel| ground.bar.is_some_and(|bar| bar.grown(1.0).contains(p));
        curve.split(is_on_bar).for_each(|piece| scene.stroke(piece, pen));
    }
}

pub(super) fn name_boundaries(scene: &mut Scene, plot: &Plot, ground: &Ground, active: &[usize]) {
    for (j, (constraint, boundary)) in
        plot.problem.constraints.iter().zip(&ground.boundaries).enumerate()
    {
        let state = if active.contains(&j) && !constraint.is_equality() { " active" } else { "" };
        let name = format!("${}${state}", constraint.name);
        // Beside a crossing it would be unclear which curve is meant.
        let others = || {
            ground
                .boundaries
                .iter()
                .take(24)
                .enumerate()
                .filter(|(i, _)| *i != j)
                .flat_map(|(_, b)| &b.curves)
        };
        let clear = |post: &&([f64; 2], [f64; 2])| {
            others().flatten().step_by(3).all(|&p| distance(p, post.0) > 34.0)
        };
        for &(at, outward) in boundary.posts.iter().filter(clear).chain(&boundary.posts) {
            if scene.name(&name, at, outward, plot.theme.ink()) {
                break;
            }
        }
    }
}
