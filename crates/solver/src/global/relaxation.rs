//! Bounds on a node of the tree, from an easier problem that has all the node's points and more.

use std::sync::Arc;

use super::dual::Dual;
use super::region::{middle, typed};
use super::{holds, minimum};
use crate::optimality::Verdict;
use crate::optimality::proof::is_convex;
use crate::qp::Outcome;
use crate::structure::{Polyhedron, convex_curvature, quadratic};
use crate::{Function, Interval, Plan, Problem, Relation, Vector, registry, solve};

/// Operations, times boxes split, that the interval search may spend on one node.
const INTERVAL_WORK: usize = 6_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relaxation {
    /// A linear or convex quadratic program, solved exactly.
    Program,
    /// Another convex problem, solved by `auto` and confirmed by its verdict.
    Convex,
    /// Any problem, bounded by the interval search.
    Intervals,
    /// Any problem, solved locally. The value is no true bound.
    Local,
    /// The whole numbers are kept and the constraints priced.
    Lagrangian,
}

pub(crate) enum Relaxed {
    Empty,
    /// A bound, and the point that suggests where to branch.
    Bounded(f64, Vector),
    /// f falls for ever from this point.
    Unbounded(Vector),
}

impl Relaxation {
    /// The cheapest that gives true bounds.
    pub fn suiting(problem: &Problem) -> Relaxation {
        if Polyhedron::of(problem).is_some() && convex_curvature(&problem.objective).is_some() {
            Relaxation::Program
        } else if is_convex(problem) {
            Relaxation::Convex
        } else {
            Relaxation::Intervals
        }
    }

    /// `hint` is a point near the answer, such as the parent's.
    pub fn solve(self, problem: &Arc<Problem>, sides: &[Interval], hint: &Vector) -> Relaxed {
        let is_point = sides.iter().all(|side| side.width() == 0.0);
        let answer = match self {
            _ if is_point => Some(at_point(problem, middle(sides))),
            Relaxation::Program => by_program(&freed(problem, sides, hint)),
            Relaxation::Convex | Relaxation::Local => {
                by_auto(freed(problem, sides, hint), self == Relaxation::Local)
            }
            Relaxation::Lagrangian => by_prices(problem, sides),
            Relaxation::Intervals => None,
        };
        answer.unwrap_or_else(|| {
            // Where nothing is left to branch on, this search has the last word.
            let is_leaf = sides
                .iter()
                .zip(&problem.integer)
                .all(|(side, &whole)| !whole || side.width() == 0.0);
            let boxes =
                (INTERVAL_WORK / problem.operations()).max(2) * if is_leaf { 10 } else { 1 };
            let found = minimum(&Arc::new(freed(problem, sides, hint)), sides, 1e-10, boxes);
            match found.bound {
                f64::INFINITY => Relaxed::Empty,
                bound => Relaxed::Bounded(bound, found.x.unwrap_or_else(|| middle(sides))),
            }
        })
    }
}

fn at_point(problem: &Problem, x: Vector) -> Relaxed {
    match holds(problem, &x, 1e-13) {
        true => Relaxed::Bounded(problem.objective.value(x.as_slice()), x),
        false => Relaxed::Empty,
    }
}

/// The problem within a box, with no variable bound to be whole.
fn freed(problem: &Problem, sides: &[Interval], hint: &Vector) -> Problem {
    let n = sides.len();
    let start = Vector::from_fn(n, |j, _| hint[j].max(sides[j].low).min(sides[j].high));
    let mut freed = Problem { integer: vec![false; n], start, ..problem.clone() };
    for (j, (side, own)) in sides.iter().zip(typed(&freed)).enumerate() {
        if side.low > own.low {
            freed.constrain(Function::offset(n, j, side.low).negated(), Relation::Inequality);
        }
        if side.high < own.high {
            freed.constrain(Function::offset(n, j, side.high), Relation::Inequality);
        }
    }
    freed
}

fn by_program(freed: &Problem) -> Option<Relaxed> {
    let f = quadratic(&freed.objective)?;
    match Polyhedron::of(freed)?.program(f.hessian, f.gradient).solve_from(&freed.start) {
        Outcome::Optimal(best) => Some(Relaxed::Bounded(best.value + f.value, best.x)),
        Outcome::Infeasible => Some(Relaxed::Empty),
        Outcome::Unbounded { from, .. } => Some(Relaxed::Unbounded(from)),
        Outcome::Failed => None,
    }
}

fn by_auto(freed: Problem, is_trusted: bool) -> Option<Relaxed> {
    let freed = Arc::new(freed);
    let trace = solve(&freed, &Plan::new(registry::find(registry::DEFAULT).ok()?));
    let judgement = trace.judgement()?;
    let x = judgement.solution.as_ref().unwrap_or(&trace.last().step.x).clone();
    match judgement.verdict {
        Verdict::Unbounded => Some(Relaxed::Unbounded(freed.start.clone())),
        Verdict::Infeasible if judgement.is_global || is_trusted => Some(Relaxed::Empty),
        // In a convex problem a local minimum is global, whichever way it was proved.
        Verdict::Minimum => Some(Relaxed::Bounded(freed.objective.value(x.as_slice()), x)),
        _ => None,
    }
}

/// Maximises q by cutting planes.
fn by_prices(problem: &Arc<Problem>, sides: &[Interval]) -> Option<Relaxed> {
    const ROUNDS: usize = 40;
    let dual = Dual::new(problem, sides.to_vec());
    let mut planes = vec![dual.at(&Vector::zeros(problem.constraints.len()))?];
    let (mut bound, limit) = (planes[0].q, 1e4 * planes[0].f.abs().max(1.0));
    loop {
        let summit = dual.summit(&planes, limit)?;
        if summit.height - bound <= 1e-10 * bound.abs().max(1.0) || planes.len() > ROUNDS {
            return Some(Relaxed::Bounded(bound, summit.mixture));
        }
        planes.push(dual.at(&summit.w)?);
        bound = bound.max(planes[planes.len() - 1].q);
    }
}
