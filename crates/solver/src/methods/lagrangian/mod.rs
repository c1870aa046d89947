//! Methods that solve the KKT conditions for x and the multipliers together.

pub(crate) mod affine;
mod arrow_hurwicz;
pub(crate) mod curvature;
pub(crate) mod elastic;
mod elimination;
mod equality_newton;
mod infeasible_newton;
pub(crate) mod kkt;
mod lagrange_newton;
pub(crate) mod picture;
pub(crate) mod region;
mod rescue;
pub(crate) mod residual;
pub(crate) mod spiral;
mod sqp;
mod trust_sqp;

use crate::Entry;

pub(crate) const METHODS: &[&Entry] = &[
    &sqp::ENTRY,
    &trust_sqp::ENTRY,
    &lagrange_newton::ENTRY,
    &equality_newton::ENTRY,
    &infeasible_newton::ENTRY,
    &elimination::ENTRY,
    &arrow_hurwicz::ENTRY,
];
