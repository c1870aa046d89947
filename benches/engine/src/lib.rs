//! The engine without the page, so that the benchmark can time it against libraries that have no page either.

#![cfg(target_arch = "wasm32")]

use switchback_figure::{Plot, Theme, Viewport};
use switchback_solver::{Function, solve};
use wasm_bindgen::prelude::wasm_bindgen;

const NODES: usize = 256;

/// From the text of a sheet to 20 contours, the constraints' curves and a judged run. Returns where the run ends.
#[wasm_bindgen]
pub fn text_to_contours(text: &str) -> Option<Vec<f64>> {
    let study = switchback_sheet::read(text).study?;
    let trace = solve(&study.problem, study.plans.first()?);
    // The picture's size at which its grid has 256 nodes a side.
    let viewport = Viewport::new([study.view[0]?, study.view[1]?], [635.0; 2]);
    let plot = Plot {
        through: study.problem.start.clone(),
        problem: study.problem,
        viewport,
        axes: [0, 1],
        theme: Theme::Light,
    };
    let curves = plot.level_curves(20);
    (!curves.is_empty()).then(|| trace.last().step.x.iter().copied().collect())
}

/// A formula that is already read, as hand-written JavaScript is.
#[wasm_bindgen]
pub struct Grid(Function);

#[wasm_bindgen]
impl Grid {
    pub fn of(formula: &str) -> Option<Grid> {
        Function::parse(formula, &["x", "y"]).ok().map(Grid)
    }

    /// Fills the grid over [−2, 2]² and returns its last value.
    pub fn fill(&self) -> f64 {
        let axis: Vec<f64> =
            (0..NODES).map(|i| -2.0 + 4.0 * i as f64 / (NODES - 1) as f64).collect();
        self.0.grid(&[0.0; 2], (0, &axis), Some((1, &axis)))[NODES * NODES - 1]
    }
}
