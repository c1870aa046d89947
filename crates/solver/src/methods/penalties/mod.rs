//! Methods that fold the constraints into the objective, and minimise that again and again.
//!
//! Each is a merit function and a rule for updating it. [`outer`] is the one loop around them, and
//! [`inner`] the descent that minimises a smooth merit function.

mod augmented_lagrangian;
mod exact_penalty;
mod exponential_multipliers;
pub(crate) mod inner;
mod insets;
mod lifted;
pub(crate) mod merit;
pub(crate) mod outer;
mod penalty;
pub(crate) mod round;
mod smooth_exact_penalty;

use crate::Entry;

pub(crate) const METHODS: &[&Entry] = &[
    &augmented_lagrangian::ENTRY,
    &penalty::ENTRY,
    &exact_penalty::ENTRY,
    &exponential_multipliers::ENTRY,
    &smooth_exact_penalty::ENTRY,
];
