//! Reading f = u + r from the formula: u takes the smooth terms of the outermost sum, and r those
//! with kinks.

use super::convexity::not_refuted;
use crate::need::Need;
use crate::{Function, Problem, Vector};
use switchback_formula::Kinks;

pub(super) const CONVEX_KINKS: Need = Need {
    phrase: "the terms with kinks to be convex",
    check: |problem| match Split::of(&problem.objective).kinked {
        Some(r) => not_refuted(problem, &r, &quoted(problem, &r)),
        None => Ok(()),
    },
};

/// The term weight·|normalᵀx − level|.
#[derive(Clone)]
pub(super) struct Fold {
    pub weight: f64,
    pub normal: Vector,
    pub level: f64,
}

#[derive(Clone)]
pub(super) struct Split {
    /// u, with any constant.
    pub smooth: Function,
    /// r, which is the folds and the rest together.
    pub kinked: Option<Function>,
    pub folds: Vec<Fold>,
    pub rest: Option<Function>,
}

impl Fold {
    fn of(term: &Function) -> Option<Fold> {
        let (weight, inside) = term.as_absolute().filter(|(c, u)| *c > 0.0 && u.is_affine())?;
        let (value, normal) = inside.gradient(&vec![0.0; term.dimension()]);
        Some(Fold { weight, normal, level: 0.0 - value })
    }

    pub fn value(&self, x: &Vector) -> f64 {
        self.weight * (self.normal.dot(x) - self.level).abs()
    }
}

impl Split {
    pub fn of(f: &Function) -> Split {
        if !has_kink(f) {
            return Split { smooth: f.clone(), kinked: None, folds: Vec::new(), rest: None };
        }
        let n = f.dimension();
        let (kinked, smooth): (Vec<_>, Vec<_>) = f.summands().into_iter().partition(has_kink);
        let (mut folds, mut rest) = (Vec::new(), Vec::new());
        for term in &kinked {
            match Fold::of(term) {
                Some(fold) => folds.push(fold),
                None => rest.push(term.clone()),
            }
        }
        Split {
            smooth: plus(total(n, &smooth), f.constant_term()),
            kinked: Some(total(n, &kinked)),
            folds,
            rest: (!rest.is_empty()).then(|| total(n, &rest)),
        }
    }
}

pub(crate) fn has_kink(function: &Function) -> bool {
    let everywhere = vec![[f64::NEG_INFINITY, f64::INFINITY]; function.dimension()];
    function.degree().is_none() && Kinks::within(&[function], &everywhere).has_corner()
}

/// The sum of these terms in n variables.
pub(crate) fn total(n: usize, terms: &[Function]) -> Function {
    Function::sum(n, terms.iter().map(|term| (1.0, term)))
}

pub(super) fn plus(function: Function, constant: f64) -> Function {
    if constant == 0.0 { function } else { function.shifted(constant) }
}

/// A formula as code in a sentence, cut short if it is long.
pub(crate) fn quoted(problem: &Problem, function: &Function) -> String {
    const LONGEST: usize = 70;
    let text = function.text(&problem.variables);
    let short: String = text.chars().take(LONGEST).collect();
    format!("`{short}{}`", if short.len() < text.len() { "…" } else { "" })
}
