//! Paints scenes on canvases, at the density of the screen.

use leptos::html::Canvas;
use leptos::prelude::*;
use plotters_canvas::CanvasBackend;
use switchback_figure::{Glyphs, Label, SUBPIXELS, Scene, paint};
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement};

use crate::screen::Screen;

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
            draw(&|scene| {
                if let Err(error) = show(&canvas, scene) {
                    leptos::logging::error!("The canvas could not be painted: {error:?}");
                }
            });
        }
    });
    view! { <canvas node_ref=node class=class aria-hidden="true"></canvas> }
}

fn show(canvas: &HtmlCanvasElement, scene: &Scene) -> Result<(), JsValue> {
    let [width, height] = scene.size.map(|side| (side * window().device_pixel_ratio()).round());
    if (canvas.width(), canvas.height()) != (width as u32, height as u32) {
        canvas.set_width(width as u32);
        canvas.set_height(height as u32);
    }
    let context: CanvasRenderingContext2d =
        canvas.get_context("2d")?.ok_or("no 2-D context")?.unchecked_into();
    let scale = |by: f64| {
        context.set_transform(
            by * width / scene.size[0],
            0.0,
            0.0,
            by * height / scene.size[1],
            0.0,
            0.0,
        )
    };
    context.reset_transform()?;
    context.clear_rect(0.0, 0.0, width, height);
    context.set_line_join("round");
    context.set_line_cap("round");

    scale(1.0 / SUBPIXELS)?;
    let mut backend = CanvasBackend::with_canvas_object(canvas.clone()).ok_or("no backend")?;
    paint(scene, &mut backend).map_err(|error| error.to_string())?;
    scale(1.0)?;
    let mut pen = Pen { context: &context, font: String::new() };
    scene.labels.iter().try_for_each(|label| pen.write(label))
}

/// Writes labels. Setting a font and measuring text are the slow parts, so neither is done needlessly.
struct Pen<'a> {
    context: &'a CanvasRenderingContext2d,
    font: String,
}

impl Pen<'_> {
    fn take_up(&mut self, glyphs: &Glyphs) {
        let slant = if glyphs.italic { "italic " } else { "" };
        let font = format!("{slant}{}px {}", glyphs.size, glyphs.family);
        if font != self.font {
            self.context.set_font(&font);
            self.font = font;
        }
    }

    fn write(&mut self, label: &Label) -> Result<(), JsValue> {
        let context = self.context;
        let (mut offsets, mut width) = (vec![0.0], 0.0);
        if label.glyphs.len() == 1 {
            context.set_text_align(["left", "center", "right"][(2.0 * label.align) as usize]);
        } else {
            context.set_text_align("left");
            for glyphs in &label.glyphs {
                self.take_up(glyphs);
                width += context.measure_text(&glyphs.text)?.width();
                offsets.push(width);
            }
        }
        let mut each = |ink: &dyn Fn(&str, f64, f64) -> Result<(), JsValue>| {
            label.glyphs.iter().zip(&offsets).try_for_each(|(glyphs, offset)| {
                self.take_up(glyphs);
                ink(
                    &glyphs.text,
                    label.at[0] - label.align * width + offset,
                    label.at[1] + glyphs.drop,
                )
            })
        };
        if let Some(halo) = label.halo {
            context.set_stroke_style_str(&format!("{}d9", halo.css()));
            context.set_line_width(3.0);
            each(&|text, x, y| context.stroke_text(text, x, y))?;
        }
        context.set_fill_style_str(&label.colour.css());
        each(&|text, x, y| context.fill_text(text, x, y))
    }
}
