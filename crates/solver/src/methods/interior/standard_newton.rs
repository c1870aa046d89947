//! The loop of the primal-dual methods in standard form. z and μ stay positive, but need not be
//! feasible.
//!
//! Newton's method is applied to r_p = Az − b = 0, r_d = ∇f + Aᵀλ − μ = 0 and z∘μ = a target. A
//! method says only what that target is, and primal-dual's `form=standard` is the simplest choice.

use nalgebra::{Dyn, LU};

use super::central_path;
use super::standard_path::StandardPath;
use crate::linalg::is_finite;
use crate::method::{Method, Oracle};
use crate::notation::{number, point};
use crate::structure::{
    CONVEX_QUADRATIC_OBJECTIVE, Free, LINEAR_CONSTRAINTS, StandardForm, fate, quadratic,
};
use crate::{Matrix, Phase, Reason, Shape, Step, Stop, Tone, Vector};

/// The share of the way to the boundary that a step may go.
const BOLDNESS: f64 = 0.999;

/// A step shorter than this gets nowhere, and this many of them call for a restart.
const SHORT: f64 = 0.1;
const MOST_SHORT: usize = 3;
const MOST_RESTARTS: usize = 3;

/// Chooses a direction, with its explanation and marks on a step that is yet to be placed.
pub(super) type Steer = Box<dyn Fn(&System) -> Option<(Point, Step)> + Send + Sync>;

/// (z, λ, μ), or a change in them. μ is 0 where z is free.
pub(super) struct Point {
    pub z: Vector,
    lambda: Vector,
    pub mu: Vector,
}

/// Newton's equations at a point, factorised.
pub(super) struct System<'a> {
    pub form: &'a StandardForm,
    pub at: &'a Point,
    primal: Vector,
    dual: Vector,
    factors: LU<f64, Dyn, Dyn>,
}

impl System<'_> {
    /// The number of products zᵢμᵢ, or 1 if there are none.
    pub fn size(&self) -> f64 {
        self.form.columns.iter().filter(|column| !column.is_free()).count().max(1) as f64
    }

    /// The direction that removes r_p, r_d and this error r_c in the products, to first order.
    pub fn solve(&self, error: &Vector) -> Option<Point> {
        let (Point { z, mu, .. }, (m, n)) = (self.at, self.form.a.shape());
        let over_z =
            |j: usize, value: f64| if self.form.columns[j].is_free() { 0.0 } else { value / z[j] };
        let right = Vector::from_fn(n + m, |i, _| match i.checked_sub(n) {
            None => -self.dual[i] - over_z(i, error[i]),
            Some(row) => -self.primal[row],
        });
        let both = self.factors.solve(&right).filter(|both| is_finite(both.as_slice()))?;
        Some(Point {
            z: Vector::from_fn(n, |j, _| both[j]),
            lambda: Vector::from_fn(m, |i, _| both[n + i]),
            mu: Vector::from_fn(n, |j, _| -over_z(j, error[j] + mu[j] * both[j])),
        })
    }

    /// For z and for μ: the lesser of 1 and this share of the way to the boundary.
    pub fn lengths(&self, d: &Point, share: f64) -> [f64; 2] {
        [(&self.at.z, &d.z), (&self.at.mu, &d.mu)].map(|(value, change)| {
            let falling =
                (0..value.len()).filter(|&j| change[j] < 0.0 && !self.form.columns[j].is_free());
            falling.map(|j| -share * value[j] / change[j]).fold(1.0, f64::min)
        })
    }
}

struct StandardNewton {
    form: StandardForm,
    /// ∇f = p + Qz
    p: Vector,
    q: Matrix,
    at: Point,
    steer: Steer,
    drawn: Vec<Vector>,
    /// The size of z or μ beyond which the problem is checked for being empty or unbounded.
    suspect: f64,
    k: usize,
    /// Short steps since the last restart.
    short: usize,
    restarts: usize,
    tol: f64,
    prelude: Option<Step>,
    ending: Option<Stop>,
}

/// f must be linear or convex quadratic, and the constraints linear.
pub(super) fn begin(oracle: &Oracle, tol: f64, steer: Steer) -> Result<Box<dyn Method>, Stop> {
    let (problem, start) = (&oracle.problem, &oracle.problem.start);
    let form = StandardForm::new(problem, Free::Eliminate)?;
    let hessian = quadratic(&problem.objective)
        .map_or(Matrix::zeros(start.len(), start.len()), |f| f.hessian);
    let (p, q) =
        (form.costs(&oracle.gradient(&form.origin)), form.map.tr_mul(&(hessian * &form.map)));
    let is_free = |j: usize| form.columns[j].is_free();
    let z =
        form.lift(start).map_with_location(|j, _, z| if z > 0.0 || is_free(j) { z } else { 1.0 });
    let mu = (&p + &q * &z).map_with_location(|j, _, slope| match slope {
        _ if is_free(j) => 0.0,
        _ if slope > 0.0 => slope,
        _ => 1.0,
    });
    let x = form.point(&z);
    let prelude = ((&x - start).amax() > 1e-12 * (1.0 + start.amax())).then(|| {
        let why = format!(
            "The variables of standard form must be positive, though they need not meet its \
             equations. Any that are not are set to 1, and the rest follow, which puts the point \
             at {}.",
            point(&x)
        );
        Step { phase: Phase::Feasibility, ..Step::to(x, 0, why) }
    });
    let drawn = if q.amax() == 0.0 {
        StandardPath::new(&form).drawn(&form, &oracle.gradient(start), start)
    } else {
        Vec::new()
    };
    let suspect = 30.0 * z.amax().max(mu.amax());
    let at = Point { z, lambda: Vector::zeros(form.b.len()), mu };
    Ok(Box::new(StandardNewton {
        form,
        p,
        q,
        at,
        steer,
        drawn,
        suspect,
        k: 0,
        short: 0,
        restarts: 0,
        tol,
        prelude,
        ending: None,
    }))
}

impl StandardNewton {
    /// r_p and r_d
    fn residuals(&self) -> (Vector, Vector) {
        let (Point { z, lambda, mu }, StandardForm { a, b, .. }) = (&self.at, &self.form);
        (a * z - b, &self.p + &self.q * z + a.tr_mul(lambda) - mu)
    }

    /// The largest of the residuals and the gap, each relative to its data.
    fn error(&self, f: f64) -> f64 {
        let (Point { z, mu, .. }, (primal, dual)) = (&self.at, self.residuals());
        let cost = z.dot(&(&self.p + 0.5 * &self.q * z));
        // f and the cost in z differ by a constant, which must not loosen the test.
        let gap = z.dot(mu) / (1.0 + cost.abs().min(f.abs()));
        gap.max(primal.norm() / (1.0 + self.form.b.norm())).max(dual.norm() / (1.0 + self.p.norm()))
    }

    /// [Q + diag(μ/z) Aᵀ; A 0]. Unlike the normal equations it keeps its digits at a degenerate
    /// solution.
    fn system(&self) -> System<'_> {
        let (Point { z, mu, .. }, a) = (&self.at, &self.form.a);
        let (m, n) = a.shape();
        // A free variable in no row may have no curvature either, and then this keeps it still.
        let tether = 1e-10 * if self.q.amax() > 0.0 { self.q.amax() } else { 1.0 };
        let diagonal =
            |j: usize| if self.form.columns[j].is_free() { tether } else { mu[j] / z[j] };
        let matrix = Matrix::from_fn(n + m, n + m, |i, j| match (i < n, j < n) {
            (true, true) => self.q[(i, j)] + if i == j { diagonal(j) } else { 0.0 },
            (true, false) => a[(j - n, i)],
            (false, true) => a[(i - n, j)],
            (false, false) => 0.0,
        });
        let (primal, dual) = self.residuals();
        System { form: &self.form, at: &self.at, primal, dual, factors: matrix.lu() }
    }

    /// Newton's steps are long only from a point whose z and μ are as large as the solution's.
    fn restart(&mut self) -> Step {
        let growth = libm::exp10(self.restarts as f64);
        (self.short, self.restarts) = (0, self.restarts + 1);
        let primal = growth * self.at.z.amax().max(self.form.b.amax());
        let is_free = |j: usize| self.form.columns[j].is_free();
        let z = self.at.z.map_with_location(|j, _, z| if is_free(j) { z } else { primal });
        let dual = growth * (&self.p + &self.q * &z).amax().max(self.p.amax()).max(1.0);
        let mu = z.map_with_location(|j, _, _| if is_free(j) { 0.0 } else { dual });
        self.at = Point { z, lambda: Vector::zeros(self.form.b.len()), mu };
        let why = format!(
            "The steps keep being cut short, because the point is too near the boundary for the \
             size of the data. The method starts again well away from it, with every $z_i = {}$ \
             and $μ_i = {}$.",
            number(primal),
            number(dual)
        );
        Step { phase: Phase::Feasibility, ..Step::to(self.form.point(&self.at.z), 0, why) }
    }

    /// The next point, the step to it, and the shorter of its two lengths.
    fn advance(&self) -> Option<(Point, Step, f64)> {
        let system = self.system();
        let (d, mut step) = (self.steer)(&system)?;
        let [mut primal, mut dual] = system.lengths(&d, BOLDNESS);
        // Q ties r_d to z, so unequal lengths could raise it.
        if self.q.amax() > 0.0 {
            primal = primal.min(dual);
            dual = primal;
        }
        let Point { z, lambda, mu } = &self.at;
        let next =
            Point { z: z + primal * &d.z, lambda: lambda + dual * d.lambda, mu: mu + dual * d.mu };
        step.x = self.form.point(&next.z);
        let gap = number(next.z.dot(&next.mu));
        let ending = if primal < 1.0 {
            let full = Shape::Path(vec![step.x.clone(), self.form.point(&(z + d.z))]);
            step = step.mark(full, Tone::Rejected, "");
            format!(
                " To keep $z$ and $μ$ positive the step is cut to $α = {}$, and the gap becomes \
                 {gap}.",
                number(primal)
            )
        } else {
            format!(" The full step keeps $z > 0$, and the gap becomes {gap}.")
        };
        step.explanation += &ending;
        let step =
            step.with("$α_P$", primal).with("$α_D$", dual).with("Gap $η$", next.z.dot(&next.mu));
        (primal.max(dual) > 1e-12).then_some((next, step, primal.min(dual)))
    }
}

impl Method for StandardNewton {
    fn open(&self, start: Step) -> Step {
        central_path::draw(start, &self.drawn).with("Gap $η$", self.at.z.dot(&self.at.mu))
    }

    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        if let Some(step) = self.prelude.take() {
            return Ok(central_path::draw(step, &self.drawn));
        }
        self.ending.clone().map_or(Ok(()), Err)?;
        let f = oracle.value(&self.form.point(&self.at.z));
        let (error, tol) = (self.error(f), number(self.tol));
        let standing =
            format!("The largest of the relative residuals and gap is {}", number(error));
        if error <= self.tol {
            return Err(
                Reason::Converged.because(format!("{standing}, within the tolerance {tol}."))
            );
        }
        self.k += 1;
        let next = self.advance();
        let stuck = self.short >= MOST_SHORT || next.is_none() && error > 1e-3;
        let jammed = stuck && self.restarts < MOST_RESTARTS;
        let large =
            |(next, ..): &(Point, Step, f64)| next.z.amax().max(next.mu.amax()) > self.suspect;
        if jammed || next.as_ref().is_none_or(large) || self.k == 20 {
            self.suspect = f64::INFINITY;
            if let Some(ray) = fate::diagnose(&oracle.problem)? {
                let (step, stop) = ray.visit("The Newton steps do not settle.");
                self.ending = Some(stop);
                return Ok(step);
            }
        }
        if jammed {
            return Ok(central_path::draw(self.restart(), &self.drawn));
        }
        let (next, step, length) = next.ok_or_else(|| {
            Reason::Stalled.because(format!(
                "{standing}, above the tolerance {tol}, but the point is too close to the \
                 boundary for another Newton step."
            ))
        })?;
        self.at = next;
        self.short += usize::from(length < SHORT);
        let multipliers = Some(self.form.multipliers(&self.at.mu, &oracle.gradient(&step.x)));
        let (primal, dual) = self.residuals();
        let step = central_path::draw(Step { multipliers, ..step }, &self.drawn);
        Ok(step.with("$‖r_p‖$", primal.norm()).with("$‖r_d‖$", dual.norm()))
    }
}

/// Primal-dual's `form=standard`: every product is aimed at `reduction` times their mean.
pub(super) fn with_reduction(
    oracle: &Oracle,
    tol: f64,
    reduction: f64,
) -> Result<Box<dyn Method>, Stop> {
    for need in [CONVEX_QUADRATIC_OBJECTIVE, LINEAR_CONSTRAINTS] {
        (need.check)(&oracle.problem).map_err(|fault| {
            let objection =
                format!("Standard form needs {}, but {fault}. Try `form=general`.", need.phrase);
            Reason::NotApplicable.because(objection)
        })?;
    }
    let steer = move |system: &System| {
        let Point { z, mu, .. } = system.at;
        let epsilon = reduction * z.dot(mu) / system.size();
        let d = system.solve(&z.component_mul(mu).add_scalar(-epsilon))?;
        let why = format!(
            "The gap is {}, so Newton's step aims at the point of the central path where every \
             $z_iμ_i$ is {}.",
            number(z.dot(mu)),
            number(epsilon)
        );
        Some((d, Step::to(system.form.point(z), 3, why).with("$w$", epsilon)))
    };
    begin(oracle, tol, Box::new(steer))
}
