//! The three methods for whole numbers, on textbook problems and on random ones that can be enumerated.

use fastrand::Rng;
use switchback_solver::optimality::judge;
use switchback_solver::{Fate, Shape, Vector};

use crate::common::{assert_near, number, run};
use crate::*;

const VIEW: [[f64; 2]; 2] = [[-9.0, 9.0]; 2];
const SOLVED: (Reason, Verdict) = (Reason::Converged, Verdict::Minimum);

/// In three variables from −2 to 3, the first `whole` of them whole.
fn random(seed: u64, objective: &str, whole: usize) -> Arc<Problem> {
    let mut rng = Rng::with_seed(seed);
    let mut form = || format!("{}x + {}y + {}z", rng.i32(-6..7), rng.i32(-6..7), rng.i32(-6..7));
    let relation = if seed % 5 == 4 { "= 2" } else { "<= 0.3" };
    let rows = format!("{} <= 4.5; {} >= -3; {} {relation}", form(), form(), form());
    let bounds = "x >= -2; y >= -2; z >= -2.5; x <= 3; y <= 3; z <= 3";
    problem(&format!("{} + {objective}; {rows}; {bounds}", form()), &[[-2.0, 3.0]; 3], whole)
}

fn feasible_points(problem: &Problem) -> Vec<Vector> {
    let point =
        |k: i32| Vector::from_vec([k / 36, k / 6 % 6, k % 6].map(|v| f64::from(v - 2)).into());
    (0..216).map(point).filter(|x| problem.violation(x) <= 1e-12).collect()
}

fn least(problem: &Problem) -> Option<f64> {
    feasible_points(problem).iter().map(|x| problem.objective.value(x.as_slice())).reduce(f64::min)
}

#[track_caller]
fn assert_finds(trace: &Trace, optimum: Option<f64>, case: &str) {
    match optimum {
        Some(f) => assert!(
            ending(trace) == SOLVED && (trace.last().f - f).abs() < 1e-5,
            "{case}: {:?}",
            trace.ending
        ),
        None => assert_eq!(ending(trace), (Reason::Failed, Verdict::Infeasible), "{case}"),
    }
}

#[test]
fn branch_and_bound_grows_the_textbook_tree() {
    let knapsack = problem("max 5x + 8y; x + y <= 6; 5x + 9y <= 45; x >= 0; y >= 0", &VIEW, 2);
    let trace = run(&knapsack, "branch-and-bound");
    let nodes = trace.last().step.partition.as_ref().unwrap().read(<[_]>::to_vec);
    let values: Vec<f64> = nodes.iter().map(|node| (-100.0 * node.bound).round()).collect();
    assert_eq!(values, [4125.0, 3900.0, 4100.0, 4056.0, f64::NEG_INFINITY, 3700.0, 4000.0]);
    assert_eq!(nodes[2].condition(&nodes[0], &knapsack), "$y ≥ 4$");
    assert_eq!([2, 3].map(|k| nodes[2].fate(k)), [Fate::Open, Fate::Split]);
    assert_near(&trace.last().step.x, &[0.0, 5.0], 0.0);
    assert_eq!(ending(&trace), SOLVED);

    let cut_short = run(&knapsack, "branch-and-bound max-steps=4");
    assert_eq!(ending(&cut_short), (Reason::MaxSteps, Verdict::NotOptimal));
    assert!(cut_short.stop().unwrap().message.contains("between 39 and 41"));
}

#[test]
fn branch_and_bound_agrees_with_enumeration_in_every_order_and_with_every_bound() {
    let options = [
        "order=depth",
        "order=breadth rounding=on",
        "round-bounds=on",
        "bound=lagrangian",
        "bound=interval",
    ];
    let objectives = ["0", "x^2 + x*y + y^2 + z^2/2", "0", "0", "3x*y - z^2", "exp(x/2) + y^4"];
    for seed in 0..30 {
        let problem = random(seed, objectives[seed as usize % 6], 3);
        let line = format!("branch-and-bound {}", options[seed as usize % 5]);
        let trace = run(&problem, &line);
        assert_finds(&trace, least(&problem), &format!("{seed}: {line}"));
        trace.last().step.partition.as_ref().unwrap().read(|nodes| {
            assert!(
                nodes.iter().all(|node| node.parent.is_none_or(|p| nodes[p].bound <= node.bound))
            );
        });
    }
}

#[test]
fn a_gomory_cut_removes_the_vertex_and_no_whole_point() {
    for seed in 0..60 {
        let problem = random(seed, "0", 3);
        let line = ["gomory", "gomory row=most-fractional", "gomory cut=mixed"][seed as usize % 3];
        let (trace, points) = (run(&problem, line), feasible_points(&problem));
        for pair in trace.iterates[1.min(trace.steps())..].windows(2) {
            assert!(pair[1].f >= pair[0].f - 1e-12);
            for mark in &pair[1].step.marks {
                let Shape::HalfPlane { through, normal } = &mark.shape else { continue };
                let height = |x: &Vector| normal.normalize().dot(&(x - through));
                assert!(height(&pair[0].step.x) > 0.0 && points.iter().all(|x| height(x) < 1e-9));
            }
        }
        assert_finds(&trace, least(&problem), &format!("{seed}: {line}"));
    }
}

#[test]
fn gomory_makes_the_textbook_cut_and_agrees_on_mixed_problems() {
    let trace =
        run(&problem("max y; 3x + 2y <= 6; -3x + 2y <= 0; x >= 0; y >= 0", &VIEW, 2), "gomory");
    assert_near(&trace.at(1).step.x, &[1.0, 1.5], 0.0);
    assert!(
        trace.at(2).step.explanation.contains("(1/4)s_1 + (1/4)s_2 ≥ 1/2$, that is, $y ≤ 1$"),
        "{}",
        trace.at(2).step.explanation
    );
    assert_near(&trace.last().step.x, &[1.0, 1.0], 0.0);
    for problem in (0..10).map(|seed| random(seed, "0", 2)) {
        let rival = run(&problem, "branch-and-bound");
        assert_finds(
            &run(&problem, "gomory"),
            (ending(&rival) == SOLVED).then_some(rival.last().f),
            "mixed",
        );
    }
}

#[test]
fn cutting_planes_find_the_top_of_q_and_leave_the_gap() {
    let cover = problem("10x + 3y; 5x + y >= 4; x >= 0; y >= 0; x <= 1; y <= 1", &VIEW, 2);
    let trace = run(&cover, "lagrangian-relaxation update=cutting-plane");
    let prices = trace.iterates.iter().filter_map(|it| Some(it.step.multipliers.as_ref()?[0]));
    assert_near(&Vector::from_vec(prices.collect()), &[0.0, 10.0, 13.0 / 6.0, 2.0], 1e-9);
    assert!((number(&trace.last().step, "Lower bound") - 8.0).abs() < 1e-9);
    assert_eq!((trace.last().f, ending(&trace)), (10.0, (Reason::Stalled, Verdict::Minimum)));
    assert!(
        (number(&run(&cover, "lagrangian-relaxation").last().step, "Lower bound") - 8.0).abs()
            < 1e-3
    );
}

#[test]
fn a_repair_also_moves_the_variables_that_need_not_be_whole() {
    let mixed = problem("5x + y^2; x + y >= 2.5; x >= 0; x <= 4; y >= 0; y <= 2", &VIEW, 1);
    assert_near(
        &run(&mixed, "lagrangian-relaxation max-steps=20").last().step.x,
        &[1.0, 1.5],
        1e-9,
    );
}

#[test]
fn the_lagrangian_bound_lies_between_the_relaxation_and_the_optimum() {
    for seed in 0..16 {
        let objective = if seed % 2 == 0 { "0" } else { "x^2 + (y - z)^2" };
        let problem = random(seed, objective, 3);
        let Some(optimum) = least(&problem) else { continue };
        let relaxed = run(&problem, "branch-and-bound max-steps=1").at(1).f;
        let bound = |line: &str| number(&run(&problem, line).last().step, "Lower bound");
        let top = bound("lagrangian-relaxation update=cutting-plane");
        assert!(
            relaxed - 1e-6 <= top && top <= optimum + 1e-9,
            "{seed}: {relaxed} {top} {optimum}"
        );
        assert!(objective != "0" || top <= relaxed + 1e-6, "{seed}");
        assert!(bound("lagrangian-relaxation max-steps=30") <= top + 1e-6, "{seed}");
    }
}

#[test]
fn only_an_optimal_lattice_point_is_called_a_minimum() {
    for seed in 0..6 {
        let problem = random(seed, ["0", "x^2 + y^2", "x*y*z"][seed as usize % 3], 3);
        let optimum = least(&problem);
        for x in feasible_points(&problem) {
            let is_best = Some(problem.objective.value(x.as_slice())) == optimum;
            let expected = if is_best { Verdict::Minimum } else { Verdict::NotOptimal };
            assert_eq!(judge(&problem, &x).verdict, expected, "{seed}: {x}");
        }
    }
}

#[test]
fn auto_solves_or_names_problems_with_whole_numbers() {
    for (text, whole, optimum) in [
        ("(x - 1.4)^2 + (y + 20.7)^2", 2, Some(0.25)),
        ("max x*y; x + 2y <= 9; x >= 0; y >= 0", 2, Some(10.0)),
        ("max 2x + 3y; x^2 + y^2 <= 20", 2, Some(16.0)),
        ("(x - 40.5)^2 + cos(pi x) + y^2", 2, Some(-0.75)),
        ("abs(x - 2.3) + abs(x + y - 0.5)", 1, Some(0.3)),
        ("max x + y; 0.1x + 0.2y <= 0.3; x <= 1; y >= 0", 2, Some(2.0)),
        ("x - 3ln(x) + y^2", 2, Some(3.0 - 3.0 * 3f64.ln())),
        ("x + y; 2x + 2y = 3; x >= 0; y >= 0", 2, None),
    ] {
        assert_finds(&run(&problem(text, &VIEW, whole), "auto"), optimum, text);
    }
    let endless = problem("max x + y; 2x - 3y = 1; y >= 0", &VIEW, 2);
    assert_eq!(ending(&run(&endless, "auto")), (Reason::Diverged, Verdict::Unbounded));
}
