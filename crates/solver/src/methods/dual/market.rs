//! The dual function q(w) = min over X of f + wᵀr. The priced constraints are r, with the
//! multipliers w = (μ, λ), and the others make up the set X.

use std::sync::Arc;

use crate::method::Oracle;
use crate::methods::lagrangian::picture::names;
use crate::methods::nonsmooth::convexity::{is_convex, samples};
use crate::methods::nonsmooth::frame::{Frame, side};
use crate::methods::nonsmooth::subproblem::{Fault, Solved, Subproblem};
use crate::need::Need;
use crate::notation::{count, exact, number};
use crate::optimality::feasibility::bounds;
use crate::options::{Fallback, Options, Spec, Value};
use crate::structure::{Bounds, companion};
use crate::{Constraint, Function, Problem, Reason, Step, Stop, Vector};

pub(super) const PRICED: Spec = Spec {
    words: &["all"],
    ..Spec::new(
        "priced",
        "Priced constraints",
        Fallback::Derived("all but the bounds on single variables"),
        "The constraints that get a price, counted from 1 in typed order. The others are obeyed \
         outright.",
    )
    .or_list()
};

pub(super) const CONSTRAINED: Need = Need {
    phrase: "a constraint to put a price on",
    check: |problem| match problem.constraints.is_empty() {
        true => Err("this problem has none".to_owned()),
        false => Ok(()),
    },
};

/// How many more starts the inner search is given where L is not proved convex.
const STARTS: usize = 8;

pub(super) struct Market {
    pub problem: Arc<Problem>,
    /// The places of the priced constraints, and of those kept in X.
    pub priced: Vec<usize>,
    pub kept: Vec<usize>,
    /// f over X.
    pub inner: Subproblem,
    /// The ranges of the variables in X, and whether X is proved convex.
    ranges: Vec<[f64; 2]>,
    is_convex: bool,
}

/// The minimiser of the Lagrangian at some prices.
#[derive(Clone)]
pub(super) struct Reply {
    pub w: Vector,
    pub x: Vector,
    pub q: f64,
    /// r(x), a supergradient of q at w.
    pub r: Vector,
    pub lagrangian: Function,
    /// The multipliers of the constraints of X.
    pub held: Vector,
    /// Whether x is proved to be the global minimiser, so that q is a bound.
    pub proved: bool,
}

/// The constraints that are not bounds, or all if there are only bounds.
pub(super) fn usually_priced(problem: &Problem) -> Vec<usize> {
    let others = Bounds::of(problem).others;
    if others.is_empty() { (0..problem.constraints.len()).collect() } else { others }
}

pub(super) fn read_priced(problem: &Problem, options: &Options) -> Result<Vec<usize>, Stop> {
    let m = problem.constraints.len();
    let list = match options.given(PRICED.name) {
        Some(Value::List(list)) if !list.is_empty() => list,
        Some(Value::Word(_)) => return Ok((0..m).collect()),
        _ => return Ok(usually_priced(problem)),
    };
    match list.iter().find(|&&place| place.fract() != 0.0 || !(1.0..=m as f64).contains(&place)) {
        Some(&place) => Err(Reason::Failed.because(format!(
            "`priced` lists {}, but the problem has {}, counted from 1.",
            exact(place),
            count(m, "constraint")
        ))),
        None => Ok((0..m).filter(|&i| list.contains(&(i as f64 + 1.0))).collect()),
    }
}

impl Market {
    pub fn new(problem: &Arc<Problem>, priced: Vec<usize>) -> Market {
        let kept: Vec<usize> =
            (0..problem.constraints.len()).filter(|i| !priced.contains(i)).collect();
        let set = kept.iter().map(|&i| problem.constraints[i].clone()).collect();
        let inner = Subproblem::new(&problem.objective, set);
        let ranges = bounds(&inner.smooth);
        let is_convex = inner.smooth.constraints.iter().all(|c| is_convex(c, &ranges));
        Market { problem: problem.clone(), priced, kept, inner, ranges, is_convex }
    }

    /// Closes X with the sides of the box. It needs them even where the priced constraints imply them.
    pub fn enclosed(mut self, frame: &Frame) -> Market {
        let (n, mut set) = (self.ranges.len(), self.inner.smooth.constraints.clone());
        for (j, range) in self.ranges.iter_mut().enumerate() {
            for (end, sign) in [(0, -1.0), (1, 1.0)] {
                if range[end].is_infinite() {
                    range[end] = frame.sides[j][end];
                    set.push(side(n, j, sign, range[end]));
                }
            }
        }
        Market { inner: Subproblem::new(&self.problem.objective, set), ..self }
    }

    pub fn constraint(&self, j: usize) -> &Constraint {
        &self.problem.constraints[self.priced[j]]
    }

    /// r(x)
    pub fn residuals(&self, x: &Vector) -> Vector {
        Vector::from_fn(self.priced.len(), |j, _| self.constraint(j).function.value(x.as_slice()))
    }

    /// [w]⁺: each μ is clipped at 0, and each λ left alone.
    pub fn clipped(&self, w: &Vector) -> Vector {
        let is_free = |j: usize| self.constraint(j).is_equality();
        Vector::from_fn(w.len(), |j, _| if is_free(j) { w[j] } else { w[j].max(0.0) })
    }

    /// Whether L seems to be strictly convex: f curves up at a few points, or is linear and leaves
    /// the curvature to the constraints. It guides the choice of a default, and proves nothing.
    pub fn has_unique_replies(&self) -> bool {
        let f = &self.problem.objective;
        let curves = |x: &Vector| {
            let (value, _, hessian) = f.hessian(x.as_slice());
            value.is_nan() || hessian.cholesky().is_some()
        };
        let is_curved = |j| !self.constraint(j).function.is_affine();
        let points = samples(&self.problem, 4);
        points.iter().all(curves) || (0..self.priced.len()).any(is_curved) && f.is_affine()
    }

    pub fn reply(&self, oracle: &Oracle, w: &Vector, from: &Vector) -> Result<Reply, Fault> {
        self.reply_weighing(oracle, 1.0, w, from)
    }

    /// The minimiser of weight·f + wᵀr over X.
    pub fn reply_weighing(
        &self,
        oracle: &Oracle,
        weight: f64,
        w: &Vector,
        from: &Vector,
    ) -> Result<Reply, Fault> {
        let terms = (0..w.len()).map(|j| (w[j], &self.constraint(j).function));
        let terms = [(weight, &self.problem.objective)].into_iter().chain(terms);
        let lagrangian = Function::sum(from.len(), terms);
        let proved = self.is_convex && lagrangian.convexity(&self.ranges).convex;
        let task = self.inner.with(&lagrangian);
        let value = |solved: &Solved| lagrangian.value(solved.x.as_slice());
        let mut best = task.minimise(oracle, from);
        for start in if proved { Vec::new() } else { samples(&self.problem, STARTS) } {
            best = match (best, task.minimise(oracle, &start)) {
                (Err(Fault::Unbounded), _) | (_, Err(Fault::Unbounded)) => {
                    return Err(Fault::Unbounded);
                }
                (Ok(old), Ok(new)) if value(&new) < value(&old) - 1e-12 * value(&old).abs() => {
                    Ok(new)
                }
                (Err(_), new) => new,
                (old, _) => old,
            };
        }
        let best = best?;
        let (q, r) = (value(&best), self.residuals(&best.x));
        if !r.norm().is_finite() {
            return Err(Fault::Lost);
        }
        Ok(Reply { w: w.clone(), x: best.x, q, r, lagrangian, held: best.multipliers, proved })
    }

    /// One multiplier for each of the problem's constraints.
    pub fn multipliers(&self, w: &Vector, held: &Vector) -> Vector {
        let mut all = Vector::zeros(self.problem.constraints.len());
        let places = self.priced.iter().zip(w.iter()).chain(self.kept.iter().zip(held.iter()));
        places.for_each(|(&i, &value)| all[i] = value);
        all
    }

    /// `μ_2` or `λ_1`, for price j.
    pub fn symbol(&self, j: usize) -> String {
        price_symbol(self.constraint(j))
    }

    /// "the price μ₁ = 2" or "the prices (2, 0)"
    pub fn prices(&self, w: &Vector) -> String {
        match w.len() {
            1 => format!("the price ${} = {}$", self.symbol(0), number(w[0])),
            _ => format!("the prices $w = {}$", crate::notation::point(w)),
        }
    }

    /// Says on step 0 what is priced.
    pub fn show(&self, start: Step) -> Step {
        let priced = names(&self.problem, &self.priced);
        let sentence = match self.kept.is_empty() {
            true => format!("The method puts a price on {priced}."),
            false => format!(
                "The method puts a price on {priced}, and keeps to the set $X$ made by {}.",
                names(&self.problem, &self.kept)
            ),
        };
        crate::methods::downhill::remark(start, &sentence).with("priced", priced)
    }
}

pub(super) fn price_symbol(constraint: &Constraint) -> String {
    companion(if constraint.is_equality() { 'λ' } else { 'μ' }, constraint)
}

/// The name of q among a step's quantities.
pub(super) fn dual_value(proved: bool) -> &'static str {
    if proved { "$q$" } else { "$q$, an estimate" }
}
