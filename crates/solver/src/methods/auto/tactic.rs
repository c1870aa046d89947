//! Which methods suit a problem, in the order in which `auto` tries them, and why.

use crate::optimality::feasibility::bounds;
use crate::optimality::gauge::{around, is_linear};
use crate::options::Value;
use crate::{Plan, Problem, Vector, registry};

/// A method from the registry, and the form of the problem that it is given.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tactic {
    id: &'static str,
    option: Option<(&'static str, &'static str)>,
    pub form: Form,
    /// The most steps that it is allowed.
    pub steps: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Form {
    Plain,
    /// With kinks rounded off over this distance.
    Smoothed(f64),
    /// With constraints that keep it just inside the domain.
    Fenced,
}

const fn method(
    id: &'static str,
    option: Option<(&'static str, &'static str)>,
    steps: usize,
) -> Tactic {
    Tactic { id, option, form: Form::Plain, steps }
}

const NEWTON: Tactic = method("newton", None, 600);
const TRUST_REGION: Tactic = method("trust-region", Some(("subproblem", "exact")), 150);
const NELDER_MEAD: Tactic = method("nelder-mead", None, 100);
const SIMPLEX: Tactic = method("simplex", None, 300);
const ACTIVE_SET: Tactic = method("active-set", None, 300);
const SQP: Tactic = method("sqp", Some(("hessian", "exact")), 150);
const TRUST_SQP: Tactic = method("trust-sqp", None, 80);
const MULTIPLIERS: Tactic = method("augmented-lagrangian", None, 25);
const BARRIER: Tactic = method("barrier", None, 25);

/// The widths over which kinks are rounded off, round by round.
const WIDTHS: [f64; 5] = [1e-1, 1e-3, 1e-5, 1e-7, 1e-9];

impl Tactic {
    pub fn plan(&self, tol: f64) -> Option<Plan> {
        let mut plan = Plan::new(registry::find(self.id).ok()?);
        plan.options.set("tol", Value::Number(tol)).ok()?;
        if let Some((name, word)) = self.option {
            plan.options.set(name, Value::Word(word.to_owned())).ok()?;
        }
        Some(plan)
    }
}

/// What decides the choice, as a clause, and the tactics in order.
pub(super) fn choose(problem: &Problem, x: &Vector) -> (&'static str, Vec<Tactic>) {
    let is_free = problem.constraints.is_empty();
    let is_polyhedral = (0..problem.constraints.len()).all(|i| is_linear(problem, i));
    let is_convex = problem.objective.convexity(&bounds(problem)).convex;
    let degree = problem.objective.degree().unwrap_or(u32::MAX);
    let (mut why, mut tactics) = match degree {
        _ if is_free && is_convex => {
            ("$f$ is smooth and convex, with no constraints", vec![NEWTON, TRUST_REGION])
        }
        _ if is_free => (
            "$f$ is smooth but may curve either way, and there are no constraints",
            vec![TRUST_REGION, NEWTON],
        ),
        ..=1 if is_polyhedral => ("this is a linear program", vec![SIMPLEX, TRUST_SQP]),
        2 if is_polyhedral && is_convex => {
            ("this is a convex quadratic program", vec![ACTIVE_SET, TRUST_SQP])
        }
        _ if is_polyhedral => {
            ("$f$ is curved, and the constraints are linear", vec![TRUST_SQP, SQP])
        }
        _ => {
            ("there are curved constraints, whose tangents hold only nearby", vec![TRUST_SQP, SQP])
        }
    };
    if !is_free {
        tactics.push(Tactic { steps: 250, ..TRUST_SQP });
    }
    if problem.functions().any(|function| function.smoothed(&around(x, 1.0)).is_some()) {
        why = "the formulas have kinks, where derivatives mislead";
        let smooth = if is_free { TRUST_REGION } else { TRUST_SQP };
        tactics =
            WIDTHS.map(|width| Tactic { form: Form::Smoothed(width), steps: 60, ..smooth }).into();
        tactics.push(Tactic { steps: 50, ..smooth });
    }
    if problem.functions().any(|function| !function.domain_margins(1).is_empty()) {
        tactics.push(Tactic { form: Form::Fenced, steps: 100, ..TRUST_SQP });
    }
    tactics.extend(if is_free { &[NELDER_MEAD][..] } else { &[MULTIPLIERS, BARRIER] });
    (why, tactics)
}
