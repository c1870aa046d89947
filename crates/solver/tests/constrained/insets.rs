//! The insets against the mathematics that their titles claim.

use switchback_solver::{Inset, Plotted, Trace};

use crate::common::{problem, run};
use crate::*;

fn inset(trace: &Trace, k: usize) -> Inset {
    trace.inset(k, None).expect("the step has an inset")
}

fn curve<'a>(inset: &'a Inset, name: &str) -> &'a [[f64; 2]] {
    let named = inset.items.iter().find_map(|(item, _, label)| match item {
        Plotted::Curve(points) if label == name => Some(points),
        _ => None,
    });
    named.expect(name)
}

fn last_point(inset: &Inset) -> [f64; 2] {
    match inset.items.last() {
        Some(&(Plotted::Point(at), ..)) => at,
        other => panic!("{other:?}"),
    }
}

#[test]
fn the_parabola_touches_the_value_function_from_below() {
    // The least x² + y² with 1 − x − y held at u, or at most u.
    for (constraint, floor) in [("1 = x + y", f64::NEG_INFINITY), ("1 <= x + y", 0.0)] {
        let p = |u: f64| (1.0 - u).max(floor).powi(2) / 2.0;
        let trace = run(
            &problem("x^2 + y^2", &[constraint], &[0.0, 0.0]),
            "augmented-lagrangian weight=0.3",
        );
        for k in 1..=3 {
            let inset = inset(&trace, k);
            let (traced, [u, f]) = (curve(&inset, "$p$"), last_point(&inset));
            assert!(traced.len() > 20 && traced.iter().all(|&[u, f]| (f - p(u)).abs() < 1e-6));
            assert!(curve(&inset, "parabola").iter().all(|&[u, f]| f <= p(u) + 1e-9));
            assert!((f - p(u)).abs() < 1e-9);
        }
    }
}

#[test]
fn the_slice_is_lowest_in_the_crease_only_above_the_threshold() {
    for (weight, exact) in [(0.4, false), (0.9, true)] {
        let inset = inset(&run(&disc(), &format!("exact-penalty weight={weight}")), 1);
        let [place, value] = last_point(&inset);
        assert_eq!(place.abs() < 1e-6, exact);
        assert!(curve(&inset, "$φ = f + cV$").iter().all(|p| p[1] >= value - 1e-9));
    }
}

#[test]
fn a_term_has_the_old_multiplier_for_its_slope_at_zero() {
    let trace = run(&disc(), "exponential-multipliers");
    let (inset, mu) = (inset(&trace, 2), trace.at(1).step.multipliers.as_ref().unwrap()[0]);
    assert!(curve(&inset, "slope $μ$").iter().all(|[g, term]| (term - mu * g).abs() < 1e-12));
    let [g, term] = last_point(&inset);
    assert!((term - mu * g.exp_m1()).abs() < 1e-12);
}

#[test]
fn the_spiral_runs_from_the_start_to_the_solution() {
    let trace = run(&line(), "arrow-hurwicz");
    let inset = inset(&trace, usize::MAX);
    let ([x, lambda], path) = (last_point(&inset), curve(&inset, ""));
    assert!((x - 0.5).abs() < 1e-5 && (lambda + 1.0).abs() < 1e-5);
    assert_eq!((path[0], path.len()), ([0.0, 0.0], trace.steps() + 1));
}

#[test]
fn conjugate_directions_are_perpendicular_once_stretched() {
    let bowl = problem("3*x^2 + 4*x*y + 3*y^2 - 50*x", &[], &[1.0, 7.0]);
    let inset = inset(&run(&bowl, "conjugate-directions basis=[[1,2],[1,0]]"), 2);
    let legs = inset.items.iter().filter_map(|(item, ..)| match item {
        Plotted::Arrow { from, to } => Some([to[0] - from[0], to[1] - from[1]]),
        _ => None,
    });
    let [a, b] = legs.collect::<Vec<_>>()[..] else { panic!("{inset:?}") };
    assert!(inset.equal_scales && (a[0] * b[0] + a[1] * b[1]).abs() < 1e-9);
}
