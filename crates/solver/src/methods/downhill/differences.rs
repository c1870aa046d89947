//! Gradients, exact or from differences of values.

use crate::Vector;
use crate::method::Oracle;
use crate::optimality::gauge::axis;
use crate::options::{Fallback, Options, Range, Spec};

pub(crate) const DIFFERENCES: &[Spec] = &[
    Spec::choice(
        "differences",
        "Differences",
        &["none", "forward", "central", "switch"],
        "Estimates the gradient from values. `switch` changes from forward to central differences \
         once $‖∇f‖ < 0.001$.",
    ),
    Spec::new(
        "spacing",
        "Spacing $h$",
        Fallback::Derived("$max(1, |x_i|)$ times 1.5e−8 forward, or 6e−6 central"),
        "How far apart the differenced points are.",
    )
    .or_number(Range::POSITIVE)
    .when("differences", &["forward", "central", "switch"]),
];

#[derive(Clone, Copy, PartialEq)]
enum Scheme {
    Exact,
    Forward,
    Central,
    Switch,
}

#[derive(Clone, Copy)]
pub(crate) struct Differences {
    scheme: Scheme,
    spacing: Option<f64>,
}

impl Differences {
    pub const NONE: Differences = Differences { scheme: Scheme::Exact, spacing: None };

    pub fn new(options: &Options) -> Differences {
        let scheme = match options.word("differences") {
            "forward" => Scheme::Forward,
            "central" => Scheme::Central,
            "switch" => Scheme::Switch,
            _ => Scheme::Exact,
        };
        Differences { scheme, spacing: options.try_number("spacing") }
    }

    /// The kind of differences in use, if any.
    pub fn name(self) -> Option<&'static str> {
        match self.scheme {
            Scheme::Exact => None,
            Scheme::Central => Some("Central"),
            Scheme::Forward | Scheme::Switch => Some("Forward"),
        }
    }

    /// `f` is the value at x, if known.
    pub(super) fn gradient(self, oracle: &Oracle, x: &Vector, f: Option<f64>) -> Vector {
        let n = x.len();
        let spacing = |i: usize, usual: f64| self.spacing.unwrap_or(usual * x[i].abs().max(1.0));
        let beside = |i, h| oracle.value(&(x + h * axis(n, i)));
        match self.scheme {
            Scheme::Exact => oracle.gradient(x),
            Scheme::Central => Vector::from_fn(n, |i, _| {
                let h = spacing(i, 6e-6);
                (beside(i, h) - beside(i, -h)) / (2.0 * h)
            }),
            Scheme::Forward | Scheme::Switch => {
                let f = f.unwrap_or_else(|| oracle.value(x));
                Vector::from_fn(n, |i, _| (beside(i, spacing(i, 1.5e-8)) - f) / spacing(i, 1.5e-8))
            }
        }
    }

    /// Switches to central differences if it is time to, and says whether it did.
    pub(super) fn sharpen(&mut self, g: &Vector) -> bool {
        let due = self.scheme == Scheme::Switch && g.norm() < 1e-3;
        if due {
            self.scheme = Scheme::Central;
        }
        due
    }
}
