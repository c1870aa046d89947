//! The address holds the sheet and the step, and the page follows the address.

use std::time::Duration;

use leptos::ev;
use leptos::prelude::*;
use switchback_sheet::link::{self, Link};

use super::Notice;
use crate::bridge::has_stopped;
use crate::model::Model;
use crate::screen::now;

/// Browsers refuse a page that rewrites its address more than about a hundred times in ten seconds. So a burst
/// of this many changes is written at once, and a longer one, such as a replay, at the pace below.
const BURST: f64 = 60.0;
const MILLISECONDS_EACH: f64 = 280.0;

/// The sheet and step in the address. Of a damaged link, as much as can be read.
pub(super) fn read(notice: Notice) -> Option<(String, Option<usize>)> {
    match link::parse(&window().location().hash().ok()?) {
        Ok(link) => link.map(|link| (link.sheet, link.step)),
        Err(damaged) => {
            notice.set(Some(damaged.message));
            Some((damaged.recovered, None))
        }
    }
}

fn write(model: Model) {
    let fragment =
        untrack(|| link::fragment(&Link { sheet: model.text(), step: model.replay.wanted_step() }));
    if let Some(history) = window().history().ok().filter(|_| !has_stopped()) {
        // The state may hold a sheet that was rescued from a fault.
        let state = history.state().unwrap_or_default();
        history.replace_state_with_url(&state, "", Some(&format!("#{fragment}"))).ok();
    }
}

pub(super) fn keep(model: Model, notice: Notice) {
    // The time until which earlier writes have used up the allowance.
    let spent_until = StoredValue::new(0.0f64);
    let booked = StoredValue::new(None::<TimeoutHandle>);
    let step = Memo::new(move |_| model.replay.wanted_step());
    Effect::new(move || {
        model.draft.track();
        step.track();
        // Each new address is work for the whole browser, enough to halve the frame rate of a drag.
        if model.pace.is_hurried.get() || booked.get_value().is_some() {
            return;
        }
        spent_until.update_value(|until| {
            *until = until.max(now() - BURST * MILLISECONDS_EACH) + MILLISECONDS_EACH
        });
        let wait = spent_until.get_value() - now();
        if wait <= 0.0 {
            return write(model);
        }
        let later = move || {
            booked.set_value(None);
            write(model);
        };
        booked.set_value(
            set_timeout_with_handle(
                later,
                Duration::from_millis(wait.min(MILLISECONDS_EACH) as u64),
            )
            .ok(),
        );
    });
    window_event_listener(ev::hashchange, move |_| {
        booked.update_value(|booked| booked.take().iter().for_each(TimeoutHandle::clear));
        notice.set(None);
        match read(notice) {
            Some((text, step)) => model.open(text, step),
            None => write(model),
        }
    });
}
