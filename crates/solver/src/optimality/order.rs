//! Keeps the verdict from depending on the order in which constraints were typed.
//!
//! Where several meet, the search for multipliers and proofs favours the earlier ones. So such a point is
//! judged again with the constraints in an order of their own, and that verdict stands.

use super::finding::{Finding, Kind, examine_continuous};
use super::gauge::{NEAR, active, direction, scattered};
use crate::local::Local;
use crate::{Function, Problem, Sort, Vector};

pub(super) fn examine(problem: &Problem, x: &Vector) -> Finding {
    let as_typed = examine_continuous(problem, x);
    if problem.constraints.len() < 2 || active(&Local::new(problem, x), 20.0 * NEAR).len() < 2 {
        return as_typed;
    }
    let prints: Vec<_> = problem.constraints.iter().map(|c| fingerprint(&c.function, x)).collect();
    let mut order: Vec<usize> = (0..prints.len()).collect();
    order.order_by_key(|&i| (problem.constraints[i].is_equality(), prints[i]));
    if order.is_sorted() {
        return as_typed;
    }
    let constraints = order.iter().map(|&i| problem.constraints[i].clone()).collect();
    let found = examine_continuous(&Problem { constraints, ..problem.clone() }, x);
    // Where multipliers are not unique, those that favour the constraints typed first read best.
    if found.verdict() == as_typed.verdict() { as_typed } else { renumbered(found, &order) }
}

/// A function's values at a few points about x, in a form that no rescaling changes.
fn fingerprint(function: &Function, x: &Vector) -> [i32; 4] {
    let value = |k| function.value((x + 0.5 * scattered(x.len(), k)).as_slice());
    let values = Vector::from_fn(4, |k, _| Some(value(k)).filter(|v| v.is_finite()).unwrap_or(0.0));
    let shares = direction(&values).unwrap_or(values);
    std::array::from_fn(|k| (1e9 * shares[k]).round() as i32)
}

/// Turns each constraint k of a finding into constraint `order[k]`.
fn renumbered(mut finding: Finding, order: &[usize]) -> Finding {
    if let Some(w) = &mut finding.multipliers {
        let found = w.clone();
        order.iter().zip(&found).for_each(|(&i, &value)| w[i] = value);
    }
    if let Kind::Infeasible(clash) = &mut finding.kind {
        clash.iter_mut().for_each(|k| *k = order[*k]);
        clash.order();
    }
    finding
}
