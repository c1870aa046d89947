//! Autosave. Each piece of work has its own key in local storage, so neither a link nor a second tab overwrites one.
//!
//! Format 1: the key is `switchback.work.<id>`, and the value is a line `switchback-work 1 <milliseconds since
//! 1970>` followed by the sheet. A value in any other format is left as it is.

use std::collections::BTreeMap;

use leptos::prelude::*;
use switchback_solver::Sort;
use web_sys::Storage;

use super::Notice;
use crate::model::{Draft, Model};
use crate::screen::now;

const KEY: &str = "switchback.work.";
const HEADING: &str = "switchback-work ";
const FORMAT: u32 = 1;

const UNSAVED: &str = "This browser's storage is full or turned off, so your work is not being saved. The address still holds it: bookmark the page, or save the sheet with Export.";

#[derive(Clone, PartialEq)]
pub(super) struct Saved {
    pub key: String,
    /// When it was saved, or else why it cannot be read. Then the text is all that is stored.
    pub time: Result<f64, &'static str>,
    pub text: String,
}

fn storage() -> Option<Storage> {
    window().local_storage().ok().flatten()
}

pub(super) fn is_forbidden() -> bool {
    storage().is_none()
}

fn load(storage: &Storage, key: String) -> Option<Saved> {
    let value = storage.get_item(&key).ok()??;
    let (format, rest) =
        value.strip_prefix(HEADING).and_then(|rest| rest.split_once(' ')).unwrap_or_default();
    let dated = rest.split_once('\n').and_then(|(time, text)| Some((time.parse().ok()?, text)));
    let (time, text) = match (format.parse(), dated) {
        (Ok(FORMAT), Some((time, text))) => (Ok(time), text),
        (Ok(format), _) if format > FORMAT => (Err("Saved by a newer Switchback"), &*value),
        _ => (Err("Damaged"), &*value),
    };
    Some(Saved { key, time, text: text.to_owned() })
}

/// All saved work, newest first, and then what cannot be read.
pub(super) fn all() -> Vec<Saved> {
    let Some(storage) = storage() else { return Vec::new() };
    let keys = (0..storage.length().unwrap_or(0))
        .filter_map(|i| storage.key(i).ok()?)
        .filter(|key| key.starts_with(KEY));
    let mut saved: Vec<Saved> = keys.filter_map(|key| load(&storage, key)).collect();
    saved.order_by(|a, b| b.time.unwrap_or(0.0).total_cmp(&a.time.unwrap_or(0.0)));
    saved
}

/// The work to go on with. What cannot be read may be newer still, so the user is told of it.
pub(super) fn latest(notice: Notice) -> Option<String> {
    let saved = all();
    if saved.iter().any(|saved| saved.time.is_err()) {
        let message = "Some saved work is damaged or comes from a newer Switchback. It is kept as it is, and listed under Open.";
        notice.set(Some(message.to_owned()));
    }
    saved.into_iter().find(|saved| saved.time.is_ok()).map(|saved| saved.text)
}

pub(super) fn remove(key: &str) {
    storage().map(|storage| storage.remove_item(key));
}

/// Where one piece of work is kept, and its text as this tab last saw it there.
struct Slot {
    key: Option<String>,
    text: String,
}

impl Slot {
    /// None if it failed. True if another tab has changed the entry since, so that this went to a new one.
    fn save(&mut self, text: String) -> Option<bool> {
        let storage = storage()?;
        let stored = self.key.clone().and_then(|key| load(&storage, key));
        let has_parted = stored.as_ref().is_some_and(|stored| stored.text != self.text);
        let fresh = || format!("{KEY}{}-{}", now(), (js_sys::Math::random() * 1e9).floor());
        let key = stored.filter(|_| !has_parted).map_or_else(fresh, |stored| stored.key);
        storage.set_item(&key, &format!("{HEADING}{FORMAT} {}\n{text}", now())).ok()?;
        *self = Slot { key: Some(key), text };
        Some(has_parted)
    }
}

/// Saves after every edit, and when a drag rests. What is only opened and looked at is not the user's work, and is not saved.
pub(super) fn keep(model: Model, notice: Notice) {
    let mut slots = BTreeMap::new();
    let mut is_failing = false;
    Effect::new(move || {
        let Draft { text, work } = model.draft.get();
        let is_this = |saved: &Saved| saved.time.is_ok() && saved.text == text;
        let adopt = || Slot {
            key: all().into_iter().find(is_this).map(|saved| saved.key),
            text: text.clone(),
        };
        let slot = slots.entry(work).or_insert_with(adopt);
        if slot.text == text || model.pace.is_hurried.get() {
            return;
        }
        let outcome = slot.save(text);
        // A failure is told once, and taken back when saving works again.
        if std::mem::replace(&mut is_failing, outcome.is_none()) != is_failing {
            notice.set(is_failing.then(|| UNSAVED.to_owned()));
        }
        if outcome == Some(true) {
            let message = "Another tab has changed this sheet too. Both versions are kept, and listed under Open.";
            notice.set(Some(message.to_owned()));
        }
    });
}
