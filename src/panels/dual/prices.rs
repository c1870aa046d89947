//! A row for each constraint: whether it is priced, and its multiplier as a slider and a number.

use leptos::prelude::*;
use switchback_figure::round_to;
use switchback_sheet::Edit;
use switchback_solver::notation::{plain, significant};

use crate::model::Model;
use crate::widgets::typeset;

/// Presses of an arrow key that cross a slider, at the least.
const NOTCHES: f64 = 40.0;

pub(super) fn prices(model: Model) -> impl IntoView {
    let names = Memo::new(move |_| {
        let names = model.with_shown(|shown| {
            let typed = &shown.study.problem.constraints[..shown.study.priced.len()];
            typed.iter().map(|c| (c.name.clone(), c.multiplier())).collect::<Vec<_>>()
        });
        names.unwrap_or_default()
    });
    let priced = Memo::new(move |_| {
        model.with_shown(|shown| shown.study.priced.clone()).unwrap_or_default()
    });
    let toggle = move |i: usize| {
        let (names, priced) = (names.get_untracked(), priced.get_untracked());
        let chosen = names.iter().zip(&priced).enumerate().filter(|(k, (_, on))| **on != (*k == i));
        let chosen: Vec<String> = chosen.map(|(_, ((name, _), _))| name.clone()).collect();
        model.edit(&Edit::Price((chosen.len() < names.len()).then_some(chosen)));
    };
    let row = move |(i, (name, symbol)): (usize, (String, String))| {
        let is_priced = Memo::new(move |_| priced.with(|priced| priced.get(i) == Some(&true)));
        let name = format!("${name}$");
        view! {
            <li>
                <label>
                    <input type="checkbox" aria-label=plain(&format!("Price {name}")) prop:checked=is_priced on:change=move |_| toggle(i) />
                    {typeset(&name)}
                </label>
                {move || match is_priced.get() {
                    true => multiplier(model, i, &format!("${symbol}$")).into_any(),
                    false => view! { <span class="kept">"stays in the inner problem"</span> }.into_any(),
                }}
            </li>
        }
    };
    let pricing = model.pricing;
    let best = move |_| {
        pricing.placed.set(pricing.analysis.get_untracked().map(|found| found.suggestion()))
    };
    let is_idle = move || {
        let quote = pricing.quote.read();
        quote
            .as_ref()
            .is_none_or(|q| q.analysis.multipliers.as_ref().is_none_or(|best| *best == q.w))
    };
    view! {
        <div class="prices-head">
            <p class="hint">{move || if names.with(Vec::is_empty) { "Add a constraint to see its price." } else { "Tick the constraints to price." }}</p>
            <button type="button" class="button small" disabled=is_idle on:click=best>"Best prices"</button>
        </div>
        <ul class="prices">{move || names.get().into_iter().enumerate().map(row).collect_view()}</ul>
    }
}

fn multiplier(model: Model, i: usize, symbol: &str) -> impl IntoView + use<> {
    let pricing = model.pricing;
    // The ends, the step and the value, which stay while there is no analysis.
    let state = Memo::new(move |old: Option<&[f64; 4]>| {
        let now = pricing.quote.read().as_ref().filter(|quote| i < quote.w.len()).map(|quote| {
            let [low, high] = quote.analysis.range(i);
            let step = 10f64.powi(((high - low) / NOTCHES).log10().floor() as i32);
            [round_to(low, step), round_to(high, step), step, quote.w[i]]
        });
        now.or(old.copied()).unwrap_or([0.0, 1.0, 0.1, 0.0])
    });
    let part = move |k: usize| move || state.get()[k];
    let set = move |event: web_sys::Event| {
        event_target_value(&event).parse().into_iter().for_each(|value| pricing.set(&[(i, value)]))
    };
    let written = move || significant(state.get()[3], 5).replace('−', "-");
    view! {
        <input type="range" aria-label=plain(&format!("Multiplier {symbol}")) min=part(0) max=part(1) step=part(2) prop:value=part(3) on:input=set />
        {typeset(symbol)}
        <input type="number" step="any" aria-label=plain(&format!("Value of {symbol}")) prop:value=written on:change=set />
    }
}
