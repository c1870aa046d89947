//! Searches that bound the optimum over a whole box, and so can prove what a local method cannot.
//!
//! `search` is branch and bound in interval arithmetic, with `assess` to judge a box, and `descent` and
//! `witness` to find feasible points and prove them so. `tree` is branch and bound on whole-number
//! variables, with bounds from `relaxation`. `prover` puts the first to work for a verdict.

mod assess;
mod convexity;
mod descent;
pub(crate) mod dual;
pub(crate) mod fraction;
mod prover;
pub(crate) mod region;
pub(crate) mod relaxation;
pub(crate) mod search;
pub(crate) mod tree;
mod witness;

use std::sync::Arc;

pub use prover::{Claim, Conclusion, Prover};
pub(crate) use witness::holds;

use crate::{Interval, Problem, Vector};
use descent::Descent;
use search::{Gap, Search};

/// What a search has established about the least value of a problem's minimised function.
#[derive(Clone, Debug)]
pub struct Minimum {
    /// The best feasible point found.
    pub x: Option<Vector>,
    /// The function there; +∞ without a point.
    pub value: f64,
    /// Proved: no feasible point of the box is lower. +∞ if there is none.
    pub bound: f64,
    /// Whether the two agree to the tolerance.
    pub is_settled: bool,
}

/// A feasible point of the box, downhill from x and with the same whole numbers, if one is found.
pub(crate) fn descended(problem: &Problem, sides: &[Interval], x: &Vector) -> Option<Vector> {
    let mut descent = Descent::from(problem, sides, x)?;
    while descent.advance(problem, sides) {}
    Some(descent.x)
}

/// The global minimum over a box, whose sides may be infinite, to `tol`·max(1, |value|).
///
/// At most `boxes` boxes are split. Constraints and whole-number variables are respected.
pub fn minimum(problem: &Arc<Problem>, sides: &[Interval], tol: f64, boxes: usize) -> Minimum {
    let mut search = Search::new(problem, sides, Gap { absolute: tol, relative: tol });
    search.run(boxes);
    Minimum {
        value: search.upper,
        bound: search.lower(),
        is_settled: search.is_settled(),
        x: search.best,
    }
}
