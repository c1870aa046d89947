//! The box behind a surface: its floor, its far walls, and the three axes.

use super::camera::Projection;
use super::heights::Heights;
use crate::geometry::{Rect, distance, heading, moved};
use crate::label::Font;
use crate::plot::{Plot, axes};
use crate::scene::Pen;
use crate::ticks::ticks;
use crate::{Pixel, Scene};

pub(super) fn draw(
    scene: &mut Scene,
    plot: &Plot,
    view: &Projection,
    heights: &Heights,
    name: &str,
) {
    let (theme, floor) = (plot.theme, Rect::sized(view.floor).corners());
    let rule = Pen::solid(theme.ink().faded(0.13), 0.8);
    scene.fill_rect(scene.frame(), theme.paper());
    scene.fill(
        vec![floor.iter().map(|&at| view.pixel((at, 0.0))).collect()],
        theme.rule().faded(0.4),
    );

    let most = |score: &dyn Fn(Pixel) -> f64| {
        (0..4)
            .max_by(|&i, &j| score(view.turned(floor[i])).total_cmp(&score(view.turned(floor[j]))))
            .unwrap_or(0)
    };
    let (front, left) = (most(&|[_, near]| near), most(&|[right, near]| 1e-9 * near - right));
    let walls = [1, 2, 3].map(|i| floor[(front + i) % 4]);
    let [foot, top] = [0.0, 1.0].map(|height| view.pixel((floor[left], height)));
    let levels = ticks(heights.range, distance(foot, top) / 34.0);
    for height in levels.iter().map(|(value, _)| heights.scaled(*value)).chain([0.0, 1.0]) {
        scene.stroke(&walls.map(|at| view.pixel((at, height))), rule);
    }
    for at in walls {
        scene.stroke(&[0.0, 1.0].map(|height| view.pixel((at, height))), rule);
    }
    // Seen from above, the heights have no axis to stand on.
    if distance(foot, top) > 30.0 {
        let marks = levels
            .into_iter()
            .map(|(value, label)| (view.pixel((floor[left], heights.scaled(value))), label));
        axis(scene, [foot, top], [-1.0, 0.0], marks.collect());
        let at = [(top[0] - Font::Sans.width(name) / 2.0).max(6.0), top[1] - 16.0];
        scene.text(name, at, 0.0, Font::Sans, theme.ink());
    }
    for other in [floor[(front + 1) % 4], floor[(front + 3) % 4]] {
        floor_axis(scene, plot, view, [floor[front], other], rule);
    }
}

fn floor_axis(scene: &mut Scene, plot: &Plot, view: &Projection, ends: [Pixel; 2], rule: Pen) {
    let along = usize::from(ends[0][0] == ends[1][0]);
    // The point of the floor at a coordinate along this edge, and a share of the way across to the far one.
    let place = |coordinate: f64, share: f64| {
        let mut at = [coordinate; 2];
        at[1 - along] =
            ends[0][1 - along] + share * (view.floor[1 - along] - 2.0 * ends[0][1 - along]);
        view.pixel((at, 0.0))
    };
    let (line, middle) = (ends.map(|at| view.pixel((at, 0.0))), view.floor[along] / 2.0);
    let outward = heading(place(middle, 1.0), place(middle, 0.0)).unwrap_or([0.0, 1.0]);
    let mut marks = Vec::new();
    for (value, label) in
        ticks(plot.viewport.window[along], (distance(line[0], line[1]) / 55.0).max(3.0))
    {
        let coordinate = plot.viewport.pixel([value; 2])[along];
        scene.stroke(&[place(coordinate, 0.0), place(coordinate, 1.0)], rule);
        marks.push((place(coordinate, 0.0), label));
    }
    axis(scene, line, outward, marks);
    let name = axes::symbol(&plot.problem.variables[plot.axes[along]]);
    let anchor = moved(place(middle, 0.0), outward, 18.0);
    let anchor = [0, 1].map(|i| anchor[i].clamp(1.0, (scene.size[i] - 1.0).max(1.0)));
    scene.name(&name, anchor, outward, plot.theme.ink());
}

/// A line with ticks. A label that would touch another is left out.
fn axis(scene: &mut Scene, line: [Pixel; 2], outward: Pixel, marks: Vec<(Pixel, String)>) {
    let pen = Pen::solid(scene.theme.muted(), 1.0);
    scene.stroke(&line, pen);
    for (at, label) in marks {
        scene.stroke(&[at, moved(at, outward, 4.0)], pen);
        let half = [Font::Sans.width(&label) / 2.0, 6.0];
        let mut centre = [0, 1].map(|i| at[i] + outward[i] * (half[i] + 8.0));
        centre[0] = centre[0].min(scene.size[0] - half[0] - 2.0).max(half[0] + 2.0);
        if !scene.taken.iter().any(|room| room.overlaps(Rect::around(centre, half).grown(1.0))) {
            scene.text(&label, centre, 0.5, Font::Sans, pen.colour);
        }
    }
}
