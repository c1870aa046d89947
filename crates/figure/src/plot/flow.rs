//! The gradient field: arrows in the direction that improves f, and the curves that follow them.

use switchback_solver::Sense;

use super::Plot;
use super::layers::stations;
use super::legend::Row;
use crate::geometry::{Rect, between, distance, moved};
use crate::scene::Pen;
use crate::{Pixel, Scene};

/// Tape operations that the arrows may cost, and the lines as many again.
const WORK: usize = 4_000_000;
const ARROW_SPACING: f64 = 46.0;
/// A line ends on entering a square of this side that another has crossed.
const LINE_SPACING: f64 = 9.0;

pub(super) fn draw(scene: &mut Scene, plot: &Plot) -> Row {
    let ink = plot.theme.ink();
    let pen = Pen::solid(ink.faded(0.62), 1.0);
    let mut flow = Flow { haste: if scene.is_rough() { 2.5 } else { 1.0 }, ..Flow::new(plot) };
    let spacing = (scene.size[0] * scene.size[1] / flow.allowance as f64).sqrt().max(ARROW_SPACING);
    let places: Vec<Pixel> = if plot.is_graph() {
        stations([scene.size[0], 1.0], spacing).map(|[x, _]| [x, 52.0]).collect()
    } else {
        for line in flow.lines() {
            scene.stroke(&line, Pen::solid(plot.theme.accent().faded(0.6), 0.9));
        }
        stations(scene.size, spacing).collect()
    };
    for at in places {
        let is_free = !scene.taken.iter().any(|room| room.grown(8.0).contains(at));
        if let Some(way) = downhill(plot, at).filter(|_| is_free) {
            scene.arrow(moved(at, way, -6.0), moved(at, way, 6.0), 0.0, pen);
        }
    }
    let name = if plot.problem.sense == Sense::Maximize { "$∇f$" } else { "$−∇f$" };
    Row::new(format!("direction of {name}"), move |scene, room: Rect| {
        let middle = between(room.low, room.high, 0.5);
        scene.arrow(moved(middle, [-7.0, 0.0], 1.0), moved(middle, [7.0, 0.0], 1.0), 0.0, pen);
    })
}

fn downhill(plot: &Plot, at: Pixel) -> Option<Pixel> {
    let (_, gradient) = plot.problem.objective.gradient(plot.point(&plot.through, at).as_slice());
    plot.bearing(&-gradient)
}

pub(super) struct Flow<'a> {
    plot: &'a Plot,
    /// The gradients that may still be asked for.
    allowance: usize,
    /// For each square, the line that crosses it.
    owners: Vec<Option<usize>>,
    /// How many times longer than usual a stride may be, and how much more it may turn.
    haste: f64,
}

impl<'a> Flow<'a> {
    pub fn new(plot: &'a Plot) -> Self {
        let [columns, rows] = plot.viewport.size.map(|side| (side / LINE_SPACING) as usize + 1);
        let allowance = WORK / (plot.problem.objective.operations() + 60);
        Flow { plot, allowance, owners: vec![None; columns * rows], haste: 1.0 }
    }

    fn square(&self, at: Pixel) -> usize {
        let [column, row] = at.map(|v| (v / LINE_SPACING) as usize);
        row * ((self.plot.viewport.size[0] / LINE_SPACING) as usize + 1) + column
    }

    /// Each runs downhill. Far-apart seeds come first, so that a spent allowance leaves no side bare.
    pub fn lines(&mut self) -> Vec<Vec<Pixel>> {
        let size = self.plot.viewport.size;
        let seeds = [4.0, 2.0].into_iter().flat_map(|apart| stations(size, apart * ARROW_SPACING));
        let mut lines = Vec::new();
        for (id, seed) in seeds.enumerate() {
            if self.owners[self.square(seed)].is_none() {
                let mut line = self.follow(id, seed, -1.0);
                line.reverse();
                line.extend(&self.follow(id, seed, 1.0)[1..]);
                lines.push(line);
            }
        }
        lines
    }

    /// The midpoint rule, with a stride that shrinks at bends. A kink or a stationary point ends the line.
    fn follow(&mut self, id: usize, seed: Pixel, sign: f64) -> Vec<Pixel> {
        const MOST_STRIDES: usize = 600;
        let (plot, frame) = (self.plot, Rect::sized(self.plot.viewport.size));
        let (mut line, mut at, mut stride) = (vec![seed], seed, 2.0_f64);
        for _ in 0..MOST_STRIDES {
            let Some(left) = self.allowance.checked_sub(3).filter(|_| stride > 0.1) else { break };
            self.allowance = left;
            let Some(first) = downhill(plot, at) else { break };
            let agreeing = |at: Pixel| {
                downhill(plot, at).filter(|&way| distance(way, first) < 0.08 * self.haste)
            };
            let next = agreeing(moved(at, first, sign * stride / 2.0))
                .map(|way| moved(at, way, sign * stride))
                .filter(|&next| agreeing(next).is_some());
            let Some(next) = next else {
                stride /= 2.0;
                continue;
            };
            line.push(next);
            let square = self.square(next);
            if !frame.contains(next) || *self.owners[square].get_or_insert(id) != id {
                break;
            }
            (at, stride) = (next, (1.5 * stride).min(4.0 * self.haste));
        }
        line
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::heading;
    use crate::plot::tests::picture;

    #[test]
    fn flow_lines_run_downhill_at_right_angles_to_the_contours() {
        let (plot, _) = picture("min x^2 + 3y^2\nview [-2, 2]");
        let lines = Flow::new(&plot).lines();
        assert!(lines.concat().len() > 200);
        for pair in lines.iter().flat_map(|line| line.windows(2)) {
            let [from, to] = [0, 1].map(|i| plot.viewport.point(pair[i]));
            let [x, y] = between(from, to, 0.5);
            let [way, normal] = [heading(from, to), heading([2.0 * x, 6.0 * y], [0.0; 2])];
            // The last few pixels before the minimum have contours smaller than a stride.
            let is_at_minimum = distance([x, y], [0.0; 2]) < 0.1;
            assert!(is_at_minimum || distance(way.unwrap(), normal.unwrap()) < 0.05, "{from:?}");
        }
    }
}
