//! A picture as plain data: shapes in CSS pixels, already clipped, and labels already placed.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, TAU};

use switchback_solver::Tone;

use crate::geometry::{Rect, across, at_angle, dashes, distance, heading, moved, simplified};
use crate::theme::Marker;
use crate::{Colour, Label, Pixel, Theme};

#[derive(Clone, Debug)]
pub struct Scene {
    pub size: Pixel,
    pub(crate) theme: Theme,
    pub(crate) items: Vec<Item>,
    /// To be written over the shapes.
    pub labels: Vec<Label>,
    /// Shapes are cut to this.
    pub(crate) clip: Rect,
    /// What a label must not cover.
    pub(crate) taken: Vec<Rect>,
    pub(crate) picks: Vec<(Pixel, Pick)>,
    pub(crate) finish: Finish,
}

/// How much care a scene takes, and what is added to it should.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Finish {
    Fine,
    /// For one frame of a drag.
    Rough,
    /// The ground in a drag that the device cannot keep up with. It has fewer pixels, so its overlay writes its labels.
    Blurred,
    /// That overlay, which has no halos and no rims.
    Plain,
}

#[derive(Clone, Debug)]
pub(crate) enum Item {
    /// Filled by the nonzero rule, so rings that wind alike unite and opposite ones cut holes.
    Fill {
        rings: Vec<Vec<Pixel>>,
        colour: Colour,
    },
    /// A fill whose edge lies under a line, and so need not be smooth. Of opaque ones that follow each other, each
    /// lies within the one before.
    Region {
        rings: Vec<Vec<Pixel>>,
        colour: Colour,
    },
    Stroke {
        path: Vec<Pixel>,
        colour: Colour,
        width: f64,
    },
    Disc {
        centre: Pixel,
        radius: f64,
        colour: Colour,
    },
}

/// Something that can be pointed at in one panel and is then lit in all of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pick {
    Iterate {
        run: usize,
        k: usize,
    },
    /// A trial of the current line search.
    Trial(usize),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pen {
    pub colour: Colour,
    pub width: f64,
    pub dashed: bool,
}

impl Pen {
    pub fn solid(colour: Colour, width: f64) -> Pen {
        Pen { colour, width, dashed: false }
    }

    /// How a tone looks, in a run of this colour.
    pub fn of(tone: Tone, run: Colour, theme: Theme) -> Pen {
        match tone {
            Tone::Chosen => Pen::solid(run, 1.7),
            Tone::Guide => Pen::dashed(run, 1.3),
            Tone::Fact => Pen::solid(theme.ink(), 1.7),
            Tone::Reference => Pen::dashed(theme.ink(), 1.2),
            Tone::Rejected => Pen::dashed(theme.muted(), 1.2),
        }
    }

    pub fn dashed(colour: Colour, width: f64) -> Pen {
        Pen { colour, width, dashed: true }
    }
}

/// How far beyond the edge shapes are kept, so that cut ends stay out of sight.
const BLEED: f64 = 12.0;

impl Scene {
    pub(crate) fn new(size: Pixel, theme: Theme) -> Scene {
        let clip = Rect::sized(size).grown(BLEED);
        Scene {
            size,
            theme,
            items: Vec::new(),
            labels: Vec::new(),
            clip,
            taken: Vec::new(),
            picks: Vec::new(),
            finish: Finish::Fine,
        }
    }

    /// The pixels to give each CSS pixel, on a screen that has `density` of them.
    pub fn density(&self, density: f64) -> f64 {
        match self.finish {
            Finish::Fine | Finish::Rough => density,
            Finish::Blurred => density / 2.0,
            Finish::Plain => (density / 2.0).max(1.0).min(density),
        }
    }

    /// Those to write on its own canvas.
    pub fn own_labels(&self) -> &[Label] {
        if self.finish == Finish::Blurred { &[] } else { &self.labels }
    }

    pub(crate) fn is_rough(&self) -> bool {
        self.finish != Finish::Fine
    }

    /// A measure of the work of painting it.
    pub fn vertices(&self) -> usize {
        let count = |item: &Item| match item {
            Item::Fill { rings, .. } | Item::Region { rings, .. } => {
                rings.iter().map(Vec::len).sum()
            }
            Item::Stroke { path, .. } => path.len(),
            Item::Disc { .. } => 4,
        };
        self.items.iter().map(count).sum()
    }

    pub(crate) fn frame(&self) -> Rect {
        Rect::sized(self.size)
    }

    /// None if nothing is left of them.
    fn clipped(&self, rings: Vec<Vec<Pixel>>) -> Option<Vec<Vec<Pixel>>> {
        let clipped = rings.into_iter().map(|ring| self.clip.clip_ring(ring));
        Some(clipped.filter(|ring| ring.len() > 2).collect::<Vec<_>>())
            .filter(|rings| !rings.is_empty())
    }

    pub(crate) fn fill(&mut self, rings: Vec<Vec<Pixel>>, colour: Colour) {
        self.items.extend(self.clipped(rings).map(|rings| Item::Fill { rings, colour }));
    }

    /// See [`Item::Region`].
    pub(crate) fn fill_region(&mut self, rings: Vec<Vec<Pixel>>, colour: Colour) {
        self.items.extend(self.clipped(rings).map(|rings| Item::Region { rings, colour }));
    }

    pub(crate) fn fill_rect(&mut self, rect: Rect, colour: Colour) {
        self.fill(vec![rect.corners()], colour);
    }

    pub(crate) fn stroke(&mut self, path: &[Pixel], pen: Pen) {
        for piece in self.clip.clip_path(path) {
            let paths =
                if pen.dashed { dashes(&piece, 4.5, 4.5) } else { vec![simplified(&piece)] };
            self.items.extend(paths.into_iter().map(|path| Item::Stroke {
                path,
                colour: pen.colour,
                width: pen.width,
            }));
        }
    }

    /// For a solid line that is simplified already.
    pub(crate) fn stroke_as_it_is(&mut self, path: Vec<Pixel>, pen: Pen) {
        if path.iter().all(|&p| self.clip.contains(p)) {
            self.items.push(Item::Stroke { path, colour: pen.colour, width: pen.width });
        } else {
            self.stroke(&path, pen);
        }
    }

    pub(crate) fn outline(&mut self, ring: &[Pixel], pen: Pen) {
        let closed: Vec<Pixel> = ring.iter().chain(ring.first()).copied().collect();
        self.stroke(&closed, pen);
    }

    /// An arrow whose tip stops `gap` short of `to`, to leave room for a marker there.
    pub(crate) fn arrow(&mut self, from: Pixel, to: Pixel, gap: f64, pen: Pen) {
        let Some(along) = heading(from, to) else { return };
        let head = (5.5 + 2.5 * pen.width).min(0.6 * (distance(from, to) - gap));
        if head < 3.0 {
            return self.stroke(&[from, to], pen);
        }
        let tip = moved(to, along, -gap);
        let base = moved(tip, along, -head);
        self.stroke(&[from, base], pen);
        let barb = |side: f64| moved(base, across(along), side * 0.42 * head);
        match self.finish {
            // So small a fill would be a blot.
            Finish::Blurred => [barb(1.0), base, barb(-1.0)]
                .into_iter()
                .for_each(|end| self.stroke(&[end, tip], pen)),
            _ => self.fill(vec![vec![tip, barb(1.0), barb(-1.0)]], pen.colour),
        }
    }

    pub(crate) fn solid_marker(
        &mut self,
        centre: Pixel,
        marker: Marker,
        radius: f64,
        colour: Colour,
    ) {
        if !self.clip.grown(radius).contains(centre) {
            return;
        }
        // Corners, the angle of the first, and a size that gives each shape a like weight.
        let (corners, turn, size) = match marker {
            Marker::Circle => return self.items.push(Item::Disc { centre, radius, colour }),
            Marker::Square => (4, FRAC_PI_4, 1.27),
            Marker::Diamond => (4, 0.0, 1.27),
            Marker::Triangle => (3, -FRAC_PI_2, 1.35),
            Marker::Wedge => (3, FRAC_PI_2, 1.35),
        };
        let corner = |i| {
            moved(centre, at_angle(turn + TAU * f64::from(i) / f64::from(corners)), size * radius)
        };
        self.items.push(Item::Fill { rings: vec![(0..corners).map(corner).collect()], colour });
    }

    /// A marker with a rim of paper, which lifts it off the lines beneath.
    pub(crate) fn marker(&mut self, centre: Pixel, marker: Marker, radius: f64, colour: Colour) {
        if self.finish != Finish::Plain {
            self.solid_marker(centre, marker, radius + 1.2, self.theme.paper());
        }
        self.solid_marker(centre, marker, radius, colour);
    }

    pub(crate) fn hollow_marker(&mut self, centre: Pixel, radius: f64, colour: Colour) {
        self.solid_marker(centre, Marker::Circle, radius, colour);
        self.solid_marker(centre, Marker::Circle, radius * 0.8 - 0.6, self.theme.paper());
    }

    pub(crate) fn ring(&mut self, centre: Pixel, radius: f64, pen: Pen) {
        let points: Vec<Pixel> =
            (0..48).map(|i| moved(centre, at_angle(TAU * f64::from(i) / 48.0), radius)).collect();
        self.outline(&points, pen);
    }

    /// Keeps labels off a marker.
    pub(crate) fn reserve(&mut self, centre: Pixel, radius: f64) {
        self.taken.push(Rect::around(centre, [radius; 2]));
    }

    pub(crate) fn offer(&mut self, at: Pixel, pick: Pick) {
        if self.frame().contains(at) {
            self.picks.push((at, pick));
        }
    }

    /// Rings whatever is pointed at, if this scene shows it.
    pub(crate) fn light(&mut self, pick: Option<Pick>) -> Option<Pixel> {
        let at = self.picks.iter().find(|(_, offered)| Some(*offered) == pick)?.0;
        self.ring(at, 9.0, Pen::solid(self.theme.ink(), 1.8));
        Some(at)
    }

    /// The nearest thing to point at within `reach` pixels.
    pub fn pick(&self, at: Pixel, reach: f64) -> Option<Pick> {
        let near = self
            .picks
            .iter()
            .map(|&(p, pick)| (distance(p, at), pick))
            .filter(|(d, _)| *d <= reach);
        near.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, pick)| pick)
    }
}
