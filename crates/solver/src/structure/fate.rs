//! Naming a problem that has no solution: its feasible set is empty, or f falls for ever along
//! a ray.

use super::{Polyhedron, names, quadratic};
use crate::notation::point;
use crate::qp::Outcome;
use crate::{Matrix, Problem, Reason, Shape, Step, Stop, Tone, Vector};

/// The end of a run on a set that is known to be empty. Linear constraints that conflict are named.
pub(crate) fn empty(problem: &Problem) -> Stop {
    let culprits = match conflict(problem).as_deref() {
        None | Some([]) => "all the constraints".to_owned(),
        Some(rows @ [_]) => names(problem, rows),
        Some(rows) => format!("{} together", names(problem, rows)),
    };
    Reason::Failed.because(format!("The feasible set is empty: no point satisfies {culprits}."))
}

/// The rows with a multiplier where the total violation is least. By Farkas' lemma they conflict.
fn conflict(problem: &Problem) -> Option<Vec<usize>> {
    let n = problem.dimension();
    let mut program = Polyhedron::of(problem)?.program(Matrix::zeros(n, n), Vector::zeros(n));
    program.rows.iter_mut().for_each(|row| row.price = 1.0);
    let w = program.solve().optimal()?.multipliers;
    Some((0..w.len()).filter(|&i| w[i].abs() > 1e-12).collect())
}

/// A feasible ray along which f falls without bound.
pub(crate) struct Ray {
    pub from: Vector,
    pub along: Vector,
}

impl Ray {
    /// The ray from the feasible point x along d, if the problem's form proves that it is one.
    pub fn proved(problem: &Problem, set: &Polyhedron, x: &Vector, d: &Vector) -> Option<Ray> {
        let f = set.recedes(d).then(|| quadratic(&problem.objective))??;
        let slope = (&f.gradient + &f.hessian * x).dot(d);
        let terms = (f.gradient.abs() + f.hessian.abs() * x.abs()).dot(&d.abs());
        let curvature = d.dot(&(&f.hessian * d));
        let noise = 1e-15 * d.abs().dot(&(f.hessian.abs() * d.abs()))
            + 1e-28 * f.hessian.amax() * d.norm_squared();
        let falls = curvature <= noise && slope < -1e-7 * terms;
        falls.then(|| Ray { from: x.clone(), along: d.clone() })
    }

    /// Draws the ray on the last step of a run, and gives the stop that follows it.
    pub fn end(self, step: Step) -> (Step, Stop) {
        let stop = Reason::Diverged.because(format!(
            "The problem is unbounded: from {} in the direction {} every point is feasible, and \
             $f$ falls without bound.",
            point(&self.from),
            point(&(&self.along / self.along.amax()))
        ));
        let shape = Shape::Ray { from: self.from, along: self.along };
        (step.mark(shape, Tone::Fact, "$f → −∞$"), stop)
    }

    /// As [`Ray::end`], on a step of its own to the foot of the ray.
    pub fn visit(self, symptom: &str) -> (Step, Stop) {
        let why = format!(
            "{symptom} A direct check finds the cause: a ray of feasible points from {} along \
             which $f$ falls without bound.",
            point(&self.from)
        );
        let step = Step::to(self.from.clone(), 0, why);
        self.end(step)
    }
}

/// Settles what a method's symptoms only suggest. A linear or quadratic program gives a ray if it
/// is unbounded and a stop if it is empty; any other problem gives neither.
pub(crate) fn diagnose(problem: &Problem) -> Result<Option<Ray>, Stop> {
    let (Some(set), Some(f)) = (Polyhedron::of(problem), quadratic(&problem.objective)) else {
        return Ok(None);
    };
    match set.program(f.hessian, f.gradient).solve_from(&problem.start) {
        Outcome::Infeasible => Err(empty(problem)),
        Outcome::Unbounded { from, ray } => Ok(Some(Ray { from, along: ray })),
        Outcome::Optimal(_) | Outcome::Failed => Ok(None),
    }
}
