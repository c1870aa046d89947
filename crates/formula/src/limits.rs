//! How much a formula may ask for. Anything larger is refused by name.

/// Bytes in a sheet, and so in a formula.
pub const BYTES: usize = 100_000;
/// Brackets, powers and calls inside one another.
pub const NESTING: usize = 200;
/// Operations in one formula, once `let`s, functions and sums are written out.
pub const OPERATIONS: usize = 100_000;
/// Operations in all the formulas of a sheet together.
pub const TOTAL_OPERATIONS: usize = 2_000_000;
pub const VARIABLES: usize = 20;
pub const LIST_ENTRIES: usize = 10_000;
