//! Bends the grid so that its nodes lie on what a straight one would miss.
//!
//! A valley narrower than a cell shows as a string of beads, and the zero of `abs(x - y)` not at all. So a
//! node that is lowest along its row or column slides onto the valley floor, and likewise onto a ridge. A node
//! just outside the domain slides onto its edge. Every node keeps the function's true value at its new place.

use super::{Lattice, Node, RUN, back, plus};
use crate::Pixel;
use crate::geometry::{between, moved};
use crate::lanes::any_turn;

/// What a moved node lies on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Feature {
    Floor,
    Crest,
    DomainEdge,
}

/// How closely to look.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Zeros {
    /// Only where the function crosses a level, as for contours.
    Crossed,
    /// Also where it only touches the level from above, as for g ≤ 0.
    TouchedFromAbove,
    /// From either side, as for h = 0.
    Touched,
}

/// Nodes that may move. A function with more features than this is beyond the picture's resolution anyway.
const MOST_MOVES: usize = 3_000;
/// A value counts as on the level if it misses by less than this share of the change over one cell.
const TOUCH: f64 = 1e-7;

/// A node that is lowest (sign 1) or highest (sign −1) along an axis, by `rise` against its farther neighbour.
struct Turn {
    index: usize,
    axis: Node,
    sign: f64,
    rise: f64,
}

/// Of two equal nodes astride a valley, the first one turns.
fn is_turn(before: f64, v: f64, after: f64) -> bool {
    ((before > v) & (after >= v)) | ((before < v) & (after <= v))
}

impl Lattice {
    pub fn bend(&mut self, levels: &[f64], zeros: Zeros, exact: &dyn Fn(Pixel) -> f64) {
        let turns = self.turns(levels);
        let mut moves: Vec<_> = turns
            .iter()
            .take(MOST_MOVES)
            .filter_map(|turn| self.slide(turn, levels, zeros, exact))
            .collect();
        let outside = (0..if self.has_gaps() { self.values.len() } else { 0 })
            .filter(|&index| self.values[index].is_nan());
        moves.extend(outside.filter_map(|index| self.onto_domain(index, exact)).take(MOST_MOVES));
        if !moves.is_empty() {
            self.moved = vec![0; self.values.len()];
        }
        for (index, place, value, feature) in moves {
            self.values[index] = value;
            self.places.push((place, feature));
            self.moved[index] = self.places.len() as u16;
        }
    }

    /// The turning nodes near enough to a level for their exact height to matter, one turn for each.
    fn turns(&self, levels: &[f64]) -> Vec<Turn> {
        let (values, width) = (&self.values, self.columns);
        let mut turns = Vec::new();
        for row in 1..self.rows - 1 {
            for first in (row * width + 1..(row + 1) * width - 1).step_by(RUN) {
                let length = RUN.min((row + 1) * width - 1 - first);
                let stretch = |from: usize| values[from..][..length].as_array::<RUN>();
                let may_turn = |stride: usize| match [first - stride, first, first + stride]
                    .map(stretch)
                {
                    [Some(before), Some(values), Some(after)] => any_turn([before, values, after]),
                    _ => true,
                };
                if may_turn(1) || may_turn(width) {
                    let found =
                        (first..first + length).filter_map(|index| self.sharpest_turn(index));
                    turns.extend(found.filter(|turn| {
                        levels.iter().any(|level| (values[turn.index] - level).abs() <= turn.rise)
                    }));
                }
            }
        }
        turns
    }

    fn sharpest_turn(&self, index: usize) -> Option<Turn> {
        let along = |stride: usize, axis: Node| {
            let (before, v, after) =
                (self.values[index - stride], self.values[index], self.values[index + stride]);
            is_turn(before, v, after).then(|| Turn {
                index,
                axis,
                sign: (before - v).signum(),
                rise: (before - v).abs().max((after - v).abs()),
            })
        };
        match (along(1, [1, 0]), along(self.columns, [0, 1])) {
            (Some(across), Some(up)) => Some(if across.rise > up.rise { across } else { up }),
            (across, up) => across.or(up),
        }
    }

    fn slide(
        &self,
        turn: &Turn,
        levels: &[f64],
        zeros: Zeros,
        exact: &dyn Fn(Pixel) -> f64,
    ) -> Option<(usize, Pixel, f64, Feature)> {
        let Turn { index, axis, sign, rise } = *turn;
        let node = self.node(index);
        let depth = |place: Pixel| sign * exact(place);
        let rounds = if zeros == Zeros::Crossed { 7 } else { 40 };
        let along = |from: Pixel, axis: Node, reach: f64| {
            let way = axis.map(|v| v as f64);
            let (t, least) = least_within(|t| depth(moved(from, way, t * reach)), rounds);
            (moved(from, way, t * reach), least)
        };
        let (home, reach) = (self.place(node), 0.95 * self.cell);
        let mut best = along(home, axis, reach);
        // At the bottom of a pit the zero may be a single point, off this row and off this column.
        let other = [axis[1], axis[0]];
        let is_pit = [other, back(other)]
            .iter()
            .all(|&way| sign * (self.value(plus(node, way)) - self.values[index]) >= 0.0);
        if zeros != Zeros::Crossed && is_pit && best.1 > sign * levels[0] + TOUCH * rise {
            let offset = |t: f64| moved(home, other.map(|v| v as f64), t * reach);
            best = along(
                offset(least_within(|t| along(offset(t), axis, reach).1, rounds).0),
                axis,
                reach,
            );
        }
        let (place, mut value) = if best.1 < sign * self.values[index] {
            (best.0, sign * best.1)
        } else {
            (home, self.values[index])
        };
        let may_touch = zeros == Zeros::Touched || (zeros == Zeros::TouchedFromAbove && sign > 0.0);
        if may_touch && (value - levels[0]).abs() <= TOUCH * rise {
            value = levels[0] - sign * TOUCH * rise;
        }
        value.is_finite().then_some((
            index,
            place,
            value,
            if sign > 0.0 { Feature::Floor } else { Feature::Crest },
        ))
    }

    fn onto_domain(
        &self,
        index: usize,
        exact: &dyn Fn(Pixel) -> f64,
    ) -> Option<(usize, Pixel, f64, Feature)> {
        let node = self.node(index);
        let neighbour = [[1, 0], [-1, 0], [0, 1], [0, -1]]
            .into_iter()
            .map(|way| plus(node, way))
            .find(|&n| !self.value(n).is_nan())?;
        let (mut inside, mut outside) =
            ((self.place(neighbour), self.value(neighbour)), self.place(node));
        // A square root's curve closes on the edge like the root of the distance, hence so many halvings.
        for _ in 0..16 {
            let middle = between(inside.0, outside, 0.5);
            match exact(middle) {
                value if value.is_nan() => outside = middle,
                value => inside = (middle, value),
            }
        }
        Some((index, inside.0, inside.1, Feature::DomainEdge))
    }
}

/// Golden-section search on [−1, 1], which unlike a fitted parabola also finds the point of a V.
pub(crate) fn least_within(f: impl Fn(f64) -> f64, rounds: usize) -> (f64, f64) {
    const RHO: f64 = 0.618_033_988_749_895;
    let at = |t: f64| (t, Some(f(t)).filter(|v| !v.is_nan()).unwrap_or(f64::INFINITY));
    let (mut a, mut b) = (-1.0, 1.0);
    let (mut u, mut v) = (at(b - 2.0 * RHO), at(a + 2.0 * RHO));
    for _ in 0..rounds {
        if u.1 > v.1 {
            (a, u) = (u.0, v);
            v = at(a + RHO * (b - a));
        } else {
            (b, v) = (v.0, u);
            u = at(b - RHO * (b - a));
        }
    }
    if u.1 > v.1 { v } else { u }
}
