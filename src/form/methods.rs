//! The runs of the sheet: one row each, with its options on request.

use leptos::prelude::*;
use switchback_sheet::Edit;
use switchback_solver::notation::count;
use switchback_solver::{Entry, Reason, Trace, registry};

use super::editor::{covers, remarks};
use super::options::options;
use super::picker::picker;
use crate::model::Model;
use crate::widgets::{run_marker, typeset};

pub fn methods(model: Model) -> impl IntoView {
    let lines = Memo::new(move |_| model.sheet.with(|sheet| sheet.form.methods.len()));
    let rows = move || lines.get().max(1);
    // The row that the picker is open for; one past the last adds a run.
    let choosing = RwSignal::new(None::<usize>);
    let choose = move |run: usize, entry: &'static Entry| {
        let id = entry.id.to_owned();
        if run < rows() {
            model.edit(&Edit::Method(run, id));
        } else {
            // A sheet that names no method runs the default, which must stay in the race.
            let base = match lines.get() {
                0 => switchback_sheet::edit(
                    &model.text(),
                    &Edit::AddMethod(registry::DEFAULT.to_owned()),
                ),
                _ => model.text(),
            };
            model.edit_from(&base, &Edit::AddMethod(id));
        }
        model.replay.focus(run);
    };
    view! {
        <h2 class="caption">"Methods"</h2>
        <For each=move || 0..rows() key=|run| *run children=move |run| row(model, run, lines, choosing) />
        <button type="button" class="link add" hidden=move || { rows() >= switchback_sheet::MOST_RUNS } on:click=move |_| choosing.set(Some(rows()))>
            "+ Compare with another"
        </button>
        {move || choosing.get().map(|run| picker(model, move |entry| choose(run, entry), move || choosing.set(None)))}
    }
}

fn row(
    model: Model,
    run: usize,
    lines: Memo<usize>,
    choosing: RwSignal<Option<usize>>,
) -> impl IntoView {
    let line = Memo::new(move |_| model.sheet.with(|sheet| sheet.form.methods.get(run).cloned()));
    let id = move || line.get().map_or(registry::DEFAULT.to_owned(), |line| line.id);
    let entry = Memo::new(move |_| registry::find(&id()).ok());
    let name = move || entry.get().map_or_else(id, |entry| entry.name.to_owned());
    let of_trace = move |read: fn(&Trace) -> Option<String>| {
        model
            .with_shown(|shown| {
                read(shown.traces.get(run).filter(|trace| Some(trace.plan.entry) == entry.get())?)
            })
            .flatten()
    };
    let objection = |trace: &Trace| {
        trace
            .stop()
            .filter(|stop| stop.reason == Reason::NotApplicable)
            .map(|stop| stop.message.clone())
    };
    let open = RwSignal::new(false);
    let is_mine = move |span: &std::ops::Range<usize>| {
        line.with(|line| line.as_ref().is_some_and(|line| covers(&line.span, span)))
    };
    view! {
        <div class="method">
            <div class="method-head">
                <button type="button" class="method-name" title="Choose another method" aria-haspopup="dialog" on:click=move |_| choosing.set(Some(run))>
                    {run_marker(model.screen, run)} <span>{name}</span>
                </button>
                <span class="outcome">{move || of_trace(outcome)}</span>
                <button
                    type="button"
                    class="link disclose"
                    aria-label=move || format!("Options of {}", name())
                    aria-expanded=move || open.get().to_string()
                    on:click=move |_| open.update(|open| *open = !*open)
                >
                    "Options"
                </button>
                <button
                    type="button"
                    class="remove"
                    aria-label=move || format!("Remove {}", name())
                    hidden=move || lines.get() < 2
                    on:click=move |_| model.edit(&Edit::RemoveMethod(run))
                >
                    "×"
                </button>
            </div>
            {move || of_trace(objection).map(|message| view! { <p class="objection">{typeset(&message)}</p> })}
            {move || entry.get().filter(|_| open.get()).map(|entry| options(model, run, entry, line))}
            {remarks(model, false, is_mine)}
        </div>
    }
}

fn outcome(trace: &Trace) -> Option<String> {
    let steps = count(trace.steps(), "step");
    Some(match trace.stop() {
        None => format!("{steps}…"),
        Some(stop) if stop.waits || stop.reason == Reason::Converged => steps,
        Some(stop) if stop.reason == Reason::NotApplicable => return None,
        Some(stop) if stop.reason == Reason::MaxSteps => format!("cut off at {}", trace.steps()),
        Some(stop) => format!("{} at {}", stop.reason.id(), trace.steps()),
    })
}
