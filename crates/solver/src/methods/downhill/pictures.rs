//! Marks and phrases that several methods draw on.

use std::sync::Arc;

use super::Here;
use crate::linalg::eigen;
use crate::{Field, Function, Mark, Matrix, Quadratic, Shape, Tone, Vector};

/// The angle between two vectors, as "37°" or "less than 1°".
pub(crate) fn angle(a: &Vector, b: &Vector) -> String {
    let degrees = degrees(a, b);
    if degrees >= 1.0 { format!("{}°", libm::round(degrees)) } else { "less than 1°".to_owned() }
}

pub(crate) fn degrees(a: &Vector, b: &Vector) -> f64 {
    libm::acos(a.normalize().dot(&b.normalize()).clamp(-1.0, 1.0)).to_degrees()
}

pub(crate) fn disc(centre: &Vector, radius: f64) -> Shape {
    let n = centre.len();
    Shape::Ellipse { centre: centre.clone(), matrix: Matrix::identity(n, n) / (radius * radius) }
}

/// The contours of the quadratic model with this curvature, from its centre to the end of d.
pub(crate) fn model(here: &Here, hessian: Matrix, d: &Vector) -> Shape {
    let field =
        Quadratic { centre: here.x.clone(), value: here.f, gradient: here.g.clone(), hessian };
    Shape::Contours { field: Arc::new(field), from: here.x.clone(), to: &here.x + d }
}

/// The line on which r + ∇rᵀd = 0, unless ∇r = 0.
pub(crate) fn vanishing(x: &Vector, r: f64, gradient: &Vector) -> Option<Shape> {
    let shift = r / gradient.norm_squared();
    shift
        .is_finite()
        .then(|| Shape::Plane { through: x - shift * gradient, normal: gradient.clone() })
}

/// One contour dᵀAd = level for each positive definite A. They share the level, so that their sizes
/// compare, and the longest axis among them reaches `reach` from the centre.
pub(crate) fn ellipses(
    centre: &Vector,
    matrices: [Option<&Matrix>; 2],
    reach: f64,
) -> [Option<Shape>; 2] {
    let definite = matrices.map(|matrix| {
        let (values, _) = eigen(matrix?)?;
        (values[0] > 1e-10 * values.amax()).then_some((matrix?, values[0]))
    });
    let flattest = definite.iter().flatten().fold(f64::INFINITY, |least, part| least.min(part.1));
    let level = flattest * reach * reach;
    definite.map(|part| {
        let (matrix, _) = part.filter(|_| level.is_normal())?;
        Some(Shape::Ellipse { centre: centre.clone(), matrix: matrix / level })
    })
}

/// Shapes in their tones and with their labels, leaving out those that do not exist.
pub(crate) fn marks<const N: usize>(
    shapes: [Option<Shape>; N],
    looks: [(Tone, &'static str); N],
) -> impl Iterator<Item = Mark> {
    let mark = |(shape, (tone, label)): (Option<Shape>, (_, &str))| {
        Some(Mark { shape: shape?, tone, label: label.to_owned() })
    };
    shapes.into_iter().zip(looks).filter_map(mark)
}

/// The curve on which the function has this value.
pub(crate) fn contour(function: &Function, value: f64) -> Shape {
    Shape::Zero(Arc::new(Shifted { function: function.clone(), by: -value }))
}

#[derive(Debug)]
struct Shifted {
    function: Function,
    by: f64,
}

impl Field for Shifted {
    fn value(&self, x: &[f64]) -> f64 {
        self.function.value(x) + self.by
    }

    fn grid(&self, x: &[f64], across: (usize, &[f64]), up: Option<(usize, &[f64])>) -> Vec<f64> {
        self.function.grid(x, across, up).into_iter().map(|r| r + self.by).collect()
    }
}
