//! The inner solver: minimise a convex function, which may have kinks, plus a quadratic, over a set.
//!
//! Each round solves a quadratic program. Smooth terms enter by Newton's model, and a term
//! γ|aᵀy − b| exactly, as an elastic row. Other kinks, in the function or in a constraint, enter by
//! all their cuts so far, as in a bundle method. So a quadratic with absolute values over a
//! polyhedron takes one round. If the function is not convex, the answer is only stationary.

use super::convexity::is_convex;
use super::cuts::Cut;
use super::split::{Split, has_kink};
use crate::linalg::{eigen, is_finite};
use crate::local::{Local, constraint_curvature};
use crate::method::Oracle;
use crate::optimality::feasibility::bounds;
use crate::qp::{Outcome, Program, Row, Solution};
use crate::structure::fate;
use crate::{
    Constraint, Evaluations, Field, Function, Matrix, Problem, Quadratic, Reason, Relation, Sense,
    Stop, Vector,
};

const ROUNDS: usize = 200;
/// A function that is still falling this many times farther out than the start has no minimum.
const FAR: f64 = 1e10;

#[derive(Clone)]
pub(crate) struct Subproblem {
    /// The smooth part of the function, and the set.
    pub smooth: Problem,
    split: Split,
    /// Whether each constraint's tangents are proved to enclose the set.
    convex: Vec<bool>,
    kinked: Vec<bool>,
    is_polyhedral: bool,
}

pub(crate) struct Solved {
    pub x: Vector,
    /// One for each constraint of the subproblem.
    pub multipliers: Vector,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fault {
    Empty,
    Unbounded,
    Lost,
}

impl Fault {
    /// The end of a run that cannot go on without this minimum. `what` begins a sentence.
    pub fn stop(self, problem: &Problem, what: &str) -> Stop {
        match self {
            Fault::Empty => fate::empty(problem),
            Fault::Unbounded => {
                Reason::Diverged.because(format!("{what} has no minimum: it falls without bound."))
            }
            Fault::Lost => Reason::Failed.because(format!(
                "{what} could not be minimised. It may not be convex, or may have no finite slope \
                 where the search for its minimum went."
            )),
        }
    }
}

/// (weight/2)‖y − centre‖²
pub(crate) fn spring(centre: &Vector, weight: f64) -> Quadratic {
    let n = centre.len();
    let hessian = Matrix::from_diagonal_element(n, n, weight);
    Quadratic { centre: centre.clone(), value: 0.0, gradient: Vector::zeros(n), hessian }
}

impl Subproblem {
    pub fn new(function: &Function, constraints: Vec<Constraint>) -> Subproblem {
        let (n, split) = (function.dimension(), Split::of(function));
        let names = vec![String::new(); n];
        let free = Problem::new(names, Sense::Minimize, split.smooth.clone(), Vector::zeros(n));
        let smooth = Problem { constraints, ..free };
        let (bounds, all) = (bounds(&smooth), || smooth.constraints.iter());
        Subproblem {
            convex: all().map(|c| is_convex(c, &bounds)).collect(),
            kinked: all().map(|c| has_kink(&c.function)).collect(),
            is_polyhedral: all().all(|c| c.function.is_affine()),
            smooth,
            split,
        }
    }

    /// Another function over the same set.
    pub fn with(&self, function: &Function) -> Subproblem {
        let mut other = Subproblem { split: Split::of(function), ..self.clone() };
        other.smooth.objective = other.split.smooth.clone();
        other
    }

    pub fn value(&self, x: &Vector) -> f64 {
        let parts = self.split.kinked.iter().chain([&self.split.smooth]);
        parts.map(|part| part.value(x.as_slice())).sum()
    }

    /// Minimises the function alone. `from` must be in its domain, but need not be in the set.
    pub fn minimise(&self, oracle: &Oracle, from: &Vector) -> Result<Solved, Fault> {
        self.minimise_with(oracle, &spring(from, 0.0), from)
    }

    pub fn minimise_with(
        &self,
        oracle: &Oracle,
        extra: &Quadratic,
        from: &Vector,
    ) -> Result<Solved, Fault> {
        let mut search = Search {
            task: self,
            extra,
            here: self.survey(extra, from).ok_or(Fault::Lost)?,
            w: Vector::zeros(self.convex.len()),
            cuts: Vec::new(),
            price: 0.0,
            bent: true,
            promise: f64::INFINITY,
        };
        for _ in 0..ROUNDS {
            oracle.charge(Evaluations { f: 1, gradient: 1, hessian: 1 });
            if search.round()? {
                break;
            } else if search.here.at.x.amax() > FAR * (1.0 + from.amax()) {
                return Err(Fault::Unbounded);
            }
        }
        let is_settled = search.promise <= 1e-8 * (1.0 + search.here.size());
        let solved = Solved { x: search.here.at.x, multipliers: search.w };
        is_settled.then_some(solved).ok_or(Fault::Lost)
    }

    /// None outside the domain.
    fn survey(&self, extra: &Quadratic, y: &Vector) -> Option<Survey> {
        let mut at = Local::new(&self.smooth, y);
        at.f += extra.value(y.as_slice());
        at.gradient += &extra.gradient + &extra.hessian * (y - &extra.centre);
        let cut = self.split.rest.as_ref().map(|rest| Cut::of(rest, y));
        let rest = cut.as_ref().map_or(0.0, |cut| cut.at(y));
        let value = at.f + rest + self.split.folds.iter().map(|fold| fold.value(y)).sum::<f64>();
        let excess = at.excesses(&at.values).sum();
        (at.is_finite() && value.is_finite()).then_some(Survey { at, cut, rest, value, excess })
    }
}

/// The subproblem at one point.
struct Survey {
    /// The smooth part with the quadratic, and the constraints.
    at: Local,
    /// The cut and the value of the kinked terms that are not folds.
    cut: Option<Cut>,
    rest: f64,
    value: f64,
    /// The total violation.
    excess: f64,
}

impl Survey {
    /// What the rounding error in the value is in proportion to.
    fn size(&self) -> f64 {
        self.value.abs() + self.rest.abs() + self.at.gradient.abs().dot(&self.at.x.abs())
    }
}

struct Search<'a> {
    task: &'a Subproblem,
    extra: &'a Quadratic,
    here: Survey,
    w: Vector,
    /// Earlier cuts, of a constraint or else of the function.
    cuts: Vec<(Option<usize>, Cut)>,
    /// What a unit of violation adds to the merit.
    price: f64,
    /// Whether the model has the curvature of the kinked functions. That speeds it up, but beside
    /// the tip of a norm it is so large as to halt it, so the last word is had without.
    bent: bool,
    /// The fall in merit that the last model predicted.
    promise: f64,
}

impl Search<'_> {
    /// True once there is no more to gain.
    fn round(&mut self) -> Result<bool, Fault> {
        let (task, y) = (self.task, self.here.at.x.clone());
        let (b, is_convex) = self.curvature();
        let is_quadratic = task.split.smooth.degree().is_some_and(|degree| degree <= 2);
        let is_exact = is_convex && is_quadratic && task.is_polyhedral && self.here.cut.is_none();
        let program = self.program(b);
        let solution = self.solve(&program, is_exact)?;
        let d = solution.x.rows(0, y.len()).into_owned();
        self.take_multipliers(&solution);
        self.promise =
            program.value(&(0.0 * &solution.x)) - solution.value + self.price * self.here.excess;

        let noise = 1e-14 * self.here.size();
        let trial = task.survey(self.extra, &(&y + &d));
        let is_spent = self.promise <= noise && self.here.excess <= 1e-10 * (1.0 + y.amax());
        if is_exact || is_spent || d.amax() <= 1e-13 * (1.0 + y.amax()) {
            if let Some(last) = trial.filter(|last| is_exact || self.fall(last) >= -noise) {
                self.here = last;
            }
            self.promise = 0.0;
            return Ok(self.unbend());
        }
        if let Some(trial) = trial.filter(|trial| self.fall(trial) < 0.1 * self.promise) {
            let unforeseen = trial.rest - self.here.rest - solution.x.get(y.len()).unwrap_or(&0.0);
            let excesses = trial.at.excesses(&trial.at.values);
            let kinked = (0..excesses.len()).filter(|&i| task.kinked[i] && task.convex[i]);
            let unforeseen = unforeseen + self.price * kinked.map(|i| excesses[i]).sum::<f64>();
            self.remember(&trial);
            if unforeseen > 0.4 * self.promise {
                return Ok(false);
            }
        }
        Ok(!self.advance(&d, noise) && self.unbend())
    }

    /// Backtracks along d, and says whether it moved.
    fn advance(&mut self, d: &Vector, noise: f64) -> bool {
        let found = (0..50).map(|halvings| libm::ldexp(1.0, -halvings)).find_map(|alpha| {
            let next = self.task.survey(self.extra, &(&self.here.at.x + alpha * d))?;
            let allowed = if alpha == 1.0 { noise } else { 0.0 };
            (self.fall(&next) + allowed > 0.1 * alpha * self.promise).then_some(next)
        });
        let Some(next) = found else { return false };
        self.bent |= self.fall(&next) > 1e6 * noise;
        let left = std::mem::replace(&mut self.here, next);
        self.remember(&left);
        true
    }

    /// Ends the search, unless it has yet to be confirmed without the curvature of the kinks.
    fn unbend(&mut self) -> bool {
        let has_kinks = self.here.cut.is_some() || self.task.kinked.contains(&true);
        !(std::mem::take(&mut self.bent) && has_kinks)
    }

    fn fall(&self, to: &Survey) -> f64 {
        self.here.value - to.value + self.price * (self.here.excess - to.excess)
    }

    fn remember(&mut self, survey: &Survey) {
        self.cuts.extend(survey.cut.clone().map(|cut| (None, cut)));
        let at = &survey.at;
        let is_useful = |&i: &usize| self.task.convex[i] && !self.task.is_polyhedral;
        for i in (0..at.values.len()).filter(is_useful) {
            let is_curved = !self.task.smooth.constraints[i].function.is_affine();
            if is_curved && (at.values[i] > 0.0 || self.w[i] > 0.0) {
                self.cuts.push((Some(i), Cut::through(&at.x, at.values[i], at.normals[i].clone())));
            }
        }
    }

    /// The Hessian of the Lagrangian with any downward curvature left out, and whether it had none.
    fn curvature(&self) -> (Matrix, bool) {
        let (task, y) = (self.task, &self.here.at.x);
        let counts = |i: usize| f64::from(self.bent || !task.kinked[i]);
        let w = Vector::from_fn(self.w.len(), |i, _| self.w[i] * counts(i));
        let functions = task.split.rest.iter().filter(|_| self.bent).chain([&task.split.smooth]);
        let hessians = functions.map(|function| function.hessian(y.as_slice()).2);
        let parts = hessians.chain([constraint_curvature(&task.smooth, y, &w)]);
        let b = parts
            .filter(|h| is_finite(h.as_slice()))
            .fold(self.extra.hessian.clone(), |b, h| b + h);
        if b.amax() == 0.0 || b.clone().cholesky().is_some() {
            return (b, true);
        }
        match eigen(&b).filter(|(values, _)| values[0] < -1e-12 * b.amax()) {
            Some((values, v)) => (
                &v * Matrix::from_diagonal(&values.map(|value| value.max(0.0))) * v.transpose(),
                false,
            ),
            None => (b, true),
        }
    }

    /// The unknowns are the step d and, if the function has cuts, the change t in their model. The
    /// rows are the constraints, the earlier cuts, and then the others.
    fn program(&self, b: Matrix) -> Program {
        let y = &self.here.at.x;
        let size = y.len() + usize::from(self.here.cut.is_some());
        let lifted = |v: &Vector, last: f64| v.clone().resize_vertically(size, last);
        let mut program = self.here.at.subproblem(b.resize(size, size, 0.0));
        program.origin = program.origin.max(1.0);
        program.c = lifted(&program.c, 1.0);
        program.rows.iter_mut().for_each(|row| row.normal = lifted(&row.normal, 0.0));
        let earlier = self.cuts.iter().map(|(owner, cut)| (*owner, cut));
        for (owner, cut) in earlier.chain(self.here.cut.iter().map(|cut| (None, cut))) {
            match owner {
                Some(_) => program.at_most(lifted(&cut.slope, 0.0), -cut.at(y)),
                None => {
                    program.at_most(lifted(&cut.slope, -1.0), (self.here.rest - cut.at(y)).abs())
                }
            }
        }
        program.rows.extend(self.task.split.folds.iter().map(|fold| Row {
            normal: lifted(&fold.normal, 0.0),
            relation: Relation::Equality,
            bound: fold.level - fold.normal.dot(y),
            price: fold.weight,
        }));
        program
    }

    /// A model that is not exact is trusted only within a box, as small a one as meets the set.
    fn solve(&self, program: &Program, is_exact: bool) -> Result<Solution, Fault> {
        let y = &self.here.at.x;
        let radius = 10.0 * (1.0 + y.amax());
        match program.solve() {
            Outcome::Optimal(free) if is_exact || free.x.rows(0, y.len()).amax() <= radius => {
                Ok(free)
            }
            Outcome::Unbounded { .. } if is_exact => Err(Fault::Unbounded),
            Outcome::Infeasible if !self.task.convex.contains(&false) => Err(Fault::Empty),
            _ => {
                let boxed = |factor: f64| {
                    let mut program = program.clone();
                    (0..y.len())
                        .for_each(|j| program.between(j, -factor * radius, factor * radius));
                    program.solve().optimal()
                };
                [1.0, 1e3, 1e6].into_iter().find_map(boxed).ok_or(Fault::Lost)
            }
        }
    }

    /// Credits the weight of each cut to its constraint, and forgets old cuts that have none.
    fn take_multipliers(&mut self, solution: &Solution) {
        let (own, of_cuts) = solution.multipliers.as_slice().split_at(self.w.len());
        self.w = Vector::from_column_slice(own);
        let mut spare = self.cuts.len().saturating_sub(20 + 4 * self.here.at.x.len());
        for ((owner, cut), &weight) in std::mem::take(&mut self.cuts).into_iter().zip(of_cuts) {
            if let Some(i) = owner {
                self.w[i] += weight;
            }
            if weight == 0.0 && spare > 0 {
                spare -= 1;
            } else {
                self.cuts.push((owner, cut));
            }
        }
        self.price = (2.0 * self.w.amax()).max(0.5 * self.price).max(1e-8);
    }
}
