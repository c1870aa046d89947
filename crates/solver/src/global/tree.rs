//! Branch and bound on whole-number variables: bound a node by its relaxation, then close it or split it.

use std::sync::Arc;

use super::holds;
use super::region::{halves, is_empty, nearest};
use super::relaxation::{Relaxation, Relaxed};
use super::search::Gap;
use crate::structure::quadratic;
use crate::{Fate, Interval, Partition, Problem, Vector};

/// A value this near to a whole number counts as one.
pub(crate) const WHOLE: f64 = 1e-6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    Best,
    Depth,
    Breadth,
}

struct Open {
    id: usize,
    depth: usize,
    /// The parent's bound and relaxed optimum.
    bound: f64,
    hint: Vector,
}

/// What happened at one node.
pub(crate) struct Visit {
    pub id: usize,
    pub fate: Fate,
    /// The relaxed optimum; none if there is none, or the inherited bound closed the node.
    pub x: Option<Vector>,
    /// The relaxation's value, and the bound made of it.
    pub value: f64,
    pub bound: f64,
    /// Whether it gave a new incumbent.
    pub improves: bool,
    /// The variable split, and the greatest value that it has in the down branch.
    pub branch: Option<(usize, f64)>,
}

pub(crate) struct Tree {
    problem: Arc<Problem>,
    pub relaxation: Relaxation,
    pub order: Order,
    pub tries_rounding: bool,
    /// If set, f less this number is whole at every lattice point, and bounds are rounded up to match.
    pub offset: Option<f64>,
    gap: Gap,
    pub partition: Partition,
    open: Vec<Open>,
    /// The least bound of the leaves that were set aside.
    aside: f64,
    pub best: Option<Vector>,
    /// U: f at the incumbent, or a value from elsewhere to beat.
    pub upper: f64,
    pub is_unbounded: bool,
}

impl Tree {
    pub fn new(
        problem: &Arc<Problem>,
        sides: Vec<Interval>,
        relaxation: Relaxation,
        gap: Gap,
    ) -> Tree {
        let (partition, bound) = (Partition::default(), f64::NEG_INFINITY);
        let id = partition.open(None, sides, bound);
        Tree {
            problem: problem.clone(),
            relaxation,
            order: Order::Best,
            tries_rounding: false,
            offset: None,
            gap,
            partition,
            open: vec![Open { id, depth: 0, bound, hint: problem.start.clone() }],
            aside: f64::INFINITY,
            best: None,
            upper: f64::INFINITY,
            is_unbounded: false,
        }
    }

    /// Rounds bounds up from now on, if f is a linear or quadratic with whole steps on the lattice.
    pub fn round_bounds(&mut self) {
        let problem = &self.problem;
        let is_whole = |j: usize| problem.integer[j] || !problem.objective.depends_on(j);
        let f = quadratic(&problem.objective).filter(|f| {
            let mut coefficients =
                f.gradient.iter().copied().chain(f.hessian.iter().map(|h| h / 2.0));
            (0..problem.dimension()).all(is_whole) && coefficients.all(|c| c.fract() == 0.0)
        });
        self.offset = f.map(|f| f.value);
    }

    pub fn open(&self) -> usize {
        self.open.len()
    }

    pub fn lower(&self) -> f64 {
        self.open.iter().fold(self.aside.min(self.upper), |least, node| least.min(node.bound))
    }

    pub fn is_settled(&self) -> bool {
        self.gap.is_closed(self.lower(), self.upper)
    }

    /// Deals with the next open node, if there is one.
    pub fn visit(&mut self) -> Option<Visit> {
        let open = self.take()?;
        let (id, sides) = (open.id, self.partition.node(open.id).sides);
        self.partition.turn_to(Some(id));
        let (value, bound) = (open.bound, open.bound);
        let mut visit =
            Visit { id, fate: Fate::Beaten, x: None, value, bound, improves: false, branch: None };
        if !self.gap.is_closed(bound, self.upper) {
            match (!is_empty(&sides))
                .then(|| self.relaxation.solve(&self.problem, &sides, &open.hint))
            {
                None | Some(Relaxed::Empty) => {
                    (visit.fate, visit.bound) = (Fate::Infeasible, f64::INFINITY)
                }
                Some(Relaxed::Bounded(value, x)) => {
                    self.decide(&mut visit, &open, &sides, value, x)
                }
                Some(Relaxed::Unbounded(x)) => {
                    self.is_unbounded = true;
                    self.decide(&mut visit, &open, &sides, f64::NEG_INFINITY, x);
                }
            }
        }
        self.partition.close(id, visit.fate, visit.bound);
        Some(visit)
    }

    /// Ties go to the oldest node, which among siblings is the down branch.
    fn take(&mut self) -> Option<Open> {
        let rank = |node: &Open| match self.order {
            Order::Best => node.bound,
            Order::Depth => -(node.depth as f64),
            Order::Breadth => 0.0,
        };
        let ranks = self.open.iter().map(rank).enumerate();
        let (place, _) = ranks.min_by(|a, b| a.1.total_cmp(&b.1))?;
        Some(self.open.remove(place))
    }

    fn decide(
        &mut self,
        visit: &mut Visit,
        open: &Open,
        sides: &[Interval],
        value: f64,
        x: Vector,
    ) {
        let problem = self.problem.clone();
        let rounded = self
            .offset
            .filter(|_| value.is_finite())
            .map(|offset| (value - offset - WHOLE * value.abs().max(1.0)).ceil() + offset);
        let bound = rounded.unwrap_or(value).max(value).max(open.bound);
        let fraction = |j: usize| (x[j] - x[j].round()).abs();
        let whole = || (0..x.len()).filter(|&j| problem.integer[j]);
        let is_whole = whole().all(|j| fraction(j) <= WHOLE);
        if (is_whole || self.tries_rounding) && !self.gap.is_closed(bound, self.upper) {
            let y = nearest(&problem, sides, &x);
            let f = problem.objective.value(y.as_slice());
            visit.improves = f < self.upper && holds(&problem, &y, 1e-9);
            if visit.improves {
                (self.best, self.upper) = (Some(y), f);
            }
        }
        let splittable = whole().filter(|&j| sides[j].width() > 0.0 && x[j].abs() < 1e15);
        let most_fractional =
            splittable.reduce(|i, j| if fraction(j) > fraction(i) - 1e-9 { j } else { i });
        visit.fate = match most_fractional {
            _ if self.gap.is_closed(bound, self.upper) => {
                if visit.improves && is_whole {
                    Fate::Solved
                } else {
                    Fate::Beaten
                }
            }
            None => {
                self.aside = self.aside.min(bound);
                Fate::SetAside
            }
            Some(j) => {
                let halves = halves(
                    &problem,
                    sides,
                    j,
                    if fraction(j) < 1e-12 { x[j].round() } else { x[j] },
                );
                visit.branch = Some((j, halves[0][j].high));
                for half in halves {
                    let id = self.partition.open(Some(open.id), half, bound);
                    self.open.push(Open { id, depth: open.depth + 1, bound, hint: x.clone() });
                }
                Fate::Split
            }
        };
        (visit.value, visit.bound, visit.x) = (value, bound, Some(x));
    }
}
