//! The exact penalty method.
//!
//! Minimise φ = f + cV, where V is the sum of the violations or the largest. A solution of the
//! problem is a minimum of φ as soon as c exceeds the dual norm of its multipliers. φ is creased
//! along the constraints, so it is minimised by trust-region steps on a model with the same
//! creases.

use std::sync::Arc;

use super::insets;
use super::outer::{GROWTH, Outer, Scheme, WEIGHT, Weight};
use super::penalty::fixed_price;
use super::round::{End, Log, Round};
use crate::method::{Method, Oracle};
use crate::methods::lagrangian::curvature::Curvature;
use crate::methods::lagrangian::elastic::{Merit, Norm};
use crate::methods::lagrangian::region::Region;
use crate::methods::lagrangian::{kkt, picture};
use crate::notation::number;
use crate::options::{Options, Spec};
use crate::{Entry, Family, Step, Stop, Vector};

const NORM: Spec = Spec::choice(
    "norm",
    "Norm",
    &["l1", "max"],
    "Charge for the sum of the violations, or for the largest.",
);

pub(super) static ENTRY: Entry = Entry {
    id: "exact-penalty",
    name: "Exact penalty",
    family: Family::Penalties,
    summary: "Charges for the violation itself, so a finite price gives the exact answer.",
    idea: "A squared penalty is flat at the boundary, so a small violation always pays. This one \
           rises at the rate $c$ from the start. The multiplier is the rate at which a violation \
           lowers $f$, so once $c$ exceeds it no violation pays, and the minimum sits exactly on \
           the constraint.",
    pitfalls: "The price of exactness is a crease along each constraint, on which methods for \
               smooth functions jam. The threshold for $c$ is not known in advance, there is none \
               where no multiplier exists, and an infeasible point can be a local minimum for \
               every $c$.",
    pseudocode: &[
        "$x ← argmin φ = f + cV$",
        "Stop if the violation $V$ is small",
        "Multiply $c$ by `growth`",
    ],
    example: "minimize x + y\nsubject to x^2 + y^2 = 1\nstart (1, -1.5)\nmethod exact-penalty weight=0.25 growth=2\n",
    options: &[&[WEIGHT, GROWTH, NORM]],
    needs: &[],
    begin,
};

const MOST_STEPS: usize = 100;

struct ExactPenalty {
    weight: Weight,
    norm: Norm,
    tol: f64,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let (norm, tol) = (Norm::named(options.word(NORM.name)), options.tol());
    let scheme = ExactPenalty { weight: Weight::new(options), norm, tol };
    Ok(Outer::start(scheme, oracle.problem.start.clone(), tol))
}

impl Scheme for ExactPenalty {
    fn minimise(&mut self, oracle: &Oracle, x: &Vector) -> Result<(Round, Vector), Stop> {
        let problem = &oracle.problem;
        let merit = Merit { problem: problem.clone(), norm: self.norm, c: self.weight.c };
        let mut region = Region::new(kkt::differentiate(oracle, x)?, merit.clone(), 1.0, true);
        let (first, mut log) = (merit.at(&region.at), Log::new("trust-region step"));
        // The violated constraints' multipliers are known, and bring their curvature into the
        // model.
        let at = &region.at;
        let shares =
            at.excesses(&at.values).zip_map(&at.values, |e, r| f64::from(e > self.tol).copysign(r));
        let mut w = merit.c * shares;
        let end = loop {
            if kkt::is_far(problem, &region.at.x)
                || merit.at(&region.at) < first - 1e20 * (1.0 + first.abs())
            {
                break End::Unbounded;
            } else if log.count >= MOST_STEPS {
                break End::Unfinished;
            }
            let b = Curvature::Exact.matrix(oracle, &region.at.x, &w);
            let proposal = region.propose(&b)?;
            w = proposal.w.clone();
            let mut moves = proposal.d.iter().zip(region.at.x.iter());
            let negligible = moves.all(|(d, x)| d.abs() <= 1e-12 * (x.abs() + 1e-3));
            if negligible || region.is_spent() {
                let balanced = region.at.lagrangian_gradient(&w).norm()
                    <= self.tol.max(1e-5 * region.at.forces(&w));
                break if balanced { End::Minimum } else { End::Stuck };
            }
            log.push(region.attempt(oracle, &b, &proposal).step);
        };
        let at = region.at;
        let (value, slope) = (merit.at(&at), at.lagrangian_gradient(&w).norm());
        let (point, field) = (at.x.clone(), Arc::new(merit));
        Ok((Round { end, point, at, value, slope, condition: None, symbol: "φ", field, log }, w))
    }

    fn conclude(&mut self, oracle: &Oracle, round: &Round, w: &Vector) -> (Step, Option<Stop>) {
        let (c, violation, threshold) =
            (self.weight.c, round.at.violation(), self.norm.threshold(w));
        let opening = format!("With $c = {}$, {}.", number(c), round.arrival());
        let feasible = violation <= self.tol;
        let rest = if !feasible {
            let (by, next) = (number(violation), self.weight.grow());
            format!("That point still violates the constraints by {by}, so {next}.")
        } else if threshold > 0.0 {
            format!(
                "That point is feasible, since $c$ has reached the threshold {} that the \
                 multipliers set.",
                number(threshold)
            )
        } else {
            "That point is feasible without any help from the penalty.".to_owned()
        };
        let step =
            Step::to(round.at.x.clone(), if feasible { 2 } else { 3 }, format!("{opening} {rest}"));
        let mut step = step
            .with("$c$", c)
            .with("$φ$", round.value)
            .with("$V$", self.norm.violation(&round.at));
        if threshold > 0.0 {
            let (problem, phi, x) =
                (oracle.problem.clone(), round.field.clone(), round.at.x.clone());
            let i = w.iamax();
            step = step.inset(move |_| insets::crease(&problem, &*phi, &x, i));
        }
        let mut stop =
            (self.weight.growth == 1.0).then(|| fixed_price("The violation", violation, self.tol));
        if feasible {
            step = step.with("Threshold for $c$", threshold);
            stop = Some(kkt::converged("The violation", violation, self.tol));
        }
        (picture::forces(step, &oracle.problem, &round.at, w), stop)
    }

    fn weight(&mut self) -> Option<&mut Weight> {
        Some(&mut self.weight)
    }
}
