//! What must hold on random problems. They are built to be degenerate at the origin, where small
//! differences in value can be computed without rounding getting in the way.

use std::sync::Arc;

use fastrand::Rng;
use switchback_solver::optimality::{Verdict, judge};
use switchback_solver::{Problem, Vector, registry};

use crate::common::run;
use crate::table::Row;

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

fn polynomial(random: &mut Rng, degrees: std::ops::RangeInclusive<u32>) -> String {
    let terms = (0..random.usize(1..=2)).map(|_| {
        let degree = random.u32(degrees.clone());
        let of_x = random.u32(0..=degree);
        let factor = pick(random, &["1", "1", "2", "3", "(-1)", "(-2)"]);
        format!("{factor}*x^{of_x}*y^{}", degree - of_x)
    });
    terms.collect::<Vec<_>>().join("+")
}

fn term(random: &mut Rng) -> String {
    let [a, b] = [(); 2].map(|()| polynomial(random, 1..=2));
    match random.usize(..12) {
        0 => format!("abs({a})"),
        1 => format!("max({a}, {b})"),
        2 => format!("min({a}, {b})"),
        3 => format!("sqrt(({a})^2+({b})^2)"),
        4..=6 => format!("({a})^2"),
        _ => polynomial(random, 2..=4),
    }
}

/// A problem whose constraints, up to `most`, are all active at the origin.
fn degenerate(random: &mut Rng, most: usize) -> Row {
    let slope = pick(random, &["0", "0", "0", "y", "x+y"]);
    let objective = format!("{slope}+{}+{}", term(random), term(random));
    let constraints = (0..random.usize(0..=most)).map(|_| {
        let normal = pick(random, &["-x", "-y", "y", "x-y", "-x-y"]);
        let bend = if random.bool() { polynomial(random, 2..=3) } else { "0".to_owned() };
        format!("{normal}+{bend} <= 0")
    });
    Row::new(&format!("{objective} | {} | 0, 0", constraints.collect::<Vec<_>>().join(";")))
}

/// A feasible point better than x by more than `margin`, on lines and curves through it.
fn better_point(problem: &Problem, x: &Vector, margin: f64) -> Option<Vector> {
    let t: f64 = 1.0 / 1024.0;
    let bends = [0.0, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0].into_iter();
    let offsets = bends.flat_map(|c| [t, t * t, t * t * t].map(|power| c * power));
    let signed = offsets.flat_map(|s| [(t, s), (t, -s), (-t, s), (-t, -s)]);
    let moves = signed.flat_map(|(a, b)| [[a, b], [b, a]]);
    let value = |y: &Vector| problem.objective.value(y.as_slice());
    let mut points = moves.map(|d| x + Vector::from_column_slice(&d[..x.len()]));
    points.find(|y| value(y) < value(x) - margin && problem.violation(y) == 0.0)
}

#[test]
fn a_minimum_has_no_better_point_nearby_whatever_the_scales() {
    let mut random = Rng::with_seed(1);
    let mut minima = 0;
    for _ in 0..120 {
        let row = degenerate(&mut random, 2);
        let problem = row.problem();
        let verdict = judge(&problem, &problem.start).verdict;
        if verdict == Verdict::Minimum {
            assert_eq!(better_point(&problem, &problem.start, 0.0), None, "{}", row.line);
            minima += 1;
        }
        let disguised = row.disguised(3e-9, 17.0, [1e7, 1e-5]);
        assert_eq!(judge(&disguised, &problem.start).verdict, verdict, "{}", row.line);
    }
    assert!(minima > 30, "only {minima} minima were tested");
}

#[test]
fn the_order_of_constraints_that_meet_changes_no_verdict() {
    let mut random = Rng::with_seed(3);
    for _ in 0..60 {
        let mut row = degenerate(&mut random, 4);
        let verdict = |row: &Row| judge(&row.problem(), &Vector::zeros(2)).verdict;
        let as_typed = verdict(&row);
        random.shuffle(&mut row.constraints);
        assert_eq!(verdict(&row), as_typed, "{row:?}");
    }
}

/// A problem in one or two variables with poles, kinks, jumps or edges, and a start that may be on one.
fn unruly(random: &mut Rng) -> Row {
    const TERMS: [&str; 16] = [
        "x^2",
        "(x-y)^2",
        "x*y",
        "x",
        "y",
        "x^3",
        "abs(x-1)",
        "max(x,y)",
        "sqrt(y)",
        "ln(x)",
        "1/x",
        "exp(3*y)",
        "sin(3*x)",
        "floor(y)",
        "atan2(y,x)",
        "(y-x^2)^2",
    ];
    const CONSTRAINTS: [&str; 8] = [
        "x >= 0",
        "y <= 2",
        "x+y <= 1",
        "x+2*y = 1",
        "x^2+y^2 <= 4",
        "x*y = 1",
        "y >= x^3",
        "x^2 <= 0",
    ];
    // Most methods take only tame problems, so a third are made of the first few choices alone.
    let (terms, constraints) = if random.usize(..3) == 0 { (2, 4) } else { (16, 8) };
    let mut term =
        |_| format!("({})*{}", pick(random, &["1", "2", "1", "-1"]), pick(random, &TERMS[..terms]));
    let objective = [0; 3].map(&mut term).join("+");
    let rows = (0..random.usize(..3)).map(|_| pick(random, &CONSTRAINTS[..constraints]));
    let problem = format!("{objective} | {}", rows.collect::<Vec<_>>().join(";"));
    let [x, y] = [(); 2].map(|()| pick(random, &["0", "1", "0.4", "-1.5", "30"]));
    match random.usize(..5) {
        0 => Row::new(&format!("{} | {x}", problem.replace('y', "x"))),
        _ => Row::new(&format!("{problem} | {x}, {y}")),
    }
}

#[test]
fn every_method_ends_on_random_problems_and_never_with_a_false_minimum() {
    let (mut random, mut minima) = (Rng::with_seed(4), 0);
    let rounds = std::env::var("PROPTEST_CASES").map_or(4, |cases| cases.parse().unwrap());
    for entry in registry::all() {
        let rows = (0..100 * rounds).map(|_| unruly(&mut random));
        for row in rows.filter(|row| entry.objection(&row.problem()).is_none()).take(rounds) {
            let problem = row.problem();
            let trace = run(&problem, &format!("{} max-steps=25", entry.id));
            let judgement = trace.judgement().unwrap();
            if let (Verdict::Minimum, Some(x)) = (judgement.verdict, &judgement.solution) {
                let margin = 1e-9 * problem.objective.value(x.as_slice()).abs().max(1.0);
                assert_eq!(better_point(&problem, x, margin), None, "{}: {}", entry.id, row.line);
                minima += 1;
            }
        }
    }
    assert!(minima > 40, "only {minima} minima were tested");
}

#[test]
fn auto_solves_random_problems_on_a_disc() {
    let mut random = Rng::with_seed(2);
    for _ in 0..20 {
        let mut row = degenerate(&mut random, 2);
        row.objective += &format!("+{}*x+{}*y", random.f64() - 0.5, random.f64() - 0.5);
        row.constraints.push("x^2+y^2 <= 4".to_owned());
        row.point = vec![4.0 * random.f64() - 2.0, 4.0 * random.f64() - 2.0];
        let problem: Arc<Problem> = row.problem();
        let trace = run(&problem, "auto");
        let verdict = trace.judgement().map(|judgement| judgement.verdict);
        assert!(matches!(verdict, Some(Verdict::Minimum | Verdict::Stationary)), "{row:?}");
        assert_eq!(better_point(&problem, &trace.last().step.x, 1e-12), None, "{row:?}");
    }
}
