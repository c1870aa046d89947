//! A plot on which a point is placed. It shows the problem, and no run or verdict that would give the answer away.

use std::sync::Arc;

use leptos::html::Div;
use leptos::prelude::*;
use switchback_exercise::read_point;
use switchback_figure::{Annotations, Framing, Moment, Pixel, Plot};
use switchback_solver::notation::significant;
use switchback_solver::optimality::snap;

use crate::canvas::layer;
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
    let put = move |event: &web_sys::MouseEvent| {
        plot.get_untracked()
            .iter()
            .for_each(|plot| answer.set(coordinates(plot, pointer(event, node))));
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
                    aria-label="The plot of the problem. Click to place the point, or type it below."
                    data-window=move || plot.read().as_ref().map(|plot| format!("{:?}", plot.viewport.window))
                    on:click=move |event| put(&event)
                    on:pointermove=drag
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
fn coordinates(plot: &Plot, at: Pixel) -> String {
    let mut x = plot.point(&plot.through, at);
    let reach: Vec<f64> = (0..x.len()).map(|axis| REACH * plot.viewport.grain(axis)).collect();
    (0..x.len()).for_each(|axis| x[axis] = plot.viewport.rounded(axis, x[axis]));
    let x = snap(&plot.problem, &x, plot.free(), &reach);
    let typed = |(value, reach): (&f64, &f64)| {
        significant(if value.abs() < 1e-6 * reach { 0.0 } else { *value }, 6)
    };
    let parts: Vec<String> = x.iter().zip(&reach).map(typed).collect();
    if parts.len() == 1 { parts.concat() } else { format!("({})", parts.join(", ")) }
}
