//! The methods, a folder to a family. Adding one is a file and a line in its family's `METHODS`.

pub(crate) mod interior;
pub(crate) mod lagrangian;
pub(crate) mod penalties;

use crate::Entry;

/// In the order of [`crate::Family`].
pub(crate) const FAMILIES: &[&[&Entry]] =
    &[lagrangian::METHODS, penalties::METHODS, interior::METHODS];
