//! Integer and global methods, against enumeration and known optima, and the proofs in the verdict.

#[path = "../common/mod.rs"]
mod common;
mod integer;
mod intervals;
mod proofs;

use std::sync::Arc;

use switchback_solver::optimality::Verdict;
use switchback_solver::{Problem, Reason, Sense, Trace};

/// A problem from "max F; C; C", with a side of the view for each variable, and the first few of them whole.
fn problem(text: &str, view: &[[f64; 2]], whole: usize) -> Arc<Problem> {
    let parts: Vec<&str> = text.split(';').collect();
    let (sense, objective) = match parts[0].strip_prefix("max ") {
        Some(rest) => (Sense::Maximize, rest),
        None => (Sense::Minimize, parts[0]),
    };
    Arc::new(Problem {
        integer: (0..view.len()).map(|j| j < whole).collect(),
        view: view.iter().copied().map(Some).collect(),
        ..Problem::clone(&common::stated(sense, objective, &parts[1..], &vec![0.0; view.len()]))
    })
}

fn ending(trace: &Trace) -> (Reason, Verdict) {
    let (stop, judgement) = trace.ending.as_ref().unwrap();
    (stop.reason, judgement.verdict)
}
