//! The interval search: its bounds hold the optimum at every step, and its live boxes every minimiser.

use std::f64::consts::{E, SQRT_2};

use switchback_solver::{Fate, Interval, global};

use crate::common::run;
use crate::*;

const CAMEL: &str = "(4 - 2.1x^2 + x^4/3)x^2 + x*y + (4y^2 - 4)y^2";
const VIEW: [[f64; 2]; 2] = [[-3.0, 3.0], [-2.0, 2.5]];

#[test]
fn the_bounds_hold_the_optimum_at_every_step_and_close_on_it() {
    for (text, whole, optimum) in [
        (CAMEL, 0, -1.031_628_453_489_877_4),
        ("(x^2 + y^2)/100 - 2exp(-1e4((x - 1)^2 + y^2)) - (2x - 1)/100", 0, -2.0),
        ("x^2 + 2y^2; x^2 + y^2 >= 1", 0, 1.0),
        ("max x + y; x^2 + y^2 = 1", 0, SQRT_2),
        ("x^2 + y^2; x*y = 1; x + y >= 2.5", 0, 4.25),
        ("x + y; x^2 + y^2 = 2; y = x^2", 0, 0.0),
        ("x + y; x >= 0.1; 3y >= 0.6", 0, 0.3),
        ("max x - y^2; x + y = 0.7; x <= 0.3", 0, 0.14),
        ("x*ln(x) + y*ln(y)", 0, -2.0 / E),
        ("abs(x - 1) + 2abs(x + y) + 1", 0, 1.0),
        ("sqrt(x) + floor(y)^2", 0, 0.0),
        ("x*y", 0, -7.5),
        ("(x - 0.4)^2 + (y - x/3 - 1)^2", 1, 0.16),
        ("max 5x + 8y; 5x + 9y <= 21", 2, 18.0),
    ] {
        let problem = problem(text, &VIEW, whole);
        let trace = run(&problem, "interval-search");
        let bounds: Vec<[f64; 2]> =
            trace.iterates.iter().map(|it| it.step.bounds.unwrap()).collect();
        let [low, high] = bounds[trace.steps()];
        assert!(low <= optimum && optimum <= high && high - low < 2e-5, "{text}: {low} {high}");
        assert!(bounds.windows(2).all(|b| b[0][0] <= b[1][0] && b[1][1] <= b[0][1]), "{text}");
        assert_eq!(ending(&trace).0, Reason::Converged, "{text}");
    }
}

#[test]
fn both_minimisers_of_the_camel_survive_with_every_option() {
    for options in ["", "local=off", "monotonicity=off"] {
        let trace = run(&problem(CAMEL, &VIEW, 0), &format!("interval-search {options}"));
        assert_eq!(ending(&trace).0, Reason::Converged);
        let partition = trace.last().step.partition.as_ref().unwrap();
        for sign in [1.0, -1.0] {
            let covers = |s: &[Interval]| {
                s[0].contains(sign * 0.089_842_013_1) && s[1].contains(sign * -0.712_656_403)
            };
            let is_live = |node: &switchback_solver::Node| node.fate(partition.step) == Fate::Open;
            assert!(partition.read(|nodes| nodes.iter().any(|n| is_live(n) && covers(&n.sides))));
        }
    }
}

#[test]
fn no_more_is_claimed_than_is_proved() {
    let outcome = |text: &str| {
        let trace = run(&problem(text, &VIEW, 0), "interval-search max-steps=200");
        (ending(&trace).0, trace.last().step.bounds.unwrap())
    };
    assert_eq!(outcome("x; x*y >= 2; x^2 + y^2 <= 3"), (Reason::Failed, [f64::INFINITY; 2]));
    assert_eq!(outcome("x; x >= 4").0, Reason::Failed);
    // The one feasible point is lost if the decimals are taken as the floats that they become.
    assert_ne!(outcome("x; x + y <= 0.3; x >= 0.1; y >= 0.2").0, Reason::Failed);
    // These curves miss each other by less than rounding can show.
    assert_eq!(outcome("x; y = x^2 + 1e-30; y = -x^2").1[1], f64::INFINITY);
    let (reason, [low, _]) = outcome("1/x + y^2");
    assert_eq!((reason, low), (Reason::MaxSteps, f64::NEG_INFINITY));
}

#[test]
fn a_box_may_be_infinite() {
    let wells = problem("(x^2 - 4)^2 + abs(x - 2) + (y - 300)^2", &VIEW, 0);
    let found = global::minimum(&wells, &[Interval::ALL; 2], 1e-6, 500);
    assert!(found.is_settled && found.bound <= 0.0 && found.value < 1e-6, "{found:?}");
}
