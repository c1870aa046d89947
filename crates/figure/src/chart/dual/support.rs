//! The two charts on which the multiplier is a slope: the set of pairs (g, f), and the value function p.
//!
//! The line of slope −μ through (0, q) lies under both. A gap is a dent above 0 that no line can enter.

use switchback_solver::duality::{Image, Samples};

use super::{DualChart, Prices, Reading, heights};
use crate::chart::{extent, padded};
use crate::geometry::{Rect, is_finite};
use crate::scene::Pen;
use crate::theme::Marker;
use crate::{Pixel, distance};

/// A set of no more points than this is shown whole.
const FEW: usize = 130;
/// Strips in which the lowest point is found, to choose the heights that are shown.
const STRIPS: usize = 16;

impl Prices<'_> {
    /// The pairs for constraint i, with any other priced constraints counted in the height.
    pub fn set(&self, image: &Image, i: usize, across: [f64; 2], size: Pixel) -> DualChart {
        let (theme, pairs, cells) = (self.theme, image.pairs(i, self.w), image.cells());
        let is_few = cells.is_empty() && pairs.len() <= FEW;
        let all = extent(pairs.iter().map(|pair| pair[0]).chain([0.0])).filter(|_| is_few);
        let across = all.map_or(across, |all| padded(all, 0.1));
        let mut floor = [f64::NAN; STRIPS];
        for &[r, height] in pairs.iter().filter(|pair| (across[0]..across[1]).contains(&pair[0])) {
            let strip = ((r - across[0]) / (across[1] - across[0]) * STRIPS as f64) as usize;
            floor[strip.min(STRIPS - 1)] = floor[strip.min(STRIPS - 1)].min(height);
        }
        let mut kept = vec![self.analysis.primal.value, self.analysis.value];
        kept.extend(pairs.iter().filter(|_| is_few).map(|pair| pair[1]));
        let constraint = &self.analysis.dual.problem.constraints[i];
        let title = format!("${}(x)$", constraint.name);
        let mut chart =
            self.chart(size, [across, heights(floor.into_iter(), &kept)], self.sense(), &title);

        let pixels: Vec<Pixel> = pairs.iter().map(|&[r, height]| chart.place(r, height)).collect();
        let shapes = cells.iter().map(|cell| cell.iter().map(|&k| pixels[k]).collect::<Vec<_>>());
        let (regions, curves): (Vec<_>, Vec<_>) = shapes
            .filter(|shape| shape.iter().copied().all(is_finite))
            .partition(|shape| shape.len() == 3);
        let (regions, slivers): (Vec<_>, Vec<_>) =
            regions.into_iter().map(wound).partition(|r| turn(r) > 1e-3);
        // Where f is a function of g alone, the whole set is a curve.
        let slivers = if regions.is_empty() { slivers } else { Vec::new() };
        chart.scene.fill(regions, theme.accent().faded(0.3));
        let near = chart.frame.area.grown(2.0 * size[1]);
        for path in
            curves.iter().chain(&slivers).filter(|path| path.iter().all(|&p| near.contains(p)))
        {
            chart.scene.stroke(path, Pen::solid(theme.accent(), 2.0));
        }
        for &at in pixels.iter().filter(|_| cells.is_empty()) {
            chart.scene.solid_marker(
                at,
                Marker::Circle,
                if is_few { 3.2 } else { 1.6 },
                theme.accent(),
            );
        }
        if !constraint.is_equality() {
            let Rect { low, high } = chart.scene.clip;
            let infeasible = Rect { low: [chart.place(0.0, 0.0)[0], low[1]], high };
            chart.scene.fill_rect(infeasible, theme.veil().faded(0.5));
        }
        self.support(&mut chart, i);
        chart
    }

    /// p(u), from [`switchback_solver::duality::Survey::of_value`].
    pub fn value(&self, samples: &Samples, size: Pixel) -> DualChart {
        let (analysis, i) = (self.analysis, samples.axes[0]);
        let values = samples.curve.iter().map(|(_, least)| least.value);
        let window = [samples.ranges[0], heights(values, &[analysis.primal.value, analysis.value])];
        let constraint = &analysis.dual.problem.constraints[i];
        let sign = if constraint.is_equality() { '=' } else { '≤' };
        let title = format!("$u$, where ${} {sign} u$", constraint.name);
        let mut chart = self.chart(size, window, self.sense(), &title);
        chart.graph(&samples.curve, ["unbounded", "infeasible"]);
        self.support(&mut chart, i);
        chart
    }

    /// The upright axis with f* and q on it, and the line, which touches where the minimiser is.
    fn support(&self, chart: &mut DualChart, i: usize) {
        let (analysis, theme, q) = (self.analysis, self.theme, self.reply.value);
        let (area, hand) = (chart.frame.area, theme.run(0).0);
        let middle =
            self.sense().signed(chart.frame.point([0.0, (area.low[1] + area.high[1]) / 2.0])[1]);
        let pivot = [analysis.value, analysis.primal.value].into_iter().find(|v| v.is_finite());
        chart.grips.push(self.grip(i, Reading::Slope(pivot.unwrap_or(middle))));

        let axis = chart.place(0.0, 0.0)[0];
        chart
            .scene
            .stroke(&[[axis, area.low[1]], [axis, area.high[1]]], Pen::solid(theme.muted(), 1.0));
        let line = chart.frame.viewport.window[0].map(|u| chart.place(u, q - self.w[i] * u));
        chart.scene.stroke(&line, Pen::solid(hand, 1.8));
        chart.gap(analysis, 0.0);
        let (primal, intercept) = (chart.place(0.0, analysis.primal.value), chart.place(0.0, q));
        chart.dot(primal, 3.5, theme.good());
        chart.dot(intercept, 5.5, hand);
        let touch = self.reply.minimiser().filter(|_| analysis.dual.priced.len() == 1).map(|x| {
            let r = analysis.dual.problem.constraints[i].function.value(x.as_slice());
            chart.place(r, q - self.w[i] * r)
        });
        if let Some(at) = touch.filter(|&at| distance(at, intercept) > 7.0) {
            chart.scene.hollow_marker(at, 4.2, hand);
        }
        chart.name("$f^*$", primal, [1.0, chart.up()], theme.good());
        chart.name("$q$", intercept, [-1.0, -chart.up()], hand);
        if q == f64::NEG_INFINITY {
            let edge = if chart.up() < 0.0 { area.high[1] } else { area.low[1] };
            chart.name(self.infinity(), [axis, edge], [-1.0, chart.up()], hand);
        }
    }
}

/// Twice a triangle's signed area.
fn turn(t: &[Pixel]) -> f64 {
    (t[1][0] - t[0][0]) * (t[2][1] - t[0][1]) - (t[1][1] - t[0][1]) * (t[2][0] - t[0][0])
}

/// The map folds the mesh over itself, and triangles unite only if all wind the same way.
fn wound(mut triangle: Vec<Pixel>) -> Vec<Pixel> {
    if turn(&triangle) < 0.0 {
        triangle.reverse();
    }
    triangle
}
