//! Points with a property, and sheets edited to meet a goal.

use switchback_exercise::Mark::{Close, Right, Unread, Wrong};
use switchback_exercise::{Input, Question};

use crate::{marks, question, refused, says};

#[test]
fn any_valid_point_counts() {
    let wells =
        question("minimize (x^2 - 2)^2 + y^2\ngoal verdict = \"minimum\"\nanswer (sqrt(2), 0)");
    marks(&wells, Right, &["(-sqrt(2), 0)", "(1.41, 0)", "(-1.414214, 0.0)"]);
    marks(&wells, Close, &["(1.4, 0)"]);
    marks(&wells, Wrong, &["(1.42, 0)", "(1, 0)", "(7/5, 0)", "(1.414, 0.1)"]);
    says(&wells, "(0, 0)", "addle");
    let ring =
        question("min x + y\nst x^2 + y^2 = 1\ngoal verdict = \"maximum\"\nanswer (1, 1)/sqrt(2)");
    marks(&ring, Right, &["(0.707, 0.707)"]);
    marks(&ring, Wrong, &["(-0.707, -0.707)", "(1, 0)", "(1, 1)"]);
}

/// The sheet of a goal after some replacements.
fn edited(question: &Question, changes: &[(&str, &str)]) -> String {
    let Input::Sheet { sheet, .. } = question.input() else { panic!("not a goal") };
    changes.iter().fold(sheet, |sheet, (old, new)| {
        assert!(sheet.contains(old), "{old} is not in {sheet}");
        sheet.replace(old, new)
    })
}

const FAST: &str = "goal run.verdict = \"minimum\" and run.steps < 100";

#[test]
fn a_goal_cannot_be_met_by_changing_what_is_locked() {
    let goal = question(&format!(
        "let a = 0.01 in [0.01, 0.3]\nlet k = 10\nminimize (x^2 + k y^2)/2\nstart (10, 1)\n\
         method gradient step=constant alpha=a\nedit a\n{FAST}\nanswer a = 2/11\nwrong a = 0.25: Too long."
    ));
    let after = |changes: &[(&str, &str)]| goal.check(&edited(&goal, changes));
    assert_eq!(
        after(&[("a = 0.01", "a = 0.17"), ("start", "# mine\nview [-9, 9]\nstart")]).mark,
        Right
    );
    assert_eq!(after(&[("a = 0.01", "a = 0.05")]).mark, Wrong);
    assert_eq!(after(&[("a = 0.01", "a = 0.25")]).reason, Some(0));
    for cheat in [
        ("(10, 1)", "(0, 0)"),
        ("k = 10", "k = 1"),
        ("minimize (", "minimize 0("),
        ("alpha=a", "alpha=0.18"),
        ("alpha=a", "alpha=a tol=100"),
        ("gradient step=constant alpha=a", "newton"),
        ("method", "method newton\nmethod"),
        ("start", "subject to x >= 10\nstart"),
        ("0.01 in [0.01, 0.3]", "1 in [0, 1]"),
    ] {
        assert_eq!(after(&[cheat]).mark, Unread, "{cheat:?}");
    }
}

#[test]
fn a_free_method_keeps_its_stopping_test() {
    let source = |free| {
        format!(
            "min (x^2 + 100y^2)/2\nstart (100, 1)\nmethod gradient step=exact\nedit {free}\n{FAST}\n"
        )
    };
    let goal = question(&(source("method") + "answer method newton"));
    let with = |method| edited(&goal, &[("gradient step=exact", method)]);
    marks(&goal, Right, &[&with("bfgs"), &with("bfgs step=exact")]);
    marks(&goal, Unread, &[&with("gradient tol=1e9"), &with("bfgs max-steps=100000")]);
    refused(&(source("options") + "answer method newton"), 6, "rejects its own answer");
    refused(&(source("speed") + "answer method newton"), 4, "no slider");
    refused(
        &(source("start").replace("100", "1") + "answer start (0, 0)").replace("< 1\n", "< 9\n"),
        5,
        "before any edit",
    );
}

#[test]
fn a_kkt_point_that_is_no_minimum() {
    let cap = question(
        "min -x^2 - 2y^2\nst x^2 + y^2 <= 2\ngoal kkt and verdict != \"minimum\"\nanswer (0, 0)",
    );
    marks(&cap, Right, &["(0, 0)", "(sqrt(2), 0)", "(-1.41, 0)", "(1.4142, 0)"]);
    marks(&cap, Wrong, &["(0, sqrt(2))", "(0, -1.414)", "(0, 1.4142136)", "(1, 1)", "(2, 0)"]);
    refused("min x^2\ngoal verdict = \"least\"\nanswer 0", 2, "least");
}

#[test]
fn a_rounded_point_may_meet_equations() {
    let conjugate = question("goal 3x + 2y = 0 and norm(x, y) > 0\nanswer (2, -3)");
    marks(&conjugate, Right, &["(-4, 6)", "(2/3, -1)", "(0.667, -1)", "(0.5547, -0.832)"]);
    marks(&conjugate, Wrong, &["(0, 0)", "(3, -2)", "(0.68, -1)"]);
    let corner = question("goal x^2 + y^2 = 1, y = 2x or y = -2x\nanswer (1, 2)/sqrt(5)");
    marks(&corner, Right, &["(0.447, 0.894)", "(0.447, -0.894)"]);
    marks(&corner, Wrong, &["(0.449, 0.894)", "(1, 2)"]);
}

#[test]
fn a_constraint_is_added_to_get_a_multiplier() {
    let goal = question(
        "min x^2 + y^2\nst y >= -1\nedit constraints\ngoal run.multipliers[-1] = 2\nanswer subject to x >= 1",
    );
    let with = |constraints| edited(&goal, &[("y >= -1", constraints)]);
    marks(&goal, Right, &[&with("y >= -1, x + y >= 2"), &with("y >= -1\nst x <= -1")]);
    marks(&goal, Wrong, &[&with("y >= -1, x >= 2")]);
    marks(&goal, Unread, &[&with("y >= 1")]);
    let bare = question(
        "min x^2\nedit constraints\ngoal run.multipliers[0] = 2\nanswer subject to x >= 1",
    );
    marks(&bare, Wrong, &[&edited(&bare, &[])]);
    marks(&bare, Right, &[&edited(&bare, &[("x^2", "x^2\nst 2x <= -4")])]);
}
