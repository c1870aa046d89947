//! The nearest point on the boundary of a set with curved sides.
//!
//! It is either a point of one side that is nearer than its neighbours, or a place where two sides meet.
//! Newton's method finds both kinds from a ring of seeds, and those on the boundary compete.

use super::{Point, closest, dot, length, minus, moved, perp};
use crate::{Function, Sort};

fn linearised(g: &Function, p: Point) -> (f64, Point) {
    let (value, gradient) = g.gradient(&p);
    (value, [gradient[0], gradient[1]])
}

pub(super) fn nearest(sides: &[Function], margin: &Function, point: Point) -> Option<Point> {
    let feet: Vec<Vec<Point>> = sides.iter().map(|g| feet(g, point)).collect();
    let mut candidates = feet.concat();
    for (i, g) in sides.iter().enumerate() {
        for (j, h) in sides.iter().enumerate().take(i) {
            let seeds = feet[i].iter().chain(&feet[j]);
            candidates.extend(seeds.filter_map(|&seed| crossing(g, h, seed)));
        }
    }
    let is_on_rim = |p: &Point| {
        let (value, slope) = linearised(margin, *p);
        value.abs() <= 1e-10 * (1.0 + length(slope).min(1e3) * length(*p))
    };
    closest(candidates.into_iter().filter(is_on_rim), point)
}

/// Points of g = 0: a few spread along it, and the nearest to `point` that those lead to.
fn feet(g: &Function, point: Point) -> Vec<Point> {
    if g.is_affine() {
        return dropped(g, point).into_iter().collect();
    }
    let scale = length(point).max(1.0);
    let seeds = (0..16).map(|i| {
        // The golden angle spreads the seeds, and keeps them off any axis of symmetry.
        let (sine, cosine) = libm::sincos(2.399_963 * f64::from(i));
        moved(point, [cosine, sine], scale * f64::from(i * i) / 100.0)
    });
    let mut found: Vec<Point> = seeds.filter_map(|seed| dropped(g, seed)).collect();
    found.order_by_number(|&a| length(minus(a, point)));
    let slid: Vec<Point> = found.iter().take(3).map(|&foot| slide(g, foot, point)).collect();
    slid.into_iter().chain(found.into_iter().skip(3).step_by(3)).collect()
}

/// Newton's method for g = 0, along the gradient.
fn dropped(g: &Function, mut p: Point) -> Option<Point> {
    for _ in 0..60 {
        let (value, normal) = linearised(g, p);
        if value == 0.0 || value.abs() <= 1e-14 * length(normal).min(1e6) * (1.0 + length(p)) {
            return Some(p);
        }
        // Shortened if it would leave the domain or overshoot.
        let steps =
            [1.0, 0.5, 0.1, 0.01].map(|t| moved(p, normal, -t * value / dot(normal, normal)));
        p = steps.into_iter().find(|next| g.value(next).abs() < value.abs())?;
    }
    None
}

/// Moves along g = 0 for as long as that brings it nearer to `point`.
fn slide(g: &Function, mut foot: Point, point: Point) -> Point {
    let pull = |p: Point| {
        let along = perp(linearised(g, p).1);
        moved([0.0; 2], along, dot(minus(point, p), along) / dot(along, along))
    };
    let (mut force, mut stride) = (pull(foot), 1.0);
    for _ in 0..80 {
        let gap = length(minus(foot, point));
        if !(stride * length(force)).is_finite() || stride * length(force) <= 1e-13 * (1.0 + gap) {
            break;
        }
        let next = dropped(g, moved(foot, force, stride));
        match next.filter(|&next| length(minus(next, point)) <= gap * (1.0 + 1e-15)) {
            Some(next) => {
                // The secant's estimate of the stride at which the pull would vanish.
                let (step, new) = (minus(next, foot), pull(next));
                let secant = dot(step, step) / dot(step, minus(force, new));
                stride = if secant > 0.0 { secant.min(4.0 * stride) } else { 2.0 * stride };
                (foot, force) = (next, new);
            }
            None => stride /= 3.0,
        }
    }
    foot
}

/// Newton's method for g = h = 0. It is slow, but gets there, where the sides touch as at a cusp.
fn crossing(g: &Function, h: &Function, mut p: Point) -> Option<Point> {
    for _ in 0..90 {
        let ((a, u), (b, v)) = (linearised(g, p), linearised(h, p));
        let determinant = dot(perp(u), v);
        let step = [(b * u[1] - a * v[1]) / determinant, (a * v[0] - b * u[0]) / determinant];
        if !length(step).is_finite() {
            return (a.abs() + b.abs() < 1e-12).then_some(p);
        }
        p = moved(p, step, 1.0);
        if length(step) <= 1e-14 * (1.0 + length(p)) {
            return Some(p);
        }
    }
    None
}
