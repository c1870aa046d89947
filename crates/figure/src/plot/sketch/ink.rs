//! How a drawing looks: fills first, then lines, then dots, and the labels where there is room.
//!
//! `bad` is never told by colour alone: its lines are dashed, its regions hatched and its dots crossed.

use switchback_sheet::drawing::{Element, Geometry, Hue, Look};
use switchback_solver::Sort;

use super::tracing::{Tracer, Tracing};
use crate::geometry::{Rect, across, between, distance, edges, hatching, heading, moved};
use crate::label::Font;
use crate::scene::Pen;
use crate::theme::Marker;
use crate::{Colour, Pixel, Scene, Theme, Viewport};

/// Placing a label takes a search, and more than this could not be read.
const MOST_LABELS: usize = 60;

/// `furnish` adds whatever must lie over the shapes and be kept clear of labels.
pub(super) fn draw(
    scene: &mut Scene,
    viewport: Viewport,
    elements: &[Element],
    furnish: impl Fn(&mut Scene),
) {
    let tracer = Tracer::new(viewport, scene.theme, elements);
    let mut traced = Vec::new();
    for element in elements {
        match &element.geometry {
            Geometry::Contours(f) if element.look.filled => tracer.paint_bands(scene, f),
            geometry => traced.push((element, tracer.trace(geometry))),
        }
    }
    traced.iter().for_each(|(element, tracing)| fill(scene, element.look, &tracing.rings));
    traced.iter().for_each(|(element, tracing)| stroke(scene, element, &tracing.paths));
    furnish(scene);
    // Handles lie on top, and have the first choice of places for their names.
    traced.order_by_key(|(element, _)| element.handle().is_some());
    traced.iter().for_each(|(element, tracing)| mark(scene, element, &tracing.dots));
    traced.order_by_key(|(element, tracing)| {
        (
            !matches!(element.geometry, Geometry::Anchor(_)),
            element.handle().is_none(),
            !tracing.rings.is_empty(),
        )
    });
    for (element, tracing) in
        traced.iter().filter(|pair| !pair.0.label.is_empty()).take(MOST_LABELS)
    {
        label(scene, viewport, element, tracing);
    }
}

pub(crate) fn colour(theme: Theme, hue: Hue) -> Colour {
    match hue {
        Hue::Ink => theme.ink(),
        Hue::Muted => theme.muted(),
        Hue::Accent => theme.accent(),
        Hue::Good => theme.good(),
        Hue::Bad => theme.bad(),
        Hue::Series(index) => theme.run(index).0,
    }
}

fn fill(scene: &mut Scene, look: Look, rings: &[Vec<Pixel>]) {
    if look.hollow {
        return;
    }
    let colour = colour(scene.theme, look.hue);
    let rings: Vec<_> = rings.iter().map(|ring| scene.clip.clip_ring(ring.clone())).collect();
    let strokes = if look.hue == Hue::Bad { hatching(&rings, 10.0, -1.0) } else { Vec::new() };
    scene.fill(rings, colour.faded(if look.weight > 0 { 0.3 } else { 0.14 }));
    strokes.iter().for_each(|stroke| scene.stroke(stroke, Pen::solid(colour.faded(0.3), 0.9)));
}

fn stroke(scene: &mut Scene, element: &Element, paths: &[Vec<Pixel>]) {
    let (look, colour) = (element.look, colour(scene.theme, element.look.hue));
    let (width, strength) = match element.geometry {
        Geometry::Contours(_) => (0.9, 0.55),
        Geometry::Region(_) | Geometry::Polygon(_) | Geometry::Path(_) => (1.5, 1.0),
        _ => (2.0, 1.0),
    };
    let pen = Pen {
        colour: colour.faded(strength),
        width: width * [0.55, 1.0, 1.7][(look.weight + 1) as usize],
        dashed: look.dashed || look.hue == Hue::Bad,
    };
    for path in paths {
        match (&element.geometry, &path[..]) {
            (Geometry::Arrow(_), &[from, to]) => scene.arrow(from, to, 0.0, pen),
            _ => scene.stroke(path, pen),
        }
    }
}

fn mark(scene: &mut Scene, element: &Element, dots: &[Pixel]) {
    let (look, colour) = (element.look, colour(scene.theme, element.look.hue));
    let radius = match element.geometry {
        Geometry::Handle(..) => 5.5,
        Geometry::Path(_) => 3.0,
        _ => 4.0,
    } * [0.6, 1.0, 1.5][(look.weight + 1) as usize];
    let marker =
        if let Hue::Series(index) = look.hue { scene.theme.run(index).1 } else { Marker::Circle };
    let visible: Vec<Pixel> = dots.iter().copied().filter(|&at| scene.clip.contains(at)).collect();
    for &at in &visible {
        if element.handle().is_some() {
            // The halo is what says that it can be dragged.
            scene.solid_marker(at, Marker::Circle, 12.0, colour.faded(0.2));
        }
        if look.hue == Hue::Bad {
            for arm in [[radius, radius], [radius, -radius]] {
                scene.stroke(&[moved(at, arm, -1.0), moved(at, arm, 1.0)], Pen::solid(colour, 2.4));
            }
        } else if look.hollow {
            scene.hollow_marker(at, radius + 0.8, colour);
        } else {
            scene.marker(at, marker, radius, colour);
        }
    }
    visible.iter().take(20).for_each(|&at| {
        scene.reserve(at, radius + if element.handle().is_some() { 4.0 } else { 1.0 })
    });
}

fn label(scene: &mut Scene, viewport: Viewport, element: &Element, tracing: &Tracing) {
    let (text, colour) = (&element.label, colour(scene.theme, element.look.hue));
    if let Geometry::Anchor(at) = element.geometry {
        let at = viewport.pixel(at);
        if scene.frame().contains(at) {
            scene.text(text, at, 0.5, Font::Serif, colour);
        }
        return;
    }
    let half = [Font::Serif.width(text) / 2.0 + 3.0, 10.0];
    if let Some(at) = heart(scene, &tracing.rings, half).filter(|_| !element.look.hollow) {
        return scene.text(text, at, 0.5, Font::Serif, colour);
    }
    let mut posts: Vec<(Pixel, Pixel)> =
        tracing.dots.iter().rev().take(3).map(|&at| (at, [1.0, -1.0])).collect();
    if let (Some(_), &[at]) = (element.handle(), &tracing.dots[..]) {
        posts = [[1.0, -1.0], [-1.0, 1.0]].map(|way| (moved(at, way, 2.5), way)).to_vec();
    }
    if let (Geometry::Arrow(_), [path]) = (&element.geometry, &tracing.paths[..]) {
        posts.extend(heading(path[0], path[1]).map(|along| (path[1], along)));
    }
    let shares: &[f64] = match element.geometry {
        Geometry::Polyline(_) | Geometry::Arrow(_) => &[0.5, 0.7, 0.3],
        _ => &[0.85, 0.15, 0.7, 0.3, 0.5],
    };
    let room = scene.frame().grown(-24.0);
    let pieces: Vec<Vec<Pixel>> =
        tracing.paths.iter().flat_map(|path| room.clip_path(path)).collect();
    posts.extend(shares.iter().filter_map(|&share| post(&pieces, share)));
    posts.into_iter().any(|(at, towards)| scene.name(text, at, towards, colour));
}

/// The place at a share of the length of some paths, and the way upwards from them there.
fn post(paths: &[Vec<Pixel>], share: f64) -> Option<(Pixel, Pixel)> {
    let segments = || paths.iter().flat_map(|path| path.windows(2)).map(|pair| (pair[0], pair[1]));
    let mut left = share * segments().map(|(a, b)| distance(a, b)).sum::<f64>();
    let (a, b) = segments().find(|&(a, b)| {
        left -= distance(a, b);
        left <= 0.0
    })?;
    let normal = across(heading(a, b)?);
    Some((
        between(b, a, -left / distance(a, b)),
        if normal[1] > 0.0 { normal.map(|v| -v) } else { normal },
    ))
}

/// A place well inside some rings where a label of this half-size fits and covers nothing.
fn heart(scene: &Scene, rings: &[Vec<Pixel>], half: Pixel) -> Option<Pixel> {
    const ROWS: u32 = 36;
    let room = scene.frame().grown(-26.0);
    let rings: Vec<_> = rings.iter().map(|ring| room.clip_ring(ring.clone())).collect();
    let height = scene.size[1] / f64::from(ROWS);
    let stretches: Vec<Vec<[f64; 2]>> =
        (0..=ROWS).map(|row| cut(&rings, height * f64::from(row))).collect();
    let holds = |row: usize, x: f64| {
        stretches.get(row).is_some_and(|all| all.iter().any(|s| s[0] < x && x < s[1]))
    };
    let mut places = Vec::new();
    for (row, all) in stretches.iter().enumerate() {
        for &[left, right] in all.iter().filter(|s| s[1] - s[0] > 2.0 * half[0]).take(8) {
            for x in [0.5, 0.25, 0.75].map(|share| left + share * (right - left)) {
                let depth = (1..)
                    .take_while(|&d| d <= row && holds(row - d, x) && holds(row + d, x))
                    .count();
                let clearance = ((x - left).min(right - x) - half[0]).min(height * depth as f64);
                places.push((clearance, [x, height * row as f64]));
            }
        }
    }
    places.order_by(|a, b| b.0.total_cmp(&a.0));
    let mut free = places
        .into_iter()
        .filter(|place| place.0 > 2.0 && scene.is_free(Rect::around(place.1, half)));
    let clear = free.clone().take(40).find(|place| !scene.is_crossed(Rect::around(place.1, half)));
    clear.or_else(|| free.next()).map(|place| place.1)
}

/// The stretches of a horizontal line that lie inside some rings.
fn cut(rings: &[Vec<Pixel>], y: f64) -> Vec<[f64; 2]> {
    let crossed =
        rings.iter().flat_map(|ring| edges(ring)).filter(|(a, b)| (a[1] > y) != (b[1] > y));
    let mut xs: Vec<f64> =
        crossed.map(|(a, b)| between(a, b, (y - a[1]) / (b[1] - a[1]))[0]).collect();
    xs.sort_unstable_by(f64::total_cmp);
    xs.chunks_exact(2).map(|pair| [pair[0], pair[1]]).collect()
}
