//! What people type and paste, each with its reading or the gist of its refusal.

use switchback_formula::{Formula, read};

const VARIABLES: [&str; 5] = ["x", "y", "x1", "x2", "alpha"];

fn formula(text: &str) -> Formula {
    read(text, &VARIABLES).unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// Each line is `typed ⇒ reading`, `typed ⇒ reading ¶ part of a note` or `typed ✗ part of the message`.
/// A refusal may go on `⇒ the text after its first fix`.
fn check(table: &str) {
    let mut faults = Vec::new();
    for line in table.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let (typed, _) = line.split_once(['⇒', '✗']).unwrap();
        let (wanted, typed) = (&line[typed.len()..], typed.trim());
        let (found, is_right) = match read(typed, &VARIABLES) {
            Ok(Formula { reading, notes, .. }) => {
                let (text, note) =
                    wanted.split_once(" ¶ ").map_or((wanted, None), |(a, b)| (a, Some(b)));
                let has_note = note.map_or(notes.is_empty(), |note| {
                    notes.iter().any(|n| n.message.contains(note))
                });
                (format!("{reading} {notes:?}"), text == format!("⇒ {reading}") && has_note)
            }
            Err(error) => {
                let (gist, mended) =
                    wanted.split_once(" ⇒ ").map_or((wanted, None), |(a, b)| (a, Some(b)));
                let fixed = error.fixes.first().map(|fix| fix.apply(typed));
                let has_gist =
                    gist.strip_prefix("✗ ").is_some_and(|gist| error.message.contains(gist));
                (
                    format!("{error} {fixed:?}"),
                    has_gist && mended.is_none_or(|text| Some(text) == fixed.as_deref()),
                )
            }
        };
        if !is_right {
            faults.push(format!("{line}\n    gave {found}"));
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn products_need_no_sign() {
    check(
        "2x ⇒ 2*x
        xy ⇒ x*y
        x(x+1) ⇒ x*(x + 1)
        (x)(y)+4 ⇒ x*y + 4
        4x-xln(x) ⇒ 4*x - x*ln(x)
        2pi x ⇒ 2*pi*x
        2πx ⇒ 2*pi*x
        x1x2 ⇒ x1*x2
        xe^x ⇒ x*e^x
        xexp(y) ⇒ x*exp(y)
        x^2y^2 ⇒ x^2*y^2
        alphax ⇒ alpha*x
        max(2,3)x ⇒ max(2, 3)*x
        [x+1]^2{y} ⇒ (x + 1)^2*y
        1/2 x ⇒ 1/2*x
        (1/2)x ⇒ 1/2*x
        1/2x ⇒ 1/2*x ¶ (2x)
        1/(2)(x) ⇒ 1/2*x ¶ below the line
        e^2x ⇒ e^2*x ¶ (2x)
        e^x(x+1) ⇒ e^x*(x + 1) ¶ exponent
        e^-x^2/2 ⇒ e^(-x^2)/2 ¶ exponent
        x^1/2 ⇒ x^1/2 ¶ (1/2)
        x^2/2 ⇒ x^2/2
        5*10^-3 x ⇒ 5*10^(-3)*x
        ex ⇒ e*x ¶ e^x
        y(2) ⇒ y*2 ¶ not a function
        2 3 ✗ Two numbers
        1.2.3 ✗ Two numbers
        (x-2)4 ✗ power or a factor ⇒ (x-2)^4
        x 2 ✗ power or a factor ⇒ x^2",
    );
}

#[test]
fn signs_powers_and_numbers() {
    check(
        "-x^2 ⇒ -x^2
        (-x)^2 ⇒ (-x)^2
        2^3^2 ⇒ 2^(3^2)
        2^(3)^2 ⇒ 2^(3^2)
        x^-2 ⇒ x^(-2)
        x**2*y ⇒ x^2*y
        x - -y ⇒ x - (-y)
        +x*-y ⇒ x*(-y)
        x-(y-1) ⇒ x - (y - 1)
        x/(2y) ⇒ x/(2*y)
        1e-3x ⇒ 0.001*x
        2e-x ⇒ 2*e - x
        .5x+5. ⇒ 0.5*x + 5
        1E+20 ⇒ 1e20
        1e999 ✗ too large
        x^2+ ✗ missing after `+`
        x*/y ✗ between `*` and `/`
        ✗ Type a formula
        (x+1 ✗ never closed ⇒ (x+1)
        x+1) ✗ closes no bracket ⇒ x+1
        (x+1] ✗ closed by ⇒ (x+1)
        x! ✗ factorial
        x <= 1 ✗ subject to
        [x, y] ✗ list",
    );
}

#[test]
fn functions_with_and_without_brackets() {
    check(
        "SIN(x) ⇒ sin(x)
        sin x + 1 ⇒ sin(x) + 1
        sin 2x ⇒ sin(2*x)
        sin 2 pi x ⇒ sin(2*pi*x)
        sin x cos y ⇒ sin(x)*cos(y)
        sinxcosy ⇒ sin(x)*cos(y)
        sin x^2 ⇒ sin(x^2)
        sin(x)^2 ⇒ sin(x)^2
        cos^2(x) ⇒ cos(x)^2
        cos^2 x ⇒ cos(x)^2
        x ln x ⇒ x*ln(x)
        ln ln x ⇒ ln(ln(x))
        ln|x| ⇒ ln(abs(x))
        sin xy ⇒ sin(x*y) ¶ applied to `xy`
        sin x y ⇒ sin(x)*y ¶ applied to `x`
        sin x/2 ⇒ sin(x)/2 ¶ applied to `x`
        sin2x ⇒ sin(2*x) ¶ applied to `2x`
        sin^-1(x) ⇒ asin(x) ¶ inverse
        ln^-1(x) ✗ ambiguous
        log(x) ⇒ ln(x) ¶ natural
        log10(100x) ⇒ log10(100*x)
        log_2(x) ⇒ log2(x)
        log_3(x) ✗ ln(x)/ln(3)
        log_3x ✗ ln(x)/ln(3)
        log(x, 2) ✗ base b
        sin2(x) ✗ sin^2 ⇒ sin^2(x)
        sine(x) ✗ `sin` ⇒ sin(x)
        sine x ✗ `sin` ⇒ sin x
        cosine(x) ✗ `cos`
        sqr(x) ✗ `sqrt`
        mxa(x,y) ✗ `max`
        lg(x) ✗ `log10`
        In(x) ✗ `ln`
        norm(x, 2) ⇒ norm(x, 2) ¶ kind of norm
        gamma(x) ✗ not a known name
        erf(x) ✗ no function
        max x ✗ brackets
        atan2(y) ✗ 2 arguments
        bx ✗ `b` is not
        bsin(x) ✗ `b` is not
        X^2 ✗ `x` ⇒ x^2
        if(0 < x <= 1 or not, 1, 2) ✗ `not`
        if(0 < x <= 1 or (y > 2 and x != 3), 1, 2) ⇒ if(0 < x <= 1 or y > 2 and x != 3, 1, 2)
        if(x, 1, 2) ✗ condition
        (x > 0)*x ✗ not a number",
    );
}

#[test]
fn bars_pair_up() {
    check(
        "|x|+|y| ⇒ abs(x) + abs(y)
        ||x-5|-4| ⇒ abs(abs(x - 5) - 4)
        |x||y| ⇒ abs(x)*abs(y)
        2|x|y ⇒ 2*abs(x)*y
        |x|x + 2|y| ⇒ abs(x)*x + 2*abs(y)
        |x - |y|| ⇒ abs(x - abs(y))
        ||x| - |y|| ⇒ abs(abs(x) - abs(y))
        |x - 2|y|| ⇒ abs(x - 2*abs(y)) ¶ inner
        |2|x| - 1| ⇒ abs(2*abs(x) - 1) ¶ inner
        ||(x, y)|| ⇒ norm([x, y])
        ‖x - 1, y‖² ⇒ norm(x - 1, y)^2
        |x ✗ never closed ⇒ |x|",
    );
}

#[test]
fn a_decimal_comma_is_never_read_as_something_else() {
    check(
        "0,5x ✗ `0.5` ⇒ 0.5x
        x^2 + 1,25 ✗ `1.25`
        (0,5x)^2 ✗ `0.5`
        sin(0,5x) ✗ `0.5`
        x^{0,5} ✗ `0.5`
        0{,}5x ✗ `0.5`
        |x - 0,5| ✗ `0.5`
        [0,5x]^2 ✗ `0.5`
        max(0,5x; y) ✗ `0.5`
        max(0,5x, y) ✗ `0.5`
        sum([1,5, 2,5]) ✗ `1.5`
        max(0,5x) ⇒ max(0, 5*x)
        sum([1,2,3, 4,5,6]) ⇒ sum([1, 2, 3, 4, 5, 6])",
    );
}

#[test]
fn unicode_from_phones_and_pdfs() {
    check(
        "x²+y³ ⇒ x^2 + y^3
        x⁻¹⁰ ⇒ x^(-10)
        x₁²x₂ ⇒ x1^2*x2
        x–y−1 ⇒ x - y - 1
        2·x×y÷3 ⇒ 2*x*y/3
        （x＋４）^2 ⇒ (x + 4)^2
        𝑥²+𝐲+𝛼𝜋 ⇒ x^2 + y + alpha*pi
        x\u{a0}+\u{200b}\u{2009}y ⇒ x + y
        √x+√(x+y) ⇒ sqrt(x) + sqrt(x + y)
        √2x ⇒ sqrt(2)*x ¶ under the root
        ∛x ⇒ cbrt(x)
        ½x² ⇒ 1/2*x^2
        2½ ✗ mixed number
        sin²x ⇒ sin(x)^2
        e⁻ˣ ⇒ e^(-x)
        ⌊x⌋ ⇒ floor(x)
        х^2 ✗ `x`
        y2 ✗ `y^2`
        e2x ✗ `e^(2x)`
        x \u{f8ff} y ✗ U+F8FF",
    );
}

#[test]
fn pasted_tex() {
    check(
        r"\frac12 x_1^{2} ⇒ 1/2*x1^2
        \frac{x+y}{2}\cdot\left(x-1\right) ⇒ (x + y)/2*(x - 1)
        \frac1x + \frac x2 + \dfrac\pi2y ⇒ 1/x + x/2 + pi/2*y
        2\frac{x}{y}^2 ⇒ 2*(x/y)^2
        $x_{1}x_2\,\mathrm{e}^{-x}$ ⇒ x1*x2*e^(-x)
        \[ \sqrt{x}+\sqrt[3]{y}+\sqrt[5]{x}. \] ⇒ sqrt(x) + cbrt(y) + x^(1/5)
        \sin^2\alpha+\cos\left(2\pi x\right) ⇒ sin(alpha)^2 + cos(2*pi*x)
        x\ln x+\ln2 ⇒ x*ln(x) + ln(2)
        \log_{10} x ⇒ log10(x)
        \left|x\right|+\lvert y\rvert+\|x\| ⇒ abs(x) + abs(y) + norm(x)
        \max\{x,y\}+\operatorname{abs}\left(x\right) ⇒ max(x, y) + abs(x)
        x^\frac13 ⇒ x^(1/3)
        x^2_1 + x^{3}_{2} ⇒ x1^2 + x2^3
        \|(x, y)\|_2^2 ⇒ norm([x, y])^2
        \|x\|_1 ✗ other norms
        x^\top x ✗ no vectors
        \sum_{i=1}^n x ✗ sum(
        \int x ✗ `\int`
        \begin{cases} x \end{cases} ✗ if(",
    );
}

#[test]
fn pasted_programs() {
    check(
        "np.exp(x[0])*x[1] ⇒ exp(x1)*x2
        x[1]**2 ⇒ x2^2 ¶ count from 0
        x[2] ✗ `x3`
        y[0] ✗ count from 0
        np.linalg.norm(np.array([x, y])) ⇒ norm([x, y])
        math.pow(x, 2) + Math.PI ⇒ pow(x, 2) + pi
        np.where(x > 0, np.maximum(x, y), 0) ⇒ if(x > 0, max(x, y), 0)
        x.^2 + 2.*x.*y./3; ⇒ x^2 + 2*x*y/3
        x(1).^2 + exp(2)*x(2) ✗ ambiguous ⇒ x1.^2 + exp(2)*x2
        sum([1 -2 3]) + [1 - 2] ⇒ sum([1, -2, 3]) + (1 - 2)
        Sin[x]^2 + E^x + Sqrt[2] Pi ⇒ sin(x)^2 + e^x + sqrt(2)*pi
        x @ y ✗ matrix",
    );
}

#[test]
fn only_a_literal_odd_denominator_takes_the_real_root() {
    let at_minus_eight = |text| formula(text).function.value(&[-8.0, 3.0, 0.0, 0.0, 0.0]);
    let roots = [
        "x^(1/3)",
        "x^(2/3)",
        "x^(-1/3)",
        "x^-(1/3)",
        r"x^{\frac{4}{3}}",
        "(-32)^(1/5)",
        "x^(4/2)",
    ];
    assert_eq!(roots.map(at_minus_eight), [-2.0, 4.0, -0.5, -0.5, 16.0, -2.0, 64.0]);
    assert!(
        ["x^(1/2)", "x^0.2", "x^(1/y)", "x^(2/6)"].map(at_minus_eight).iter().all(|v| v.is_nan())
    );
}

#[test]
fn an_error_is_placed_in_the_text_as_typed() {
    let typed = "\u{feff}𝑥² +\r\n \\frac12·β";
    let error = read(typed, &VARIABLES).unwrap_err();
    assert_eq!((&typed[error.span.clone()], error.line_column(typed)), ("β", (2, 10)));
}

#[test]
fn mathml_looks_like_a_textbook() {
    let shown = |text| {
        formula(text)
            .mathml
            .replace(r#" stretchy="false""#, "")
            .replace("<mrow>", "")
            .replace("</mrow>", "")
            .replace("<mo>&#x2062;</mo>", "")
    };
    assert_eq!(
        shown("(x1 - 1)^2/(2*alpha)"),
        "<math><mfrac><msup><mo>(</mo><msub><mi>x</mi><mn>1</mn></msub><mo>−</mo><mn>1</mn><mo>)</mo><mn>2</mn></msup>\
         <mn>2</mn><mi>α</mi></mfrac></math>"
    );
    assert_eq!(shown("((x))*2"), "<math><mi>x</mi><mo>⋅</mo><mn>2</mn></math>");
    assert!(shown("x1^2").contains("<msubsup><mi>x</mi><mn>1</mn><mn>2</mn>"));
    assert!(shown("(1/2)^x").contains("<mo>(</mo><mfrac>"));
    assert!(shown("x*(-y)").contains("<mo>(</mo>"));
    assert!(shown("if(x < 1, 1, 2)").contains("&lt;"));
}

#[test]
fn two_hundred_levels_fit_the_browser_stack_and_one_more_is_refused() {
    let shapes = [
        ("(", ")"),
        ("sin(", ")"),
        ("sin ", ""),
        ("x^", ""),
        ("e^(", ")"),
        ("|1+", "|"),
        ("√", ""),
        (r"\frac{1}{", "}"),
        ("1+2*-(", ")^2"),
        ("if(x<0 or x<1 and 1<1+2*-x^", ",1,2)"),
        ("sin^2(1+2x^", ")"),
    ];
    let nest = |(open, close): (&str, &str), levels| {
        format!("{}x{}", open.repeat(levels), close.repeat(levels))
    };
    let run = move || {
        for shape in shapes {
            let levels = if shape.0.ends_with("x^") && shape.0.len() > 2 { 100 } else { 200 };
            formula(&nest(shape, levels)).function.hessian(&[0.5; 5]);
            assert!(
                read(&nest(shape, levels + 1), &VARIABLES).unwrap_err().message.contains("nesting"),
                "{shape:?}"
            );
        }
        formula(&nest(("if(x<0 or x<1 and 1<1+2*-", ",1,2)"), 200));
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(run).unwrap().join().unwrap();
}

#[test]
fn a_long_flat_formula_is_not_nested() {
    let long = formula(&"+(x-1)^2".repeat(9001));
    assert_eq!(long.function.gradient(&[2.0, 0.0, 0.0, 0.0, 0.0]).1[0], 18002.0);
    assert_eq!(long.function.summands().len(), 9001);
    assert!(long.mathml.len() < 1000 && long.function.text(&[]).ends_with('…'));
    assert_eq!(formula(&("-".repeat(20_000) + "x")).reading, "x");
    assert!(read(&"x+".repeat(50_001), &VARIABLES).unwrap_err().message.contains("100 kB"));
}
