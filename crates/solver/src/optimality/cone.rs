//! The cones at a point: constraint qualifications, the steepest feasible direction, and curvature
//! on the critical cone.

use super::face::{Axis, gradient_vanishes};
use super::gauge::{direction, is_linear};
use super::polish::Kkt;
use crate::linalg::{eigen, from_rows};
use crate::local::Local;
use crate::qp::Program;
use crate::{Problem, Relation, Sort, Vector};

/// Unit normals that make an angle below this are taken to be dependent.
const ANGLE: f64 = 1e-6;
/// The critical cone has a face for each set of weakly active constraints. No more than this
/// many are tried, and fewer with many variables.
const MOST_FACES: usize = 64;

/// The unit normals of those of these constraints whose gradients do not vanish.
pub(super) fn normals(problem: &Problem, local: &Local, rows: &[usize]) -> Vec<Vector> {
    let normal = |&i: &usize| {
        let function = &problem.constraints[i].function;
        let (_, gradient, hessian) = function.hessian(local.x.as_slice());
        direction(&gradient).filter(|_| !gradient_vanishes(function, &local.x, &gradient, &hessian))
    };
    rows.iter().filter_map(normal).collect()
}

/// Whether the gradients of these constraints are linearly independent.
pub(super) fn licq(problem: &Problem, local: &Local, rows: &[usize]) -> bool {
    if rows.len() > local.x.len() {
        return false;
    }
    let a = from_rows(&normals(problem, local, rows), local.x.len());
    let is_regular = |(values, _): (Vector, _)| values.iter().all(|&v| v > ANGLE * ANGLE);
    a.nrows() == rows.len() && eigen(&(&a * a.transpose())).is_some_and(is_regular)
}

/// Whether the equalities are independent, and some direction along them leads inside every inequality.
pub(super) fn mfcq(problem: &Problem, local: &Local, active: &[usize]) -> bool {
    let units = normals(problem, local, active);
    let equalities: Vec<usize> = active.iter().copied().filter(|&i| local.is_equality(i)).collect();
    if units.len() < active.len() || !licq(problem, local, &equalities) {
        return false;
    }
    let mut program = Program::nearest(&Vector::zeros(local.x.len()));
    for (&i, normal) in active.iter().zip(units) {
        program.constrain(normal, local.relations[i], -f64::from(!local.is_equality(i)));
    }
    program.solve().optimal().is_some_and(|solution| solution.x.norm() < 1.0 / ANGLE)
}

/// The nearest vector to `target` that keeps to the linearised active constraints, and leads inside
/// the curved inequalities among them at the rate `tilt`.
fn projected(
    problem: &Problem,
    local: &Local,
    active: &[usize],
    target: &Vector,
    tilt: f64,
) -> Option<Vector> {
    let mut program = Program::nearest(target);
    for &i in active {
        let is_curved = local.relations[i] == Relation::Inequality && !is_linear(problem, i);
        if let Some(normal) = direction(&local.normals[i]) {
            program.constrain(normal, local.relations[i], if is_curved { -tilt } else { 0.0 });
        }
    }
    Some(program.solve().optimal()?.x)
}

/// The unit direction in which f falls fastest while the active constraints hold to first order.
pub(super) fn steepest(problem: &Problem, local: &Local, active: &[usize]) -> Option<Vector> {
    let d = projected(problem, local, active, &direction(&-&local.gradient)?, 0.0)?;
    direction(&d).filter(|_| d.norm() > 1e-12)
}

/// A descent direction near d that enters the curved inequalities, which a tangent may leave at once.
pub(super) fn tilted(
    problem: &Problem,
    local: &Local,
    active: &[usize],
    d: &Vector,
) -> Option<Vector> {
    let fall = -direction(&local.gradient)?.dot(d);
    let turned = projected(problem, local, active, d, 0.2 * fall)?;
    direction(&turned).filter(|turned| turned.dot(&local.gradient) < 0.0)
}

/// How L curves over the critical cone.
#[derive(Clone, Debug)]
pub(super) enum Bend {
    /// The cone holds no direction.
    Pinned,
    /// Upwards in every direction of the cone.
    Up,
    /// Downwards along none of the axes found, and too little to tell along these.
    Level(Vec<Way>),
    /// Downwards along the first of these.
    Down(Vec<Way>),
    /// The cone has too many faces to search.
    Unknown,
}

/// An axis that lies in the critical cone, and the constraints that it runs along.
#[derive(Clone, Debug)]
pub(super) struct Way {
    pub axis: Axis,
    pub along: Vec<usize>,
}

/// If dᵀ∇²L d ≤ 0 somewhere on the cone, then it is so along an axis of one of its faces.
pub(super) fn bend(problem: &Problem, local: &Local, kkt: &Kkt) -> Bend {
    bend_within(problem, local, kkt, MOST_FACES.min(400 / local.x.len().max(1)))
}

pub(super) fn bend_within(problem: &Problem, local: &Local, kkt: &Kkt, most_faces: usize) -> Bend {
    let (strong, weak) = (normals(problem, local, &kkt.strong), normals(problem, local, &kkt.weak));
    let mut faces: Vec<Vec<usize>> = vec![Vec::new()];
    let (mut ways, mut is_pinned) = (Vec::new(), true);
    let mut next = 0;
    while let Some(face) = faces.get(next).cloned() {
        next += 1;
        let held: Vec<Vector> =
            strong.iter().chain(face.iter().map(|&k| &weak[k])).cloned().collect();
        let axes = kkt.face.axes_across(&held).filter(|_| next <= most_faces);
        let Some(axes) = axes else {
            return if ways.is_empty() { Bend::Unknown } else { sorted(kkt, ways, false) };
        };
        let (up, doubtful): (Vec<_>, Vec<_>) =
            axes.into_iter().partition(|axis| axis.curvature > 0.0 && kkt.is_firm(axis));
        is_pinned &= up.is_empty();
        if !doubtful.is_empty() {
            let later = face.last().map_or(0, |k| k + 1)..weak.len();
            faces.extend(later.map(|k| [&face[..], &[k]].concat()));
        }
        let along: Vec<usize> =
            kkt.strong.iter().copied().chain(face.iter().map(|&k| kkt.weak[k])).collect();
        for (axis, sign) in doubtful.iter().flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
            let axis = Axis { direction: sign * &axis.direction, ..*axis };
            if weak.iter().all(|normal| normal.dot(&axis.direction) <= 1e-9) {
                ways.push(Way { axis, along: along.clone() });
            }
        }
        if ways.iter().any(|way| kkt.is_firm(&way.axis)) {
            break;
        }
    }
    match is_pinned {
        _ if !ways.is_empty() => sorted(kkt, ways, true),
        true => Bend::Pinned,
        false => Bend::Up,
    }
}

fn sorted(kkt: &Kkt, mut ways: Vec<Way>, is_complete: bool) -> Bend {
    ways.order_by_number(|way| way.axis.curvature);
    if kkt.is_firm(&ways[0].axis) {
        Bend::Down(ways)
    } else if is_complete {
        Bend::Level(ways)
    } else {
        Bend::Unknown
    }
}
