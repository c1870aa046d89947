//! The sheet language: reading it, editing it in place and carrying it in links.
//!
//! The text is the only state. [`read`] turns it into a [`Form`] to show and a [`Study`] to run,
//! and [`edit`] turns a change made in the form back into text.

pub mod drawing;
mod edit;
mod foreign;
mod form;
mod layout;
pub mod link;
mod read;
mod study;

pub use edit::{Edit, assign, edit};
pub use foreign::foreign_format;
pub use form::{Field, Form, MethodLine, Slider, Toggle};
pub use read::{Sheet, read};
pub use study::{Fit, Panel, Study};
pub use switchback_formula::{Datum, Diagnostic, Fix};

/// The most `method` lines that a sheet may have.
pub const MOST_RUNS: usize = 12;
