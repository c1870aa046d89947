//! Linear equalities Ax = b: the needs that ask for them, and the way onto them from any start.

use super::curvature::{shift, shifted};
use crate::linalg::null_space;
use crate::local::{Local, constraint_curvature};
use crate::method::{Method, Oracle};
use crate::need::Need;
use crate::notation::{number, point};
use crate::qp::{Program, independent};
use crate::{Matrix, Phase, Problem, Reason, Step, Stop, Vector};

pub(crate) const LINEAR_EQUALITIES: Need = Need {
    phrase: "any equalities to be linear",
    check: |problem| match problem
        .constraints
        .iter()
        .find(|c| c.is_equality() && !c.function.is_affine())
    {
        Some(c) => Err(format!("${}$ is not", c.name)),
        None => Ok(()),
    },
};

/// The problem's linear equalities, without those that repeat the others.
#[derive(Clone)]
pub(crate) struct Affine {
    pub rows: Vec<usize>,
    pub a: Matrix,
    /// An orthonormal basis of the directions that keep Ax fixed.
    pub z: Matrix,
    /// The nearest point to the start with Ax = b.
    nearest: Vector,
}

impl Affine {
    pub fn new(problem: &Problem) -> Result<Affine, Stop> {
        let at = Local::new(problem, &problem.start);
        let mut rows = at.equalities();
        rows.retain(|&i| problem.constraints[i].function.is_affine());
        let n = problem.dimension();
        let contradiction = || {
            Reason::Failed
                .because("The linear equalities contradict each other, so no point is feasible.")
        };
        let nearest = &at.x + onto(&at, &rows, Matrix::identity(n, n)).ok_or_else(contradiction)?;
        let rows = independent(&at.normals, &rows);
        let a = at.jacobian(&rows);
        let units: Vec<Vector> = rows.iter().map(|&i| at.normals[i].normalize()).collect();
        let z = null_space(&crate::linalg::from_rows(&units, n)).ok_or_else(contradiction)?;
        Ok(Affine { rows, a, z, nearest })
    }

    /// The step from the start onto Ax = b, unless it is there already.
    pub fn entry(&self, problem: &Problem, line: usize) -> Result<Option<Step>, Stop> {
        let distance = (&self.nearest - &problem.start).norm();
        if distance <= 1e-14 * problem.start.norm() {
            return Ok(None);
        }
        let step = if Local::new(problem, &self.nearest).is_finite() {
            let why = format!(
                "The method moves only within the equalities, which the start violates. It first \
                 goes to the nearest point that satisfies them, at a distance of {}.",
                number(distance)
            );
            Step::to(self.nearest.clone(), line, why)
        } else {
            let why = format!(
                "The start violates the equalities, and the nearest point that satisfies them, \
                 {}, is outside the domain. Damped steps find one inside it.",
                point(&self.nearest)
            );
            Step::to(self.detour(problem)?, line, why)
        };
        Ok(Some(Step { phase: Phase::Feasibility, ..step }))
    }

    /// Projects in the metric of the Hessians, which grow towards the edge of a logarithm's or a
    /// root's domain and so steer clear of it.
    fn detour(&self, problem: &Problem) -> Result<Vector, Stop> {
        let mut at = Local::new(problem, &problem.start);
        for _ in 0..60 {
            let ones = Vector::from_element(at.values.len(), 1.0);
            let h = problem.objective.hessian(at.x.as_slice()).2
                + constraint_curvature(problem, &at.x, &ones);
            let sizes = Matrix::from_diagonal(&h.diagonal().abs());
            let metric = shifted(&sizes, shift(&sizes, &at.gradient, &at.x));
            let Some(d) = onto(&at, &self.rows, metric) else { break };
            let trials = (0..40)
                .map(|cuts| (cuts, Local::new(problem, &(&at.x + libm::ldexp(1.0, -cuts) * &d))));
            match trials.into_iter().find(|(_, next)| next.is_finite()) {
                Some((0, next)) => return Ok(next.x),
                Some((_, next)) => at = next,
                None => break,
            }
        }
        Err(Reason::Undefined.because(
            "No point was found that meets the equalities and lies in the domain. Start at one, \
             if there is any.",
        ))
    }
}

/// The shortest move, in this metric, that meets these linear equalities.
fn onto(at: &Local, rows: &[usize], metric: Matrix) -> Option<Vector> {
    let mut program = Program::quadratic(metric, Vector::zeros(at.x.len()));
    program.origin = at.x.amax();
    for &i in rows {
        program.constrain(at.normals[i].clone(), at.relations[i], -at.values[i]);
    }
    program.solve().optimal().map(|solution| solution.x)
}

/// A method that begins where a first step, if there is one, has put it.
pub(crate) fn after(first: Option<Step>, method: impl Method + 'static) -> Box<dyn Method> {
    Box::new(After { first, method: Box::new(method) })
}

struct After {
    first: Option<Step>,
    method: Box<dyn Method>,
}

impl Method for After {
    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        self.first.take().map_or_else(|| self.method.step(oracle), Ok)
    }
}
