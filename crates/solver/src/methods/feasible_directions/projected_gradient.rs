//! Projected gradient: x(α) = P(x − α∇f).
//!
//! On the arc, α is the first of a shrinking sequence with f(x) − f(x(α)) ≥ σ∇fᵀ(x − x(α)), or is
//! fixed in advance. On the segment, one point x(α) is projected and a line search runs from x
//! to it.

use std::sync::Arc;

use super::arc::{ArcRule, Curve, outline};
use super::region::Region;
use super::track::along;
use super::walk::{self, Iteration, Site};
use crate::method::{Method, Oracle};
use crate::methods::lagrangian::affine::LINEAR_EQUALITIES;
use crate::notation::{number, point};
use crate::options::{Options, Range, Spec, Value};
use crate::search::{self, Rule};
use crate::structure::convex_curvature;
use crate::{Decay, Entry, Family, Guarantee, Measure, Shape, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "projected-gradient",
    name: "Projected gradient",
    family: Family::FeasibleDirections,
    summary: "A gradient step, then back to the nearest feasible point.",
    idea: "Step along $−∇f$ as if there were no constraints, then drop onto the feasible set at \
           its nearest point. As the length grows, these projections trace an arc that bends \
           along the boundary, and the step rule searches that arc. A point is its own projection \
           exactly when $−∇f$ points straight out of the set, which is the first-order \
           condition.",
    pitfalls: "It is as slow as steepest descent in a narrow valley. Each trial needs a \
               projection, which is cheap for a box or a ball, but is a whole optimisation \
               problem for other sets. On a set that is not convex the nearest point can jump.",
    pseudocode: &[
        "Stop if $‖x − P(x − ∇f)‖$ is small",
        "$x(α) ← P(x − α∇f)$",
        "Choose $α$ by the step rule",
        "$x ← x(α)$, or a point on the way to it",
    ],
    example: concat!(
        "minimize ((x - 4)^2 + 2(y - 3)^2)/5\n",
        "subject to x + 2y <= 5\n",
        "           x >= 0\n",
        "           y >= 0\n",
        "start (0.2, 1.2)\n",
        "method projected-gradient\n",
    ),
    options: &[&[search::specs::STEP, PATH, ALPHA], search::OPTIONS],
    needs: &[LINEAR_EQUALITIES],
    begin,
};

const PATH: Spec = Spec::choice(
    "path",
    "Search along",
    &["arc", "segment"],
    "Project every trial, or project once and search the segment to that point. Rules other than \
     `armijo`, `constant` and `diminishing` always use the segment.",
)
.when("step", &["armijo"]);

const ALPHA: Spec = Spec::number(
    "alpha",
    "Length $α$",
    Range::POSITIVE,
    1.0,
    "The length of the gradient step that is projected: the first tried on the arc, and the only \
     one otherwise.",
);

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let segment = options.word("step") == "armijo" && options.word("path") == "segment";
    let arc = ArcRule::new(options).filter(|_| !segment);
    let method = ProjectedGradient { arc, alpha: options.number("alpha") };
    // `alpha` places the far end of the segment, and the search always begins at that end.
    let mut whole_segment = options.clone();
    let reset = whole_segment.set("alpha", Value::Number(1.0));
    debug_assert!(reset.is_ok());
    walk::begin(oracle, options, Rule::new(&whole_segment)?, Box::new(method))
}

pub(super) struct ProjectedGradient {
    /// None for a search on the segment.
    pub arc: Option<ArcRule>,
    pub alpha: f64,
}

impl Iteration for ProjectedGradient {
    fn step(&mut self, at: &mut Site) -> Result<Step, Stop> {
        let residual = at.residual()?;
        let (x, d) = (&at.here.x, -&at.here.gradient);
        let (set, from, downhill) = (at.set.clone(), x.clone(), d.clone());
        let curve: Curve = Arc::new(move |alpha| set.project(&(&from + alpha * &downhill), &from));
        let step = match self.arc {
            Some(rule) => {
                // The second term is a lower bound on the first, and survives rounding better.
                let promise =
                    |alpha: f64, y: &Vector| d.dot(&(y - x)).max((y - x).norm_squared() / alpha);
                let landing = rule.search(at, &d, &curve, &promise)?;
                let (free, end) = (x + landing.alpha * &d, landing.x.clone());
                let arc = outline(at, &curve, landing.reach());
                let step = landing.step(3, &explain(&free, &end));
                show(step.mark(arc, Tone::Guide, ""), x, &free, &end)
            }
            None => {
                let free = x + self.alpha * &d;
                let end = curve(self.alpha).ok_or_else(|| at.set.failure("The projection"))?;
                let why =
                    format!("{} The search runs from $x$ to the result.", explain(&free, &end));
                let step = along(at, &(&end - x), 1.0)?.step(4, &why);
                show(step, x, &free, &end).mark(Shape::Point(end), Tone::Chosen, "")
            }
        };
        Ok(step.with("Residual", residual))
    }

    fn assumes_convexity(&self) -> bool {
        true
    }

    /// A projection lengthens no distance, so a gradient step's contraction survives it.
    fn guarantee(&self, set: &Region) -> Option<Guarantee> {
        let Some(ArcRule::Constant(alpha)) = self.arc else { return None };
        let (f, start) = (&set.problem.objective, &set.problem.start);
        let [least, greatest] = convex_curvature(f)?;
        let ratio = (1.0 - alpha * least).abs().max((1.0 - alpha * greatest).abs());
        let (_, gradient, hessian) = f.hessian(start.as_slice());
        let solution =
            (ratio < 1.0).then(|| set.minimise(start, &gradient, hessian).optimal())??;
        Some(Guarantee {
            measure: Measure::Distance,
            statement: format!(
                "With curvature between $m = {}$ and $M = {}$, each step multiplies $‖x − x^*‖$ \
                 by at most $max(|1 − αm|, |1 − αM|) = {}$.",
                number(least),
                number(greatest),
                number(ratio)
            ),
            scale: (solution.x - start).norm(),
            decay: Decay::Geometric { ratio },
        })
    }
}

fn explain(free: &Vector, end: &Vector) -> String {
    if free == end {
        return "The gradient step stays feasible, so the projection leaves it alone.".to_owned();
    }
    format!(
        "The gradient step ends at {}, a distance of {} outside the feasible set, and is \
         projected back onto it.",
        point(free),
        number((free - end).norm())
    )
}

fn show(step: Step, x: &Vector, free: &Vector, end: &Vector) -> Step {
    if free == end {
        return step;
    }
    step.mark(Shape::arrow(x, free), Tone::Fact, "$−α∇f$").mark(
        Shape::arrow(free, end),
        Tone::Guide,
        "project",
    )
}
