//! Exercises that are checked by properties, and the record of a student's answers.
//!
//! An [`Exercise`] is read from the statements of a lecture's `check` block. A seed makes it a
//! [`Question`], which gives [`Feedback`] on an answer. `docs/exercises.md` has the language and the
//! tolerances. Nothing here knows Markdown, TeX or the browser.

mod audit;
mod condition;
mod entries;
mod feedback;
mod kinds;
mod names;
mod numbers;
pub mod progress;
mod question;
mod source;
mod tolerance;
mod typeset;

pub use feedback::{Feedback, Mark};
pub use kinds::point::read_point;
pub use kinds::step::check_step;
pub use numbers::SEEDS;
pub use question::{Input, Question};
pub use source::Exercise;
pub use typeset::Setting;
