use std::f64::consts::{PI, TAU};

use super::*;
use crate::Theme;
use crate::geometry::{Rect, at_angle, moved};
use crate::scene::Pen;
use crate::theme::Marker;

const BLACK: Colour = Colour { rgb: [0; 3], alpha: 1.0 };
const WHITE: Colour = Colour { rgb: [255; 3], alpha: 1.0 };
const SIZE: Pixel = [126.0, 90.0];

fn blackboard() -> Scene {
    let mut scene = Scene::new(SIZE, Theme::Light);
    scene.fill_rect(scene.frame(), BLACK);
    scene
}

fn circle(centre: Pixel, radius: f64) -> Vec<Pixel> {
    (0..720).map(|i| moved(centre, at_angle(TAU * f64::from(i) / 720.0), radius)).collect()
}

/// The white that is drawn has this area and centre of mass, at any density. One raster serves for all of them.
fn assert_ink(draw: impl Fn(&mut Scene), area: f64, centre: Pixel) {
    let mut raster = Raster::default();
    for density in [2.0, 1.0, 1.5] {
        let (mut scene, size) = (blackboard(), SIZE.map(|side| (side * density) as usize));
        draw(&mut scene);
        let mut moments = [0.0; 3];
        for (i, pixel) in raster.take_from(&mut scene, size).unwrap().chunks(4).enumerate() {
            assert_eq!(pixel, [pixel[0], pixel[0], pixel[0], 255]);
            let [x, y] = [i % size[0], i / size[0]].map(|j| (j as f64 + 0.5) / density);
            let mass = f64::from(pixel[0]) / 255.0 / (density * density);
            moments = [moments[0] + mass * x, moments[1] + mass * y, moments[2] + mass];
        }
        let found = [0, 1].map(|i| moments[i] / moments[2]);
        assert!(scene.items.is_empty());
        assert!((moments[2] / area - 1.0).abs() < 0.01, "{} for {area}", moments[2]);
        assert!(crate::distance(found, centre) < 0.15, "{found:?} for {centre:?}");
    }
}

#[test]
fn a_ring_that_winds_the_other_way_cuts_a_hole() {
    let hole: Vec<Pixel> = circle([60.3, 44.6], 20.0).into_iter().rev().collect();
    let draw = |scene: &mut Scene| {
        scene.fill_region(vec![circle([60.3, 44.6], 40.0), hole.clone()], WHITE)
    };
    assert_ink(draw, PI * 1200.0, [60.3, 44.6]);
}

#[test]
fn the_innermost_band_is_on_top() {
    let draw = |scene: &mut Scene| {
        for (radius, colour) in [(40.0, WHITE), (30.0, BLACK), (20.0, WHITE)] {
            scene.fill_region(vec![circle([60.3, 44.6], radius)], colour);
        }
    };
    assert_ink(draw, PI * (1600.0 - 900.0 + 400.0), [60.3, 44.6]);
}

#[test]
fn a_veil_is_no_thicker_where_its_regions_overlap() {
    let square = |x: f64| Rect { low: [x, 10.0], high: [x + 50.0, 60.0] }.corners();
    let draw =
        |scene: &mut Scene| scene.fill_region(vec![square(10.0), square(30.0)], WHITE.faded(0.5));
    assert_ink(draw, 0.5 * 70.0 * 50.0, [45.0, 35.0]);
}

#[test]
fn what_lies_beyond_any_edge_is_cut_off() {
    // A quarter of a disc has its centre of mass 4r/3π from each side.
    let inward = |corner: f64| if corner > 0.0 { corner - 40.0 / PI } else { 40.0 / PI };
    for corner in Rect::sized(SIZE).corners() {
        let draw = |scene: &mut Scene| scene.fill_region(vec![circle(corner, 30.0)], WHITE);
        assert_ink(draw, PI * 225.0, corner.map(inward));
    }
    // Its long side leaves the picture on both sides.
    let wedge = vec![[-126.0, 12.0], [252.0, 42.0], [-126.0, 42.0]];
    assert_ink(
        |scene| scene.fill_region(vec![wedge.clone()], WHITE),
        1890.0,
        [56.0, 42.0 - 70.0 / 9.0],
    );
}

#[test]
fn a_hairline_has_the_same_weight_in_every_direction() {
    for i in 0..16 {
        let ends =
            [-40.0, 40.0].map(|t| moved([63.2, 45.4], at_angle(TAU * f64::from(i) / 16.0), t));
        let draw = |scene: &mut Scene| {
            scene.fill_region(vec![circle([20.0; 2], 9.0)], BLACK);
            scene.stroke(&ends, Pen::solid(WHITE, 0.7));
        };
        assert_ink(draw, 56.0, [63.2, 45.4]);
    }
}

#[test]
fn shapes_keep_their_order_when_some_are_left_to_the_browser() {
    let mut scene = blackboard();
    scene.fill_region(vec![circle([30.0; 2], 9.0)], WHITE);
    scene.solid_marker([30.0; 2], Marker::Circle, 5.0, BLACK);
    scene.fill(vec![circle([30.0; 2], 2.0)], WHITE);
    assert!(Raster::default().take_from(&mut scene, [126, 90]).is_some());
    assert!(matches!(scene.items[..], [Item::Disc { .. }, Item::Fill { .. }]));
    // What is left lets the layer beneath show through, so none of it is for a raster.
    scene.items.remove(0);
    assert!(Raster::default().take_from(&mut scene, [126, 90]).is_none());
    assert_eq!(scene.items.len(), 1);
}

#[test]
fn a_blurred_scene_is_painted_whole() {
    let draw = |scene: &mut Scene| {
        scene.fill_region(vec![circle([20.0, 20.0], 5.0)], BLACK);
        scene.finish = Finish::Blurred;
        scene.fill_rect(Rect { low: [10.0, 60.0], high: [30.0, 70.0] }, WHITE);
        scene.stroke(&[[40.0, 15.0], [120.0, 15.0]], Pen::solid(WHITE, 2.5));
    };
    assert_ink(draw, 200.0 + 200.0, [50.0, 40.0]);
}
