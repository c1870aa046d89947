//! `eval` and `methods`.

use serde_json::{Value, json};

use crate::{assert_mentions, finish, json, refusal, start, text};

#[test]
fn derivatives_follow_the_order_of_at() {
    let got = json(&["eval", "x^2 y", "--at", "y=2,x=max(1,3)"], "");
    assert_eq!(got["value"], 18.0);
    assert_eq!(got["gradient"], json!([9.0, 12.0]));
    assert_eq!(got["hessian"], json!([[0.0, 6.0], [6.0, 4.0]]));
    assert_mentions(
        &text(&["eval", "x^2 y", "--at", "y=2", "--at", "x=3"], ""),
        &["Value    18", "12"],
    );
}

#[test]
fn a_formula_may_start_with_a_minus_and_json_may_stand_anywhere() {
    for formula in ["-h^2", "-9", "--h*-3", "-(h*3)"] {
        for place in [0, 1, 2, 4] {
            let mut arguments = vec!["eval", formula, "--at", "h=3"];
            arguments.insert(place, "--json");
            let got: Value = serde_json::from_str(&text(&arguments, "")).unwrap();
            assert_eq!(got["value"], -9.0, "{arguments:?}");
        }
    }
}

#[test]
fn what_is_not_finite_is_null() {
    for formula in ["sqrt(x - 1)", "1/x"] {
        assert_eq!(json(&["eval", formula, "--at", "x=0"], "").get("value"), Some(&Value::Null));
    }
}

#[test]
fn a_note_leaves_the_output_clean() {
    let outcome = finish(start(&["eval", "log(x)", "--at", "x=1", "--json"], ""));
    assert_eq!(serde_json::from_str::<Value>(&outcome.out).unwrap()["value"], 0.0);
    assert_mentions(&outcome.err, &["note", "natural"]);
}

#[test]
fn a_bad_point_is_refused() {
    let cases = [
        ("x", "x=3"),
        ("x=0,5", "0.5"),
        ("x=1,x=2", "twice"),
        ("x=1/0", "finite"),
        ("2=1", "2=1"),
        ("x=", "--at x"),
    ];
    for (at, word) in cases {
        assert_mentions(&refusal(&["eval", "x", "--at", at], ""), &[word]);
    }
}

#[test]
fn methods_lists_the_whole_registry() {
    let (all, list) = (json(&["methods"], ""), text(&["methods"], ""));
    let all = all.as_array().unwrap();
    assert_eq!(all.len(), switchback_solver::registry::all().count());
    for method in all {
        assert_mentions(
            &list,
            &[method["id"].as_str().unwrap(), method["family"].as_str().unwrap()],
        );
        assert!(method["name"].is_string());
        assert_eq!(method["options"].as_array().unwrap().last().unwrap()["name"], "max-steps");
    }
    assert_mentions(
        &text(&["methods", "gradient"], ""),
        &["Gradient descent", "shrink", "Default: 0.5"],
    );
    assert_mentions(&refusal(&["methods", "bgfs"], ""), &["bfgs"]);
}
