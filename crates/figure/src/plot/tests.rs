//! The picture against the mathematics: what lies under a point, and where the curves are.

use std::sync::Arc;

use switchback_sheet::Study;
use switchback_solver::{Trace, registry, solve};

use crate::chart::SearchChart;
use crate::geometry::edges;
use crate::scene::Item;
use crate::{Colour, Framing, Ground, Moment, Pixel, Plot, Still, Theme};

const SIZE: Pixel = [420.0, 360.0];

fn solved(sheet: &str) -> (Study, Vec<Trace>) {
    let read = switchback_sheet::read(sheet);
    let study = read.study.unwrap_or_else(|| panic!("{sheet}: {:?}", read.errors));
    let traces = study.plans.iter().map(|plan| solve(&study.problem, plan)).collect();
    (study, traces)
}

fn picture(sheet: &str) -> (Plot, Ground) {
    let (study, traces) = solved(sheet);
    let (problem, viewport) = (
        Arc::clone(&study.problem),
        Framing::choose(&study.problem, &traces).viewport(&study, [0, 1], SIZE),
    );
    let plot = Plot {
        through: problem.start.clone(),
        problem,
        viewport,
        axes: [0, 1],
        theme: Theme::Light,
    };
    let ground = plot.ground(None);
    (plot, ground)
}

/// The fills that cover a point of the plane, from the lowest up.
fn fills((plot, ground): &(Plot, Ground), point: [f64; 2]) -> Vec<Colour> {
    let [x, y] = plot.viewport.pixel(point);
    let turn = |(a, b): (Pixel, Pixel)| {
        let crosses =
            (a[1] <= y) != (b[1] <= y) && a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0]) > x;
        i32::from(crosses) * if b[1] > a[1] { 1 } else { -1 }
    };
    let covering = |item: &Item| match item {
        Item::Fill { rings, colour } => {
            (rings.iter().flat_map(|ring| edges(ring)).map(turn).sum::<i32>() != 0)
                .then_some(*colour)
        }
        _ => None,
    };
    ground.scene.items.iter().filter_map(covering).collect()
}

fn is_veiled(picture: &(Plot, Ground), point: [f64; 2]) -> bool {
    fills(picture, point).contains(&Theme::Light.veil())
}

#[test]
fn exactly_the_infeasible_points_are_veiled() {
    let picture = picture(
        "min x + y\nst x^2 + y^2 >= 1; x^2 + y^2 <= 6; y <= x + 1\nview x in [-3, 3], y in [-3, 3]",
    );
    let problem = &picture.0.problem;
    for point in (0..900).map(|i| [f64::from(i % 30) * 0.2 - 2.93, f64::from(i / 30) * 0.2 - 2.91])
    {
        let worst =
            problem.constraints.iter().map(|c| c.function.value(&point)).fold(f64::MIN, f64::max);
        assert!(worst.abs() < 0.01 || is_veiled(&picture, point) == (worst > 0.0), "{point:?}");
    }
}

#[test]
fn a_pole_bounds_the_feasible_set_but_is_no_curve_of_it() {
    let picture = picture("min x^2 + y^2\nst y <= (x^2 - 1)/x\nview x in [-6, 6], y in [-6, 6]");
    assert!(!is_veiled(&picture, [-0.1, 5.0]) && is_veiled(&picture, [0.1, 0.0]));
    let (plot, ground) = &picture;
    let curve = ground.boundaries[0].curves.concat();
    assert!(!curve.is_empty() && curve.iter().all(|&p| plot.viewport.point(p)[0].abs() > 0.1));
}

#[test]
fn a_higher_value_lies_under_more_bands() {
    let picture = picture("min 100(y - x^2)^2 + (1 - x)^2\nview x in [-2, 2], y in [-1, 3]");
    let depths =
        [[1.0, 1.0], [-1.0, 1.0], [0.0, 0.5], [0.0, 2.5]].map(|point| fills(&picture, point).len());
    assert!(depths.is_sorted_by(|a, b| a < b), "{depths:?}");
}

#[test]
fn undefined_is_not_shown_as_infeasible() {
    let picture =
        picture("min ln(x) + y^2\nst y <= 0.5\nstart (0.5, 0)\nview x in [-1, 1], y in [-1, 1]");
    assert_eq!(fills(&picture, [-0.02, 0.0]).last(), Some(&Theme::Light.undefined()));
    assert_eq!(fills(&picture, [0.3, 0.8]).last(), Some(&Theme::Light.veil()));
    assert!(!fills(&picture, [0.02, 0.0]).contains(&Theme::Light.undefined()));
}

#[test]
fn a_graph_has_no_line_at_a_pole() {
    let (plot, _) = picture("min tan(x)\nview x in [-3, 3]");
    let curve = super::graph::curve(&plot, &plot.problem.objective);
    // tan only rises, so a segment that runs down the screen joins two branches.
    assert!(
        curve
            .windows(2)
            .all(|pair| pair[1][1].is_nan() || pair[0][1].is_nan() || pair[1][1] <= pair[0][1])
    );
    assert_eq!(curve.iter().filter(|p| p[1].is_nan()).count(), 2);
}

#[test]
fn the_window_holds_the_start_the_solution_and_a_small_feasible_set_at_equal_scales() {
    let (plot, _) = picture("min x + y\nst x^2 + y^2 <= 1\nstart (-0.2, 0.1)");
    let [across, up] = plot.viewport.window;
    assert!(
        [across, up]
            .iter()
            .all(|&[low, high]| (-2.5..-1.0).contains(&low) && (1.0..2.5).contains(&high))
    );
    assert!((plot.viewport.grain(0) / plot.viewport.grain(1) - 1.0).abs() < 1e-12);
}

#[test]
fn the_shaded_lengths_are_those_of_the_strong_wolfe_conditions() {
    // Along −∇f from (10, 1), φ(α) = 55 − 200α + 550α², so |φ′| ≤ ½|φ′(0)| on [1/11, 3/11].
    let (study, traces) = solved(
        "min (x^2 + 10y^2)/2\nstart (10, 1)\nmethod gradient step=strong-wolfe curvature=0.5",
    );
    let (_, search) = Moment::default().search(&traces).unwrap();
    let [[from, to]] = SearchChart::new(&study.problem, search, SIZE, Theme::Light).accepted()[..]
    else {
        panic!("not one interval")
    };
    assert!((from - 1.0 / 11.0).abs() < 0.005 && (to - 3.0 / 11.0).abs() < 0.005, "{from} {to}");
}

#[test]
fn every_example_and_awkward_sheet_draws_within_its_frame() {
    let awkward = [
        "min 3\nvariables x, y",
        "min sqrt(-1 - x^2 - y^2)",
        "min exp(exp(x y))\nview x in [-9, 9], y in [-9, 9]",
        "min x^2 + 10y^2\nstart (1, 1)\nmethod gradient step=constant alpha=1e6",
        "min 1/x\nstart 1e300",
        "min x + y + z\nst x^2 + y^2 + z^2 = 1",
    ];
    for sheet in registry::all().map(|entry| entry.example).chain(awkward) {
        let (study, traces) = solved(sheet);
        let svg = Still {
            study: &study,
            traces: &traces,
            step: Some(2),
            size: [240.0, 160.0],
            theme: Theme::Dark,
        }
        .svg();
        let numbers = svg
            .split("points=\"")
            .skip(1)
            .flat_map(|rest| rest[..rest.find('"').unwrap()].split([',', ' ']));
        let farthest = numbers
            .filter_map(|number| number.parse::<f64>().ok())
            .fold(0.0, |far, v| v.abs().max(far));
        assert!(
            farthest > 0.0 && farthest / crate::SUBPIXELS < 280.0 && !svg.contains("NaN"),
            "{sheet}"
        );
    }
}
