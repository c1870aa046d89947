//! Limited-memory BFGS: apply the updates of the last few pairs (s, y) to g, without forming D.

use std::collections::VecDeque;

use super::quasi_newton::{Estimate, QuasiNewton, WOLFE, check_curvature};
use crate::method::{Method, Oracle};
use crate::need::UNCONSTRAINED;
use crate::optimality::gauge::axis;
use crate::options::{Options, Range, Spec};
use crate::search::{self, Rule};
use crate::{Entry, Family, Matrix, Shape, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "lbfgs",
    name: "L-BFGS",
    family: Family::SecondOrder,
    summary: "BFGS that remembers only its last few steps.",
    idea: "With a million variables there is no room for a matrix. But the BFGS estimate is just \
           the identity with one correction for each step, so keep the last few steps and their \
           gradient changes, and apply the corrections to the gradient when a direction is wanted.",
    pitfalls: "What it forgets it must learn again, so convergence is linear and slows in badly \
               conditioned problems. In directions that no remembered step covers it relies on \
               the identity, which is why `self-scale` usually helps.",
    pseudocode: &[
        "$d ← −D∇f(x)$, by two loops over the pairs",
        "Search; $s ← αd$, $y ←$ change in $∇f$",
        "If $s^Ty ≤ 0$, leave the pair out",
        "Else store it, and forget the oldest",
    ],
    example: "minimize (x^2 + 3y^2)/10 - x*y/5 + y^4/300\n\
              start (-9, 1)\n\
              method lbfgs memory=2\n",
    options: &[
        &[
            Spec::number(
                "memory",
                "Memory",
                Range::whole(1, 1000),
                5.0,
                "How many steps are remembered.",
            ),
            Spec::flag(
                "self-scale",
                "Self-scale",
                "Starts from the newest $s^Ty/y^Ty$ times the identity.",
            ),
        ],
        WOLFE,
        search::OPTIONS,
    ],
    needs: &[UNCONSTRAINED],
    begin,
};

struct Memory {
    n: usize,
    /// (s, y), newest first.
    pairs: VecDeque<(Vector, Vector)>,
    capacity: usize,
    self_scale: bool,
    /// The latest steps, and whether each was stored.
    trail: VecDeque<(Vector, bool)>,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let memory = Memory {
        n: oracle.problem.dimension(),
        pairs: VecDeque::new(),
        capacity: options.number("memory") as usize,
        self_scale: options.flag("self-scale"),
        trail: VecDeque::new(),
    };
    Ok(QuasiNewton::begin(oracle, options, Rule::new(options)?, Box::new(memory), true))
}

impl Estimate for Memory {
    fn times(&self, g: &Vector) -> Vector {
        let (mut p, mut shares) = (g.clone(), Vec::with_capacity(self.pairs.len()));
        for (s, y) in &self.pairs {
            let a = s.dot(&p) / s.dot(y);
            p.axpy(-a, y, 1.0);
            shares.push(a);
        }
        if let Some((s, y)) = self.pairs.front().filter(|_| self.self_scale) {
            p *= s.dot(y) / y.dot(y);
        }
        for ((s, y), a) in self.pairs.iter().zip(shares).rev() {
            p.axpy(a - y.dot(&p) / s.dot(y), s, 1.0);
        }
        p
    }

    fn matrix(&self) -> Matrix {
        let columns: Vec<Vector> = (0..self.n).map(|j| self.times(&axis(self.n, j))).collect();
        Matrix::from_fn(self.n, self.n, |i, j| 0.5 * (columns[j][i] + columns[i][j]))
    }

    fn learn(&mut self, s: &Vector, y: &Vector) -> Result<(), String> {
        const MOST_DRAWN: usize = 8;
        let outcome = check_curvature(s, y);
        self.trail.push_front((s.clone(), outcome.is_ok()));
        self.trail.truncate(MOST_DRAWN);
        outcome?;
        self.pairs.push_front((s.clone(), y.clone()));
        self.pairs.truncate(self.capacity);
        Ok(())
    }

    fn show(&self, mut step: Step) -> Step {
        let (mut to, mut drawn) = (step.x.clone(), 0);
        for (s, stored) in &self.trail {
            let from = &to - s;
            if *stored && drawn < self.pairs.len() {
                drawn += 1;
                let label = if drawn == self.pairs.len() { "oldest remembered" } else { "" };
                step = step.mark(Shape::arrow(&from, &to), Tone::Fact, label);
            }
            to = from;
        }
        step.with("Pairs remembered", self.pairs.len() as f64)
    }
}
