//! Where the true function crosses a level between two nodes, and whether it does so by a root.

use crate::Pixel;
use crate::geometry::between;

/// A place with the function's value there.
type Sample = (Pixel, f64);

/// The crossing from above the level to below it. False if the function jumps over the level, or has a pole.
pub(super) fn between_nodes(
    high: Sample,
    low: Sample,
    level: f64,
    exact: &dyn Fn(Pixel) -> f64,
) -> (Pixel, bool) {
    match by_parabola(high, low, level, exact) {
        Some(root) => (root, true),
        None => bisect(high, low, level, exact),
    }
}

/// The root of the parabola through the two nodes and their midpoint, if the function bears it out.
fn by_parabola(
    high: Sample,
    low: Sample,
    level: f64,
    exact: &dyn Fn(Pixel) -> f64,
) -> Option<Pixel> {
    /// The share of the edge by which the root may be off.
    const TOLERANCE: f64 = 0.005;
    let drop = high.1 - low.1;
    let share = |t: f64| (high.1 - exact(between(high.0, low.0, t))) / drop;
    // Beside a jump or a pole, one half of the edge has nearly all of the drop.
    let half = Some(share(0.5)).filter(|half| (0.15..0.85).contains(half))?;
    // The share of the drop that is done by t is about at² + bt.
    let (a, b, wanted) = (2.0 - 4.0 * half, 4.0 * half - 1.0, (high.1 - level) / drop);
    let slope = (b * b + 4.0 * a * wanted).sqrt();
    let t = 2.0 * wanted / (b + slope);
    ((share(t) - wanted).abs() <= TOLERANCE * slope).then(|| between(high.0, low.0, t))
}

/// Closes in on a crossing. At a root the two values approach each other; at a jump or a pole they do not.
fn bisect(
    mut high: Sample,
    mut low: Sample,
    level: f64,
    exact: &dyn Fn(Pixel) -> f64,
) -> (Pixel, bool) {
    const HALVINGS: usize = 8;
    let mut gaps = [0.0; HALVINGS];
    for gap in &mut gaps {
        *gap = high.1 - low.1;
        let middle = between(high.0, low.0, 0.5);
        let value = exact(middle);
        *(if value > level { &mut high } else { &mut low }) = (middle, value);
    }
    (between(high.0, low.0, 0.5), high.1 - low.1 < 0.6 * gaps[HALVINGS - 4])
}
