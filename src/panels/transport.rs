//! Back, play, step and scrub.

use leptos::prelude::*;
use switchback_solver::notation::count;
use web_sys::{Element, KeyboardEvent};

use crate::model::Model;

pub fn transport(model: Model) -> impl IntoView {
    let replay = model.replay;
    let step = move || replay.moment.get().step;
    let place = move || match step() {
        Some(k) => format!("step {k} of {}", replay.last.get()),
        None => count(replay.last.get(), "step"),
    };
    // A disabled button would drop the keyboard's focus at the end of the run.
    view! {
        <div class="transport" role="group" aria-label="Replay">
            <button type="button" class="button" aria-label="Back" aria-disabled=move || (!replay.can_go_back()).to_string() on:click=move |_| replay.back()>
                "‹ Back"
            </button>
            <button type="button" class="button primary play" on:click=move |_| replay.toggle()>
                {move || if replay.is_playing() { "Pause" } else { "Play" }}
            </button>
            <button type="button" class="button" aria-label="Step" aria-disabled=move || (!replay.can_go_on()).to_string() on:click=move |_| replay.forward()>
                "Step ›"
            </button>
            <input
                type="range"
                aria-label="Place in the run"
                min="0"
                aria-valuetext=place
                // The maximum must be set before the value, which it would otherwise cut off.
                prop:max=move || replay.last.get().to_string()
                prop:value=move || step().unwrap_or(replay.last.get()).min(replay.last.get()).to_string()
                on:input=move |event| event_target_value(&event).parse().into_iter().for_each(|k| replay.go_to(k))
            />
            <span class="place">{place}</span>
            <button type="button" class="link whole" title="Show the whole run" aria-pressed=move || step().is_none().to_string() on:click=move |_| replay.show_all()>
                "All"
            </button>
        </div>
    }
}

/// Lets the arrow keys step, unless the element that has the focus wants them.
pub fn on_key(model: Model, event: &KeyboardEvent) {
    let plain = !(event.ctrl_key()
        || event.meta_key()
        || event.alt_key()
        || event.shift_key()
        || event.default_prevented());
    let target = event_target::<Element>(event);
    let is_taken = target.closest("input, textarea, select, dialog").is_ok_and(|it| it.is_some())
        || (target.has_attribute("tabindex") && target.scroll_width() > target.client_width());
    if plain && !is_taken && model.replay.press(&event.key()) {
        event.prevent_default();
    }
}
