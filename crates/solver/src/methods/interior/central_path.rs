//! The barrier function f + wB, and the central path that its minimisers trace as w varies.

use std::sync::Arc;

use crate::method::Oracle;
use crate::methods::penalties::inner::{Descent, Solver};
use crate::methods::penalties::merit::{Composite, Term};
use crate::methods::penalties::round::{self, End};
use crate::{Inset, Matrix, Plotted, Problem, Shape, Step, Tone, Vector};

/// An inequality's term in wB, given w.
pub(super) type Wall = fn(f64) -> Term;

pub(super) const LOG: Wall = |epsilon| Term::Log { epsilon };

pub(super) fn barrier_function(problem: &Arc<Problem>, wall: Wall, epsilon: f64) -> Composite {
    let term =
        |i: usize| if problem.constraints[i].is_equality() { Term::Absent } else { wall(epsilon) };
    Composite::new(problem, "f + wB", term)
}

/// The path is only for the picture, so its evaluations are not counted.
pub(super) struct CentralPath {
    pub problem: Arc<Problem>,
    pub wall: Wall,
    /// A basis of the directions that keep the equalities.
    pub z: Matrix,
}

impl CentralPath {
    /// Whether the path would show in a picture, and is cheap enough to work out for one.
    pub fn is_drawn(&self) -> bool {
        let walls = self.problem.constraints.iter().filter(|c| !c.is_equality()).count();
        (2..=3).contains(&self.problem.dimension()) && (1..=30).contains(&walls)
    }

    /// The point of the path for w, sought from a feasible x.
    pub fn point(&self, x: &Vector, epsilon: f64) -> Option<Vector> {
        let oracle = Oracle::new(self.problem.clone());
        let f = barrier_function(&self.problem, self.wall, epsilon);
        let descent = Descent::new(&oracle, &f, Solver::Newton, x.clone()).within(self.z.clone());
        let enough = |descent: &Descent| descent.slope() < 1e-4 * descent.terms;
        let round = round::minimise(&oracle, &f, descent, 1.0, &enough).ok()?;
        (round.end == End::Minimum).then_some(round.point)
    }

    /// Points of the path on both sides of its point x for w, from the centre towards the solution.
    pub fn through(&self, x: &Vector, epsilon: f64) -> Vec<Vector> {
        let mut points = self.follow(x, epsilon, 1.5);
        points.reverse();
        points.pop();
        points.extend(self.follow(x, epsilon, 1.0 / 1.5));
        points
    }

    /// Multiplies w by the factor again and again, until the path has all but stopped or has run
    /// off.
    fn follow(&self, x: &Vector, mut epsilon: f64, factor: f64) -> Vec<Vector> {
        let mut points = vec![x.clone()];
        let mut longest: f64 = 0.0;
        for _ in 0..40 {
            epsilon *= factor;
            let last = &points[points.len() - 1];
            let Some(next) = self.point(last, epsilon) else { break };
            let length = (&next - last).norm();
            longest = longest.max(length);
            if length < 0.01 * longest || (&next - x).norm() > 10.0 * (1.0 + x.norm()) {
                break;
            }
            points.push(next);
        }
        points
    }
}

pub(super) fn draw(step: Step, path: &[Vector]) -> Step {
    if path.len() < 2 {
        return step;
    }
    step.mark(Shape::Path(path.to_vec()), Tone::Reference, "central path")
}

/// Shows each inequality's product −μg against the w that the step aimed at.
pub(super) fn bars(step: Step, problem: &Arc<Problem>, products: Vector, epsilon: f64) -> Step {
    const MOST_NAMED: usize = 10;
    let problem = problem.clone();
    step.inset(move |_| {
        let title = "The products $−μ_jg_j$ after the step. On the central path they all equal \
                     $w$.";
        let mut inset = Inset::new(title, ["inequality", "$−μ_jg_j$"]);
        let inequalities = problem.constraints.iter().filter(|c| !c.is_equality());
        for (j, (constraint, &product)) in inequalities.zip(&products).enumerate() {
            let named = j.is_multiple_of(products.len().div_ceil(MOST_NAMED));
            let label = if named { format!("${}$", constraint.name) } else { String::new() };
            inset = inset.with(Plotted::Bar(product), Tone::Chosen, label);
        }
        (!products.is_empty()).then(|| inset.with(Plotted::Level(epsilon), Tone::Reference, "$w$"))
    })
}
