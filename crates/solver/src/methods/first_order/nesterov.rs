//! Nesterov's accelerated gradient: z = x + β(x − x₋), x₊ = z − α∇f(z), with β = (k − 1)/(k + 2).

use crate::method::{Method, Oracle};
use crate::methods::downhill::rates::Bowl;
use crate::methods::downhill::stopping::{check_defined, check_floor};
use crate::methods::downhill::{STOP, Stopping};
use crate::need::UNCONSTRAINED;
use crate::notation::{count, number, point};
use crate::options::{Fallback, Options, Range, Spec};
use crate::search::kernel::noise;
use crate::{
    Decay, Entry, Family, Guarantee, Measure, Problem, Reason, Shape, Step, Stop, Tone, Vector,
};

pub(super) static ENTRY: Entry = Entry {
    id: "nesterov",
    name: "Nesterov",
    family: Family::FirstOrder,
    summary: "Accelerated gradient: coast first, then take the gradient where you land.",
    idea: "Like the heavy ball it keeps momentum, but it measures the gradient at the look-ahead \
           point $z$, so it can brake before it overshoots. With $β$ growing towards 1, the error \
           in a smooth convex $f$ falls like $1/k^2$, where gradient descent can promise only \
           $1/k$.",
    pitfalls: "The values of $f$ ripple instead of falling steadily, and near a well-curved \
               minimum the growing momentum is too much; `restart=adaptive` cures that. The bound \
               needs a convex $f$. The length $α$ never grows back, so one steep spot early on \
               slows the whole run.",
    pseudocode: &[
        "Look ahead: $z ← x + β(x − x_−)$",
        "Halve $α$ until $f$ falls enough from $z$",
        "$x ← z − α∇f(z)$",
        "To restart, drop the momentum",
    ],
    example: "minimize (x^2 + 10y^2)/2\n\
              start (10, 4)\n\
              method nesterov step=constant alpha=0.08 momentum=0.7\n",
    options: &[&[
        Spec::choice(
            "step",
            "Step rule",
            &["armijo", "constant"],
            "`armijo` halves $α$ for good until $f$ falls from $z$ by $α‖∇f(z)‖^2/2$; `constant` \
             checks nothing.",
        ),
        Spec::number(
            "alpha",
            "Length $α$",
            Range::POSITIVE,
            1.0,
            "The first length of the gradient step.",
        ),
        Spec::new(
            "momentum",
            "Momentum $β$",
            Fallback::Derived("$(k − 1)/(k + 2)$"),
            "A fixed share of the last step to repeat, in place of the growing one.",
        )
        .or_number(Range::closed(0.0, 1.0)),
        Spec::choice(
            "restart",
            "Restart",
            &["never", "adaptive"],
            "`adaptive` drops the momentum whenever a step has gone uphill by the gradient at $z$.",
        ),
        STOP,
    ]],
    needs: &[UNCONSTRAINED],
    begin,
};

const MOST_HALVINGS: usize = 200;

struct Nesterov {
    x: Vector,
    s: Vector,
    k: f64,
    alpha: f64,
    momentum: Option<f64>,
    checked: bool,
    restarts: bool,
    stopping: Stopping,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let x = oracle.problem.start.clone();
    Ok(Box::new(Nesterov {
        stopping: Stopping::new(options, &oracle.problem.objective.gradient(x.as_slice()).1),
        s: Vector::zeros(x.len()),
        x,
        k: 0.0,
        alpha: options.number("alpha"),
        momentum: options.try_number("momentum"),
        checked: options.word("step") == "armijo",
        restarts: options.word("restart") == "adaptive",
    }))
}

impl Method for Nesterov {
    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        // The method itself never needs the gradient at x, so watching it is not charged.
        let objective = &oracle.problem.objective;
        let (f, g) = objective.gradient(self.x.as_slice());
        check_floor(f)?;
        self.stopping.check(&self.x, &g)?;

        let mut beta = self.momentum.unwrap_or(((self.k - 1.0) / (self.k + 2.0)).max(0.0));
        let mut z = &self.x + beta * &self.s;
        let outside = !objective.value(z.as_slice()).is_finite();
        if outside {
            (beta, z, self.k) = (0.0, self.x.clone(), 0.0);
        }
        let g = oracle.gradient(&z);
        check_defined(&z, &g)?;
        let halvings = if self.checked { self.shorten(oracle, &z, &g)? } else { 0 };
        let next = &z - self.alpha * &g;
        let s = &next - &self.x;
        let restart = self.restarts && g.dot(&s) > 0.0;

        let line = if restart {
            4
        } else if halvings > 0 {
            2
        } else {
            3
        };
        let why = self.explain(&z, &g, outside, halvings) + if restart { RESTARTED } else { "" };
        let mut step = Step::to(next.clone(), line, why)
            .with("$z$", z.clone())
            .with("$∇f(z)$", g)
            .with("$α$", self.alpha)
            .with("$β$", beta)
            .mark(Shape::arrow(&z, &next), Tone::Fact, "$−α∇f(z)$");
        if z != self.x {
            step = step.mark(Shape::arrow(&self.x, &z), Tone::Guide, "");
            step = step.mark(Shape::Point(z), Tone::Guide, "$z$");
        }
        self.stopping.record(&self.x, &next);
        (self.s, self.k) = if restart { (0.0 * s, 0.0) } else { (s, self.k + 1.0) };
        self.x = next;
        Ok(step)
    }

    fn guarantee(&self, problem: &Problem) -> Option<Guarantee> {
        let bowl = Bowl::of(problem, None).filter(|_| self.momentum.is_none() && !self.restarts)?;
        let halvings = if self.checked { MOST_HALVINGS } else { 0 };
        let lengths = std::iter::successors(Some(self.alpha), |alpha| Some(0.5 * alpha));
        let alpha = lengths.take(halvings + 1).find(|alpha| alpha * bowl.most <= 1.0 + 1e-12)?;
        let scale = 2.0 * bowl.error * bowl.error / alpha;
        let statement = format!(
            "$f − f^* ≤ 2‖x_0 − x^*‖^2/(α(k + 1)^2) = {}/(k + 1)^2$, since $f$ is convex and $α$ \
             stays at or above {}.",
            number(scale),
            number(alpha)
        );
        Some(Guarantee {
            measure: Measure::Value,
            statement,
            scale,
            decay: Decay::Power { p: 2.0 },
        })
    }
}

const RESTARTED: &str = " By that gradient the whole move went uphill, so the momentum is reset.";

impl Nesterov {
    /// Halves α until the gradient step from z does as well as a parabola of curvature 1/α promises.
    fn shorten(&mut self, oracle: &Oracle, z: &Vector, g: &Vector) -> Result<usize, Stop> {
        let f = oracle.value(z);
        for halvings in 0..MOST_HALVINGS {
            let trial = z - self.alpha * g;
            if halvings > 0 && trial == *z {
                break;
            }
            let value = oracle.value(&trial);
            if value.is_finite() && value <= f - 0.5 * self.alpha * g.norm_squared() + noise(f) {
                return Ok(halvings);
            }
            self.alpha *= 0.5;
        }
        Err(Reason::Stalled.because(format!(
            "No length down to $α = {}$ lowers $f$ enough from the look-ahead point. There may be \
             a kink or an edge of the domain there.",
            number(self.alpha)
        )))
    }

    fn explain(&self, z: &Vector, g: &Vector, outside: bool, halvings: usize) -> String {
        let length = number(self.alpha * g.norm());
        let why = if outside {
            format!(
                "The momentum step would leave the domain, so this is a plain gradient step of \
                 length {length}."
            )
        } else if *z == self.x {
            format!("There is no momentum, so this is a plain gradient step of length {length}.")
        } else {
            format!(
                "A momentum step of length {} reaches the look-ahead point $z = {}$. The gradient \
                 step from there has length {length}.",
                number((z - &self.x).norm()),
                point(z)
            )
        };
        match halvings {
            0 => why,
            _ => format!(
                "{why} It took {} of $α$, to {}, before $f$ fell enough.",
                count(halvings, "halving"),
                number(self.alpha)
            ),
        }
    }
}
