//! The solver against Clarabel, the KKT conditions and known hard cases.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{
    DefaultSettings, DefaultSolver, IPSolver, NonnegativeConeT, SolverStatus, ZeroConeT,
};
use fastrand::Rng;

use super::*;

fn vector(entries: &[f64]) -> Vector {
    Vector::from_column_slice(entries)
}

fn integers(rng: &mut Rng, n: usize) -> Vector {
    Vector::from_fn(n, |_, _| f64::from(rng.i32(-3..=3)))
}

/// Small whole numbers, with many rows through one point and some repeated, so ties abound.
fn degenerate(rng: &mut Rng, n: usize, rows: usize) -> Program {
    let root = Matrix::from_fn(rng.usize(0..=n), n, |_, _| f64::from(rng.i32(-2..=2)));
    let mut program = Program::quadratic(root.tr_mul(&root), integers(rng, n));
    let corner = integers(rng, n);
    for i in 0..rows {
        let normal = match rng.u8(0..6) {
            0 if i > 0 => &program.rows[rng.usize(0..i)].normal * f64::from(rng.i32(-2..=2)),
            _ => integers(rng, n),
        };
        let slack = [0.0, 0.0, 0.0, 0.0, 1.0, 2.0, 5.0, -1.0][rng.usize(0..8)];
        let relation = if rng.u8(0..8) == 0 { Relation::Equality } else { Relation::Inequality };
        let bound = normal.dot(&corner) + slack;
        program.constrain(normal, relation, bound);
    }
    program
}

fn small(seed: u64) -> (Rng, Program) {
    let mut rng = Rng::with_seed(seed);
    let (n, rows) = (rng.usize(1..=5), rng.usize(0..=9));
    let program = degenerate(&mut rng, n, rows);
    (rng, program)
}

fn clarabel(program: &Program) -> (SolverStatus, f64) {
    let n = program.c.len();
    let mut rows: Vec<&Row> = program.rows.iter().collect();
    rows.sort_by_key(|row| row.relation != Relation::Equality);
    let equalities = rows.iter().filter(|row| row.relation == Relation::Equality).count();
    // A last row 0 ≤ 1 keeps the matrix from being empty.
    let mut a: Vec<Vec<f64>> = rows.iter().map(|row| row.normal.as_slice().to_vec()).collect();
    a.push(vec![0.0; n]);
    let b: Vec<f64> = rows.iter().map(|row| row.bound).chain([1.0]).collect();
    let q: Vec<Vec<f64>> = program.q.row_iter().map(|row| row.iter().copied().collect()).collect();
    let cones = [ZeroConeT(equalities), NonnegativeConeT(b.len() - equalities)];
    let settings = DefaultSettings { verbose: false, ..DefaultSettings::default() };
    let (q, a) = (CscMatrix::from(&q).to_triu(), CscMatrix::from(&a));
    let mut solver =
        DefaultSolver::new(&q, program.c.as_slice(), &a, &b, &cones, settings).unwrap();
    solver.solve();
    (solver.solution.status, solver.solution.obj_val)
}

fn assert_kkt(program: &Program, solution: &Solution, seed: u64) {
    let Solution { x, multipliers, active, .. } = solution;
    let mut gradient = &program.q * x + &program.c;
    for (i, (row, &w)) in program.rows.iter().zip(multipliers.iter()).enumerate() {
        gradient += w * &row.normal;
        let residual = row.normal.dot(x) - row.bound;
        let low = if row.relation == Relation::Equality { -row.price } else { 0.0 };
        assert!(low - 1e-9 <= w && w <= row.price + 1e-9, "seed {seed}: multiplier {i} is {w}");
        if residual.abs() > 1e-8 {
            let due = if residual > 0.0 { row.price } else { low };
            assert!((w - due).abs() < 1e-9 && !active.contains(&i), "seed {seed}: row {i}");
        }
    }
    assert!(gradient.amax() < 1e-8, "seed {seed}: the gradient of L is {gradient}");
}

fn assert_ray(program: &Program, from: &Vector, ray: &Vector, seed: u64) {
    let at = |t: f64| from + t * ray;
    for row in program.rows.iter().filter(|row| row.price.is_infinite()) {
        assert!(row.excess(from) < 1e-8 && row.excess(&at(1e4)) < 1e-6, "seed {seed}");
    }
    assert!(program.value(&at(1e6)) < program.value(&at(1e5)) - 1.0, "seed {seed}");
}

fn assert_agrees(program: &Program, seed: u64) -> usize {
    let (status, value) = clarabel(program);
    match program.solve() {
        Outcome::Optimal(solution) => {
            assert_kkt(program, &solution, seed);
            let agrees = (solution.value - value).abs() < 1e-5 * (1.0 + value.abs());
            assert!(status != SolverStatus::Solved || agrees, "seed {seed}: {value}, {solution:?}");
            usize::from(status != SolverStatus::Solved) * 3
        }
        Outcome::Infeasible => {
            assert_ne!(status, SolverStatus::Solved, "seed {seed}");
            1
        }
        Outcome::Unbounded { from, ray } => {
            assert_ray(program, &from, &ray, seed);
            2
        }
        Outcome::Failed => panic!("seed {seed} failed"),
    }
}

#[test]
fn agrees_with_clarabel_on_degenerate_convex_programs() {
    let mut tally = [0; 4];
    for seed in 0..600 {
        tally[assert_agrees(&small(seed).1, seed)] += 1;
    }
    let [optimal, infeasible, unbounded, unconfirmed] = tally;
    assert!(optimal > 200 && infeasible > 30 && unbounded > 30 && unconfirmed < 6, "{tally:?}");
}

#[test]
fn solves_programs_of_the_largest_size() {
    let mut rng = Rng::with_seed(1);
    let mut program = degenerate(&mut rng, 20, 0);
    let inside = integers(&mut rng, 20);
    for _ in 0..200 {
        let normal = integers(&mut rng, 20);
        let bound = normal.dot(&inside) + f64::from(rng.u8(0..12));
        program.at_most(normal, bound);
    }
    assert_eq!(assert_agrees(&program, 1), 0);
}

#[test]
fn scaling_rows_variables_and_objective_changes_nothing() {
    // In the later ones the walk goes very far out before it faces the ray.
    for seed in (0..600).chain([9584, 12749, 21962, 23034, 30290, 32230]) {
        let (mut rng, program) = small(seed);
        let mut power = |most: i32| libm::exp10(f64::from(rng.i32(-most..=most)));
        let units = Matrix::from_diagonal(&Vector::from_fn(program.c.len(), |_, _| power(2)));
        let factor = power(12);
        let mut scaled =
            Program::quadratic(factor * &units * &program.q * &units, factor * &units * &program.c);
        for row in &program.rows {
            let factor = if row.normal.amax() > 0.0 { power(12) } else { 1.0 };
            scaled.constrain(factor * &units * &row.normal, row.relation, factor * row.bound);
        }
        match (program.solve(), scaled.solve()) {
            (Outcome::Optimal(a), Outcome::Optimal(b)) => {
                let error = (a.value - b.value / factor).abs();
                assert!(error < 1e-6 * (1.0 + a.value.abs()), "seed {seed}: {a:?}, {b:?}");
            }
            (Outcome::Infeasible, Outcome::Infeasible) => {}
            (Outcome::Unbounded { .. }, Outcome::Unbounded { .. }) => {}
            (a, b) => panic!("seed {seed}: {a:?}, {b:?}"),
        }
    }
}

#[test]
fn elastic_rows_meet_their_optimality_conditions() {
    for seed in 0..400 {
        let (mut rng, mut program) = small(seed);
        program.rows.iter_mut().for_each(|row| row.price = f64::from(rng.u8(1..5)));
        match program.solve() {
            Outcome::Optimal(solution) => assert_kkt(&program, &solution, seed),
            Outcome::Unbounded { from, ray } => assert_ray(&program, &from, &ray, seed),
            other => panic!("seed {seed}: {other:?}"),
        }
    }
}

#[test]
fn indefinite_programs_end_at_local_minima() {
    for seed in 0..300 {
        let (mut rng, mut program) = small(seed);
        let n = program.c.len();
        let half = Matrix::from_fn(n, n, |_, _| f64::from(rng.i32(-2..=2)));
        program.q = &half + half.transpose();
        program.c *= f64::from(rng.u8(0..2));
        (0..n).for_each(|i| program.between(i, -4.0, 4.0));
        let solution = match program.solve() {
            Outcome::Optimal(solution) => solution,
            Outcome::Infeasible => continue,
            other => panic!("seed {seed}: {other:?}"),
        };
        assert_kkt(&program, &solution, seed);
        for _ in 0..40 {
            let near = &solution.x + 1e-4 * integers(&mut rng, n);
            let feasible = program.rows.iter().all(|row| row.excess(&near) < 1e-12);
            assert!(!feasible || program.value(&near) > solution.value - 1e-10, "seed {seed}");
        }
    }
}

#[test]
fn does_not_cycle_on_beales_example() {
    let mut program = Program::linear(vector(&[-0.75, 20.0, -0.5, 6.0]));
    program.at_most(vector(&[0.25, -8.0, -1.0, 9.0]), 0.0);
    program.at_most(vector(&[0.5, -12.0, -0.5, 3.0]), 0.0);
    (0..4).for_each(|i| program.between(i, 0.0, if i == 2 { 1.0 } else { 100.0 }));
    assert!((program.solve().optimal().unwrap().value + 1.25).abs() < 1e-12);
}

#[test]
fn keeps_tiny_steps_and_gentle_curvature_exact() {
    let mut program = Program::nearest(&vector(&[3.0, 3.0]));
    program.at_most(vector(&[1.0, 1.0]), -2e-12);
    let x = program.solve().optimal().unwrap().x;
    assert!((x[0] + x[1] + 2e-12).abs() < 1e-20, "{x}");

    let q = Matrix::from_diagonal(&vector(&[1e-6, 1e12]));
    let x = Program::quadratic(q, vector(&[-1.0, -1.0])).solve().optimal().unwrap().x;
    assert!((x[0] / 1e6 - 1.0).abs() < 1e-9 && (x[1] * 1e12 - 1.0).abs() < 1e-6, "{x}");
}

#[test]
fn refuses_numbers_that_are_not_finite() {
    assert!(matches!(Program::linear(vector(&[f64::NAN])).solve(), Outcome::Failed));
}
