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
    /// None where there is no Hessian. In a slice it is still that of all the variables.
    fn at(plot: &Plot, pixel: Pixel) -> Option<Bend> {
        let x = plot.point(&plot.through, pixel);
        let hessian =
            plot.problem.objective.hessian(x.as_slice()).2 * plot.problem.sense.signed(1.0);
        let [least, most] = extreme_eigenvalues(&hessian)?;
        Some(match () {
            () if least > FLAT => Bend::Cup,
            () if most < -FLAT => Bend::Cap,
            () if least < -FLAT && most > FLAT => Bend::Saddle,
            () => Bend::Flat,
        })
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

/// Those of the matrix scaled to a unit diagonal, which have the same signs whatever the variables' units.
fn extreme_eigenvalues(hessian: &Matrix) -> Option<[f64; 2]> {
    let n = hessian.nrows();
    let scale = |i: usize| Some(hessian[(i, i)].abs().sqrt()).filter(|&s| s > 0.0).unwrap_or(1.0);
    let h = Matrix::from_fn(n, n, |i, j| hessian[(i, j)] / scale(i) / scale(j));
    match *h.as_slice() {
        _ if h.iter().any(|entry| !entry.is_finite()) => None,
        [a] => Some([a, a]),
        [a, b, _, c] => {
            Some([-1.0, 1.0].map(|s| (a + c) / 2.0 + s * libm::hypot((a - c) / 2.0, b)))
        }
        _ => eigen(&h).map(|(values, _)| [values.min(), values.max()]),
    }
}

pub(super) fn draw(scene: &mut Scene, plot: &Plot) -> Vec<Row> {
    let n = plot.problem.dimension() as f64;
    let cost =
        (plot.problem.objective.operations() as f64 + 20.0) * (n + 1.0) * n + 10.0 * n * n * n;
    let cell = (scene.size[0] * scene.size[1] * cost / WORK).sqrt().max(8.0);
    let cell = if scene.is_rough { 2.0 * cell } else { cell };
    let [columns, rows] = scene.size.map(|side| (side / cell).ceil() as usize + 2);
    // Off centre, so that no row of nodes lies on an axis of symmetry, where Hessians tend to be singular.
    let origin = [-0.43 * cell, -0.61 * cell];
    let node = |i: usize| moved(origin, [(i % columns) as f64, (i / columns) as f64], cell);
    let bends: Vec<Option<Bend>> = (0..columns * rows).map(|i| Bend::at(plot, node(i))).collect();
    let changes = bends.windows(2).filter(|pair| pair[0] != pair[1]).count();

    // The regions on both sides of a border ask about the same places.
    let asked = RefCell::new(BTreeMap::new());
    let bend_at = |pixel: Pixel| {
        *asked
            .borrow_mut()
            .entry(pixel.map(|v| (1e4 * v) as i64))
            .or_insert_with(|| Bend::at(plot, pixel))
    };
    let mut key = Vec::new();
    for bend in [Bend::Cup, Bend::Saddle, Bend::Cap, Bend::Flat] {
        if !bends.contains(&Some(bend)) {
            continue;
        }
        let flag = |found: Option<Bend>| f64::from(u8::from(found == Some(bend)));
        let mask = Lattice::new(origin, cell, columns, bends.iter().copied().map(flag).collect());
        let exact = |pixel: Pixel| flag(bend_at(pixel));
        let may_refine = 32.0 * changes as f64 * cost < 3.0 * WORK;
        let rings = mask.outlines(&[0.5], may_refine.then_some(&exact)).remove(0).rings();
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
    fn a_trough_is_only_semidefinite_and_a_slice_sees_all_the_variables() {
        let bend = |sheet: &str| Bend::at(&picture(sheet).0, [100.0, 70.0]);
        assert_eq!(bend("min (0.3x + 0.7y)^4"), Some(Bend::Flat));
        assert_eq!(bend("min x^2 + y^2 - z^2"), Some(Bend::Saddle));
    }
}
