//! Rules that turn down short steps as well as long ones.
//!
//! α is too long if it fails Armijo's test. It is too short if φ′(α) < cφ′(0) (Wolfe) or
//! φ(α) < φ(0) + cαφ′(0) (Goldstein). Strong Wolfe asks for |φ′(α)| ≤ c|φ′(0)|. Each doubles α until
//! a trial is too long, and then closes in between the two kinds.

use super::backtrack::sufficient;
use super::kernel::{Curve, Sample, cubic_minimiser};
use super::line::{Found, Scout};
use crate::notation::number;
use crate::{Curvature, Reason, Stop};

pub(super) struct Window {
    pub sigma: f64,
    pub test: Curvature,
    pub interpolate: bool,
}

enum Outcome {
    Long,
    Short,
    /// Lower than any trial so far, but already climbing steeply.
    Past,
    Accepted,
}

impl Window {
    pub fn new(sigma: f64, test: Curvature) -> Result<Window, Stop> {
        let (Curvature::Wolfe(c) | Curvature::StrongWolfe(c) | Curvature::Goldstein(c)) = test;
        if sigma >= c {
            return Err(Reason::NotApplicable.because(format!(
                "`sigma` must be below `curvature`, or there may be no length that passes both \
                 tests. Here $σ = {}$ and $c = {}$.",
                number(sigma),
                number(c)
            )));
        }
        Ok(Window { sigma, test, interpolate: false })
    }

    pub fn search(&self, scout: &Scout, alpha: f64) -> Result<Found, Stop> {
        if !scout.has_slopes() && !matches!(self.test, Curvature::Goldstein(_)) {
            return Err(Reason::NotApplicable.because(
                "The Wolfe rules need the slope at each trial, and this search has none. Try \
                 `step=armijo`.",
            ));
        }
        scout.declare(scout.start().value, self.sigma, Some(self.test));
        // lo passes Armijo's test, and an acceptable length lies between it and hi.
        let (mut lo, mut hi) = (scout.start(), None::<Sample>);
        let mut t = alpha.min(scout.largest());
        loop {
            let mut trial = scout.sample(t);
            match self.judge(scout, &lo, &mut trial, hi.map_or(1.0, |hi| hi.t - lo.t)) {
                Outcome::Accepted => return Ok(scout.accept(&trial, self.explain(scout, &trial))),
                Outcome::Long => {
                    scout.call(if trial.t > lo.t { "too long" } else { "too short" });
                    hi = Some(trial);
                }
                outcome => {
                    scout.call(if trial.slope > 0.0 { "too long" } else { "too short" });
                    if matches!(outcome, Outcome::Past) {
                        hi = Some(lo);
                    }
                    lo = trial;
                }
            }
            t = match &mut hi {
                Some(hi) if is_closed(scout, &lo, hi) => return settle(scout, &lo),
                Some(hi) => self.between(scout, &lo, hi),
                None if t >= scout.largest() => return settle(scout, &lo),
                None => match scout.escape(&lo) {
                    Some(far) => return Ok(far),
                    None => (2.0 * t).min(scout.largest()),
                },
            };
        }
    }

    /// `ahead` has the sign of hi − lo.
    fn judge(&self, scout: &Scout, lo: &Sample, trial: &mut Sample, ahead: f64) -> Outcome {
        let start = scout.start();
        if !sufficient(scout, trial, self.sigma, 0.0) {
            return Outcome::Long;
        }
        let short = match self.test {
            Curvature::Goldstein(c) => scout.change(&start, trial) < c * trial.t * start.slope,
            Curvature::StrongWolfe(_) if scout.change(lo, trial) >= 0.0 => return Outcome::Long,
            _ if !scout.slope_at(trial).is_finite() => return Outcome::Long,
            Curvature::Wolfe(c) => trial.slope < c * start.slope,
            Curvature::StrongWolfe(c) if trial.slope.abs() <= -c * start.slope => false,
            Curvature::StrongWolfe(_) if trial.slope * ahead >= 0.0 => return Outcome::Past,
            Curvature::StrongWolfe(_) => true,
        };
        if short { Outcome::Short } else { Outcome::Accepted }
    }

    fn between(&self, scout: &Scout, lo: &Sample, hi: &mut Sample) -> f64 {
        let fitted = self.interpolate.then(|| {
            scout.slope_at(hi);
            if lo.t < hi.t { cubic_minimiser(lo, hi) } else { cubic_minimiser(hi, lo) }
        });
        let share = fitted.flatten().map_or(0.5, |t| ((t - lo.t) / (hi.t - lo.t)).clamp(0.1, 0.9));
        lo.t + share * (hi.t - lo.t)
    }

    fn explain(&self, scout: &Scout, end: &Sample) -> String {
        let start = scout.start();
        let opening = match scout.trials() {
            1 => format!("The first trial, $α = {}$,", number(end.t)),
            n => format!("Trial {n}, $α = {}$,", number(end.t)),
        };
        let slopes = || format!("from {} to {}", number(start.slope), number(end.slope));
        let second = match self.test {
            Curvature::Wolfe(_) => {
                format!(" and takes the slope {}, meeting the Wolfe conditions", slopes())
            }
            Curvature::StrongWolfe(_) => {
                format!(" and takes the slope {}, meeting the strong Wolfe conditions", slopes())
            }
            Curvature::Goldstein(c) => format!(
                ", between Goldstein's limits of {} and {}",
                number(-self.sigma * end.t * start.slope),
                number(-c * end.t * start.slope)
            ),
        };
        format!("{opening} {}{second}.", scout.effect(end))
    }
}

fn is_closed(scout: &Scout, lo: &Sample, hi: &Sample) -> bool {
    let gap = (hi.t - lo.t).abs();
    gap <= 1e-12 * lo.t || scout.exhausted(gap)
}

/// Takes the best trial that passed Armijo's test when none passes the other test too.
fn settle(scout: &Scout, lo: &Sample) -> Result<Found, Stop> {
    if lo.t == 0.0 {
        return Err(scout.fail());
    }
    let cause = if lo.t >= scout.largest() {
        "The line search has reached its limit"
    } else {
        "No trial passes both tests, as happens at a kink or the edge of the domain"
    };
    let why =
        format!("{cause}, so it settles for $α = {}$, which {}.", number(lo.t), scout.effect(lo));
    Ok(scout.accept(lo, why))
}
