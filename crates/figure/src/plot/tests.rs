//! The picture against the mathematics: what lies under a point, and where the curves are.

use std::sync::Arc;

use switchback_sheet::Study;
use switchback_solver::{Trace, registry, solve};

use crate::chart::SearchChart;
use crate::geometry::{Rect, edges};
use crate::scene::{Item, Pen};
use crate::{Annotations, Colour, Framing, Ground, Moment, Pixel, Plot, Scene, Still, Theme};

const SIZE: Pixel = [420.0, 360.0];

pub(super) fn solved(sheet: &str) -> (Study, Vec<Trace>) {
    let read = switchback_sheet::read(sheet);
    let study = read.study.unwrap_or_else(|| panic!("{sheet}: {:?}", read.errors));
    let traces = study.plans.iter().map(|plan| solve(&study.problem, plan)).collect();
    (study, traces)
}

pub(super) fn picture(sheet: &str) -> (Plot, Ground) {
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
pub(super) fn fills((plot, ground): &(Plot, Ground), point: [f64; 2]) -> Vec<Colour> {
    let [x, y] = plot.viewport.pixel(point);
    let turn = |(a, b): (Pixel, Pixel)| {
        let crosses =
            (a[1] <= y) != (b[1] <= y) && a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0]) > x;
        i32::from(crosses) * if b[1] > a[1] { 1 } else { -1 }
    };
    let covering = |item: &Item| match item {
        Item::Fill { rings, colour } | Item::Region { rings, colour } => {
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

/// The vertices of the first constraint's curves, in the plane.
fn curve_of(constraint: &str) -> Vec<[f64; 2]> {
    let (plot, ground) = picture(&format!(
        "min x + y^2\nst {constraint}\nstart (1, 1)\nmethod sqp max-steps=0\nview x in [-4.1, 4], y in [-4, 4]"
    ));
    ground.boundaries[0].curves.concat().into_iter().map(|p| plot.viewport.point(p)).collect()
}

/// Whether the curve passes near every one of the points and near nothing else, to about a pixel.
fn traces(
    curve: &[[f64; 2]],
    points: impl Iterator<Item = [f64; 2]> + Clone,
    off: impl Fn([f64; 2]) -> f64,
) -> bool {
    let reached = |point| curve.iter().any(|&p| crate::distance(p, point) < 0.06);
    points.clone().all(reached) && curve.iter().all(|&p| off(p).abs() < 0.025)
}

#[test]
fn a_zero_with_no_change_of_sign_is_drawn() {
    let along = || (-30..=30).map(|i| f64::from(i) / 10.0);
    for constraint in ["abs(x-y) = 0", "(x-y)^2 = 0", "-(x-y)^2 = 0", "abs(x-y) <= 0"] {
        assert!(
            traces(&curve_of(constraint), along().map(|t| [t, t]), |[x, y]| x - y),
            "{constraint}"
        );
    }
    assert!(
        traces(&curve_of("(y - 0.3x)^2 = 0"), along().map(|t| [t, 0.3 * t]), |[x, y]| y - 0.3 * x)
    );
    assert!(curve_of("(x-y)^2 + 1e-6 = 0").is_empty());
}

#[test]
fn a_thin_ring_and_a_single_point_are_drawn() {
    let circle = (0..63).map(|i| [(f64::from(i) / 10.0).cos(), (f64::from(i) / 10.0).sin()]);
    for constraint in ["1 <= x^2+y^2 <= 1.001", "abs(x^2+y^2-1) <= 0.0005"] {
        assert!(
            traces(&curve_of(constraint), circle.clone(), |[x, y]| x.hypot(y) - 1.0),
            "{constraint}"
        );
    }
    for constraint in ["x^2+y^2 <= 0", "abs(x) + abs(y) = 0", "x^2 + xy + y^2 <= 0"] {
        assert!(
            traces(&curve_of(constraint), [[0.0; 2]].into_iter(), |[x, y]| x.hypot(y)),
            "{constraint}"
        );
    }
    assert!(curve_of("x^2+y^2 <= -1e-6").is_empty());
}

#[test]
fn a_curve_reaches_the_edge_of_its_domain_and_skips_its_pole() {
    let ends = [[-3.0, 0.0], [3.0, 0.0], [0.0, 3.0]].into_iter();
    assert!(traces(&curve_of("y = sqrt(9-x^2)"), ends, |[x, y]| x.hypot(y) - 3.0));
    assert!(traces(&curve_of("y = (x+3)/(x-2)"), [[0.0, -1.5]].into_iter(), |[x, y]| (y
        * (x - 2.0)
        - x
        - 3.0)
        / (y - 1.0).hypot(x - 2.0)));
}

/// The contour lines of the objective, in the plane.
fn contours(sheet: &str) -> Vec<Vec<[f64; 2]>> {
    let (plot, ground) = picture(&format!("{sheet}\nmethod gradient max-steps=0"));
    let line = |item: &Item| match item {
        Item::Stroke { path, colour, .. } if colour.alpha == 0.24 => {
            Some(path.iter().map(|&p| plot.viewport.point(p)).collect())
        }
        _ => None,
    };
    ground.scene.items.iter().filter_map(line).collect()
}

#[test]
fn a_jump_is_no_bundle_of_contours() {
    let view = "view x in [-3, 3], y in [-3, 3]";
    let segments = |sheet: &str| -> Vec<[[f64; 2]; 2]> {
        contours(&format!("{sheet}\n{view}"))
            .iter()
            .flat_map(|line| line.windows(2))
            .map(|pair| [pair[0], pair[1]])
            .collect()
    };
    let (rays, stairs) = (segments("min atan2(y, x)"), segments("min floor(x) + y"));
    assert!(rays.len() > 8 && rays.iter().flatten().all(|&[x, y]| x > -0.3 || y.abs() > 0.03));
    assert!(stairs.len() > 20 && stairs.iter().all(|[a, b]| (a[1] - b[1]).abs() < 0.03));
}

#[test]
fn the_rough_ground_of_a_drag_tells_no_lie_either() {
    assert_truthful(|plot| plot.rough_ground(None));
}

#[test]
fn nor_does_a_blurred_one() {
    assert_truthful(|plot| plot.blurred_ground(None));
}

fn assert_truthful(ground_of: fn(&Plot) -> Ground) {
    let rough = |sheet: &str| {
        let (plot, _) =
            picture(&format!("{sheet}\nstart (1, 1)\nview x in [-4.1, 4], y in [-4, 4]"));
        let ground = ground_of(&plot);
        (plot, ground)
    };
    for constraint in [
        "y = (x+3)/(x-2)",
        "y = tan(x)",
        "y = floor(x)",
        "abs(x-y) = 0",
        "y = sqrt(9-x^2)",
        "x^2+y^2 <= 0",
    ] {
        let (plot, ground) =
            rough(&format!("min x + y^2\nst {constraint}\nmethod sqp max-steps=0"));
        let (curve, g) =
            (ground.boundaries[0].curves.concat(), &plot.problem.constraints[0].function);
        // Within a pixel of each vertex, g all but vanishes.
        let is_on = |&at: &Pixel| {
            let size = |i: i32| {
                g.value(&plot.viewport.point([
                    at[0] + f64::from(i % 41 - 20) / 20.0,
                    at[1] + f64::from(i / 41 - 20) / 20.0,
                ]))
                .abs()
            };
            (0..41 * 41).map(size).fold(f64::INFINITY, f64::min) < 0.03
        };
        assert!(!curve.is_empty() && curve.iter().all(is_on), "{constraint}");
    }
    let picture = rough("min x^2 + y^2\nst y <= (x^2 - 1)/x");
    assert!(!is_veiled(&picture, [-0.1, 3.0]) && is_veiled(&picture, [0.1, 0.0]));
}

#[test]
fn a_narrow_valley_is_not_a_string_of_beads() {
    // Each level set of Rosenbrock's function is one curve, so the only closed ones go round (1, 1).
    let lines = contours("min 100(y - x^2)^2 + (1 - x)^2\nview x in [-2, 2], y in [-1, 3]");
    let closed: Vec<_> = lines.iter().filter(|line| line.first() == line.last()).collect();
    assert!(!closed.is_empty());
    assert!(
        closed
            .iter()
            .all(|line| line.iter().any(|p| p[0] < 1.0) && line.iter().any(|p| p[0] > 1.0)),
        "{closed:?}"
    );
}

#[test]
fn contours_stay_round_when_the_values_are_only_rounding_error() {
    let lines = contours(
        "min (x - 1)^2 + (y - 2)^2 + 7\nview x in [0.99999999, 1.00000001], y in [1.99999999, 2.00000001]",
    );
    assert!(lines.len() > 8);
    for line in lines {
        let [least, most] = crate::lanes::extremes(
            &line.iter().map(|&[x, y]| (x - 1.0).hypot(y - 2.0)).collect::<Vec<_>>(),
        );
        assert!(most - least < 6e-11, "{least} {most}");
    }
}

#[test]
fn following_keeps_each_step_a_good_part_of_the_picture() {
    let (study, traces) =
        solved("min (x - 1)^2 + 10y^2\nstart (11, 1)\nmethod gradient step=exact tol=1e-9");
    for k in [1, 30, 100] {
        let viewport = Framing::following(&traces[0], k).viewport(&study, [0, 1], SIZE);
        let [from, to] =
            [k - 1, k].map(|k| viewport.pixel([0, 1].map(|i| traces[0].at(k).step.x[i])));
        assert!((40.0..250.0).contains(&crate::distance(from, to)), "step {k}");
    }
}

#[test]
fn a_root_that_only_touches_is_a_wall_on_the_graph() {
    let (plot, ground) = picture("min x^2\nst (x - 1.2345)^2 = 0\nview x in [-3, 3]");
    let [wall] = &ground.boundaries[0].curves[..] else { panic!("not one wall") };
    assert!((plot.viewport.point(wall[0])[0] - 1.2345).abs() < 1e-3);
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
fn a_pole_breaks_a_graph_wherever_it_falls_between_pixels() {
    let (mut plot, _) = picture("min -1/x\nview x in [-2, 2]");
    for width in [400.0, 401.0, 400.5, 400.3] {
        plot.viewport = crate::Viewport::new([[-2.0, 2.0], [-3.0, 3.0]], [width, 300.0]);
        let curve = super::graph::curve(&plot, &plot.problem.objective);
        assert!(!curve.windows(2).any(|pair| pair[1][1] > pair[0][1]), "at a width of {width}");
    }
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
        "min 3\nvariables x, y\nshow surface, curvature, gradient field",
        "min sqrt(-1 - x^2 - y^2)\nshow surface, curvature, gradient field",
        "min exp(exp(x y))\nview [-9, 9]\nshow surface, curvature, gradient field",
        "min x y z\nst x + y + z = 1\nshow surface, curvature",
        "min sqrt(-1 - x^2)\nmethod gradient\nshow basins, curvature, gradient field",
    ];
    for sheet in registry::all().map(|entry| entry.example).chain(awkward) {
        let (study, traces) = solved(sheet);
        let svg = Still {
            study: &study,
            traces: &traces,
            step: Some(2),
            size: [240.0, 160.0],
            theme: Theme::Dark,
            viewpoint: crate::Viewpoint::default(),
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

#[test]
fn the_overlay_writes_the_labels_of_a_blurred_ground_sharply() {
    let (plot, _) = picture("min x^2 + 3y^2\nst x + y >= 1");
    let written = |ground: Ground| {
        let overlay = plot.overlay(&ground, &[], Moment::default(), &Annotations::default());
        let sharp = [&ground.scene, &overlay].into_iter().filter(|scene| scene.density(1.0) == 1.0);
        sharp.flat_map(Scene::own_labels).count()
    };
    assert!(plot.blurred_ground(None).scene.density(1.0) < 1.0);
    assert_eq!(written(plot.blurred_ground(None)), written(plot.rough_ground(None)));
}

#[test]
fn an_active_constraint_is_not_drawn_over_the_colour_bar() {
    let sheet = "min x^2 + y^2\nst x >= 1.2\nstart (1.5, 1)\nview [-2, 2]";
    let ((plot, ground), (_, traces)) = (picture(sheet), solved(sheet));
    let overlay = plot.overlay(&ground, &traces, Moment::default(), &Annotations::default());
    let (bar, x) = (ground.bar.unwrap(), ground.boundaries[0].curves[0][0][0]);
    assert!(bar.contains([x, bar.low[1]]), "the constraint must pass under the bar");
    assert!(!overlay.is_crossed(bar));
    for y in [bar.low[1] - 10.0, bar.high[1] + 10.0] {
        assert!(overlay.is_crossed(Rect::around([x, y], [2.0; 2])));
    }
}

#[test]
fn a_path_hides_the_number_of_a_contour_that_it_crosses() {
    let (_, ground) = picture("min x^2 + y^2\nview [-2, 2]");
    let (mut scene, [x, y]) = (ground.blank_overlay(), ground.numbers[0].0);
    scene.stroke(&[[x - 30.0, y], [x + 3.0, y]], Pen::solid(Theme::Light.ink(), 1.9));
    super::key::write_numbers(&mut scene, &ground.numbers);
    assert_eq!(scene.labels.len(), ground.numbers.len() - 1);
}
