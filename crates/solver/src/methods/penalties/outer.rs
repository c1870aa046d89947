//! The outer loop of every penalty, multiplier and barrier method: minimise, update, repeat.
//!
//! A [`Scheme`] says what to minimise and how to update it. This loop deals with the inner solves
//! that go wrong, and names the failures: an unbounded subproblem, local infeasibility, no
//! multiplier.

use super::round::{End, Round};
use crate::local::Local;
use crate::method::{Method, Oracle};
use crate::methods::lagrangian::kkt::{self, Drift};
use crate::notation::number;
use crate::options::{Options, Range, Spec, Value};
use crate::{Problem, Reason, Shape, Step, Stop, Tone, Vector};

pub(crate) const WEIGHT: Spec = Spec::number(
    "weight",
    "First weight $c$",
    Range::POSITIVE,
    1.0,
    "The first price of violating a constraint.",
);

pub(crate) const GROWTH: Spec = Spec::number(
    "growth",
    "Growth",
    Range::at_least(1.0),
    10.0,
    "The factor by which $c$ rises; 1 keeps it fixed.",
);

/// How often c is raised in a row to give a subproblem a minimum.
const MOST_RETREATS: usize = 8;
/// How often in a row an inner solve may run out of steps and be resumed.
const MOST_RESUMED: usize = 4;
/// A weight that has come this far without lowering the violation is not going to.
const HEAVY: f64 = 1e12;
const HEAVIEST: f64 = 1e40;
/// Nor is a fixed one, after this many rounds.
const MOST_STILL: usize = 50;

/// The price c of violation, and how it grows.
pub(crate) struct Weight {
    pub c: f64,
    pub growth: f64,
    /// Whether the user asked for c never to change.
    fixed: bool,
}

impl Weight {
    pub fn new(options: &Options) -> Weight {
        let fixed = options.given(GROWTH.name) == Some(&Value::Number(1.0));
        Weight { c: options.number(WEIGHT.name), growth: options.number(GROWTH.name), fixed }
    }

    /// Raises c, and says so: "$c$ rises to 100".
    pub fn grow(&mut self) -> String {
        self.c *= self.growth;
        format!(
            "$c$ {} {}",
            if self.growth > 1.0 { "rises to" } else { "stays at" },
            number(self.c)
        )
    }
}

pub(crate) trait Scheme: Send + Sync {
    /// Minimises the present merit function from x. Line 1 of the pseudocode must say this.
    fn minimise(&mut self, oracle: &Oracle, x: &Vector) -> Result<(Round, Vector), Stop>;

    /// Updates the merit function after a round that estimated the multipliers w. Returns the step,
    /// and the end of the run if the stopping test is met.
    fn conclude(&mut self, oracle: &Oracle, round: &Round, w: &Vector) -> (Step, Option<Stop>);

    /// Makes the merit function easier after a first inner solve that crept along a curved valley,
    /// and says how.
    fn ease(&mut self) -> Option<String> {
        let weight = self.weight().filter(|weight| !weight.fixed)?;
        weight.c /= 1e4;
        Some(format!(
            "So heavy a first weight makes the steps creep along the constraints, and $c$ is cut \
             to {}.",
            number(weight.c)
        ))
    }

    /// None for a barrier.
    fn weight(&mut self) -> Option<&mut Weight>;
}

pub(crate) struct Outer {
    scheme: Box<dyn Scheme>,
    /// Where the next round starts, with any variables beyond the problem's.
    x: Vector,
    tol: f64,
    ending: Option<Stop>,
    /// Whether any round has been finished.
    begun: bool,
    retreats: usize,
    /// The violation where the last unbounded subproblem was given up.
    far_violation: f64,
    resumed: usize,
    /// The weight and the violation after each round.
    history: Vec<(f64, f64)>,
    drift: Drift,
}

impl Outer {
    pub fn start(scheme: impl Scheme + 'static, x: Vector, tol: f64) -> Box<dyn Method> {
        let (scheme, history, drift) = (Box::new(scheme), Vec::new(), Drift::default());
        Box::new(Outer {
            scheme,
            x,
            tol,
            ending: None,
            begun: false,
            retreats: 0,
            far_violation: 0.0,
            resumed: 0,
            history,
            drift,
        })
    }
}

impl Method for Outer {
    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        if let Some(stop) = &self.ending {
            return Err(stop.clone());
        }
        let (mut round, w) = self.scheme.minimise(oracle, &self.x)?;
        let mut step = match round.end {
            End::Unbounded => self.retreat(&oracle.problem, &round)?,
            End::Unfinished => self.resume(&round),
            End::Minimum | End::Stuck => self.conclude(oracle, &round, w),
        };
        let backdrop = |step: Step| {
            step.mark(
                Shape::Backdrop(round.field.clone()),
                Tone::Fact,
                format!("${}$", round.symbol),
            )
        };
        if step.x == round.at.x {
            let inner = std::mem::take(&mut round.log.steps).into_iter();
            step.inner = inner.map(|inner| backdrop(Step { line: 1, ..inner })).collect();
        }
        if let Some(condition) = round.condition {
            step = step.with("Condition number", condition);
        }
        Ok(backdrop(step.with("Inner steps", round.log.count as f64)))
    }
}

impl Outer {
    fn conclude(&mut self, oracle: &Oracle, round: &Round, w: Vector) -> Step {
        let c = self.scheme.weight().map(|weight| weight.c);
        let (mut step, stop) = self.scheme.conclude(oracle, round, &w);
        self.drift.record(step.multipliers.get_or_insert(w));
        (self.x, self.begun, self.retreats, self.resumed) = (round.point.clone(), true, 0, 0);
        let stop = match stop {
            Some(stop) if round.end == End::Stuck && stop.reason == Reason::Converged => {
                Some(Reason::Stalled.because(format!(
                    "{} But the last inner solve stuck where the gradient of ${}$ still has \
                     length {}: at a kink, or at the edge of the domain.",
                    stop.message,
                    round.symbol,
                    number(round.slope)
                )))
            }
            None => c.and_then(|c| self.diagnose(round, c)),
            stop => stop,
        };
        self.ending = stop.map(|stop| self.drift.annotate(stop));
        step
    }

    /// Ends a run in which more weight has stopped buying feasibility.
    fn diagnose(&mut self, round: &Round, c: f64) -> Option<Stop> {
        let (at, violation) = (&round.at, round.at.violation());
        self.history.push((c, violation));
        let lighter = self.history.iter().rfind(|(earlier, _)| *earlier <= c / 10.0);
        let stalled = c >= HEAVY && lighter.is_some_and(|(_, earlier)| violation >= 0.9 * earlier);
        let blur =
            at.normals.iter().map(|normal| normal.abs().dot(&at.x.abs())).fold(0.0, f64::max);
        // Until the penalty dwarfs f, the weight may only be too low for the problem's scale.
        let dwarfs = c * violation * violation >= 1e3 * at.gradient.norm() * (1.0 + at.x.norm());
        if stalled && dwarfs && violation > self.tol.max(1e-12 * blur) {
            Some(kkt::locally_infeasible(violation, self.tol))
        } else if c >= HEAVIEST && violation > self.tol {
            Some(kkt::jammed(violation, self.tol))
        } else if c >= HEAVIEST || stalled && violation <= self.tol.max(1e-12 * blur) {
            Some(kkt::rounded_off("The KKT residual", round.slope.max(violation), self.tol))
        } else {
            self.standstill(at, c)
        }
    }

    /// With c fixed, the multipliers grow instead. That is futile where the violation has no slope.
    fn standstill(&self, at: &Local, c: f64) -> Option<Stop> {
        let (recent, violation) = (self.history.last_chunk::<MOST_STILL>()?, at.violation());
        let still =
            recent.iter().all(|&(weight, v)| weight == c && (v / violation - 1.0).abs() < 1e-3);
        let misses = at.excesses(&at.values).zip_map(&at.values, f64::copysign);
        let level =
            at.combination(&misses).norm() * (1.0 + at.x.norm()) < 1e-2 * misses.norm_squared();
        (still && level && violation > self.tol).then(|| {
            Reason::Stalled.because(format!(
                "The violation has stayed at {}, above the tolerance {}, for {MOST_STILL} steps. \
                 Either the problem is locally infeasible, or the fixed weight {} is too low.",
                number(violation),
                number(self.tol),
                number(c)
            ))
        })
    }

    /// The inner solve ran out of steps, so the next step takes it up again.
    fn resume(&mut self, round: &Round) -> Step {
        self.resumed += 1;
        let (effort, symbol, slope) = (round.log.effort(), round.symbol, number(round.slope));
        let cause = round.condition.filter(|&k| k > 100.0).map_or(String::new(), |condition| {
            format!(" Its valley is narrow: the condition number is {}.", number(condition))
        });
        if self.resumed > MOST_RESUMED {
            self.ending = Some(Reason::Stalled.because(format!(
                "The inner method cannot finish: after {} tries of {effort}, the gradient of \
                 ${symbol}$ still has length {slope}.{cause}",
                self.resumed
            )));
        }
        // Easing the merit function after a round has been finished would undo that progress.
        let stiff = round.condition.is_none_or(|condition| condition > 1e6);
        let eased = (!self.begun && stiff).then(|| self.scheme.ease()).flatten();
        let remedy =
            eased.map(|how| format!("{how} The method starts again.")).unwrap_or_else(|| {
                self.x = round.point.clone();
                format!("The next step continues this inner solve.{cause}")
            });
        let why = format!(
            "After {effort}, ${symbol}$ is not yet minimised: its gradient has length {slope}. \
             {remedy}"
        );
        Step::to(kkt::parted(&self.x, round.at.x.len()).0, 1, why)
    }

    /// The subproblem has no minimum. Goes back, and tries a heavier weight.
    fn retreat(&mut self, problem: &Problem, round: &Round) -> Result<Step, Stop> {
        let (symbol, far) = (round.symbol, &round.at);
        let x = kkt::parted(&self.x, far.x.len()).0;
        let fall = format!("${symbol}$ has fallen to {} and shows no minimum", number(round.value));
        let blur = |i: usize| 1e-12 * far.normals[i].abs().dot(&far.x.abs());
        let excesses = far.excesses(&far.values);
        let feasible = (0..excesses.len()).all(|i| excesses[i] <= self.tol.max(blur(i)));
        // A violation that shrinks as c grows is the usual miss of a penalty, not the cause of the
        // fall.
        let shrinking = kkt::is_far(problem, &far.x)
            && far.violation() < 0.2 * self.far_violation
            && (far.f / round.value - 1.0).abs() < 1e-6;
        self.far_violation = far.violation();
        let Some(weight) = self.scheme.weight().filter(|_| !feasible && !shrinking) else {
            let advice = match far.f <= 0.5 * round.value && far.f < -1e6 {
                true => {
                    "$f$ falls with it, and not by violating the constraints, so the problem \
                     itself seems unbounded."
                }
                false => {
                    "That can happen on an unbounded region even if $f$ has a minimum. Bounds on \
                     the variables cure it."
                }
            };
            self.ending =
                Some(Reason::Diverged.because(format!("Unbounded subproblem: {fall}. {advice}")));
            return Ok(Step::to(
                far.x.clone(),
                1,
                format!("After {}, {fall}.", round.log.effort()),
            ));
        };
        let c = number(weight.c);
        if weight.fixed || self.retreats >= MOST_RETREATS {
            let advice = match weight.fixed {
                true => "A larger `weight` may give it one.",
                false => {
                    "Outside the feasible set $f$ falls faster than the penalty rises. Bounds \
                     with `keep-bounds=on`, or `sqp`, avoid that."
                }
            };
            return Err(Reason::Failed
                .because(format!("Unbounded subproblem: with $c = {c}$, {fall}. {advice}")));
        }
        weight.c *= 10.0;
        self.retreats += 1;
        let why = format!(
            "With $c = {c}$, violating the constraints pays: {fall}. So the method stays where it \
             was and raises $c$ to {}.",
            number(weight.c)
        );
        let away = Shape::Ray { from: x.clone(), along: (&far.x - &x).normalize() };
        Ok(Step::to(x, 1, why).mark(away, Tone::Rejected, "no minimum"))
    }
}
