//! Problems and plans from short texts, for the solver's tests, which cannot use the sheet language.

// Each test binary uses its own part of this file.
#![allow(dead_code)]

use std::sync::Arc;

use switchback_solver::options::Value;
use switchback_solver::{
    Function, Plan, Problem, Quantity, Relation, Sense, Step, Trace, Vector, registry, solve,
};

/// Minimises a formula in the first few of x, y, z, under constraints such as `x + y <= 1`.
pub fn problem(objective: &str, constraints: &[&str], start: &[f64]) -> Arc<Problem> {
    stated(Sense::Minimize, objective, constraints, start)
}

pub fn stated(sense: Sense, objective: &str, constraints: &[&str], start: &[f64]) -> Arc<Problem> {
    let names: Vec<String> = match start.len() {
        n @ ..=3 => ["x", "y", "z"][..n].iter().map(|&name| name.to_owned()).collect(),
        n => (1..=n).map(|i| format!("x{i}")).collect(),
    };
    let variables: Vec<&str> = names.iter().map(String::as_str).collect();
    let parse = |text: &str| Function::parse(text, &variables).expect(text);
    let start = Vector::from_column_slice(start);
    let mut problem = Problem::new(names.clone(), sense, parse(objective), start);
    for text in constraints {
        let (left, right, relation) = match (text.split_once("<="), text.split_once(">=")) {
            (Some((left, right)), _) | (_, Some((right, left))) => {
                (left, right, Relation::Inequality)
            }
            _ => text.split_once('=').map(|(l, r)| (l, r, Relation::Equality)).expect(text),
        };
        problem.constrain(parse(&format!("({left}) - ({right})")), relation);
    }
    Arc::new(problem)
}

fn numbers(text: &str) -> Vec<f64> {
    let inside = text.trim().trim_matches(['(', ')', '[', ']']);
    inside.split(',').map(|number| number.trim().parse().expect(text)).collect()
}

/// A method line such as `sqp hessian=exact multipliers=[1,2]`, with no spaces inside a list.
pub fn plan(line: &str) -> Plan {
    let mut words = line.split_whitespace();
    let mut plan = Plan::new(registry::find(words.next().expect(line)).expect(line));
    for (name, text) in words.map(|word| word.split_once('=').expect(line)) {
        let value = match text.parse() {
            Ok(number) => Value::Number(number),
            _ if text.starts_with("[[") => Value::Rows(text.split("],[").map(numbers).collect()),
            _ if text.starts_with('[') => Value::List(numbers(text)),
            _ => Value::Word(text.to_owned()),
        };
        plan.options.set(name, value).expect(line);
    }
    plan
}

pub fn run(problem: &Arc<Problem>, line: &str) -> Trace {
    solve(problem, &plan(line))
}

/// The problem and the method lines of a plain sheet: one statement or constraint a line.
pub fn sheet(text: &str) -> (Arc<Problem>, Vec<&str>) {
    let (mut sense, mut objective) = (Sense::Minimize, "");
    let (mut constraints, mut start, mut methods) = (Vec::new(), Vec::new(), Vec::new());
    for line in text.lines().map(str::trim) {
        match line.split_once(' ').unwrap_or((line, "")) {
            ("minimize", rest) => objective = rest,
            ("maximize", rest) => (sense, objective) = (Sense::Maximize, rest),
            ("subject", rest) => constraints.push(rest.trim_start_matches("to ")),
            ("start", rest) => start = numbers(rest),
            ("method", rest) => methods.push(rest),
            ("view" | "show" | "#" | "", _) => {}
            _ => constraints.push(line),
        }
    }
    (stated(sense, objective, &constraints, &start), methods)
}

#[track_caller]
pub fn assert_near(found: &Vector, expected: &[f64], tolerance: f64) {
    let near = found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(near && found.len() == expected.len(), "{:?} is not {expected:?}", found.as_slice());
}

/// The step's quantity of this name, which must be a number.
#[track_caller]
pub fn number(step: &Step, name: &str) -> f64 {
    match step.quantity(name) {
        Some(&Quantity::Number(number)) => number,
        other => panic!("{name} is {other:?}"),
    }
}
