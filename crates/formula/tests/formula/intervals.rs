//! Intervals hold the values and derivatives of random formulas, and are no wider than theory says.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use switchback_formula::{Function, Interval};

fn parse(text: &str) -> Function {
    Function::parse(text, &["x", "y"]).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn formula() -> impl Strategy<Value = String> {
    let words = |text: &'static str| prop::sample::select(text.split(' ').collect::<Vec<_>>());
    let leaf = words("x y x y x y 0 1 2 0.1 3.7 pi").prop_map(String::from);
    leaf.prop_recursive(4, 16, 2, move |part| {
        let shape = words(
            "A+B A-B A*B A/B A+B A-B A*B A^B min(A,B) max(A,B) atan2(A,B) if(A<B,A,x) if(A=B,y,B) \
             A*ln(A) A^2 A^3 A^6 A^9 A^-1 A^-2 A^0.5 A^1.7 A^(2/3) A^(1/3) A^(-3/5) A^0 -A abs(A) \
             sign(A) floor(A) sqrt(A) cbrt(A) exp(A) ln(A) log10(A) log2(A) sin(A) cos(A) tan(A) \
             asin(A) acos(A) atan(A) sinh(A) cosh(A) tanh(A) asinh(A) acosh(A) atanh(A)",
        );
        (shape, part.clone(), part).prop_map(|(shape, a, b)| {
            shape.replace('A', &format!("({a})")).replace('B', &format!("({b})"))
        })
    })
}

fn side() -> impl Strategy<Value = Interval> {
    let low = prop_oneof![(-2..3).prop_map(f64::from), -3.0..3.0];
    let width = prop::sample::select(vec![0.0, 1e-6, 0.01, 0.3, 1.0, 2.0, 7.0]);
    (low, width).prop_map(|(low, width)| Interval::new(low, low + width))
}

fn samples([x, y]: [Interval; 2]) -> impl Iterator<Item = [f64; 2]> {
    const SHARES: [f64; 5] = [0.0, 0.137, 0.5, 0.81, 1.0];
    let along = |side: Interval| SHARES.map(|t| (side.low + t * side.width()).min(side.high));
    along(x).into_iter().flat_map(move |x| along(y).map(|y| [x, y]))
}

/// For numbers that were computed with rounding errors of their own.
fn nearly_holds(range: Interval, value: f64) -> bool {
    let slack = 1e-7 * (1.0 + value.abs());
    !value.is_finite() || (range.low - slack..=range.high + slack).contains(&value)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn sampled_values_and_derivatives_are_enclosed(text in formula(), sides in [side(), side()]) {
        let f = parse(&text);
        let (natural, hessians) = (f.enclose(&sides), f.enclose_hessian(&sides));
        let (tight, gradients) = f.enclose_with_gradient(&sides);
        let has_overflow = natural.range.is_some_and(|range| range.magnitude() > 1e300);
        for x in samples(sides) {
            let (value, gradient, hessian) = f.hessian(&x);
            if value.is_nan() {
                prop_assert!(!natural.total || has_overflow, "undefined at {x:?}");
                continue;
            }
            prop_assert!(natural.range.unwrap().contains(value), "{value} at {x:?}, {natural:?}");
            prop_assert!(nearly_holds(tight.range.unwrap(), value), "{value} at {x:?}, {tight:?}");
            let first = gradients.iter().flatten().zip(&gradient);
            for (&range, &slope) in first.chain(hessians.iter().flatten().zip(&hessian)) {
                // Where the slope is vertical, a point's derivative is a convention.
                let is_vertical = range.magnitude().is_infinite() && slope == 0.0;
                prop_assert!(is_vertical || nearly_holds(range, slope), "{slope} at {x:?}, {range:?}");
            }
        }
    }

    /// A fused multiply-add rounds once, so its sign is that of the exact error.
    #[test]
    fn products_and_quotients_are_rounded_to_the_neighbouring_floats(a in -9.0..9.0, b in 0.1..9.0) {
        let (p, q) = (Interval::point(a) * Interval::point(b), Interval::point(a) / Interval::point(b));
        prop_assert!(libm::fma(a, b, -p.low) >= 0.0 && libm::fma(a, b, -p.high) <= 0.0);
        prop_assert!(libm::fma(q.low, b, -a) <= 0.0 && libm::fma(q.high, b, -a) >= 0.0);
        prop_assert!(p.high <= p.low.next_up() && q.high <= q.low.next_up());
    }
}

#[test]
fn exact_arithmetic_stays_exact_and_decimals_are_enclosed() {
    let at = |text: &str, x: f64| parse(text).enclose(&[Interval::point(x); 2]).range.unwrap();
    assert_eq!(at("x^2/4 + sqrt(y) - 6", 4.0), Interval::ZERO);
    assert!(at("0.1x + 0.2y - 0.3", 1.0).contains(0.0));
    assert!(at("sin(pi x)", 1.0).contains(0.0));
    assert_eq!(parse("ln(x)").range(&[[0.0, 1.0]; 2]), [f64::NEG_INFINITY, 0.0]);
    assert_eq!(at("x + y/2^80", 1.0), Interval::new(1.0, 1f64.next_up()));
}

#[test]
fn the_mean_value_form_is_tighter_on_a_small_box() {
    let (f, sides) = (parse("x^2 - x"), [Interval::new(0.4, 0.6); 2]);
    let hundredths = |range: Interval| [range.low, range.high].map(|end| (100.0 * end).round());
    assert_eq!(hundredths(f.enclose(&sides).range.unwrap()), [-44.0, -4.0]);
    assert_eq!(hundredths(f.enclose_with_gradient(&sides).0.range.unwrap()), [-27.0, -23.0]);
}

#[test]
fn gaps_poles_and_jumps_are_reported() {
    let sides = [Interval::new(-1.0, 2.0), Interval::new(-3.0, -2.0)];
    for (texts, expected) in [
        (&["ln(y)", "y^1.5", "x + asin(y)"][..], (false, false, false)),
        (&["1/x", "tan(x)", "sqrt(x)", "x^-2", "if(x<0, ln(y), 1)"], (true, false, false)),
        (&["floor(x)", "sign(x)", "atan2(x, y)", "if(x<0, 1, 2)"], (true, true, false)),
        (&["abs(x)/y", "sign(y)", "atan2(y, x)", "if(y<0, x, ln(y))"], (true, true, true)),
    ] {
        for text in texts {
            let e = parse(text).enclose(&sides);
            assert_eq!((e.range.is_some(), e.total, e.continuous), expected, "{text}");
        }
    }
}
