//! The panels around the plot. Each reads the model and knows no method by name.

mod convergence;
mod details;
mod dual;
mod inset;
mod iterates;
mod kkt;
mod line_search;
mod proof;
mod step;
mod transport;
mod tree;
mod verdict;

use leptos::html::Div;
use leptos::prelude::*;
use switchback_figure::chart;
use switchback_sheet::Panel;

pub use details::details;
pub use inset::inset;
pub use iterates::iterates;
pub use step::{run_chooser, sentence, step};
pub use transport::{on_key, transport};
pub use tree::has_tree;
pub use verdict::{verdict, verdict_line};

use crate::canvas::layer;
use crate::model::Model;
use crate::screen::size_of;

pub fn title(panel: Panel) -> &'static str {
    match panel {
        Panel::LineSearch => "Line search",
        Panel::Kkt => "KKT",
        Panel::Dual => "Dual",
        Panel::Fit => "Fit",
        Panel::Tree => "Tree",
        _ => "Convergence",
    }
}

/// The panel that is chosen to stand beside the plot. The others are not built, and so cost nothing.
pub fn side(model: Model) -> impl IntoView {
    let panel = Memo::new(move |_| model.panel.get());
    move || match panel.get() {
        Panel::LineSearch => line_search::line_search(model).into_any(),
        Panel::Kkt => kkt::kkt(model).into_any(),
        Panel::Dual => dual::dual(model).into_any(),
        Panel::Fit => fit(model).into_any(),
        Panel::Tree => tree::tree(model).into_any(),
        _ => convergence::convergence(model).into_any(),
    }
}

fn fit(model: Model) -> impl IntoView {
    let node = NodeRef::<Div>::new();
    let size = size_of(node);
    let scene = move || {
        let (shown, moment) = (model.shown.get()?, model.replay.moment.get());
        let x = moment.position(&shown.traces)?;
        Some(chart::fit(
            shown.study.fit.as_ref()?,
            x,
            moment.run,
            size.get()?,
            model.screen.theme.get(),
        ))
    };
    let has_fit = move || model.with_shown(|shown| shown.study.fit.is_some()).unwrap_or(false);
    view! {
        <div node_ref=node class="chart" role="img" aria-label="The data, and the curve of the current iterate" hidden=move || !has_fit()>
            {layer(model.screen, "", move |show| scene().iter().for_each(show))}
        </div>
        <p class="hint">
            {move || match has_fit() {
                true => "The curve belongs to the current iterate, and the thin lines are its residuals.",
                false => "This objective is no sum over two lists of data.",
            }}
        </p>
    }
}
