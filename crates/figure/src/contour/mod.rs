//! Marching squares: the outlines of {value > level} for many levels, from one pass over a grid.
//!
//! Outlines are closed rings that keep the region on the same hand, so they can be filled with their holes.
//! Where a ring only follows the border, the edge of the domain, a pole or a jump, it is no level curve
//! and its vertices say so.

mod bend;

use bend::Feature;
pub(crate) use bend::{Zeros, least_within};

use crate::Pixel;
use crate::geometry::{between, simplified};

/// Values at the nodes `origin + cell·(column, row)`, row by row, until [`Lattice::bend`] moves some.
pub(crate) struct Lattice {
    origin: Pixel,
    cell: f64,
    columns: usize,
    pub values: Vec<f64>,
    /// For each node, 0 or its place in `places` counted from 1. Empty while no node has moved.
    moved: Vec<u16>,
    places: Vec<(Pixel, Feature)>,
}

/// The true function between the nodes, where it is cheap enough to ask.
pub(crate) type Exact<'a> = Option<&'a dyn Fn(Pixel) -> f64>;

#[derive(Default)]
pub(crate) struct Outline {
    /// Each vertex, and whether the function really takes the level there.
    rings: Vec<Vec<(Pixel, bool)>>,
}

impl Outline {
    pub fn rings(&self) -> Vec<Vec<Pixel>> {
        self.rings
            .iter()
            .map(|ring| simplified(&ring.iter().map(|vertex| vertex.0).collect::<Vec<_>>()))
            .collect()
    }

    /// The parts that are true level curves.
    pub fn curves(&self) -> Vec<Vec<Pixel>> {
        let runs = self.rings.iter().flat_map(|ring| ring.split(|vertex| !vertex.1));
        runs.filter(|run| run.len() > 1)
            .map(|run| run.iter().map(|vertex| vertex.0).collect())
            .collect()
    }
}

type Node = [isize; 2];

const LEFT: Node = [-1, 0];

fn plus(a: Node, b: Node) -> Node {
    [a[0] + b[0], a[1] + b[1]]
}

fn back(a: Node) -> Node {
    [-a[0], -a[1]]
}

impl Lattice {
    pub fn new(origin: Pixel, cell: f64, columns: usize, values: Vec<f64>) -> Lattice {
        Lattice { origin, cell, columns, values, moved: Vec::new(), places: Vec::new() }
    }

    fn index(&self, [column, row]: Node) -> Option<usize> {
        let (column, row) = (usize::try_from(column).ok()?, usize::try_from(row).ok()?);
        Some(row * self.columns + column)
            .filter(|&i| column < self.columns && i < self.values.len())
    }

    /// NaN beyond the border.
    fn value(&self, node: Node) -> f64 {
        self.index(node).map_or(f64::NAN, |i| self.values[i])
    }

    fn node(&self, index: usize) -> Node {
        [(index % self.columns) as isize, (index / self.columns) as isize]
    }

    fn shift(&self, node: Node) -> Option<(Pixel, Feature)> {
        self.places.get(usize::from(*self.moved.get(self.index(node)?)?).checked_sub(1)?).copied()
    }

    fn place(&self, node: Node) -> Pixel {
        self.shift(node).map_or_else(
            || [0, 1].map(|i| self.origin[i] + self.cell * node[i] as f64),
            |(place, _)| place,
        )
    }

    /// Whether the region passes through a saddle cell. A valley or a ridge along a diagonal settles it, and
    /// otherwise the mean of the corners.
    fn joins(&self, inside: [Node; 2], outside: [Node; 2], level: f64) -> bool {
        let lie_on = |nodes: [Node; 2], feature| {
            nodes.iter().all(|&node| self.shift(node).is_some_and(|shift| shift.1 == feature))
        };
        let total: f64 = inside.iter().chain(&outside).map(|&node| self.value(node)).sum();
        lie_on(inside, Feature::Crest) || (!lie_on(outside, Feature::Floor) && total > 4.0 * level)
    }

    /// One outline for each of the rising `levels`. An undefined value is below them all.
    pub fn outlines(&self, levels: &[f64], exact: Exact) -> Vec<Outline> {
        // Every ring has an edge where its region lies right of the outside; find those for all levels at once.
        let mut doors = vec![Vec::new(); levels.len()];
        for (row, values) in self.values.chunks(self.columns).enumerate() {
            let mut band = 0;
            for (column, &value) in values.iter().enumerate() {
                while band > 0 && (value <= levels[band - 1] || value.is_nan()) {
                    band -= 1;
                }
                while band < levels.len() && value > levels[band] {
                    doors[band].push(row * self.columns + column);
                    band += 1;
                }
            }
        }
        let mut walked = vec![usize::MAX; self.values.len()];
        let mut outlines = Vec::new();
        for (band, doors) in doors.into_iter().enumerate() {
            let mut outline = Outline::default();
            for door in doors {
                if walked[door] != band {
                    outline
                        .rings
                        .push(self.walk(door, levels[band], exact, |passed| walked[passed] = band));
                }
            }
            outlines.push(outline);
        }
        outlines
    }

    /// Follows a ring from edge to edge. An edge is an inside node and the way `out` to its outside neighbour.
    fn walk(
        &self,
        door: usize,
        level: f64,
        exact: Exact,
        mut pass: impl FnMut(usize),
    ) -> Vec<(Pixel, bool)> {
        let first = (self.node(door), LEFT);
        let (mut inside, mut out) = first;
        let mut ring = Vec::new();
        loop {
            ring.push(self.crossing(inside, out, level, exact));
            if let Some(index) = self.index(inside).filter(|_| out == LEFT) {
                pass(index);
            }
            let ahead = [-out[1], out[0]];
            let (near, far) = (plus(inside, ahead), plus(plus(inside, out), ahead));
            (inside, out) = match (self.value(near) > level, self.value(far) > level) {
                (true, false) => (near, out),
                (true, true) => (far, back(ahead)),
                (false, true) if self.joins([inside, far], [plus(inside, out), near], level) => {
                    (far, back(ahead))
                }
                (false, _) => (inside, ahead),
            };
            if (inside, out) == first {
                ring.push(ring[0]);
                return ring;
            }
        }
    }

    fn crossing(&self, inside: Node, out: Node, level: f64, exact: Exact) -> (Pixel, bool) {
        let outside = plus(inside, out);
        let (a, b) = (self.place(inside), self.place(outside));
        let (high, low) = (self.value(inside), self.value(outside));
        if low.is_nan() {
            return (b, false);
        }
        let drop = high - low;
        let steady = |other: f64| (other - drop).abs() <= 0.25 * drop;
        let straight = self.shift(inside).or(self.shift(outside)).is_none()
            && steady(self.value(plus(inside, back(out))) - high)
            && steady(low - self.value(plus(outside, out)));
        // Between two points on the rim of the domain the function may have no value to ask for.
        let on_rim = [inside, outside]
            .iter()
            .all(|&node| self.shift(node).is_some_and(|shift| shift.1 == Feature::DomainEdge));
        match exact.filter(|_| !on_rim) {
            Some(exact) if !straight || drop.is_infinite() => {
                bisect((a, high), (b, low), level, exact)
            }
            _ if drop.is_infinite() => (between(a, b, 0.5), false),
            _ => (between(a, b, (high - level) / drop), true),
        }
    }
}

/// Closes in on a crossing. At a root the two values approach each other; at a jump or a pole they do not.
fn bisect(
    mut high: (Pixel, f64),
    mut low: (Pixel, f64),
    level: f64,
    exact: &dyn Fn(Pixel) -> f64,
) -> (Pixel, bool) {
    const HALVINGS: usize = 8;
    let mut gaps = [0.0; HALVINGS];
    for gap in &mut gaps {
        *gap = high.1 - low.1;
        let middle = between(high.0, low.0, 0.5);
        let value = exact(middle);
        *(if value > level { &mut high } else { &mut low }) = (middle, value);
    }
    (between(high.0, low.0, 0.5), high.1 - low.1 < 0.6 * gaps[HALVINGS - 4])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::distance;
    use crate::geometry::edges;

    fn outline(f: &dyn Fn(Pixel) -> f64, level: f64) -> Outline {
        let mut lattice = Lattice::new([-100.5, -100.5], 3.0, 68, Vec::new());
        lattice.values = (0..68 * 68).map(|i| f(lattice.place(lattice.node(i)))).collect();
        lattice.outlines(&[level], Some(f)).remove(0)
    }

    #[test]
    fn an_annulus_has_its_area_and_its_two_circles() {
        let found = outline(&|p| -(distance(p, [0.0; 2]) - 60.0).powi(2), -400.0);
        let rings = found.rings();
        let area: f64 = rings
            .iter()
            .flat_map(|ring| edges(ring))
            .map(|(a, b)| (a[0] * b[1] - a[1] * b[0]) / 2.0)
            .sum();
        assert!((area.abs() / (std::f64::consts::PI * (6400.0 - 1600.0)) - 1.0).abs() < 0.005);
        assert_eq!(found.curves().len(), 2);
        assert!(
            found
                .curves()
                .concat()
                .iter()
                .all(|&p| ((distance(p, [0.0; 2]) - 60.0).abs() - 20.0).abs() < 0.1)
        );
    }

    #[test]
    fn poles_jumps_borders_and_domain_edges_are_not_level_curves() {
        let functions: [fn(Pixel) -> f64; 3] = [
            |[x, y]| y - 300.0 / (x - 2.0),
            |[x, y]| 50.0 * (x / 40.0).floor() + y,
            |[x, y]| 5.0 * x.sqrt() + y,
        ];
        for f in functions {
            let points = outline(&f, 1.0).curves().concat();
            assert!(points.len() > 20);
            assert!(points.iter().all(|&p| (f(p) - 1.0).abs() < 1.0));
        }
    }
}
