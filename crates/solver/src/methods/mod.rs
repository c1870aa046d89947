//! The methods, a folder to a family. Adding one is a file and a line in its family's `METHODS`.

use crate::Entry;

/// In the order of [`crate::Family`].
pub(crate) const FAMILIES: &[&[&Entry]] = &[];
