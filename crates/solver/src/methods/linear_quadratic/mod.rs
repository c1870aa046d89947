//! Methods made for linear and quadratic programs.

mod active_set;
mod dictionary;
mod pdhg;
mod simplex;

use crate::Entry;

pub(crate) const METHODS: &[&Entry] = &[&simplex::ENTRY, &active_set::ENTRY, &pdhg::ENTRY];
