//! Mirror descent: x⁺ minimises α∇fᵀy + D(y, x) over the feasible set.
//!
//! For the entropy, D(y, x) = Σ yᵢ ln(yᵢ/xᵢ) − yᵢ + xᵢ, and xᵢ⁺ = xᵢ·exp(−α∂ᵢf), rescaled on a
//! simplex to keep its sum. For D = ½‖y − x‖² it is the projected gradient step.

use std::sync::Arc;

use super::arc::{self, ArcRule, Curve, outline};
use super::projected_gradient::ProjectedGradient;
use super::region::Region;
use super::walk::{self, Iteration, Site};
use crate::local::Local;
use crate::method::{Method, Oracle};
use crate::methods::lagrangian::affine::LINEAR_EQUALITIES;
use crate::notation::{number, point};
use crate::options::{Options, Spec};
use crate::registry::with_alternatives;
use crate::search::{Rule, specs};
use crate::structure::{Bounds, Polyhedron, symbol};
use crate::{
    Entry, Family, Field, Matrix, Problem, Reason, Relation, Shape, Step, Stop, Tone, Vector,
};

pub(super) static ENTRY: Entry = Entry {
    id: "mirror-descent",
    name: "Mirror descent",
    family: Family::FeasibleDirections,
    summary: "Multiplies positive variables by exponentials of the gradient.",
    idea: "A gradient step minimises the tangent plane plus a penalty on the distance moved. \
           Measure that distance by relative entropy, which grows steeply towards the edges of \
           the orthant, and the step becomes a multiplication of each variable by $exp(−α∂_if)$. \
           Variables stay positive by themselves, and on a simplex the projection is only a \
           division by their sum.",
    pitfalls: "The entropy suits only the orthant $x ≥ 0$ and the simplex $x ≥ 0$, $Σx = s$. A \
               variable never reaches 0, and one that a long step has made tiny takes many steps \
               to recover.",
    pseudocode: &[
        "Stop if $‖x − P(x − ∇f)‖$ is small",
        "$x_i(α) ← x_i exp(−α∂_if)$",
        "On a simplex, rescale to the sum $s$",
        "Choose $α$ by the step rule; $x ← x(α)$",
    ],
    example: concat!(
        "minimize ((x - 3)^2 + (y + 0.5)^2)/8\n",
        "subject to x >= 0\n",
        "           y >= 0\n",
        "start (0.6, 3)\n",
        "method mirror-descent\n",
    ),
    options: &[&[
        MIRROR,
        Spec { words: &["armijo", "constant", "diminishing"], ..specs::STEP },
        specs::ALPHA.when("step", &["armijo", "constant", "diminishing"]),
        arc::SHRINK.when("step", &["armijo"]),
        arc::SIGMA.by_default(arc::STRICT).when("step", &["armijo"]),
    ]],
    needs: &[LINEAR_EQUALITIES],
    begin,
};

const MIRROR: Spec = Spec::choice(
    "mirror",
    "Distance",
    &["entropy", "euclidean"],
    "Relative entropy, on the orthant or a simplex, or the ordinary distance, which gives \
     projected gradient steps on any convex set.",
);

/// A variable that underflowed to 0 could never grow again.
const SMALLEST: f64 = 1e-300;

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let alpha = options.number("alpha");
    let rule = ArcRule::new(options).unwrap_or(ArcRule::Constant(alpha));
    let method: Box<dyn Iteration> = if options.word("mirror") == "euclidean" {
        Box::new(ProjectedGradient { arc: Some(rule), alpha })
    } else {
        let sum = simplex_sum(&oracle.problem).map_err(|fault| {
            let objection = format!(
                "The entropy needs the orthant $x ≥ 0$ or a simplex $x ≥ 0$, $Σx = s$, but \
                 {fault}; `mirror=euclidean` takes any convex set."
            );
            Reason::NotApplicable.because(with_alternatives(objection, &oracle.problem))
        })?;
        Box::new(Entropic { rule, sum })
    };
    walk::begin(oracle, options, Rule::armijo(), method)
}

/// The sum s if the feasible set is a simplex, and none if it is the orthant.
fn simplex_sum(problem: &Problem) -> Result<Option<f64>, String> {
    let bounds = Bounds::of(problem);
    if let Some(j) = (0..problem.dimension()).find(|&j| bounds.range(j)[0] != 0.0) {
        return Err(format!("the lower bound of ${}$ is not 0", symbol(&problem.variables[j])));
    }
    let rows = Polyhedron::of(problem).ok_or("a constraint is curved")?.rows;
    let sum = rows.iter().find(|row| row.relation == Relation::Equality).and_then(|row| {
        let level = row.normal.iter().all(|&a| a == row.normal[0]);
        Some(row.bound / row.normal[0]).filter(|&s| level && s > 0.0 && s.is_finite())
    });
    // Any other row must hold at every corner of the simplex, or along every axis of the orthant.
    let cuts = rows.iter().position(|row| match (sum, row.relation) {
        (Some(s), Relation::Equality) => {
            row.normal.iter().any(|a| (a * s - row.bound).abs() > 1e-12 * row.bound.abs())
        }
        (Some(s), Relation::Inequality) => row.normal.max() * s > row.bound,
        (None, Relation::Equality) => true,
        (None, Relation::Inequality) => row.normal.max() > 0.0 || row.bound < 0.0,
    });
    cuts.map_or(Ok(sum), |i| Err(format!("${}$ makes it another set", problem.constraints[i].name)))
}

struct Entropic {
    rule: ArcRule,
    sum: Option<f64>,
}

/// xᵢ·exp(α·dᵢ), rescaled to the sum if there is one.
fn multiplied(x: &Vector, d: &Vector, alpha: f64, sum: Option<f64>) -> Vector {
    let top = if sum.is_some() { d.max() } else { 0.0 };
    let y = x.zip_map(d, |x, d| x * libm::exp(alpha * (d - top)));
    let scale = sum.map_or(1.0, |s| s / y.sum());
    y.map(|y| (scale * y).max(SMALLEST))
}

impl Iteration for Entropic {
    fn enter(&self, set: &Region) -> Result<Option<Step>, Stop> {
        let start = &set.problem.start;
        let share = self.sum.map_or(1.0, |s| s / start.len() as f64);
        let mut x = start.map(|x| if x > 0.0 { x } else { 0.1 * share });
        x *= self.sum.map_or(1.0, |s| s / x.sum());
        if start.min() > 0.0 && (&x - start).amax() <= 1e-13 * share {
            return Ok(None);
        }
        let needs = if self.sum.is_some() { "positive and have the right sum" } else { "positive" };
        let why = format!(
            "Steps only multiply the variables, so they must be {needs} to begin with. Phase I \
             moves to {}.",
            point(&x)
        );
        Ok(Some(Step::to(x, 0, why)))
    }

    fn step(&mut self, at: &mut Site) -> Result<Step, Stop> {
        let residual = at.residual()?;
        let Local { x, gradient, .. } = at.here;
        let (from, downhill, sum) = (x.clone(), -gradient, self.sum);
        let curve: Curve = Arc::new(move |alpha| Some(multiplied(&from, &downhill, alpha, sum)));
        // On a simplex only differences between slopes count, and the rest would add rounding.
        let mean = sum.map_or(0.0, |s| gradient.dot(x) / s);
        let d = gradient.map(|slope| mean - slope);
        let tangent = d.component_mul(x);
        let landing = self.rule.search(at, &tangent, &curve, &|_, y| d.dot(&(y - x)))?;

        let factors = landing.x.component_div(x);
        let mut ball = Divergence { centre: x.clone(), level: 0.0 };
        ball.level = ball.value(landing.x.as_slice());
        let why = format!(
            "Each variable is multiplied by $exp(−α∂_if)${}, which gives the factors {}.",
            if sum.is_some() { " and all are rescaled to keep the sum" } else { "" },
            point(&factors)
        );
        let (arc, level) = (outline(at, &curve, landing.reach()), ball.level);
        let mut step = landing.step(4, &why);
        step.multipliers = Some(multipliers(at, &step.x));
        Ok(step
            .mark(Shape::direction(x, -gradient), Tone::Fact, "$−∇f$")
            .mark(arc, Tone::Guide, "")
            .mark(Shape::Zero(Arc::new(ball)), Tone::Guide, format!("$D = {}$", number(level)))
            .with("Factors", factors)
            .with("$D$", level)
            .with("Residual", residual))
    }
}

/// The multipliers of the projection of y − ∇f(y). The iterates never touch a bound to ask it.
fn multipliers(at: &Site, y: &Vector) -> Vector {
    let (_, gradient) = at.oracle.problem.objective.gradient(y.as_slice());
    let projection = at.set.minimise(y, &gradient, Matrix::identity(y.len(), y.len()));
    projection.optimal().map_or(Vector::zeros(at.here.values.len()), |nearest| nearest.multipliers)
}

/// D(y, centre) − level
#[derive(Debug)]
struct Divergence {
    centre: Vector,
    level: f64,
}

impl Field for Divergence {
    fn value(&self, y: &[f64]) -> f64 {
        let terms = y.iter().zip(self.centre.iter()).map(|(y, x)| y * libm::log(y / x) - y + x);
        terms.sum::<f64>() - self.level
    }
}
