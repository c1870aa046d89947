//! The optimality conditions at a point, one by one, for the KKT panel.

use super::cone::{Bend, licq, mfcq};
use super::finding::{Doubt, Finding, Kind, examine};
use super::gauge::{EXACT, NEAR, active, direction, gap, length};
use super::wording::{describe, multiplier, multipliers, names, point, rough, words};
use super::{Judgement, Verdict};
use crate::linalg::{from_rows, least_squares};
use crate::local::Local;
use crate::notation::number;
use crate::qp::Program;
use crate::{Problem, Vector};

#[derive(Clone, Debug)]
pub struct Inspection {
    pub judgement: Judgement,
    /// Of the minimised function.
    pub gradient: Vector,
    /// The constraints whose boundary the point is on.
    pub active: Vec<usize>,
    /// The gradients of the active constraints.
    pub normals: Vec<Vector>,
    /// One for each constraint: the multipliers if KKT holds, and otherwise least-squares ones on
    /// the active set, with their signs, so that a wrong one shows.
    pub estimates: Vector,
    pub licq: bool,
    pub mfcq: bool,
    pub checks: Vec<Check>,
    /// A unit direction towards a better feasible point close by, or from outside towards the feasible set.
    pub improving: Option<Vector>,
}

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

/// The verdict on a point, with the conditions that lie behind it. x needs an entry for each variable.
pub fn inspect(problem: &Problem, x: &Vector) -> Inspection {
    let finding = examine(problem, x);
    let judgement = describe(problem, x, &finding);
    let sized = Vector::from_fn(problem.dimension(), |i, _| x.get(i).copied().unwrap_or(f64::NAN));
    // The conditions are those of the point that x stands for, so that they agree with the verdict.
    let local = Local::new(problem, finding.solution.as_ref().unwrap_or(&sized));
    let active = if finding.solution.is_some() { active(&local, EXACT) } else { touching(&local) };
    let estimates =
        finding.multipliers.clone().unwrap_or_else(|| signed_estimates(&local, &active));
    let (licq, mfcq) = (licq(problem, &local, &active), mfcq(problem, &local, &active));
    let improving = match (&finding.better, finding.verdict()) {
        (Some(better), _) => direction(&(better - &local.x)),
        (None, Verdict::Infeasible) => less_violation(&local),
        _ => None,
    };
    let inspector = Inspector { problem, finding, local, active, estimates, licq, mfcq };
    let check = |(name, test): (&'static str, Test)| {
        let (outcome, detail) = match inspector.finding.kind {
            Kind::Undefined => {
                (Outcome::NotApplicable, "The problem has no value here.".to_owned())
            }
            _ => test(&inspector),
        };
        Check { name, outcome, detail }
    };
    let checks = CHECKS.map(check).into();
    let Inspector { local, active, estimates, .. } = inspector;
    let normals = active.iter().map(|&i| local.normals[i].clone()).collect();
    let gradient = problem.objective.gradient(sized.as_slice()).1;
    Inspection { judgement, gradient, active, normals, estimates, licq, mfcq, checks, improving }
}

/// ‖∇f‖, or with constraints the KKT residual. Without `multipliers` they are estimated.
pub fn residual(problem: &Problem, x: &Vector, multipliers: Option<&Vector>) -> f64 {
    let local = Local::new(problem, x);
    let m = problem.constraints.len();
    if let Some(w) = multipliers.filter(|w| w.len() == m) {
        return local.kkt_residual(w);
    }
    let unloaded = local.kkt_residual(&Vector::zeros(m));
    if m == 0 {
        return unloaded;
    }
    // The multipliers of a projected gradient step need no guess at which constraints are active.
    let mut program = Program::nearest(&-&local.gradient);
    for i in 0..m {
        let room = if local.is_equality(i) { 0.0 } else { (-local.values[i]).max(0.0) };
        program.constrain(local.normals[i].clone(), local.relations[i], room);
    }
    let loaded = program.solve().optimal().map(|step| local.kkt_residual(&step.multipliers));
    loaded.map_or(unloaded, |loaded| loaded.min(unloaded))
}

/// The constraints whose boundary a point that is not critical is on.
pub(super) fn touching(local: &Local) -> Vec<usize> {
    let within =
        |reach: f64| (0..local.values.len()).filter(|&i| gap(local, i).abs() <= reach).collect();
    let near: Vec<usize> = within(NEAR);
    let w = signed_estimates(local, &near);
    let is_balanced = length(&local.lagrangian_gradient(&w)) <= 1e-9 * length(&local.gradient);
    // If these would make it a KKT point, some only pass close by, as the sides of a cusp do.
    let is_kkt = is_balanced && near.iter().all(|&i| local.is_equality(i) || w[i] >= 0.0);
    if is_kkt { within(1e-13) } else { near }
}

/// The multipliers of the active constraints that best balance ∇f, whatever their signs.
pub(super) fn signed_estimates(local: &Local, active: &[usize]) -> Vector {
    let usable = active.iter().filter_map(|&i| Some((i, direction(&local.normals[i])?)));
    let (rows, normals): (Vec<usize>, Vec<Vector>) = usable.unzip();
    let forces = least_squares(&from_rows(&normals, local.x.len()).transpose(), &-&local.gradient);
    let mut w = Vector::zeros(local.values.len());
    for (&i, &force) in rows.iter().zip(forces.iter().flatten()) {
        if force.abs() > 1e-12 * length(&local.gradient) {
            w[i] = force / length(&local.normals[i]);
        }
    }
    w
}

/// The direction in which the sum of the squared distances to the broken constraints falls fastest.
fn less_violation(local: &Local) -> Option<Vector> {
    let excesses = local.excesses(&local.values);
    let pull = |i: usize| match length(&local.normals[i]) {
        steepness if excesses[i] > 0.0 && steepness > 0.0 => {
            -local.values[i] / steepness / steepness
        }
        _ => 0.0,
    };
    direction(&local.combination(&Vector::from_fn(excesses.len(), |i, _| pull(i))))
}

struct Inspector<'a> {
    problem: &'a Problem,
    finding: Finding,
    local: Local,
    active: Vec<usize>,
    estimates: Vector,
    licq: bool,
    mfcq: bool,
}

fn outcome(holds: bool) -> Outcome {
    if holds { Outcome::Holds } else { Outcome::Fails }
}

impl Inspector<'_> {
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
                let (name, w) = (multiplier(self.problem, i), number(self.estimates[i]));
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
