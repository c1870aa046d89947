//! The places near a point where functions are not smooth, and smooth pieces to stand in for them.
//!
//! A kink can be *split* into its sides: |a| is a where a ≥ 0 and −a where a ≤ 0. Or it can be
//! *lifted* to a new variable t with walls t ≥ a and t ≥ −a, whose multipliers then make up a
//! subgradient. Lifting only ever adds points, so a minimum that it leaves in place is a true one.

use super::Function;
use super::builder::{Builder, extract};
use super::enclosure::{Range, difference, holds, ranges};
use super::op::{Binary, Op, Slot, Unary};

/// Near a = 0, aᵖ is above this multiple of a if p < 1, and below this fraction of a if p > 1.
const STEEP: f64 = 1e3;

#[derive(Clone, Debug)]
enum Kind {
    Abs(Slot),
    /// The larger (1) or the smaller (−1) of two.
    Extreme(f64, Slot, Slot),
    /// The root of Σc·u², as pairs (√c, u).
    Norm(Vec<(f64, Slot)>),
    /// aᵖ where its domain ends, at a = 0.
    Edge(f64, Slot),
    /// |a|ᵖ for p < 2.
    Cusp(f64, Slot),
    /// The values below, at and above the point where a − b is the given level.
    Jump([f64; 3], Slot, Option<Slot>, f64),
    /// One with no smooth stand-in.
    Other,
}

/// The kinks, jumps and edges of the domain that several functions may have within a box.
pub struct Kinks {
    /// The functions' tapes merged, so that a kink they share is found once.
    pool: Function,
    roots: Vec<Slot>,
    kinks: Vec<(Slot, Kind)>,
    /// About how fast each slot changes with the variables.
    rates: Vec<f64>,
}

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
    pub fn within(functions: &[&Function], bounds: &[[f64; 2]]) -> Kinks {
        let mut builder = Builder::default();
        let rough = functions.iter().any(|f| f.ops.iter().any(|&op| may_kink(op)));
        let roots = functions.iter().filter(|_| rough).map(|f| f.copy(&mut builder)).collect();
        let pool = Function { ops: builder.ops().into(), dimension: bounds.len() };
        let ranges = ranges(&pool.ops, bounds);
        let width = bounds.iter().fold(0.0, |width, [low, high]| f64::max(width, high - low));
        let rates = ranges.iter().map(|[low, high]| (high - low) / width).collect();
        let mut kinks = Kinks { pool, roots, kinks: Vec::new(), rates };
        let live = kinks.live(&ranges);
        let found = (0..live.len()).filter(|&w| live[w]);
        kinks.kinks = found.filter_map(|w| Some((w, kinks.kind(w, &ranges)?))).collect();
        kinks
    }

    pub fn count(&self) -> usize {
        self.kinks.len()
    }

    /// The first few in words: "kinks of `abs(x)` and `max(x, y)`". Empty if there are none.
    pub fn name(&self, variables: &[String]) -> String {
        const MOST: usize = 2;
        const LONGEST: usize = 40;
        let text = |&(w, _): &(Slot, Kind)| {
            let part = Function { ops: extract(&self.pool.ops, w).into(), ..self.pool };
            let text = part.text(variables);
            match text.split_once('(') {
                _ if text.len() <= LONGEST => format!("`{text}`"),
                Some((name, _)) if matches!(name, "abs" | "max" | "min" | "sqrt" | "floor") => {
                    format!("`{name}(…)`")
                }
                _ => format!("`{}…`", text.chars().take(LONGEST).collect::<String>()),
            }
        };
        let mut texts: Vec<String> = self.kinks.iter().take(MOST).map(text).collect();
        texts.dedup();
        let noun = match self.kinks.first() {
            None => return String::new(),
            Some((_, Kind::Jump(..))) => "break",
            Some((_, Kind::Edge(..))) => "edge",
            Some(_) => "kink",
        };
        match self.count() - texts.len() {
            0 if texts.len() == 1 => format!("{noun} of {}", texts[0]),
            0 => format!("{noun}s of {}", texts.join(" and ")),
            more => format!("{noun}s of {} and {more} more", texts.join(", ")),
        }
    }

    /// Whether all of these were also found by another search of the same functions.
    pub fn are_among(&self, others: &Kinks) -> bool {
        self.kinks
            .iter()
            .all(|(w, _)| others.kinks.binary_search_by_key(w, |(slot, _)| *slot).is_ok())
    }

    /// Whether the functions are sure to be continuous, and defined all round.
    pub fn are_plain(&self) -> bool {
        self.kinks
            .iter()
            .all(|(_, k)| matches!(k, Kind::Abs(_) | Kind::Extreme(..) | Kind::Norm(_)))
    }

    /// Whether the formula changes from one expression to another, as `max` and `if` do.
    pub fn has_corner(&self) -> bool {
        let is_corner = |kind: &Kind| !matches!(kind, Kind::Edge(..) | Kind::Cusp(..));
        self.kinks.iter().any(|(_, kind)| is_corner(kind))
    }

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

    /// The slots that can affect a root within the box.
    fn live(&self, r: &[Range]) -> Vec<bool> {
        let mut live = vec![false; r.len()];
        self.roots.iter().for_each(|&root| live[root] = true);
        for (w, &op) in self.pool.ops.iter().enumerate().rev() {
            let idle = match op {
                Op::If(c, _, b) if r[c][0] == 1.0 => Some(b),
                Op::If(c, a, _) if r[c][1] == 0.0 => Some(a),
                Op::Binary(f @ (Binary::Max | Binary::Min), a, b) => {
                    let apart = [(a, b), (b, a)].into_iter().find(|&(p, q)| r[p][1] < r[q][0]);
                    apart.map(|(lower, higher)| if f == Binary::Max { lower } else { higher })
                }
                _ => None,
            };
            if live[w] {
                let idle = idle.filter(|&i| op.operands().filter(|&a| a == i).count() == 1);
                op.operands().filter(|&a| Some(a) != idle).for_each(|a| live[a] = true);
            }
        }
        live
    }

    fn kind(&self, w: Slot, r: &[Range]) -> Option<Kind> {
        let at = |a: Slot, value: f64| holds(r[a], value);
        let tied = |a: Slot, b: Slot| holds(difference(r[a], r[b]), 0.0);
        Some(match self.pool.ops[w] {
            Op::Unary(Unary::Abs, a) if at(a, 0.0) => Kind::Abs(a),
            Op::Unary(Unary::Sign, a) if at(a, 0.0) => Kind::Jump([-1.0, 0.0, 1.0], a, None, 0.0),
            Op::Unary(Unary::Floor, a) if r[w][1] > r[w][0] + 1.0 || r[a][1].is_infinite() => {
                Kind::Other
            }
            Op::Unary(Unary::Floor, a) if r[w][1] > r[w][0] => {
                Kind::Jump([r[w][0], r[w][1], r[w][1]], a, None, r[w][1])
            }
            Op::Unary(Unary::Sqrt, a) if at(a, 0.0) => self.root_kind(0.5, a, r),
            Op::Unary(Unary::Cbrt, a) if at(a, 0.0) => Kind::Other,
            Op::Unary(Unary::Asin | Unary::Acos | Unary::Acosh, a) if at(a, 1.0) || at(a, -1.0) => {
                Kind::Other
            }
            op @ Op::Power(p, a) if may_kink(op) && at(a, 0.0) => match p.takes_negatives() {
                false => self.root_kind(p.value(), a, r),
                true if p.is_even() => Kind::Cusp(p.value(), a),
                true => Kind::Other,
            },
            Op::Binary(Binary::Max, a, b) if tied(a, b) => Kind::Extreme(1.0, a, b),
            Op::Binary(Binary::Min, a, b) if tied(a, b) => Kind::Extreme(-1.0, a, b),
            Op::Binary(Binary::Power, a, _) if at(a, 0.0) => Kind::Other,
            Op::Binary(Binary::Atan2, a, b) if at(a, 0.0) && r[b][0] <= 0.0 => Kind::Other,
            Op::Binary(f, a, b) if is_comparison(f) && tied(a, b) => {
                Kind::Jump([-1.0, 0.0, 1.0].map(|gap| f.value(gap, 0.0)), a, Some(b), 0.0)
            }
            _ => return None,
        })
    }

    fn root_kind(&self, p: f64, a: Slot, r: &[Range]) -> Kind {
        let square = |(weight, term): (f64, Slot)| match self.pool.square_root(term) {
            Some((base, 1)) if weight > 0.0 && r[term][0] == 0.0 => Some((weight.sqrt(), base)),
            _ => None,
        };
        let parts: Option<Vec<_>> =
            self.pool.weighted_terms_of(a).into_iter().map(square).collect();
        // The sum and all its squares reach 0, so it has no constant term.
        parts.filter(|_| p == 0.5 && r[a][0] == 0.0).map_or(Kind::Edge(p, a), Kind::Norm)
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

fn is_comparison(f: Binary) -> bool {
    matches!(f, Binary::Less | Binary::LessOrEqual | Binary::Equal | Binary::NotEqual)
}

fn may_kink(op: Op) -> bool {
    use Unary::{Abs, Acos, Acosh, Asin, Cbrt, Floor, Sign, Sqrt};
    match op {
        Op::Unary(f, _) => matches!(f, Abs | Sign | Floor | Sqrt | Cbrt | Asin | Acos | Acosh),
        Op::Power(p, _) => {
            p.value() > 0.0 && p.natural().is_none() && (p.value() < 2.0 || !p.takes_negatives())
        }
        Op::Binary(Binary::Min | Binary::Max | Binary::Power | Binary::Atan2, ..) => true,
        Op::Binary(f, ..) => is_comparison(f),
        _ => false,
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
