//! Cuts a surface into facets: one for each cell of a grid, or one for each side of a tear through it.

use super::heights::{Heights, Sample, Spot};
use crate::Pixel;
use crate::geometry::between;
use crate::plot::Plot;

#[derive(Clone, Debug)]
pub(super) struct Facet {
    /// The middle of its cell, which decides the order of painting.
    pub cell: Pixel,
    pub corners: Vec<Spot>,
    /// Whether the side from the last corner to the first is an edge of the surface.
    pub is_torn: bool,
    /// Its place in the colour scale.
    pub band: f64,
    /// Its infeasible part.
    pub dimmed: Vec<Spot>,
}

/// `cells` is about the number along a side.
pub(super) fn facets(plot: &Plot, heights: &Heights, cells: usize) -> Vec<Facet> {
    let size = plot.viewport.size;
    let cell = (size[0] * size[1]).sqrt() / cells.min(heights.resolution()) as f64;
    // Odd counts keep the lines of the grid off the axes of a symmetric window, where poles tend to lie.
    let [columns, rows] = size.map(|side| (side / cell) as usize | 1);
    let place = |i: usize| {
        let (column, row) = ((i % (columns + 1)) as f64, (i / (columns + 1)) as f64);
        [size[0] * column / columns as f64, size[1] * row / rows as f64]
    };
    let spots: Vec<Option<Spot>> =
        (0..(columns + 1) * (rows + 1)).map(|i| heights.spot(place(i))).collect();
    let fence = Fence::new(plot, spots.len());
    let mut facets = Vec::new();
    for first in
        (0..rows).flat_map(|row| (0..columns).map(move |column| row * (columns + 1) + column))
    {
        let nodes = [first, first + 1, first + columns + 2, first + columns + 1];
        let cell = between(place(nodes[0]), place(nodes[2]), 0.5);
        for (corners, is_torn) in pieces(heights, nodes.map(|i| (place(i), spots[i]))) {
            let mean = corners.iter().map(|spot| spot.1).sum::<f64>() / corners.len() as f64;
            let dimmed = fence.outside(&corners);
            facets.push(Facet { cell, corners, is_torn, band: heights.band(mean), dimmed });
        }
    }
    facets
}

/// Walks round a cell. Each stretch between two breaks in the surface is closed into a piece.
fn pieces(heights: &Heights, corners: [Sample; 4]) -> Vec<(Vec<Spot>, bool)> {
    let mut stretches = vec![Vec::new()];
    for i in 0..4 {
        let open = stretches.len() - 1;
        stretches[open].extend(corners[i].1);
        if let Some([last, first]) = heights.lips(corners[i], corners[(i + 1) % 4]) {
            stretches[open].extend(last);
            stretches.push(Vec::from_iter(first));
        }
    }
    let first = stretches.remove(0);
    match stretches.as_mut_slice() {
        [] => return Vec::from_iter((first.len() == 4).then_some((first, false))),
        // A tear that ends within the cell: any one piece would bridge it.
        [_] => return Vec::new(),
        [.., last] => last.extend(first),
    }
    stretches
        .into_iter()
        .filter(|corners| corners.len() > 2)
        .map(|corners| (corners, true))
        .collect()
}

/// The inequalities, if they are short enough to ask at every corner. Their hatching is there in any case.
struct Fence<'a> {
    plot: &'a Plot,
    is_affordable: bool,
}

impl<'a> Fence<'a> {
    fn new(plot: &'a Plot, nodes: usize) -> Self {
        let operations: usize =
            plot.problem.constraints.iter().map(|c| c.function.operations()).sum();
        Fence { plot, is_affordable: (1..4_000_000 / nodes).contains(&operations) }
    }

    fn excludes(&self, at: Pixel) -> bool {
        let x = self.plot.point(&self.plot.through, at);
        self.plot.problem.constraints.iter().any(|constraint| {
            let g = constraint.function.value(x.as_slice());
            g.is_nan() || (g > 0.0 && !constraint.is_equality())
        })
    }

    fn outside(&self, corners: &[Spot]) -> Vec<Spot> {
        let excluded: Vec<bool> =
            corners.iter().map(|spot| self.is_affordable && self.excludes(spot.0)).collect();
        let mut part = Vec::new();
        for (i, &a) in corners.iter().enumerate() {
            let next = (i + 1) % corners.len();
            part.extend(excluded[i].then_some(a));
            if excluded[i] != excluded[next] {
                let (b, mut t) = (corners[next], 0.5);
                for stride in [0.25, 0.125, 0.0625, 0.03125] {
                    let is_as_first = self.excludes(between(a.0, b.0, t)) == excluded[i];
                    t += if is_as_first { stride } else { -stride };
                }
                part.push((between(a.0, b.0, t), a.1 + t * (b.1 - a.1)));
            }
        }
        part
    }
}
