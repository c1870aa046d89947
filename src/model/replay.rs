//! The place in the replay, and playing it. Nothing is computed here: a step only moves an index.

use std::sync::Arc;
use std::time::Duration;

use leptos::prelude::*;
use switchback_figure::Moment;

use super::Shown;

#[derive(Clone, Copy)]
pub struct Replay {
    /// Where the user asked to be. It outlasts an edit that briefly makes the runs shorter.
    wanted: RwSignal<Moment>,
    /// That place within the runs as they now are.
    pub moment: Memo<Moment>,
    /// The last step of the longest run.
    pub last: Memo<usize>,
    /// Whether the plot zooms with the steps.
    pub follows: RwSignal<bool>,
    timer: RwSignal<Option<TimeoutHandle>>,
}

impl Replay {
    pub(super) fn new(shown: RwSignal<Option<Arc<Shown>>>, step: Option<usize>) -> Replay {
        let wanted = RwSignal::new(Moment { step, ..Moment::default() });
        let traces = move || shown.get().map(|shown| shown.traces.clone()).unwrap_or_default();
        let last =
            Memo::new(move |_| traces().iter().map(|trace| trace.steps()).max().unwrap_or(0));
        let moment = Memo::new(move |_| {
            let (traces, Moment { run, step, inner }) = (traces(), wanted.get());
            let outer = Moment {
                run: run.min(traces.len().saturating_sub(1)),
                step: step.map(|k| k.min(last.get())),
                inner: None,
            };
            Moment {
                inner: inner
                    .filter(|&i| outer.outer(&traces).is_some_and(|step| i < step.inner.len())),
                ..outer
            }
        });
        Replay { wanted, moment, last, follows: RwSignal::new(false), timer: RwSignal::new(None) }
    }

    /// The step for a link, which may name one that a long run has not reached yet.
    pub fn wanted_step(self) -> Option<usize> {
        self.wanted.get().step
    }

    pub fn rewind(self, step: Option<usize>) {
        self.pause();
        self.wanted.set(Moment { step, ..Moment::default() });
    }

    pub fn focus(self, run: usize) {
        self.wanted.update(|moment| *moment = Moment { run, inner: None, ..*moment });
    }

    pub fn go_to(self, k: usize) {
        self.pause();
        self.set_step(Some(k));
    }

    pub fn toggle_following(self) {
        self.follows.update(|follows| *follows = !*follows);
        if self.follows.get_untracked() && self.wanted.get_untracked().step.is_none() {
            self.forward();
        }
    }

    pub fn show_all(self) {
        self.pause();
        self.set_step(None);
    }

    fn set_step(self, step: Option<usize>) {
        self.wanted.update(|moment| *moment = Moment { step, inner: None, ..*moment });
    }

    pub fn open_inner(self, inner: Option<usize>) {
        self.pause();
        self.wanted.update(|moment| moment.inner = inner);
    }

    pub fn can_go_back(self) -> bool {
        self.moment.get().step.unwrap_or_else(|| self.last.get()) > 0
    }

    pub fn can_go_on(self) -> bool {
        self.moment.get().step.unwrap_or(0) < self.last.get()
    }

    pub fn back(self) {
        self.go_to(
            self.moment.get_untracked().step.unwrap_or(self.last.get_untracked()).saturating_sub(1),
        );
    }

    /// From the view of the whole run, this begins at the first step.
    pub fn forward(self) {
        self.go_to(
            (self.moment.get_untracked().step.unwrap_or(0) + 1).min(self.last.get_untracked()),
        );
    }

    pub fn is_playing(self) -> bool {
        self.timer.with(Option::is_some)
    }

    pub fn toggle(self) {
        if untrack(|| self.is_playing()) {
            return self.pause();
        }
        let unfinished =
            self.moment.get_untracked().step.filter(|&k| k < self.last.get_untracked());
        self.play_from(unfinished.map_or(0, |k| k + 1));
    }

    /// Shows step k and books the next: slowly while there is most to see, then ever faster.
    fn play_from(self, k: usize) {
        let last = self.last.get_untracked();
        self.set_step(Some(k.min(last)));
        let delay = Duration::from_millis((900 * 8 / (8 + (k as u64).pow(2) / 12)).max(40));
        let next = move || self.play_from(k + 1 + k / 60);
        self.timer.set((k < last).then(|| set_timeout_with_handle(next, delay).ok()).flatten());
    }

    fn pause(self) {
        if let Some(timer) = self.timer.get_untracked() {
            timer.clear();
            self.timer.set(None);
        }
    }

    /// Acts on a key that moves through the run. False for any other key.
    pub fn press(self, key: &str) -> bool {
        match key {
            "ArrowLeft" => self.back(),
            "ArrowRight" => self.forward(),
            "Home" => self.go_to(0),
            "End" => self.go_to(self.last.get_untracked()),
            _ => return false,
        }
        true
    }
}
