//! `solve` and `inspect`.

use serde_json::json;

use crate::{assert_mentions, assert_near, json, text};

/// The nearest point of a half-plane is (2, 2), where ∇f = (4, 4) = μ(1, 1).
const HALF_PLANE: &str = "minimize x^2 + y^2\nsubject to x + y >= 4\nx <= 9\n";

#[test]
fn each_method_line_is_a_run() {
    let got = json(&["solve", "-"], format!("{HALF_PLANE}start (3, 5)\nmethod sqp\nmethod bfgs"));
    assert_eq!(got["variables"], json!(["x", "y"]));
    let (sqp, bfgs) = (&got["runs"][0], &got["runs"][1]);
    assert_eq!([&sqp["method"], &sqp["stop"]], ["sqp", "converged"]);
    assert_near(&sqp["x"], &[2.0, 2.0], 1e-6);
    assert_near(&sqp["multipliers"], &[4.0, 0.0], 1e-6);
    assert_near(&json!([sqp["f"], sqp["violation"]]), &[8.0, 0.0], 1e-6);
    assert!(sqp["evaluations"]["gradient"].as_u64() > Some(0));
    assert_eq!([&sqp["steps"][0]["k"], &sqp["steps"][0]["f"]], [&json!(0), &json!(34.0)]);
    assert!(!got.to_string().contains('$'), "sentences are plain text");

    assert_eq!(bfgs["stop"], "not-applicable");
    assert_mentions(bfgs["message"].as_str().unwrap(), &["no constraints"]);
}

#[test]
fn a_long_run_is_abridged_unless_its_steps_are_asked_for() {
    let sheet = "x^2/2\nstart 1024\nmethod gradient step=constant alpha=0.5";
    let has_row =
        |text: &str| text.lines().any(|row| row.split_whitespace().eq(["10", "1", "0.5"]));
    let (short, long) = (text(&["solve", "-"], sheet), text(&["solve", "-", "--steps"], sheet));
    assert_mentions(&short, &["Gradient descent", "⋮", "converged"]);
    assert!(!has_row(&short) && has_row(&long), "{long}");
    assert_mentions(&long, &["Start at x₀ = 1024"]);
}

#[test]
fn inspect_judges_the_start() {
    let solved = json(&["inspect", "-"], format!("{HALF_PLANE}start (2, 2)"));
    assert_eq!([&solved["verdict"], &solved["active"]], [&json!("minimum"), &json!([0])]);
    assert_eq!([&solved["licq"], &solved["mfcq"]], [true, true]);
    assert_near(&solved["multipliers"], &[4.0, 0.0], 1e-9);

    let on_the_edge = format!("{HALF_PLANE}start (1, 3)");
    let unsolved = json(&["inspect", "-"], &on_the_edge);
    assert_eq!(
        [&unsolved["verdict"], &unsolved["multipliers"]],
        [&json!("not-optimal"), &json!(null)]
    );
    assert_mentions(&text(&["inspect", "-"], on_the_edge), &["g₁", "Stationarity", "fails"]);
}

#[test]
fn a_view_brings_proved_bounds_and_a_proof() {
    let hill = "maximize 3x - x^3\nstart 2\nmethod newton\n";
    assert!(json(&["solve", "-"], hill)["runs"][0]["proof"].is_null());
    let got = json(&["solve", "-"], format!("{hill}method interval-search\nview x in [-3, 3]"));
    let (newton, search) = (&got["runs"][0], &got["runs"][1]);
    assert_eq!([&newton["verdict"], &newton["proof"]["claim"]], ["minimum", "only-local"]);
    assert_near(&newton["proof"]["x"], &[-3.0], 1e-9);
    assert_near(&search["bounds"], &[18.0, 18.0], 1e-4);
}
