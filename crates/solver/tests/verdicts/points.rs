//! Points whose nature is known, and what must be true of the verdict on any point.

use switchback_solver::notation::plain;
use switchback_solver::optimality::{Verdict, inspect, judge};
use switchback_solver::{Problem, Vector};

use crate::common::problem;
use crate::table::{check, ensure};

const POINTS: &str = include_str!("points.txt");

#[test]
fn known_points_get_their_verdicts() {
    check(POINTS, |row| {
        let problem = row.problem();
        let judgement = judge(&problem, &problem.start);
        let text = plain(&format!("{}. {}", judgement.headline, judgement.reason));
        println!("{}\n    {text}", row.line);
        let is_said = row.expected.get(1).is_none_or(|words| text.contains(words));
        ensure(row.expected[0].contains(judgement.verdict.id()) && is_said, || text)
    });
}

#[test]
fn scales_constants_and_order_change_nothing() {
    check(POINTS, |row| {
        let verdict = judge(&row.problem(), &row.point.clone().into()).verdict;
        for (scale, shift, others) in [(1e-13, 0.0, [1e9, 3e-11]), (7e11, -1e30, [1e-8, 1.0])] {
            let problem = row.disguised(scale, shift, others);
            let judgement = judge(&problem, &problem.start);
            ensure(judgement.verdict == verdict, || format!("{scale}: {judgement:?}"))?;
        }
        Ok(())
    });
}

#[test]
fn no_point_causes_a_panic() {
    let awkward = [0.0, -0.0, 5e-324, -1e-160, 1e155, f64::MIN, f64::INFINITY, f64::NAN];
    let mut random = fastrand::Rng::with_seed(1);
    check(POINTS, |row| {
        let problem = row.problem();
        for _ in 0..3 {
            let x = problem.start.map(|_| awkward[random.usize(..awkward.len())]);
            let verdict = inspect(&problem, &x).judgement.verdict;
            let is_finite = x.iter().all(|x| x.is_finite());
            ensure(is_finite || verdict == Verdict::Undefined, || format!("{x}: {verdict:?}"))?;
        }
        Ok(())
    });
}

#[test]
fn whole_numbers_claim_no_more_than_is_known() {
    let verdict = |objective, constraints: &[&str], x: [f64; 2]| {
        let whole = Problem {
            integer: vec![true; 2],
            ..Problem::clone(&problem(objective, constraints, &x))
        };
        judge(&whole, &Vector::from_column_slice(&x)).verdict
    };
    assert_eq!(verdict("(x-1)^2+(y-2)^2", &[], [1.0, 2.0]), Verdict::Minimum);
    assert_eq!(verdict("(x-1.4)^2+(y-2)^2", &[], [1.4, 2.0]), Verdict::Infeasible);
    assert_eq!(verdict("(x-1.4)^2+(y-2)^2", &[], [1.0, 2.0]), Verdict::Minimum);
    assert_eq!(verdict("(x-1.4)^2+(y-2)^2", &[], [2.0, 2.0]), Verdict::NotOptimal);
    // No neighbour of (3, 3) is better, but (0, 5) is.
    let knapsack = ["x+y <= 6", "5*x+9*y <= 45", "x >= 0", "y >= 0"];
    assert_eq!(verdict("-5*x-8*y", &knapsack, [3.0, 3.0]), Verdict::NotOptimal);
    assert_eq!(verdict("-5*x-8*y", &knapsack, [3.0, 4.0]), Verdict::Infeasible);
}
