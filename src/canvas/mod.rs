//! Paints scenes on canvases, at the density of the screen.

mod lettering;

use std::cell::RefCell;
use std::time::Duration;

use leptos::html::Canvas;
use leptos::prelude::*;
use leptos::task::{spawn_local, tick};
use plotters_canvas::CanvasBackend;
use switchback_figure::{Raster, SUBPIXELS, Scene, paint};
use wasm_bindgen::{Clamped, JsCast, JsValue};
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, ImageData};

use crate::bridge::magnification;
use crate::screen::{Screen, listen, now};

/// A larger canvas, as on a projector, is left wholly to the browser, since a raster's cost grows with its area.
const MOST_PIXELS: f64 = 2e6;
/// Scenes with more vertices took long to make, so the page gets a turn before they are painted.
const HEAVY: usize = 20_000;
/// So it does once an edit has taken this many milliseconds.
const SLOW: f64 = 25.0;

thread_local! {
    static RASTER: RefCell<Raster> = RefCell::default();
    /// The latest scene of each canvas that is yet to be painted.
    static WAITING: RefCell<Vec<(HtmlCanvasElement, Scene)>> = RefCell::default();
}

/// A canvas that fills its parent. `draw` runs as an effect, and hands the scene to show to its argument.
pub fn layer(
    screen: Screen,
    class: &'static str,
    draw: impl Fn(&dyn Fn(&Scene)) + 'static,
) -> impl IntoView {
    let node = NodeRef::<Canvas>::new();
    Effect::new(move || {
        screen.repaint.track();
        if let Some(canvas) = node.get() {
            draw(&|scene| show_last(screen, &canvas, scene));
        }
    });
    view! { <canvas node_ref=node class=class aria-hidden="true"></canvas> }
}

/// Paints after the other effects. Writing text makes the browser lay the page out,
/// which it would have to do again for whatever changed afterwards.
fn show_last(screen: Screen, canvas: &HtmlCanvasElement, scene: &Scene) {
    /// An edit changes the runs, then the panels, and then the words that follow those.
    const ROUNDS_OF_EFFECTS: usize = 3;
    let is_first = WAITING.with_borrow_mut(|waiting| {
        let is_first = waiting.is_empty();
        waiting.retain(|(other, _)| other != canvas);
        waiting.push((canvas.clone(), scene.clone()));
        is_first
    });
    if is_first {
        spawn_local(async move {
            for _ in 0..ROUNDS_OF_EFFECTS {
                tick().await;
            }
            let vertices: usize =
                WAITING.with_borrow(|all| all.iter().map(|it| it.1.vertices()).sum());
            let is_slow = screen.edited_at.write_value().take().is_some_and(|it| now() - it > SLOW);
            if vertices > HEAVY || is_slow {
                set_timeout(show_waiting, Duration::ZERO)
            } else {
                show_waiting()
            }
        });
    }
}

fn show_waiting() {
    let density = window().device_pixel_ratio() * magnification().unwrap_or(1.0);
    for (canvas, scene) in WAITING.take() {
        if let Err(error) = show(&canvas, scene, density) {
            leptos::logging::error!("The canvas could not be painted: {error:?}");
        }
    }
}

fn show(canvas: &HtmlCanvasElement, mut scene: Scene, density: f64) -> Result<(), JsValue> {
    let [width, height] = scene.size.map(|side| (side * scene.density(density)).round());
    if (canvas.width(), canvas.height()) != (width as u32, height as u32) {
        canvas.set_width(width as u32);
        canvas.set_height(height as u32);
    }
    let context: CanvasRenderingContext2d =
        canvas.get_context("2d")?.ok_or("no 2-D context")?.unchecked_into();
    let [across, down] = [width / scene.size[0], height / scene.size[1]];
    let scale = |by: f64| context.set_transform(by * across, 0.0, 0.0, by * down, 0.0, 0.0);
    RASTER.with_borrow_mut(|raster| {
        let size = (width * height <= MOST_PIXELS).then_some([width as usize, height as usize]);
        match size.and_then(|size| raster.take_from(&mut scene, size)) {
            Some(pixels) => {
                let image = ImageData::new_with_u8_clamped_array(Clamped(pixels), width as u32)?;
                context.put_image_data(&image, 0.0, 0.0)
            }
            None => context.reset_transform().map(|()| context.clear_rect(0.0, 0.0, width, height)),
        }
    })?;
    if scene.vertices() == 0 && scene.own_labels().is_empty() {
        return Ok(());
    }
    context.set_line_join("round");
    context.set_line_cap("round");

    scale(1.0 / SUBPIXELS)?;
    let mut backend = CanvasBackend::with_canvas_object(canvas.clone()).ok_or("no backend")?;
    paint(&scene, &mut backend).map_err(|error| error.to_string())?;
    scale(1.0)?;
    lettering::write(&context, scene.own_labels())
}

/// Keeps canvases right when a font arrives, and when a presentation magnifies them.
pub fn follow(screen: Screen) {
    listen(&document().fonts(), "loadingdone", move || {
        lettering::forget_widths();
        screen.repaint.notify();
    });
    listen(&window(), "magnified", move || screen.repaint.notify());
}
