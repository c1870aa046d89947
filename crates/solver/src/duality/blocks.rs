//! The global minimum of a weighted sum of functions, one group of linked variables at a time.
//!
//! Splitting keeps a search small, and shows the linear parts of L, which decide where q is −∞.

use super::{Least, Standing, quadratic, search};
use crate::global::holds;
use crate::global::region::{implied, is_empty, lattice, nearest, typed};
use crate::structure::{Bounds, groups};
use crate::{Function, Interval, Problem, Vector};

/// Operations that listing the points of a lattice may take.
const LISTING: usize = 200_000;

#[derive(Debug)]
pub(super) struct Blocks {
    blocks: Vec<Block>,
    /// How many times the usual work a search may take.
    effort: usize,
}

/// Variables that share no term and no constraint with the rest.
#[derive(Debug)]
pub(super) struct Block {
    pub variables: Vec<usize>,
    /// Its constraints. The objective is the sum of its terms, for its domain alone.
    pub region: Problem,
    /// A box that holds the region, with the other variables pinned.
    pub sides: Vec<Interval>,
    /// Whether the region is all of that box.
    pub is_box: bool,
    /// Its share of each function, with the index of that function's weight.
    pub terms: Vec<(usize, Function)>,
}

impl Blocks {
    /// The set is the feasible set of `region`. Each function comes with the index of its weight.
    pub fn new<'a>(
        region: &Problem,
        functions: impl Iterator<Item = (usize, &'a Function)>,
    ) -> Blocks {
        let n = region.dimension();
        let summands: Vec<_> = functions.map(|(owner, f)| (owner, f.summands())).collect();
        let constraints = region.constraints.iter().map(|c| &c.function);
        let links = summands.iter().flat_map(|(_, terms)| terms).chain(constraints);
        let block = |group| Block::new(region, group, &summands);
        let blocks = groups(n, links).into_iter().map(block).collect();
        Blocks { blocks, effort: 1 }
    }

    pub fn with_effort(self, effort: usize) -> Blocks {
        Blocks { effort, ..self }
    }

    /// A box that holds the set.
    pub fn sides(&self) -> Vec<Interval> {
        let mut sides = self.blocks.first().map(|block| block.sides.clone()).unwrap_or_default();
        for block in &self.blocks {
            block.variables.iter().for_each(|&j| sides[j] = block.sides[j]);
        }
        sides
    }

    /// A finite value leaves out the functions' constant terms.
    pub fn least(&self, weights: &Vector) -> Least {
        let n = self.blocks.first().map_or(0, |block| block.sides.len());
        let (mut x, mut total) = (Vector::zeros(n), Least::empty(Standing::Proved));
        total.value = 0.0;
        for block in &self.blocks {
            let part = block.least(weights, self.effort);
            let Some(own) = &part.x else { return part };
            block.variables.iter().for_each(|&j| x[j] = own[j]);
            total.walls.extend(part.walls);
            // One proved way down settles it, however little is known of the other blocks.
            match (&total.ray, part.ray) {
                (None, None) => total.standing = total.standing.and(part.standing),
                (Some(_), _) if total.standing == Standing::Proved => {}
                (_, Some(ray)) => (total.ray, total.standing) = (Some(ray), part.standing),
                (Some(_), None) => {}
            }
            total.value += part.value;
        }
        Least { x: Some(x), ..total }
    }
}

impl Block {
    fn new(whole: &Problem, variables: Vec<usize>, summands: &[(usize, Vec<Function>)]) -> Block {
        let n = whole.dimension();
        let is_own = |f: &Function| variables.iter().any(|&j| f.depends_on(j));
        let share = |(owner, terms): &(usize, Vec<Function>)| {
            let own = terms.iter().filter(|term| is_own(term)).map(|term| (1.0, term));
            Some((*owner, Function::sum(n, own))).filter(|(_, share)| is_own(share))
        };
        let terms: Vec<_> = summands.iter().filter_map(share).collect();
        let mut region = whole.clone();
        region.objective = Function::sum(n, terms.iter().map(|(_, term)| (1.0, term)));
        let is_constant = |f: &Function| (0..n).all(|j| !f.depends_on(j));
        region.constraints.retain(|c| is_own(&c.function) || is_constant(&c.function));
        region.integer = (0..n).map(|j| whole.integer[j] && variables.contains(&j)).collect();
        let is_box = Bounds::of(&region).others.is_empty();
        let mut sides = if is_box { typed(&region) } else { implied(&region) };
        for j in (0..n).filter(|j| !variables.contains(j)) {
            sides[j] = Interval::point(whole.start[j]);
        }
        Block { variables, region, sides, is_box, terms }
    }

    /// The nearest point of the box at which the whole-number variables are whole.
    pub fn nearest(&self, x: &Vector) -> Vector {
        nearest(&self.region, &self.sides, x)
    }

    fn least(&self, weights: &Vector, effort: usize) -> Least {
        if is_empty(&self.sides) {
            return Least::empty(Standing::Proved);
        }
        let exact = quadratic::least(self, weights);
        if let Some(least) = exact.as_ref().filter(|least| least.standing == Standing::Proved) {
            return least.clone();
        }
        let terms = self.terms.iter().map(|(owner, term)| (weights[*owner], term));
        let objective = Function::sum(self.sides.len(), terms);
        let problem = Problem { objective, ..self.region.clone() };
        let found =
            self.listed(&problem, effort).unwrap_or_else(|| search::least(self, problem, effort));
        // A ray of the relaxation is a way down only if there is a whole-number point to leave from.
        match exact.zip(found.x.clone()) {
            Some((ray, x)) => Least { x: Some(x), ..ray },
            None => found,
        }
    }

    /// The best of the block's points, if they are few enough to list.
    fn listed(&self, problem: &Problem, effort: usize) -> Option<Least> {
        self.variables.iter().all(|&j| problem.integer[j]).then_some(())?;
        let most = (effort * LISTING / (problem.operations() + 20)) as f64;
        let mut least = Least::empty(Standing::Proved);
        for x in lattice(&self.sides, &self.variables, &problem.start, most)? {
            let value = problem.objective.value(x.as_slice());
            if value < least.value && holds(problem, &x, 0.0) {
                least = Least::at(x, value, Standing::Proved);
            }
        }
        Some(least)
    }
}
