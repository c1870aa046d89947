//! Levenberg–Marquardt: (JᵀJ + λS)d = −Jᵀr, with λ raised after a failure and lowered after a success.

use super::residuals::{Linearised, Residuals};
use crate::linalg::{least_squares, solve_definite};
use crate::method::{Method, Oracle};
use crate::methods::downhill::{Descent, Here, SQUARES, STOP};
use crate::need::UNCONSTRAINED;
use crate::notation::{count, number};
use crate::options::{Fallback, Options, Range, Spec};
use crate::search::kernel::noise;
use crate::search::{self, Rule, specs};
use crate::{Entry, Family, Matrix, Reason, Shape, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "levenberg-marquardt",
    name: "Levenberg–Marquardt",
    family: Family::SecondOrder,
    summary: "Gauss–Newton with a brake that tightens when the model misleads.",
    idea: "Adding $λ$ to the diagonal of the Gauss–Newton equations shortens the step and turns \
           it towards $−∇f$. As $λ$ runs from 0 to infinity the step sweeps out a curve. The \
           method moves along that curve by raising $λ$ when a trial fails and lowering it when \
           the model proves good, much like a trust region.",
    pitfalls: "It inherits the slow convergence of Gauss–Newton when the residuals stay large. \
               Plain damping treats all variables alike, whatever their units; `scaling=diagonal` \
               does not, but lets a variable with little effect run far away.",
    pseudocode: &[
        "Solve $(J^TJ + λS)d = −J^Tr$",
        "$ρ ←$ actual decrease / predicted decrease",
        "If $ρ ≤ 0$, raise $λ$ and retry",
        "$x ← x + d$; lower $λ$ if $ρ$ is good",
    ],
    example: "minimize 100(y - x^2)^2 + (1 - x)^2\n\
              start (-1.2, 1)\n\
              method levenberg-marquardt\n",
    options: &[OPTIONS, search::OPTIONS, &[STOP]],
    needs: &[UNCONSTRAINED, SQUARES],
    begin,
};

const OPTIONS: &[Spec] = &[
    Spec::new(
        "damping",
        "Damping $λ$",
        Fallback::Derived("0.001 times the largest $(J^TJ)_{ii}/S_{ii}$"),
        "The first value of $λ$.",
    )
    .or_number(Range::POSITIVE),
    Spec::choice(
        "schedule",
        "Schedule",
        &["smooth", "tenfold", "fixed"],
        "How $λ$ changes: smoothly with $ρ$, by factors of 10, or not at all, with a line search \
         along $d$ instead.",
    ),
    Spec::choice(
        "scaling",
        "Scaling $S$",
        &["none", "diagonal"],
        "$S$ is the identity, or the diagonal of $J^TJ$.",
    ),
    specs::STEP.when("schedule", &["fixed"]),
];

const MOST_TRIALS: usize = 30;

struct LevenbergMarquardt {
    descent: Descent,
    residuals: Residuals,
    lambda: Option<f64>,
    schedule: String,
    diagonal: bool,
}

/// The equations for d(λ).
struct Damped {
    normal: Matrix,
    scale: Vector,
    pull: Vector,
}

impl Damped {
    fn d(&self, lambda: f64) -> Vector {
        let matrix = &self.normal + Matrix::from_diagonal(&(lambda * &self.scale));
        let solution =
            solve_definite(&matrix, &self.pull).or_else(|| least_squares(&matrix, &self.pull));
        solution.unwrap_or_else(|| 0.0 * &self.pull)
    }

    /// The diagonal entry of JᵀJ that is largest against its S.
    fn stiffness(&self) -> f64 {
        self.normal.diagonal().component_div(&self.scale).max()
    }
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    Ok(Box::new(LevenbergMarquardt {
        descent: Descent::new(oracle, options, Rule::new(options)?),
        residuals: Residuals::new(oracle)?,
        lambda: options.try_number("damping"),
        schedule: options.word("schedule").to_owned(),
        diagonal: options.word("scaling") == "diagonal",
    }))
}

impl Method for LevenbergMarquardt {
    fn open(&self, start: Step) -> Step {
        self.residuals.open(start)
    }

    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        let here = self.descent.check()?.clone();
        let linear = self.residuals.at(&here.x)?;
        let normal = linear.j.tr_mul(&linear.j);
        let scale =
            normal.diagonal().map(|entry| if self.diagonal { entry.max(1e-12) } else { 1.0 });
        let damped = Damped { normal, scale, pull: -linear.j.tr_mul(&linear.r) };
        let lambda = *self.lambda.get_or_insert_with(|| 1e-3 * damped.stiffness());

        let step = if self.schedule == "fixed" {
            let opening = format!(
                "The direction is that of Gauss–Newton, damped by the fixed $λ = {}$.",
                number(lambda)
            );
            self.descent.along(oracle, damped.d(lambda))?.step(1, &opening).with("$λ$", lambda)
        } else {
            self.adapt(oracle, &here, &linear, &damped, lambda)?
        };
        // From so much damping that d is nearly 0, down to so little that it is nearly Gauss–Newton's.
        let lambdas = (0..=24).map(|i| damped.stiffness() * libm::exp10(2.0 - f64::from(i) / 3.0));
        let curve = Shape::Path(lambdas.map(|lambda| &here.x + damped.d(lambda)).collect());
        let step = step.with("$‖r‖$", linear.r.norm()).with("$J^TJ$", damped.normal);
        Ok(step.mark(curve, Tone::Guide, "$d(λ)$").mark(
            Shape::direction(&here.x, -here.g),
            Tone::Fact,
            "$−∇f$",
        ))
    }
}

impl LevenbergMarquardt {
    fn adapt(
        &mut self,
        oracle: &Oracle,
        here: &Here,
        linear: &Linearised,
        damped: &Damped,
        first: f64,
    ) -> Result<Step, Stop> {
        let tenfold = self.schedule == "tenfold";
        let (mut lambda, mut nu, mut rejected) = (first, 2.0, Vec::new());
        while rejected.len() < MOST_TRIALS {
            let d = damped.d(lambda);
            let next = &here.x + &d;
            if next == here.x {
                break;
            }
            let value = oracle.value(&next);
            // Next to a minimum both decreases are rounding, and this takes their ratio to 1.
            let blur = if rejected.is_empty() { noise(here.f) } else { 0.0 };
            let rho = (here.f - value + blur) / (linear.promise(&d) + blur);
            if rho > 0.0 {
                let factor = if tenfold {
                    0.1
                } else {
                    (1.0 - libm::pow(2.0 * rho - 1.0, 3.0)).max(1.0 / 3.0)
                };
                self.lambda = Some((factor * lambda).max(1e-20 * damped.stiffness()));
                self.descent.land(oracle, next.clone(), value, None);
                let why = explain(first, rejected.len(), lambda, rho, factor);
                let step = Step::to(next, if rejected.is_empty() { 4 } else { 3 }, why);
                let step = step
                    .with("$∇f$", here.g.clone())
                    .with("$d$", d)
                    .with("$λ$", lambda)
                    .with("$ρ$", rho);
                let shown = rejected.into_iter().rev().take(3);
                return Ok(shown.fold(step, |step, (lambda, trial)| {
                    step.mark(
                        Shape::Point(trial),
                        Tone::Rejected,
                        format!("$λ = {}$", number(lambda)),
                    )
                }));
            }
            rejected.push((lambda, next));
            (lambda, nu) = (lambda * if tenfold { 10.0 } else { nu }, 2.0 * nu);
        }
        Err(Reason::Stalled.because(format!(
            "No damping up to $λ = {}$ gives a step that lowers $f$, although $‖∇f‖ = {}$. There \
             is a kink or an edge of the domain here, or the decrease is lost in rounding.",
            number(lambda),
            number(here.g.norm())
        )))
    }
}

fn explain(first: f64, failures: usize, lambda: f64, rho: f64, factor: f64) -> String {
    let retries = match failures {
        0 => String::new(),
        _ => format!(
            "Starting from $λ = {}$, {} failed to lower $f$, so the damping was raised. ",
            number(first),
            count(failures, "trial")
        ),
    };
    let change = match factor {
        ..0.99 => "falls to",
        1.01.. => "rises to",
        _ => "stays near",
    };
    format!(
        "{retries}With $λ = {}$ the actual decrease is $ρ = {}$ times the predicted one, so $λ$ \
         {change} {}.",
        number(lambda),
        number(rho),
        number(factor * lambda)
    )
}
