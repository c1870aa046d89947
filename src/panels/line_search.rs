//! The line search of the current step, and the choice of each length under `step=manual`.

use leptos::html::Div;
use leptos::prelude::*;
use switchback_figure::Pick;
use switchback_figure::chart::SearchChart;
use switchback_sheet::Edit;
use switchback_solver::notation::{exact, significant};
use switchback_solver::options::{LENGTHS, Value};
use switchback_solver::{Sense, Trial};

use crate::canvas::layer;
use crate::model::Model;
use crate::screen::{pointer, size_of};
use crate::widgets::{derived, typeset};

/// Trials that are listed. An exact search may take dozens, all but the first few alike.
const LISTED: usize = 8;

pub fn line_search(model: Model) -> impl IntoView {
    let node = NodeRef::<Div>::new();
    let (size, moment) = (size_of(node), model.replay.moment);
    let search = derived(move || {
        let shown = model.shown.get()?;
        moment.get().search(&shown.traces).map(|(k, search)| (k, search.clone()))
    });
    let chart = derived(move || {
        let (shown, search) = (model.shown.get()?, search.read());
        Some(SearchChart::new(
            &shown.study.problem,
            &search.as_ref()?.1,
            size.get()?,
            model.screen.theme.get(),
        ))
    });
    let scene = derived(move || {
        chart.with(|chart| {
            Some(chart.as_ref()?.scene(moment.get().run, model.pointed.get(), model.alpha.get()))
        })
    });
    let alpha_at = move |event: &web_sys::MouseEvent| {
        chart.with_untracked(|chart| chart.as_ref()?.alpha_at(pointer(event, node)))
    };
    let step = move || search.with(|search| search.as_ref().map(|(k, _)| *k));
    let is_manual = Memo::new(move |_| lengths(model).is_some());

    let hover = move |event: web_sys::PointerEvent| {
        model.point_at(
            scene.with_untracked(|scene| scene.as_ref()?.pick(pointer(&event, node), 9.0)),
        );
        model.alpha.set(alpha_at(&event));
    };
    let leave = move || {
        model.point_at(None);
        model.alpha.set(None);
    };
    on_cleanup(move || {
        model.alpha.try_set(None);
    });
    let heading = move || {
        let Some((k, search)) = search.get() else {
            return "This step has no line search.".to_owned();
        };
        let negated =
            model.with_shown(|shown| shown.study.problem.sense == Sense::Maximize).unwrap_or(false);
        let function = if search.merit.is_some() {
            "$F"
        } else if negated {
            "$−f"
        } else {
            "$f"
        };
        let merit =
            if search.merit.is_some() { ", with $F$ the method's merit function" } else { "" };
        let shaded = if search.sigma.is_some() { " Shaded lengths pass the tests." } else { "" };
        format!("Step {k}: $φ(α) = ${function}(x + αd)${merit}.{shaded}")
    };
    view! {
        <p class="hint">{move || typeset(&heading())}</p>
        <div
            node_ref=node
            class="chart line-search"
            class:choosing=is_manual
            role="img"
            aria-label="The objective along the ray, with each trial"
            hidden=move || step().is_none()
            on:pointermove=hover
            on:pointerleave=move |_| leave()
            on:click=move |event| step().zip(alpha_at(&event)).into_iter().for_each(|(k, alpha)| choose(model, k, alpha))
        >
            {layer(model.screen, "", move |show| scene.with(|scene| scene.iter().for_each(show)))}
        </div>
        <ol class="trials">{move || search.with(|search| search.as_ref().map(|(_, search)| trials(model, &search.trials)))}</ol>
        <Show when=move || is_manual.get()>{chooser(model, step)}</Show>
    }
}

fn trials(model: Model, trials: &[Trial]) -> impl IntoView + use<> {
    let item = |(i, trial): (usize, &Trial)| {
        let pick = Some(Pick::Trial(i));
        view! {
            <li value=i + 1 class:pointed=move || model.pointed.get() == pick on:pointerenter=move |_| model.point_at(pick) on:pointerleave=move |_| model.point_at(None)>
                {typeset(&format!("$α = {}$ {}", significant(trial.alpha, 4), trial.outcome))}
            </li>
        }
    };
    trials
        .iter()
        .enumerate()
        .filter(|(i, _)| *i < LISTED - 2 || i + 2 >= trials.len())
        .map(item)
        .collect_view()
}

/// The lengths chosen so far, if the run in focus takes them from the user.
fn lengths(model: Model) -> Option<Vec<f64>> {
    let shown = model.shown.get()?;
    let options = &shown.traces.get(model.replay.moment.get().run)?.plan.options;
    options.spec(LENGTHS).ok().filter(|spec| options.applies(spec))?;
    Some(match options.given(LENGTHS) {
        Some(Value::List(lengths)) => lengths.clone(),
        _ => Vec::new(),
    })
}

fn write(model: Model, lengths: &[f64]) {
    let listed: Vec<String> = lengths.iter().map(|&alpha| exact(alpha)).collect();
    let value = (!lengths.is_empty()).then(|| format!("[{}]", listed.join(", ")));
    model.edit(&Edit::Option(model.replay.moment.get_untracked().run, LENGTHS.to_owned(), value));
    model.let_go();
    model.alpha.set(None);
    model.replay.go_to(lengths.len());
}

/// Takes a length for step k. Choosing again at an earlier step drops the choices after it.
fn choose(model: Model, k: usize, alpha: f64) {
    let Some(mut lengths) = untrack(|| lengths(model)).filter(|_| alpha > 0.0 && alpha.is_finite())
    else {
        return;
    };
    let run = model.replay.moment.get_untracked().run;
    if let Some(trace) = model
        .shown
        .get_untracked()
        .as_ref()
        .and_then(|shown| shown.traces.get(run))
        .filter(|trace| k <= trace.steps())
    {
        lengths.truncate(trace.searches_before(k));
    }
    lengths.push(alpha);
    write(model, &lengths);
}

fn chooser(
    model: Model,
    step: impl Fn() -> Option<usize> + Copy + Send + Sync + 'static,
) -> impl IntoView {
    let typed = RwSignal::new(String::new());
    let submit = move |event: web_sys::SubmitEvent| {
        event.prevent_default();
        if let Some((k, alpha)) = step().zip(typed.get_untracked().parse().ok()) {
            choose(model, k, alpha);
        }
    };
    let take_back = move |_| {
        lengths(model)
            .into_iter()
            .for_each(|lengths| write(model, &lengths[..lengths.len().saturating_sub(1)]))
    };
    view! {
        <form class="manual" on:submit=submit>
            <label>"Click the chart, or type " <var>"α"</var> " " <input type="number" step="any" min="0" required bind:value=typed /></label>
            <button class="button small">"Take it"</button>
            <button type="button" class="button small" disabled=move || lengths(model).is_none_or(|lengths| lengths.is_empty()) on:click=take_back>
                "Take one back"
            </button>
        </form>
    }
}
