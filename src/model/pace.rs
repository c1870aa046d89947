//! Tells a drag from a single edit. Under a dragging hand, whatever would only be a blur waits or is done roughly.

use std::time::Duration;

use leptos::prelude::*;

use super::Model;

/// A hand that makes no edit for this long has come to rest.
const QUIET: Duration = Duration::from_millis(150);
/// Edits of a drag for each one that the words follow. It is a count, so that a slow device is asked for less.
const STRIDE: usize = 10;

#[derive(Clone, Copy)]
pub struct Pace {
    /// From the second edit of a drag until the hand lets go or rests.
    pub is_hurried: RwSignal<bool>,
    /// The edits of the drag so far.
    edits: StoredValue<usize>,
    is_watching: StoredValue<bool>,
}

impl Pace {
    pub(super) fn new() -> Pace {
        Pace {
            is_hurried: RwSignal::new(false),
            edits: StoredValue::new(0),
            is_watching: StoredValue::new(false),
        }
    }

    /// Takes note of an edit that may be part of a drag.
    pub(super) fn advance(self) {
        self.edits.update_value(|edits| *edits += 1);
        self.set_hurried(self.edits.get_value() > 1);
        if !self.is_watching.get_value() {
            self.watch();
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
    /// The same model, except that during a drag its runs change only a few times a second.
    pub fn unhurried(self) -> Model {
        let shown = RwSignal::new(self.shown.get_untracked());
        Effect::new(move || {
            let now = self.shown.get();
            if !self.pace.is_hurried.get() || self.pace.edits.get_value().is_multiple_of(STRIDE) {
                shown.set(now);
            }
        });
        Model { shown, ..self }
    }
}
