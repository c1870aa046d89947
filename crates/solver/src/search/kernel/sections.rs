//! Kernels that only compare values: a grid, a close pair, and golden or Fibonacci sections.

use super::{Basis, Curve, Cut, Kernel, Sample};

pub(crate) struct Grid {
    bracket: [f64; 2],
    intervals: usize,
}

impl Grid {
    pub fn new(bracket: [f64; 2], intervals: usize) -> Grid {
        Grid { bracket, intervals }
    }
}

impl Kernel for Grid {
    fn bracket(&self) -> [f64; 2] {
        self.bracket
    }

    fn cut(&mut self, phi: &dyn Curve) -> Cut {
        let ([a, b], n) = (self.bracket, self.intervals);
        let node = |i: usize| if i == n { b } else { a + (b - a) * i as f64 / n as f64 };
        let probes: Vec<Sample> = (0..=n).map(|i| phi.sample(node(i))).collect();
        let best =
            (1..=n).fold(0, |best, i| if probes[i].value < probes[best].value { i } else { best });
        self.bracket = [node(best.saturating_sub(1)), node(n.min(best + 1))];
        Cut { probes, reused: Vec::new(), basis: Basis::Comparison }
    }
}

pub(crate) struct Dichotomous {
    bracket: [f64; 2],
    offset: f64,
}

impl Dichotomous {
    pub fn new(bracket: [f64; 2], offset: f64) -> Dichotomous {
        Dichotomous { bracket, offset }
    }
}

impl Kernel for Dichotomous {
    fn bracket(&self) -> [f64; 2] {
        self.bracket
    }

    fn cut(&mut self, phi: &dyn Curve) -> Cut {
        let ([a, b], middle) = (self.bracket, self.estimate());
        let (u, v) = (phi.sample(middle - self.offset), phi.sample(middle + self.offset));
        let left = u.value < v.value || v.value.is_infinite();
        self.bracket = if left { [a, v.t] } else { [u.t, b] };
        Cut { probes: vec![u, v], reused: Vec::new(), basis: Basis::Comparison }
    }
}

/// Probes u = b − ρw and v = a + ρw, placed so that the one that survives serves again.
pub(crate) struct Section {
    bracket: [f64; 2],
    u: Option<Sample>,
    v: Option<Sample>,
    /// For Fibonacci search, j in ρ = F_{j−1}/F_j, and the offset of the last probe.
    countdown: Option<(usize, f64)>,
    shortcuts: bool,
    ends: Option<[Sample; 2]>,
}

impl Section {
    pub const GOLDEN: f64 = 0.618_033_988_749_894_9;

    pub fn golden(bracket: [f64; 2], shortcuts: bool) -> Section {
        Section { bracket, u: None, v: None, countdown: None, shortcuts, ends: None }
    }

    pub fn fibonacci(bracket: [f64; 2], evaluations: usize, offset: f64) -> Section {
        Section { countdown: Some((evaluations, offset)), ..Section::golden(bracket, false) }
    }

    /// F_j, with F₀ = F₁ = 1.
    pub fn fibonacci_number(j: usize) -> f64 {
        (0..j).fold((1.0, 1.0), |(now, next), _| (next, now + next)).0
    }

    /// Where the two probes belong.
    fn places(&mut self) -> [f64; 2] {
        let ([a, b], w) = (self.bracket, self.width());
        let rho = match self.countdown {
            None => Section::GOLDEN,
            Some((2, offset)) => {
                self.u = self.u.or(self.v.take());
                let u = self.u.map_or(a + 0.5 * w, |u| u.t);
                return [u, u + offset.min(0.25 * w)];
            }
            Some((j, _)) => Section::fibonacci_number(j - 1) / Section::fibonacci_number(j),
        };
        [b - rho * w, a + rho * w]
    }

    /// The deeper cut that unimodality allows when an end is no higher than its neighbour.
    fn shortcut([a, u, v, b]: [Sample; 4]) -> Option<[Sample; 2]> {
        if a.value <= u.value {
            Some([a, u])
        } else if b.value <= v.value && b.value.is_finite() {
            Some([v, b])
        } else {
            (u.value == v.value).then_some([u, v])
        }
    }
}

impl Kernel for Section {
    fn bracket(&self) -> [f64; 2] {
        self.bracket
    }

    fn is_finished(&self) -> bool {
        self.countdown.is_some_and(|(j, _)| j < 2)
    }

    fn cut(&mut self, phi: &dyn Curve) -> Cut {
        let ([a, b], [at_u, at_v]) = (self.bracket, self.places());
        let mut cut = Cut { probes: Vec::new(), reused: Vec::new(), basis: Basis::Comparison };
        let mut probe = |known: Option<Sample>, t| {
            let sample = known.unwrap_or_else(|| phi.sample(t));
            if known.is_some() { &mut cut.reused } else { &mut cut.probes }.push(sample);
            sample
        };
        let (u, v) = (probe(self.u.take(), at_u), probe(self.v.take(), at_v));
        if let Some((j, _)) = &mut self.countdown {
            *j -= 1;
        }
        if self.shortcuts {
            let [a, b] = self.ends.unwrap_or_else(|| [phi.sample(a), phi.sample(b)]);
            if let Some(kept) = Section::shortcut([a, u, v, b]) {
                (self.ends, self.bracket) = (Some(kept), kept.map(|end| end.t));
                return Cut { basis: Basis::Shortcut, ..cut };
            }
            self.ends = Some(if u.value > v.value { [u, b] } else { [a, v] });
        }
        if u.value > v.value {
            (self.bracket, self.u) = ([u.t, b], Some(v));
        } else {
            (self.bracket, self.v) = ([a, v.t], Some(u));
        }
        cut
    }
}
