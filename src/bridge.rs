//! What the app and `assets/teaching` say to each other. That script presents, exports and rescues sheets,
//! which keeps all three out of the WebAssembly. Its `figures.js` describes this side in JSDoc.

use std::sync::Arc;

use leptos::prelude::*;
use switchback_figure::{Still, Theme};
use switchback_sheet::link::{self, Link};
use switchback_sheet::{Panel, Study};
use switchback_solver::Trace;
use wasm_bindgen::prelude::*;
use web_sys::Element;

use crate::model::Model;

#[wasm_bindgen(js_namespace = switchback)]
extern "C" {
    #[wasm_bindgen(catch)]
    fn started(draw: JsValue) -> Result<(), JsValue>;
    #[wasm_bindgen(catch)]
    fn woke(element: &Element, figure: Figure) -> Result<(), JsValue>;
    /// Gives the script a copy of a sheet before the engine sees it, to hand back if the engine stops.
    #[wasm_bindgen(catch)]
    pub fn reading(model: usize, sheet: &str) -> Result<(), JsValue>;
    #[wasm_bindgen(catch)]
    pub fn stopped(cause: &str) -> Result<(), JsValue>;
}

/// Lets the script draw any sheet, as it does to print a figure that is not awake.
pub fn offer_drawing() {
    let draw = |sheet: String, width: f64, height: f64| {
        let study = &switchback_sheet::read(&sheet).study?;
        let (traces, size) = (&study.solve(), [width, height]);
        Some(svg(Still { size, ..Still::new(study, traces) }))
    };
    started(Closure::<dyn Fn(String, f64, f64) -> Option<String>>::new(draw).into_js_value()).ok();
}

/// A wide picture has room for the panel that the sheet shows.
fn svg(still: Still) -> String {
    if still.size[0] > 1.5 * still.size[1] { still.svg_with_panel() } else { still.svg() }
}

/// Lets the script reach the model that an element shows.
pub fn offer(element: &Element, model: Model) {
    woke(element, Figure(model)).ok();
}

fn page_says(name: &str) -> Option<String> {
    document().document_element()?.get_attribute(name)
}

/// How much a presentation magnifies the page. While there is one, the script has the arrow keys.
pub fn magnification() -> Option<f64> {
    page_says("data-presenting")?.parse().ok()
}

/// After a fault, timers and observers still run. They must not wake a figure or rewrite the address.
pub fn has_stopped() -> bool {
    page_says("data-stopped").is_some()
}

#[wasm_bindgen]
pub struct Figure(Model);

#[wasm_bindgen]
impl Figure {
    pub fn sheet(&self) -> String {
        untrack(|| self.0.text())
    }

    pub fn brief(&self) -> String {
        switchback_export::brief(&self.sheet())
    }

    pub fn fragment(&self) -> String {
        let step = untrack(|| self.0.replay.wanted_step());
        link::fragment(&Link { sheet: self.sheet(), step })
    }

    pub fn open(&self, sheet: String) {
        untrack(|| self.0.open(sheet, None));
    }

    pub fn foreign(&self, bytes: &[u8]) -> Option<String> {
        switchback_sheet::foreign_format(bytes)
    }

    pub fn step(&self) -> Option<usize> {
        self.0.replay.moment.get_untracked().step
    }

    pub fn last(&self) -> usize {
        self.0.replay.last.get_untracked()
    }

    pub fn go(&self, step: Option<usize>) {
        step.map_or_else(|| self.0.replay.show_all(), |k| self.0.replay.go_to(k));
    }

    pub fn state(&self) -> String {
        let is_running = |traces: &[_]| traces.iter().any(|it| Trace::stop(it).is_none());
        match self.0.shown.get_untracked() {
            _ if self.0.sheet.with_untracked(|sheet| sheet.study.is_none()) => "faulty",
            None => "drawing",
            Some(shown) if is_running(&shown.traces) => "running",
            Some(_) => "solved",
        }
        .to_owned()
    }

    /// The last sheet without errors. A frame of an animation has no basins and no dual, which take too long.
    pub fn svg(
        &self,
        step: Option<usize>,
        width: f64,
        height: f64,
        is_dark: bool,
        is_frame: bool,
    ) -> Option<String> {
        let (study, traces) = match self.0.shown.get_untracked() {
            Some(shown) => (shown.study.clone(), shown.traces.clone()),
            None => (self.0.drawing.alone.get_untracked()?, Arc::default()),
        };
        let mut study = Study::clone(&study);
        study.show.retain(|&panel| !is_frame || !matches!(panel, Panel::Basins | Panel::Dual));
        let theme = if is_dark { Theme::Dark } else { Theme::Light };
        let viewpoint = untrack(|| self.0.viewpoint());
        Some(svg(Still {
            study: &study,
            traces: &traces,
            step,
            size: [width, height],
            theme,
            viewpoint,
        }))
    }

    pub fn text(&self, extension: &str) -> Option<String> {
        let shown = self.0.shown.get_untracked()?;
        let (problem, traces) = (&shown.study.problem, &shown.traces);
        Some(match extension {
            "csv" => switchback_export::csv(problem, traces),
            "tex" => switchback_export::latex(&self.sheet(), problem, traces),
            _ => switchback_export::scipy(&self.sheet(), problem, traces),
        })
    }
}
