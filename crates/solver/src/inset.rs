//! A small chart that goes with a step, for reasoning that lives in another plane than the problem's.
//!
//! A step keeps only a [`Sketch`], which makes the chart when someone looks. A long run therefore
//! pays for no chart that is not shown.

use std::fmt;
use std::sync::Arc;

use crate::{Iterate, Tone};

/// Its words are in [`crate::notation`].
#[derive(Clone, Debug)]
pub struct Inset {
    /// A sentence that says what is shown.
    pub title: String,
    /// The names of the axes across and up.
    pub axes: [String; 2],
    /// Whether angles mean something, so that both axes need the same scale.
    pub equal_scales: bool,
    /// In the order of drawing, each with its label, which may be empty.
    pub items: Vec<(Plotted, Tone, String)>,
}

/// Something on an inset. The chart is framed to show all of it that is finite.
#[derive(Clone, Debug)]
pub enum Plotted {
    Curve(Vec<[f64; 2]>),
    Point([f64; 2]),
    Arrow {
        from: [f64; 2],
        to: [f64; 2],
    },
    /// A bar of this height. Bars stand side by side in their order, with their labels for ticks.
    Bar(f64),
    /// A horizontal rule at this height.
    Level(f64),
    /// A vertical rule at this place.
    Upright(f64),
}

impl Inset {
    pub(crate) fn new(title: impl Into<String>, axes: [&str; 2]) -> Inset {
        let (title, axes) = (title.into(), axes.map(str::to_owned));
        Inset { title, axes, equal_scales: false, items: Vec::new() }
    }

    pub(crate) fn with(mut self, item: Plotted, tone: Tone, label: impl Into<String>) -> Inset {
        self.items.push((item, tone, label.into()));
        self
    }
}

impl Plotted {
    /// The curve of a parameter that runs over this range.
    pub(crate) fn traced([from, to]: [f64; 2], at: &dyn Fn(f64) -> [f64; 2]) -> Plotted {
        const PIECES: u32 = 96;
        let parameters =
            (0..=PIECES).map(|i| from + (to - from) * f64::from(i) / f64::from(PIECES));
        Plotted::Curve(parameters.map(at).collect())
    }

    /// The graph of a function over this range.
    pub(crate) fn graph(range: [f64; 2], function: &dyn Fn(f64) -> f64) -> Plotted {
        Plotted::traced(range, &|t| [t, function(t)])
    }
}

type Draw = dyn Fn(&[Arc<Iterate>]) -> Option<Inset> + Send + Sync;

/// Makes a step's inset, given the iterates up to and including that step's.
#[derive(Clone)]
pub(crate) struct Sketch(pub Arc<Draw>);

impl fmt::Debug for Sketch {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("Sketch")
    }
}
