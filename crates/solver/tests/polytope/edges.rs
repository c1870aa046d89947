//! The methods that work with the constraints one by one.

use std::sync::Arc;

use switchback_solver::{Problem, Quantity, Reason};

use crate::common::{assert_near, number, problem, run};
use crate::{assert_path, gradient, message, multipliers, reason, x};

fn polygon() -> Arc<Problem> {
    let edges = ["-x + y <= 2", "2*x + 3*y <= 11", "x >= 0", "y >= 0"];
    problem("(x - 1.5)^2 + (y - 5)^2", &edges, &[0.0, 0.0])
}

#[test]
fn zoutendijk_crosses_the_disc_by_the_textbook_chords() {
    let trace = run(&problem("x + y", &["x^2 + y^2 <= 1"], &[1.0, 0.0]), "zoutendijk");
    assert_path(&trace, &[&[0.0, -1.0], &[-0.6, -0.8]], 1e-9);
    assert!((number(&trace.at(1).step, "$z$") + 2.0).abs() < 1e-9);
    assert!((number(&trace.at(2).step, "$z$") + 2.0 / 3.0).abs() < 1e-9);
    assert!(trace.iterates.windows(2).all(|p| p[1].f < p[0].f && p[1].violation < 1e-12));
}

#[test]
fn zoutendijk_says_when_its_fritz_john_point_owes_nothing_to_f() {
    let trace = run(&problem("x", &["y <= 0", "y >= 0", "x >= 0"], &[1.0, 0.0]), "zoutendijk");
    assert_eq!((trace.steps(), reason(&trace)), (0, Reason::Converged));
    assert!(message(&trace).contains("need not be a solution"));
}

#[test]
fn rosen_walks_the_polygon_along_projected_gradients() {
    let (problem, trace) = (polygon(), run(&polygon(), "rosen"));
    assert_path(&trace, &[&[0.0, 2.0], &[1.0, 3.0]], 1e-12);
    assert_near(multipliers(&trace, 2), &[1.0, 1.0, 0.0, 0.0], 1e-12);
    assert!(multipliers(&trace, 1)[2] < 0.0, "the sign that releases x ≥ 0 is shown");
    for k in 1..=2 {
        let Some(Quantity::Vector(d)) = trace.at(k).step.quantity("$d$") else { panic!() };
        assert!((gradient(&problem, x(&trace, k - 1)).dot(d) + d.norm_squared()).abs() < 1e-10);
    }
}

#[test]
fn rosen_and_grg_restore_a_tangent_step_to_the_circle() {
    let problem = problem("x + y", &["x^2 + y^2 = 1"], &[1.0, 0.0]);
    for method in ["rosen", "grg"] {
        let trace = run(&problem, &format!("{method} step=constant alpha=0.5"));
        assert_path(&trace, &[&[0.75f64.sqrt(), -0.5]], 1e-12);
        assert!(trace.iterates.iter().all(|iterate| iterate.violation < 1e-12));
    }
}

#[test]
fn the_reduced_gradient_of_grg_is_the_slope_along_the_constraint() {
    // With x = √(1 − y²) basic, f = x + y has the slope 1 − y/x in y.
    let trace = run(&problem("x + y", &["x^2 + y^2 = 1"], &[0.8, 0.6]), "grg");
    let Some(Quantity::Vector(rho)) = trace.at(1).step.quantity("Reduced gradient") else {
        panic!()
    };
    assert_near(rho, &[0.25], 1e-14);
}

#[test]
fn reduced_gradient_reaches_the_corner_of_the_polygon() {
    let trace = run(&polygon(), "reduced-gradient");
    assert_path(&trace, &[&[6.0 / 7.0, 20.0 / 7.0], &[1.0, 3.0]], 1e-12);
    assert_near(multipliers(&trace, 2), &[1.0, 1.0, 0.0, 0.0], 1e-12);
    // The convex simplex method raises only y, whose slope is the steeper.
    assert_path(&run(&polygon(), "reduced-gradient move=best"), &[&[0.0, 2.0]], 1e-12);
}

#[test]
fn projected_gradient_settles_in_a_cusp() {
    let constraints = ["y <= (1 - x)^3", "x >= 0", "y >= 0"];
    for start in [[0.0, 0.0], [0.2, 0.3], [-2.0, -2.0]] {
        let trace = run(&problem("(x - 2)^2 + y^2", &constraints, &start), "projected-gradient");
        assert_eq!(trace.stop().unwrap().reason, Reason::Converged);
        assert_near(&trace.last().step.x, &[1.0, 0.0], 1e-4);
    }
}
