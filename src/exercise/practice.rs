//! Practice mode: the workbench asks for each iterate before it shows it.

use leptos::prelude::*;
use switchback_exercise::{Feedback, Mark, check_step};
use switchback_solver::Trace;
use switchback_solver::notation::{indexed, point, significant};

use super::{answer_field, feedback_line};
use crate::model::Practice;
use crate::widgets::typeset;

pub fn card(practice: Practice) -> impl IntoView {
    let (answer, said) = (RwSignal::new(String::new()), RwSignal::new(None::<Feedback>));
    let run = Memo::new(move |_| practice.veiled.replay.moment.get().run);
    let asked = move || practice.revealed.get() + 1;
    Effect::new(move || {
        run.track();
        practice.subject.track();
        said.set(None);
    });
    let reveal = move |mark: Mark, opening: &str| {
        let k = untrack(asked);
        let Some(x) = untrack(|| practice.with_run(|_, trace| point(&trace.at(k).step.x))) else {
            return;
        };
        said.set(Some(Feedback {
            mark,
            message: format!("{opening}${} = {x}$.", indexed("x", k)),
            reason: None,
        }));
        answer.set(String::new());
        practice.reveal();
    };
    let submit = move |event: web_sys::SubmitEvent| {
        event.prevent_default();
        match untrack(|| {
            practice.with_run(|problem, trace| check_step(problem, trace, asked(), &answer.read()))
        }) {
            Some(Feedback { mark: Mark::Right, .. }) => reveal(Mark::Right, "Right: "),
            other => said.set(other),
        }
    };
    let has_next = Memo::new(move |_| !practice.is_over());
    let prompt = move || {
        practice.with_run(|_, trace| {
            let (k, name) = (asked(), trace.plan.entry.name);
            let from = format!("${} = {}$", indexed("x", k - 1), departure(trace, k));
            typeset(&match trace.stop() {
                _ if has_next.get() => {
                    format!("{name} is at {from}. Where is ${}$?", indexed("x", k))
                }
                Some(_) => format!("{name} takes no step from {from}."),
                None => format!("{name} is running."),
            })
        })
    };
    let variables = Memo::new(move |_| {
        practice.with_run(|problem, _| format!("({})", problem.variables.join(", ")))
    });
    view! {
        <section class="card practice" aria-label="Practice">
            <h2 class="caption">"Practice"</h2>
            <p class="question">{prompt}</p>
            <form class="answer-row" hidden=move || !has_next.get() on:submit=submit>
                {move || variables.get().map(|shape| answer_field(answer, shape))}
                <button type="submit" class="button primary">"Check"</button>
                <button type="button" class="button" on:click=move |_| reveal(Mark::Unread, "")>"Reveal"</button>
            </form>
            <div role="status">{move || said.read().as_ref().map(|feedback| feedback_line(feedback, None))}</div>
        </section>
    }
}

/// Where step k begins, with digits enough to work from, however short the step is.
fn departure(trace: &Trace, k: usize) -> String {
    let (from, to) = (&trace.at(k - 1).step.x, &trace.at(k).step.x);
    let unchanged = (from.amax() / (to - from).amax()).log10();
    let digits = 6 + if unchanged.is_finite() { unchanged.clamp(0.0, 9.0) as usize } else { 0 };
    let parts: Vec<String> = from.iter().map(|&xi| significant(xi, digits)).collect();
    if parts.len() == 1 { parts.concat() } else { format!("({})", parts.join(", ")) }
}
