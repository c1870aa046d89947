//! Linear and quadratic structure, read from the formulas that the user typed and never by
//! sampling.

mod bounds;
pub(crate) mod fate;
mod groups;
mod polyhedron;
mod standard;
mod tableau;

pub(crate) use bounds::Bounds;
pub(crate) use groups::groups;
pub(crate) use polyhedron::{Polyhedron, row};
pub(crate) use standard::{Free, StandardForm};
pub(crate) use tableau::Tableau;

use crate::linalg::eigen;
use crate::need::Need;
use crate::notation::list;
pub(crate) use crate::notation::variable as symbol;
use crate::{Constraint, Function, Problem, Quadratic, Vector};

/// The function expanded about 0, if it is a polynomial of degree at most 2.
pub(crate) fn quadratic(function: &Function) -> Option<Quadratic> {
    function.degree().filter(|&degree| degree <= 2)?;
    let centre = Vector::zeros(function.dimension());
    let (value, gradient, hessian) = function.hessian(centre.as_slice());
    Some(Quadratic { centre, value, gradient, hessian })
}

/// The least and greatest curvature of a convex quadratic; none for any other function.
pub(crate) fn convex_curvature(function: &Function) -> Option<[f64; 2]> {
    let (values, _) = eigen(&quadratic(function)?.hessian)?;
    let (&least, &greatest) = (values.as_slice().first()?, values.as_slice().last()?);
    (least >= -1e-12 * greatest).then_some([least.max(0.0), greatest])
}

/// The symbol that goes with a constraint: `s_2` or `μ_2` for `g_2`.
pub(crate) fn companion(letter: char, constraint: &Constraint) -> String {
    [letter].into_iter().chain(constraint.name.chars().skip(1)).collect()
}

/// "g₁, g₂ and h₁", or "none".
pub(crate) fn names(problem: &Problem, rows: &[usize]) -> String {
    let names: Vec<String> =
        rows.iter().map(|&i| format!("${}$", problem.constraints[i].name)).collect();
    if names.is_empty() { "none".to_owned() } else { list(&names, "and") }
}

pub(crate) const LINEAR_CONSTRAINTS: Need = Need {
    phrase: "linear constraints",
    check: |problem| match problem.constraints.iter().find(|c| !c.function.is_affine()) {
        Some(curved) => Err(format!("${}$ is not linear", curved.name)),
        None => Ok(()),
    },
};

pub(crate) const LINEAR_OBJECTIVE: Need = Need {
    phrase: "a linear objective",
    check: |problem| problem.objective.is_affine().then_some(()).ok_or("$f$ is not linear".into()),
};

pub(crate) const CONVEX_QUADRATIC_OBJECTIVE: Need = Need {
    phrase: "a linear or convex quadratic objective (concave, to maximise)",
    check: |problem| match (quadratic(&problem.objective), convex_curvature(&problem.objective)) {
        (None, _) => Err("$f$ is not a polynomial of degree 1 or 2".to_owned()),
        (_, None) => Err("$f$ curves the wrong way in some direction".to_owned()),
        _ => Ok(()),
    },
};

pub(crate) const ONLY_BOUNDS: Need = Need {
    phrase: "constraints that are bounds on single variables",
    check: |problem| match Bounds::of(problem).others.first() {
        Some(&i) => Err(format!("${}$ is not such a bound", problem.constraints[i].name)),
        None => Ok(()),
    },
};
