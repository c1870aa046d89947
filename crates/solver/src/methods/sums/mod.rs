//! Methods that see one summand of f at a time, or see the gradient late.

mod aggregated_gradient;
mod asynchronous_gradient;
mod incremental_gradient;
mod incremental_newton;
mod kalman;
mod passes;
mod summands;

use crate::Entry;

pub(super) const METHODS: &[&Entry] = &[
    &incremental_gradient::ENTRY,
    &aggregated_gradient::ENTRY,
    &incremental_newton::ENTRY,
    &kalman::ENTRY,
    &asynchronous_gradient::ENTRY,
];
