//! The key to the colours and patterns of a basin map or an overlay: rows on a plate in the corner.

use crate::geometry::{Rect, moved};
use crate::label::Font;
use crate::{Pixel, Scene};

const ROW: f64 = 16.0;
const SAMPLE: Pixel = [10.0, 6.0];

type Paint = Box<dyn Fn(&mut Scene, Rect) + Send + Sync>;

pub(super) struct Row {
    text: String,
    /// Paints a sample in a small rectangle.
    sample: Paint,
}

impl Row {
    pub fn new(
        text: impl Into<String>,
        sample: impl Fn(&mut Scene, Rect) + Send + Sync + 'static,
    ) -> Row {
        Row { text: text.into(), sample: Box::new(sample) }
    }
}

/// The plate goes where it covers fewest of the points to `avoid`, and for choice on the right,
/// `clearance` above the lower edge.
pub(super) fn draw(scene: &mut Scene, rows: &[Row], clearance: f64, avoid: &[Pixel]) {
    let Some(widest) = rows.iter().map(|row| Font::Sans.width(&row.text)).reduce(f64::max) else {
        return;
    };
    let size = [widest + 2.0 * SAMPLE[0] + 16.0, ROW * rows.len() as f64 + 6.0];
    let (right, bottom) = (scene.size[0] - 8.0 - size[0], scene.size[1] - clearance - size[1]);
    // Ticks stand along the left edge, and the tools at the top.
    let plates = [
        [right, bottom],
        [42.0, bottom],
        [42.0, 68.0],
        [right, 68.0],
        [(42.0 + right) / 2.0, bottom],
        [(42.0 + right) / 2.0, 68.0],
    ]
    .map(|low| Rect { low, high: moved(low, size, 1.0) });
    let covered = |plate: &Rect| avoid.iter().filter(|&&at| plate.grown(14.0).contains(at)).count();
    let fitting = plates.into_iter().filter(|plate| plate.high[1] <= plates[0].high[1]);
    let plate = fitting.min_by_key(covered).unwrap_or(plates[0]);
    let low = plate.low;
    scene.labels.retain(|label| !plate.grown(4.0).contains(label.at));
    scene.fill_rect(plate, scene.theme.paper().faded(0.9));
    for (i, row) in rows.iter().enumerate() {
        let centre = [low[0] + 6.0 + SAMPLE[0], low[1] + 3.0 + ROW * (i as f64 + 0.5)];
        (row.sample)(scene, Rect::around(centre, SAMPLE));
        let at = [centre[0] + SAMPLE[0] + 6.0, centre[1]];
        scene.text(&row.text, at, 0.0, Font::Sans, scene.theme.ink());
    }
    scene.taken.push(plate);
}
