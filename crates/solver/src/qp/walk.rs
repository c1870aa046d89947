//! The active-set walk. It alternates two moves:
//!
//! 1. minimise over the face of the walls it is on, taking on each wall that stops it;
//! 2. balance the gradient against *all* the walls through the point, and leave along what remains.
//!
//! The second move is strictly downhill even at a degenerate vertex, so no face is minimised twice
//! and the walk cannot cycle. If rounding does bring a face back, the walk has finished.

use super::Row;
use super::balance::{Balance, balance};
use super::curvature::{self, Axes};
use super::span::{DEPENDENT, Span};
use crate::{Matrix, Relation, Sort, Vector};

/// A distance or a slope below this fraction of the terms that were summed to get it is none.
const ROUNDING: f64 = 2e-14;
/// A ray proves unboundedness only if its slope is this far clear of the gradient's terms.
const CLEAR: f64 = 1e-10;
/// How many faces are searched for a way down from a point that is stationary.
const ESCAPE_FACES: usize = 64;

/// A row with a unit normal. It adds high·r to the objective where its residual r is positive and
/// low·r where it is negative, so its multiplier lies between the two.
pub(super) struct Wall {
    pub normal: Vector,
    pub bound: f64,
    pub low: f64,
    pub high: f64,
    /// What the row was divided by.
    pub length: f64,
}

impl Wall {
    pub fn new(row: &Row) -> Wall {
        let largest = row.normal.amax();
        let length = if largest > 0.0 { largest * (&row.normal / largest).norm() } else { 1.0 };
        let high = row.price * length;
        let low = if row.relation == Relation::Equality { -high } else { 0.0 };
        Wall { normal: &row.normal / length, bound: row.bound / length, low, high, length }
    }

    pub fn is_firm(&self) -> bool {
        self.high.is_infinite()
    }

    /// The same wall, to be crossed at a price of 1.
    pub fn softened(&self) -> Wall {
        Wall { normal: self.normal.clone(), low: self.low.max(-1.0), high: 1.0, ..*self }
    }

    pub fn residual(&self, x: &Vector) -> f64 {
        self.normal.dot(x) - self.bound
    }

    /// The multiplier of a wall that the walk is not on.
    fn price(&self, side: Side) -> f64 {
        match side {
            Side::Below => self.low,
            Side::On => 0.0,
            Side::Above => self.high,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Below,
    On,
    Above,
}

pub(super) enum End {
    Rest { multipliers: Vector, active: Vec<usize> },
    Ray(Vector),
    Lost,
}

/// How a move along a line ended.
#[derive(PartialEq)]
enum Move {
    /// At the minimum of the quadratic that it started on, or nowhere if that is level.
    Bottom,
    /// On a wall, or beyond one.
    Wall,
}

pub(super) struct Walk<'a> {
    q: &'a Matrix,
    c: &'a Vector,
    walls: &'a [Wall],
    sides: Vec<Side>,
    pub x: Vector,
    /// The size of the largest point so far, which the rounding error in x is in proportion to.
    pub reach: f64,
    moves_left: usize,
}

impl<'a> Walk<'a> {
    /// x must meet the firm walls.
    pub fn new(q: &'a Matrix, c: &'a Vector, walls: &'a [Wall], x: Vector, reach: f64) -> Self {
        let side = |wall: &Wall| match wall.residual(&x) > 0.0 {
            true if !wall.is_firm() => Side::Above,
            false if wall.low.is_finite() => Side::Below,
            _ => Side::On,
        };
        let sides = walls.iter().map(side).collect();
        Walk { q, c, walls, sides, moves_left: 200 + 20 * (x.len() + walls.len()), x, reach }
    }

    pub fn run(&mut self) -> End {
        let mut minimised: Vec<Vec<Side>> = Vec::new();
        let mut repeated = false;
        loop {
            let active = self.take_on_tight_walls();
            let (gradient, terms) = self.gradient();
            let walls: Vec<&Wall> = active.iter().map(|&i| &self.walls[i]).collect();
            let Balance { weights, remainder } = balance(&gradient, &walls, ROUNDING * terms);
            let noise = ROUNDING * (terms + weights.iter().map(|w| w.abs()).sum::<f64>());
            let mut multipliers =
                Vector::from_fn(self.walls.len(), |i, _| self.walls[i].price(self.sides[i]));
            for (&i, &weight) in active.iter().zip(&weights) {
                multipliers[i] = weight;
            }
            let way_down = if repeated {
                None
            } else if remainder.norm() > noise {
                self.release(&active, &multipliers, 0.0);
                Some(-remainder.normalize())
            } else {
                self.release(&active, &multipliers, noise);
                self.escape(&active)
            };
            let Some(d) = way_down else { return End::Rest { multipliers, active } };
            if let Err(end) = self.follow(d).and_then(|_| self.minimise_on_face()) {
                return end;
            }
            repeated = minimised.contains(&self.sides);
            minimised.push(self.sides.clone());
        }
    }

    fn take_on_tight_walls(&mut self) -> Vec<usize> {
        for (wall, side) in self.walls.iter().zip(&mut self.sides) {
            let size = if wall.normal.amax() > 0.0 { wall.bound.abs() + self.reach } else { 0.0 };
            if wall.residual(&self.x).abs() <= ROUNDING * size {
                *side = Side::On;
            }
        }
        (0..self.walls.len()).filter(|&i| self.sides[i] == Side::On).collect()
    }

    /// Lets go of the walls whose multipliers are at an end of their range.
    fn release(&mut self, active: &[usize], multipliers: &Vector, noise: f64) {
        for &i in active {
            if multipliers[i] <= self.walls[i].low + noise {
                self.sides[i] = Side::Below;
            } else if multipliers[i] >= self.walls[i].high - noise {
                self.sides[i] = Side::Above;
            }
        }
    }

    /// The gradient of the piece that the walk is on, and the size of the terms in it.
    fn gradient(&self) -> (Vector, f64) {
        let mut gradient = self.q * &self.x + self.c;
        let mut terms = self.c.amax() + (self.q.abs() * self.x.abs()).amax();
        for (wall, &side) in self.walls.iter().zip(&self.sides) {
            let price = wall.price(side);
            if price != 0.0 {
                gradient.axpy(price, &wall.normal, 1.0);
                terms += price.abs() * wall.normal.amax();
            }
        }
        (gradient, terms)
    }

    /// The axes of the face of the walls that the walk is on, and of these others.
    fn axes(&self, others: &[usize]) -> Option<Axes> {
        let on = (0..self.walls.len()).filter(|i| self.sides[*i] == Side::On || others.contains(i));
        Axes::new(self.q, Span::of(on.map(|i| &self.walls[i].normal)).complement(self.x.len()))
    }

    fn minimise_on_face(&mut self) -> Result<(), End> {
        loop {
            let axes = self.axes(&[]).ok_or(End::Lost)?;
            let (gradient, terms) = self.gradient();
            if let Some(d) = axes.concave() {
                let d = if d.dot(&gradient) > 0.0 { -d } else { d };
                if self.follow(d)? == Move::Wall {
                    continue;
                }
            }
            let flat = axes.flat(&gradient);
            if flat.norm() > 50.0 * ROUNDING * terms && self.follow(flat.normalize())? == Move::Wall
            {
                continue;
            }
            let newton = axes.newton(&self.gradient().0);
            if newton.norm() <= f64::EPSILON * self.x.amin()
                || self.follow(newton.normalize())? != Move::Wall
            {
                return Ok(());
            }
        }
    }

    /// At a stationary point, a direction that curves down and that no wall bars. The best one is
    /// the lowest axis of some face, so this searches the faces of the walls that bear no load.
    fn escape(&mut self, active: &[usize]) -> Option<Vector> {
        let mut faces: Vec<Vec<usize>> = vec![Vec::new()];
        for next in 0..ESCAPE_FACES {
            let face = faces.get(next)?.clone();
            let Some(d) = self.axes(&face)?.concave() else { continue };
            for d in [d.clone(), -d] {
                if active.iter().all(|&i| self.approach(i, &d).is_none()) {
                    face.iter().for_each(|&i| self.sides[i] = Side::On);
                    return Some(d);
                }
            }
            let idle = active.iter().filter(|&&i| self.sides[i] != Side::On);
            let later = idle.filter(|&i| face.last().is_none_or(|last| i > last));
            faces.extend(later.map(|&i| [face.as_slice(), &[i]].concat()));
        }
        None
    }

    /// How fast the unit direction d closes on wall i, if it does.
    fn approach(&self, i: usize, d: &Vector) -> Option<f64> {
        let rate = self.walls[i].normal.dot(d);
        match self.sides[i] {
            Side::Below if rate > DEPENDENT => Some(rate),
            Side::Above if rate < -DEPENDENT => Some(rate),
            _ => None,
        }
    }

    /// Goes along the unit direction d to the first minimum, crossing elastic walls while that
    /// pays.
    fn follow(&mut self, d: Vector) -> Result<Move, End> {
        self.moves_left = self.moves_left.checked_sub(1).ok_or(End::Lost)?;
        let (gradient, terms) = self.gradient();
        let (mut slope, curvature) = (gradient.dot(&d), curvature::along(self.q, &d));
        let crossing = |i: usize| {
            let rate = self.approach(i, &d)?;
            Some(((-self.walls[i].residual(&self.x) / rate).max(0.0), rate.abs(), i))
        };
        let mut crossings: Vec<_> = (0..self.walls.len()).filter_map(crossing).collect();
        crossings.order_by(|a, b| a.0.total_cmp(&b.0).then(b.1.total_cmp(&a.1)));
        let mut ending = Move::Bottom;
        for (t, rate, i) in crossings {
            if curvature > 0.0 && slope + t * curvature > 0.0 {
                break;
            }
            ending = Move::Wall;
            slope += rate * (self.walls[i].high - self.walls[i].low);
            if slope + t * curvature >= -CLEAR * terms {
                self.sides[i] = Side::On;
                return self.advance(t, &d).map(|()| ending);
            }
            self.sides[i] = if self.sides[i] == Side::Below { Side::Above } else { Side::Below };
        }
        if curvature > 0.0 {
            self.advance(-slope / curvature, &d).map(|()| ending)
        } else if curvature < 0.0 || slope < -CLEAR * terms {
            Err(End::Ray(d))
        } else {
            Ok(Move::Bottom)
        }
    }

    fn advance(&mut self, t: f64, d: &Vector) -> Result<(), End> {
        self.x.axpy(t, d, 1.0);
        self.reach = self.reach.max(self.x.amax());
        if self.x.iter().all(|xi| xi.is_finite()) { Ok(()) } else { Err(End::Lost) }
    }
}
