//! The barrier method.
//!
//! Minimise f + wB on Ax = b, with B = −Σln(−gⱼ) or −Σ1/gⱼ, then cut w. The walls' slopes, μⱼ =
//! −w/gⱼ or w/gⱼ², estimate the multipliers. On a convex problem f is within the gap −μᵀg of its
//! optimum.

use super::central_path::{self, CentralPath, LOG, Wall, barrier_function};
use super::phase_one::from_inside;
use crate::local::Local;
use crate::method::{Method, Oracle};
use crate::methods::lagrangian::affine::{Affine, LINEAR_EQUALITIES};
use crate::methods::lagrangian::{kkt, picture};
use crate::methods::penalties::inner::{Descent, INNER, Solver};
use crate::methods::penalties::merit::Term;
use crate::methods::penalties::outer::{Outer, Scheme, Weight};
use crate::methods::penalties::round::{self, End, Round};
use crate::notation::number;
use crate::options::{Options, Range, Spec};
use crate::{Entry, Family, Step, Stop, Vector};

pub(super) const REDUCTION: Spec = Spec::number(
    "reduction",
    "Reduction",
    Range::FRACTION,
    0.1,
    "The factor by which $w$ falls at each step.",
);

const OPTIONS: &[Spec] = &[
    Spec::choice(
        "kind",
        "Barrier $B$",
        &["log", "inverse", "clipped-log"],
        "Each inequality adds $−ln(−g)$, or $−1/g$, or $−ln min(1, −g)$, which is never negative \
         but has a kink.",
    ),
    Spec {
        words: &["fit"],
        ..Spec::number(
            "weight",
            "First weight $w$",
            Range::POSITIVE,
            1.0,
            "The first weight of the barrier. `fit` takes the one for which the start is most \
             nearly a minimum.",
        )
    },
    REDUCTION,
    INNER,
];

pub(super) static ENTRY: Entry = Entry {
    id: "barrier",
    name: "Barrier",
    family: Family::Interior,
    summary: "Walls off the boundary, then lets the walls weaken.",
    idea: "Add to $f$ a barrier that rises to infinity at the boundary, so that no descent can \
           leave the feasible set. Each wall pushes the point inwards, harder the closer it \
           comes, and at the minimum these forces balance $−∇f$: their strengths estimate the \
           multipliers. As the weight $w$ falls, the minima follow the central path to the \
           solution.",
    pitfalls: "It needs a point strictly inside, which phase I must find first, and there is none \
               if an equality is written as two inequalities. As $w$ falls the subproblem grows \
               ill-conditioned. On an unbounded region the barrier can fall for ever even though \
               $f$ has a minimum.",
    pseudocode: &[
        "$x ← argmin f + wB$, staying inside",
        "Stop if the gap $−μ^Tg$ is small",
        "Multiply $w$ by `reduction`",
        "Before all this, phase I finds a point inside",
    ],
    example: "minimize x - 4y\nsubject to x^2 <= y\n           y <= 3\nstart (0.7, 0.7)\nmethod barrier weight=6 reduction=0.3\n",
    options: &[OPTIONS],
    needs: &[LINEAR_EQUALITIES],
    begin,
};

struct Barrier {
    epsilon: f64,
    reduction: f64,
    solver: Solver,
    path: CentralPath,
    /// The path's points, once the first of them is known.
    drawn: Option<Vec<Vector>>,
    tol: f64,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let wall: Wall = match options.word("kind") {
        "inverse" => |epsilon| Term::Inverse { epsilon },
        "clipped-log" => |epsilon| Term::ClippedLog { epsilon },
        _ => LOG,
    };
    let (weight, reduction) = (options.try_number("weight"), options.number(REDUCTION.name));
    let (solver, tol) = (Solver::new(options), options.tol());
    from_inside(oracle, 4, true, move |oracle, x| {
        let problem = oracle.problem.clone();
        let path = CentralPath { z: Affine::new(&problem)?.z, problem, wall };
        let epsilon = weight.unwrap_or_else(|| fitted_weight(&path, &Local::counted(oracle, &x)));
        Ok(Outer::start(Barrier { epsilon, reduction, solver, path, drawn: None, tol }, x, tol))
    })
}

/// The w that minimises ‖∇f + w∇B + Aᵀλ‖, or 1 if that is not positive.
fn fitted_weight(path: &CentralPath, at: &Local) -> f64 {
    let mu = barrier_function(&path.problem, path.wall, 1.0).multipliers(&at.values);
    let (f, b) = (path.z.tr_mul(&at.gradient), path.z.tr_mul(&at.combination(&mu)));
    Some(-f.dot(&b) / b.norm_squared())
        .filter(|&epsilon| epsilon > 0.0 && epsilon.is_finite())
        .unwrap_or(1.0)
}

/// Whether a wall is only a few units in the last place away, so that its force is all rounding
/// error.
fn touches(at: &Local) -> bool {
    let blur = |i: usize| 1e-15 * at.normals[i].abs().dot(&at.x.abs());
    (0..at.values.len()).any(|i| !at.is_equality(i) && -at.values[i] < blur(i))
}

impl Scheme for Barrier {
    fn minimise(&mut self, oracle: &Oracle, x: &Vector) -> Result<(Round, Vector), Stop> {
        let f = barrier_function(&oracle.problem, self.path.wall, self.epsilon);
        let descent = Descent::new(oracle, &f, self.solver, x.clone()).within(self.path.z.clone());
        let mut round = round::minimise(oracle, &f, descent, self.tol, &|_| false)?;
        // A first solve that ends pressed against a wall has jammed there, short of the path.
        if self.drawn.is_none() && round.end != End::Unbounded && touches(&round.at) {
            round.end = End::Unfinished;
        }
        let w = round::estimates(&f, &round.at, &round.at.equalities());
        Ok((round, w))
    }

    fn conclude(&mut self, oracle: &Oracle, round: &Round, w: &Vector) -> (Step, Option<Stop>) {
        let (at, epsilon) = (&round.at, self.epsilon);
        let walls = || (0..w.len()).filter(|&i| !at.is_equality(i));
        let gap: f64 = walls().map(|i| -w[i] * at.values[i]).sum::<f64>() + 0.0;
        let force = |i: &usize| w[*i] * at.normals[*i].norm();
        let strongest = walls().max_by(|i, j| force(i).total_cmp(&force(j)));
        self.epsilon *= self.reduction;
        let rest = match strongest.filter(|_| gap > 0.0) {
            None => "The barrier exerts no force there.".to_owned(),
            Some(_) if gap <= self.tol => {
                format!("The gap $−μ^Tg$ there is only {}.", number(gap))
            }
            Some(i) => format!(
                "The barrier pushes hardest from ${}$, with $μ = {}$. The gap $−μ^Tg$ is {}, so \
                 $w$ falls to {}.",
                oracle.problem.constraints[i].name,
                number(w[i]),
                number(gap),
                number(self.epsilon)
            ),
        };
        let why = format!("With $w = {}$, {}. {rest}", number(epsilon), round.arrival());
        let step = Step::to(at.x.clone(), if gap <= self.tol { 2 } else { 3 }, why);
        let step =
            picture::forces(step.with("$w$", epsilon).with("Gap", gap), &oracle.problem, at, w);
        let path = &self.path;
        let points = self.drawn.get_or_insert_with(|| match path.is_drawn() {
            true => path.through(&at.x, epsilon),
            false => Vec::new(),
        });
        let stop = match gap <= self.tol {
            true => Some(kkt::converged("The gap $−μ^Tg$", gap, self.tol)),
            false => (touches(at) || self.epsilon < 1e-100)
                .then(|| kkt::rounded_off("The gap $−μ^Tg$", gap, self.tol)),
        };
        (central_path::draw(step, points), stop)
    }

    fn ease(&mut self) -> Option<String> {
        self.epsilon *= 1000.0;
        Some(format!(
            "A weak barrier lets the steps creep along the boundary, so $w$ is raised to {}.",
            number(self.epsilon)
        ))
    }

    fn weight(&mut self) -> Option<&mut Weight> {
        None
    }
}
