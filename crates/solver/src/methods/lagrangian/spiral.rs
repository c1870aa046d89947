//! The run of a primal-dual gradient method in the plane of one variable and one multiplier.

use std::sync::Arc;

use crate::local::Local;
use crate::notation::variable;
use crate::structure::{Bounds, companion};
use crate::{Inset, Iterate, Plotted, Problem, Step, Tone};

/// Older iterates than this many are left out, which also lets the chart close in on a slow spiral.
const MOST_DRAWN: usize = 500;

pub(crate) fn show(step: Step, problem: &Arc<Problem>) -> Step {
    let problem = problem.clone();
    step.inset(move |so_far| inset(&problem, &so_far[so_far.len().saturating_sub(MOST_DRAWN)..]))
}

/// It follows the largest multiplier so far, and the variable that its constraint acts on most.
fn inset(problem: &Problem, so_far: &[Arc<Iterate>]) -> Option<Inset> {
    let pairs = || so_far.iter().filter_map(|at| Some((&at.step.x, at.step.multipliers.as_ref()?)));
    let peak = |i: &usize| pairs().map(|(_, w)| w[*i].abs()).fold(0.0, f64::max);
    let mut rows = Bounds::of(problem).others;
    if rows.is_empty() {
        rows.extend(0..problem.constraints.len());
    }
    let i = rows.into_iter().rev().max_by(|i, j| peak(i).total_cmp(&peak(j)))?;
    let j = Local::new(problem, &problem.start).normals[i].iamax();
    let constraint = &problem.constraints[i];
    let multiplier = companion(if constraint.is_equality() { 'λ' } else { 'μ' }, constraint);
    let [across, up] =
        [variable(&problem.variables[j]), multiplier].map(|name| format!("${name}$"));
    let title = format!(
        "The run so far in the plane of {across} and the multiplier {up}, each of which reacts to \
         the other."
    );
    let points: Vec<[f64; 2]> = pairs().map(|(x, w)| [x[j], w[i]]).collect();
    let (first, &[from, to]) = (points.first().copied()?, points.last_chunk()?);
    let inset = Inset::new(title, [&across, &up])
        .with(Plotted::Curve(points), Tone::Fact, "")
        .with(Plotted::Point(first), Tone::Reference, "")
        .with(Plotted::Arrow { from, to }, Tone::Chosen, "");
    Some(inset.with(Plotted::Point(to), Tone::Chosen, ""))
}
