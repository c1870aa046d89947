//! The state of the Dual panel: the analysis, and the multipliers that every chart shows.
//!
//! Nothing is worked out unless the panel is open, and long work goes on in slices that an edit abandons.

use std::sync::Arc;

use leptos::prelude::*;
use switchback_figure::Theme;
use switchback_figure::chart::Prices;
use switchback_sheet::Panel;
use switchback_solver::duality::{Analysis, Ascent, Least};
use switchback_solver::{Mark, Vector};

use super::{Opening, Pace, Replay, Shown, in_slices};
use crate::widgets::derived;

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
        pace: Pace,
    ) -> Pricing {
        let asked = Memo::new(move |_| {
            let shown = (panel.get() == Panel::Dual).then(|| shown.get())??;
            Some((shown.study.problem.clone(), shown.study.priced_constraints()))
        });
        let found = in_slices(
            pace,
            Opening::Slice,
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
