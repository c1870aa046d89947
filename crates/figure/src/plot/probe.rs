//! The KKT conditions as a picture: −∇f against the cone of active normals, and the directions that matter.

use std::f64::consts::TAU;

use switchback_solver::optimality::{Inspection, Verdict};
use switchback_solver::{Sense, Vector};

use super::Plot;
use super::paths::landmark;
use crate::geometry::{across, at_angle, moved};
use crate::scene::Pen;
use crate::theme::Marker;
use crate::{Pixel, Scene};

const RAYS: u32 = 240;

fn dot(a: Pixel, b: Pixel) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

pub(super) fn draw(
    scene: &mut Scene,
    plot: &Plot,
    x: &Vector,
    inspection: &Inspection,
    landmarks: &[(Vector, Verdict)],
) {
    let (theme, at, length) = (plot.theme, plot.pixel(x), 1.15 * plot.arrow_length());
    let constraints = inspection.active.iter().map(|&j| &plot.problem.constraints[j]);
    let active: Vec<_> = constraints.zip(&inspection.normals).collect();
    scene.reserve(at, 8.0);

    if !plot.is_graph() {
        let (mut generators, mut walls) = (Vec::new(), Vec::new());
        for (constraint, normal) in &active {
            for sign in if constraint.is_equality() { &[1.0, -1.0][..] } else { &[1.0] } {
                generators.extend(plot.bearing(&(*sign * *normal)));
                walls.extend(plot.uphill(&(*sign * *normal)));
            }
        }
        cone(scene, at, &generators, 1.25 * length);
        if inspection.judgement.verdict != Verdict::Infeasible {
            directions(scene, at, &walls, 31.0, Pen::solid(theme.good(), 4.0));
        }
        if let Some(uphill) = plot.uphill(&inspection.gradient).filter(|_| !is_flat(inspection)) {
            directions(scene, at, &[uphill], 22.0, Pen::solid(theme.run(0).0, 4.0));
        }
    }

    let mut arrows = Vec::new();
    for (constraint, normal) in &active {
        arrows.push((
            format!("$∇{}$", constraint.name),
            plot.bearing(normal),
            length,
            Pen::solid(theme.accent(), 1.7),
        ));
    }
    if !is_flat(inspection) {
        let name = if plot.problem.sense == Sense::Maximize { "$∇f$" } else { "$−∇f$" };
        arrows.push((
            name.to_owned(),
            plot.bearing(&-&inspection.gradient),
            0.8 * length,
            Pen::solid(theme.ink(), 2.4),
        ));
    }
    if let Some(better) = &inspection.improving {
        let name = if inspection.judgement.verdict == Verdict::Infeasible {
            "to the feasible set"
        } else {
            "improves"
        };
        arrows.insert(
            0,
            (name.to_owned(), plot.bearing(better), 1.3 * length, Pen::solid(theme.good(), 2.4)),
        );
    }
    let arrows: Vec<_> = arrows
        .into_iter()
        .filter_map(|(name, along, length, pen)| Some((name, along?, length, pen)))
        .collect();
    arrows
        .iter()
        .for_each(|&(_, along, length, pen)| scene.arrow(at, moved(at, along, length), 0.0, pen));
    landmarks.iter().for_each(|(x, verdict)| landmark(scene, plot, x, *verdict, None));
    scene.marker(at, Marker::Circle, 7.0, theme.accent());
    scene.solid_marker(at, Marker::Circle, 2.5, theme.paper());
    for (name, along, length, pen) in arrows.iter().rev() {
        let crowded = arrows.iter().any(|other| dot(other.1, *along) > 0.97 && other.2 > *length);
        scene.name(
            name,
            moved(at, *along, *length),
            if crowded { across(*along) } else { *along },
            pen.colour,
        );
    }
}

/// Whether ∇f is only rounding error, whose direction would mean nothing.
fn is_flat(inspection: &Inspection) -> bool {
    inspection
        .judgement
        .multipliers
        .as_ref()
        .is_some_and(|multipliers| multipliers.iter().all(|&m| m == 0.0))
}

/// In the plane, a cone is the union of the wedges between pairs of its generators.
fn cone(scene: &mut Scene, at: Pixel, generators: &[Pixel], radius: f64) {
    let (mut wedges, accent) = (Vec::new(), scene.theme.accent());
    for (i, &a) in generators.iter().enumerate() {
        scene.stroke(&[at, moved(at, a, radius)], Pen::solid(accent.faded(0.3), 5.0));
        for &b in &generators[..i] {
            let turn = libm::atan2(dot(across(a), b), dot(a, b));
            if turn.abs() < TAU / 2.0 - 1e-6 {
                let first = libm::atan2(a[1], a[0]) + turn.min(0.0);
                let rim = (0..=40)
                    .map(|k| moved(at, at_angle(first + turn.abs() * f64::from(k) / 40.0), radius));
                wedges.push([at].into_iter().chain(rim).collect());
            }
        }
    }
    scene.fill(wedges, accent.faded(0.22));
}

/// An arc over the directions that rise against none of the walls.
fn directions(scene: &mut Scene, at: Pixel, walls: &[Pixel], radius: f64, pen: Pen) {
    let open = |d: Pixel| walls.iter().all(|&wall| dot(wall, d) <= 1e-9);
    let rays = (0..=RAYS).map(|k| at_angle(TAU * f64::from(k) / f64::from(RAYS)));
    let arc: Vec<Pixel> =
        rays.map(|d| if open(d) { moved(at, d, radius) } else { [f64::NAN; 2] }).collect();
    scene.stroke(&arc, pen);
    // Along an equality only the tangents are open, and no sampled ray would hit them.
    for tangent in
        walls.iter().flat_map(|&wall| [across(wall), across(wall).map(|v| -v)]).filter(|&d| open(d))
    {
        scene.solid_marker(moved(at, tangent, radius), Marker::Circle, 3.0, pen.colour);
    }
}
