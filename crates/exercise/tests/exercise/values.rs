//! Numbers, vectors, matrices and choices, and the numbers that a seed gives.

use switchback_exercise::Mark::{Close, Right, Unread, Wrong};
use switchback_exercise::{Exercise, SEEDS, Setting};

use crate::{marks, question, refused, says};

#[test]
fn a_number_may_be_typed_in_any_form() {
    let root = question("answer sqrt(2)/2");
    marks(
        &root,
        Right,
        &[
            "1/sqrt(2)",
            "√2/2",
            "0.707",
            ".7071",
            "cos(pi/4)",
            "1.4142/2",
            "μ = 0.707",
            "7.07e-1",
            r"\frac{\sqrt2}{2}",
        ],
    );
    marks(&root, Close, &["0.71", "0.7"]);
    marks(&root, Wrong, &["0.708", "0.70", "5/7", "70/99", "1", "inf"]);
    marks(&root, Unread, &["", "x", "1/", "0,707", "(1, 2)", "ln(-1)", "answer"]);
    marks(&question("answer -inf"), Right, &["-∞", "−infinity"]);
    marks(&question("answer -inf"), Wrong, &["inf", "-1e300"]);
}

#[test]
fn extra_digits_are_never_wrong() {
    for wanted in
        [2.0 / 3.0, 0.99996, 1.00049, 0.051709180756, 1234.5678, 9.995, 3.1e-9, -26.0 / 27.0f64]
    {
        let exercise = question(&format!("answer {wanted:e}"));
        for decimals in 2..17 {
            marks(&exercise, Right, &[&format!("{wanted:.decimals$e}")]);
        }
    }
    marks(&question("answer 0.0517"), Right, &["0.05170918"]);
    marks(&question("answer 1/sqrt(2)"), Right, &["0.70712"]);
}

#[test]
fn near_misses_are_not_blamed_on_rounding() {
    marks(&question("answer 3999"), Wrong, &["4000", "3998"]);
    marks(&question("answer 11"), Wrong, &["10", "10.97/1.1", "12"]);
    marks(&question("answer 1/11"), Wrong, &["0.1", "0"]);
    marks(&question("answer 1"), Wrong, &["0.99", "1.01", "0.999"]);
    marks(&question("answer 0"), Wrong, &["0.0001"]);
    marks(&question("answer 0.1 + 0.2 - 0.3"), Right, &["0", "0.000"]);
    marks(&question("answer (1, 1e-4)"), Close, &["(1.000, 0.000)"]);
    marks(&question("answer 2/3"), Close, &["0.67", "0.666"]);
    marks(&question("answer pi\ndigits 5"), Close, &["3.14"]);
}

#[test]
fn vectors_and_matrices_take_the_usual_spellings() {
    let vector = question("answer (6, 3, 2)/11");
    marks(
        &vector,
        Right,
        &[
            "[6/11; 3/11; 2/11]",
            "0.545, 0.273, 0.182",
            "[0.545 0.273 0.182]",
            "(1/11)(6,3,2)",
            "x = (6,3,2)/11",
            "(6/11, 3/11, 2/11)ᵀ",
            "(1, 1, 1) - (5, 8, 9)/11",
        ],
    );
    marks(&question("answer (max(1, 2), -3)"), Right, &["(2, −3)", "2, -3", "[2 -3]"]);
    let matrix = question("answer [3/4, -1/2; 1/4, 1]");
    marks(
        &matrix,
        Right,
        &[
            "[0.75 -0.5; 0.25 1]",
            "[[3/4, -1/2], [1/4, 1]]",
            "[3 -2; 1 4]/4",
            "((0.75, -0.5), (0.25, 1))",
            "0.75, -0.5; 0.25, 1",
        ],
    );
    marks(&matrix, Unread, &["(0.75, -0.5, 0.25, 1)", "[1 2; 3]"]);
    says(&matrix, "[3 1; -2 4]/4", "transpose");
    says(&matrix, "[3 2; 1 4]/4", "sign of entry (1, 2)");
}

#[test]
fn the_likely_slip_is_named() {
    let vector = question("answer (0.8, 0.2)\nwrong (1/2, 1/2): Equal shares.");
    says(&vector, "(-0.8, -0.2)", "sign");
    says(&vector, "(0.2, 0.8)", "swapped");
    says(&vector, "(4, 1)", "5 times");
    says(&vector, "(0.8, 0.3)", "entry 2");
    assert_eq!(vector.check("(0.5, 0.5)").reason, Some(0));
    says(&question("answer 4"), "0.25", "reciprocal");
    let fenced =
        question("minimize (x-2)^2 + (y-2)^2\nsubject to x <= 1, y <= 3/2\nanswer (1, 3/2)");
    says(&fenced, "(1, 2)", "$g_2$ is left out");
}

#[test]
fn every_seed_has_its_own_answer() {
    let exercise = Exercise::read(
        "vary a = 3, 1..9\nvary b = 4, 1..9\nrequire a != b\nlet r = norm(a, b)\nanswer (a, b)/r",
    )
    .unwrap();
    assert!(exercise.audit().unwrap().len() > 15);
    for seed in 0..SEEDS {
        let posed = exercise.pose(seed).unwrap();
        let digits: Vec<f64> =
            posed.numbers().chars().filter_map(|c| c.to_digit(10)).map(f64::from).collect();
        let (a, b) = (digits[0], digits[1]);
        marks(&posed, Right, &[&format!("({:.4}, {:.4})", a / a.hypot(b), b / a.hypot(b))]);
        marks(&posed, Wrong, &[&format!("({b}, {a})/{}", a.hypot(b))]);
        marks(&posed, Unread, &["(a, b)/r"]);
    }
    let first = exercise.pose(0).unwrap();
    assert_eq!(
        first.mathml("answer", Setting::Alone).unwrap(),
        "<mo>(</mo><mn>0.6</mn><mo>,</mo><mn>0.8</mn><mo>)</mo>"
    );
    assert_eq!(
        first.mathml("b/a", Setting::Base).unwrap(),
        "<mo>(</mo><mfrac><mn>4</mn><mn>3</mn></mfrac><mo>)</mo>"
    );
    assert!(first.mathml("a - b", Setting::Term).unwrap().starts_with("<mo>(</mo>"));
}

#[test]
fn a_choice_needs_all_the_right_options_and_no_other() {
    let choice = question(&Exercise::choice_statement(&[true, false, true]));
    marks(&choice, Right, &["1 3", "3 1"]);
    marks(&choice, Wrong, &["1", "1 1", "1 2 3"]);
    marks(&choice, Unread, &["", "0", "4"]);
    assert_eq!(choice.check("2").reason, Some(1));
}

#[test]
fn faulty_exercises_are_refused_by_line() {
    refused("answer 1/3\nwrong 0.3333", 2, "accepts this wrong answer");
    refused("vary a = 3, 1..4\nanswer a^2\nwrong 2a", 3, "a = 2");
    refused("vary a = 1, 0\n\nanswer 1/a", 3, "a = 0");
    refused("vary a = 1, 2\nrequire a > 1\nanswer a", 2, "first values");
    refused("answer 1\nanswer 2", 2, "one `answer`");
    refused("answer 1\nminimize x^", 2, "");
    refused("let a = b\nanswer 1", 1, "`b`");
    refused("wrong 1", 1, "needs an `answer`");
}

#[test]
fn no_text_panics() {
    const PIECES: [&str; 24] = [
        "(", ")", "[", "]", ",", ";", "1", "0.25", "-", "x", "=", "é", "∞", "^T", " ", "max", "e",
        "1e999", "/", ".", "\n", "²", "{", "|",
    ];
    let sources = [
        "answer (1, 2)",
        "answer [1 2; 3 4]",
        "for x\nanswer x",
        "answer (1, 1)\ngoal x = y",
        "min x^2+y^4\nstart (1, 1)\nmethod gradient\nstep 1",
    ];
    let (questions, mut state) = (sources.map(question), 1u64);
    for round in 0..3000 {
        let mut piece = || {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            PIECES[(state >> 33) as usize % PIECES.len()]
        };
        let text: String = (0..1 + round % 8).map(|_| piece()).collect();
        assert!(!questions[round % 5].check(&text).message.is_empty());
        let source = format!("vary a = {text}\nanswer {text}\nwrong {text}");
        if let Err(fault) = Exercise::read(&source).and_then(|exercise| exercise.pose(1)) {
            assert!(source.get(fault.span).is_some());
        }
    }
}

#[test]
fn fractions_may_stand_between_spaces_and_named_entries_get_advice() {
    let matrix = question("answer [[3/4, -1/2], [-1/2, 1]]");
    marks(&matrix, Right, &["[3/4 -1/2; -1/2 1]", "[3/4 -1/2; 0 - 1/2, 1]"]);
    for typed in ["x=0.8, y=0.2", "(x = 0.8, y = 0.2)"] {
        says(&question("answer (4, 1)/5"), typed, "only the values");
    }
}

#[test]
fn a_point_hears_its_verdict_only_if_the_goal_asks_about_that() {
    let problem = "minimize x + 2y\nsubject to x, y >= 0";
    let placed = question(&format!("{problem}\ngoal x = 2 and y = 1\nanswer (2, 1)"));
    says(&placed, "(3, 1)", "does not have the property");
    let solved = question(&format!("{problem}\ngoal kkt\nanswer (0, 0)"));
    says(&solved, "(3, 1)", "Not a minimum");
}
