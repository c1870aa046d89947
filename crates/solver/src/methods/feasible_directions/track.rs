//! Moving from x along d until a constraint is in the way, while held constraints stay satisfied.
//!
//! If a held constraint is curved, x + αd leaves it, and Newton's method brings each trial back.

use std::sync::Arc;

use super::arc::{self, Curve};
use super::face::{noise, terms};
use super::region::Region;
use super::walk::Site;
use crate::linalg::{from_rows, least_squares, solve};
use crate::local::Local;
use crate::notation::number;
use crate::search::{Found, Line};
use crate::{Matrix, Reason, Shape, Step, Stop, Tone, Vector};

const NEWTON_STEPS: usize = 20;

/// The constraints that a move keeps to, and how it returns to them.
#[derive(Clone)]
pub(super) struct Hold {
    pub rows: Vec<usize>,
    /// Row k is held at α·rates[k]: 0 keeps it active, and less lets a slack grow.
    pub rates: Vector,
    /// Its columns are the directions in which a trial is corrected.
    pub across: Matrix,
}

/// How far a move may go, and the constraint that says so.
#[derive(Clone, Copy)]
pub(crate) struct Limit {
    pub alpha: f64,
    pub blocker: Option<usize>,
}

/// The ratio test: the first linear inequality outside `held` that the ray along d meets.
pub(crate) fn ratio_test(at: &Site, d: &Vector, held: &[usize]) -> Limit {
    let here = at.here;
    let mut limit = Limit { alpha: f64::INFINITY, blocker: None };
    for i in (0..here.values.len()).filter(|&i| at.set.straight[i] && !here.is_equality(i)) {
        let rate = here.normals[i].dot(d);
        let alpha = (-here.values[i] / rate).max(0.0);
        let closes = rate > 1e-12 * here.normals[i].amax() * d.amax() && !held.contains(&i);
        if closes && alpha < limit.alpha * (1.0 - 1e-12) {
            limit = Limit { alpha, blocker: Some(i) };
        }
    }
    limit
}

/// The step rule on the segment from x to x + limit·d.
pub(crate) fn along(at: &mut Site, d: &Vector, limit: f64) -> Result<Found, Stop> {
    let here = at.here;
    let line = Line::along(at.oracle, &here.x, d, here.f, &here.gradient);
    if limit.is_finite() || at.set.ray(&here.x, d).is_none() {
        return at.rule.search(line.up_to(limit));
    }
    // A search would run out to 1e18 only to find what is already proved.
    let found = at.rule.search(line.up_to(here.x.amax().max(1.0) / d.amax()))?;
    Ok(Found {
        why: format!("No constraint limits the step, and $α = {}$ is taken.", number(found.alpha)),
        ..found
    })
}

/// The step along d, with its limit marked. `opening` says why this direction.
pub(super) fn follow(
    at: &mut Site,
    d: &Vector,
    hold: Option<Hold>,
    line: usize,
    opening: &str,
) -> Result<Step, Stop> {
    let held = hold.as_ref().map_or(Vec::new(), |hold| hold.rows.clone());
    let hold = hold.filter(|hold| hold.rows.iter().any(|&i| !at.set.straight[i]));
    let straight = match hold {
        Some(_) => Limit { alpha: f64::INFINITY, blocker: None },
        None => ratio_test(at, d, &held),
    };
    let track = Arc::new(Track::new(at, d, hold, &held));
    let curved = track.hold.is_some() || !track.watched.is_empty();
    let limit = if curved { track.limit(straight) } else { straight };
    if limit.alpha == 0.0 {
        return Err(Reason::Stalled.because(
            "No step along the direction stays feasible. The constraints have a kink or a cusp \
             here, so their gradients do not describe the set.",
        ));
    }
    let found = if curved { track.search(at, limit.alpha)? } else { along(at, d, limit.alpha)? };
    let (alpha, tangent) = (found.alpha, found.point());
    let mut step = found.step(line, opening);
    if let Some(blocker) = limit.blocker {
        let name = &at.oracle.problem.constraints[blocker].name;
        if alpha >= limit.alpha {
            step.explanation += &format!(" There ${name}$ becomes active.");
        } else if let Ok(end) = track.point(limit.alpha) {
            step = step.mark(Shape::Point(end), Tone::Rejected, format!("${name}$ blocks"));
        }
        step = step.with("$α_{max}$", limit.alpha);
    } else if alpha >= limit.alpha {
        step.explanation += " No longer step can be made feasible.";
    }
    if track.hold.is_some() {
        step.x = track.point(alpha).map_err(|_| at.set.failure("A way back to the constraints"))?;
        let back = Shape::arrow(&tangent, &step.x);
        step.explanation += &format!(
            " A move of {} restores the constraints.",
            number((&step.x - &tangent).norm())
        );
        step = step.mark(Shape::arrow(&at.here.x, &tangent), Tone::Guide, "$αd$");
        step = step.mark(back, Tone::Chosen, "restore");
    }
    Ok(step)
}

struct Track {
    set: Arc<Region>,
    from: Local,
    d: Vector,
    hold: Option<Hold>,
    /// The inequalities that the ratio test cannot speak for, each with the value it may not pass.
    watched: Vec<(usize, f64)>,
}

/// Why there is no feasible point at some α: this constraint is crossed, or the way back is lost.
type Obstacle = Option<usize>;

impl Track {
    fn new(at: &Site, d: &Vector, hold: Option<Hold>, held: &[usize]) -> Track {
        let here = at.here;
        let unheld = (0..here.values.len()).filter(|i| !here.is_equality(*i) && !held.contains(i));
        let watched = unheld.filter(|&i| hold.is_some() || !at.set.straight[i]).map(|i| {
            let (value, noise) = (here.values[i], noise(here, i));
            // Along a constraint that d only grazes, rounding alone would count as a crossing.
            let grazes = value >= -noise
                && here.normals[i].dot(d) > -1e-9 * here.normals[i].amax() * d.amax();
            (i, value.max(if grazes { 1e-3 * noise } else { 0.0 }))
        });
        let watched = watched.collect();
        Track { set: at.set.clone(), from: here.clone(), d: d.clone(), hold, watched }
    }

    fn point(&self, alpha: f64) -> Result<Vector, Obstacle> {
        let mut y = &self.from.x + alpha * &self.d;
        if let Some(hold) = &self.hold {
            y = self.restore(hold, y, alpha).ok_or(None)?;
        }
        for &(i, most) in &self.watched {
            let value = self.set.problem.constraints[i].function.value(y.as_slice());
            if value > most || value.is_nan() {
                return Err(Some(i).filter(|_| value > most));
            }
        }
        Ok(y)
    }

    /// The values and the Jacobian of the held constraints.
    fn linearise(&self, hold: &Hold, y: &Vector) -> (Vector, Matrix) {
        let constraints = hold.rows.iter().map(|&i| &self.set.problem.constraints[i]);
        let (values, normals): (Vec<f64>, Vec<Vector>) =
            constraints.map(|c| c.function.gradient(y.as_slice())).unzip();
        (Vector::from_vec(values), from_rows(&normals, y.len()))
    }

    fn restore(&self, hold: &Hold, mut y: Vector, alpha: f64) -> Option<Vector> {
        let mut last = f64::INFINITY;
        for _ in 0..NEWTON_STEPS {
            let (values, jacobian) = self.linearise(hold, &y);
            let error = values - alpha * &hold.rates;
            let shift = correction(hold, &jacobian, &error)?;
            // Corrections that do not shrink are on their way to another branch, or to none.
            let (size, sizes) = (shift.amax(), jacobian.abs() * y.abs());
            y -= shift;
            let met = |(k, &i): (usize, &usize)| {
                error[k].abs() <= 1e-11 * terms(&self.from, i).max(sizes[k])
            };
            if hold.rows.iter().enumerate().all(met) && size <= 1e-8 * (1.0 + y.amax()) {
                return Some(y);
            } else if size >= last {
                return None;
            }
            last = size;
        }
        None
    }

    /// dx/dα at the point y of the track.
    fn velocity(&self, y: &Vector) -> Option<Vector> {
        let Some(hold) = &self.hold else { return Some(self.d.clone()) };
        let (_, jacobian) = self.linearise(hold, y);
        Some(&self.d - correction(hold, &jacobian, &(&jacobian * &self.d - &hold.rates))?)
    }

    /// The first obstacle short of `known`: strides that double find one, and bisection places it.
    fn limit(&self, known: Limit) -> Limit {
        let unit = (1.0 + self.from.x.amax()) / self.d.amax();
        let (mut low, mut high) = (0.0, (unit / 64.0).min(known.alpha));
        let mut blocker = loop {
            match self.point(high) {
                Err(obstacle) => break obstacle,
                Ok(_) if high >= known.alpha || high > 1e19 * unit => return known,
                Ok(_) => (low, high) = (high, (2.0 * high).min(known.alpha)),
            }
        };
        for _ in 0..120 {
            // Where the way back is lost there is no edge to land on, so a rough place will do.
            if high - low <= high * if blocker.is_some() { 1e-15 } else { 0.1 } {
                break;
            }
            let middle = 0.5 * (low + high);
            match self.point(middle) {
                Ok(_) => low = middle,
                Err(obstacle) => (high, blocker) = (middle, obstacle),
            }
        }
        Limit { alpha: low, blocker }
    }

    /// The step rule on φ(α) = f(x(α)), which has no value where x(α) is not feasible.
    fn search(self: &Arc<Track>, at: &mut Site, limit: f64) -> Result<Found, Stop> {
        let (oracle, from) = (at.oracle, &self.from);
        let phi = |alpha| self.point(alpha).map_or(f64::NAN, |y| oracle.value(&y));
        let slope = |alpha| {
            let y = self.point(alpha).ok()?;
            Some(oracle.gradient(&y).dot(&self.velocity(&y)?))
        };
        let line = Line::new(&from.x, &self.d, from.f, from.gradient.dot(&self.d), phi)
            .with_slopes(|alpha| slope(alpha).unwrap_or(f64::NAN));
        let mut found = at.rule.search(line.up_to(limit))?;
        if self.hold.is_some() {
            let track = self.clone();
            let curve: Curve = Arc::new(move |alpha| track.point(alpha).ok());
            found.search.merit = Some(arc::bent(at, &self.d, &curve));
        }
        Ok(found)
    }
}

/// The move across that changes the held constraints by `error`, to first order.
fn correction(hold: &Hold, jacobian: &Matrix, error: &Vector) -> Option<Vector> {
    let system = jacobian * &hold.across;
    let amounts =
        if system.is_square() { solve(&system, error) } else { least_squares(&system, error) };
    Some(&hold.across * amounts?)
}
