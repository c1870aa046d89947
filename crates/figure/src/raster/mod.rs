//! Paints the bottom of a scene into pixels: its regions and its hairlines.
//!
//! A browser fills each band of a ground over the one before, and needs a call for each vertex. Here each
//! pixel is written once.

#[cfg(test)]
mod tests;
mod winding;

use wide::u16x8;

use crate::geometry::edges;
use crate::scene::{Finish, Item};
use crate::{Colour, Pixel, Scene};
use winding::Winding;

/// The widest line, in CSS pixels, whose joins and caps can go unpainted.
const HAIRLINE: f64 = 1.0;
/// Full strength. Being a power of two, it makes blending a shift.
const OPAQUE: u32 = 256;
/// Lines are measured in 65,536ths of a pixel.
const FRACTION: u32 = 16;
const ONE: i32 = 1 << FRACTION;
/// The longest side whose coordinates then fit.
const LONGEST: usize = 1 << 14;

/// An opaque image. It is kept from one scene to the next for its memory.
#[derive(Default)]
pub struct Raster {
    size: [usize; 2],
    /// From the scene's pixels to these.
    scale: Pixel,
    /// Row by row, each with its bytes in the order red, green, blue, alpha.
    pixels: Vec<u32>,
    winding: Winding,
}

impl Raster {
    /// Takes shapes off the bottom of the scene for as long as it can paint them, and returns the pixels as RGBA.
    /// None, with the scene as it was, unless that begins with a background and bands on it.
    pub fn take_from(&mut self, scene: &mut Scene, size: [usize; 2]) -> Option<&[u8]> {
        let [Item::Fill { rings, colour }, Item::Region { .. }, ..] = &scene.items[..] else {
            return None;
        };
        let fits = size.iter().all(|side| (1..LONGEST).contains(side));
        if colour.alpha < 1.0 || *rings != [scene.frame().corners()] || !fits {
            return None;
        }
        (self.size, self.scale) = (size, [0, 1].map(|i| size[i] as f64 / scene.size[i]));
        let is_blurred = scene.finish == Finish::Blurred;
        self.pixels.resize(size[0] * size[1], 0);
        self.winding.resize(size);
        let mut painted = 1 + self.paint_bands(*colour, &scene.items[1..]);
        painted +=
            scene.items[painted..].iter().take_while(|item| self.paint(item, is_blurred)).count();
        scene.items.drain(..painted);
        Some(bytemuck::cast_slice(&self.pixels))
    }

    fn place(&self, p: Pixel) -> Pixel {
        [p[0] * self.scale[0], p[1] * self.scale[1]]
    }

    fn wind(&mut self, rings: &[Vec<Pixel>]) {
        for (from, to) in rings.iter().flat_map(|ring| edges(ring)) {
            self.winding.add_edge(self.place(from), self.place(to));
        }
    }

    /// Paints the opaque regions that come first, and counts them. Each lies within the one before, so the
    /// winding number of them all tells which is on top.
    fn paint_bands(&mut self, background: Colour, items: &[Item]) -> usize {
        let mut inks = vec![packed(background)];
        for item in items {
            let Item::Region { rings, colour: colour @ Colour { alpha: 1.0, .. } } = item else {
                break;
            };
            self.wind(rings);
            inks.push(packed(*colour));
        }
        let bands = inks.len() - 1;
        self.winding.include_all_rows();
        self.winding.sweep(|span, depth| self.pixels[span].fill(inks[depth.min(bands)]));
        bands
    }

    /// False for a shape that is left to the browser. Blurring loses smooth edges and joins anyway, so it leaves only discs.
    fn paint(&mut self, item: &Item, is_blurred: bool) -> bool {
        match item {
            Item::Fill { .. } if !is_blurred => return false,
            Item::Fill { rings, colour } | Item::Region { rings, colour } => {
                let (ink, alpha) = (packed(*colour), strength(*colour));
                self.wind(rings);
                self.winding.sweep(|span, depth| {
                    if depth > 0 {
                        blend_span(&mut self.pixels[span], ink, alpha);
                    }
                });
            }
            Item::Stroke { path, colour, width } if *width <= HAIRLINE || is_blurred => {
                for pair in path.windows(2) {
                    self.stroke(
                        self.place(pair[0]),
                        self.place(pair[1]),
                        width * self.scale[0],
                        *colour,
                    );
                }
            }
            Item::Stroke { .. } | Item::Disc { .. } => return false,
        }
        true
    }

    /// Goes along the axis that the segment follows more nearly, and inks its thickness across that.
    fn stroke(&mut self, a: Pixel, b: Pixel, width: f64, colour: Colour) {
        let (along, across) =
            if (b[0] - a[0]).abs() >= (b[1] - a[1]).abs() { (0, 1) } else { (1, 0) };
        let (a, b) = if a[along] < b[along] { (a, b) } else { (b, a) };
        if a[along] == b[along] {
            return;
        }
        let fixed = |length: f64| (length * f64::from(ONE)) as i32;
        let slope = (b[across] - a[across]) / (b[along] - a[along]);
        let thickness = width * (1.0 + slope * slope).sqrt();
        // One side of the line, in the middle of the first pixel that it meets.
        let middle = a[along].max(0.0).floor() + 0.5;
        let mut side = fixed(a[across] + slope * (middle - a[along]) - 0.5 * thickness);
        let (slope, thickness) = (fixed(slope), fixed(thickness));
        let (ink, strength) = (packed(colour), strength(colour));
        let ([length, breadth], pixels) =
            ([along, across].map(|i| self.size[i]), &mut self.pixels[..]);
        let [forward, sideways] = [along, across].map(|i| [1, self.size[0]][i]);
        each_pixel([fixed(a[along]), fixed(b[along])], length, |i, lengthways| {
            let strength = (strength * lengthways) >> FRACTION;
            each_pixel([side, side + thickness], breadth, |j, share| {
                let pixel = &mut pixels[i * forward + j * sideways];
                *pixel = blend(*pixel, ink, (strength * share + ONE as u32 / 2) >> FRACTION);
            });
            side += slope;
        });
    }
}

/// Visits those of `count` pixels along an axis that a range meets, with how much of each it covers.
fn each_pixel([low, high]: [i32; 2], count: usize, mut visit: impl FnMut(usize, u32)) {
    let (mut low, high) = (low.max(0), high.min((count as i32) << FRACTION));
    while low < high {
        let next = high.min((low | (ONE - 1)) + 1);
        visit((low >> FRACTION) as usize, (next - low) as u32);
        low = next;
    }
}

fn packed(colour: Colour) -> u32 {
    let [red, green, blue] = colour.rgb;
    u32::from_ne_bytes([red, green, blue, u8::MAX])
}

fn strength(colour: Colour) -> u32 {
    (colour.alpha.min(1.0) * f64::from(OPAQUE) + 0.5) as u32
}

/// Mixes two channels at a time, each with a spare byte to overflow into.
fn blend(under: u32, over: u32, alpha: u32) -> u32 {
    const PAIR: u32 = 0x00ff_00ff;
    const ROUNDING: u32 = 0x0080_0080;
    let mix = |a: u32, b: u32| (a & PAIR) * (OPAQUE - alpha) + (b & PAIR) * alpha + ROUNDING;
    (mix(under, over) >> 8 & PAIR) | (mix(under >> 8, over >> 8) & !PAIR)
}

/// The same for a whole span, with each channel of four pixels in a lane of its own.
fn blend_span(pixels: &mut [u32], over: u32, alpha: u32) {
    let halves = |four: [u32; 4]| {
        let pairs: u16x8 = bytemuck::cast(four);
        [pairs & u16x8::splat(0xff), pairs >> 8]
    };
    let added =
        halves([over; 4]).map(|half| half * u16x8::splat(alpha as u16) + u16x8::splat(0x80));
    let kept = u16x8::splat((OPAQUE - alpha) as u16);
    let (fours, rest) = pixels.as_chunks_mut();
    for four in fours {
        let [low, high] = halves(*four);
        *four = bytemuck::cast(
            (low * kept + added[0]) >> 8 | (high * kept + added[1]) & u16x8::splat(0xff00),
        );
    }
    rest.iter_mut().for_each(|pixel| *pixel = blend(*pixel, over, alpha));
}
