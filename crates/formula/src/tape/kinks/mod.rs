//! The places near a point where functions are not smooth.

mod pieces;

pub use pieces::Piece;

use super::Function;
use super::builder::{Builder, extract};
use super::enclosure::{Range, difference, holds, ranges};
use super::op::{Binary, Op, Slot, Unary};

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
            Some((w, _)) if matches!(self.pool.ops[*w], Op::Binary(Binary::Atan2, ..)) => "break",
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
            Op::Binary(f, a, b) if f.compares() && tied(a, b) => {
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
}

fn may_kink(op: Op) -> bool {
    use Unary::{Abs, Acos, Acosh, Asin, Cbrt, Floor, Sign, Sqrt};
    match op {
        Op::Unary(f, _) => matches!(f, Abs | Sign | Floor | Sqrt | Cbrt | Asin | Acos | Acosh),
        Op::Power(p, _) => {
            p.value() > 0.0 && p.natural().is_none() && (p.value() < 2.0 || !p.takes_negatives())
        }
        Op::Binary(Binary::Min | Binary::Max | Binary::Power | Binary::Atan2, ..) => true,
        Op::Binary(f, ..) => f.compares(),
        _ => false,
    }
}
