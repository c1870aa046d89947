//! Live figures: a page's `.live` elements hold a sheet and a still picture, and wake when they scroll near.

use leptos::prelude::*;
use switchback_sheet::Panel;
use switchback_sheet::link::{self, Link};
use wasm_bindgen::prelude::*;
use web_sys::{
    HtmlElement, IntersectionObserver, IntersectionObserverEntry, IntersectionObserverInit,
};

use crate::model::Model;
use crate::screen::{Screen, matches, site_path};
use crate::{bridge, drawing, form, panels, phrase};

pub fn wake_when_near(screen: Screen) -> Option<()> {
    let near = Closure::<dyn Fn(Vec<IntersectionObserverEntry>, IntersectionObserver)>::new(
        move |entries: Vec<IntersectionObserverEntry>, observer: IntersectionObserver| {
            for element in entries
                .iter()
                .filter(|entry| entry.is_intersecting() && !bridge::has_stopped())
                .map(IntersectionObserverEntry::target)
            {
                observer.unobserve(&element);
                wake(screen, element.unchecked_into());
            }
        },
    );
    let margin = IntersectionObserverInit::new();
    margin.set_root_margin("600px");
    let observer =
        IntersectionObserver::new_with_options(near.into_js_value().unchecked_ref(), &margin)
            .ok()?;
    let figures = document().query_selector_all(".live[data-sheet]").ok()?;
    (0..figures.length())
        .filter_map(|i| figures.get(i))
        .for_each(|figure| observer.observe(figure.unchecked_ref()));
    Some(())
}

fn wake(screen: Screen, element: HtmlElement) {
    let text = element.get_attribute("data-sheet").unwrap_or_default();
    let plays =
        element.has_attribute("data-autoplay") && !matches("(prefers-reduced-motion: reduce)");
    element.set_text_content(None);
    element.set_class_name("live awake");
    leptos::mount::mount_to(element.clone(), move || {
        let model = Model::new(screen, text.clone(), None);
        bridge::offer(&element, model);
        phrase::follow(&element, text.clone(), move |set| {
            model.open(set, None);
            model.fit_runs();
        });
        let ready = Memo::new(move |_| model.shown.with(Option::is_some));
        Effect::new(move || {
            if plays && ready.get() {
                model.replay.toggle();
            }
        });
        figure(model, text, None)
    })
    .forget();
}

/// `target` is the window in which the workbench opens, if not this one.
pub fn figure(model: Model, original: String, target: Option<&'static str>) -> impl IntoView {
    let editing = RwSignal::new(model.sheet.with_untracked(|sheet| sheet.study.is_none()));
    let shows = move |panel: Panel| {
        Memo::new(move |_| {
            model.with_shown(|shown| shown.study.show.contains(&panel)).unwrap_or(false)
        })
    };
    let (step, table, details) = (shows(Panel::Step), shows(Panel::Table), shows(Panel::Details));
    let has_side =
        Memo::new(move |_| model.with_shown(|shown| shown.side_panel().is_some()).unwrap_or(false));
    let address = move || {
        let link = model
            .pace
            .now_and_then(|| Link { sheet: model.text(), step: model.replay.wanted_step() });
        site_path(&format!("lab/#{}", link::fragment(&link)))
    };
    let reset = move |_| {
        model.open(original.clone(), None);
        model.fit_runs();
    };
    let on_key = move |event| {
        if bridge::magnification().is_none() {
            panels::on_key(model, &event);
        }
    };
    let words = model.unhurried();
    let is_stepping = move || model.replay.moment.get().step.is_some();
    view! {
        <div class="figure-body" class:only-draws=model.drawing.is_alone class:stepping=is_stepping on:keydown=on_key>
            <div class="figure-views">
                {drawing::board(model)}
                <Show when=move || has_side.get()>
                    <div class="figure-side"><p class="caption">{move || panels::title(model.panel.get())}</p> {panels::side(model)}</div>
                </Show>
            </div>
            <div class="figure-bar">
                {panels::transport(words)}
                <div class="figure-actions">
                    <button type="button" class="button edit" aria-expanded=move || editing.get().to_string() on:click=move |_| editing.update(|on| *on = !*on)>"Edit"</button>
                    <button type="button" class="button" on:click=reset>"Reset"</button>
                    <a class="button" href=address target=target>"Open in workbench"</a>
                </div>
                {form::sliders(model)}
            </div>
            <div class="figure-words" class:lagging=model.pace.is_hurried>
                <Show when=move || !step.get() fallback=move || panels::step(words)>
                    {panels::run_chooser(model)}
                    {panels::sentence(words)}
                    {panels::inset(model)}
                    <Show when=move || details.get()>{panels::details(words)}</Show>
                </Show>
                {panels::verdict_line(words)}
                <Show when=move || table.get()>{panels::iterates(words)}</Show>
            </div>
            <Show when=move || editing.get()><div class="figure-editor">{form::text(model)}</div></Show>
        </div>
    }
}
