//! The surface against the function: its heights, its tears, and what it hides.

use std::sync::Arc;

use super::heights::Spot;
use super::{Camera, Surface};
use crate::geometry::between;
use crate::plot::tests::{picture, solved};
use crate::scene::Item;
use crate::{Annotations, Layers, Moment, Theme, distance};

fn surface(objective: &str) -> Arc<Surface> {
    let sheet =
        format!("{objective}\nstart (1.5, 1)\nmethod sqp max-steps=0\nview [-2, 2]\nscales free");
    Surface::new(&picture(&sheet).0, None, Layers::default())
}

/// A spot as (x, y, f).
fn in_space(surface: &Surface, (at, height): Spot) -> [f64; 3] {
    let ([x, y], [low, high]) = (surface.plot.viewport.point(at), surface.heights.range);
    [x, y, low + height * (high - low)]
}

fn facets(surface: &Surface) -> impl Iterator<Item = Vec<[f64; 3]>> {
    let facets = [false, true].into_iter().flat_map(|hurried| surface.mesh(hurried));
    facets.map(|facet| facet.corners.iter().map(|&spot| in_space(surface, spot)).collect())
}

#[test]
fn heights_are_the_values_with_the_users_sign() {
    let dome = surface("max 3 - x^2 - 2y^2");
    assert!(
        facets(&dome).flatten().all(|[x, y, f]| (f - (3.0 - x * x - 2.0 * y * y)).abs() < 1e-9)
    );
    assert!(distance(dome.heights.range, [-9.0, 3.0]) < 1e-6 && dome.heights.is_cut == [false; 2]);
}

#[test]
fn no_facet_bridges_a_jump_a_pole_or_a_gap() {
    type Side = fn([f64; 3]) -> f64;
    let cases: [(&str, Side); 4] = [
        ("floor(x + y/3) + y/4", |[_, y, f]| (f - y / 4.0).round()),
        ("1/(x - y/2 - 0.1)", |[x, y, _]| (x - y / 2.0 - 0.1).signum()),
        ("sqrt(abs(x) - 0.01) + y", |[x, ..]| x.signum()),
        ("atan2(y, x)", |[.., f]| f / 7.0),
    ];
    for (formula, side) in cases {
        let torn = surface(&format!("min {formula}"));
        assert!(facets(&torn).count() > 3_000, "{formula}");
        for facet in facets(&torn) {
            assert!(
                facet.iter().all(|&p| (side(p) - side(facet[0])).abs() < 0.5),
                "{formula}: {facet:?}"
            );
        }
    }
}

#[test]
fn a_pole_is_cut_off_and_a_narrow_peak_is_not() {
    assert_eq!(surface("min 1/(x^2 + y^2)").heights.is_cut, [false, true]);
    assert_eq!(surface("min ln(x^2 + y^2)").heights.is_cut, [true, false]);
    let pit = surface("min -exp(-40(x^2 + y^2))");
    assert!(pit.heights.is_cut == [false; 2] && (pit.heights.range[0] + 1.0).abs() < 1e-6);
}

#[test]
fn exactly_the_infeasible_part_is_dimmed() {
    let fenced = surface("min x + y\nst x^2 + y^2 <= 2");
    for facet in fenced.mesh(false) {
        let radius = |&spot: &Spot| distance([0.0; 2], fenced.plot.viewport.point(spot.0));
        assert!(facet.dimmed.iter().all(|spot| radius(spot) > 1.41));
        assert!(
            facet.corners.iter().all(|spot| radius(spot) < 1.415 || facet.dimmed.contains(spot))
        );
    }
}

#[test]
fn a_hill_hides_what_is_behind_it_until_it_is_turned() {
    let hill = surface("min exp(-2(x^2 + y^2))");
    let spot = |y: f64| hill.heights.spot(hill.plot.viewport.pixel([0.0, y])).unwrap();
    let low = Camera { turn: 0.0, tilt: 0.3 };
    let [front, back, above] = [low, Camera { turn: 3.1, ..low }, Camera { tilt: 1.5, ..low }]
        .map(|camera| [-1.0, 1.0].map(|y| hill.view(camera, false).hides(spot(y))));
    assert_eq!([front, back, above], [[false, true], [true, false], [false, false]]);
}

#[test]
fn a_path_lies_on_the_surface_between_its_iterates() {
    let sheet =
        "min x^2 + 3y^2\nstart (2, 1)\nmethod gradient step=exact max-steps=1\nview [-3, 3]";
    let (plot, traces) = (picture(sheet).0, solved(sheet).1);
    let bowl = Surface::new(&plot, None, Layers::default());
    let view = bowl.view(Camera { turn: 0.3, tilt: 1.1 }, false);
    let [from, to] = [0, 1].map(|k| plot.pixel(&traces[0].at(k).step.x));
    let on_surface = |i: u32| {
        let at = between(from, to, f64::from(i) / 1000.0);
        let [x, y] = plot.viewport.point(at);
        view.projection.pixel((at, bowl.heights.scaled(x * x + 3.0 * y * y)))
    };
    let overlay = view.overlay(&plot, &traces, Moment::default(), &Annotations::default());
    let vertices: Vec<_> = overlay
        .items
        .iter()
        .flat_map(|item| match item {
            Item::Stroke { path, colour, .. } if *colour == Theme::Light.run(0).0 => path.clone(),
            _ => Vec::new(),
        })
        .collect();
    assert!(vertices.len() > 4);
    assert!(vertices.iter().all(|&p| (0..=1000).any(|i| distance(p, on_surface(i)) < 0.2)));
}
