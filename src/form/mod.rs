//! The sheet as a form, or as text. Both edit the same text in place.

mod editor;
mod methods;
mod options;
mod picker;
mod sliders;

use leptos::prelude::*;
use switchback_sheet::{Edit, Field, Form};
use switchback_solver::Sense;
use switchback_solver::notation::exact;

pub use editor::text;
use editor::{Row, field, remarks};
pub use methods::methods;
pub use sliders::sliders;

use crate::model::Model;
use crate::widgets::{menu, switch};

/// `words` is the same model [unhurried](Model::unhurried).
pub fn problem(model: Model, words: Model) -> impl IntoView {
    let as_text = RwSignal::new(false);
    // The form has no rows for drawing statements.
    let draws = Memo::new(move |before| {
        let now = words.sheet.with(|sheet| sheet.study.as_ref().map(|it| !it.drawing.is_blank()));
        now.or(before.copied()).unwrap_or(false)
    });
    Effect::new(move || {
        if draws.get() && !as_text.get_untracked() {
            as_text.set(true);
        }
    });
    let sense = move || usize::from(words.sheet.with(|sheet| sheet.form.sense) == Sense::Maximize);
    let choose = move |i: usize| model.edit(&Edit::Sense([Sense::Minimize, Sense::Maximize][i]));
    view! {
        <div class="card-head">
            <Show when=move || !as_text.get() fallback=|| view! { <h2 class="caption">"Sheet"</h2> }>
                <span class="caption sense">{menu("Goal".to_owned(), vec!["Minimize".to_owned(), "Maximize".to_owned()], sense, choose)}</span>
            </Show>
            {switch("Edit as", vec![(false, "Form"), (true, "Text")], as_text)}
        </div>
        {move || if as_text.get() { text(model).into_any() } else { fields(words).into_any() }}
        {sliders(model)}
    }
}

fn fields(model: Model) -> impl IntoView {
    let count = move |rows: fn(&Form) -> &Vec<Field>| {
        Memo::new(move |_| model.sheet.with(|sheet| rows(&sheet.form).len()))
    };
    let (constraints, definitions) =
        (count(|form| &form.constraints), count(|form| &form.definitions));
    // The row that was just added takes the focus when it appears.
    let fresh = StoredValue::new(None);
    let add = move || {
        fresh.set_value(Some(Row::Constraint(constraints.get_untracked())));
        model.edit(&Edit::AddConstraint(String::new()));
    };
    let removable = move |row: Row, removal: Edit| {
        let focused = fresh.get_value() == Some(row);
        fresh.update_value(|fresh| *fresh = fresh.filter(|_| !focused));
        view! {
            <div class="row">
                {field(model, row, focused, Signal::stored(row.example().to_owned()))}
                <button type="button" class="remove" aria-label=format!("Remove {}", row.label().to_lowercase()) on:click=move |_| model.edit(&removal)>"×"</button>
            </div>
        }
    };
    let chosen_start = Signal::derive(move || {
        let coordinates = model.with_shown(|shown| {
            shown.study.problem.start.iter().map(|&xi| exact(xi)).collect::<Vec<_>>()
        });
        coordinates.map(|parts| format!("({})", parts.join(", "))).unwrap_or_default()
    });
    // Errors on lines that have no field here, such as `view`.
    let elsewhere = move |span: &std::ops::Range<usize>| {
        model.sheet.with(|sheet| {
            let Form { objective, constraints, definitions, start, methods, .. } = &sheet.form;
            let fields = [objective]
                .into_iter()
                .chain(constraints)
                .chain(definitions)
                .chain(start)
                .map(|field| &field.span);
            !fields
                .chain(methods.iter().map(|line| &line.span))
                .any(|field| editor::covers(field, span))
        })
    };
    view! {
        {field(model, Row::Objective, false, Signal::stored(Row::Objective.example().to_owned()))}
        <h2 class="caption" hidden=move || constraints.get() == 0>"Subject to"</h2>
        <For each=move || 0..constraints.get() key=|i| *i children=move |i| removable(Row::Constraint(i), Edit::RemoveConstraint(i)) />
        <button type="button" class="link add" on:click=move |_| add()>"+ Add a constraint"</button>
        <h2 class="caption" hidden=move || definitions.get() == 0>"Where"</h2>
        <For each=move || 0..definitions.get() key=|i| *i children=move |i| removable(Row::Definition(i), Edit::RemoveDefinition(i)) />
        <div class="start-row">
            <span class="caption" aria-hidden="true">"Start"</span>
            {field(model, Row::Start, false, chosen_start)}
        </div>
        {remarks(model, true, elsewhere)}
    }
}
