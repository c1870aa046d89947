//! The methods that use values alone.

use switchback_solver::{Shape, Tone};

use crate::common::{number, run};
use crate::*;

fn simplex(step: &Step) -> &[Vector] {
    let chosen = step.marks.iter().filter(|mark| mark.tone == Tone::Chosen);
    let mut polygons = chosen.filter_map(|mark| match &mark.shape {
        Shape::Polygon(vertices) => Some(vertices.as_slice()),
        _ => None,
    });
    polygons.next().expect("a simplex")
}

fn area(step: &Step) -> f64 {
    let [a, b, c] = simplex(step) else { panic!("not a triangle") };
    ((b - a)[0] * (c - a)[1] - (b - a)[1] * (c - a)[0]).abs()
}

#[test]
fn each_simplex_move_has_its_cost_and_its_change_of_area() {
    let trace = run(&valley(), "nelder-mead");
    for (k, vertex) in [[11.0, 0.0], [9.5, -0.5], [7.25, 0.75], [6.75, -0.75]].iter().enumerate() {
        assert!(simplex(&trace.at(k + 1).step).iter().any(|p| p.as_slice() == vertex));
    }
    let bumpy = run(&free("x^2 + y^2 + 3*sin(9*x)*sin(7*y)", &[3.0, 2.0]), "nelder-mead tol=1e-3");
    let mut shrinks = [0, 0];
    for (trace, shrinks) in [trace, bumpy].iter().zip(&mut shrinks) {
        assert!(never_rises(trace) && trace.evaluations.gradient == 0);
        for pair in trace.iterates.windows(2) {
            let Some(Quantity::Text(name)) = pair[1].step.quantity("Move") else { panic!() };
            let (factor, costs) = match name.as_str() {
                "reflection" => (1.0, 1..=2),
                "expansion" => (2.0, 2..=2),
                "shrink" => (0.25, 4..=4),
                _ => (0.5, 2..=2),
            };
            *shrinks += usize::from(name == "shrink");
            assert_close(area(&pair[1].step) / area(&pair[0].step), factor, 1e-6);
            assert!(costs.contains(&(pair[1].evaluations.f - pair[0].evaluations.f)));
        }
    }
    assert!(
        shrinks[0] == 0 && shrinks[1] > 0,
        "only a function that is not convex causes a shrink"
    );
}

#[test]
fn the_simplex_sees_only_the_order_of_values() {
    let warped = run(&free("ln(1 + x^2 + 10*y^2)", &[10.0, 1.0]), "nelder-mead");
    assert_same_path(&warped, &run(&valley(), "nelder-mead"), 25, 0.0);
}

#[test]
fn mckinnons_simplex_collapses_on_a_slope_unless_restarted() {
    let problem = free("6*max(x, 0)^2 + 360*max(-x, 0)^2 + y + y^2", &[0.0, 0.0]);
    let root = 33f64.sqrt();
    let line = format!(
        "nelder-mead simplex=[[0,0],[1,1],[{},{}]]",
        (1.0 + root) / 8.0,
        (1.0 - root) / 8.0
    );
    assert_near(end(&run(&problem, &line)), &[0.0, 0.0], 0.0);
    assert_near(end(&run(&problem, &format!("{line} restart=on"))), &[0.0, -0.5], 1e-5);
}

#[test]
fn powells_chord_is_conjugate() {
    for replace in ["largest", "oldest"] {
        let trace = run(&bowl(), &format!("powell replace={replace}"));
        let legs = [[0.0, 8.333333], [2.777778, 8.333333], [2.777778, 6.481481], [5.0, 5.0]];
        assert_eq!(trace.at(1).step.inner.len(), legs.len());
        for (leg, point) in trace.at(1).step.inner.iter().zip(legs) {
            assert_near(&leg.x, &point, 1e-6);
        }
        assert!(never_rises(&run(&rosenbrock(), &format!("powell replace={replace} reset=3"))));
    }
    let trace = run(&solid(), "powell replace=oldest");
    assert_near(x(&trace, 2), &[0.0; 3], 1e-7);
    assert_eq!(trace.evaluations.gradient, 0);
}

#[test]
fn pattern_moves_gather_speed_on_the_mesh() {
    let trace = run(&valley(), "hooke-jeeves");
    assert_path(&trace, &[[9.0, 0.0], [7.0, 0.0], [4.0, 0.0], [0.0, 0.0], [0.0, 0.0]]);
    assert_path(&run(&valley(), "hooke-jeeves acceleration=0"), &[[9.0, 0.0], [8.0, 0.0]]);
    assert_near(end(&run(&crease(), "hooke-jeeves")), &[1.0, 1.0], 0.0);
    assert_near(end(&run(&bowl(), "hooke-jeeves step=exact")), &[5.0, 5.0], 1e-5);
}

#[test]
fn the_mesh_is_cut_only_where_the_gradient_is_small_for_it() {
    let problem = free("3*x^2 + 4*x*y + 3*y^2 - 50*x - 50*y", &[0.1234, 0.77]);
    for (from, step) in
        moves(&run(&problem, "hooke-jeeves tol=1e-4")).filter(|(from, step)| step.x == **from)
    {
        assert!(gradient(&problem, from).norm() <= 2f64.sqrt() * 10.0 * number(step, "$h$") / 2.0);
    }
}
