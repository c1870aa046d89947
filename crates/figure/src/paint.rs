//! From a scene to a plotters backend, and to SVG.
//!
//! Plotters takes whole-number coordinates, so shapes are sent in sixteenths of a pixel and the target
//! scales them back. It has no outlined text and no subscripts, so each target writes the labels itself.

use plotters::backend::SVGBackend;
use plotters::style::{RGBAColor, ShapeStyle};
use plotters_backend::{BackendCoord, DrawingBackend, DrawingErrorKind};
use switchback_solver::notation::escape;

use crate::scene::Item;
use crate::{Colour, Label, Pixel, Scene};

/// Backend units to one CSS pixel.
pub const SUBPIXELS: f64 = 16.0;

fn fixed(length: f64) -> i32 {
    (length * SUBPIXELS).round() as i32
}

fn coordinate(p: &Pixel) -> BackendCoord {
    (fixed(p[0]), fixed(p[1]))
}

fn style(colour: Colour, width: f64) -> ShapeStyle {
    let [r, g, b] = colour.rgb;
    ShapeStyle {
        color: RGBAColor(r, g, b, colour.alpha),
        filled: false,
        stroke_width: fixed(width).unsigned_abs(),
    }
}

/// Draws the shapes of a scene, magnified by [`SUBPIXELS`].
pub fn paint<B: DrawingBackend>(
    scene: &Scene,
    backend: &mut B,
) -> Result<(), DrawingErrorKind<B::ErrorType>> {
    scene.items.iter().try_for_each(|item| match item {
        Item::Fill { rings, colour } | Item::Region { rings, colour } => {
            backend.fill_polygon(one_outline(rings), &style(*colour, 0.0))
        }
        Item::Stroke { path, colour, width } => {
            backend.draw_path(path.iter().map(coordinate), &style(*colour, *width))
        }
        Item::Disc { centre, radius, colour } => backend.draw_circle(
            coordinate(centre),
            fixed(*radius).unsigned_abs(),
            &style(*colour, 0.0),
            true,
        ),
    })
}

/// Plotters fills a single outline. Each ring is therefore reached by a corridor of no width: from above the
/// picture straight down and back, since a vertical corridor leaves no trace in antialiasing.
fn one_outline(rings: &[Vec<Pixel>]) -> Vec<BackendCoord> {
    if let [ring] = rings {
        return ring.iter().map(coordinate).collect();
    }
    let mut outline = Vec::new();
    for ring in rings {
        let door = coordinate(&[ring[0][0], -20.0]);
        outline.push(door);
        outline.extend(ring.iter().chain(&ring[..1]).map(coordinate));
        outline.push(door);
    }
    outline
}

/// Scenes of one size, each over the last, as an SVG document. Without a description it is decoration.
pub fn svg(layers: &[&Scene], description: Option<&str>) -> String {
    let [width, height] = layers.first().map_or([0.0; 2], |scene| scene.size);
    let about = match description {
        Some(text) => format!(" role=\"img\">\n<title>{}</title>", escape(text)),
        None => " aria-hidden=\"true\">".to_owned(),
    };
    let mut out = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\"{about}\n"
    );
    for scene in layers {
        out += &format!(
            "<g transform=\"scale({})\" stroke-linejoin=\"round\" stroke-linecap=\"round\">{}</g>\n",
            1.0 / SUBPIXELS,
            svg_shapes(scene)
        );
        out.extend(scene.labels.iter().map(svg_label));
    }
    out + "</svg>\n"
}

fn svg_shapes(scene: &Scene) -> String {
    let mut document = String::new();
    let mut backend = SVGBackend::with_string(&mut document, (1, 1));
    paint(scene, &mut backend)
        .and_then(|()| backend.present())
        .expect("writing to a string cannot fail");
    drop(backend);
    let inside = document.split_once('>').and_then(|(_, rest)| rest.rsplit_once("</svg>"));
    inside.map(|(shapes, _)| shapes.to_owned()).unwrap_or_default()
}

fn svg_label(label: &Label) -> String {
    let anchor = ["start", "middle", "end"][(2.0 * label.align) as usize];
    let halo = label.halo.map(|colour| {
        format!(" stroke=\"{}\" stroke-width=\"3\" stroke-opacity=\"0.85\" stroke-linejoin=\"round\" paint-order=\"stroke\"", colour.css())
    });
    let mut out = format!(
        "<text x=\"{:.1}\" y=\"{:.1}\" text-anchor=\"{anchor}\" fill=\"{}\" xml:space=\"preserve\"{}>",
        label.at[0],
        label.at[1],
        label.colour.css(),
        halo.unwrap_or_default()
    );
    let mut drop = 0.0;
    for glyphs in &label.glyphs {
        let slant = if glyphs.italic { " font-style=\"italic\"" } else { "" };
        out += &format!(
            "<tspan dy=\"{:.1}\" font-family=\"{}\" font-size=\"{:.1}\"{slant}>{}</tspan>",
            glyphs.drop - drop,
            glyphs.family,
            glyphs.size,
            escape(&glyphs.text)
        );
        drop = glyphs.drop;
    }
    out + "</text>\n"
}
