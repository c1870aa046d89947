//! Convex sets of the line and the plane, as shapes to draw.

use switchback_formula::{Point, extreme_points};

use crate::qp::Row;
use crate::{Relation, Shape, Vector};

/// The points of a box that meet every row; none if there are none, or three or more variables.
pub(crate) fn region(sides: &[[f64; 2]], rows: &[Row]) -> Option<Shape> {
    let ([left, right], [bottom, top]) = match *sides {
        [across] => (across, [0.0, 1.0]),
        [across, up] => (across, up),
        _ => return None,
    };
    let mut ring = vec![[left, bottom], [right, bottom], [right, top], [left, top]];
    for row in rows {
        let normal = flat(&row.normal);
        ring = clip(&ring, normal, row.bound);
        if row.relation == Relation::Equality {
            let sliver = 1e-9 * (right - left) * row.normal.amax();
            ring = clip(&ring, normal.map(|a| -a), sliver - row.bound);
        }
    }
    outline(&ring, sides.len())
}

/// The part of a convex ring with normalᵀp ≤ bound.
fn clip(ring: &[Point], normal: Point, bound: f64) -> Vec<Point> {
    let excess = |p: Point| normal[0] * p[0] + normal[1] * p[1] - bound;
    let mut kept = Vec::new();
    for (&p, &q) in ring.iter().zip(ring.iter().cycle().skip(1)) {
        let (a, b) = (excess(p), excess(q));
        kept.extend((a <= 0.0).then_some(p));
        if a * b < 0.0 {
            kept.push([0, 1].map(|i| p[i] + a / (a - b) * (q[i] - p[i])));
        }
    }
    kept
}

/// The convex hull of points in one or two variables.
pub(crate) fn hull(points: &[Vector]) -> Option<Shape> {
    let n = points.first().map(Vector::len).filter(|n| (1..=2).contains(n))?;
    outline(&extreme_points(points.iter().map(flat).collect()), n)
}

/// Those of the points that are corners of their hull in the first two variables, anticlockwise.
pub(crate) fn corners(points: &[Vector]) -> Vec<Vector> {
    let ring = extreme_points(points.iter().map(flat).collect());
    ring.into_iter().filter_map(|p| points.iter().find(|x| flat(x) == p).cloned()).collect()
}

fn flat(x: &Vector) -> Point {
    [x[0], x.get(1).copied().unwrap_or(0.0)]
}

fn outline(ring: &[Point], n: usize) -> Option<Shape> {
    let across = || ring.iter().map(|p| p[0]);
    let (from, to) = (across().reduce(f64::min)?, across().reduce(f64::max)?);
    Some(match n {
        1 => Shape::Interval { from, to },
        _ => Shape::Polygon(ring.iter().map(|p| Vector::from_column_slice(p)).collect()),
    })
}
