//! The state of the Dual panel: the analysis, and the multipliers that every chart shows.
//!
//! Nothing is worked out unless the panel is open, and long work goes on in slices that an edit abandons.

use std::sync::Arc;
use std::time::Duration;

use leptos::prelude::*;
use switchback_figure::Theme;
use switchback_figure::chart::Prices;
use switchback_sheet::Panel;
use switchback_solver::duality::{Analysis, Ascent, Least};
use switchback_solver::{Mark, Vector};

use super::{Replay, Shown};
use crate::screen::now;
use crate::widgets::derived;

/// Milliseconds of work after which no more is begun until the page has had a turn.
const SLICE: f64 = 8.0;
/// Milliseconds between pictures of work that is still going on.
const PROGRESS: f64 = 150.0;

#[derive(Clone, Copy)]
pub struct Pricing {
    pub analysis: Memo<Option<Arc<Analysis>>>,
    /// Where the user has put the multipliers. Without that they are the current step's, or the best.
    pub placed: RwSignal<Option<Vector>>,
    pub quote: Memo<Option<Quote>>,
    /// L at those multipliers, for the plot to show in place of f.
    pub backdrop: Memo<Option<Mark>>,
}

/// Multipliers with the inner problem's answer to them.
#[derive(Clone)]
pub struct Quote {
    pub analysis: Arc<Analysis>,
    pub w: Vector,
    pub reply: Least,
}

impl Quote {
    pub fn prices(&self, theme: Theme) -> Prices<'_> {
        Prices { analysis: &self.analysis, w: &self.w, reply: &self.reply, theme }
    }
}

impl Pricing {
    pub(super) fn new(
        shown: RwSignal<Option<Arc<Shown>>>,
        replay: Replay,
        panel: RwSignal<Panel>,
    ) -> Pricing {
        let asked = Memo::new(move |_| {
            let shown = (panel.get() == Panel::Dual).then(|| shown.get())??;
            Some((shown.study.problem.clone(), shown.study.priced_constraints()))
        });
        let found = in_slices(
            move || asked.get().map(|(problem, priced)| Some(Ascent::new(&problem, &priced))),
            |ascent| ascent.as_mut().is_some_and(Ascent::advance),
            |ascent, is_done| Some(Arc::new(ascent.take_if(|_| is_done)?.finish())),
        );
        // Effects run late, and the plot must never pair a new problem with an old analysis.
        let analysis = derived(move || {
            let (problem, priced) = asked.get()?;
            found.get().filter(|old| old.dual.problem == problem && old.dual.priced == priced)
        });
        let placed = RwSignal::new(None::<Vector>);
        let shape = Memo::new(move |_| {
            asked.get().map(|(problem, priced)| (problem.constraints.len(), priced))
        });
        Effect::new(move || {
            shape.track();
            replay.moment.track();
            placed.set(None);
        });
        let w = Memo::new(move |_| {
            let analysis = analysis.get()?;
            let riding = || replay.moment.get().current(&shown.get()?.traces)?.multipliers.clone();
            let w = placed.get().or_else(riding).unwrap_or_else(|| analysis.suggestion());
            Some(analysis.dual.admissible(&w))
        });
        let quote = derived(move || {
            let (analysis, w) = (analysis.get()?, w.get()?);
            Some(Quote { reply: analysis.at(&w), analysis, w })
        });
        let backdrop = derived(move || Some(quote.get()?.prices(Theme::Light).backdrop()));
        Pricing { analysis, placed, quote, backdrop }
    }

    pub fn minimiser(self) -> Option<Vector> {
        self.quote.read().as_ref()?.reply.minimiser().cloned()
    }

    /// Sets some of the multipliers, each given with its constraint.
    pub fn set(self, changes: &[(usize, f64)]) {
        let Some(Quote { mut w, .. }) = self.quote.get_untracked() else { return };
        for &(i, value) in changes {
            w.get_mut(i).into_iter().for_each(|entry| *entry = value);
        }
        self.placed.set(Some(w));
    }
}

/// Keeps a result in step with the signals that `begin` reads.
///
/// `advance` does a little of the job and is false once it is done. `result` is told whether it is.
pub fn in_slices<J: 'static, T: Send + Sync + 'static>(
    begin: impl Fn() -> Option<J> + 'static,
    advance: fn(&mut J) -> bool,
    result: fn(&mut J, bool) -> Option<T>,
) -> RwSignal<Option<T>> {
    let worker = Worker {
        job: StoredValue::new_local(None),
        is_scheduled: StoredValue::new(false),
        output: RwSignal::new(None),
        advance,
        result,
    };
    Effect::new(move || {
        let job = begin();
        if job.is_none() {
            worker.output.set(None);
        }
        worker.job.set_value(job.map(|job| (job, f64::NEG_INFINITY)));
        worker.work();
    });
    worker.output
}

struct Worker<J, T> {
    /// With when its result was last shown.
    job: StoredValue<Option<(J, f64)>, LocalStorage>,
    is_scheduled: StoredValue<bool>,
    output: RwSignal<Option<T>>,
    advance: fn(&mut J) -> bool,
    result: fn(&mut J, bool) -> Option<T>,
}

impl<J, T> Clone for Worker<J, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<J, T> Copy for Worker<J, T> {}

impl<J: 'static, T: Send + Sync + 'static> Worker<J, T> {
    fn work(self) {
        let Some((mut job, mut published)) = self.job.try_update_value(Option::take).flatten()
        else {
            return;
        };
        let (deadline, mut is_done) = (now() + SLICE, false);
        while !is_done && now() < deadline {
            is_done = !(self.advance)(&mut job);
        }
        if is_done || now() - published > PROGRESS {
            published = now();
            self.output.set((self.result)(&mut job, is_done));
        }
        self.job.set_value((!is_done).then_some((job, published)));
        if !is_done && !self.is_scheduled.get_value() {
            self.is_scheduled.set_value(true);
            let resume = move || {
                self.is_scheduled.try_set_value(false);
                self.work();
            };
            set_timeout(resume, Duration::ZERO);
        }
    }
}
