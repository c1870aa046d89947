//! The interior methods that work in standard form.

use std::sync::Arc;

use switchback_solver::{Problem, Reason};

use crate::common::{assert_near, number, problem, run};
use crate::{CORNER, QUADRANT, TRIANGLE, message, multipliers, reason, x};

fn triangle(start: [f64; 3]) -> Arc<Problem> {
    problem("x + 2*y + 3*z", TRIANGLE, &start)
}

#[test]
fn the_distance_from_the_path_is_that_of_the_textbook() {
    // A cut by all but nothing leaves w = 1, and the sentence of step 1 quotes ‖v‖ at the start.
    let trace =
        run(&triangle([0.8, 0.15, 0.05]), "path-following reduction=0.999999999 max-steps=8");
    assert!(trace.at(1).step.explanation.contains("‖v‖ = 1.054"));
    assert_near(x(&trace, 8), &[0.451606, 0.311108, 0.237286], 1e-6);
    assert!((number(&trace.at(8).step, "Gap") - 3.0).abs() < 1e-6);
    for k in 1..4 {
        let [before, after] = [k, k + 1].map(|k| number(&trace.at(k).step, "$‖v‖$"));
        assert!(after <= before * before + 1e-8);
    }
}

#[test]
fn near_the_path_the_gap_bounds_the_error() {
    for (line, near) in [("path-following", 1.0), ("path-following step=short", 0.5)] {
        let trace = run(&triangle([0.8, 0.15, 0.05]), line);
        for k in 1..=trace.steps() {
            let [epsilon, v, gap] =
                ["$w$", "$‖v‖$", "Gap"].map(|name| number(&trace.at(k).step, name));
            assert!(
                v <= near
                    && x(&trace, k).min() > 0.0
                    && multipliers(&trace, k).rows(1, 3).min() > 0.0
            );
            assert!(
                trace.at(k).f - 1.0 <= gap
                    && gap <= epsilon * (3.0 + v * 3f64.sqrt()) * (1.0 + 1e-9)
            );
        }
        assert_near(multipliers(&trace, usize::MAX), &[-1.0, 0.0, 1.0, 2.0], 1e-5);
    }
}

#[test]
fn path_following_says_why_there_is_no_path() {
    let trace = run(&problem("x", QUADRANT, &[1.0, 1.0]), "path-following");
    assert_eq!(reason(&trace), Reason::Failed);
    assert!(message(&trace).contains("solutions is unbounded"));
    let trace = run(&problem("x", &["x >= 1", "x <= 1"], &[0.0]), "path-following");
    assert!(message(&trace).contains("strictly inside"));
}

#[test]
fn mehrotra_closes_the_gap_as_the_textbook_does() {
    let trace = run(&triangle([0.8, 0.15, 0.05]), "mehrotra");
    for (k, gap) in [1.25, 0.0551690, 5.698e-5, 5.698e-8].into_iter().enumerate() {
        assert!((number(&trace.at(k).step, "Gap $η$") / gap - 1.0).abs() < 1e-3, "step {k}");
    }
}

#[test]
fn mehrotra_scales_its_residuals_and_ends_inside_an_optimal_edge() {
    let trace = run(&problem("-2*x - y", CORNER, &[3.0, 2.0]), "mehrotra");
    for k in 2..=trace.steps() {
        for (residual, length) in [("$‖r_p‖$", "$α_P$"), ("$‖r_d‖$", "$α_D$")] {
            let [before, after] = [k - 1, k].map(|k| number(&trace.at(k).step, residual));
            assert!((after - (1.0 - number(&trace.at(k).step, length)) * before).abs() < 1e-9);
        }
    }
    let end = &trace.last().step.x;
    assert!((trace.last().f + 1.0).abs() < 1e-7 && end[1] > 0.01 && end[1] < 0.32);
}

#[test]
fn full_steps_in_standard_form_multiply_the_gap_by_the_reduction() {
    let line = format!("primal-dual form=standard reduction={}", 1.0 / 3.0);
    let trace = run(&triangle([0.8, 0.15, 0.05]), &line);
    for (k, gap) in [1.25, 0.416667, 0.138889].into_iter().enumerate() {
        assert!((number(&trace.at(k).step, "Gap $η$") - gap).abs() < 1e-6, "step {k}");
    }
    assert_eq!(reason(&run(&problem("x^4", QUADRANT, &[1.0, 1.0]), &line)), Reason::NotApplicable);
}

#[test]
fn large_data_and_a_start_in_a_corner_do_not_jam_the_primal_dual_methods() {
    let rows = ["x <= 40000", "2*y <= 120000", "3*x + 2*y <= 180000", "x >= 0", "y >= 0"];
    let problem = problem("-3000*x - 5000*y", &rows, &[0.0, 0.0]);
    for method in ["mehrotra", "primal-dual form=standard"] {
        let trace = run(&problem, &format!("{method} max-steps=40"));
        assert_near(&trace.last().step.x, &[20000.0, 60000.0], 1.0);
    }
}
