//! `barrier`, `primal-dual` and their phase I.

use switchback_solver::{Phase, Reason, Shape};

use crate::common::{assert_near, number, problem, run};
use crate::{assert_path, assert_solved, assert_stop, disc, quartic, w, x};

#[test]
fn the_barrier_follows_the_central_paths_worked_out_by_hand() {
    let trace = run(&problem("(x^2 + y^2)/2", &["x >= 2"], &[3.0, 1.0]), "barrier");
    for (k, epsilon) in (1..).zip([1.0, 0.1, 0.01]) {
        assert_near(x(&trace, k), &[1.0 + libm::sqrt(1.0 + epsilon), 0.0], 1e-9);
        assert!((w(&trace, k)[0] * (2.0 - x(&trace, k)[0]) + epsilon).abs() < 1e-12);
    }
    assert_path(&run(&disc(), "barrier"), &[&[-0.366025; 2], &[-0.658872; 2], &[-0.702124; 2]]);
    let inverse = run(&quartic(&[0.0, 1.0]), "barrier kind=inverse weight=10");
    assert_path(&inverse, &[&[0.707944, 1.531499], &[0.828201, 1.109798], &[0.898864, 0.963841]]);
}

#[test]
fn the_gap_brackets_the_optimum_from_strictly_inside() {
    let triangle = problem(
        "x + 2y + 3z",
        &["x + y + z = 1", "x >= 0", "y >= 0", "z >= 0"],
        &[0.8, 0.15, 0.05],
    );
    for kind in ["log", "inverse", "clipped-log"] {
        let trace = run(&triangle, &format!("barrier kind={kind}"));
        for (k, iterate) in trace.iterates.iter().enumerate().skip(1) {
            assert!(iterate.step.inner.iter().all(|step| step.x.min() > 0.0));
            assert!(iterate.f - number(&iterate.step, "Gap") <= 1.0 + 1e-9 && 1.0 <= iterate.f);
            assert!(k == 1 || iterate.f <= trace.at(k - 1).f);
        }
        assert_solved(&trace, &[1.0, 0.0, 0.0], &[-1.0, 0.0, 1.0, 2.0]);
    }
}

#[test]
fn a_fitted_weight_makes_a_central_start_the_first_minimum() {
    // x = 1 + √(1 + w) is 4 for w = 8.
    let trace = run(&problem("x^2/2", &["x >= 2"], &[4.0]), "barrier weight=fit");
    assert!(
        (number(&trace.at(1).step, "$w$") - 8.0).abs() < 1e-12 && trace.at(1).step.inner.is_empty()
    );
}

#[test]
fn the_drawn_central_path_is_the_true_one() {
    let problem = problem("x + 2y", &["x >= 0", "y >= 0"], &[1.0, 3.0]);
    for method in ["barrier", "primal-dual"] {
        let trace = run(&problem, method);
        let mark = trace.at(1).step.marks.iter().find(|mark| mark.label == "central path");
        let Some(Shape::Path(points)) = mark.map(|mark| &mark.shape) else { panic!("no path") };
        assert!(points.len() > 10 && points.iter().all(|p| (p[0] / p[1] - 2.0).abs() < 0.01));
    }
}

#[test]
fn phase_one_is_shown_and_then_left_behind() {
    // The open direction y would draw an untethered phase I off to infinity.
    let sliver = problem("x + (y - 1)^2", &["x >= 1", "x <= 1.001", "y >= 0"], &[-5.0, -5.0]);
    for method in ["barrier", "primal-dual"] {
        let trace = run(&sliver, method);
        let (first, second): (Vec<_>, Vec<_>) = trace.iterates[1..]
            .iter()
            .partition(|iterate| iterate.step.phase == Phase::Feasibility);
        assert!(!first.is_empty() && trace.at(first.len()).violation == 0.0);
        assert!(second.iter().all(|iterate| iterate.step.x[0] > 1.0 && iterate.step.x[1] > 0.0));
        assert_near(x(&trace, usize::MAX), &[1.0, 1.0], 1e-4);
    }
}

#[test]
fn primal_dual_follows_the_worked_example() {
    let trace = run(&disc(), "primal-dual tol=1e-8");
    assert_path(&trace, &[&[-0.495, -0.495]]);
    assert_near(w(&trace, 1), &[0.109], 1e-12);
    assert_eq!(trace.steps(), 11);
    assert_stop(&trace, Reason::Converged, "gap");
}

#[test]
fn primal_dual_stays_inside_while_the_equalities_close_by_alpha() {
    let problem =
        problem("x + 2y + 3z", &["x + y + z = 1", "x >= 0", "y >= 0", "z >= 0"], &[2.0, 1.0, 3.0]);
    let trace = run(&problem, "primal-dual");
    for k in 1..=trace.steps() {
        let alpha = number(&trace.at(k).step, "$α$");
        assert!(x(&trace, k).min() > 0.0 && w(&trace, k).rows(1, 3).min() > 0.0);
        assert!((trace.at(k).violation - (1.0 - alpha) * trace.at(k - 1).violation).abs() < 1e-10);
    }
    assert_solved(&trace, &[1.0, 0.0, 0.0], &[-1.0, 0.0, 1.0, 2.0]);
}
