//! Keeps the runs in step with the sheet. Long runs go on in slices, and an edit abandons them.

use std::sync::Arc;
use std::time::Duration;

use leptos::prelude::*;
use switchback_figure::Framing;
use switchback_sheet::{Panel, Study};
use switchback_solver::{Run, Trace};

use super::Model;
use crate::screen::now;

/// Milliseconds of solving before the page gets a turn.
const SLICE: f64 = 10.0;
/// Milliseconds between pictures of a run that is still going on.
const PROGRESS: f64 = 300.0;
/// During a drag the second slice waits this long, since the next frame will most likely abandon the runs.
const NEXT_FRAME: Duration = Duration::from_millis(40);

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
    published: f64,
    /// Whether the runs have gone on since then.
    has_moved: bool,
}

pub(super) fn follow(model: Model) {
    let job = StoredValue::new_local(None::<Job>);
    let timer = StoredValue::new(None);
    Effect::new(move || {
        let Some(study) = model.sheet.with(|sheet| sheet.study.clone()).map(Arc::new) else {
            return;
        };
        if study.only_draws() {
            job.set_value(None);
            model.shown.set(None);
            return model.drawing.alone.set(Some(study));
        }
        model.drawing.alone.maybe_update(|alone| alone.take().is_some());
        job.update_value(|job| {
            // Panning or a new comment changes the sheet but not the runs.
            let same = job
                .take()
                .filter(|old| old.study.problem == study.problem && old.study.plans == study.plans);
            let start = || study.plans.iter().map(|plan| Run::new(&study.problem, plan)).collect();
            *job = Some(Job {
                has_moved: same.as_ref().is_none_or(|old| old.has_moved),
                runs: same.map_or_else(start, |old| old.runs),
                study,
                published: f64::NEG_INFINITY,
            });
        });
        work(model, job, timer, true);
    });
}

fn work(
    model: Model,
    job: StoredValue<Option<Job>, LocalStorage>,
    timer: StoredValue<Option<TimeoutHandle>>,
    is_first: bool,
) {
    timer.try_get_value().flatten().iter().for_each(TimeoutHandle::clear);
    let unfinished =
        job.try_update_value(|job| job.as_mut().is_some_and(|job| job.advance(model, is_first)));
    if unfinished == Some(true) {
        let is_dragged = is_first && model.pace.is_hurried.get_untracked();
        let delay = if is_dragged { NEXT_FRAME } else { Duration::ZERO };
        timer
            .set_value(set_timeout_with_handle(move || work(model, job, timer, false), delay).ok());
    }
}

impl Job {
    /// Works for one slice, or else shows the runs, which takes as long. The first slice does both if the runs
    /// end within it, or if a drag leaves no time for a second. True if there is more to do.
    fn advance(&mut self, model: Model, is_first: bool) -> bool {
        let mut is_due = !is_first && (!self.is_running() || now() - self.published > PROGRESS);
        if !is_due {
            let deadline = now() + SLICE;
            while self.is_running() && now() < deadline {
                self.has_moved = true;
                for run in &mut self.runs {
                    run.advance();
                }
            }
            is_due = is_first && (!self.is_running() || model.pace.is_hurried.get_untracked());
        }
        if is_due {
            self.publish(model);
            (self.published, self.has_moved) = (now(), false);
        }
        self.is_running() || self.has_moved
    }

    fn is_running(&self) -> bool {
        self.runs.iter().any(|run| run.trace().ending.is_none())
    }

    fn publish(&self, model: Model) {
        let (study, before) = (self.study.clone(), model.shown.get_untracked());
        let traces = match &before {
            Some(before) if !self.has_moved => before.traces.clone(),
            _ => self.runs.iter().map(|run| run.trace().clone()).collect(),
        };
        let steady = |before: &Arc<Shown>| {
            model.steady.get_value() && before.study.problem.variables == study.problem.variables
        };
        model.shown.set(Some(Arc::new(match before.filter(steady) {
            Some(before) => Shown { study, traces, framing: before.framing.clone() },
            None => Shown::framed(study, traces),
        })));
    }
}
