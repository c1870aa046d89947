//! The sheet of a goal: its picture, its sliders and its text.

use leptos::prelude::*;

use crate::model::Model;
use crate::screen::Screen;
use crate::widgets::typeset;
use crate::{drawing, form, panels};

/// `answer` follows the text, and gives the first one unless it is empty.
pub(super) fn editor(
    screen: Screen,
    original: String,
    freedom: String,
    start_is_free: bool,
    answer: RwSignal<String>,
) -> impl IntoView {
    let first = Some(answer.get_untracked()).filter(|text| !text.is_empty());
    let model = Model::new(screen, first.unwrap_or_else(|| original.clone()), None);
    Effect::new(move || answer.set(model.text()));
    let steps = move || switchback_solver::notation::count(model.replay.last.get(), "step");
    let reset = move |_| {
        model.open(original.clone(), None);
        model.fit_runs();
    };
    view! {
        <div class="live" class:start-locked=!start_is_free>
            <div class="figure-views">{drawing::board(model)}</div>
            <div class="figure-bar">
                <p class="freedom">{typeset(&freedom)}</p>
                <span class="place">{steps}</span>
                <button type="button" class="button" on:click=reset>"Reset"</button>
                {form::sliders(model)}
            </div>
            <div class="goal-verdict">{panels::verdict_line(model)}</div>
            <div class="figure-editor">{form::text(model)}</div>
        </div>
    }
}
