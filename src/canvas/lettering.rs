//! Writes labels on a canvas. Setting a font and measuring text are the slow parts, so neither is done needlessly.

use std::cell::RefCell;
use std::collections::BTreeMap;

use switchback_figure::{Glyphs, Label};
use wasm_bindgen::JsValue;
use web_sys::CanvasRenderingContext2d;

thread_local! {
    /// The widths of text that has been measured, by font and text.
    static WIDTHS: RefCell<BTreeMap<String, f64>> = RefCell::default();
}

/// For when a font has arrived.
pub(super) fn forget_widths() {
    WIDTHS.take();
}

pub(super) fn write(context: &CanvasRenderingContext2d, labels: &[Label]) -> Result<(), JsValue> {
    Pen { context, font: String::new(), align: None }.write(labels)
}

struct Pen<'a> {
    context: &'a CanvasRenderingContext2d,
    font: String,
    align: Option<f64>,
}

fn font(glyphs: &Glyphs) -> String {
    let slant = if glyphs.italic { "italic " } else { "" };
    format!("{slant}{}px {}", glyphs.size, glyphs.family)
}

impl Pen<'_> {
    fn take_up(&mut self, font: &str) {
        if font != self.font {
            self.context.set_font(font);
            font.clone_into(&mut self.font);
        }
    }

    /// See [`Label::align`].
    fn align(&mut self, align: f64) {
        if self.align.replace(align) != Some(align) {
            self.context.set_text_align(["left", "center", "right"][(2.0 * align) as usize]);
        }
    }

    fn width(&mut self, glyphs: &Glyphs) -> f64 {
        const MOST_KEPT: usize = 2000;
        let font = font(glyphs);
        WIDTHS.with_borrow_mut(|widths| {
            if widths.len() > MOST_KEPT {
                widths.clear();
            }
            *widths.entry(format!("{font};{}", glyphs.text)).or_insert_with(|| {
                self.take_up(&font);
                self.context.measure_text(&glyphs.text).map_or(0.0, |metrics| metrics.width())
            })
        })
    }

    /// All halos and then all letters, each font by font.
    fn write(mut self, labels: &[Label]) -> Result<(), JsValue> {
        let mut fonts: Vec<(String, Vec<_>)> = Vec::new();
        for label in labels {
            // The browser aligns a label that is all in one font, which then need not be measured.
            let (widths, align) = match &label.glyphs[..] {
                [_] => (vec![0.0], label.align),
                all => (all.iter().map(|glyphs| self.width(glyphs)).collect(), 0.0),
            };
            let mut x = label.at[0] - label.align * widths.iter().sum::<f64>();
            for (glyphs, width) in label.glyphs.iter().zip(widths) {
                let (font, run) =
                    (font(glyphs), (label, &glyphs.text, [x, label.at[1] + glyphs.drop], align));
                match fonts.iter_mut().find(|known| known.0 == font) {
                    Some((_, runs)) => runs.push(run),
                    None => fonts.push((font, vec![run])),
                }
                x += width;
            }
        }
        let (context, mut halos, mut inks) = (self.context, None, None);
        context.set_line_width(3.0);
        for (font, runs) in &fonts {
            for &(label, text, [x, y], align) in runs {
                let Some(halo) = label.halo else { continue };
                self.take_up(font);
                if halos.replace(halo) != Some(halo) {
                    context.set_stroke_style_str(&format!("{}d9", halo.css()));
                }
                self.align(align);
                context.stroke_text(text, x, y)?;
            }
        }
        for (font, runs) in fonts.iter().rev() {
            self.take_up(font);
            for &(label, text, [x, y], align) in runs {
                if inks.replace(label.colour) != Some(label.colour) {
                    context.set_fill_style_str(&label.colour.css());
                }
                self.align(align);
                context.fill_text(text, x, y)?;
            }
        }
        Ok(())
    }
}
