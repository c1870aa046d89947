//! The Lagrangian, penalty and interior families, against theorems and answers worked out elsewhere.

#[path = "../common/mod.rs"]
mod common;
mod everywhere;
mod failures;
mod insets;
mod interior;
mod lagrangian;
mod penalties;
mod sqp;

use std::sync::Arc;

use common::{assert_near, problem};
use switchback_solver::{Problem, Reason, Trace, Vector};

/// Solved by (½, ½) with λ = −1.
fn line() -> Arc<Problem> {
    problem("x^2 + y^2", &["x + y = 1"], &[0.0, 0.0])
}

/// Solved by (−1, 0) with λ = ½.
fn circle(start: &[f64]) -> Arc<Problem> {
    problem("x", &["x^2 + y^2 = 1"], start)
}

/// Solved by x = y = −1/√2 with μ = 1/√2.
fn disc() -> Arc<Problem> {
    problem("x + y", &["x^2 + y^2 <= 1"], &[0.0, 0.0])
}

/// Solved by (0.9456, 0.8941).
fn quartic(start: &[f64]) -> Arc<Problem> {
    problem("(x - 2)^4 + (x - 2y)^2", &["x^2 <= y"], start)
}

fn x(trace: &Trace, k: usize) -> &Vector {
    &trace.at(k).step.x
}

fn w(trace: &Trace, k: usize) -> &Vector {
    trace.at(k).step.multipliers.as_ref().expect("the step has multipliers")
}

/// Steps 1, 2, … are at these points.
#[track_caller]
fn assert_path(trace: &Trace, points: &[&[f64]]) {
    for (k, point) in points.iter().enumerate() {
        assert_near(x(trace, k + 1), point, 1e-6);
    }
}

#[track_caller]
fn assert_stop(trace: &Trace, reason: Reason, words: &str) {
    let stop = trace.stop().unwrap();
    let id = trace.plan.entry.id;
    assert!(stop.reason == reason && stop.message.contains(words), "{id}: {}", stop.message);
}

#[track_caller]
fn assert_solved(trace: &Trace, point: &[f64], multipliers: &[f64]) {
    assert_stop(trace, Reason::Converged, "tolerance");
    assert_near(x(trace, usize::MAX), point, 1e-4);
    assert_near(w(trace, usize::MAX), multipliers, 1e-3);
}
