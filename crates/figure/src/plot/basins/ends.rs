//! Sorts the last points of many runs into a few distinct ends, and judges each end once.

use switchback_solver::optimality::{Verdict, judge};
use switchback_solver::{Arrival, Problem, Reason, Vector};

/// Runs that end all along a valley would otherwise each be judged.
const MOST_JUDGEMENTS: usize = 300;

/// What becomes of a start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fate {
    End(u16),
    /// It ends, at one of too many points to tell apart.
    Elsewhere,
    Unfinished,
    Diverged,
    Failed,
    /// The method cannot start there.
    Refused,
}

#[derive(Clone, Debug)]
pub(super) struct End {
    pub x: Vector,
    pub verdict: Verdict,
    /// Runs that stop this close have come here. It grows with what the judgements show.
    reach: f64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Ends {
    pub found: Vec<End>,
    pub judgements: usize,
}

impl Ends {
    /// `scale` is a length that the picture shows clearly.
    pub fn fate(&mut self, problem: &Problem, arrival: &Arrival, scale: f64) -> Fate {
        match arrival.reason {
            Reason::Converged | Reason::Stalled => self.end_at(problem, &arrival.x, scale),
            Reason::MaxSteps => Fate::Unfinished,
            Reason::Diverged => Fate::Diverged,
            Reason::Undefined | Reason::Failed => Fate::Failed,
            Reason::NotApplicable => Fate::Refused,
        }
    }

    fn near(&self, x: &Vector) -> Option<usize> {
        let is_near =
            |end: &End| end.x.iter().zip(x.iter()).all(|(a, b)| (a - b).abs() <= end.reach);
        self.found.iter().position(is_near)
    }

    fn end_at(&mut self, problem: &Problem, x: &Vector, scale: f64) -> Fate {
        if let Some(known) = self.near(x) {
            return Fate::End(known as u16);
        }
        if self.judgements == MOST_JUDGEMENTS {
            return Fate::Elsewhere;
        }
        self.judgements += 1;
        let judgement = judge(problem, x);
        let point = judgement.solution.unwrap_or_else(|| x.clone());
        let index = self.near(&point).unwrap_or_else(|| {
            let reach = 1e-3 * scale.min(1.0) + 1e-7 * point.amax();
            self.found.push(End { x: point, verdict: judgement.verdict, reach });
            self.found.len() - 1
        });
        let end = &mut self.found[index];
        end.reach = end.reach.max(1.2 * (x - &end.x).amax());
        Fate::End(index as u16)
    }
}
