//! The proximal methods, ADMM and the convex–concave procedure.

use switchback_solver::{Reason, Trace, Vector};

use crate::common::{assert_near, number, problem, run};
use crate::{assert_never_rises, assert_path, assert_stop, kink, moves, share, vector, x};

#[track_caller]
fn assert_guarantee(trace: &Trace, least: f64) {
    let guarantee = trace.guarantee.as_ref().expect("a theorem applies");
    for (k, iterate) in trace.iterates.iter().enumerate() {
        assert!(iterate.f - least <= guarantee.at(k) + 1e-12, "step {k}");
    }
}

#[test]
fn proximal_points_shrink_a_parabola_and_end_on_a_sharp_minimum() {
    let parabola = problem("x^2/2", &[], &[8.0]);
    assert_path(&run(&parabola, "proximal-point alpha=3"), &[&[2.0], &[0.5]]);
    assert_path(&run(&parabola, "proximal-point growth=3"), &[&[4.0], &[1.0], &[0.1]]);
    let sharp = run(&kink(), "proximal-point");
    assert!(sharp.steps() == 3 && sharp.last().f == 0.0);
    assert_guarantee(&sharp, 0.0);
    assert!(run(&problem("x^4 - x^2", &[], &[2.0]), "proximal-point").guarantee.is_none());
}

#[test]
fn every_proximal_step_obeys_the_three_point_inequality() {
    let mut random = fastrand::Rng::with_seed(3);
    for objective in ["norm(x - 1, y) + exp(y)", "max(x^2 + y^2, 4x - 4y + 4) + abs(x - y)"] {
        let problem = problem(objective, &["x^2 + y^2 <= 25"], &[3.0, 3.5]);
        let f = |x: &Vector| problem.objective.value(x.as_slice());
        for (from, step) in moves(&run(&problem, "proximal-point alpha=0.5")) {
            for reach in [1e-3, 0.1, 1.0].repeat(6) {
                let y = &step.x + Vector::from_fn(2, |_, _| reach * (random.f64() - 0.5));
                let gain = f(&step.x) - f(&y) + (&step.x - from).norm_squared();
                assert!((&step.x - &y).norm_squared() <= (from - &y).norm_squared() - gain + 1e-7);
            }
        }
    }
}

#[test]
fn the_prox_of_a_norm_shrinks_along_the_ray_and_stops_at_the_tip() {
    let trace = run(&problem("norm(x, y)", &[], &[3.0, 4.0]), "proximal-point alpha=2");
    assert_path(&trace, &[&[1.8, 2.4], &[0.6, 0.8], &[0.0, 0.0]]);
    let leaving = problem("norm(x, y) + ((x - 3)^2 + (y - 4)^2)/2", &[], &[1e-12, -1e-12]);
    assert_path(&run(&leaving, "proximal-gradient alpha=1"), &[&[2.4, 3.2]]);
}

#[test]
fn proximal_gradient_shows_its_split_and_meets_its_rates() {
    let lasso = problem("(x^2 + 10y^2)/2 + abs(x) + abs(y)", &[], &[10.0, 1.0]);
    let plain = run(&lasso, "proximal-gradient alpha=0.1");
    assert!(plain.at(0).step.explanation.contains("$r$ = `abs(x) + abs(y)`"));
    assert_path(&plain, &[&[8.9, 0.0], &[7.91, 0.0]]);
    assert_never_rises(plain.iterates.iter().map(|iterate| iterate.f));
    let fast = run(&lasso, "proximal-gradient alpha=0.1 accelerated=on");
    assert!(fast.steps() < plain.steps());
    for trace in [&plain, &fast, &run(&lasso, "proximal-gradient accelerated=on")] {
        assert_guarantee(trace, 0.0);
    }
    assert!(run(&lasso, "proximal-gradient alpha=0.15").guarantee.is_none());
    let dented = run(&problem("x^2 - abs(x)", &[], &[1.0]), "proximal-gradient");
    assert_stop(&dented, Reason::NotApplicable, "`-abs(x)`");
}

#[test]
fn admm_follows_the_worked_example() {
    let trace = run(&share(&[0.0, 0.0]), "admm");
    assert_path(&trace, &[&[1.0, 0.5], &[1.25, 0.5]]);
    assert_near(vector(&trace.at(1).step, "$z$"), &[0.75, 0.25], 1e-12);
    assert_near(vector(&trace.at(2).step, "$z$"), &[0.875, 0.125], 1e-12);
    assert_near(trace.last().step.multipliers.as_ref().unwrap(), &[1.0], 1e-5);
}

#[test]
fn admm_converges_for_every_weight_as_its_energy_falls() {
    let (z, lambda) = (Vector::from_vec(vec![1.0, 0.0]), Vector::from_element(2, 1.0));
    for c in [0.1, 1.0, 20.0] {
        let trace = run(&share(&[-3.0, 2.0]), &format!("admm weight={c}"));
        assert_near(x(&trace, usize::MAX), z.as_slice(), 1e-4);
        assert_never_rises(moves(&trace).map(|(_, step)| {
            c * (vector(step, "$z$") - &z).norm_squared()
                + (vector(step, "$λ$") - &lambda).norm_squared() / c
        }));
    }
    let steps = |more| run(&share(&[-3.0, 2.0]), &format!("admm weight=40 {more}")).steps();
    assert!(5 * steps("balance=on") < steps(""));
}

#[test]
fn admm_on_two_squares_has_the_known_ratio() {
    let trace = run(&problem("x^2/2 + (x - 2)^2/2", &[], &[5.0]), "admm weight=3");
    let error = |k| x(&trace, k)[0] - 1.0;
    assert!((error(8) / error(7) - 10.0 / 16.0).abs() < 1e-9);
    assert_stop(
        &run(&problem("exp(x^2)", &[], &[1.0]), "admm"),
        Reason::NotApplicable,
        "one smooth piece",
    );
}

#[test]
fn convex_concave_takes_cube_roots_and_rests_on_a_maximum() {
    let from = |start| run(&problem("x^4/4 - x^2/2", &[], &[start]), "convex-concave");
    assert_path(&from(2.0), &[&[1.259921], &[1.080060]]);
    assert_eq!(from(0.0).steps(), 0);
}

#[test]
fn terms_that_curve_both_ways_are_outweighed() {
    for (objective, k) in [("3sin(x) + x^2/4 + y^2", 3.0), ("x^4 + y^4 - 4x y", 4.0)] {
        let problem = problem(objective, &[], &[2.0, 0.5]);
        let trace = run(&problem, "convex-concave");
        assert!((number(&trace.at(0).step, "$K$") - k).abs() < 1e-9);
        assert_never_rises(trace.iterates.iter().map(|iterate| iterate.f));
        assert!(problem.objective.gradient(x(&trace, usize::MAX).as_slice()).1.norm() < 1e-4);
    }
}
