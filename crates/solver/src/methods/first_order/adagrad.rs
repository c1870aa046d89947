//! AdaGrad: v₊ = v + g², x₊ = x − αg/(√v₊ + ε), component by component.

use super::adaptive::{self, Adaptive, Moments};
use crate::method::{Method, Oracle};
use crate::need::UNCONSTRAINED;
use crate::options::Options;
use crate::{Entry, Family, Stop, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "adagrad",
    name: "AdaGrad",
    family: Family::FirstOrder,
    summary: "Slows each variable by the sum of its squared gradients.",
    idea: "A variable that has met large gradients gets a small rate, and a quiet one keeps a \
           large rate. This evens out variables of different scales with no line search and no \
           second derivatives, and the ever-falling rates also average away noise.",
    pitfalls: "The sum never forgets, so the rates only fall, and a distant minimum takes very \
               long to reach. The scaling acts along the axes: it does little for a valley that \
               runs diagonally.",
    pseudocode: &[
        "$g ← ∇f(x)$; stop if it is small",
        "$v_i ← v_i + g_i^2$",
        "$x_i ← x_i − αg_i/(√v_i + ε)$",
    ],
    example: "minimize (x^2 + 10y^2)/2\n\
              start (10, 4)\n\
              method adagrad alpha=2.5\n",
    options: &[&[adaptive::alpha(0.5)], adaptive::OPTIONS],
    needs: &[UNCONSTRAINED],
    begin,
};

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let mut v = Vector::zeros(oracle.problem.dimension());
    let absorb = move |g: &Vector| {
        v += g.component_mul(g);
        Moments { p: None, v: v.clone() }
    };
    Ok(Adaptive::begin(
        oracle,
        options,
        "the root of the sum of its squared gradients",
        Box::new(absorb),
    ))
}
