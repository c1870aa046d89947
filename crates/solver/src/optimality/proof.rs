//! The arguments by which a KKT point is known to be a minimum.

use switchback_formula::Kinks;

use super::cone::{Bend, bend_within, licq, normals};
use super::face::{Axis, Face};
use super::feasibility::bounds;
use super::gauge::{EXACT, NEAR, around, axis, direction, is_linear, length};
use super::polish::{Critical, Kkt, kkt_point};
use crate::{Problem, Vector};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Proof {
    /// A convex objective, convex inequalities and linear equalities.
    Convex,
    /// The problem is not convex, but L is at these multipliers.
    ConvexLagrangian,
    /// Every feasible direction is uphill.
    Pinned,
    /// L curves upwards on the critical cone.
    Curvature,
    /// The same, but for variables on which L does not depend.
    Indifferent,
    /// A quadratic under linear constraints that curves downwards nowhere on the cone.
    Quadratic,
    /// Interval arithmetic shows that f takes no lower value.
    Bound,
    /// L is convex on a small box around the point.
    ConvexNearby,
    /// One of the above, with multipliers other than those reported.
    OtherMultipliers,
    /// The point is a minimum on each side of a kink.
    EverySide,
    /// A complete search of the whole-number points finds none better.
    Exhaustion,
}

impl Proof {
    pub fn is_global(self) -> bool {
        matches!(self, Proof::Convex | Proof::ConvexLagrangian | Proof::Exhaustion)
    }
}

pub(crate) fn is_convex(problem: &Problem) -> bool {
    let bounds = bounds(problem);
    problem.objective.convexity(&bounds).convex
        && problem.constraints.iter().all(|constraint| {
            let convexity = constraint.function.convexity(&bounds);
            convexity.convex && (convexity.concave || !constraint.is_equality())
        })
}

/// A proof, if there is one, that the point is a minimum.
pub(super) fn prove(
    problem: &Problem,
    critical: &Critical,
    kkt: &Kkt,
    curve: &Bend,
) -> Option<Proof> {
    by_these_multipliers(problem, critical, kkt, curve)
        .or_else(|| by_other_multipliers(problem, critical, kkt))
}

fn by_these_multipliers(
    problem: &Problem,
    critical: &Critical,
    kkt: &Kkt,
    curve: &Bend,
) -> Option<Proof> {
    let (x, w) = (&critical.local.x, &kkt.face.multipliers);
    let bounds = bounds(problem);
    let is_quadratic = problem.objective.degree().is_some_and(|degree| degree <= 2)
        && critical.active.iter().all(|&i| is_linear(problem, i));
    match curve {
        _ if is_convex(problem) => Some(Proof::Convex),
        _ if has_convex_lagrangian(problem, w, &bounds)
            || is_convex_quadratic(problem, &kkt.face) =>
        {
            Some(Proof::ConvexLagrangian)
        }
        Bend::Pinned => Some(Proof::Pinned),
        Bend::Up => Some(Proof::Curvature),
        Bend::Level(_) if curves_up_where_it_matters(problem, critical, kkt) => {
            Some(Proof::Indifferent)
        }
        Bend::Level(ways) if is_quadratic && ways.iter().all(|way| way.axis.is_level()) => {
            Some(Proof::Quadratic)
        }
        _ if attains_bound(problem, x, length(&critical.local.lagrangian_gradient(w))) => {
            Some(Proof::Bound)
        }
        _ if has_convex_lagrangian(problem, w, &nearby(problem, x, NEAR)) => {
            Some(Proof::ConvexNearby)
        }
        _ => None,
    }
}

/// The curvature test with the variables that occur neither in f nor in a loaded constraint left out.
fn curves_up_where_it_matters(problem: &Problem, critical: &Critical, kkt: &Kkt) -> bool {
    let n = problem.dimension();
    let loaded =
        || kkt.strong.iter().map(|&i| &problem.constraints[i].function).chain([&problem.objective]);
    let idle = (0..n).filter(|&j| loaded().all(|function| !function.depends_on(j)));
    let mut held: Vec<Vector> = idle.map(|j| axis(n, j)).collect();
    held.extend(normals(problem, &critical.local, &kkt.strong));
    let curves_up =
        |axes: Vec<Axis>| axes.iter().all(|axis| axis.curvature > 0.0 && kkt.is_firm(axis));
    kkt.face.axes_across(&held).is_some_and(curves_up)
}

fn has_convex_lagrangian(problem: &Problem, w: &Vector, bounds: &[[f64; 2]]) -> bool {
    let mut loaded = problem.constraints.iter().zip(w.iter()).filter(|(_, w)| **w != 0.0);
    problem.objective.convexity(bounds).convex
        && loaded.all(|(constraint, &w)| constraint.function.convexity(bounds).times(w).convex)
}

/// Whether L is a convex quadratic as a whole, as it is at the least eigenvalue of a quadratic on a sphere.
fn is_convex_quadratic(problem: &Problem, face: &Face) -> bool {
    let loaded = face.rows.iter().map(|&i| &problem.constraints[i].function);
    let curves_up =
        |axes: Vec<Axis>| axes.iter().all(|axis| axis.curvature > 0.0 || axis.is_flat());
    loaded.chain([&problem.objective]).all(|f| f.degree().is_some_and(|degree| degree <= 2))
        && face.multipliers.iter().any(|&w| w != 0.0)
        && face.axes_across(&[]).is_some_and(curves_up)
}

/// A box around x, cut to the bounds.
fn nearby(problem: &Problem, x: &Vector, radius: f64) -> Vec<[f64; 2]> {
    let pairs = around(x, radius).into_iter().zip(bounds(problem));
    pairs.map(|(near, bound)| [near[0].max(bound[0]), near[1].min(bound[1])]).collect()
}

/// Whether f is as low at x as it can be anywhere near. `slope` allows for x being a hair off.
pub(super) fn attains_bound(problem: &Problem, x: &Vector, slope: f64) -> bool {
    let (f, error) = problem.objective.value_with_error(x.as_slice());
    let range = |bounds: Vec<[f64; 2]>| problem.objective.range(&bounds);
    // The bounds are rounded outwards by a few units in the last place.
    let rounding = 4.0 * (error + f64::EPSILON * f.abs());
    let attains = |[low, _]: [f64; 2]| f - low <= rounding + EXACT * slope;
    let varies = |[low, high]: [f64; 2]| high - low > 4.0 * rounding + f64::MIN_POSITIVE;
    // Over a smaller box, a fall like that of −x⁴ would be lost in the allowance for rounding.
    attains(range(bounds(problem)))
        || attains(range(nearby(problem, x, 0.3))) && varies(range(nearby(problem, x, NEAR)))
}

/// Dependent constraints have many multipliers, and a proof needs only one set to pass.
fn by_other_multipliers(problem: &Problem, critical: &Critical, kkt: &Kkt) -> Option<Proof> {
    const MOST_TRIES: usize = 8;
    let (local, rows) = (&critical.local, &kkt.face.rows);
    if licq(problem, local, &critical.active) {
        return None;
    }
    let spare = critical.active.iter().filter(|i| !rows.contains(i));
    let swaps = spare.flat_map(|&new| rows.iter().map(move |&old| (old, new)));
    swaps.take(MOST_TRIES).find_map(|(old, new)| {
        let rows = rows.iter().map(|&i| if i == old { new } else { i }).collect();
        let other = kkt_point(problem, &local.x, rows, EXACT)?;
        let kkt = other.kkt.as_ref()?;
        by_these_multipliers(problem, &other, kkt, &bend_within(problem, &other.local, kkt, 4))
            .map(|_| Proof::OtherMultipliers)
    })
}

/// Whether the slope is zero only because it is too small to compute, as that of exp(−x) is at 800.
///
/// A formula with no kinks that is level along half a line is level along all of it. So if it seems
/// level on one side only, it is in truth creeping towards a limit.
pub(super) fn levels_off(problem: &Problem, kkt: &Kkt) -> bool {
    let x = &kkt.face.x;
    if kkt.is_singular() && problem.objective.slope_underflows(x.as_slice()) {
        return true;
    }
    let loaded =
        kkt.face.rows.iter().map(|&i| (&problem.constraints[i].function, kkt.face.multipliers[i]));
    let terms: Vec<_> =
        loaded.filter(|(_, w)| *w != 0.0).chain([(&problem.objective, 1.0)]).collect();
    let lagrangian = |y: &Vector| {
        terms.iter().fold((0.0, 0.0), |(sum, errors), (function, w)| {
            let (value, error) = function.value_with_error(y.as_slice());
            (sum + w * value, errors + w.abs() * error)
        })
    };
    let (centre, centre_error) = lagrangian(x);
    // The change in L, or 0 if it may be rounding.
    let change = |d: &Vector, t: f64| {
        let (value, error) = lagrangian(&(x + t * length(x).max(1.0) * d));
        let is_lost = value.is_finite() && (value - centre).abs() <= 8.0 * (error + centre_error);
        (if is_lost { 0.0 } else { value - centre }, error + centre_error)
    };
    let is_one_sided = |d: Vector| {
        let (behind, error) = change(&d, -1.3);
        let creeps = |change: f64| change <= 0.0 && -change <= 1e-12 * behind.abs();
        // Farther on, a part of the formula may overflow.
        let farther = [0.2, 1.3, 2.1].into_iter().map(|t| change(&d, t).0);
        (behind.is_infinite() || behind.abs() > 1e6 * error)
            && creeps(change(&d, 1e-3).0)
            && farther.filter(|change| change.is_finite()).all(creeps)
    };
    // Firm axes too, since second derivatives underflow before slopes do.
    let axes = kkt.face.axes.iter();
    let mut directions =
        axes.flat_map(|a| [a.direction.clone(), -&a.direction]).chain(direction(x));
    let functions: Vec<_> = terms.iter().map(|(function, _)| *function).collect();
    directions.any(is_one_sided)
        && !Kinks::within(&functions, &around(x, 4.0 * length(x).max(1.0))).has_corner()
}
