//! The proximal point method: x₊ minimises f(y) + ‖y − x‖²/(2α) over the feasible set.

use std::sync::Arc;

use super::convexity::CONVEX_SET;
use super::prox::{priced, rate, touching};
use super::subproblem::{Subproblem, spring};
use crate::linalg::eigen;
use crate::method::{Method, Oracle};
use crate::methods::lagrangian::kkt::converged;
use crate::methods::lagrangian::picture::field;
use crate::notation::number;
use crate::options::{Options, Range, Spec};
use crate::{Entry, Family, Guarantee, Problem, Shape, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "proximal-point",
    name: "Proximal point",
    family: Family::Nonsmooth,
    summary: "Minimise $f$ plus a charge for moving, and repeat from where that ends.",
    idea: "Adding $‖y − x‖^2/(2α)$ to $f$ ties the next point to the present one by a spring, \
           and gives even a kinked or flat convex function a single minimum. The step is a \
           gradient step that uses the slope where it lands, not where it starts, so no length \
           $α$ is too long. It is also plain gradient descent on the Moreau envelope, a smoothed \
           copy of $f$ with the same minima.",
    pitfalls: "Each step is a minimisation that may be as hard as the problem itself, so the \
               method is mostly a pattern for others. A small $α$ makes slow progress. If $f$ \
               curves down by more than $1/α$, the subproblem is not convex and may have \
               no minimum.",
    pseudocode: &[
        "$y ← argmin f(y) + ‖y − x‖^2/(2α)$",
        "Stop if $‖y − x‖/α$ is small",
        "$x ← y$, and perhaps increase $α$",
    ],
    example: "minimize abs(x) + 2abs(y) + (x - y)^2/8\n\
              start (5, 4)\n\
              method proximal-point\n",
    options: &[&[
        Spec::number(
            "alpha",
            "Length $α$",
            Range::POSITIVE,
            1.0,
            "The larger, the weaker the spring.",
        ),
        Spec::number(
            "growth",
            "Growth of $α$",
            Range::at_least(1.0),
            1.0,
            "What $α$ is multiplied by after each step.",
        ),
    ]],
    needs: &[CONVEX_SET],
    begin,
};

/// Beyond this the spring is lost in rounding.
const LONGEST: f64 = 1e8;

struct ProximalPoint {
    x: Vector,
    task: Arc<Subproblem>,
    alpha: f64,
    growth: f64,
    guarantee: Option<Guarantee>,
    tol: f64,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let (problem, alpha) = (&oracle.problem, options.number("alpha"));
    Ok(Box::new(ProximalPoint {
        x: problem.start.clone(),
        task: Arc::new(Subproblem::new(&problem.objective, problem.constraints.clone())),
        alpha,
        growth: options.number("growth"),
        guarantee: rate(oracle, alpha, false),
        tol: options.tol(),
    }))
}

impl Method for ProximalPoint {
    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        let (problem, x, alpha) = (&oracle.problem, self.x.clone(), self.alpha);
        let solved = self.task.minimise_with(oracle, &spring(&x, 1.0 / alpha), &x);
        let solved = solved.map_err(|fault| fault.stop(problem, "$f(y) + ‖y − x‖^2/(2α)$"))?;
        let y = &solved.x;
        let slope = (&x - y) / alpha;
        if slope.norm() <= self.tol && problem.violation(&x) <= self.tol.max(problem.violation(y)) {
            return Err(converged(
                "The slope of the envelope, $‖y − x‖/α$,",
                slope.norm(),
                self.tol,
            ));
        }
        let charge = 0.5 * alpha * slope.norm_squared();
        let mut step = Step::to(y.clone(), 1, self.explain(problem, y, charge))
            .with("$α$", alpha)
            .with("envelope", problem.objective.value(y.as_slice()) + charge)
            .with("its gradient $(x − y)/α$", slope);
        if x.len() == 1 {
            step = step.mark(self.envelope(oracle, y), Tone::Reference, "Moreau envelope");
        }
        self.x = y.clone();
        self.alpha = (alpha * self.growth).min(LONGEST.max(alpha));
        Ok(priced(touching(step, &problem.objective, alpha, &x, y), &solved))
    }

    fn guarantee(&self, _problem: &Problem) -> Option<Guarantee> {
        self.guarantee.clone()
    }
}

impl ProximalPoint {
    /// The graph of the subproblem's least value, as a function of x.
    fn envelope(&self, oracle: &Oracle, to: &Vector) -> Shape {
        let (task, problem) = (self.task.clone(), oracle.problem.clone());
        let (alpha, from) = (self.alpha, to.clone());
        let field = field(move |x| {
            let solved =
                task.minimise_with(&Oracle::new(problem.clone()), &spring(x, 1.0 / alpha), &from);
            solved.map_or(f64::NAN, |y| {
                problem.objective.value(y.x.as_slice()) + (y.x - x).norm_squared() / (2.0 * alpha)
            })
        });
        Shape::Contours { field, from: self.x.clone(), to: to.clone() }
    }

    fn explain(&self, problem: &Problem, y: &Vector, charge: f64) -> String {
        let (f, distance) = (&problem.objective, number((y - &self.x).norm()));
        if problem.violation(&self.x) > self.tol {
            return format!(
                "The subproblem admits only feasible points, so this step enters the feasible set. \
                 It moves {distance}, to where $f$ plus the charge for moving is least."
            );
        }
        let (before, _, hessian) = f.hessian(self.x.as_slice());
        let (after, gradient) = f.gradient(y.as_slice());
        let pull = (&self.x - y) / self.alpha;
        let ending = if eigen(&hessian).is_some_and(|(values, _)| self.alpha * values[0] < -1.0) {
            "Here $f$ curves down by more than $1/α$, so this is only a local minimum of \
             the subproblem."
        } else if (gradient - &pull).norm() <= 1e-6 * pull.norm()
            && super::cuts::branches(f, y).len() < 2
        {
            "The step ends where the slope of $f$ just balances the pull of the spring."
        } else {
            "The step ends on a kink or a constraint, which holds the point against the spring."
        };
        format!(
            "Moving {distance} lowers $f$ by {} and is charged {}, which is the best bargain on \
             offer. {ending}",
            number(before - after),
            number(charge)
        )
    }
}
