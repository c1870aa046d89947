//! The main picture on the page: two canvases, the handle over them, and the tools in the corner.

mod basins;
mod gestures;
mod tools;
mod views;

use leptos::html::Div;
use leptos::prelude::*;
use switchback_figure::{Annotations, Framing, Pixel, Plot, Scene, Still};
use switchback_sheet::Panel;
use switchback_solver::Vector;
use switchback_solver::notation::{number, point, variable};

use crate::canvas::layer;
use crate::drawing::handles;
use crate::model::Model;
use crate::screen::size_of;
use crate::widgets::{derived, menu, typeset};
use gestures::Hand;
pub use gestures::{KEY_REACH, arrow, stride};
use tools::tools;
use views::Views;

#[derive(Clone, Copy)]
struct Stage {
    model: Model,
    node: NodeRef<Div>,
    plot: Memo<Option<Plot>>,
    views: Views,
    overlay: Memo<Option<Scene>>,
    /// Where the pointer hovers.
    hover: RwSignal<Option<Pixel>>,
}

pub fn plot(model: Model) -> impl IntoView {
    let node = NodeRef::<Div>::new();
    let size = size_of(node);
    let plot = derived(move || frame(model, size.get()?));
    let views = Views::new(model, plot);
    let overlay = derived(move || overlay(model, &plot.get()?, views));
    let stage = Stage { model, node, plot, views, overlay, hover: RwSignal::new(None) };
    let hand = Hand::new(stage);
    Effect::new(move || {
        plot.with(|plot| {
            for window in plot.iter().map(|plot| window_of(model, plot)) {
                model.proving.look_at(window.clone());
                model.inspector.window.set_value(window);
            }
        })
    });
    let description = move || {
        model.with_shown(|shown| {
            Still { viewpoint: model.viewpoint(), ..Still::new(&shown.study, &shown.traces) }
                .plot_description()
        })
    };
    let drawn = Memo::new(move |_| {
        let is_flat = !views.is_surface()
            && plot.with(|plot| plot.as_ref().is_some_and(|it| it.axes == [0, 1]));
        if is_flat { model.drawing.picture.get().overlay.clone() } else { Vec::new() }
    });
    let sketch =
        move || overlay.with(|over| Some(plot.get()?.sketch(&drawn.read(), over.as_ref()?)));
    let viewport = Memo::new(move |_| plot.with(|plot| Some(plot.as_ref()?.viewport)));
    let is_stale = move || model.sheet.with(|sheet| sheet.study.is_none());
    view! {
        <div class="plot" role="group" aria-label="Plot">
            <div
                node_ref=node
                class="surface"
                role="img"
                tabindex="0"
                aria-label=move || model.pace.now_and_then(description)
                data-window=move || plot.with(|plot| plot.as_ref().map(|plot| format!("{:?}", plot.viewport.window)))
                style:cursor=move || hand.cursor()
                on:pointerdown=move |event| hand.press(&event, false)
                on:pointermove=move |event| hand.slide(&event)
                on:pointerup=move |event| hand.release(&event)
                on:pointercancel=move |event| hand.cancel(&event)
                on:pointerleave=move |_| hand.leave()
                on:touchmove=move |event| hand.claim_pinch(&event)
                on:wheel=move |event| hand.wheel(&event)
                on:keydown=move |event| hand.key_on_plot(&event)
            >
                {layer(model.screen, "ground", move |show| views.show_ground(show))}
                <Show when=move || !drawn.read().is_empty()>
                    {layer(model.screen, "drawing", move |show| sketch().iter().for_each(show))}
                </Show>
                {layer(model.screen, "overlay", move |show| overlay.with(|scene| scene.iter().for_each(show)))}
            </div>
            {handle(stage, hand)}
            {handles(model, node, viewport, drawn.into())}
            {tools(stage, hand)}
            <progress
                aria-label="Refining the basins"
                max="100"
                value=move || views.progress.get()
                hidden=move || views.progress.get().is_none()
            ></progress>
            <div class="plot-notes">
                <Show when=is_stale>
                    <p class="stale">
                        {move || match model.shown.with(Option::is_some) {
                            true => "Showing the last sheet without errors",
                            false => "The picture appears once the sheet has no errors",
                        }}
                    </p>
                </Show>
                {slice_chooser(model)}
                {move || readout(stage)}
            </div>
        </div>
    }
}

fn frame(model: Model, size: Pixel) -> Option<Plot> {
    let shown = model.shown.get()?;
    let problem = shown.study.problem.clone();
    let axes = model.viewpoint().axes_for(&problem);
    let through = match problem.dimension() {
        1 | 2 => None,
        // Basins are those of starts, and would be worked out afresh at each step if the slice moved.
        _ if shown.study.picture() == Panel::Basins => None,
        _ => probe(model)
            .or_else(|| model.pricing.minimiser())
            .or_else(|| model.replay.moment.get().position(&shown.traces).cloned()),
    };
    let following = model.replay.follows.get().then(|| {
        let moment = model.replay.moment.get();
        Some(Framing::following(shown.traces.get(moment.run)?, moment.step?))
    });
    let viewport =
        following.flatten().as_ref().unwrap_or(&shown.framing).viewport(&shown.study, axes, size);
    Some(Plot {
        through: through.unwrap_or_else(|| problem.start.clone()),
        problem,
        viewport,
        axes,
        theme: model.screen.theme.get(),
    })
}

fn probe(model: Model) -> Option<Vector> {
    model.inspector.probe.with(|probe| probe.as_ref().map(|(x, _)| x.clone()))
}

fn overlay(model: Model, plot: &Plot, views: Views) -> Option<Scene> {
    if let Some((quote, ground)) = model.pricing.quote.get().zip(views.flat.read().as_ref()) {
        return Some(quote.prices(plot.theme).overlay(plot, ground));
    }
    let (shown, probe) = (model.shown.get()?, model.inspector.probe.read());
    let found = model
        .inspector
        .found
        .get()
        .into_iter()
        .flatten()
        .filter(|(x, _)| x.len() == plot.problem.dimension());
    let landmarks: Vec<_> = found.map(|(x, judgement)| (x, judgement.verdict)).collect();
    let find = model.proving.find.get().filter(|(x, _)| x.len() == plot.problem.dimension());
    let annotations = Annotations {
        pointed: model.pointed.get(),
        alpha: model.alpha.get(),
        probe: probe.as_ref().map(|(x, inspection)| (x, inspection)),
        landmarks: &landmarks,
        find: find.as_ref().map(|(x, name)| (x, *name)),
        legend: false,
    };
    let (traces, moment) = (&shown.traces, model.replay.moment.get());
    match &*views.surface.read() {
        Some(view) => Some(view.overlay(plot, traces, moment, &annotations)),
        None => Some(plot.overlay(views.flat.read().as_ref()?, traces, moment, &annotations)),
    }
}

/// The range of every variable: what is on screen, and what would be for those that are not.
fn window_of(model: Model, plot: &Plot) -> Vec<[f64; 2]> {
    let mut ranges = untrack(|| model.with_shown(|shown| shown.framing.ranges(&shown.study)))
        .unwrap_or_default();
    for (&variable, range) in plot.free().iter().zip(plot.viewport.window) {
        ranges.get_mut(variable).into_iter().for_each(|slot| *slot = range);
    }
    ranges
}

impl Stage {
    /// What the handle holds: the probe while the inspector is open, else the start, which the dual does not show.
    fn held(self) -> Option<Vector> {
        self.model.pricing.quote.with(Option::is_none).then_some(())?;
        probe(self.model)
            .or_else(|| self.plot.with(|plot| Some(plot.as_ref()?.problem.start.clone())))
    }
}

/// A real button over the start or the probe, so that a finger drags it and a keyboard moves it.
fn handle(stage: Stage, hand: Hand) -> impl IntoView {
    let is_dragged = Memo::new(move |_| hand.is_dragging());
    let place = Memo::new(move |before| {
        // The picture shows the point itself, so the button can wait until the pointer lets go.
        if let (true, Some(&before)) = (is_dragged.get(), before) {
            return before;
        }
        let plot = stage.plot.get().filter(|_| !stage.views.is_surface())?;
        let at = plot.pixel(&stage.held()?);
        (0..2).all(|i| (0.0..=plot.viewport.size[i]).contains(&at[i])).then_some(at)
    });
    let label = move || match stage.model.inspector.probe.with(Option::is_some) {
        true => "Probe: drag it, or move it with the arrow keys",
        false => "Start: drag it, or move it with the arrow keys",
    };
    view! {
        <button
            type="button"
            class="handle"
            aria-label=label
            title=label
            data-place=move || stage.model.pace.now_and_then(|| stage.held()).map(|x| format!("At {}", point(&x)))
            hidden=move || place.get().is_none()
            style:translate=move || place.get().map_or_else(String::new, |[x, y]| format!("{x:.1}px {y:.1}px"))
            on:pointerdown=move |event| hand.press(&event, true)
            on:keydown=move |event| hand.key_on_handle(&event)
        ></button>
    }
}

fn slice_chooser(model: Model) -> impl IntoView {
    let axes = model.axes;
    let variables = Memo::new(move |_| {
        model
            .with_shown(|shown| shown.study.problem.variables.clone())
            .filter(|names| names.len() > 2)
    });
    let chooser = move |names: Vec<String>| {
        if axes.get_untracked().iter().any(|&i| i >= names.len()) {
            axes.set([0, 1]);
        }
        let axis = |side: usize, label: &str| {
            let choose = move |variable: usize| {
                axes.update(|axes| {
                    if axes[1 - side] == variable { axes.swap(0, 1) } else { axes[side] = variable }
                });
            };
            menu(label.to_owned(), names.clone(), move || axes.get()[side], choose)
        };
        view! {
            <p class="slice" title="The other variables are held at the current iterate, and paths are shadows on this plane">
                "Slice in " {axis(0, "Variable across")} " and " {axis(1, "Variable up")}
            </p>
        }
    };
    move || variables.get().map(chooser)
}

/// The coordinates and the objective under the pointer.
fn readout(stage: Stage) -> Option<impl IntoView> {
    let (at, plot) = (stage.hover.get().filter(|_| !stage.views.is_surface())?, stage.plot.get()?);
    let (problem, x) = (&plot.problem, plot.point(&plot.through, at));
    let coordinate = |(axis, &i): (usize, &usize)| {
        let value =
            switchback_solver::notation::exact(plot.viewport.rounded(axis, x[i])).replace('-', "−");
        format!("${} = {value}$, ", variable(&problem.variables[i]))
    };
    let place: String = plot.free().iter().enumerate().map(coordinate).collect();
    let value = match problem.sense.signed(problem.objective.value(x.as_slice())) {
        f if f.is_nan() => "$f$ undefined".to_owned(),
        f => format!("$f = {}$", number(f)),
    };
    Some(view! { <p class="readout" aria-hidden="true">{typeset(&(place + &value))}</p> })
}
