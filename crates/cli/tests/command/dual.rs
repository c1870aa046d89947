//! `switchback dual`, and the `price` statement.

use crate::{assert_mentions, assert_near, json, refusal, text};

const CAP: &str = "minimize -x^2\nsubject to x = 0.5\n 0 <= x <= 1\n";

#[test]
fn a_maximum_is_bounded_from_above_and_binaries_stay_inside() {
    let sheet = "maximize -10x - 3y\nsubject to 5x + y >= 4\nbinary x, y\n";
    let found = json(&["dual", "-"], sheet);
    let values = serde_json::json!([found["primal"], found["dual"], found["gap"]]);
    assert_near(&values, &[-10.0, -8.0, 2.0], 1e-9);
    assert_near(&found["multipliers"], &[2.0], 1e-9);
    assert_mentions(&text(&["dual", "-"], sheet), &["q* = −8", "(proved)", "gap of 2"]);
}

#[test]
fn price_chooses_what_is_dualised() {
    let all = json(&["dual", "-"], CAP);
    assert!(all["dual"].is_null() && all["gap"].is_null() && all["dual_standing"] == "proved");
    for (line, dual) in [("price h1", -0.5), ("Price h₁, g7 # why", -0.5), ("price none", -0.25)]
    {
        let found = json(&["dual", "-"], format!("{CAP}{line}\n"));
        assert_near(&serde_json::json!([found["dual"]]), &[dual], 1e-7);
    }
    assert_mentions(
        &refusal(&["dual", "-"], format!("{CAP}price budget")),
        &["`budget`", "price g1"],
    );
}

#[test]
fn price_may_still_name_a_variable() {
    let sheet = "variables price\nminimize price^2\nsubject to price <= 3\nprice >= 1\n";
    assert_near(&json(&["dual", "-"], sheet)["multipliers"], &[0.0, 2.0], 1e-9);
}
