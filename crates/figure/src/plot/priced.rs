//! The Lagrangian on the main picture: its contours in place of f's, and its minimiser in place of the runs.

use std::sync::Arc;

use switchback_solver::{Mark, Sense, Shape, Tone};

use super::{Ground, Plot, axes, key};
use crate::Scene;
use crate::chart::Prices;
use crate::geometry::{heading, moved};
use crate::scene::Pen;
use crate::theme::Marker;

impl Prices<'_> {
    /// L(·, w), for [`Plot::ground`].
    pub fn backdrop(&self) -> Mark {
        let dual = &self.analysis.dual;
        // A graph takes the user's sign, but contours are those of the function minimised.
        let is_negated = dual.problem.sense == Sense::Maximize && dual.problem.dimension() > 1;
        Mark {
            shape: Shape::Backdrop(Arc::new(dual.lagrangian(self.w))),
            tone: Tone::Chosen,
            label: if is_negated { "$−L$" } else { "$L$" }.to_owned(),
        }
    }

    /// The primal solution and the minimiser of L, or the way that L falls, over that ground.
    pub fn overlay(&self, plot: &Plot, ground: &Ground) -> Scene {
        let (theme, mut scene) = (self.theme, ground.blank_overlay());
        let (hand, sense) = (theme.run(0).0, plot.problem.sense);
        let solution = self.analysis.primal.minimiser().map(|x| plot.pixel(x));
        if let Some(at) = solution {
            scene.marker(at, Marker::Circle, 4.5, theme.good());
            scene.reserve(at, 6.0);
        }
        let (centre, room) = (scene.size.map(|side| side / 2.0), scene.frame().grown(-56.0));
        let name = if sense == Sense::Maximize { "$argmax L$" } else { "$argmin L$" };
        let mut beyond = self.reply.ray.as_ref().and_then(|ray| plot.bearing(ray));
        if let Some(x) = self.reply.minimiser() {
            let mut at = plot.pixel(x);
            if plot.is_graph() {
                at[1] = plot.viewport.pixel([0.0, sense.signed(self.reply.value)])[1];
                scene.stroke(&[[0.0, at[1]], [scene.size[0], at[1]]], Pen::dashed(hand, 1.2));
                scene.name("$q$", [scene.size[0] - 40.0, at[1]], [0.0, 1.0], hand);
            }
            scene.ring(at, 8.0, Pen::solid(hand, 2.4));
            scene.solid_marker(at, Marker::Circle, 2.5, hand);
            scene.reserve(at, 9.0);
            scene.name(name, moved(at, [-1.0, 1.0], 3.0), [-1.0, 1.0], hand);
            beyond = heading(centre, at).filter(|_| !scene.frame().contains(at));
        }
        let exit = |way| Some((room.clip_segment(centre, moved(centre, way, 1e5))?.1, way));
        if let Some((tip, way)) = beyond.and_then(exit) {
            let tail = moved(tip, way, -0.7 * plot.arrow_length());
            scene.arrow(tail, tip, 0.0, Pen::solid(hand, 2.2));
            let endless = if sense == Sense::Maximize { "$L → ∞$" } else { "$L → −∞$" };
            scene.name(
                if self.reply.ray.is_some() { endless } else { name },
                tail,
                way.map(|v| -v),
                hand,
            );
        }
        if let Some(at) = solution {
            scene.name("$x^*$", moved(at, [1.0, -1.0], 3.0), [1.0, -1.0], theme.good());
        }
        axes::name_boundaries(&mut scene, plot, ground, &[]);
        key::write_numbers(&mut scene, &ground.numbers);
        scene
    }
}
