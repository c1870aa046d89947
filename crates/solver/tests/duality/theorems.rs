//! Weak duality and the concavity of q, on seeded random problems.

use fastrand::Rng;

use crate::{dual, prices};

const CURVED: [&str; 8] = ["x^2", "y^2", "x y", "sin(2x)", "x^4/4", "abs(y)", "cos(x + y)", "x"];
const BOX: [&str; 4] = ["x >= -2", "x <= 2", "y >= -2", "y <= 2"];

fn formula(rng: &mut Rng, terms: &[&str]) -> String {
    let mut term = |_| format!("({})*{}", rng.i32(-3..=3), terms[rng.usize(..terms.len())]);
    format!("{} + {} + ({})*y", term(0), term(1), rng.i32(-2..=2))
}

#[test]
fn q_is_concave_and_below_every_feasible_value() {
    let (mut rng, mut finite) = (Rng::with_seed(24), 0);
    for round in 0..24 {
        let terms = if round % 3 == 0 { &CURVED[..] } else { &["x^2", "y^2", "x y", "x"] };
        let objective = formula(&mut rng, terms);
        let priced = [0, 1].map(|_| format!("{} <= {}", formula(&mut rng, terms), rng.i32(1..3)));
        let kept = if round % 3 == 2 { &[][..] } else { &BOX };
        let constraints = [&priced.each_ref().map(String::as_str)[..], kept].concat();
        let found = dual(&objective, &constraints, 2, 2, round % 3 == 1);
        let (problem, case) = (&found.dual.problem, format!("{objective}, {constraints:?}"));

        let grid = (0..25).map(|k| prices(&[f64::from(k % 5 - 2), f64::from(k / 5 - 2)]));
        let feasible = grid.filter(|x| problem.violation(x) == 0.0);
        let cheapest =
            feasible.map(|x| problem.objective.value(x.as_slice())).fold(f64::MAX, f64::min);
        assert!(
            found.value <= found.primal.value && found.primal.value <= cheapest + 1e-6,
            "{case}"
        );

        let [a, b] = [0, 1].map(|_| prices(&[3.0 * rng.f64(), 3.0 * rng.f64()]));
        let [qa, qb, middle] = [&a, &b, &((&a + &b) / 2.0)].map(|w| found.at(w).value);
        assert!(middle >= (qa + qb) / 2.0 - 1e-5, "{case}");
        assert!(qa.max(qb).max(middle) <= found.value + 1e-5, "{case}");
        finite += usize::from((qa + qb).is_finite());
    }
    assert!(finite >= 16);
}
