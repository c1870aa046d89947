//! Integer and global methods. Each keeps a bound and an incumbent, and ends when they meet.

mod branch_and_bound;
mod gomory;
mod interval_search;
mod lagrangian_relaxation;
mod pictures;
mod rational_tableau;
mod repair;
mod standing;

use crate::Entry;
use crate::need::Need;

pub(super) const METHODS: &[&Entry] = &[
    &branch_and_bound::ENTRY,
    &gomory::ENTRY,
    &lagrangian_relaxation::ENTRY,
    &interval_search::ENTRY,
];

const INTEGER: Need = Need {
    phrase: "a variable that is `integer` or `binary`",
    check: |problem| {
        problem.integer.contains(&true).then_some(()).ok_or("this problem has none".into())
    },
};
