//! Convexity over a box from interval Hessians, for formulas that the composition rules cannot read.

use super::region::{cut, halves, middle, widest};
use crate::linalg::eigen;
use crate::{Function, Interval, Problem};

/// A proof under way that f and the inequalities are convex over a box, and the equalities affine.
pub(super) struct Convexity {
    root: Vec<Interval>,
    /// The functions, each with a box, that are still in doubt.
    pending: Vec<(Function, Vec<Interval>)>,
    tries_left: usize,
}

impl Convexity {
    pub fn over(problem: &Problem, root: Vec<Interval>, tries: usize) -> Convexity {
        let bounds: Vec<[f64; 2]> = root.iter().map(|side| [side.low, side.high]).collect();
        let mut wanted = vec![problem.objective.clone()];
        for constraint in &problem.constraints {
            wanted.push(constraint.function.clone());
            wanted.extend(constraint.is_equality().then(|| constraint.function.negated()));
        }
        let doubtful = wanted.into_iter().filter(|function| !function.convexity(&bounds).convex);
        let pending = doubtful.map(|function| (function, root.clone())).collect();
        Convexity { root, pending, tries_left: tries }
    }

    /// Examines one box. Once the matter is closed, says whether convexity was proved.
    pub fn advance(&mut self, problem: &Problem) -> Option<bool> {
        let Some((function, sides)) = self.pending.pop() else { return Some(true) };
        if function.enclose_hessian(&sides).is_some_and(|h| is_semidefinite(h, sides.len())) {
            return None;
        }
        let curvatures = eigen(&function.hessian(middle(&sides).as_slice()).2);
        let has_hope = self.tries_left > 0 && curvatures.is_some_and(|(c, _)| c[0] >= 0.0);
        let splits = |j: usize| has_hope && function.depends_on(j) && !problem.integer[j];
        let Some(j) = widest(&sides, &self.root, &splits) else { return Some(false) };
        self.tries_left -= 1;
        let halves = halves(problem, &sides, j, cut(sides[j]));
        self.pending.extend(halves.map(|half| (function.clone(), half)));
        None
    }
}

/// Whether every symmetric matrix within these intervals is positive semidefinite: by a dominant
/// diagonal, before or after each round of Gaussian elimination.
fn is_semidefinite(mut a: Vec<Interval>, n: usize) -> bool {
    for k in 0..n {
        let dominates = |i: usize| {
            let others = (k..n).filter(|&j| j != i).map(|j| a[i * n + j].abs());
            a[i * n + i].low >= others.fold(Interval::ZERO, |sum, entry| sum + entry).high
        };
        if (k..n).all(dominates) {
            return true;
        }
        let pivot = a[k * n + k];
        let is_alone = (k + 1..n).all(|j| a[k * n + j] == Interval::ZERO);
        if pivot.low < 0.0 || pivot.low == 0.0 && !is_alone {
            return false;
        }
        for (i, j) in (k + 1..n).flat_map(|i| (k + 1..n).map(move |j| (i, j))) {
            let (left, top) = (a[i * n + k], a[k * n + j]);
            a[i * n + j] = a[i * n + j] - if i == j { top.squared() } else { left * top } / pivot;
        }
    }
    false
}
