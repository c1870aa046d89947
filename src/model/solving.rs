//! Keeps the runs in step with the sheet. Long runs go on in slices, and an edit abandons them.

use std::sync::Arc;

use leptos::prelude::*;
use switchback_figure::Framing;
use switchback_sheet::{Panel, Study};
use switchback_solver::{Run, Trace};

use super::{Model, Opening, Slices};

/// A problem with its runs. They change together, so a panel never sees one without the other.
pub struct Shown {
    pub study: Arc<Study>,
    pub traces: Arc<[Trace]>,
    pub framing: Framing,
}

impl Shown {
    pub(super) fn framed(study: Arc<Study>, traces: Arc<[Trace]>) -> Shown {
        let is_blank = study.drawing.is_blank();
        let drawn =
            if is_blank { Vec::new() } else { study.evaluation(&traces, None).picture().overlay };
        Shown { framing: Framing::choose(&study.problem, &traces).holding(&drawn), study, traces }
    }

    /// The panel that the sheet's `show` asks for beside the plot.
    pub fn side_panel(&self) -> Option<Panel> {
        let beside = |panel: &Panel| {
            matches!(
                panel,
                Panel::Convergence
                    | Panel::LineSearch
                    | Panel::Kkt
                    | Panel::Dual
                    | Panel::Fit
                    | Panel::Tree
            )
        };
        self.study.show.iter().copied().find(beside)
    }
}

struct Job {
    study: Arc<Study>,
    runs: Vec<Run>,
    /// Whether the runs have gone on since they were last shown.
    has_moved: bool,
}

pub(super) fn follow(model: Model) {
    let slices = Slices::new(model.pace, Job::advance, move |job, _| job.publish(model));
    Effect::new(move || {
        let Some(study) = model.sheet.with(|sheet| sheet.study.clone()).map(Arc::new) else {
            return;
        };
        if study.only_draws() {
            slices.abandon();
            model.shown.set(None);
            return model.drawing.alone.set(Some(study));
        }
        model.drawing.alone.maybe_update(|alone| alone.take().is_some());
        // Panning or a new comment changes the sheet but not the runs.
        let same = slices
            .abandon()
            .filter(|old| old.study.problem == study.problem && old.study.plans == study.plans);
        let start = || study.plans.iter().map(|plan| Run::new(&study.problem, plan)).collect();
        let has_moved = same.as_ref().is_none_or(|old| old.has_moved);
        let runs = same.map_or_else(start, |old| old.runs);
        slices.begin(Job { study, runs, has_moved }, Opening::Slice);
    });
}

impl Job {
    fn advance(&mut self) -> bool {
        let is_running = |run: &Run| run.trace().ending.is_none();
        for run in self.runs.iter_mut().filter(|run| is_running(run)) {
            run.advance();
            self.has_moved = true;
        }
        self.runs.iter().any(is_running)
    }

    fn publish(&mut self, model: Model) {
        let (study, before) = (self.study.clone(), model.shown.get_untracked());
        let traces = match &before {
            Some(before) if !self.has_moved => before.traces.clone(),
            _ => self.runs.iter().map(|run| run.trace().clone()).collect(),
        };
        self.has_moved = false;
        let steady = |before: &Arc<Shown>| {
            model.steady.get_value() && before.study.problem.variables == study.problem.variables
        };
        model.shown.set(Some(Arc::new(match before.filter(steady) {
            Some(before) => Shown { study, traces, framing: before.framing.clone() },
            None => Shown::framed(study, traces),
        })));
    }
}
