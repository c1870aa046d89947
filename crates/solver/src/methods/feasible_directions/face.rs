//! The constraints that a point is on, and −∇f split into a part along them and a part against
//! them.

use crate::linalg::least_squares;
use crate::local::Local;
use crate::notation::number;
use crate::qp::independent;
use crate::structure::companion;
use crate::{Matrix, Problem, Shape, Sort, Vector};

/// The size of the terms in constraint i's value.
pub(super) fn terms(at: &Local, i: usize) -> f64 {
    let entries = at.normals[i].iter().zip(at.x.iter());
    entries.map(|(a, x)| a.abs() * (1e-2 + x.abs())).sum()
}

/// A value of constraint i within this of 0 counts as 0.
pub(super) fn noise(at: &Local, i: usize) -> f64 {
    1e-10 * terms(at, i)
}

pub(super) fn is_feasible(at: &Local) -> bool {
    let excesses = at.excesses(&at.values);
    (0..excesses.len()).all(|i| excesses[i] <= 1e-3 * noise(at, i) || excesses[i] == 0.0)
}

/// The equalities, then the inequalities that hold with equality.
pub(crate) fn active(at: &Local) -> Vec<usize> {
    let tight = |&i: &usize| !at.is_equality(i) && at.values[i] >= -noise(at, i);
    at.equalities().into_iter().chain((0..at.values.len()).filter(tight)).collect()
}

/// −∇f = d + Σwᵢ∇rᵢ over some constraints, with d tangent to them all.
pub(crate) struct Face {
    /// Their gradients are independent.
    pub rows: Vec<usize>,
    /// One for each of the problem's constraints, 0 off the face.
    pub w: Vector,
    pub d: Vector,
}

impl Face {
    /// The multipliers may have either sign. The gradients of `rows` must be independent.
    pub fn new(at: &Local, rows: Vec<usize>) -> Face {
        let mut face = Face { rows, w: Vector::zeros(at.values.len()), d: -&at.gradient };
        let lengths: Vec<f64> = face.rows.iter().map(|&i| at.normals[i].norm()).collect();
        let units = Matrix::from_fn(at.x.len(), lengths.len(), |j, k| {
            at.normals[face.rows[k]][j] / lengths[k]
        });
        // Near a solution d is tiny beside ∇f, and a second pass clears it of ∇f's rounding.
        for _ in 0..2 {
            let Some(parts) = least_squares(&units, &face.d) else { break };
            face.d -= &units * &parts;
            face.rows.iter().enumerate().for_each(|(k, &i)| face.w[i] += parts[k] / lengths[k]);
        }
        if face.rows.len() == at.x.len() {
            face.d.fill(0.0);
        }
        face
    }

    /// The face along which steepest feasible descent leaves, however degenerate the point.
    pub fn steepest(at: &Local, active: &[usize]) -> Face {
        let w = at.least_squares_multipliers(active);
        let d = -at.lagrangian_gradient(&w);
        let loaded = |i: usize| at.is_equality(i) || w[i] > 0.0;
        let grazed = |i: usize| at.normals[i].dot(&d) >= -1e-9 * at.normals[i].norm() * d.norm();
        let mut rows: Vec<usize> =
            active.iter().copied().filter(|&i| loaded(i) || grazed(i)).collect();
        rows.order_by_key(|&i| !loaded(i));
        Face::new(at, independent(&at.normals, &rows))
    }

    /// The inequality with the most negative multiplier, the first of equals, if that is below
    /// −tol.
    pub fn most_negative(&self, at: &Local, tol: f64) -> Option<usize> {
        let negative = (0..self.w.len()).filter(|&i| !at.is_equality(i) && self.w[i] < -tol);
        negative.reduce(|best, i| if self.w[i] < self.w[best] * (1.0 + 1e-12) { i } else { best })
    }

    pub fn without(&self, at: &Local, released: usize) -> Face {
        Face::new(at, self.rows.iter().copied().filter(|&i| i != released).collect())
    }

    /// Why an inequality with a negative multiplier is let go.
    pub fn release_reason(&self, problem: &Problem, released: usize) -> String {
        let constraint = &problem.constraints[released];
        format!(
            "the multiplier ${} = {}$ is negative, so ${}$ is released.",
            companion('μ', constraint),
            number(self.w[released]),
            constraint.name
        )
    }

    /// −∇f followed by each constraint's push. What they leave over is d.
    pub fn forces(&self, problem: &Problem, at: &Local) -> Shape {
        let pushes = self.rows.iter().filter(|&&i| self.w[i] != 0.0).map(|&i| {
            let letter = if at.is_equality(i) { 'λ' } else { 'μ' };
            let name = companion(letter, &problem.constraints[i]);
            (format!("${name} = {}$", number(self.w[i])), &at.normals[i] * -self.w[i])
        });
        let parts = [("$−∇f$".to_owned(), -&at.gradient)].into_iter().chain(pushes).collect();
        Shape::Forces { from: at.x.clone(), parts }
    }
}

/// The multipliers that best balance ∇f. They keep their signs unless the normals are dependent.
pub(super) fn estimates(at: &Local) -> Vector {
    let active = active(at);
    if independent(&at.normals, &active).len() == active.len() {
        Face::new(at, active).w
    } else {
        at.least_squares_multipliers(&active)
    }
}
