//! The ground in one variable: the graph of f over the feasible stretches of the axis.

use switchback_solver::Field;

use super::terrain::{shade_infeasible, shade_undefined};
use super::{Boundary, Ground, Plot, axes};
use crate::contour::least_within;
use crate::geometry::Rect;
use crate::scene::Pen;
use crate::ticks::ticks;
use crate::{Pixel, Scene};

pub(super) fn draw(plot: &Plot, backdrop: Option<(&dyn Field, &str)>) -> Ground {
    let (problem, theme, mut scene) = (&plot.problem, plot.theme, plot.blank());
    let [width, height] = scene.size;
    scene.fill_rect(scene.frame(), theme.paper());
    for (value, _) in ticks(plot.viewport.window[1], height / 50.0) {
        let y = plot.viewport.pixel([0.0, value])[1];
        scene.stroke(&[[0.0, y], [width, y]], Pen::solid(theme.rule(), 1.0));
    }
    let f = curve(plot, &problem.objective);
    for piece in f.split(|p| p[1].is_nan()).filter(|piece| piece.len() > 1) {
        let feet = [piece[piece.len() - 1][0], piece[0][0]].map(|x| [x, height + 1.0]);
        let below =
            piece.iter().map(|&[x, y]| [x, y.clamp(-1.0, height + 1.0)]).chain(feet).collect();
        scene.fill(vec![below], theme.band(0.35).faded(0.4));
    }

    let band =
        |[left, right]: [f64; 2]| Rect { low: [left, -1.0], high: [right, height + 1.0] }.corners();
    let mut undefined = stretches(plot, &problem.objective, f64::is_nan);
    let (mut infeasible, mut boundaries) = (Vec::new(), Vec::new());
    for constraint in &problem.constraints {
        if !constraint.is_equality() {
            infeasible.extend(stretches(plot, &constraint.function, |g| g > 0.0));
        }
        undefined.extend(stretches(plot, &constraint.function, f64::is_nan));
        let mut boundary = Boundary::default();
        for (x, outward) in roots(plot, &constraint.function) {
            boundary.curves.push(vec![[x, -1.0], [x, height + 1.0]]);
            boundary.posts.extend([0.2, 0.35].map(|share| ([x, share * height], [outward, 0.0])));
        }
        boundaries.push(boundary);
    }
    shade_infeasible(&mut scene, infeasible.into_iter().map(band).collect(), 1.0);
    shade_undefined(&mut scene, undefined.into_iter().map(band).collect());
    boundaries
        .iter()
        .flat_map(|b| &b.curves)
        .for_each(|wall| scene.stroke(wall, Pen::solid(theme.ink(), 1.4)));
    scene.stroke(&f, Pen::solid(theme.ink(), 2.0));
    axes::draw(&mut scene, plot);
    if let Some((field, name)) = backdrop {
        let path = curve(plot, field);
        scene.stroke(&path, Pen::solid(theme.accent(), 1.8));
        name_curve(&mut scene, &path, name);
    }
    Ground::new(scene, boundaries)
}

fn name_curve(scene: &mut Scene, path: &[Pixel], name: &str) {
    let room = scene.frame().grown(-40.0);
    if let Some(&at) = path.iter().rfind(|&&p| room.contains(p)) {
        scene.name(name, at, [-1.0, -1.0], scene.theme.accent());
    }
}

fn value_at(plot: &Plot, field: &dyn Field, column: f64) -> f64 {
    field.value(&[plot.viewport.point([column, 0.0])[0]])
}

/// A function's value at each column of pixels, one past each edge included.
fn columns(plot: &Plot, field: &dyn Field) -> Vec<(f64, f64)> {
    let columns: Vec<f64> = (-1..=plot.viewport.size[0] as i32 + 1).map(f64::from).collect();
    let xs: Vec<f64> =
        columns.iter().map(|&column| plot.viewport.point([column, 0.0])[0]).collect();
    columns.into_iter().zip(field.grid(&[0.0], (0, &xs), None)).collect()
}

/// Closes in on the place between two columns where `holds` stops being true, and returns both its sides.
fn edge(mut inside: f64, mut outside: f64, holds: impl Fn(f64) -> bool) -> (f64, f64) {
    for _ in 0..16 {
        let middle = (inside + outside) / 2.0;
        *(if holds(middle) { &mut inside } else { &mut outside }) = middle;
    }
    (inside, outside)
}

/// The graph of a function of the minimised sign, broken by NaN at poles, jumps and gaps in the domain.
pub(super) fn curve(plot: &Plot, field: &dyn Field) -> Vec<Pixel> {
    /// Beyond this many breaks the function is noise at this scale, and looking closer would take too long.
    const MOST_CHECKS: usize = 120;
    let row = |value: f64| {
        plot.viewport.pixel([0.0, plot.problem.sense.signed(value)])[1].clamp(-1e12, 1e12)
    };
    let at = |column: f64| [column, row(value_at(plot, field, column))];
    let points: Vec<Pixel> =
        columns(plot, field).into_iter().map(|(column, value)| [column, row(value)]).collect();
    let (mut path, mut checks) = (Vec::new(), 0);
    for (i, pair) in points.windows(2).enumerate() {
        let (a, b) = (pair[0], pair[1]);
        path.push(a);
        let (rise, before) = (b[1] - a[1], a[1] - points[i.saturating_sub(1)][1]);
        let sudden = rise.abs() > 3.0 && (rise * before <= 0.0 || rise.abs() > 1.8 * before.abs());
        if checks > MOST_CHECKS {
            continue;
        } else if a[1].is_nan() != b[1].is_nan() {
            let (inside, outside) = if b[1].is_nan() { (a[0], b[0]) } else { (b[0], a[0]) };
            path.push(at(edge(inside, outside, |column| !at(column)[1].is_nan()).0));
            checks += 1;
        } else if sudden {
            let (left, right) =
                edge(a[0], b[0], |column| (at(column)[1] - (a[1] + b[1]) / 2.0) * rise < 0.0);
            let (left, right) = (at(left), at(right));
            // Halving may land on the pole itself, where there is no value.
            if right[1].is_nan() || (right[1] - left[1]).abs() > rise.abs() / 2.0 {
                path.extend([left, [left[0], f64::NAN], right]);
            }
            checks += 1;
        }
    }
    path
}

/// The stretches of columns where a function's value passes a test.
fn stretches(plot: &Plot, field: &dyn Field, test: impl Fn(f64) -> bool) -> Vec<[f64; 2]> {
    let holds = |column: f64| test(value_at(plot, field, column));
    let columns = columns(plot, field);
    let runs = columns.chunk_by(|a, b| test(a.1) == test(b.1)).filter(|run| test(run[0].1));
    let ends = |run: &[(f64, f64)]| [(run[0].0, -1.0), (run[run.len() - 1].0, 1.0)];
    runs.map(|run| ends(run).map(|(end, beyond)| edge(end, end + beyond, holds).0)).collect()
}

/// The columns where a function is zero, each with the side on which it is positive.
pub(super) fn roots(plot: &Plot, field: &dyn Field) -> Vec<(f64, f64)> {
    let ends = stretches(plot, field, |g| g > 0.0)
        .into_iter()
        .flat_map(|[left, right]| [(left, 1.0), (right, -1.0)]);
    let is_root = |&(column, side): &(f64, f64)| {
        let [here, within] = [0.0, side].map(|offset| value_at(plot, field, column + offset));
        here <= 0.1 * within && (0.0..=plot.viewport.size[0]).contains(&column)
    };
    let mut roots: Vec<_> = ends.filter(is_root).collect();
    // A function may also touch zero between two columns and turn back, as (x − 1)² does.
    for near in columns(plot, field).windows(3) {
        let [before, here, after] = [0, 1, 2].map(|i| near[1].1.signum() * near[i].1);
        let rise = before.max(after) - here;
        if here < before && here <= after && here <= rise {
            let (offset, least) =
                least_within(|t| near[1].1.signum() * value_at(plot, field, near[1].0 + t), 40);
            roots.extend((least <= 1e-7 * rise).then_some((near[1].0 + offset, 1.0)));
        }
    }
    roots.dedup_by(|a, b| (a.0 - b.0).abs() < 0.5);
    roots
}
