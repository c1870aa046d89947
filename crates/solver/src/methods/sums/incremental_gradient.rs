//! Incremental gradient: x ← x − α∇fᵢ(x), for one summand after another.

use super::passes::{self, Pass, Updates};
use super::summands::{ORDER, Order, Summands, name, reciprocal};
use crate::method::{Method, Oracle};
use crate::methods::downhill::STOP;
use crate::methods::downhill::pictures::{angle, degrees};
use crate::need::UNCONSTRAINED;
use crate::notation::{count, number};
use crate::options::{Fallback, Options, Range, STEP_LIMIT, Spec};
use crate::{Entry, Family, Problem, Reason, Shape, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "incremental-gradient",
    name: "Incremental gradient",
    family: Family::Sums,
    summary: "Follows one summand's gradient at a time; in random order, stochastic gradient \
              descent.",
    idea: "When $f$ is a sum of many terms, a full gradient is expensive. Far from the minimum \
           the terms mostly agree on the way down, so one term's gradient does nearly as well, \
           and a pass over $N$ terms makes $N$ steps for the price of one.",
    pitfalls: "Near the minimum the terms disagree, each pulling towards its own lowest point. \
               With a constant length the iterates then circle at a distance in proportion to \
               $α$. The example above ends in such a cycle, which is why its last point is not \
               the minimum. Shrinking the length ends that, but slowly, and shrinking it too \
               early leaves the run stranded.",
    pseudocode: &[
        "Fix $α$ for this pass",
        "For each summand $i$, in the chosen order:",
        "$x ← x − α∇f_i(x)$",
    ],
    example: "minimize (x - 2)^2 + (y - 3)^2 + (x + y - 1)^2/2\n\
              start (-2, -0.5)\n\
              method incremental-gradient step=constant alpha=0.3\n\
              view x in [-2.5, 3.5], y in [-1, 4]\n",
    options: &[OPTIONS, ORDER, &[STOP]],
    needs: &[UNCONSTRAINED],
    begin,
};

const OPTIONS: &[Spec] = &[
    Spec::choice(
        "step",
        "Step rule",
        &["diminishing", "constant"],
        "Pass $k$, counted from 0, uses $α·min(1, K/(k + 1))$, or $α$ itself.",
    ),
    Spec::new(
        "alpha",
        "Length $α$",
        Fallback::Derived("1 over the largest curvature of a batch near the start"),
        "The length in the first pass.",
    )
    .or_number(Range::POSITIVE),
    Spec::new(
        "hold",
        "Hold $K$",
        Fallback::Derived("1 if `alpha` is given, and otherwise 50"),
        "How many passes go by before the length starts to fall.",
    )
    .or_number(Range::whole(1, STEP_LIMIT))
    .when("step", &["diminishing"]),
    Spec::number(
        "batch",
        "Batch",
        Range::whole(1, STEP_LIMIT),
        1.0,
        "How many summands' gradients are added up for one update.",
    ),
    Spec::number(
        "blend",
        "Blend $μ$",
        Range::NON_NEGATIVE,
        0.0,
        "Moves from the incremental method at 0 towards the full gradient as it grows.",
    )
    .when("order", &["cyclic"]),
];

struct Incremental {
    alpha: f64,
    /// K, unless the length is constant.
    hold: Option<f64>,
    batch: usize,
    mu: f64,
    order: Order,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let (summands, order) = (Summands::new(oracle), Order::new(options));
    let (batch, mu) =
        (summands.len().min(options.number("batch") as usize), options.number("blend"));
    if mu > 0.0 && (!order.is_cyclic() || batch > 1) {
        return Err(Reason::NotApplicable.because(
            "`blend` weighs each summand by its place in the pass, so it needs `order=cyclic` and \
             `batch=1`.",
        ));
    }
    let given = options.try_number("alpha");
    let alpha = given.unwrap_or_else(|| {
        // No update may overshoot the minimum of the summands that it sees.
        let curvatures = summands.curvatures(oracle);
        let seen = if mu > 0.0 { summands.len() } else { batch };
        reciprocal(curvatures.sum().min(seen as f64 * curvatures.max()))
    });
    let hold = options.try_number("hold").unwrap_or(if given.is_some() { 1.0 } else { 50.0 });
    let hold = (options.word("step") == "diminishing").then_some(hold);
    Ok(passes::begin(
        oracle,
        options,
        summands,
        Box::new(Incremental { alpha, hold, batch, mu, order }),
    ))
}

impl Updates for Incremental {
    fn pass(&mut self, pass: &mut Pass, k: usize) -> Result<Step, Stop> {
        let (summands, problem, n) = (pass.summands, pass.problem, pass.summands.len());
        let alpha = self.alpha * self.hold.map_or(1.0, |hold| (hold / (k + 1) as f64).min(1.0));
        if self.mu > 0.0 {
            self.blended(pass, alpha);
        } else {
            for used in self.order.draw(n).chunks(self.batch) {
                let g =
                    used.iter().fold(0.0 * &pass.x, |sum, &i| sum + summands.gradient(i, &pass.x));
                pass.update(used, -alpha * &g, &|from, to| {
                    tell(problem, used, &g, from, to).with("$α$", alpha)
                });
            }
        }
        let manner = match self.batch {
            _ if self.mu > 0.0 => format!("blended with $μ = {}$", number(self.mu)),
            1 => self.order.phrase().to_owned(),
            batch => format!("{}, {batch} at a time", self.order.phrase()),
        };
        let opening = format!(
            "The pass takes {} {manner}, with $α = {}$.",
            count(n, "summand"),
            number(alpha)
        );
        Ok(pass.step(3, &opening).with("$α$", alpha))
    }

    fn repeats(&self) -> bool {
        self.hold.is_none() && self.order.is_cyclic()
    }
}

impl Incremental {
    /// pᵢ = μpᵢ₋₁ + Σ_{j≤i} gⱼ/(1 + μ + … + μ^(N−j)), and zᵢ = x − αpᵢ.
    fn blended(&self, pass: &mut Pass, alpha: f64) {
        let (summands, problem, n) = (pass.summands, pass.problem, pass.summands.len());
        // The update pᵢ − pᵢ₋₁ is Σ_{j≤i} μ^(i−j)gⱼ/(1 + … + μ^(N−j)). For μ > 1 it is written in powers of
        // 1/μ, which cannot overflow.
        let ratio = self.mu.min(1.0 / self.mu);
        let series = |terms: usize| match ratio {
            1.0 => terms as f64,
            _ => (1.0 - libm::pow(ratio, terms as f64)) / (1.0 - ratio),
        };
        let mut release = 0.0 * &pass.x;
        for i in 0..n {
            let g = summands.gradient(i, &pass.x);
            let (kept, due) = if self.mu > 1.0 {
                (1.0, libm::pow(ratio, (n - 1 - i) as f64))
            } else {
                (self.mu, 1.0)
            };
            release = kept * release + &g / series(n - i);
            pass.update(&[i], -alpha * due * &release, &|from, to| {
                tell(problem, &[i], &g, from, to).with("$α$", alpha)
            });
        }
    }
}

fn tell(problem: &Problem, used: &[usize], g: &Vector, from: &Vector, to: Vector) -> Step {
    let full = problem.objective.gradient(from.as_slice()).1;
    let (source, label) = match used {
        [i] => (format!("${}$", name("f", *i)), format!("$−∇{}$", name("f", *i))),
        _ => (format!("a batch of {} summands", used.len()), "batch".to_owned()),
    };
    let turn = angle(g, &full);
    let comparison = match degrees(g, &full) {
        _ if g.norm() == 0.0 => "It is 0 here.".to_owned(),
        ..90.0 => format!(
            "It makes an angle of {turn} with $∇f$, so going against it is downhill for the whole \
             sum too."
        ),
        90.0.. => {
            format!(
                "It makes an angle of {turn} with $∇f$, so going against it is not downhill for \
                 the whole sum."
            )
        }
        _ => "It is not 0, although the gradient of the whole sum is.".to_owned(),
    };
    Step::to(to, 3, format!("This update evaluates only the gradient of {source}. {comparison}"))
        .with("$∇f_i$", g.clone())
        .mark(Shape::direction(from, -g), Tone::Chosen, label)
        .mark(Shape::direction(from, -full), Tone::Fact, "$−∇f$")
}
