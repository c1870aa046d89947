//! Parallel tangents: a gradient step from x to z, then the minimum on the line through x₋ and z.

use crate::method::{Method, Oracle};
use crate::methods::downhill::rates::Bowl;
use crate::methods::downhill::{Descent, STOP, period, read_period};
use crate::need::UNCONSTRAINED;
use crate::notation::number;
use crate::options::{Fallback, Options, Spec};
use crate::search::effect;
use crate::search::{self, Rule, specs};
use crate::{Entry, Family, Guarantee, Problem, Shape, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "partan",
    name: "Parallel tangents",
    family: Family::FirstOrder,
    summary: "Follows each gradient step by a search along the trend of the zigzag.",
    idea: "Steepest descent zigzags between two lines that meet at the minimum. So after a \
           gradient step to $z$, search along the line from the last point but one through $z$, \
           which points down the valley. On a quadratic this gives the same points as conjugate \
           gradients.",
    pitfalls: "Each step costs two line searches where `cg` needs one. In return it is never \
               worse than a gradient step, even with rough searches. In a curved valley the trend \
               soon goes out of date.",
    pseudocode: &[
        "Search along $−∇f(x)$ to reach $z$",
        "At the start or a restart, $x ← z$",
        "Else minimise on the line through $x_−$, $z$",
    ],
    example: "minimize (x^2 + 10y^2)/2\n\
              start (10, 1.5)\n\
              method partan\n",
    options: &[&[RESTART, specs::step("exact")], search::OPTIONS, &[STOP]],
    needs: &[UNCONSTRAINED],
    begin,
};

const RESTART: Spec = period(
    "restart",
    "Restart every",
    Fallback::Derived("$n$, the number of variables"),
    "After this many steps the earlier points are forgotten.",
);

struct Partan {
    descent: Descent,
    period: usize,
    k: usize,
    before: Vector,
    exact: bool,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    Ok(Box::new(Partan {
        descent: Descent::new(oracle, options, Rule::new(options)?),
        period: read_period(options, "restart", oracle.problem.dimension()),
        k: 0,
        before: oracle.problem.start.clone(),
        exact: options.word("step") == "exact",
    }))
}

impl Method for Partan {
    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        let here = self.descent.check()?.clone();
        let before = std::mem::replace(&mut self.before, here.x.clone());
        let fresh = self.k.is_multiple_of(self.period);
        self.k += 1;
        let leg = self.descent.along(oracle, -&here.g)?;
        if fresh {
            let opening = "A new cycle begins, so this is a plain gradient step.";
            return Ok(leg.step_beside_gradient(2, opening));
        }
        let z = self.descent.here.clone();
        let trend = &z.x - &before;
        let d = if z.g.dot(&trend) > 0.0 { -&trend } else { trend.clone() };
        let rush = match self.descent.along(oracle, d) {
            Ok(rush) => rush,
            Err(stop) if stop.waits => return Err(stop),
            Err(_) => {
                let opening = "The line through the previous iterate offers nothing lower, so \
                               only the gradient step is taken.";
                return Ok(leg.step_beside_gradient(1, opening));
            }
        };

        let why = format!(
            "A gradient step of length {} reaches $z$ and {}. A step of length {} along the line \
             through the previous iterate and $z$ then {}.",
            number(leg.s.norm()),
            effect(here.f - z.f),
            number(rush.s.norm()),
            effect(z.f - rush.found.value)
        );
        let step = Step::to(self.descent.here.x.clone(), 3, why)
            .with("$∇f$", here.g)
            .with("Gradient leg", leg.s.norm())
            .with("Trend leg", rush.s.norm())
            .mark(Shape::Line { through: before, along: trend }, Tone::Guide, "trend")
            .mark(Shape::Point(z.x), Tone::Guide, "$z$");
        let inner = vec![
            leg.step_beside_gradient(1, "First comes a gradient step, to $z$."),
            rush.step(3, "Then comes a search along the line through $x_−$ and $z$."),
        ];
        Ok(Step { inner, ..step })
    }

    fn guarantee(&self, problem: &Problem) -> Option<Guarantee> {
        let unbroken = self.exact && self.period >= problem.dimension();
        Bowl::of(problem, None).filter(|_| unbroken).map(|bowl| bowl.conjugate())
    }
}
