//! What tells the ends of a basin map apart besides their hues: markers, letters and rows of the key.

use switchback_solver::notation::{count, point};
use switchback_solver::optimality::Verdict;

use super::BasinMap;
use super::draw::{SHADES, hue, shade};
use crate::geometry::{Rect, between};
use crate::label::Font;
use crate::plot::Plot;
use crate::plot::legend::Row;
use crate::theme::Marker;
use crate::{Colour, Pixel, Scene};

const LETTERS: &str = "ABCDEFGHJKLMNPQRSTUVWXYZ";

impl BasinMap {
    /// A row for each end if there is room, and else one for each kind of end in sight.
    pub(super) fn name_ends(&self, plot: &Plot, shown: &[usize]) -> Vec<Row> {
        let [width, height] = plot.viewport.size;
        let is_few = shown.len() as f64 <= height / 70.0;
        let (mut rows, mut kinds) = (Vec::new(), Vec::new());
        for (rank, end) in shown.iter().map(|&end| &self.ends.found[end]).enumerate() {
            let (verdict, word) = (end.verdict, end.verdict.word(plot.problem.sense));
            let is_in_sight = Rect::sized(plot.viewport.size).contains(plot.pixel(&end.x));
            let has_room = shown.len() <= LETTERS.len() && (rows.len() as f64) < height / 110.0;
            if (is_few && width > 480.0) || (!is_in_sight && has_room) {
                // What rounding has left of a zero would only lengthen the row.
                let x =
                    end.x.map(|v| if v.abs() < 1e-6 * plot.viewport.grain(0) { 0.0 } else { v });
                let place = if x.len() <= 3 { point(&x) } else { String::new() };
                rows.push(Row::new(
                    format!("{}  {word} {place}", letter(rank)),
                    move |scene, room| {
                        scene.fill_rect(room, shade(scene.theme, hue(scene.theme, rank), 2));
                    },
                ));
            } else if !kinds.contains(&verdict) {
                kinds.push(verdict);
            }
        }
        rows.extend(kinds.into_iter().map(|verdict| {
            Row::new(verdict.word(plot.problem.sense), move |scene, room| {
                mark(scene, between(room.low, room.high, 0.5), verdict, 3.2, scene.theme.paper());
            })
        }));
        rows
    }

    pub(super) fn mark_ends(&self, scene: &mut Scene, plot: &Plot, shown: &[usize]) {
        let is_lettered = shown.len() <= LETTERS.len();
        let radius = if is_lettered { 5.0 } else { 2.5 };
        for (rank, end) in shown.iter().map(|&end| &self.ends.found[end]).enumerate() {
            let at = plot.pixel(&end.x);
            mark(scene, at, end.verdict, radius, hue(plot.theme, rank));
            scene.reserve(at, 3.0);
            if is_lettered {
                scene.name_in(Font::Sans, letter(rank), at, [1.0, 1.0], plot.theme.ink());
            }
        }
    }
}

fn letter(rank: usize) -> &'static str {
    LETTERS.get(rank..=rank).unwrap_or("")
}

/// The shapes are those of stationary points elsewhere.
fn mark(scene: &mut Scene, at: Pixel, verdict: Verdict, radius: f64, colour: Colour) {
    let marker = match verdict {
        Verdict::Minimum => Marker::Circle,
        Verdict::Maximum => Marker::Triangle,
        Verdict::Saddle => Marker::Diamond,
        Verdict::Stationary => Marker::Square,
        _ => Marker::Wedge,
    };
    scene.marker(at, marker, radius + 1.4, scene.theme.ink());
    scene.solid_marker(at, marker, radius, colour);
}

pub(super) fn steps_row([few, many]: [f64; 2]) -> Row {
    let steps = count(many as usize, "step");
    let text = if few < many { format!("about {few} to {steps}") } else { steps };
    Row::new(text, move |scene, room| {
        for i in 0..if few < many { SHADES } else { 1 } {
            let left = room.low[0] + (room.high[0] - room.low[0]) * i as f64 / SHADES as f64;
            let colour = shade(scene.theme, scene.theme.muted(), i);
            scene.fill_rect(Rect { low: [left, room.low[1]], ..room }, colour);
        }
    })
}
