//! The exponential method of multipliers, and the modified barrier method.
//!
//! Minimise F = f + Σ(μⱼ/cⱼ)ψ(cⱼgⱼ), then set μⱼ ← μⱼψ′(cⱼgⱼ), where ψ(t) is eᵗ − 1 or −ln(1 − t).
//! Equalities keep the terms and the update of the augmented Lagrangian.

use std::sync::Arc;

use super::inner::INNER;
use super::insets;
use super::merit::{Composite, Term};
use super::outer::{GROWTH, Outer, Scheme, WEIGHT, Weight};
use super::round::{Inner, KEEP_BOUNDS, Round};
use crate::method::{Method, Oracle};
use crate::methods::lagrangian::kkt::{self, MULTIPLIERS};
use crate::methods::lagrangian::picture;
use crate::notation::number;
use crate::options::{Fallback, Options, Spec};
use crate::{Entry, Family, Problem, Step, Stop, Vector};

const OPTIONS: &[Spec] = &[
    Spec::choice(
        "kind",
        "Kind",
        &["exponential", "modified-barrier"],
        "The shape of each term: $ψ(t) = e^t − 1$, or $ψ(t) = −ln(1 − t)$.",
    ),
    WEIGHT,
    GROWTH.by_default(Fallback::Number(1.0)),
    Spec::flag(
        "scaled",
        "Scale weights",
        "Give each inequality the weight $c/μ$, so that small multipliers can grow as fast as \
         large ones.",
    ),
    INNER,
    KEEP_BOUNDS,
    MULTIPLIERS.by_default(Fallback::Derived("1 for inequalities, 0 for equalities")),
];

pub(super) static ENTRY: Entry = Entry {
    id: "exponential-multipliers",
    name: "Exponential multipliers",
    family: Family::Penalties,
    summary: "A method of multipliers whose subproblems are smooth across the boundary.",
    idea: "Each inequality adds an exponential wall whose slope at the boundary is its \
           multiplier. After minimising, the slope at the point reached becomes the new \
           multiplier: it grows where the constraint is violated and decays where there is room. \
           Unlike the augmented Lagrangian, the function has second derivatives everywhere, which \
           suits Newton's method.",
    pitfalls: "Multipliers only ever get multiplied, so one that has become tiny takes long to \
               recover, and one that should be 0 only tends there. With a fixed weight, \
               convergence is slow where a constraint is active with a small multiplier. The \
               guarantees are for convex problems.",
    pseudocode: &[
        "$x ← argmin F = f + Σ(μ_j/c)ψ(cg_j)$",
        "$μ_j ← μ_jψ′(cg_j)$, $λ ← λ + ch$",
        "Stop if the violation and $|μ^Tg|$ are small",
    ],
    example: "minimize (x - 3)^2 + (y - 2)^2\nsubject to x + y <= 2\n           x >= 0\nstart (0.5, 0)\nmethod exponential-multipliers weight=0.5\n",
    options: &[OPTIONS],
    needs: &[],
    begin,
};

/// A multiplier of 0 would stay 0 for ever.
const SMALLEST: f64 = 1e-300;
const STEEPEST: f64 = 1e8;

struct ExponentialMultipliers {
    w: Vector,
    weight: Weight,
    barrier: bool,
    scaled: bool,
    inner: Inner,
    tol: f64,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let (problem, tol) = (&oracle.problem, options.tol());
    let scheme = ExponentialMultipliers {
        w: kkt::first_multipliers(problem, options, 1.0)?,
        weight: Weight::new(options),
        barrier: options.word("kind") == "modified-barrier",
        scaled: options.flag("scaled"),
        inner: Inner::new(problem, options)?,
        tol,
    };
    Ok(Outer::start(scheme, problem.start.clone(), tol))
}

impl Scheme for ExponentialMultipliers {
    fn minimise(&mut self, oracle: &Oracle, x: &Vector) -> Result<(Round, Vector), Stop> {
        self.inner.minimise(oracle, self.merit(&oracle.problem), x, &|_| false)
    }

    fn conclude(&mut self, oracle: &Oracle, round: &Round, w: &Vector) -> (Step, Option<Stop>) {
        let (at, c) = (&round.at, self.weight.c);
        let inequalities = (0..w.len()).filter(|&i| !at.is_equality(i));
        let gap: f64 = inequalities.map(|i| (w[i] * at.values[i]).abs()).sum();
        let worst = gap.max(at.violation());
        let done = worst <= self.tol;
        let rest = match done {
            true => "There feasibility and complementary slackness hold, to within the tolerance."
                .to_owned(),
            false => self.largest_change(&oracle.problem, &at.values, w),
        };
        let why = format!("With $c = {}$, {}. {rest}", number(c), round.arrival());
        let step = Step::to(at.x.clone(), if done { 3 } else { 2 }, why);
        let step = step.with("$c$", c).with("$V$", at.violation()).with("$|μ^Tg|$", gap);
        let (problem, mut merit, x) =
            (oracle.problem.clone(), self.merit(&oracle.problem), at.x.clone());
        self.inner.exempt(&mut merit);
        let step = step.inset(move |_| insets::terms(&problem, &merit, &x));
        self.w =
            Vector::from_fn(
                w.len(),
                |i, _| if at.is_equality(i) { w[i] } else { w[i].max(SMALLEST) },
            );
        self.weight.grow();
        let step = Step { multipliers: Some(self.w.clone()), ..step };
        let stop = done
            .then(|| kkt::converged("The larger of the violation and $|μ^Tg|$", worst, self.tol));
        (picture::forces(step, &oracle.problem, at, w), stop)
    }

    fn weight(&mut self) -> Option<&mut Weight> {
        Some(&mut self.weight)
    }
}

impl ExponentialMultipliers {
    fn merit(&self, problem: &Arc<Problem>) -> Composite {
        Composite::new(problem, "F", |i| {
            let (c, mu) = (self.weight.c, self.w[i].max(SMALLEST));
            if problem.constraints[i].is_equality() {
                return Term::Equality { c, lambda: self.w[i] };
            }
            let c = if self.scaled { (c / mu).min(STEEPEST) } else { c };
            if self.barrier { Term::ModifiedBarrier { c, mu } } else { Term::Exponential { c, mu } }
        })
    }

    fn largest_change(&self, problem: &Problem, values: &Vector, w: &Vector) -> String {
        let i = (w - &self.w).iamax();
        let (constraint, size) = (&problem.constraints[i], number(values[i].abs()));
        let (state, verb) = match (constraint.is_equality(), values[i] > 0.0) {
            (true, _) => (format!("is violated by {size}"), "moves"),
            (false, true) => (format!("is violated by {size}"), "grows"),
            (false, false) => (format!("has a slack of {size}"), "decays"),
        };
        let (from, to) = (number(self.w[i]), number(w[i]));
        format!(
            "There ${}$ {state}, and its multiplier {verb} from {from} to {to}.",
            constraint.name
        )
    }
}
