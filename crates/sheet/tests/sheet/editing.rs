//! Edits change what they are asked to and nothing else.

use switchback_sheet::{Edit, Panel, edit};
use switchback_solver::Sense;

use crate::rows;

/// Each row is `before ⇒ after`, or a sheet alone if the edit must leave it as it is.
#[track_caller]
fn check(change: Edit, table: &str) {
    for row in rows(table) {
        let (before, after) = row.split_once(" ⇒ ").unwrap_or((&row, &row));
        assert_eq!(edit(before, &change), after, "{change:?}");
    }
}

#[test]
fn objective_and_sense() {
    check(
        Edit::Objective("y^2".into()),
        "# a⏎MIN:  x   # b⏎start 1 ⇒ # a⏎MIN:  y^2   # b⏎start 1
        x ⇒ y^2
        min # b ⇒ min y^2 # b
        min (x s.t. x >= 1 ⇒ min y^2 s.t. x >= 1
        min \"x; y\" ⇒ min y^2
        let a = 1⏎start 1 ⇒ let a = 1⏎minimize y^2⏎start 1",
    );
    check(Edit::Objective("start".into()), "x ⇒ minimize start");
    check(Edit::Objective("x s.t. x>1".into()), "min x # c ⇒ min \"x s.t. x>1\" # c");
    check(
        Edit::Sense(Sense::Maximize),
        "x ⇒ maximize x\nMinimise x ⇒ Maximise x\nMIN x ⇒ MAX x\n\\min_x x ⇒ \\max_x x\nmax x",
    );
    assert_eq!(edit("", &Edit::Objective("x".into())), "minimize x\n");
}

#[test]
fn constraints() {
    check(
        Edit::AddConstraint("y <= 1".into()),
        "x # c⏎start 1 ⇒ x # c⏎subject to y <= 1⏎start 1
        min x⏎subject to x >= 0⏎ ⇒ min x⏎subject to x >= 0⏎           y <= 1⏎",
    );
    assert_eq!(
        edit("x s.t. x >= 0", &Edit::AddConstraint(String::new())),
        "x s.t. x >= 0\nsubject to "
    );
    check(
        Edit::Constraint(1, "max(x,y) <= 1".into()),
        "min x⏎st x >= 0⏎   y >= 0 # c ⇒ min x⏎st x >= 0⏎   max(x,y) <= 1 # c
        min x⏎st x >= 0",
    );
    check(
        Edit::RemoveConstraint(0),
        "min x⏎subject to x >= 0⏎           y >= 0⏎ ⇒ min x⏎subject to y >= 0⏎
        min x s.t. x >= 0 # c ⇒ min x # c
        min x; x >= 0; start 1 ⇒ min x; start 1
        min x⏎x >= 0 # why⏎start 1 ⇒ min x⏎# why⏎start 1
        min x⏎x >= 0 ⇒ min x",
    );
}

#[test]
fn shifting_a_constraint() {
    check(
        Edit::ShiftConstraint(0, 0.2),
        "min x⏎x² ≤ 0.1 # c ⇒ min x⏎x² ≤ 0.3 # c
        min x⏎x >= 0 ⇒ min x⏎x >= -0.2
        min x⏎-1 <= x <= 1 ⇒ min x⏎-1.2 <= x <= 1
        min x⏎x in [0, 1] ⇒ min x⏎x in [-0.2, 1]
        min x⏎1 = x ⇒ min x⏎0.8 = x
        min x⏎x <= y ⇒ min x⏎x <= y + 0.2
        min x⏎x <= y - 0.2 ⇒ min x⏎x <= y
        min x⏎x, y >= 0; z <= 1 ⇒ min x⏎x >= -0.2, y >= 0; z <= 1
        min x⏎x <= y <= z ⇒ min x⏎x <= y + 0.2, y <= z
        let r = 1 in [0, 1]⏎min x⏎x <= r ⇒ let r = 1.2 in [0, 1.2]⏎min x⏎x <= r
        let r = 1 in [0, 2]⏎min r x⏎x <= r ⇒ let r = 1 in [0, 2]⏎min r x⏎x <= r + 0.2
        min x",
    );
}

#[test]
fn definitions_and_sliders() {
    let sheet = "let a = 1 in [0, pi] # c⏎let b = 2⏎a b x";
    let becomes = |change, after: &str| check(change, &format!("{sheet} ⇒ {after}"));
    becomes(Edit::Slider("a".into(), 0.1 + 0.2), "let a = 0.3 in [0, pi] # c⏎let b = 2⏎a b x");
    becomes(Edit::Slider("a".into(), f64::NAN), sheet);
    becomes(Edit::SliderRange("a".into(), [2.0, 3.0]), "let a = 2 in [2, 3] # c⏎let b = 2⏎a b x");
    becomes(Edit::SliderRange("a".into(), [3.0, 2.0]), sheet);
    becomes(
        Edit::AddSlider("c".into()),
        "let a = 1 in [0, pi] # c⏎let b = 2⏎let c = 1 in [-5, 5]⏎a b x",
    );
    becomes(Edit::AddSlider("b".into()), sheet);
    becomes(Edit::Definition(0, "b = 3".into()), "let a = 1 in [0, pi] # c⏎let b = 3⏎a b x");
    becomes(Edit::RemoveDefinition(0), "let a = 1 in [0, pi] # c⏎a b x");
}

#[test]
fn start_and_view() {
    check(
        Edit::Start(vec![1.5, -2.0]),
        "x + y⏎method bfgs ⇒ x + y⏎start (1.5, -2)⏎method bfgs\nx⏎Start: 1 # c ⇒ x⏎Start: (1.5, -2) # c",
    );
    check(Edit::StartText(" ".into()), "x⏎start 1⏎method bfgs ⇒ x⏎method bfgs\nx");
    check(
        Edit::View(vec![("x".into(), [0.0, 1e-7])]),
        "x⏎view [1, 2]⏎view y in [0, 1] ⇒ x⏎view x in [0, 1e-7]",
    );
    check(Edit::View(Vec::new()), "x⏎view [1, 2]⏎ ⇒ x⏎");
    assert_eq!(edit("\u{feff}x\r\n", &Edit::Start(vec![2.0])), "\u{feff}x\r\nstart 2\r\n");
}

#[test]
fn methods_and_options() {
    check(
        Edit::Method(0, "bfgs".into()),
        "x ⇒ x⏎method bfgs
        x⏎method newton repair=none tol = 1e-3 step=exact # c ⇒ x⏎method bfgs tol = 1e-3 step=exact # c",
    );
    check(Edit::Method(1, "bfgs".into()), "x");
    check(
        Edit::AddMethod("cg".into()),
        "x⏎method bfgs⏎show table ⇒ x⏎method bfgs⏎method cg⏎show table",
    );
    check(Edit::RemoveMethod(0), "x⏎method bfgs⏎method cg ⇒ x⏎method cg");
    check(
        Edit::Option(0, "max-steps".into(), Some("5".into())),
        "x ⇒ x⏎method auto max-steps=5
        x⏎method cg # c ⇒ x⏎method cg max-steps=5 # c
        x⏎method cg MAX_STEPS = 9 tol=1 ⇒ x⏎method cg MAX_STEPS = 5 tol=1",
    );
    check(
        Edit::Option(0, "tol".into(), None),
        "x⏎method cg tol=1 step=exact tol=2 ⇒ x⏎method cg step=exact\nx",
    );
}

#[test]
fn panels() {
    check(
        Edit::Show(vec![Panel::Table, Panel::GradientField]),
        "min x ⇒ min x⏎show table, gradient field
        min x⏎show kkt # mine⏎show step ⇒ min x⏎show table, gradient field # mine",
    );
    check(Edit::Show(Vec::new()), "min x⏎show surface⏎start 1 ⇒ min x⏎start 1");
}
