//! Marching squares: the outlines of {value > level} for many levels, from one pass over a grid.
//!
//! Outlines are closed rings that keep the region on the same hand, so they can be filled with their holes.
//! Where a ring only follows the border, the edge of the domain, a pole or a jump, it is no level curve
//! and its vertices say so.

mod bend;
mod root;

use bend::Feature;
pub(crate) use bend::{Zeros, least_within};

use crate::Pixel;
use crate::geometry::{between, simplified};
use crate::lanes::{all_between, any_nan};

/// Values at the nodes `origin + cell·(column, row)`, row by row, until [`Lattice::bend`] moves some.
pub(crate) struct Lattice {
    origin: Pixel,
    cell: f64,
    columns: usize,
    rows: usize,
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
    /// The rings with no more vertices than a picture needs.
    pub fn rings(&self) -> Vec<Vec<Pixel>> {
        self.simplified().whole_rings()
    }

    pub fn whole_rings(&self) -> Vec<Vec<Pixel>> {
        self.rings.iter().map(|ring| ring.iter().map(|vertex| vertex.0).collect()).collect()
    }

    /// Without the vertices that no eye could miss. Each true level curve keeps its ends.
    pub fn simplified(&self) -> Outline {
        let thin = |ring: &Vec<(Pixel, bool)>| {
            let mut kept = Vec::new();
            for run in ring.chunk_by(|a, b| a.1 == b.1) {
                let path: Vec<Pixel> = run.iter().map(|vertex| vertex.0).collect();
                kept.extend(simplified(&path).into_iter().map(|place| (place, run[0].1)));
            }
            kept
        };
        Outline { rings: self.rings.iter().map(thin).collect() }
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

/// Nodes that are first tested together, without branches, since most hold nothing of interest.
const RUN: usize = 8;

const LEFT: Node = [-1, 0];

fn plus(a: Node, b: Node) -> Node {
    [a[0] + b[0], a[1] + b[1]]
}

fn back(a: Node) -> Node {
    [-a[0], -a[1]]
}

impl Lattice {
    pub fn new(origin: Pixel, cell: f64, columns: usize, values: Vec<f64>) -> Lattice {
        Lattice {
            origin,
            cell,
            columns,
            rows: values.len() / columns,
            values,
            moved: Vec::new(),
            places: Vec::new(),
        }
    }

    pub fn has_gaps(&self) -> bool {
        any_nan(&self.values)
    }

    fn index(&self, [column, row]: Node) -> Option<usize> {
        // A negative coordinate wraps round to a huge one, and fails the same test.
        let (column, row) = (column as usize, row as usize);
        (column < self.columns && row < self.rows).then(|| row * self.columns + column)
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
        self.shift(node).map_or_else(|| self.home(node), |(place, _)| place)
    }

    fn home(&self, [column, row]: Node) -> Pixel {
        [self.origin[0] + self.cell * column as f64, self.origin[1] + self.cell * row as f64]
    }

    /// Whether the region passes through a saddle cell. A valley or a ridge along a diagonal settles it, and
    /// otherwise the mean of the corners.
    fn joins(&self, inside: [Node; 2], outside: [Node; 2], level: f64) -> bool {
        let lie_on = |nodes: [Node; 2], feature| {
            nodes.iter().all(|&node| self.shift(node).is_some_and(|shift| shift.1 == feature))
        };
        // Summed in pairs, so that both passes through the cell round alike. Otherwise a ring might never close.
        let sum = |[a, b]: [Node; 2]| self.value(a) + self.value(b);
        let total = sum(inside) + sum(outside);
        lie_on(inside, Feature::Crest) || (!lie_on(outside, Feature::Floor) && total > 4.0 * level)
    }

    /// One outline for each of the rising `levels`. An undefined value is below them all.
    pub fn outlines(&self, levels: &[f64], exact: Exact) -> Vec<Outline> {
        let doors = self.doors(levels);
        let mut walked = vec![u8::MAX; self.values.len()];
        let mut outlines = Vec::new();
        for (band, doors) in (0..u8::MAX).zip(doors) {
            let mut outline = Outline::default();
            for door in doors {
                if walked[door] != band {
                    outline.rings.push(self.walk(
                        door,
                        levels[usize::from(band)],
                        exact,
                        |passed| walked[passed] = band,
                    ));
                }
            }
            outlines.push(outline);
        }
        outlines
    }

    /// For each level, the nodes above it whose left neighbour is not. Every ring passes one.
    fn doors(&self, levels: &[f64]) -> Vec<Vec<usize>> {
        let mut doors = vec![Vec::new(); levels.len()];
        let limit = |i: usize| levels.get(i).copied();
        let range = |band: usize| {
            (
                limit(band.wrapping_sub(1)).unwrap_or(f64::NEG_INFINITY),
                limit(band).unwrap_or(f64::INFINITY),
            )
        };
        for (row, values) in self.values.chunks(self.columns).enumerate() {
            let (mut band, (mut low, mut high)) = (0, range(0));
            for (run, values) in values.chunks(RUN).enumerate() {
                if values.as_array::<RUN>().is_some_and(|values| all_between(values, low, high)) {
                    continue;
                }
                for (i, &value) in values.iter().enumerate() {
                    while band > 0 && (value <= low || value.is_nan()) {
                        band -= 1;
                        (low, high) = range(band);
                    }
                    while value > high {
                        doors[band].push(row * self.columns + run * RUN + i);
                        band += 1;
                        (low, high) = range(band);
                    }
                }
            }
        }
        doors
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
        let mut ring = Vec::with_capacity(self.columns + self.rows);
        loop {
            let ahead = [-out[1], out[0]];
            let (near, far) = (plus(inside, ahead), plus(plus(inside, out), ahead));
            let ([before, high, low, beyond, at_near, at_far], is_moved) =
                self.around(inside, out, ahead);
            let share =
                if is_moved { None } else { root::from_nodes([before, high, low, beyond], level) };
            ring.push(match share {
                Some(t) => (between(self.home(inside), self.home(plus(inside, out)), t), true),
                None => self.crossing(inside, plus(inside, out), level, exact),
            });
            if let Some(index) = self.index(inside).filter(|_| out == LEFT) {
                pass(index);
            }
            (inside, out) = match (at_near > level, at_far > level) {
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

    /// The four values in line with an edge, then the two ahead of it, and whether either of its ends has moved.
    fn around(&self, inside: Node, out: Node, ahead: Node) -> ([f64; 6], bool) {
        let is_interior = (2..self.columns as isize - 2).contains(&inside[0])
            && (2..self.rows as isize - 2).contains(&inside[1]);
        if is_interior {
            let flat = |[column, row]: Node| row * self.columns as isize + column;
            let (i, out, ahead) = (flat(inside), flat(out), flat(ahead));
            let value = |by: isize| self.values[(i + by) as usize];
            let is_moved = |by: isize| self.moved.get((i + by) as usize).is_some_and(|&it| it > 0);
            let values = [
                value(-out),
                value(0),
                value(out),
                value(2 * out),
                value(ahead),
                value(out + ahead),
            ];
            return (values, is_moved(0) | is_moved(out));
        }
        let outside = plus(inside, out);
        let nodes = [
            plus(inside, back(out)),
            inside,
            outside,
            plus(outside, out),
            plus(inside, ahead),
            plus(outside, ahead),
        ];
        (nodes.map(|node| self.value(node)), self.shift(inside).or(self.shift(outside)).is_some())
    }

    /// The crossing on an edge along which the function is far from straight.
    fn crossing(&self, inside: Node, outside: Node, level: f64, exact: Exact) -> (Pixel, bool) {
        let (b, low) = (self.place(outside), self.value(outside));
        if low.is_nan() {
            return (b, false);
        }
        let (a, high) = (self.place(inside), self.value(inside));
        // Between two points on the rim of the domain the function may have no value to ask for.
        let on_rim = |node| matches!(self.shift(node), Some((_, Feature::DomainEdge)));
        match exact.filter(|_| !(on_rim(inside) && on_rim(outside))) {
            Some(exact) => root::from_function((a, high), (b, low), level, exact),
            None if (high - low).is_infinite() => (between(a, b, 0.5), false),
            None => (between(a, b, (high - level) / (high - low)), true),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::distance;
    use crate::geometry::edges;

    fn outline(f: &dyn Fn(Pixel) -> f64, level: f64) -> Outline {
        let place = |i: u32| [i % 68, i / 68].map(|j| 3.0 * f64::from(j) - 100.5);
        let lattice =
            Lattice::new([-100.5; 2], 3.0, 68, (0..68 * 68).map(|i| f(place(i))).collect());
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
