//! The chart of q and one more below it. Only those on show are sampled.

use leptos::html::Div;
use leptos::prelude::*;
use switchback_figure::Pixel;
use switchback_figure::chart::{DualChart, Prices};
use switchback_solver::Sense;
use switchback_solver::duality::{Image, Samples, Survey};
use switchback_solver::notation::plain;

use crate::canvas::layer;
use crate::model::{Model, Opening, in_slices};
use crate::screen::{pointer, size_of};
use crate::widgets::{derived, menu, switch, typeset};

#[derive(Clone, Copy, PartialEq)]
enum Second {
    Set,
    Value,
    Saddle,
}

/// What the charts share.
#[derive(Clone, Copy)]
struct Board {
    model: Model,
    /// The one or two priced constraints whose multipliers vary. The second chart is about the first.
    axes: Memo<Vec<usize>>,
    /// The range of each variable that is in view.
    window: Memo<Vec<[f64; 2]>>,
    q: RwSignal<Option<Samples>>,
}

pub(super) fn charts(model: Model) -> impl IntoView {
    let priced = Memo::new(move |_| {
        model.with_shown(|shown| shown.study.priced_constraints()).unwrap_or_default()
    });
    let wanted = RwSignal::new([Some(0), Some(1)]);
    let axes = Memo::new(move |_| {
        let (priced, [across, up]) = (priced.get(), wanted.get());
        let pick = |wanted: Option<usize>, other: Option<usize>| {
            let free = priced.iter().copied().filter(|&i| Some(i) != other);
            free.clone().find(|&i| Some(i) == wanted).or(free.clone().next())
        };
        let across = pick(across, None);
        across.into_iter().chain(up.and_then(|_| pick(up, across))).collect::<Vec<_>>()
    });
    let window = Memo::new(move |_| {
        model.with_shown(|shown| shown.framing.ranges(&shown.study)).unwrap_or_default()
    });
    let board = Board { model, axes, window, q: dual_function(model, axes) };
    let second = RwSignal::new(Second::Set);
    let is_graph = Memo::new(move |_| window.with(|window| window.len() == 1));
    Effect::new(move || {
        if !is_graph.get() && second.get() == Second::Saddle {
            second.set(Second::Set);
        }
    });
    let tabs = move || {
        let offered = [(Second::Set, "Supporting line"), (Second::Value, "Value function")];
        let saddle = is_graph.get().then_some((Second::Saddle, "Saddle"));
        switch("Second chart", offered.into_iter().chain(saddle).collect(), second)
    };
    let draw_q = move |prices: Prices, size| Some(prices.function(&board.fresh(board.q)?, size));
    view! {
        <div class="dual-charts" hidden=move || axes.with(Vec::is_empty)>
            {move || axis_chooser(board, priced.get(), wanted)}
            {chart(model, "function", "The dual function against the multipliers", draw_q)}
            <p class="hint" hidden=move || q_note(board).is_none()>{move || q_note(board).map(typeset)}</p>
            {tabs}
            {move || match second.get() {
                Second::Set => set(board).into_any(),
                Second::Value => value(board).into_any(),
                Second::Saddle => saddle(board).into_any(),
            }}
        </div>
    }
}

impl Board {
    /// Samples, unless they are of constraints that an edit has just removed.
    fn fresh(self, samples: RwSignal<Option<Samples>>) -> Option<Samples> {
        let analysis = self.model.pricing.analysis.get()?;
        samples.get().filter(|s| s.axes.iter().all(|i| analysis.dual.priced.contains(i)))
    }

    fn first(self) -> Option<usize> {
        self.axes.with(|axes| axes.first().copied())
    }

    /// The slope of the supporting line, in words.
    fn slope(self) -> Option<String> {
        let problem = self.model.shown.get()?.study.problem.clone();
        let sign = if problem.sense == Sense::Minimize { "−" } else { "" };
        Some(format!("slope ${sign}{}$", problem.constraints.get(self.first()?)?.multiplier()))
    }
}

/// q over the axes. It is sampled again when a multiplier that is not on an axis moves.
fn dual_function(model: Model, axes: Memo<Vec<usize>>) -> RwSignal<Option<Samples>> {
    let base = Memo::new(move |_| {
        let (w, axes) = (model.pricing.quote.read().as_ref()?.w.clone(), axes.get());
        Some(w.map_with_location(|i, _, value| if axes.contains(&i) { 0.0 } else { value }))
    });
    let begin = move || {
        let (analysis, axes) = (model.pricing.analysis.get()?, axes.get());
        (!axes.is_empty()).then_some(())?;
        Some(Survey::of_dual(&analysis, &axes, &base.get()?))
    };
    survey(model, begin)
}

fn survey(model: Model, begin: impl Fn() -> Option<Survey> + 'static) -> RwSignal<Option<Samples>> {
    in_slices(model.pace, Opening::Glance, begin, Survey::advance, |survey, _| {
        Some(survey.samples())
    })
}

/// What the picture of q cannot say for itself.
fn q_note(board: Board) -> Option<&'static str> {
    let (analysis, samples) = (board.model.pricing.analysis.get()?, board.q.get()?);
    let values =
        samples.curve.iter().map(|(_, least)| least.value).chain(samples.grid.iter().copied());
    let (finite, infinite): (Vec<f64>, Vec<f64>) = values.partition(|q| q.is_finite());
    if analysis.value.is_finite() && infinite.len() > 12 * finite.len().max(2) {
        Some("$q$ is finite only on a thin set of prices. Untick any bounds to see more of it.")
    } else {
        samples.has_estimates.then_some("Some of these values of $q$ are only the best found.")
    }
}

fn axis_chooser(
    board: Board,
    priced: Vec<usize>,
    wanted: RwSignal<[Option<usize>; 2]>,
) -> Option<impl IntoView> {
    let problem =
        board.model.shown.get_untracked().filter(|_| priced.len() > 1)?.study.problem.clone();
    let name = |&i: &usize| Some(plain(&format!("${}$", problem.constraints.get(i)?.multiplier())));
    let axis = |side: usize, label: &str| {
        let alone = (side == 1).then(|| "no other".to_owned());
        let (names, count) = (priced.iter().filter_map(name).chain(alone).collect(), priced.len());
        let priced = StoredValue::new(priced.clone());
        let chosen = move || {
            let own = board.axes.with(|axes| axes.get(side).copied());
            priced.with_value(|priced| priced.iter().position(|&i| Some(i) == own)).unwrap_or(count)
        };
        let choose = move |k: usize| {
            let mut axes = [0, 1].map(|side| board.axes.get_untracked().get(side).copied());
            let choice = priced.with_value(|priced| priced.get(k).copied());
            if axes[1 - side] == choice {
                axes.swap(0, 1)
            } else {
                axes[side] = choice
            }
            wanted.set(axes);
        };
        menu(label.to_owned(), names, chosen, choose)
    };
    Some(
        view! { <p class="chart-controls">"Vary " {axis(0, "First multiplier")} " and " {axis(1, "Second multiplier")}</p> },
    )
}

fn set(board: Board) -> impl IntoView {
    let analysis = board.model.pricing.analysis;
    let begin = move || Some(Image::new(&analysis.get()?, &board.window.get()));
    let image =
        in_slices(board.model.pace, Opening::Slice, begin, Image::advance, |image, is_done| {
            is_done.then(|| image.clone())
        });
    let range = Memo::new(move |_| Some(Image::range(&*analysis.get()?, board.first()?)));
    let draw = move |prices: Prices, size| {
        let image = image.read();
        let image = image.as_ref().filter(|image| image.is_of(prices.analysis))?;
        Some(prices.set(image, board.first()?, range.get()?, size))
    };
    let caption = move || {
        let analysis = analysis.get()?;
        let name = &analysis.dual.problem.constraints.get(board.first()?)?.name;
        let height =
            if analysis.dual.priced.len() > 1 { "$f$ with the other prices" } else { "$f$" };
        let is_cut = image.read().as_ref().is_some_and(|image| !image.is_whole);
        let reach = if is_cut { " near the view" } else { "" };
        Some(format!(
            "Each point{reach} gives a pair: ${name}$ across, {height} up. The line of {} that supports them meets the axis at $q$.",
            board.slope()?
        ))
    };
    (
        chart(
            board.model,
            "set",
            "The pairs of constraint and objective values, with the supporting line",
            draw,
        ),
        hint(caption),
    )
}

fn value(board: Board) -> impl IntoView {
    let begin = move || {
        let (analysis, i) = (board.model.pricing.analysis.get()?, board.first()?);
        Some(Survey::of_value(&analysis, i, Image::range(&analysis, i)))
    };
    let p = survey(board.model, begin);
    let draw = move |prices: Prices, size| Some(prices.value(&board.fresh(p)?, size));
    let caption = move || {
        let is_unsure = p.read().as_ref()?.has_estimates;
        let doubt = if is_unsure { " Some of its values are only the best found." } else { "" };
        Some(format!(
            "The optimal value $p(u)$ as the constraint moves.{doubt} The line of {} is its tangent at 0 when $q = f^*$.",
            board.slope()?
        ))
    };
    (chart(board.model, "value", "The value function, with the line under it", draw), hint(caption))
}

fn saddle(board: Board) -> impl IntoView {
    let draw = move |prices: Prices, size| {
        let [across] = board.window.get()[..] else { return None };
        Some(prices.saddle(&board.fresh(board.q)?, across, size))
    };
    let caption = || {
        Some("Contours of $L$. Its best value along the level line is $q$. It has a saddle point only when there is no gap.".to_owned())
    };
    (
        chart(board.model, "saddle", "The Lagrangian over the variable and the multiplier", draw),
        hint(caption),
    )
}

/// A caption that keeps its last words while it has none.
fn hint(words: impl Fn() -> Option<String> + Send + Sync + 'static) -> impl IntoView {
    let words = Memo::new(move |old: Option<&String>| words().or(old.cloned()).unwrap_or_default());
    view! { <p class="hint">{move || typeset(&words.get())}</p> }
}

/// A chart on which a drag sets the multipliers.
fn chart(
    model: Model,
    class: &'static str,
    label: &'static str,
    draw: impl Fn(Prices, Pixel) -> Option<DualChart> + Send + Sync + 'static,
) -> impl IntoView {
    let node = NodeRef::<Div>::new();
    let size = size_of(node);
    let chart = derived(move || {
        draw(model.pricing.quote.get()?.prices(model.screen.theme.get()), size.get()?)
    });
    // The chart as it was at the press, since its scales may follow the multipliers.
    let held = StoredValue::new(None::<DualChart>);
    let slide = move |event: web_sys::PointerEvent| {
        let asked = held.with_value(|held| Some(held.as_ref()?.dragged(pointer(&event, node))));
        asked.iter().for_each(|changes| model.pricing.set(changes));
    };
    let press = move |event: web_sys::PointerEvent| {
        held.set_value(chart.get_untracked().filter(|_| event.button() == 0));
        node.get_untracked().and_then(|node| node.set_pointer_capture(event.pointer_id()).ok());
        // A finger may be about to scroll the page.
        if event.pointer_type() != "touch" {
            slide(event);
        }
    };
    let release = move |event: web_sys::PointerEvent| {
        slide(event);
        held.set_value(None);
    };
    view! {
        <div
            node_ref=node
            class=format!("chart {class}")
            role="img"
            aria-label=label
            aria-busy=move || chart.with(Option::is_none).to_string()
            on:pointerdown=press
            on:pointermove=slide
            on:pointerup=release
            on:pointercancel=move |_| held.set_value(None)
        >
            {layer(model.screen, "", move |show| chart.with(|chart| chart.iter().for_each(|chart| show(&chart.scene))))}
        </div>
    }
}
