//! The incremental and asynchronous methods.

use crate::common::run;
use crate::*;

fn pair() -> Arc<Problem> {
    free("(x^2 + (x - 1)^2)/2", &[0.0])
}

fn fit() -> Arc<Problem> {
    let data = [(1.165, 1), (0.626, -1), (0.075, -1), (0.351, 1), (-0.696, 1)];
    free(&data.map(|(t, z)| format!("({z} - tanh(({t})*y + x))^2/2")).join(" + "), &[0.0, 0.0])
}

/// Linear least squares, lowest at (1/2, 1/6).
fn line_fit() -> Arc<Problem> {
    free("y^2 + (x + y - 1)^2 + (2*x + y - 1)^2", &[5.0, -3.0])
}

fn updates(trace: &Trace, k: usize) -> Vector {
    Vector::from_vec(trace.at(k).step.inner.iter().map(|update| update.x[0]).collect())
}

#[test]
fn step_zero_lists_the_parts() {
    for (line, name) in [
        ("incremental-gradient", "Summands"),
        ("kalman", "Residuals"),
        ("gauss-newton", "Residuals"),
    ] {
        let trace = run(&line_fit(), &format!("{line} max-steps=0"));
        assert!(
            matches!(trace.at(0).step.quantity(name), Some(Quantity::Text(text)) if text.lines().count() == 3)
        );
    }
}

#[test]
fn a_constant_length_leaves_a_cycle_and_a_shrinking_one_does_not() {
    let trace = run(&pair(), "incremental-gradient step=constant alpha=0.5");
    assert_near(&updates(&trace, trace.steps()), &[1.0 / 3.0, 2.0 / 3.0], 1e-9);
    assert!(trace.stop().unwrap().message.contains("limit cycle"));
    assert_near(end(&run(&pair(), "incremental-gradient alpha=1")), &[0.5], 1e-3);
    assert_close(
        run(&fit(), "incremental-gradient step=constant alpha=0.1").last().f,
        2.404754,
        1e-6,
    );
}

#[test]
fn a_full_batch_or_a_heavy_blend_is_the_gradient_method() {
    let at = |line: &str| run(&line_fit(), &format!("{line} step=constant alpha=0.05 max-steps=5"));
    assert_same_path(&at("incremental-gradient batch=3"), &at("gradient"), 5, 1e-13);
    assert_same_path(&at("incremental-gradient blend=1e9"), &at("gradient"), 5, 1e-7);
    assert_same_path(&at("incremental-gradient blend=1e-9"), &at("incremental-gradient"), 5, 1e-7);
    // From 2 with μ = 2: p₁ = 2/3, z₁ = 5/3, p₂ = 4/3 + 2/3 + 2/3.
    let blended =
        run(&free("(x^2 + (x - 1)^2)/2", &[2.0]), "incremental-gradient alpha=0.5 blend=2");
    assert_near(&updates(&blended, 1), &[5.0 / 3.0, 2.0 / 3.0], 1e-14);
}

#[test]
fn reshuffling_visits_each_summand_once_and_drawing_does_not() {
    let complete = |order: &str| {
        let trace = run(&fit(), &format!("incremental-gradient order={order} max-steps=10"));
        moves(&trace).all(|(_, pass)| {
            (1..=5).all(|i| {
                pass.inner
                    .iter()
                    .any(|update| common::number(update, "Summand $i$") == f64::from(i))
            })
        })
    };
    assert!(complete("reshuffle") && !complete("random"));
}

#[test]
fn stored_gradients_remove_the_cycle() {
    let trace = run(&pair(), "aggregated-gradient alpha=0.25");
    assert_near(&updates(&trace, 1), &[0.25, 0.4375], 1e-12);
    assert_near(&updates(&trace, 2), &[0.515625, 0.527344], 1e-6);
    for variant in ["", "form=snapshot", "order=reshuffle", "order=random"] {
        let trace = run(&fit(), &format!("aggregated-gradient alpha=0.05 {variant}"));
        assert_eq!(reason(&trace), Reason::Converged, "{variant}");
        assert_near(end(&trace), &[0.226093, -0.080595], 1e-5);
    }
}

#[test]
fn one_newton_or_kalman_pass_solves_linear_least_squares() {
    for line in ["incremental-newton", "kalman"] {
        assert_near(&updates(&run(&pair(), line), 1), &[0.0, 0.5], 1e-15);
        let trace = run(&line_fit(), line);
        assert_near(&trace.at(1).step.inner[1].x, &[1.0, 0.0], 1e-12);
        assert_path(&trace, &[[0.5, 1.0 / 6.0]]);
        let tied = x(&run(&line_fit(), &format!("{line} prior=3 max-steps=1")), 1).clone();
        assert_near(
            &(gradient(&line_fit(), &tied) + 3.0 * (&tied - &line_fit().start)),
            &[0.0, 0.0],
            1e-12,
        );
    }
    let diagonal = run(&line_fit(), "incremental-newton diagonal=on restart=on max-steps=2");
    assert_eq!(matrix(&diagonal.at(2).step, "$B$").as_slice(), [10.0, 0.0, 0.0, 6.0]);
}

#[test]
fn forgetting_leaves_a_cycle() {
    let trace = run(&pair(), "kalman forget=0.5");
    assert_near(&updates(&trace, trace.steps()), &[1.0 / 3.0, 2.0 / 3.0], 1e-8);
    assert_close(run(&fit(), "kalman forget=0.9").last().f, 2.419726, 1e-6);
    assert_close(run(&fit(), "kalman max-steps=300").last().f, 2.392851, 1e-5);
}

#[test]
fn delay_lowers_the_stable_length() {
    let plain = run(&smooth(), "gradient step=constant alpha=0.03");
    assert_same_path(
        &run(&smooth(), "asynchronous-gradient delay=0 alpha=0.03"),
        &plain,
        20,
        1e-14,
    );
    for (delay, limit) in [(0, 2.0), (1, 1.0), (2, 0.618034)] {
        let size = |share: f64| {
            let line = format!(
                "asynchronous-gradient delay={delay} alpha={} max-steps=600",
                share * limit
            );
            end(&run(&free("x^2/2", &[1.0]), &line)).norm()
        };
        assert!(size(0.95) < 0.01 && size(1.05) > 10.0);
    }
    assert_eq!(reason(&run(&valley(), "asynchronous-gradient jitter=on")), Reason::Converged);
}

#[test]
fn stale_coordinates_need_weak_coupling() {
    let coupled = free("(x + y + z)^2/2 + (x^2 + y^2 + z^2)/4", &[1.0; 3]);
    for delay in [1, 5] {
        let trace = run(
            &coupled,
            &format!("asynchronous-gradient stale=coordinates alpha=0.2 delay={delay} max-steps=9"),
        );
        assert_near(
            x(&trace, delay + 1),
            &[(7.0 * 0.7f64.powi(delay as i32 + 1) - 4.0) / 3.0; 3],
            1e-12,
        );
    }
    let weak = run(&solid(), "asynchronous-gradient stale=coordinates alpha=0.16 delay=20");
    assert_eq!(reason(&weak), Reason::Converged);
}
