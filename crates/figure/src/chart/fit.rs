//! The data of a fit, with the curve that the current iterate stands for.

use switchback_sheet::Fit;
use switchback_solver::Vector;

use super::{Frame, extent, padded};
use crate::scene::Pen;
use crate::theme::Marker;
use crate::ticks::ticks;
use crate::{Pixel, Scene, Theme};

/// Data points that are drawn; a longer list is thinned evenly.
const MOST_POINTS: usize = 400;

pub fn fit(fit: &Fit, x: &Vector, run: usize, size: Pixel, theme: Theme) -> Scene {
    let window = [&fit.inputs, &fit.outputs]
        .map(|list| padded(extent(list.iter().copied()).unwrap_or([0.0, 1.0]), 0.12));
    let axes = [ticks(window[0], size[0] / 65.0), ticks(window[1], size[1] / 42.0)];
    let title = format!("${}$ against ${}$", fit.output_name, fit.input_name);
    let (frame, mut scene) = Frame::draw(size, theme, window, axes, &title);
    let through: Vec<f64> = x.iter().copied().chain([0.0]).collect();
    let model = |inputs: &[f64]| fit.model.grid(&through, (x.len(), inputs), None);
    let colour = theme.run(run).0;

    let [first, last] = window[0];
    let inputs: Vec<f64> =
        (0..=200).map(|i| first + (last - first) * f64::from(i) / 200.0).collect();
    let curve: Vec<Pixel> =
        inputs.iter().zip(model(&inputs)).map(|(&t, value)| frame.pixel([t, value])).collect();
    scene.stroke(&curve, Pen::solid(colour, 2.0));
    let data = fit.inputs.iter().zip(&fit.outputs).zip(model(&fit.inputs));
    for ((&t, &measured), predicted) in data.step_by(fit.inputs.len().div_ceil(MOST_POINTS).max(1))
    {
        let at = frame.pixel([t, measured]);
        scene.stroke(&[at, frame.pixel([t, predicted])], Pen::solid(colour.faded(0.5), 1.0));
        scene.marker(at, Marker::Circle, 3.0, theme.ink());
    }
    scene
}
