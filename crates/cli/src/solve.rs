//! `switchback solve`: every run of a sheet, with its steps and its verdict.

use std::path::Path;

use serde_json::{Value, json};
use switchback_sheet::Study;
use switchback_sheet::drawing::Readout;
use switchback_solver::global::{Conclusion, Prover};
use switchback_solver::notation::{count, plain};
use switchback_solver::{Problem, Trace, Vector};

use crate::layout::{number, paragraph, table, verdict};
use crate::{Failure, Report, input};

/// How many rows the table of a long run keeps at each end.
const ENDS: usize = 6;
/// What the proofs for one sheet may cost together: a fraction of a second.
const PROOF_WORK: usize = 500_000;

pub struct Solution {
    study: Study,
    traces: Vec<Trace>,
    readouts: Vec<Readout>,
    /// For each run, what could be proved over the view.
    proofs: Vec<Option<Conclusion>>,
    explain: bool,
}

pub fn run(file: &Path, explain: bool) -> Result<Solution, Failure> {
    let study = input::study(file)?;
    let (traces, view) = (traces(&study), study.view.iter().copied().collect::<Option<Vec<_>>>());
    let prove = |trace: &Trace| {
        let work = PROOF_WORK / traces.len();
        Some(Prover::new(&study.problem, trace, view.as_ref()?, work)?.finish())
    };
    let readouts = study.evaluation(&traces, None).picture().readouts;
    Ok(Solution { readouts, proofs: traces.iter().map(prove).collect(), traces, study, explain })
}

pub fn traces(study: &Study) -> Vec<Trace> {
    study.solve()
}

impl Report for Solution {
    fn json(&self) -> Value {
        let runs: Value = self.traces.iter().zip(&self.proofs).map(run_json).collect();
        let mut solution = json!({ "variables": self.study.problem.variables });
        solution["runs"] = runs;
        if !self.readouts.is_empty() {
            let readout =
                |it: &Readout| json!({ "name": plain(&it.name), "value": plain(&it.value) });
            solution["readouts"] = self.readouts.iter().map(readout).collect();
        }
        solution
    }

    fn text(&self) -> String {
        let problem = &self.study.problem;
        let run = |(trace, proof): (&Trace, &Option<Conclusion>)| {
            let entry = trace.plan.entry;
            let mut text = format!(
                "{} ({})\n\n{}\n",
                entry.name,
                entry.id,
                iterates(problem, trace, self.explain)
            );
            if self.explain {
                text += &(explanations(trace) + "\n");
            }
            text + &outcome(problem, trace, proof.as_ref())
        };
        let mut parts: Vec<String> = self.traces.iter().zip(&self.proofs).map(run).collect();
        if self.study.only_draws() {
            parts.push("This sheet only draws, so there is nothing to solve. `switchback plot` draws it.\n".to_owned());
        }
        let readout = |it: &Readout| plain(&format!("  {}  {}\n", it.name, it.value));
        parts.extend(
            (!self.readouts.is_empty()).then(|| self.readouts.iter().map(readout).collect()),
        );
        parts.join("\n")
    }
}

/// Those that the verdict rests on, or else the method's last estimates.
fn multipliers(trace: &Trace) -> Option<&Vector> {
    let judged = trace.judgement().and_then(|judgement| judgement.multipliers.as_ref());
    judged.or_else(|| {
        trace.iterates.iter().rev().find_map(|iterate| iterate.step.multipliers.as_ref())
    })
}

fn run_json((trace, proof): (&Trace, &Option<Conclusion>)) -> Value {
    let last = trace.last();
    let message = trace
        .ending
        .as_ref()
        .map(|(stop, judgement)| plain(&format!("{} {}", verdict(judgement), stop.message)));
    let steps = trace.iterates.iter().enumerate().map(|(k, iterate)| {
        json!({
            "k": k,
            "x": iterate.step.x.as_slice(),
            "f": iterate.f,
            "violation": iterate.violation,
            "explanation": plain(&iterate.step.explanation),
        })
    });
    let mut run = json!({
        "method": trace.plan.entry.id,
        "stop": trace.stop().map(|stop| stop.reason.id()),
        "verdict": trace.judgement().map(|judgement| judgement.verdict.id()),
        "message": message,
        "x": last.step.x.as_slice(),
        "f": last.f,
        "violation": last.violation,
        "multipliers": multipliers(trace).map(Vector::as_slice),
        "evaluations": {
            "f": trace.evaluations.f,
            "gradient": trace.evaluations.gradient,
            "hessian": trace.evaluations.hessian,
        },
    });
    if let Some(bounds) = last.step.bounds {
        run["bounds"] = json!(bounds);
    }
    if let Some(Conclusion { claim, headline, reason, point }) = proof {
        let (message, x) =
            (plain(&format!("{headline}. {reason}")), point.as_ref().map(Vector::as_slice));
        run["proof"] = json!({ "claim": claim.id(), "message": message, "x": x });
    }
    // Assigned, because `json!` would copy them.
    run["steps"] = steps.collect();
    run
}

fn iterates(problem: &Problem, trace: &Trace, all: bool) -> String {
    let constrained = !problem.constraints.is_empty();
    let mut heads = vec!["k".to_owned()];
    heads.extend(problem.variables.iter().cloned());
    heads.extend(["f"].into_iter().chain(constrained.then_some("violation")).map(str::to_owned));

    let row = |k: usize| {
        let iterate = trace.at(k);
        let values = iterate
            .step
            .x
            .iter()
            .copied()
            .chain([iterate.f])
            .chain(constrained.then_some(iterate.violation));
        [k.to_string()].into_iter().chain(values.map(number)).collect()
    };
    let count = trace.iterates.len();
    let mut rows = vec![heads];
    if all || count <= 3 * ENDS {
        rows.extend((0..count).map(row));
    } else {
        rows.extend(
            (0..ENDS).map(row).chain([vec!["⋮".to_owned()]]).chain((count - ENDS..count).map(row)),
        );
    }
    table(&rows)
}

fn explanations(trace: &Trace) -> String {
    let width = trace.steps().to_string().len();
    let steps = trace.iterates.iter().enumerate();
    steps
        .map(|(k, iterate)| paragraph(&format!("  {k:>width$}  "), &iterate.step.explanation))
        .collect()
}

fn outcome(problem: &Problem, trace: &Trace, proof: Option<&Conclusion>) -> String {
    let Some((stop, judgement)) = &trace.ending else { return String::new() };
    let field = |name: &str, markup: &str| paragraph(&format!("  {name:<13}"), markup);
    let used = trace.evaluations;
    let mut text = field("Verdict", &verdict(judgement));
    if let Some(Conclusion { headline, reason, .. }) = proof {
        text += &field("In the view", &format!("{headline}. {reason}"));
    }
    text += &field(
        "Stop",
        &format!("{}, after {}. {}", stop.reason.id(), count(trace.steps(), "step"), stop.message),
    );
    if let Some(values) = multipliers(trace).filter(|values| !values.is_empty()) {
        let named = problem
            .constraints
            .iter()
            .zip(values)
            .map(|(c, &value)| format!("${}$:\u{a0}{}", c.name, number(value)));
        let name = if judgement.multipliers.is_some() { "Multipliers" } else { "Estimates" };
        text += &field(name, &named.collect::<Vec<_>>().join(", "));
    }
    text + &field(
        "Evaluations",
        &format!("f {}, gradient {}, Hessian {}", used.f, used.gradient, used.hessian),
    )
}
