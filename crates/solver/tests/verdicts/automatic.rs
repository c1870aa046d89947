//! `auto` on problems that defeat one method or another, and the verdicts on whole runs.

use std::sync::Arc;

use switchback_solver::optimality::Verdict;
use switchback_solver::{Problem, Reason, Trace, Vector};

use crate::common::{problem, run};
use crate::table::{Row, check, ensure, numbers};

const PROBLEMS: &str = include_str!("problems.txt");

/// Whether the run ended as the row expects, once f is multiplied by `scale`.
pub fn as_expected(row: &Row, trace: &Trace, scale: f64) -> Result<(), String> {
    let (stop, judgement) = trace.ending.as_ref().ok_or("no ending")?;
    let (last, verdict) = (trace.last(), judgement.verdict);
    let fault =
        || format!("f = {} after {} steps: {} {judgement:?}", last.f, trace.steps(), stop.message);
    if row.expected[0].starts_with(char::is_alphabetic) {
        return ensure(
            row.expected[0].contains(verdict.id()) && stop.reason != Reason::Converged,
            fault,
        );
    }
    let is_near = |f: &f64| (last.f / scale - f).abs() <= 1e-6 * f.abs().max(1.0);
    let is_solved = verdict == Verdict::Minimum
        || verdict == Verdict::Stationary && judgement.multipliers.is_none();
    ensure(
        numbers(&row.expected[0]).iter().any(is_near)
            && is_solved
            && stop.reason == Reason::Converged,
        fault,
    )
}

#[test]
fn hard_problems_are_solved_or_named() {
    check(PROBLEMS, |row| {
        let trace = run(&row.problem(), "auto");
        as_expected(row, &trace, 1.0)?;
        let found = trace.judgement().and_then(|judgement| judgement.multipliers.clone());
        let error = |w: &String| {
            found.clone().map_or(1.0, |found| (found - Vector::from_vec(numbers(w))).amax())
        };
        ensure(row.expected.get(1).is_none_or(|w| error(w) < 1e-5), || format!("{found:?}"))?;
        ensure(
            trace.last().violation < 1e-9
                || trace.stop().is_some_and(|s| s.reason != Reason::Converged),
            || "violation".into(),
        )
    });
}

#[test]
fn other_scales_do_not_matter() {
    let every_fourth: Vec<&str> =
        PROBLEMS.lines().step_by(4).filter(|line| line.len() < 200).collect();
    let mut scales = [1e-9, 1e8].into_iter().cycle();
    check(&every_fourth.join("\n"), |row| {
        let scale = scales.next().unwrap_or(1.0);
        let problem: Arc<Problem> = Arc::new(row.disguised(scale, 0.0, [1e6, 1e-5]));
        as_expected(row, &run(&problem, "auto"), scale)
    });
}

#[test]
fn it_says_what_it_runs_and_why_it_moves_on() {
    let trace = run(&problem("x^4-x^3", &[], &[0.0]), "auto");
    assert!(trace.at(0).step.explanation.contains("begins with `trust-region`"));
    assert!(trace.at(1).step.explanation.contains("saddle") && trace.at(1).step.delegate.is_none());
    assert_eq!(trace.at(2).step.delegate.map(|entry| entry.id), Some("trust-region"));
    assert!(trace.evaluations.hessian > 0);
    assert!((trace.last().step.x[0] - 0.75).abs() < 1e-15);
}

#[test]
fn a_run_is_judged_by_its_end_and_not_by_its_fate() {
    let table = "
        x^2+10*y^2 | | 1, 1 | not-optimal | gradient step=constant alpha=0.5
        x^4-x^2*y+y^2 | | 3, 1 | not-optimal | gradient step=constant alpha=0.5
        x+y^2 | | 1, 1 | unbounded | gradient max-steps=5
        x^2-y^2 | | 1, 1 | unbounded | gradient
        x^2-y^2 | | 1, 1 | saddle | newton step=constant alpha=1 repair=none
        1e-30*x^2-x | | 0 | not-optimal | gradient max-steps=20
        x^3-3*x | | 3 | not-optimal | gradient step=constant alpha=0.01 max-steps=5
        x/sqrt(1+x^2) | | 0 | not-optimal | gradient max-steps=50
        -1/(x^2+1e-30) | | 0.7 | not-optimal | gradient max-steps=1
        (x-2)^4+(x-2*y)^2 | | 0, 3 | minimum | newton
        100*(y-x^2)^2+(1-x)^2 | | -1.2, 1 | minimum | nelder-mead
        (x-2)^4+(x-2*y)^2 | x^2 <= y | 0, 1 | minimum | penalty
        (x-2)^4+(x-2*y)^2 | x^2 <= y | 0, 1 | minimum | barrier
        (x-3)^2+(y-2)^2 | x^2+y^2 <= 5; x+y <= 3 | 0, 0 | minimum | barrier";
    check(table, |row| {
        let trace = run(&row.problem(), &row.expected[1]);
        let judgement = trace.judgement().ok_or("no ending")?;
        ensure(judgement.verdict.id() == row.expected[0], || format!("{judgement:?}"))
    });
}
