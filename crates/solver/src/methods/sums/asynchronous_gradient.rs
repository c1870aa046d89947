//! Gradient descent on stale information: x₊ = x − α∇f(x_{k−τ}), or each variable updated by an owner
//! that last heard of the others up to τ steps ago.

use std::collections::VecDeque;

use super::summands::{Summands, reciprocal};
use crate::method::{Method, Oracle};
use crate::methods::downhill::Chance;
use crate::methods::downhill::pictures::{angle, degrees};
use crate::methods::downhill::stopping::{SMALL_GRADIENT, check_defined, check_floor, check_small};
use crate::need::UNCONSTRAINED;
use crate::notation::count;
use crate::options::{Fallback, Options, Range, SEED, Spec};
use crate::{Entry, Evaluations, Family, Shape, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "asynchronous-gradient",
    name: "Asynchronous gradient",
    family: Family::Sums,
    summary: "Gradient descent when the gradient arrives a few steps late.",
    idea: "When many processors share one problem and none waits for the rest, each gradient is \
           out of date by the time it is used. If the steps are short, the point has hardly moved \
           meanwhile, and the stale gradient still leads downhill.",
    pitfalls: "A late gradient keeps pushing after the minimum has been passed, so the path \
               overshoots and spirals. The longest safe length falls roughly like $1/τ$. Owners \
               of single variables tolerate any delay only if the variables are weakly coupled.",
    pseudocode: &[
        "$z ←$ the point of $τ$ steps ago",
        "$x ← x − α∇f(z)$",
        "Or: $x_i$ is current, the rest come from $z$",
        "Stop after $τ + 1$ small gradients in a row",
    ],
    example: "minimize (x^2 + 3y^2)/2\n\
              start (8, 3)\n\
              method asynchronous-gradient delay=1 alpha=0.25\n",
    options: &[&[
        Spec::number(
            "delay",
            "Delay $τ$",
            Range::whole(0, 1000),
            2.0,
            "How many steps old the information is.",
        ),
        Spec::new(
            "alpha",
            "Length $α$",
            Fallback::Derived(
                "$1/((τ + 1)L)$, where $L$ adds up the summands' curvatures near the start",
            ),
            "The length of every step.",
        )
        .or_number(Range::POSITIVE),
        Spec::choice(
            "stale",
            "What is stale",
            &["gradient", "coordinates"],
            "The whole gradient, or what each variable's owner knows of the others, who exchange \
             values every $τ + 1$ steps.",
        ),
        Spec::flag("jitter", "Jitter", "Draws each delay at random from 0 to $τ$.")
            .when("stale", &["gradient"]),
        SEED.when("jitter", &["on"]),
    ]],
    needs: &[UNCONSTRAINED],
    begin,
};

struct Asynchronous {
    /// The last τ + 1 points with the length of the gradient at each, newest first.
    history: VecDeque<(Vector, f64)>,
    x: Vector,
    k: usize,
    delay: usize,
    alpha: f64,
    by_owners: bool,
    jitter: Option<Chance>,
    tol: f64,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let (x, delay) = (oracle.problem.start.clone(), options.number("delay"));
    let usual = || reciprocal(Summands::new(oracle).curvatures(oracle).sum()) / (delay + 1.0);
    Ok(Box::new(Asynchronous {
        history: VecDeque::new(),
        alpha: options.try_number("alpha").unwrap_or_else(usual),
        x,
        k: 0,
        delay: delay as usize,
        by_owners: options.word("stale") == "coordinates",
        jitter: options.flag("jitter").then(|| Chance::new(options)),
        tol: options.tol(),
    }))
}

impl Method for Asynchronous {
    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        let (objective, x) = (&oracle.problem.objective, self.x.clone());
        let (f, g) = objective.gradient(x.as_slice());
        check_floor(f)?;
        check_defined(&x, &g)?;
        self.history.push_front((x.clone(), g.norm()));
        self.history.truncate(self.delay + 1);
        // An older, larger gradient may still be on its way.
        check_small(
            SMALL_GRADIENT,
            self.history.iter().fold(0.0, |most, (_, size)| size.max(most)),
            self.tol,
        )?;

        let age = match &mut self.jitter {
            _ if self.by_owners => self.k % (self.delay + 1),
            Some(chance) => chance.below(self.delay + 1).min(self.k),
            None => self.delay.min(self.k),
        };
        let z = self.history[age].0.clone();
        let used = if self.by_owners {
            oracle.charge(Evaluations { gradient: 1, ..Evaluations::default() });
            Vector::from_fn(x.len(), |i, _| {
                let mut view = z.clone();
                view[i] = x[i];
                objective.gradient(view.as_slice()).1[i]
            })
        } else {
            oracle.gradient(&z)
        };
        self.x -= self.alpha * &used;
        self.k += 1;

        let mut step = Step::to(
            self.x.clone(),
            if self.by_owners { 3 } else { 2 },
            self.explain(age, &used, &g),
        )
        .with("Gradient used", used.clone())
        .with("$α$", self.alpha)
        .with("Age", age as f64)
        .with("Degrees off", degrees(&used, &g))
        .with("$∇f$", g.clone())
        .mark(Shape::direction(&x, -g), Tone::Fact, "$−∇f$");
        if age > 0 && !self.by_owners {
            step = step.mark(Shape::direction(&z, -&used), Tone::Guide, "stale $−∇f$");
            step = step.mark(Shape::direction(&x, -used), Tone::Guide, "");
        }
        if age > 0 {
            step = step.mark(Shape::Path(vec![z.clone(), x]), Tone::Rejected, "");
            step = step.mark(Shape::Point(z), Tone::Guide, "$z$");
        }
        Ok(step)
    }
}

impl Asynchronous {
    fn explain(&self, age: usize, used: &Vector, g: &Vector) -> String {
        let (ago, off) = (count(age, "step"), angle(used, g));
        let opening = match (age, self.by_owners) {
            (0, true) => {
                return "The owners have just exchanged values, so together they take a true \
                        gradient step."
                    .to_owned();
            }
            (0, false) => {
                return "The gradient that arrives is up to date, so this is a plain gradient \
                        step."
                    .to_owned();
            }
            (_, true) => {
                format!("Each variable's owner last heard of the others {ago} ago, at $z$.")
            }
            (_, false) => format!("The gradient that arrives was measured {ago} ago, at $z$."),
        };
        if used.norm() == 0.0 || g.norm() == 0.0 {
            return opening;
        }
        let still = if used.dot(g) > 0.0 { "still" } else { "no longer" };
        format!(
            "{opening} The step makes an angle of {off} with the true $−∇f$, so it is {still} a \
             descent direction."
        )
    }
}
