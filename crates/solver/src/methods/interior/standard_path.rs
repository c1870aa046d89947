//! The central path of a linear program in standard form: the minimisers of pᵀz − wΣln zᵢ on Az
//! = b.
//!
//! Newton's step is Δz = −Zv, where Z = diag(z), v = Zμ/w − e and μ = p + Aᵀλ makes ‖v‖ least.

use crate::linalg::least_squares;
use crate::search::{Line, Rule};
use crate::structure::{StandardForm, Tableau};
use crate::{Matrix, Vector};

/// Newton steps allowed for one centring.
const MOST_STEPS: usize = 200;

pub(super) struct StandardPath {
    /// Its columns span the directions with AΔz = 0. Free variables that are in no row stay fixed.
    edges: Matrix,
    /// 1 for a variable with a bound, 0 for a free one.
    bounded: Vector,
}

/// A strictly feasible z, seen from the point of the path for w.
#[derive(Clone)]
pub(super) struct Approach {
    pub z: Vector,
    pub epsilon: f64,
    pub mu: Vector,
    pub v: Vector,
}

impl Approach {
    /// z + αΔz
    pub fn advanced(&self, alpha: f64) -> Vector {
        self.z.zip_map(&self.v, |z, v| z * (1.0 - alpha * v))
    }

    /// Armijo's length on the barrier function, or 1/(1 + ‖v‖), which is always safe.
    pub fn damping(&self) -> f64 {
        let (v, squared) = (&self.v, self.v.norm_squared());
        // The change in the barrier function over w, in a form that loses no digits to pᵀz.
        let phi = |alpha: f64| {
            -alpha * squared - v.iter().map(|v| alpha * v + libm::log1p(-alpha * v)).sum::<f64>()
        };
        let step = -self.z.component_mul(v);
        let line = Line::new(&self.z, &step, 0.0, -squared, phi).up_to(0.9 / v.max().max(0.9));
        Rule::armijo().search(line).map_or(1.0 / (1.0 + v.norm()), |found| found.alpha)
    }
}

impl StandardPath {
    pub fn new(form: &StandardForm) -> StandardPath {
        let n = form.columns.len();
        let mut tableau = Tableau::new(form.a.clone());
        let bounded = Vector::from_fn(n, |j, _| f64::from(!form.columns[j].is_free()));
        let nonbasic: Vec<usize> =
            (0..n).rev().filter(|&j| bounded[j] > 0.0 && !tableau.admit(j)).collect();
        let edges: Vec<Vector> = nonbasic.iter().map(|&j| tableau.edge(j, n)).collect();
        StandardPath { edges: Matrix::from_fn(n, edges.len(), |i, k| edges[k][i]), bounded }
    }

    /// The number of variables that have a bound.
    pub fn size(&self) -> f64 {
        self.bounded.sum()
    }

    /// `costs` is p or any p + Aᵀλ. The last μ is best, as it keeps Zμ/w small.
    pub fn approach(&self, z: Vector, costs: &Vector, epsilon: f64) -> Option<Approach> {
        let (n, k) = self.edges.shape();
        let over_z = |i: usize, value: f64| if self.bounded[i] > 0.0 { value / z[i] } else { 0.0 };
        let mut scaled = Matrix::from_fn(n, k, |i, j| over_z(i, self.edges[(i, j)]));
        for mut column in scaled.column_iter_mut() {
            column.normalize_mut();
        }
        let pull = Vector::from_fn(n, |i, _| self.bounded[i] * (z[i] * costs[i] / epsilon - 1.0));
        let v = &scaled * least_squares(&scaled, &pull)?;
        let mu = Vector::from_fn(n, |i, _| over_z(i, epsilon * (1.0 + v[i])));
        Some(Approach { z, epsilon, mu, v })
    }

    /// Damped Newton steps, at least one, until ‖v‖ < `near`: each length with where it led.
    /// None if rounding keeps them from arriving.
    pub fn centre(&self, from: &Approach, near: f64) -> Option<Vec<(f64, Approach)>> {
        let mut steps: Vec<(f64, Approach)> = Vec::new();
        while steps.len() < MOST_STEPS {
            let last = steps.last().map_or(from, |(_, last)| last);
            let alpha = last.damping();
            let next = self.approach(last.advanced(alpha), &last.mu, last.epsilon)?;
            let arrived = next.v.norm() < near;
            steps.push((alpha, next));
            if arrived {
                return Some(steps);
            }
        }
        None
    }

    /// The path in the user's variables, from near the analytic centre to near the solution.
    /// Empty where there is none, or where a picture could not show it.
    pub fn drawn(&self, form: &StandardForm, gradient: &Vector, near: &Vector) -> Vec<Vector> {
        let shows = (2..=3).contains(&near.len()) && !form.set.has_level_ray(gradient);
        let costs = &form.costs(gradient);
        let inside = shows.then(|| form.set.interior(near)).flatten();
        let Some(z) = inside.map(|x| form.lift(&x)) else { return Vec::new() };
        let middling = z.abs().dot(&costs.abs()) / self.size();
        let follow = |factor: f64| {
            let (mut z, mut epsilon, mut longest) = (z.clone(), middling, 0.0_f64);
            let mut points: Vec<Vector> = Vec::new();
            while let Some((_, on)) = (self.approach(z.clone(), costs, epsilon))
                .and_then(|from| self.centre(&from, 1e-3)?.pop())
            {
                let x = form.point(&on.z);
                let length = points.last().map_or(0.0, |last| (&x - last).norm());
                let far = points
                    .first()
                    .is_some_and(|first| (&x - first).norm() > 5.0 * (1.0 + first.norm()));
                longest = longest.max(length);
                if far || length < 0.01 * longest || points.len() == 50 {
                    break;
                }
                points.push(x);
                (z, epsilon) = (on.z, epsilon * factor);
            }
            points
        };
        follow(1.4).into_iter().skip(1).rev().chain(follow(1.0 / 1.4)).collect()
    }
}
