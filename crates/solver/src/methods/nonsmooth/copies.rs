//! The form u(x) + r(z) with Ax = z that ADMM works on, read from the typed problem.
//!
//! Each term γ|aᵀx − b| gets one entry of z, which stands for aᵀx. The other kinked terms and the
//! constraints share a whole copy of x. If there are none of these, smooth terms get the copies.

use super::split::{Fold, Split, plus, quoted, total};
use super::subproblem::{Fault, Subproblem, spring};
use crate::linalg::from_rows;
use crate::method::Oracle;
use crate::need::Need;
use crate::notation::list;
use crate::optimality::feasibility::bounds;
use crate::optimality::gauge::axis;
use crate::{Function, Matrix, Problem, Vector};

/// More smooth terms than this share their copies.
const MOST_COPIES: usize = 12;

pub(super) const TWO_PARTS: Need = Need {
    phrase: "something to split off: a term with a kink, a constraint, or a second convex term",
    check: |problem| {
        let f = &problem.objective;
        let splits = !problem.constraints.is_empty()
            || Split::of(f).kinked.is_some()
            || pieces(problem, f).len() > 1;
        splits.then_some(()).ok_or_else(|| "$f$ is all of one smooth piece".to_owned())
    },
};

pub(super) struct Copies {
    pub u: Function,
    pub a: Matrix,
    /// The first entries of z.
    pub folds: Vec<Fold>,
    /// The part of r that each whole copy carries. The first has the constraints, if there are any.
    wholes: Vec<Subproblem>,
    /// r as text.
    pub text: String,
}

/// The terms of a smooth function that are convex alone, and then the others as one. Those take the
/// quadratic terms with them, since x² + xy + y² is convex only as a whole.
fn pieces(problem: &Problem, function: &Function) -> Vec<Function> {
    let (bounds, terms) = (bounds(problem), function.summands());
    let is_convex = |term: &Function| term.convexity(&bounds).convex;
    let all_are = terms.iter().all(is_convex);
    let stands_alone = |term: &Function| all_are || is_convex(term) && term.degree() != Some(2);
    let (mut alone, together): (Vec<_>, Vec<_>) = terms.into_iter().partition(stands_alone);
    if !together.is_empty() {
        alone.insert(0, total(problem.dimension(), &together));
    }
    alone
}

impl Copies {
    /// With `consensus`, every smooth term gets a copy too, and x only has to agree with them.
    pub fn of(problem: &Problem, consensus: bool) -> Copies {
        let n = problem.dimension();
        let Split { smooth: mut u, kinked, folds, rest } = Split::of(&problem.objective);
        let is_constrained = !problem.constraints.is_empty();
        let (mut wholes, mut texts) = (Vec::new(), Vec::new());
        texts.extend(kinked.iter().map(|r| quoted(problem, r)));
        texts.extend(is_constrained.then(|| "the constraints".to_owned()));
        if rest.is_some() || is_constrained {
            let rest = rest.unwrap_or_else(|| total(n, &[]));
            wholes.push(Subproblem::new(&rest, problem.constraints.clone()));
        }
        if consensus || texts.is_empty() {
            let pieces = pieces(problem, &u);
            let (kept, given) =
                pieces.split_at(if consensus { 0 } else { pieces.len().div_ceil(2) });
            u = plus(total(n, kept), u.constant_term());
            let size = given.len().div_ceil(if consensus { MOST_COPIES } else { 1 });
            for part in given.chunks(size.max(1)).map(|terms| total(n, terms)) {
                texts.push(quoted(problem, &part));
                wholes.push(Subproblem::new(&part, Vec::new()));
            }
        }
        let identities = wholes.iter().flat_map(|_| (0..n).map(|j| axis(n, j)));
        let rows: Vec<Vector> =
            folds.iter().map(|fold| fold.normal.clone()).chain(identities).collect();
        Copies { u, a: from_rows(&rows, n), folds, wholes, text: list(&texts, "and") }
    }

    /// The whole copies of x within z.
    pub fn points(&self, z: &Vector) -> Vec<Vector> {
        let entries = z.as_slice()[self.folds.len()..].chunks(self.a.ncols().max(1));
        entries.map(Vector::from_column_slice).collect()
    }

    /// prox_{r/c}(v), searched for from the last z, and the multipliers of the constraints.
    pub fn prox(
        &self,
        oracle: &Oracle,
        v: &Vector,
        c: f64,
        last: &Vector,
    ) -> Result<(Vector, Vector), Fault> {
        let shrink = |(fold, v): (&Fold, &f64)| {
            let offset = v - fold.level;
            fold.level + offset.signum() * (offset.abs() - fold.weight / c).max(0.0)
        };
        let mut z: Vec<f64> = self.folds.iter().zip(v.as_slice()).map(shrink).collect();
        let mut multipliers = None;
        for ((part, v), from) in self.wholes.iter().zip(self.points(v)).zip(self.points(last)) {
            let solved = part.minimise_with(oracle, &spring(&v, c), &from)?;
            z.extend(solved.x.as_slice());
            multipliers.get_or_insert(solved.multipliers);
        }
        Ok((Vector::from_vec(z), multipliers.unwrap_or_else(|| Vector::zeros(0))))
    }
}
