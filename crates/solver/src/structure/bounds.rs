//! The constraints that are bounds on one variable, however they were typed: `2x <= 3`, `1 - y
//! >= 0`.

use super::polyhedron::row;
use crate::{Problem, Vector};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Bound {
    pub value: f64,
    /// The index of the constraint that sets it.
    pub constraint: usize,
    /// The size of the variable's coefficient there: g = −scale·(distance from the bound).
    pub scale: f64,
}

/// The tightest bounds on each variable.
#[derive(Clone, Debug)]
pub(crate) struct Bounds {
    pub lower: Vec<Option<Bound>>,
    pub upper: Vec<Option<Bound>>,
    /// The constraints that are not bounds. Equalities never are.
    pub others: Vec<usize>,
}

impl Bounds {
    pub fn of(problem: &Problem) -> Bounds {
        let none = vec![None; problem.dimension()];
        let mut bounds = Bounds { lower: none.clone(), upper: none, others: Vec::new() };
        for (i, constraint) in problem.constraints.iter().enumerate() {
            let single = row(constraint).filter(|_| !constraint.is_equality()).and_then(|row| {
                let mut entries = row.normal.iter().enumerate().filter(|(_, a)| **a != 0.0);
                let (j, &a) = entries.next()?;
                entries.next().is_none().then_some((j, a, row.bound / a + 0.0))
            });
            let Some((j, a, value)) = single else {
                bounds.others.push(i);
                continue;
            };
            let side = if a > 0.0 { &mut bounds.upper[j] } else { &mut bounds.lower[j] };
            if side.is_none_or(|old| a * value < a * old.value) {
                *side = Some(Bound { value, constraint: i, scale: a.abs() });
            }
        }
        bounds
    }

    /// The ends of variable j's range, infinite where it has no bound.
    pub fn range(&self, j: usize) -> [f64; 2] {
        [
            self.lower[j].map_or(f64::NEG_INFINITY, |bound| bound.value),
            self.upper[j].map_or(f64::INFINITY, |bound| bound.value),
        ]
    }

    /// The nearest point of the box. NaN stays NaN.
    pub fn clip(&self, x: &Vector) -> Vector {
        Vector::from_fn(x.len(), |j, _| match self.range(j) {
            [low, _] if x[j] < low => low,
            [_, high] if x[j] > high => high,
            _ => x[j],
        })
    }

    /// Sets the multipliers of the bounds that x is on, to cancel what they can of `gradient`.
    pub fn absorb(&self, x: &Vector, gradient: &Vector, multipliers: &mut Vector) {
        for (j, &slope) in gradient.iter().enumerate() {
            let side = if slope > 0.0 { self.lower[j] } else { self.upper[j] };
            if let Some(bound) = side.filter(|bound| bound.value == x[j]) {
                multipliers[bound.constraint] = slope.abs() / bound.scale;
            }
        }
    }
}
