//! Errors on a logarithmic scale, a curve for each run.

use switchback_solver::Trace;
use switchback_solver::convergence::Curve;

use super::{Frame, extent};
use crate::scene::Pen;
use crate::ticks::ticks;
use crate::{Moment, Pick, Pixel, Scene, Theme, distance};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Abscissa {
    Steps,
    /// Evaluations of f, its gradient and its Hessian, each counted once.
    Evaluations,
}

pub struct Convergence<'a> {
    pub traces: &'a [Trace],
    /// One for each trace.
    pub curves: &'a [Curve],
    pub abscissa: Abscissa,
    /// Whether to draw the theorem's bound of the run in focus, where it bounds this measure.
    pub bound: bool,
    pub moment: Moment,
    pub pointed: Option<Pick>,
}

impl Convergence<'_> {
    fn cost(&self, run: usize, k: usize) -> f64 {
        match self.abscissa {
            Abscissa::Steps => k as f64,
            Abscissa::Evaluations => self.traces[run].at(k).evaluations.total() as f64,
        }
    }

    pub fn scene(&self, size: Pixel, theme: Theme) -> Scene {
        let runs = 0..self.curves.len().min(self.traces.len());
        let exponents = self
            .curves
            .iter()
            .flat_map(|curve| &curve.points)
            .map(|&(_, error)| libm::log10(error));
        let [least, most] = extent(exponents).unwrap_or([-1.0, 0.0]);
        // Below sixteen digits of the largest error there is only rounding, unless the run began huge.
        let rounding = (most - 16.0).min(-16.0);
        // An error of exactly zero has no logarithm. It is drawn on the lowest rule, which then stands for 0.
        let has_zero =
            self.curves.iter().flat_map(|curve| &curve.points).any(|&(_, error)| error == 0.0);
        let least = if has_zero { (least - 1.0).min(most - 16.0) } else { least }.max(rounding);
        let decades = ((most.ceil() - least.floor()) / ((size[1] - 46.0) / 30.0).max(2.0).floor())
            .ceil()
            .max(1.0);
        let top = most.ceil();
        let rows = ((top - least + 0.01) / decades).ceil().max(1.0);
        let bottom = top - rows * decades;
        let up = (0..=rows as u32).map(|i| top - decades * f64::from(i));
        let label = |e: f64| match e {
            _ if has_zero && e == bottom => "0".to_owned(),
            0.0 => "1".to_owned(),
            _ => format!("1e{e}").replace('-', "−"),
        };
        let up = up.map(|e| (e, label(e))).collect();
        let longest =
            runs.clone().map(|run| self.cost(run, self.traces[run].steps())).fold(1.0, f64::max);
        let mut across = ticks([0.0, longest], size[0] / 60.0);
        across.retain(|(value, _)| value.fract() == 0.0);
        let title = if self.abscissa == Abscissa::Steps { "step" } else { "evaluations" };
        let (frame, mut scene) =
            Frame::draw(size, theme, [[0.0, longest], [bottom, top]], [across, up], title);

        let place = |run: usize, k: usize, error: f64| {
            let exponent = libm::log10(error);
            frame.pixel([self.cost(run, k), if exponent < bottom { bottom } else { exponent }])
        };
        if let Some(curve) = self.curves.get(self.moment.run).filter(|_| self.bound) {
            let guarantee = self.traces[self.moment.run]
                .guarantee
                .as_ref()
                .filter(|g| g.measure == curve.measure);
            let bound = |&(k, _): &(usize, f64)| Some(place(self.moment.run, k, guarantee?.at(k)));
            scene.stroke(
                &curve.points.iter().filter_map(bound).collect::<Vec<_>>(),
                Pen::dashed(theme.muted(), 1.2),
            );
        }
        for run in runs {
            let points: Vec<_> = self.curves[run]
                .points
                .iter()
                .map(|&(k, error)| (k, error, place(run, k, error)))
                .collect();
            self.draw_run(&mut scene, run, &points);
        }
        scene.clip = scene.frame();
        scene.light(self.pointed);
        scene
    }

    fn draw_run(&self, scene: &mut Scene, run: usize, points: &[(usize, f64, Pixel)]) {
        let (colour, marker) = scene.theme.run(run);
        let now = self
            .moment
            .step
            .map_or(points.len(), |step| points.partition_point(|&(k, ..)| k <= step));
        let path: Vec<Pixel> = points.iter().map(|&(.., at)| at).collect();
        scene.stroke(&path[now.saturating_sub(1)..], Pen::solid(colour.faded(0.4), 1.5));
        scene.stroke(&path[..now], Pen::solid(colour, 1.9));
        let spacing = if points.len() > 45 { 40.0 } else { 5.0 };
        let mut marked = [f64::NEG_INFINITY; 2];
        for (i, &(k, error, at)) in points.iter().enumerate() {
            scene.offer(at, Pick::Iterate { run, k });
            if distance(marked, at) >= spacing {
                marked = at;
                let colour = if i < now { colour } else { colour.faded(0.5) };
                if error == 0.0 {
                    scene.hollow_marker(at, 3.4, colour)
                } else {
                    scene.solid_marker(at, marker, 2.6, colour)
                }
            }
        }
        if let Some(&at) =
            path[..now].last().filter(|_| self.moment.step.is_some() && self.moment.run == run)
        {
            scene.marker(at, marker, 4.6, colour);
        }
    }
}
