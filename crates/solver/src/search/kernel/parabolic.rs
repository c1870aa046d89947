//! Successive parabolas through the best point and its neighbours, guarded by golden sections.

use super::{Basis, Curve, Cut, Kernel, Pace, Polynomial, Sample, Section};

pub(crate) struct Parabolic {
    /// a < c < b
    points: [Sample; 3],
    tol: f64,
    /// Whether to fit the slope at a instead of the value at c.
    by_slope: bool,
    pace: Pace,
}

impl Parabolic {
    pub fn new(points: [Sample; 3], tol: f64, by_slope: bool) -> Parabolic {
        Parabolic { points, tol, by_slope, pace: Pace::new() }
    }

    fn fit(&mut self, phi: &dyn Curve) -> Result<(f64, Polynomial), &'static str> {
        let [a, c, b] = &mut self.points;
        if c.value > a.value.min(b.value) || c.value.is_infinite() {
            return Err("the middle point is not the lowest of the three");
        }
        if self.by_slope && a.slope.is_nan() {
            a.slope = phi.slope(a.t);
        }
        let [a, c, b] = self.points;
        let parabola = if self.by_slope {
            Polynomial::tangent(&a, &b)
        } else {
            Polynomial::through(&self.points)
        };
        let slow = self.pace.is_slow(b.t - a.t);
        let inside = parabola.vertex().filter(|&t| a.t < t && t < b.t);
        let t = inside.ok_or("the parabola has no lowest point inside the bracket")?;
        // A probe on top of c would tell nothing; just beside it, it closes the wider side.
        let gap = 0.25 * self.tol;
        if (t - c.t).abs() <= gap && gap > 0.0 {
            Ok((if b.t - c.t > c.t - a.t { c.t + gap } else { c.t - gap }, parabola))
        } else if slow {
            Err(Pace::SLOW)
        } else if t == c.t {
            Err("the vertex is the middle point itself")
        } else {
            Ok((t, parabola))
        }
    }

    /// The golden section of the side next to the best point, or of the wider side of c.
    fn section(&self) -> f64 {
        let [a, c, b] = self.points;
        let best = c.lower(a).lower(b);
        let towards = match best.t == c.t {
            true if c.value.is_finite() && b.t - c.t > c.t - a.t => b,
            true => a,
            false => c,
        };
        best.t + (1.0 - Section::GOLDEN) * (towards.t - best.t)
    }
}

impl Kernel for Parabolic {
    fn bracket(&self) -> [f64; 2] {
        [self.points[0].t, self.points[2].t]
    }

    fn best(&self) -> Option<Sample> {
        let [a, c, b] = self.points;
        Some(c.lower(a).lower(b))
    }

    fn cut(&mut self, phi: &dyn Curve) -> Cut {
        let (t, basis) = match self.fit(phi) {
            Ok((t, parabola)) => (t, Basis::Fit(parabola)),
            Err(cause) => (self.section(), Basis::Safeguard(cause)),
        };
        let ([a, c, b], probe) = (self.points, phi.sample(t));
        let [u, v] = if t < c.t { [probe, c] } else { [c, probe] };
        let best = c.lower(probe).lower(a).lower(b);
        self.points = if best.t <= u.t { [a, u, v] } else { [u, v, b] };
        Cut { probes: vec![probe], reused: vec![a, c, b], basis }
    }
}
