//! The six kinds of exercise, one to a file.

pub mod choice;
pub mod formula;
pub mod goal;
pub mod point;
pub mod step;
pub mod value;

use crate::{Feedback, Input};

pub(crate) trait Kind: Send + Sync {
    fn input(&self) -> Input;

    /// An error says why the text is no answer at all.
    fn check(&self, typed: &str) -> Result<Feedback, String>;

    /// A right answer and then the listed wrong ones, as a student would give them.
    fn samples(&self) -> Vec<String>;

    /// The numbers that a worked solution may quote by name.
    fn results(&self) -> Vec<(&'static str, Vec<f64>)> {
        Vec::new()
    }
}
