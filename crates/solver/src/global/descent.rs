//! A small local solver that stays feasible and inside a box, to give a search good incumbents.
//!
//! Each move minimises a quadratic model of L within a trust region, and Newton's method on the
//! constraints then brings it back. Whole-number variables keep their values.

use super::region::nearest;
use super::witness::holds;
use crate::local::Local;
use crate::qp::{Program, Solution};
use crate::{Interval, Matrix, Problem, Vector};

const MOST_MOVES: usize = 60;

pub(super) struct Descent {
    pub x: Vector,
    /// The latest estimates of the multipliers.
    pub w: Vector,
    radius: f64,
    moves: usize,
}

impl Descent {
    /// None if no feasible point is found near x.
    pub fn from(problem: &Problem, sides: &[Interval], x: &Vector) -> Option<Descent> {
        let x = settle(problem, sides, x, 0.0)?;
        let longest = sides.iter().map(|side| side.width()).fold(0.0, f64::max);
        let radius = if longest.is_finite() { longest / 8.0 } else { x.amax().max(1.0) };
        Some(Descent { x, w: Vector::zeros(problem.constraints.len()), radius, moves: 0 })
    }

    /// Tries one move. False once there is nothing more to gain.
    pub fn advance(&mut self, problem: &Problem, sides: &[Interval]) -> bool {
        self.moves += 1;
        let local = Local::new(problem, &self.x);
        let mut hessian = problem.objective.hessian(self.x.as_slice()).2;
        for (constraint, &w) in problem.constraints.iter().zip(&self.w).filter(|(_, w)| **w != 0.0)
        {
            hessian += w * constraint.function.hessian(self.x.as_slice()).2;
        }
        let hessian = hessian.map(|entry| if entry.is_finite() { entry } else { 0.0 });
        let Some(d) = confined(local.subproblem(hessian), problem, sides, &self.x, self.radius)
        else {
            return false;
        };
        self.w = d.multipliers.rows(0, self.w.len()).into_owned();
        let length = d.x.amax();
        if self.moves > MOST_MOVES || length <= 1e-13 * self.x.amax() || d.value >= 0.0 {
            return false;
        }
        let y = settle(problem, sides, &(&self.x + &d.x), 0.0);
        match y.filter(|y| problem.objective.value(y.as_slice()) < local.f) {
            Some(y) => (self.x, self.radius) = (y, self.radius.max(2.0 * length)),
            None if -d.value <= 1e-14 * local.f.abs() => return false,
            None => self.radius = length / 4.0,
        }
        true
    }
}

/// Solves a program for a move from x that stays in the box and is at most `radius` long.
fn confined(
    mut program: Program,
    problem: &Problem,
    sides: &[Interval],
    x: &Vector,
    radius: f64,
) -> Option<Solution> {
    for (j, side) in sides.iter().enumerate() {
        let radius = if problem.integer[j] { 0.0 } else { radius };
        program.between(j, (side.low - x[j]).max(-radius), (side.high - x[j]).min(radius));
    }
    program.solve().optimal()
}

/// A feasible point of the box near x, inside each inequality by `margin` times the size of x.
pub(super) fn settle(
    problem: &Problem,
    sides: &[Interval],
    x: &Vector,
    margin: f64,
) -> Option<Vector> {
    let (n, mut x) = (x.len(), nearest(problem, sides, x));
    for round in 0..12 {
        if (margin == 0.0 || round > 0) && holds(problem, &x, 1e-15) {
            return Some(x);
        }
        let (local, size) = (Local::new(problem, &x), x.amax().max(1.0));
        let mut program = local.subproblem(Matrix::identity(n, n));
        program.c.fill(0.0);
        for (row, _) in
            program.rows.iter_mut().zip(&problem.constraints).filter(|(_, c)| !c.is_equality())
        {
            let free = (0..n).filter(|&j| !problem.integer[j]).map(|j| row.normal[j].abs());
            row.bound -= margin * size * free.sum::<f64>();
        }
        // The solver's tolerances are for moves of size 1, and these become tiny.
        let scale = local.violation().max(margin * size).clamp(1e-16, 1.0);
        program.rows.iter_mut().for_each(|row| row.bound /= scale);
        let room =
            |j: usize| Interval::new((sides[j].low - x[j]) / scale, (sides[j].high - x[j]) / scale);
        let room: Vec<Interval> = (0..n).map(room).collect();
        let d = confined(program, problem, &room, &Vector::zeros(n), 1e3 * size / scale)?;
        x = nearest(problem, sides, &(&x + scale * d.x));
    }
    holds(problem, &x, 1e-13).then_some(x)
}
