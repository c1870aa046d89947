//! Rules that take a length without testing it: constant, diminishing, or picked by the user.

use super::backtrack::sufficient;
use super::kernel::Curve;
use super::line::{Found, Scout};
use super::wolfe::Window;
use crate::notation::{list, number};
use crate::{Curvature, Reason, Stop};

pub(super) struct Constant {
    /// What an overshoot multiplies later steps by, if the rule watches for one.
    shrink: Option<f64>,
    factor: f64,
}

impl Constant {
    pub fn new(shrink: Option<f64>) -> Constant {
        Constant { shrink, factor: 1.0 }
    }

    pub fn step(&mut self, scout: &Scout, alpha: f64) -> Found {
        let mut end = scout.sample((self.factor * alpha).min(scout.largest()));
        let kind = if end.t < self.factor * alpha { "largest allowed" } else { "fixed" };
        let mut why =
            format!("The {kind} step length $α = {}$ {}.", number(end.t), scout.effect(&end));
        if let Some(shrink) = self.shrink.filter(|_| scout.slope_at(&mut end) > 0.0) {
            self.factor *= shrink;
            let later = number(self.factor * alpha);
            why += &format!(" It ends going uphill, so later steps use $α = {later}$.");
        }
        scout.accept(&end, why)
    }
}

/// α/(k + 1)
pub(super) fn diminishing(scout: &Scout, alpha: f64, k: usize) -> Found {
    let end = scout.sample((alpha / (k + 1) as f64).min(scout.largest()));
    let why = format!(
        "The schedule gives $α = {}$, which {}; its lengths now add up to {}.",
        number(end.t),
        scout.effect(&end),
        number(alpha * harmonic(k + 1))
    );
    scout.accept(&end, why)
}

/// 1 + 1/2 + … + 1/n, to more digits than are shown.
fn harmonic(n: usize) -> f64 {
    let summed = n.min(1000);
    let head: f64 = (1..=summed).map(|j| 1.0 / j as f64).sum();
    head + libm::log((n as f64 + 0.5) / (summed as f64 + 0.5))
}

pub(super) struct Manual {
    lengths: std::vec::IntoIter<f64>,
    window: Window,
}

impl Manual {
    pub fn new(lengths: Vec<f64>, window: Window) -> Manual {
        Manual { lengths: lengths.into_iter(), window }
    }

    /// Takes the next length at which φ has a value, or waits for one.
    pub fn step(&mut self, scout: &Scout) -> Result<Found, Stop> {
        let (start, Window { sigma, test, .. }) = (scout.start(), &self.window);
        scout.declare(start.value, *sigma, Some(*test));
        let mut trials = self.lengths.by_ref().map(|t| scout.sample(t.min(scout.largest())));
        let Some(mut end) = trials.find(|trial| trial.value.is_finite()) else {
            let refusal = match scout.trials() {
                0 => String::new(),
                _ => format!(
                    "The last length is refused, because {} has no finite value there. ",
                    scout.name()
                ),
            };
            let message = format!(
                "{refusal}Pick the next length $α$ on the line-search plot, or add it to \
                 `lengths`. The slope along the direction is {}.",
                number(start.slope)
            );
            return Err(Stop { waits: true, ..scout.stop(Reason::MaxSteps, message) });
        };
        let (Curvature::Wolfe(c) | Curvature::StrongWolfe(c) | Curvature::Goldstein(c)) = *test;
        let slope = scout.slope_at(&mut end);
        let mut tests = vec![("Armijo's decrease test", sufficient(scout, &mut end, *sigma, 0.0))];
        if slope.is_finite() {
            tests.push(("Wolfe's slope test", slope >= c * start.slope));
            tests.push(("the strong Wolfe slope test", slope.abs() <= c * start.slope.abs()));
        }
        let clause = |verb: &str, wanted: bool| {
            let names: Vec<String> = tests
                .iter()
                .filter(|test| test.1 == wanted)
                .map(|test| test.0.to_owned())
                .collect();
            (!names.is_empty()).then(|| format!("{verb} {}", list(&names, "and")))
        };
        let clauses: Vec<String> =
            [clause("passes", true), clause("fails", false)].into_iter().flatten().collect();
        let (length, effect) = (number(end.t), scout.effect(&end));
        let why = format!("Your length $α = {length}$ {effect}. It {}.", clauses.join(", but "));
        Ok(scout.accept(&end, why))
    }
}
