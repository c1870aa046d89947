//! What the KKT panel shows of a point: the verdict, the active constraints and their multipliers.

use super::checks::{Check, Inspector};
use super::cone::{licq, mfcq};
use super::finding::examine;
use super::gauge::{EXACT, NEAR, active, direction, gap, length};
use super::wording::describe;
use super::{Judgement, Verdict};
use crate::linalg::{from_rows, least_squares};
use crate::local::Local;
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
    let checks = inspector.checks();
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
