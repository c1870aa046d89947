//! Methods that stay strictly inside the inequalities and follow the central path.

mod barrier;
mod central_path;
mod mehrotra;
mod path_following;
mod phase_one;
mod primal_dual;
mod standard_newton;
mod standard_path;

use crate::Entry;

pub(crate) const METHODS: &[&Entry] =
    &[&barrier::ENTRY, &primal_dual::ENTRY, &mehrotra::ENTRY, &path_following::ENTRY];
