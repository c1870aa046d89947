//! What a point is, as data. The words for it are in `wording`.

use super::Verdict;
use super::cone::{Bend, bend, mfcq, steepest, tilted};
use super::feasibility::{ConvexPart, convex_part, restore};
use super::gauge::{EXACT, NEAR, active, distance, scattered};
use super::polish::{Critical, locate};
use super::probe::Probe;
use super::proof::{Proof, levels_off, prove};
use super::{integer, kinked, order};
use crate::local::Local;
use crate::{Problem, Vector};

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Minimum(Proof),
    Stationary(Doubt),
    /// With the curvature of L along a way down, where that is what shows it.
    Saddle(Option<f64>),
    Maximum,
    /// With the nearest KKT or Fritz John point found.
    Sloping(Option<Vector>),
    /// The derivatives do not show it, but there is a better point.
    Beaten,
    /// The slope is too small to compute, but not zero.
    LevelsOff,
    /// With the constraints that are proved to clash, if any are.
    Infeasible(Vec<usize>),
    /// This variable is not a whole number.
    Fractional(usize),
    /// With a point far along the way down.
    Unbounded(Vector),
    Undefined,
}

/// Why a point that meets the first-order conditions is not known to be a minimum.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Doubt {
    Flat,
    Plateau,
    NoMultipliers,
    /// The point is so far out that rounding could hide a slope.
    Rounding,
    Kink,
    Integer,
}

#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub kind: Kind,
    /// The critical point that the point stands for.
    pub solution: Option<Vector>,
    pub multipliers: Option<Vector>,
    /// A feasible point close by that is better; or, from outside, the nearest feasible point found.
    pub better: Option<Vector>,
    /// Where the problem is not smooth, in words; empty if it is.
    pub kinks: String,
    pub(super) bend: Option<Bend>,
}

impl Finding {
    pub(super) fn new(kind: Kind) -> Finding {
        Finding {
            kind,
            solution: None,
            multipliers: None,
            better: None,
            kinks: String::new(),
            bend: None,
        }
    }

    /// Whether a run that ends here may be on its way to infinity.
    pub fn is_adrift(&self) -> bool {
        match &self.kind {
            Kind::Infeasible(clash) => clash.is_empty(),
            Kind::Stationary(doubt) => *doubt == Doubt::Rounding,
            _ => self.verdict() == Verdict::NotOptimal,
        }
    }

    pub fn verdict(&self) -> Verdict {
        match self.kind {
            Kind::Minimum(_) => Verdict::Minimum,
            Kind::Stationary(_) => Verdict::Stationary,
            Kind::Saddle(_) => Verdict::Saddle,
            Kind::Maximum => Verdict::Maximum,
            Kind::Sloping(_) | Kind::Beaten | Kind::LevelsOff => Verdict::NotOptimal,
            Kind::Infeasible(_) | Kind::Fractional(_) => Verdict::Infeasible,
            Kind::Unbounded(_) => Verdict::Unbounded,
            Kind::Undefined => Verdict::Undefined,
        }
    }
}

pub(crate) fn is_defined(problem: &Problem, x: &Vector) -> bool {
    x.len() == problem.dimension()
        && x.iter().all(|xi| xi.is_finite())
        && problem.objective.value(x.as_slice()).is_finite()
        && problem.violation(x).is_finite()
}

/// The same problem less any constant in f, beside which small differences would be lost.
pub(crate) fn bare(problem: &Problem) -> Problem {
    Problem { objective: problem.objective.without_constant(), ..problem.clone() }
}

pub(crate) fn examine(problem: &Problem, x: &Vector) -> Finding {
    if !is_defined(problem, x) {
        Finding::new(Kind::Undefined)
    } else if problem.integer.contains(&true) {
        integer::examine(problem, x)
    } else {
        order::examine(&bare(problem), x)
    }
}

pub(super) fn examine_continuous(problem: &Problem, x: &Vector) -> Finding {
    let located = locate(problem, x).and_then(|critical| {
        let is_smooth = kinked::near(problem, &critical.local, EXACT).0.count() == 0;
        if is_smooth { Ok(critical) } else { Err(None) }
    });
    // A critical point counts for a point outside only if that is as good as feasible.
    let feasible = match &located {
        Ok(critical) if distance(&critical.local.x, x) <= NEAR => critical.local.x.clone(),
        _ => match nearest_feasible(problem, x) {
            Ok(y) => y,
            Err(outside) => return kinked::examine(problem, x, None).unwrap_or(*outside),
        },
    };
    match located {
        Ok(critical) => classify(problem, &critical),
        Err(nearest) => kinked::examine(problem, x, Some(&feasible)).unwrap_or_else(|| Finding {
            better: way_down(problem, &feasible),
            ..Finding::new(Kind::Sloping(nearest))
        }),
    }
}

/// A feasible point that x stands for, or else the finding that x is infeasible.
fn nearest_feasible(problem: &Problem, x: &Vector) -> Result<Vector, Box<Finding>> {
    let outside =
        |clash, better| Box::new(Finding { better, ..Finding::new(Kind::Infeasible(clash)) });
    let restored = match restore(problem, x, &[]) {
        Some(y) => Some(y),
        None => match convex_part(problem, x) {
            ConvexPart::Empty(clash) => return Err(outside(clash, None)),
            // A nudge gets away from a point where a constraint's gradient vanishes.
            ConvexPart::Near(y) => [0.0, 0.01, -0.5]
                .into_iter()
                .find_map(|nudge| restore(problem, &(&y + nudge * scattered(y.len(), 0)), &[])),
        },
    };
    match restored {
        Some(y) if distance(x, &y) <= NEAR => Ok(y),
        far => Err(outside(Vec::new(), far)),
    }
}

/// A better feasible point in the steepest feasible direction.
fn way_down(problem: &Problem, x: &Vector) -> Option<Vector> {
    let local = Local::new(problem, x);
    let mut probe = Probe::new(problem, x, None);
    for active in [NEAR, EXACT].map(|within| active(&local, within)) {
        if let Some(d) = steepest(problem, &local, &active) {
            tilted(problem, &local, &active, &d).inspect(|d| probe.towards(d));
            probe.towards(&d);
        }
    }
    probe.survey.better
}

fn classify(problem: &Problem, critical: &Critical) -> Finding {
    const FAR_OUT: f64 = 1e7;
    let x = &critical.local.x;
    let Some(kkt) = &critical.kkt else {
        let better =
            way_down(problem, x).or_else(|| Probe::new(problem, x, None).look_round().better);
        return match better {
            Some(_) => Finding { better, ..Finding::new(Kind::Beaten) },
            None => Finding {
                solution: Some(x.clone()),
                ..Finding::new(Kind::Stationary(Doubt::NoMultipliers))
            },
        };
    };
    let curve = bend(problem, &critical.local, kkt);
    let proof = prove(problem, critical, kkt, &curve);
    let mut probe = Probe::new(problem, x, Some(kkt));
    if let Bend::Level(ways) | Bend::Down(ways) = &curve {
        // Under a proof, this is only a net.
        probe.follow(if proof.is_some() { &ways[..ways.len().min(2)] } else { ways });
    }
    let survey = match proof {
        Some(Proof::ConvexNearby) | None => probe.look_round(),
        Some(_) => probe.glance(),
    };
    let is_strict = matches!(curve, Bend::Pinned | Bend::Up);
    let kind = match (proof, &survey.better) {
        (Some(_), Some(_)) => {
            return Finding { better: survey.better, ..Finding::new(Kind::Beaten) };
        }
        (None, Some(_))
            if kkt.is_singular() && problem.objective.slope_underflows(x.as_slice()) =>
        {
            return Finding { better: survey.better, ..Finding::new(Kind::Beaten) };
        }
        (_, None) if !matches!(curve, Bend::Pinned) && levels_off(problem, kkt) => {
            return Finding::new(Kind::LevelsOff);
        }
        (_, None) if !is_strict && x.amax() > FAR_OUT && kkt.face.magnitude.amax() > 0.0 => {
            Kind::Stationary(Doubt::Rounding)
        }
        (Some(Proof::ConvexNearby) | None, None) if !survey.worse => {
            Kind::Stationary(Doubt::Plateau)
        }
        (Some(proof), None) => Kind::Minimum(proof),
        (None, None) => Kind::Stationary(Doubt::Flat),
        (None, Some(_)) => {
            // Leaving a constraint that bears a load is uphill, if there is room to leave it.
            let is_loaded = kkt.strong.iter().any(|&i| !critical.local.is_equality(i));
            match &curve {
                _ if !(survey.worse
                    || is_loaded && mfcq(problem, &critical.local, &critical.active)) =>
                {
                    Kind::Maximum
                }
                Bend::Down(ways) => Kind::Saddle(Some(ways[0].axis.curvature)),
                _ => Kind::Saddle(None),
            }
        }
    };
    Finding {
        solution: Some(x.clone()),
        multipliers: Some(kkt.face.multipliers.clone()),
        better: survey.better,
        bend: Some(curve),
        ..Finding::new(kind)
    }
}
