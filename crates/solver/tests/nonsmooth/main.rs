//! The nonsmooth, splitting and dual families, against theorems and answers worked out elsewhere.

#[path = "../common/mod.rs"]
mod common;
mod cuts;
mod dual;
mod everywhere;
mod splitting;
mod subgradients;

use std::sync::Arc;

use common::{assert_near, problem};
use switchback_solver::{Problem, Quantity, Reason, Step, Trace, Vector};

/// Solved by the origin.
fn kink() -> Arc<Problem> {
    problem("2abs(x) + abs(y)", &[], &[1.0, 3.0])
}

/// Solved by (1, 0) with μ = 1, where f = 1.
fn share(start: &[f64]) -> Arc<Problem> {
    problem("(x - 2)^2/2 + (y - 1)^2/2", &["x + y <= 1"], start)
}

fn x(trace: &Trace, k: usize) -> &Vector {
    &trace.at(k).step.x
}

/// The steps after the start, each with the point that it left.
fn moves(trace: &Trace) -> impl Iterator<Item = (&Vector, &Step)> {
    assert!(trace.steps() > 0, "{:?}", trace.stop());
    trace.iterates.windows(2).map(|pair| (&pair[0].step.x, &pair[1].step))
}

#[track_caller]
fn vector<'a>(step: &'a Step, name: &str) -> &'a Vector {
    match step.quantity(name) {
        Some(Quantity::Vector(vector)) => vector,
        other => panic!("{name} is {other:?}"),
    }
}

/// Steps 1, 2, … are at these points.
#[track_caller]
fn assert_path(trace: &Trace, points: &[&[f64]]) {
    for (k, point) in points.iter().enumerate() {
        assert_near(x(trace, k + 1), point, 1e-6);
    }
}

/// Steps 1, 2, … have these values of a quantity.
#[track_caller]
fn assert_series(trace: &Trace, name: &str, values: &[f64]) {
    let found = (1..=values.len()).map(|k| common::number(&trace.at(k).step, name));
    assert_near(&Vector::from_vec(found.collect()), values, 1e-9);
}

#[track_caller]
fn assert_stop(trace: &Trace, reason: Reason, words: &str) {
    let (stop, id) = (trace.stop().unwrap(), trace.plan.entry.id);
    assert!(stop.reason == reason && stop.message.contains(words), "{id}: {}", stop.message);
}

#[track_caller]
fn assert_never_rises(values: impl Iterator<Item = f64>) {
    let values: Vec<f64> = values.collect();
    assert!(values.len() > 1 && values.windows(2).all(|v| v[1] <= v[0] + 1e-10), "{values:?}");
}
