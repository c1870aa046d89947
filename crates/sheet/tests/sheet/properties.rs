//! What holds for every sheet and edit. The seed is fixed; `PROPTEST_CASES` asks for a longer search.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use switchback_sheet::{Edit, Field, Form, edit, link, read};
use switchback_solver::Sense;

/// Sound sheets in different layouts, each with a definition, two rows of constraints and a start.
const SHEETS: &[&str] = &[
    "# one\nlet a = 2 # two\nlet s = 1 in [0, 3]\nminimize x^2 + y # three\nsubject to x <= s\n           -1 <= y <= 2 # \"four\"\nstart (1, 2)\nmethod sqp tol=1e-3 # five",
    "\u{feff}x + y\r\nx >= 0\r\ny = x - 1; x, y <= 9\r\nlet a = 2\r\nstart 1 2\r\n",
    "let a = 2; max: x y s.t. x <= 1; start (0, 0); method sqp # one\n  2y ≥ x²",
    "min x +\n y s.t. x >= 0\nst y in [0, 1]\nstart x = 0, y = 0\nlet a = [1,\n 2]",
    "\\min_{x} \\quad & x + y \\\\ # one\n\\text{s.t.} \\quad & x \\ge 0, \\\\\n& \\left(y\\right) \\le 1\nlet a = 1\nstart (1, 1)",
];

const SCRAPS: &[&str] = &[
    "x",
    "y",
    "b",
    "x1",
    "2",
    "0,5",
    "+",
    "-",
    "^",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "|",
    ",",
    ";",
    " ",
    " ",
    "#",
    "%",
    "\"",
    "“",
    "<=",
    "=",
    ":",
    "_",
    " in ",
    "max",
    "min ",
    "max(x,y)",
    "minimize ",
    " s.t. ",
    " st ",
    "subject to",
    "start",
    "let ",
    "method ",
    "sqp ",
    "tol=",
    "view ",
    "show ",
    "variables ",
    "binary ",
    "bracket ",
    "f(u)=",
    "[0, 1]",
    "\\",
    "\\\\",
    "\\text{",
    "$",
    "&",
    "²",
    "≤",
    "𝑥",
    "\u{200b}",
    "\u{feff}",
    "\u{a0}",
];

fn line() -> impl Strategy<Value = String> {
    prop::collection::vec(select(SCRAPS), 0..7).prop_map(|scraps| scraps.concat())
}

fn typing(field: usize, text: String) -> Edit {
    match field {
        0 => Edit::Objective(text),
        1 | 2 => Edit::Constraint(field - 1, text),
        3 => Edit::Definition(0, text),
        _ => Edit::StartText(text),
    }
}

fn fields(form: &Form) -> Vec<&Field> {
    [&form.objective]
        .into_iter()
        .chain(&form.constraints)
        .chain(&form.definitions)
        .chain(&form.start)
        .collect()
}

fn any_edit() -> impl Strategy<Value = Edit> {
    (0..19usize, 0..3usize, line(), -2.0..2.0).prop_map(|(kind, index, text, number)| match kind {
        0..5 => typing(kind, text),
        5 => Edit::Sense(if number < 0.0 { Sense::Minimize } else { Sense::Maximize }),
        6 => Edit::AddConstraint(text),
        7 => Edit::RemoveConstraint(index),
        8 => Edit::ShiftConstraint(index, number),
        9 => Edit::RemoveDefinition(index),
        10 => Edit::Slider("s".into(), number),
        11 => Edit::SliderRange("s".into(), [number, 1.0]),
        12 => Edit::AddSlider(text),
        13 => Edit::Start(vec![number; index]),
        14 => Edit::View(vec![("x".into(), [number, 1.0]); index]),
        15 => Edit::AddMethod(text),
        16 => Edit::Method(index, "penalty".into()),
        17 => Edit::RemoveMethod(index),
        _ => Edit::Option(index, "tol".into(), Some(text)),
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn typing_in_a_field_leaves_the_other_rows_alone(sheet in select(SHEETS), field in 0..5usize, keystrokes in [line(), line()]) {
        let (before, mut text) = (read(sheet).form, sheet.to_owned());
        for typed in keystrokes {
            let wanted = typed.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}').to_owned();
            text = edit(&text, &typing(field, typed));
            let after = read(&text);
            if (field == 4 && wanted.is_empty()) || after.form.sliders.len() > before.sliders.len() {
                break;
            }
            let mut expected: Vec<&str> = fields(&before).iter().map(|field| field.text.as_str()).collect();
            let wanted = wanted.replace(['"', '“'], "'");
            expected[field] = &wanted;
            let found: Vec<String> = fields(&after.form).iter().map(|field| field.text.replace(['"', '“'], "'")).collect();
            prop_assert_eq!(found, expected, "{}", text);
            prop_assert_eq!((after.form.sense, after.form.methods.len()), (before.sense, before.methods.len()));

            // New variables and lost ones rightly trouble other fields.
            let span = &fields(&after.form)[field].span;
            let is_about_variables = |message: &str| message.contains("variable") || message.contains("known name");
            for error in after.errors.iter().filter(|error| !is_about_variables(&error.message)) {
                prop_assert!(span.start <= error.span.start && error.span.end <= span.end, "{text}\n{error:?}");
            }
        }
    }

    #[test]
    fn edits_keep_comments(sheet in select(SHEETS), edits in prop::collection::vec(any_edit(), 1..5)) {
        let text = edits.iter().fold(sheet.to_owned(), |text, change| edit(&text, change));
        for comment in sheet.lines().filter_map(|line| line.find('#').map(|at| &line[at..])) {
            prop_assert!(text.lines().any(|line| line.ends_with(comment)), "{text}");
        }
    }

    #[test]
    fn a_shift_moves_one_constraint_by_its_amount(sheet in select(SHEETS), index in 0..2usize, by in -3.0..3.0) {
        let shifted = edit(sheet, &Edit::ShiftConstraint(index, by));
        let (before, after) = (crate::study(sheet).problem, crate::study(&shifted).problem);
        prop_assert_eq!(before.constraints.len(), after.constraints.len());
        for (at, (old, new)) in before.constraints.iter().zip(&after.constraints).enumerate() {
            let moved = old.function.value(&[0.3, 0.7]) - new.function.value(&[0.3, 0.7]);
            prop_assert!((moved - if at == index { by } else { 0.0 }).abs() < 1e-11, "{shifted}");
        }
    }

    #[test]
    fn any_text_can_be_read_edited_and_linked(lines in prop::collection::vec(line(), 0..5), change in any_edit()) {
        let typed = lines.join("\n");
        for text in [edit(&typed, &change), typed] {
            let sheet = read(&text);
            prop_assert_eq!(sheet.study.is_some(), sheet.errors.is_empty(), "{}", text);
            for diagnostic in sheet.errors.iter().chain(&sheet.notes) {
                let mut spans = diagnostic.fixes.iter().map(|fix| &fix.span).chain([&diagnostic.span]);
                prop_assert!(spans.all(|span| text.get(span.clone()).is_some()), "{text}: {diagnostic:?}");
            }
            prop_assert!(fields(&sheet.form).iter().all(|field| text[field.span.clone()] == field.text));
            let sent = link::Link { sheet: text, step: None };
            prop_assert_eq!(link::parse(&link::fragment(&sent)), Ok(Some(sent)));
        }
    }
}
