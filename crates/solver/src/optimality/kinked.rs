//! Points at a kink, a jump or the edge of the domain, judged through smooth problems that stand in
//! for the given one there. [`Kinks`] says how those are made and why they are sound.

use switchback_formula::{Kinks, Piece};

use super::cone::{Bend, bend, mfcq, steepest};
use super::face::gradient_vanishes;
use super::feasibility::{restore, worst_violated};
use super::finding::{Doubt, Finding, Kind, is_defined};
use super::gauge::{EXACT, NEAR, active, around, direction, distance, length, unit};
use super::polish::{Critical, is_continuous, locate};
use super::probe::Probe;
use super::proof::{Proof, attains_bound, is_convex, levels_off, prove};
use crate::local::Local;
use crate::{Problem, Relation, Sense, Vector};

const MOST_LIFTED: usize = 60;
const MOST_PIECES: usize = 16;

/// The kinks within this distance, in f and in the constraints listed, which are those that matter there.
pub(super) fn near(problem: &Problem, local: &Local, within: f64) -> (Kinks, Vec<usize>) {
    let rows = active(local, 10.0 * within);
    (among(problem, &rows, &around(&local.x, within)), rows)
}

pub(super) fn among(problem: &Problem, rows: &[usize], bounds: &[[f64; 2]]) -> Kinks {
    let constraints = rows.iter().map(|&i| &problem.constraints[i].function);
    Kinks::within(&[&problem.objective].into_iter().chain(constraints).collect::<Vec<_>>(), bounds)
}

/// The piece as a problem that starts at its point. The constraints `rows` come first, then the walls.
pub(super) fn stand_in(problem: &Problem, rows: &[usize], piece: Piece) -> Problem {
    let mut functions = piece.functions.into_iter();
    let objective = functions.next().unwrap_or_else(|| problem.objective.clone());
    let variables = vec![String::new(); piece.point.len()];
    let mut smooth = Problem::new(variables, Sense::Minimize, objective, piece.point.into());
    functions.zip(rows).for_each(|(g, &i)| smooth.constrain(g, problem.constraints[i].relation));
    piece.walls.into_iter().for_each(|wall| smooth.constrain(wall, Relation::Inequality));
    smooth
}

/// None if there is no kink near x. Without a `feasible` point that x stands for, only a minimum is reported.
pub(super) fn examine(problem: &Problem, x: &Vector, feasible: Option<&Vector>) -> Option<Finding> {
    let local = Local::new(problem, x);
    let (kinks, rows) = near(problem, &local, NEAR);
    if kinks.count() == 0 {
        return None;
    }
    // Of several kinks close by, the solution may be on some only.
    let closest = among(problem, &rows, &around(x, 1e-3 * NEAR));
    let closest = (1..kinks.count())
        .contains(&closest.count())
        .then(|| Case::new(problem, x, closest, rows.clone()));
    let mut case = Case::new(problem, x, kinks, rows);
    let minimum = case.minimum().or_else(|| closest?.minimum());
    let mut finding = match minimum {
        Some(minimum) => minimum,
        None => case.by_sampling(feasible?),
    };
    let at = finding.solution.as_ref().map(|y| near(problem, &Local::new(problem, y), EXACT).0);
    let kinks = at.filter(|at| at.count() > 0).unwrap_or(case.kinks);
    finding.kinks = kinks.name(&problem.variables);
    Some(finding)
}

/// Whether gradients at the start can be trusted: that of f is more than rounding, and MFCQ holds.
fn is_regular(smooth: &Problem) -> bool {
    let local = Local::new(smooth, &smooth.start);
    let (_, gradient, hessian) = smooth.objective.hessian(smooth.start.as_slice());
    !gradient_vanishes(&smooth.objective, &local.x, &gradient, &hessian)
        && mfcq(smooth, &local, &active(&local, 2.0 * NEAR))
}

/// Whether the spread of f around x fails to shrink with the box. There f may come within rounding of a bound
/// that it never reaches, as floor(x) + x² does just left of 0.
fn is_beside_jump(problem: &Problem, x: &Vector) -> bool {
    let spread = |radius: f64| {
        let [low, high] = problem.objective.range(&around(x, radius));
        high - low
    };
    spread(1e-2 * NEAR) > 0.5 * spread(NEAR)
}

struct Case<'a> {
    problem: &'a Problem,
    x: &'a Vector,
    kinks: Kinks,
    rows: Vec<usize>,
    /// Directions in which some piece falls.
    leads: Vec<Vector>,
    /// Whether one of them shows for sure that first-order conditions fail.
    slopes: bool,
    /// See [`Kinks::lifted`].
    touching: Vec<Vec<f64>>,
    /// The least point of the pieces. Beside a jump, f may only approach their value there.
    limit: Option<Vector>,
}

impl<'a> Case<'a> {
    fn new(problem: &'a Problem, x: &'a Vector, kinks: Kinks, rows: Vec<usize>) -> Self {
        let (leads, touching) = (Vec::new(), Vec::new());
        Case { problem, x, kinks, rows, leads, slopes: false, touching, limit: None }
    }

    fn minimum(&mut self) -> Option<Finding> {
        self.by_lifting().or_else(|| self.by_splitting())
    }

    fn by_lifting(&mut self) -> Option<Finding> {
        let mut walls = 0;
        let rounds = if self.kinks.count() <= MOST_LIFTED { 12 } else { 0 };
        for _ in 0..rounds {
            let piece = self.kinks.lifted(self.x.as_slice(), &self.touching)?;
            // Only a norm gains a wall from a further round.
            if std::mem::replace(&mut walls, piece.walls.len()) == walls {
                break;
            }
            let smooth = stand_in(self.problem, &self.rows, piece);
            if let Some((critical, proof)) = self.minimum_of(&smooth) {
                return self.confirm(&critical, proof);
            }
            let lead = self.lead(&smooth)?;
            self.touching.push((self.x + 0.01 * unit(self.x.amax()) * &lead).data.into());
            self.leads.insert(0, lead);
        }
        None
    }

    /// A minimum of every piece that comes near x and does not jump up is a minimum.
    fn by_splitting(&mut self) -> Option<Finding> {
        let pieces = self.kinks.split(self.x.as_slice(), &self.touching, MOST_PIECES)?;
        let mut pieces: Vec<_> =
            pieces.into_iter().map(|p| stand_in(self.problem, &self.rows, p)).collect();
        pieces.retain(|p| {
            restore(p, &p.start, &[]).is_none_or(|y| distance(&p.start, &y) <= 10.0 * NEAR)
        });
        for piece in &pieces {
            let lead = self.lead(piece);
            self.slopes |= lead.is_some() && piece.dimension() == self.x.len() && is_regular(piece);
            self.leads.extend(lead);
        }
        let minima: Vec<_> = pieces.iter().map(|piece| self.minimum_of(piece)).collect();
        let lowest = minima.iter().flatten().min_by(|a, b| a.0.local.f.total_cmp(&b.0.local.f));
        let (best, _) = lowest?;
        let y = &best.local.x;
        for (piece, minimum) in pieces.iter().zip(&minima) {
            let (f, error) = piece.objective.value_with_error(y.as_slice());
            let steepness =
                length(&piece.objective.gradient(y.as_slice()).1) + length(&best.local.gradient);
            let jumps_up = f - best.local.f > 8.0 * error + EXACT * steepness;
            let agrees =
                minimum.as_ref().is_some_and(|(other, _)| distance(y, &other.local.x) <= 1e-7);
            let is_apart = || restore(piece, y, &[]).is_some_and(|z| distance(y, &z) > 1e-7);
            if !(jumps_up || agrees || is_apart()) {
                return None;
            }
        }
        self.limit = Some(self.own(y));
        // Beside a hole, as |x|/x + x² has at 0, a side only approaches its least value.
        let has_floor = self.problem.objective.range(&around(self.x, NEAR))[0].is_finite();
        self.confirm(best, Proof::EverySide).filter(|_| has_floor)
    }

    /// Whether the point is proved to be a minimum of −f.
    fn is_peak(&self) -> bool {
        let flipped =
            Problem { objective: self.problem.objective.negated(), ..self.problem.clone() };
        self.kinks.are_plain() && examine(&flipped, self.x, None).is_some()
    }

    /// What can be said with no proof from the pieces.
    fn by_sampling(&self, x: &Vector) -> Finding {
        let mut probe = Probe::new(self.problem, x, None);
        self.leads.iter().for_each(|d| probe.towards(d));
        let mut survey = probe.look_round();
        let value = |y: &Vector| self.problem.objective.value(y.as_slice());
        let halfway = self.limit.as_ref().map(|limit| 0.5 * (limit + x));
        survey.better = survey
            .better
            .or(halfway.filter(|y| value(y) < value(x) && self.problem.violation(y) == 0.0));
        let is_on_kink = near(self.problem, &Local::new(self.problem, x), EXACT).0.count() > 0;
        let kind = match survey.better {
            Some(_) if is_on_kink && !survey.worse && self.is_peak() => Kind::Maximum,
            Some(_) => Kind::Beaten,
            None if attains_bound(self.problem, x, 0.0) && !is_beside_jump(self.problem, x) => {
                Kind::Minimum(self.strongest(Proof::Bound))
            }
            None if is_on_kink && !self.slopes => Kind::Stationary(Doubt::Kink),
            None => Kind::Sloping(None),
        };
        let solution = (!matches!(kind, Kind::Beaten | Kind::Sloping(_))).then(|| x.clone());
        Finding { solution, better: survey.better, ..Finding::new(kind) }
    }

    fn minimum_of(&mut self, smooth: &Problem) -> Option<(Critical, Proof)> {
        let critical = locate(smooth, &smooth.start).ok()?;
        let kkt = critical.kkt.as_ref()?;
        let curve = bend(smooth, &critical.local, kkt);
        if let Bend::Level(ways) | Bend::Down(ways) = &curve {
            let leads: Vec<Vector> =
                ways.iter().take(4).map(|way| self.own(&way.axis.direction)).collect();
            self.leads.extend(leads);
        }
        let proof = prove(smooth, &critical, kkt, &curve);
        let proof = proof.or_else(|| is_convex(self.problem).then_some(Proof::Convex))?;
        (!kkt.is_singular() || !levels_off(smooth, kkt)).then_some((critical, proof))
    }

    /// The direction in the user's variables in which the piece falls fastest.
    fn lead(&self, smooth: &Problem) -> Option<Vector> {
        let local = Local::new(smooth, &smooth.start);
        let d = steepest(smooth, &local, &active(&local, 2.0 * NEAR))?;
        direction(&self.own(&d))
    }

    fn own(&self, lifted: &Vector) -> Vector {
        Vector::from_column_slice(&lifted.as_slice()[..self.x.len()])
    }

    fn strongest(&self, local: Proof) -> Proof {
        if is_convex(self.problem) { Proof::Convex } else { local }
    }

    /// Carries a piece's minimum over, if the problem itself has the piece's value there.
    fn confirm(&self, critical: &Critical, proof: Proof) -> Option<Finding> {
        let (problem, exact) = (self.problem, self.own(&critical.local.x));
        // Rounding may have left the point a hair outside the domain.
        let mut nudged =
            [0.0, 1e-10, 1e-6, 1e-3].into_iter().map(|share| &exact + share * (self.x - &exact));
        let y = nudged.find(|y| is_defined(problem, y))?;
        let (f, error) = problem.objective.value_with_error(y.as_slice());
        let allowance = 8.0 * error + 1e-7 * length(&critical.local.gradient) * unit(y.amax());
        let is_tight = (f - critical.local.f).abs() <= allowance;
        let is_close = (problem.objective.value(self.x.as_slice()) - f).abs()
            <= 10.0 * NEAR * critical.local.gradient.lp_norm(1) * unit(y.amax());
        let is_feasible = worst_violated(problem, &Local::new(problem, &y)).is_none();
        let is_covered = among(problem, &self.rows, &around(&y, EXACT)).are_among(&self.kinks);
        if !(is_tight
            && is_feasible
            && is_covered
            && (is_close || is_continuous(problem, self.x, &y)))
        {
            return None;
        }
        if Probe::new(problem, &y, None).glance().better.is_some() {
            return None;
        }
        let mut multipliers = Vector::zeros(problem.constraints.len());
        let found = &critical.kkt.as_ref()?.face.multipliers;
        self.rows.iter().zip(found.iter()).for_each(|(&i, &w)| multipliers[i] = w);
        // A piece can be convex when the whole is not.
        let proof = self.strongest(if proof.is_global() { Proof::ConvexNearby } else { proof });
        Some(Finding {
            solution: Some(y),
            multipliers: Some(multipliers),
            ..Finding::new(Kind::Minimum(proof))
        })
    }
}
