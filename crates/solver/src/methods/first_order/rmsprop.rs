//! RMSProp: v₊ = ρv + (1 − ρ)g², x₊ = x − αg/(√v₊ + ε), component by component.

use super::adaptive::{self, Adaptive, Moments};
use crate::method::{Method, Oracle};
use crate::need::UNCONSTRAINED;
use crate::options::Options;
use crate::{Entry, Family, Stop, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "rmsprop",
    name: "RMSProp",
    family: Family::FirstOrder,
    summary: "Divides each variable's gradient by its recent typical size.",
    idea: "It is AdaGrad with a fading memory. Each gradient component is divided by the root of \
           a running mean of its squares, so every variable moves about $α$ a step, whether its \
           slope is steep or gentle.",
    pitfalls: "The steps do not shrink with the gradient, so with a fixed $α$ the run usually \
               ends by oscillating about the minimum at a distance of about $α/2$. The scaling \
               acts only along the axes.",
    pseudocode: &[
        "$g ← ∇f(x)$; stop if it is small",
        "$v_i ← ρv_i + (1 − ρ)g_i^2$",
        "$x_i ← x_i − αg_i/(√v_i + ε)$",
    ],
    example: "minimize (x^2 + 10y^2)/2\n\
              start (10, 4)\n\
              method rmsprop alpha=0.7 max-steps=60\n",
    options: &[&[adaptive::alpha(0.05), adaptive::decay(0.9)], adaptive::OPTIONS],
    needs: &[UNCONSTRAINED],
    begin,
};

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let (rho, mut v) = (options.number("decay"), Vector::zeros(oracle.problem.dimension()));
    let absorb = move |g: &Vector| {
        v = rho * &v + (1.0 - rho) * g.component_mul(g);
        Moments { p: None, v: v.clone() }
    };
    Ok(Adaptive::begin(
        oracle,
        options,
        "the root mean square of its recent gradients",
        Box::new(absorb),
    ))
}
