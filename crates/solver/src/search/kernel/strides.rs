//! Walking downhill in doubling strides: to find a bracket, and as Davies, Swann and Campey's method.

use super::{Basis, Curve, Cut, FAR, Kernel, Polynomial, Sample};

pub(crate) struct Walk {
    pub probes: Vec<Sample>,
    /// The last three points in the order walked, the middle one lowest; or a far point that is
    /// still going down.
    pub turn: Result<[Sample; 3], Sample>,
}

/// Strides h, 2h, 4h, … from the start, in whichever sense is downhill, until φ stops falling.
pub(crate) fn walk(phi: &dyn Curve, start: Sample, h: f64, horizon: f64) -> Walk {
    let ahead = phi.sample(start.t + h);
    let mut probes = vec![ahead];
    let (mut before, mut here, mut stride) = (start, ahead, h);
    if ahead.value >= start.value {
        (here, stride) = (phi.sample(start.t - h), -h);
        probes.push(here);
        if here.value >= start.value {
            return Walk { probes, turn: Ok([here, start, ahead]) };
        }
    }
    while !here.is_remote(&start, horizon) {
        stride *= 2.0;
        let next = phi.sample(here.t + stride);
        probes.push(next);
        if next.value >= here.value {
            return Walk { probes, turn: Ok([before, here, next]) };
        }
        (before, here) = (here, next);
    }
    Walk { probes, turn: Err(here) }
}

pub(crate) struct Strides {
    centre: Sample,
    stride: f64,
    shrink: f64,
    bracket: [f64; 2],
    /// The function is not looked at outside these.
    walls: [f64; 2],
    escaped: bool,
}

impl Strides {
    const OPEN: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

    pub fn new(start: Sample, stride: f64, shrink: f64) -> Strides {
        let (bracket, walls) = (Strides::OPEN, Strides::OPEN);
        Strides { centre: start, stride, shrink, bracket, walls, escaped: false }
    }

    /// From the middle of a bracket, and never leaving it.
    pub fn within(phi: &dyn Curve, [a, b]: [f64; 2]) -> Strides {
        Strides { walls: [a, b], ..Strides::new(phi.sample(0.5 * (a + b)), 0.2 * (b - a), 0.1) }
    }
}

struct Walled<'a>(&'a dyn Curve, [f64; 2]);

impl Curve for Walled<'_> {
    fn value(&self, t: f64) -> f64 {
        if (self.1[0]..=self.1[1]).contains(&t) { self.0.value(t) } else { f64::INFINITY }
    }

    fn slope(&self, t: f64) -> f64 {
        self.0.slope(t)
    }
}

impl Kernel for Strides {
    fn bracket(&self) -> [f64; 2] {
        self.bracket
    }

    fn best(&self) -> Option<Sample> {
        Some(self.centre)
    }

    fn is_finished(&self) -> bool {
        self.escaped
    }

    /// The last of its probes is the vertex if there is a fit, and it reuses the fitted points.
    fn cut(&mut self, phi: &dyn Curve) -> Cut {
        let (phi, start) = (Walled(phi, self.walls), self.centre);
        let Walk { mut probes, turn } =
            walk(&phi, start, self.stride, FAR * start.t.abs().max(1.0));
        let mut three = match turn {
            Ok(three) => three,
            Err(far) => {
                (self.centre, self.escaped) = (far, true);
                return Cut { probes, reused: Vec::new(), basis: Basis::Comparison };
            }
        };
        let [before, here, last] = three;
        if here.t != start.t {
            let middle = phi.sample(0.5 * (here.t + last.t));
            probes.push(middle);
            three = if middle.value < here.value {
                [here, middle, last]
            } else {
                [before, here, middle]
            };
        }
        self.bracket = [three[0].t.min(three[2].t), three[0].t.max(three[2].t)];
        self.centre = three[1];
        self.stride *= self.shrink;
        let parabola = Polynomial::through(&three);
        let Some(t) = parabola.vertex() else {
            let basis = Basis::Safeguard("no parabola through the three points has a lowest point");
            return Cut { probes, reused: three.to_vec(), basis };
        };
        let vertex = phi.sample(t);
        probes.push(vertex);
        self.centre = self.centre.lower(vertex);
        Cut { probes, reused: three.to_vec(), basis: Basis::Fit(parabola) }
    }
}
