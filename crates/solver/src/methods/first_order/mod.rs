//! Methods that steer by the gradient alone.

mod adagrad;
mod adam;
mod adaptive;
mod cg;
mod conjugate_directions;
mod coordinate;
mod gradient;
mod heavy_ball;
mod nesterov;
mod partan;
mod rmsprop;
mod scaling;

use crate::Entry;

pub(super) const METHODS: &[&Entry] = &[
    &gradient::ENTRY,
    &cg::ENTRY,
    &heavy_ball::ENTRY,
    &nesterov::ENTRY,
    &coordinate::ENTRY,
    &conjugate_directions::ENTRY,
    &partan::ENTRY,
    &adagrad::ENTRY,
    &rmsprop::ENTRY,
    &adam::ENTRY,
];
