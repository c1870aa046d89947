//! In one variable, the contours of L over x and a multiplier. Without a gap, the optimum is its saddle.

use switchback_solver::Sense;
use switchback_solver::duality::Samples;
use switchback_solver::notation::variable;

use super::{DualChart, Prices, Reading};
use crate::Pixel;
use crate::scene::Pen;

const COLUMNS: usize = 90;
const ROWS: usize = 40;

impl Prices<'_> {
    /// `samples` are those of q, and `across` is the range of x.
    pub fn saddle(&self, samples: &Samples, across: [f64; 2], size: Pixel) -> DualChart {
        let (analysis, theme, i) = (self.analysis, self.theme, samples.axes[0]);
        let (dual, up) = (&analysis.dual, samples.ranges[0]);
        // The view is framed for the runs, and may leave out a well of L.
        let (places, width) =
            (samples.curve.iter().filter_map(|s| s.1.minimiser()), across[1] - across[0]);
        let places = places.map(|x| x[0].max(across[0] - 2.0 * width).min(across[1] + 2.0 * width));
        let wells = crate::chart::extent(places).unwrap_or(across);
        let across =
            [across[0].min(wells[0] - 0.15 * width), across[1].max(wells[1] + 0.15 * width)];
        let title =
            format!("${}$ across, {} up", variable(&dual.problem.variables[0]), self.symbol(i));
        let mut chart = self.chart(size, [across, up], Sense::Minimize, &title);
        chart.grips.push(self.grip(i, Reading::Axis(1)));

        let spread = |[low, high]: [f64; 2], count: usize| -> Vec<f64> {
            (0..count).map(|k| low + (high - low) * k as f64 / (count - 1) as f64).collect()
        };
        let (xs, mut w) = (spread(across, COLUMNS), self.w.clone());
        w[i] = 0.0;
        let along = |function: &switchback_solver::Function| function.grid(&[0.0], (0, &xs), None);
        let (mut rest, r) =
            (along(&dual.lagrangian(&w)), along(&dual.problem.constraints[i].function));
        let kept =
            dual.problem.constraints.iter().enumerate().filter(|(k, _)| !dual.priced.contains(k));
        for (_, constraint) in kept {
            let outside = rest.iter_mut().zip(along(&constraint.function));
            outside.filter(|(_, g)| constraint.excess(*g) != 0.0).for_each(|(l, _)| *l = f64::NAN);
        }
        let row = |price: f64| rest.iter().zip(&r).map(move |(l, r)| l + price * r);
        let values: Vec<f64> = spread(up, ROWS).into_iter().flat_map(row).collect();
        chart.relief(&values, COLUMNS, "not in $X$", &|value| self.sense().signed(value));

        // The minimiser leaps between wells, and the line must not join them.
        let floor = samples.curve.iter().map(|(price, least)| {
            let [x, y] = chart.place(least.minimiser().map_or(f64::NAN, |x| x[0]), *price);
            [y, x]
        });
        let floor = super::with_jumps(&floor.collect::<Vec<_>>());
        let floor: Vec<Pixel> = floor.into_iter().map(|[y, x]| [x, y]).collect();
        chart.scene.stroke(&floor, Pen::solid(theme.accent(), 2.0));
        let hand = theme.run(0).0;
        chart.scene.stroke(&across.map(|x| chart.place(x, self.w[i])), Pen::solid(hand, 1.5));
        let optimum = analysis.primal.minimiser().zip(analysis.multipliers.as_ref());
        let is_here = |best: &switchback_solver::Vector| {
            (0..best.len()).all(|k| k == i || best[k] == self.w[k])
        };
        let saddle = optimum.filter(|(_, best)| analysis.gap() == Some(0.0) && is_here(best));
        let saddle = saddle.map(|(x, best)| chart.place(x[0], best[i]));
        saddle.into_iter().for_each(|at| chart.dot(at, 3.5, theme.good()));
        if let Some(x) = self.reply.minimiser() {
            chart.dot(chart.place(x[0], self.w[i]), 5.5, hand);
        }
        saddle.into_iter().for_each(|at| chart.name("saddle", at, [-1.0, -1.0], theme.good()));
        chart
    }
}
