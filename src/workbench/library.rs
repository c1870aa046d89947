//! The Open dialog: the user's saved work, and examples.

use leptos::prelude::*;
use wasm_bindgen::JsValue;

use super::store::{self, Saved};
use crate::model::Model;
use crate::screen::site_path;
use crate::widgets::dialog;

/// What a first visit shows.
pub(super) const FIRST: &str = include_str!("../../assets/examples/two-constraints.sheet");

/// Each begins with a comment, which is its title.
const EXAMPLES: [&str; 8] = [
    FIRST,
    include_str!("../../assets/examples/valley.sheet"),
    include_str!("../../assets/examples/rosenbrock.sheet"),
    include_str!("../../assets/examples/four-minima.sheet"),
    include_str!("../../assets/examples/one-variable.sheet"),
    include_str!("../../assets/examples/decay-fit.sheet"),
    include_str!("../../assets/examples/linear-program.sheet"),
    include_str!("../../assets/examples/circle.sheet"),
];

pub(super) fn library(
    model: Model,
    close: impl Fn() + Copy + Send + Sync + 'static,
) -> impl IntoView {
    let saved = RwSignal::new(store::all());
    let entry = move |text: String, title: String| {
        let statements =
            text.lines().map(str::trim).filter(|line| !line.starts_with('#') && !line.is_empty());
        let gist: String =
            statements.take(6).collect::<Vec<_>>().join("; ").chars().take(200).collect();
        let open = move |_| {
            model.open(text.clone(), None);
            close();
        };
        view! { <button type="button" on:click=open><strong>{title}</strong> <code class="gist">{gist}</code></button> }
    };
    let work = move |Saved { key, time, text }: Saved| {
        let date = |time: f64| {
            js_sys::Date::new(&time.into()).to_locale_string("default", &JsValue::UNDEFINED).into()
        };
        let remove = move |_| {
            if window().confirm_with_message("Delete this saved sheet for good?").unwrap_or(false) {
                store::remove(&key);
                saved.set(store::all());
            }
        };
        view! { <li>{entry(text, time.map_or_else(str::to_owned, date))} <button type="button" class="remove" aria-label="Delete this saved sheet" on:click=remove>"×"</button></li> }
    };
    let example = move |text: &str| {
        let title = text.lines().next().unwrap_or_default().trim_start_matches(['#', ' ']);
        view! { <li>{entry(text.to_owned(), title.to_owned())}</li> }
    };
    let keeping = match store::is_forbidden() {
        true => {
            "This browser's storage is turned off, so nothing is kept here. Save your sheet with Export."
        }
        false => {
            "Every sheet that you edit is kept in this browser. Opening another never overwrites it."
        }
    };
    let content = view! {
        <div class="choices library">
            <p class="ways-in">
                <button type="button" class="button" data-command="open-file">"Open a file…"</button>
                <a class="button" href=site_path("examples/")>"Browse the gallery"</a>
                <span class="hint">"Or drop a .sheet file on the page."</span>
            </p>
            <h3 class="caption">"Your work"</h3>
            <p class="hint">{keeping}</p>
            <ul class="saved">{move || saved.get().into_iter().map(work).collect_view()}</ul>
            <h3 class="caption">"Examples"</h3>
            <ul>
                <li>{entry("minimize x^2 + y^2\n".to_owned(), "A fresh sheet".to_owned())}</li>
                {EXAMPLES.map(example).collect_view()}
            </ul>
        </div>
    };
    dialog("Open a sheet", close, content.into_any())
}
