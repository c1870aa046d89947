//! Two-metric projection, for bounds: x(α) = P(x − αH⁻¹∇f).
//!
//! I holds the variables within ε of a bound that −∇f pushes through. H is the Hessian with their
//! rows and columns made diagonal, and that is what makes the clipped Newton step go downhill.

use std::sync::Arc;

use super::arc::{self, ArcRule, Curve, outline};
use super::projected_newton::made_definite;
use super::walk::{self, Iteration, Site};
use crate::linalg::solve;
use crate::local::Local;
use crate::methods::lagrangian::curvature::shift_note;
use crate::notation::list;
use crate::options::{Range, Spec};
use crate::search::Rule;
use crate::structure::{ONLY_BOUNDS, symbol};
use crate::{Entry, Family, Matrix, Shape, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "two-metric",
    name: "Two-metric projection",
    family: Family::FeasibleDirections,
    summary: "Newton's step in the free variables, clipped to the bounds.",
    idea: "Clipping a Newton step to a box is cheap, but it can go uphill, because the step in \
           one variable counts on another that the bound then stops. So the variables that are \
           pressed against a bound are cut out of the Hessian's coupling first. The rest take a \
           Newton step among themselves, and once the right bounds are found the method is \
           Newton's on that face, with no quadratic program to solve.",
    pitfalls: "It works only for bounds. The margin $ε$ matters: without it, a variable just \
               short of its bound would be treated as free, and the steps could shrink to \
               nothing.",
    pseudocode: &[
        "$ε ← min(ε_0, ‖x − P(x − ∇f)‖)$",
        "$I ←$ variables pressed within $ε$ of a bound",
        "$H ← ∇^2f$, made diagonal in $I$",
        "Backtrack along $P(x − αH^{−1}∇f)$",
    ],
    example: concat!(
        "minimize x^2 + x y + y^2 + x - 4y\n",
        "subject to x >= 0\n",
        "           y >= 0\n",
        "start (2, 0.5)\n",
        "method two-metric epsilon=0.2\n",
    ),
    options: &[&[EPSILON, arc::SHRINK, arc::SIGMA]],
    needs: &[ONLY_BOUNDS],
    begin: |oracle, options| {
        let (rule, margin) = (ArcRule::armijo(options, 1.0), options.number("epsilon"));
        walk::begin(oracle, options, Rule::armijo(), Box::new(TwoMetric { rule, margin }))
    },
};

const EPSILON: Spec = Spec::number(
    "epsilon",
    "Margin $ε_0$",
    Range::NON_NEGATIVE,
    0.01,
    "The widest margin within which a variable counts as being at its bound.",
);

struct TwoMetric {
    rule: ArcRule,
    margin: f64,
}

impl Iteration for TwoMetric {
    fn step(&mut self, at: &mut Site) -> Result<Step, Stop> {
        let Local { x, gradient: g, .. } = at.here;
        let (n, epsilon) = (x.len(), self.margin.min(at.residual()?));
        // The bound that −∇f moves each variable towards.
        let ahead = |i: usize| at.set.bounds.range(i)[usize::from(g[i] < 0.0)];
        let held: Vec<bool> =
            (0..n).map(|i| g[i] != 0.0 && (x[i] - ahead(i)).abs() <= epsilon).collect();
        let hessian = at.oracle.hessian(x);
        // A held variable needs only some positive scale, and must not cause a shift of the rest.
        let scale =
            |i: usize| [hessian[(i, i)], hessian.amax(), 1.0].into_iter().find(|&h| h > 0.0);
        let (h, shift) = made_definite(Matrix::from_fn(n, n, |i, j| match held[i] || held[j] {
            false => hessian[(i, j)],
            true => scale(i).filter(|_| i == j).unwrap_or(0.0),
        }));
        let d = -solve(&h, g).ok_or_else(|| at.set.failure("The Newton step"))?;

        let (set, from, newton) = (at.set.clone(), x.clone(), d.clone());
        let curve: Curve = Arc::new(move |alpha| Some(set.bounds.clip(&(&from + alpha * &newton))));
        let promise = |alpha: f64, y: &Vector| {
            (0..n).map(|i| g[i] * if held[i] { x[i] - y[i] } else { -alpha * d[i] }).sum()
        };
        let landing = self.rule.search(at, &d, &curve, &promise)?;

        let variables = at.oracle.problem.variables.iter().zip(&held).filter(|(_, held)| **held);
        let names: Vec<String> = variables.map(|(name, _)| format!("${}$", symbol(name))).collect();
        let (free, end) = (x + landing.alpha * &d, landing.x.clone());
        let why = shift_note("The Hessian", shift) + &explain(&names, free != end);
        let arc = outline(at, &curve, landing.reach());
        let mut step = landing.step(4, &why).mark(arc, Tone::Guide, "");
        if free != end {
            step = step.mark(Shape::arrow(x, &free), Tone::Fact, "$−αH^{−1}∇f$");
            step = step.mark(Shape::arrow(&free, &end), Tone::Guide, "clip");
        }
        for i in (0..n).filter(|&i| held[i]) {
            let normal = Vector::from_fn(n, |j, _| f64::from(i == j));
            let through = x + &normal * (ahead(i) + epsilon * g[i].signum() - x[i]);
            let label = format!("${}$ held", symbol(&at.oracle.problem.variables[i]));
            step = step.mark(Shape::Plane { through, normal }, Tone::Guide, label);
        }
        let names = if names.is_empty() { "none".to_owned() } else { list(&names, "and") };
        Ok(step.with("$I$", names).with("$ε$", epsilon).with("$H$", h))
    }
}

fn explain(held: &[String], clipped: bool) -> String {
    match (held, clipped) {
        ([], false) => "No variable is pressed against a bound, so this is Newton's step.".into(),
        ([], true) => {
            "No variable is pressed against a bound yet, so Newton's step is taken in all of them \
             and clipped to the bounds."
                .into()
        }
        _ => format!(
            "The direction $−∇f$ presses {} against a bound, so {} decoupled from the other \
             variables in Newton's equations.",
            list(held, "and"),
            if held.len() == 1 { "it is" } else { "they are" }
        ),
    }
}
