//! Contours, regions, marks and charts, drawn on any plotters backend.
//!
//! A [`Plot`] or a chart turns problems and traces into a [`Scene`]: clipped shapes and placed labels in
//! CSS pixels. The page paints a scene on a canvas and the command writes it as SVG, so both show the
//! same picture. Nothing here knows the browser, or any method by name.

mod board;
pub mod chart;
mod contour;
mod framing;
mod geometry;
mod label;
mod lanes;
mod levels;
mod paint;
mod plot;
mod raster;
mod scene;
mod still;
mod theme;
mod ticks;
mod viewport;

pub use board::describe;
pub use framing::Framing;
pub use geometry::{Pixel, distance};
pub use label::{Glyphs, Label};
pub use paint::{SUBPIXELS, paint, svg};
pub use plot::{
    Annotations, BasinMap, Basins, Camera, Ground, Layers, Moment, Plot, Sketch, Surface,
    SurfaceView,
};
pub use raster::Raster;
pub use scene::{Pick, Scene};
pub use still::{Still, Viewpoint};
pub use theme::{Colour, Theme, swatch};
pub use ticks::round_to;
pub use viewport::Viewport;
