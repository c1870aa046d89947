//! A sheet's drawing on the page: the panels beside the plot or in its place, and the readouts beneath.

mod handles;
mod toggles;

use leptos::html::Div;
use leptos::prelude::*;
use switchback_figure::{Sketch, describe};
use switchback_sheet::drawing::{Hue, Pane, Readout};

pub use handles::handles;
pub use toggles::toggles;

use crate::canvas::layer;
use crate::model::Model;
use crate::plot::plot;
use crate::screen::size_of;
use crate::widgets::typeset;

/// The plot, with whatever the sheet draws round it.
pub fn board(model: Model) -> impl IntoView {
    let drawing = model.drawing;
    let panes = Memo::new(move |_| drawing.picture.get().panes.len());
    let readouts = Memo::new(move |_| drawing.picture.get().readouts.clone());
    let errors =
        Memo::new(move |_| drawing.picture.get().errors.first().map(|error| error.message.clone()));
    let is_stale =
        move || !drawing.has_plot.get() && model.sheet.with(|sheet| sheet.study.is_none());
    let is_drawn =
        move || panes.get() > 0 || !readouts.read().is_empty() || errors.read().is_some();
    view! {
        <div class="board" class:drawn=is_drawn>
            <div class="panes">
                <Show when=move || drawing.has_plot.get()>{plot(model)}</Show>
                <For each=move || 0..panes.get() key=|i| *i children=move |i| pane(model, i) />
            </div>
            <p class="readouts" role="status" aria-live="off" data-announce="" aria-label="Readouts" hidden=move || readouts.read().is_empty()>
                {move || readouts.get().iter().map(readout).collect_view()}
            </p>
            {move || errors.get().map(|error| view! { <p class="board-note">"Part of the drawing is left out. " {typeset(&error)}</p> })}
            <Show when=is_stale><p class="board-note">"Showing the last sheet without errors"</p></Show>
        </div>
    }
}

fn readout(readout: &Readout) -> impl IntoView + use<> {
    let hue = match readout.hue {
        Hue::Good => "good",
        Hue::Bad => "bad",
        Hue::Accent => "accent",
        Hue::Muted => "muted",
        Hue::Ink | Hue::Series(_) => "",
    };
    view! { <span class="reading-out">{typeset(&readout.name)} " " <b class=hue>{typeset(&readout.marked_value())}</b></span> " " }
}

fn pane(model: Model, index: usize) -> impl IntoView {
    let (drawing, node) = (model.drawing, NodeRef::<Div>::new());
    let size = size_of(node);
    // A panel that a change leaves as it was is not drawn again.
    let pane: Memo<Option<Pane>> =
        Memo::new(move |_| drawing.picture.get().panes.get(index).cloned());
    let viewport = Memo::new(move |_| {
        let (fitted, size) = (*drawing.windows.get().get(index)?, size.get()?);
        pane.with(|pane| Some(Sketch::viewport(pane.as_ref()?, fitted, size)))
    });
    let scene = move || {
        let (viewport, theme) = (viewport.get()?, model.screen.theme.get());
        pane.with(|pane| Some(Sketch { pane: pane.as_ref()?, viewport, theme }.scene()))
    };
    let elements = Signal::derive(move || pane.get().map(|pane| pane.elements).unwrap_or_default());
    view! {
        <div class="plot pane" role="group" aria-label=format!("Panel {}", index + 1)>
            <div
                node_ref=node
                class="surface"
                role="img"
                aria-label=move || pane.with(|pane| pane.as_ref().map(|pane| describe(&pane.title, &pane.elements)))
                data-window=move || viewport.get().map(|viewport| format!("{:?}", viewport.window))
            >
                {layer(model.screen, "drawing", move |show| scene().iter().for_each(show))}
            </div>
            {handles(model, node, viewport, elements)}
        </div>
    }
}
