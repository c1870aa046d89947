//! Problems with whole-number variables. Every feasible point is a local minimum of a sort there,
//! so one is called a minimum only if a search of bounded length shows that no other is better.

use std::sync::Arc;

use super::Verdict;
use super::feasibility::restore;
use super::finding::{Doubt, Finding, Kind, bare, examine_continuous};
use super::proof::Proof;
use crate::global::fraction::{cleared, float, recognise};
use crate::global::holds;
use crate::global::region::{implied, nearest, typed};
use crate::global::relaxation::Relaxation;
use crate::global::search::{Gap, Search};
use crate::global::tree::{Tree, WHOLE};
use crate::structure::Polyhedron;
use crate::structure::fate::{Ray, diagnose};
use crate::{Function, Interval, Problem, Relation, Vector};

/// The operations in the problem's formulas, times the nodes or boxes that a search may visit.
const WORK: usize = 150_000;

pub(super) fn examine(problem: &Problem, x: &Vector) -> Finding {
    let whole: Vec<usize> = (0..x.len()).filter(|&i| problem.integer[i]).collect();
    if let Some(&i) = whole.iter().find(|&&i| (x[i] - x[i].round()).abs() > WHOLE) {
        return Finding::new(Kind::Fractional(i));
    }
    let problem = &bare(problem);
    let rounded = nearest(problem, &vec![Interval::ALL; x.len()], x);
    let y = if whole.len() < x.len() {
        let with_fixed = examine_continuous(&fixed(problem, &whole, x), x);
        match (&with_fixed.solution, with_fixed.verdict()) {
            (Some(y), Verdict::Minimum | Verdict::Stationary) => y.clone(),
            (_, Verdict::Infeasible) => return Finding::new(Kind::Infeasible(Vec::new())),
            _ => return Finding { multipliers: None, ..with_fixed },
        }
    } else if holds(problem, &rounded, 0.0) {
        rounded
    } else {
        return Finding::new(Kind::Infeasible(Vec::new()));
    };
    let kind = match better_neighbour(problem, &whole, &y).map_or_else(|| exhaust(problem, &y), Err)
    {
        Err(better) => return Finding { better: Some(better), ..Finding::new(Kind::Beaten) },
        Ok(true) => Kind::Minimum(Proof::Exhaustion),
        Ok(false) => Kind::Stationary(Doubt::Integer),
    };
    Finding { solution: Some(y), ..Finding::new(kind) }
}

/// Searches all feasible points for one that beats x. Failing that, says whether the search was complete.
fn exhaust(problem: &Problem, x: &Vector) -> Result<bool, Vector> {
    let (f, gradient, hessian) = problem.objective.hessian(x.as_slice());
    let error = problem.objective.value_with_error(x.as_slice()).1;
    let sizes =
        [f.abs(), gradient.amax(), hessian.amax()].into_iter().filter(|size| size.is_finite());
    let share = if problem.integer.contains(&false) { 1e-8 } else { 1e-12 };
    let to_beat = f - share * sizes.fold(0.0, f64::max) - 8.0 * error;
    let (problem, gap) = (Arc::new(problem.clone()), Gap { absolute: 0.0, relative: 0.0 });
    let budget = WORK / problem.operations().max(30);
    let relaxation = Relaxation::suiting(&problem);
    if relaxation != Relaxation::Program {
        let mut search = Search::new(&problem, &implied(&problem), gap);
        search.upper = to_beat;
        search.run(budget);
        if search.best.is_some() || search.is_settled() || relaxation == Relaxation::Intervals {
            return search.best.clone().map_or(Ok(search.is_settled()), Err);
        }
    }
    let mut tree = Tree::new(&problem, typed(&problem), relaxation, gap);
    tree.upper = to_beat;
    tree.round_bounds();
    let nodes = if relaxation == Relaxation::Program { budget } else { budget / 100 };
    while tree.best.is_none() && tree.partition.step < nodes && tree.visit().is_some() {}
    tree.best.clone().map_or(Ok(tree.is_settled()), Err)
}

/// A far feasible point, if f falls for ever from x along a ray that keeps meeting the lattice.
pub(super) fn endless(problem: &Problem, x: &Vector) -> Option<Vector> {
    let is_whole = (0..x.len()).all(|j| !problem.integer[j] || x[j].fract() == 0.0);
    let along = diagnose(problem).ok()??.along;
    let shares = along.iter().map(|d| recognise((d / along.amax() + 4.0) - 4.0));
    let stride = cleared(&shares.collect::<Option<Vec<_>>>()?)?;
    let stride = Vector::from_fn(x.len(), |j, _| float(stride[j]));
    Ray::proved(problem, &Polyhedron::of(problem)?, x, &stride)?;
    (is_whole && holds(problem, x, 1e-9)).then(|| x + 1e6 * stride)
}

/// The problem with these variables held at the whole numbers nearest to x.
fn fixed(problem: &Problem, whole: &[usize], x: &Vector) -> Problem {
    let mut fixed = problem.clone();
    for &i in whole {
        fixed.constrain(Function::offset(x.len(), i, x[i].round()), Relation::Equality);
    }
    fixed
}

/// A better feasible point at which one or two of the whole numbers differ by 1.
fn better_neighbour(problem: &Problem, whole: &[usize], x: &Vector) -> Option<Vector> {
    let (f, error) = problem.objective.value_with_error(x.as_slice());
    let is_better = |y: &Vector| problem.objective.value(y.as_slice()) < f - 8.0 * error;
    let moves: Vec<(usize, f64)> = whole.iter().flat_map(|&i| [(i, 1.0), (i, -1.0)]).collect();
    let pairs = (0..moves.len()).flat_map(|a| (0..=a).map(move |b| (a, b)));
    let neighbours = pairs.map(|(a, b)| {
        let mut y = x.clone();
        [moves[a], moves[b]].into_iter().for_each(|(i, by)| y[i] = x[i].round() + by);
        y
    });
    let feasible = neighbours.filter(is_better).take(200);
    feasible.filter_map(|y| restore(&fixed(problem, whole, &y), &y, &[])).find(is_better)
}
