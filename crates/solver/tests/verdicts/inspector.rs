//! The checklist, snapping, the search for all critical points, and the residual.

use switchback_solver::Vector;
use switchback_solver::optimality::{Outcome, Verdict, find_all, inspect, residual, snap};

use crate::common::{assert_near, problem};
use crate::table::{check, ensure, numbers};

#[test]
fn the_checklist_matches_the_theory() {
    // Feasibility, stationarity, signs, complementarity, LICQ, MFCQ, Fritz John, curvature.
    let table = "
        (x-1.5)^2+(y-5)^2 | y-x <= 2; 2*x+3*y <= 11; x >= 0 | 1, 3 | ++++++++ | 1, 1, 0
        (x-1.5)^2+(y-5)^2 | y-x <= 2; 2*x+3*y <= 11; x >= 0 | 0, 2 | ++-+++-. | 6, 0, -9
        x | x^2+y^2 <= 1 | 0, 1 | +-++++-. | 0
        x | x^2+y^2 <= 1 | 2, 0 | --.+..-. | 0
        x+y | x^2+y^2 = 2 | 1, 1 | ++..+++- | -0.5
        (x^2-y^2)/2 | y <= 0 | 0, 0 | +++++++- | 0
        -x | y <= (1-x)^3; y >= 0 | 1, 0 | +-++--+. | 0, 0
        x^4+y | y >= 0 | 0, 0 | +++++++? | 1
        x+y | x >= 0; y >= 0; x+y >= -1 | 0, 0 | ++++++++ | 1, 1, 0";
    check(table, |row| {
        let problem = row.problem();
        let found = inspect(&problem, &problem.start);
        let signs = found.checks.iter().map(|check| match check.outcome {
            Outcome::Holds => '+',
            Outcome::Fails => '-',
            Outcome::Inconclusive => '?',
            Outcome::NotApplicable => '.',
        });
        let error = (&found.estimates - Vector::from_vec(numbers(&row.expected[1]))).amax();
        ensure(signs.collect::<String>() == row.expected[0] && error < 1e-9, || {
            format!("{found:?}")
        })
    });
}

#[test]
fn a_repeated_constraint_breaks_licq_but_not_mfcq() {
    let twice = problem("x+y", &["x^2+y^2 <= 2", "x^2+y^2 <= 2"], &[-1.0, -1.0]);
    let found = inspect(&twice, &twice.start);
    assert_eq!((found.licq, found.mfcq, found.active), (false, true, vec![0, 1]));
    assert!((found.estimates.sum() - 0.5).abs() < 1e-12);
}

#[test]
fn the_improving_direction_improves() {
    let table = "
        x^2-y^2 | | 0, 0
        x^3 | | 0
        x^2+10*y^2 | | 1, 1
        x | x^2+y^2 <= 1 | 0, 1
        (x-1.5)^2+(y-5)^2 | y-x <= 2; 2*x+3*y <= 11; x >= 0 | 0, 2
        (x^2-y^2)/2 | y <= 0 | 0, 0
        x^2-4*x*y+y^2 | x >= 0; y >= 0 | 0, 0
        abs(x-y)+0.01*abs(x+y-2) | | 0, 0
        x | x^2+y^2 <= 1 | 2, 1
        x | x >= 1; x+y <= 0; y >= 0 | -3, 1";
    check(table, |row| {
        let (problem, x) = (row.problem(), Vector::from_column_slice(&row.point));
        let y = &x + 1e-3 * inspect(&problem, &x).improving.ok_or("no direction")?;
        let [fx, fy] = [&x, &y].map(|at| problem.objective.value(at.as_slice()));
        let [vx, vy] = [&x, &y].map(|at| problem.violation(at));
        ensure(if vx > 0.0 { vy < vx } else { fy < fx && vy < 1e-12 }, || format!("{y}"))
    });
}

#[test]
fn a_probe_snaps_to_a_solution_then_a_corner_then_an_edge() {
    let lens = problem("(x-2)^2+y^2", &["x^2+y^2 <= 1", "y >= -0.6"], &[0.0, 0.0]);
    let snapped =
        |x: f64, y: f64| snap(&lens, &Vector::from_vec(vec![x, y]), &[0, 1], &[0.05, 0.05]);
    assert_near(&snapped(1.02, 0.03), &[1.0, 0.0], 1e-15);
    assert_near(&snapped(0.78, -0.58), &[0.8, -0.6], 1e-15);
    assert_near(&snapped(0.3, -0.63), &[0.3, -0.6], 1e-15);
    assert_near(&snapped(0.612, 0.816), &[0.6, 0.8], 1e-15);
    assert_near(&snapped(0.2, 0.3), &[0.2, 0.3], 0.0);
    let slice = problem("(x-z)^2+abs(y-1)+z^2", &[], &[0.0; 3]);
    let x = Vector::from_vec(vec![0.52, 0.99, 0.5]);
    assert_near(&snap(&slice, &x, &[0, 1], &[0.05, 0.05]), &[0.5, 1.0, 0.5], 1e-15);
}

#[test]
fn the_search_finds_every_critical_point() {
    // Counts of minima, saddles, maxima and other stationary points.
    let table = "
        (x^2+y-11)^2+(x+y^2-7)^2 | | 0, 0 | 4, 4, 1, 0
        (4-2.1*x^2+x^4/3)*x^2+x*y+(4*y^2-4)*y^2 | | 0, 0 | 6, 7, 2, 0
        x*y | x^2+y^2 = 2 | 0, 0 | 2, 0, 2, 0
        -x^2-y^2 | x <= 1; x >= -1; y <= 2; y >= -2 | 0, 0 | 4, 4, 1, 0
        -x | y <= (1-x)^3; y >= 0 | 0, 0 | 0, 0, 0, 1
        abs(x-1)+(y-2)^2 | | 0, 0 | 1, 0, 0, 0
        sin(x) | | 0 | 2, 0, 2, 0";
    check(table, |row| {
        let found = find_all(&row.problem(), &vec![[-5.0, 5.0]; row.point.len()]);
        let kinds = [Verdict::Minimum, Verdict::Saddle, Verdict::Maximum, Verdict::Stationary];
        let counts =
            kinds.map(|kind| found.iter().filter(|(_, j)| j.verdict == kind).count() as f64);
        ensure(counts[..] == numbers(&row.expected[0]), || format!("{counts:?}"))
    });
}

#[test]
fn the_residual_vanishes_only_at_a_kkt_point() {
    let disc = problem("x+y", &["x^2+y^2 <= 2"], &[0.0, 0.0]);
    let at = |t: f64| Vector::from_element(2, t);
    assert!(residual(&disc, &at(-1.0), None) < 1e-14);
    assert!((1e-7..1e-5).contains(&residual(&disc, &at(-0.999999), None)));
    assert!(residual(&disc, &at(1.0), None) > 1.0);
    assert_eq!(residual(&disc, &at(-1.0), Some(&Vector::zeros(1))), 2f64.sqrt());
    assert_eq!(residual(&problem("3*x+4*y", &[], &[0.0, 0.0]), &at(0.0), None), 5.0);
}
