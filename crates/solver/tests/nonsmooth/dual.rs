//! The dual family.

use switchback_solver::{Reason, Trace, Vector};

use crate::common::{assert_near, number, problem, run};
use crate::{assert_never_rises, assert_path, assert_series, assert_stop, moves, share, vector, x};

fn w(trace: &Trace, k: usize) -> &Vector {
    trace.at(k).step.multipliers.as_ref().expect("the step has multipliers")
}

#[test]
fn prices_rise_as_in_the_worked_examples() {
    let trace = run(&share(&[0.0, 0.0]), "dual-ascent alpha=0.25");
    for (k, mu) in [0.5, 0.75, 0.875, 0.9375].into_iter().enumerate() {
        assert_near(w(&trace, k + 1), &[mu], 1e-12);
    }
    let trace = run(&problem("x^2 + y^2", &["x + y >= 4"], &[0.0, 0.0]), "dual-ascent alpha=0.3");
    for (_, step) in moves(&trace) {
        let mu = vector(step, "$w$")[0];
        assert!((number(step, "$q$") - (4.0 * mu - mu * mu / 2.0)).abs() < 1e-12);
    }
    assert_near(w(&trace, usize::MAX), &[4.0], 1e-5);
}

#[test]
fn every_update_keeps_weak_duality_and_closes_the_gap() {
    let updates = ["gradient", "newton", "subgradient", "subgradient step=polyak target=1"];
    for update in updates.into_iter().chain([
        "subgradient step=polyak",
        "incremental",
        "cutting-plane",
        "bundle",
    ]) {
        let trace = run(&share(&[0.0, 0.0]), &format!("dual-ascent update={update} max-steps=150"));
        let best = moves(&trace).map(|(_, step)| number(step, "$q$")).fold(f64::MIN, f64::max);
        assert!((0.999..=1.0 + 1e-12).contains(&best), "{update}: {best}");
    }
}

#[test]
fn the_mean_of_the_replies_approaches_the_solution_of_a_linear_program() {
    let constraints = ["5x + y >= 4", "x >= 0", "x <= 1", "y >= 0", "y <= 1"];
    let program = problem("10x + 3y", &constraints, &[1.0, 1.0]);
    let trace = run(&program, "dual-ascent update=subgradient max-steps=300");
    assert_near(x(&trace, usize::MAX), &[0.8, 0.0], 0.02);
}

#[test]
fn a_constant_step_converges_only_below_its_limit() {
    let line = problem("x^2/8", &["x = 0"], &[1.0]);
    let reason = |alpha| {
        run(&line, &format!("dual-ascent multipliers=1 alpha={alpha} max-steps=300"))
            .stop()
            .unwrap()
            .reason
    };
    assert!(reason(0.48) == Reason::Converged && reason(0.52) != Reason::Converged);
}

#[test]
fn newton_prices_an_equality_program_in_one_step() {
    let program = problem("x^2 + 2y^2 + 3z^2", &["x + y + z = 11", "x - y = 3"], &[0.0; 3]);
    let trace = run(&program, "dual-ascent update=newton");
    assert_near(w(&trace, 1), &[-12.0, 0.0], 1e-9);
    assert_near(x(&trace, 2), &[6.0, 3.0, 2.0], 1e-9);
}

#[test]
fn the_choice_of_priced_constraints_is_obeyed_and_checked() {
    let both = problem("(x - 2)^2 + (y - 2)^2", &["x + 2y <= 3", "2x + y <= 3"], &[0.0, 0.0]);
    let trace = run(&both, "dual-ascent priced=[2]");
    assert_near(x(&trace, 1), &[1.4, 0.8], 1e-9);
    assert_near(w(&trace, usize::MAX), &[2.0 / 3.0; 2], 1e-4);
    assert_stop(&run(&both, "dual-ascent priced=[3]"), Reason::Failed, "2 constraints");
    let open = problem("x - 3y", &["x + y <= 1"], &[0.0, 0.0]);
    assert_stop(&run(&open, "dual-ascent"), Reason::Failed, "bounds");
}

#[test]
fn a_dual_value_without_a_proof_is_called_an_estimate() {
    let dented = problem("-x^2", &["x = 0.5", "x >= 0", "x <= 1"], &[0.0]);
    let trace = run(&dented, "dual-ascent update=cutting-plane");
    let values = moves(&trace).map(|(_, step)| number(step, "$q$, an estimate"));
    assert!((values.fold(f64::MIN, f64::max) + 0.5).abs() < 1e-9);
    assert_stop(&trace, Reason::Stalled, "duality gap");
}

#[test]
fn hildreth_projects_row_by_row_and_never_lowers_q() {
    let rows = problem("((x - 2)^2 + (y - 2)^2)/2", &["x + 2y <= 3", "2x + y <= 3"], &[9.0, 9.0]);
    let trace = run(&rows, "hildreth");
    assert_path(&trace, &[&[1.4, 0.8], &[1.16, 0.68], &[1.256, 0.872], &[1.1024, 0.7952]]);
    for options in ["", "relaxation=1.4", "order=random", "order=greedy"] {
        let trace = run(&rows, &format!("hildreth {options}"));
        for (_, step) in moves(&trace) {
            let mu = vector(step, "$μ$");
            assert_near(&step.x, &[2.0 - mu[0] - 2.0 * mu[1], 2.0 - 2.0 * mu[0] - mu[1]], 1e-12);
        }
        assert_never_rises(moves(&trace).map(|(_, step)| -number(step, "$q$")));
        assert_near(w(&trace, usize::MAX), &[1.0 / 3.0; 2], 1e-5);
    }
}

#[test]
fn dantzig_wolfe_squeezes_the_worked_example_between_its_bounds() {
    let constraints = ["5x + y >= 4", "x >= 0", "x <= 1", "y >= 0", "y <= 1"];
    let program = problem("10x + 3y", &constraints, &[1.0, 1.0]);
    let trace = run(&program, "dantzig-wolfe");
    assert_series(&trace, "$U$", &[13.0, 26.0 / 3.0, 8.0]);
    assert_series(&trace, "$q$", &[0.0, 47.0 / 6.0, 8.0]);
    assert_near(&Vector::from_fn(3, |k, _| w(&trace, k + 1)[0]), &[0.0, 13.0 / 6.0, 2.0], 1e-9);
    assert_eq!(trace.steps(), 3);
    for line in ["dantzig-wolfe", "dantzig-wolfe blocks=on", "dual-ascent update=cutting-plane"] {
        assert_near(x(&run(&program, line), usize::MAX), &[0.8, 0.0], 1e-9);
    }
}

#[test]
fn dantzig_wolfe_brackets_a_curved_problem() {
    let trace = run(&share(&[0.0, 0.0]), "dantzig-wolfe");
    for iterate in &trace.iterates[1..] {
        let (q, u) = (number(&iterate.step, "$q$"), number(&iterate.step, "$U$"));
        assert!([q, 1.0, iterate.f, u].windows(2).all(|pair| pair[0] <= pair[1] + 1e-10));
    }
    assert_never_rises(moves(&trace).map(|(_, step)| number(step, "$U$")));
}

#[test]
fn shares_flow_to_the_higher_price_and_stay_feasible() {
    let trace = run(&share(&[0.5, 0.5]), "resource-allocation alpha=0.5");
    assert_near(vector(&trace.at(1).step, "prices $μ$"), &[1.5, 0.5], 1e-9);
    assert_path(&trace, &[&[0.5, 0.5], &[0.75, 0.25], &[0.875, 0.125]]);
    for update in ["gradient", "subgradient", "cutting-plane"] {
        let trace = run(
            &share(&[3.0, -7.0]),
            &format!("resource-allocation update={update} max-steps=200"),
        );
        for iterate in &trace.iterates[1..] {
            assert!((vector(&iterate.step, "shares $y$").sum() - 1.0).abs() < 1e-12);
            assert!(iterate.violation < 1e-9 && iterate.f >= 1.0 - 1e-9);
        }
        assert_near(vector(&trace.last().step, "prices $μ$"), &[1.0, 1.0], 0.02);
    }
    let edge = problem("(x - 4)^2 + (y + 1)^2", &["x + y <= 2", "y >= 0"], &[1.0, 1.0]);
    assert_near(w(&run(&edge, "resource-allocation"), usize::MAX), &[4.0, 6.0], 1e-6);
    let tied = problem("(x - y)^2 + x^2", &["x + y >= 1"], &[0.0, 0.0]);
    assert_stop(&run(&tied, "resource-allocation"), Reason::NotApplicable, "blocks");
}

#[test]
fn handing_out_units_greedily_equals_enumeration() {
    let constraints = ["x + y + z <= 7", "x >= 0", "y >= 0", "z >= 0"];
    let costs = problem("(x - 4.2)^2 + 3(y - 2.6)^2 + 20/(z + 1)", &constraints, &[0.0; 3]);
    let all = (0..512).map(|k| [k % 8, k / 8 % 8, k / 64].map(f64::from));
    let allowed = all.filter(|x| x.iter().sum::<f64>() <= 7.0);
    let least = allowed.map(|x| costs.objective.value(&x)).fold(f64::MAX, f64::min);
    assert!((run(&costs, "resource-allocation update=greedy").last().f - least).abs() < 1e-8);
}
