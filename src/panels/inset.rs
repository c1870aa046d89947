//! The small chart that some steps carry, under their sentence.

use leptos::html::Div;
use leptos::prelude::*;
use switchback_figure::chart;
use switchback_solver::notation::{html, plain};

use crate::canvas::layer;
use crate::model::Model;
use crate::screen::size_of;

pub fn inset(model: Model) -> impl IntoView {
    let node = NodeRef::<Div>::new();
    let size = size_of(node);
    // A memo, so that the chart is made once for each step however many parts read it.
    let inset = Memo::new_with_compare(
        move |_| {
            let (shown, moment) = (model.shown.get()?, model.replay.moment.get());
            Some((shown.traces.get(moment.run)?.inset(moment.step?, moment.inner)?, moment.run))
        },
        |old, new| [old, new].into_iter().flatten().any(Option::is_some),
    );
    let title = move |write: fn(&str) -> String| {
        inset.with(|inset| inset.as_ref().map(|(inset, _)| write(&inset.title)).unwrap_or_default())
    };
    let scene = move || {
        let (size, theme) = (size.get()?, model.screen.theme.get());
        inset
            .with(|inset| inset.as_ref().map(|(inset, run)| chart::inset(inset, *run, size, theme)))
    };
    view! {
        <div class="inset" hidden=move || inset.with(Option::is_none)>
            <div node_ref=node class="chart" role="img" aria-label=move || title(plain)>
                {layer(model.screen, "", move |show| scene().iter().for_each(show))}
            </div>
            <p class="hint" aria-hidden="true" inner_html=move || title(html)></p>
        </div>
    }
}
