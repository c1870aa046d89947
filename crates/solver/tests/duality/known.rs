//! Problems whose duals can be found on paper.

use std::sync::Arc;

use switchback_solver::duality::{Image, Standing, Survey};

use crate::{dual, near, prices};

const INF: f64 = f64::INFINITY;
const UNIT_SQUARE: [&str; 4] = ["x >= 0", "x <= 1", "y >= 0", "y <= 1"];

/// The objective, the priced and the kept constraints, the dimension, f* and q*.
type Case<'a> = (&'a str, &'a [&'a str], &'a [&'a str], usize, f64, f64);

fn check(cases: &[Case], whole: bool) {
    let wrong = cases.iter().filter_map(|&(objective, priced, kept, n, primal, best)| {
        let found = dual(objective, &[priced, kept].concat(), n, priced.len(), whole);
        let is_right = near(found.primal.value, primal) && near(found.value, best);
        (!is_right)
            .then(|| format!("{objective}, {priced:?}: {} and {}", found.primal.value, found.value))
    });
    assert_eq!(wrong.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn convex_problems_with_slack_have_no_gap() {
    let entropy = 0.2 * libm::log(0.2) + 0.8 * libm::log(0.8);
    check(
        &[
            ("x^2 + y^2", &["x + y >= 4"], &[], 2, 8.0, 8.0),
            ("x^2/2", &["x <= 1"], &[], 1, 0.0, 0.0),
            ("x + y", &["2x + y >= 8", "x + 2y >= 10", "x >= 0", "y >= 0"], &[], 2, 6.0, 6.0),
            ("x - y", &["x + y <= 1"], &["x >= 0", "y >= 0"], 2, -1.0, -1.0),
            (
                "0.1x + 0.7y + z/3",
                &["x + y + z = 1", "x >= 0", "y >= 0", "z >= 0"],
                &[],
                3,
                0.1,
                0.1,
            ),
            ("abs(x)", &["x <= 0"], &[], 1, 0.0, 0.0),
            ("abs(x) + 2abs(y)", &["x + y >= 1"], &[], 2, 1.0, 1.0),
            ("exp(x)", &["x <= 0"], &[], 1, 0.0, 0.0),
            ("exp(x) + y", &["y >= -x"], &[], 2, 1.0, 1.0),
            ("x ln(x) + y ln(y)", &["x + y = 1", "x <= 0.2"], &[], 2, entropy, entropy),
            ("x ln(x) + y ln(y)", &["x <= 0.2"], &["x + y = 1"], 2, entropy, entropy),
            ("1e6 x^2", &["x >= 3"], &[], 1, 9e6, 9e6),
        ],
        false,
    );
}

#[test]
fn without_convexity_there_may_be_a_gap_or_none() {
    check(
        &[
            ("x + y", &["x^2 + y^2 = 2"], &[], 2, -2.0, -2.0),
            ("x y", &["x^2 + y^2 <= 2"], &[], 2, -1.0, -1.0),
            ("-x^4", &["x^4 <= 1"], &[], 1, -1.0, -1.0),
            ("-x^2", &["x <= 1", "x >= -1"], &[], 1, -1.0, -INF),
            ("x^3", &["x >= 1"], &[], 1, 1.0, -INF),
            ("-x y", &["x + y = 2"], &[], 2, -1.0, -INF),
            ("-x^2", &["x = 0.5"], &["x >= 0", "x <= 1"], 1, -0.25, -0.5),
            ("(x^2 - 1)^2", &["x = 0"], &[], 1, 1.0, 0.0),
            ("x^4 - 50x^2 + 100x", &["x >= -2.5"], &[], 1, -523.4375, -875.0),
            ("-x^2 - y^2", &["x + y <= 1.5"], &UNIT_SQUARE, 2, -1.25, -1.5),
            ("x", &["x^2 >= 1", "x >= -0.5"], &[], 1, 1.0, -0.5),
        ],
        false,
    );
}

#[test]
fn whole_numbers_stay_in_the_inner_problem() {
    check(
        &[
            ("10x + 3y", &["5x + y >= 4"], &UNIT_SQUARE, 2, 10.0, 8.0),
            (
                "-5x - 8y",
                &["x + y <= 6", "5x + 9y <= 45", "x >= 0", "y >= 0"],
                &[],
                2,
                -40.0,
                -41.25,
            ),
            ("x^2", &["x >= 0.5"], &[], 1, 1.0, 0.5),
            ("x^2 + x y + y^2", &["x + y >= 1.5"], &[], 2, 3.0, 2.0),
            ("x + y", &["2x + 2y = 1"], &UNIT_SQUARE, 2, INF, 0.5),
            ("-x - y", &["x - y <= 0.5"], &[], 2, -INF, -INF),
        ],
        true,
    );
}

#[test]
fn empty_and_unbounded_problems() {
    check(
        &[
            ("x^2", &["x >= 2", "x <= 1"], &[], 1, INF, INF),
            ("x + y", &["x^2 + y^2 <= 1", "x >= 3"], &[], 2, INF, INF),
            ("x + y", &["x + y >= 2", "x + y <= 1"], &[], 2, INF, INF),
            ("y", &["x >= 2", "x <= 1"], &[], 2, INF, -INF),
            ("x", &["x <= 0"], &["x >= 2", "x <= 1"], 1, INF, INF),
            ("-x - y", &["x - y <= 1"], &[], 2, -INF, -INF),
            ("-ln(x)", &["x >= 1"], &[], 1, -INF, -INF),
            ("(x - 1)^2", &[], &[], 1, 0.0, 0.0),
        ],
        false,
    );
}

#[test]
fn a_dual_optimum_need_not_be_attained() {
    let found = dual("x", &["x^2 <= 0"], 1, 1, false);
    assert!(near(found.value, 0.0) && found.multipliers.is_none(), "{found:?}");
    assert!(near(found.at(&prices(&[2.0])).value, -1.0 / 8.0));
    assert_eq!(found.at(&prices(&[0.0])).value, -INF);
}

#[test]
fn a_convex_problem_without_slack_may_have_a_gap() {
    let found = dual("exp(-sqrt(x y))", &["x = 0", "x >= 0", "y >= 0"], 2, 1, false);
    assert!(near(found.primal.value, 1.0) && near(found.value, 0.0), "{}", found.value);
}

#[test]
fn the_inner_minimum_is_the_global_one() {
    // From the start, L falls into the shallower well on the right.
    let found = dual("(x^2 - 1)^2", &["x <= 2"], 1, 1, false);
    assert!(found.at(&prices(&[0.3])).minimiser().unwrap()[0] < -1.0);
    // Here the deepest well is far outside the first box searched.
    let found = dual("x^2 (x - 40)^2/100", &["x >= -1"], 1, 1, false);
    assert!(found.at(&prices(&[1.0])).minimiser().unwrap()[0] > 39.0);
}

#[test]
fn standings_say_what_was_proved() {
    let standing = |objective, kept: &[&str]| {
        dual(objective, &[&["x <= 0.5"], kept].concat(), 1, 1, false).at(&prices(&[0.1])).standing
    };
    assert_eq!(standing("x^2", &[]), Standing::Proved);
    assert_eq!(standing("cosh(x)", &[]), Standing::Proved);
    assert_eq!(standing("sin(5x)", &["x >= -3", "x <= 3"]), Standing::Proved);
    assert!(matches!(standing("x^4 - 3x^2", &[]), Standing::Within(_)));
    assert_eq!(standing("x^3", &[]), Standing::BestFound);
    assert_eq!(dual("-x^2", &["x <= 1"], 1, 1, false).standing, Standing::Proved);
}

#[test]
fn surveys_trace_q_and_p_and_the_line_supports_the_set() {
    let found = Arc::new(dual("x^2 + y^2", &["x + y >= 4"], 2, 1, false));
    let curve = |mut survey: Survey| {
        while survey.advance() {}
        survey.samples().curve
    };
    let q = curve(Survey::of_dual(&found, &[0], &found.suggestion()));
    assert!(q.len() > 90 && q.iter().all(|(mu, q)| near(q.value, 4.0 * mu - mu * mu / 2.0)));
    let p = curve(Survey::of_value(&found, 0, [-2.0, 6.0]));
    assert!(p.len() > 90 && p.iter().all(|(u, p)| near(p.value, (4.0 - u).max(0.0).powi(2) / 2.0)));

    let mut image = Image::new(&found, &[[0.0, 3.0]; 2]);
    while image.advance() {}
    let heights = image.pairs(0, &prices(&[4.0])).into_iter().map(|[g, f]| f + 4.0 * g);
    // The mesh has a node within 0.25 of (2, 2), where L = 8.
    assert!((8.0..8.0625).contains(&heights.fold(INF, f64::min)));
}

#[test]
fn rounding_far_out_does_not_narrow_the_gap_of_a_convex_problem() {
    // Only y = 0 is feasible, so f* = 1, while L comes near 0 at any price.
    let found = dual("exp(-y)", &["sqrt(x^2 + y^2) <= x"], 2, 1, false);
    assert!(near(found.primal.value, 1.0) && found.value.abs() < 1e-3, "{found:?}");
}

#[test]
fn the_primals_multipliers_close_the_gap_however_many_there_are() {
    let cuts: Vec<String> = (1..=80).map(|k| format!("x >= {k}")).collect();
    let found = dual("x^2", &cuts.iter().map(String::as_str).collect::<Vec<_>>(), 1, 80, false);
    assert_eq!((found.gap(), found.standing), (Some(0.0), Standing::Proved));
}
