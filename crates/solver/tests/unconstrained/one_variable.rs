//! Brackets, probes and counts of the one-variable methods.

use std::f64::consts::LN_2;

use crate::common::{number, run};
use crate::*;

const BRACKETING: [&str; 9] = [
    "grid",
    "dichotomous",
    "golden-section",
    "golden-section shortcuts=on",
    "fibonacci",
    "bisection",
    "parabolic",
    "parabolic fit=slope",
    "cubic",
];

fn within(objective: &str, start: f64, bracket: [f64; 2]) -> Arc<Problem> {
    Arc::new(Problem { bracket: Some(bracket), ..(*free(objective, &[start])).clone() })
}

fn dip() -> Arc<Problem> {
    within("exp(x) - 2*x", 0.0, [0.0, 2.0])
}

fn bracket(trace: &Trace, k: usize) -> Vector {
    Vector::from_vec(["$a$", "$b$"].map(|name| number(&trace.at(k).step, name)).into())
}

fn width(trace: &Trace, k: usize) -> f64 {
    number(&trace.at(k).step, "Width")
}

#[test]
fn the_minimiser_stays_bracketed() {
    let cases = [
        (dip(), LN_2),
        (within("abs(x - 0.3)", 0.0, [-5.0, 1.0]), 0.3),
        (within("x - ln(x)", 2.0, [-10.0, 3.0]), 1.0),
        (within("x*ln(x)", 1.0, [0.0, 2.0]), 1.0 / std::f64::consts::E),
        (within("-x - ln(2 - x)", 0.0, [-1.0, 30.0]), 1.0),
        (within("x^2", 2.0, [1.0, 3.0]), 1.0),
        (within("x^2", -2.0, [-3.0, -1.0]), -1.0),
    ];
    for (problem, minimiser) in &cases {
        for line in BRACKETING {
            let trace = run(problem, line);
            assert_eq!(reason(&trace), Reason::Converged, "{line} towards {minimiser}");
            for k in 1..=trace.steps() {
                let ends = bracket(&trace, k);
                assert!(
                    ends[0] - 1e-7 <= *minimiser && *minimiser <= ends[1] + 1e-7,
                    "{line} towards {minimiser}"
                );
            }
            assert_near(end(&trace), &[*minimiser], 2e-6);
        }
    }
}

#[test]
fn a_grid_keeps_two_intervals() {
    let trace = run(&dip(), "grid intervals=4");
    assert_near(&bracket(&trace, 1), &[0.0, 1.0], 0.0);
    assert!((1..=trace.steps()).all(|k| width(&trace, k) <= 0.5 * width(&trace, k - 1) + 1e-15));
}

#[test]
fn a_dichotomous_bracket_tends_to_the_width_of_its_pair() {
    let trace = run(&dip(), "dichotomous offset=0.01");
    assert_near(&bracket(&trace, 2), &[0.495, 1.01], 1e-12);
    for k in 1..20 {
        let half = 0.5f64.powi(k);
        assert_close(width(&trace, k as usize), 2.0 * half + 0.02 * (1.0 - half), 1e-12);
    }
    assert_eq!(reason(&trace), Reason::Stalled);
    assert_eq!(reason(&run(&dip(), "dichotomous offset=0.01 tol=0.01")), Reason::NotApplicable);
}

#[test]
fn golden_section_pays_one_value_for_each_cut() {
    let (trace, rho) = (run(&dip(), "golden-section"), (5f64.sqrt() - 1.0) / 2.0);
    assert_near(&bracket(&trace, 2), &[0.472136, 1.236068], 1e-6);
    let deeper = run(&dip(), "golden-section shortcuts=on");
    for k in 1..=trace.steps() {
        assert_close(width(&trace, k) / width(&trace, k - 1), rho, 1e-8);
        assert_eq!(trace.at(k).evaluations.f, k + 1);
        assert!(k > deeper.steps() || width(&deeper, k) <= (rho + 1e-8) * width(&deeper, k - 1));
    }
    let rising = run(&within("x", 0.0, [0.0, 1.0]), "golden-section shortcuts=on");
    assert_close(width(&rising, 1), 1.0 - rho, 1e-12);
}

#[test]
fn fibonacci_spends_exactly_its_budget() {
    assert_near(
        &bracket(&run(&dip(), "fibonacci evaluations=5 offset=0.01"), 4),
        &[0.5, 0.76],
        1e-12,
    );
    for (n, fibonacci) in [(2, 2.0), (3, 3.0), (6, 13.0), (20, 10946.0)] {
        let trace = run(&dip(), &format!("fibonacci evaluations={n} offset=1e-6"));
        assert_eq!(trace.evaluations.f, n);
        assert!(width(&trace, n) <= 2.0 / fibonacci + 1.001e-6);
    }
}

#[test]
fn bisection_halves() {
    let trace = run(&dip(), "bisection tol=0.001");
    assert_near(&bracket(&trace, 3), &[0.5, 0.75], 0.0);
    assert_eq!((trace.steps(), trace.evaluations.f), (11, 0));
}

#[test]
fn interpolation_is_exact_on_its_own_degree() {
    let probe = |problem: &Arc<Problem>, line| number(&run(problem, line).at(1).step, "$t$");
    let parabola = within("(x - 0.7)^2", 0.0, [0.0, 2.0]);
    assert_close(probe(&dip(), "parabolic"), 0.595417, 1e-6);
    assert_close(probe(&parabola, "parabolic"), 0.7, 1e-14);
    assert_close(probe(&parabola, "parabolic fit=slope"), 0.7, 1e-14);
    assert_close(probe(&dip(), "cubic"), 0.754225, 1e-6);
    assert_close(probe(&within("x^3 - 3*x", 0.0, [0.0, 2.0]), "cubic"), 1.0, 1e-14);
    assert_path(&run(&parabola, "davies-swann-campey"), &[[0.7]]);
}

#[test]
fn strides_double_and_then_fit() {
    let trace = run(&dip(), "davies-swann-campey");
    assert_close(number(&trace.at(1).step, "Vertex $t$"), 0.666736, 1e-6);
    assert_path(&trace, &[[0.7]]);
    // The start, five probes and the vertex.
    assert_eq!(trace.at(1).evaluations.f, 7);
}
