//! Lagrangian duality: q(w) = min L(x, w) over the set X that the unpriced constraints leave.
//!
//! A local minimum of L would give a false bound, so `blocks` finds global ones, by `quadratic` where there
//! is a formula and by `search` where there is none, and each [`Least`] says how well it is established.
//! `ascent` maximises q, `survey` samples what the charts draw, and `wording` says the results.
//!
//! Values have the sign of the minimised function. A vector w has an entry for every constraint, in the
//! user's order, and it is 0 for those that are not priced.

mod ascent;
mod blocks;
mod image;
mod planes;
mod quadratic;
mod search;
mod survey;
mod wording;

use std::sync::Arc;

pub use ascent::{Analysis, Ascent, analyse};
pub use image::Image;
pub use survey::{Samples, Survey};

use crate::global::holds;
use crate::local::constraint_values;
use crate::optimality::feasibility::hidden_gain;
use crate::{Function, Interval, Problem, Vector};
use blocks::Blocks;

/// Values that agree to this share of their size count as equal.
const TOLERANCE: f64 = 1e-7;

/// How well a value is established.
#[derive(Clone, Debug, PartialEq)]
pub enum Standing {
    Proved,
    /// Proved over this box, with nothing better found outside it. Variables that it does not limit have
    /// infinite sides.
    Within(Vec<Interval>),
    BestFound,
}

impl Standing {
    pub fn id(&self) -> &'static str {
        match self {
            Standing::Proved => "proved",
            Standing::Within(_) => "within-box",
            Standing::BestFound => "best-found",
        }
    }

    /// The standing of what rests on both.
    fn and(self, other: Standing) -> Standing {
        match (self, other) {
            (Standing::Proved, only) | (only, Standing::Proved) => only,
            (Standing::Within(a), Standing::Within(b)) => {
                let common = a.iter().zip(b).map(|(a, b)| a.intersection(b));
                common.collect::<Option<_>>().map_or(Standing::BestFound, Standing::Within)
            }
            _ => Standing::BestFound,
        }
    }
}

/// The infimum of a function over a set.
#[derive(Clone, Debug)]
pub struct Least {
    /// −∞ if there is no bound, and +∞ if the set is empty.
    pub value: f64,
    /// Where the value is taken or nearly so, or where `ray` begins. None if the set is empty.
    pub x: Option<Vector>,
    /// A direction in which the function falls without bound.
    pub ray: Option<Vector>,
    pub standing: Standing,
    /// Vectors a for which q(w) is finite only if a₀ + Σaᵢ₊₁wᵢ ≥ 0.
    walls: Vec<Vector>,
}

impl Least {
    fn at(x: Vector, value: f64, standing: Standing) -> Least {
        Least { value, x: Some(x), ray: None, standing, walls: Vec::new() }
    }

    fn along(from: Vector, ray: Vector, standing: Standing) -> Least {
        Least { ray: Some(ray), ..Least::at(from, f64::NEG_INFINITY, standing) }
    }

    fn empty(standing: Standing) -> Least {
        Least { value: f64::INFINITY, x: None, ray: None, standing, walls: Vec::new() }
    }

    /// The point, if the value is finite.
    pub fn minimiser(&self) -> Option<&Vector> {
        self.x.as_ref().filter(|_| self.value.is_finite())
    }

    /// Takes a point of the set that was found elsewhere, if it is lower.
    fn offer(&mut self, x: &Vector, value: f64) {
        if value < self.value && !agree(value, self.value) {
            *self = Least::at(x.clone(), value, Standing::BestFound);
        }
    }
}

/// Whether x counts as feasible only by a rounding error that is worth something.
fn is_illusory(problem: &Problem, x: &Vector) -> bool {
    // Against the slope, since far down exp(−y) both are tiny.
    let size = problem.objective.gradient(x.as_slice()).1.norm();
    hidden_gain(problem, x) > 1e-5 * size
}

fn agree(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() <= TOLERANCE * a.abs().min(b.abs()).clamp(0.1, f64::MAX)
}

/// A problem with some of its constraints priced.
#[derive(Debug)]
pub struct Dual {
    pub problem: Arc<Problem>,
    /// In rising order.
    pub priced: Vec<usize>,
    /// The problem without them, whose feasible set is X.
    kept: Problem,
    blocks: Blocks,
}

impl Dual {
    fn new(problem: &Arc<Problem>, priced: &[usize]) -> Dual {
        let (priced, others): (Vec<usize>, Vec<usize>) =
            (0..problem.constraints.len()).partition(|i| priced.contains(i));
        let constraints = others.iter().map(|&i| problem.constraints[i].clone()).collect();
        let kept = Problem { constraints, ..Problem::clone(problem) };
        let owners = priced.iter().map(|&i| (i + 1, &problem.constraints[i].function));
        let blocks = Blocks::new(&kept, [(0, &problem.objective)].into_iter().chain(owners));
        Dual { problem: problem.clone(), priced, kept, blocks }
    }

    /// The nearest multipliers that give a bound: finite, 0 where not priced, and at least 0 on inequalities.
    pub fn admissible(&self, w: &Vector) -> Vector {
        let mut admitted = Vector::zeros(self.problem.constraints.len());
        for &i in &self.priced {
            let value = w.get(i).copied().filter(|value| value.is_finite()).unwrap_or(0.0);
            admitted[i] = value.max(self.floor(i)) + 0.0;
        }
        admitted
    }

    /// The least value that a constraint's multiplier may take.
    fn floor(&self, i: usize) -> f64 {
        if self.problem.constraints[i].is_equality() { f64::NEG_INFINITY } else { 0.0 }
    }

    /// L(·, w)
    pub fn lagrangian(&self, w: &Vector) -> Function {
        let priced = self.priced.iter().map(|&i| (w[i], &self.problem.constraints[i].function));
        let terms = [(1.0, &self.problem.objective)].into_iter().chain(priced);
        Function::sum(self.problem.dimension(), terms)
    }

    /// f and every constraint function at x.
    fn values(&self, x: &Vector) -> (f64, Vector) {
        (self.problem.objective.value(x.as_slice()), constraint_values(&self.problem, x))
    }

    /// L(x, w)
    fn value(&self, x: &Vector, w: &Vector) -> f64 {
        let (f, r) = self.values(x);
        f + self.priced.iter().filter(|&&i| w[i] != 0.0).map(|&i| w[i] * r[i]).sum::<f64>()
    }

    /// q(w), held below the primal value: the primal's point lies in X, and L is at most f there.
    fn least(&self, w: &Vector, primal: &Least) -> Least {
        let mut least = self.blocks.least(&w.clone().insert_row(0, 1.0));
        if let Some(value) = least.minimiser().map(|x| self.value(x, w)) {
            least.value = value;
        }
        if let Some(x) = primal.minimiser() {
            least.offer(x, self.value(x, w));
        }
        match primal.value {
            _ if least.value.is_nan() => Least::empty(Standing::BestFound),
            f64::NEG_INFINITY if least.value > primal.value => primal.clone(),
            bound => Least { value: least.value.min(bound), ..least },
        }
    }

    /// Whether x is in X.
    fn keeps(&self, x: &Vector) -> bool {
        holds(&self.kept, x, 1e-12)
    }
}

/// The global optimum of a problem.
fn optimum(problem: &Problem, effort: usize) -> Least {
    let blocks = Blocks::new(problem, [(0, &problem.objective)].into_iter()).with_effort(effort);
    let least = blocks.least(&Vector::from_element(1, 1.0));
    let value = least.minimiser().map_or(least.value, |x| problem.objective.value(x.as_slice()));
    Least { value, ..least }
}
