//! Smooth pieces to stand in for functions at their kinks.
//!
//! A kink can be *split* into its sides: |a| is a where a ≥ 0 and −a where a ≤ 0. Or it can be
//! *lifted* to a new variable t with walls t ≥ a and t ≥ −a, whose multipliers then make up a
//! subgradient. Lifting only ever adds points, so a minimum that it leaves in place is a true one.

use super::{Kind, Kinks};
use crate::Function;
use crate::tape::builder::Builder;
use crate::tape::op::{Binary, Op, Slot};

/// Near a = 0, aᵖ is above this multiple of a if p < 1, and below this fraction of a if p > 1.
const STEEP: f64 = 1e3;

/// Smooth functions of the old variables followed by one more for each lifted kink.
pub struct Piece {
    /// One for each of the functions given.
    pub functions: Vec<Function>,
    /// The piece stands in where all of these are at most 0.
    pub walls: Vec<Function>,
    /// The given point with values for the new variables.
    pub point: Vec<f64>,
}

impl Kinks {
    /// The one piece with every kink lifted, unless there is a jump. A norm is replaced by a
    /// pyramid that touches it along the axes, and in the direction of each point of `touching`.
    pub fn lifted(&self, x: &[f64], touching: &[Vec<f64>]) -> Option<Piece> {
        self.piece(x, touching, &vec![None; self.count()])
    }

    /// Pieces that together cover the box, with every kink split that can be; none if over `most`.
    pub fn split(&self, x: &[f64], touching: &[Vec<f64>], most: usize) -> Option<Vec<Piece>> {
        let mut choices: Vec<Vec<Option<usize>>> = vec![Vec::new()];
        for (_, kind) in &self.kinks {
            let sides = match kind {
                Kind::Abs(_) | Kind::Extreme(..) => vec![Some(0), Some(2)],
                Kind::Jump([below, at, above], ..) if at != below && at != above => {
                    vec![Some(0), Some(1), Some(2)]
                }
                Kind::Jump(..) => vec![Some(0), Some(2)],
                _ => vec![None],
            };
            if choices.len() * sides.len() > most {
                return None;
            }
            let extended = |c: &Vec<_>| sides.iter().map(|&s| [&c[..], &[s]].concat()).collect();
            choices = choices.iter().flat_map::<Vec<_>, _>(extended).collect();
        }
        choices.iter().map(|choice| self.piece(x, touching, choice)).collect()
    }

    /// The value that a lifted kink starts from, and the rate that gives its variable the units of x.
    fn calibration(&self, w: Slot, kind: &Kind, values: &[f64]) -> (f64, f64) {
        let (value, rate) = match *kind {
            Kind::Abs(a) => (values[w], self.rates[a]),
            Kind::Extreme(_, a, b) => (values[w], self.rates[a].max(self.rates[b])),
            Kind::Edge(p, a) | Kind::Cusp(p, a) if p < 1.0 => (0.0, self.rates[a] * STEEP),
            Kind::Edge(_, a) | Kind::Cusp(_, a) => (0.0, self.rates[a] / STEEP),
            _ => (values[w], 2.0 * self.rates[w]),
        };
        (value, if rate.is_normal() { rate } else { 1.0 })
    }

    /// `sides` holds, for each kink, 0 for below, 1 for at, 2 for above, or none to lift it.
    fn piece(&self, x: &[f64], touching: &[Vec<f64>], sides: &[Option<usize>]) -> Option<Piece> {
        let values = self.pool.values(x);
        let touching: Vec<Vec<f64>> = touching.iter().map(|y| self.pool.values(y)).collect();
        let mut mason = Mason::default();
        let mut point = x.to_vec();
        let mut kinks = self.kinks.iter().zip(sides).peekable();
        for (w, &op) in self.pool.ops.iter().enumerate() {
            let slot = match kinks.next_if(|((slot, _), _)| *slot == w) {
                None => mason.builder.push(op.renumbered(|a| mason.new[a])),
                Some(((_, kind), Some(side))) => mason.split(kind, *side)?,
                Some(((_, kind), None)) => {
                    let (value, rate) = self.calibration(w, kind, &values);
                    let t = mason.variable(point.len(), value, rate);
                    point.push(1.0);
                    mason.lift(kind, t, &touching)?
                }
            };
            mason.new.push(slot);
        }
        let cut = |slot: Slot| mason.builder.function(slot, point.len());
        let functions = self.roots.iter().map(|&root| cut(mason.new[root])).collect();
        Some(Piece { functions, walls: mason.walls.iter().map(|&w| cut(w)).collect(), point })
    }
}

/// Writes one piece and its walls.
#[derive(Default)]
struct Mason {
    builder: Builder,
    /// Where each slot of the pool went.
    new: Vec<Slot>,
    walls: Vec<Slot>,
}

impl Mason {
    /// value + rate·(xᵢ − 1)
    fn variable(&mut self, i: usize, value: f64, rate: f64) -> Slot {
        let [x, one, value] = [Op::Variable(i), Op::Constant(1.0), Op::Constant(value)]
            .map(|op| self.builder.push(op));
        let shift = self.builder.push(Op::Binary(Binary::Subtract, x, one));
        self.builder.combination(&[(1.0, value), (rate, shift)])
    }

    fn wall(&mut self, terms: &[(f64, Slot)]) {
        let wall = self.builder.combination(terms);
        self.walls.push(wall);
    }

    fn split(&mut self, kind: &Kind, side: usize) -> Option<Slot> {
        let (switch, value) = match *kind {
            Kind::Abs(a) => {
                let a = self.new[a];
                (a, self.builder.combination(&[(side as f64 - 1.0, a)]))
            }
            Kind::Extreme(sign, a, b) => {
                let (a, b) = (self.new[a], self.new[b]);
                (self.builder.combination(&[(sign, a), (-sign, b)]), if side == 0 { b } else { a })
            }
            Kind::Jump(values, a, b, level) => {
                let b = b.map_or_else(|| self.builder.constant(level), |b| self.new[b]);
                let switch = self.builder.combination(&[(1.0, self.new[a]), (-1.0, b)]);
                (switch, self.builder.constant(values[side]))
            }
            _ => return None,
        };
        if side <= 1 {
            self.wall(&[(1.0, switch)]);
        }
        if side >= 1 {
            self.wall(&[(-1.0, switch)]);
        }
        Some(value)
    }

    fn lift(&mut self, kind: &Kind, t: Slot, touching: &[Vec<f64>]) -> Option<Slot> {
        match *kind {
            Kind::Abs(a) => self.above_both_signs(t, 1.0, a),
            Kind::Extreme(sign, a, b) => {
                self.wall(&[(sign, self.new[a]), (-sign, t)]);
                self.wall(&[(sign, self.new[b]), (-sign, t)]);
            }
            Kind::Norm(ref parts) => {
                parts.iter().for_each(|&(c, u)| self.above_both_signs(t, c, u));
                for values in touching {
                    let length = parts.iter().fold(0.0, |l, &(c, u)| libm::hypot(l, c * values[u]));
                    let along =
                        parts.iter().map(|&(c, u)| (c * c * values[u] / length, self.new[u]));
                    if length > 0.0 {
                        self.wall(&along.chain([(-1.0, t)]).collect::<Vec<_>>());
                    }
                }
            }
            Kind::Cusp(p, a) if p < 1.0 => self.above_both_signs(t, STEEP, a),
            Kind::Cusp(..) => self.wall(&[(-1.0, t)]),
            Kind::Edge(p, a) if p < 1.0 => {
                self.wall(&[(-1.0, self.new[a])]);
                self.wall(&[(STEEP, self.new[a]), (-1.0, t)]);
            }
            Kind::Edge(_, a) => {
                self.wall(&[(-1.0, t)]);
                self.wall(&[(STEEP, t), (-1.0, self.new[a])]);
            }
            Kind::Jump(..) | Kind::Other => return None,
        }
        Some(t)
    }

    /// t ≥ c·|a|
    fn above_both_signs(&mut self, t: Slot, c: f64, a: Slot) {
        self.wall(&[(c, self.new[a]), (-1.0, t)]);
        self.wall(&[(-c, self.new[a]), (-1.0, t)]);
    }
}
