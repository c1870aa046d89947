//! Phase I: finding a point strictly inside the inequalities.
//!
//! Move onto Ax = b, then minimise s subject to g(x) ≤ s and s ≥ −1 by the barrier method, and stop
//! at the first point with every g < 0. A positive minimum means infeasible, and 0 means no
//! interior. A weak spring ties x to where it began, or the barrier would push it to infinity
//! wherever the region is open. The spring fades with w.

use std::sync::Arc;

use crate::local::{Local, constraint_curvature, constraint_values};
use crate::method::{Method, Oracle};
use crate::methods::lagrangian::affine::Affine;
use crate::methods::lagrangian::kkt::parted;
use crate::methods::lagrangian::picture;
use crate::methods::penalties::inner::{Descent, Smooth, Solver};
use crate::methods::penalties::round::{self, End};
use crate::notation::number;
use crate::{Field, Matrix, Phase, Problem, Reason, Shape, Step, Stop, Tone, Vector};

/// Phase I gives up once w is this small.
const FINEST: f64 = 1e-13;

type Sequel = dyn Fn(&Oracle, Vector) -> Result<Box<dyn Method>, Stop> + Send + Sync;

/// The method that `sequel` makes at the first interior point. `line` is phase I's in the
/// pseudocode. An interior start that misses the linear equalities is moved onto them only if
/// `project`.
pub(super) fn from_inside(
    oracle: &Oracle,
    line: usize,
    project: bool,
    sequel: impl Fn(&Oracle, Vector) -> Result<Box<dyn Method>, Stop> + Send + Sync + 'static,
) -> Result<Box<dyn Method>, Stop> {
    let problem = &oracle.problem;
    let affine = Affine::new(problem)?;
    let needed = project || worst(problem, &problem.start) >= 0.0;
    let first = if needed { affine.entry(problem, line)? } else { None };
    let x = first.as_ref().map_or(&problem.start, |step| &step.x).clone();
    let (n, free) = affine.z.shape();
    let mut z = affine.z.resize(n + 1, free + 1, 0.0);
    z[(n, free)] = 1.0;
    let excess = worst(problem, &x).max(0.0);
    let (s, epsilon) = (excess + excess.max(1.0), 0.1 * excess.max(1.0));
    let point = x.push(s);
    let relaxed = Relaxed { problem: problem.clone(), anchor: x, epsilon };
    Ok(Box::new(PhaseOne { first, relaxed, point, z, line, sequel: Box::new(sequel), main: None }))
}

/// The largest g at x; −∞ if there is none.
fn worst(problem: &Problem, x: &Vector) -> f64 {
    let inequalities = problem.constraints.iter().filter(|c| !c.is_equality());
    inequalities.map(|c| c.function.value(x.as_slice())).fold(f64::NEG_INFINITY, f64::max)
}

struct PhaseOne {
    first: Option<Step>,
    relaxed: Relaxed,
    /// (x, s)
    point: Vector,
    z: Matrix,
    line: usize,
    sequel: Box<Sequel>,
    main: Option<Box<dyn Method>>,
}

impl Method for PhaseOne {
    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        if let Some(step) = self.first.take() {
            return Ok(step);
        } else if let Some(main) = &mut self.main {
            return main.step(oracle);
        }
        let x = self.relaxed.split(&self.point).0;
        let excess = worst(&oracle.problem, &x);
        if is_inside(&oracle.problem, &x) {
            return self.main.insert((self.sequel)(oracle, x)?).step(oracle);
        } else if self.relaxed.epsilon < FINEST {
            return Err(failure(excess));
        }
        self.round(oracle, excess)
    }
}

/// Whether every g is below 0 by more than rounding.
fn is_inside(problem: &Problem, x: &Vector) -> bool {
    let at = Local::new(problem, x);
    let blur = |i: usize| 1e-14 * at.normals[i].abs().dot(&x.abs());
    (0..at.values.len()).all(|i| at.is_equality(i) || at.values[i] < -blur(i).min(1e-6))
}

impl PhaseOne {
    fn round(&mut self, oracle: &Oracle, before: f64) -> Result<Step, Stop> {
        let (problem, relaxed) = (&oracle.problem, &self.relaxed);
        let descent = Descent::new(oracle, relaxed, Solver::Newton, self.point.clone());
        let inside = |descent: &Descent| is_inside(problem, &relaxed.split(&descent.x).0);
        let round = round::minimise(oracle, relaxed, descent.within(self.z.clone()), 1.0, &inside)?;
        let (after, epsilon) = (worst(problem, &round.at.x), relaxed.epsilon);
        let standing = match before > 0.0 {
            true => format!("the largest $g$ is {}", number(before)),
            false => "the point is on the boundary".to_owned(),
        };
        let outcome = match is_inside(problem, &round.at.x) {
            true => format!("is {}, so the point is strictly inside", number(after)),
            false => format!("is {}, so phase I goes on with a smaller $w$", number(after)),
        };
        let why = format!(
            "A barrier needs every $g < 0$, but {standing}. Phase I relaxes the constraints to $g \
             ≤ s$ and lowers $s$. After {} the largest $g$ {outcome}.",
            round.log.effort()
        );
        let s = relaxed.split(&self.point).1;
        let owner = problem.clone();
        let boundary = Shape::Zero(picture::field(move |x| worst(&owner, x) - s));
        let in_phase = |step| Step { phase: Phase::Feasibility, line: self.line, ..step };
        let step = Step {
            inner: round.log.steps.into_iter().map(in_phase).collect(),
            ..Step::to(round.at.x, 0, why)
        };
        let step = in_phase(step).with("$w$", epsilon).with("$s$", relaxed.split(&round.point).1);
        self.point = round.point;
        self.relaxed.epsilon *= if round.end == End::Unfinished { 0.5 } else { 0.1 };
        Ok(step.mark(boundary, Tone::Guide, "$g ≤ s$"))
    }
}

fn failure(least: f64) -> Stop {
    Reason::Failed.because(if least > 1e-8 {
        format!(
            "Locally infeasible: phase I cannot bring the largest $g$ below {}. If the \
             constraints are convex, no point is feasible; otherwise another start may find one.",
            number(least)
        )
    } else {
        format!(
            "No interior: phase I brings the largest $g$ to {} but not below 0, as when an \
             equality is written as two inequalities. Write it with `=`, or try `sqp`.",
            number(least)
        )
    })
}

/// P(x, s) = s − w(Σln(s − gⱼ) + ln(s + 1)) + the spring
#[derive(Clone)]
struct Relaxed {
    problem: Arc<Problem>,
    anchor: Vector,
    epsilon: f64,
}

impl Relaxed {
    fn split(&self, point: &Vector) -> (Vector, f64) {
        let (x, s) = parted(point, self.anchor.len());
        (x, s[0])
    }

    fn stiffness(&self) -> f64 {
        self.epsilon / (1.0 + self.anchor.norm_squared())
    }

    /// w/(s − g) for each inequality, and 0 for each equality.
    fn multipliers(&self, at: &Local, s: f64) -> Vector {
        Vector::from_fn(at.values.len(), |i, _| {
            if at.is_equality(i) { 0.0 } else { self.epsilon / (s - at.values[i]) }
        })
    }

    fn value(&self, x: &Vector, s: f64) -> f64 {
        let values = constraint_values(&self.problem, x);
        let inequalities =
            self.problem.constraints.iter().zip(values.iter()).filter(|(c, _)| !c.is_equality());
        let logs: f64 = inequalities.map(|(_, g)| s - g).chain([s + 1.0]).map(libm::log).sum();
        // The point is of no use to phase II unless f and h are defined there.
        let defined = (self.problem.objective.value(x.as_slice()) + values.sum()).is_finite();
        let spring = 0.5 * self.stiffness() * (x - &self.anchor).norm_squared();
        if defined { s - self.epsilon * logs + spring } else { f64::NAN }
    }
}

impl Smooth for Relaxed {
    fn symbol(&self) -> &'static str {
        "s + wB"
    }

    fn evaluate(&self, _: &Oracle, point: &Vector) -> f64 {
        let (x, s) = self.split(point);
        self.value(&x, s)
    }

    fn gradient(&self, _: &Oracle, point: &Vector) -> (Vector, f64) {
        let (x, s) = self.split(point);
        let at = Local::new(&self.problem, &x);
        let mu = self.multipliers(&at, s);
        let in_x = at.combination(&mu) + self.stiffness() * (x - &self.anchor);
        (in_x.push(1.0 - mu.sum() - self.epsilon / (s + 1.0)), 1.0)
    }

    fn hessian(&self, _: &Oracle, point: &Vector) -> Matrix {
        let (x, s) = self.split(point);
        let (at, n) = (Local::new(&self.problem, &x), x.len());
        let mu = self.multipliers(&at, s);
        let spring = Matrix::from_diagonal_element(n, n, self.stiffness());
        let mut h =
            (constraint_curvature(&self.problem, &x, &mu) + spring).resize(n + 1, n + 1, 0.0);
        for (normal, mu) in at.normals.iter().zip(mu.iter()) {
            let normal = normal.push(-1.0);
            h.ger(mu * mu / self.epsilon, &normal, &normal, 1.0);
        }
        h[(n, n)] += self.epsilon / ((s + 1.0) * (s + 1.0));
        h
    }

    fn field(&self, point: &Vector) -> Arc<dyn Field> {
        let (relaxed, s) = (self.clone(), self.split(point).1);
        picture::field(move |x| relaxed.value(x, s))
    }
}
