//! Problems with whole-number variables. Every feasible point is a local minimum of a sort there,
//! so one is called a minimum only if it solves the problem with the variables set free.

use super::Verdict;
use super::feasibility::restore;
use super::finding::{Doubt, Finding, Kind, bare, examine_continuous};
use super::gauge::{EXACT, distance};
use crate::{Function, Problem, Relation, Vector};

const WHOLE: f64 = 1e-6;

pub(super) fn examine(problem: &Problem, x: &Vector) -> Finding {
    let whole: Vec<usize> = (0..x.len()).filter(|&i| problem.integer[i]).collect();
    if let Some(&i) = whole.iter().find(|&&i| (x[i] - x[i].round()).abs() > WHOLE) {
        return Finding::new(Kind::Fractional(i));
    }
    let problem = &bare(problem);
    let with_fixed = examine_continuous(&fixed(problem, &whole, x), x);
    let Some(y) = with_fixed.solution.clone().filter(|_| with_fixed.verdict() == Verdict::Minimum)
    else {
        let kind = match with_fixed.kind {
            Kind::Infeasible(_) => Kind::Infeasible(Vec::new()),
            Kind::Stationary(_) => Kind::Stationary(Doubt::Integer),
            kind => kind,
        };
        return Finding { kind, multipliers: None, ..with_fixed };
    };
    let relaxed = examine_continuous(problem, &y);
    let is_same = relaxed.solution.as_ref().is_some_and(|z| distance(&y, z) <= EXACT);
    if is_same && matches!(relaxed.kind, Kind::Minimum(proof) if proof.is_global()) {
        return relaxed;
    }
    match better_neighbour(problem, &whole, &y) {
        None => Finding { solution: Some(y), ..Finding::new(Kind::Stationary(Doubt::Integer)) },
        better => Finding { better, ..Finding::new(Kind::Beaten) },
    }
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
