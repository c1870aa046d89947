//! Optimisation methods that explain their steps, and verdicts on where they end.
//!
//! A [`Problem`] and a [`Plan`] (a method from the [`registry`] with its options) make a [`Run`],
//! which yields a [`Trace`]. Nothing here knows about text, pixels or the browser.

pub mod convergence;
mod driver;
pub mod duality;
mod field;
pub mod global;
mod inset;
mod linalg;
mod local;
mod mark;
mod method;
mod methods;
mod need;
pub mod notation;
pub mod optimality;
pub mod options;
mod partition;
mod problem;
mod qp;
pub mod registry;
mod search;
mod step;
mod structure;
mod trace;

pub use driver::{Arrival, Run, Scout, solve};
pub use field::{Field, Quadratic};
pub use inset::{Inset, Plotted};
pub use linalg::eigen;
pub use mark::{Mark, Shape, Tone};
pub use partition::{Fate, Node, Partition};
pub use problem::{Constraint, Problem, Relation, Sense};
pub use registry::{Entry, Family, Plan};
pub use step::{Curvature, LineSearch, Phase, Quantity, Step, Table, Trial};
pub use switchback_formula::{Function, Interval, Matrix, Sort, Vector};
pub use trace::{Decay, Evaluations, Guarantee, Iterate, Measure, Reason, Stop, Trace};
