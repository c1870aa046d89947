//! Penalty and multiplier methods.

use switchback_solver::{Field, Reason, Shape, Step};

use crate::common::{assert_near, number, problem, run};
use crate::{assert_path, assert_solved, assert_stop, circle, disc, line, quartic, w, x};

fn backdrop(step: &Step) -> &dyn Field {
    let mut fields = step.marks.iter().filter_map(|mark| match &mark.shape {
        Shape::Backdrop(field) => Some(&**field),
        _ => None,
    });
    fields.next().expect("the step has a backdrop")
}

#[test]
fn the_penalty_path_is_the_one_worked_out_by_hand() {
    let trace = run(&line(), "penalty");
    for (k, c) in [(1, 1.0), (2, 10.0), (3, 100.0)] {
        assert_near(x(&trace, k), &[c / (2.0 * c + 2.0); 2], 1e-10);
        assert!((number(&trace.at(k).step, "Condition number") - (1.0 + c)).abs() < 1e-8);
    }
    let trace = run(&disc(), "penalty weight=2");
    assert_path(&trace, &[&[-0.809017; 2], &[-0.719290; 2], &[-0.708353; 2]]);
    for (k, mu) in [(1, 0.618034), (2, 0.695130), (3, 0.705862)] {
        assert_near(w(&trace, k), &[mu], 1e-6);
    }
}

#[test]
fn penalty_values_rise_towards_the_optimum_as_the_violation_falls() {
    for method in ["penalty growth=3", "penalty power=3", "penalty power=1.5"] {
        let trace = run(&quartic(&[2.0, 1.0]), method);
        for pair in trace.iterates[1..].windows(2) {
            let (old, new) = (number(&pair[0].step, "$F$"), number(&pair[1].step, "$F$"));
            assert!(old <= new && new <= 1.94619, "{method}");
            assert!(pair[0].f <= pair[1].f && pair[0].violation >= pair[1].violation, "{method}");
        }
    }
}

#[test]
fn ill_conditioning_defeats_steepest_descent_but_not_newton() {
    let problem = quartic(&[2.0, 1.0]);
    let newton = run(&problem, "penalty");
    assert!(newton.iterates[1..].iter().all(|it| number(&it.step, "Inner steps") < 15.0));
    let gradient = run(&problem, "penalty inner=gradient");
    assert_stop(&gradient, Reason::Stalled, "condition number");
    for iterate in &gradient.iterates[1..] {
        let inner = &iterate.step.inner;
        assert!(inner.len() <= 60 && inner.last().unwrap().x == iterate.step.x);
    }
}

#[test]
fn kept_bounds_are_never_broken_and_get_their_multipliers() {
    let problem = problem("-x^3 + (y - 2)^2", &["x <= 1", "x >= 0", "x + y <= 2"], &[0.5, 0.0]);
    for method in ["penalty", "augmented-lagrangian inner=bfgs", "exponential-multipliers"] {
        let trace = run(&problem, &format!("{method} keep-bounds=on weight=0.5"));
        let inner = trace.iterates.iter().flat_map(|iterate| &iterate.step.inner);
        assert!(inner.into_iter().all(|step| (0.0..=1.0).contains(&step.x[0])));
        assert_solved(&trace, &[1.0, 1.0], &[1.0, 0.0, 2.0]);
    }
}

#[test]
fn the_exact_penalty_is_exact_from_its_threshold() {
    let trace = run(&circle(&[0.5, 0.5]), "exact-penalty weight=0.1 growth=2");
    assert_path(&trace, &[&[-5.0, 0.0], &[-2.5, 0.0], &[-1.25, 0.0], &[-1.0, 0.0]]);
    assert_solved(&trace, &[-1.0, 0.0], &[0.5]);

    // The multipliers are (1, 2), so the thresholds are 2 and 3.
    let corner = problem("(x + 0.5)^2 + (y + 1)^2", &["x >= 0", "y >= 0"], &[1.0, 1.0]);
    for (norm, threshold) in [("l1", 2.0), ("max", 3.0)] {
        let violation =
            |c: f64| run(&corner, &format!("exact-penalty norm={norm} weight={c}")).at(1).violation;
        assert!(violation(threshold - 0.1) > 0.01 && violation(threshold + 0.1) < 1e-12);
    }
}

#[test]
fn an_infeasible_point_can_minimise_the_exact_penalty_for_every_weight() {
    let trace = run(&problem("0", &["x >= 0", "x^2 >= 1"], &[-0.8]), "exact-penalty norm=max");
    assert_near(x(&trace, usize::MAX), &[(1.0 - libm::sqrt(5.0)) / 2.0], 1e-8);
    assert_stop(&trace, Reason::Failed, "Locally infeasible");
}

#[test]
fn fletchers_function_has_the_curvature_and_the_pole_worked_out_by_hand() {
    let trace = run(&circle(&[-0.9, 0.3]), "smooth-exact-penalty weight=2");
    assert_solved(&trace, &[-1.0, 0.0], &[0.5]);
    let f = |x: f64, y: f64| backdrop(&trace.at(1).step).value(&[x, y]);
    let h = 1e-4;
    assert!(
        ((f(-1.0 + h, 0.0) + f(-1.0 - h, 0.0) - 2.0 * f(-1.0, 0.0)) / (h * h) - 7.0).abs() < 1e-4
    );
    assert!(((f(-1.0, h) + f(-1.0, -h) - 2.0 * f(-1.0, 0.0)) / (h * h) - 1.0).abs() < 1e-4);
    for stationary in [1.0, -0.5] {
        assert!((f(stationary + h, 0.0) - f(stationary - h, 0.0)).abs() < 1e-9);
    }
    assert!(f(-1e-9, 0.0) < -1e8);
}

#[test]
fn fletchers_gradient_is_that_of_its_values() {
    let problem = problem("exp(x) + x y^2", &["x^2 + y^4 + x y = 2"], &[0.7, 0.4]);
    for tau in [0.0, 0.5] {
        let trace = run(&problem, &format!("smooth-exact-penalty tau={tau} max-steps=1"));
        let step = &trace.at(1).step;
        let f = |dx: f64, dy: f64| backdrop(step).value(&[0.7 + dx, 0.4 + dy]);
        let descent =
            [(f(-1e-6, 0.0) - f(1e-6, 0.0)) / 2e-6, (f(0.0, -1e-6) - f(0.0, 1e-6)) / 2e-6];
        assert_near(&step.inner[0].search.as_ref().unwrap().direction, &descent, 1e-6);
    }
}

#[test]
fn the_joint_penalty_has_its_minimum_at_the_kkt_point() {
    let problem = problem("x^3/6", &["x = 0"], &[0.2]);
    for matrix in ["jacobian", "pseudoinverse"] {
        let method = format!("smooth-exact-penalty kind=di-pillo-grippo matrix={matrix} weight=3");
        let trace = run(&problem, &method);
        assert_eq!(trace.steps(), 1);
        assert_solved(&trace, &[0.0], &[0.0]);
    }
}

#[test]
fn the_multipliers_converge_at_the_rates_worked_out_by_hand() {
    let multipliers = |problem, options: &str, expected: &[f64]| {
        let trace = run(problem, &format!("augmented-lagrangian {options}"));
        expected
            .iter()
            .zip(1..)
            .for_each(|(&lambda, k)| assert_near(w(&trace, k), &[lambda], 1e-6));
    };
    let line = line();
    multipliers(&line, "weight=2 growth=1", &[-2.0 / 3.0, -8.0 / 9.0, -26.0 / 27.0]);
    multipliers(&line, "weight=2 growth=1 relaxation=1.5", &[-1.0]);
    // The error factor is −1/(c − 1).
    let concave = problem("(y^2 - x^2)/2", &["x = 1"], &[0.0, 1.0]);
    multipliers(&concave, "weight=3 growth=1", &[1.5, 0.75, 1.125]);
    let tilted = problem("(x^2 - y^2)/2 - 3y", &["y = 0"], &[1.0, 1.0]);
    multipliers(&tilted, "weight=10 grow=always", &[3.333333, 2.996633, 3.0000034]);
    multipliers(&tilted, "weight=1.5 update=second-order", &[3.0]);
}

#[test]
fn each_round_ends_where_the_lagrangian_is_stationary() {
    let problem = quartic(&[2.0, 1.0]);
    for method in [
        "augmented-lagrangian",
        "exponential-multipliers",
        "exponential-multipliers kind=modified-barrier",
    ] {
        for iterate in &run(&problem, method).iterates[1..] {
            let (x, mu) =
                (iterate.step.x.as_slice(), iterate.step.multipliers.as_ref().unwrap()[0]);
            let gradient = problem.objective.gradient(x).1
                + mu * problem.constraints[0].function.gradient(x).1;
            assert!(gradient.norm() < 1e-7, "{method}");
        }
    }
}

#[test]
fn the_method_of_multipliers_ends_exactly_on_a_linear_program() {
    let problem =
        problem("-x - y", &["2x + y <= 1", "x + 2y <= 1", "x >= 0", "y >= 0"], &[0.0, 0.0]);
    let trace = run(&problem, "augmented-lagrangian growth=1 tol=1e-12");
    assert!(trace.steps() <= 4);
    assert_solved(&trace, &[1.0 / 3.0; 2], &[1.0 / 3.0, 1.0 / 3.0, 0.0, 0.0]);
}

#[test]
fn the_two_sides_of_a_range_share_one_multiplier() {
    let problem = problem("(x - 3)^2", &["0.9 <= x", "x <= 1"], &[0.0]);
    let method = "augmented-lagrangian growth=1 multipliers=[5,0]";
    assert!(w(&run(&problem, method), 1).min() > 0.0);
    let paired = run(&problem, &format!("{method} two-sided=on"));
    assert!(
        paired.iterates[1..].iter().all(|it| it.step.multipliers.as_ref().unwrap().min() == 0.0)
    );
    assert_solved(&paired, &[1.0], &[0.0, 4.0]);
}

#[test]
fn exponential_multipliers_stay_positive_and_climb_the_dual() {
    let problem = problem("(x^2 + y^2)/2", &["x >= 2"], &[0.0, 1.0]);
    let trace = run(&problem, "exponential-multipliers");
    for (k, mu) in (1..).zip([1.557146, 1.835524, 1.943064, 1.980777]) {
        assert_near(w(&trace, k), &[mu], 1e-6);
    }
    let slack = crate::common::problem("(x^2 + y^2)/2", &["x >= 2", "y <= 3"], &[0.0, 1.0]);
    let trace = run(&slack, "exponential-multipliers");
    let dual = |k| {
        w(&trace, k).dot(&(w(&trace, k) * -0.5)) + 2.0 * w(&trace, k)[0] - 3.0 * w(&trace, k)[1]
    };
    assert!((1..trace.steps()).all(|k| dual(k) <= dual(k + 1) + 1e-12 && w(&trace, k).min() > 0.0));
    assert_solved(&trace, &[2.0, 0.0], &[2.0, 0.0]);
}
