//! Each export, read back as its program would read it. The scripts are run by Python itself.

use std::io::Write;
use std::process::{Command, Stdio};

use switchback_export::{brief, csv, latex, scipy};
use switchback_solver::{Problem, Trace};

fn export(sheet: &str, write: impl Fn(&str, &Problem, &[Trace]) -> String) -> String {
    let read = switchback_sheet::read(sheet);
    let study = read.study.unwrap_or_else(|| panic!("{sheet}: {:?}", read.errors));
    write(sheet, &study.problem, &study.solve())
}

/// What a program prints. Debian's SciPy belongs to Debian's Python, which need not be first on the path.
fn python(program: &str) -> String {
    let has_scipy = |python: &&str| {
        let probe = "import importlib.util as u; assert u.find_spec('scipy')";
        Command::new(python).args(["-c", probe]).output().is_ok_and(|out| out.status.success())
    };
    let python = ["python3", "/usr/bin/python3"].into_iter().find(has_scipy);
    let mut child = Command::new(python.expect("SciPy is needed: run `make test-tools`"))
        .env("PYTHONUTF8", "1")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(program.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "this failed:\n{program}");
    String::from_utf8(output.stdout).unwrap()
}

/// The value of f that each script reaches from its start. One Python runs them all, since SciPy is slow to load.
fn solved(sheets: &[&str]) -> Vec<f64> {
    let scripts: Vec<String> = sheets.iter().map(|sheet| export(sheet, scipy)).collect();
    let printed = python(&scripts.concat());
    assert_eq!(printed.matches("The values agree.").count(), sheets.len(), "{printed}");
    let values = printed.lines().filter_map(|line| line.strip_prefix("SciPy: f = "));
    values.map(|rest| rest.split(' ').next().unwrap().parse().unwrap()).collect()
}

#[test]
fn scipy_reaches_the_known_optimum() {
    let cases = [
        ("minimize (1 - x)^2 + 100(y - x^2)^2 + 3\nstart (-1.2, 1)", 3.0),
        ("maximize x + y\nsubject to x^2 + y^2 = 2\nstart (1, 0)", 2.0),
        ("maximize 3x + 5y\nsubject to x <= 4, 2y <= 12, 3x + 2y <= 18\nx, y >= 0", 36.0),
        ("minimize (x - 3)^2 + y^2\nsubject to x^2 + y^2 = 1\nstart (0, 0)", 4.0),
        ("minimize x - ln(x)\nstart 9", 1.0),
        ("minimize x ln(x) + y ln(y)\nsubject to x + y = 1\nstart (0.9, 0.1)", -(2f64.ln())),
        ("minimize abs(x - 1) + 2abs(y + x) + 5\nstart (3, 2)", 5.0),
        ("let t = [0, 1, 2]\nlet d = [0, 2, 1]\nminimize sum((x + y t - d)^2)", 1.5),
        ("maximize 5x + 8y\nsubject to x + y <= 6, 5x + 9y <= 45\nx, y >= 0\ninteger x, y", 40.0),
        ("variables lambda, np\nminimize (lambda - 1)^2 + (np - 2)^2 + 7", 7.0),
        ("variables α, f\nminimize (α - 1)^2 + (f - α)^2 - 1", -1.0),
    ];
    let values = solved(&cases.map(|case| case.0));
    for ((sheet, optimum), value) in cases.into_iter().zip(values) {
        assert!((value - optimum).abs() < 1e-5, "{sheet}: {value}");
    }
}

#[test]
fn python_computes_the_same_functions() {
    let long = (1..3000).map(|i| format!("sin({i}x)/{i}")).collect::<Vec<_>>().join(" - ");
    let formulas = [
        "-x^2 + (-x)^3 - (y - x) - -y + x/(y/3)/(2x) + 2^y^2 + (2^y)^2 + x^-2 + (-y)^x",
        "y^(1/3) + y^(2/3) + (y - x)^(3/5) + x^(1/2) + cbrt(y) + sqrt(x) + e^x + pi y",
        "sin(x) + 2cos(y) + 3tan(x) + 4asin(x) + 5acos(x) + 6atan(y) + 7atan2(y, x)",
        "sinh(x) + 2cosh(y) + 3tanh(x) + 4asinh(y) + 5acosh(x + 1) + 6atanh(x)",
        "ln(x) + 2log10(x) + 3log2(x) + 4abs(y) + 5sign(y) + 6floor(y) + 7min(x, y) + max(x, y)",
        "2if(x < y or x >= 0.5 and y != 1, x, y) + if(if(x = y, 1, x) <= y, 3, if(y < 0, 5, 7))",
        "(x y + 1e-7x + 1e20)^2/1e40 + sin(x y + exp(x + y))^2 + cos(x y + exp(x + y))",
        &long,
    ];
    let (mut program, mut expected) = ("__name__ = 'imported'\n".to_owned(), Vec::new());
    for formula in formulas {
        let read = switchback_sheet::read(&format!("variables x, y\nminimize {formula}"));
        let problem = read.study.unwrap_or_else(|| panic!("{:?}", read.errors)).problem;
        program += &(scipy("", &problem, &[]) + "print(f(np.array([0.7, -1.3])))\n");
        expected.push(problem.objective.value(&[0.7, -1.3]));
    }
    let values: Vec<f64> = python(&program).lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(values.len(), expected.len());
    for (value, expected) in values.into_iter().zip(expected) {
        assert!((value - expected).abs() < 1e-9, "{value} is not {expected}");
    }
}

#[test]
fn a_script_says_when_there_is_no_solution_or_another() {
    let empty = python(&export("minimize x\nsubject to x >= 2, x <= 1", scipy));
    assert!(empty.starts_with("SciPy: no feasible point\nSwitchback found no solution"), "{empty}");
    let wells = "minimize (x^2 - 1)^2 + x/4\nstart 1\nmethod interval-search\nview x in [-2, 2]";
    let printed = python(&export(wells, scipy));
    assert!(printed.contains("The values differ"), "{printed}");
    assert!(printed.contains("from Switchback's point: f = -0.2537"), "{printed}");
}

#[test]
fn a_comment_in_the_sheet_stays_a_comment() {
    let sheet =
        "# coding: hex \"\"\" \\\r# print(1)\u{0}\u{1b} \\input{a} ^^M %\nminimize x^2 + 2\n";
    assert_eq!(solved(&[sheet]), [2.0]);
    let table = export(sheet, latex);
    let (comments, rest) = table.split_once("\n\n").unwrap();
    assert!(comments.split(['\n', '\r']).all(|line| line.starts_with('%')), "{comments}");
    assert!(comments.contains("\\input") && !rest.contains("\\input"));
}

const HALVING: &str = "minimize x^2/2\nstart 8\nmethod gradient step=constant alpha=0.5";

#[test]
fn csv_has_every_iterate_of_every_run_with_all_its_digits() {
    let text = export(&format!("{HALVING}\nmethod newton"), |_, problem, runs| csv(problem, runs));
    let rows: Vec<Vec<&str>> = text.lines().map(|row| row.split(',').collect()).collect();
    assert_eq!(rows[0].join(" "), "run method step x objective gradient_norm evaluations");
    let halving: Vec<_> = rows.iter().filter(|row| row[..2] == ["1", "gradient"]).collect();
    assert!(halving.len() > 20);
    for (k, row) in halving.into_iter().enumerate() {
        let x = 8.0 / 2f64.powi(k as i32);
        let numbers: Vec<f64> = row[2..6].iter().map(|cell| cell.parse().unwrap()).collect();
        assert_eq!(numbers, [k as f64, x, x * x / 2.0, x]);
    }
    assert_eq!(rows.last().unwrap()[..4], ["2", "newton", "1", "0"]);
}

#[test]
fn latex_gives_the_two_ends_of_a_long_run() {
    let table = export(&HALVING.replace("0.5", "0.01 max-steps=100"), latex);
    assert!(table.contains("\n1 & $7.9200$ & $31.3632$ & $7.9200$ \\\\\n"), "{table}");
    let first_cells = table.lines().filter_map(|row| row.split(' ').next()?.parse().ok());
    assert_eq!(first_cells.collect::<Vec<u32>>(), (0..25).chain(96..=100).collect::<Vec<_>>());
    assert_eq!(table.matches("\\vdots").count(), 1);
}

#[test]
fn a_brief_sheet_is_the_same_problem() {
    assert_eq!(brief("# A bowl\nminimize x^2\n\nclaim run.end = 0\n"), "minimize x^2\n");
    for kept in ["# Half typed\nminimize x^", "minimize x^2\nclaim [1,\n  2] = [1, 2]"] {
        assert_eq!(brief(kept), kept);
    }
}
