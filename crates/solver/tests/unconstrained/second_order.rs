//! Newton, trust-region, quasi-Newton and least-squares methods.

use switchback_solver::eigen;

use crate::common::{number, run};
use crate::*;

const PURE: &str = "newton step=constant repair=none";

#[test]
fn pure_newton_is_fast_blind_and_affine_invariant() {
    assert_path(&run(&bowl(), "newton"), &[[5.0, 5.0]]);
    let trace = run(&rosenbrock(), PURE);
    assert_path(&trace, &[[-1.175281, 1.380674], [0.763115, -3.175034]]);
    assert_eq!(trace.steps(), 6);
    let sheared =
        run(&free("100*(3*y - (x + y)^2)^2 + (1 - x - y)^2", &[-1.2 - 1.0 / 3.0, 1.0 / 3.0]), PURE);
    for k in 1..=5 {
        let u = x(&sheared, k);
        assert_near(x(&trace, k), &[u[0] + u[1], 3.0 * u[1]], 1e-8);
    }
    let from = |start| run(&free("0.1*x + x^2/(0.1 + x^2)", &[start]), PURE);
    assert!(end(&from(0.1))[0].abs() < 0.01);
    assert_near(end(&from(0.15)), &[-1.205222], 1e-5);
    assert_ne!(reason(&from(0.2)), Reason::Converged);
    assert_eq!(reason(&run(&free("x + y^2", &[1.0, 1.0]), PURE)), Reason::Failed);
}

#[test]
fn newton_squares_its_error() {
    // Near 0 the Hessian eˣ has Lipschitz constant below 2 and inverse below 1.
    let trace = run(&free("exp(x) - x", &[0.6]), "newton");
    assert!(
        moves(&trace)
            .all(|(from, step)| step.x[0].abs() <= from[0] * from[0] && number(step, "$α$") == 1.0)
    );
    let barrier = run(&free("x - ln(x)", &[1.6]), "newton stop=decrement tol=1e-4");
    assert!(
        moves(&barrier)
            .all(|(from, step)| from[0] - from[0].ln() - 1.0
                <= number(step, "Decrement $δ$").powi(2))
    );
    assert!(barrier.stop().unwrap().message.contains('δ'));
}

#[test]
fn every_repair_goes_downhill_where_pure_newton_finds_a_saddle() {
    let problem = free("x^4/4 - x^2/2 + y^2 + x*y/4", &[0.2, 0.01]);
    assert_near(end(&run(&problem, PURE)), &[0.0, 0.0], 1e-6);
    for repair in [
        "shift",
        "cholesky",
        "gradient",
        "gradient curved=on",
        "shift differences=on",
        "shift refresh=3",
    ] {
        let trace = run(&problem, &format!("newton repair={repair}"));
        assert!(
            moves(&trace)
                .all(|(from, step)| gradient(&problem, from).dot(vector(step, "$d$")) < 0.0)
        );
        assert!(
            reason(&trace) == Reason::Converged && trace.last().f < -0.25,
            "{repair}: {:?} at {}",
            trace.stop(),
            end(&trace)
        );
    }
    assert_eq!(run(&smooth(), "newton refresh=never").evaluations.hessian, 1);
    assert_eq!(run(&smooth(), "newton differences=on").evaluations.hessian, 0);
}

#[test]
fn newton_cg_becomes_newton_as_it_is_pressed() {
    assert_same_path(&run(&smooth(), "newton-cg forcing=0"), &run(&smooth(), "newton"), 4, 1e-10);
    let (loose, usual) = (run(&smooth(), "newton-cg forcing=0.9"), run(&smooth(), "newton-cg"));
    assert!(usual.steps() < loose.steps());
    let concave = free("cos(x) + cos(y)", &[0.3, 0.2]);
    assert_eq!(
        vector(&run(&concave, "newton-cg").at(1).step, "$d$"),
        &-gradient(&concave, &concave.start)
    );
}

const SUBPROBLEMS: [(&str, [f64; 2]); 4] = [
    ("cauchy", [-1.818182, -1.818182]),
    ("dogleg", [-4.762151, -1.523785]),
    ("steihaug", [-4.762151, -1.523785]),
    ("exact", [-4.917173, -0.906315]),
];

#[test]
fn every_trust_step_gains_the_cauchy_decrease() {
    for (subproblem, d) in SUBPROBLEMS {
        let trace = run(&valley(), &format!("trust-region radius=5 subproblem={subproblem}"));
        assert_near(vector(&trace.at(1).step, "$d$"), &d, 1e-6);
        assert!(moves(&trace).all(|(_, step)| (number(step, "$ρ$") - 1.0).abs() < 1e-9));
        let problem = free("100*(y - x^2)^2 + (1 - x)^2", &[0.0, 2.0]);
        for (_, step) in
            moves(&run(&problem, &format!("trust-region subproblem={subproblem} max-steps=30")))
        {
            let (g, h, d, radius) = (
                vector(step, "$∇f$"),
                matrix(step, "$H$"),
                vector(step, "$d$"),
                number(step, "$Δ$"),
            );
            let least = 0.5 * g.norm() * radius.min(g.norm() / eigen(h).unwrap().0.amax());
            assert!(
                -g.dot(d) - 0.5 * d.dot(&(h * d)) >= least * (1.0 - 1e-9)
                    && d.norm() <= radius * (1.0 + 1e-9)
            );
        }
    }
}

#[test]
fn exact_trust_steps_use_downward_curvature() {
    assert_close(
        number(&run(&valley(), "trust-region radius=5").at(1).step, "$λ$"),
        1.033689,
        1e-6,
    );
    assert_near(
        x(&run(&free("2*y^2 - x^2 + x + 2*y", &[0.0, 0.0]), "trust-region"), 1),
        &[-0.9588, -0.2840],
        1e-4,
    );
    for start in [[0.0, 0.0], [0.0, 0.5]] {
        assert_close(run(&free("(x^2 - 4)^2 + y^2", &start), "trust-region").last().f, 0.0, 1e-12);
    }
}

#[test]
fn broyden_updates_meet_the_secant_condition_and_stay_definite() {
    for line in [
        "dfp",
        "bfgs",
        "broyden phi=0.3",
        "bfgs self-scale=always",
        "dfp self-scale=first",
        "lbfgs memory=2 self-scale=on",
    ] {
        for (from, step) in moves(&run(&rosenbrock(), &format!("{line} max-steps=15"))) {
            let d = matrix(step, "$D$");
            assert_near(&(d * vector(step, "$y$")), (&step.x - from).as_slice(), 1e-9);
            assert!(eigen(d).unwrap().0[0] > 0.0, "{line}");
        }
    }
    let skipped = run(&free("x^4/4 - x^2/2", &[0.1]), "bfgs step=armijo");
    assert!(
        skipped.at(1).step.explanation.contains("skipped")
            && matrix(&skipped.at(1).step, "$D$")[0] == 1.0
    );
}

#[test]
fn exact_searches_give_the_family_one_path_and_the_inverse_hessian() {
    let estimate = |line: &str, k| {
        matrix(&run(&valley(), &format!("{line} step=exact")).at(k).step, "$D$").clone()
    };
    let flat = |d: Matrix| Vector::from_column_slice(d.as_slice());
    assert_near(&flat(estimate("dfp", 1)), &[1.081008, -0.008101, -0.008101, 0.100810], 1e-6);
    assert_near(&flat(estimate("bfgs", 1)), &[1.743802, -0.074380, -0.074380, 0.107438], 1e-6);
    for (line, k) in [("dfp", 2), ("bfgs", 2), ("broyden", 2), ("sr1", 1)] {
        assert_near(&flat(estimate(line, k)), &[1.0, 0.0, 0.0, 0.1], 1e-12);
    }
    for line in ["dfp step=exact", "broyden step=exact"] {
        assert_same_path(
            &run(&rosenbrock(), line),
            &run(&rosenbrock(), "bfgs step=exact"),
            10,
            1e-8,
        );
    }
}

#[test]
fn bfgs_agrees_with_its_update_of_the_hessian_itself() {
    let (trace, mut b) = (run(&smooth(), "bfgs max-steps=5"), Matrix::identity(2, 2));
    for (from, step) in moves(&trace) {
        let (s, y) = (&step.x - from, vector(step, "$y$"));
        let bs = &b * &s;
        b += y * y.transpose() / s.dot(y) - &bs * bs.transpose() / s.dot(&bs);
        assert!((&b * matrix(step, "$D$") - Matrix::identity(2, 2)).amax() < 1e-10);
    }
    assert_same_path(
        &run(&rosenbrock(), "lbfgs memory=100"),
        &run(&rosenbrock(), "bfgs"),
        15,
        1e-8,
    );
}

#[test]
fn rank_one_updates_learn_a_quadratic_from_any_lengths() {
    let trace = run(&solid(), "sr1 step=manual lengths=[0.1,0.3,0.7]");
    let product = matrix(&trace.at(3).step, "$D$") * hessian(&solid(), end(&trace));
    assert!((product - Matrix::identity(3, 3)).amax() < 1e-10);
}

#[test]
fn gauss_newton_solves_the_linearised_residuals() {
    assert_path(&run(&rosenbrock(), "gauss-newton step=constant"), &[[1.0, -3.84], [1.0, 1.0]]);
    let line_fit = free("y^2 + (x + y - 1)^2 + (2*x + y - 1)^2", &[5.0, 5.0]);
    assert_path(&run(&line_fit, "gauss-newton"), &[[0.5, 1.0 / 6.0]]);
    assert_path(&run(&free("(x + y - 2)^2", &[0.0, 0.0]), "gauss-newton"), &[[1.0, 1.0]]);
    let large = run(&free("(x + 1)^2 + (x^2/2 + x - 1)^2", &[0.1]), "gauss-newton step=constant");
    assert_close(x(&large, 12)[0] / x(&large, 11)[0], 0.5, 1e-3);
    assert_eq!(reason(&run(&smooth(), "gauss-newton")), Reason::NotApplicable);
}

#[test]
fn damping_shortens_the_step_and_turns_it_downhill() {
    let trace = run(&rosenbrock(), "levenberg-marquardt damping=1");
    assert_path(&trace, &[[-0.778663, 0.434447]]);
    assert_close(number(&trace.at(1).step, "$ρ$"), 0.859712, 1e-6);
    assert!(trace.at(1).step.explanation.contains("0.6276"));
    let down = -gradient(&rosenbrock(), x(&trace, 0)).normalize();
    let steps = [0.01, 1.0, 100.0, 1e4].map(|lambda| {
        let trace = run(
            &rosenbrock(),
            &format!("levenberg-marquardt schedule=fixed damping={lambda} max-steps=1"),
        );
        vector(&trace.at(1).step, "$d$").clone()
    });
    assert!(
        steps.windows(2).all(|d| d[1].norm() < d[0].norm()
            && d[1].normalize().dot(&down) > d[0].normalize().dot(&down))
    );
    for variant in ["schedule=tenfold", "scaling=diagonal"] {
        assert_near(
            end(&run(&rosenbrock(), &format!("levenberg-marquardt {variant}"))),
            &[1.0, 1.0],
            1e-5,
        );
    }
}

#[test]
fn a_homotopy_jumps_where_its_branch_folds() {
    let trace = run(&free("x^4/4 - x^2/2 + x", &[2.0]), "homotopy increment=0.01 corrections=20");
    assert!(x(&trace, 70)[0] > 0.4421 && x(&trace, 71)[0] < 0.0);
    assert!(trace.at(71).step.explanation.contains("jumps"));
    assert_near(end(&trace), &[-1.324718], 1e-6);
}
