//! Small pieces that several parts of the page use.

use leptos::html::Dialog;
use leptos::prelude::*;
use switchback_figure::swatch;
use switchback_solver::notation::html;

use crate::markup::markup;
use crate::screen::Screen;

/// A memo for a value that cannot be compared, and so counts as new whenever its sources change.
pub fn derived<T: Send + Sync + 'static>(
    compute: impl Fn() -> T + Send + Sync + 'static,
) -> Memo<T> {
    Memo::new_with_compare(move |_| compute(), |_, _| true)
}

/// Text in the solver's notation, typeset. The conversion escapes it, so users' text stays text.
pub fn typeset(text: &str) -> impl IntoView + use<> {
    view! { <span inner_html=html(text)></span> }
}

/// Typeset text that follows its sources, and touches the page only when it has changed.
pub fn live_typeset<F: Fn() -> String + Send + Sync + 'static>(text: F) -> impl IntoView + use<F> {
    view! { <span use:markup=Memo::new(move |_| html(&text()))></span> }
}

/// The marker by which a run is known in every panel.
pub fn run_marker(screen: Screen, run: usize) -> impl IntoView {
    view! { <span class="swatch" inner_html=move || swatch(run, screen.theme.get())></span> }
}

/// Buttons of which one is pressed.
pub fn switch<T>(
    label: &'static str,
    choices: Vec<(T, &'static str)>,
    chosen: RwSignal<T>,
) -> impl IntoView
where
    T: Copy + PartialEq + Send + Sync + 'static,
{
    let button = |(value, name): (T, &'static str)| {
        let pressed = move || (chosen.get() == value).to_string();
        view! { <button type="button" aria-pressed=pressed on:click=move |_| chosen.set(value)>{name}</button> }
    };
    view! { <div class="switch" role="group" aria-label=label>{choices.into_iter().map(button).collect_view()}</div> }
}

/// A drop-down list of named choices.
pub fn menu(
    label: String,
    names: Vec<String>,
    chosen: impl Fn() -> usize + Copy + Send + Sync + 'static,
    choose: impl Fn(usize) + 'static,
) -> impl IntoView {
    let option = |(i, name): (usize, String)| view! { <option prop:selected=move || chosen() == i>{name}</option> };
    let on_change = move |event: web_sys::Event| {
        usize::try_from(event_target::<web_sys::HtmlSelectElement>(&event).selected_index())
            .map(&choose)
            .ok();
    };
    view! { <select aria-label=label on:change=on_change>{names.into_iter().enumerate().map(option).collect_view()}</select> }
}

/// A modal dialog, open for as long as it is on the page. Escape and a click beside it call `close`.
pub fn dialog(
    title: &'static str,
    close: impl Fn() + Copy + 'static,
    content: AnyView,
) -> impl IntoView {
    let node = NodeRef::<Dialog>::new();
    node.on_load(|dialog| drop(dialog.show_modal()));
    // Closing it the browser's way first gives the focus back to whatever opened it.
    let dismiss = move || node.get_untracked().iter().for_each(|dialog| dialog.close());
    let beside = move |event: web_sys::MouseEvent| {
        if event_target::<web_sys::Element>(&event).tag_name() == "DIALOG" {
            dismiss();
        }
    };
    view! {
        <dialog node_ref=node class="sheet-dialog" aria-label=title on:close=move |_: web_sys::Event| close() on:click=beside>
            <div class="dialog-body">
                <h2>{title}</h2>
                {content}
                <button type="button" class="remove close" aria-label="Close" on:click=move |_| dismiss()>"×"</button>
            </div>
        </dialog>
    }
}
