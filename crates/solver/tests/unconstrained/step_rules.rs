//! Each step rule, seen through gradient descent.

use crate::common::{number, run};
use crate::*;

fn trials(trace: &Trace) -> Vec<f64> {
    let search = trace.at(1).step.search.as_ref().expect("a search");
    search.trials.iter().map(|trial| trial.alpha).collect()
}

fn alpha(trace: &Trace, k: usize) -> f64 {
    number(&trace.at(k).step, "$α$")
}

/// For each step: the decrease as a share of that promised, and the end slope as a share of the first.
fn shares(problem: &Arc<Problem>, line: &str) -> Vec<(f64, f64)> {
    let f = |x: &Vector| problem.objective.value(x.as_slice());
    let share = |(from, step): (&Vector, &Step)| {
        let s = &step.x - from;
        let promised = gradient(problem, from).dot(&s);
        ((f(&step.x) - f(from)) / promised, gradient(problem, &step.x).dot(&s) / promised)
    };
    moves(&run(problem, &format!("gradient tol=1e-3 max-steps=25 {line}"))).map(share).collect()
}

#[test]
fn an_exact_step_ends_tangent_to_a_contour() {
    assert_close(alpha(&run(&valley(), "gradient step=exact"), 1), 2.0 / 11.0, 1e-15);
    for problem in [smooth(), rosenbrock(), bowl()] {
        assert!(shares(&problem, "step=exact").iter().all(|(_, slope)| slope.abs() < 1e-9));
        let others = [
            "bisection",
            "parabolic",
            "golden-section",
            "fibonacci",
            "dichotomous",
            "grid",
            "davies-swann-campey",
        ];
        for search in others {
            let (_, slope) =
                shares(&problem, &format!("step=exact max-steps=1 search={search}"))[0];
            assert!(slope.abs() < 1e-5, "{search} leaves {slope}");
        }
    }
}

#[test]
fn an_exact_search_takes_the_first_minimum() {
    for scale in [0.01, 1.0, 7.0, 30.0, 100.0, 1234.0, 1e6] {
        for start in [0.1, 0.9, 2.0, 3.0] {
            // Each dip is lower than the one before. The first is where sin x = −0.1.
            let problem = free(&format!("{scale}*(cos(x) - x/10)"), &[start]);
            let trace = run(&problem, "gradient step=exact max-steps=1");
            assert_path(&trace, &[[std::f64::consts::PI + 0.1f64.asin()]]);
        }
    }
}

#[test]
fn a_limited_search_also_considers_its_end() {
    assert_eq!(alpha(&run(&valley(), "gradient step=limited alpha=0.1"), 1), 0.1);
    assert_close(alpha(&run(&valley(), "gradient step=limited"), 1), 2.0 / 11.0, 1e-15);
    assert_eq!(
        alpha(&run(&free("cos(x) - x/10", &[2.0]), "gradient step=limited alpha=7.4"), 1),
        7.4
    );
}

#[test]
fn armijo_takes_the_first_length_that_passes() {
    let trace = run(&free("3*x^2 + y^4", &[1.0, -2.0]), "gradient sigma=0.1");
    assert_eq!(trials(&trace), [1.0, 0.5, 0.25, 0.125, 0.0625]);
    assert_path(&trace, &[[0.625, 0.0]]);
    for variant in ["", "interpolate=on", "expand=on alpha=1e-4"] {
        assert!(
            shares(&rosenbrock(), &format!("sigma=0.3 {variant}"))
                .iter()
                .all(|&(drop, _)| drop >= 0.3)
        );
    }
    assert_close(alpha(&run(&valley(), "gradient interpolate=on"), 1), 2.0 / 11.0, 1e-15);
    assert_eq!(alpha(&run(&valley(), "gradient expand=on alpha=0.01"), 1), 0.32);
}

#[test]
fn the_two_sided_rules_meet_both_their_tests() {
    assert_eq!(trials(&run(&valley(), "gradient step=wolfe")), [1.0, 0.5, 0.25]);
    assert_eq!(trials(&run(&valley(), "gradient step=goldstein")), [1.0, 0.5, 0.25]);
    assert_eq!(
        trials(&run(&valley(), "gradient step=strong-wolfe curvature=0.1")),
        [1.0, 0.5, 0.25, 0.125, 0.1875]
    );
    for problem in [smooth(), rosenbrock()] {
        for first in ["alpha=1", "alpha=1e-5"] {
            let all = |rule: &str, test: fn(f64, f64) -> bool| {
                assert!(
                    shares(&problem, &format!("{first} {rule}")).iter().all(|&(a, b)| test(a, b)),
                    "{rule}"
                );
            };
            all("step=wolfe sigma=0.2 curvature=0.5", |drop, slope| drop >= 0.2 && slope <= 0.5);
            all("step=goldstein", |drop, _| (0.25..=0.75).contains(&drop));
            all("step=strong-wolfe curvature=0.1", |drop, slope| {
                drop >= 1e-4 && slope.abs() <= 0.1
            });
            all("step=strong-wolfe curvature=0.1 interpolate=on", |drop, slope| {
                drop >= 1e-4 && slope.abs() <= 0.1
            });
        }
    }
}

#[test]
fn constant_steps_contract_cycle_or_diverge() {
    let trace = run(&valley(), "gradient step=constant alpha=0.19");
    assert_close(x(&trace, 60).norm() / x(&trace, 59).norm(), 0.9, 1e-4);
    assert!(never_rises(&trace));
    assert_eq!(reason(&run(&valley(), "gradient step=constant alpha=0.5")), Reason::Diverged);
    assert_eq!(
        reason(&run(&valley(), "gradient step=constant alpha=0.5 overshoot=on")),
        Reason::Converged
    );
    let cycle = run(&free("abs(x)^1.5", &[1.0]), "gradient step=constant alpha=0.1 max-steps=200");
    assert_close(end(&cycle)[0].abs(), 0.005625, 1e-9);
}

#[test]
fn diminishing_steps_fail_without_a_lipschitz_gradient() {
    let trace = run(&free("2*abs(x)^3/3 + x^2/2", &[1.0]), "gradient step=diminishing max-steps=3");
    assert_path(&trace, &[[-2.0], [3.0], [-4.0]]);
}

#[test]
fn any_decrease_stalls_where_armijo_does_not() {
    let problem = free("x^2 - 1 - max(abs(x) - 1, 0)^2/4", &[2.0]);
    let trace = run(&problem, "gradient step=decrease");
    assert_path(&trace, &[[-1.5], [1.25], [-1.125]]);
    assert_eq!(reason(&trace), Reason::Stalled);
    assert_close(end(&trace)[0].abs(), 1.0, 1e-9);
    assert_path(&run(&problem, "gradient sigma=0.1"), &[[-1.5], [-0.125], [0.0]]);
}

#[test]
fn secant_lengths_invert_a_curvature() {
    assert_close(alpha(&run(&valley(), "gradient step=barzilai-borwein"), 2), 2.0 / 11.0, 1e-14);
    assert_close(
        alpha(&run(&valley(), "gradient step=barzilai-borwein form=short"), 2),
        0.108911,
        1e-6,
    );
    let trace = run(&valley(), "gradient step=barzilai-borwein window=0");
    assert!((2..=trace.steps()).all(|k| (0.1 - 1e-9..=1.0 + 1e-9).contains(&alpha(&trace, k))));
    assert!(never_rises(&run(
        &rosenbrock(),
        "gradient step=barzilai-borwein window=1 max-steps=60"
    )));
    assert!(!never_rises(&run(&rosenbrock(), "gradient step=barzilai-borwein max-steps=60")));
}

#[test]
fn manual_lengths_replay_a_path_and_then_wait() {
    let automatic = run(&smooth(), "bfgs");
    let lengths: Vec<String> = (1..=3).map(|k| alpha(&automatic, k).to_string()).collect();
    let trace = run(&smooth(), &format!("bfgs step=manual lengths=[{}]", lengths.join(",")));
    assert_same_path(&trace, &automatic, 3, 0.0);
    let stop = trace.stop().unwrap();
    let pending = stop.search.as_ref().unwrap();
    assert!(stop.waits && pending.sigma.is_some() && pending.curvature.is_some());
    assert_eq!((&pending.origin, pending.alpha), (x(&automatic, 3), None));

    let told = |length| {
        run(&valley(), &format!("gradient step=manual lengths=[{length}]"))
            .at(1)
            .step
            .explanation
            .clone()
    };
    assert!(told(0.001).contains("passes Armijo's decrease test, but fails Wolfe's"));
    assert!(told(1.0).contains("but fails Armijo's"));
    assert!(!told(0.18).contains("fails"));
    assert_path(&run(&free("x - ln(x)", &[2.0]), "gradient step=manual lengths=[9,1]"), &[[1.5]]);
}

const SEARCHES: [&str; 7] =
    ["exact", "limited", "armijo", "wolfe", "strong-wolfe", "goldstein", "barzilai-borwein"];

#[test]
fn searches_go_on_where_values_have_run_out_of_digits() {
    for rule in SEARCHES {
        let trace = run(
            &free("1e6 + exp(x) - 2*x + (y - x)^2", &[2.0, 0.0]),
            &format!("gradient step={rule} tol=1e-11"),
        );
        assert_eq!(reason(&trace), Reason::Converged, "{rule}");
    }
}

#[test]
fn searches_back_away_from_the_edge_of_the_domain() {
    for rule in SEARCHES {
        assert_near(
            end(&run(&free("x - ln(x)", &[10.0]), &format!("gradient step={rule} alpha=100"))),
            &[1.0],
            1e-5,
        );
    }
}

#[test]
fn a_ray_without_a_minimum_is_followed_far_and_then_given_up() {
    for objective in ["x", "-x^2", "-exp(x)", "-x^3", "-ln(x)"] {
        for rule in
            ["exact", "strong-wolfe curvature=1e-20 sigma=1e-21", "armijo expand=on sigma=1e-20"]
        {
            let trace = run(&free(objective, &[1.0]), &format!("gradient step={rule}"));
            assert_eq!(
                (reason(&trace), trace.steps()),
                (Reason::Diverged, 1),
                "{objective} {rule}"
            );
            assert!(trace.last().f < -40.0);
        }
    }
}

#[test]
fn contradictory_options_are_refused() {
    let lines = [
        "gradient step=wolfe sigma=0.5 curvature=0.4",
        "gradient step=goldstein sigma=0.6",
        "gradient scaling=[[1,0,0],[0,1,0]]",
        "cg scaling=[[1,2],[2,1]]",
        "conjugate-directions basis=[[1,2],[2,4]]",
        "coordinate order=jacobi step=armijo",
        "newton curved=on",
        "nelder-mead simplex=[[0,0],[1,1],[2,2]]",
        "incremental-gradient blend=1 order=random",
    ];
    for line in lines {
        assert_eq!(reason(&run(&valley(), line)), Reason::NotApplicable, "{line}");
    }
}
