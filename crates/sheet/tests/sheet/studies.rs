//! What a sound sheet yields beyond its formulas: the start, options, view, panels and fit.

use switchback_sheet::{Panel, Slider, read};
use switchback_solver::options::Value;
use switchback_solver::registry;

use crate::study;

#[test]
fn a_start_may_be_written_in_many_ways() {
    for start in [
        "(1, -2)",
        "x0 = (1, -2)^T",
        "1, -2",
        "[1 -2]",
        "1 -2",
        "(1; -2)",
        "at y = -2, x = 1",
        "= (a, -2a)",
        "(1,-2)",
        "p",
    ] {
        let text = format!("let a = 1\nlet p = [1, -2]\nmin x + y\nstart {start}");
        assert_eq!(study(&text).problem.start.as_slice(), [1.0, -2.0], "{start}");
    }
}

#[test]
fn a_chosen_start_is_plain_strictly_inside_and_not_stationary() {
    let twenty: Vec<String> = (1..=20).map(|i| format!("x{i}")).collect();
    let simplex = format!("min {0}\n{1} >= 0\n{0} <= 1", twenty.join(" + "), twenty.join(", "));
    for text in [
        "(x+1)^2 + (y-2)^2",
        "abs(x+1) + y^2",
        "x - ln(x)",
        "-ln(x) - ln(y) - ln(1 - x - y)",
        "-sqrt(1 - (x-50)^2 - (y+70)^2)",
        "ln(x - 500) + ln(501 - x)",
        "-exp(-100x^2)",
        "min x s.t. x^2 + y^2 <= 1e-4",
        "min x s.t. 13 <= x <= 14, -200 <= y <= -199, x + z = 1",
        &simplex,
    ] {
        let problem = study(text).problem;
        let x = problem.start.as_slice();
        let (value, gradient) = problem.objective.gradient(x);
        assert!(value.is_finite() && gradient.norm() > 1e-3, "{text}: {x:?}");
        assert!(
            problem.constraints.iter().all(|c| c.is_equality() || c.function.value(x) < 0.0),
            "{text}: {x:?}"
        );
        assert!(x.iter().all(|v| v.to_string().len() <= 7), "{text}: {x:?}");
    }
    assert_ne!(study("abs(x+1) + y^2").problem.start[0], -1.0);
}

#[test]
fn a_chosen_start_lies_in_the_bracket_or_the_view() {
    assert!((100.0..100.1).contains(&study("x^2\nbracket [100, 100.1]").problem.start[0]));
    let start = study("x^2 + y^2\nview x in [-9, -8], y in [0, 1e-3]").problem.start.clone();
    assert!((-9.0..-8.0).contains(&start[0]) && (0.0..1e-3).contains(&start[1]), "{start}");
}

#[test]
fn options_take_formulas_sliders_and_words() {
    let text = "let a = 0.5 in [0, 1]\nlet exact = 1\nx^2\nmethod Gradient step=constant, alpha = a / 2 tol=1e-3\nmethod gradient step=exact";
    let (sheet, plans) = (read(text), study(text).plans);
    assert_eq!(plans[0].options.given("alpha"), Some(&Value::Number(0.25)));
    assert_eq!(plans[1].options.word("step"), "exact");
    assert_eq!(sheet.form.methods[0].id, "gradient");
    assert_eq!(sheet.form.methods[0].options[1], ("alpha".to_owned(), "a / 2".to_owned()));
    assert_eq!(sheet.form.sliders, [Slider { name: "a".into(), value: 0.5, range: [0.0, 1.0] }]);
    assert_eq!(sheet.form.definitions.len(), 1);
    assert_eq!(study("x^2").plans[0].entry.id, registry::DEFAULT);
}

#[test]
fn options_take_flags_lists_and_rows() {
    let given = |wanted: fn(&switchback_solver::options::Spec) -> bool, value: &str| {
        let mut options = registry::all()
            .flat_map(|entry| entry.options().into_iter().map(move |spec| (entry.id, spec)));
        let (id, spec) = options.find(|found| wanted(found.1)).unwrap();
        study(&format!("x^2 + y^2\nmethod {id} {}{value}", spec.name)).plans[0]
            .options
            .given(spec.name)
            .cloned()
    };
    assert_eq!(given(|spec| spec.is_flag(), ""), Some(Value::Word("on".into())));
    assert_eq!(given(|spec| spec.list, "=[1, 1/2]"), Some(Value::List(vec![1.0, 0.5])));
    for rows in ["=[[1,0],[0,2]]", "=[(1, 0), (0, 2)]", " = [1 0; 0 2]"] {
        assert_eq!(
            given(|spec| spec.rows, rows),
            Some(Value::Rows(vec![vec![1.0, 0.0], vec![0.0, 2.0]]))
        );
    }
}

#[test]
fn views_panels_and_whole_numbers() {
    let found =
        study("x + y + z\nview z in [0, pi], -1 <= x <= 1\nshow Line Search, kkt\ninteger z");
    assert_eq!(found.view, [Some([-1.0, 1.0]), None, Some([0.0, std::f64::consts::PI])]);
    assert_eq!(found.show, [Panel::LineSearch, Panel::Kkt]);
    assert_eq!(found.problem.integer, [false, false, true]);
    assert_eq!(study("x + y\nview [-2, 2]").view, [Some([-2.0, 2.0]); 2]);
    assert_eq!(study("x + y\nview [0, 1] × [2, 3]").view, [Some([0.0, 1.0]), Some([2.0, 3.0])]);
}

#[test]
fn a_fit_is_found_however_the_residual_is_written() {
    let sheet = |objective| {
        format!(
            "let d = [2, 4, 7]\nlet t = [0, 1, 2]\nlet w = [1, 1, 3]\nlet r = x t + y - d\nlet m(s) = x s + y\nmin {objective}"
        )
    };
    for objective in [
        "sum((x t + y - d)^2)",
        "sum((d - x t - y)^2)/2 + x^2",
        "sum(|d - m(t)|)",
        "sum(w r^2)",
        "sum(if(|r| < 1, r^2/2, |r| - 1/2))",
        "norm(r)",
        "max(|x t - d + y|)",
    ] {
        let fit = study(&sheet(objective)).fit.unwrap_or_else(|| panic!("{objective}"));
        assert_eq!((fit.input_name.as_str(), fit.output_name.as_str()), ("t", "d"), "{objective}");
        assert_eq!((fit.inputs, fit.outputs), (vec![0.0, 1.0, 2.0], vec![2.0, 4.0, 7.0]));
        assert_eq!(fit.model.value(&[3.0, 5.0, 10.0]), 35.0, "{objective}");
    }
    for objective in [
        "sum((x - d)^2)",
        "sum((x (t - mean(t)) - d)^2)",
        "sum(ln(1 + exp(-d x t)))",
        "sum((x t + y w - d)^2)",
    ] {
        assert!(study(&sheet(objective)).fit.is_none(), "{objective}");
    }
}

#[test]
fn a_slider_may_move_a_datum_of_a_fit() {
    let sheet = "let s = 3 in [0, 5]\nlet t = [0, 1]\nlet d = [1, s]\nmin sum((x t + y - d)^2)";
    assert_eq!(study(sheet).fit.unwrap().outputs, [1.0, 3.0]);
}
