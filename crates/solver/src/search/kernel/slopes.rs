//! Kernels that use slopes: bisection, and the cubic through two values and two slopes.

use super::{Basis, Curve, Cut, Kernel, Pace, Polynomial, Sample, cubic_minimiser, noise};

pub(crate) struct Bisection {
    bracket: [f64; 2],
}

impl Bisection {
    pub fn new(bracket: [f64; 2]) -> Bisection {
        Bisection { bracket }
    }
}

impl Kernel for Bisection {
    fn bracket(&self) -> [f64; 2] {
        self.bracket
    }

    fn cut(&mut self, phi: &dyn Curve) -> Cut {
        let ([a, b], t) = (self.bracket, self.estimate());
        let probe = Sample { t, value: f64::NAN, slope: phi.slope(t) };
        self.bracket = match probe.slope {
            0.0 => [t, t],
            _ if probe.is_falling() => [t, b],
            _ => [a, t],
        };
        Cut { probes: vec![probe], reused: Vec::new(), basis: Basis::Comparison }
    }
}

pub(crate) struct Cubic {
    a: Sample,
    b: Sample,
    /// A slope this small ends the search.
    flat: f64,
    found: Option<Sample>,
    pace: Pace,
}

impl Cubic {
    /// The ends must carry their slopes.
    pub fn new(a: Sample, b: Sample, flat: f64) -> Cubic {
        Cubic { a, b, flat, found: None, pace: Pace::new() }
    }

    fn place(&mut self) -> Result<f64, &'static str> {
        let Cubic { a, b, .. } = *self;
        if !(a.is_falling() && (b.slope >= 0.0 || b.value >= a.value)) {
            return Err("the ends do not yet show that a minimum lies between them");
        }
        if self.pace.is_slow(b.t - a.t) {
            return Err(Pace::SLOW);
        }
        let inside = cubic_minimiser(&a, &b).filter(|&t| a.t < t && t <= b.t);
        inside.ok_or("the cubic has no minimum inside the bracket")
    }
}

impl Kernel for Cubic {
    fn bracket(&self) -> [f64; 2] {
        [self.a.t, self.b.t]
    }

    fn best(&self) -> Option<Sample> {
        let Cubic { a, b, .. } = *self;
        let tied = (a.value - b.value).abs() <= noise(a.value.min(b.value));
        let flatter = if b.slope.abs() < a.slope.abs() { b } else { a };
        self.found.or(Some(if tied { flatter } else { a.lower(b) }))
    }

    fn is_finished(&self) -> bool {
        self.found.is_some()
    }

    fn cut(&mut self, phi: &dyn Curve) -> Cut {
        let Cubic { a, b, .. } = *self;
        let (t, basis) = match self.place() {
            Ok(t) => (t, Basis::Fit(Polynomial::hermite(&a, &b))),
            Err(cause) => (0.5 * (a.t + b.t), Basis::Safeguard(cause)),
        };
        let probe = phi.sample_with_slope(t);
        let lower = probe.value <= a.value + noise(a.value);
        // A rise only proves that there is a dip before it if the function falls at a.
        if probe.is_falling() && (lower || !a.is_falling()) {
            self.a = probe;
        } else {
            self.b = probe;
        }
        if lower && probe.slope.abs() <= self.flat {
            self.found = Some(probe);
        }
        Cut { probes: vec![probe], reused: vec![a, b], basis }
    }
}
