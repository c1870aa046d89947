//! What holds for every formula. The seed is fixed; `PROPTEST_CASES` asks for a longer search.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use switchback_formula::{Function, Sort, read};

const VARIABLES: [&str; 3] = ["x", "y", "z"];

/// Shapes in which `A` and `B` stand for smaller formulas.
const SMOOTH: &[&str] = &[
    "A+B",
    "A-B",
    "A*B",
    "(A)(B)",
    "A/(B)",
    "-(A)",
    "(A)^2",
    "(A)^3",
    "(A)^-2",
    "(A)^1.5",
    "(A)^(2/3)",
    "(A)^(-1/5)",
    "(A)^(B)",
    "2^(A)",
    "e^(A)",
    "sqrt(A)",
    "cbrt(A)",
    "ln(A)",
    "log10(A)",
    "log2(A)",
    "sin(A)",
    "cos(A)",
    "tan(A)",
    "asin(A)",
    "acos(A)",
    "atan(A)",
    "sinh(A)",
    "cosh(A)",
    "tanh(A)",
    "asinh(A)",
    "acosh(A)",
    "atanh(A)",
    "sec(A)",
    "atan2(A, B)",
    "norm(A, B)",
    "norm(A, B)^2",
    "sum(([1, 2] - (A))^2)",
    r"\frac{A}{B}",
];
const KINKED: &[&str] = &[
    "abs(A)",
    "|(A)|^4",
    "max(A, B)",
    "min(A, B, 1)",
    "sign(A)",
    "floor(A)",
    "ceil(A)",
    "if(A < B, x, A)",
    "if(0 <= A <= 1 or B > 1 and x != y, A, B)",
];

fn formulas(shapes: Vec<&'static str>) -> impl Strategy<Value = String> {
    let leaves = select(&["x", "y", "z", "x", "y", "2", "0.3", "pi"][..]).prop_map(String::from);
    leaves.prop_recursive(4, 16, 2, move |smaller| {
        let parts = (select(shapes.clone()), smaller.clone(), smaller);
        parts.prop_map(|(shape, a, b)| shape.replace('A', &a).replace('B', &b))
    })
}

fn any_formula() -> impl Strategy<Value = String> {
    formulas([SMOOTH, KINKED].concat())
}

fn point() -> impl Strategy<Value = [f64; 3]> {
    [-2.0..2.0, -2.0..2.0, -2.0..2.0]
}

fn parse(text: &str) -> Function {
    Function::parse(text, &VARIABLES).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn same(a: f64, b: f64) -> bool {
    a == b || (a.is_nan() && b.is_nan())
}

/// A central difference, or None where halving the step shows that it cannot be trusted.
fn difference(f: impl Fn(&[f64]) -> f64, x: [f64; 3], i: usize) -> Option<f64> {
    let central = |h: f64| {
        let (mut above, mut below) = (x, x);
        (above[i], below[i]) = (x[i] + h, x[i] - h);
        (f(&above) - f(&below)) / (2.0 * h)
    };
    let (coarse, fine) = (central(2e-5), central(1e-5));
    (f(&x).abs() < 1e3 && (coarse - fine).abs() < 1e-7 * (1.0 + fine.abs())).then_some(fine)
}

const SCRAPS: &[&str] = &[
    "x",
    "y",
    "x1",
    "e",
    "pi",
    "2",
    "0",
    "0,5",
    "1e",
    ".",
    "+",
    "-",
    "*",
    "/",
    "^",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "|",
    "||",
    "‖",
    ",",
    ";",
    " ",
    "_",
    "<",
    "=",
    "sin",
    "log",
    "max",
    "if",
    "sum",
    "norm",
    "and",
    "np.",
    r"\frac",
    r"\sqrt",
    r"\left",
    r"\text{",
    r"\underset{",
    r"\begin{",
    "\\",
    "$",
    "&",
    "²",
    "₁",
    "½",
    "√",
    "𝑥",
    "é",
    "π",
    "\u{200b}",
    "\r\n",
    "x(1)",
    "[0]",
];

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn derivatives_agree_with_differences(text in formulas(SMOOTH.to_vec()), x in point()) {
        let f = parse(&text);
        let (_, gradient, hessian) = f.hessian(&x);
        let agree = |exact: f64, near: Option<f64>| !exact.is_finite() || near.is_none_or(|near| (exact - near).abs() < 1e-4 * (1.0 + near.abs()));
        for i in 0..3 {
            prop_assert!(agree(gradient[i], difference(|x| f.value(x), x, i)), "gradient {i}: {gradient}");
            for j in 0..3 {
                prop_assert!(agree(hessian[(i, j)], difference(|x| f.gradient(x).1[j], x, i)), "hessian {i} {j}: {hessian}");
            }
        }
    }

    #[test]
    fn a_subgradient_of_a_convex_function_supports_it(
        terms in prop::collection::vec(select(&["|x|", "|x-y|", "max(x,y,z)", "norm(x,y)", "max(|x|,|y|)", "max(0,z)^2", "-min(x,-y)", "norm(x-y,z)^3"][..]), 1..4),
        kink in [-1i8..=1, -1..=1, -1..=1],
        y in point(),
    ) {
        let (f, x) = (parse(&terms.join("+")), kink.map(f64::from));
        let (value, slope) = f.gradient(&x);
        prop_assert!(f.value(&y) >= value + (0..3).map(|i| slope[i] * (y[i] - x[i])).sum::<f64>() - 1e-12);
    }

    #[test]
    fn a_grid_agrees_with_single_values(text in any_formula(), x in point(), axes in select(&[(0, 1), (1, 0), (2, 0)][..])) {
        let (f, across, up) = (parse(&text), [-1.5, 0.0, 0.3, 2.0], [-1.0, 0.0, 0.7]);
        for (cell, found) in f.grid(&x, (axes.0, &across), Some((axes.1, &up))).into_iter().enumerate() {
            let mut at = x;
            (at[axes.0], at[axes.1]) = (across[cell % 4], up[cell / 4]);
            prop_assert!(same(found, f.value(&at)), "{at:?}");
        }
        prop_assert!(same(f.grid(&x, (axes.0, &[x[axes.0]]), None)[0], f.value(&x)));
    }

    #[test]
    fn the_engines_sort_agrees_with_the_standard_stable_one(pairs in prop::collection::vec((0..6u8, any::<u8>()), 0..40)) {
        let (mut ours, mut standard) = (pairs.clone(), pairs);
        ours.order_by_key(|pair| pair.0);
        standard.sort_by_key(|pair| pair.0);
        prop_assert_eq!(ours, standard);
    }

    #[test]
    fn a_reading_parses_back(text in any_formula(), x in point()) {
        let formula = read(&text, &VARIABLES).unwrap();
        prop_assert_eq!(&read(&formula.reading, &VARIABLES).unwrap().reading, &formula.reading);
        for printed in [formula.reading, formula.function.text(&VARIABLES.map(String::from))] {
            prop_assert!(printed.ends_with('…') || same(parse(&printed).value(&x), formula.function.value(&x)), "{printed}");
        }
    }

    #[test]
    fn summands_add_up_to_the_function_less_a_constant(text in any_formula(), x in point(), y in point()) {
        let f = parse(&text);
        let terms = |x: &[f64]| f.summands().iter().map(|term| term.value(x)).collect::<Vec<_>>();
        let rest = |x: &[f64]| f.value(x) - terms(x).iter().sum::<f64>();
        let size: f64 = [terms(&x), terms(&y), vec![1.0, rest(&x)]].concat().iter().map(|term| term.abs()).sum();
        prop_assert!(!(size + rest(&y)).is_finite() || (rest(&x) - rest(&y)).abs() <= 1e-12 * size);
    }

    #[test]
    fn any_text_is_read_or_refused_with_spans_on_characters(texts in prop::collection::vec(prop::collection::vec(select(SCRAPS), 0..9), 20)) {
        for text in texts.iter().map(|scraps| scraps.concat()) {
            let diagnostics = match read(&text, &["x", "y", "x1"]) {
                Ok(formula) => {
                    let again = read(&formula.reading, &["x", "y", "x1"]);
                    prop_assert_eq!(again.map(|again| again.reading), Ok(formula.reading), "{}", text);
                    formula.notes
                }
                Err(error) => vec![error],
            };
            for diagnostic in diagnostics {
                let mut spans = diagnostic.fixes.iter().map(|fix| &fix.span).chain([&diagnostic.span]);
                prop_assert!(spans.all(|span| text.get(span.clone()).is_some()), "{text}: {diagnostic:?}");
            }
        }
    }
}

#[test]
fn a_wide_grid_of_a_long_formula_is_done_in_strips() {
    let text: String = (1..=1500).map(|k| format!("+(x-{k})y")).collect();
    let across: Vec<f64> = (0..400).map(f64::from).collect();
    let grid = parse(&text).grid(&[0.0; 3], (0, &across), Some((1, &[1.0, 2.0])));
    let by_gauss = |y: f64| across.iter().map(move |x| y * (1500.0 * x - 750.0 * 1501.0));
    assert_eq!(grid, by_gauss(1.0).chain(by_gauss(2.0)).collect::<Vec<_>>());
}
