//! Problems without a solution, a multiplier or an interior: each ending must name its cause.

use switchback_solver::Reason;

use crate::assert_stop;
use crate::common::{assert_near, problem, run};

#[test]
fn an_empty_feasible_set_is_named() {
    let problems = [
        problem("x^2 + y^2", &["x >= 1", "x <= 0"], &[0.5, 1.0]),
        problem("x + y", &["x^2 + y^2 <= 1", "x + 2y >= 5"], &[3.0, -1.0]),
        problem("x", &["x^2 + y^2 <= -1"], &[1.0, 2.0]),
    ];
    let methods = [
        "sqp",
        "trust-sqp",
        "penalty",
        "exact-penalty",
        "augmented-lagrangian",
        "barrier",
        "primal-dual",
    ];
    for (problem, method) in problems.iter().flat_map(|p| methods.map(|m| (p, m))) {
        assert_stop(&run(problem, method), Reason::Failed, "Locally infeasible");
    }
    for method in ["exponential-multipliers", "augmented-lagrangian growth=1"] {
        assert_stop(&run(&problems[0], method), Reason::Stalled, "locally infeasible");
    }
    let parallel = problem("x^2", &["x + y = 1", "x + y = 2"], &[0.0, 0.0]);
    for method in ["elimination", "equality-newton", "infeasible-newton", "barrier"] {
        assert_stop(&run(&parallel, method), Reason::Failed, "contradict");
    }
}

#[test]
fn an_unbounded_subproblem_is_named_unless_more_weight_cures_it() {
    let quartic = problem("-x^4", &["x = 0"], &[1e6]);
    let concave = problem("(y^2 - x^2)/2", &["x = 1"], &[0.0, 1.0]);
    for method in ["penalty", "augmented-lagrangian", "exact-penalty"] {
        assert_stop(&run(&quartic, method), Reason::Failed, "Unbounded subproblem");
    }
    for method in ["penalty", "augmented-lagrangian"] {
        assert_stop(&run(&concave, &format!("{method} weight=0.5")), Reason::Converged, "");
        assert_stop(
            &run(&concave, &format!("{method} weight=0.5 growth=1")),
            Reason::Failed,
            "Unbounded",
        );
    }
    let open = problem("x", &["x >= 0", "y >= 0"], &[1.0, 1.0]);
    assert_stop(&run(&open, "barrier"), Reason::Diverged, "Bounds");
}

#[test]
fn an_unbounded_problem_is_followed_far_enough_to_be_judged() {
    let problem = problem("-x - y", &["y <= 1"], &[0.0, 0.0]);
    for method in
        ["sqp", "trust-sqp", "penalty", "exact-penalty", "augmented-lagrangian", "barrier"]
    {
        let trace = run(&problem, method);
        assert_stop(&trace, Reason::Diverged, "");
        assert!(trace.last().f < -1e9, "{method}");
    }
}

#[test]
fn a_missing_multiplier_is_named() {
    let problem = problem("x", &["x^2 <= 0"], &[1.0]);
    for method in ["penalty", "augmented-lagrangian", "sqp hessian=exact", "trust-sqp"] {
        let trace = run(&problem, method);
        assert!(trace.stop().unwrap().message.contains("no multiplier"), "{method}");
        assert!(trace.last().step.x[0].abs() < 2e-3);
    }
}

#[test]
fn a_first_weight_that_is_far_out_of_scale_is_eased() {
    let steep = problem("1e9((x - 2)^4 + (x - 2y)^2)", &["x^2 <= y"], &[2.0, 1.0]);
    let stiff = problem("(x - 2)^4 + (x - 2y)^2", &["1e8 x^2 <= 1e8 y"], &[2.0, 1.0]);
    for trace in
        [run(&steep, "barrier"), run(&stiff, "penalty"), run(&stiff, "augmented-lagrangian")]
    {
        assert_near(&trace.last().step.x, &[0.9456, 0.8941], 1e-4);
    }
}

#[test]
fn a_missing_interior_is_named() {
    let problem = problem("x^2 + y^2", &["x + y <= 1", "x + y >= 1"], &[2.0, 0.0]);
    for method in ["barrier", "primal-dual"] {
        assert_stop(&run(&problem, method), Reason::Failed, "No interior");
    }
}

#[test]
fn first_multipliers_that_do_not_fit_are_refused() {
    let problem = problem("x^2", &["x >= 1", "x <= 2"], &[1.5]);
    assert_stop(
        &run(&problem, "arrow-hurwicz multipliers=[1,2,3]"),
        Reason::Failed,
        "2 constraints",
    );
    assert_stop(&run(&problem, "arrow-hurwicz multipliers=-1"), Reason::Failed, "negative");
    assert_stop(&run(&problem, "arrow-hurwicz form=primal"), Reason::NotApplicable, "inequality");
}
