//! Methods that use only values of f.

mod hooke_jeeves;
mod nelder_mead;
mod powell;

use crate::method::Oracle;
use crate::{Entry, Vector};

pub(super) const METHODS: &[&Entry] = &[&nelder_mead::ENTRY, &powell::ENTRY, &hooke_jeeves::ENTRY];

/// A point and its value, which is +∞ outside the domain so that it loses every comparison.
#[derive(Clone)]
struct Probe {
    x: Vector,
    f: f64,
}

impl Probe {
    fn at(oracle: &Oracle, x: Vector) -> Probe {
        let f = oracle.value(&x);
        Probe { x, f: if f.is_finite() { f } else { f64::INFINITY } }
    }
}
