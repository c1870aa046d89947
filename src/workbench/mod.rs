//! The workbench page: the layout, the buttons in the header, and the keys.

mod address;
mod embed;
mod library;
mod store;

use leptos::ev;
use leptos::prelude::*;
use switchback_sheet::Panel;
use wasm_bindgen::prelude::*;
use web_sys::{HtmlElement, KeyboardEvent};

use crate::exercise::practice;
use crate::model::{Model, Practice};
use crate::screen::Screen;
use crate::widgets::switch;
use crate::{bridge, drawing, form, panels};

/// A message above the workbench about links or storage, until it is dismissed.
type Notice = RwSignal<Option<String>>;

fn element(id: &str) -> Option<HtmlElement> {
    document().get_element_by_id(id)?.dyn_into().ok()
}

pub fn wake(screen: Screen) {
    let Some(root) = element("workbench") else { return embed::wake(screen) };
    root.set_text_content(None);
    leptos::mount::mount_to(root.clone(), move || {
        let notice = Notice::new(None);
        let (text, step) = address::read(notice)
            .or_else(|| Some((store::latest(notice)?, None)))
            .unwrap_or_else(|| (library::FIRST.to_owned(), Some(1)));
        let model = Model::new(screen, text, step);
        store::keep(model, notice);
        address::keep(model, notice);
        // In practice mode the panels and the keys get a model that knows no later step.
        let (practising, on_show) = (RwSignal::new(false), StoredValue::new(model));
        window_event_listener(ev::keydown, move |event| on_key(on_show.get_value(), &event));
        if let Some(slot) = element("actions") {
            leptos::mount::mount_to(slot, move || actions(model, practising)).forget();
        }
        move || {
            let practice = practising.get().then(|| Practice::new(model));
            on_show.set_value(practice.map_or(model, |practice| practice.veiled));
            bridge::offer(&root, on_show.get_value());
            untrack(|| layout(on_show.get_value(), notice, practice).into_any())
        }
    })
    .forget();
}

fn layout(model: Model, notice: Notice, practice: Option<Practice>) -> impl IntoView {
    let has_fit =
        Memo::new(move |_| model.with_shown(|shown| shown.study.fit.is_some()).unwrap_or(false));
    let has_tree = panels::has_tree(model);
    let tabs = move || {
        let offered = [Panel::Convergence, Panel::LineSearch, Panel::Kkt, Panel::Dual]
            .into_iter()
            .chain(has_fit.get().then_some(Panel::Fit))
            .chain(has_tree.get().then_some(Panel::Tree));
        switch("Panel", offered.map(|panel| (panel, panels::title(panel))).collect(), model.panel)
    };
    // A run that waits for a length needs the panel where lengths are chosen.
    let waits = Memo::new(move |_| {
        model.with_shown(|shown| {
            shown.traces.iter().any(|trace| trace.stop().is_some_and(|stop| stop.waits))
        })
    });
    Effect::new(move || {
        if waits.get() == Some(true) {
            model.panel.set(Panel::LineSearch);
        }
    });
    let has_verdict = move || practice.is_none_or(Practice::is_over);
    let words = model.unhurried();
    let is_inspecting = move || model.panel.get() == Panel::Kkt;
    view! {
        <h1 class="visually-hidden">"Workbench"</h1>
        {notice_bar(notice)}
        <div class="bench" class:only-draws=model.drawing.is_alone class:inspecting=is_inspecting class:empty=move || model.shown.with(Option::is_none)>
            <div class="column inputs">
                <section class="card problem" aria-label="Problem">{form::problem(model, words)}</section>
                <section class="card method-list" aria-label="Methods">{form::methods(words)}</section>
                <Show when=has_verdict>{panels::verdict(words)}</Show>
            </div>
            <div class="column stage">
                {drawing::board(model)}
                <div class="card replay">{panels::transport(words)}</div>
            </div>
            <div class="column findings">
                {practice.map(practice::card)}
                <section class="card step" aria-label="This step">{panels::step(words)}</section>
                <section class="card analysis" aria-label="Analysis">{tabs} {panels::side(model)}</section>
                <section class="card table" aria-label="Table">
                    <h2 class="caption">"Iterates"</h2>
                    {panels::iterates(words)}
                </section>
            </div>
        </div>
    }
}

fn notice_bar(notice: Notice) -> impl IntoView {
    view! {
        <div class="notice" role="alert" hidden=move || notice.with(Option::is_none)>
            {notice}
            <button type="button" class="remove" aria-label="Dismiss" on:click=move |_| notice.set(None)>"×"</button>
        </div>
    }
}

/// `assets/teaching/main.js` carries out each `data-command`.
fn actions(model: Model, practising: RwSignal<bool>) -> impl IntoView {
    let browsing = RwSignal::new(false);
    view! {
        <button type="button" class="button history undo" aria-label="Undo" title="Undo" disabled=move || !model.can_undo() on:click=move |_| model.undo()></button>
        <button type="button" class="button history redo" aria-label="Redo" title="Redo" disabled=move || !model.can_redo() on:click=move |_| model.redo()></button>
        <button type="button" class="button" aria-haspopup="dialog" on:click=move |_| browsing.set(true)>"Open"</button>
        <button type="button" class="button" aria-haspopup="dialog" data-command="export">"Export"</button>
        <button type="button" class="button practise" title="Work out each step before it is shown" aria-pressed=move || practising.get().to_string() on:click=move |_| practising.update(|on| *on = !*on)>"Practice"</button>
        <button type="button" class="button" data-command="present">"Present"</button>
        <button type="button" class="button" aria-label="Keys" title="Keys" aria-haspopup="dialog" data-command="keys">"?"</button>
        <button type="button" class="button primary copy-link" data-command="copy-link">"Copy link"</button>
        {move || browsing.get().then(|| library::library(model, move || browsing.set(false)))}
    }
}

fn on_key(model: Model, event: &KeyboardEvent) {
    let in_dialog = event_target::<web_sys::Element>(event)
        .closest("dialog")
        .is_ok_and(|found| found.is_some());
    match (event.ctrl_key() || event.meta_key(), event.key().to_lowercase().as_str()) {
        _ if in_dialog || event.alt_key() => return,
        (true, "z") if !event.shift_key() => model.undo(),
        (true, "z" | "y") => model.redo(),
        _ if bridge::magnification().is_some() => return,
        _ => return panels::on_key(model, event),
    }
    event.prevent_default();
}
