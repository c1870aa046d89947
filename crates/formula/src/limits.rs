//! How much a formula may ask for. Anything larger is refused by name.

use std::ops::Range;

use crate::Diagnostic;

/// Bytes in a sheet, and so in a formula.
pub const BYTES: usize = 100_000;
/// Brackets, powers and calls inside one another.
pub const NESTING: usize = 200;
/// Operations in one formula, once `let`s, functions and sums are written out.
pub const OPERATIONS: usize = 100_000;
/// Operations in all the formulas of a sheet together.
pub const TOTAL_OPERATIONS: usize = 2_000_000;
pub const VARIABLES: usize = 20;
pub const CONSTRAINTS: usize = 200;
pub const LIST_ENTRIES: usize = 10_000;

pub fn check_length(text: &str) -> Result<(), Diagnostic> {
    if text.len() <= BYTES {
        return Ok(());
    }
    let message = format!(
        "This text is too long: it has {} kB, and the limit is 100 kB.",
        text.len().div_ceil(1000)
    );
    Err(Diagnostic::new(0..0, message))
}

pub fn check_variables(count: usize, span: Range<usize>) -> Result<(), Diagnostic> {
    if count <= VARIABLES {
        return Ok(());
    }
    Err(Diagnostic::new(span, format!("There are {count} variables; the limit is 20 variables.")))
}

pub fn check_constraints(count: usize, span: Range<usize>) -> Result<(), Diagnostic> {
    if count <= CONSTRAINTS {
        return Ok(());
    }
    Err(Diagnostic::new(span, "There are too many constraints; the limit is 200 constraints."))
}
