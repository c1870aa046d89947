//! Rules that shorten a first trial until it passes.
//!
//! Armijo: the first α·shrinkʲ with φ(α) ≤ φ(0) + σαφ′(0). Any decrease: the first with
//! φ(α) < φ(0). Barzilai–Borwein: Armijo from a secant length, against the worst recent value.

use std::collections::VecDeque;

use super::kernel::{Curve, Polynomial, Sample};
use super::line::{Found, Scout};
use crate::notation::number;
use crate::{Reason, Stop, Vector};

pub(super) struct Armijo {
    pub sigma: f64,
    pub shrink: f64,
    pub interpolate: bool,
    pub expand: bool,
}

/// Armijo's test, with `slack` added to φ(0).
pub(super) fn sufficient(scout: &Scout, trial: &mut Sample, sigma: f64, slack: f64) -> bool {
    let start = scout.start();
    scout.change(&start, trial) <= slack + sigma * trial.t * start.slope
}

/// The first of α, α·shrink, … that passes, and how many did not.
fn backtrack(
    scout: &Scout,
    first: f64,
    shrink: f64,
    passes: &dyn Fn(&mut Sample) -> bool,
) -> Result<(Sample, usize), Stop> {
    let (mut alpha, mut cuts) = (first.min(scout.largest()), 0);
    loop {
        let mut trial = scout.sample(alpha);
        if passes(&mut trial) {
            return Ok((trial, cuts));
        }
        scout.call("too long");
        (alpha, cuts) = (alpha * shrink, cuts + 1);
        if scout.exhausted(alpha) {
            return Err(scout.fail());
        }
    }
}

impl Armijo {
    pub fn plain(sigma: f64, shrink: f64) -> Armijo {
        Armijo { sigma, shrink, interpolate: false, expand: false }
    }

    pub fn search(&self, scout: &Scout, alpha: f64) -> Result<Found, Stop> {
        let start = scout.start();
        scout.declare(start.value, self.sigma, None);
        let passes = |trial: &mut Sample| sufficient(scout, trial, self.sigma, 0.0);
        let vertex = if self.interpolate { vertex(scout, alpha) } else { None };
        let first = vertex.unwrap_or(alpha).min(scout.largest());
        let (mut end, cuts) = backtrack(scout, first, self.shrink, &passes)?;
        while self.expand && cuts == 0 && end.t < scout.largest() && !scout.exhausted(f64::MAX) {
            scout.call("passes");
            let mut longer = scout.sample((end.t / self.shrink).min(scout.largest()));
            if !passes(&mut longer) {
                scout.call("too long");
                break;
            }
            end = longer;
            if let Some(far) = scout.escape(&end) {
                return Ok(far);
            }
        }
        let (length, effect) = (number(end.t), scout.effect(&end));
        let asked = number(-self.sigma * end.t * start.slope);
        let why = match vertex {
            _ if cuts > 0 => format!(
                "Backtracking from $α = {}$ ends at $α = {length}$, which {effect}; Armijo's test \
                 asks for {asked}.",
                number(first)
            ),
            _ if end.t > first => {
                format!(
                    "The first trial passes Armijo's test and is lengthened to $α = {length}$, \
                     which {effect}."
                )
            }
            Some(_) => format!(
                "A fitted parabola suggests $α = {length}$, which {effect} and passes Armijo's \
                 test."
            ),
            None => format!("The first trial, $α = {length}$, {effect} and passes Armijo's test."),
        };
        Ok(scout.accept(&end, why))
    }
}

/// The vertex of the parabola with φ(0), φ′(0) and φ(α), if it opens upwards.
fn vertex(scout: &Scout, alpha: f64) -> Option<f64> {
    let probe = scout.sample(alpha.min(scout.largest()));
    scout.call("fitted");
    // A steep wall at α would put the vertex so close to 0 that the step does nothing.
    let vertex = Polynomial::tangent(&scout.start(), &probe).vertex();
    vertex.filter(|&t| t > 1e-8 * probe.t)
}

pub(super) fn any_decrease(scout: &Scout, alpha: f64, shrink: f64) -> Result<Found, Stop> {
    let start = scout.start();
    let (end, _) = backtrack(scout, alpha, shrink, &|trial| trial.value < start.value)?;
    let (drop, promised) = (start.value - end.value, -end.t * start.slope);
    // Left to go on, rounding would break the cycle that exact arithmetic never leaves.
    if drop < 1e-12 * promised {
        return Err(scout.stop(
            Reason::Stalled,
            format!(
                "The steps have stopped making progress: the next lowers {} by only {}, where the \
                 slope predicts {}. Armijo's rule would reject it.",
                scout.name(),
                number(drop),
                number(promised)
            ),
        ));
    }
    let why = format!(
        "The rule accepts any decrease: $α = {}$ {}, which is {}% of what the slope predicts.",
        number(end.t),
        scout.effect(&end),
        number(100.0 * drop / promised)
    );
    Ok(scout.accept(&end, why))
}

/// The rule of Barzilai and Borwein.
pub(super) struct Secant {
    armijo: Armijo,
    short: bool,
    window: usize,
    recent: VecDeque<f64>,
    /// The curvature that the last step met, if it was positive.
    curvature: Option<f64>,
}

impl Secant {
    pub fn new(armijo: Armijo, short: bool, window: usize) -> Secant {
        Secant { armijo, short, window, recent: VecDeque::new(), curvature: None }
    }

    pub fn observe(&mut self, s: &Vector, y: &Vector) {
        let sy = s.dot(y);
        let curvature = if self.short { y.dot(y) / sy } else { sy / s.dot(s) };
        self.curvature = (sy > 0.0).then_some(curvature);
    }

    pub fn search(&mut self, scout: &Scout, alpha: f64) -> Result<Found, Stop> {
        let start = scout.start();
        self.recent.push_front(start.value);
        self.recent.truncate(self.window);
        let Some(curvature) = self.curvature else {
            let found = self.armijo.search(scout, alpha)?;
            let why = format!("No positive curvature is known from the last step. {}", found.why);
            return Ok(Found { why, ..found });
        };
        // This is 1/curvature for d = −g, and the same model's minimum along any other d.
        let secant = -start.slope / (curvature * scout.direction().norm_squared());
        let Armijo { sigma, shrink, .. } = self.armijo;
        let worst = self.recent.iter().copied().reduce(f64::max);
        if let Some(worst) = worst {
            scout.declare(worst, sigma, None);
        }
        let slack = worst.map_or(f64::MAX, |worst| worst - start.value);
        let passes = |trial: &mut Sample| sufficient(scout, trial, sigma, slack);
        let (end, cuts) = backtrack(scout, secant.clamp(1e-10, 1e10), shrink, &passes)?;
        let cut = match cuts {
            0 => ", which".to_owned(),
            _ => format!(". Backtracking cuts that to {}, which", number(end.t)),
        };
        let why = format!(
            "The curvature {} along the last step suggests $α = {}${cut} {}.",
            number(curvature),
            number(secant),
            scout.effect(&end)
        );
        Ok(scout.accept(&end, why))
    }
}
