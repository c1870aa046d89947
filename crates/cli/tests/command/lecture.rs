//! What the lecture on gradient descent says of its figures and exercises is what the engine does.

use serde_json::Value;

use crate::{assert_near, json};

const LECTURE: &str = include_str!("../../../../lectures/09-gradient-descent.md");

/// The sheet of the figure with this label, after the edits that its caption invites.
fn figure(label: &str, edits: &[(&str, &str)]) -> String {
    let (_, block) = LECTURE.split_once(&format!("::: figure {{#{label}}}")).unwrap();
    let sheet = block.split("```").nth(1).unwrap().trim_start_matches("sheet");
    edits.iter().fold(sheet.to_owned(), |sheet, (old, new)| {
        assert!(sheet.contains(old), "no {old} in {sheet}");
        sheet.replace(old, new)
    })
}

fn runs(sheet: &str) -> Value {
    json(&["solve", "-"], sheet)["runs"].take()
}

fn run(label: &str, edits: &[(&str, &str)]) -> Value {
    runs(&figure(label, edits))[0].take()
}

/// The first few iterates of a run in one variable.
fn path(run: &Value, count: usize) -> Value {
    run["steps"].as_array().unwrap().iter().take(count).map(|step| step["x"][0].clone()).collect()
}

#[test]
fn the_valley_takes_constant_steps_up_to_a_fifth() {
    for alpha in [0.02, 0.18, 0.2, 0.21_f64] {
        let run = run("valley", &[("0.18", &alpha.to_string())]);
        let at_40 = [10.0 * (1.0 - alpha).powi(40), (1.0 - 10.0 * alpha).powi(40)];
        assert_near(&run["steps"][40]["x"], &at_40, 1e-9);
        assert_eq!(run["verdict"] == "minimum", alpha == 0.18);
        assert_eq!(run["f"].as_f64() > Some(55.0), alpha > 0.2);
    }
}

#[test]
fn mere_decrease_bounces_where_armijo_arrives() {
    let race = runs(&figure("mere-decrease", &[]));
    assert_near(&path(&race[0], 4), &[2.0, -1.5, 1.25, -1.125], 0.0);
    assert_near(&race[0]["x"], &[1.0], 1e-3);
    assert_near(&path(&race[1], 9), &[2.0, -1.5, -0.125, 0.0], 0.0);
    assert_eq!(run("mere-decrease", &[("start 2", "start 0.7")])["verdict"], "minimum");
}

#[test]
fn the_step_by_hand_is_the_figures() {
    let step_with =
        |sigma: &str| run("accepting", &[("σ = 0.1", &format!("σ = {sigma}"))])["x"].take();
    assert_near(&step_with("0.1"), &[0.625, 0.0], 0.0);
    assert_near(&step_with("0.02"), &[0.25, 2.0], 0.0);
    assert_near(&step_with("0.3"), &[0.8125, -1.0], 0.0);

    let table = LECTURE.lines().filter(|line| line.starts_with('|')).skip(2);
    let rows: Vec<String> = table.map(|row| row.replace('−', "-").replace('*', "")).collect();
    assert_eq!(rows.len(), 5);
    for row in rows {
        let cells: Vec<&str> = row.split('|').map(str::trim).collect();
        let value = |formula: &str| {
            json(&["eval", formula, "--at", &format!("a={}", cells[1])], "")["value"]
                .as_f64()
                .unwrap()
        };
        assert_eq!(cells[2], format!("({}, {})", value("1 - 6a"), value("-2 + 32a")));
        assert_eq!(cells[3], value("3(1 - 6a)^2 + (-2 + 32a)^4").to_string());
        assert_eq!(cells[4], value("19 - 1060a/10").to_string());
    }
}

#[test]
fn two_chosen_steps_solve_the_valley_and_wolfe_accepts_the_stated_interval() {
    assert_near(
        &run("manual", &[("step=manual", "step=manual lengths=[0.1, 1]")])["x"],
        &[0.0, 0.0],
        1e-12,
    );
    let first_length = |rule: &str| {
        let run = run("manual", &[("step=manual", rule)]);
        1.0 - run["steps"][1]["x"][0].as_f64().unwrap() / 10.0
    };
    assert!((first_length("step=exact") - 2.0 / 11.0).abs() < 1e-9);
    let (low, high) = (1.0 / 11.0, 18.0 / 55.0);
    for alpha in [0.99 * low, 1.01 * low, 0.99 * high, 1.01 * high] {
        let accepted = (first_length(&format!("step=wolfe alpha={alpha}")) - alpha).abs() < 1e-12;
        assert_eq!(accepted, (low..high).contains(&alpha), "{alpha}");
    }
}

#[test]
fn a_constant_step_cycles_where_curvature_has_no_bound() {
    for (alpha, radius) in [("α = 0.8", 0.36), ("α = 0.1", 0.005625)] {
        let run = run("cycle", &[("α = 0.8", alpha)]);
        let side = run["x"][0].as_f64().unwrap().signum();
        assert_near(&run["steps"][40]["x"], &[side * radius], 1e-9);
        assert_near(&run["steps"][39]["x"], &[-side * radius], 1e-9);
    }
    assert_near(&run("cycle", &[("step=constant", "step=armijo")])["x"], &[0.0], 1e-6);
}

#[test]
fn only_the_ridge_leads_to_the_saddle() {
    for (start, end, verdict) in
        [("(0,", 0.0, "saddle"), ("(0.01,", 2.0, "minimum"), ("(-0.01,", -2.0, "minimum")]
    {
        let run = run("saddle", &[("(0,", start)]);
        assert_near(&run["x"], &[end, 0.0], 1e-6);
        assert_eq!(run["verdict"], verdict);
    }
}

#[test]
fn the_other_exercises_have_the_stated_answers() {
    let tilted = |alpha| {
        runs(&format!("x^2 + xy + y^2\nstart (1, 0)\nmethod gradient step=constant alpha={alpha}"))
    };
    assert_eq!(tilted(0.66)[0]["stop"], "converged");
    assert_ne!(tilted(0.67)[0]["stop"], "converged");
    assert_near(&tilted(0.5)[0]["steps"][1]["x"], &[0.0, -0.5], 0.0);

    let summable = runs("x^2/2\nstart 1\nmethod gradient step=manual lengths=[1/4, 1/9, 1/16]");
    assert_near(&path(&summable[0], 4), &[2.0 / 2.0, 3.0 / 4.0, 4.0 / 6.0, 5.0 / 8.0], 1e-12);
    let diminishing =
        runs("2abs(x)^3/3 + x^2/2\nstart 1\nmethod gradient step=diminishing max-steps=3");
    assert_near(&path(&diminishing[0], 4), &[1.0, -2.0, 3.0, -4.0], 1e-12);
}
