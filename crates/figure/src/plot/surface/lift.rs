//! Lifts the runs and the marks of a step from the flat picture onto the surface.

use std::f64::consts::TAU;

use switchback_solver::{Mark, Shape, Trace};

use super::SurfaceView;
use super::heights::Spot;
use crate::geometry::{Rect, at_angle, distance, moved};
use crate::plot::{Annotations, Moment, Plot, paths};
use crate::scene::{Item, Pen};
use crate::{Colour, Label, Pixel, Scene};

/// A marker's place in the flat picture, and how far it has moved, if it is on the surface at all.
type Pin = (Pixel, Option<Pixel>);

impl SurfaceView {
    /// The counterpart of [`Plot::overlay`].
    pub fn overlay(
        &self,
        plot: &Plot,
        traces: &[Trace],
        moment: Moment,
        annotations: &Annotations,
    ) -> Scene {
        let flat = plot.overlay(
            &self.surface.flat,
            traces,
            moment,
            &Annotations { legend: false, ..*annotations },
        );
        let (mut scene, mut pins) = (plot.blank(), Vec::new());
        for mark in moment.current(traces).iter().flat_map(|step| &step.marks) {
            self.draw_model(&mut scene, plot, mark, plot.theme.run(moment.run).0);
        }
        for item in flat.items {
            pins.extend(self.lift(&mut scene, item));
        }
        for label in flat.labels.into_iter().filter_map(|label| self.lift_label(label, &pins)) {
            write_if_room(&mut scene, label);
        }
        for (at, pick) in flat.picks {
            self.spot(at)
                .into_iter()
                .for_each(|spot| scene.offer(self.projection.pixel(spot), pick));
        }
        if annotations.legend {
            paths::legend(&mut scene, traces);
        }
        scene
    }

    fn spot(&self, at: Pixel) -> Option<Spot> {
        self.surface.heights.spot(at).filter(|_| Rect::sized(self.projection.floor).contains(at))
    }

    /// How far a marker moves, and its colour once there.
    fn pin(&self, at: Pixel, colour: Colour) -> Option<(Pixel, Colour)> {
        let spot = self.spot(at)?;
        let colour = if self.hides(spot) { colour.faded(0.35) } else { colour };
        Some((moved(self.projection.pixel(spot), at, -1.0), colour))
    }

    /// Lines and regions take the shape of the surface. Markers keep their own.
    fn lift(&self, scene: &mut Scene, item: Item) -> Option<Pin> {
        match item {
            Item::Stroke { path, colour, width } => {
                for line in self.surface.heights.drape(&path) {
                    self.stroke(scene, &line, Pen::solid(colour, width));
                }
                None
            }
            Item::Disc { centre, radius, colour } => {
                let pinned = self.pin(centre, colour);
                scene.items.extend(pinned.map(|(by, colour)| Item::Disc {
                    centre: moved(centre, by, 1.0),
                    radius,
                    colour,
                }));
                Some((centre, pinned.map(|(by, _)| by)))
            }
            Item::Fill { rings, colour } | Item::Region { rings, colour } => {
                let Some(centre) = marker_centre(&rings[0]) else {
                    rings.iter().for_each(|ring| self.lift_region(scene, ring, colour));
                    return None;
                };
                let pinned = self.pin(centre, colour);
                if let Some((by, colour)) = pinned {
                    scene.fill(vec![rings[0].iter().map(|&p| moved(p, by, 1.0)).collect()], colour);
                }
                Some((centre, pinned.map(|(by, _)| by)))
            }
        }
    }

    /// Only a region whose whole rim is in sight is filled, since nothing is known of its inside.
    fn lift_region(&self, scene: &mut Scene, ring: &[Pixel], colour: Colour) {
        let closed: Vec<Pixel> = ring.iter().chain(&ring[..1]).copied().collect();
        if let [rim] = &self.surface.heights.drape(&closed)[..]
            && ring.iter().all(|&at| self.spot(at).is_some())
            && !rim.iter().any(|&spot| self.hides(spot))
        {
            scene.fill(vec![rim.iter().map(|&spot| self.projection.pixel(spot)).collect()], colour);
        }
    }

    /// A name stays beside the marker that it stood beside.
    fn lift_label(&self, label: Label, pins: &[Pin]) -> Option<Label> {
        let gap = |pin: &&Pin| distance(pin.0, label.at);
        // Later markers lie on top, and are the ones with names.
        let beside = pins.iter().rev().find(|pin| gap(pin) < 27.0);
        let by = match beside {
            Some(pin) => pin.1?,
            None => self.pin(label.at, label.colour)?.0,
        };
        Some(Label { at: moved(label.at, by, 1.0), ..label })
    }

    /// A model that touches the surface where the step begins is drawn at its own heights, as a translucent disc.
    fn draw_model(&self, scene: &mut Scene, plot: &Plot, mark: &Mark, colour: Colour) {
        const SPOKES: u32 = 120;
        let Shape::Contours { field, from, to } = &mark.shape else { return };
        let (heights, centre) = (&self.surface.heights, plot.pixel(from));
        let touches = |spot: Spot| (spot.1 - heights.of(field.as_ref(), centre)).abs() < 0.01;
        if !self.spot(centre).is_some_and(touches) {
            return;
        }
        let floor = Rect::sized(self.projection.floor);
        let radius = (1.2 * distance(centre, plot.pixel(to)))
            .max(60.0)
            .min(0.3 * distance(floor.low, floor.high));
        let spot = |turn: f64, share: f64| {
            let at = moved(centre, at_angle(TAU * turn), share * radius);
            (at, heights.of(field.as_ref(), at))
        };
        let shares = |count: u32| (0..=count).map(move |i| f64::from(i) / f64::from(count));
        let is_boxed = |(at, height): Spot| floor.contains(at) && (-0.1..=1.0).contains(&height);
        // A spoke ends where it leaves the box.
        let spoke = |turn: f64| {
            let mut reach =
                shares(16).take_while(|&share| is_boxed(spot(turn, share))).last().unwrap_or(0.0);
            for further in (5..12).map(|i| 1.0 / f64::from(1 << i)) {
                reach += if reach < 1.0 && is_boxed(spot(turn, reach + further)) {
                    further
                } else {
                    0.0
                };
            }
            shares(24).map(|share| spot(turn, share * reach)).collect()
        };
        let spokes: Vec<Vec<Spot>> = shares(SPOKES).map(spoke).collect();
        self.draw_disc(scene, &spokes, colour);
    }

    /// Only what rises above the surface is filled. Of the rest, a few spokes and the rim show through.
    fn draw_disc(&self, scene: &mut Scene, spokes: &[Vec<Spot>], colour: Colour) {
        let is_sunk =
            |&(at, height): &Spot| self.spot(at).is_some_and(|ground| height < ground.1 - 1e-3);
        let mut wedges = Vec::new();
        for pair in spokes.windows(2) {
            let rungs: Vec<(Spot, Spot)> =
                pair[0].iter().copied().zip(pair[1].iter().copied()).collect();
            for run in rungs.split(|(a, _)| is_sunk(a) || self.hides(*a)) {
                let ring = run.iter().map(|rung| rung.0).chain(run.iter().rev().map(|rung| rung.1));
                wedges.push(ring.map(|spot| self.projection.pixel(spot)).collect());
            }
        }
        scene.fill(wedges, colour.faded(0.2));
        let rim: Vec<Spot> = spokes.iter().filter_map(|spoke| spoke.last().copied()).collect();
        for line in spokes.iter().skip(1).step_by(15).chain([&rim]) {
            self.stroke(scene, line, Pen::solid(colour.faded(0.55), 1.15));
        }
    }
}

/// Foreshortening brings names together, so one may have to move a line up or down.
fn write_if_room(scene: &mut Scene, label: Label) {
    let width: f64 = label
        .glyphs
        .iter()
        .map(|glyphs| 0.5 * glyphs.size * glyphs.text.chars().count() as f64)
        .sum();
    let room = |drop: f64| {
        Rect::around(
            moved(label.at, [(0.5 - label.align) * width, drop - 5.0], 1.0),
            [width / 2.0, 7.0],
        )
    };
    let is_free = |&drop: &f64| !scene.taken.iter().any(|taken| taken.overlaps(room(drop)));
    if let Some(drop) = [0.0, 12.0, -12.0].into_iter().find(is_free) {
        scene.taken.push(room(drop));
        scene.labels.push(Label { at: [label.at[0], label.at[1] + drop], ..label });
    }
}

/// Markers are the small regular polygons.
fn marker_centre(ring: &[Pixel]) -> Option<Pixel> {
    let centre = ring.iter().fold([0.0; 2], |sum, &p| moved(sum, p, 1.0 / ring.len() as f64));
    let radius = distance(centre, ring[0]);
    (radius < 10.0 && ring.iter().all(|&p| (distance(centre, p) - radius).abs() < 1e-6))
        .then_some(centre)
}
