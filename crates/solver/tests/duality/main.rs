//! Duality, against duals worked out by hand and against the theorems.

#[path = "../common/mod.rs"]
mod common;
mod known;
mod theorems;

use std::sync::Arc;

use switchback_solver::duality::{Analysis, analyse};
use switchback_solver::{Problem, Vector};

/// Prices the first `priced` constraints of a problem in n variables.
fn dual(objective: &str, constraints: &[&str], n: usize, priced: usize, whole: bool) -> Analysis {
    let mut problem = Problem::clone(&common::problem(objective, constraints, &vec![0.5; n]));
    problem.integer.fill(whole);
    analyse(&Arc::new(problem), &Vec::from_iter(0..priced))
}

fn prices(w: &[f64]) -> Vector {
    Vector::from_column_slice(w)
}

fn near(got: f64, wanted: f64) -> bool {
    got == wanted || (got - wanted).abs() <= 1e-5 * wanted.abs().clamp(1.0, 1e9)
}
