//! Values, derivatives and structure, against answers worked by hand.

use switchback_formula::Function;

fn parse(text: &str) -> Function {
    Function::parse(text, &["x", "y"]).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn texts(functions: &[Function]) -> Vec<String> {
    functions.iter().map(|f| f.text(&["x".into(), "y".into()])).collect()
}

#[test]
fn derivatives_are_exact_even_where_the_chain_rule_meets_zero_times_infinity() {
    for (text, x, gradient, hessian) in [
        ("100(y-x^2)^2+(1-x)^2", [-1.0, 2.0], [396.0, 200.0], [402.0, 400.0, 400.0, 200.0]),
        ("x^2+y^3", [0.0, 0.0], [0.0, 0.0], [2.0, 0.0, 0.0, 0.0]),
        ("x^1+y^0", [0.0, 0.0], [1.0, 0.0], [0.0; 4]),
        ("abs(x)^2+norm(x,y)^2", [0.0, 0.0], [0.0, 0.0], [4.0, 0.0, 0.0, 2.0]),
        ("(x^2+y^2)^1.5", [0.0, 0.0], [0.0, 0.0], [0.0; 4]),
        ("if(x<0, ln(-x), x^2)", [3.0, 0.0], [6.0, 0.0], [2.0, 0.0, 0.0, 0.0]),
        ("max(x,0)-max(-x,0)", [0.0, 0.0], [1.0, 0.0], [0.0; 4]),
    ] {
        let (_, g, h) = parse(text).hessian(&x);
        assert_eq!((g.as_slice(), h.as_slice()), (&gradient[..], &hessian[..]), "{text}");
    }
}

#[test]
fn a_slope_survives_a_root_of_zero() {
    for (text, gradient) in [
        ("cbrt(x^3)", [1.0, 0.0]),
        ("cbrt(8x^3+x^4-y^3)", [2.0, -1.0]),
        ("(x^(1/3))^3+3y", [1.0, 3.0]),
        ("sqrt(x)^2-sqrt(y)*sqrt(4y)", [1.0, -2.0]),
        ("sin(cbrt(x))^3", [1.0, 0.0]),
        ("x*cbrt(x)+sqrt(y^4)", [0.0, 0.0]),
        ("sqrt(x^2)+x+sqrt(y)", [1.0, f64::INFINITY]),
    ] {
        assert_eq!(parse(text).gradient(&[0.0, 0.0]).1.as_slice(), gradient, "{text}");
    }
}

#[test]
fn zero_is_the_subgradient_at_the_tip_of_a_cone() {
    for text in
        ["abs(x-1)^1.5", "norm(x-1,y-1)", "sqrt(x^2-2x*y+y^2)", "(x-1)^(2/3)", "max(x-y,y-x)"]
    {
        assert_eq!(parse(text).gradient(&[1.0, 1.0]).1.as_slice(), [0.0, 0.0], "{text}");
    }
}

#[test]
fn poles_and_points_outside_the_domain_are_undefined() {
    for text in [
        "1/x",
        "ln(x)",
        "x^-1",
        "y^0.5",
        "y^(1/2)",
        "max(1,sqrt(y))",
        "ln(y)^0",
        "atanh(y)",
        "if(ln(y)<0,1,2)",
    ] {
        assert!(parse(text).value(&[0.0, -1.0]).is_nan(), "{text}");
    }
    assert_eq!(parse("-exp(x)").value(&[1e3, 0.0]), f64::NEG_INFINITY);
}

#[test]
fn a_grid_holds_rows_of_values() {
    let grid =
        parse("x^2+10y+x*y").grid(&[0.0, 0.0], (0, &[1.0, 2.0, 3.0]), Some((1, &[0.0, 1.0])));
    assert_eq!(grid, [1.0, 4.0, 9.0, 12.0, 16.0, 22.0]);
}

#[test]
fn degrees_are_those_of_polynomials() {
    let degrees =
        ["3", "x/2-y", "(x*y+1)^3", "x/y", "x^0.5", "abs(x)"].map(|text| parse(text).degree());
    assert_eq!(degrees, [Some(0), Some(1), Some(6), None, None, None]);
}

#[test]
fn summands_and_residuals_keep_the_typed_order() {
    assert_eq!(texts(&parse("(x^2+(x-1)^2)/2-3-y").summands()), ["0.5*x^2", "0.5*(x - 1)^2", "-y"]);
    let residuals = parse("100(y-x^2)^2+(1-x)^4+7").residuals(&[]).unwrap();
    assert_eq!(texts(&residuals), ["10*(y - x^2)", "(1 - x)^2"]);
    assert!(parse("x^2-y^2").residuals(&["u".into(), "v".into()]).unwrap_err().contains("-v^2"));
}
