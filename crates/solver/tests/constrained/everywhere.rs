//! Every method and variant on every problem that suits it, with the exceptions named.

use switchback_solver::{Reason, Shape, Step, notation};

use crate::common::{assert_near, plan, problem, run, sheet};
use crate::{assert_stop, quartic, x};

const METHODS: &[&str] = &[
    "sqp",
    "sqp hessian=exact",
    "sqp merit=max",
    "trust-sqp",
    "trust-sqp hessian=bfgs",
    "elimination",
    "elimination inner=bfgs basis=variables",
    "elimination inner=gradient",
    "equality-newton",
    "infeasible-newton",
    "infeasible-newton step=exact",
    "lagrange-newton",
    "lagrange-newton form=damped",
    "lagrange-newton form=regularised",
    "lagrange-newton form=diagonalised",
    "lagrange-newton form=hybrid",
    "arrow-hurwicz alpha=0.05 weight=1 max-steps=5000",
    "penalty",
    "penalty inner=bfgs",
    "exact-penalty",
    "exact-penalty norm=max",
    "smooth-exact-penalty",
    "smooth-exact-penalty tau=0.1",
    "smooth-exact-penalty kind=di-pillo-grippo",
    "smooth-exact-penalty kind=di-pillo-grippo matrix=pseudoinverse",
    "augmented-lagrangian",
    "augmented-lagrangian update=second-order",
    "augmented-lagrangian grow=separately inexact=on",
    "augmented-lagrangian inner=bfgs two-sided=on",
    "augmented-lagrangian keep-bounds=on",
    "exponential-multipliers",
    "exponential-multipliers kind=modified-barrier scaled=on",
    "barrier",
    "barrier kind=inverse",
    "barrier inner=bfgs",
    "primal-dual",
];

/// Name, objective, constraints, start and solution.
type Case = (&'static str, &'static str, &'static [&'static str], &'static [f64], &'static [f64]);

const CASES: &[Case] = &[
    ("free", "(x - 1)^2 + exp(y) - y", &[], &[3.0, 1.0], &[1.0, 0.0]),
    ("interval", "x^2", &["x >= 0.5", "x <= 1.5"], &[1.0], &[0.5]),
    ("inactive", "(x - 1)^2 + y^2", &["x + y <= 4"], &[4.0, 2.0], &[1.0, 0.0]),
    (
        "edge",
        "(x - 3)^2 + (y - 4)^2",
        &["x + y <= 5", "x >= 0", "y >= 0"],
        &[0.5, 0.25],
        &[2.0, 3.0],
    ),
    (
        "vertex",
        "-x - y",
        &["2x + y <= 7", "x + 2y <= 8", "x >= 0", "y >= 0"],
        &[0.0, 0.0],
        &[2.0, 3.0],
    ),
    ("plane", "exp(x) + exp(y) + exp(z)", &["x + y + z = 3"], &[0.0, 2.0, 2.0], &[1.0, 1.0, 1.0]),
    ("pinned", "x^2 + y^2", &["x + y = 3", "x - y = 1"], &[0.0, 0.0], &[2.0, 1.0]),
    ("repeated", "x^2 + y^2", &["x + y = 1", "2x + 2y = 2"], &[2.0, 0.0], &[0.5, 0.5]),
    ("ring", "x + y", &["x^2 + y^2 = 2"], &[-1.3, -0.8], &[-1.0, -1.0]),
    ("lens", "y", &["(x - 3)^2 + y^2 <= 25", "(x + 3)^2 + y^2 <= 25"], &[1.0, 1.0], &[0.0, -4.0]),
    ("mixed", "-y", &["2y <= 1 + x", "x^2 + y^2 = 1"], &[1.0, 0.5], &[0.6, 0.8]),
    ("roots", "-sqrt(x) - 2sqrt(y)", &["x + y <= 5"], &[2.0, 0.5], &[1.0, 4.0]),
];

/// Method, case, and why it must fail there.
const EXCEPTIONS: &[(&str, &str, &str)] = &[
    ("lagrange-newton", "repeated", "dependent gradients make the matrix singular"),
    ("lagrange-newton form=damped", "repeated", "dependent gradients make the matrix singular"),
    (
        "arrow-hurwicz alpha=0.05 weight=1 max-steps=5000",
        "lens",
        "α is too long for gradients of size 10",
    ),
];

/// What the page relies on in any step.
fn assert_well_formed(step: &Step, lines: usize, n: usize) {
    let text = notation::plain(&step.explanation);
    assert!((1..=lines).contains(&step.line) && step.x.len() == n, "{text}");
    assert!(text.ends_with('.') && !text.contains('$') && !text.contains("undefined"), "{text}");
    assert!(step.inner.last().is_none_or(|last| last.x == step.x), "{text}");
    for mark in &step.marks {
        if let Shape::Backdrop(field) | Shape::Zero(field) | Shape::Contours { field, .. } =
            &mark.shape
        {
            let x = step.x.as_slice();
            let (one, grid) = (field.value(x), field.grid(x, (0, &x[..1]), None)[0]);
            assert!((one - grid).abs() <= 1e-9 * one.abs(), "{text}: {one} and {grid}");
        }
    }
    step.inner.iter().for_each(|inner| assert_well_formed(inner, lines, n));
}

#[test]
fn every_method_solves_every_problem_that_suits_it() {
    let mut surprises = Vec::new();
    for &(name, objective, constraints, start, solution) in CASES {
        let problem = problem(objective, constraints, start);
        for &method in
            METHODS.iter().filter(|method| plan(method).entry.objection(&problem).is_none())
        {
            let trace = run(&problem, method);
            let (end, stop) = (x(&trace, usize::MAX), trace.stop().unwrap());
            let near = end.iter().zip(solution).all(|(a, b)| (a - b).abs() < 1e-4);
            let excused = EXCEPTIONS.iter().any(|&(m, case, _)| (m, case) == (method, name));
            if (near && stop.reason == Reason::Converged) == excused {
                surprises.push(format!(
                    "{method} on {name}: {:?}, {}",
                    end.as_slice(),
                    stop.message
                ));
            }
            for iterate in trace.iterates[1..].iter().take(30) {
                assert_well_formed(&iterate.step, trace.plan.entry.pseudocode.len(), start.len());
            }
        }
    }
    assert!(surprises.is_empty(), "{}", surprises.join("\n"));
}

#[test]
fn the_examples_converge_and_draw_their_reasoning() {
    for entry in
        METHODS.iter().filter(|method| !method.contains(" kind")).map(|method| plan(method).entry)
    {
        let (problem, methods) = sheet(entry.example);
        let trace = run(&problem, methods[0]);
        assert_eq!(trace.plan.entry, entry);
        assert_stop(&trace, Reason::Converged, "");
        assert!(trace.iterates.iter().take(3).any(|it| !it.step.marks.is_empty()), "{}", entry.id);
    }
}

#[test]
fn the_quartic_is_solved_from_all_around() {
    let coordinates = [-30.0, -1.0, 0.0, 1.0, 2.5, 100.0];
    for start in coordinates.iter().flat_map(|&x| coordinates.map(|y| [x, y])) {
        for method in ["sqp", "trust-sqp", "barrier", "augmented-lagrangian", "primal-dual"] {
            let trace = run(&quartic(&start), method);
            assert_stop(&trace, Reason::Converged, "");
            assert_near(x(&trace, usize::MAX), &[0.9456, 0.8941], 1e-4);
        }
    }
}
