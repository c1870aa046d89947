//! Convergence curves, with the rate that each suggests and the bound that theory gives.

use std::sync::Arc;

use leptos::html::Div;
use leptos::prelude::*;
use switchback_figure::Pick;
use switchback_figure::chart::{Abscissa, Convergence};
use switchback_solver::convergence::{Curve, limit};
use switchback_solver::notation::number;
use switchback_solver::{Guarantee, Measure, Problem, Trace, Vector};

use crate::canvas::layer;
use crate::model::Model;
use crate::screen::{pointer, size_of};
use crate::widgets::{derived, live_typeset, menu, run_marker, typeset};

const MEASURES: [Measure; 4] =
    [Measure::Value, Measure::Distance, Measure::Residual, Measure::Violation];
const ABSCISSAE: [(Abscissa, &str); 2] =
    [(Abscissa::Steps, "steps"), (Abscissa::Evaluations, "evaluations")];

/// The runs, with the point that each is measured from.
#[derive(Clone)]
struct Measured {
    problem: Arc<Problem>,
    traces: Arc<[Trace]>,
    limits: Vec<Option<Vector>>,
}

fn measured(model: Model) -> Memo<Option<Measured>> {
    type Runs = Option<(Arc<Problem>, Arc<[Trace]>)>;
    fn address(runs: Option<&Runs>) -> Option<*const Trace> {
        runs?.as_ref().map(|(_, traces)| traces.as_ptr())
    }
    let gather = move |_: Option<&Runs>| {
        let shown = model.pace.as_time_allows(|| model.shown.get())?;
        Some((shown.study.problem.clone(), shown.traces.clone()))
    };
    let runs = Memo::new_with_compare(gather, |old, new| address(old) != address(new));
    derived(move || {
        let (problem, traces) = runs.get()?;
        Some(Measured {
            limits: traces.iter().map(|trace| limit(&problem, trace)).collect(),
            problem,
            traces,
        })
    })
}

pub fn convergence(model: Model) -> impl IntoView {
    let (chosen, abscissa, bound) = (RwSignal::new(None), RwSignal::new(0), RwSignal::new(true));
    let measured = measured(model);
    let constrained = Memo::new(move |_| {
        measured.with(|m| m.as_ref().is_some_and(|m| !m.problem.constraints.is_empty()))
    });
    let measure = Memo::new(move |_| {
        let has_limit = measured.with(|m| m.iter().flat_map(|m| &m.limits).any(Option::is_some));
        let usable =
            chosen.get().filter(|&measure| measure != Measure::Violation || constrained.get());
        usable.unwrap_or(if has_limit { Measure::Value } else { Measure::Residual })
    });
    let curves = derived(move || {
        let curves = |m: Measured| {
            m.traces
                .iter()
                .zip(&m.limits)
                .map(|(trace, x)| Curve::new(&m.problem, trace, x.as_ref(), measure.get()))
                .collect()
        };
        measured.get().map_or_else(Vec::new, curves)
    });

    let node = NodeRef::<Div>::new();
    let size = size_of(node);
    let scene = derived(move || {
        let (traces, curves) = (measured.read().as_ref()?.traces.clone(), curves.read());
        let (moment, pointed) = (model.replay.moment.get(), model.pointed.get());
        let chart = Convergence {
            traces: &traces,
            curves: &curves,
            abscissa: ABSCISSAE[abscissa.get()].0,
            bound: bound.get(),
            moment,
            pointed,
        };
        Some(chart.scene(size.get()?, model.screen.theme.get()))
    });
    let pick = move |event: &web_sys::MouseEvent| {
        scene.with_untracked(|scene| scene.as_ref()?.pick(pointer(event, node), 28.0))
    };
    let measures = move || {
        let names = match constrained.get() {
            true => vec!["Error in f", "Error in x", "KKT residual", "Violation"],
            false => vec!["Error in f", "Error in x", "Gradient norm"],
        };
        let index = move || MEASURES.iter().position(|&m| m == measure.get()).unwrap_or(0);
        menu(
            "Measure of error".to_owned(),
            names.into_iter().map(String::from).collect(),
            index,
            move |i| chosen.set(MEASURES.get(i).copied()),
        )
    };
    let runs = Memo::new(move |_| curves.read().len());
    let rate = move |run: usize| {
        let words = live_typeset(move || {
            model
                .pace
                .now_and_then(|| curves.read().get(run).map(describe_rate).unwrap_or_default())
        });
        view! { <li title="Estimated from the end of this curve">{run_marker(model.screen, run)} {words}</li> }
    };
    view! {
        <div class="chart-controls">
            {measures} " against "
            {menu("Measure of work".to_owned(), ABSCISSAE.map(|(_, name)| name.to_owned()).into(), move || abscissa.get(), move |i| abscissa.set(i))}
        </div>
        <div
            node_ref=node
            class="chart convergence"
            role="img"
            aria-label="The error of each run, on a logarithmic scale"
            on:pointermove=move |event| model.point_at(pick(&event))
            on:pointerleave=move |_| model.point_at(None)
            on:click=move |event| model.pick(pick(&event))
        >
            {layer(model.screen, "", move |show| scene.with(|scene| scene.iter().for_each(show)))}
            <p class="chart-readout">{move || curves.with(|curves| readout(curves, model.pointed.get()?))}</p>
        </div>
        <ul class="rates">{move || (0..runs.get()).map(rate).collect_view()}</ul>
        {guarantee(model, measure, chosen, bound)}
    }
}

fn readout(curves: &[Curve], pointed: Pick) -> Option<String> {
    let Pick::Iterate { run, k } = pointed else { return None };
    let (_, error) = curves.get(run)?.points.iter().find(|(step, _)| *step == k)?;
    Some(format!("step {k}: {}", number(*error)))
}

fn describe_rate(curve: &Curve) -> String {
    match curve.rate() {
        Some(rate) => rate.describe(),
        None if curve.points.is_empty() => "no solution is known to measure from".to_owned(),
        None if curve.points.iter().all(|&(_, error)| error == 0.0) => "zero throughout".to_owned(),
        None => "no steady rate".to_owned(),
    }
}

/// The theorem for the run in focus. Ticking it turns to the measure that it bounds.
fn guarantee(
    model: Model,
    measure: Memo<Measure>,
    chosen: RwSignal<Option<Measure>>,
    bound: RwSignal<bool>,
) -> impl IntoView {
    let theorem = Memo::new(move |_| {
        let shown = model.pace.as_time_allows(|| model.shown.get())?;
        let Guarantee { measure, statement, .. } =
            shown.traces.get(model.replay.moment.get().run)?.guarantee.clone()?;
        Some((measure, statement))
    });
    let tick = move |event: web_sys::Event| {
        bound.set(event_target_checked(&event));
        chosen.set(theorem.get_untracked().map(|(bounded, _)| bounded));
    };
    view! {
        <label class="bound" hidden=move || theorem.with(Option::is_none)>
            <input type="checkbox" prop:checked=move || bound.get() && theorem.get().is_some_and(|(bounded, _)| bounded == measure.get()) on:change=tick />
            <span>"Bound (dashed): " {move || theorem.get().map(|(_, statement)| typeset(&statement))}</span>
        </label>
    }
}
