//! Where the true function crosses a level between two nodes, and whether it does so by a root.

use crate::Pixel;
use crate::geometry::between;

/// A place with the function's value there.
type Sample = (Pixel, f64);

/// How far along the middle edge of four nodes in line the level lies, if their values follow a gentle parabola.
/// A jump or a pole on that edge would make its drop unlike the mean of the other two.
pub(super) fn from_nodes([before, high, low, beyond]: [f64; 4], level: f64) -> Option<f64> {
    let (first, drop, last) = (before - high, high - low, low - beyond);
    let is_gentle = (first + last - 2.0 * drop).abs() < 0.2 * drop && (first - last).abs() < drop;
    is_gentle.then(|| on_parabola((last - first) / (4.0 * drop), (high - level) / drop).0)
}

/// The t at which at² + (1 − a)t, the share of an edge's drop that is done by then, is as wanted. With its slope there.
fn on_parabola(a: f64, wanted: f64) -> (f64, f64) {
    let slope = ((1.0 - a) * (1.0 - a) + 4.0 * a * wanted).sqrt();
    (2.0 * wanted / (1.0 - a + slope), slope)
}

/// The crossing from above the level to below it. False if the function jumps over the level, or has a pole.
pub(super) fn from_function(
    mut high: Sample,
    mut low: Sample,
    level: f64,
    exact: &dyn Fn(Pixel) -> f64,
) -> (Pixel, bool) {
    const HALVINGS: usize = 8;
    // At a root the two values approach each other; at a jump or a pole they do not.
    let mut gaps = [0.0; HALVINGS];
    for (round, gap) in gaps.iter_mut().enumerate() {
        *gap = high.1 - low.1;
        let middle = between(high.0, low.0, 0.5);
        let value = exact(middle);
        if round == 0
            && let Some(root) = short_cut([high, low], value, level, exact)
        {
            return (root, true);
        }
        *(if value > level { &mut high } else { &mut low }) = (middle, value);
    }
    (between(high.0, low.0, 0.5), high.1 - low.1 < 0.6 * gaps[HALVINGS - 4])
}

/// The root of the parabola through two nodes and their midpoint, if the function bears it out.
fn short_cut(
    [high, low]: [Sample; 2],
    middle: f64,
    level: f64,
    exact: &dyn Fn(Pixel) -> f64,
) -> Option<Pixel> {
    /// The share of the edge by which the root may be off.
    const TOLERANCE: f64 = 0.005;
    let share = |value: f64| (high.1 - value) / (high.1 - low.1);
    // Beside a jump or a pole, one half of the edge has nearly all of the drop.
    let half = Some(share(middle)).filter(|half| (0.15..0.85).contains(half))?;
    let (t, slope) = on_parabola(2.0 - 4.0 * half, share(level));
    let root = between(high.0, low.0, t);
    ((share(exact(root)) - share(level)).abs() <= TOLERANCE * slope).then_some(root)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn crossing(f: impl Fn(f64) -> f64, level: f64) -> (f64, bool) {
        let [high, low] = [0.0, 1.0].map(|t| ([t, 0.0], f(t)));
        let (place, is_root) = from_function(high, low, level, &|p| f(p[0]));
        (place[0], is_root)
    }

    #[test]
    fn a_parabola_is_solved_exactly() {
        let f = |t: f64| (t - 4.0) * (t - 4.0);
        assert!((from_nodes([-1.0, 0.0, 1.0, 2.0].map(f), f(0.3)).unwrap() - 0.3).abs() < 1e-12);
        assert!((crossing(f, f(0.3)).0 - 0.3).abs() < 1e-12);
    }

    #[test]
    fn a_jump_is_no_root_wherever_it_and_the_level_lie() {
        for (edge, share) in
            (0..400).map(|i| (f64::from(i % 20) / 20.0 + 0.02, f64::from(i / 20) / 20.0 + 0.001))
        {
            let f = |t: f64| f64::from(u8::from(t < edge)) - 0.3 * (t - edge);
            assert_eq!(from_nodes([-1.0, 0.0, 1.0, 2.0].map(f), share), None);
            let (t, is_root) = crossing(f, share);
            // A level at the very lip of the jump may be taken just past it.
            assert!((t - edge).abs() < 0.03 && (!is_root || share < 0.01), "{edge}, {share}: {t}");
        }
    }

    #[test]
    fn a_kink_does_not_move_the_root() {
        for root in (1..20).map(|i| f64::from(i) / 20.0) {
            let f = |t: f64| (0.4 - t).max(3.0 * (0.4 - t));
            let (t, is_root) = crossing(f, f(root));
            assert!(is_root && (t - root).abs() < 0.01, "{root}: {t}");
        }
    }
}
