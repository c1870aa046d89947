//! The method picker: grouped by family, searchable, and frank about what does not suit the problem.

use leptos::prelude::*;
use switchback_solver::notation::plain;
use switchback_solver::{Entry, registry};

use crate::model::Model;
use crate::widgets::{dialog, typeset};

/// A method, and why it does not suit the problem.
type Candidate = (&'static Entry, Option<String>);

pub(super) fn picker(
    model: Model,
    choose: impl Fn(&'static Entry) + Copy + Send + Sync + 'static,
    close: impl Fn() + Copy + Send + Sync + 'static,
) -> impl IntoView {
    let problem = model.shown.get_untracked().map(|shown| shown.study.problem.clone());
    let candidates: Vec<Candidate> = registry::all()
        .map(|entry| (entry, problem.as_ref().and_then(|problem| entry.objection(problem))))
        .collect();
    let query = RwSignal::new(String::new());
    let found = Memo::new(move |_| search(&candidates, &query.get()));
    let take = move |entry| {
        choose(entry);
        close();
    };
    let item = move |(entry, objection): &Candidate| {
        let entry = *entry;
        view! {
            <li>
                <button type="button" class:unsuited=objection.is_some() on:click=move |_| take(entry)>
                    <strong>{entry.name}</strong> " " <code>{entry.id}</code>
                    <span class="summary">{typeset(objection.as_deref().unwrap_or(entry.summary))}</span>
                </button>
            </li>
        }
    };
    let groups = move |suited: bool| {
        let listed: Vec<Candidate> = found
            .get()
            .into_iter()
            .filter(|(_, objection)| objection.is_none() == suited)
            .collect();
        let family = |group: &[Candidate]| view! { <h3 class="caption">{group[0].0.family.name()}</h3> <ul>{group.iter().map(item).collect_view()}</ul> };
        listed.chunk_by(|a, b| a.0.family == b.0.family).map(family).collect_view()
    };
    let on_key = move |event: web_sys::KeyboardEvent| {
        if event.key() == "Enter" {
            event.prevent_default();
            best(&found.get_untracked(), &query.get_untracked()).into_iter().for_each(take);
        }
    };
    let content = view! {
        <input type="search" aria-label="Search the methods" placeholder="Search by name, family or idea" bind:value=query on:keydown=on_key />
        <div class="choices">
            {move || groups(true)}
            <h3 class="unsuited-heading" hidden=move || found.get().iter().all(|(_, objection)| objection.is_none())>"Not for this problem"</h3>
            {move || groups(false)}
            <p class="hint" hidden=move || !found.with(Vec::is_empty)>"No method matches."</p>
        </div>
    };
    dialog("Choose a method", close, content.into_any())
}

fn search(candidates: &[Candidate], query: &str) -> Vec<Candidate> {
    let query = query.to_lowercase();
    let matches = |(entry, _): &&Candidate| {
        let about =
            format!("{} {} {} {}", entry.id, entry.name, entry.family.name(), plain(entry.summary))
                .to_lowercase();
        query.split_whitespace().all(|word| about.contains(word))
    };
    candidates.iter().filter(matches).cloned().collect()
}

/// What Enter takes: the method of that very id, else the first that suits.
fn best(found: &[Candidate], query: &str) -> Option<&'static Entry> {
    let first =
        found.iter().min_by_key(|(_, objection)| objection.is_some()).map(|(entry, _)| *entry);
    registry::find(query.trim()).ok().or(first)
}
