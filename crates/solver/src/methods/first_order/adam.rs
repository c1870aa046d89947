//! Adam: p₊ = βp + (1 − β)g and v₊ = ρv + (1 − ρ)g², then x₊ = x − αp̂/(√v̂ + ε), where
//! p̂ = p₊/(1 − βᵗ) and v̂ = v₊/(1 − ρᵗ) undo the bias of starting from 0.

use super::adaptive::{self, Adaptive, Moments};
use crate::method::{Method, Oracle};
use crate::need::UNCONSTRAINED;
use crate::options::{Options, Spec};
use crate::{Entry, Family, Stop, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "adam",
    name: "Adam",
    family: Family::FirstOrder,
    summary: "Momentum and a separate rate for each variable together.",
    idea: "It keeps running means of the gradient and of its square, and steps against the first \
           divided by the root of the second. A variable whose gradient keeps its sign moves \
           about $α$ a step, and one whose gradient keeps flipping slows down. Multiplying $f$ by \
           a constant changes almost nothing.",
    pitfalls: "It has no general guarantee, even for convex functions. Momentum carries it past \
               the minimum, and once the mean of the squares has faded the rates grow until it \
               bursts away again. On a smooth problem with exact gradients, quasi-Newton methods \
               are far faster.",
    pseudocode: &[
        "$g ← ∇f(x)$; stop if it is small",
        "$p ← βp + (1 − β)g$; $v ← ρv + (1 − ρ)g^2$",
        "Use $p/(1 − β^k)$ and $v/(1 − ρ^k)$ below",
        "$x_i ← x_i − αp_i/(√v_i + ε)$",
    ],
    example: "minimize (x^2 + 10y^2)/2\n\
              start (10, 3)\n\
              method adam alpha=1.5\n",
    options: &[&[adaptive::alpha(0.1), MOMENTUM, adaptive::decay(0.999)], adaptive::OPTIONS],
    needs: &[UNCONSTRAINED],
    begin,
};

const MOMENTUM: Spec = Spec::number(
    "momentum",
    "Momentum $β$",
    adaptive::SHARE,
    0.9,
    "The share of the old mean of gradients that is kept.",
);

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let (beta, rho) = (options.number("momentum"), options.number("decay"));
    let mut p = Vector::zeros(oracle.problem.dimension());
    let (mut v, mut t) = (p.clone(), 0.0);
    let absorb = move |g: &Vector| {
        p = beta * &p + (1.0 - beta) * g;
        v = rho * &v + (1.0 - rho) * g.component_mul(g);
        t += 1.0;
        Moments { p: Some(&p / (1.0 - libm::pow(beta, t))), v: &v / (1.0 - libm::pow(rho, t)) }
    };
    Ok(Adaptive::begin(
        oracle,
        options,
        "the root mean square of its recent gradients",
        Box::new(absorb),
    ))
}
