//! Tells a drag, or a burst of typing, from a single edit.
//!
//! Under a moving hand, whatever would only be a blur waits or is done roughly.

use std::time::Duration;

use leptos::prelude::*;

use super::Model;
use crate::screen::now;
use crate::widgets::derived;

/// A hand that makes no edit for this long has come to rest.
const QUIET: Duration = Duration::from_millis(150);
/// The milliseconds between keystrokes that end a burst of typing.
const PAUSE: f64 = 300.0;
/// Edits of a drag for each one that the words follow, and twice as many once it has fallen behind.
const STRIDE: usize = 10;
/// The milliseconds by which they may lag, however slowly the edits come.
const STALEST: f64 = 800.0;
/// Edits for each one that a watched number follows.
const QUICK_STRIDE: usize = 4;
/// An edit that keeps the page busy for more milliseconds than this, its frame included, is late.
const LATE: f64 = 24.0;
/// Late edits in a row that show a device to be too slow for a drag. One alone may be chance, or the words.
const PATIENCE: usize = 2;
const NEVER: [f64; 2] = [f64::NEG_INFINITY; 2];

#[derive(Clone, Copy)]
pub struct Pace {
    /// From the second edit of a drag until the hand lets go or rests.
    pub is_hurried: RwSignal<bool>,
    /// From when a drag has fallen behind until it ends.
    pub is_strained: RwSignal<bool>,
    late_edits: StoredValue<usize>,
    /// Notified at every few edits of a drag.
    beat: Trigger,
    /// The same, but often enough for a number that is being watched.
    quick_beat: Trigger,
    beaten_at: StoredValue<f64>,
    /// The edits of the drag so far.
    edits: StoredValue<usize>,
    is_watching: StoredValue<bool>,
    /// When the last two keystrokes were, unless something else has been done since.
    keystrokes: StoredValue<[f64; 2]>,
}

impl Pace {
    pub(super) fn new() -> Pace {
        Pace {
            is_hurried: RwSignal::new(false),
            is_strained: RwSignal::new(false),
            late_edits: StoredValue::new(0),
            beat: Trigger::new(),
            quick_beat: Trigger::new(),
            beaten_at: StoredValue::new(0.0),
            edits: StoredValue::new(0),
            is_watching: StoredValue::new(false),
            keystrokes: StoredValue::new(NEVER),
        }
    }

    /// Takes note of an edit that may be part of a drag.
    pub(super) fn advance(self) {
        self.edits.update_value(|edits| *edits += 1);
        set(self.is_hurried, self.edits.get_value() > 1);
        if !self.is_strained.get_untracked() {
            self.time_this_edit();
        }
        self.keep_beats();
        if !self.is_watching.get_value() {
            self.watch();
        }
    }

    fn keep_beats(self) {
        let edits = self.edits.get_value();
        let stride = if self.is_strained.get_untracked() { 2 * STRIDE } else { STRIDE };
        let is_stale = now() - self.beaten_at.get_value() > STALEST;
        if edits == 1 || edits.is_multiple_of(stride) || is_stale {
            self.beaten_at.set_value(now());
            self.beat.notify();
        }
        if edits.is_multiple_of(QUICK_STRIDE) {
            self.quick_beat.notify();
        }
    }

    /// Takes note of an edit that is typed.
    pub(super) fn strike(self) {
        let [_, last] = self.keystrokes.get_value();
        self.rest();
        self.keystrokes.set_value([last, now()]);
    }

    /// Within a burst of typing, the milliseconds after which it can be taken to be over.
    pub fn pause_in_typing(self) -> Option<f64> {
        (now() - self.keystrokes.get_value()[0] < PAUSE).then_some(PAUSE)
    }

    fn time_this_edit(self) {
        let began = now();
        let judge = move || {
            let Some(before) = self.late_edits.try_get_value() else { return };
            let is_late = now() - began > LATE && self.is_hurried.get_untracked();
            self.late_edits.set_value(if is_late { before + 1 } else { 0 });
            if self.late_edits.get_value() >= PATIENCE {
                set(self.is_strained, true);
            }
        };
        set_timeout(judge, Duration::ZERO);
    }

    /// Reads signals as `read` does, but during a drag follows them only a few times a second.
    pub fn now_and_then<T>(self, read: impl FnOnce() -> T) -> T {
        on_the_beat(self.is_hurried, self.beat, read)
    }

    /// The same, but only in a drag that has fallen behind.
    pub fn as_time_allows<T>(self, read: impl FnOnce() -> T) -> T {
        on_the_beat(self.is_strained, self.beat, read)
    }

    /// As that, but about as often as a changing number can be read.
    pub fn legibly<T>(self, read: impl FnOnce() -> T) -> T {
        on_the_beat(self.is_strained, self.quick_beat, read)
    }

    pub(super) fn rest(self) {
        self.edits.set_value(0);
        self.keystrokes.set_value(NEVER);
        self.late_edits.set_value(0);
        set(self.is_hurried, false);
        set(self.is_strained, false);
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

fn on_the_beat<T>(waits: RwSignal<bool>, beat: Trigger, read: impl FnOnce() -> T) -> T {
    if waits.get() {
        beat.track();
        untrack(read)
    } else {
        read()
    }
}

/// Disturbs nothing unless the flag changes.
fn set(flag: RwSignal<bool>, value: bool) {
    flag.maybe_update(|before| std::mem::replace(before, value) != value);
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
