//! The step rules and the unconstrained methods, held to their theorems and to worked examples.

#[path = "../common/mod.rs"]
mod common;
mod derivative_free;
mod every_method;
mod first_order;
mod one_variable;
mod second_order;
mod step_rules;
mod sums;

use std::sync::Arc;

use common::{assert_near, problem};
use switchback_solver::{Matrix, Problem, Quantity, Reason, Step, Trace, Vector};

fn free(objective: &str, start: &[f64]) -> Arc<Problem> {
    problem(objective, &[], start)
}

fn valley() -> Arc<Problem> {
    free("(x^2 + 10*y^2)/2", &[10.0, 1.0])
}

/// Lowest at (5, 5).
fn bowl() -> Arc<Problem> {
    free("3*x^2 + 4*x*y + 3*y^2 - 50*x - 50*y", &[0.0, 0.0])
}

/// A quadratic with three distinct eigenvalues, lowest at 0.
fn solid() -> Arc<Problem> {
    free("2*x^2 + 3*y^2 + z^2 + x*y - y*z + x*z/2", &[3.0, -2.0, 5.0])
}

fn rosenbrock() -> Arc<Problem> {
    free("100*(y - x^2)^2 + (1 - x)^2", &[-1.2, 1.0])
}

/// Smooth and strictly convex, but not quadratic.
fn smooth() -> Arc<Problem> {
    free("exp(x + y - 1) + x^2 + 4*y^2 - x*y", &[2.0, -1.0])
}

/// Convex, with a kink through (1, 1) from which every axis leads uphill.
fn crease() -> Arc<Problem> {
    free("abs(x + y) + 2*abs(x - y)", &[1.0, 1.0])
}

fn x(trace: &Trace, k: usize) -> &Vector {
    &trace.at(k).step.x
}

fn end(trace: &Trace) -> &Vector {
    &trace.last().step.x
}

fn reason(trace: &Trace) -> Reason {
    trace.stop().expect("the run has ended").reason
}

fn gradient(problem: &Problem, x: &Vector) -> Vector {
    problem.objective.gradient(x.as_slice()).1
}

fn hessian(problem: &Problem, x: &Vector) -> Matrix {
    problem.objective.hessian(x.as_slice()).2
}

/// Each step with the point that it left.
fn moves(trace: &Trace) -> impl Iterator<Item = (&Vector, &Step)> {
    assert!(trace.steps() > 0, "no step was taken: {:?}", trace.stop());
    trace.iterates.windows(2).map(|pair| (&pair[0].step.x, &pair[1].step))
}

#[track_caller]
fn vector<'a>(step: &'a Step, name: &str) -> &'a Vector {
    match step.quantity(name) {
        Some(Quantity::Vector(vector)) => vector,
        other => panic!("{name} is {other:?}"),
    }
}

#[track_caller]
fn matrix<'a>(step: &'a Step, name: &str) -> &'a Matrix {
    match step.quantity(name) {
        Some(Quantity::Matrix(matrix)) => matrix,
        other => panic!("{name} is {other:?}"),
    }
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not {expected}");
}

/// The iterates from step 1 on, to six decimals.
#[track_caller]
fn assert_path<const N: usize>(trace: &Trace, path: &[[f64; N]]) {
    assert!(trace.steps() >= path.len(), "only {} steps: {:?}", trace.steps(), trace.stop());
    for (k, point) in path.iter().enumerate() {
        assert_near(x(trace, k + 1), point, 1e-6);
    }
}

#[track_caller]
fn assert_same_path(one: &Trace, other: &Trace, steps: usize, tolerance: f64) {
    assert!(one.steps() > 0);
    for k in 1..=steps {
        assert_near(x(one, k), x(other, k).as_slice(), tolerance);
    }
}

fn never_rises(trace: &Trace) -> bool {
    trace.iterates.windows(2).all(|pair| pair[1].f <= pair[0].f + 1e-14 * pair[0].f.abs())
}
