//! The marks that several constrained methods draw.

use std::fmt;
use std::sync::Arc;

use crate::local::Local;
use crate::structure::companion;
use crate::{Field, Matrix, Problem, Quadratic, Shape, Sort, Step, Tone, Vector};

/// More constraints than this in one picture cannot be told apart.
pub(crate) const MOST_DRAWN: usize = 3;

/// Draws the curved constraints as they look to first order, those in `active` before the others.
pub(crate) fn linearised(mut step: Step, problem: &Problem, at: &Local, active: &[usize]) -> Step {
    let curved =
        |&i: &usize| !problem.constraints[i].function.is_affine() && at.normals[i].norm() > 0.0;
    let mut rows: Vec<usize> = (0..at.values.len()).filter(curved).collect();
    rows.order_by_key(|i| !active.contains(i));
    for i in rows.into_iter().take(MOST_DRAWN) {
        let normal = at.normals[i].clone();
        let through = &at.x - at.values[i] / normal.norm_squared() * &normal;
        let shape = match at.is_equality(i) {
            true => Shape::Plane { through, normal },
            false => Shape::HalfPlane { through, normal },
        };
        step =
            step.mark(shape, Tone::Guide, format!("${}$ linearised", problem.constraints[i].name));
    }
    step
}

/// f + ∇fᵀd + ½dᵀBd
pub(crate) fn quadratic(at: &Local, b: &Matrix) -> Quadratic {
    Quadratic {
        centre: at.x.clone(),
        value: at.f,
        gradient: at.gradient.clone(),
        hessian: b.clone(),
    }
}

/// Draws a model's contours from x to x + d.
pub(crate) fn model(step: Step, field: impl Field + 'static, x: &Vector, d: &Vector) -> Step {
    let contours = Shape::Contours { field: Arc::new(field), from: x.clone(), to: x + d };
    step.mark(contours, Tone::Guide, "model")
}

/// Draws −∇f and the constraints' forces −wᵢ∇rᵢ head to tail. They close up where ∇ₓL = 0.
pub(crate) fn forces(step: Step, problem: &Problem, at: &Local, w: &Vector) -> Step {
    let size = |i: usize| w[i].abs() * at.normals[i].norm();
    let mut rows: Vec<usize> = (0..w.len()).collect();
    rows.order_by(|&i, &j| size(j).total_cmp(&size(i)));
    let largest = rows.first().map_or(0.0, |&i| size(i)).max(at.gradient.norm());
    rows.retain(|&i| size(i) > 0.02 * largest);
    if rows.is_empty() {
        return step;
    }
    let mut parts = vec![("$−∇f$".to_owned(), -&at.gradient)];
    let mut rest = -at.combination(w);
    for &i in rows.iter().take(MOST_DRAWN) {
        let name = &problem.constraints[i].name;
        let multiplier =
            companion(if at.is_equality(i) { 'λ' } else { 'μ' }, &problem.constraints[i]);
        rest += w[i] * &at.normals[i];
        parts.push((format!("$−{multiplier}∇{name}$"), -w[i] * &at.normals[i]));
    }
    if rows.len() > MOST_DRAWN {
        parts.push(("the rest".to_owned(), rest));
    }
    step.mark(Shape::Forces { from: at.x.clone(), parts }, Tone::Fact, "")
}

/// "$g_1$ and $h_2$", or "5 constraints" where a list would be long.
pub(crate) fn names(problem: &Problem, rows: &[usize]) -> String {
    if rows.len() > MOST_DRAWN {
        return crate::notation::count(rows.len(), "constraint");
    }
    crate::structure::names(problem, rows)
}

type Formula = dyn Fn(&Vector) -> f64 + Send + Sync;

/// A field given by a closure.
struct Computed(Box<Formula>);

pub(crate) fn field(formula: impl Fn(&Vector) -> f64 + Send + Sync + 'static) -> Arc<dyn Field> {
    Arc::new(Computed(Box::new(formula)))
}

/// φ(α) as a field on the ray x + αd, for the plot of a search that moves the multipliers too.
pub(crate) fn along_ray(
    x: &Vector,
    d: &Vector,
    phi: impl Fn(f64) -> f64 + Send + Sync + 'static,
) -> Arc<dyn Field> {
    let (x, d) = (x.clone(), d.clone());
    field(move |point| phi((point - &x).dot(&d) / d.norm_squared()))
}

impl Field for Computed {
    fn value(&self, x: &[f64]) -> f64 {
        self.0(&Vector::from_column_slice(x))
    }
}

impl fmt::Debug for Computed {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("Computed")
    }
}
