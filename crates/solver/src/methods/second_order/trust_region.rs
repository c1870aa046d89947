//! Trust region: lower the model q within ‖d‖ ≤ Δ, and let ρ = (f(x + d) − f(x))/q(d) judge Δ.

use super::subproblem::{End, Model, Solution, forcing};
use crate::linalg::eigen;
use crate::method::{Method, Oracle};
use crate::methods::downhill::pictures::{disc, model};
use crate::methods::downhill::{Descent, Here, STOP, finite_hessian};
use crate::need::UNCONSTRAINED;
use crate::notation::{count, number};
use crate::options::{Options, Range, Spec};
use crate::search::Rule;
use crate::search::kernel::noise;
use crate::{Entry, Family, Matrix, Reason, Shape, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "trust-region",
    name: "Trust region",
    family: Family::SecondOrder,
    summary: "Minimises the quadratic model inside a disc whose size it learns.",
    idea: "A line search picks a direction and then a length. This method first decides how far \
           the model can be trusted, and then finds the best step within that distance. Comparing \
           the true decrease with the predicted one tells it whether to shrink the disc or let it \
           grow. A model that curves down is no trouble, and even shows the way off a saddle.",
    pitfalls: "The disc is round, so badly scaled variables hold it back. `cauchy` steps are only \
               steepest descent, and `dogleg` falls back on them wherever the Hessian is not \
               positive definite. At a kink the disc shrinks to nothing.",
    pseudocode: &[
        "$d ←$ lower the model $q(d)$ within $‖d‖ ≤ Δ$",
        "$ρ ←$ actual decrease / predicted decrease",
        "If $ρ < 0.2$, $Δ ← ‖d‖/4$; retry if $ρ ≤ 0$",
        "If $ρ ≥ 0.8$ at the edge, $Δ ← 2Δ$",
        "$x ← x + d$",
    ],
    example: "minimize 10(y - x^2)^2 + (1 - x)^2\n\
              start (-1.2, 1.6)\n\
              method trust-region radius=1\n",
    options: &[&[
        Spec::choice(
            "subproblem",
            "Subproblem",
            &["exact", "cauchy", "dogleg", "steihaug"],
            "How the model is lowered: fully; along $−∇f$; on from there towards Newton's point; \
             or by conjugate gradients.",
        ),
        Spec::number(
            "radius",
            "Radius $Δ$",
            Range::open(0.0, 1e100),
            1.0,
            "How far the first model is trusted.",
        ),
        STOP,
    ]],
    needs: &[UNCONSTRAINED],
    begin,
};

struct TrustRegion {
    descent: Descent,
    subproblem: String,
    radius: f64,
}

struct Trial {
    solution: Solution,
    radius: f64,
    value: f64,
    rho: f64,
    /// What the solution is, to start a sentence.
    name: &'static str,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    Ok(Box::new(TrustRegion {
        descent: Descent::new(oracle, options, Rule::armijo()),
        subproblem: options.word("subproblem").to_owned(),
        radius: options.number("radius"),
    }))
}

fn curves_down(h: &Matrix) -> bool {
    eigen(h).is_some_and(|(values, _)| values[0] < -1e-8 * values.amax())
}

impl Method for TrustRegion {
    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        let ending = self.descent.check().err();
        let here = self.descent.here.clone();
        if let Some(stop) = ending
            .clone()
            .filter(|stop| stop.reason != Reason::Converged || self.subproblem != "exact")
        {
            return Err(stop);
        }
        let h = oracle.hessian(&here.x);
        if let Some(stop) = ending.clone().filter(|_| !curves_down(&h)) {
            return Err(stop);
        }
        let h = finite_hessian(h)?;
        let mut rejected = Vec::new();
        loop {
            let trial = self.attempt(oracle, &here, &h);
            let next = &here.x + &trial.solution.d;
            if trial.rho > 0.0 && next != here.x {
                self.descent.land(oracle, next.clone(), trial.value, None);
                return Ok(self.describe(&here, h, &trial, &rejected));
            }
            if next == here.x || self.radius < 1e-14 * here.x.norm().max(1.0) {
                return Err(ending.unwrap_or_else(|| {
                    Reason::Stalled.because(format!(
                        "No step within $Δ = {}$ lowers $f$, although $‖∇f‖ = {}$. There is a \
                         kink or an edge of the domain here, or the decrease is lost in rounding.",
                        number(trial.radius),
                        number(here.g.norm())
                    ))
                }));
            }
            rejected.push(trial);
        }
    }
}

impl TrustRegion {
    /// Solves the subproblem, rates its step and adjusts the radius.
    fn attempt(&mut self, oracle: &Oracle, here: &Here, h: &Matrix) -> Trial {
        let (model, radius) = (Model { g: &here.g, h }, self.radius);
        let chosen = match self.subproblem.as_str() {
            "exact" => model.exact(radius).zip(Some("The step that minimises the model")),
            "dogleg" => model.dogleg(radius).zip(Some("The dogleg step")),
            "steihaug" => {
                Some((model.conjugate_gradients(forcing(&here.g), Some(radius)), "Steihaug's step"))
            }
            _ => Some((model.cauchy(radius), "The Cauchy step")),
        };
        let (solution, name) = chosen.unwrap_or_else(|| {
            (
                model.cauchy(radius),
                "The Hessian is not positive definite, so the Cauchy step is used. It",
            )
        });
        let value = oracle.value(&(&here.x + &solution.d));
        let inside = matches!(solution.end, End::Inside | End::Rounds);
        // Next to a minimum both decreases are rounding, and this takes their ratio to 1.
        let blur = if inside { noise(here.f) } else { 0.0 };
        let promised = blur - model.q(&solution.d);
        let rho = if value.is_finite() && promised > 0.0 {
            (here.f - value + blur) / promised
        } else {
            f64::NAN
        };
        if rho < 0.2 || rho.is_nan() {
            self.radius = 0.25 * solution.d.norm().min(radius);
        } else if rho >= 0.8 && !inside {
            self.radius = 2.0 * radius;
        }
        Trial { solution, radius, value, rho, name }
    }

    fn describe(&self, here: &Here, h: Matrix, taken: &Trial, rejected: &[Trial]) -> Step {
        let Trial { solution: Solution { d, path, end, lambda }, radius, rho, name, .. } = taken;
        let retries = rejected.first().map_or(String::new(), |first| {
            format!(
                "Starting from $Δ = {}$, {} failed to lower $f$. ",
                number(first.radius),
                count(rejected.len(), "trial")
            )
        });
        let place = match end {
            End::Inside | End::Rounds => "ends inside",
            End::Boundary => "ends on the edge of",
            End::Concave => "follows flat or downward curvature to the edge of",
        };
        let (line, outcome) = if self.radius < *radius {
            (3, format!("so $Δ$ shrinks to {}", number(self.radius)))
        } else if self.radius > *radius {
            (4, "so $Δ$ doubles".to_owned())
        } else {
            (5, "and $Δ$ is kept".to_owned())
        };
        let why = format!(
            "{retries}{name} {place} the trust region, $Δ = {}$. The actual decrease is $ρ = {}$ \
             times the predicted one, {outcome}.",
            number(*radius),
            number(*rho)
        );
        let shifted = |corner: &Vector| &here.x + corner;
        let mut step = Step::to(shifted(d), if rejected.is_empty() { line } else { 3 }, why)
            .with("$∇f$", here.g.clone())
            .with("$d$", d.clone())
            .with("$H$", h.clone())
            .with("$Δ$", *radius)
            .with("$ρ$", *rho)
            .mark(model(here, h, d), Tone::Guide, "model")
            .mark(disc(&here.x, *radius), Tone::Chosen, "$Δ$")
            .mark(Shape::Path(path.iter().map(shifted).collect()), Tone::Fact, "");
        step.quantities.extend(lambda.map(|lambda| ("$λ$", lambda.into())));
        for trial in rejected.iter().rev().take(2) {
            let label = format!("$ρ$ = {}", number(trial.rho));
            step = step.mark(disc(&here.x, trial.radius), Tone::Rejected, "");
            step = step.mark(Shape::Point(shifted(&trial.solution.d)), Tone::Rejected, label);
        }
        step
    }
}
