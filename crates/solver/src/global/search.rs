//! Branch and bound in interval arithmetic: split the box with the least bound, and discard the halves
//! that cannot hold the optimum.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::assess::{Assessment, assess};
use super::descent::Descent;
use super::region::{cut, halves, is_empty, nearest, widest, within_bounds};
use super::witness::{ceiling, holds};
use crate::structure::Bounds;
use crate::{Fate, Interval, Partition, Problem, Vector};

/// The search is over when U − bound is within the greater of `absolute` and `relative`·|U|.
#[derive(Clone, Copy)]
pub(crate) struct Gap {
    pub absolute: f64,
    pub relative: f64,
}

impl Gap {
    pub fn is_closed(self, bound: f64, upper: f64) -> bool {
        bound >= upper
            || upper.is_finite() && upper - bound <= self.absolute.max(self.relative * upper.abs())
    }
}

/// What became of a new box.
#[derive(Clone, Copy)]
pub(crate) enum Outcome {
    Kept(f64),
    Beaten(f64),
    /// This constraint fails throughout; none if the bounds leave no box at all.
    Infeasible(Option<usize>),
    Undefined,
    /// f is monotone in this variable, and the box is discarded or shrunk to a face.
    Monotone {
        variable: usize,
        is_shrunk: bool,
    },
}

/// A split: the variable, the place, and what became of each half.
pub(crate) struct Split {
    pub variable: usize,
    pub at: f64,
    pub halves: [Outcome; 2],
}

pub(crate) struct Search {
    problem: Arc<Problem>,
    pub root: Vec<Interval>,
    /// The constraints other than bounds on one variable, for which the root stands.
    rows: Vec<usize>,
    gap: Gap,
    pub partition: Partition,
    /// The live boxes, by bound and then by age.
    live: BinaryHeap<Reverse<(i64, usize)>>,
    /// The least bound of the boxes too small to split.
    aside: f64,
    /// The incumbent, which is feasible to within rounding.
    pub best: Option<Vector>,
    /// U: f at the incumbent, or a value from elsewhere to beat.
    pub upper: f64,
    /// Some feasible point of the root is proved to be this low.
    pub proved_upper: f64,
    /// The incumbent's multipliers, which sharpen the bounds near it.
    pub multipliers: Vector,
    descent: Option<Descent>,
    pub solves_locally: bool,
    pub uses_monotonicity: bool,
    /// Whether a box was discarded only because f has no value in it.
    pub met_undefined: bool,
}

/// A whole number that sorts as the float does, and the way back.
fn sortable(bits: i64) -> i64 {
    if bits < 0 { bits ^ i64::MAX } else { bits }
}

fn bound_of(entry: &Reverse<(i64, usize)>) -> f64 {
    f64::from_bits(sortable(entry.0.0) as u64)
}

impl Search {
    pub fn new(problem: &Arc<Problem>, sides: &[Interval], gap: Gap) -> Search {
        let mut search = Search {
            problem: problem.clone(),
            root: within_bounds(problem, sides),
            rows: Bounds::of(problem).others,
            gap,
            partition: Partition::default(),
            live: BinaryHeap::new(),
            aside: f64::INFINITY,
            best: None,
            upper: f64::INFINITY,
            proved_upper: f64::INFINITY,
            multipliers: Vector::zeros(problem.constraints.len()),
            descent: None,
            solves_locally: true,
            uses_monotonicity: false,
            met_undefined: false,
        };
        // The root is kept whole, so that the test can still be turned off.
        search.admit(None, search.root.clone(), f64::NEG_INFINITY);
        Search { uses_monotonicity: true, ..search }
    }

    /// Proved: no feasible point of the root is lower.
    pub fn lower(&self) -> f64 {
        self.live.peek().map_or(f64::INFINITY, bound_of).min(self.aside).min(self.upper)
    }

    pub fn live(&self) -> usize {
        self.live.len()
    }

    pub fn is_settled(&self) -> bool {
        self.gap.is_closed(self.lower(), self.upper)
    }

    /// Whether no box is left that is worth splitting.
    pub fn is_over(&self) -> bool {
        self.live.peek().is_none_or(|least| self.gap.is_closed(bound_of(least), self.upper))
    }

    pub fn run(&mut self, boxes: usize) {
        while self.partition.step < boxes && !self.is_over() {
            self.take();
            while self.refine() {}
            self.split();
        }
    }

    /// Takes the box with the least bound, and tries its midpoint as an incumbent.
    pub fn take(&mut self) {
        let Some(Reverse((_, id))) = self.live.pop() else { return };
        self.partition.turn_to(Some(id));
        let sides = self.partition.node(id).sides;
        let m = nearest(&self.problem, &sides, &Vector::from_fn(sides.len(), |j, _| cut(sides[j])));
        let (improved, k) = (self.offer(&m), self.partition.step);
        // Midpoints never meet an equality, so the constraints' own points are tried now and then.
        let is_due = k.is_power_of_two() || k.is_multiple_of(if k < 400 { 24 } else { 200 });
        if self.solves_locally && (improved || is_due) && self.problem.integer.contains(&false) {
            self.descent = Descent::from(&self.problem, &self.root, &m);
        }
    }

    /// Makes one move of the local solve, if one is under way. False if none is.
    pub fn refine(&mut self) -> bool {
        let Some(mut descent) = self.descent.take() else { return false };
        if descent.advance(&self.problem, &self.root) {
            self.descent = Some(descent);
        } else {
            let f = self.problem.objective.value(descent.x.as_slice());
            if self.offer(&descent.x) || f == self.upper {
                self.multipliers = descent.w;
            }
        }
        true
    }

    /// Splits the box that was taken. None if it is too small, and is set aside.
    pub fn split(&mut self) -> Option<Split> {
        let id = self.partition.current?;
        let (node, problem) = (self.partition.node(id), self.problem.clone());
        let occurs = |j: usize| problem.functions().any(|function| function.depends_on(j));
        let Some(variable) = widest(&node.sides, &self.root, &occurs) else {
            self.partition.close(id, Fate::SetAside, node.bound);
            self.aside = self.aside.min(node.bound);
            return None;
        };
        self.partition.close(id, Fate::Split, node.bound);
        let at = cut(node.sides[variable]);
        let halves = halves(&problem, &node.sides, variable, at)
            .map(|half| self.admit(Some(id), half, node.bound));
        Some(Split { variable, at, halves })
    }

    /// Makes x the incumbent if it is feasible and better, and discards the boxes that it beats.
    fn offer(&mut self, x: &Vector) -> bool {
        let f = self.problem.objective.value(x.as_slice());
        if !(f < self.proved_upper && holds(&self.problem, x, 1e-13)) {
            return false;
        }
        let proved = ceiling(&self.problem, &self.root, x);
        self.proved_upper = self.proved_upper.min(proved.unwrap_or(f64::INFINITY));
        if f >= self.upper {
            return false;
        }
        (self.best, self.upper) = (Some(x.clone()), f);
        let (partition, level) = (&self.partition, self.level());
        self.live.retain(|entry| {
            let is_beaten = bound_of(entry) > level;
            if is_beaten {
                partition.close(entry.0.1, Fate::Beaten, bound_of(entry));
            }
            !is_beaten
        });
        true
    }

    /// A box whose bound is above this is beaten. The allowance keeps the incumbent's equals alive.
    fn level(&self) -> f64 {
        self.upper + 1e-12 * self.upper.abs().max(self.gap.absolute)
    }

    fn admit(&mut self, parent: Option<usize>, sides: Vec<Interval>, inherited: f64) -> Outcome {
        let assessment = (!is_empty(&sides))
            .then(|| assess(&self.problem, &self.rows, &self.multipliers, &sides));
        let (outcome, bound, face) = match assessment {
            None => (Outcome::Infeasible(None), f64::INFINITY, None),
            Some(Assessment::Infeasible(i)) => (Outcome::Infeasible(Some(i)), f64::INFINITY, None),
            Some(Assessment::Undefined) => (Outcome::Undefined, f64::INFINITY, None),
            Some(Assessment::Bounded { bound, slopes }) => {
                let bound = bound.max(inherited);
                let slopes = slopes.filter(|_| self.uses_monotonicity);
                match slopes.and_then(|slopes| self.downhill_face(&sides, &slopes)) {
                    _ if bound > self.level() => (Outcome::Beaten(bound), bound, None),
                    Some((variable, face)) => {
                        (Outcome::Monotone { variable, is_shrunk: face.is_some() }, bound, face)
                    }
                    None => (Outcome::Kept(bound), bound, None),
                }
            }
        };
        let id = self.partition.open(parent, sides, bound);
        match outcome {
            Outcome::Kept(_) => self.live.push(Reverse((sortable(bound.to_bits() as i64), id))),
            Outcome::Beaten(_) => self.partition.close(id, Fate::Beaten, bound),
            Outcome::Infeasible(_) => self.partition.close(id, Fate::Infeasible, bound),
            Outcome::Undefined => self.partition.close(id, Fate::Undefined, bound),
            Outcome::Monotone { .. } => self.partition.close(id, Fate::Monotone, bound),
        }
        self.met_undefined |= matches!(outcome, Outcome::Undefined);
        // Each face has one side fewer, so this goes no deeper than there are variables.
        if let Some(face) = face {
            self.admit(Some(id), face, bound);
        }
        outcome
    }

    /// A variable in which f is monotone over the box, with the downhill face unless a neighbour has it.
    fn downhill_face(
        &self,
        sides: &[Interval],
        slopes: &[Interval],
    ) -> Option<(usize, Option<Vec<Interval>>)> {
        let end = |j: usize, side: Interval| if slopes[j].low > 0.0 { side.low } else { side.high };
        let is_own = |j: usize| self.problem.integer[j] || end(j, sides[j]) == end(j, self.root[j]);
        let is_monotone = |&j: &usize| {
            !slopes[j].contains(0.0) && sides[j].width() > 0.0 && end(j, sides[j]).is_finite()
        };
        let j = (0..sides.len()).filter(is_monotone).min_by_key(|&j| is_own(j))?;
        let mut face = sides.to_vec();
        face[j] = Interval::point(end(j, sides[j]));
        Some((j, is_own(j).then_some(face)))
    }
}
