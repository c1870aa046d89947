//! Davidon–Fletcher–Powell: D₊ = D + ssᵀ/sᵀy − DyyᵀD/yᵀDy, which is Broyden's update with φ = 0.

use super::broyden::member;
use super::quasi_newton::{SELF_SCALE, WOLFE};
use crate::need::UNCONSTRAINED;
use crate::search::{self, Rule, specs};
use crate::{Entry, Family};

pub(super) static ENTRY: Entry = Entry {
    id: "dfp",
    name: "DFP",
    family: Family::SecondOrder,
    summary: "The first quasi-Newton method, by Davidon, Fletcher and Powell.",
    idea: "It keeps an estimate $D$ of the inverse Hessian. After a step $s$ that changes the \
           gradient by $y$, it removes what $D$ believed about $y$ and puts in what the step \
           showed, so that $Dy = s$. With exact searches on a quadratic, $D$ is the inverse \
           Hessian after $n$ steps.",
    pitfalls: "It is very slow to recover from a $D$ that has become too small, which rough \
               searches cause. That is why its search is tighter here than that of BFGS, and why \
               BFGS replaced it.",
    pseudocode: &[
        "$d ← −D∇f(x)$, with $D = I$ at first",
        "Search; $s ← αd$, $y ←$ change in $∇f$",
        "If $s^Ty ≤ 0$, keep $D$",
        "Else $D ← D + ss^T/s^Ty − Dyy^TD/y^TDy$",
    ],
    example: "minimize (x^2 + 5y^2)/4 - x*y/2\n\
              start (-8, 1)\n\
              method dfp step=exact\n",
    options: &[&[SELF_SCALE], WOLFE, &[specs::TIGHT_CURVATURE], search::OPTIONS],
    needs: &[UNCONSTRAINED],
    begin: |oracle, options| Ok(member(oracle, options, Rule::tight(options)?, 0.0)),
};
