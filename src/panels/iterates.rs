//! The table of iterates. Only the rows in sight exist, so a run may be as long as it likes.

use leptos::html::Div;
use leptos::prelude::*;
use switchback_figure::Pick;
use switchback_solver::notation::{significant, variable};
use switchback_solver::optimality::residual;

use crate::model::{Model, Shown};
use crate::screen::size_of;
use crate::widgets::typeset;

/// The height of a row in pixels, as the style sheet has it.
const ROW: usize = 24;
/// Rows that are made beyond each end of those in sight.
const SPARE: usize = 2;

pub fn iterates(model: Model) -> impl IntoView {
    let (node, first) = (NodeRef::<Div>::new(), RwSignal::new(0usize));
    let moment = model.replay.moment;
    let rows = Memo::new(move |_| {
        model
            .with_shown(|shown| {
                shown.traces.get(moment.get().run).map(|trace| trace.iterates.len())
            })
            .flatten()
            .unwrap_or(0)
    });
    let current =
        Memo::new(move |_| moment.get().step.map(|k| k.min(rows.get().saturating_sub(1))));
    let size = size_of(node);
    let window = Memo::new(move |_| {
        let length = size.get().map_or(0, |size| size[1] as usize / ROW) + 2 * SPARE;
        let first = first.get().min(rows.get().saturating_sub(length));
        first..rows.get().min(first + length)
    });
    Effect::new(move || {
        // A longer sentence above may shrink the table after the step has changed.
        size.track();
        let (Some(k), Some(element)) = (current.get(), node.get()) else { return };
        let (top, room) = ((k * ROW) as i32, element.client_height() - 2 * ROW as i32 - 4);
        element.set_scroll_top(element.scroll_top().min(top).max(top - room.max(0)));
    });
    let headings = Memo::new(move |_| model.with_shown(headings).unwrap_or_default());
    let row = move |k: usize| {
        let pick = move || Some(Pick::Iterate { run: moment.get().run, k });
        let cells = Memo::new(move |_| {
            model
                .with_shown(|shown| cells(shown, moment.get().run, k))
                .flatten()
                .unwrap_or_default()
        });
        view! {
            <tr
                aria-current=move || (current.get() == Some(k)).then_some("step")
                class:pointed=move || model.pointed.get() == pick()
                on:pointerenter=move |_| model.point_at(pick())
                on:pointerleave=move |_| model.point_at(None)
                on:click=move |_| model.pick(pick())
            >
                {move || cells.get().into_iter().map(|cell| view! { <td>{cell}</td> }).collect_view()}
            </tr>
        }
    };
    let scrolled = move |event: web_sys::Event| {
        first.set(
            (event_target::<web_sys::Element>(&event).scroll_top().max(0) as usize / ROW)
                .saturating_sub(SPARE),
        )
    };
    let gap = |rows: usize| format!("{}px", rows * ROW);
    view! {
        <div node_ref=node class="iterates" tabindex="0" role="region" aria-label="Iterates" on:scroll=scrolled>
            <table>
                <thead>
                    <tr>{move || headings.get().iter().map(|heading| view! { <th scope="col">{typeset(heading)}</th> }).collect_view()}</tr>
                </thead>
                <tbody>
                    <tr class="gap" aria-hidden="true" style:height=move || gap(window.get().start)></tr>
                    <For each=move || window.get() key=|k| *k children=row />
                    <tr class="gap" aria-hidden="true" style:height=move || gap(rows.get().saturating_sub(window.get().end))></tr>
                </tbody>
            </table>
        </div>
    }
}

fn headings(shown: &Shown) -> Vec<String> {
    let problem = &shown.study.problem;
    let last = if problem.constraints.is_empty() { "$‖∇f‖$" } else { "violation" };
    let variables = problem.variables.iter().map(|name| format!("${}$", variable(name)));
    ["$k$".to_owned()]
        .into_iter()
        .chain(variables)
        .chain(["$f$".to_owned(), last.to_owned()])
        .collect()
}

fn cells(shown: &Shown, run: usize, k: usize) -> Option<Vec<String>> {
    let (problem, iterate) = (&shown.study.problem, shown.traces.get(run)?.iterates.get(k)?);
    let x = &iterate.step.x;
    let last =
        if problem.constraints.is_empty() { residual(problem, x, None) } else { iterate.violation };
    let values = x.iter().chain([&iterate.f]).map(|&value| aligned(value));
    Some([k.to_string()].into_iter().chain(values).chain([significant(last, 2)]).collect())
}

/// Four decimals, so that a column lines up, unless they would hide the number or swamp it.
fn aligned(value: f64) -> String {
    if value == 0.0 || (1e-3..1e4).contains(&value.abs()) {
        format!("{:.4}", value + 0.0).replace('-', "−")
    } else {
        significant(value, 3)
    }
}
