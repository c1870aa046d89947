//! Lowering the model q(d) = gᵀd + ½dᵀHd within ‖d‖ ≤ Δ, by four methods.

use crate::linalg::{eigen, solve_definite};
use crate::{Matrix, Vector};

pub(super) struct Model<'a> {
    pub g: &'a Vector,
    pub h: &'a Matrix,
}

pub(super) struct Solution {
    pub d: Vector,
    /// The corners of the way from 0 that led to d.
    pub path: Vec<Vector>,
    pub end: End,
    /// The λ of (H + λI)d = −g, for an exact solution.
    pub lambda: Option<f64>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    Inside,
    Boundary,
    /// It met a direction along which the model does not curve up.
    Concave,
    /// The gradients gave out: 2n rounds were not enough.
    Rounds,
}

impl Solution {
    fn along(path: Vec<Vector>, end: End) -> Solution {
        Solution { d: path[path.len() - 1].clone(), path, end, lambda: None }
    }
}

/// Where the ray from d along p leaves the ball.
fn exit(d: &Vector, p: &Vector, radius: f64) -> Vector {
    let unit = p.normalize();
    let ahead = d.dot(&unit);
    let room = (radius * radius - d.norm_squared()).max(0.0);
    d + (libm::sqrt(ahead * ahead + room) - ahead) * unit
}

/// The usual η: loose far from a solution, and tending to 0 near one.
pub(super) fn forcing(g: &Vector) -> f64 {
    libm::sqrt(g.norm()).min(0.5)
}

impl Model<'_> {
    pub fn q(&self, d: &Vector) -> f64 {
        self.g.dot(d) + 0.5 * d.dot(&(self.h * d))
    }

    fn origin(&self) -> Vector {
        Vector::zeros(self.g.len())
    }

    /// The lowest point along −g.
    pub fn cauchy(&self, radius: f64) -> Solution {
        let down = -self.g.normalize();
        let curvature = down.dot(&(self.h * &down));
        let (length, end) = match self.g.norm() / curvature {
            _ if curvature <= 0.0 => (radius, End::Concave),
            length if length < radius => (length, End::Inside),
            _ => (radius, End::Boundary),
        };
        Solution::along(vec![self.origin(), length * down], end)
    }

    /// To the Cauchy point and on towards Newton's; none unless H is positive definite.
    pub fn dogleg(&self, radius: f64) -> Option<Solution> {
        let newton = solve_definite(self.h, &-self.g)?;
        let knee = self.cauchy(f64::INFINITY).d;
        let (d, end) = if newton.norm() <= radius {
            (newton.clone(), End::Inside)
        } else if knee.norm() >= radius {
            (self.cauchy(radius).d, End::Boundary)
        } else {
            (exit(&knee, &(&newton - &knee), radius), End::Boundary)
        };
        Some(Solution { d, path: vec![self.origin(), knee, newton], end, lambda: None })
    }

    /// Conjugate gradients on Hd = −g until the residual is η‖g‖. Within a radius this is Steihaug's
    /// method; without one it stays where it is on meeting a concave direction.
    pub fn conjugate_gradients(&self, eta: f64, radius: Option<f64>) -> Solution {
        let (mut d, mut e, mut p) = (self.origin(), self.g.clone(), -self.g);
        let mut path = vec![d.clone()];
        for _ in 0..2 * d.len() {
            let hp = self.h * &p;
            let (curvature, ee) = (p.dot(&hp), e.norm_squared());
            let t = ee / curvature;
            let concave = curvature <= 0.0 || !t.is_finite();
            if concave || radius.is_some_and(|radius| (&d + t * &p).norm() >= radius) {
                path.extend(radius.map(|radius| exit(&d, &p, radius)));
                return Solution::along(path, if concave { End::Concave } else { End::Boundary });
            }
            d += t * &p;
            e += t * hp;
            path.push(d.clone());
            if e.norm() <= eta.max(f64::EPSILON) * self.g.norm() {
                return Solution::along(path, End::Inside);
            }
            p = e.norm_squared() / ee * p - &e;
        }
        Solution::along(path, End::Rounds)
    }

    /// The global minimum: (H + λI)d = −g with H + λI ⪰ 0, and λ = 0 or ‖d‖ = Δ.
    pub fn exact(&self, radius: f64) -> Option<Solution> {
        let (values, axes) = eigen(self.h)?;
        let floor = if values[0] < -1e-14 * values.amax() { -values[0] } else { 0.0 };
        // With λ = floor + μ, a μ far below the rounding of λ still counts in full.
        let lifted = values.map(|value| (value + floor).max(0.0));
        let c = axes.tr_mul(self.g).map(|c| if c.abs() > 1e-15 * self.g.norm() { c } else { 0.0 });
        let at =
            |mu: f64| c.zip_map(&lifted, |c, value| if c == 0.0 { 0.0 } else { -c / (value + mu) });

        let mut mu = 0.0;
        if at(0.0).norm() > radius {
            mu = self.g.norm() / radius;
            let mut low = 1e-100 * mu;
            for _ in 0..64 {
                let middle = libm::sqrt(low) * libm::sqrt(mu);
                *(if at(middle).norm() > radius { &mut low } else { &mut mu }) = middle;
            }
        }
        let curve =
            (1..=8).map(|i| &axes * at(mu + self.g.norm() / radius * (8.0 / f64::from(i) - 1.0)));
        let mut path: Vec<Vector> = std::iter::once(self.origin()).chain(curve).collect();
        let hard = mu == 0.0 && floor > 0.0;
        if hard {
            path.push(exit(&path[path.len() - 1], &axes.column(0).into_owned(), radius));
        }
        let end = if hard {
            End::Concave
        } else if mu > 0.0 {
            End::Boundary
        } else {
            End::Inside
        };
        Some(Solution { lambda: Some(floor + mu), ..Solution::along(path, end) })
    }
}
