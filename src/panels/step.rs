//! The current step in words, with its line of pseudocode and its inner solve.

use leptos::prelude::*;
use switchback_figure::Moment;
use switchback_solver::notation::{count, html};
use switchback_solver::{Entry, Phase, Reason, Trace};

use crate::markup::markup;
use crate::model::{Model, Shown};
use crate::screen::site_path;
use crate::widgets::{run_marker, typeset};

pub fn step(model: Model) -> impl IntoView {
    let heading = move || {
        let (shown, moment) = (model.shown.get()?, model.replay.moment.get());
        let trace = shown.traces.get(moment.run)?;
        let phase = moment
            .outer(&shown.traces)
            .filter(|step| step.phase == Phase::Feasibility)
            .map_or("", |_| " · phase I");
        // In a race the buttons beside the heading name the run.
        let name = if shown.traces.len() > 1 {
            String::new()
        } else {
            format!(" · {}", trace.plan.entry.name)
        };
        Some(match moment.step {
            Some(k) => format!("Step {}{phase}{name}", k.min(trace.steps())),
            None => format!("The run{name}"),
        })
    };
    view! {
        <div class="step-head"><h2 class="caption">{heading}</h2> {run_chooser(model)}</div>
        {sentence(model)}
        {super::inset(model)}
        {inner_solve(model)}
        {pseudocode(model)}
        {super::details(model)}
    }
}

/// In a race, chooses the run that explains itself. It is the legend too.
pub fn run_chooser(model: Model) -> impl IntoView {
    let names = Memo::new(move |_| {
        model.with_shown(|shown| Trace::names(&shown.traces)).filter(|names| names.len() > 1)
    });
    let button = move |(run, name): (usize, String)| {
        let pressed = move || (model.replay.moment.get().run == run).to_string();
        view! {
            <button type="button" aria-pressed=pressed on:click=move |_| model.replay.focus(run)>{run_marker(model.screen, run)} {name}</button>
        }
    };
    move || {
        let buttons = names.get()?.into_iter().enumerate().map(button).collect_view();
        Some(
            view! { <div class="runs" role="group" aria-label="The run to explain">{buttons}</div> },
        )
    }
}

pub fn sentence(model: Model) -> impl IntoView {
    let words = Memo::new(move |_| {
        model
            .with_shown(|shown| explain(shown, model.replay.moment.get()))
            .flatten()
            .unwrap_or_default()
    });
    // A sentence may be the same at two steps, so the number goes with it.
    let step = move || model.replay.moment.get().step.map(|k| format!("Step {k}. "));
    view! { <p class="sentence" data-announce=move || step().unwrap_or_default() data-playing=move || model.replay.is_playing() use:markup=words></p> }
}

fn explain(shown: &Shown, moment: Moment) -> Option<String> {
    let trace = shown.traces.get(moment.run)?;
    let said = &moment.current(&shown.traces).unwrap_or(&trace.at(0).step).explanation;
    let at_end = moment.inner.is_none() && moment.step.is_none_or(|k| k >= trace.steps());
    let ending = trace.stop().filter(|_| at_end).map(|stop| {
        let lead = if moment.step.is_none() && trace.steps() > 0 && stop.reason != Reason::MaxSteps
        {
            format!("The run ends at step {}. ", trace.steps())
        } else {
            String::new()
        };
        format!(" <span class=\"ending\">{lead}{}</span>", html(&stop.message))
    });
    Some(html(said) + &ending.unwrap_or_default())
}

fn inner_solve(model: Model) -> impl IntoView {
    let replay = model.replay;
    let total = Memo::new(move |_| {
        model
            .with_shown(|shown| {
                replay.moment.get().outer(&shown.traces).map(|step| step.inner.len())
            })
            .flatten()
            .unwrap_or(0)
    });
    let opened = move || replay.moment.get().inner;
    let go = move |by: isize| {
        replay.open_inner(opened().map(|i| i.saturating_add_signed(by).min(total.get() - 1)))
    };
    view! {
        <div class="inner" hidden=move || total.get() == 0>
            <button type="button" class="link" aria-expanded=move || opened().is_some().to_string() on:click=move |_| replay.open_inner(opened().xor(Some(0)))>
                {move || match opened() {
                    Some(_) => "Back to the whole step".to_owned(),
                    None => format!("Look inside: {}", count(total.get(), "inner step")),
                }}
            </button>
            <span class="inner-steps" hidden=move || opened().is_none()>
                <button type="button" class="button small" aria-label="Previous inner step" on:click=move |_| go(-1)>"‹"</button>
                {move || opened().map(|i| format!("{} of {}", i + 1, total.get()))}
                <button type="button" class="button small" aria-label="Next inner step" on:click=move |_| go(1)>"›"</button>
            </span>
        </div>
    }
}

fn pseudocode(model: Model) -> impl IntoView {
    let place = Memo::new(move |_| {
        let (shown, moment) = (model.shown.get()?, model.replay.moment.get());
        let step = moment.outer(&shown.traces);
        let entry =
            step.and_then(|step| step.delegate).unwrap_or(shown.traces.get(moment.run)?.plan.entry);
        Some((entry, step.map_or(0, |step| step.line)))
    });
    let entry = Memo::new(move |_| place.get().map(|(entry, _)| entry));
    let listing = move |entry: &'static Entry| {
        let line = move |(i, text): (usize, &&str)| {
            let current =
                move || place.get().is_some_and(|(_, line)| line == i + 1).then_some("step");
            view! { <li aria-current=current>{typeset(text)}</li> }
        };
        view! {
            <ol class="step-code" aria-label="Pseudocode">{entry.pseudocode.iter().enumerate().map(line).collect_view()}</ol>
            <a class="about" href=site_path(&format!("methods/{}/", entry.id))>"About " {entry.name}</a>
        }
    };
    move || entry.get().map(listing)
}
