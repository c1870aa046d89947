//! A drawing with all its values worked out, in the coordinates of the plane. It says nothing of pixels.

use switchback_formula::{Diagnostic, Function, Point, Set};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Picture {
    /// What is drawn over the problem's plot. Empty if there is no plot.
    pub overlay: Vec<Element>,
    /// The panels beside that plot, or all of them if there is none.
    pub panes: Vec<Pane>,
    pub readouts: Vec<Readout>,
    /// Why statements were left out, with places in the typed text.
    pub errors: Vec<Diagnostic>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Pane {
    /// In the solver's notation, as is all text here.
    pub title: String,
    /// The captions across and up.
    pub axes: [String; 2],
    pub view: [Option<[f64; 2]>; 2],
    /// Whether the two axes may have different scales.
    pub stretch: bool,
    pub elements: Vec<Element>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Element {
    pub geometry: Geometry,
    pub look: Look,
    pub label: String,
}

/// An undefined point has NaN coordinates, and leaves a gap.
#[derive(Clone, Debug, PartialEq)]
pub enum Geometry {
    /// A point that can be dragged, with its name.
    Handle(String, Point),
    Dots(Vec<Point>),
    Polyline(Vec<Point>),
    /// A polyline with a dot at each corner.
    Path(Vec<Point>),
    Line([Point; 2]),
    Ray([Point; 2]),
    Arrow([Point; 2]),
    Polygon(Vec<Point>),
    /// The graph of a function of x.
    Graph(Function),
    /// Two coordinates as functions of one variable, and its range.
    Parametric([Function; 2], [f64; 2]),
    Boundary(Set),
    Region(Set),
    /// The whole plane as a region.
    Plane,
    Contours(Function),
    /// The place of a label that belongs to no shape.
    Anchor(Point),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Look {
    pub hue: Hue,
    pub dashed: bool,
    /// −1 for thin and 1 for thick.
    pub weight: i8,
    pub hollow: bool,
    /// For contours: whether the bands between them are coloured.
    pub filled: bool,
}

/// A colour, by what it means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hue {
    Ink,
    Muted,
    Accent,
    Good,
    Bad,
    /// The colour and the marker of the run at this place.
    Series(usize),
}

const HUES: [(&str, Hue); 9] = [
    ("ink", Hue::Ink),
    ("muted", Hue::Muted),
    ("accent", Hue::Accent),
    ("good", Hue::Good),
    ("bad", Hue::Bad),
    ("first", Hue::Series(0)),
    ("second", Hue::Series(1)),
    ("third", Hue::Series(2)),
    ("fourth", Hue::Series(3)),
];

impl Hue {
    pub(crate) fn names() -> impl Iterator<Item = &'static str> {
        HUES.iter().map(|entry| entry.0)
    }

    pub(crate) fn named(name: &str) -> Option<Hue> {
        HUES.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Readout {
    pub name: String,
    pub value: String,
    pub hue: Hue,
}

impl Readout {
    /// The value, with a sign for `good` or `bad`, so that colour is never the only cue.
    pub fn marked_value(&self) -> String {
        match self.hue {
            Hue::Good => format!("{} ✓", self.value),
            Hue::Bad => format!("{} ✗", self.value),
            _ => self.value.clone(),
        }
    }
}

impl Element {
    /// The name and the place of a point that can be dragged.
    pub fn handle(&self) -> Option<(&str, Point)> {
        match &self.geometry {
            Geometry::Handle(name, at) => Some((name, *at)),
            _ => None,
        }
    }
}

impl Geometry {
    /// The length of the formula that must be sampled to draw it, if there is one.
    pub fn operations(&self) -> Option<usize> {
        match self {
            Geometry::Graph(f) | Geometry::Contours(f) => Some(f.operations()),
            Geometry::Parametric([x, y], _) => Some(x.operations() + y.operations()),
            Geometry::Boundary(set) | Geometry::Region(set) if !set.is_straight() => {
                Some(set.margin().operations())
            }
            _ => None,
        }
    }
}
