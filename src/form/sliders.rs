//! The sheet's sliders, after its toggles.

use leptos::prelude::*;
use switchback_figure::round_to;
use switchback_sheet::{Edit, Slider};
use switchback_solver::notation::{exact, variable};

use crate::drawing::toggles;
use crate::model::Model;
use crate::widgets::typeset;

pub fn sliders(model: Model) -> impl IntoView {
    let all = Memo::new(move |_| model.sheet.with(|sheet| sheet.form.sliders.clone()));
    let names = move || all.get().into_iter().map(|slider| slider.name).enumerate();
    view! {
        <div class="sliders">
            {toggles(model)}
            <For each=names key=|key| key.clone() children=move |(i, name)| slider(model, name, Memo::new(move |_| all.get().get(i).cloned())) />
        </div>
    }
}

fn slider(model: Model, name: String, slider: Memo<Option<Slider>>) -> impl IntoView {
    let ends = Memo::new(move |_| slider.get().map_or([0.0, 1.0], |slider| slider.range));
    let range = move || ends.get();
    let value =
        Memo::new(move |_| slider.get().map(|slider| exact(slider.value)).unwrap_or_default());
    // A power of ten that gives between a hundred and a thousand stops.
    let stride = move || 10f64.powf(((range()[1] - range()[0]) / 100.0).log10().floor());
    let set = move |value: f64| {
        if let Some(slider) = slider.get_untracked() {
            model.edit(&Edit::Slider(slider.name, value));
        }
    };
    let slide = move |event: web_sys::Event| {
        let [low, high] = range();
        event_target_value(&event)
            .parse()
            .into_iter()
            .for_each(|value| set(round_to(value, 1.01 * stride()).max(low).min(high)));
    };
    let let_go = move || {
        model.let_go();
        // The runs for the last value are not in yet.
        request_animation_frame(move || model.keep_in_sight());
    };
    let enter = move |event: web_sys::Event| {
        event_target_value(&event).parse().into_iter().for_each(set);
        let_go();
    };
    view! {
        <div class="slider">
            <span class="name" aria-hidden="true">{typeset(&format!("${}$", variable(&name)))}</span>
            <input
                type="range"
                aria-label=name.clone()
                min=move || exact(range()[0])
                max=move || exact(range()[1])
                step=move || exact(round_to(stride(), 0.2 * stride()))
                prop:value=value
                on:input=slide
                on:change=move |_| let_go()
            />
            <input type="number" step="any" aria-label=format!("Value of {name}") prop:value=move || model.pace.legibly(|| value.get()) on:change=enter />
        </div>
    }
}
