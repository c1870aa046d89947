//! Intersections of half-planes, which may be unbounded, flat or empty: hulls, corners and nearest points.

use super::{Point, closest, dot, length, minus, moved, perp};
use crate::Sort;

/// The points where ax + by + c ≤ 0.
pub(super) type HalfPlane = [f64; 3];

const ROUNDING: f64 = 1e-11;

/// The points base + t·along for t in a range, with the set on their left.
struct Edge {
    base: Point,
    along: Point,
    range: [f64; 2],
}

fn edges(sides: &[HalfPlane]) -> Vec<Edge> {
    let mut lines = Vec::new();
    for &[a, b, c] in sides {
        match length([a, b]) {
            0.0 if c <= 0.0 => {}
            size if size > 0.0 && (size + c).is_finite() => {
                lines.push(([a / size, b / size], c / size))
            }
            _ => return Vec::new(),
        }
    }
    lines.order_by_number(|([a, b], _)| libm::atan2(*b, *a));
    let edge = |&(normal, c): &(Point, f64)| {
        let (base, along) = (moved([0.0; 2], normal, -c), perp(normal));
        let [mut low, mut high] = [f64::NEG_INFINITY, f64::INFINITY];
        for &(other, d) in &lines {
            let (slope, excess) = (dot(other, along), dot(other, base) + d);
            match slope {
                _ if slope > ROUNDING => high = high.min(-excess / slope),
                _ if slope < -ROUNDING => low = low.max(-excess / slope),
                _ if excess > ROUNDING * (1.0 + c.abs()) => return None,
                _ => {}
            }
        }
        let is_there = low <= high + ROUNDING * (1.0 + c.abs() + high.abs());
        is_there.then_some(Edge { base, along, range: [low.min(high), high] })
    };
    lines.iter().filter_map(edge).collect()
}

pub(super) fn corners(sides: &[HalfPlane]) -> Vec<Point> {
    let ends = |edge: Edge| {
        edge.range
            .into_iter()
            .filter(|t| t.is_finite())
            .map(move |t| moved(edge.base, edge.along, t))
    };
    let is_same = |a: Point, b: Point| length(minus(a, b)) <= 1e-9 * (1.0 + length(a));
    let mut corners: Vec<Point> = Vec::new();
    for corner in edges(sides).into_iter().flat_map(ends) {
        if !corners.iter().any(|&known| is_same(known, corner)) {
            corners.push(corner);
        }
    }
    corners
}

/// The nearest point of the boundary.
pub(super) fn nearest(sides: &[HalfPlane], point: Point) -> Option<Point> {
    let foot = |edge: Edge| {
        let t = dot(minus(point, edge.base), edge.along);
        moved(edge.base, edge.along, t.max(edge.range[0]).min(edge.range[1]))
    };
    closest(edges(sides).into_iter().map(foot), point)
}

/// The half-planes of the convex hull, or of the conic one. Undefined points are left out.
pub(crate) fn hull(mut points: Vec<Point>, is_conic: bool) -> Vec<HalfPlane> {
    if is_conic {
        points.iter_mut().for_each(|p| *p = moved([0.0; 2], *p, 1.0 / length(*p)));
        points.push([0.0; 2]);
    }
    points.retain(|p| length(*p).is_finite());
    let ring = extreme_points(points);
    let side = |through: Point, normal: Point| {
        let normal = moved([0.0; 2], normal, 1.0 / length(normal));
        [normal[0], normal[1], -dot(normal, through)]
    };
    let mut sides = match ring[..] {
        [] => return vec![[0.0, 0.0, 1.0]],
        [p] => [[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -1.0]]
            .map(|normal| side(p, normal))
            .to_vec(),
        [p, q] => [(p, minus(p, q)), (q, minus(q, p))]
            .into_iter()
            .flat_map(|(end, out)| [side(end, out), side(end, perp(out))])
            .collect(),
        _ => {
            let next = ring.iter().cycle().skip(1);
            ring.iter().zip(next).map(|(&p, &q)| side(p, perp(minus(p, q)))).collect()
        }
    };
    // A cone keeps the sides that pass through its apex.
    sides.retain(|side| !is_conic || side[2].abs() <= ROUNDING);
    sides
}

/// The corners of the convex hull, anticlockwise, by Andrew's monotone chain.
pub fn extreme_points(mut points: Vec<Point>) -> Vec<Point> {
    points.iter_mut().for_each(|p| *p = p.map(|v| v + 0.0));
    points.order_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    points.dedup_by(|a, b| length(minus(*a, *b)) <= 1e-13 * length(*a));
    if points.len() < 3 {
        return points;
    }
    let mut ring = Vec::new();
    for _ in 0..2 {
        let mut chain: Vec<Point> = Vec::new();
        for &p in &points {
            while let [.., a, b] = chain[..] {
                let (u, v) = (minus(b, a), minus(p, b));
                let (turn, noise) = (dot(perp(u), v), 1e-13 * length(u) * length(v));
                if turn > noise || (turn > 0.0 && dot(u, v) < 0.0) {
                    break;
                }
                chain.pop();
            }
            chain.push(p);
        }
        ring.extend(&chain[..chain.len() - 1]);
        points.reverse();
    }
    ring
}
