//! How far each iterate is from the run's limit, and the rate that this suggests.

use std::sync::Arc;

use crate::notation::{count, significant};
use crate::optimality::{Verdict, residual};
use crate::options::Value;
use crate::{Measure, Plan, Problem, Reason, Trace, Vector, registry, solve};

/// Points on one curve. A longer run is sampled evenly.
const MOST_POINTS: usize = 1_200;

/// The point that errors are measured from: where the run converged, or else the minimum that it was nearing.
pub fn limit(problem: &Problem, trace: &Trace) -> Option<Vector> {
    let (stop, judgement) = trace.ending.as_ref()?;
    if judgement.solution.is_some() || judgement.verdict == Verdict::Unbounded || trace.steps() == 0
    {
        return judgement.solution.clone();
    }
    let from = if stop.reason == Reason::Diverged { trace.at(0) } else { trace.last() };
    let mut plan =
        Plan::new(registry::find(registry::DEFAULT).ok().filter(|&auto| auto != trace.plan.entry)?);
    plan.options.set("max-steps", Value::Number(100.0)).ok()?;
    let polished =
        solve(&Arc::new(Problem { start: from.step.x.clone(), ..problem.clone() }), &plan);
    polished.judgement().filter(|judgement| judgement.verdict == Verdict::Minimum)?.solution.clone()
}

/// One measure of error along a run.
#[derive(Clone, Debug)]
pub struct Curve {
    pub measure: Measure,
    /// Step and error. Empty if the measure needs a limit and none is known.
    pub points: Vec<(usize, f64)>,
    /// Errors below this are rounding, and say nothing about a rate.
    floor: f64,
    /// Whether the error in f is small only because the iterates break the constraints.
    misleads: bool,
}

impl Curve {
    pub fn new(
        problem: &Problem,
        trace: &Trace,
        limit: Option<&Vector>,
        measure: Measure,
    ) -> Curve {
        let best = limit.map(|x| problem.sense.signed(problem.objective.value(x.as_slice())));
        let error = |k: usize| {
            let iterate = trace.at(k);
            match measure {
                Measure::Value => Some((iterate.f - best?).abs()),
                Measure::Distance => Some((&iterate.step.x - limit?).norm()),
                Measure::Residual => {
                    Some(residual(problem, &iterate.step.x, iterate.step.multipliers.as_ref()))
                }
                Measure::Violation => Some(iterate.violation),
            }
        };
        // An odd stride shows both sides of a zigzag.
        let steps =
            (0..trace.steps()).step_by((trace.steps() / MOST_POINTS) | 1).chain([trace.steps()]);
        let points: Vec<(usize, f64)> = steps.filter_map(|k| Some((k, error(k)?))).collect();
        let scale = match measure {
            Measure::Value => best.map_or(0.0, f64::abs),
            Measure::Distance => limit.map_or(0.0, Vector::norm),
            Measure::Residual | Measure::Violation => 0.0,
        };
        let first = points.first().map_or(0.0, |&(_, error)| error.min(1.0));
        let floor = 1e-14 * scale.max(first);
        let is_outside =
            |&(k, error): &(usize, f64)| trace.at(k).violation > 1e5 * error.max(floor);
        let misleads = measure == Measure::Value
            && 4 * points.iter().filter(|point| is_outside(point)).count() > points.len();
        Curve { measure, floor, points, misleads }
    }

    /// The rate that the end of the curve suggests, if it suggests any.
    pub fn rate(&self) -> Option<Rate> {
        (!self.misleads).then_some(())?;
        let begin = self.points.iter().position(|&(_, error)| error > self.floor)?;
        let end = self.points.iter().rposition(|&(_, error)| error > self.floor)?;
        let usable = &self.points[begin..=end];
        let largest = usable.iter().map(|&(_, error)| error).fold(0.0, f64::max);
        // From far above the floor straight through it: the method arrived, it did not converge.
        let arrival = self.points.get(end + 1).filter(|_| {
            self.points[end].1 > 1e-4 * largest && self.points[end].1 > 1e9 * self.floor
        });
        match arrival {
            Some(&(k, _)) => Some(Rate::Finite { steps: k }),
            None => Rate::of_tail(usable),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rate {
    /// The error is zero, to rounding, from this step on.
    Finite {
        steps: usize,
    },
    /// The ratios of errors tend to zero; with e₊ ≈ C·eᵖ if the order p is steady enough to name.
    Superlinear {
        order: Option<f64>,
    },
    /// e₊ ≈ ratio·e
    Linear {
        ratio: f64,
    },
    /// e ≈ C/kᵖ
    Sublinear {
        power: f64,
    },
    Growing {
        ratio: f64,
    },
}

impl Rate {
    /// Compares the fall of ln e over the last two quarters of the run.
    fn of_tail(points: &[(usize, f64)]) -> Option<Rate> {
        let last = points.len().checked_sub(1).filter(|&last| last >= 2)?;
        let block = if last < 8 { 1 } else { last / 8 * 2 };
        let slope = |from: usize, to: usize| {
            libm::log(points[to].1 / points[from].1) / (points[to].0 - points[from].0) as f64
        };
        let (early, late) = (slope(last - 2 * block, last - block), slope(last - block, last));
        let ratio = libm::exp(slope(last - 2 * block, last));
        let order = |i: usize| slope(i - 1, i) / slope(i - 2, i - 1);
        let accelerating =
            order(last) > 1.4 && slope(last - 1, last) < -2.5 && slope(last - 2, last - 1) < -0.5;
        // An error that still rises once it is small, as that of golden section or of a method with
        // momentum does, can end in a trough by luck.
        let halfway = (points[0].1 * points[last].1).sqrt();
        let wobbles =
            (1..=last).any(|i| points[i - 1].1 < halfway && points[i].1 > 1.5 * points[i - 1].1);
        if accelerating && !wobbles && (last == 2 || order(last - 1) > 1.15) {
            let steady = last > 2 && (order(last) / order(last - 1) - 1.0).abs() < 0.3;
            Some(Rate::Superlinear { order: steady.then(|| order(last)) })
        } else if early > 1e-3 && late > 1e-3 && (late / early - 1.0).abs() < 0.2 {
            Some(Rate::Growing { ratio })
        } else if !(early < -1e-9 && late < -1e-9) {
            None
        } else if late / early > 1.6 && late < -1.5 && last >= 8 && !wobbles {
            Some(Rate::Superlinear { order: None })
        } else if last >= 20
            && (0.55..0.82).contains(&(late / early))
            && is_power_law(&points[last / 4..])
        {
            let (a, b) = (points[last - 2 * block], points[last]);
            Some(Rate::Sublinear {
                power: libm::log(a.1 / b.1) / libm::log(b.0 as f64 / a.0 as f64),
            })
        } else {
            (0.7..1.4).contains(&(late / early)).then_some(Rate::Linear { ratio })
        }
    }

    /// In [`crate::notation`].
    pub fn describe(&self) -> String {
        // 0.9991 must not be shown as 1.
        let near_one = |ratio: f64| {
            significant(
                ratio,
                2 + (-libm::log10((1.0 - ratio).abs())).clamp(0.5, 9.0).round() as usize,
            )
        };
        match *self {
            Rate::Finite { steps } => format!("zero, to rounding, after {}", count(steps, "step")),
            Rate::Superlinear { order: Some(order) } => {
                format!("superlinear, order about {}", significant(order, 2))
            }
            Rate::Superlinear { order: None } => "superlinear".to_owned(),
            Rate::Linear { ratio } => format!("linear (order 1), ratio about {}", near_one(ratio)),
            Rate::Sublinear { power } => {
                format!("sublinear, about $1/k^{{{}}}$", significant(power, 2))
            }
            Rate::Growing { ratio } => format!("growing, ratio about {}", near_one(ratio)),
        }
    }
}

/// Whether ln e is straight against ln k.
fn is_power_law(points: &[(usize, f64)]) -> bool {
    let log = |&(k, error): &(usize, f64)| (libm::log(k as f64), libm::log(error));
    let (first, last) = (log(&points[0]), log(&points[points.len() - 1]));
    let off_line = |(k, error): (f64, f64)| {
        (error - first.1) / (last.1 - first.1) - (k - first.0) / (last.0 - first.0)
    };
    points.iter().all(|point| off_line(log(point)).abs() < 0.1)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rate(steps: usize, error: impl Fn(f64) -> f64) -> Option<Rate> {
        let points = (0..=steps).map(|k| (k, error(k as f64))).collect();
        Curve { measure: Measure::Distance, points, floor: 1e-14, misleads: false }.rate()
    }

    fn says(steps: usize, error: impl Fn(f64) -> f64) -> String {
        rate(steps, error).map(|rate| crate::notation::plain(&rate.describe())).unwrap_or_default()
    }

    #[test]
    fn known_sequences_get_their_rates() {
        assert_eq!(says(60, |k| 0.8f64.powf(k)), "linear (order 1), ratio about 0.8");
        assert_eq!(says(900, |k| 0.9991f64.powf(k)), "linear (order 1), ratio about 0.9991");
        assert_eq!(
            says(41, |k| 0.8f64.powf(k) * (1.0 + k % 2.0)),
            "linear (order 1), ratio about 0.8"
        );
        assert_eq!(says(7, |k| 0.5f64.powf(2f64.powf(k))), "superlinear, order about 2");
        assert_eq!(says(9, |k| 0.5f64.powf(1.618f64.powf(k))), "superlinear, order about 1.6");
        assert_eq!(says(500, |k| (k + 1.0).powi(-2)), "sublinear, about 1/k²");
        assert_eq!(says(30, |k| 4f64.powf(k)), "growing, ratio about 4");
        assert_eq!(
            says(2, |k| if k < 2.0 { 3.0 - k } else { 0.0 }),
            "zero, to rounding, after 2 steps"
        );
    }

    #[test]
    fn a_lucky_end_is_not_superlinear() {
        let luck = |k: f64| match k {
            13.0 => 1e-3,
            14.0 => 10.0,
            15.0 => 2.0,
            16.0 => 0.01,
            _ => 1.0,
        };
        assert!(!says(16, |k| 0.4f64.powf(k) * luck(k)).contains("superlinear"));
    }

    #[test]
    fn a_cycle_or_a_single_step_has_no_rate() {
        assert_eq!(rate(40, |k| 1.0 + k % 2.0), None);
        assert_eq!(rate(1, |k| 2.0 - k), None);
    }
}
