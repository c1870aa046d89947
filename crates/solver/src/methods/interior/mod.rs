//! Methods that stay strictly inside the inequalities and follow the central path.

mod barrier;
mod central_path;
mod phase_one;
mod primal_dual;

use crate::Entry;

pub(crate) const METHODS: &[&Entry] = &[&barrier::ENTRY, &primal_dual::ENTRY];
