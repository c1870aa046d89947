//! The sheet's toggles and choices.

use leptos::prelude::*;
use switchback_sheet::{Edit, Toggle};
use switchback_solver::notation::plain;

use crate::model::Model;
use crate::widgets::{menu, typeset};

pub fn toggles(model: Model) -> impl IntoView {
    let all = Memo::new(move |_| model.sheet.with(|sheet| sheet.form.toggles.clone()));
    // A control lasts while only its value changes, and so keeps the focus.
    let key = |(i, toggle): &(usize, Toggle)| {
        (*i, toggle.name.clone(), toggle.label.clone(), toggle.choices.clone())
    };
    let control = move |(i, Toggle { name, label, choices, .. }): (usize, Toggle)| {
        let chosen = move || all.read().get(i).map_or(0, |toggle| toggle.chosen);
        let set = move |value: String| {
            model.edit(&Edit::Assign(name.clone(), value));
            model.let_go();
        };
        if choices.is_empty() {
            let flip = move |event| {
                set(if event_target_checked(&event) { "on" } else { "off" }.to_owned())
            };
            let input = view! { <input type="checkbox" prop:checked=move || chosen() == 1 on:change=flip /> };
            return view! { <label class="toggle">{input} {typeset(&label)}</label> }.into_any();
        }
        let names = choices.iter().map(|choice| plain(choice)).collect();
        let choose = move |j: usize| {
            choices.get(j).into_iter().for_each(|choice| set(format!("\"{choice}\"")))
        };
        view! { <label class="toggle">{typeset(&label)} {menu(plain(&label), names, chosen, choose)}</label> }.into_any()
    };
    view! { <For each=move || all.get().into_iter().enumerate() key=key children=control /> }
}
