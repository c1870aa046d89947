//! Methods whose iterates stay feasible.
//!
//! `walk` is the loop that they share, and each method supplies its one iteration. Those that see
//! the set as a whole ask `region` to project or to minimise a model, and may search along an
//! `arc`. Those that see the constraints one by one choose a `face` or a `basis` and follow a
//! `track`.

mod arc;
mod basis;
mod curved;
mod entry;
pub(super) mod face;
mod frank_wolfe;
mod grg;
mod mirror_descent;
mod projected_gradient;
mod projected_newton;
mod reduced_gradient;
pub(super) mod region;
mod rosen;
mod simplicial_decomposition;
pub(super) mod track;
mod two_metric;
pub(super) mod walk;
mod zoutendijk;

use crate::Entry;

pub(crate) const METHODS: &[&Entry] = &[
    &projected_gradient::ENTRY,
    &frank_wolfe::ENTRY,
    &projected_newton::ENTRY,
    &grg::ENTRY,
    &reduced_gradient::ENTRY,
    &rosen::ENTRY,
    &zoutendijk::ENTRY,
    &simplicial_decomposition::ENTRY,
    &two_metric::ENTRY,
    &mirror_descent::ENTRY,
];
