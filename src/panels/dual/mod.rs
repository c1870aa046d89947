//! The Dual panel: what is priced, the multipliers, the bound that they give, and the charts.

mod charts;
mod prices;

use leptos::prelude::*;
use switchback_solver::duality::Standing;
use switchback_solver::notation::{html, number};

use crate::markup::markup;
use crate::model::{Model, Quote};

pub fn dual(model: Model) -> impl IntoView {
    let quote = model.pricing.quote;
    // The last words stay while the next are worked out, so that nothing jumps under a slider.
    let words = move |write: fn(&Quote) -> String| {
        Memo::new(move |old: Option<&String>| {
            quote.read().as_ref().map(write).or(old.cloned()).unwrap_or_default()
        })
    };
    let has_gap =
        move || model.pricing.analysis.get().is_some_and(|analysis| analysis.gap() != Some(0.0));
    view! {
        <div class="dual" aria-busy=move || quote.with(Option::is_none).to_string()>
            {prices::prices(model)}
            <dl class="bounds" data-announce="" use:markup=words(bounds)></dl>
            <p class="conclusion" class:gap=has_gap data-announce="" use:markup=words(|quote| html(&quote.analysis.conclusion()))></p>
            {charts::charts(model)}
            <p class="hint reply" use:markup=words(|quote| html(&quote.analysis.dual.describe(&quote.reply)))></p>
        </div>
    }
}

/// q here, q* and f*, each with its standing.
fn bounds(quote: &Quote) -> String {
    let (analysis, problem) = (&quote.analysis, &quote.analysis.dual.problem);
    let bound = |(class, name, value, standing): (&str, &str, f64, &Standing)| {
        let [name, phrase] = [html(name), html(&standing.phrase(problem))];
        let value = number(problem.sense.signed(value));
        format!(
            "<div class=\"{class}\"><dt>{name}</dt><dd><b>{value}</b><small>{phrase}</small></dd></div>"
        )
    };
    let bounds = [
        ("here", "$q$ here", quote.reply.value, &quote.reply.standing),
        ("best", "dual $q^*$", analysis.value, &analysis.standing),
        ("primal", "primal $f^*$", analysis.primal.value, &analysis.primal.standing),
    ];
    bounds.map(bound).concat()
}
