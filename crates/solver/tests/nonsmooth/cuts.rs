//! The methods that build on cuts: cutting planes, their central form, bundles and ellipsoids.

use switchback_solver::{Quantity, Reason, Shape, Step, Vector};

use crate::common::{assert_near, number, problem, run};
use crate::{assert_never_rises, assert_path, assert_series, assert_stop, kink, moves, vector, x};

const BOUND: &str = "lower bound $t$";

#[test]
fn cutting_planes_close_in_on_a_disc_from_below() {
    let constraints = ["x^2 + y^2 <= 1", "x >= -2", "x <= 2", "y >= -2", "y <= 2"];
    let trace = run(&problem("x + 2y", &constraints, &[0.0, 0.0]), "cutting-plane");
    assert_path(&trace, &[&[-2.0, -2.0], &[-0.25, -2.0], &[-1.125, -1.125]]);
    assert_series(&trace, BOUND, &[-6.0, -4.25, -3.375]);
    let bounds = moves(&trace).map(|(_, step)| -number(step, BOUND));
    assert_never_rises(bounds.chain([5f64.sqrt()]));
}

#[test]
fn cutting_planes_end_exactly_on_a_polyhedral_function() {
    let trace = run(&kink(), "cutting-plane");
    assert!(trace.steps() <= 5 && trace.last().f < 1e-12);
}

#[test]
fn a_box_that_holds_the_answer_back_is_stated_and_blamed() {
    let far = problem("abs(x - 100) + abs(y)", &[], &[0.0, 1.0]);
    for id in ["cutting-plane", "central-cutting-plane"] {
        let trace = run(&far, id);
        assert!(trace.at(0).step.explanation.contains("−10 ≤ x ≤ 10"));
        assert_stop(&trace, Reason::Converged, "edge of the box");
    }
    assert!(run(&far, "ellipsoid").stop().unwrap().message.contains("`radius`"));
}

#[test]
fn the_view_closes_the_sides_that_the_constraints_leave_open() {
    let mut viewed = (*problem("abs(x - 100) + abs(y)", &["y >= -1"], &[0.0, 1.0])).clone();
    viewed.view = vec![Some([-5.0, 120.0]), Some([-3.0, 3.0])];
    let trace = run(&viewed.into(), "cutting-plane");
    assert!(trace.at(0).step.explanation.contains("$−5 ≤ x ≤ 120$ and $−1 ≤ y ≤ 3$"));
    assert_near(x(&trace, usize::MAX), &[100.0, 0.0], 1e-9);
}

#[test]
fn no_bound_is_claimed_without_a_proof_and_a_dent_is_refused() {
    let huber = problem("if(abs(x) < 1, x^2/2, abs(x) - 1/2)", &[], &[3.0]);
    let trace = run(&huber, "cutting-plane");
    assert!(moves(&trace).all(|(_, step)| step.quantity(BOUND).is_none()));
    assert!(trace.last().f < 1e-6);
    for id in ["cutting-plane", "central-cutting-plane", "ellipsoid"] {
        let trace = run(&problem("x^4 - 2x^2", &[], &[2.0]), id);
        assert_stop(&trace, Reason::NotApplicable, "curves the wrong way");
    }
}

#[test]
fn the_first_centre_is_that_of_the_inscribed_circle_or_the_centroid() {
    let vee = problem("abs(x)", &["x >= -1", "x <= 1"], &[1.0]);
    assert_path(&run(&vee, "central-cutting-plane"), &[&[1.0 - 2f64.sqrt()]]);
    // The product (1 + x)(1 − x)(t − x)(1 − t) is greatest at t = (1 + x)/2 and x = −½.
    assert_path(&run(&vee, "central-cutting-plane centre=analytic"), &[&[-0.5]]);
}

fn shadow(step: &Step) -> Option<&Vec<Vector>> {
    step.marks.iter().find_map(|mark| match &mark.shape {
        Shape::Polygon(ring) => Some(ring),
        _ => None,
    })
}

fn holds(ring: &[Vector], p: &Vector) -> bool {
    let mut edges = ring.iter().zip(ring.iter().cycle().skip(1));
    edges.all(|(a, b)| (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0]) >= -1e-9)
}

#[test]
fn localisation_sets_are_nested_and_keep_the_minimum() {
    let bent = problem("2abs(x) + abs(y - x) + x^2/3", &[], &[1.0, 3.0]);
    let trace = run(&bent, "central-cutting-plane");
    let rings: Vec<_> = moves(&trace).filter_map(|(_, step)| shadow(step)).collect();
    assert!(rings.len() > 5 && rings.iter().all(|ring| holds(ring, &Vector::zeros(2))));
    assert!(rings.windows(2).all(|pair| pair[1].iter().all(|corner| holds(pair[0], corner))));
}

#[test]
fn the_bundle_method_follows_the_worked_example() {
    let trace = run(&kink(), "bundle");
    assert_path(&trace, &[&[-1.0, 2.0], &[0.0, 1.0], &[0.0, 0.0]]);
    assert_series(&trace, "$δ$", &[5.0, 3.0, 1.0]);
}

#[test]
fn a_bundle_trial_is_a_step_along_the_aggregate_subgradient() {
    let problem = problem("max(x^2 + y^2, 4x - 4y + 4, -3x - 2y + 3)", &[], &[3.0, 2.5]);
    let full = run(&problem, "bundle alpha=2");
    for trace in [&full, &run(&problem, "bundle alpha=2 cuts=3")] {
        for (from, step) in moves(trace) {
            let s = vector(step, "$s̄$");
            assert_near(vector(step, "$y$"), (from - 2.0 * s).as_slice(), 1e-8);
            assert!(number(step, "$δ$") >= 2.0 * s.norm_squared() - 1e-9);
        }
        assert!(moves(trace).any(|(from, step)| *from == step.x), "there is a null step");
        assert_never_rises(trace.iterates.iter().map(|iterate| iterate.f));
        assert!((trace.last().f - full.last().f).abs() < 1e-2);
    }
}

#[test]
fn a_wild_trial_shortens_the_leash() {
    let trace =
        run(&problem("x^4 + exp(y) - y + abs(x)", &[], &[10.0, 1.0]), "bundle max-steps=20");
    assert!(number(&trace.at(1).step, "$α$") < 1.0 && trace.last().f < 100.0);
}

#[test]
fn ellipses_keep_the_minimum_and_shrink_by_the_known_ratio() {
    let central = run(&kink(), "ellipsoid radius=5");
    assert_near(x(&central, 1), &[-0.490712, 2.254644], 1e-6);
    let deep = run(&kink(), "ellipsoid radius=5 cut=deep");
    assert!(deep.steps() < central.steps());
    for (trace, least) in [(&central, 0.769800), (&deep, 0.0)] {
        let mut area = 25.0;
        for (_, step) in moves(trace).take(40) {
            let Some(Quantity::Matrix(e)) = step.quantity("$E$") else { panic!("no E") };
            assert!(step.x.dot(&(e.clone().try_inverse().unwrap() * &step.x)) <= 1.0 + 1e-9);
            let ratio =
                e.determinant().sqrt() / std::mem::replace(&mut area, e.determinant().sqrt());
            assert!((least..0.769801).contains(&ratio), "{ratio}");
            assert!((number(step, "volume") * 25.0 / area - 1.0).abs() < 1e-6);
        }
    }
}
