//! Kelley's cutting-plane method: go to the solution of the linear program min t subject to
//! ℓᵢ(x) ≤ t, and there add a cut of f and one of the most violated constraint.

use super::convexity::{CONVEX_OBJECTIVE, CONVEX_SET};
use super::cuts::{GAP_TOL, within_domain};
use super::outer::Outer;
use crate::method::{Method, Oracle};
use crate::methods::lagrangian::kkt::{converged, rounded_off};
use crate::notation::{count, number, point};
use crate::options::Options;
use crate::{Entry, Family, Shape, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "cutting-plane",
    name: "Cutting planes",
    family: Family::Nonsmooth,
    summary: "Minimise the highest of the tangent planes so far, and add the plane found there.",
    idea: "Every tangent plane of a convex function lies below it, so the highest of those seen \
           so far is a model that never overestimates. Its lowest point is found by a linear \
           program, and its value there is a lower bound on the minimum. The method goes to that \
           point and adds a new plane, which lifts the model just where it was too hopeful. \
           Curved constraints are enclosed by their tangents in the same way.",
    pitfalls: "The iterates leap about, since the model is lowest where least is known, and a \
               good start is no help. It needs a box, or the first model has no minimum. The \
               number of steps grows very fast with the number of variables.",
    pseudocode: &[
        "$x ←$ the lowest point of $m = max ℓ_i$",
        "Stop if $x$ is feasible and $f(x) ≈ m(x)$",
        "Add the cut $ℓ$ that touches $f$ at $x$",
        "Cut off $x$ if it violates a constraint",
    ],
    example: "minimize x + 2y\n\
              subject to x^2 + y^2 <= 1\n\
              -2 <= x\nx <= 2\n-2 <= y\ny <= 2\n\
              start (0, 0)\n\
              method cutting-plane\n",
    options: &[&[GAP_TOL]],
    needs: &[CONVEX_OBJECTIVE, CONVEX_SET],
    begin,
};

struct CuttingPlane {
    x: Vector,
    outer: Outer,
    /// The larger of f − t and the violation at x.
    error: f64,
    tol: f64,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let (x, (outer, _)) = (oracle.problem.start.clone(), Outer::new(oracle)?);
    Ok(Box::new(CuttingPlane { x, outer, error: f64::INFINITY, tol: options.tol() }))
}

impl Method for CuttingPlane {
    fn open(&self, start: Step) -> Step {
        self.outer.frame.show(start)
    }

    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        let (problem, outer) = (&oracle.problem, &mut self.outer);
        let measure = match problem.constraints.is_empty() {
            true => "The gap between $f$ and its model",
            false => "The larger of the violation and the gap between $f$ and its model",
        };
        if self.error <= self.tol {
            return Err(outer.frame.warn(converged(measure, self.error, self.tol), &self.x));
        }
        let (model, enclosure) = (outer.model.clone(), outer.frame.part(&outer.rows()));
        let (lowest, w) = outer.lowest(problem, &self.x)?;
        let (x, t) = (within_domain(oracle, &self.x, &lowest.x), lowest.value);
        let (is_repeat, before) = ((&x - &self.x).amax() <= 1e-14 * x.amax(), self.error);
        let lesson = outer.learn(oracle, &x)?;
        self.error = (lesson.f - t).abs().max(problem.violation(&x));
        if is_repeat && self.error >= before {
            return Err(rounded_off(measure, self.error, self.tol));
        }

        let (line, finding) = match lesson.breach(problem) {
            _ if self.error <= self.tol => {
                (2, "There $f$ agrees with the model, so no cut is needed.".into())
            }
            Some(breach) => (4, breach),
            None if x != lowest.x => (
                3,
                "That point is outside the domain, so the new cut is taken on the way to it."
                    .into(),
            ),
            None => (
                3,
                format!(
                    "In truth $f$ is {} there, so a new cut lifts the model by {} at that point.",
                    number(lesson.f),
                    number(lesson.f - t)
                ),
            ),
        };
        let subject = match model.cuts.len() {
            1 if problem.objective.degree() == Some(1) => {
                "Over the polyhedron so far, $f$".to_owned()
            }
            cuts => format!("The model of {}", count(cuts, "cut")),
        };
        let why = format!(
            "{subject} is lowest at {}, which shows that {}. {finding}",
            point(&lowest.x),
            outer.meaning(t)
        );
        let mut step = model.draw(Step::to(x.clone(), line, why), &outer.frame.sides, &self.x, &x);
        step = match enclosure {
            Some(shape) if outer.has_walls() => step.mark(shape, Tone::Chosen, "outer polygon"),
            Some(shape) if model.cuts.len() == 1 => step.mark(shape, Tone::Guide, "box"),
            _ => step,
        };
        if lesson.wall.is_none() {
            step = step.mark(
                Shape::direction(&x, -&lesson.cut.slope),
                Tone::Fact,
                "$−s$ of the new cut",
            );
        }
        self.x = x;
        let step = outer.report(lesson.draw_wall(step, problem), t).with("$f − t$", lesson.f - t);
        Ok(Step { multipliers: Some(w).filter(|w| !w.is_empty()), ..step })
    }
}
