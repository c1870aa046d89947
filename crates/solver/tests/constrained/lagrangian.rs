//! The Newton-like and first-order methods on the Lagrange equations.

use std::sync::Arc;

use switchback_solver::{Phase, Problem, Quantity, Reason};

use crate::common::{assert_near, number, problem, run};
use crate::{assert_path, assert_solved, assert_stop, circle, w, x};

/// Solved by (½, ¼) with λ = 2.
fn logarithms(start: &[f64]) -> Arc<Problem> {
    problem("-ln(x) - ln(y)", &["x + 2y = 1"], start)
}

#[test]
fn elimination_solves_a_quadratic_in_one_step() {
    let trace = run(&problem("x^2 + 2y^2 + x - y", &["x + y = 1"], &[1.0, 0.0]), "elimination");
    assert_eq!(trace.steps(), 1);
    assert_solved(&trace, &[1.0 / 3.0, 2.0 / 3.0], &[-5.0 / 3.0]);
}

#[test]
fn elimination_with_newton_walks_equality_newtons_path_in_any_basis() {
    let problem = problem("exp(x) + exp(y) + z^4", &["x + 2y + 3z = 3"], &[0.0, 0.0, 1.0]);
    let newton = run(&problem, "equality-newton");
    for basis in ["orthonormal", "variables"] {
        let trace = run(&problem, &format!("elimination basis={basis}"));
        assert_path(&trace, &[1, 2, 3].map(|k| x(&newton, k).as_slice()));
        assert!(trace.iterates.iter().all(|iterate| iterate.violation < 1e-12));
    }
}

#[test]
fn equality_newton_follows_the_worked_example() {
    let trace = run(&logarithms(&[0.8, 0.1]), "equality-newton");
    let first = &trace.at(1).step;
    let search = first.search.as_ref().unwrap();
    assert_near(&search.direction, &[-0.141176, 0.070588], 1e-6);
    assert_near(w(&trace, 1), &[1.470588], 1e-6);
    assert!((number(first, "$δ^2$") - 0.529412).abs() < 1e-6);
    assert!((search.slope + 0.529412).abs() < 1e-6);
    assert_solved(&trace, &[0.5, 0.25], &[2.0]);
}

#[test]
fn equality_newton_commutes_with_a_change_of_units() {
    let plain = run(&logarithms(&[0.8, 0.1]), "equality-newton");
    let scaled = problem("-ln(100x) - ln(y)", &["100x + 2y = 1"], &[0.008, 0.1]);
    let scaled = run(&scaled, "equality-newton");
    for k in 1..=3 {
        assert_near(x(&scaled, k), &[x(&plain, k)[0] / 100.0, x(&plain, k)[1]], 1e-12);
    }
}

#[test]
fn a_start_is_brought_onto_the_equalities_even_if_its_projection_is_undefined() {
    for method in ["equality-newton", "elimination", "barrier"] {
        let trace = run(&logarithms(&[5.0, 0.1]), method);
        assert!(trace.at(1).step.phase == Phase::Feasibility && trace.at(1).violation < 1e-12);
        assert_solved(&trace, &[0.5, 0.25], &[2.0]);
    }
}

#[test]
fn infeasible_newton_closes_the_share_alpha_of_the_gap() {
    let trace = run(&logarithms(&[1.0, 1.0]), "infeasible-newton");
    assert_path(&trace, &[&[1.0, 0.5], &[0.5, 0.25], &[0.5, 0.25]]);
    for (k, (alpha, lambda)) in [(0.5, 0.5), (1.0, 1.5), (1.0, 2.0)].into_iter().enumerate() {
        assert_eq!(number(&trace.at(k + 1).step, "$α$"), alpha);
        assert_near(w(&trace, k + 1), &[lambda], 1e-12);
        assert!((trace.at(k + 1).violation - (1.0 - alpha) * trace.at(k).violation).abs() < 1e-12);
    }
}

#[test]
fn lagrange_newton_converges_quadratically_even_to_a_maximum() {
    let ring = |start: &[f64]| problem("x + y", &["x^2 + y^2 = 2"], start);
    let trace = run(&ring(&[-1.5, -0.5]), "lagrange-newton multipliers=1 tol=1e-14");
    assert_path(&trace, &[&[-1.25, -0.75], &[-1.036765, -1.022059]]);
    let error = |k| x(&trace, k).add_scalar(1.0).norm() + (w(&trace, k)[0] - 0.5).abs();
    assert!((1..5).all(|k| error(k + 1) <= 2.0 * error(k).powi(2) + 1e-15));

    assert_solved(&run(&ring(&[1.2, 0.9]), "lagrange-newton"), &[1.0, 1.0], &[-0.5]);
    assert_solved(&run(&ring(&[1.2, 0.9]), "lagrange-newton form=hybrid"), &[-1.0, -1.0], &[0.5]);
    assert_stop(&run(&circle(&[0.0, 0.0]), "lagrange-newton"), Reason::Failed, "singular");
}

#[test]
fn lagrange_newton_needs_one_step_on_a_quadratic_unless_regularised() {
    let problem = problem("-x y", &["x + y = 2"], &[0.0, 0.0]);
    let pure = run(&problem, "lagrange-newton");
    assert_eq!(pure.steps(), 1);
    assert_solved(&pure, &[1.0, 1.0], &[1.0]);
    // With c = 3, x = y = λ = 2c/(2c − 1).
    for form in ["regularised", "diagonalised"] {
        let trace = run(&problem, &format!("lagrange-newton form={form} weight=3"));
        assert_path(&trace, &[&[1.2, 1.2]]);
        assert_near(w(&trace, 1), &[1.2], 1e-12);
    }
}

#[test]
fn damping_makes_the_residual_fall_where_full_steps_diverge() {
    let problem = problem("sqrt(1 + x^2) + y^2", &["y = 1"], &[2.0, 0.0]);
    assert_ne!(run(&problem, "lagrange-newton").stop().unwrap().reason, Reason::Converged);
    let damped = run(&problem, "lagrange-newton form=damped");
    let residuals: Vec<f64> =
        damped.iterates[1..].iter().map(|it| number(&it.step, "$‖∇L‖$")).collect();
    assert!(residuals.is_sorted_by(|a, b| a > b));
    assert_solved(&damped, &[0.0, 1.0], &[-2.0]);
}

#[test]
fn arrow_hurwicz_spirals_at_the_rate_of_its_eigenvalues() {
    let problem = problem("(x^2 + y^2)/2", &["x = 1"], &[0.0, 0.0]);
    for alpha in [0.3, 0.8, 1.1] {
        let trace = run(&problem, &format!("arrow-hurwicz alpha={alpha} max-steps=20"));
        // The update multiplies this quadratic form in the errors by its determinant.
        let size = |k| {
            let (u, v) = (x(&trace, k)[0] - 1.0, w(&trace, k)[0] + 1.0);
            u * u + u * v + v * v
        };
        assert!(
            (1..20).all(|k| (size(k + 1) / size(k) - (1.0 - alpha + alpha * alpha)).abs() < 1e-9)
        );
    }
}

#[test]
fn a_weight_lets_arrow_hurwicz_solve_an_indefinite_problem() {
    let problem = problem("(y^2 - x^2)/2", &["x = 1"], &[0.0, 1.0]);
    assert_ne!(run(&problem, "arrow-hurwicz").stop().unwrap().reason, Reason::Converged);
    assert_solved(&run(&problem, "arrow-hurwicz weight=3"), &[1.0, 0.0], &[1.0]);
}

#[test]
fn the_primal_direction_is_sqps_with_the_identity() {
    let problem = circle(&[0.3, 1.4]);
    let primal = run(&problem, "arrow-hurwicz form=primal alpha=0.25");
    let sqp = run(&problem, "sqp hessian=identity merit=none");
    let Some(Quantity::Vector(d)) = sqp.at(1).step.quantity("$d$") else { panic!("no d") };
    assert_path(&primal, &[(&problem.start + 0.25 * d).as_slice()]);
}
