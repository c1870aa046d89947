//! The dual function q(w) = min L(x, w) over the lattice points of a box, with the other constraints priced.

use std::sync::Arc;

use super::minimum;
use super::region::{lattice, middle, nearest};
use crate::qp::Program;
use crate::structure::{Bounds, groups};
use crate::{Function, Interval, Problem, Sense, Vector};

/// A block with more points than this is searched, not listed.
const MOST_POINTS: f64 = 4096.0;
const INNER_BOXES: usize = 300;

pub(crate) struct Dual {
    problem: Arc<Problem>,
    sides: Vec<Interval>,
    /// The constraints that are priced.
    pub rows: Vec<usize>,
    blocks: Vec<Block>,
}

/// Variables that share no term of L with the rest.
struct Block {
    variables: Vec<usize>,
    /// Its terms, each with 0 if it is from f, or else 1 + its constraint's index.
    terms: Vec<(usize, Function)>,
    /// Its points with each term's value, if they are few enough to list.
    table: Option<Vec<(Vector, Vec<f64>)>>,
}

/// A minimiser x of L(·, w). It gives the plane f + wᵀr that lies above q and touches it at w.
#[derive(Clone)]
pub(crate) struct Reply {
    pub x: Vector,
    pub f: f64,
    /// The constraint functions at x; 0 for those that are not priced.
    pub r: Vector,
    /// q(w), or a bound below it where a block's search was cut short.
    pub q: f64,
}

impl Dual {
    pub fn new(problem: &Arc<Problem>, sides: Vec<Interval>) -> Dual {
        let (n, rows) = (problem.dimension(), Bounds::of(problem).others);
        let priced = rows.iter().map(|&i| (i + 1, &problem.constraints[i].function));
        let terms: Vec<(usize, Function)> = [(0, &problem.objective)]
            .into_iter()
            .chain(priced)
            .flat_map(|(owner, f)| f.summands().into_iter().map(move |term| (owner, term)))
            .collect();
        let block = |variables: Vec<usize>| {
            let is_own =
                |term: &&(usize, Function)| variables.iter().any(|&j| term.1.depends_on(j));
            let terms: Vec<_> = terms.iter().filter(is_own).cloned().collect();
            let is_whole = variables.iter().all(|&j| problem.integer[j]);
            let values = |x: Vector| {
                let values = terms.iter().map(|(_, term)| term.value(x.as_slice())).collect();
                (x, values)
            };
            let points =
                is_whole.then(|| lattice(&sides, &variables, &middle(&sides), MOST_POINTS));
            let table = points.flatten().map(|points| points.into_iter().map(values).collect());
            Block { variables, terms, table }
        };
        let blocks = groups(n, terms.iter().map(|(_, term)| term)).into_iter().map(block).collect();
        Dual { problem: problem.clone(), sides, rows, blocks }
    }

    pub fn blocks(&self) -> usize {
        self.blocks.len()
    }

    /// None if L was found to have a value nowhere.
    pub fn at(&self, w: &Vector) -> Option<Reply> {
        let (problem, mut doubt) = (&self.problem, 0.0);
        let mut x = nearest(problem, &self.sides, &middle(&self.sides));
        for block in &self.blocks {
            let (own, excess) = self.minimise(block, w)?;
            block.variables.iter().for_each(|&j| x[j] = own[j]);
            doubt += excess;
        }
        let mut r = Vector::zeros(w.len());
        self.rows.iter().for_each(|&i| r[i] = problem.constraints[i].function.value(x.as_slice()));
        let f = problem.objective.value(x.as_slice());
        let value = f + w.dot(&r);
        value.is_finite().then_some(Reply { x, f, r, q: value - doubt })
    }

    /// The block's best point, and by how much its share of L might yet be lowered.
    fn minimise(&self, block: &Block, w: &Vector) -> Option<(Vector, f64)> {
        let weights =
            block.terms.iter().map(|&(owner, _)| if owner == 0 { 1.0 } else { w[owner - 1] });
        if let Some(table) = &block.table {
            let cost =
                |values: &[f64]| weights.clone().zip(values).map(|(w, v)| w * v).sum::<f64>();
            let costs =
                table.iter().map(|(x, values)| (x, cost(values))).filter(|(_, c)| c.is_finite());
            return costs.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(x, _)| (x.clone(), 0.0));
        }
        let Problem { variables, start, integer, .. } = &*self.problem;
        let share =
            Function::sum(start.len(), weights.zip(block.terms.iter().map(|(_, term)| term)));
        let mut inner = Problem::new(variables.clone(), Sense::Minimize, share, start.clone());
        inner.integer.clone_from(integer);
        let found = minimum(&Arc::new(inner), &self.sides, 1e-10, INNER_BOXES);
        Some((found.x?, found.value - found.bound))
    }

    /// The highest point under all these planes with each |wᵢ| ≤ limit.
    pub fn summit(&self, planes: &[Reply], limit: f64) -> Option<Summit> {
        let m = self.rows.len();
        let mut program = Program::linear(Vector::zeros(m).push(-1.0));
        for plane in planes {
            program.at_most(Vector::from_fn(m, |k, _| -plane.r[self.rows[k]]).push(1.0), plane.f);
        }
        for (k, &i) in self.rows.iter().enumerate() {
            let is_free = self.problem.constraints[i].is_equality();
            program.between(k, if is_free { -limit } else { 0.0 }, limit);
        }
        let top = program.solve().optimal()?;
        let mut w = Vector::zeros(self.problem.constraints.len());
        self.rows.iter().enumerate().for_each(|(k, &i)| w[i] = top.x[k]);
        let shares = planes.iter().zip(&top.multipliers).map(|(plane, &share)| share * &plane.x);
        Some(Summit {
            w: self.projected(w),
            height: -top.value,
            mixture: shares.reduce(|a, b| a + b)?,
        })
    }

    /// With the multipliers of inequalities raised to 0.
    pub fn projected(&self, w: Vector) -> Vector {
        let is_free = |i: usize| self.problem.constraints[i].is_equality();
        Vector::from_fn(w.len(), |i, _| if is_free(i) { w[i] } else { w[i].max(0.0) })
    }
}

pub(crate) struct Summit {
    pub w: Vector,
    /// q is no higher than this within the limit.
    pub height: f64,
    /// The average of the planes' points that meets the linear priced constraints, if any does.
    pub mixture: Vector,
}
