//! Where the Hessian of the user's f is positive definite, indefinite or negative definite.

use std::cell::RefCell;
use std::collections::BTreeMap;

use switchback_solver::{Matrix, eigen};

use super::Plot;
use super::layers::stations;
use super::legend::Row;
use crate::contour::Lattice;
use crate::geometry::{Rect, between, moved};
use crate::scene::Pen;
use crate::{Colour, Pixel, Scene, Theme};

/// Roughly the arithmetic that the grid of Hessians may cost.
const WORK: f64 = 6e6;
/// Eigenvalues of the Hessian scaled to a unit diagonal count as zero below this.
const FLAT: f64 = 1e-11;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bend {
    Cup,
    Saddle,
    Cap,
    /// Semidefinite, with a zero eigenvalue.
    Flat,
}

impl Bend {
    fn at(plot: &Plot, pixel: Pixel) -> Option<Bend> {
        Some(Bend::with_margin(plot, pixel)?.0)
    }

    /// With the size of the determinant, which falls to zero towards any smooth border, and so tells where one lies.
    /// None where there is no Hessian. In a slice it is still that of all the variables.
    fn with_margin(plot: &Plot, pixel: Pixel) -> Option<(Bend, f64)> {
        let x = plot.point(&plot.through, pixel);
        let hessian =
            plot.problem.objective.hessian(x.as_slice()).2 * plot.problem.sense.signed(1.0);
        let ([least, most], determinant) = spectrum(hessian)?;
        let bend = match () {
            () if least > FLAT => Bend::Cup,
            () if most < -FLAT => Bend::Cap,
            () if least < -FLAT && most > FLAT => Bend::Saddle,
            () => Bend::Flat,
        };
        // Where it is flat there is only rounding to go by.
        let size = if bend == Bend::Flat || determinant.is_nan() { 0.0 } else { determinant.abs() };
        Some((bend, size.clamp(1e-150, 1e150)))
    }

    pub fn tint(self, theme: Theme) -> Colour {
        match self {
            Bend::Cup => theme.run(3).0.faded(0.13),
            Bend::Saddle => theme.run(0).0.faded(0.2),
            Bend::Cap => theme.run(2).0.faded(0.22),
            Bend::Flat => theme.muted().faded(0.1),
        }
    }

    /// A cup, a cross, a cap or a dash.
    fn stamp(self, scene: &mut Scene, at: Pixel) {
        let bow =
            |up: f64| [-4.0, -2.5, -1.0, 1.0, 2.5, 4.0].map(|x| [x, up * (2.5 - x * x / 3.0)]);
        let strokes: &[&[Pixel]] = match self {
            Bend::Cup => &[&bow(1.0)],
            Bend::Cap => &[&bow(-1.0)],
            Bend::Saddle => &[&[[-3.0, -3.0], [3.0, 3.0]], &[[-3.0, 3.0], [3.0, -3.0]]],
            Bend::Flat => &[&[[-3.5, 0.0], [3.5, 0.0]]],
        };
        let pen = Pen::solid(Colour { alpha: 0.65, ..self.tint(scene.theme) }, 1.1);
        for stroke in strokes {
            scene.stroke(&stroke.iter().map(|&p| moved(at, p, 1.0)).collect::<Vec<_>>(), pen);
        }
    }

    fn row(self, is_graph: bool) -> Row {
        let (matrix, sign) = match self {
            Bend::Cup => ("positive definite", '>'),
            Bend::Saddle => ("indefinite", '='),
            Bend::Cap => ("negative definite", '<'),
            Bend::Flat => ("only semidefinite", '='),
        };
        let text = if is_graph { format!("$f″ {sign} 0$") } else { format!("$∇^2f$ {matrix}") };
        Row::new(text, move |scene, room: Rect| {
            scene.fill_rect(room, self.tint(scene.theme));
            self.stamp(scene, between(room.low, room.high, 0.5));
        })
    }
}

/// The extreme eigenvalues of the matrix scaled to a unit diagonal, which have the same signs whatever the variables'
/// units. With the determinant of the matrix itself.
fn spectrum(mut h: Matrix) -> Option<([f64; 2], f64)> {
    let mut volume = 1.0;
    for i in 0..h.nrows() {
        let scale = Some(h[(i, i)].abs().sqrt()).filter(|&s| s > 0.0).unwrap_or(1.0);
        for j in 0..h.nrows() {
            h[(i, j)] /= scale;
            h[(j, i)] /= scale;
        }
        volume *= scale * scale;
    }
    let (extremes, product) = match *h.as_slice() {
        _ if h.iter().any(|entry| !entry.is_finite()) => return None,
        [a] => ([a, a], a),
        [a, b, _, c] => {
            let radius = libm::hypot((a - c) / 2.0, b);
            ([-1.0, 1.0].map(|s| (a + c) / 2.0 + s * radius), a * c - b * b)
        }
        _ => {
            eigen(&h).map(|(values, _)| ([values.min(), values.max()], values.iter().product()))?
        }
    };
    Some((extremes, volume * product))
}

pub(super) fn draw(scene: &mut Scene, plot: &Plot) -> Vec<Row> {
    let n = plot.problem.dimension() as f64;
    let cost =
        (plot.problem.objective.operations() as f64 + 20.0) * (n + 1.0) * n + 10.0 * n * n * n;
    let cell = (scene.size[0] * scene.size[1] * cost / WORK).sqrt().max(8.0);
    let cell = if scene.is_rough() { 2.0 * cell } else { cell };
    let [columns, rows] = scene.size.map(|side| (side / cell).ceil() as usize + 2);
    // Off centre, so that no row of nodes lies on an axis of symmetry, where Hessians tend to be singular.
    let origin = [-0.43 * cell, -0.61 * cell];
    let node = |i: usize| moved(origin, [(i % columns) as f64, (i / columns) as f64], cell);
    let samples: Vec<_> = (0..columns * rows).map(|i| Bend::with_margin(plot, node(i))).collect();
    let bends: Vec<Option<Bend>> = samples.iter().map(|sample| sample.map(|it| it.0)).collect();
    let changes = bends.windows(2).filter(|pair| pair[0] != pair[1]).count();
    let may_refine = 32.0 * changes as f64 * cost < 3.0 * WORK;

    // The regions on both sides of a border ask about the same places.
    let asked = RefCell::new(BTreeMap::new());
    let sample_at = |pixel: Pixel| {
        *asked
            .borrow_mut()
            .entry(pixel.map(|v| (1e4 * v) as i64))
            .or_insert_with(|| Bend::with_margin(plot, pixel))
    };
    let mut key = Vec::new();
    for bend in [Bend::Cup, Bend::Saddle, Bend::Cap, Bend::Flat] {
        if !bends.contains(&Some(bend)) {
            continue;
        }
        let depth = |sample: Option<(Bend, f64)>| {
            // Unless a border can be checked against the function, the middle of a cell is the safest guess.
            let size = sample.filter(|_| may_refine).map_or(1.0, |it| it.1);
            if sample.is_some_and(|it| it.0 == bend) { size } else { -size }
        };
        let mask =
            Lattice::new(origin, cell, columns, samples.iter().copied().map(depth).collect());
        let exact = |pixel: Pixel| depth(sample_at(pixel));
        let rings = mask.outlines(&[0.0], may_refine.then_some(&exact)).remove(0).rings();
        let edge = Pen::solid(Colour { alpha: 0.5, ..bend.tint(plot.theme) }, 1.0);
        rings.iter().for_each(|ring| scene.stroke(ring, edge));
        scene.fill(rings, bend.tint(plot.theme));
        key.push(bend.row(plot.is_graph()));
    }
    // The corners of the squares, whose middles the gradient's arrows take.
    let spacing = cell.max(46.0);
    for at in stations(scene.size, spacing).map(|at| moved(at, [0.45, 0.45], spacing)) {
        let is_free = !scene.taken.iter().any(|room| room.grown(5.0).contains(at));
        Bend::at(plot, at).filter(|_| is_free).into_iter().for_each(|bend| bend.stamp(scene, at));
    }
    key
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Layers;
    use crate::plot::tests::{fills, picture};

    #[test]
    fn the_double_well_is_indefinite_exactly_between_its_inflections() {
        let inflection = 2.0 / 3f64.sqrt();
        for (objective, outer) in
            [("min (x^2-4)^2 + y^2", Bend::Cup), ("max -(x^2-4)^2 - y^2/1e14", Bend::Cap)]
        {
            let (plot, ground) = picture(&format!("{objective}\nview [-3, 3]"));
            let ground = Layers { curvature: true, ..Layers::default() }.over(&plot, ground);
            let drawn = (plot, ground);
            for x in [
                -2.5,
                -inflection - 0.01,
                0.01 - inflection,
                0.0,
                inflection - 0.01,
                inflection + 0.01,
            ] {
                let has = |bend: &Bend| fills(&drawn, [x, 1.0]).contains(&bend.tint(Theme::Light));
                let found: Vec<Bend> =
                    [Bend::Cup, Bend::Saddle, Bend::Cap].into_iter().filter(has).collect();
                assert_eq!(found, [if x.abs() < inflection { Bend::Saddle } else { outer }], "{x}");
            }
        }
    }

    #[test]
    fn the_tint_agrees_with_the_hessian_except_beside_a_border() {
        for f in [
            "sin(2x)*sin(2y) + x^2/20",
            "100(y-x^2)^2 + (1-x)^2",
            "max(x, 0)^3 + y^2",
            "if(x + y > 0.3, x^2, -5x^2) + y^2",
            "x^3 + y^3 + x*y*z + z^2",
            "ln(x + 1) + y^3",
        ] {
            let (plot, ground) = picture(&format!("min {f}\nview [-3, 3]"));
            let ground = Layers { curvature: true, ..Layers::default() }.over(&plot, ground);
            let drawn = (plot, ground);
            for at in stations(drawn.0.viewport.size, 13.7) {
                // A cell of 8 pixels may cut the tip off a region.
                let around = [[-1.0, 0.0], [1.0, 0.0], [0.0, -1.0], [0.0, 1.0], [0.0, 0.0]];
                let near = around.map(|way| Bend::at(&drawn.0, moved(at, way, 3.0)));
                let tints = fills(&drawn, drawn.0.viewport.point(at));
                let is_tinted = |bend: &Bend| tints.contains(&bend.tint(Theme::Light));
                let is_in_key = drawn.1.scene.taken.iter().any(|room| room.contains(at));
                let mut found = [Bend::Cup, Bend::Saddle, Bend::Cap, Bend::Flat].into_iter();
                let is_on_border = near.iter().any(|bend| *bend != near[0]);
                assert!(
                    is_in_key || is_on_border || found.find(is_tinted) == near[0],
                    "{f} at {at:?}"
                );
            }
        }
    }

    #[test]
    fn a_trough_is_only_semidefinite_and_a_slice_sees_all_the_variables() {
        let bend = |sheet: &str| Bend::at(&picture(sheet).0, [100.0, 70.0]);
        assert_eq!(bend("min (0.3x + 0.7y)^4"), Some(Bend::Flat));
        assert_eq!(bend("min x^2 + y^2 - z^2"), Some(Bend::Saddle));
    }
}
