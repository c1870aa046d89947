//! Chooses the window of a panel that has no ranges of its own.

use switchback_sheet::drawing::{Geometry, Pane, Point, Set};
use switchback_solver::{Function, Sort};

/// Sets with curved sides are looked for within this distance of the origin.
const REACH: f64 = 8.0;

pub(super) fn fit(pane: &Pane) -> [[f64; 2]; 2] {
    let shapes = || pane.elements.iter().map(|element| &element.geometry);
    let mut points: Vec<Point> = shapes().flat_map(landmarks).collect();
    let is_across = |p: &Point| pane.view[0].is_none_or(|[low, high]| (low..=high).contains(&p[0]));
    points.retain(|p| p.iter().all(|v| v.abs() < 1e12) && is_across(p));
    let span = |points: &[Point], i: usize| {
        let values = points.iter().map(|p| p[i]);
        Some([values.clone().reduce(f64::min)?, values.reduce(f64::max)?])
    };
    let across = pane.view[0].or(span(&points, 0).filter(|[low, high]| low < high));
    let across =
        across.unwrap_or([-2.0, 2.0].map(|side| side + points.first().map_or(0.0, |p| p[0])));
    let graphs = shapes().filter_map(|shape| match shape {
        Geometry::Graph(f) => Some(f),
        Geometry::Boundary(set) => set.graph(),
        _ => None,
    });
    points.extend(graphs.flat_map(|f| bulk_of_graph(f, across)));
    let ranges = [across, span(&points, 1).unwrap_or([-2.0, 2.0])];
    let sides = ranges.map(|[low, high]| high - low);
    [0, 1].map(|i| {
        let pad = match pane.stretch && sides[i] > 0.0 {
            true => 0.18 * sides[i],
            false => 0.3 * sides[0].max(sides[1]),
        };
        [ranges[i][0] - pad, ranges[i][1] + pad]
    })
}

fn spaced([low, high]: [f64; 2], count: u32) -> impl Iterator<Item = f64> + Clone {
    (0..=count).map(move |i| low + (high - low) * f64::from(i) / f64::from(count))
}

fn landmarks(shape: &Geometry) -> Vec<Point> {
    match shape {
        Geometry::Handle(_, at) | Geometry::Anchor(at) | Geometry::Ray([at, _]) => vec![*at],
        Geometry::Dots(points)
        | Geometry::Polyline(points)
        | Geometry::Path(points)
        | Geometry::Polygon(points) => points.clone(),
        Geometry::Arrow(ends) => ends.to_vec(),
        Geometry::Parametric(xy, range) => {
            spaced(*range, 48).map(|t| xy.each_ref().map(|f| f.value(&[t]))).collect()
        }
        Geometry::Boundary(set) | Geometry::Region(set) => {
            set.corners(None).unwrap_or_else(|| extent(set))
        }
        _ => Vec::new(),
    }
}

/// Points that span a curved set, if it is bounded and within reach.
fn extent(set: &Set) -> Vec<Point> {
    const CELLS: u32 = 48;
    let f = set.equation().map_or(set.margin(), |equation| &equation[0]);
    let nodes: Vec<f64> = spaced([-REACH, REACH], CELLS).collect();
    let values = f.grid(&[0.0; 2], (0, &nodes), Some((1, &nodes)));
    let n = nodes.len();
    let is_crossed = |&i: &usize| {
        [i + 1, i + n].iter().any(|&j| values.get(j).is_some_and(|v| v * values[i] <= 0.0))
    };
    let points: Vec<Point> =
        (0..n * n).filter(is_crossed).map(|i| [nodes[i % n], nodes[i / n]]).collect();
    let is_bounded = points.iter().flatten().all(|v| v.abs() < 0.9 * REACH);
    if is_bounded { points } else { Vec::new() }
}

/// The graph without any part so steep that it would flatten the rest.
fn bulk_of_graph(f: &Function, across: [f64; 2]) -> Vec<Point> {
    let mut points: Vec<Point> = spaced(across, 64).map(|x| [x, f.value(&[x, 0.0])]).collect();
    points.retain(|p| p[1].abs() < 1e12);
    points.order_by(|a, b| a[1].total_cmp(&b[1]));
    let quartile = |i: usize| points.get(points.len() * i / 4).map_or(0.0, |p| p[1]);
    let (lower, upper) = (quartile(1), quartile(3));
    points.retain(|p| {
        (lower - 2.0 * (upper - lower)..=upper + 2.0 * (upper - lower)).contains(&p[1])
    });
    points
}
