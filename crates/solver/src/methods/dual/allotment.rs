//! What the blocks make of their shares: pᵢ(yᵢ) = min fᵢ subject to rᵢ(xᵢ) ≤ yᵢ, with the slope −μᵢ.
//!
//! Shares are one vector, block after block. A block may buy extra at a high fixed price, so every
//! division has a cost and a slope, even one that the block cannot live within.

use std::sync::Arc;

use super::blocks::{Block, Blocks};
use crate::local::Local;
use crate::method::Oracle;
use crate::methods::lagrangian::kkt::{joined, parted};
use crate::methods::nonsmooth::frame::{at_most, side};
use crate::methods::nonsmooth::subproblem::{Fault, Subproblem};
use crate::optimality::gauge::axis;
use crate::qp::{Program, Row};
use crate::structure::{Bounds, fate};
use crate::{Constraint, Function, Problem, Relation, Stop, Vector};

/// Shares stay this far inside their limits, where the price is still unique.
const MARGIN: f64 = 1e-9;

pub(super) struct Planner {
    pub problem: Arc<Problem>,
    pub priced: Vec<usize>,
    pub blocks: Blocks,
    /// The least and the most of each share that its block can live within.
    pub limits: Vec<[f64; 2]>,
    /// Each block's problem in x and the extras e. Its first constraints are ±rᵢⱼ − eⱼ ≤ 0.
    tasks: Vec<Subproblem>,
    /// The resource and the sign of each of those constraints.
    sides: Vec<(usize, f64)>,
}

/// A division of the resources, and what the blocks make of it.
#[derive(Clone)]
pub(super) struct Allotment {
    pub y: Vector,
    pub x: Vector,
    /// pᵢ for each block.
    pub costs: Vector,
    /// μ, laid out as y.
    pub prices: Vector,
    /// The largest amount of extra bought.
    pub bought: f64,
}

impl Planner {
    pub fn new(oracle: &Oracle, priced: Vec<usize>, fine: f64) -> Result<Planner, Stop> {
        let problem = &oracle.problem;
        let (n, m, blocks) = (problem.dimension(), priced.len(), Blocks::of(problem, &priced));
        let equalities = (0..m).filter(|&j| problem.constraints[priced[j]].is_equality());
        let sides: Vec<_> = (0..m).map(|j| (j, 1.0)).chain(equalities.map(|j| (j, -1.0))).collect();
        let extras: Vec<Function> = (0..m).map(|j| Function::offset(n + m, n + j, 0.0)).collect();
        let (mut tasks, mut limits) = (Vec::new(), Vec::new());
        for block in &blocks.all {
            let kept = problem.constraints.iter().enumerate().filter(|(i, _)| !priced.contains(i));
            let own: Vec<Constraint> =
                kept.map(|(_, c)| c.clone()).filter(|c| block.owns(&c.function)).collect();
            for j in 0..m {
                limits.push(range(oracle, &block.uses[j], &own, sides.contains(&(j, -1.0)))?);
            }
            let within = |&(j, sign): &(usize, f64)| Constraint {
                name: String::new(),
                function: Function::sum(n + m, [(sign, &block.uses[j]), (-1.0, &extras[j])]),
                relation: Relation::Inequality,
            };
            let widened = |c: Constraint| Constraint {
                function: Function::sum(n + m, [(1.0, &c.function)]),
                ..c
            };
            let constraints =
                sides.iter().map(within).chain((n..n + m).map(|j| side(n + m, j, -1.0, 0.0)));
            let bill =
                Function::sum(n + m, extras.iter().map(|e| (fine, e)).chain([(1.0, &block.cost)]));
            tasks.push(Subproblem::new(
                &bill,
                constraints.chain(own.into_iter().map(widened)).collect(),
            ));
        }
        Ok(Planner { problem: problem.clone(), priced, blocks, limits, tasks, sides })
    }

    /// Lets each block do its best with its share, searching from the point `from`.
    pub fn allot(&self, oracle: &Oracle, y: &Vector, from: &Vector) -> Result<Allotment, Stop> {
        let (m, count) = (self.priced.len(), self.tasks.len());
        let (costs, prices) = (Vector::zeros(count), Vector::zeros(y.len()));
        let mut result = Allotment { y: y.clone(), x: from.clone(), costs, prices, bought: 0.0 };
        for (i, (block, task)) in self.blocks.all.iter().zip(&self.tasks).enumerate() {
            let mut task = task.clone();
            for (constraint, &(j, sign)) in task.smooth.constraints.iter_mut().zip(&self.sides) {
                constraint.function = constraint.function.shifted(-sign * y[i * m + j]);
            }
            // The last answer may lie on the very edge of the domain, where a search cannot begin.
            let search = |from: &Vector| task.minimise(oracle, &joined(from, &Vector::zeros(m)));
            let solved = search(from).or_else(|_| search(&self.problem.start));
            let solved = solved.map_err(|fault| self.failure(fault, block))?;
            let (x, extras) = parted(&solved.x, from.len());
            for (&(j, sign), weight) in self.sides.iter().zip(solved.multipliers.iter()) {
                result.prices[i * m + j] += sign * weight;
            }
            block.place(&x, &mut result.x);
            result.costs[i] = task.value(&solved.x);
            result.bought = result.bought.max(extras.amax());
        }
        Ok(result)
    }

    fn failure(&self, fault: Fault, block: &Block) -> Stop {
        fault.stop(&self.problem, &format!("The cost of block {}", block.name(&self.problem)))
    }

    /// For each resource, the mean price of the blocks that are not at a limit. The bounds take up
    /// what that leaves unbalanced.
    pub fn multipliers(&self, allotment: &Allotment) -> Vector {
        let (problem, Allotment { x, y, prices, .. }) = (&self.problem, allotment);
        let is_near =
            |value: f64, end: f64| (value - end).abs() <= 100.0 * MARGIN * (1.0 + value.abs());
        let mut w = Vector::zeros(problem.constraints.len());
        for (j, &i) in self.priced.iter().enumerate() {
            let shares = (j..y.len()).step_by(self.priced.len());
            let free = shares.filter(|&k| !self.limits[k].iter().any(|&end| is_near(y[k], end)));
            w[i] = free.clone().map(|k| prices[k]).sum::<f64>() / free.count().max(1) as f64;
        }
        let bounds = Bounds::of(problem);
        let on_bound = |j: usize| bounds.range(j).into_iter().find(|&end| is_near(x[j], end));
        let snapped = Vector::from_fn(x.len(), |j, _| on_bound(j).unwrap_or(x[j]));
        if self.priced == bounds.others {
            bounds.absorb(&snapped, &Local::new(problem, x).lagrangian_gradient(&w), &mut w);
        }
        w
    }

    /// The rows that a division must meet: Σyᵢ = b for each resource, and then the limits.
    pub fn rows(&self) -> Vec<Row> {
        let (m, size) = (self.priced.len(), self.limits.len());
        let total = |j: usize| Row {
            relation: Relation::Equality,
            ..at_most(Vector::from_fn(size, |k, _| f64::from(k % m == j)), self.blocks.supply[j])
        };
        let limits = self.limits.iter().enumerate().flat_map(|(k, &[low, high])| {
            [at_most(-axis(size, k), -low), at_most(axis(size, k), high)]
        });
        (0..m).map(total).chain(limits.filter(|row| row.bound.is_finite())).collect()
    }

    /// The nearest division that meets the rows, with the margin if there is room for it.
    pub fn project(&self, y: &Vector) -> Result<Vector, Stop> {
        let nearest = |margin: f64| {
            let mut program = Program { rows: self.rows(), ..Program::nearest(y) };
            for row in &mut program.rows[self.priced.len()..] {
                let [low, high] = self.limits[row.normal.iamax()];
                row.bound -= (margin * (1.0 + row.bound.abs())).min(0.5 * (high - low));
            }
            program.solve_from(y).optimal().map(|solution| solution.x)
        };
        nearest(MARGIN).or_else(|| nearest(0.0)).ok_or_else(|| fate::empty(&self.problem))
    }

    /// What each block uses at the start, plus an equal part of what is left.
    pub fn first_shares(&self) -> Result<Vector, Stop> {
        let usage = self.blocks.all.iter().map(|block| block.usage(&self.problem.start));
        self.project(&usage.fold(Vector::zeros(0), |all, own| joined(&all, &own)))
    }
}

/// The least of a resource that a block can use, and if it must use all its share, the most.
fn range(
    oracle: &Oracle,
    usage: &Function,
    own: &[Constraint],
    is_exact: bool,
) -> Result<[f64; 2], Stop> {
    let least = |function: &Function| match Subproblem::new(function, own.to_vec())
        .minimise(oracle, &oracle.problem.start)
    {
        Ok(solved) => Ok(function.value(solved.x.as_slice())),
        Err(Fault::Empty) => Err(fate::empty(&oracle.problem)),
        Err(_) => Ok(f64::NEG_INFINITY),
    };
    Ok([least(usage)?, if is_exact { -least(&usage.negated())? } else { f64::INFINITY }])
}
