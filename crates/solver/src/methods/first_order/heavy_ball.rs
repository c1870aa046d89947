//! Polyak's heavy ball: x₊ = x − α∇f(x) + β(x − x₋).

use crate::method::{Method, Oracle};
use crate::methods::downhill::pictures::{angle, degrees};
use crate::methods::downhill::{STOP, Stopping, landmarks, spectral_norm};
use crate::need::UNCONSTRAINED;
use crate::notation::number;
use crate::options::{Fallback, Options, Range, Spec};
use crate::{Entry, Family, Reason, Shape, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "heavy-ball",
    name: "Heavy ball",
    family: Family::FirstOrder,
    summary: "Gradient descent with momentum: keep a share of the last step.",
    idea: "A ball rolling downhill does not turn at once. Each step repeats a share $β$ of the \
           last one and adds a push along $−∇f$. Pushes across a valley cancel, while pushes \
           along it add up, so with well-chosen $α$ and $β$ the work grows like $√κ$ and not like \
           the condition number $κ$.",
    pitfalls: "Nothing checks the step, so $f$ may rise, and too much momentum makes the ball \
               swing about the minimum for a long time. On a quadratic with largest curvature $M$ \
               it diverges once $α > 2(1 + β)/M$. Values tuned for a quadratic can cycle on other \
               convex functions.",
    pseudocode: &[
        "Stop if $∇f$ and the last step $s$ are small",
        "Coast: $z ← x + βs$",
        "Push: $x ← z − α∇f(x)$",
    ],
    example: "minimize (x^2 + 10y^2)/2\n\
              start (10, 2)\n\
              method heavy-ball alpha=0.15 momentum=0.6\n",
    options: &[&[
        Spec::new(
            "alpha",
            "Length $α$",
            Fallback::Derived("1 over the largest curvature at the start or one exact step on"),
            "How hard the gradient pushes.",
        )
        .or_number(Range::POSITIVE),
        Spec::number(
            "momentum",
            "Momentum $β$",
            Range::closed(0.0, 1.0),
            0.9,
            "The share of the last step that is repeated.",
        ),
        STOP,
    ]],
    needs: &[UNCONSTRAINED],
    begin,
};

struct HeavyBall {
    x: Vector,
    g: Vector,
    s: Vector,
    alpha: f64,
    beta: f64,
    stopping: Stopping,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let x = oracle.problem.start.clone();
    let g = oracle.gradient(&x);
    let alpha = options.try_number("alpha").unwrap_or_else(|| {
        let curvatures = landmarks(oracle).into_iter().map(|x| spectral_norm(&oracle.hessian(&x)));
        Some(1.0 / curvatures.fold(0.0, f64::max)).filter(|a| a.is_finite()).unwrap_or(0.01)
    });
    let (s, stopping) = (Vector::zeros(x.len()), Stopping::new(options, &g));
    Ok(Box::new(HeavyBall { x, g, s, alpha, beta: options.number("momentum"), stopping }))
}

impl Method for HeavyBall {
    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        let (momentum, push) = (self.beta * &self.s, -self.alpha * &self.g);
        match self.stopping.check(&self.x, &self.g) {
            // A ball that is still moving only passes through a flat spot.
            Err(stop) if stop.reason == Reason::Converged && self.is_rolling() => {}
            outcome => outcome?,
        }
        let z = &self.x + &momentum;
        let next = &z + &push;

        let mut step = Step::to(next.clone(), 3, explain(&momentum, &push))
            .with("$∇f$", self.g.clone())
            .with("$α$", self.alpha)
            .with("$β$", self.beta)
            .with("$‖βs‖$", momentum.norm())
            .with("$‖α∇f‖$", push.norm())
            .mark(Shape::arrow(&z, &next), Tone::Fact, "$−α∇f$");
        if z != self.x {
            step = step.mark(Shape::arrow(&self.x, &z), Tone::Guide, "momentum");
        }
        self.stopping.record(&self.x, &next);
        (self.s, self.g) = (&next - &self.x, oracle.gradient(&next));
        self.x = next;
        Ok(step)
    }
}

impl HeavyBall {
    fn is_rolling(&self) -> bool {
        self.beta > 0.0 && self.s.norm() > self.stopping.tol
    }
}

fn explain(momentum: &Vector, push: &Vector) -> String {
    let (coast, shove) = (number(momentum.norm()), number(push.norm()));
    if momentum.norm() == 0.0 {
        return format!(
            "There is no momentum, so this is a plain gradient step of length {shove}."
        );
    }
    let effect = match degrees(momentum, push) {
        ..60.0 => "The two reinforce each other.",
        60.0..120.0 => "The gradient acts from the side, so it bends the path.",
        120.0.. => "The ball is rolling uphill, and the gradient brakes it.",
        _ => return format!("The gradient is 0, so momentum alone moves the point by {coast}."),
    };
    format!(
        "The momentum step has length {coast} and the gradient step has length {shove}, at an \
         angle of {}. {effect}",
        angle(momentum, push)
    )
}
