//! Chooses a start when the sheet gives none.
//!
//! Plain points are tried in a fixed order. If none is good, the best is pushed across the inequality
//! it breaks worst, again and again, and then rounded as far as it stays good.

use switchback_solver::{Function, Problem};

use crate::edit::rounded;

/// Operations that the search may spend in each of its two parts, since it runs on every keystroke.
const BUDGET: usize = 400_000;
/// Unequal and off the axes, so that a path from them shows no accidental symmetry.
const PLAIN: [f64; 7] = [-1.0, 2.0, 0.5, 1.5, 3.0, 0.8, 2.5];
const SCALES: [f64; 8] = [1.0, 0.1, 3.0, 0.3, 10.0, 100.0, 0.01, 1000.0];
/// How far inside each inequality a pushed point should end.
const MARGINS: [f64; 4] = [0.3, 0.02, 1e-3, 1e-5];

/// How good a start is. Each quality outweighs all that follow it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    is_defined: bool,
    is_inside: bool,
    is_smooth: bool,
    has_slope: bool,
    /// Neither on a plateau nor on a cliff.
    has_moderate_slope: bool,
}

const PERFECT: Merit = Merit {
    is_defined: true,
    is_inside: true,
    is_smooth: true,
    has_slope: true,
    has_moderate_slope: true,
};

pub fn choose(problem: &Problem, view: &[Option<[f64; 2]>]) -> Vec<f64> {
    let windows: Vec<_> = view.iter().map(|window| problem.bracket.or(*window)).collect();
    let search = Search { problem, windows };
    let tries = (BUDGET / problem.operations()).clamp(4, 300);

    let mut best = (Merit::default(), search.candidate(0));
    for index in 0..tries {
        if best.0 < PERFECT {
            search.consider(search.candidate(index), &mut best);
        }
    }
    if !best.0.is_inside {
        let inside = search.push_inside(best.1.clone(), tries);
        for digits in [1, 2, 3, 4, 6, 9, 12] {
            search
                .consider(inside.iter().map(|&value| rounded(value, digits)).collect(), &mut best);
        }
    }
    best.1
}

struct Search<'a> {
    problem: &'a Problem,
    windows: Vec<Option<[f64; 2]>>,
}

impl Search<'_> {
    fn inequalities(&self) -> impl Iterator<Item = &Function> {
        self.problem.constraints.iter().filter(|c| !c.is_equality()).map(|c| &c.function)
    }

    fn consider(&self, x: Vec<f64>, best: &mut (Merit, Vec<f64>)) {
        let merit = self.merit(&x, best.0);
        if merit > best.0 && self.is_in_view(&x) {
            *best = (merit, x);
        }
    }

    fn is_in_view(&self, x: &[f64]) -> bool {
        x.iter()
            .zip(&self.windows)
            .all(|(value, window)| window.is_none_or(|[low, high]| (low..=high).contains(value)))
    }

    fn candidate(&self, index: usize) -> Vec<f64> {
        let coordinate = |(i, window): (usize, &Option<[f64; 2]>)| {
            // An additive recurrence with irrational steps spreads points evenly and needs no seed.
            let step = ((i * i + 2 * i + 2) as f64).sqrt();
            let spread = (if i % 2 == 0 { 0.2 } else { 0.8 } + index as f64 * step).fract();
            let scale = SCALES[index / 4 % SCALES.len()];
            let plain = PLAIN[i % PLAIN.len()];
            match (*window, index % 4) {
                (Some([low, high]), _) => within(low, high, spread),
                (None, 0) if index < 32 => rounded(plain * scale, 2),
                (None, 1) if index < 32 => rounded(plain.abs() * scale, 2),
                (None, 0 | 2) => ((4.0 * spread - 2.0) * 10.0).round() / 10.0 * scale,
                (None, _) => ((2.0 * spread) * 10.0).ceil() / 10.0 * scale,
            }
        };
        self.windows.iter().enumerate().map(coordinate).map(|value| rounded(value, 12)).collect()
    }

    /// The costly qualities are skipped for a point that cannot beat `rival`.
    fn merit(&self, x: &[f64], rival: Merit) -> Merit {
        let is_defined = self.problem.functions().all(|f| f.value(x).is_finite());
        let is_inside = is_defined && self.inequalities().all(|g| g.value(x) < -1e-9);
        let merit = Merit { is_defined, is_inside, ..Merit::default() };
        if !is_defined || (Merit { is_defined, is_inside, ..PERFECT }) <= rival {
            return merit;
        }
        let slope = self.problem.objective.gradient(x).1.amax();
        let is_smooth = self.problem.functions().all(|f| is_smooth(f, x));
        Merit {
            is_smooth,
            has_slope: slope > 1e-14,
            has_moderate_slope: (1e-3..1e6).contains(&slope),
            ..merit
        }
    }

    /// The relaxation method: cross the worst inequality, as linearised, by a margin and a little more.
    /// The margin shrinks in case the set is narrow.
    fn push_inside(&self, mut x: Vec<f64>, steps: usize) -> Vec<f64> {
        let domain = self.problem.functions().flat_map(|f| f.domain_margins(20)).take(20);
        let walls: Vec<Function> =
            domain.map(|part| part.negated()).chain(self.inequalities().cloned()).collect();
        for step in 0..steps {
            let margin = MARGINS[step * MARGINS.len() / steps];
            let gaps = walls
                .iter()
                .map(|g| g.gradient(&x))
                .map(|(value, slope)| (value / slope.norm() + margin, slope));
            let worst = gaps
                .filter(|gap| gap.0.is_finite() && gap.0 > 0.1 * margin)
                .max_by(|a, b| a.0.total_cmp(&b.0));
            let Some((distance, slope)) = worst else { break };
            let length = 1.2 * distance / slope.norm();
            for (i, window) in self.windows.iter().enumerate() {
                let [low, high] = window.unwrap_or([-1e15, 1e15]);
                x[i] = (x[i] - length * slope[i]).clamp(low, high);
            }
        }
        x
    }
}

/// A plain number about this far through the middle nine tenths of a range.
fn within(low: f64, high: f64, fraction: f64) -> f64 {
    let value = low + (high - low) * (0.05 + 0.9 * fraction);
    let is_near = |plain: &f64| (plain - value).abs() <= 0.03 * (high - low);
    (1..=12).map(|digits| rounded(value, digits)).find(is_near).unwrap_or(value)
}

/// Whether the gradient is the same just either side of x, as it is not at a kink.
fn is_smooth(f: &Function, x: &[f64]) -> bool {
    let nudged = |by: f64| {
        let x: Vec<f64> = x
            .iter()
            .enumerate()
            .map(|(i, v)| v + by * (v.abs() + 1e-3) / (i as f64 + 1.4).sqrt())
            .collect();
        f.gradient(&x).1
    };
    let (before, after) = (nudged(-1e-9), nudged(1e-9));
    (&after - &before).norm() <= 1e-4 * (1.0 + before.norm())
}
