//! The optimality conditions at a point, one by one, each with its outcome in words.

use super::Verdict;
use super::cone::{Bend, licq};
use super::finding::{Doubt, Finding, Kind};
use super::gauge::length;
use super::phrases::{multipliers, names, point, rough, words};
use crate::local::Local;
use crate::notation::number;
use crate::{Problem, Vector};

#[derive(Clone, Debug)]
pub struct Check {
    pub name: &'static str,
    pub outcome: Outcome,
    /// Words and numbers, in [`crate::notation`].
    pub detail: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Holds,
    Fails,
    Inconclusive,
    NotApplicable,
}

type Test = fn(&Inspector) -> (Outcome, String);

const CHECKS: [(&str, Test); 8] = [
    ("Feasibility", |inspector| inspector.feasibility()),
    ("Stationarity", |inspector| inspector.stationarity()),
    ("Signs", |inspector| inspector.signs()),
    ("Complementarity", |inspector| inspector.complementarity()),
    ("LICQ", |inspector| inspector.independence()),
    ("MFCQ", |inspector| inspector.way_inside()),
    ("Fritz John", |inspector| inspector.fritz_john()),
    ("Curvature", |inspector| inspector.curvature()),
];

pub(super) struct Inspector<'a> {
    pub problem: &'a Problem,
    pub finding: Finding,
    pub local: Local,
    pub active: Vec<usize>,
    pub estimates: Vector,
    pub licq: bool,
    pub mfcq: bool,
}

fn outcome(holds: bool) -> Outcome {
    if holds { Outcome::Holds } else { Outcome::Fails }
}

impl Inspector<'_> {
    pub fn checks(&self) -> Vec<Check> {
        let check = |(name, test): (&'static str, Test)| {
            let (outcome, detail) = match self.finding.kind {
                Kind::Undefined => {
                    (Outcome::NotApplicable, "The problem has no value here.".to_owned())
                }
                _ => test(self),
            };
            Check { name, outcome, detail }
        };
        CHECKS.map(check).into()
    }

    fn names(&self, rows: &[usize]) -> String {
        names(self.problem, rows)
    }

    fn is_kkt(&self) -> bool {
        self.finding.multipliers.is_some()
    }

    fn is_feasible(&self) -> bool {
        self.finding.verdict() != Verdict::Infeasible
    }

    fn feasibility(&self) -> (Outcome, String) {
        let excesses = self.local.excesses(&self.local.values);
        let broken: Vec<usize> = (0..excesses.len()).filter(|&i| excesses[i] > 0.0).collect();
        match (&self.finding.kind, self.active.len()) {
            (Kind::Fractional(i), _) => {
                (Outcome::Fails, format!("${}$ is not a whole number.", self.problem.variables[*i]))
            }
            (Kind::Infeasible(_), _) => {
                let by = if broken.len() == 1 { "fails by" } else { "fail, by up to" };
                (
                    Outcome::Fails,
                    format!("{} {by} {}.", self.names(&broken), number(excesses.amax())),
                )
            }
            _ if excesses.is_empty() => {
                (Outcome::NotApplicable, "There are no constraints.".to_owned())
            }
            (_, 0) => (Outcome::Holds, "Every constraint holds with room to spare.".to_owned()),
            (_, count) => {
                let verb = if count == 1 { "is" } else { "are" };
                (
                    Outcome::Holds,
                    format!("Every constraint holds; {} {verb} active.", self.names(&self.active)),
                )
            }
        }
    }

    fn stationarity(&self) -> (Outcome, String) {
        let rest = self.local.lagrangian_gradient(&self.estimates);
        let is_balanced = self.is_kkt()
            || !self.active.is_empty() && length(&rest) <= 1e-9 * length(&self.local.gradient);
        let w = multipliers(self.problem, &self.estimates);
        let gradient = point(&(self.problem.sense.signed(1.0) * &self.local.gradient));
        let detail = match (is_balanced, self.active.is_empty()) {
            _ if !self.finding.kinks.is_empty() => {
                return match self.finding.verdict() {
                    _ if self.is_kkt() => {
                        (Outcome::Holds, "At this kink, some subgradient of $L$ is 0.".to_owned())
                    }
                    Verdict::NotOptimal => (
                        Outcome::Fails,
                        "There is a kink here, and a feasible way to improve from it.".to_owned(),
                    ),
                    _ => (
                        Outcome::Inconclusive,
                        "There is a kink here, so there is no gradient to test.".to_owned(),
                    ),
                };
            }
            (true, true) => "$∇f = 0$.".to_owned(),
            (true, false) => format!("$∇L = 0$ with {w}."),
            (false, true) if matches!(self.finding.kind, Kind::LevelsOff) => {
                "The slope is too small to compute, but it is not 0.".to_owned()
            }
            (false, true) if length(&rest) == 0.0 => {
                return (Outcome::Holds, "$∇f = 0$.".to_owned());
            }
            (false, true) => format!("$∇f = {gradient}$ is not 0."),
            (false, false) => {
                format!("The best multipliers leave $‖∇L‖ = {}$.", rough(length(&rest)))
            }
        };
        (outcome(is_balanced), detail)
    }

    fn signs(&self) -> (Outcome, String) {
        let mut inequalities =
            self.active.iter().filter(|&&i| !self.local.is_equality(i)).peekable();
        if inequalities.peek().is_none() {
            return (Outcome::NotApplicable, "No inequality is active.".to_owned());
        }
        match inequalities.find(|&&i| self.estimates[i] < 0.0) {
            None => (Outcome::Holds, "No multiplier of an inequality is negative.".to_owned()),
            Some(&i) => {
                let (name, w) =
                    (self.problem.constraints[i].multiplier(), number(self.estimates[i]));
                (
                    Outcome::Fails,
                    format!(
                        "${name} = {w}$ is negative: $f$ improves on the inside of {}.",
                        self.names(&[i])
                    ),
                )
            }
        }
    }

    fn complementarity(&self) -> (Outcome, String) {
        let inequalities = (0..self.estimates.len()).filter(|&i| !self.local.is_equality(i));
        let (tight, slack): (Vec<usize>, Vec<usize>) =
            inequalities.partition(|i| self.active.contains(i));
        let weak: Vec<usize> =
            tight.iter().copied().filter(|&i| self.estimates[i] == 0.0).collect();
        let detail = match (tight.is_empty(), slack.is_empty()) {
            (true, true) => {
                return (Outcome::NotApplicable, "There are no inequalities.".to_owned());
            }
            (_, true) => "Every inequality is active.".to_owned(),
            (_, false) => {
                format!("Not active, and so given the multiplier 0: {}.", self.names(&slack))
            }
        };
        match weak.is_empty() || !self.is_kkt() {
            true => (Outcome::Holds, detail),
            false => (
                Outcome::Holds,
                format!(
                    "{detail} Active with the multiplier 0, so it is not strict: {}.",
                    self.names(&weak)
                ),
            ),
        }
    }

    fn independence(&self) -> (Outcome, String) {
        let names = self.names(&self.active);
        let detail = match (self.active.len(), self.licq) {
            (0, _) => return (Outcome::NotApplicable, "No constraint is active.".to_owned()),
            (1, true) => format!("The gradient of {names} is not 0."),
            (1, false) => format!("The gradient of {names} is 0."),
            (_, true) => {
                format!("The gradients of {names} are independent, so multipliers are unique.")
            }
            (_, false) => format!("The gradients of {names} are linearly dependent."),
        };
        (outcome(self.licq), detail)
    }

    fn way_inside(&self) -> (Outcome, String) {
        let (equalities, others): (Vec<usize>, Vec<usize>) =
            self.active.iter().partition(|&&i| self.local.is_equality(i));
        let along = if equalities.is_empty() { "" } else { " along the equalities" };
        let detail = match self.mfcq {
            _ if self.active.is_empty() => {
                return (Outcome::NotApplicable, "No constraint is active.".to_owned());
            }
            true if others.is_empty() => {
                "The gradients of the equalities are independent.".to_owned()
            }
            true => format!("Some direction{along} leads strictly inside {}.", self.names(&others)),
            false if !licq(self.problem, &self.local, &equalities) => {
                "The gradients of the equalities are not independent.".to_owned()
            }
            false => format!("No direction{along} leads strictly inside {}.", self.names(&others)),
        };
        (outcome(self.mfcq), detail)
    }

    fn fritz_john(&self) -> (Outcome, String) {
        let (outcome, detail) = if !self.is_feasible() {
            (Outcome::Fails, "The point is not feasible.")
        } else if self.is_kkt() {
            (Outcome::Holds, "KKT holds, which is Fritz John with the weight 1 on $∇f$.")
        } else if !self.finding.kinks.is_empty()
            || matches!(self.finding.kind, Kind::Stationary(Doubt::Integer))
        {
            (Outcome::NotApplicable, "The problem is not smooth here.")
        } else if !self.mfcq {
            (
                Outcome::Holds,
                "The constraints' gradients cancel among themselves, with the weight 0 on $∇f$.",
            )
        } else {
            (Outcome::Fails, "No weights of the right signs make the gradients cancel.")
        };
        (outcome, detail.to_owned())
    }

    fn curvature(&self) -> (Outcome, String) {
        let words = words(self.problem.sense);
        let of = if self.active.is_empty() { "$f$" } else { "The Lagrangian" };
        let critical = if self.active.is_empty() { "" } else { "critical " };
        let shown = |c: f64| number(self.problem.sense.signed(c));
        let heading = |d: &Vector| point(&d.map(|v| (1e3 * v).round() / 1e3));
        match &self.finding.bend {
            None if self.is_kkt() => {
                (Outcome::NotApplicable, "There are no second derivatives at a kink.".to_owned())
            }
            None => (Outcome::NotApplicable, "It matters only where KKT holds.".to_owned()),
            Some(Bend::Pinned) => (
                Outcome::Holds,
                "The critical cone holds no direction, so there is nothing to test.".to_owned(),
            ),
            Some(Bend::Up) => {
                (Outcome::Holds, format!("{of} curves {} in every {critical}direction.", words.up))
            }
            Some(Bend::Level(ways)) => (
                Outcome::Inconclusive,
                format!(
                    "{of} has no curvature along the {critical}direction {}.",
                    heading(&ways[0].axis.direction)
                ),
            ),
            Some(Bend::Down(ways)) => {
                let (d, c) = (heading(&ways[0].axis.direction), shown(ways[0].axis.curvature));
                (
                    Outcome::Fails,
                    format!(
                        "{of} curves {} along the {critical}direction {d}: the second derivative is {c}.",
                        words.down
                    ),
                )
            }
            Some(Bend::Unknown) => (
                Outcome::Inconclusive,
                "The critical cone has too many faces to search.".to_owned(),
            ),
        }
    }
}
