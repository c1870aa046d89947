//! The global minimum of a block that has no formula for it.
//!
//! Convexity makes a local solution global. Without it, an interval search proves the minimum over a box,
//! while probes along rays and local solves look for something lower outside.

use std::sync::Arc;

use super::blocks::Block;
use super::{Least, Standing, TOLERANCE, agree, is_illusory};
use crate::global::region::{made_finite, points};
use crate::global::{holds, minimum};
use crate::optimality::Verdict;
use crate::optimality::feasibility::restore;
use crate::optimality::gauge::{axis, direction, scattered};
use crate::optimality::proof::is_convex;
use crate::options::Value;
use crate::{Function, Interval, Plan, Problem, Vector, registry, solve};

/// The number of boxes times the operations in each that a search may take.
const WORK: usize = 12_000;
/// Local solves from scattered starts, where the interval search was cut short.
const STARTS: usize = 3;
/// Steps that a local solve may take.
const STEPS: usize = 50;
const FEWEST_STEPS: usize = 15;
/// A problem that costs more than this many operations gets fewer steps, starts and probes.
const AFFORDABLE: usize = 1_500;
/// The logarithms of the distances at which a ray is probed. The last three are evenly spaced.
const REACHES: [f64; 13] = [0.0, 0.5, 1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 10.0, 20.0, 40.0, 60.0, 80.0];

struct Search<'a> {
    block: &'a Block,
    problem: Arc<Problem>,
    boxes: usize,
    steps: usize,
    /// Whether the problem is too costly for the probes and starts that only sometimes help.
    is_dear: bool,
    best: Least,
}

pub(super) fn least(block: &Block, problem: Problem, effort: usize) -> Least {
    let boxes = (effort * WORK / problem.operations()).clamp(2, 400 * effort);
    // A step solves a quadratic program besides evaluating the formulas.
    let (n, m) = (block.variables.len(), problem.constraints.len());
    let cost = (problem.operations() + n * n * m).max(AFFORDABLE);
    let steps = (effort * STEPS * AFFORDABLE / cost).max(FEWEST_STEPS);
    let (problem, best) = (Arc::new(problem), Least::empty(Standing::BestFound));
    let mut search = Search { block, problem, boxes, steps, is_dear: cost > AFFORDABLE, best };
    let standing = search.run();
    Least { standing, ..search.best }
}

impl Search<'_> {
    fn run(&mut self) -> Standing {
        let start = self.block.nearest(&self.problem.start);
        let is_bounded = self.block.sides.iter().all(|side| side.width().is_finite());
        if !is_bounded {
            self.probe(&start);
        }
        if !is_bounded && !self.is_dear {
            self.probe_curves(&start);
        }
        let is_convex = !self.problem.integer.contains(&true) && is_convex(&self.problem);
        if is_convex && !self.falls() && self.descend(&start) == Some(Verdict::Minimum) {
            return Standing::Proved;
        }
        if self.falls() {
            return Standing::BestFound;
        }
        let first = self.window();
        let mut is_settled = self.cover(&first, self.boxes);
        if is_settled && is_bounded {
            return Standing::Proved;
        }
        // From as far out as a probe goes, a local solve only flounders in rounding.
        let is_near = |x: &Vector| x.amax() < 1e7 * start.amax().max(1.0);
        self.descend(&self.best.x.clone().filter(is_near).unwrap_or(start.clone()));
        for k in 1..=if is_settled || self.is_dear { 0 } else { STARTS } {
            let spread = scattered(first.len(), k);
            let place = |j: usize| first[j].middle() + 0.5 * first[j].width() * spread[j];
            self.descend(&Vector::from_fn(first.len(), |j, _| place(j)));
        }
        if self.falls() {
            return Standing::BestFound;
        }
        if !is_bounded && self.cover(&self.block.sides, (self.boxes / 4).min(60)) {
            return Standing::Proved;
        }
        let window = self.window();
        if window != first {
            is_settled = self.cover(&window, self.boxes);
        }
        let own =
            |j: usize| if self.block.variables.contains(&j) { window[j] } else { Interval::ALL };
        match is_settled {
            true => Standing::Within((0..window.len()).map(own).collect()),
            false => Standing::BestFound,
        }
    }

    fn falls(&self) -> bool {
        self.best.ray.is_some()
    }

    /// The view, or a window about the start, widened to hold the best point.
    fn window(&self) -> Vec<Interval> {
        let mut window = made_finite(&self.problem, &self.block.sides);
        for &j in &self.block.variables {
            let side = self.block.sides[j];
            let x =
                self.best.x.as_ref().map_or(self.block.nearest(&self.problem.start)[j], |x| x[j]);
            if !window[j].contains(x) {
                let reach = (2.0 * x.abs()).max(1.0).ceil();
                let (low, high) = (window[j].low.min(-reach), window[j].high.max(reach));
                window[j] = Interval::new(low.max(side.low), high.min(side.high));
            }
        }
        window
    }

    /// Searches a box. True if no point of it is lower than the best.
    fn cover(&mut self, sides: &[Interval], boxes: usize) -> bool {
        let found = minimum(&self.problem, sides, TOLERANCE, boxes);
        found.x.iter().for_each(|x| self.offer(x));
        found.bound
            >= self.best.value - 10.0 * TOLERANCE * self.best.value.abs().clamp(1.0, f64::MAX)
    }

    /// The value at a feasible point, and by how much it must fall for that to be more than rounding.
    fn height(&self, x: &Vector) -> Option<(f64, f64)> {
        let (value, error) = self.problem.objective.value_with_error(x.as_slice());
        holds(&self.problem, x, 1e-12).then_some((value, 1e4 * error))
    }

    /// Probes get no allowance for rounding: far out, the least of it can be worth a great deal.
    fn is_inside(&self, x: &Vector) -> bool {
        self.problem.violation(x) == 0.0
    }

    /// Nor may rounding itself let one in, as it lets (10⁶, 0.001) into √(x² + y²) ≤ x.
    fn is_surely_inside(&self, x: &Vector) -> bool {
        let is_met = |g: &Function| g.enclose(&points(x)).range.is_some_and(|g| g.high <= 0.0);
        self.is_inside(x)
            && self
                .problem
                .constraints
                .iter()
                .all(|c| c.is_equality() || c.function.is_affine() || is_met(&c.function))
    }

    fn offer(&mut self, x: &Vector) {
        // Where f is steep, as √x is at 0, even a violation of 1e−13 buys something.
        let mended = (!self.is_inside(x)).then(|| restore(&self.problem, x, &[])).flatten();
        let x = &self.block.nearest(mended.as_ref().unwrap_or(x));
        let beats = |&(value, noise): &(f64, f64)| {
            value + noise < self.best.value
                || value < self.best.value && agree(value, value + noise)
        };
        if let Some((value, _)) = self.height(x).filter(beats)
            && !is_illusory(&self.problem, x)
        {
            self.best = Least::at(x.clone(), value, Standing::BestFound);
        }
    }

    /// Runs `auto` from a point, and gives its verdict.
    fn descend(&mut self, from: &Vector) -> Option<Verdict> {
        (!self.falls()).then_some(())?;
        let problem = Arc::new(Problem { start: from.clone(), ..Problem::clone(&self.problem) });
        let mut plan = Plan::new(registry::find("auto").ok()?);
        plan.options.set("max-steps", Value::Number(self.steps as f64)).ok()?;
        let trace = solve(&problem, &plan);
        let (judgement, last) = (trace.judgement()?, &trace.last().step.x);
        let end = self.block.nearest(judgement.solution.as_ref().unwrap_or(last));
        if judgement.verdict == Verdict::Unbounded {
            let ray = direction(&(&end - from)).unwrap_or_else(|| Vector::zeros(end.len()));
            self.best = Least::along(end, ray, Standing::BestFound);
            return Some(Verdict::Unbounded);
        }
        self.offer(&end);
        self.height(&end).map(|_| judgement.verdict)
    }

    /// Looks along curves on which one variable outruns the others. The infimum of exp(−√(xy)) + x is
    /// approached only on such a curve.
    fn probe_curves(&mut self, from: &Vector) {
        let own = &self.block.variables;
        let signs = [[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]];
        for &runner in own.iter().filter(|_| own.len() > 1) {
            for [fast, slow] in [[1e4, 5.0], [1e8, 20.0], [1e6, 1e-3], [1e16, 1e-12]] {
                for [a, b] in signs {
                    let x =
                        Vector::from_fn(
                            from.len(),
                            |j, _| if j == runner { a * fast } else { b * slow },
                        );
                    let x = self.block.nearest(&x);
                    if self.is_surely_inside(&x) {
                        self.offer(&x);
                    }
                }
            }
        }
    }

    /// Looks far out along the axes and some other rays.
    fn probe(&mut self, from: &Vector) {
        let (n, own) = (from.len(), &self.block.variables);
        let others = (1..if own.len() > 1 { 7 } else { 0 }).map(|k| {
            let d = if k == 1 { Vector::from_element(n, 1.0) } else { scattered(n, k) };
            Vector::from_fn(n, |j, _| if own.contains(&j) { d[j] } else { 0.0 })
        });
        let size = self.height(from).map_or(1.0, |(value, _)| value.abs().max(1.0));
        for d in own.iter().map(|&j| axis(n, j)).chain(others).flat_map(|d| [-&d, d]) {
            let points = REACHES.map(|reach| self.block.nearest(&(from + libm::exp10(reach) * &d)));
            let heights = points
                .each_ref()
                .map(|x| self.is_surely_inside(x).then(|| self.height(x)).flatten());
            let overflows = |x: &Vector| {
                self.problem.objective.value(x.as_slice()) == f64::NEG_INFINITY && self.is_inside(x)
            };
            if has_no_floor(&heights, size) || points.iter().any(overflows) {
                self.best = Least::along(from.clone(), d, Standing::BestFound);
                return;
            }
            for (x, height) in points.iter().zip(heights).take(8) {
                if height.is_some_and(|(value, _)| value < self.best.value) {
                    self.offer(x);
                }
            }
        }
    }
}

/// Whether the heights along a ray pass every bound, or go on falling as steadily as a logarithm.
fn has_no_floor(heights: &[Option<(f64, f64)>; REACHES.len()], size: f64) -> bool {
    let plunges = heights.iter().flatten().any(|(value, noise)| value + noise < -1e40 * size);
    let [.., Some((a, _)), Some((b, _)), Some((c, noise))] = *heights else { return plunges };
    plunges || (a > b && b - c > noise && b - c >= 0.98 * (a - b))
}
