//! Confirms that f falls without bound, by following feasible points far out or into a pole.
//!
//! A run's path only says where to look. What counts is that the fall does not slacken: −ln x loses
//! as much over each tenfold of x as over the last, while 1/x and exp(−x) lose less and less.

use super::cone::steepest;
use super::face::Face;
use super::feasibility::{bounds, restore};
use super::finding::{bare, is_defined};
use super::gauge::{EXACT, NEAR, active, direction, distance, length, unit};
use crate::local::Local;
use crate::{Problem, Vector};

/// A feasible point far along a way down that has no end, if the path leads to one.
pub(crate) fn witness(problem: &Problem, path: &[&Vector]) -> Option<Vector> {
    let (&first, &last) = path.first().zip(path.last())?;
    if problem.integer.contains(&true) {
        return super::integer::endless(problem, last);
    }
    if problem.objective.range(&bounds(problem))[0].is_finite() {
        return None;
    }
    let problem = &bare(problem);
    // From too far out there is no room left to watch the fall.
    let horizon = 1e5 * first.amax().max(1.0);
    let at = path.iter().rposition(|x| x.amax() <= horizon && is_defined(problem, x))?;
    let start = Sample::feasible(problem, path[at])?;
    let local = Local::new(problem, &start.x);
    let leads = [
        Some(last - path[at.saturating_sub(1)]),
        steepest(problem, &local, &active(&local, EXACT)),
        Some(last - path[at / 2]),
        // The other variables may follow on a far smaller scale.
        Some(last - first).map(|d| d.map(|part| if part.abs() == d.amax() { part } else { 0.0 })),
    ];
    let mut leads = leads.iter().flatten().filter_map(direction);
    let found =
        leads.find_map(|d| far_out(problem, &start, &d).or_else(|| into_pole(problem, &start, &d)));
    // Nor is there room if the run has gone right up to a pole.
    found.or_else(|| {
        let earlier = *path.iter().rfind(|x| distance(last, x) > NEAR)?;
        into_pole(problem, &Sample::feasible(problem, earlier)?, &direction(&(last - earlier))?)
    })
}

#[derive(Clone)]
struct Sample {
    x: Vector,
    f: f64,
    error: f64,
}

impl Sample {
    fn feasible(problem: &Problem, x: &Vector) -> Option<Sample> {
        let x = restore(problem, x, &[])?;
        let (f, error) = problem.objective.value_with_error(x.as_slice());
        (f.is_finite() && x.amax().is_finite()).then_some(Sample { x, f, error })
    }

    fn beats(&self, other: &Sample) -> bool {
        self.f < other.f - 4.0 * (self.error + other.error)
    }

    /// The feasible point that x leads to, if it beats this one, once brought back to the valley's floor.
    fn improved(&self, problem: &Problem, x: &Vector) -> Option<Sample> {
        let mut trial = Sample::feasible(problem, x)?;
        for _ in 0..12 {
            if trial.beats(self) {
                return Some(trial);
            }
            let face = Face::at(problem, &trial.x, &active(&Local::new(problem, &trial.x), EXACT))?;
            let mut y = trial.x.clone();
            for wall in face.axes.iter().filter(|axis| axis.curvature > 1e4 * axis.floor) {
                y.axpy(-wall.direction.dot(&face.gradient) / wall.curvature, &wall.direction, 1.0);
            }
            trial = Sample::feasible(problem, &y).filter(|next| next.f < trial.f)?;
        }
        None
    }
}

fn far_out(problem: &Problem, start: &Sample, d: &Vector) -> Option<Vector> {
    let scale = start.x.amax().max(1.0);
    let (mut here, mut stride) = (start.clone(), 0.05 * scale * d);
    let (mut growth, mut misses, mut first_fall) = (2.0_f64, 0, f64::NAN);
    let (mut history, mut shown) = (Vec::new(), None);
    for _ in 0..300 {
        let Some(next) = here.improved(problem, &(&here.x + &stride)) else {
            (stride, growth, misses) = (stride / 6.0, 2.0, misses + 2);
            if misses > 12 {
                break;
            }
            continue;
        };
        stride = (&next.x - &here.x) * growth;
        (here, growth, misses) = (next, (1.3 * growth).min(1e3), misses.max(1) - 1);
        let (travelled, fall) = (length(&(&here.x - &start.x)) / scale, start.f - here.f);
        first_fall = first_fall.min(fall);
        history.push((libm::log(travelled), here.f));
        if travelled > 1e3 || fall > 1e12 * first_fall {
            shown.get_or_insert_with(|| here.x.clone());
        }
        if fall > 1e100 * first_fall && fall > 1e50 * start.f.abs() && travelled < 1e6 {
            return shown;
        }
        if travelled > 1e100 || here.f < -1e250 {
            return shown.filter(|_| keeps_falling(&history));
        }
    }
    // The fall may have been lost in rounding rather than ended.
    let beyond = &here.x + 10.0 * (&here.x - &start.x);
    let error = problem.objective.value_with_error(beyond.as_slice()).1.max(here.error);
    let is_lost = error > 1e-3 * (start.f - here.f) && here.x.amax() > 1e6 * scale;
    shown.filter(|_| is_lost && keeps_falling(&history))
}

/// Closes in on a point of the line beside which f has no lower bound, as ln x has none beside 0.
fn into_pole(problem: &Problem, start: &Sample, d: &Vector) -> Option<Vector> {
    if problem.objective.degree().is_some() {
        return None;
    }
    let (mut here, mut stride) = (start.clone(), 0.1 * unit(start.x.amax()));
    let (mut history, mut gains) = (Vec::new(), 0);
    for _ in 0..240 {
        let trials = [stride, -stride].map(|t| &here.x + t * d);
        let moved = (0..d.len()).filter(|&i| d[i].abs() > 1e-3).all(|i| trials[0][i] != here.x[i]);
        let mut feasible = trials.iter().filter_map(|x| Sample::feasible(problem, x));
        match feasible.find(|next| next.f < here.f) {
            Some(next) => (here, gains) = (next, gains + 1),
            None if moved && history.len() < 80 => {
                history.push((-libm::log(stride), here.f));
                (stride, gains) = (stride / 2.0, 0);
            }
            None => break,
        }
        if gains > 2 {
            stride *= 2.0;
            history.clear();
        }
    }
    let reach = |x: f64| 8.0 * stride + 8.0 * f64::EPSILON * x.abs();
    let beside: Vec<[f64; 2]> = here.x.iter().map(|&x| [x - reach(x), x + reach(x)]).collect();
    let is_pole = problem.objective.range(&beside)[0] == f64::NEG_INFINITY;
    let falls = |from: usize, to: usize| history[from].1 - history[to].1;
    let third = history.len() / 3;
    let is_steady =
        third >= 8 && falls(2 * third - 1, 3 * third - 1) > 0.6 * falls(third - 1, 2 * third - 1);
    (is_pole && is_steady && falls(third, 3 * third - 1) > 100.0 * start.error).then_some(here.x)
}

/// Whether f, against the logarithm of the distance, falls as fast at the end as it did in the middle.
fn keeps_falling(history: &[(f64, f64)]) -> bool {
    let Some(&end) = history.last() else { return false };
    let at =
        |share: f64| history.iter().copied().find(|(log, _)| *log >= share * end.0).unwrap_or(end);
    let rate = |from: (f64, f64), to: (f64, f64)| (from.1 - to.1) / (to.0 - from.0);
    let (early, late) = (rate(at(0.3), at(0.6)), rate(at(0.6), end));
    early > 0.0 && late >= 0.98 * early
}
