//! BFGS: D₊ = VᵀDV + ssᵀ/sᵀy with V = I − ysᵀ/sᵀy, which is Broyden's update with φ = 1.

use super::broyden::member;
use super::quasi_newton::{SELF_SCALE, WOLFE};
use crate::need::UNCONSTRAINED;
use crate::search::{self, Rule};
use crate::{Entry, Family};

pub(super) static ENTRY: Entry = Entry {
    id: "bfgs",
    name: "BFGS",
    family: Family::SecondOrder,
    summary: "Learns the curvature from how the gradient changes along its steps.",
    idea: "A step $s$ and the change $y$ in the gradient reveal the curvature along that step. \
           BFGS keeps an estimate $D$ of the inverse Hessian and alters it as little as it can to \
           make $Dy = s$. It begins as gradient descent and ends nearly as fast as Newton's \
           method, without one second derivative.",
    pitfalls: "The first step knows nothing of scale. The update needs $s^Ty > 0$, which the \
               Wolfe rules ensure and Armijo's does not. $D$ need only become right along the \
               directions travelled, and as it is always positive definite it cannot tell a \
               saddle from a minimum.",
    pseudocode: &[
        "$d ← −D∇f(x)$, with $D = I$ at first",
        "Search; $s ← αd$, $y ←$ change in $∇f$",
        "If $s^Ty ≤ 0$, keep $D$; else $V ← I − ys^T/s^Ty$",
        "$D ← V^TDV + ss^T/s^Ty$",
    ],
    example: "minimize (x^2 + 3y^2)/10 - x*y/5 + y^4/300\n\
              start (-9, 1)\n\
              method bfgs\n",
    options: &[&[SELF_SCALE], WOLFE, search::OPTIONS],
    needs: &[UNCONSTRAINED],
    begin: |oracle, options| Ok(member(oracle, options, Rule::new(options)?, 1.0)),
};
