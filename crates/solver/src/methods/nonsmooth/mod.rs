//! Methods for functions with kinks, and methods that split a function into easier parts.
//!
//! Those that learn from subgradients keep them as [`cuts`], within a [`frame`] if they need a box.
//! Those that split f read the parts from the formula in [`split`], and hand each part to the one
//! inner solver, [`subproblem`].

mod admm;
pub(super) mod best;
mod bundle;
mod central_cutting_plane;
mod convex_concave;
pub(super) mod convexity;
mod copies;
pub(super) mod cuts;
mod cutting_plane;
mod ellipsoid;
mod epsilon_descent;
pub(super) mod frame;
pub(super) mod lengths;
mod outer;
pub(super) mod polygons;
mod prox;
mod proximal_gradient;
mod proximal_point;
pub(super) mod split;
mod subgradient;
pub(super) mod subproblem;

use crate::Entry;

pub(crate) const METHODS: &[&Entry] = &[
    &bundle::ENTRY,
    &subgradient::ENTRY,
    &epsilon_descent::ENTRY,
    &cutting_plane::ENTRY,
    &central_cutting_plane::ENTRY,
    &ellipsoid::ENTRY,
    &proximal_point::ENTRY,
    &proximal_gradient::ENTRY,
    &admm::ENTRY,
    &convex_concave::ENTRY,
];
