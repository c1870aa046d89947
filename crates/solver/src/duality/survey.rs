//! Samples of q and of the value function p, coarse first and one global minimum at a time.

use std::sync::Arc;

use super::{Analysis, Least, Standing, optimum};
use crate::{Problem, Sort, Vector};

/// Intervals along a curve, and along each side of a grid. Halving `FIRST_STRIDE` must divide both.
const CURVE: usize = 96;
const GRID: usize = 48;
const FIRST_STRIDE: usize = 8;
/// Halvings that close in on each place where a curve turns infinite.
const HALVINGS: usize = 10;
const MOST_SAMPLES: usize = CURVE + 8 * HALVINGS;

/// A function of one or two numbers, as far as it has been sampled.
#[derive(Clone, Debug)]
pub struct Samples {
    /// The constraints whose multipliers, or whose bound, vary.
    pub axes: Vec<usize>,
    /// One for each axis.
    pub ranges: Vec<[f64; 2]>,
    /// With one axis: the places in rising order, each with its minimum.
    pub curve: Vec<(f64, Least)>,
    /// With two: the values on a square grid, in rows from the least multipliers up.
    pub grid: Vec<f64>,
    /// Whether some value is only the best found.
    pub has_estimates: bool,
}

pub struct Survey {
    analysis: Arc<Analysis>,
    /// The multipliers that do not vary; none for the value function.
    base: Option<Vector>,
    samples: Samples,
    /// The nodes still to do, the last first.
    pending: Vec<[usize; 2]>,
    nodes: Vec<f64>,
}

impl Survey {
    /// q against the multipliers of one or two priced constraints, with the others as in `base`.
    pub fn of_dual(analysis: &Arc<Analysis>, axes: &[usize], base: &Vector) -> Survey {
        let ranges = axes.iter().map(|&i| analysis.range(i)).collect();
        let mut survey = Survey::new(analysis, axes, ranges, Some(base.clone()));
        // q may be finite at the best multiplier alone.
        if let [i] = axes {
            survey.sample(analysis.suggestion()[*i]);
        }
        survey
    }

    /// The optimal value p(u) when constraint i reads g ≤ u, or h = u.
    pub fn of_value(analysis: &Arc<Analysis>, i: usize, range: [f64; 2]) -> Survey {
        let mut survey = Survey::new(analysis, &[i], vec![range], None);
        survey.samples.curve.push((0.0, analysis.primal.clone()));
        survey
    }

    fn new(
        analysis: &Arc<Analysis>,
        axes: &[usize],
        ranges: Vec<[f64; 2]>,
        base: Option<Vector>,
    ) -> Survey {
        let [columns, rows] = if axes.len() == 1 { [CURVE, 0] } else { [GRID, GRID] };
        let mut pending: Vec<[usize; 2]> =
            (0..=rows).flat_map(|row| (0..=columns).map(move |column| [column, row])).collect();
        pending.order_by_key(|&node| stride(node));
        let samples = Samples {
            axes: axes.to_vec(),
            ranges,
            curve: Vec::new(),
            grid: Vec::new(),
            has_estimates: false,
        };
        let nodes = vec![f64::NAN; (GRID + 1) * (rows + 1)];
        Survey { analysis: analysis.clone(), base, samples, pending, nodes }
    }

    /// Takes one sample. False once there are no more to take.
    pub fn advance(&mut self) -> bool {
        let ranges = self.samples.ranges.clone();
        let place = |axis: usize, k: usize, of: usize| {
            ranges[axis][0] + (ranges[axis][1] - ranges[axis][0]) * k as f64 / of as f64
        };
        match self.pending.pop() {
            Some([k, _]) if ranges.len() == 1 => self.sample(place(0, k, CURVE)),
            Some([column, row]) => {
                let least = self.evaluate(&[place(0, column, GRID), place(1, row, GRID)]);
                self.nodes[row * (GRID + 1) + column] = least.value;
            }
            None => {
                let Some(edge) = self.edge() else { return false };
                self.sample(edge);
            }
        }
        true
    }

    /// A place between a finite sample and an infinite one that are still far apart.
    fn edge(&self) -> Option<f64> {
        let (curve, [low, high]) = (&self.samples.curve, self.samples.ranges[0]);
        let fine = (high - low) / (CURVE << HALVINGS) as f64;
        let is_edge = |pair: &&[(f64, Least)]| {
            pair[0].1.value.is_finite() != pair[1].1.value.is_finite()
                && pair[1].0 - pair[0].0 > fine
        };
        let pair = curve.windows(2).find(is_edge).filter(|_| curve.len() < MOST_SAMPLES)?;
        Some((pair[0].0 + pair[1].0) / 2.0).filter(|&t| pair[0].0 < t && t < pair[1].0)
    }

    fn sample(&mut self, t: f64) {
        let at = self.samples.curve.partition_point(|(place, _)| *place < t);
        if self.samples.curve.get(at).is_none_or(|(place, _)| *place != t) {
            let least = self.evaluate(&[t]);
            self.samples.curve.insert(at, (t, least));
        }
    }

    fn evaluate(&mut self, place: &[f64]) -> Least {
        let least = if let Some(mut w) = self.base.clone() {
            self.samples.axes.iter().zip(place).for_each(|(&i, &value)| w[i] = value);
            self.analysis.at(&w)
        } else {
            let mut problem = Problem::clone(&self.analysis.dual.problem);
            let moved = &mut problem.constraints[self.samples.axes[0]].function;
            *moved = moved.shifted(-place[0]);
            optimum(&problem, 1)
        };
        self.samples.has_estimates |= least.standing == Standing::BestFound;
        least
    }

    /// What is known so far. A grid is the finest that is whole.
    pub fn samples(&self) -> Samples {
        let step = self.pending.last().map_or(1, |&node| 2 * stride(node));
        let mut samples = self.samples.clone();
        if samples.axes.len() == 2 && step <= FIRST_STRIDE {
            let rows = self.nodes.chunks(GRID + 1).step_by(step);
            samples.grid = rows.flat_map(|row| row.iter().step_by(step).copied()).collect();
        }
        samples
    }
}

/// The spacing of the coarsest grid that has this node.
fn stride([column, row]: [usize; 2]) -> usize {
    1 << (column | row | FIRST_STRIDE).trailing_zeros()
}
