//! A chain of line minimisations that use values alone.

use super::stopping::check_floor;
use crate::method::Oracle;
use crate::options::Options;
use crate::search::{Exact, Line};
use crate::{Step, Stop, Vector};

pub(crate) struct Legs {
    pub x: Vector,
    pub f: f64,
    exact: Exact,
    escape: Option<Stop>,
}

impl Legs {
    /// For a method that lists the option `search`.
    pub fn new(options: &Options, x: Vector, f: f64) -> Legs {
        Legs { x, f, exact: Exact::new(options), escape: None }
    }

    /// Moves to a minimum on the line along ±d.
    pub fn minimise(&mut self, oracle: &Oracle, d: &Vector, line: usize, opening: &str) -> Step {
        let x = &self.x;
        let phi = Line::new(x, d, self.f, f64::NAN, |alpha| oracle.value(&(x + alpha * d)));
        let mut found = self.exact.both_ways(phi);
        self.escape = self.escape.take().or(found.escape.take());
        (self.x, self.f) = (found.point(), found.value);
        found.step(line, opening)
    }

    /// The end of the run, if one of the lines had no minimum.
    pub fn check(&self) -> Result<(), Stop> {
        self.escape.clone().map_or_else(|| check_floor(self.f), Err)
    }
}
