//! A whole figure as SVG, for the command and for pages before their scripts arrive.

use switchback_sheet::Study;
use switchback_solver::Trace;
use switchback_solver::notation::{count, list, plain, point};

use crate::{Annotations, Framing, Moment, Pixel, Plot, Theme};

pub struct Still<'a> {
    pub study: &'a Study,
    pub traces: &'a [Trace],
    /// None for the whole run.
    pub step: Option<usize>,
    pub size: Pixel,
    pub theme: Theme,
}

impl Still<'_> {
    pub fn svg(&self) -> String {
        let problem = &self.study.problem;
        let viewport =
            Framing::choose(problem, self.traces).viewport(self.study, [0, 1], self.size);
        let moment = Moment { run: 0, step: self.step, inner: None };
        let through = moment.position(self.traces).unwrap_or(&problem.start).clone();
        let plot =
            Plot { problem: problem.clone(), viewport, axes: [0, 1], through, theme: self.theme };
        let ground = plot.ground(moment.backdrop(self.traces).as_ref());
        let annotations = Annotations { legend: true, ..Annotations::default() };
        let overlay = plot.overlay(&ground, self.traces, moment, &annotations);
        crate::svg(&[&ground.scene, &overlay], Some(&self.description()))
    }

    /// What the figure shows, for a reader who cannot see it.
    pub fn description(&self) -> String {
        let problem = &self.study.problem;
        let picture = match problem.dimension() {
            1 => format!("The graph of the objective over {}", problem.variables[0]),
            2 => format!("Contours of the objective over {}", list(&problem.variables, "and")),
            _ => format!("A slice of the objective over {}", list(&problem.variables[..2], "and")),
        };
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
        }
        text
    }
}
