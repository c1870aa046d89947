//! A whole figure as SVG, for the command and for pages before their scripts arrive.

mod compact;
mod side;

use switchback_sheet::drawing::{Element, Picture};
use switchback_sheet::{Panel, Study};
use switchback_solver::notation::{count, list, plain, point};
use switchback_solver::{Problem, Reason, Trace};

use crate::{
    Annotations, Basins, Camera, Framing, Layers, Moment, Pixel, Plot, Surface, Theme, board,
};

pub struct Still<'a> {
    pub study: &'a Study,
    pub traces: &'a [Trace],
    /// None for the whole run.
    pub step: Option<usize>,
    pub size: Pixel,
    pub theme: Theme,
    pub viewpoint: Viewpoint,
}

/// What a reader chooses in a live figure without changing its sheet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewpoint {
    /// The run whose reasoning is shown.
    pub run: usize,
    /// The variables across and up.
    pub axes: [usize; 2],
    pub camera: Camera,
}

impl Default for Viewpoint {
    fn default() -> Viewpoint {
        Viewpoint { run: 0, axes: [0, 1], camera: Camera::default() }
    }
}

impl Viewpoint {
    /// Its axes, or else the first two if the problem has since lost one of those variables.
    pub fn axes_for(self, problem: &Problem) -> [usize; 2] {
        if self.axes.iter().all(|&i| i < problem.dimension()) { self.axes } else { [0, 1] }
    }
}

impl<'a> Still<'a> {
    /// The whole of the runs in the light theme, from the first viewpoint. It needs a size only to be drawn.
    pub fn new(study: &'a Study, traces: &'a [Trace]) -> Self {
        Still {
            study,
            traces,
            step: None,
            size: [0.0; 2],
            theme: Theme::Light,
            viewpoint: Viewpoint::default(),
        }
    }

    pub fn svg(&self) -> String {
        if self.study.drawing.is_blank() && self.study.has_plot() {
            return self.plot(self.size, &[], Some(&self.description()));
        }
        board::svg(self, &self.drawing())
    }

    fn moment(&self) -> Moment {
        Moment { run: self.viewpoint.run, step: self.step, inner: None }
    }

    fn drawing(&self) -> Picture {
        self.study.evaluation(self.traces, self.step).picture()
    }

    /// The problem's plot, with what the sheet draws over it.
    pub(crate) fn plot(&self, size: Pixel, drawn: &[Element], description: Option<&str>) -> String {
        let problem = &self.study.problem;
        let axes = self.viewpoint.axes_for(problem);
        let viewport =
            Framing::choose(problem, self.traces).holding(drawn).viewport(self.study, axes, size);
        let (moment, probe, quote) = (self.moment(), self.probe(), self.quote());
        let prices = quote.as_ref().map(|quote| quote.prices(self.theme));
        let (picture, layers) = (self.study.picture(), Layers::of(self.study));
        let position = (probe.as_ref().map(|(x, _)| x))
            .or_else(|| prices.as_ref()?.reply.minimiser())
            .or(moment.position(self.traces))
            .filter(|_| picture != Panel::Basins);
        let through = position.unwrap_or(&problem.start).clone();
        let plot = Plot { problem: problem.clone(), viewport, axes, through, theme: self.theme };
        let backdrop = (prices.as_ref().map(|prices| prices.backdrop()))
            .or_else(|| moment.backdrop(self.traces).filter(|_| probe.is_none()));
        let probe = probe.as_ref().map(|(x, inspection)| (x, inspection));
        let annotations = Annotations { legend: probe.is_none(), probe, ..Annotations::default() };
        let (ground, overlay) = if picture == Panel::Surface {
            let view =
                Surface::new(&plot, backdrop.as_ref(), layers).view(self.viewpoint.camera, false);
            let overlay = view.overlay(&plot, self.traces, moment, &annotations);
            (view.scene, overlay)
        } else {
            let ground = match self.study.plans.get(moment.run).filter(|_| picture == Panel::Basins)
            {
                Some(plan) => {
                    Basins::new(&plot, plan, Basins::STILL).finished().ground(&plot, layers)
                }
                None => layers.over(&plot, plot.ground(backdrop.as_ref())),
            };
            let overlay = match &prices {
                Some(prices) => prices.overlay(&plot, &ground),
                None => plot.overlay(&ground, self.traces, moment, &annotations),
            };
            (ground.scene, overlay)
        };
        let is_flat = picture != Panel::Surface && axes == [0, 1];
        let sketch = plot.sketch(if is_flat { drawn } else { &[] }, &overlay);
        crate::svg(&[&ground, &sketch, &overlay], description)
    }

    /// What the figure shows, for a reader who cannot see it.
    pub fn description(&self) -> String {
        let drawn = (!self.study.drawing.is_blank()).then(|| board::description(&self.drawing()));
        let solved = self.study.has_plot().then(|| self.plot_description());
        solved.into_iter().chain(drawn).collect::<Vec<_>>().join(" ")
    }

    /// What the problem's plot shows.
    pub fn plot_description(&self) -> String {
        let problem = &self.study.problem;
        let subject = match (self.study.picture(), problem.dimension()) {
            (Panel::Basins, _) => "Basins of attraction",
            (Panel::Surface, _) => "The surface of the objective",
            (_, 1) => "The graph of the objective",
            (_, 2) => "Contours of the objective",
            _ => "A slice of the objective",
        };
        let shown = self
            .viewpoint
            .axes_for(problem)
            .into_iter()
            .filter_map(|i| problem.variables.get(i).cloned());
        let variables = list(&shown.collect::<Vec<_>>(), "and");
        let picture = format!("{subject} over {variables}");
        let constraints = match problem.constraints.len() {
            0 => String::new(),
            m => format!(", with {}", count(m, "constraint")),
        };
        let mut text = format!("{picture}{constraints}.");
        for trace in self.traces {
            let k = self.step.map_or(trace.steps(), |k| k.min(trace.steps()));
            let (name, from, to) =
                (trace.plan.entry.name, point(&trace.at(0).step.x), point(&trace.at(k).step.x));
            text += &plain(&format!(" {name} goes from {from} to {to} in {}.", count(k, "step")));
            let is_over = k == trace.steps();
            let ending = trace
                .ending
                .as_ref()
                .filter(|(stop, _)| is_over && stop.reason == Reason::Converged);
            if let Some((_, judgement)) = ending {
                text += &plain(&format!(" Verdict: {}.", judgement.headline.trim_end_matches('.')));
            }
        }
        text
    }
}
