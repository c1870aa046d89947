//! Seeded programs with small whole coefficients, so that many are degenerate, empty or unbounded.
//! The answers are checked against Clarabel, and the multipliers against the KKT conditions.

use std::sync::Arc;

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};
use switchback_solver::{Matrix, Problem, Reason, Vector};

use crate::common::{problem, run};
use crate::{gradient, kkt_error, message, reason};

/// The problem's text, and the problem.
fn random_program(seed: u64, quadratic: bool) -> (String, Arc<Problem>) {
    let mut random = fastrand::Rng::with_seed(seed);
    let names = &["x", "y", "z"][..random.usize(2..=3)];
    let linear = |random: &mut fastrand::Rng| {
        let terms: Vec<String> =
            names.iter().map(|x| format!("({})*{x}", random.i32(-3..=3))).collect();
        terms.join(" + ")
    };
    let mut objective = linear(&mut random);
    for _ in 0..if quadratic { random.usize(1..=4) } else { 0 } {
        objective += &format!(" + ({})^2/4", linear(&mut random));
    }
    let mut rows = Vec::new();
    for _ in 0..random.usize(1..=5) {
        let relation = ["<=", "<=", "<=", "<=", "<=", ">=", "="][random.usize(..7)];
        rows.push(format!("{} {relation} {}", linear(&mut random), random.i32(0..=3)));
    }
    for name in names {
        rows.extend((random.u8(..3) > 0).then(|| format!("{name} >= {}", random.i32(-2..=0))));
        rows.extend(random.bool().then(|| format!("2*{name} <= {}", random.i32(0..=6))));
    }
    let start: Vec<f64> = names.iter().map(|_| f64::from(random.i32(-2..=2))).collect();
    let constraints: Vec<&str> = rows.iter().map(String::as_str).collect();
    (format!("{objective} on {rows:?} from {start:?}"), problem(&objective, &constraints, &start))
}

fn sparse(matrix: &Matrix) -> CscMatrix<f64> {
    let rows: Vec<Vec<f64>> = matrix.row_iter().map(|row| row.iter().copied().collect()).collect();
    CscMatrix::from(&rows)
}

/// Clarabel's status and value, with the objective multiplied by `weight`.
fn oracle(problem: &Problem, weight: f64) -> (SolverStatus, f64) {
    let zero = Vector::zeros(problem.dimension());
    let q = problem.objective.hessian(zero.as_slice()).2.upper_triangle() * weight;
    let rows: Vec<_> =
        problem.constraints.iter().map(|c| c.function.gradient(zero.as_slice())).collect();
    let a = Matrix::from_fn(rows.len(), zero.len(), |i, j| rows[i].1[j]);
    let b: Vec<f64> = rows.iter().map(|row| -row.0).collect();
    let cones = problem.constraints.iter().map(|c| match c.is_equality() {
        true => SupportedConeT::ZeroConeT(1),
        false => SupportedConeT::NonnegativeConeT(1),
    });
    let (p, cones) = (gradient(problem, &zero) * weight, cones.collect::<Vec<_>>());
    let settings = DefaultSettings { verbose: false, ..DefaultSettings::default() };
    let mut solver =
        DefaultSolver::new(&sparse(&q), p.as_slice(), &sparse(&a), &b, &cones, settings).unwrap();
    solver.solve();
    (solver.solution.status, solver.solution.obj_val)
}

/// `exact` methods must reach the answer. The others may run out of steps, but never be wrong.
fn check(quadratic: bool, exact: &[&str], gradual: &[&str]) {
    let mut failures = Vec::new();
    for seed in 0..40 {
        let (text, problem) = random_program(seed, quadratic);
        let empty = oracle(&problem, 0.0).0 == SolverStatus::PrimalInfeasible;
        let (status, least) = oracle(&problem, 1.0);
        for line in exact.iter().chain(gradual) {
            let trace = run(&problem, &format!("{line} max-steps=60"));
            let (last, said) = (trace.last(), message(&trace));
            let right = match reason(&trace) {
                Reason::Converged => {
                    let error = last
                        .step
                        .multipliers
                        .as_ref()
                        .map(|w| kkt_error(&problem, &last.step.x, w));
                    // A vertex method's multipliers belong to the point before its last.
                    let balanced = error.is_none_or(|e| e < 1e-3) || line.starts_with("simplicial");
                    status == SolverStatus::Solved
                        && (last.f - least).abs() < 1e-4 * (1.0 + least.abs())
                        && balanced
                }
                Reason::Diverged => !empty && status == SolverStatus::DualInfeasible,
                Reason::Failed if said.contains("set is empty") => empty,
                Reason::Failed => {
                    !empty && (said.contains("no central path") || said.contains("no vertex"))
                }
                Reason::MaxSteps => gradual.contains(line),
                _ => false,
            };
            if !right {
                failures.push(format!(
                    "{line}, {text}: {status:?} at {least}, but {} and {said}",
                    last.f
                ));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn linear_programs_agree_with_clarabel() {
    let exact = [
        "simplex",
        "simplex pivot=bland",
        "active-set",
        "rosen",
        "simplicial-decomposition",
        "path-following",
        "mehrotra",
        "primal-dual form=standard",
    ];
    check(false, &exact, &["reduced-gradient", "grg", "projected-gradient", "pdhg"]);
}

#[test]
fn quadratic_programs_agree_with_clarabel() {
    let gradual = ["projected-newton", "rosen", "reduced-gradient", "grg", "pdhg"];
    check(true, &["active-set", "simplicial-decomposition", "mehrotra"], &gradual);
}
