//! Cuts ℓ(y) = f(x) + sᵀ(y − x), which lie below a convex f, and the model m = max ℓᵢ that they make.

use std::sync::Arc;

use super::frame::at_most;
use super::polygons;
use crate::linalg::is_finite;
use crate::method::Oracle;
use crate::notation::point;
use crate::optimality::gauge::scattered;
use crate::options::{Fallback, Spec, TOL};
use crate::qp::{Outcome, Program, Row};
use crate::{Field, Function, Matrix, Reason, Shape, Step, Stop, Tone, Vector};

/// For tests on a gap in f. Near a smooth minimum, x has only half as many correct digits as f.
pub(crate) const GAP_TOL: Spec = TOL.by_default(Fallback::Number(1e-9));

/// More facets than this cannot be told apart in a picture.
const MOST_FACETS: usize = 24;

/// ℓ(y) = offset + slopeᵀy
#[derive(Clone, Debug)]
pub(crate) struct Cut {
    pub offset: f64,
    pub slope: Vector,
    /// The point that gave it. Blending cuts blends their sources.
    pub source: Vector,
}

impl Cut {
    pub fn through(x: &Vector, value: f64, slope: Vector) -> Cut {
        Cut { offset: value - slope.dot(x), slope, source: x.clone() }
    }

    pub fn of(function: &Function, x: &Vector) -> Cut {
        let (value, slope) = function.gradient(x.as_slice());
        Cut::through(x, value, slope)
    }

    /// The value of f and its cut, counted.
    pub fn of_objective(oracle: &Oracle, x: &Vector) -> Result<(f64, Cut), Stop> {
        let value = oracle.value(x);
        let cut = Cut::through(x, value, oracle.gradient(x));
        if cut.is_finite() {
            return Ok((value, cut));
        }
        Err(Reason::Undefined.because(format!("$f$ has no finite subgradient at {}.", point(x))))
    }

    pub fn is_finite(&self) -> bool {
        self.offset.is_finite() && is_finite(self.slope.as_slice())
    }

    pub fn at(&self, y: &Vector) -> f64 {
        self.offset + self.slope.dot(y)
    }

    /// The row ℓ(y) ≤ level.
    pub fn below(&self, level: f64) -> Row {
        at_most(self.slope.clone(), level - self.offset)
    }

    /// The half-plane ℓ(y) ≤ level, with its edge drawn through the point nearest to the source.
    pub fn half_plane(&self, level: f64) -> Shape {
        let back = (self.at(&self.source) - level) / self.slope.norm_squared();
        Shape::HalfPlane { through: &self.source - back * &self.slope, normal: self.slope.clone() }
    }

    /// (1 − θ)·self + θ·other, which is a cut too.
    pub fn blend(&self, other: &Cut, theta: f64) -> Cut {
        Cut {
            offset: (1.0 - theta) * self.offset + theta * other.offset,
            slope: self.slope.lerp(&other.slope, theta),
            source: self.source.lerp(&other.source, theta),
        }
    }
}

/// Steps share the cuts, so that drawing the model on each of them costs little memory.
#[derive(Clone, Debug)]
pub(crate) struct Model {
    /// Oldest first, and never empty.
    pub cuts: Vec<Arc<Cut>>,
}

/// The minimiser of a model.
pub(crate) struct Lowest {
    pub x: Vector,
    /// m(x)
    pub value: f64,
    /// The weight θᵢ of each cut. They add up to 1.
    pub weights: Vec<f64>,
    /// One for each row.
    pub multipliers: Vec<f64>,
}

impl Model {
    pub fn new(first: Cut) -> Model {
        Model { cuts: vec![Arc::new(first)] }
    }

    pub fn add(&mut self, cut: Cut) {
        self.cuts.push(Arc::new(cut));
    }

    /// Minimises m(y) + pull·‖y − centre‖²/2 subject to the rows. The error says why it has none.
    pub fn minimise(&self, centre: &Vector, pull: f64, rows: &[Row]) -> Result<Lowest, Outcome> {
        // The unknowns are the step d from the centre and the change t in the model.
        let (n, top) = (centre.len(), self.value(centre.as_slice()));
        let q = Matrix::from_diagonal(&Vector::from_element(n, pull).push(0.0));
        let mut program = Program::quadratic(q, Vector::zeros(n).push(1.0));
        program.origin = centre.amax().max(1.0);
        for cut in &self.cuts {
            program.at_most(cut.slope.push(-1.0), top - cut.at(centre));
        }
        for row in rows {
            program.constrain(
                row.normal.push(0.0),
                row.relation,
                row.bound - row.normal.dot(centre),
            );
        }
        let solution = match program.solve() {
            Outcome::Optimal(solution) => solution,
            other => return Err(other),
        };
        let x = centre + solution.x.rows(0, n);
        let (weights, multipliers) = solution.multipliers.as_slice().split_at(self.cuts.len());
        let (weights, multipliers) = (weights.to_vec(), multipliers.to_vec());
        Ok(Lowest { value: self.value(x.as_slice()), x, weights, multipliers })
    }

    /// Σθᵢℓᵢ
    pub fn aggregate(&self, weights: &[f64]) -> Cut {
        let (mut sum, mut total) = (Cut::clone(&self.cuts[0]), 0.0);
        for (cut, &theta) in self.cuts.iter().zip(weights).filter(|(_, theta)| **theta > 0.0) {
            total += theta;
            sum = sum.blend(cut, theta / total);
        }
        sum
    }

    /// Makes room for one more cut without lowering the model at its minimiser: by dropping the
    /// oldest cut that has no weight there, or else by merging them all. True if it merged them.
    pub fn make_room(&mut self, weights: &[f64], most: usize) -> bool {
        if self.cuts.len() < most {
            return false;
        }
        let idle = weights.iter().position(|&theta| theta <= 0.0);
        match idle {
            Some(i) => drop(self.cuts.remove(i)),
            None => *self = Model::new(self.aggregate(weights)),
        }
        idle.is_none()
    }

    /// Draws the model: its graph in one variable, and in two the facets on which each cut is the
    /// highest, with the newest filled in.
    pub fn draw(&self, mut step: Step, sides: &[[f64; 2]], from: &Vector, to: &Vector) -> Step {
        if sides.len() != 2 || self.cuts.len() > MOST_FACETS {
            let (from, to) = (from.clone(), to.clone());
            let contours = Shape::Contours { field: Arc::new(self.clone()), from, to };
            return step.mark(contours, Tone::Guide, "model $m$");
        }
        for (i, cut) in self.cuts.iter().enumerate().filter(|_| self.cuts.len() > 1) {
            let under =
                |other: &Arc<Cut>| at_most(&other.slope - &cut.slope, cut.offset - other.offset);
            let rows: Vec<Row> = self.cuts.iter().map(under).collect();
            step = match polygons::region(sides, &rows) {
                None => step,
                Some(facet) if i + 1 < self.cuts.len() => step.mark(facet, Tone::Guide, ""),
                Some(facet) => step.mark(facet, Tone::Chosen, "newest facet of the model"),
            };
        }
        step
    }
}

impl Field for Model {
    fn value(&self, x: &[f64]) -> f64 {
        let height = |cut: &Arc<Cut>| {
            cut.offset + cut.slope.as_slice().iter().zip(x).map(|(s, x)| s * x).sum::<f64>()
        };
        self.cuts.iter().map(height).fold(f64::NEG_INFINITY, f64::max)
    }
}

/// The gradients of the branches that meet at x, found a hair's breadth from it on every side.
pub(super) fn branches(function: &Function, x: &Vector) -> Vec<Vector> {
    let (n, hair) = (x.len(), 1e-11 * (1.0 + x.amax()));
    let mut found: Vec<Vector> = Vec::new();
    for k in 0..16 + 4 * n {
        let side = if k % 2 == 0 { hair } else { -hair };
        let s = function.gradient((x + side * scattered(n, 1 + k / 2)).as_slice()).1;
        let is_new = found.iter().all(|t| (t - &s).amax() > 1e-6 * (1.0 + s.amax()));
        if is_finite(s.as_slice()) && is_new {
            found.push(s);
        }
        // The same gradient on two opposite sides means that there is no kink.
        if k == 1 && found.len() == 1 {
            break;
        }
    }
    found
}

/// The first of `to` and the points halfway, a quarter of the way, … from `from`, at which every
/// function of the problem has a cut.
pub(crate) fn within_domain(oracle: &Oracle, from: &Vector, to: &Vector) -> Vector {
    let problem = &oracle.problem;
    let mut trials = (0..60).map(|halvings| from.lerp(to, libm::ldexp(1.0, -halvings)));
    let is_inside =
        |y: &Vector| problem.functions().all(|function| Cut::of(function, y).is_finite());
    // Rounding can put a point just inside the edge, where a logarithm's cut is uselessly steep.
    trials
        .find(|y| is_inside(y) && is_inside(&from.lerp(y, 1.0 + 1e-9)))
        .unwrap_or_else(|| from.clone())
}

/// The end of a run whose model could not be minimised.
pub(crate) fn lost() -> Stop {
    Reason::Failed.because(
        "The model could not be minimised: its cuts differ too widely in size for the arithmetic.",
    )
}
