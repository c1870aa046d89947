//! A greedy way from a lattice point that breaks the constraints to a good one that does not.

use crate::global::{descended, holds};
use crate::{Interval, Problem, Vector};

/// Operations that one repair may spend.
const WORK: usize = 200_000;

/// The best feasible point made from x by moving the whole variables, the others, or both in turn.
pub(super) fn repair(problem: &Problem, sides: &[Interval], x: &Vector) -> Option<Vector> {
    let walked = walk(problem, sides, x);
    if !problem.integer.contains(&false) {
        return holds(problem, &walked, 0.0).then_some(walked);
    }
    let value = |y: &Vector| problem.objective.value(y.as_slice());
    let found = [x, &walked].into_iter().filter_map(|y| descended(problem, sides, y));
    found.min_by(|a, b| value(a).total_cmp(&value(b)))
}

/// Moves one whole variable at a time by 1: first to cut the violation at the least cost, then to
/// improve f while staying feasible.
fn walk(problem: &Problem, sides: &[Interval], x: &Vector) -> Vector {
    let measure = |x: &Vector| {
        let excess = |c: &crate::Constraint| c.excess(c.function.value(x.as_slice()));
        let broken = if holds(problem, x, 1e-13) {
            0.0
        } else {
            problem.constraints.iter().map(excess).sum()
        };
        (problem.objective.value(x.as_slice()), broken)
    };
    let mut x = x.clone();
    for _ in 0..(WORK / (4 * x.len() * problem.operations())).min(100) {
        let (f, broken): (f64, f64) = measure(&x);
        let moves =
            (0..x.len()).filter(|&j| problem.integer[j]).flat_map(|j| [(j, -1.0), (j, 1.0)]);
        let priced = moves.filter(|&(j, by)| sides[j].contains(x[j] + by)).filter_map(|(j, by)| {
            let mut y = x.clone();
            y[j] += by;
            let (new_f, still) = measure(&y);
            let helps = if broken > 0.0 { still < broken } else { still == 0.0 && new_f < f };
            let price = (new_f - f) / if broken > 0.0 { broken - still } else { 1.0 };
            (helps && new_f.is_finite()).then_some((price, y))
        });
        match priced.min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((_, y)) => x = y,
            None => break,
        }
    }
    x
}
