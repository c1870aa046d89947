//! What the prover adds to the verdict on a run.

use switchback_solver::Vector;
use switchback_solver::global::{Claim, Conclusion, Prover};

use crate::common::{assert_near, run};
use crate::*;

const VIEW: [[f64; 2]; 2] = [[-3.0, 3.0]; 2];

fn prove(text: &str, start: [f64; 2], work: usize) -> Option<Conclusion> {
    let start = Vector::from_column_slice(&start);
    let problem = Arc::new(Problem { start, ..Problem::clone(&problem(text, &VIEW, 0)) });
    Prover::new(&problem, &run(&problem, "auto"), &VIEW, work).map(Prover::finish)
}

#[test]
fn each_claim_is_made_where_it_is_true() {
    for (text, start, claim) in [
        ("x^2 + y^2", [1.0, 1.0], None),
        ("x^2 + sin(x) + y^2 + cos(x + y)/4", [1.0, 1.0], Some(Claim::Convex)),
        ("x^2 - x^4/100 + y^2", [1.0, 1.0], Some(Claim::GlobalInView)),
        ("100(y - x^2)^2 + (1 - x)^2 + x/10", [-1.2, 1.0], Some(Claim::GlobalInView)),
        ("(x^2 - 1)^2 + x/10 + y^2", [-2.0, 1.0], Some(Claim::GlobalInView)),
        ("(x^2 - 1)^2 + x/10 + y^2", [2.0, 1.0], Some(Claim::OnlyLocal)),
        ("1e-12((x^2 - 1)^2 + x/10 + y^2)", [2.0, 1.0], Some(Claim::OnlyLocal)),
        ("(x^2 - 1)^2 + x/10 + y^2 + 1e8", [2.0, 1.0], Some(Claim::OnlyLocal)),
        ("(x^2 - 1)^2 + y^2 + sin(y)", [2.0, 1.0], Some(Claim::GlobalInView)),
        ("max x^3 + 2y^3; x^2 + y^2 = 1", [1.0, 0.01], Some(Claim::OnlyLocal)),
        ("max x^3 + 2y^3; x^2 + y^2 = 1", [0.01, 1.0], Some(Claim::GlobalInView)),
        ("x; x*y >= 2; x^2 + y^2 <= 3", [1.0, 1.0], Some(Claim::EmptyInView)),
        // Lower values would have to be ruled out where the formula reads 0/0.
        ("y^2 + (x - sin(x))/x^3 + (x - 2)^2", [2.0, 1.0], Some(Claim::NotSettled)),
    ] {
        assert_eq!(prove(text, start, 30_000).map(|c| c.claim), claim, "{text} from {start:?}");
    }
}

#[test]
fn a_needle_is_found_and_never_overlooked_for_want_of_work() {
    let needle = "x^2 + y^2 - 9exp(-1e6((x - 2.1)^2 + (y + 1.3)^2))";
    assert_near(&prove(needle, [1.0, 1.0], 30_000).unwrap().point.unwrap(), &[2.1, -1.3], 1e-5);
    assert_eq!(prove(needle, [1.0, 1.0], 100).unwrap().claim, Claim::NotSettled);
}
