//! The dual function q: a curve under the primal value for one multiplier, and contours for two.

use switchback_solver::Sense;
use switchback_solver::duality::Samples;

use super::{DualChart, Prices, Reading, heights};
use crate::Pixel;
use crate::scene::Pen;

impl Prices<'_> {
    pub fn function(&self, samples: &Samples, size: Pixel) -> DualChart {
        match samples.axes[..] {
            [across, up] => self.contours(samples, [across, up], size),
            _ => self.curve(samples, size),
        }
    }

    fn curve(&self, samples: &Samples, size: Pixel) -> DualChart {
        let (analysis, theme, i) = (self.analysis, self.theme, samples.axes[0]);
        let values = samples.curve.iter().map(|(_, least)| least.value);
        let window = [samples.ranges[0], heights(values, &[analysis.primal.value, analysis.value])];
        let mut chart = self.chart(size, window, self.sense(), &self.symbol(i));
        chart.grips.push(self.grip(i, Reading::Axis(0)));
        chart.graph(&samples.curve, [self.infinity(), "$X$ is empty"]);

        let ceiling = window[0].map(|end| chart.place(end, analysis.primal.value));
        chart.scene.stroke(&ceiling, Pen::dashed(theme.good(), 1.4));
        let (area, hand) = (chart.frame.area, theme.run(0).0);
        let column = chart.place(self.w[i], 0.0)[0];
        let upright = [[column, area.low[1]], [column, area.high[1]]];
        chart.scene.stroke(&upright, Pen::solid(hand.faded(0.6), 1.2));
        let here = chart.place(self.w[i], self.reply.value);
        if let Some(best) = &analysis.multipliers {
            chart.gap(analysis, best[i]);
            // With other multipliers off their best, this curve passes below q*.
            if (0..best.len()).all(|k| k == i || best[k] == self.w[k]) {
                chart.dot(chart.place(best[i], analysis.value), 3.5, theme.good());
            }
        }
        chart.dot([column, here[1].clamp(area.low[1], area.high[1])], 5.5, hand);
        chart.name("$f^*$", [ceiling[1][0] - 4.0, ceiling[1][1]], [-1.0, chart.up()], theme.good());
        if let Some((t, least)) =
            samples.curve.iter().rev().skip(samples.curve.len() / 6).find(|s| s.1.value.is_finite())
        {
            chart.name("$q$", chart.place(*t, least.value), [-1.0, -chart.up()], theme.accent());
        }
        chart
    }

    fn contours(&self, samples: &Samples, axes: [usize; 2], size: Pixel) -> DualChart {
        let (theme, window) = (self.theme, [samples.ranges[0], samples.ranges[1]]);
        let title = format!("{} across, {} up", self.symbol(axes[0]), self.symbol(axes[1]));
        let mut chart = self.chart(size, window, Sense::Minimize, &title);
        chart.grips.extend([0, 1].map(|axis| self.grip(axes[axis], Reading::Axis(axis))));
        // The ramp is brightest at the least values, and the best q is the greatest.
        let depths: Vec<f64> = samples.grid.iter().map(|q| -q).collect();
        chart.relief(&depths, depths.len().isqrt(), self.infinity(), &|depth| {
            -self.sense().signed(depth)
        });
        let best = self.analysis.multipliers.as_ref().map(|w| chart.place(w[axes[0]], w[axes[1]]));
        best.into_iter().for_each(|at| chart.dot(at, 3.5, theme.good()));
        chart.dot(chart.place(self.w[axes[0]], self.w[axes[1]]), 5.5, theme.run(0).0);
        best.into_iter().for_each(|at| chart.name("$q^*$", at, [1.0, -1.0], theme.good()));
        chart
    }
}
