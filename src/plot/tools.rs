//! The tools in the plot's corner: the choice of picture, Fit, and a menu for the rest.

use leptos::html::Details;
use leptos::prelude::*;
use switchback_figure::Plot;
use switchback_sheet::{Edit, Panel};
use wasm_bindgen::JsCast;
use web_sys::{FocusEvent, HtmlElement, KeyboardEvent};

use super::Stage;
use super::gestures::Hand;
use crate::model::Model;

const PICTURES: [(Panel, &str, &str); 3] = [
    (Panel::Contours, "Contours", "The objective from above"),
    (
        Panel::Surface,
        "Surface",
        "The objective in three dimensions: drag it, or turn it with the arrow keys",
    ),
    (Panel::Basins, "Basins", "Where the method ends from each start: click to start there"),
];

pub(super) fn tools(stage: Stage, hand: Hand) -> impl IntoView {
    let model = stage.model;
    let is_graph = move || stage.plot.with(|plot| plot.as_ref().is_some_and(Plot::is_graph));
    let picture = move |(panel, name, about): (Panel, &'static str, &'static str)| {
        let choose = move |_| {
            let others = PICTURES.map(|picture| picture.0);
            change_show(model, &others, Some(panel).filter(|&panel| panel != Panel::Contours));
        };
        view! {
            <button
                type="button"
                class="button"
                title=about
                aria-pressed=move || (stage.views.picture.get() == panel).to_string()
                hidden=move || panel == Panel::Surface && is_graph()
                on:click=choose
            >
                {move || if panel == Panel::Contours && is_graph() { "Graph" } else { name }}
            </button>
        }
    };
    view! {
        <div class="plot-tools">
            <div class="pictures" role="group" aria-label="Picture">{PICTURES.map(picture)}</div>
            <button type="button" class="button" title="Frame the start and the solution" on:click=move |_| model.fit()>"Fit"</button>
            {menu(model, hand, is_graph)}
        </div>
    }
}

/// Takes panels out of the sheet's `show`, and perhaps puts one in.
fn change_show(model: Model, removed: &[Panel], added: Option<Panel>) {
    let show = untrack(|| model.with_shown(|shown| shown.study.show.clone())).unwrap_or_default();
    let kept = show.into_iter().filter(|panel| !removed.contains(panel));
    model.edit(&Edit::Show(kept.chain(added).collect()));
}

fn menu(
    model: Model,
    hand: Hand,
    is_graph: impl Fn() -> bool + Send + Sync + 'static,
) -> impl IntoView {
    let node = NodeRef::<Details>::new();
    let on_key = move |event: KeyboardEvent| {
        if let Some(menu) = node.get_untracked().filter(|_| event.key() == "Escape") {
            menu.set_open(false);
            menu.first_element_child()
                .map(|summary| summary.unchecked_into::<HtmlElement>().focus());
        }
    };
    let on_leaving = move |event: FocusEvent| {
        let next = event.related_target().and_then(|target| target.dyn_into().ok());
        node.get_untracked()
            .filter(|menu| !menu.contains(next.as_ref()))
            .iter()
            .for_each(|menu| menu.set_open(false));
    };
    let overlay = move |name, panel: Panel| {
        let is_on = Signal::derive(move || {
            model.with_shown(|shown| shown.study.show.contains(&panel)) == Some(true)
        });
        toggle(
            name,
            is_on,
            Callback::new(move |on: bool| change_show(model, &[panel], on.then_some(panel))),
        )
    };
    let is_equal =
        Signal::derive(move || model.with_shown(|shown| shown.study.stretch) != Some(true));
    view! {
        <details node_ref=node class="plot-menu" on:keydown=on_key on:focusout=on_leaving>
            <summary class="button" aria-label="Overlays and zoom" title="Overlays and zoom"></summary>
            // It takes the focus where a browser gives none to a clicked button, and so stays open.
            <div tabindex="-1">
                {overlay("Gradient field", Panel::GradientField)}
                {overlay("Curvature", Panel::Curvature)}
                <hr />
                <div hidden=is_graph>{toggle("Equal scales", is_equal, Callback::new(move |on: bool| model.edit(&Edit::Stretch(!on))))}</div>
                {toggle("Follow the steps", model.replay.follows.into(), Callback::new(move |_| model.replay.toggle_following()))}
                <p>
                    "Zoom"
                    <button type="button" class="button" aria-label="Zoom out" on:click=move |_| hand.zoom(1.0 / 1.6)>"−"</button>
                    <button type="button" class="button" aria-label="Zoom in" on:click=move |_| hand.zoom(1.6)>"+"</button>
                </p>
            </div>
        </details>
    }
}

fn toggle(name: &'static str, is_on: Signal<bool>, set: Callback<bool>) -> impl IntoView {
    view! {
        <label>
            <input type="checkbox" prop:checked=is_on on:change=move |event| set.run(event_target_checked(&event)) />
            {name}
        </label>
    }
}
