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
const FAMILIES: &[&[&Entry]] = &[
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

const COUNT: usize = {
    let (mut count, mut family) = (0, 0);
    while family < FAMILIES.len() {
        count += FAMILIES[family].len();
        family += 1;
    }
    count
};

/// Every method, family by family.
pub(crate) static ALL: [Entry; COUNT] = {
    let (mut all, mut count, mut family) = ([const { shipped(FAMILIES[0][0]) }; COUNT], 0, 0);
    while family < FAMILIES.len() {
        let mut member = 0;
        while member < FAMILIES[family].len() {
            all[count] = shipped(FAMILIES[family][member]);
            (count, member) = (count + 1, member + 1);
        }
        family += 1;
    }
    all
};

/// What only a method's own page says is already in that page, so the browser need not download it again.
const fn shipped(entry: &Entry) -> Entry {
    if cfg!(target_arch = "wasm32") {
        Entry { idea: "", pitfalls: "", example: "", ..*entry }
    } else {
        Entry { ..*entry }
    }
}
