//! The methods, a folder to a family. Adding one is a file and a line in its family's `METHODS`.

mod auto;
mod derivative_free;
mod downhill;
mod dual;
mod feasible_directions;
mod first_order;
mod global;
pub(crate) mod interior;
pub(crate) mod lagrangian;
mod linear_quadratic;
mod nonsmooth;
mod one_variable;
pub(crate) mod penalties;
mod second_order;
mod sums;

use crate::Entry;

/// In the order of [`crate::Family`].
pub(crate) const FAMILIES: &[&[&Entry]] = &[
    auto::METHODS,
    one_variable::METHODS,
    first_order::METHODS,
    second_order::METHODS,
    derivative_free::METHODS,
    sums::METHODS,
    feasible_directions::METHODS,
    linear_quadratic::METHODS,
    lagrangian::METHODS,
    penalties::METHODS,
    interior::METHODS,
    nonsmooth::METHODS,
    dual::METHODS,
    global::METHODS,
];
