//! A still with a drawing: its panels side by side, and its readouts in rows beneath.

use switchback_sheet::Datum;
use switchback_sheet::drawing::{Element, Picture, Readout};
use switchback_solver::notation::{escape, list, plain};

use crate::label::Font;
use crate::plot::hue_colour;
use crate::scene::Pen;
use crate::{Pixel, Scene, Sketch, Still};

const ROW: f64 = 26.0;
const GAP: f64 = 26.0;

pub(crate) fn svg(still: &Still, picture: &Picture) -> String {
    let ([width, height], has_plot) = (still.size, still.study.has_plot());
    let mut frame = Scene::new(still.size, still.theme);
    let top = height - readouts(&mut frame, &picture.readouts);
    let count = (picture.panes.len() + usize::from(has_plot)).max(1) as f64;
    // On a tall page the panels are stacked.
    let axis = usize::from(top > 1.1 * width);
    let mut size = [width, top];
    size[axis] /= count;
    let plot = has_plot.then(|| still.plot(size, &picture.overlay, None));
    let panes = picture.panes.iter().map(|pane| {
        let viewport = Sketch::viewport(pane, Sketch::fit(pane), size);
        crate::svg(&[&Sketch { pane, viewport, theme: still.theme }.scene()], None)
    });
    let mut out = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" role=\"img\">\n<title>{}</title>\n",
        escape(&still.description())
    );
    for (i, panel) in plot.into_iter().chain(panes).enumerate() {
        let (mut corner, mut end) = ([0.0; 2], size);
        (corner[axis], end[axis]) = (i as f64 * size[axis], i as f64 * size[axis]);
        out += &format!("<g transform=\"translate({} {})\">{panel}</g>\n", corner[0], corner[1]);
        if i > 0 {
            frame.stroke(&[corner, end], Pen::solid(still.theme.rule(), 1.5));
        }
    }
    out + &crate::svg(&[&frame], None) + "</svg>\n"
}

/// Writes the readouts along the bottom, and gives the height that they take.
fn readouts(scene: &mut Scene, readouts: &[Readout]) -> f64 {
    let (theme, [width, height]) = (scene.theme, scene.size);
    let mut places: Vec<(Pixel, f64, &Readout)> = Vec::new();
    let mut at = [12.0, 0.0];
    for readout in readouts {
        let name =
            if readout.name.is_empty() { 0.0 } else { Font::Serif.width(&readout.name) + 8.0 };
        let length = name + 1.08 * Font::Serif.width(&readout.marked_value());
        if at[0] + length > width && at[0] > 12.0 {
            at = [12.0, at[1] + ROW];
        }
        places.extend((at[1] + ROW < height / 2.0).then_some((at, name, readout)));
        at[0] += length + GAP;
    }
    let Some(rows) = places.last().map(|place| place.0[1] + ROW + 8.0) else { return 0.0 };
    let top = height - rows;
    scene.fill(vec![vec![[0.0, top], [width, top], [width, height], [0.0, height]]], theme.paper());
    scene.stroke(&[[0.0, top], [width, top]], Pen::solid(theme.rule(), 1.5));
    for ([x, y], name, readout) in places {
        let y = top + y + 4.0 + ROW / 2.0;
        scene.text(&readout.name, [x + name - 7.0, y], 1.0, Font::Serif, theme.muted());
        scene.text(
            &readout.marked_value(),
            [x + name, y],
            0.0,
            Font::Serif,
            hue_colour(theme, readout.hue),
        );
    }
    rows
}

/// What a drawing shows, for a reader who cannot see it.
pub(crate) fn description(picture: &Picture) -> String {
    let mut text = String::new();
    let panes = picture.panes.iter().map(|pane| (pane.title.as_str(), &pane.elements));
    for (title, elements) in
        [("", &picture.overlay)].into_iter().chain(panes).filter(|pane| !pane.1.is_empty())
    {
        text += &describe(title, elements);
        text += " ";
    }
    let readouts =
        picture.readouts.iter().map(|readout| format!("{} {}", readout.name, readout.value));
    let readouts: Vec<String> = readouts.collect();
    if !readouts.is_empty() {
        text += &plain(&format!("It reads: {}.", list(&readouts, "and")));
    }
    text.trim_end().to_owned()
}

/// One panel in a sentence: its title, and what is labelled in it.
pub fn describe(title: &str, elements: &[Element]) -> String {
    let labelled = elements.iter().filter(|element| !element.label.is_empty()).take(12);
    let names: Vec<String> = labelled
        .map(|element| match element.handle() {
            Some((_, at)) => format!("{} at {}", element.label, Datum::List(at.to_vec())),
            None => element.label.clone(),
        })
        .collect();
    let title = if title.is_empty() { "A drawing" } else { title };
    plain(&if names.is_empty() {
        format!("{title}.")
    } else {
        format!("{title}, with {}.", list(&names, "and"))
    })
}
