//! `switchback inspect`: the optimality conditions at the start point of a sheet.

use std::path::Path;
use std::sync::Arc;

use serde_json::{Value, json};
use switchback_solver::notation::{plain, point};
use switchback_solver::optimality::{Check, Inspection, Outcome, inspect};
use switchback_solver::{Problem, Vector};

use crate::layout::{paragraph, verdict};
use crate::{Failure, Report, input};

pub struct Inspected {
    problem: Arc<Problem>,
    inspection: Inspection,
}

pub fn run(file: &Path) -> Result<Inspected, Failure> {
    let problem = input::problem(file)?.problem;
    Ok(Inspected { inspection: inspect(&problem, &problem.start), problem })
}

fn outcome(check: &Check) -> &'static str {
    match check.outcome {
        Outcome::Holds => "holds",
        Outcome::Fails => "fails",
        Outcome::Inconclusive => "inconclusive",
        Outcome::NotApplicable => "not-applicable",
    }
}

impl Report for Inspected {
    fn json(&self) -> Value {
        let Inspection { judgement, active, licq, mfcq, checks, .. } = &self.inspection;
        let check = |check: &Check| json!({ "name": check.name, "outcome": outcome(check), "detail": plain(&check.detail) });
        json!({
            "variables": self.problem.variables,
            "x": self.problem.start.as_slice(),
            "verdict": judgement.verdict.id(),
            "message": plain(&verdict(judgement)),
            "multipliers": judgement.multipliers.as_ref().map(Vector::as_slice),
            "active": active,
            "licq": licq,
            "mfcq": mfcq,
            "checks": checks.iter().map(check).collect::<Value>(),
        })
    }

    fn text(&self) -> String {
        let Inspection { judgement, active, checks, .. } = &self.inspection;
        let mut text = paragraph("Point    ", &point(&self.problem.start));
        text += &paragraph("Verdict  ", &verdict(judgement));
        if !self.problem.constraints.is_empty() {
            let names: Vec<String> =
                active.iter().map(|&i| format!("${}$", self.problem.constraints[i].name)).collect();
            text += &paragraph(
                "Active   ",
                &if names.is_empty() { "none".to_owned() } else { names.join(", ") },
            );
        }
        text += "\n";
        let relevant = checks.iter().filter(|check| check.outcome != Outcome::NotApplicable);
        text.extend(relevant.map(|check| {
            paragraph(&format!("  {:<17}{:<14}", check.name, outcome(check)), &check.detail)
        }));
        text
    }
}
