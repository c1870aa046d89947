//! One method's turn: the problem as that method is given it, and its steps as the user sees them.

use std::sync::Arc;

use super::scout::{fenced_in, fences};
use super::tactic::{Form, Tactic};
use crate::driver::begin;
use crate::method::{Method, Oracle};
use crate::notation::number;
use crate::optimality::finding::is_defined;
use crate::optimality::gauge::around;
use crate::{Entry, Function, Problem, Reason, Relation, Step, Vector};

/// How far inside the domain a fenced problem is kept.
const FENCE: f64 = 1e-7;

pub(super) struct Stage {
    pub entry: &'static Entry,
    /// Sentences on how the problem was changed for it, each with a space before it.
    pub changes: String,
    method: Box<dyn Method>,
    problem: Arc<Problem>,
    /// What turns each of its multipliers into the user's.
    conversions: Vector,
    steps_left: usize,
}

impl Stage {
    /// None if the method cannot start from x. With `afresh`, the scales are always taken from x.
    pub fn new(
        oracle: &Oracle,
        tactic: &Tactic,
        x: &Vector,
        tol: f64,
        afresh: bool,
    ) -> Option<Stage> {
        let mut problem = Problem { start: x.clone(), ..Problem::clone(&oracle.problem) };
        let mut changes = reshape(&mut problem, tactic.form);
        let conversions = rescale(&mut problem, afresh, &mut changes);
        let conversions = conversions.rows(0, oracle.problem.constraints.len()).into_owned();
        let (problem, plan) = (Arc::new(problem), tactic.plan(tol)?);
        let method = on_account(oracle, &problem, |own| begin(own, &plan)).ok()?;
        Some(Stage {
            entry: plan.entry,
            changes,
            method,
            problem,
            conversions,
            steps_left: tactic.steps,
        })
    }

    /// The method's next step, or why its turn is over.
    pub fn step(&mut self, oracle: &Oracle) -> Result<Step, Reason> {
        self.steps_left = self.steps_left.checked_sub(1).ok_or(Reason::MaxSteps)?;
        let step = on_account(oracle, &self.problem, |own| self.method.step(own));
        let mut step = step.map_err(|stop| stop.reason)?;
        if !is_defined(&oracle.problem, &step.x) {
            return Err(Reason::Undefined);
        }
        self.adopt(&mut step);
        Ok(step)
    }

    fn adopt(&self, step: &mut Step) {
        let m = self.conversions.len();
        step.delegate = step.delegate.or(Some(self.entry));
        let own = step.multipliers.take().filter(|w| w.len() >= m);
        step.multipliers = own.map(|w| w.rows(0, m).component_mul(&self.conversions));
        // Left to itself, the page would draw the search on the user's f.
        if let Some(search) = step.search.as_mut().filter(|_| !self.changes.is_empty()) {
            search.merit.get_or_insert_with(|| Arc::new(self.problem.objective.clone()));
        }
        step.inner.iter_mut().for_each(|inner| self.adopt(inner));
    }
}

/// Does work on another problem, and charges its evaluations to the run.
fn on_account<T>(oracle: &Oracle, problem: &Arc<Problem>, work: impl FnOnce(&Oracle) -> T) -> T {
    let own = Oracle::new(problem.clone());
    let result = work(&own);
    oracle.charge(own.counts());
    result
}

fn functions(problem: &mut Problem) -> impl Iterator<Item = &mut Function> {
    let constraints = problem.constraints.iter_mut().map(|c| &mut c.function);
    [&mut problem.objective].into_iter().chain(constraints)
}

fn reshape(problem: &mut Problem, form: Form) -> String {
    match form {
        Form::Plain => String::new(),
        Form::Smoothed(width) => {
            let bounds = around(&problem.start, width);
            for function in functions(problem) {
                *function = function.smoothed(&bounds).unwrap_or_else(|| function.clone());
            }
            format!(
                " It works on a copy with the kinks rounded off over a width of {}.",
                number(width)
            )
        }
        Form::Fenced => {
            // On the very edge, derivatives are infinite.
            if let Some(inside) = fenced_in(problem, &problem.start, FENCE) {
                problem.start = inside;
            }
            for fence in fences(problem, FENCE) {
                problem.constrain(fence, Relation::Inequality);
            }
            " It is given further constraints that keep it inside the domain.".to_owned()
        }
    }
}

/// Multiplies badly scaled functions by powers of ten, since methods test against fixed tolerances.
fn rescale(problem: &mut Problem, afresh: bool, changes: &mut String) -> Vector {
    let x = problem.start.clone();
    let sizes = |function: &Function| {
        let (value, gradient, hessian) = function.hessian(x.as_slice());
        (value.abs(), gradient.amax(), hessian.amax())
    };
    let factor =
        |size: f64, fair: [f64; 2]| match size.is_normal() && !(fair[0]..fair[1]).contains(&size) {
            true => libm::exp10(-libm::log10(size).round()),
            false => 1.0,
        };
    let (value, slope, bend) = sizes(&problem.objective);
    let is_free = problem.constraints.is_empty();
    let size = if afresh && is_free && slope > 0.0 { slope } else { slope.max(bend) };
    let fair = if afresh { [0.1, 1e3] } else { [1e-3, 1e6] };
    // With no constraints to weigh it against, a large f does no harm.
    let objective = factor(size, [fair[0], if is_free { f64::INFINITY } else { fair[1] }]);
    let bare = problem.objective.without_constant();
    if value > 1e6 * (size + bare.value(x.as_slice()).abs()) {
        problem.objective = bare;
        *changes += " The large constant in $f$ is left out.";
    }
    if objective != 1.0 {
        problem.objective = problem.objective.scaled(objective);
        *changes +=
            &format!(" To suit its tolerance, its steps work on {} times $f$.", number(objective));
    }
    let factors = problem.constraints.iter_mut().map(|constraint| {
        let (_, slope, bend) = sizes(&constraint.function);
        let own = factor(slope.max(bend), if afresh { [0.1, 1e2] } else { [1e-2, 1e4] });
        if own != 1.0 {
            constraint.function = constraint.function.scaled(own);
        }
        own
    });
    let factors = Vector::from_vec(factors.collect());
    if factors.iter().any(|&own| own != 1.0) {
        *changes += " The constraints are rescaled to have gradients of like size.";
    }
    factors / objective
}
