//! When a method that knows the gradient has finished.

use crate::linalg::is_finite;
use crate::notation::{number, point};
use crate::options::{Options, Spec};
use crate::{Reason, Stop, Vector};

pub(crate) const STOP: Spec = Spec::choice(
    "stop",
    "Stop on",
    &["gradient", "relative", "step"],
    "What is held against `tol`: the length of the gradient, that length over its first value, or \
     the last step over $max(1, ‖x‖)$.",
);

#[derive(Clone, Copy)]
enum Test {
    Gradient,
    Relative { first: f64 },
    Step,
}

pub(crate) struct Stopping {
    test: Test,
    pub tol: f64,
    /// The last step, over max(1, ‖x‖).
    stride: f64,
}

impl Stopping {
    /// For a method that lists [`STOP`], whose first gradient is g.
    pub fn new(options: &Options, g: &Vector) -> Stopping {
        let test = match options.word("stop") {
            "relative" => Test::Relative { first: g.norm() },
            "step" => Test::Step,
            _ => Test::Gradient,
        };
        Stopping { test, tol: options.tol(), stride: f64::INFINITY }
    }

    pub fn record(&mut self, from: &Vector, to: &Vector) {
        self.stride = (to - from).norm() / to.norm().max(1.0);
    }

    pub fn check(&self, x: &Vector, g: &Vector) -> Result<(), Stop> {
        check_defined(x, g)?;
        let (what, size) = match self.test {
            Test::Relative { first } if g.norm() > 0.0 => {
                ("The gradient has shrunk enough: $‖∇f‖/‖∇f(x_0)‖", g.norm() / first)
            }
            Test::Step if g.norm() > 0.0 => {
                ("The last step was short enough: $‖s‖/max(1, ‖x‖)", self.stride)
            }
            _ => (SMALL_GRADIENT, g.norm()),
        };
        check_small(what, size, self.tol)
    }
}

pub(crate) const SMALL_GRADIENT: &str = "The gradient is small enough: $‖∇f‖";

/// Converged if size ≤ tol. `what` opens the sentence and the formula that names the size.
pub(crate) fn check_small(what: &str, size: f64, tol: f64) -> Result<(), Stop> {
    if size <= tol {
        let (size, tol) = (number(size), number(tol));
        return Err(
            Reason::Converged.because(format!("{what} = {size}$ is within the tolerance {tol}."))
        );
    }
    Ok(())
}

pub(crate) fn check_defined(x: &Vector, g: &Vector) -> Result<(), Stop> {
    if !is_finite(g.as_slice()) {
        Err(Reason::Undefined.because(format!("The gradient has no finite value at {}.", point(x))))
    } else if g.amax() > 1e150 {
        Err(Reason::Diverged.because(format!(
            "The gradient has grown to {}, and the numbers are about to overflow.",
            number(g.amax())
        )))
    } else {
        Ok(())
    }
}

/// Searches steer away from overflow, so without this a run would come to rest at the edge of it.
pub(crate) fn check_floor(f: f64) -> Result<(), Stop> {
    if f < -1e100 {
        let message =
            format!("$f$ has fallen to {}, and the numbers are about to overflow.", number(f));
        return Err(Reason::Diverged.because(message));
    }
    Ok(())
}
