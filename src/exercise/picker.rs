//! A plot on which a point is placed. It shows the problem, and no run or verdict that would give the answer away.

use std::sync::Arc;

use leptos::html::Div;
use leptos::prelude::*;
use switchback_exercise::read_point;
use switchback_figure::{Annotations, Framing, Moment, Pixel, Plot, Still};
use switchback_solver::notation::significant;
use switchback_solver::optimality::snap;

use crate::canvas::layer;
use crate::plot::{KEY_REACH, arrow, stride};
use crate::screen::{Screen, pointer, size_of};
use crate::widgets::derived;

/// Pixels within which a click means a stationary point, a corner or a boundary.
const REACH: f64 = 12.0;

/// None unless the sheet has a problem that one picture can show.
pub(super) fn picker(
    screen: Screen,
    sheet: &str,
    answer: RwSignal<String>,
) -> Option<impl IntoView + use<>> {
    let study = Arc::new(
        switchback_sheet::read(sheet).study.filter(|study| study.problem.dimension() <= 2)?,
    );
    let node = NodeRef::<Div>::new();
    let drawn = study.evaluation(&[], None).picture().overlay;
    let description = Still::new(&study, &[]).plot_description();
    let (size, framing) = (size_of(node), Framing::choose(&study.problem, &[]).holding(&drawn));
    let plot = derived(move || {
        let (problem, axes) = (study.problem.clone(), [0, 1]);
        let viewport = framing.viewport(&study, axes, size.get()?);
        Some(Plot {
            through: problem.start.clone(),
            problem,
            viewport,
            axes,
            theme: screen.theme.get(),
        })
    });
    let scenes = move || {
        let plot = plot.get()?;
        let ground = plot.ground(None);
        let names = plot.overlay(&ground, &[], Moment::default(), &Annotations::default());
        Some([ground.scene, plot.sketch(&drawn, &names), names])
    };
    let scenes = derived(scenes);
    let scene = move |i: usize, class| {
        layer(screen, class, move |show| scenes.read().iter().for_each(|scenes| show(&scenes[i])))
    };
    let place = Memo::new(move |_| {
        let plot = plot.get()?;
        let x = read_point(&answer.read()).filter(|x| x.len() == plot.problem.dimension())?;
        Some(plot.pixel(&x)).filter(|at| at.iter().all(|pixel| pixel.is_finite()))
    });
    let put_at = move |at: Pixel, reach: f64| {
        plot.get_untracked().iter().for_each(|plot| answer.set(coordinates(plot, at, reach)));
    };
    let put = move |event: &web_sys::MouseEvent| put_at(pointer(event, node), REACH);
    let key = move |event: web_sys::KeyboardEvent| {
        let Some((way, size)) = arrow(&event).zip(size.get_untracked()) else { return };
        event.prevent_default();
        let from = place.get_untracked().unwrap_or(size.map(|side| side / 2.0));
        let at = [0, 1].map(|i| (from[i] + stride(&event) * way[i]).clamp(1.0, size[i] - 1.0));
        put_at(at, KEY_REACH);
    };
    let drag = move |event: web_sys::PointerEvent| {
        if event.buttons() == 1 && event.pointer_type() == "mouse" {
            put(&event);
        }
    };
    Some(view! {
        <div class="live">
            <div class="plot picker-plot">
                <div
                    node_ref=node
                    class="surface"
                    role="img"
                    tabindex="0"
                    aria-label=format!("{description} Place the point with a click or the arrow keys, or type it below.")
                    data-window=move || plot.read().as_ref().map(|plot| format!("{:?}", plot.viewport.window))
                    data-place=answer
                    on:click=move |event| put(&event)
                    on:pointermove=drag
                    on:keydown=key
                >
                    {scene(0, "ground")}
                    {scene(1, "drawing")}
                    {scene(2, "overlay")}
                </div>
                {move || place.get().map(|[x, y]| view! { <span class="placed" style:translate=format!("{x:.1}px {y:.1}px")></span> })}
            </div>
        </div>
    })
}

/// The point that a click means, as it would be typed.
fn coordinates(plot: &Plot, at: Pixel, reach: f64) -> String {
    let mut x = plot.point(&plot.through, at);
    let reach: Vec<f64> = (0..x.len()).map(|axis| reach * plot.viewport.grain(axis)).collect();
    (0..x.len()).for_each(|axis| x[axis] = plot.viewport.rounded(axis, x[axis]));
    let x = snap(&plot.problem, &x, plot.free(), &reach);
    let typed = |(value, reach): (&f64, &f64)| {
        significant(if value.abs() < 1e-6 * reach { 0.0 } else { *value }, 6)
    };
    let parts: Vec<String> = x.iter().zip(&reach).map(typed).collect();
    if parts.len() == 1 { parts.concat() } else { format!("({})", parts.join(", ")) }
}
