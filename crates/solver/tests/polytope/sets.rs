//! The methods that project on the feasible set or minimise a model over it.

use switchback_solver::{Quantity, Reason, Vector};

use crate::common::{assert_near, number, problem, run};
use crate::{CORNER, QUADRANT, TRIANGLE, assert_path, gradient, message, reason, x};

const BOWL: &str = "((x - 0.6)^2 + (y - 0.2)^2)/2";
const COUPLED: &str = "x^2 + x*y + y^2 + x - 4*y";

#[test]
fn frank_wolfe_follows_the_open_loop_schedule() {
    // The small term settles a tie between two vertices at the second step.
    let tilted = format!("{BOWL} - 1e-9*y");
    let trace =
        run(&problem(&tilted, CORNER, &[0.0, 0.5]), "frank-wolfe step=open-loop max-steps=4");
    let (third, sixth) = (1.0 / 3.0, 1.0 / 6.0);
    assert_path(&trace, &[&[0.5, 0.0], &[sixth, third], &[third, sixth], &[0.4, 0.1]], 1e-12);
    assert!((number(&trace.at(1).step, "Gap") - 0.45).abs() < 1e-9);
}

#[test]
fn frank_wolfe_brackets_the_minimum_and_meets_its_rate() {
    // The solution is (0.44, 0.12), on the first edge. M = 1 and the diameter is √½.
    let (problem, least) = (problem(BOWL, CORNER, &[0.0, 0.5]), 0.016);
    for rule in ["limited", "open-loop", "short"] {
        let trace = run(&problem, &format!("frank-wolfe step={rule} max-steps=60"));
        let guarantee = trace.guarantee.as_ref().expect(rule);
        for k in 1..=trace.steps() {
            let error = trace.at(k).f - least;
            assert!(trace.at(k - 1).f - number(&trace.at(k).step, "Gap") <= least + 1e-15);
            assert!(error <= 1.0 / (k + 2) as f64 && error <= guarantee.at(k), "{rule} at {k}");
        }
    }
    assert!(run(&problem, "frank-wolfe step=armijo max-steps=1").guarantee.is_none());
}

#[test]
fn the_lowest_point_of_a_curved_set_is_found() {
    // On x²/4 + y² ≤ 1, pᵀv is least at −Q⁻¹p/√(pᵀQ⁻¹p).
    let trace = run(&problem("x + y", &["x^2/4 + y^2 <= 1"], &[0.0, 0.0]), "frank-wolfe");
    assert_path(&trace, &[&[-4.0 / 5f64.sqrt(), -1.0 / 5f64.sqrt()]], 1e-10);
    let trace = run(&problem("x + 2*y", &["abs(x) + abs(y) <= 1"], &[0.2, 0.1]), "frank-wolfe");
    assert_path(&trace, &[&[0.0, -1.0]], 1e-10);
}

#[test]
fn frank_wolfe_asks_for_bounds_when_there_is_no_vertex() {
    let trace = run(&problem(COUPLED, QUADRANT, &[1.0, 1.0]), "frank-wolfe");
    assert_eq!(reason(&trace), Reason::Failed);
    assert!(message(&trace).contains("Add bounds"));
}

#[test]
fn simplicial_decomposition_ends_where_frank_wolfe_zigzags() {
    let problem = problem("(x^2 + y^2 + 0.1*z^2)/2 + 0.55*z", TRIANGLE, &[0.5, 0.25, 0.25]);
    for line in ["simplicial-decomposition", "simplicial-decomposition drop=on"] {
        let trace = run(&problem, line);
        assert_near(&trace.last().step.x, &[0.5, 0.5, 0.0], 1e-9);
        assert!(trace.iterates.windows(2).all(|pair| pair[1].f <= pair[0].f));
    }
    assert_eq!(run(&problem, "simplicial-decomposition").steps(), 2);
    assert_eq!(reason(&run(&problem, "frank-wolfe max-steps=50")), Reason::MaxSteps);
}

#[test]
fn a_constant_projected_step_descends_and_contracts() {
    // The curvatures are 1 and 3, and the solution is (0, 2).
    let (problem, s) = (problem(COUPLED, QUADRANT, &[3.0, 0.5]), 0.4);
    let trace = run(&problem, "projected-gradient step=constant alpha=0.4");
    let error = |k: usize| (x(&trace, k) - Vector::from_vec(vec![0.0, 2.0])).norm();
    for k in 1..=trace.steps() {
        let d = x(&trace, k) - x(&trace, k - 1);
        assert!(gradient(&problem, x(&trace, k - 1)).dot(&d) <= -d.norm_squared() / s + 1e-14);
        assert!(trace.at(k - 1).f - trace.at(k).f >= (1.0 / s - 1.5) * d.norm_squared() - 1e-14);
        assert!(error(k) <= 0.6 * error(k - 1) + 1e-14);
        assert!(error(k) <= trace.guarantee.as_ref().unwrap().at(k));
    }
    assert!(trace.steps() > 5 && error(trace.steps()) < 1e-6);
}

#[test]
fn the_projection_on_a_disc_is_radial() {
    let problem = problem("-3*x - 4*y", &["x^2 + y^2 <= 1"], &[0.0, 0.0]);
    assert_path(&run(&problem, "projected-gradient"), &[&[0.6, 0.8]], 1e-12);
}

#[test]
fn on_the_segment_alpha_places_the_end_and_not_the_first_trial() {
    let problem = problem("x + y", QUADRANT, &[1.0, 0.1]);
    assert_path(&run(&problem, "projected-gradient path=segment alpha=0.5"), &[&[0.5, 0.0]], 1e-15);
}

#[test]
fn sound_methods_stay_at_a_solution_that_the_euclidean_newton_step_leaves() {
    let solved = problem(COUPLED, QUADRANT, &[0.0, 2.0]);
    for line in ["projected-gradient", "projected-newton", "two-metric"] {
        let trace = run(&solved, line);
        assert_eq!((trace.steps(), reason(&trace)), (0, Reason::Converged), "{line}");
    }
    let trace = run(&solved, "projected-newton metric=euclidean");
    assert_near(&trace.last().step.x, &[0.0, 3.0], 1e-12);
    assert_eq!(trace.steps(), 1);
}

#[test]
fn projected_newton_solves_a_quadratic_in_one_step_and_others_superlinearly() {
    let trace = run(&problem(COUPLED, QUADRANT, &[3.0, 0.5]), "projected-newton");
    assert_path(&trace, &[&[0.0, 2.0]], 1e-12);
    assert_eq!(trace.steps(), 1);

    let problem = problem("exp(y) - y + x*y + x^2 + x", &["x >= 0"], &[1.0, 1.0]);
    let trace = run(&problem, "projected-newton tol=1e-12");
    for k in 1..=trace.steps() {
        let (from, to) = (x(&trace, k - 1), x(&trace, k));
        let Some(Quantity::Matrix(h)) = trace.at(k).step.quantity("$H$") else { panic!() };
        let d = &trace.at(k).step.search.as_ref().unwrap().direction;
        assert!(gradient(&problem, from).dot(d) <= -d.dot(&(h * d)) + 1e-14);
        assert!(to.norm() <= from.norm_squared() + 1e-15);
    }
}

#[test]
fn two_metric_is_newton_on_the_face_once_it_holds_the_bound() {
    let trace = run(&problem(COUPLED, QUADRANT, &[0.0, 5.0]), "two-metric");
    assert_path(&trace, &[&[0.0, 2.0]], 1e-12);
}

#[test]
fn mirror_descent_multiplies_and_keeps_the_sum() {
    let problem = problem("x + 2*y + 3*z", TRIANGLE, &[1.0 / 3.0; 3]);
    let trace = run(&problem, &format!("mirror-descent step=constant alpha={}", 2f64.ln()));
    assert_path(&trace, &[&[4.0 / 7.0, 2.0 / 7.0, 1.0 / 7.0]], 1e-14);
    for iterate in &trace.iterates {
        assert!(iterate.step.x.min() > 0.0 && (iterate.step.x.sum() - 1.0).abs() < 1e-14);
    }
    let [mirror, projected] = ["mirror-descent mirror=euclidean", "projected-gradient"]
        .map(|method| run(&problem, &format!("{method} alpha=0.1")));
    assert!((0..=projected.steps()).all(|k| x(&mirror, k) == x(&projected, k)));
}

#[test]
fn the_entropy_refuses_other_sets() {
    let trace = run(&problem(BOWL, CORNER, &[0.1, 0.1]), "mirror-descent");
    assert_eq!(reason(&trace), Reason::NotApplicable);
    assert!(message(&trace).contains("$g_1$"));
}

#[test]
fn a_set_that_is_not_proved_convex_is_warned_of() {
    let warns = |constraint: &str| {
        let trace =
            run(&problem(BOWL, &[constraint], &[1.0, 1.0]), "projected-gradient max-steps=0");
        trace.at(0).step.explanation.contains("not proved to be convex")
    };
    assert!(warns("x^2 + y^2 >= 1") && !warns("exp(x) + y^4 <= 9"));
}
