//! Autosave. Each piece of work has its own key in local storage, so neither a link nor a second tab overwrites one.
//!
//! Format 1: the key is `switchback.work.<id>`, and the value is a line `switchback-work 1 <milliseconds since
//! 1970>` followed by the sheet. A value in any other format is left as it is.

use std::collections::BTreeMap;

use leptos::prelude::*;
use web_sys::Storage;

use super::Notice;
use crate::model::{Draft, Model};
use crate::screen::now;

const KEY: &str = "switchback.work.";
const FORMAT: &str = "switchback-work 1 ";

#[derive(Clone, PartialEq)]
pub(super) struct Saved {
    pub key: String,
    pub time: f64,
    pub text: String,
}

fn storage() -> Option<Storage> {
    window().local_storage().ok().flatten()
}

fn load(storage: &Storage, key: String) -> Option<Saved> {
    let value = storage.get_item(&key).ok()??;
    let (time, text) = value.strip_prefix(FORMAT)?.split_once('\n')?;
    Some(Saved { key, time: time.parse().ok()?, text: text.to_owned() })
}

/// All saved work, newest first.
pub(super) fn all() -> Vec<Saved> {
    let Some(storage) = storage() else { return Vec::new() };
    let keys = (0..storage.length().unwrap_or(0))
        .filter_map(|i| storage.key(i).ok()?)
        .filter(|key| key.starts_with(KEY));
    let mut saved: Vec<Saved> = keys.filter_map(|key| load(&storage, key)).collect();
    saved.sort_by(|a, b| b.time.total_cmp(&a.time));
    saved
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
    fn save(&mut self, text: String) -> Option<()> {
        let storage = storage()?;
        // If another tab has changed the entry since, both versions are kept.
        let untouched =
            |key: &String| load(&storage, key.clone()).is_some_and(|saved| saved.text == self.text);
        let fresh = || format!("{KEY}{}-{}", now(), (js_sys::Math::random() * 1e9).floor());
        let key = self.key.clone().filter(untouched).unwrap_or_else(fresh);
        storage.set_item(&key, &format!("{FORMAT}{}\n{text}", now())).ok()?;
        *self = Slot { key: Some(key), text };
        Some(())
    }
}

/// Saves after every edit. What is only opened and looked at is not the user's work, and is not saved.
pub(super) fn keep(model: Model, notice: Notice) {
    let mut slots = BTreeMap::new();
    let mut warned = false;
    Effect::new(move || {
        let Draft { text, work } = model.draft.get();
        let adopt = || Slot {
            key: all().into_iter().find(|saved| saved.text == text).map(|saved| saved.key),
            text: text.clone(),
        };
        let slot = slots.entry(work).or_insert_with(adopt);
        if slot.text != text && slot.save(text).is_none() && !std::mem::replace(&mut warned, true) {
            let message = "This browser's storage is full or turned off, so your work is not being saved. The address still holds it: bookmark the page or copy the link.";
            notice.set(Some(message.to_owned()));
        }
    });
}
