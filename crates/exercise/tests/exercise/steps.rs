//! The next step by hand, in a lecture and in practice mode.

use switchback_exercise::Mark::{Close, Right, Wrong};
use switchback_exercise::check_step;
use switchback_solver::{Run, registry};

use crate::{marks, question, refused, says};

const VALLEY: &str = "minimize (x^2 + 10y^2)/2\nstart (10, 1)\n";

#[test]
fn an_exact_step_on_the_valley() {
    let step = question(&format!("{VALLEY}method gradient step=exact\nstep 1"));
    marks(
        &step,
        Right,
        &["(90/11, -9/11)", "(8.18, -0.818)", "(10, 1) - 0.1818(10, 10)", "9(10, -1)/11"],
    );
    marks(&step, Close, &["(8.2, -0.82)"]);
    says(&step, "(9, 0)", "$α = 0.1$. Along this ray, $f$ is still improving");
    says(&step, "(7, -2)", "past the best point");
    says(&step, "(130/11, 31/11)", "opposite");
    says(&step, "(10, 1)", "where the step begins");
    says(&step, "(810/121, 81/121)", "one step too far");
    says(&step, "(-9/11, 90/11)", "swapped");
}

#[test]
fn other_slips() {
    let newton = question(&format!("{VALLEY}method newton\nstep 1"));
    marks(&newton, Right, &["(0, 0)"]);
    says(&newton, "(9, 0)", "down the gradient");
    let armijo = question(&format!("{VALLEY}method gradient step=armijo\nstep 1"));
    says(&armijo, "(5, -4)", "tries that length");
    let fenced =
        question("min (x-3)^2 + y^2\nst x <= 1\nstart (0, 1)\nmethod sqp hessian=exact\nstep 1");
    says(&fenced, "(3, 0)", "breaks the constraint");
    refused(&format!("{VALLEY}method newton\nstep 3"), 4, "ends after 1 step");
}

#[test]
fn a_small_step_needs_digits_that_show_it() {
    let step =
        question("min x^2/2\nstart 100.5\nmethod gradient step=constant alpha=0.0001\nstep 1");
    marks(&step, Right, &["100.48995", "100.49"]);
    marks(&step, Wrong, &["100.51", "100.4"]);
    assert_ne!(step.check("100.5").mark, Right);
}

#[test]
fn every_method_can_be_practised() {
    let mut practised = 0;
    for entry in registry::all() {
        let study = switchback_sheet::read(entry.example).study.unwrap();
        let mut run = Run::new(&study.problem, &study.plans[0]);
        while run.trace().steps() < 2 && run.advance() {}
        let trace = run.trace();
        for k in 1..=trace.steps() {
            let mark = |x: &switchback_solver::Vector| {
                let typed: Vec<String> = x.iter().map(|xi| format!("{xi:.9e}")).collect();
                check_step(&study.problem, trace, k, &typed.join(", ")).mark
            };
            let (from, to) = (&trace.at(k - 1).step.x, &trace.at(k).step.x);
            assert_eq!(mark(to), Right, "{}", entry.id);
            assert!(
                (to - from).amax() < 1e-8 || mark(&((from + to) / 2.0)) != Right,
                "{}",
                entry.id
            );
            practised += 1;
        }
    }
    assert!(practised > registry::all().count());
}
