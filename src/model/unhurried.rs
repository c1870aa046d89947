//! A second model for text that would be a blur under a dragging hand. Laying it out would take a third of each frame.

use std::time::Duration;

use leptos::prelude::*;

use super::Model;

/// How far it may fall behind.
const LAG: Duration = Duration::from_millis(120);

impl Model {
    /// The same model, except that during a drag its runs change only a few times a second.
    pub fn unhurried(self) -> Model {
        let (shown, is_booked) =
            (RwSignal::new(self.shown.get_untracked()), StoredValue::new(false));
        let catch_up = move || self.shown.try_get_untracked().and_then(|now| shown.try_set(now));
        Effect::new(move || {
            self.shown.track();
            if !self.steady.get_value() {
                catch_up();
            } else if !is_booked.get_value() {
                is_booked.set_value(true);
                let later = move || {
                    is_booked.try_set_value(false);
                    catch_up();
                };
                set_timeout(later, LAG);
            }
        });
        Model { shown, ..self }
    }
}
