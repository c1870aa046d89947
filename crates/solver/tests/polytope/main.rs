//! The methods for feasible directions, for linear and quadratic programs, and in standard form.

#[path = "../common/mod.rs"]
mod common;
mod edges;
mod interior;
mod programs;
mod random;
mod sets;
mod suite;

use switchback_solver::{Problem, Reason, Trace, Vector};

const CORNER: &[&str] = &["2*x + y <= 1", "x + 2*y <= 1", "x >= 0", "y >= 0"];
const QUADRANT: &[&str] = &["x >= 0", "y >= 0"];
const TRIANGLE: &[&str] = &["x + y + z = 1", "x >= 0", "y >= 0", "z >= 0"];

fn reason(trace: &Trace) -> Reason {
    trace.stop().expect("the run has ended").reason
}

fn message(trace: &Trace) -> &str {
    &trace.stop().expect("the run has ended").message
}

fn x(trace: &Trace, k: usize) -> &Vector {
    &trace.at(k).step.x
}

/// Checks the iterates from the first step on.
#[track_caller]
fn assert_path(trace: &Trace, path: &[&[f64]], tolerance: f64) {
    for (k, expected) in path.iter().enumerate() {
        common::assert_near(x(trace, k + 1), expected, tolerance);
    }
}

fn multipliers(trace: &Trace, k: usize) -> &Vector {
    trace.at(k).step.multipliers.as_ref().expect("the step has multipliers")
}

fn gradient(problem: &Problem, x: &Vector) -> Vector {
    problem.objective.gradient(x.as_slice()).1
}

/// The worst failure of the KKT conditions, worked out from the problem's formulas alone.
fn kkt_error(problem: &Problem, x: &Vector, w: &Vector) -> f64 {
    let (mut balance, mut worst) = (gradient(problem, x), problem.violation(x));
    for (constraint, &w) in problem.constraints.iter().zip(w.iter()) {
        let (value, normal) = constraint.function.gradient(x.as_slice());
        balance += w * normal;
        if !constraint.is_equality() {
            worst = worst.max(-w).max((w * value).abs());
        }
    }
    worst.max(balance.norm())
}
