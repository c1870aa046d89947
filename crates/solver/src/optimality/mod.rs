//! What a point is, judged from the problem alone.

use crate::{Problem, Stop, Trace, Vector};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Minimum,
    Stationary,
    Saddle,
    Maximum,
    NotOptimal,
    Infeasible,
    Unbounded,
    Undefined,
}

impl Verdict {
    pub fn id(self) -> &'static str {
        match self {
            Verdict::Minimum => "minimum",
            Verdict::Stationary => "stationary",
            Verdict::Saddle => "saddle",
            Verdict::Maximum => "maximum",
            Verdict::NotOptimal => "not-optimal",
            Verdict::Infeasible => "infeasible",
            Verdict::Unbounded => "unbounded",
            Verdict::Undefined => "undefined",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Judgement {
    pub verdict: Verdict,
    /// "Global minimum at (1, 2)", in the user's sense, in [`crate::notation`].
    pub headline: String,
    /// Why, with numbers, in [`crate::notation`].
    pub reason: String,
    /// One for each constraint, where the KKT conditions hold.
    pub multipliers: Option<Vector>,
    /// The stationary point that the judged point stands for, to full precision.
    pub solution: Option<Vector>,
}

pub(crate) fn judge_run(_problem: &Problem, _trace: &Trace, _stop: &Stop) -> Judgement {
    Judgement {
        verdict: Verdict::Undefined,
        headline: "Not judged".to_owned(),
        reason: String::new(),
        multipliers: None,
        solution: None,
    }
}
