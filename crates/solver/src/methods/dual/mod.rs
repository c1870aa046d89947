//! Methods that put prices on constraints, or share out what the constraints allow.
//!
//! A [`market`] says which constraints are priced and finds the best reply to given prices.
//! [`blocks`] reads from the formulas which groups of variables can reply on their own.

mod allotment;
mod ascent;
mod blocks;
mod dantzig_wolfe;
mod hildreth;
mod market;
mod resource_allocation;

use crate::Entry;

pub(crate) const METHODS: &[&Entry] =
    &[&ascent::ENTRY, &hildreth::ENTRY, &dantzig_wolfe::ENTRY, &resource_allocation::ENTRY];
