//! The first-order Lagrangian method of Arrow and Hurwicz.
//!
//! All from the old values: x⁺ = x − α∇ₓL, λ⁺ = λ + αh, μ⁺ = max(0, μ + αg). A weight c puts the
//! augmented Lagrangian in place of L. The primal form sets λ = (JJᵀ)⁻¹(h − J∇f) afresh at each
//! step.

use super::kkt::{self, EQUALITIES_ONLY, MULTIPLIERS};
use super::{picture, spiral};
use crate::linalg::least_squares;
use crate::local::Local;
use crate::method::{Method, Oracle};
use crate::notation::number;
use crate::options::{Options, Range, Spec};
use crate::{Entry, Family, Problem, Reason, Step, Stop, Vector};

const OPTIONS: &[Spec] = &[
    Spec::number(
        "alpha",
        "Length $α$",
        Range::POSITIVE,
        0.1,
        "The step length, for $x$ and the multipliers alike.",
    ),
    Spec::choice(
        "form",
        "Form",
        &["primal-dual", "primal"],
        "Let the multipliers climb step by step, or work them out afresh at each point \
         (equalities only).",
    ),
    Spec::number(
        "weight",
        "Weight $c$",
        Range::NON_NEGATIVE,
        0.0,
        "Above 0, descend on the augmented Lagrangian, which curves up where $L$ may not.",
    )
    .when("form", &["primal-dual"]),
    MULTIPLIERS.when("form", &["primal-dual"]),
];

pub(super) static ENTRY: Entry = Entry {
    id: "arrow-hurwicz",
    name: "Arrow–Hurwicz",
    family: Family::Lagrangian,
    summary: "Descends the Lagrangian in $x$ while climbing it in the multipliers.",
    idea: "Think of the multipliers as prices. The point slides downhill on $f$ plus what it pays \
           for the constraints, while each price rises as long as its constraint is violated and \
           falls while there is room. Both stand still exactly at a KKT point.",
    pitfalls: "Prices lag behind the point, so it overshoots and spirals in; nothing falls at \
               every step. It needs a small $α$ and a Lagrangian that curves up in $x$. On a \
               linear program it circles without closing in, unless a weight is added.",
    pseudocode: &["$x^+ ← x − α∇_xL(x, μ, λ)$", "$λ^+ ← λ + αh(x)$", "$μ^+ ← max(0, μ + αg(x))$"],
    example: "minimize (x^2 + y^2)/2\nsubject to x + y = 2\nstart (3, 0.5)\nmethod arrow-hurwicz alpha=0.25\n",
    options: &[OPTIONS],
    needs: &[],
    begin,
};

struct ArrowHurwicz {
    at: Local,
    w: Vector,
    alpha: f64,
    c: f64,
    primal: bool,
    tol: f64,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let problem = &oracle.problem;
    let primal = options.word("form") == "primal";
    if primal && let Err(fault) = (EQUALITIES_ONLY.check)(problem) {
        return Err(Reason::NotApplicable.because(format!(
            "The primal form needs {}, but {fault}. Try `form=primal-dual`.",
            EQUALITIES_ONLY.phrase
        )));
    }
    Ok(Box::new(ArrowHurwicz {
        at: kkt::differentiate(oracle, &problem.start)?,
        w: kkt::first_multipliers(problem, options, 0.0)?,
        alpha: options.number("alpha"),
        c: options.number("weight"),
        primal,
        tol: options.tol(),
    }))
}

impl Method for ArrowHurwicz {
    fn open(&self, start: Step) -> Step {
        Step { multipliers: Some(self.w.clone()), ..start }
    }

    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        let (at, problem) = (&self.at, &oracle.problem);
        kkt::test(at, &self.w, self.tol)?;
        kkt::usable(at)?;
        let (acting, next) = match self.primal {
            true => self.afresh().map(|lambda| (lambda.clone(), lambda))?,
            false => (self.raised(self.c), self.raised(self.alpha)),
        };
        let force = -at.lagrangian_gradient(&acting);
        let (line, prices) = self.describe(problem, &next);
        let pull = match acting.amax() > 0.0 {
            true => format!(
                "The point steps along the sum of $−∇f$ and the constraint forces, which has \
                 length {}",
                number(force.norm())
            ),
            false => format!(
                "No constraint exerts a force, so the point steps along $−∇f$, which has length {}",
                number(force.norm())
            ),
        };
        let why = format!("{pull}.{prices}");
        let step = Step::to(&at.x + self.alpha * &force, line, why).with("$‖∇_xL‖$", force.norm());
        let step = spiral::show(picture::forces(step, problem, at, &acting), problem);
        (self.at, self.w) = (Local::counted(oracle, &step.x), next);
        Ok(kkt::report(step, &self.at, &self.w))
    }
}

impl ArrowHurwicz {
    /// λ + th and max(0, μ + tg)
    fn raised(&self, t: f64) -> Vector {
        let w = &self.w + t * &self.at.values;
        Vector::from_fn(w.len(), |i, _| if self.at.is_equality(i) { w[i] } else { w[i].max(0.0) })
    }

    /// λ = (JJᵀ)⁻¹(h − J∇f)
    fn afresh(&self) -> Result<Vector, Stop> {
        let j = self.at.jacobian(&self.at.equalities());
        least_squares(&(&j * j.transpose()), &(&self.at.values - &j * &self.at.gradient))
            .ok_or_else(|| Reason::Diverged.because("The constraints' gradients overflow."))
    }

    /// The line and the sentence for the multiplier that changes most.
    fn describe(&self, problem: &Problem, next: &Vector) -> (usize, String) {
        let change = next - &self.w;
        if change.amax() == 0.0 {
            return (1, String::new());
        } else if self.primal {
            return (
                1,
                " The multipliers are chosen so that the step also reduces the linearised \
                 violation."
                    .to_owned(),
            );
        }
        let i = change.iamax();
        let (name, value) = (&problem.constraints[i].name, number(self.at.values[i]));
        let (line, state) = match (self.at.is_equality(i), change[i] > 0.0) {
            (true, _) => (2, format!("${name}$ was {value}")),
            (false, true) => (3, format!("${name}$ was violated by {value}")),
            (false, false) => (3, format!("${name}$ had slack")),
        };
        let verb = if change[i] > 0.0 { "rises" } else { "falls" };
        (
            line,
            format!(
                " Since {state} before the step, its multiplier {verb} to {}.",
                number(next[i])
            ),
        )
    }
}
