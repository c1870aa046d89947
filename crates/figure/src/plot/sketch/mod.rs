//! A sheet's drawing, over the problem's plot or in a panel of its own.

mod ink;
mod tracing;
mod window;

use switchback_sheet::drawing::{Element, Pane};

use super::{Plot, axes};
use crate::label::Font;
use crate::scene::Pen;
use crate::{Pixel, Scene, Theme, Viewport};

pub(crate) use ink::colour as hue_colour;

/// A panel of a drawing, as it is seen.
pub struct Sketch<'a> {
    pub pane: &'a Pane,
    pub viewport: Viewport,
    pub theme: Theme,
}

impl Plot {
    /// A drawing to lie between the ground and `overlay`, with its labels clear of the overlay's.
    /// A slice in other variables than the first two has none.
    pub fn sketch(&self, elements: &[Element], overlay: &Scene) -> Scene {
        let mut scene = self.blank();
        scene.taken.clone_from(&overlay.taken);
        if self.axes == [0, 1] {
            ink::draw(&mut scene, self.viewport, elements, |_| {});
        }
        scene
    }
}

impl Sketch<'_> {
    /// `fitted` stands in for any range that the panel leaves open. It comes from [`Sketch::fit`], and is
    /// kept apart so that the window can hold still under a dragging hand.
    pub fn viewport(pane: &Pane, fitted: [[f64; 2]; 2], size: Pixel) -> Viewport {
        let viewport = Viewport::new([0, 1].map(|i| pane.view[i].unwrap_or(fitted[i])), size);
        if pane.stretch { viewport } else { viewport.with_equal_scales() }
    }

    /// A window that holds the panel's points and bounded shapes.
    pub fn fit(pane: &Pane) -> [[f64; 2]; 2] {
        window::fit(pane)
    }

    pub fn scene(&self) -> Scene {
        let (viewport, theme) = (self.viewport, self.theme);
        let mut scene = Scene::new(viewport.size, theme);
        let ([width, height], [x, y]) = (viewport.size, viewport.pixel([0.0; 2]));
        scene.fill_rect(scene.frame(), theme.paper());
        let pen = Pen::solid(theme.muted().faded(0.35), 1.0);
        scene.stroke(&[[0.0, y], [width, y]], pen);
        scene.stroke(&[[x, 0.0], [x, height]], pen);
        ink::draw(&mut scene, viewport, &self.pane.elements, |scene| {
            axes::draw_captioned(scene, viewport, &self.pane.axes, 60.0);
            if !self.pane.title.is_empty() {
                scene.text(&self.pane.title, [width / 2.0, 15.0], 0.5, Font::Serif, theme.ink());
            }
        });
        scene
    }
}
