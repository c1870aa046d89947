//! The first-order methods.

use switchback_solver::Measure;

use crate::common::{number, run};
use crate::*;

#[test]
fn exact_gradient_steps_attain_kantorovichs_bound() {
    let trace = run(&valley(), "gradient step=exact");
    let bound = trace.guarantee.as_ref().unwrap();
    for k in 0..30 {
        let size = (9.0f64 / 11.0).powi(k);
        assert_near(x(&trace, k as usize), &[10.0 * size, (-1f64).powi(k) * size], 1e-12);
        assert_close(trace.at(k as usize).f / bound.at(k as usize), 1.0, 1e-10);
    }
    for scaling in ["diagonal", "[[1,0],[0,0.1]]"] {
        assert_path(&run(&valley(), &format!("gradient scaling={scaling}")), &[[0.0, 0.0]]);
    }
}

#[test]
fn runs_obey_their_guarantees() {
    let lines = [
        "gradient",
        "gradient sigma=0.5 shrink=0.8",
        "gradient step=exact scaling=diagonal",
        "gradient step=constant alpha=0.15",
        "gradient step=constant alpha=0.5 scaling=diagonal",
        "cg step=exact",
        "cg step=exact scaling=diagonal",
        "partan",
        "bfgs step=exact",
        "dfp step=exact self-scale=always",
        "lbfgs step=exact memory=1",
        "nesterov",
        "nesterov step=constant alpha=0.1",
        "coordinate order=gauss-southwell",
    ];
    let dip = free("(x - 0.3)^2 + (x - 0.3)^4", &[2.0]);
    let quadratics = lines.iter().flat_map(|line| [(valley(), *line, 0.0), (solid(), *line, 0.0)]);
    let brackets = ["golden-section", "bisection", "grid"].map(|line| (dip.clone(), line, 0.3));
    for (problem, line, solution) in quadratics.chain(brackets) {
        let trace = run(&problem, &format!("{line} max-steps=60"));
        let bound = trace.guarantee.as_ref().expect(line);
        for (k, iterate) in trace.iterates.iter().enumerate() {
            let error = if bound.measure == Measure::Value {
                iterate.f
            } else {
                iterate.step.x.add_scalar(-solution).norm()
            };
            assert!(error <= bound.at(k) * (1.0 + 1e-9) + 1e-20, "{line} at step {k}");
        }
    }
    for (problem, line) in [
        (smooth(), "gradient step=exact"),
        (valley(), "gradient step=constant"),
        (valley(), "gradient noise=1"),
    ] {
        assert!(run(&problem, &format!("{line} max-steps=1")).guarantee.is_none());
    }
}

#[test]
fn noise_leaves_an_error_in_proportion_to_it() {
    let line = "gradient step=constant alpha=0.1 noise=0.5 max-steps=150";
    let trace = run(&valley(), line);
    for k in 0..=150 {
        assert!(x(&trace, k).norm() <= 0.9f64.powi(k as i32) * x(&trace, 0).norm() + 0.5);
    }
    assert!(end(&trace).norm() > 1e-3);
    assert_eq!(end(&trace), end(&run(&valley(), line)));
    assert_ne!(end(&trace), end(&run(&valley(), &format!("{line} seed=2"))));
}

#[test]
fn normalised_diminishing_steps_stray_by_at_most_their_square() {
    let trace = run(&valley(), "gradient step=diminishing normalise=on alpha=8 max-steps=50");
    for (from, step) in moves(&trace) {
        let alpha = number(step, "$α$");
        assert_close((&step.x - from).norm(), alpha, 1e-12);
        assert!(step.x.norm_squared() <= from.norm_squared() + alpha * alpha + 1e-12);
    }
}

#[test]
fn differences_have_first_and_second_order_errors() {
    for (kind, h, error) in [
        ("forward", 0.1, 5.171e-2),
        ("forward", 0.01, 5.017e-3),
        ("central", 0.1, 1.668e-3),
        ("central", 0.01, 1.667e-5),
    ] {
        let trace = run(
            &free("exp(x)", &[0.0]),
            &format!("gradient differences={kind} spacing={h} max-steps=1"),
        );
        assert_close((vector(&trace.at(1).step, "$∇f$")[0] - 1.0) / error, 1.0, 1e-3);
        assert_eq!(trace.evaluations.gradient, 0);
    }
    let trace = run(&smooth(), "gradient differences=switch");
    assert!(
        trace.at(1).step.explanation.starts_with("Forward")
            && trace.last().step.explanation.starts_with("Central")
    );
    assert!(gradient(&smooth(), end(&trace)).norm() < 2e-6);
}

#[test]
fn the_stopping_tests_measure_what_they_name() {
    let relative = run(&valley(), "gradient stop=relative tol=0.01");
    let share = |k| gradient(&valley(), x(&relative, k)).norm() / 200f64.sqrt();
    assert!(share(relative.steps()) <= 0.01 && share(relative.steps() - 1) > 0.01);
    let short = run(&valley(), "gradient stop=step tol=0.01");
    assert!((end(&short) - x(&short, short.steps() - 1)).norm() <= 0.01);
    assert!(gradient(&valley(), end(&short)).norm() > 0.01);
}

#[test]
fn the_heavy_ball_is_stable_exactly_below_its_limit() {
    let plain = run(&smooth(), "gradient step=constant alpha=0.03");
    assert_same_path(&run(&smooth(), "heavy-ball alpha=0.03 momentum=0"), &plain, 20, 1e-14);
    assert_eq!(reason(&run(&valley(), "heavy-ball momentum=0.5 alpha=0.29")), Reason::Converged);
    assert_eq!(reason(&run(&valley(), "heavy-ball momentum=0.5 alpha=0.31")), Reason::Diverged);
    let tuned = run(&valley(), "heavy-ball alpha=0.230886 momentum=0.269874");
    assert_eq!(tuned.iterates.iter().position(|iterate| iterate.step.x.norm() <= 1e-6), Some(29));
}

#[test]
fn nesterov_looks_ahead() {
    assert_path(&run(&valley(), "nesterov alpha=0.1"), &[[9.0, 0.0], [8.1, 0.0], [7.0875, 0.0]]);
    let root = 10f64.sqrt();
    let trace = run(
        &valley(),
        &format!("nesterov step=constant alpha=0.1 momentum={}", (root - 1.0) / (root + 1.0)),
    );
    assert!(
        (0..=trace.steps())
            .all(|k| trace.at(k).f <= (1.0 - 1.0 / root).powi(k as i32) * (55.0 + 50.5))
    );
    assert!(
        2 * run(&valley(), "nesterov restart=adaptive").steps()
            < run(&valley(), "nesterov").steps()
    );
}

#[test]
fn adaptive_methods_scale_each_variable() {
    let paths = [
        ("adagrad alpha=0.5", [[9.5, 0.5], [9.155625, 0.276393]], 0.5),
        ("rmsprop alpha=0.1", [[9.683772, 0.683772], [9.457880, 0.498871]], 0.1 / 0.1f64.sqrt()),
        ("adam alpha=0.1", [[9.9, 0.9], [9.800027, 0.800412]], f64::INFINITY),
    ];
    for (line, path, longest) in paths {
        let line = format!("{line} epsilon=0 max-steps=30");
        let trace = run(&valley(), &line);
        assert_path(&trace, &path);
        assert!(moves(&trace).all(|(from, step)| (&step.x - from).amax() <= longest + 1e-12));
        assert_same_path(&trace, &run(&free("512*(x^2 + 10*y^2)", &[10.0, 1.0]), &line), 10, 1e-12);
    }
    let trace = run(&valley(), "adagrad max-steps=30");
    assert!(
        (1..30)
            .all(|k| vector(&trace.at(k + 1).step, "Rates") <= vector(&trace.at(k).step, "Rates"))
    );
}

#[test]
fn a_coordinate_move_zeroes_its_partial_derivative() {
    for search in ["parabolic", "cubic"] {
        let trace = run(&bowl(), &format!("coordinate search={search}"));
        assert_path(&trace, &[[8.333333, 2.777778], [6.481481, 4.012346]]);
        for (i, update) in trace.at(2).step.inner.iter().enumerate() {
            assert!(gradient(&bowl(), &update.x)[i].abs() < 1e-6);
        }
        assert_path(
            &run(
                &free("exp(x) - x + (y - 2)^2", &[3.0, 0.0]),
                &format!("coordinate search={search}"),
            ),
            &[[0.0, 2.0]],
        );
        let stuck = run(&crease(), &format!("coordinate search={search}"));
        assert_eq!(reason(&stuck), Reason::Stalled);
        assert_near(end(&stuck), &[1.0, 1.0], 1e-9);
    }
}

#[test]
fn every_coordinate_order_descends() {
    for order in ["cyclic", "double-sweep", "random", "gauss-southwell", "jacobi"] {
        let trace = run(&solid(), &format!("coordinate order={order}"));
        assert!(never_rises(&trace) && reason(&trace) == Reason::Converged, "{order}");
        assert_near(end(&trace), &[0.0; 3], 1e-5);
    }
    assert_path(&run(&bowl(), "coordinate order=jacobi"), &[[25.0 / 6.0, 25.0 / 6.0]]);
    let trace = run(&solid(), "coordinate order=gauss-southwell step=constant alpha=0.125");
    let (first, g) = (&trace.at(1).step.inner[0], gradient(&solid(), x(&trace, 0)));
    assert!(trace.at(0).f - solid().objective.value(first.x.as_slice()) >= g.amax().powi(2) / 16.0);
}

#[test]
fn conjugate_directions_minimise_over_a_growing_subspace() {
    assert_path(&run(&bowl(), "conjugate-directions"), &[[25.0 / 3.0, 0.0], [5.0, 5.0]]);
    let trace = run(&solid(), "conjugate-directions basis=[[1,1,0],[0,1,1],[1,0,1]]");
    assert_eq!(trace.steps(), 3);
    let (h, d) = (hessian(&solid(), end(&trace)), |k: usize| vector(&trace.at(k).step, "$d$"));
    for (i, j) in [(1, 2), (1, 3), (2, 3)] {
        assert_close(d(i).dot(&(&h * d(j))), 0.0, 1e-12);
        assert_close(d(i).dot(&gradient(&solid(), x(&trace, j))), 0.0, 1e-12);
    }
    assert!(run(&smooth(), "conjugate-directions").stop().unwrap().message.contains("`cg`"));
}

#[test]
fn the_conjugate_gradient_formulas_agree_on_a_quadratic() {
    let trace = run(&valley(), "cg step=exact");
    assert_close(number(&trace.at(2).step, "$β$"), 0.669421, 1e-6);
    assert_close(number(&trace.at(2).step, "$α$"), 0.55, 1e-12);
    let reference = run(&solid(), "cg step=exact");
    let g = |k| gradient(&solid(), x(&reference, k));
    assert!([(0, 1), (0, 2), (1, 2)].iter().all(|&(i, j)| g(i).dot(&g(j)).abs() < 1e-10));
    let others = [
        "cg beta=fletcher-reeves",
        "cg beta=hestenes-stiefel",
        "cg beta=dai-yuan",
        "partan",
        "bfgs",
        "dfp",
        "lbfgs memory=1",
    ];
    for line in others {
        let trace = run(&solid(), &format!("{line} step=exact"));
        assert_eq!(trace.steps(), 3, "{line}");
        assert_same_path(&trace, &reference, 3, 1e-11);
    }
    let two_eigenvalues = free("x1^2 + x2^2 + 4*x3^2 + 4*x4^2", &[1.0, 2.0, 3.0, 4.0]);
    assert_eq!(run(&two_eigenvalues, "cg step=exact").steps(), 2);
    assert_eq!(run(&valley(), "cg step=exact scaling=diagonal").steps(), 1);
}

#[test]
fn conjugate_gradients_restart_only_when_told_or_forced() {
    let betas = |line: &str| -> Vec<f64> {
        moves(&run(&rosenbrock(), &format!("cg max-steps=12 {line}")))
            .map(|(_, step)| number(step, "$β$"))
            .collect()
    };
    // Under a tight strong Wolfe search Fletcher–Reeves is always downhill.
    assert!(betas("beta=fletcher-reeves restart=never")[1..].iter().all(|&beta| beta > 0.0));
    assert!(
        betas("beta=fletcher-reeves restart=3")
            .iter()
            .enumerate()
            .all(|(k, &beta)| (beta == 0.0) == (k % 3 == 0))
    );
    assert!(betas("beta=fletcher-reeves restart=never orthogonality=0.2")[1..].contains(&0.0));
    assert!(betas("restart=never").iter().any(|&beta| beta < 0.0));
    assert!(betas("restart=never clip=on").iter().all(|&beta| beta >= 0.0));
}

#[test]
fn partan_is_never_worse_than_its_gradient_leg() {
    let trace = run(&rosenbrock(), "partan restart=never max-steps=20");
    for iterate in &trace.iterates[2..] {
        assert!(iterate.f <= rosenbrock().objective.value(iterate.step.inner[0].x.as_slice()));
    }
}
