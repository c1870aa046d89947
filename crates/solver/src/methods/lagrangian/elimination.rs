//! Elimination of linear equalities.
//!
//! With Ax̄ = b and the columns of Z spanning the null space of A, every x = x̄ + Zz is feasible.
//! So minimise φ(z) = f(x̄ + Zz) freely, with ∇φ = Zᵀ∇f and ∇²φ = Zᵀ∇²f Z.

use super::affine::{Affine, LINEAR_EQUALITIES, after};
use super::kkt::{self, EQUALITIES_ONLY};
use super::picture;
use crate::linalg::least_squares;
use crate::local::Local;
use crate::method::{Method, Oracle};
use crate::methods::penalties::inner::{Descent, Halt, INNER, Solver};
use crate::methods::penalties::merit::{Composite, Term};
use crate::options::{Options, Spec};
use crate::{Entry, Family, Function, Inset, Matrix, Plotted, Shape, Step, Stop, Tone, Vector};

const OPTIONS: &[Spec] = &[
    Spec { help: "The method that minimises $φ(z)$.", ..INNER },
    Spec::choice(
        "basis",
        "Basis $Z$",
        &["orthonormal", "variables"],
        "Measure $z$ along perpendicular unit directions, or solve for some variables and let $z$ \
         be the change in the others.",
    ),
];

pub(super) static ENTRY: Entry = Entry {
    id: "elimination",
    name: "Elimination",
    family: Family::Lagrangian,
    summary: "Uses linear equalities to remove variables, then minimises freely.",
    idea: "The points that meet linear equalities form a line, a plane or the like. Give it \
           coordinates $z$ of its own, and the constraints disappear: what is left is an \
           unconstrained problem in fewer variables. The multipliers are recovered afterwards, as \
           the weights with which the constraints' gradients cancel $∇f$.",
    pitfalls: "It works only for linear equalities. Solving for a variable with a small \
               coefficient distorts the reduced problem, which slows every inner method but \
               Newton's.",
    pseudocode: &[
        "Find $x̄$ with $Ax̄ = b$, and $Z$ with $AZ = 0$",
        "Step downhill on $φ(z) = f(x̄ + Zz)$",
        "$λ ← argmin ‖∇f + A^Tλ‖$",
    ],
    example: "minimize exp(x) + exp(2y) + x^2/2\nsubject to x + y = 1\nstart (-1, 1)\nmethod elimination\n",
    options: &[OPTIONS],
    needs: &[EQUALITIES_ONLY, LINEAR_EQUALITIES],
    begin,
};

struct Elimination {
    origin: Vector,
    z: Matrix,
    f: Composite,
    descent: Descent,
    tol: f64,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let problem = &oracle.problem;
    let affine = Affine::new(problem)?;
    let first = affine.entry(problem, 1)?;
    let origin = first.as_ref().map_or(&problem.start, |step| &step.x).clone();
    let z = if options.word("basis") == "variables" { by_variables(affine.z) } else { affine.z };
    let f = Composite::new(problem, "φ", |_| Term::Absent);
    let descent = Descent::new(oracle, &f, Solver::new(options), origin.clone()).within(z.clone());
    Ok(after(first, Elimination { origin, z, f, descent, tol: options.tol() }))
}

/// The basis of the same space in which each column moves one free variable by 1 and the other free
/// ones not at all. This is Gauss–Jordan elimination on columns, preferring the earlier variables.
fn by_variables(mut z: Matrix) -> Matrix {
    for j in 0..z.ncols() {
        let largest = z.column(j).amax();
        let free = z.column(j).iter().position(|entry| entry.abs() >= 1e-3 * largest).unwrap_or(0);
        let column = z.column(j) / z[(free, j)];
        z -= &column * z.row(free).into_owned();
        z.set_column(j, &column);
    }
    z
}

impl Method for Elimination {
    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        const WHAT: &str = "The reduced gradient $‖∇φ‖$";
        let slope = self.descent.slope();
        if slope <= self.tol {
            return Err(kkt::converged(WHAT, slope, self.tol));
        }
        let from = self.descent.x.clone();
        let mut step = self.descent.advance(oracle, &self.f).map_err(|halt| match halt {
            Halt::Undefined(stop) => stop,
            Halt::Settled | Halt::Stuck => kkt::rounded_off(WHAT, slope, self.tol),
        })?;
        step.line = 2;
        step.quantities.retain(|(name, _)| *name == "$α$");
        let at = Local::new(&oracle.problem, &step.x);
        let lambda = at.least_squares_multipliers(&at.equalities());
        let z = least_squares(&self.z, &(&at.x - &self.origin)).unwrap_or_else(|| Vector::zeros(0));
        step = step.with("$z$", z).with("$∇φ$", self.z.tr_mul(&at.gradient));
        if self.z.ncols() == 1 {
            let unit = &self.origin + self.z.column(0);
            step = step.mark(Shape::Point(self.origin.clone()), Tone::Guide, "$z = 0$");
            step = step.mark(Shape::Point(unit), Tone::Guide, "$z = 1$");
            let (f, origin) = (oracle.problem.objective.clone(), self.origin.clone());
            let (along, ends) = (self.z.column(0).into_owned(), [from, at.x.clone()]);
            step = step.inset(move |_| Some(graph(&f, &origin, &along, &ends)));
        }
        Ok(kkt::report(picture::forces(step, &oracle.problem, &at, &lambda), &at, &lambda))
    }
}

/// φ on the line through the origin, with the two ends of a step.
fn graph(f: &Function, origin: &Vector, along: &Vector, ends: &[Vector; 2]) -> Inset {
    let phi = |z: f64| f.value((origin + z * along).as_slice());
    let [from, to] = ends.each_ref().map(|x| (x - origin).dot(along) / along.norm_squared());
    let (low, high) = (from.min(to).min(0.0), from.max(to).max(0.0));
    let margin = |end: f64| if end == 0.0 { 0.1 } else { 0.6 } * (high - low);
    let [from, to] = [from, to].map(|z| [z, phi(z)]);
    Inset::new(
        "Along the constraints, $f$ is a function $φ$ of the one free variable $z$.",
        ["$z$", "$φ(z)$"],
    )
    .with(Plotted::graph([low - margin(low), high + margin(high)], &phi), Tone::Fact, "")
    .with(Plotted::Point(from), Tone::Guide, "")
    .with(Plotted::Arrow { from, to }, Tone::Chosen, "")
    .with(Plotted::Point(to), Tone::Chosen, "")
}
