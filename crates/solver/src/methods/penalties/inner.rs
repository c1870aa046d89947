//! Descent on a smooth merit function, one step at a time: Newton, BFGS or steepest descent.
//!
//! It can keep to linear equalities, by moving only along a basis Z of their null space, or to
//! bounds.

use std::sync::Arc;

use crate::linalg::{eigen, is_finite, solve_definite};
use crate::method::Oracle;
use crate::methods::lagrangian::curvature::{damped_bfgs, shift, shift_note, shifted};
use crate::methods::lagrangian::kkt::{gather, scatter};
use crate::notation::{number, point};
use crate::options::{Options, Spec};
use crate::qp::Program;
use crate::search::{Found, Line, Rule};
use crate::{Field, Matrix, Reason, Step, Stop, Vector};

pub(crate) const INNER: Spec = Spec::choice(
    "inner",
    "Inner method",
    &["newton", "bfgs", "gradient"],
    "The method that minimises each subproblem. Only Newton's is untroubled by a narrowing valley.",
);

const SIGMA: f64 = 1e-4;

/// A function to minimise. Its variables are those of the problem, and perhaps more after them.
pub(crate) trait Smooth {
    /// What sentences call it, without dollars.
    fn symbol(&self) -> &'static str;
    fn evaluate(&self, oracle: &Oracle, x: &Vector) -> f64;
    /// The gradient, and the size of the terms that were summed to get it.
    fn gradient(&self, oracle: &Oracle, x: &Vector) -> (Vector, f64);
    /// Empty where it is not known.
    fn hessian(&self, _oracle: &Oracle, _x: &Vector) -> Matrix {
        Matrix::zeros(0, 0)
    }
    /// The function of the problem's variables, with any others fixed as in x.
    fn field(&self, x: &Vector) -> Arc<dyn Field>;
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Solver {
    Newton,
    Bfgs,
    Gradient,
}

impl Solver {
    pub fn new(options: &Options) -> Solver {
        match options.word(INNER.name) {
            "bfgs" => Solver::Bfgs,
            "gradient" => Solver::Gradient,
            _ => Solver::Newton,
        }
    }

    /// "Newton step"
    pub fn noun(self) -> &'static str {
        match self {
            Solver::Newton => "Newton step",
            Solver::Bfgs => "BFGS step",
            Solver::Gradient => "gradient step",
        }
    }

    /// How many steps in a row may gain nothing measurable.
    fn patience(self) -> usize {
        match self {
            Solver::Newton => 2,
            Solver::Bfgs => 6,
            Solver::Gradient => 200,
        }
    }
}

/// Why there is no next step.
pub(crate) enum Halt {
    /// This is the minimum, as nearly as rounding allows.
    Settled,
    /// No step goes down although the gradient is not small: a kink, or the edge of the domain.
    Stuck,
    Undefined(Stop),
}

pub(crate) struct Descent {
    pub solver: Solver,
    pub x: Vector,
    pub value: f64,
    gradient: Vector,
    /// The size of the terms in the gradient.
    pub terms: f64,
    z: Matrix,
    /// The lowest and highest value of each variable. Only with Z = I.
    bounds: Vec<[f64; 2]>,
    /// The BFGS matrix, in the coordinates of Z.
    b: Matrix,
    /// The last step length.
    alpha: f64,
    /// The steps since the value last fell measurably or the gradient halved, and its size then.
    idle: usize,
    record: f64,
}

impl Descent {
    pub fn new(oracle: &Oracle, f: &dyn Smooth, solver: Solver, x: Vector) -> Descent {
        let (value, (gradient, terms)) = (f.evaluate(oracle, &x), f.gradient(oracle, &x));
        let z = Matrix::identity(x.len(), x.len());
        let b = z.clone();
        Descent {
            solver,
            x,
            value,
            gradient,
            terms,
            z,
            bounds: Vec::new(),
            b,
            alpha: 0.5,
            idle: 0,
            record: f64::INFINITY,
        }
    }

    /// Moves only along the columns of z.
    pub fn within(self, z: Matrix) -> Descent {
        Descent { b: Matrix::identity(z.ncols(), z.ncols()), z, ..self }
    }

    /// Keeps each variable in its interval, where it must be already.
    pub fn bounded(self, bounds: Vec<[f64; 2]>) -> Descent {
        Descent { bounds, ..self }
    }

    /// The coordinates that no bound holds fast, and the gradient in them.
    fn free(&self) -> (Vec<usize>, Vector) {
        let g = self.z.tr_mul(&self.gradient);
        let held = |&i: &usize| {
            let presses = |[low, high]: &[f64; 2]| {
                self.x[i] <= *low && g[i] > 0.0 || self.x[i] >= *high && g[i] < 0.0
            };
            self.bounds.get(i).is_some_and(presses)
        };
        let free: Vec<usize> = (0..g.len()).filter(|i| !held(i)).collect();
        let g = gather(&g, &free);
        (free, g)
    }

    /// The size of the gradient along the directions in which x may move.
    pub fn slope(&self) -> f64 {
        Some(self.free().1.norm()).filter(|slope| !slope.is_nan()).unwrap_or(f64::INFINITY)
    }

    /// The Hessian along the directions in which x may move, if it is known and finite.
    pub fn curvature(&self, oracle: &Oracle, f: &dyn Smooth) -> Option<Matrix> {
        let h = f.hessian(oracle, &self.x);
        let known = !h.is_empty() && is_finite(h.as_slice());
        known.then(|| minor(&self.z.tr_mul(&(h * &self.z)), &self.free().0))
    }

    pub fn advance(&mut self, oracle: &Oracle, f: &dyn Smooth) -> Result<Step, Halt> {
        if !self.value.is_finite() || !is_finite(self.gradient.as_slice()) {
            return Err(Halt::Undefined(Reason::Undefined.because(format!(
                "${}$ or its gradient has no finite value at {}.",
                f.symbol(),
                point(&self.x)
            ))));
        }
        let (free, g) = self.free();
        let identity = || Matrix::identity(g.len(), g.len());
        let b = match self.solver {
            Solver::Newton => self.curvature(oracle, f).unwrap_or_else(identity),
            Solver::Bfgs => minor(&self.b, &free),
            Solver::Gradient => identity(),
        };
        let tau = shift(&b, &g, &self.x);
        let d = self.model_step(shifted(&b, tau), &g, &free).ok_or(Halt::Stuck)?;
        let slope = self.gradient.dot(&d);
        // Steepest descent has no natural length, so it starts from twice the last that worked.
        let first = if self.solver == Solver::Gradient { 2.0 * self.alpha } else { 1.0 };
        let first = if self.bounds.is_empty() { first } else { first.min(1.0) };
        let patient = self.idle < self.solver.patience();
        let Some(mut found) = patient.then(|| self.search(oracle, f, &d, slope, first)).flatten()
        else {
            let scale = self.value.abs() + self.terms * self.x.norm();
            let modelled = self.solver != Solver::Gradient && -slope <= 1e-12 * scale;
            return Err(if modelled || g.norm() <= 1e-5 * self.terms {
                Halt::Settled
            } else {
                Halt::Stuck
            });
        };
        found.why = self.describe(f.symbol(), &found, tau, g.norm());
        Ok(self.take(oracle, f, found))
    }

    /// The minimiser of gᵀd + ½dᵀBd within the bounds, as a move in x.
    fn model_step(&self, b: Matrix, g: &Vector, free: &[usize]) -> Option<Vector> {
        let d = if self.bounds.is_empty() {
            solve_definite(&b, &-g)?
        } else {
            let mut program = Program::quadratic(b, g.clone());
            for (k, &i) in free.iter().enumerate() {
                program.between(k, self.bounds[i][0] - self.x[i], self.bounds[i][1] - self.x[i]);
            }
            program.rows.retain(|row| row.bound.is_finite());
            program.solve().optimal()?.x
        };
        Some(&self.z * scatter(&d, free, self.z.ncols()))
    }

    fn search(
        &self,
        oracle: &Oracle,
        f: &dyn Smooth,
        d: &Vector,
        slope: f64,
        first: f64,
    ) -> Option<Found> {
        let at = |alpha: f64| self.clamped(&self.x + alpha * d);
        let line = Line::new(&self.x, d, self.value, slope, |alpha| f.evaluate(oracle, &at(alpha)))
            .with_slopes(|alpha| f.gradient(oracle, &at(alpha)).0.dot(d));
        Rule::halving(SIGMA, first).search(line.on(f.field(&self.x))).ok()
    }

    fn clamped(&self, mut x: Vector) -> Vector {
        for (xi, &[low, high]) in x.iter_mut().zip(&self.bounds) {
            // x + (bound − x) can miss the bound by rounding, on either side.
            let near = |bound: f64| (*xi - bound).abs() < 4.0 * f64::EPSILON * bound.abs();
            *xi = [low, high].into_iter().find(|&bound| near(bound)).unwrap_or(xi.clamp(low, high));
        }
        x
    }

    fn take(&mut self, oracle: &Oracle, f: &dyn Smooth, found: Found) -> Step {
        let x = self.clamped(found.point());
        let (gradient, terms) = f.gradient(oracle, &x);
        if self.solver == Solver::Bfgs {
            let s = crate::linalg::solve(&self.z.tr_mul(&self.z), &self.z.tr_mul(&(&x - &self.x)));
            s.inspect(|s| {
                damped_bfgs(&mut self.b, s, self.z.tr_mul(&(&gradient - &self.gradient)))
            });
        }
        let fell =
            self.value - found.value > 1e-15 * (self.value.abs() + self.terms * self.x.norm());
        (self.x, self.value, self.gradient, self.terms) = (x, found.value, gradient, terms);
        self.alpha = found.alpha;
        self.idle += 1;
        if fell || self.slope() < 0.5 * self.record {
            (self.idle, self.record) = (0, self.slope());
        }
        let step = found
            .step(0, "")
            .with("Merit function", self.value)
            .with("Length of its gradient", self.slope());
        Step { x: self.x.clone(), ..step }
    }

    /// At a stationary point that is no minimum, a step along the direction that curves down most.
    pub fn leave_saddle(&mut self, oracle: &Oracle, f: &dyn Smooth, h: &Matrix) -> Option<Step> {
        let (values, vectors) = eigen(h)?;
        let lowest = values.iter().copied().next().filter(|&lowest| lowest < -1e-9 * h.amax())?;
        let axis = scatter(&vectors.column(0).into_owned(), &self.free().0, self.z.ncols());
        let d = &self.z * axis;
        // The slope is nil, so the search is told what the curvature promises over a short way.
        let mut ways = [d.clone(), -d].into_iter();
        let mut found = ways.find_map(|d| {
            let line = Line::new(&self.x, &d, self.value, 1e-3 * lowest, |alpha| {
                f.evaluate(oracle, &self.clamped(&self.x + alpha * &d))
            });
            let found = Rule::halving(SIGMA, 1.0).search(line.on(f.field(&self.x))).ok();
            found.filter(|found| found.value < self.value - 1e-12 * self.value.abs())
        })?;
        found.why = format!(
            "The gradient vanishes, but ${}$ curves down in one direction. A step that way lowers \
             it by {}.",
            f.symbol(),
            number(self.value - found.value)
        );
        Some(self.take(oracle, f, found))
    }

    fn describe(&self, symbol: &str, found: &Found, tau: f64, slope: f64) -> String {
        let fall = number((self.value - found.value).max(0.0));
        let (noun, alpha) = (self.solver.noun(), number(found.alpha));
        let opening = match tau > 0.0 && self.solver == Solver::Newton {
            true => shift_note(&format!("The Hessian of ${symbol}$"), tau),
            false => format!("The gradient of ${symbol}$ has length {}. ", number(slope)),
        };
        let outside = found.search.trials.iter().any(|trial| !trial.value.is_finite());
        if self.solver == Solver::Gradient {
            format!("{opening}A gradient step with $α = {alpha}$ lowers ${symbol}$ by {fall}.")
        } else if found.alpha == 1.0 {
            format!("{opening}The full {noun} lowers ${symbol}$ by {fall}.")
        } else {
            let fault = if outside { "would leave the domain" } else { "is too long" };
            format!(
                "{opening}The full {noun} {fault}, and backtracking to $α = {alpha}$ lowers \
                 ${symbol}$ by {fall}."
            )
        }
    }
}

/// The rows and columns of a matrix at these places.
fn minor(matrix: &Matrix, places: &[usize]) -> Matrix {
    Matrix::from_fn(places.len(), places.len(), |i, j| matrix[(places[i], places[j])])
}
