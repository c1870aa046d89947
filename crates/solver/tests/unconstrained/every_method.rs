//! Every unconstrained method on every problem that suits it.

use switchback_solver::notation::plain;
use switchback_solver::options::Value;
use switchback_solver::{Entry, Family, Plan, registry, solve};

use crate::common::{run, sheet};
use crate::*;

fn entries() -> impl Iterator<Item = &'static Entry> {
    registry::all().filter(|entry| (Family::OneVariable..=Family::Sums).contains(&entry.family))
}

/// Name, objective, start and minimiser.
const PROBLEMS: &[(&str, &str, &[f64], &[f64])] = &[
    ("dip", "exp(x) - 2*x", &[0.0], &[std::f64::consts::LN_2]),
    ("log", "x - ln(x)", &[3.0], &[1.0]),
    ("squares", "(x - 2)^2 + (x + y - 5)^2 + 2*(y - 3)^2", &[0.0, 0.0], &[2.0, 3.0]),
    ("line", "y^2 + (x + y - 1)^2 + (2*x + y - 1)^2", &[3.0, -2.0], &[0.5, 1.0 / 6.0]),
    ("bowl", "3*x^2 + 4*x*y + 3*y^2 - 50*x - 50*y", &[0.0, 0.0], &[5.0, 5.0]),
    ("well", "(x^2 - 1)^2 + (y - x)^2", &[0.4, 0.6], &[1.0, 1.0]),
    ("solid", "(x - 1)^2 + 2*(y + x)^2 + (z - y - 3)^2", &[0.0, 0.0, 0.0], &[1.0, -1.0, 2.0]),
    ("rosenbrock", "100*(y - x^2)^2 + (1 - x)^2", &[-1.2, 1.0], &[1.0, 1.0]),
];

/// Where a method is not expected to come near the minimiser in 1,000 steps.
const EXCEPTIONS: &[(&str, &[&str])] = &[
    // Nothing checks their steps, which leave the domain.
    ("log", &["heavy-ball", "incremental-newton"]),
    // Its linear summands pull hard against the rest, and the cycle shrinks only like 1/k.
    ("log", &["incremental-gradient"]),
    ("bowl", &["incremental-gradient"]),
    // The first summand curves down at the start, and B never forgets the wild update that follows.
    ("well", &["incremental-newton"]),
    // Its cautious length needs a few more steps.
    ("solid", &["asynchronous-gradient"]),
    // With κ about 2,500, a linear rate is too slow.
    ("rosenbrock", &["gradient", "heavy-ball", "nesterov", "coordinate", "adagrad", "rmsprop"]),
    ("rosenbrock", &["incremental-gradient", "aggregated-gradient", "asynchronous-gradient"]),
    // B keeps the curvature from the far side of the bend, and the steps die away.
    ("rosenbrock", &["incremental-newton", "kalman"]),
];

/// These are not expected to pass a tight stopping test, only to come near.
const ROUGH: &[&str] =
    &["adagrad", "rmsprop", "adam", "incremental-gradient", "incremental-newton", "kalman"];

fn check_steps(entry: &Entry, steps: &mut dyn Iterator<Item = &Step>) {
    for step in steps {
        let text = plain(&step.explanation);
        assert!((1..=entry.pseudocode.len()).contains(&step.line), "{}: {text}", entry.id);
        assert!(
            text.ends_with('.') && !text.contains(['$', '`']) && !text.contains("NaN"),
            "{}: {text}",
            entry.id
        );
        check_steps(entry, &mut step.inner.iter());
    }
}

#[test]
fn every_method_solves_every_problem_that_suits_it() {
    assert_eq!(entries().count(), 37);
    let mut surprises = Vec::new();
    for &(name, objective, start, minimiser) in PROBLEMS {
        let problem = free(objective, start);
        for entry in entries().filter(|entry| entry.objection(&problem).is_none()) {
            if EXCEPTIONS.iter().any(|(problem, ids)| *problem == name && ids.contains(&entry.id)) {
                continue;
            }
            let trace = run(&problem, entry.id);
            check_steps(
                entry,
                &mut trace.iterates.iter().skip(1).take(8).map(|iterate| &iterate.step),
            );
            let error = (end(&trace) - Vector::from_column_slice(minimiser)).amax();
            let converged = reason(&trace) == Reason::Converged;
            if !(converged && error < 1e-4 || ROUGH.contains(&entry.id) && error < 0.05) {
                surprises.push(format!(
                    "{} on {name}: {:?}, {error:e} away",
                    entry.id,
                    reason(&trace)
                ));
            }
        }
    }
    assert!(surprises.is_empty(), "{surprises:#?}");
}

#[test]
fn every_example_draws_and_explains_its_steps() {
    for entry in entries() {
        let lines: Vec<&str> =
            entry.example.lines().filter(|line| !line.starts_with("bracket")).collect();
        let text = lines.join("\n");
        let (problem, methods) = sheet(&text);
        let trace = run(&problem, &format!("{} max-steps=4", methods[0]));
        assert_eq!(trace.plan.entry, entry);
        check_steps(entry, &mut moves(&trace).map(|(_, step)| step));
        assert!(
            moves(&trace).all(|(_, step)| !step.marks.is_empty() && !step.quantities.is_empty()),
            "{}",
            entry.id
        );
        assert!(
            entry.pseudocode.iter().all(|line| plain(line).chars().count() <= 46),
            "{}",
            entry.id
        );
    }
}

/// The defaults, and each word of each option by itself.
fn variants(entry: &'static Entry) -> Vec<Plan> {
    let mut plans = vec![Plan::new(entry)];
    for spec in entry.options() {
        for word in spec.words {
            let mut plan = Plan::new(entry);
            if plan.options.word(spec.name) == *word {
                continue;
            }
            if let Some((other, words)) = spec.when {
                plan.options.set(other, Value::Word(words[0].to_owned())).unwrap();
            }
            plan.options.set(spec.name, Value::Word((*word).to_owned())).unwrap();
            plans.push(plan);
        }
    }
    plans
}

#[test]
fn every_variant_takes_explained_steps() {
    for entry in entries() {
        let problem = match entry.family {
            Family::OneVariable => free("exp(x) - 2*x", &[0.0]),
            _ => free("((x - 2)^2 + (x + y - 5)^2)/4", &[0.0, 0.0]),
        };
        for mut plan in variants(entry) {
            plan.options.set("max-steps", Value::Number(3.0)).unwrap();
            let trace = solve(&problem, &plan);
            if !trace.stop().unwrap().waits {
                check_steps(entry, &mut moves(&trace).map(|(_, step)| step));
            }
        }
    }
}

#[test]
fn awkward_problems_end_with_a_reason_and_never_a_false_convergence() {
    // Each has no stationary point but the last three.
    let objectives = ["x", "-exp(x)", "sqrt(x)", "ln(x)", "abs(x - 0.3)", "0*x", "1e300*x^2"];
    for (index, objective) in objectives.into_iter().enumerate() {
        let problem = free(objective, &[1.0]);
        for entry in entries() {
            let trace = run(&problem, &format!("{} max-steps=25", entry.id));
            assert!(trace.iterates.iter().all(|iterate| iterate.f.is_finite()));
            assert!(
                index >= 2 || reason(&trace) != Reason::Converged,
                "{} on {objective}",
                entry.id
            );
        }
    }
}
