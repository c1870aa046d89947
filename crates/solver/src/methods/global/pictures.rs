//! Boxes and polyhedra as shapes for the plot, which shows them exactly in one or two variables.

use crate::global::holds;
use crate::global::region::{lattice, middle};
use crate::methods::nonsmooth::polygons;
use crate::structure::row;
use crate::{Interval, Problem, Relation, Shape, Vector};

/// An outline in two variables.
pub(super) type Ring = Vec<Vector>;

/// The ends of a side, with one far off in place of one that is missing.
fn ends(side: Interval) -> [f64; 2] {
    let far = 1e4 * side.middle().abs().max(1.0);
    [side.low, side.high].map(|end| if end.is_finite() { end } else { far.copysign(end) })
}

fn corners(sides: &[Interval]) -> Option<Ring> {
    let [[left, right], [bottom, top]] = <[Interval; 2]>::try_from(sides).ok()?.map(ends);
    let corners = [[left, bottom], [right, bottom], [right, top], [left, top]];
    Some(corners.iter().map(|corner| Vector::from_column_slice(corner)).collect())
}

pub(super) fn outline(sides: &[Interval]) -> Option<Shape> {
    match sides {
        [side] => Some(Shape::Interval { from: ends(*side)[0], to: ends(*side)[1] }),
        _ => corners(sides).map(Shape::Polygon),
    }
}

/// The part of a ring with normalᵀx ≤ bound.
pub(super) fn clipped(ring: &[Vector], normal: &Vector, bound: f64) -> Ring {
    let height = |x: &Vector| {
        let height = normal.dot(x) - bound;
        if height.abs() <= 1e-9 * normal.amax() * x.amax().max(1.0) { 0.0 } else { height }
    };
    let mut kept = Vec::new();
    for (a, b) in ring.iter().zip(ring.iter().cycle().skip(1)) {
        let (from, to) = (height(a), height(b));
        kept.extend((from <= 0.0).then(|| a.clone()));
        kept.extend((from * to < 0.0).then(|| a + from / (from - to) * (b - a)));
    }
    kept
}

/// The part of a box in which the linear constraints hold. Empty unless there are two variables.
pub(super) fn polygon(problem: &Problem, sides: &[Interval]) -> Ring {
    let mut ring = corners(sides).unwrap_or_default();
    for row in problem.constraints.iter().filter_map(row) {
        ring = clipped(&ring, &row.normal, row.bound);
        if row.relation == Relation::Equality {
            ring = clipped(&ring, &-row.normal, -row.bound);
        }
    }
    ring
}

/// As [`polygon`], or a band for one variable. None if there is nothing to draw.
pub(super) fn region(problem: &Problem, sides: &[Interval]) -> Option<Shape> {
    let ring = Some(polygon(problem, sides)).filter(|ring| !ring.is_empty());
    if sides.len() == 1 { outline(sides) } else { ring.map(Shape::Polygon) }
}

/// The convex hull of the feasible lattice points, if there are two whole variables and few points.
pub(super) fn hull(problem: &Problem, sides: &[Interval]) -> Option<Ring> {
    (problem.integer == [true; 2]).then_some(())?;
    let mut points = lattice(sides, &[0, 1], &middle(sides), 5_000.0)?;
    points.retain(|x| holds(problem, x, 0.0));
    Some(polygons::corners(&points)).filter(|ring| !ring.is_empty())
}
