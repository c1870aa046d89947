//! What the last point of the run in focus is, and why.

use leptos::prelude::*;
use switchback_sheet::Panel;
use switchback_solver::notation::count;
use switchback_solver::optimality::{Judgement, Verdict};
use switchback_solver::{Reason, Stop, Trace};

use crate::model::Model;
use crate::widgets::{live_typeset, typeset};

/// A class and a sign, so that the kind never rests on colour alone.
fn look(verdict: Verdict) -> (&'static str, &'static str) {
    match verdict {
        Verdict::Minimum => ("good", "✓"),
        Verdict::Stationary => ("unsure", "?"),
        Verdict::Saddle | Verdict::Maximum | Verdict::NotOptimal => ("unsure", "✗"),
        Verdict::Infeasible | Verdict::Unbounded | Verdict::Undefined => ("bad", "✗"),
    }
}

/// What the box says of a run.
#[derive(Clone, PartialEq)]
struct Wording {
    look: (&'static str, &'static str),
    headline: String,
    reason: String,
    is_judged: bool,
    /// The method, in a race.
    whose: Option<&'static str>,
}

fn wording(trace: &Trace, is_race: bool) -> Wording {
    let name = trace.plan.entry.name;
    let (look, headline, reason) = match &trace.ending {
        None => (
            ("", "…"),
            format!("{name} is running"),
            format!("{} so far.", count(trace.steps(), "step")),
        ),
        Some((stop, _)) if stop.reason == Reason::NotApplicable => {
            (("unsure", "!"), format!("{name} cannot run"), stop.message.clone())
        }
        Some((stop, _)) if stop.waits => (("", "…"), "Your move".to_owned(), stop.message.clone()),
        Some((stop, judgement)) => {
            let why_it_ended = if stop.reason == Reason::Converged {
                String::new()
            } else {
                format!(" {}", stop.message)
            };
            (
                look(judgement.verdict),
                judgement.headline.clone(),
                format!("{}{why_it_ended}", judgement.reason),
            )
        }
    };
    let is_judged = trace.stop().is_some_and(is_judged);
    Wording { look, headline, reason, is_judged, whose: (is_judged && is_race).then_some(name) }
}

pub fn verdict(model: Model) -> impl IntoView {
    let wording = Memo::new(move |_| {
        let shown = model.shown.get()?;
        Some(wording(shown.traces.get(model.replay.moment.get().run)?, shown.traces.len() > 1))
    });
    let show_why = move |_| {
        model.inspector.placed.set(None);
        model.replay.show_all();
        model.panel.set(Panel::Kkt);
    };
    // Each part follows by itself, so that an edit changes only the words that differ.
    let part = move |read: fn(&Wording) -> &str| {
        move || wording.read().as_ref().map(read).unwrap_or_default().to_owned()
    };
    let content = move || {
        let (class, whose) =
            (part(|it| it.look.0), Memo::new(move |_| wording.read().as_ref()?.whose));
        let is_judged = move || wording.read().as_ref().is_some_and(|it| it.is_judged);
        view! {
            <div class=move || format!("verdict {}", class())>
                {move || whose.get().map(|name| view! { <p class="whose">"Where " {name} " ends"</p> })}
                <p class="headline" data-announce=""><span aria-hidden="true">{part(|it| it.look.1)} " "</span>{live_typeset(part(|it| &it.headline))}</p>
                <p>{live_typeset(part(|it| &it.reason))} " " <button type="button" class="link" hidden=move || !is_judged() on:click=show_why>"Show why"</button></p>
            </div>
        }
    };
    // A verdict on an earlier sheet must not pass for one on the sheet being typed.
    let is_stale = move || model.sheet.with(|sheet| sheet.study.is_none());
    view! {
        <section class="verdict-box" class:outdated=is_stale class:lagging=model.pace.is_hurried aria-label="Verdict">
            <p class="whose" hidden=move || !is_stale() || model.shown.with(Option::is_none)>"For the last sheet without errors:"</p>
            <Show when=move || wording.read().is_some()>{content()}</Show>
            {super::proof::proof(model)}
        </section>
    }
}

/// The verdict's headline alone, once the replay has reached the end of the run.
pub fn verdict_line(model: Model) -> impl IntoView {
    move || {
        let (shown, moment) = (model.shown.get()?, model.replay.moment.get());
        let trace = shown
            .traces
            .get(moment.run)
            .filter(|trace| moment.step.is_none_or(|k| k >= trace.steps()))?;
        let (_, judgement) = trace.ending.as_ref().filter(|(stop, _)| is_judged(stop))?;
        Some(headline(judgement))
    }
}

pub(super) fn headline(judgement: &Judgement) -> impl IntoView + use<> {
    let (class, sign) = look(judgement.verdict);
    view! { <p class=format!("headline {class}") data-announce=""><span aria-hidden="true">{sign} " "</span>{typeset(&judgement.headline)}</p> }
}

/// Whether the last point is one that the method chose to end at.
fn is_judged(stop: &Stop) -> bool {
    stop.reason != Reason::NotApplicable && !stop.waits
}
