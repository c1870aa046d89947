//! What a method was looking at when it chose a step, as geometry in the problem's variables.
//!
//! A mark says what it means, never how it looks. On the graph of one variable, points are lifted
//! onto the curve and a field is drawn as its own graph.

use std::sync::Arc;

use crate::{Field, Matrix, Vector};

#[derive(Clone, Debug)]
pub struct Mark {
    pub shape: Shape,
    pub tone: Tone,
    /// A few words or a symbol, in [`crate::notation`]; empty for none.
    pub label: String,
}

/// The part that a mark plays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    /// What the method built or chose: the run's colour, solid.
    Chosen,
    /// A construction on the way there: the run's colour, thin and dashed.
    Guide,
    /// A fact about the problem, such as −∇f: ink, solid.
    Fact,
    /// The truth to hold an estimate against: ink, dashed.
    Reference,
    /// Tried and turned down, or out of date: grey, and hollow if a point.
    Rejected,
}

#[derive(Clone, Debug)]
pub enum Shape {
    Point(Vector),
    /// A displacement, drawn to scale.
    Arrow {
        from: Vector,
        to: Vector,
    },
    /// A direction whose length has other units (a gradient), drawn at a fixed length.
    Direction {
        from: Vector,
        along: Vector,
    },
    /// Directions head to tail on one common scale, each with its label: a balance of forces.
    Forces {
        from: Vector,
        parts: Vec<(String, Vector)>,
    },
    /// Segments through these points.
    Path(Vec<Vector>),
    /// A closed outline, lightly filled. With three or more variables, its shadow on the slice.
    Polygon(Vec<Vector>),
    Ray {
        from: Vector,
        along: Vector,
    },
    Line {
        through: Vector,
        along: Vector,
    },
    /// The points with normalᵀ(x − through) = 0.
    Plane {
        through: Vector,
        normal: Vector,
    },
    /// The points with normalᵀ(x − through) ≤ 0: the edge, fringed on the excluded side.
    HalfPlane {
        through: Vector,
        normal: Vector,
    },
    /// The points with (x − centre)ᵀ·matrix·(x − centre) = 1, for a positive definite matrix.
    Ellipse {
        centre: Vector,
        matrix: Matrix,
    },
    /// The contour of a model through the first point, and a few more down to the second.
    Contours {
        field: Arc<dyn Field>,
        from: Vector,
        to: Vector,
    },
    /// The curve on which a field is zero.
    Zero(Arc<dyn Field>),
    /// A function whose contours replace those of f for this step. The label names it.
    Backdrop(Arc<dyn Field>),
    /// One variable: a band of the axis. [`Tone::Rejected`] greys it out.
    Interval {
        from: f64,
        to: f64,
    },
}

impl Shape {
    pub(crate) fn arrow(from: &Vector, to: &Vector) -> Shape {
        Shape::Arrow { from: from.clone(), to: to.clone() }
    }

    pub(crate) fn direction(from: &Vector, along: Vector) -> Shape {
        Shape::Direction { from: from.clone(), along }
    }
}
