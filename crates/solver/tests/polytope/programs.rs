//! The simplex, active-set and hybrid gradient methods.

use switchback_solver::{Matrix, Phase, Quantity, Reason, Vector};

use crate::common::{assert_near, problem, run};
use crate::{CORNER, QUADRANT, assert_path, message, multipliers, reason, x};

const THIRD: f64 = 1.0 / 3.0;

#[test]
fn simplex_starts_from_the_slack_basis_and_shows_its_tableau() {
    let trace = run(&problem("-x - y", CORNER, &[0.2, 0.1]), "simplex");
    assert_near(x(&trace, 0), &[0.0, 0.0], 0.0);
    assert_path(&trace, &[&[0.5, 0.0], &[THIRD, THIRD]], 1e-15);
    assert_near(multipliers(&trace, 2), &[THIRD, THIRD, 0.0, 0.0], 1e-15);
    let table = |name: &str| match trace.at(1).step.quantity(name) {
        Some(Quantity::Table(table)) => table,
        other => panic!("{other:?}"),
    };
    assert_eq!(table("Tableau before").pivot, Some((0, 0)));
    let rows = [[1.0, 0.5, 0.5, 0.0, 0.5], [0.0, 1.5, -0.5, 1.0, 0.5], [0.0, -0.5, 0.5, 0.0, 0.5]];
    assert_eq!(table("Tableau").cells, Matrix::from_fn(3, 5, |i, j| rows[i][j]));
}

#[test]
fn dantzig_cycles_on_the_classic_example_and_bland_does_not() {
    let rows = [
        "x1/4 - 8*x2 - x3 + 9*x4 <= 0",
        "x1/2 - 12*x2 - x3/2 + 3*x4 <= 0",
        "x3 <= 1",
        "x1 >= 0",
        "x2 >= 0",
        "x3 >= 0",
        "x4 >= 0",
    ];
    let problem = problem("-0.75*x1 + 20*x2 - x3/2 + 6*x4", &rows, &[0.0; 4]);
    for (line, cycle) in [("simplex", Some(7)), ("simplex pivot=bland", None)] {
        let trace = run(&problem, line);
        let report =
            trace.iterates.iter().position(|it| it.step.explanation.contains("6 pivots ago"));
        assert_eq!(report, cycle);
        assert!((trace.last().f + 1.25).abs() < 1e-14);
        assert!(trace.iterates.windows(2).all(|pair| pair[1].f <= pair[0].f));
    }
}

#[test]
fn simplex_has_a_phase_one_and_reports_multipliers_of_rows_as_typed() {
    // The bound is scaled and shifted, y is free, and the first row is negated for phase I.
    let problem = problem("3*x + y", &["2*x + 2*y >= 8", "4*x >= 4"], &[0.0, 0.0]);
    let trace = run(&problem, "simplex");
    assert_eq!(trace.at(1).step.phase, Phase::Feasibility);
    assert_near(&trace.last().step.x, &[1.0, 3.0], 1e-14);
    assert_near(multipliers(&trace, usize::MAX), &[0.5, 0.5], 1e-14);
}

#[test]
fn an_empty_set_names_only_the_constraints_that_conflict() {
    let problem = problem("x", &["y <= 9", "x + y <= 1", "x + y >= 2"], &[0.0, 0.0]);
    assert!(message(&run(&problem, "simplex")).contains("satisfies $g_2$ and $g_3$ together"));
}

#[test]
fn active_set_releases_one_constraint_at_a_time() {
    let rows = ["x + y + z >= 1", "x >= 0", "y >= 0", "z >= 0"];
    let trace = run(&problem("x^2 + 2*y^2 + 3*z^2", &rows, &[0.0, 0.0, 1.0]), "active-set");
    assert_path(&trace, &[&[0.75, 0.0, 0.25], &[6.0 / 11.0, 3.0 / 11.0, 2.0 / 11.0]], 1e-14);
    assert_near(multipliers(&trace, 2), &[12.0 / 11.0, 0.0, 0.0, 0.0], 1e-14);
    // Releasing both bounds here would aim at (−⅔, 7/3).
    let trace = run(&problem("x^2 + x*y + y^2 - x - 4*y", QUADRANT, &[0.0, 0.0]), "active-set");
    assert_path(&trace, &[&[0.0, 2.0]], 1e-14);
}

#[test]
fn active_set_walks_the_edges_of_a_linear_program_and_leaves_a_saddle() {
    let trace = run(&problem("-x - y", CORNER, &[0.0, 0.0]), "active-set");
    assert_path(&trace, &[&[0.5, 0.0], &[THIRD, THIRD]], 1e-14);
    for f in ["x^2 - y^2", "x^2 - y^2 + y^4/10"] {
        let trace = run(&problem(f, &["y <= 1", "y >= -1"], &[0.0, 0.0]), "active-set");
        assert_near(&trace.last().step.x.abs(), &[0.0, 1.0], 1e-12);
    }
}

#[test]
fn pdhg_never_moves_away_from_the_saddle_in_its_own_norm() {
    let trace = run(&problem("-x - y", CORNER, &[0.0, 0.0]), "pdhg tau=0.3 sigma=0.3");
    assert_path(&trace, &[&[0.3; 2], &[0.384; 2], &[0.35892; 2]], 1e-12);
    let prices = |k: usize| multipliers(&trace, k).rows(0, 2).into_owned();
    for (k, mu) in [(1, 0.24), (2, 0.3612), (3, 0.361656)] {
        assert_near(&prices(k), &[mu; 2], 1e-12);
    }
    let rows = Matrix::from_row_slice(2, 2, &[2.0, 1.0, 1.0, 2.0]);
    let distance = |k: usize| {
        let [u, v]: [Vector; 2] = [x(&trace, k).clone(), prices(k)].map(|p| p.add_scalar(-THIRD));
        (u.norm_squared() + v.norm_squared()) / 0.3 - 2.0 * v.dot(&(&rows * u))
    };
    assert!((1..trace.steps()).all(|k| distance(k + 1) <= distance(k)));
}

#[test]
fn pdhg_circles_without_extrapolation_unless_it_restarts() {
    let problem = problem("x", &["x = 1"], &[0.0]);
    let outcome = |options: &str| reason(&run(&problem, &format!("pdhg max-steps=300 {options}")));
    assert_eq!(outcome(""), Reason::Converged);
    assert_eq!(outcome("extrapolation=0"), Reason::MaxSteps);
    assert_eq!(outcome("extrapolation=0 restart=on"), Reason::Converged);
    let average = run(&problem, "pdhg extrapolation=0 output=average max-steps=300");
    assert_near(&average.last().step.x, &[1.0], 0.02);
}
