//! The subgradient and ε-descent methods.

use switchback_solver::{Reason, Vector};

use crate::common::{assert_near, number, problem, run};
use crate::{assert_path, assert_stop, kink, moves, vector, x};

#[test]
fn polyak_steps_follow_the_worked_example() {
    let trace = run(&kink(), "subgradient step=polyak target=0");
    assert_path(&trace, &[&[-1.0, 2.0], &[0.6, 1.2], &[-0.36, 0.72]]);
    assert_stop(&trace, Reason::Converged, "target");
}

#[test]
fn every_subgradient_step_obeys_the_distance_inequality_although_f_may_rise() {
    let problem = kink();
    for rule in ["diminishing", "constant alpha=0.3", "constant normalise=on", "polyak"] {
        let trace = run(&problem, &format!("subgradient step={rule} max-steps=60"));
        for (from, step) in moves(&trace) {
            let (alpha, s) = (number(step, "$α$"), vector(step, "$s$"));
            let f = problem.objective.value(from.as_slice());
            let bound = from.norm_squared() - 2.0 * alpha * f + alpha * alpha * s.norm_squared();
            assert!(step.x.norm_squared() <= bound + 1e-12, "{rule}");
        }
        assert!(trace.iterates.windows(2).any(|pair| pair[1].f > pair[0].f), "{rule}");
    }
}

#[test]
fn deflection_shortens_the_zigzag_in_a_narrow_valley() {
    let valley = problem("5abs(x) + abs(y)", &[], &[1.0, 3.0]);
    let steps = |more| run(&valley, &format!("subgradient step=polyak target=0 {more}")).steps();
    assert!(2 * steps("deflect=on") < steps(""));
}

#[test]
fn an_incremental_pass_takes_the_terms_in_turn() {
    let sum = problem("abs(x - 1) + abs(x - 2) + abs(x - 7)", &[], &[0.5]);
    let trace = run(&sum, "subgradient incremental=cyclic step=constant alpha=2");
    let pass: Vec<f64> = trace.at(1).step.inner.iter().map(|update| update.x[0]).collect();
    assert_eq!(pass, [2.5, 0.5, 2.5]);
}

#[test]
fn a_target_that_is_too_high_is_not_called_convergence() {
    assert_stop(
        &run(&kink(), "subgradient step=polyak target=4 gamma=1.9"),
        Reason::Stalled,
        "target",
    );
}

#[test]
fn steepest_descent_jams_where_epsilon_descent_gets_through() {
    let trap = problem("max(-100, 3x + 2abs(y), 2x + 5abs(y))", &[], &[9.0, -3.0]);
    let jammed = run(&trap, "epsilon-descent epsilon=0");
    assert_path(&jammed, &[&[3.0, 1.0], &[1.0, -1.0 / 3.0]]);
    assert_near(x(&jammed, usize::MAX), &[0.0, 0.0], 1e-5);
    assert_stop(&jammed, Reason::Stalled, "jam");
    assert!((run(&trap, "epsilon-descent").last().f + 100.0).abs() < 1e-9);
}

#[test]
fn both_sides_of_a_kink_end_a_long_run_of_null_steps() {
    let crease = "max(x + y/2, -x, y - x, -2y - 1) + abs(x - y)/5 + x^2/10";
    let trace = run(&problem(crease, &[], &[-0.5, -2.5]), "epsilon-descent max-steps=100");
    assert!(trace.last().f < 1e-7, "{}", trace.last().f);
}

#[test]
fn the_shortest_mixture_is_an_epsilon_subgradient() {
    let problem = problem("max(x^2 + y^2, 4x - 4y + 4) + abs(y - 1)", &[], &[3.0, 2.5]);
    let f = |x: &Vector| problem.objective.value(x.as_slice());
    let mut random = fastrand::Rng::with_seed(5);
    for (from, step) in moves(&run(&problem, "epsilon-descent")) {
        let (epsilon, s) = (number(step, "$ε$"), vector(step, "$s̄$"));
        for reach in [1e-3, 1e-2, 0.1, 1.0, 10.0].repeat(4) {
            let d = Vector::from_fn(2, |_, _| reach * (2.0 * random.f64() - 1.0));
            assert!(f(&(from + &d)) >= f(from) - epsilon + s.dot(&d) - 1e-9);
        }
        assert!(step.x == *from || f(&step.x) < f(from) - epsilon);
    }
}
