//! φ(α) along the current ray, with the rule's tests, the lengths that pass them, and each trial.

use switchback_solver::{Curvature, Field, LineSearch, Problem, Sort};

use super::{Frame, extent, padded};
use crate::geometry::{Rect, distance, heading, moved};
use crate::label::Font;
use crate::scene::Pen;
use crate::theme::Marker;
use crate::ticks::{round_to, ticks};
use crate::{Pick, Pixel, Scene, Theme};

const SAMPLES: usize = 240;

/// The ray, sampled over the lengths worth seeing.
pub struct SearchChart {
    search: LineSearch,
    /// α and φ(α), in rising α.
    samples: Vec<[f64; 2]>,
    origin: f64,
    frame: Frame,
    backdrop: Scene,
}

impl SearchChart {
    pub fn new(problem: &Problem, search: &LineSearch, size: Pixel, theme: Theme) -> SearchChart {
        let field: &dyn Field = search.merit.as_deref().unwrap_or(&problem.objective);
        let phi = |alpha: f64| field.value(search.point(alpha).as_slice());
        let [first, last] = lengths(search, &phi);
        let alphas = (0..=SAMPLES).map(|i| first + (last - first) * i as f64 / SAMPLES as f64);
        let samples: Vec<[f64; 2]> = alphas.map(|alpha| [alpha, phi(alpha)]).collect();
        let origin = phi(0.0);
        let [least, most] =
            extent(samples.iter().map(|s| s[1]).chain([origin])).unwrap_or([0.0, 1.0]);
        // What matters is the dip. The climb beyond it may be a million times as high, and is cut off.
        let dip = if origin > least { origin - least } else { most - origin };
        let taken = search.alpha.map_or(origin, phi);
        let heights =
            padded([least, most.min(origin + 0.7 * dip).max(taken).max(search.reference)], 0.1);
        let axes = [ticks([first, last], size[0] / 65.0), ticks(heights, size[1] / 42.0)];
        let (frame, backdrop) =
            Frame::draw(size, theme, [[first, last], heights], axes, "step length $α$");
        SearchChart { search: search.clone(), samples, origin, frame, backdrop }
    }

    /// The length under a pixel, to no more digits than a hand can mean.
    pub fn alpha_at(&self, pixel: Pixel) -> Option<f64> {
        let within = (self.frame.area.low[0]..=self.frame.area.high[0]).contains(&pixel[0]);
        within.then(|| round_to(self.frame.point(pixel)[0], self.frame.viewport.grain(0)))
    }

    /// The stretches of α that pass all the rule's tests.
    pub(crate) fn accepted(&self) -> Vec<[f64; 2]> {
        let LineSearch { sigma: Some(sigma), reference, slope, curvature, .. } = self.search else {
            return Vec::new();
        };
        let passes = |i: usize| {
            let [alpha, value] = self.samples[i];
            let (before, after) =
                (self.samples[i.saturating_sub(1)], self.samples[(i + 1).min(SAMPLES)]);
            let here = (after[1] - before[1]) / (after[0] - before[0]);
            let long_enough = match curvature {
                Some(Curvature::Wolfe(c)) => here >= c * slope,
                Some(Curvature::StrongWolfe(c)) => here.abs() <= -c * slope,
                Some(Curvature::Goldstein(c)) => value >= self.origin + c * alpha * slope,
                None => true,
            };
            alpha >= 0.0 && value <= reference + sigma * alpha * slope && long_enough
        };
        let marks: Vec<(f64, bool)> =
            (0..=SAMPLES).map(|i| (self.samples[i][0], passes(i))).collect();
        marks
            .chunk_by(|a, b| a.1 == b.1)
            .filter(|run| run[0].1)
            .map(|run| [run[0].0, run[run.len() - 1].0])
            .collect()
    }

    pub fn scene(&self, run: usize, pointed: Option<Pick>, alpha: Option<f64>) -> Scene {
        let (mut scene, area) = (self.backdrop.clone(), self.frame.area);
        let theme = scene.theme;
        let column = |alpha: f64| self.frame.pixel([alpha, 0.0])[0];
        for [from, to] in self.accepted() {
            let band = |top: f64| Rect {
                low: [column(from) - 0.5, top],
                high: [column(to) + 0.5, area.high[1]],
            };
            scene.fill_rect(band(area.low[1]), theme.good().faded(0.1));
            scene.fill_rect(band(area.high[1] - 3.0), theme.good());
        }
        let tests = self.draw_tests(&mut scene);
        let curve: Vec<Pixel> =
            self.samples.iter().map(|&sample| self.frame.pixel(sample)).collect();
        scene.stroke(&curve, Pen::solid(theme.ink(), 1.9));
        if let Some(alpha) = alpha {
            scene.stroke(
                &[[column(alpha), area.low[1]], [column(alpha), area.high[1]]],
                Pen::solid(theme.muted(), 1.0),
            );
        }
        scene.clip = scene.frame();
        scene.hollow_marker(self.frame.pixel([0.0, self.origin]), 4.5, theme.ink());
        self.draw_trials(&mut scene, run);
        for (name, at) in tests {
            scene.name_in(Font::Sans, name, at, [-0.3, 1.0], theme.accent());
        }
        scene.light(pointed);
        scene
    }

    /// Draws the tangent and the tests, and returns where to name the tests.
    fn draw_tests(&self, scene: &mut Scene) -> Vec<(&'static str, Pixel)> {
        let (search, theme, end) = (&self.search, scene.theme, self.samples[SAMPLES][0]);
        let ray = |value: f64, slope: f64| {
            [self.frame.pixel([0.0, value]), self.frame.pixel([end, value + end * slope])]
        };
        scene.stroke(&ray(self.origin, search.slope), Pen::dashed(theme.muted(), 1.0));
        let mut lines = Vec::new();
        lines.extend(
            search.sigma.map(|sigma| ("Armijo", ray(search.reference, sigma * search.slope))),
        );
        let limits = match search.curvature {
            Some(Curvature::Goldstein(c)) => {
                lines.push(("Goldstein", ray(self.origin, c * search.slope)));
                vec![]
            }
            Some(Curvature::Wolfe(c)) => vec![c * search.slope],
            Some(Curvature::StrongWolfe(c)) => vec![c * search.slope, -c * search.slope],
            None => vec![],
        };
        // A limit on the slope is shown as the tangent where φ first reaches it.
        for limit in limits {
            let reached = self
                .samples
                .windows(2)
                .find(|s| s[0][0] >= 0.0 && s[1][1] - s[0][1] >= limit * (s[1][0] - s[0][0]));
            let Some(&[[alpha, value], _]) = reached else { continue };
            let at = self.frame.pixel([alpha, value]);
            if let Some(along) = heading(at, self.frame.pixel([alpha + end, value + end * limit])) {
                lines.push(("Wolfe", [moved(at, along, -30.0), moved(at, along, 30.0)]));
            }
        }
        lines.iter().for_each(|(_, line)| scene.stroke(line, Pen::solid(theme.accent(), 1.3)));
        let visible = |(name, [a, b]): (&'static str, [Pixel; 2])| {
            Some((name, self.frame.area.clip_segment(a, b)?.1))
        };
        lines.into_iter().filter_map(visible).collect()
    }

    fn draw_trials(&self, scene: &mut Scene, run: usize) {
        let (area, theme) = (self.frame.area, scene.theme);
        let mut marked: Vec<Pixel> = Vec::new();
        let mut trials: Vec<_> = self.search.trials.iter().enumerate().collect();
        trials.order_by_key(|(_, trial)| Some(trial.alpha) != self.search.alpha);
        for (i, trial) in trials {
            let exact = self.frame.pixel([
                trial.alpha,
                if trial.value.is_nan() { f64::INFINITY } else { trial.value },
            ]);
            let at = [exact[0], exact[1].clamp(area.low[1], area.high[1])];
            if !area.grown(1.0).contains(at)
                || marked.iter().any(|&other| distance(other, at) < 8.0)
            {
                continue;
            }
            marked.push(at);
            let taken = Some(trial.alpha) == self.search.alpha;
            let colour = if taken { theme.run(run).0 } else { theme.muted() };
            match taken {
                true => scene.marker(at, theme.run(run).1, 5.0, colour),
                // A triangle on the top edge points to a trial that is off the chart.
                false if at != exact => scene.marker(at, Marker::Triangle, 3.6, colour),
                false => scene.hollow_marker(at, 4.0, colour),
            }
            scene.offer(at, Pick::Trial(i));
            scene.reserve(at, 4.0);
            scene.name_in(
                Font::Sans,
                &(i + 1).to_string(),
                at,
                [0.0, if at == exact { -1.0 } else { 1.0 }],
                colour,
            );
        }
    }
}

/// The range of α: the first dip of φ and the length taken, and the other trials unless they would dwarf those.
fn lengths(search: &LineSearch, phi: &dyn Fn(f64) -> f64) -> [f64; 2] {
    let taken = search.alpha.filter(|&alpha| alpha != 0.0);
    let mut dip = taken
        .or(search.trials.last().map(|trial| trial.alpha))
        .filter(|&alpha| alpha != 0.0)
        .unwrap_or(1.0);
    for _ in 0..40 {
        let lower = [0.5, 2.0]
            .map(|factor| factor * dip)
            .into_iter()
            .find(|&other| phi(other) < phi(dip) || phi(dip).is_nan());
        match lower.filter(|other| taken.is_none_or(|taken| other.abs() <= 8.0 * taken.abs())) {
            Some(other) => dip = other,
            None => break,
        }
    }
    let core = dip.abs().max(taken.unwrap_or(0.0).abs());
    let near =
        search.trials.iter().map(|trial| trial.alpha).filter(|alpha| alpha.abs() <= 8.1 * core);
    let wanted = near.chain([0.0, 2.4 * dip]).chain(taken.map(|alpha| 1.3 * alpha));
    extent(wanted).unwrap_or([0.0, 1.0]).map(|end| 1.06 * end)
}
