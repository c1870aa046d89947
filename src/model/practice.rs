//! A second model of the same sheet, whose runs stop at the last step that has been revealed.
//!
//! The panels are given only this one, so none of them, present or future, can show a later step.

use std::sync::Arc;

use leptos::prelude::*;
use switchback_sheet::{Panel, Study};
use switchback_solver::{Plan, Problem, Trace};

use super::{Drawing, Inspector, Model, Replay, Shown};

/// What is being practised. Any change to it starts again.
type Subject = Option<(Arc<Problem>, Vec<Plan>)>;

#[derive(Clone, Copy)]
pub struct Practice {
    whole: Model,
    pub veiled: Model,
    /// The last iterate on show.
    pub revealed: RwSignal<usize>,
    pub subject: Memo<Subject>,
}

impl Practice {
    pub fn new(whole: Model) -> Practice {
        let (shown, revealed) = (RwSignal::new(None::<Arc<Shown>>), RwSignal::new(0));
        let replay = Replay::new(shown, Some(0));
        let drawing = Drawing::new(shown, replay, whole.steady);
        Effect::new(move || drawing.alone.set(whole.drawing.alone.get()));
        let veiled = Model {
            shown,
            replay,
            inspector: Inspector::new(shown, replay, whole.panel),
            drawing,
            ..whole
        };
        let subject = Memo::new(move |_| {
            whole.with_shown(|all| (all.study.problem.clone(), all.study.plans.clone()))
        });
        Effect::new(move |earlier: Option<(Subject, usize)>| {
            let (now, (before, shown_until)) = (subject.get(), earlier.unwrap_or_default());
            if now != before {
                revealed.set(0);
            }
            let k = revealed.get();
            // The window is chosen from what is on show, or it would point to the answer.
            let held =
                shown.get_untracked().filter(|_| whole.steady.get_value() && k <= shown_until);
            shown.set(whole.with_shown(|all| {
                // The basins are drawn from runs of their own, which go to the end.
                let mut study = Study::clone(&all.study);
                study.show.retain(|panel| *panel != Panel::Basins);
                let mut cut = Shown::framed(
                    Arc::new(study),
                    all.traces.iter().map(|trace| until(trace, k)).collect(),
                );
                if let Some(held) =
                    held.filter(|held| held.study.problem.variables == all.study.problem.variables)
                {
                    cut.framing = held.framing.clone();
                }
                Arc::new(cut)
            }));
            if k > shown_until {
                replay.go_to(k);
            }
            (now, k)
        });
        Practice { whole, veiled, revealed, subject }
    }

    /// Reads the whole of the run in focus.
    pub fn with_run<T>(self, read: impl FnOnce(&Arc<Problem>, &Trace) -> T) -> Option<T> {
        let shown = self.whole.shown.get()?;
        Some(read(&shown.study.problem, shown.traces.get(self.veiled.replay.moment.get().run)?))
    }

    /// Whether every step of the run in focus is on show.
    pub fn is_over(self) -> bool {
        self.with_run(|_, trace| trace.steps() <= self.revealed.get()) == Some(true)
    }

    pub fn reveal(self) {
        self.revealed.update(|k| *k += 1);
    }
}

fn until(trace: &Trace, k: usize) -> Trace {
    let mut cut = trace.clone();
    if trace.steps() > k {
        cut.iterates.truncate(k + 1);
        (cut.ending, cut.guarantee, cut.evaluations) = (None, None, trace.at(k).evaluations);
    }
    cut
}
