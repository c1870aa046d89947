//! The alternating direction method of multipliers, for u(x) + r(z) subject to Ax = z:
//!
//! x₊ minimises u(x) + (c/2)‖Ax − z + λ/c‖², z₊ = prox_{r/c}(Ax₊ + λ/c), λ₊ = λ + c(Ax₊ − z₊).

use super::convexity::CONVEX_SET;
use super::copies::{Copies, TWO_PARTS};
use super::split::{CONVEX_KINKS, quoted};
use super::subproblem::Subproblem;
use crate::linalg::{eigen, least_squares};
use crate::method::{Method, Oracle};
use crate::methods::downhill::remark;
use crate::methods::lagrangian::kkt::converged;
use crate::notation::number;
use crate::options::{Options, Range, Spec};
use crate::{Entry, Family, Matrix, Quadratic, Shape, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "admm",
    name: "ADMM",
    family: Family::Nonsmooth,
    summary: "Give each part of the problem its own copy of $x$, and price their disagreement.",
    idea: "Two parts of a problem may each be easy alone and hard together. The alternating \
           direction method of multipliers gives the smooth part $u$ the variable $x$, and the \
           kinks and constraints $r$ a copy $z$. Each in turn minimises its own part while a \
           spring pulls it towards the other. A price $λ$ adds up their disagreements, and pushes \
           until the two coincide. On a convex problem that works for any stiffness $c$.",
    pitfalls: "It soon gets near, but many digits come slowly, and the speed depends much on $c$. \
               A large $c$ makes the copies agree at once and then creep along together, so both \
               residuals must be checked. Until the end it is $z$ that is feasible, and not $x$.",
    pseudocode: &[
        "$x ← argmin u(x) + (c/2)‖Ax − z + λ/c‖^2$",
        "$z ← argmin r(z) + (c/2)‖Ax − z + λ/c‖^2$",
        "$λ ← λ + c(Ax − z)$",
        "Stop if $Ax ≈ z$ and $z$ has stopped moving",
    ],
    example: "minimize (x - 3)^2/2 + 2(y - 2)^2\n\
              subject to x^2 + y^2 <= 2\n\
              start (0.5, -1.2)\n\
              method admm\n",
    options: &[&[
        Spec::number(
            "weight",
            "Stiffness $c$",
            Range::POSITIVE,
            1.0,
            "How hard the copies pull at each other.",
        ),
        Spec::flag(
            "balance",
            "Balance $c$",
            "Double or halve $c$ whenever one residual is ten times the other.",
        ),
        Spec::flag(
            "consensus",
            "Consensus",
            "Give every smooth term a copy of its own. All are updated from the same $x$, since \
             taking three or more in turn can diverge.",
        ),
    ]],
    needs: &[TWO_PARTS, CONVEX_KINKS, CONVEX_SET],
    begin,
};

/// How many of the latest z are joined up in the picture.
const TRAIL: usize = 12;
/// The proof of convergence needs a c that settles.
const MOST_CHANGES: usize = 50;

struct Admm {
    x: Vector,
    z: Vector,
    lambda: Vector,
    c: f64,
    copies: Copies,
    smooth: Subproblem,
    /// The weight of a pull towards the last x: 1 if the x-step would be singular without it.
    anchor: f64,
    changes_left: usize,
    u_text: String,
    trail: Vec<Vector>,
    /// The larger of the two residuals.
    error: f64,
    tol: f64,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let problem = &oracle.problem;
    let (x, copies) = (problem.start.clone(), Copies::of(problem, options.flag("consensus")));
    let curvature = copies.u.hessian(x.as_slice()).2 + copies.a.tr_mul(&copies.a);
    let is_regular =
        eigen(&curvature).is_some_and(|(values, _)| values.min() > 1e-10 * values.max());
    let z = &copies.a * &x;
    Ok(Box::new(Admm {
        trail: vec![x.clone()],
        x,
        lambda: Vector::zeros(z.len()),
        z,
        c: options.number("weight"),
        smooth: Subproblem::new(&copies.u, Vec::new()),
        anchor: f64::from(!is_regular),
        changes_left: if options.flag("balance") { MOST_CHANGES } else { 0 },
        u_text: quoted(problem, &copies.u),
        copies,
        error: f64::INFINITY,
        tol: options.tol(),
    }))
}

impl Method for Admm {
    fn open(&self, start: Step) -> Step {
        let (u, r) = (self.u_text.clone(), self.copies.text.clone());
        let meaning = match self.copies.folds.len() {
            0 => "a copy $z$ of $x$",
            _ => "$z = Ax$, which has an entry for each absolute value",
        };
        let sentence = format!(
            "The problem splits in two: $x$ looks after $u$ = {u}, and the rest, {r}, is left to \
             {meaning}."
        );
        let start = remark(start, &sentence).with("part $u$ of $x$", u).with("part $r$ of $z$", r);
        start.with("$A$", self.copies.a.clone())
    }

    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        if self.error <= self.tol {
            return Err(converged("The larger of the two residuals", self.error, self.tol));
        }
        let (problem, a, c) = (&oracle.problem, &self.copies.a, self.c);
        let x = self.smooth.minimise_with(oracle, &self.spring(), &self.x);
        let x = x.map_err(|fault| fault.stop(problem, "The subproblem in $x$"))?.x;
        let prox = self.copies.prox(oracle, &(a * &x + &self.lambda / c), c, &self.z);
        let (z, w) = prox.map_err(|fault| fault.stop(problem, "The subproblem in $z$"))?;
        let gap = a * &x - &z;
        self.lambda += c * &gap;

        let drift = c * a.tr_mul(&(&z - &self.z)) - self.anchor * (&x - &self.x);
        let (primal, dual) = (gap.norm(), drift.norm());
        self.error = primal.max(dual).max(problem.violation(&x));
        let why = format!("{} {}", self.describe(&x, primal), self.balance(primal, dual));
        (self.x, self.z) = (x.clone(), z.clone());
        let step = Step::to(x, 3, why)
            .with("$z$", z)
            .with("$λ$", self.lambda.clone())
            .with("primal residual", primal)
            .with("dual residual", dual)
            .with("$c$", c);
        Ok(Step { multipliers: Some(w).filter(|w| !w.is_empty()), ..self.draw(step) })
    }
}

impl Admm {
    /// (c/2)‖Ax − z + λ/c‖², less a constant, and any pull towards the last x.
    fn spring(&self) -> Quadratic {
        let (a, n) = (&self.copies.a, self.x.len());
        Quadratic {
            centre: self.x.clone(),
            value: 0.0,
            gradient: a.tr_mul(&(self.c * (a * &self.x - &self.z) + &self.lambda)),
            hessian: self.c * a.tr_mul(a) + Matrix::from_diagonal_element(n, n, self.anchor),
        }
    }

    fn describe(&self, x: &Vector, primal: f64) -> String {
        let moves = format!(
            "First $x$ moves {} to lower $u$ while staying near $z$, and then $z$ follows \
             as far as $r$ allows.",
            number((x - &self.x).norm())
        );
        match primal <= self.tol {
            true => format!("{moves} The two agree, so the price $λ$ stays."),
            false => format!(
                "{moves} They still differ by {}, so the price $λ$ changes by {} to draw \
                 them together.",
                number(primal),
                number(self.c * primal)
            ),
        }
    }

    /// Changes c if that is allowed and called for, and says how the residuals compare.
    fn balance(&mut self, primal: f64, dual: f64) -> String {
        let (factor, finding) = match () {
            _ if self.error <= self.tol => return "Neither is moving any more.".to_owned(),
            _ if primal > 10.0 * dual => (2.0, "The gap is large beside the movement of $z$"),
            _ if dual > 10.0 * primal => (0.5, "The gap is small, but $z$ is still moving"),
            _ => {
                return format!(
                    "The dual residual, from the movement of $z$, is {}.",
                    number(dual)
                );
            }
        };
        if self.changes_left == 0 {
            return format!("{finding}: the dual residual is {}.", number(dual));
        }
        (self.c, self.changes_left) = (factor * self.c, self.changes_left - 1);
        format!("{finding}, so $c$ becomes {}.", number(self.c))
    }

    /// Draws z among the x, and its trail. Entries that no one point can have are drawn as planes.
    fn draw(&mut self, mut step: Step) -> Step {
        let (a, x) = (&self.copies.a, &self.x);
        let mut points = self.copies.points(&self.z);
        if points.is_empty() {
            let gap = &self.z - a * x;
            let is_exact = |d: &Vector| a.nrows() <= a.ncols() && (a * d - &gap).amax() <= 1e-9;
            points.extend(least_squares(a, &gap).filter(is_exact).map(|d| x + d));
        }
        let Some(first) = points.first() else {
            for (fold, z) in self.copies.folds.iter().zip(self.z.iter()).take(4) {
                let normal = fold.normal.clone();
                let through = x + (z - normal.dot(x)) / normal.norm_squared() * &normal;
                step = step.mark(Shape::Plane { through, normal }, Tone::Fact, "$a^T x = z_i$");
            }
            return step;
        };
        self.trail.push(first.clone());
        self.trail.drain(..self.trail.len().saturating_sub(TRAIL));
        step = step.mark(Shape::Path(self.trail.clone()), Tone::Reference, "trail of $z$");
        for (i, z) in points.into_iter().enumerate().take(4) {
            let label = if i == 0 { "gap" } else { "" };
            step = step.mark(Shape::Path(vec![x.clone(), z.clone()]), Tone::Guide, label);
            step = step.mark(Shape::Point(z), Tone::Fact, "$z$");
        }
        step
    }
}
