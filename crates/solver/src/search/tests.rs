//! Searches as the constrained methods use them: up to a limit, or without slopes.

use super::{Found, Line, Rule};
use crate::{Reason, Stop, Vector};

/// Searches φ(α) = (α − centre)², which falls at 0 if the centre is positive.
fn search(mut rule: Rule, centre: f64, largest: f64, slopes: bool) -> Result<Found, Stop> {
    let (origin, direction) = (Vector::zeros(1), Vector::repeat(1, 1.0));
    let phi = |alpha: f64| (alpha - centre) * (alpha - centre);
    let line = Line::new(&origin, &direction, phi(0.0), -2.0 * centre, phi).up_to(largest);
    rule.search(if slopes { line.with_slopes(|alpha| 2.0 * (alpha - centre)) } else { line })
}

#[test]
fn an_exact_search_stops_at_the_minimum_or_exactly_at_the_limit() {
    for slopes in [true, false] {
        for centre in [1e-4, 0.3, 0.69, 0.71, 50.0] {
            for largest in [0.7, f64::INFINITY] {
                let found = search(Rule::exact(), centre, largest, slopes).unwrap();
                let error = (found.alpha - centre.min(largest)).abs();
                assert!(error <= if centre > largest { 0.0 } else { 1e-9 }, "{centre}: {error}");
                assert!(found.search.trials.iter().all(|trial| trial.alpha <= largest));
            }
        }
    }
}

#[test]
fn backtracking_starts_at_the_limit_and_refuses_to_go_uphill() {
    assert_eq!(search(Rule::armijo(), 5.0, 0.7, false).unwrap().alpha, 0.7);
    let refusal = search(Rule::armijo(), -1.0, 0.7, false).err().unwrap();
    assert_eq!(refusal.reason, Reason::Failed);
}
