//! Finds the KKT or Fritz John point that a given point stands for, and says whether it is near enough.

use super::cone::{mfcq, normals};
use super::face::{Axis, Face};
use super::feasibility::worst_violated;
use super::gauge::{
    EXACT, NEAR, active, around, direction, distance, gap, is_linear, length, size, unit,
};
use super::newton::{onto, stationary};
use crate::linalg::is_finite;
use crate::local::Local;
use crate::qp::Program;
use crate::{Matrix, Problem, Sort, Vector};

/// How far away a solution is looked for, to say how far off a point is.
const FAR: f64 = 0.5;
/// The distances within which constraints are guessed to be active, in the order tried.
const REACHES: [f64; 3] = [EXACT, 3.0 * NEAR, 0.03];

/// A feasible point at which first-order conditions hold to full precision.
#[derive(Clone, Debug)]
pub(super) struct Critical {
    pub local: Local,
    pub active: Vec<usize>,
    /// None at a Fritz John point that has no KKT multipliers.
    pub kkt: Option<Kkt>,
}

#[derive(Clone, Debug)]
pub(super) struct Kkt {
    pub face: Face,
    /// The active inequalities that bear no load.
    pub weak: Vec<usize>,
    /// The equalities, and the inequalities that do.
    pub strong: Vec<usize>,
    /// The axes along the strong constraints.
    pub axes: Vec<Axis>,
    /// ∇²L a little way off; see [`Face::doubt`].
    beside: Option<Matrix>,
    slight: f64,
}

impl Kkt {
    /// Whether the axis surely curves the way that it seems to.
    pub fn is_firm(&self, axis: &Axis) -> bool {
        let v = &axis.direction;
        let change = |h: &Matrix| v.dot(&((h - &self.face.hessian) * v)).abs();
        !axis.is_level()
            && axis.curvature.abs() > 2.0 * self.slight
            && self.beside.as_ref().is_some_and(|h| change(h) < 0.5 * axis.curvature.abs())
    }

    pub fn is_singular(&self) -> bool {
        !self.face.axes.iter().all(|axis| self.is_firm(axis))
    }
}

/// The critical point that x stands for; or else the nearest one found, if any.
pub(super) fn locate(problem: &Problem, x: &Vector) -> Result<Critical, Option<Vector>> {
    let local = Local::new(problem, x);
    let mut others: Vec<Vector> = Vec::new();
    let mut tried = Vec::new();
    for rows in REACHES.map(|reach| guess_face(&local, reach)) {
        if !tried.contains(&rows) {
            match kkt_point(problem, x, rows.clone(), FAR) {
                Some(found) if stands_for(problem, &local, &found) => return Ok(found),
                found => others.extend(found.map(|found| found.local.x)),
            }
            tried.push(rows);
        }
    }
    let mut faces: Vec<Vec<usize>> = REACHES.map(|reach| active(&local, reach)).into();
    faces.extend(tried);
    for (k, rows) in faces.iter().enumerate() {
        if !faces[..k].contains(rows) {
            match degenerate_point(problem, x, rows, FAR) {
                Some(found) if stands_for(problem, &local, &found) => return Ok(found),
                found => others.extend(found.map(|found| found.local.x)),
            }
        }
    }
    Err(others.into_iter().min_by(|a, b| distance(x, a).total_cmp(&distance(x, b))))
}

/// The equalities, and the inequalities that stop a step of this length down the gradient.
fn guess_face(local: &Local, reach: f64) -> Vec<usize> {
    let downhill = direction(&-&local.gradient).unwrap_or_else(|| 0.0 * &local.x);
    let stride = reach * unit(local.x.amax());
    let mut program = Program::nearest(&downhill);
    program.origin = local.x.amax().max(1.0) / stride;
    let mut rows = active(local, 10.0 * reach.max(NEAR));
    rows.retain(|&i| direction(&local.normals[i]).is_some());
    // Where normals are dependent the first wins, so put them in an order of their own.
    let key = |i: usize| local.normals[i].iter().sum::<f64>() / length(&local.normals[i]);
    rows.order_by_number(|&i| key(i));
    for &i in &rows {
        let steepness = length(&local.normals[i]);
        let bound = -local.values[i] / steepness / stride;
        program.constrain(&local.normals[i] / steepness, local.relations[i], bound);
    }
    let loads = program.solve().optimal().map(|solution| solution.multipliers);
    let bears = |i: usize| {
        let place = rows.iter().position(|&row| row == i);
        place.zip(loads.as_ref()).is_some_and(|(k, loads)| loads[k] > 0.0)
    };
    (0..local.values.len()).filter(|&i| local.is_equality(i) || bears(i)).collect()
}

/// Solves the KKT equations on a face, then takes on a constraint that is broken or lets go of one
/// that pulls the wrong way, until neither is left.
pub(super) fn kkt_point(
    problem: &Problem,
    x: &Vector,
    mut rows: Vec<usize>,
    limit: f64,
) -> Option<Critical> {
    let mut visited = Vec::new();
    let mut from = x.clone();
    while !visited.contains(&rows) && visited.len() < 4 + x.len() {
        visited.push(rows.clone());
        let y = stationary(problem, &from, &rows, limit)?;
        let face = Face::at(problem, &y, &rows)?;
        let local = Local::new(problem, &y);
        let pulls = |&i: &usize| {
            !local.is_equality(i) && face.forces[i] < -force_error(problem, &face, &local, i)
        };
        let wrong = rows.iter().copied().filter(pulls);
        if !face.vanishing.is_empty() {
            // Such a constraint can bear no load, so the point must stay put without it.
            rows.retain(|i| !face.vanishing.contains(i));
            from = y;
        } else if let Some(i) = wrong.min_by(|&i, &j| face.forces[i].total_cmp(&face.forces[j])) {
            rows.retain(|&row| row != i);
        } else if let Some(i) = worst_violated(problem, &local) {
            rows.push(i);
            rows.order();
            rows.dedup();
        } else {
            return conclude(problem, local, face);
        }
    }
    None
}

fn force_error(problem: &Problem, face: &Face, local: &Local, i: usize) -> f64 {
    let across: Vec<Vector> = direction(&local.normals[i]).into_iter().collect();
    4.0 * face.slope_errors(problem, &across).iter().sum::<f64>() + 1e-13 * length(&face.gradient)
}

fn conclude(problem: &Problem, local: Local, mut face: Face) -> Option<Critical> {
    let active = active(&local, EXACT);
    // Multipliers that grow without bound as a cusp is neared are none.
    let is_strained = face.forces.lp_norm(1) > 1e6 * length(&face.gradient)
        && !face.rows.iter().all(|&i| is_linear(problem, i));
    let is_balanced = !is_strained && !face.is_unbalanced(problem);
    if !is_balanced || !local.f.is_finite() || !face.rows.iter().all(|i| active.contains(i)) {
        return None;
    }
    // Within a rounding error of a pole, any slope at all is put down to rounding.
    if !is_finite(&problem.objective.range(&around(&face.x, 1e-13))) {
        return None;
    }
    let (doubt, slight) = face.doubt(problem);
    let beside = Face::at(problem, &(&face.x + doubt), &face.rows);
    let (mut weak, mut strong) = (Vec::new(), Vec::new());
    for &i in active.iter().filter(|&&i| !normals(problem, &local, &[i]).is_empty()) {
        let drift = beside.as_ref().map_or(0.0, |beside| (beside.forces[i] - face.forces[i]).abs());
        let error = force_error(problem, &face, &local, i);
        if face.forces[i].abs() <= error {
            face.multipliers[i] = 0.0;
        }
        let bears = local.is_equality(i) || face.forces[i] > error + 2.0 * drift;
        if bears { strong.push(i) } else { weak.push(i) }
    }
    let axes = face.axes_across(&normals(problem, &local, &strong))?;
    let kkt = Kkt { axes, face, weak, strong, slight, beside: beside.map(|beside| beside.hessian) };
    Some(Critical { local, active, kkt: Some(kkt) })
}

/// A point of the face at which the constraint qualification fails, so that Fritz John's conditions hold.
pub(super) fn degenerate_point(
    problem: &Problem,
    x: &Vector,
    rows: &[usize],
    limit: f64,
) -> Option<Critical> {
    // Linear constraints need no qualification: a minimum under them always has multipliers.
    if rows.iter().all(|&i| is_linear(problem, i)) {
        return None;
    }
    let y = onto(problem, x, rows, &x.map(|_| 1.0), limit)?;
    let local = Local::new(problem, &y);
    let active = active(&local, EXACT);
    if !local.f.is_finite()
        || worst_violated(problem, &local).is_some()
        || mfcq(problem, &local, &active)
    {
        return None;
    }
    let with_multipliers = kkt_point(problem, &y, guess_face(&local, EXACT), NEAR);
    with_multipliers.or(Some(Critical { local, active, kkt: None }))
}

/// Whether the point of `local` is as good as the critical point, for one who reads four digits.
fn stands_for(problem: &Problem, local: &Local, found: &Critical) -> bool {
    let (x, y) = (&local.x, &found.local.x);
    let apart = distance(y, x);
    let Some(kkt) = found.kkt.as_ref().filter(|_| apart > 1e-13) else { return apart <= NEAR };
    if !is_continuous(problem, x, y) {
        return false;
    }
    // A barrier method nears a constraint that bears no load only as the root of its tolerance.
    let is_held_off = kkt.weak.iter().any(|&i| -gap(local, i) > 0.2 * apart);
    let here = Face::at(problem, x, &kkt.face.rows);
    if kkt.is_singular() {
        // Where f grows like the pth power of the distance, Newton's step covers 1/(p − 1) of it.
        let step = here.and_then(|face| face.newton_step(problem)).map_or(apart, |d| size(&d, y));
        let p = (1.0 + apart / step).clamp(if is_held_off { 3.0 } else { 2.0 }, 4.0);
        return apart <= libm::pow(NEAR, 2.0 / p);
    }
    // The problem's own scale may be finer than four decimals: a solution at 2e−6, or sin(1e6·x).
    let is_small = |i: usize| (EXACT..NEAR).contains(&y[i].abs());
    let misses_small = (0..x.len()).any(|i| is_small(i) && (x[i] - y[i]).abs() > 0.05 * y[i].abs());
    let bends =
        |here: Face| (here.hessian - &kkt.face.hessian).amax() > 0.02 * kkt.face.magnitude.amax();
    if misses_small || !kkt.face.axes.is_empty() && !is_held_off && here.is_some_and(bends) {
        return false;
    }
    apart <= if is_held_off { 20.0 * NEAR } else { NEAR }
}

/// Whether f differs between two close points by no more than its slopes explain: no jump or pole between.
pub(super) fn is_continuous(problem: &Problem, x: &Vector, y: &Vector) -> bool {
    let f = &problem.objective;
    let [(fx, ex), (fy, ey)] = [x, y].map(|at| f.value_with_error(at.as_slice()));
    let steepness: f64 = [x, y].iter().map(|at| length(&f.gradient(at.as_slice()).1)).sum();
    let explained = 20.0 * steepness * length(&(x - y)) + 8.0 * (ex + ey);
    fy.is_finite() && (explained.is_nan() || (fx - fy).abs() <= explained)
}
