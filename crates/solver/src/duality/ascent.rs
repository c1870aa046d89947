//! Maximises q, one inner problem at a time so that a page can pause between them.
//!
//! The primal's multipliers are tried first, and close the gap of most convex problems. After that come
//! cutting planes within a box about the best multipliers, which grows while they lie on its edge.

use std::sync::Arc;

use super::planes::Planes;
use super::{Dual, Least, Standing, agree, is_illusory, optimum};
use crate::global::holds;
use crate::local::Local;
use crate::optimality::judge;
use crate::{Problem, Vector};

/// The primal is solved once, so it may take this many times the work of an inner problem.
const PRIMAL_EFFORT: usize = 8;
const MOST_TRIALS: usize = 250;
/// Trials that find q to be −∞ and give no wall, or find it with no proof.
const MOST_BLIND_TRIALS: usize = 45;
/// With more multipliers than this, finding the planes' summit takes too long, and only guesses are tried.
const MOST_PRICED: usize = 60;
/// The multiples of very large multipliers at which q is sampled, to see what it tends to.
const MULTIPLES: [f64; 4] = [0.25, 0.5, 2.0, 4.0];
/// The box stops growing at this multiple of its first size.
const FARTHEST: f64 = 1e10;
/// Large multipliers hide the low points of L from a search, so unproved values are followed less far.
const FARTHEST_UNPROVED: f64 = 1e4;

/// The primal and dual optima.
#[derive(Debug)]
pub struct Analysis {
    pub dual: Dual,
    pub primal: Least,
    /// q*, the supremum of q. Never above the primal value.
    pub value: f64,
    pub standing: Standing,
    /// Multipliers at which q is q*. None if that is infinite, or is only approached as they grow.
    pub multipliers: Option<Vector>,
    /// For each constraint, the size of multiplier at which it begins to weigh against f.
    scales: Vector,
}

/// Runs an [`Ascent`] to its end.
pub fn analyse(problem: &Arc<Problem>, priced: &[usize]) -> Analysis {
    let mut ascent = Ascent::new(problem, priced);
    while ascent.advance() {}
    ascent.finish()
}

impl Analysis {
    /// q at the admissible multipliers nearest to w.
    pub fn at(&self, w: &Vector) -> Least {
        self.dual.least(&self.dual.admissible(w), &self.primal)
    }

    /// f* − q*. None if both are the same infinity.
    pub fn gap(&self) -> Option<f64> {
        let gap = self.primal.value - self.value;
        (!gap.is_nan()).then(|| if agree(self.primal.value, self.value) { 0.0 } else { gap })
    }

    /// The best multipliers, or else some of a natural size.
    pub fn suggestion(&self) -> Vector {
        self.dual.admissible(self.multipliers.as_ref().unwrap_or(&self.scales))
    }

    /// The values of a constraint's multiplier that are worth drawing.
    pub fn range(&self, i: usize) -> [f64; 2] {
        let w = self.suggestion();
        let reach = if w[i] == 0.0 { 2.0 * self.scales[i] } else { 1.5 * w[i].abs() };
        [(w[i] - reach).max(self.dual.floor(i)), w[i] + reach]
    }
}

pub struct Ascent {
    dual: Dual,
    primal: Least,
    scales: Vector,
    planes: Planes,
    /// Multipliers to try before the planes choose any, the last first.
    guesses: Vec<Vector>,
    /// The best multipliers, with q there.
    best: (Vector, Least),
    radius: f64,
    /// The share of the way to the planes' summit that is tried. It halves when a trial teaches little.
    pull: f64,
    trials: usize,
    blind_trials: usize,
    /// Whether it is shown that no multipliers do better.
    is_optimal: bool,
    /// q at each of [`MULTIPLES`] so far.
    along: Vec<f64>,
}

impl Ascent {
    /// Solves the primal. Indices that are not those of constraints are ignored.
    pub fn new(problem: &Arc<Problem>, priced: &[usize]) -> Ascent {
        let (dual, mut primal) = (Dual::new(problem, priced), optimum(problem, PRIMAL_EFFORT));
        let mut planes = Planes::default();
        if let Some(x) = &primal.x {
            planes.add_point(&dual, x);
        }
        let zero = Vector::zeros(problem.constraints.len());
        let is_fragile = primal.minimiser().is_some_and(|x| leans_on_rounding(problem, x));
        if is_fragile {
            primal.standing = Standing::BestFound;
        }
        let kkt =
            primal.minimiser().filter(|_| !is_fragile).and_then(|x| judge(problem, x).multipliers);
        let scales = scales(problem);
        let nothing = Least::along(problem.start.clone(), 0.0 * &problem.start, Standing::Proved);
        Ascent {
            guesses: [zero.clone()].into_iter().chain(kkt).collect(),
            best: (zero, nothing),
            radius: dual.admissible(&scales).amax(),
            pull: 1.0,
            trials: 0,
            blind_trials: 0,
            is_optimal: false,
            along: Vec::new(),
            dual,
            primal,
            scales,
            planes,
        }
    }

    /// Solves one inner problem. False once there is no more to do.
    pub fn advance(&mut self) -> bool {
        self.climb() || self.look_along()
    }

    fn climb(&mut self) -> bool {
        self.is_optimal |= agree(self.best.1.value, self.primal.value);
        if self.is_optimal || self.trials >= MOST_TRIALS || self.blind_trials >= MOST_BLIND_TRIALS {
            return false;
        }
        self.trials += 1;
        let Some(w) = self.guesses.pop().or_else(|| self.propose()) else {
            self.trials = MOST_TRIALS;
            return false;
        };
        // What is left of a zero after rounding would tilt a level direction of L.
        let w =
            self.dual.admissible(&w.map(|wi| if wi.abs() > 1e-13 * w.amax() { wi } else { 0.0 }));
        let least = self.dual.least(&w, &self.primal);
        self.learn(w, least);
        true
    }

    fn look_along(&mut self) -> bool {
        let (w, best) = &self.best;
        let is_far =
            best.value.min(self.primal.value).is_finite() && w.amax() > 1e3 * self.scales.amax();
        let Some(&t) = MULTIPLES.get(self.along.len()).filter(|_| is_far) else { return false };
        self.along.push(self.dual.least(&(t * w), &self.primal).value);
        true
    }

    fn limit(&self) -> f64 {
        let is_proved = self.best.1.standing == Standing::Proved;
        self.scales.amax() * if is_proved { FARTHEST } else { FARTHEST_UNPROVED }
    }

    fn propose(&mut self) -> Option<Vector> {
        if self.dual.priced.len() > MOST_PRICED {
            return None;
        }
        let (centre, q) = (&self.best.0, self.best.1.value);
        if self.dual.priced.is_empty()
            || (q == f64::NEG_INFINITY && self.planes.is_shut(&self.dual))
        {
            self.is_optimal = true;
            return None;
        }
        while self.radius <= self.limit() {
            let Some((w, height)) = self.planes.summit(&self.dual, centre, self.radius) else {
                self.radius *= 4.0;
                continue;
            };
            let step = self.pull * (&w - centre);
            let is_inside = (&w - centre).amax() < 0.99 * self.radius;
            // q is concave, so if it cannot rise near the centre it rises nowhere.
            if q.is_finite() && height - q <= 1e-9 * q.abs().max(1e-2) {
                self.is_optimal = true;
                return None;
            }
            if q.is_finite() && step.amax() <= 1e-12 * centre.amax() {
                self.is_optimal = agree(height, q);
                return None;
            }
            if !is_inside && self.pull == 1.0 {
                self.radius *=
                    if self.radius < 4.0 * centre.amax() || q.is_infinite() { 3.0 } else { 1.0 };
            }
            return Some(centre + step);
        }
        None
    }

    fn learn(&mut self, w: Vector, least: Least) {
        let is_exact = self.planes.add(&self.dual, &least);
        if let Some(x) = least.minimiser() {
            // A search may have missed this point before, at other multipliers or in the primal.
            self.best.1.offer(x, self.dual.value(x, &self.best.0));
            if holds(&self.dual.problem, x, 0.0) && !is_illusory(&self.dual.problem, x) {
                self.primal.offer(x, self.dual.values(x).0);
            }
        }
        let is_blind = self.best.1.value == f64::NEG_INFINITY;
        let is_estimate = least.value.is_finite() && least.standing == Standing::BestFound;
        // An estimate has used up a whole search, so it counts for more.
        self.blind_trials += if is_estimate { 2 } else { usize::from(!is_exact) };
        if least.value - self.best.1.value > 1e-11 * least.value.abs().clamp(0.1, 1e300) {
            self.radius = self.radius.max((&w - &self.best.0).amax());
            (self.best, self.pull) = ((w, least), (2.0 * self.pull).min(1.0));
        } else if is_blind {
            self.best.1.standing = self.best.1.standing.clone().and(least.standing);
        } else if !is_exact {
            self.pull /= 2.0;
        }
    }

    pub fn finish(self) -> Analysis {
        let Ascent { dual, mut primal, scales, best: (w, best), is_optimal, along, .. } = self;
        let (mut value, mut standing) = (best.value.min(primal.value), best.standing.clone());
        let limit = limit_along(&along, value);
        let is_closing = |limit: f64| (primal.value - limit).abs() < 0.1 * (primal.value - value);
        if primal.value == f64::INFINITY && limit == Some(primal.value)
            || !agree(value, primal.value) && limit.is_some_and(is_closing)
        {
            (value, standing) = (primal.value, Standing::BestFound);
        } else if value == f64::NEG_INFINITY && primal.value == value {
            standing = primal.standing.clone();
        } else if !is_optimal {
            standing = Standing::BestFound;
        } else if agree(value, primal.value) && value.is_finite() {
            // The bound that meets the primal value is also the proof of it.
            if primal.standing == Standing::BestFound || standing == Standing::Proved {
                primal.standing = standing.clone();
            }
            value = primal.value;
        }
        let multipliers = (value.is_finite() && limit.is_none()).then_some(w);
        Analysis { dual, primal, value, standing, multipliers, scales }
    }
}

/// What q(tw) tends to, if it is still rising at t = 1, or has all but reached f* without ever levelling off.
fn limit_along(along: &[f64], q: f64) -> Option<f64> {
    let &[quarter, half, double, fourfold] = along else { return None };
    let (first, second) = (double - q, fourfold - double);
    if first.min(second) > 1e-13 * q.abs() {
        return Some(if second > 0.99 * first {
            f64::INFINITY
        } else {
            q + first / (1.0 - second / first)
        });
    }
    let creeps = half < q && q - half < 1e-5 * q.abs().max(1.0) && half - quarter > q - half;
    (creeps && agree(double, q)).then_some(q)
}

/// Whether the rounding that a feasible point is allowed would, at its multipliers, change f noticeably.
fn leans_on_rounding(problem: &Problem, x: &Vector) -> bool {
    let local = Local::new(problem, x);
    let errors: Vec<f64> = problem
        .constraints
        .iter()
        .map(|c| 4.0 * c.function.value_with_error(x.as_slice()).1)
        .collect();
    let tight: Vec<usize> = (0..errors.len()).filter(|&i| local.values[i] >= -errors[i]).collect();
    let w = local.least_squares_multipliers(&tight);
    tight.iter().map(|&i| w[i].abs() * errors[i]).sum::<f64>() > 1e-5 * local.f.abs().max(1.0)
}

/// ‖∇f‖/‖∇rᵢ‖ at the start to the nearest power of ten, or 1 where that says nothing.
fn scales(problem: &Problem) -> Vector {
    let local = Local::new(problem, &problem.start);
    Vector::from_fn(problem.constraints.len(), |i, _| {
        let ratio = local.gradient.norm() / local.normals[i].norm();
        if (1e-9..1e9).contains(&ratio) { libm::exp10(libm::log10(ratio).round()) } else { 1.0 }
    })
}
