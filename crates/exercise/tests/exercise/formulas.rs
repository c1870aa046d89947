//! Formulas are the same if they are the same function on the domain.

use switchback_exercise::Mark::{Close, Right, Unread, Wrong};

use crate::{marks, question, refused, says};

#[test]
fn equivalent_forms_are_right() {
    let conjugate =
        question("for s where s > 0\nanswer s ln s - s\nwrong s ln s: The term e^x is missing.");
    marks(
        &conjugate,
        Right,
        &["s(ln(s) - 1)", "s ln(s/e)", "f(s) = s ln|s| - sqrt(s^2)", "ln(s^s) - s + 0"],
    );
    marks(
        &conjugate,
        Wrong,
        &["s ln s - s + 1e-6", "s ln s - min(s, 100)", "s ln s - max(s, 0.005)", "ln(-s)"],
    );
    marks(&conjugate, Unread, &["x ln x - x", "(s, s)"]);
    assert_eq!(conjugate.check("s*log(s)").reason, Some(0));
    marks(
        &question("for mu where mu > 0\nanswer -1/(4mu)"),
        Right,
        &["-0.25/μ", "1/(4μ) - 1/(2μ)"],
    );
    marks(&question("for x\nanswer sign(x)"), Right, &["x/|x|", "if(x < 0, -1, 1)"]);
    marks(
        &question("for x\nanswer 1/(1 + e^(-x))"),
        Right,
        &["e^x/(1 + e^x)", "1 - 1/(1 + e^x)", "(1 + tanh(x/2))/2"],
    );
    marks(&question("for x\nanswer (x - 1)^5"), Right, &["x^5 - 5x^4 + 10x^3 - 10x^2 + 5x - 1"]);
}

#[test]
fn the_domain_matters() {
    marks(&question("for x\nanswer |x|"), Wrong, &["x", "sqrt(x)^2"]);
    marks(&question("for x where x >= 0\nanswer |x|"), Right, &["x", "sqrt(x)^2"]);
    marks(&question("for x where 100 < x < 100.5\nanswer floor(x)"), Right, &["100"]);
    refused("answer sqrt(x)\nfor x where x < 0", 2, "too few points");
}

#[test]
fn rounded_constants_follow_the_rule_for_numbers() {
    let third = question("for x\nanswer x/3 - 1");
    marks(&third, Right, &["0.333x - 1", "0.33333333x - 1"]);
    marks(&third, Close, &["0.33x - 1"]);
    marks(
        &third,
        Wrong,
        &["0.3x - 1", "0.334x - 1", "9000000.5 - 9000000.5", "x + 900.5x - 900.5x"],
    );
    marks(&question("for x\nanswer 2x"), Wrong, &["1.99x"]);
}

#[test]
fn slips_in_a_gradient_are_named() {
    let gradient = question("vary a = 3, 2..5\nfor x, y\nanswer (2x y, x^2 + a)");
    marks(&gradient, Right, &["[2xy; 3 + x²]", "2(xy, x^2/2 + 3/2)"]);
    says(&gradient, "(2xy, -x^2 - 3)", "sign in entry 2");
    says(&gradient, "(x^2 + 3, 2xy)", "swapped");
    says(&gradient, "(xy, x^2 + 3)", "0.5 times");
    says(&gradient, "(2xy, x^2)", "constant in entry 2");
    marks(&question("for x, y\nanswer [2y, 2x; 2x, 0]"), Right, &["2[y, x; x, 0]"]);
}
