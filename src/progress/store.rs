//! Progress in local storage. Each saving has a key of its own and is never rewritten, so two tabs cannot
//! overwrite each other.
//!
//! A key is `switchback.progress.<the site's path> <id>`, and its value is in the format of the exported file.
//! A value that cannot be read is left as it is.

use leptos::prelude::*;
use switchback_exercise::progress::Progress;
use web_sys::{Storage, Url};

use crate::screen::{now, site_path};

/// The one entry that is rewritten. Its key has the version, so that it cannot be another format's.
const NAME: &str = "name-1";

fn storage() -> Option<Storage> {
    window().local_storage().ok().flatten()
}

/// Courses on one server share a store, and must not share their progress.
fn prefix() -> String {
    let root =
        window().location().href().and_then(|here| Url::new_with_base(&site_path(""), &here));
    format!("switchback.progress.{} ", root.map(|root| root.pathname()).unwrap_or_default())
}

/// All that is stored, and a sentence if some of it cannot be read.
pub(super) fn load() -> (Progress, Option<String>) {
    let (mut all, mut trouble, prefix) = (Progress::default(), None, prefix());
    let Some(storage) = storage() else { return (all, trouble) };
    let keys = (0..storage.length().unwrap_or(0)).filter_map(|i| storage.key(i).ok()?);
    for value in
        keys.filter(|key| key.starts_with(&prefix)).filter_map(|key| storage.get_item(&key).ok()?)
    {
        let read = Progress::read(&value);
        if !matches!(read, Ok((_, None))) {
            let message = "Some saved progress is damaged, or comes from a newer version of Switchback. It has been left as it is.";
            trouble = Some(message.to_owned());
        }
        read.into_iter().for_each(|(progress, _)| all.merge(progress));
    }
    (all, trouble)
}

/// None if the store is full or turned off.
pub(super) fn add(attempts: &Progress) -> Option<()> {
    let key = format!("{}{}-{}", prefix(), now(), (js_sys::Math::random() * 1e9).floor());
    storage()?.set_item(&key, &attempts.text()).ok()
}

pub(super) fn set_name(name: &str) -> Option<()> {
    let named = Progress { name: name.to_owned(), ..Progress::default() };
    storage()?.set_item(&(prefix() + NAME), &named.text()).ok()
}
