//! What the sheet draws, worked out for the runs and the step being shown.

use std::sync::Arc;

use leptos::prelude::*;
use switchback_figure::Sketch;
use switchback_sheet::Study;
use switchback_sheet::drawing::{Evaluation, Picture};

use super::{Replay, Shown};

type Window = [[f64; 2]; 2];

#[derive(Clone, Copy)]
pub struct Drawing {
    /// The last sheet without errors, if it has no problem. Then nothing is [`Shown`].
    pub alone: RwSignal<Option<Arc<Study>>>,
    shown: RwSignal<Option<Arc<Shown>>>,
    replay: Replay,
    pub picture: Memo<Arc<Picture>>,
    /// A window fitted to each panel. They hold still under a dragging hand.
    pub windows: Memo<Vec<Window>>,
    pub is_alone: Memo<bool>,
    /// Whether the problem's plot is shown, as it is until there is a sheet to say otherwise.
    pub has_plot: Memo<bool>,
}

impl Drawing {
    pub(super) fn new(
        shown: RwSignal<Option<Arc<Shown>>>,
        replay: Replay,
        steady: StoredValue<bool>,
    ) -> Drawing {
        let alone = RwSignal::new(None);
        let picture = Memo::new(move |_| {
            Arc::new(evaluate(alone, shown, replay, |it| Some(it.picture())).unwrap_or_default())
        });
        let windows = Memo::new(move |before: Option<&Vec<Window>>| {
            let panes = &picture.get().panes;
            let held = before.filter(|before| steady.get_value() && before.len() == panes.len());
            held.cloned().unwrap_or_else(|| panes.iter().map(Sketch::fit).collect())
        });
        let is_alone = Memo::new(move |_| alone.with(Option::is_some));
        let has_plot = Memo::new(move |_| {
            !is_alone.get() && shown.get().is_none_or(|shown| shown.study.has_plot())
        });
        Drawing { alone, shown, replay, picture, windows, is_alone, has_plot }
    }

    /// None if nothing is drawn.
    pub fn evaluate<T>(self, ask: impl FnOnce(Evaluation) -> Option<T>) -> Option<T> {
        evaluate(self.alone, self.shown, self.replay, ask)
    }
}

fn evaluate<T>(
    alone: RwSignal<Option<Arc<Study>>>,
    shown: RwSignal<Option<Arc<Shown>>>,
    replay: Replay,
    ask: impl FnOnce(Evaluation) -> Option<T>,
) -> Option<T> {
    if let Some(study) = alone.get() {
        return ask(study.evaluation(&[], None));
    }
    let shown = shown.get().filter(|shown| !shown.study.drawing.is_blank())?;
    let step = shown.study.drawing.uses_runs().then(|| replay.moment.get().step).flatten();
    ask(shown.study.evaluation(&shown.traces, step))
}
