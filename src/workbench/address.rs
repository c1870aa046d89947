//! The address holds the sheet and the step, and the page follows the address.

use std::time::Duration;

use leptos::ev;
use leptos::prelude::*;
use switchback_sheet::link::{self, Link};
use web_sys::PerformanceNavigation;

use super::Notice;
use crate::bridge::has_stopped;
use crate::model::Model;
use crate::screen::now;

/// Browsers refuse a page that rewrites its address more than about a hundred times in ten seconds. So a burst
/// of this many changes is written at once, and a longer one, such as a replay, at the pace below.
const BURST: f64 = 60.0;
const MILLISECONDS_EACH: f64 = 280.0;
/// The key in the tab's storage for a page that is left with its address behind. The value is that fragment, and
/// then on a new line the one that was due.
const OVERDUE: &str = "switchback.overdue-1";

/// The sheet and step in the address. Of a damaged link, as much as can be read.
pub(super) fn read(notice: Notice) -> Option<(String, Option<usize>)> {
    let written = window().location().hash().ok()?;
    match link::parse(&take_overdue(&written).unwrap_or(written)) {
        Ok(link) => link.map(|link| (link.sheet, link.step)),
        Err(damaged) => {
            notice.set(Some(damaged.message));
            Some((damaged.recovered, None))
        }
    }
}

fn take_overdue(written: &str) -> Option<String> {
    let storage = window().session_storage().ok()??;
    let note = storage.get_item(OVERDUE).ok()??;
    storage.remove_item(OVERDUE).ok()?;
    // A link that is followed afresh means what it says.
    let is_return =
        window().performance()?.navigation().type_() != PerformanceNavigation::TYPE_NAVIGATE;
    note.strip_prefix(written)?.strip_prefix('\n').filter(|_| is_return).map(str::to_owned)
}

/// A reload has its address before the page hears of it, so it is too late to write one.
fn note_overdue(model: Model) -> Option<()> {
    let note = format!("{}\n{}", window().location().hash().ok()?, fragment(model));
    window().session_storage().ok()??.set_item(OVERDUE, &note).ok()
}

fn fragment(model: Model) -> String {
    let link = untrack(|| Link { sheet: model.text(), step: model.replay.wanted_step() });
    format!("#{}", link::fragment(&link))
}

fn write(model: Model) {
    if let Some(history) = window().history().ok().filter(|_| !has_stopped()) {
        // The state may hold a sheet that was rescued from a fault.
        let state = history.state().unwrap_or_default();
        history.replace_state_with_url(&state, "", Some(&fragment(model))).ok();
    }
}

pub(super) fn keep(model: Model, notice: Notice) {
    // The time until which earlier writes have used up the allowance.
    let spent_until = StoredValue::new(0.0f64);
    let booked = StoredValue::new(None::<TimeoutHandle>);
    let step = Memo::new(move |_| model.replay.wanted_step());
    let unbook = move || booked.write_value().take().iter().for_each(TimeoutHandle::clear);
    let book = move |wait: f64| {
        let later = move || {
            booked.set_value(None);
            write(model);
        };
        booked.set_value(set_timeout_with_handle(later, Duration::from_millis(wait as u64)).ok());
    };
    Effect::new(move || {
        model.draft.track();
        step.track();
        // Each new address is work for the whole browser, enough to halve the frame rate of a drag.
        if model.pace.is_hurried.get() {
            return unbook();
        } else if let Some(pause) = model.pace.pause_in_typing() {
            unbook();
            return book(pause);
        } else if booked.get_value().is_some() {
            return;
        }
        spent_until.update_value(|until| {
            *until = until.max(now() - BURST * MILLISECONDS_EACH) + MILLISECONDS_EACH
        });
        match spent_until.get_value() - now() {
            ..=0.0 => write(model),
            wait => book(wait.min(MILLISECONDS_EACH)),
        }
    });
    window_event_listener(ev::pagehide, move |_| {
        if !has_stopped() && (booked.get_value().is_some() || model.pace.is_hurried.get_untracked())
        {
            note_overdue(model);
        }
    });
    window_event_listener(ev::hashchange, move |_| {
        unbook();
        notice.set(None);
        match read(notice) {
            Some((text, step)) => model.open(text, step),
            None => write(model),
        }
    });
}
