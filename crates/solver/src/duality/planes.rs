//! What is known of q from above. Each x in X gives the plane f(x) + wᵀr(x) over it, and a ray along which
//! L falls gives a wall beyond which it is −∞.

use super::{Dual, Least};
use crate::Vector;
use crate::global::region::nearest;
use crate::linalg::is_finite;
use crate::qp::{Outcome, Program};

/// How far along a ray, in units of its start, points are taken when it gives no wall.
const STRIDES: [f64; 4] = [1.0, 10.0, 1e2, 1e4];

/// Each is (a₀, a₁, …) for the function a₀ + Σaₖwₖ of the priced multipliers.
#[derive(Default)]
pub(super) struct Planes {
    roofs: Vec<Vector>,
    walls: Vec<Vector>,
}

impl Planes {
    /// False if a function has no value at x, or x is not in X.
    pub fn add_point(&mut self, dual: &Dual, x: &Vector) -> bool {
        let (f, r) = dual.values(x);
        let roof = priced(dual, &r.insert_row(0, f));
        let is_sound = is_finite(roof.as_slice()) && dual.keeps(x);
        if is_sound && !self.roofs.contains(&roof) {
            self.roofs.push(roof);
        }
        is_sound
    }

    /// True if the planes now show what q is at the multipliers that gave this answer.
    pub fn add(&mut self, dual: &Dual, least: &Least) -> bool {
        let Some(x) = &least.x else { return false };
        let touches = self.add_point(dual, x);
        let Some(ray) = &least.ray else { return touches };
        self.walls.extend(least.walls.iter().map(|wall| priced(dual, wall)));
        let sides = dual.blocks.sides();
        for stride in STRIDES.iter().filter(|_| least.walls.is_empty()) {
            let far = x + stride * x.amax().max(1.0) * ray;
            self.add_point(dual, &nearest(&dual.kept, &sides, &far));
        }
        !least.walls.is_empty()
    }

    /// In the priced multipliers and then the height, which is to be as great as can be.
    fn program(&self, dual: &Dual) -> Program {
        let m = dual.priced.len();
        let mut program = Program::linear(Vector::zeros(m).push(-1.0));
        for (planes, height) in [(&self.walls, 0.0), (&self.roofs, 1.0)] {
            for a in planes {
                program.at_most(Vector::from_fn(m, |k, _| -a[k + 1]).push(height), a[0]);
            }
        }
        for k in (0..m).filter(|&k| dual.floor(dual.priced[k]) == 0.0) {
            program.at_most(Vector::from_fn(m + 1, |j, _| -f64::from(j == k)), 0.0);
        }
        program
    }

    /// Whether the walls leave no multipliers at all.
    pub fn is_shut(&self, dual: &Dual) -> bool {
        let walls = Planes { roofs: Vec::new(), walls: self.walls.clone() };
        matches!(walls.program(dual).solve(), Outcome::Infeasible)
    }

    /// The highest point under the planes within `radius` of `centre`, and its height.
    pub fn summit(&self, dual: &Dual, centre: &Vector, radius: f64) -> Option<(Vector, f64)> {
        let (m, mut program) = (dual.priced.len(), self.program(dual));
        for (k, &i) in dual.priced.iter().enumerate() {
            program.between(k, centre[i] - radius, centre[i] + radius);
        }
        let here = Vector::from_fn(m, |k, _| centre[dual.priced[k]]);
        let heights = self.roofs.iter().map(|a| a[0] + a.rows(1, m).dot(&here));
        let below = heights.reduce(f64::min)?;
        let top = program.solve_from(&here.push(below)).optimal()?;
        let mut w = centre.clone();
        dual.priced.iter().enumerate().for_each(|(k, &i)| w[i] = top.x[k]);
        Some((w, top.x[m]))
    }
}

/// The entry for f and those for the priced constraints.
fn priced(dual: &Dual, all: &Vector) -> Vector {
    Vector::from_fn(dual.priced.len() + 1, |k, _| {
        all[if k == 0 { 0 } else { dual.priced[k - 1] + 1 }]
    })
}
