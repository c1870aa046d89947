//! `sqp` and `trust-sqp`.

use switchback_solver::{Quantity, Reason};

use crate::common::{assert_near, number, problem, run};
use crate::{assert_path, assert_solved, assert_stop, circle, quartic, w, x};

#[test]
fn exact_full_steps_follow_the_worked_example() {
    let constraints = ["x^2 <= y", "x + 5y <= 5", "x >= 0", "y >= 0"];
    let problem = problem("2x^2 + 2y^2 - 2x y - 4x - 6y", &constraints, &[0.0, 0.0]);
    let trace = run(&problem, "sqp hessian=exact merit=none");
    assert_path(&trace, &[&[1.129032, 0.774194], &[0.925409, 0.814918], &[0.905191, 0.818962]]);
    assert_solved(&trace, &[0.904988, 0.819002], &[0.552873, 1.017368, 0.0, 0.0]);
}

#[test]
fn exact_full_steps_on_equalities_are_lagrange_newtons() {
    let problem = problem("x + y", &["x^2 + y^2 = 2"], &[-1.5, -0.5]);
    let sqp = run(&problem, "sqp hessian=exact merit=none multipliers=1");
    let newton = run(&problem, "lagrange-newton multipliers=1");
    for k in 1..=4 {
        assert_near(x(&sqp, k), x(&newton, k).as_slice(), 1e-12);
        assert_near(w(&sqp, k), w(&newton, k).as_slice(), 1e-12);
    }
}

#[test]
fn the_step_is_zero_at_a_kkt_point() {
    for method in ["sqp", "trust-sqp"] {
        let trace = run(&circle(&[-1.0, 0.0]), method);
        assert_eq!((trace.steps(), x(&trace, 1).as_slice()), (1, &[-1.0, 0.0][..]));
        assert_solved(&trace, &[-1.0, 0.0], &[0.5]);
    }
}

#[test]
fn the_direction_lowers_the_merit_function_at_least_as_fast_as_the_model_curves() {
    for merit in ["l1", "max"] {
        let trace = run(&quartic(&[3.0, -2.0]), &format!("sqp merit={merit} correction=off"));
        let searched =
            trace.iterates.iter().filter_map(|it| Some((&it.step, it.step.search.as_ref()?)));
        assert!(searched.clone().count() > 5);
        for (step, search) in searched {
            let Some(Quantity::Matrix(b)) = step.quantity("$B$") else { panic!("no B") };
            let d = &search.direction;
            assert!(search.slope <= -d.dot(&(b * d)) * (1.0 - 1e-6) + 1e-12);
        }
    }
}

#[test]
fn the_correction_cures_the_maratos_effect() {
    let problem = circle(&[-libm::cos(0.5), libm::sin(0.5)]);
    let plain = run(&problem, "sqp hessian=identity weight=2 correction=off");
    let search = plain.at(1).step.search.as_ref().unwrap();
    assert_near(&search.point(1.0), &[-1.107431, 0.058690], 1e-6);
    assert!((search.trials[0].value - search.reference - 0.229849).abs() < 1e-6);
    assert!(search.alpha < Some(1.0));

    let corrected = run(&problem, "sqp hessian=identity weight=2");
    assert_path(&corrected, &[&[-1.006576, 0.003592]]);
    let first = corrected.at(1);
    assert!((search.reference - first.f - 2.0 * first.violation - 0.102578).abs() < 1e-6);
}

#[test]
fn an_inconsistent_linearisation_is_relaxed_unless_there_is_no_merit_function() {
    for method in ["sqp", "sqp merit=max", "sqp hessian=exact", "trust-sqp"] {
        assert_solved(&run(&circle(&[0.0, 0.0]), method), &[-1.0, 0.0], &[0.5]);
    }
    assert_stop(&run(&circle(&[0.0, 0.0]), "sqp merit=none"), Reason::Failed, "infeasible");
    let indefinite = problem("-x^2", &["y >= 0"], &[1.0, 1.0]);
    assert_stop(&run(&indefinite, "sqp merit=none hessian=exact"), Reason::Failed, "unbounded");
}

#[test]
fn a_start_where_every_gradient_vanishes_is_left_by_curvature() {
    let problem = problem("x^2 + y^2", &["x y = 1"], &[0.0, 0.0]);
    for method in ["sqp", "trust-sqp", "penalty", "augmented-lagrangian", "exact-penalty"] {
        let trace = run(&problem, method);
        assert_stop(&trace, Reason::Converged, "");
        assert!((trace.last().f - 2.0).abs() < 1e-4, "{method}");
    }
}

#[test]
fn relaxed_steps_do_not_run_off_with_a_cubic_objective() {
    let constraints = [
        "(x - 5)^2 + (y - 5)^2 >= 100",
        "(x - 6)^2 + (y - 5)^2 <= 82.81",
        "x >= 13",
        "x <= 16",
        "y >= 0",
    ];
    for start in [[-16.0, 9.0], [41.0, 3.0], [36.0, -74.0]] {
        let trace = run(&problem("(x - 10)^3 + (y - 20)^3", &constraints, &start), "sqp");
        assert_near(x(&trace, usize::MAX), &[14.095, 0.842961], 1e-5);
    }
}

#[test]
fn the_trust_region_never_raises_the_merit_function() {
    let problem = problem("100(y - x^2)^2 + (1 - x)^2", &["x^2 + y^2 <= 1.5"], &[-1.2, 1.0]);
    let trace = run(&problem, "trust-sqp");
    let mut rejected = 0;
    for pair in trace.iterates.windows(2) {
        let (old, new) = (&pair[0], &pair[1]);
        let c = number(&new.step, "$c$");
        assert!(number(&new.step, "Predicted decrease") >= 0.0);
        assert!(new.f + c * new.violation <= old.f + c * old.violation + 1e-12);
        assert_eq!(number(&new.step, "$ρ$") < 0.1, new.step.x == old.step.x);
        rejected += usize::from(new.step.x == old.step.x);
    }
    assert!(rejected > 0);
    assert_stop(&trace, Reason::Converged, "");
}

#[test]
fn near_a_solution_the_trust_region_takes_sqps_steps() {
    let problem = circle(&[-1.05, 0.1]);
    let trust = run(&problem, "trust-sqp multipliers=0.5");
    let full = run(&problem, "sqp hessian=exact merit=none multipliers=0.5");
    assert_path(&trust, &[x(&full, 1).as_slice(), x(&full, 2).as_slice()]);
}
