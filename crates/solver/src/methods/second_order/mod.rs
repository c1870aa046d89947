//! Methods that use curvature: computed, learnt from gradients, or read off a sum of squares.

mod bfgs;
mod broyden;
mod curved;
mod dfp;
mod gauss_newton;
mod homotopy;
mod lbfgs;
mod levenberg_marquardt;
mod newton;
mod newton_cg;
mod quasi_newton;
pub(super) mod repair;
mod residuals;
mod sr1;
mod subproblem;
mod trust_region;

use crate::Entry;

pub(super) const METHODS: &[&Entry] = &[
    &newton::ENTRY,
    &bfgs::ENTRY,
    &trust_region::ENTRY,
    &newton_cg::ENTRY,
    &dfp::ENTRY,
    &broyden::ENTRY,
    &sr1::ENTRY,
    &lbfgs::ENTRY,
    &gauss_newton::ENTRY,
    &levenberg_marquardt::ENTRY,
    &homotopy::ENTRY,
];
