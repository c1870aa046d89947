//! Tells a drag from a single edit. Under a dragging hand, whatever would only be a blur waits or is done roughly.

use std::time::Duration;

use leptos::prelude::*;

use super::Model;
use crate::widgets::derived;

/// A hand that makes no edit for this long has come to rest.
const QUIET: Duration = Duration::from_millis(150);
/// Edits of a drag for each one that the words follow. It is a count, so that a slow device is asked for less.
const STRIDE: usize = 10;

#[derive(Clone, Copy)]
pub struct Pace {
    /// From the second edit of a drag until the hand lets go or rests.
    pub is_hurried: RwSignal<bool>,
    /// Notified at every few edits of a drag.
    beat: Trigger,
    /// The edits of the drag so far.
    edits: StoredValue<usize>,
    is_watching: StoredValue<bool>,
}

impl Pace {
    pub(super) fn new() -> Pace {
        Pace {
            is_hurried: RwSignal::new(false),
            beat: Trigger::new(),
            edits: StoredValue::new(0),
            is_watching: StoredValue::new(false),
        }
    }

    /// Takes note of an edit that may be part of a drag.
    pub(super) fn advance(self) {
        self.edits.update_value(|edits| *edits += 1);
        self.set_hurried(self.edits.get_value() > 1);
        if self.edits.get_value().is_multiple_of(STRIDE) {
            self.beat.notify();
        }
        if !self.is_watching.get_value() {
            self.watch();
        }
    }

    /// Reads signals as `read` does, but during a drag follows them only a few times a second.
    pub fn now_and_then<T>(self, read: impl FnOnce() -> T) -> T {
        if self.is_hurried.get() {
            self.beat.track();
            untrack(read)
        } else {
            read()
        }
    }

    pub(super) fn rest(self) {
        self.edits.set_value(0);
        self.set_hurried(false);
    }

    fn set_hurried(self, now: bool) {
        self.is_hurried.maybe_update(|before| std::mem::replace(before, now) != now);
    }

    fn watch(self) {
        let seen = self.edits.get_value();
        self.is_watching.set_value(seen > 0);
        if seen > 0 {
            // A timer may outlive its figure.
            let look = move || {
                let Some(edits) = self.edits.try_get_value() else { return };
                if edits == seen {
                    self.rest();
                }
                self.watch();
            };
            set_timeout(look, QUIET);
        }
    }
}

impl Model {
    /// The same model for text, which the browser would otherwise have to lay out again at every frame of a drag.
    pub fn unhurried(self) -> Model {
        let (shown, pace) = (RwSignal::new(self.shown.get_untracked()), self.pace);
        Effect::new(move || shown.set(pace.now_and_then(|| self.shown.get())));
        let (sheet, mut replay) =
            (derived(move || pace.now_and_then(|| self.sheet.get())), self.replay);
        replay.last = Memo::new(move |_| pace.now_and_then(|| self.replay.last.get()));
        Model { shown, sheet, replay, ..self }
    }
}
