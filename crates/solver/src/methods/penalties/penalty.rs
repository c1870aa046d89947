//! The quadratic penalty method.
//!
//! Minimise F = f + (c/2)(‖h‖² + ‖g⁺‖²), then raise c. The multipliers are estimated by λ = ch and
//! μ = cg⁺. With another power p the penalty is (c/p)Σ|r|ᵖ.

use super::inner::INNER;
use super::merit::{Composite, Term};
use super::outer::{GROWTH, Outer, Scheme, WEIGHT, Weight};
use super::round::{Inner, KEEP_BOUNDS, Round};
use crate::method::{Method, Oracle};
use crate::methods::lagrangian::{kkt, picture};
use crate::notation::number;
use crate::options::{Options, Range, Spec};
use crate::{Entry, Family, Reason, Step, Stop, Vector};

const POWER: Spec = Spec::number(
    "power",
    "Power $p$",
    Range { includes_high: true, ..Range::open(1.0, 10.0) },
    2.0,
    "The penalty on a violation $r$ is $(c/p)|r|^p$.",
);

pub(super) static ENTRY: Entry = Entry {
    id: "penalty",
    name: "Quadratic penalty",
    family: Family::Penalties,
    summary: "Charges for the square of each violation, and keeps raising the price.",
    idea: "Drop the constraints, and add to $f$ a charge for breaking them. The minimum of the \
           sum lies a little outside the feasible set, where the pull of $f$ and the push of the \
           penalty balance. That push, $c$ times the violation, estimates the multiplier. As $c$ \
           rises the minima close in on the solution from outside.",
    pitfalls: "The violation falls only like $1/c$, so $c$ must become huge, and the valley along \
               the constraint becomes too narrow for any inner method but Newton's. If $f$ falls \
               faster than a square outside the feasible set, the subproblem has no minimum at \
               all.",
    pseudocode: &[
        "$x ← argmin F = f + (c/2)(‖h‖^2 + ‖g^+‖^2)$",
        "Stop if the violation is small",
        "Multiply $c$ by `growth`",
    ],
    example: "minimize (x - 2)^2 + (y - 1.5)^2\nsubject to x^2 + y^2 <= 1\nstart (-0.5, 1.5)\nmethod penalty weight=0.1 growth=4\n",
    options: &[&[WEIGHT, GROWTH, INNER, POWER, KEEP_BOUNDS]],
    needs: &[],
    begin,
};

struct Penalty {
    weight: Weight,
    p: f64,
    inner: Inner,
    tol: f64,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let (inner, tol) = (Inner::new(&oracle.problem, options)?, options.tol());
    let penalty =
        Penalty { weight: Weight::new(options), p: options.number(POWER.name), inner, tol };
    Ok(Outer::start(penalty, oracle.problem.start.clone(), tol))
}

impl Scheme for Penalty {
    fn minimise(&mut self, oracle: &Oracle, x: &Vector) -> Result<(Round, Vector), Stop> {
        let (c, p, problem) = (self.weight.c, self.p, &oracle.problem);
        let merit = Composite::new(problem, "F", |i| match problem.constraints[i].is_equality() {
            both_sides if p != 2.0 => Term::Power { c, p, both_sides },
            true => Term::Equality { c, lambda: 0.0 },
            false => Term::Inequality { c, mu: 0.0 },
        });
        self.inner.minimise(oracle, merit, x, &|_| false)
    }

    fn conclude(&mut self, oracle: &Oracle, round: &Round, w: &Vector) -> (Step, Option<Stop>) {
        let (c, violation) = (self.weight.c, round.at.violation());
        let opening = format!("With $c = {}$, {}.", number(c), round.arrival());
        let (line, rest, stop) = if violation == 0.0 {
            (2, "That point is feasible, so it pays no penalty.".to_owned(), true)
        } else if violation <= self.tol {
            (2, format!("That point violates the constraints by only {}.", number(violation)), true)
        } else {
            let (by, next) = (number(violation), self.weight.grow());
            (3, format!("That point violates the constraints by {by}, so {next}."), false)
        };
        let step = Step::to(round.at.x.clone(), line, format!("{opening} {rest}"));
        let step = step.with("$c$", c).with("$F$", round.value).with("$V$", violation);
        let stop = match stop {
            true => Some(kkt::converged("The violation", violation, self.tol)),
            false => (self.weight.growth == 1.0)
                .then(|| fixed_price("The violation", violation, self.tol)),
        };
        (picture::forces(step, &oracle.problem, &round.at, w), stop)
    }

    fn weight(&mut self) -> Option<&mut Weight> {
        Some(&mut self.weight)
    }
}

/// The end of a run whose next subproblem would be the same as its last.
pub(super) fn fixed_price(what: &str, value: f64, tol: f64) -> Stop {
    Reason::Stalled.because(format!(
        "{what} is {}, above the tolerance {}, and with `growth=1` nothing will change it.",
        number(value),
        number(tol)
    ))
}
