//! The inset of a step: curves, points, arrows, bars and rules, in the tones of the plot's marks.

use switchback_solver::{Inset, Plotted};

use super::{Frame, Ticks, extent, padded};
use crate::geometry::{Rect, across, between, heading};
use crate::label::Font;
use crate::scene::Pen;
use crate::theme::Marker;
use crate::ticks::ticks;
use crate::{Pixel, Scene, Theme, Viewport};

/// Where a label may go: a point, and the side of it to try first.
type Post = (Pixel, Pixel);

pub fn inset(inset: &Inset, run: usize, size: Pixel, theme: Theme) -> Scene {
    let (window, axes) = layout(inset, size);
    let (frame, mut scene) = Frame::draw(size, theme, window, axes, &inset.axes[0]);
    let Rect { low, high } = frame.area;
    // Labels stay off the ticks.
    scene.taken.push(Rect { low: [0.0, high[1] + 4.0], high: size });
    scene.text(&inset.axes[1], [low[0] + 2.0, low[1] - 1.0], 0.0, Font::Sans, theme.muted());
    let (mut bars, mut names) = (0.0, Vec::new());
    for (item, tone, label) in &inset.items {
        let pen = Pen::of(*tone, theme.run(run).0, theme);
        names.push((label, draw(&mut scene, &frame, item, pen, bars), pen.colour));
        bars += f64::from(matches!(item, Plotted::Bar(_)));
    }
    // What is drawn last matters most, and so chooses first.
    for (label, posts, colour) in names.into_iter().rev() {
        posts.into_iter().find(|&(at, side)| scene.name_in(Font::Sans, label, at, side, colour));
    }
    scene
}

/// The window and its ticks.
fn layout(inset: &Inset, size: Pixel) -> ([[f64; 2]; 2], [Ticks; 2]) {
    let points: Vec<[f64; 2]> = inset.items.iter().flat_map(|(item, ..)| reach(item)).collect();
    let range = |i: usize| extent(points.iter().map(|p| p[i])).unwrap_or([0.0, 1.0]);
    let (mut window, [low, high]) = ([padded(range(0), 0.04), padded(range(1), 0.08)], range(1));
    // The name of the vertical axis takes the top of the chart.
    window[1][1] += 0.12 * (high - low);
    let bars = inset.items.iter().filter(|(item, ..)| matches!(item, Plotted::Bar(_)));
    let names: Ticks =
        (0..).zip(bars).map(|(i, (.., name))| (f64::from(i), name.clone())).collect();
    if !names.is_empty() {
        window[0] = [-0.6, names.len() as f64 - 0.4];
    }
    let fitted = |up: &Ticks| {
        let Rect { low, high } = Frame::area(size, up);
        let viewport = Viewport::new(window, [high[0] - low[0], high[1] - low[1]]);
        if inset.equal_scales { viewport.with_equal_scales().window } else { viewport.window }
    };
    // The width of the ticks sets the margin, which in turn sets the window of equal scales.
    let mut up = ticks(fitted(&Vec::new())[1], size[1] / 34.0);
    let window = fitted(&up);
    up.retain(|(value, _)| *value < window[1][1] - 0.08 * (window[1][1] - window[1][0]));
    let window = fitted(&up);
    let across = if names.is_empty() { ticks(window[0], size[0] / 58.0) } else { names };
    (window, [across, up])
}

/// The points that must be in view. A coordinate that does not matter is NaN.
fn reach(item: &Plotted) -> Vec<[f64; 2]> {
    match *item {
        Plotted::Curve(ref points) => points.clone(),
        Plotted::Point(at) => vec![at],
        Plotted::Arrow { from, to } => vec![from, to],
        Plotted::Bar(height) => vec![[f64::NAN, 0.0], [f64::NAN, height]],
        Plotted::Level(height) => vec![[f64::NAN, height]],
        Plotted::Upright(place) => vec![[place, f64::NAN]],
    }
}

/// Draws an item, after this many bars, and says where its label may go.
fn draw(scene: &mut Scene, frame: &Frame, item: &Plotted, pen: Pen, bars: f64) -> Vec<Post> {
    let Rect { low, high } = frame.area;
    let path: Vec<Pixel> = match *item {
        Plotted::Curve(ref points) => points.iter().map(|&p| frame.pixel(p)).collect(),
        Plotted::Level(height) => {
            [low[0], high[0]].map(|x| [x, frame.pixel([0.0, height])[1]]).into()
        }
        Plotted::Upright(place) => {
            [high[1], low[1]].map(|y| [frame.pixel([place, 0.0])[0], y]).into()
        }
        Plotted::Arrow { from, to } => {
            let [from, to] = [from, to].map(|p| frame.pixel(p));
            scene.arrow(from, to, 0.0, pen);
            return posts(&[from, to], &[0.55, 1.0]);
        }
        Plotted::Point(at) => {
            let at = frame.pixel(at);
            match pen.dashed {
                true => scene.hollow_marker(at, 4.2, pen.colour),
                false => scene.marker(at, Marker::Circle, 3.8, pen.colour),
            }
            scene.reserve(at, 4.0);
            return vec![(at, [0.3, -1.0])];
        }
        Plotted::Bar(height) => {
            let corners = [[-0.3, 0.0], [0.3, 0.0], [0.3, height], [-0.3, height]];
            let ring = corners.map(|[side, y]| frame.pixel([bars + side, y]));
            scene.fill(vec![ring.into()], pen.colour.faded(0.3));
            scene.outline(&ring, Pen::solid(pen.colour, 1.3));
            return Vec::new();
        }
    };
    scene.stroke(&path, pen);
    posts(&path, &[0.15, 0.85, 0.3, 0.7])
}

/// Places at these shares of a path's points, each with the upper side of the path there.
fn posts(path: &[Pixel], shares: &[f64]) -> Vec<Post> {
    let post = |share: &f64| {
        let place = share * path.len().checked_sub(1)? as f64;
        let i = (place as usize).min(path.len().checked_sub(2)?);
        let side = across(heading(path[i], path[i + 1])?);
        let upper = if side[1] > 0.0 { side.map(|part| -part) } else { side };
        Some((between(path[i], path[i + 1], place - i as f64), upper))
    };
    shares.iter().filter_map(post).collect()
}

#[cfg(test)]
mod tests {
    use switchback_solver::Tone;

    use super::*;
    use crate::geometry::{distance, is_finite};

    fn of(items: Vec<Plotted>, equal_scales: bool) -> Inset {
        let items = items.into_iter().map(|item| (item, Tone::Chosen, "$a$".to_owned())).collect();
        Inset { title: String::new(), axes: ["$x$", "$y$"].map(str::to_owned), equal_scales, items }
    }

    #[test]
    fn equal_scales_keep_a_square_square_and_in_view() {
        for size in [[300.0, 170.0], [140.0, 400.0]] {
            let square = [[1e3, 1e3], [1007.0, 1e3], [1e3, 1007.0]];
            let (window, axes) = layout(&of(vec![Plotted::Curve(square.into())], true), size);
            let (frame, _) = Frame::draw(size, Theme::Light, window, axes, "");
            let [a, b, c] = square.map(|corner| frame.pixel(corner));
            assert!((distance(a, b) - distance(a, c)).abs() < 1e-6);
            assert!([a, b, c].into_iter().all(|corner| frame.area.contains(corner)));
        }
    }

    #[test]
    fn awkward_numbers_leave_every_label_in_place() {
        for v in [0.0, 1e-320, 1e308, f64::NAN, f64::INFINITY] {
            let curve = Plotted::Curve(vec![[0.0, -v], [v, 1.0], [2.0, v]]);
            let arrow = Plotted::Arrow { from: [v, v], to: [0.0, v] };
            let rest = [Plotted::Curve(Vec::new()), Plotted::Bar(v), Plotted::Upright(v)];
            for item in [curve, arrow, Plotted::Point([v, v])].into_iter().chain(rest) {
                let scene = inset(&of(vec![item], v > 1.0), 0, [300.0, 170.0], Theme::Dark);
                assert!(scene.labels.iter().all(|label| is_finite(label.at)), "{v}");
            }
        }
    }
}
