//! Ticks and counts in the lists of lectures and sections, which the page already has.

use leptos::prelude::*;
use web_sys::HtmlElement;

use super::Record;
use crate::screen::elements;

/// An entry of a list, with the exercises that it covers.
type Entry = (HtmlElement, Vec<String>);

pub(super) fn follow(record: Record) {
    let (lectures, sections) = (lectures(), sections());
    Effect::new(move || {
        let progress = record.progress.read();
        let entries = lectures.iter().map(|entry| (entry, true));
        for ((element, ids), is_lecture) in
            entries.chain(sections.iter().map(|entry| (entry, false)))
        {
            let solved = ids.iter().filter(|id| progress.is_solved(id)).count();
            let is_open = element.closest("[aria-current]").is_ok_and(|link| link.is_some());
            // The open lecture's sections give its count.
            let count = match is_lecture && (solved == 0 || solved == ids.len() || is_open) {
                true => String::new(),
                false => format!("{solved} of {}", ids.len()),
            };
            element.set_attribute("data-count", &count).ok();
            element.toggle_attribute_with_force("data-done", solved == ids.len()).ok();
        }
    });
}

fn on_page(selector: &str) -> Vec<HtmlElement> {
    document().body().map(|body| elements(&body, selector)).unwrap_or_default()
}

pub(super) fn lectures() -> Vec<Entry> {
    let entry = |name: HtmlElement| {
        let ids = name.get_attribute("data-exercises").unwrap_or_default();
        (name, ids.split(' ').map(str::to_owned).collect())
    };
    on_page("[data-exercises]").into_iter().map(entry).collect()
}

/// The links to those sections of this lecture that have exercises.
fn sections() -> Vec<Entry> {
    let mut sections: Vec<(String, Vec<String>)> = Vec::new();
    for element in on_page("main h2[id], [data-exercise]") {
        match element.get_attribute("data-exercise") {
            Some(id) => sections.last_mut().into_iter().for_each(|(_, ids)| ids.push(id.clone())),
            None => sections.push((format!("#{}", element.id()), Vec::new())),
        }
    }
    let entry = |link: HtmlElement| {
        let href = link.get_attribute("href")?;
        let (_, ids) = sections.iter().find(|(target, ids)| *target == href && !ids.is_empty())?;
        Some((link, ids.clone()))
    };
    on_page(".contents a").into_iter().filter_map(entry).collect()
}
