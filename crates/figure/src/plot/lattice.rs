//! The points that whole-number variables allow: bold where they are feasible, faint where they are not.

use switchback_solver::Vector;

use super::Plot;
use crate::Scene;
use crate::scene::Pen;
use crate::theme::Marker;

/// Pixels between whole numbers below which the lattice would only be a grey wash.
const CLOSEST: f64 = 7.0;
/// Pixels between the samples along a variable that need not be whole.
const FINE: f64 = 2.0;
/// Operations that the samples may cost.
const WORK: usize = 20_000_000;

pub(super) fn draw(scene: &mut Scene, plot: &Plot) {
    let (problem, free) = (&plot.problem, plot.free());
    let is_whole = |axis: usize| problem.integer[free[axis]];
    let spacing =
        (0..free.len()).filter(|&axis| is_whole(axis)).map(|axis| 1.0 / plot.viewport.grain(axis));
    let Some(spacing) = spacing.reduce(f64::min).filter(|&spacing| spacing >= CLOSEST) else {
        return;
    };
    let stops = |axis: usize| -> Vec<f64> {
        let [low, high] = plot.viewport.window[axis];
        let (first, stride) = if is_whole(axis) {
            (low.ceil(), 1.0)
        } else {
            (low, FINE * plot.viewport.grain(axis))
        };
        (0..=((high - first) / stride) as usize).map(|k| first + k as f64 * stride).collect()
    };
    // Each row runs along the variable that need not be whole, if there is one.
    let along = usize::from(!plot.is_graph() && !is_whole(1));
    let (row, places) = (stops(along), if plot.is_graph() { vec![0.0] } else { stops(1 - along) });
    let cost: usize = problem.constraints.iter().map(|c| c.function.operations()).sum();
    if (row.len() * places.len()).saturating_mul(cost + problem.objective.operations()) > WORK {
        return;
    }
    let (ink, radius) = (plot.theme.ink(), (spacing / 7.0).clamp(1.4, 3.0));
    for place in places {
        let mut x = plot.through.clone();
        free.get(1 - along).into_iter().for_each(|&variable| x[variable] = place);
        let sample = |&value: &f64| {
            x[free[along]] = value;
            (plot.pixel(&x), is_feasible(plot, &x))
        };
        let samples: Vec<_> = row.iter().map(sample).collect();
        if is_whole(along) {
            for (at, is_feasible) in samples {
                let (radius, colour) =
                    if is_feasible { (radius, ink) } else { (0.5 * radius, ink.faded(0.35)) };
                scene.solid_marker(at, Marker::Circle, radius, colour);
            }
        } else {
            for run in samples.chunk_by(|a, b| a.1 == b.1) {
                let pen =
                    if run[0].1 { Pen::solid(ink, 2.0) } else { Pen::solid(ink.faded(0.2), 1.0) };
                scene.stroke(&[run[0].0, run[run.len() - 1].0], pen);
            }
        }
    }
}

/// A slice at a fractional value of some whole-number variable holds no feasible point.
fn is_feasible(plot: &Plot, x: &Vector) -> bool {
    let problem = &plot.problem;
    x.iter().zip(&problem.integer).all(|(x, &whole)| !whole || (x - x.round()).abs() <= 1e-6)
        && problem.objective.value(x.as_slice()).is_finite()
        && problem.constraints.iter().all(|constraint| {
            let (value, error) = constraint.function.value_with_error(x.as_slice());
            constraint.excess(value) <= 8.0 * error
        })
}
