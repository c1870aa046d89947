//! The student's progress: kept in the browser, shown in the contents, exported and imported.

mod contents;
mod store;
mod transfer;

use leptos::ev;
use leptos::prelude::*;
use switchback_exercise::progress::{Attempt, Progress};

use crate::screen::elements;

const UNSAVED: &str = "This browser's storage is full or turned off, so your answers last only until you leave this page. Export them from Your progress, in the contents.";

#[derive(Clone, Copy)]
pub struct Record {
    /// What is stored, and whatever this page could not store.
    pub progress: RwSignal<Progress>,
    /// What is wrong with the store.
    pub trouble: RwSignal<Option<String>>,
}

/// None on a page that has nothing to do with exercises.
pub fn wake() -> Option<Record> {
    elements(&document().body()?, "[data-exercises]").first()?;
    let (progress, trouble) = store::load();
    let record = Record { progress: RwSignal::new(progress), trouble: RwSignal::new(trouble) };
    // A page that the Back button brings out of the browser's cache has missed the store's events.
    window_event_listener(ev::storage, move |_| record.reload());
    window_event_listener(ev::pageshow, move |_| record.reload());
    let body = document().body()?;
    leptos::mount::mount_to(body.clone(), move || contents::follow(record)).forget();
    for place in elements(&body, ".contents.beside, .contents.folded nav, .prose > .listing") {
        leptos::mount::mount_to(place, move || transfer::panel(record)).forget();
    }
    Some(record)
}

impl Record {
    fn reload(self) {
        let (mut stored, _) = store::load();
        stored.merge(self.progress.get_untracked());
        self.progress.set(stored);
    }

    /// Adds an attempt, unless it only repeats the last one.
    pub fn note(self, attempt: Attempt) {
        let last =
            self.progress.with_untracked(|all| all.at(&attempt.exercise).next_back().cloned());
        if last.as_ref().is_none_or(|last| *last != Attempt { time: last.time, ..attempt.clone() })
        {
            // Two presses within a second must still keep their order.
            let time =
                last.map_or(attempt.time, |last| attempt.time.max(last.time.saturating_add(1)));
            self.merge(Progress {
                attempts: [Attempt { time, ..attempt }].into(),
                ..Progress::default()
            });
        } else {
            self.save();
        }
    }

    /// Takes in what is new, and says how many attempts that is.
    fn merge(self, mut other: Progress) -> usize {
        let name = std::mem::take(&mut other.name);
        if !name.is_empty() && self.progress.with_untracked(|all| all.name.is_empty()) {
            self.rename(name);
        }
        self.progress
            .with_untracked(|all| other.attempts.retain(|new| !all.attempts.contains(new)));
        let count = other.attempts.len();
        self.progress.update(|all| all.merge(other));
        self.save();
        count
    }

    fn rename(self, name: String) {
        let saved = store::set_name(&name);
        self.progress.update(|all| all.name = name);
        if saved.is_none() {
            self.trouble.set(Some(UNSAVED.to_owned()));
        }
    }

    /// Stores every attempt that the store lacks, which includes any that it has refused before.
    fn save(self) {
        let (stored, damage) = store::load();
        let attempts = &self.progress.read_untracked().attempts - &stored.attempts;
        let unsaved = Progress { attempts, ..Progress::default() };
        let is_safe = unsaved.attempts.is_empty() || store::add(&unsaved).is_some();
        self.trouble.set(if is_safe { damage } else { Some(UNSAVED.to_owned()) });
    }
}
