//! Ranges, convexity, rounding errors and kinks, held against values at sample points.

use switchback_formula::{Function, Kinks};

fn parse(text: &str) -> Function {
    Function::parse(text, &["x", "y"]).expect(text)
}

/// An uneven grid over a box.
fn grid(bounds: &[[f64; 2]; 2]) -> Vec<[f64; 2]> {
    let along = |[low, high]: [f64; 2]| {
        [0.0, 0.07, 0.23, 0.5, 0.61, 0.88, 1.0].map(|t| low + t * (high - low))
    };
    along(bounds[0]).into_iter().flat_map(|x| along(bounds[1]).map(|y| [x, y])).collect()
}

const BOXES: [[[f64; 2]; 2]; 4] = [
    [[-2.0, 2.0], [-3.0, 1.0]],
    [[0.0, 0.9], [0.1, 4.0]],
    [[-5.0, -0.2], [-0.7, 0.0]],
    [[3.2, 4.5], [1.0, 1.1]],
];

/// Every outer function of every inner one.
fn compositions() -> Vec<String> {
    let outer = "u^2 u^3 u^-1 u^-2 u^1.5 u^(1/3) u^(2/3) u^-0.5 sqrt(u) cbrt(u) abs(u) exp(u) ln(u) sin(u) \
                 cos(u) tan(u) asin(u) acos(u) atan(u) sinh(u) cosh(u) tanh(u) asinh(u) acosh(u) atanh(u) \
                 2^u 0.5^u -3/u u*ln(u) x^2/u max(u,y) min(u,y) floor(u) sign(u) if(y<0.5,u,1) u^y u*u";
    let inner = "x x-2*y x^2-1 1-y^2 x*y x^2+x*y+y^2 -exp(x) exp(x)+exp(y) sqrt(y) ln(y) abs(x)-1";
    let compose =
        |h: &'static str| inner.split(' ').map(move |u| h.replace('u', &format!("({u})")));
    outer.split_whitespace().flat_map(compose).collect()
}

#[test]
fn ranges_and_proofs_of_convexity_agree_with_values() {
    let mut proofs = 0;
    for text in compositions() {
        let f = parse(&text);
        for bounds in &BOXES {
            let ([low, high], proved) = (f.range(bounds), f.convexity(bounds));
            let points: Vec<_> =
                grid(bounds).into_iter().filter(|p| f.value(p).is_finite()).collect();
            proofs += usize::from(proved.convex || proved.concave);
            for (p, q) in points.iter().zip(points.iter().rev().cycle().skip(3)) {
                let (fp, fq) = (f.value(p), f.value(q));
                let slack = 1e-12 * (1.0 + fp.abs() + fq.abs());
                assert!(low - slack <= fp && fp <= high + slack, "{text} at {p:?}");
                let above_chord = f.value(&[0, 1].map(|i| (p[i] + q[i]) / 2.0)) - (fp + fq) / 2.0;
                assert!(!proved.convex || above_chord <= slack, "{text} from {p:?} to {q:?}");
                assert!(!proved.concave || above_chord >= -slack, "{text} from {p:?} to {q:?}");
            }
        }
    }
    assert!(proofs > 400, "only {proofs} proofs were tested");
}

#[test]
fn the_convex_functions_of_a_first_course_are_recognised() {
    let anywhere = [[f64::NEG_INFINITY, f64::INFINITY]; 2];
    let convex = "x^2+exp(x)+x*y+y^2 x^2-2*x*y+y^2 (x-2)^4+(x-2*y)^2 sqrt(x^2+(y-1)^2+1) ln(exp(x)+exp(2*y)+1) \
                  x*ln(x)-sqrt(y) max(x^2,abs(y)) (x^2+x*y+y^2)*3 -ln(1-x^2-y^2) 1e-20*x^2+y^2 x^2/sqrt(y)";
    for text in convex.split_whitespace() {
        assert!(parse(text).convexity(&anywhere).convex, "{text}");
    }
    for text in ["x^2-1e-20*y^2", "x^2+2.000001*x*y+y^2", "x^3", "1/x^2", "sqrt(x^2-1)"] {
        assert!(!parse(text).convexity(&anywhere).convex, "{text}");
    }
}

#[test]
fn rounding_errors_cover_cancellation_and_little_more() {
    let (expanded, factored) = (parse("x^4-4*x^3+6*x^2-4*x+1"), parse("(x-1)^4"));
    for x in (1..50).map(|k| [1.0 + 1e-5 * f64::from(k), 0.0]) {
        let ((rough, error), (exact, small)) =
            (expanded.value_with_error(&x), factored.value_with_error(&x));
        assert!((rough - exact).abs() <= error && error < 1e-14 && small < 1e-9 * exact);
        let slope_error = expanded.slope_errors(&x, &[vec![1.0, 0.0].into()])[0];
        let off = expanded.gradient(&x).1[0] - factored.gradient(&x).1[0];
        assert!(off.abs() <= slope_error && slope_error < 1e-13);
    }
}

#[test]
fn every_point_lies_in_a_piece_that_has_its_value() {
    let bounds = [[-0.3, 0.3]; 2];
    for text in ["abs(y-abs(x))", "max(x,y)-min(x^2,y)", "if(x<=y,1,x)+sign(y)", "floor(x)*y"] {
        let f = parse(text);
        let pieces = Kinks::within(&[&f], &bounds).split(&[0.0; 2], &[], 16).expect(text);
        for p in grid(&bounds) {
            let mut holding =
                pieces.iter().filter(|piece| piece.walls.iter().all(|w| w.value(&p) <= 0.0));
            assert!(
                holding.any(|piece| piece.functions[0].value(&p) == f.value(&p)),
                "{text} at {p:?}"
            );
        }
    }
    assert_eq!(Kinks::within(&[&parse("max(abs(x),2)+abs(y-1)")], &bounds).count(), 0);
}

#[test]
fn smoothing_changes_a_function_by_no_more_than_its_width() {
    let f = parse("abs(x)+max(x,y)+sqrt(x^2+y^2)");
    let smooth = f.smoothed(&[[-0.01, 0.01]; 2]).expect("it has kinks");
    assert!(grid(&BOXES[0]).iter().all(|p| (0.0..0.03).contains(&(smooth.value(p) - f.value(p)))));
    assert!(smooth.hessian(&[0.0; 2]).2.iter().all(|h| h.is_finite()));
    assert!(parse("x^2+sqrt(y)").smoothed(&BOXES[0]).is_none());
}
