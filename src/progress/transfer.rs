//! The panel that exports progress as a file, which is also a hand-in, and imports one.

use std::collections::BTreeSet;
use std::time::Duration;

use leptos::html::Input;
use leptos::prelude::*;
use switchback_exercise::progress::Progress;
use switchback_solver::notation::count;
use wasm_bindgen::prelude::*;
use web_sys::{Blob, File, HtmlElement, HtmlInputElement, Url};

use super::{Record, contents};

/// Bytes: more than a browser's store holds.
const LARGEST: f64 = 10e6;

pub(super) fn panel(record: Record) -> impl IntoView {
    let all: BTreeSet<String> = contents::lectures().into_iter().flat_map(|(_, ids)| ids).collect();
    let tally = move || {
        let progress = record.progress.read();
        format!(
            "Your progress · {} of {}",
            all.iter().filter(|id| progress.is_solved(id)).count(),
            all.len()
        )
    };
    let (chooser, outcome) = (NodeRef::<Input>::new(), RwSignal::new(String::new()));
    // A memo, so that an answer in another tab does not wipe a name that is half typed.
    let name = Memo::new(move |_| record.progress.read().name.clone());
    let chosen = move |event: web_sys::Event| {
        let input = event_target::<HtmlInputElement>(&event);
        let Some(file) = input.files().and_then(|files| files.get(0)) else { return };
        leptos::task::spawn_local(async move {
            outcome.set(
                import(record, file)
                    .await
                    .unwrap_or_else(|why| format!("{why} Nothing was changed.")),
            );
            input.set_value("");
        });
    };
    let save = move |_| {
        record.reload();
        export(&record.progress.read_untracked());
    };
    view! {
        <details class="progress">
            <summary>{tally} <span class="trouble" hidden=move || record.trouble.read().is_none()>" · needs attention"</span></summary>
            <p>"It is kept in this browser only. Export it to hand it in, or to take it to another device."</p>
            <label>
                "Name, for a hand-in"
                <input type="text" autocomplete="name" prop:value=name on:change=move |event| record.rename(event_target_value(&event)) />
            </label>
            <button type="button" class="button" on:click=save>"Export"</button>
            <button type="button" class="button" on:click=move |_| chooser.get_untracked().iter().for_each(|input| input.click())>"Import"</button>
            <input node_ref=chooser type="file" accept=".txt,text/plain" hidden on:change=chosen />
            <p role="status">{outcome}</p>
            <p class="trouble">{record.trouble}</p>
        </details>
    }
}

async fn import(record: Record, file: File) -> Result<String, String> {
    if file.size() > LARGEST {
        return Err("This file is too large to be Switchback progress.".to_owned());
    }
    let text = file.text().await.ok().and_then(|text| text.as_string());
    let (progress, damage) = Progress::read(&text.ok_or("The file could not be read.")?)?;
    Ok(format!("Added {}. {}", count(record.merge(progress), "answer"), damage.unwrap_or_default()))
}

fn export(progress: &Progress) -> Option<()> {
    let blob = Blob::new_with_str_sequence(&js_sys::Array::of1(&progress.text().into())).ok()?;
    let address = Url::create_object_url_with_blob(&blob).ok()?;
    let words = progress.name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let stem: Vec<&str> = ["switchback-progress"].into_iter().chain(words).collect();
    let link: HtmlElement = document().create_element("a").ok()?.unchecked_into();
    link.set_attribute("href", &address).ok()?;
    link.set_attribute("download", &(stem.join("-") + ".txt")).ok()?;
    link.click();
    set_timeout(move || drop(Url::revoke_object_url(&address)), Duration::from_secs(60));
    Some(())
}
