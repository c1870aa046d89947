//! Projected Newton: v minimises ∇fᵀ(v − x) + ½(v − x)ᵀH(v − x) over the feasible set.
//!
//! That is the projection of the Newton point x − H⁻¹∇f in the metric of H, and a search runs from
//! x to it. Projecting in the ordinary metric instead is a classic mistake, offered to be seen.

use super::track::along;
use super::walk::{self, Iteration, Site};
use crate::linalg::{eigen, solve};
use crate::local::Local;
use crate::methods::lagrangian::affine::LINEAR_EQUALITIES;
use crate::methods::lagrangian::curvature::shift_note;
use crate::notation::point;
use crate::options::Spec;
use crate::search::effect;
use crate::search::{self, Rule, specs};
use crate::{Entry, Family, Matrix, Shape, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "projected-newton",
    name: "Projected Newton",
    family: Family::FeasibleDirections,
    summary: "Minimises Newton's quadratic model over the feasible set.",
    idea: "Newton's model has elliptical contours around the Newton point. If that point is \
           infeasible, grow the ellipse until it touches the feasible set: the touching point $v$ \
           is the best that the model can do there. It is a projection, but with distance \
           measured by the Hessian. The method solves a convex quadratic program in one step, and \
           keeps Newton's speed near a solution.",
    pitfalls: "Each step is a quadratic program. It is tempting to project the Newton point in \
               the ordinary way instead, but that point can be uphill: `metric=euclidean` walks \
               away from a solution and settles somewhere else.",
    pseudocode: &[
        "$H ← ∇^2f$, shifted if not positive definite",
        "$v ←$ feasible minimiser of Newton's model",
        "Stop if $‖v − x‖$ is small",
        "Search from $x$ towards $v$",
    ],
    example: concat!(
        "minimize x^2 + x y + y^2 + x - 4y + y^4/20\n",
        "subject to x >= 0\n",
        "           y >= 0\n",
        "start (2, 0.5)\n",
        "method projected-newton\n",
        "view x in [-4, 2.5], y in [-0.3, 4.7]\n",
    ),
    options: &[&[METRIC, HESSIAN, specs::STEP.when("metric", &["hessian"])], search::OPTIONS],
    needs: &[LINEAR_EQUALITIES],
    begin: |oracle, options| {
        let method = ProjectedNewton {
            diagonal: options.word("hessian") == "diagonal",
            euclidean: options.word("metric") == "euclidean",
        };
        walk::begin(oracle, options, Rule::new(options)?, Box::new(method))
    },
};

const METRIC: Spec = Spec::choice(
    "metric",
    "Project by",
    &["hessian", "euclidean"],
    "How distance from the Newton point is measured. `euclidean` takes the nearest feasible point \
     without a search, which is unsound.",
);

const HESSIAN: Spec = Spec::choice(
    "hessian",
    "Hessian",
    &["exact", "diagonal"],
    "The whole Hessian, or only its diagonal, which scales each variable separately.",
);

/// H + τI, positive definite, and τ. A matrix that says nothing of curvature becomes I.
pub(super) fn made_definite(h: Matrix) -> (Matrix, f64) {
    let identity = Matrix::identity(h.nrows(), h.nrows());
    let Some((values, _)) = eigen(&h).filter(|(values, _)| values.amax() > 0.0) else {
        return (identity, 1.0);
    };
    let (least, size) = (values[0], values.amax());
    let shift = if least > 1e-13 * size { 0.0 } else { (-2.0 * least).max(1e-3 * size) };
    (h + identity * shift, shift)
}

struct ProjectedNewton {
    diagonal: bool,
    euclidean: bool,
}

impl Iteration for ProjectedNewton {
    fn step(&mut self, at: &mut Site) -> Result<Step, Stop> {
        let Local { x, f, gradient, .. } = at.here;
        let h = at.oracle.hessian(x);
        let (h, shift) =
            made_definite(if self.diagonal { Matrix::from_diagonal(&h.diagonal()) } else { h });
        let newton = x - solve(&h, gradient).ok_or_else(|| at.set.failure("The Newton point"))?;
        let nearest = at.set.project(&newton, x);
        let inside = nearest.as_ref() == Some(&newton);
        let v = match inside {
            true => Some(newton.clone()),
            false => at.set.minimise(x, gradient, h.clone()).optimal().map(|lowest| lowest.x),
        };
        let (taken, other) = if self.euclidean { (&nearest, &v) } else { (&v, &nearest) };
        let taken = taken.as_ref().ok_or_else(|| at.set.failure("The projection"))?;
        let d = taken - x;
        at.settle("$‖v − x‖$", d.norm(), "The Newton point is projected back to $x$.")?;

        let why = shift_note("The Hessian", shift) + &self.explain(&newton, taken, inside);
        let mut step = if self.euclidean {
            let effect = effect(f - at.oracle.value(taken));
            Step::to(
                taken.clone(),
                2,
                format!("{why} Moving there without a line search {effect}."),
            )
        } else {
            along(at, &d, 1.0)?.step(4, &why)
        };
        let radius = if inside { x } else { v.as_ref().unwrap_or(x) } - &newton;
        let level = radius.dot(&(&h * &radius));
        if level > 0.0 {
            let contour = Shape::Ellipse { centre: newton.clone(), matrix: &h / level };
            step = step.mark(contour, Tone::Guide, "model");
        }
        step = step.mark(Shape::Point(newton.clone()), Tone::Guide, "Newton point");
        if !inside {
            step = step.mark(Shape::arrow(&newton, taken), Tone::Guide, "");
        }
        if let Some(other) =
            other.as_ref().filter(|other| (*other - taken).norm() > 0.01 * d.norm())
        {
            let label = if self.euclidean { "best for the model" } else { "nearest" };
            step = step.mark(Shape::Point(other.clone()), Tone::Rejected, label);
        }
        Ok(step.with("$‖v − x‖$", d.norm()).with("$H$", h))
    }

    fn assumes_convexity(&self) -> bool {
        true
    }
}

impl ProjectedNewton {
    fn explain(&self, newton: &Vector, taken: &Vector, inside: bool) -> String {
        let (newton, taken) = (point(newton), point(taken));
        match (inside, self.euclidean) {
            (true, _) => format!("The Newton point {newton} is feasible, so it is the target."),
            (_, true) => format!(
                "The Newton point {newton} is infeasible. The nearest feasible point is {taken}, \
                 but nearness ignores the shape of the contours."
            ),
            (_, false) => {
                format!(
                    "The Newton point {newton} is infeasible, and over the feasible set the \
                     quadratic model is least at {taken}."
                )
            }
        }
    }
}
