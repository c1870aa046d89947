//! Every method on every problem that suits it, and on problems that have no solution.

use switchback_solver::{Family, Phase, Problem, Reason, Sense, Shape, Trace, notation, registry};

use crate::common::{problem, run, sheet, stated};
use crate::{CORNER, QUADRANT, TRIANGLE, message, reason};

const LINES: &[&str] = &[
    "projected-gradient",
    "projected-gradient step=limited",
    "frank-wolfe",
    "frank-wolfe step=short",
    "simplicial-decomposition",
    "zoutendijk",
    "zoutendijk variant=topkis-veinott",
    "projected-newton",
    "projected-newton hessian=diagonal",
    "two-metric",
    "rosen",
    "rosen step=armijo",
    "reduced-gradient",
    "reduced-gradient move=best",
    "grg",
    "grg step=exact",
    "mirror-descent",
    "simplex",
    "active-set",
    "pdhg restart=on",
    "path-following",
    "mehrotra",
    "primal-dual form=standard",
];

struct Case {
    name: &'static str,
    objective: &'static str,
    constraints: &'static [&'static str],
    start: &'static [f64],
    least: f64,
    /// The methods that are not expected to solve it; a comment says why.
    except: &'static [&'static str],
}

const fn case(
    name: &'static str,
    objective: &'static str,
    constraints: &'static [&'static str],
    start: &'static [f64],
    least: f64,
) -> Case {
    Case { name, objective, constraints, start, least, except: &[] }
}

impl Case {
    /// The set is unbounded in a direction along which a tangent plane falls, so there is no
    /// vertex.
    const fn open(self) -> Case {
        Case { except: &["frank-wolfe", "simplicial-decomposition"], ..self }
    }
}

const BOX: &[&str] = &["x >= -1", "2*x <= 1", "y >= -1", "y <= 3"];
const FAN: &[&str] =
    &["x >= 0", "y >= 0", "x - y <= 0", "x - 2*y <= 0", "y <= 3*x", "y <= 2", "2*y <= 4"];
const TWICE: &[&str] = &["x + y + z = 3", "2*x + 2*y + 2*z = 6", "x >= 0", "y >= 0", "z >= 0"];
const DISC: &[&str] = &["x^2 + y^2 <= 1"];

const CASES: &[Case] = &[
    case("corner", "-x - y", CORNER, &[0.1, 0.1], -2.0 / 3.0),
    case("corner from outside", "-x - y", CORNER, &[-3.0, 5.0], -2.0 / 3.0),
    case("constant", "0*x + 1", CORNER, &[0.1, 0.1], 1.0),
    case("degenerate vertex", "-2*x + y", FAN, &[0.0, 0.0], -2.0),
    case("degenerate bowl", "(x - 3)^2 + (y - 1)^2", FAN, &[0.0, 0.0], 2.0),
    case("dependent equalities", "x + 2*y + 3*z", TWICE, &[0.0, 0.0, 0.0], 3.0),
    case("entropy", "x*ln(x) + y*ln(y) + z*ln(z)", TRIANGLE, &[0.7, 0.2, 0.1], -1.0986122886681098),
    case("box", "(x - 2)^2 + (y - 1)^2 + x*y", BOX, &[-5.0, 9.0], 2.6875),
    case("concave", "-(x - 2)^2 - (y + 2)^2", BOX, &[-0.5, 1.0], -34.0),
    case("one variable", "exp(x) - 2*x", &["x >= 1", "x <= 3"], &[2.5], std::f64::consts::E - 2.0),
    case("free variables", "y", &["y >= x - 3", "y >= -x - 5", "y <= 0"], &[1.0, 1.0], -4.0),
    case("upper bounds", "-x - 2*y", &["x <= -1", "y <= 2", "x + y >= -4"], &[0.0, 0.0], -3.0),
    case("one point", "x + y", &["x + y = 3", "x - y = 1"], &[0.0, 0.0], 3.0),
    case("half-plane", "x^2 + y^2", &["x + y >= 2"], &[3.0, -4.0], 2.0).open(),
    case("line", "x^2 + 2*y^2", &["x + y = 3"], &[0.0, 0.0], 6.0).open(),
    case("quadrant", "(x - 2)^2 + (y + 3)^2 + x*y/2", QUADRANT, &[1.0, 1.0], 9.0).open(),
    case("unconstrained", "(x - 1)^2 + 3*(y + 2)^2", &[], &[0.0, 0.0], 0.0),
    case("disc", "3*x + 4*y", DISC, &[0.0, 0.0], -5.0),
    case("disc from outside", "(x - 3)^2 + (y - 4)^2", DISC, &[-2.0, 1.0], 16.0),
    case("inside the disc", "(x - 0.3)^2 + y^2", DISC, &[0.0, 1.0], 0.0),
    case("lens", "(x - 2)^2 + (y - 1)^2", &["x^2 <= y", "x + y <= 2"], &[-1.0, 2.0], 1.0),
    case("circle from its centre", "3*x + 4*y", &["x^2 + y^2 = 1"], &[0.0, 0.0], -5.0),
    case(
        "hyperbola",
        "x + y",
        &["x*y >= 1", "x >= 0.1", "y >= 0.1", "x + y <= 9"],
        &[4.0, 1.0],
        2.0,
    ),
    case("sphere and plane", "z", &["x^2 + y^2 + z^2 = 2", "x + z = 0"], &[1.0, 2.0, 0.0], -1.0),
];

fn traces(problem: &std::sync::Arc<Problem>, steps: usize) -> Vec<(&'static str, Trace)> {
    let all = LINES.iter().map(|&line| (line, run(problem, &format!("{line} max-steps={steps}"))));
    all.filter(|(_, trace)| reason(trace) != Reason::NotApplicable).collect()
}

/// Sentences are finished, lines exist, and a method that keeps to the set does so after phase I.
fn assert_well_formed(label: &str, trace: &Trace) {
    let entry = trace.plan.entry;
    let keeps_feasible = !["pdhg", "mehrotra", "primal-dual"].contains(&entry.id);
    for iterate in &trace.iterates[1..] {
        let text = &iterate.step.explanation;
        assert!(text.ends_with('.') && !notation::plain(text).contains('$'), "{label}: {text}");
        assert!(!text.contains("undefined"), "{label}: {text}");
        assert!(iterate.step.line <= entry.pseudocode.len(), "{label}");
        let exempt = !keeps_feasible || iterate.step.phase == Phase::Feasibility;
        assert!(exempt || iterate.violation < 1e-9, "{label}: off by {}", iterate.violation);
    }
}

#[test]
fn every_method_solves_every_problem_that_suits_it() {
    let mut failures = Vec::new();
    for case in CASES {
        for (line, trace) in traces(&problem(case.objective, case.constraints, case.start), 150) {
            let label = format!("{line} on {}", case.name);
            assert_well_formed(&label, &trace);
            let allowed = match (reason(&trace), trace.plan.entry.id) {
                (Reason::Converged, _) => 5e-5,
                (Reason::MaxSteps, "pdhg") => 1e-3,
                // These converge only as 1/k towards a point inside an edge, and Topkis–Veinott
                // slower still.
                (Reason::MaxSteps, _) if line.ends_with("veinott") => 0.2 * case.least.abs(),
                (Reason::MaxSteps, "frank-wolfe" | "zoutendijk") => 0.05,
                _ => -1.0,
            };
            let solved = (trace.last().f - case.least).abs().max(trace.last().violation) <= allowed;
            if !solved && !case.except.contains(&trace.plan.entry.id) {
                failures.push(format!("{label}: f = {}. {}", trace.last().f, message(&trace)));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn maximising_reports_the_users_sign() {
    for (line, trace) in traces(&stated(Sense::Maximize, "3*x + y", CORNER, &[0.1, 0.1]), 300) {
        assert!((trace.last().f - 1.5).abs() < 1e-2, "{line}: {}", trace.last().f);
    }
}

#[test]
fn an_empty_set_is_named() {
    let sets: [&[&str]; 4] = [
        &["x >= 1", "x <= 0"],
        &["x + y <= 1", "x + 2*y >= 5", "x >= 0", "y >= 0"],
        &["x + y = 1", "2*x + 2*y = 3"],
        &["x^2 + y^2 <= 1", "x + y >= 2"],
    ];
    for constraints in sets {
        for (line, trace) in traces(&problem("x + y", constraints, &[0.5, 1.0]), 1000) {
            let said = message(&trace);
            assert!(
                said.starts_with("The feasible set is empty"),
                "{line}, {constraints:?}: {said}"
            );
        }
    }
}

#[test]
fn an_unbounded_problem_ends_with_its_ray() {
    let problems: [(&str, &[&str]); 4] = [
        ("-x - y", &["x - y <= 1", "x >= 0", "y >= 0"]),
        ("x + y", &["y >= 0"]),
        ("y^2 - x", &["y >= 1"]),
        ("x - y", &[]),
    ];
    for (objective, constraints) in problems {
        for (line, trace) in traces(&problem(objective, constraints, &[0.5, 2.0]), 300) {
            let label = format!("{line} on {objective}: {}", message(&trace));
            assert_eq!(reason(&trace), Reason::Diverged, "{label}");
            let mut marks = trace.last().step.marks.iter();
            assert!(marks.any(|mark| matches!(mark.shape, Shape::Ray { .. })), "{label}");
        }
    }
}

#[test]
fn every_example_runs_and_draws_its_reasoning() {
    let ours = [Family::FeasibleDirections, Family::LinearQuadratic];
    let standard = ["path-following", "mehrotra"];
    for entry in registry::all().filter(|e| ours.contains(&e.family) || standard.contains(&e.id)) {
        let (problem, methods) = sheet(entry.example);
        let trace = run(&problem, methods[0]);
        assert_well_formed(entry.id, &trace);
        assert!(trace.steps() >= 2, "{}", entry.id);
        assert!(reason(&trace) == Reason::Converged || entry.id == "frank-wolfe", "{}", entry.id);
        assert!(!trace.at(1).step.marks.is_empty(), "{}", entry.id);
    }
}
