//! Verdicts, the inspector and `auto`, against answers that are known independently.

mod automatic;
#[path = "../common/mod.rs"]
mod common;
mod inspector;
mod points;
mod properties;
mod table;
