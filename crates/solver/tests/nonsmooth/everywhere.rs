//! Every method on every problem that suits it.

use switchback_solver::{Entry, Family, Reason, Sense, notation, registry};

use crate::common::{problem, run, sheet, stated};

fn methods() -> impl Iterator<Item = &'static Entry> {
    registry::all().filter(|entry| matches!(entry.family, Family::Nonsmooth | Family::Dual))
}

/// A name, the objective, the constraints, the start and the solution.
type Case = (&'static str, &'static str, &'static [&'static str], &'static [f64], &'static [f64]);

const CASES: &[Case] = &[
    ("corner", "abs(x - 2) + 2abs(y - 3)", &[], &[-1.0, -2.0], &[2.0, 3.0]),
    ("slanted", "3abs(x - y) + abs(x + y - 4)", &[], &[-1.0, 3.0], &[2.0, 2.0]),
    ("lasso", "(x - 2.5)^2 + (y - 0.2)^2 + abs(x) + abs(y)", &[], &[-1.0, -2.0], &[2.0, 0.0]),
    ("ridge", "max(x^2 + y^2, (x - 2)^2 + y^2)", &[], &[3.0, 2.0], &[1.0, 0.0]),
    ("cone", "2norm(x - 1, y + 1) + x", &[], &[3.0, 2.0], &[1.0, -1.0]),
    ("median", "abs(x - 1) + abs(x - 2) + abs(x - 7)", &[], &[5.0], &[2.0]),
    ("smooth", "exp(x) - x + (y - 1)^2", &[], &[1.5, -1.0], &[0.0, 1.0]),
    ("share", "(x - 3)^2 + (y - 4)^2", &["x + y <= 5"], &[0.0, 0.0], &[2.0, 3.0]),
    ("slack", "(x - 1)^2 + 2(y - 1)^2", &["x + y <= 5"], &[6.0, 2.0], &[1.0, 1.0]),
    ("plane", "x^2 + 2y^2 + 3z^2", &["x + y + z = 11"], &[0.0; 3], &[6.0, 3.0, 2.0]),
    ("wedge", "(x - 2)^2 + (y - 2)^2", &["x + 2y <= 3", "2x + y <= 3"], &[0.0, 0.0], &[1.0, 1.0]),
    (
        "edge",
        "(x - 4)^2 + (y + 1)^2",
        &["x + y <= 2", "x >= 0", "y >= 0"],
        &[1.0, 1.0],
        &[2.0, 0.0],
    ),
    (
        "linear",
        "-x - y",
        &["2x + y <= 7", "x + 2y <= 8", "x >= 0", "y >= 0", "x <= 9", "y <= 9"],
        &[0.0, 0.0],
        &[2.0, 3.0],
    ),
    (
        "open",
        "-x - y",
        &["2x + y <= 7", "x + 2y <= 8", "x >= 0", "y >= 0"],
        &[9.0, 0.0],
        &[2.0, 3.0],
    ),
    ("disc", "3x + 4y", &["x^2 + y^2 <= 25"], &[1.0, 0.0], &[-3.0, -4.0]),
    ("diamond", "(x - 3)^2 + (y - 1)^2", &["abs(x) + abs(y) <= 1"], &[0.0, 0.5], &[1.0, 0.0]),
    ("entropy", "x ln(x) + y ln(y)", &["x + 2y = 1"], &[1.0, 1.0], &[0.346662, 0.326669]),
    ("utility", "-ln(x) - 2ln(y)", &["x + y <= 3"], &[0.5, 0.5], &[1.0, 2.0]),
];

/// The runs that do not reach the solution, and why.
const EXCEPTIONS: &[(&str, &str, &str)] = &[
    ("subgradient", "plane", "its shrinking steps need more than the budget here"),
    ("subgradient", "entropy", "an unchecked step leaves the domain"),
];

#[test]
fn every_method_solves_every_problem_that_suits_it() {
    let mut faults = Vec::new();
    for entry in methods() {
        let mut solved = 0;
        for &(name, objective, constraints, start, solution) in CASES {
            let trace = run(
                &problem(objective, constraints, start),
                &format!("{} max-steps=300", entry.id),
            );
            let stop = trace.stop().unwrap();
            if stop.reason == Reason::NotApplicable {
                continue;
            }
            // Subgradient steps have no stopping test, and gain digits slowly.
            let is_slow = entry.id == "subgradient";
            let found = &trace.last().step.x;
            let error = found.iter().zip(solution).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
            let is_good = if is_slow {
                error < 0.1
            } else {
                error < 3e-3 && stop.reason == Reason::Converged
            };
            solved += usize::from(is_good);
            if is_good == EXCEPTIONS.iter().any(|&(id, case, _)| (id, case) == (entry.id, name)) {
                faults.push(format!(
                    "{} on {name}: {error:e} off after {}. {}",
                    entry.id,
                    trace.steps(),
                    stop.message
                ));
            }
        }
        assert!(solved >= 4, "{} solves only {solved}: {faults:#?}", entry.id);
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_maximum_is_found_with_the_users_sign() {
    let hill = stated(Sense::Maximize, "7 - (x - 3)^2 - (y - 4)^2", &["x + y <= 5"], &[0.0, 0.0]);
    let suitable = methods().filter(|entry| entry.objection(&hill).is_none());
    for line in suitable.map(|entry| entry.id).chain(["subgradient step=polyak target=5"]) {
        let f = run(&hill, &format!("{line} max-steps=200")).last().f;
        assert!((f - 5.0).abs() < 0.02, "{line}: {f}");
    }
}

#[test]
fn no_method_claims_to_have_solved_a_problem_with_no_solution() {
    let hopeless = [
        problem("x^2 + y^2", &["x + y <= 1", "x + y >= 2"], &[0.0, 0.0]),
        problem("x^2 + y^2", &["x^2 + y^2 <= 1", "x + y >= 3"], &[0.0, 0.0]),
        problem("abs(x) - y", &["x - y <= 1"], &[1.0, 1.0]),
        problem("abs(x) - y", &[], &[1.0, 1.0]),
    ];
    for (problem, entry) in hopeless.iter().flat_map(|p| methods().map(move |entry| (p, entry))) {
        let trace = run(problem, &format!("{} max-steps=80", entry.id));
        let stop = trace.stop().unwrap();
        let is_honest = stop.reason != Reason::Converged || stop.message.contains("But the answer");
        assert!(is_honest, "{}: {}", entry.id, stop.message);
    }
}

#[test]
fn awkward_problems_end_with_a_message() {
    let awkward = [
        problem("3", &["x <= 1"], &[0.0, 0.0]),
        problem("x^2 + y^2", &["0x <= 1", "x + y = 1", "x - y = 0"], &[2.0, 0.0]),
        problem("sqrt(x) + abs(y)", &["x + y <= 1"], &[0.0, 1.0]),
        problem("floor(x) + sign(y)", &[], &[0.5, 1.0]),
        problem("exp(x^2) + 1e200abs(y)", &["x + y >= 1"], &[20.0, 1e50]),
        problem("sin(3x) - abs(x y)", &["x^2 + y^2 = 1"], &[0.0, 0.0]),
    ];
    for (problem, entry) in awkward.iter().flat_map(|p| methods().map(move |entry| (p, entry))) {
        let trace = run(problem, &format!("{} max-steps=8 tol=0", entry.id));
        assert!(trace.stop().unwrap().message.ends_with('.'), "{}", entry.id);
    }
}

#[test]
fn every_example_converges_and_explains_and_draws_its_steps() {
    for entry in methods() {
        let (problem, lines) = sheet(entry.example);
        let trace = run(&problem, lines[0]);
        assert!(
            trace.stop().unwrap().reason == Reason::Converged && trace.steps() > 2,
            "{}",
            entry.id
        );
        assert!(
            entry.pseudocode.iter().all(|line| notation::plain(line).chars().count() <= 48),
            "{}",
            entry.id
        );
        for step in trace.iterates[1..3].iter().map(|iterate| &iterate.step) {
            assert!((1..=entry.pseudocode.len()).contains(&step.line), "{}", entry.id);
            assert!(!step.marks.is_empty() && !step.quantities.is_empty(), "{}", entry.id);
            assert!(!notation::plain(&step.explanation).contains('$'), "{}", step.explanation);
        }
    }
}
