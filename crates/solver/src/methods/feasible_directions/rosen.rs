//! Rosen's gradient projection: −∇f is projected on the tangent space of the active constraints.
//!
//! With their gradients as the rows of A, w = −(AAᵀ)⁻¹A∇f and d = −(∇f + Aᵀw). When d = 0, the
//! inequality with the most negative multiplier is released; if there is none, x is a KKT point.

use super::face::{Face, active};
use super::track::{Hold, follow};
use super::walk::{self, Iteration, Site};
use crate::notation::number;
use crate::qp::independent;
use crate::search::{self, Rule, specs};
use crate::structure::names;
use crate::{Entry, Family, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "rosen",
    name: "Rosen's gradient projection",
    family: Family::FeasibleDirections,
    summary: "Slides along the active constraints, and lets one go when its multiplier is \
              negative.",
    idea: "Split $−∇f$ into a part that presses against the active constraints and a part that \
           runs along them, and follow the second until $f$ turns up or a new constraint is met. \
           When nothing runs along them, the pressing part gives the multipliers. A negative one \
           means that its constraint is holding the point back from the inside, so it is \
           released. On a curved edge each trial is pulled back along the normals.",
    pitfalls: "It finishes with one face before it will release a constraint, so it can spend \
               many steps on a face that does not hold the solution. Within a face it is steepest \
               descent, and zigzags as that does.",
    pseudocode: &[
        "$A ←$ gradients of the active constraints",
        "$w ← −(AA^T)^{−1}A∇f$; $d ← −∇f − A^Tw$",
        "If $d = 0$, release a $μ_j < 0$, or stop",
        "Search along $d$ up to a new constraint",
    ],
    example: concat!(
        "minimize (x - 4)^2 + (y - 3)^2\n",
        "subject to x + 2y <= 7\n",
        "           x - y <= 3\n",
        "           x >= 0\n",
        "           y >= 0\n",
        "start (0.5, 0)\n",
        "method rosen\n",
    ),
    options: &[&[specs::step("exact")], search::OPTIONS],
    needs: &[],
    begin: |oracle, options| walk::begin(oracle, options, Rule::new(options)?, Box::new(Rosen)),
};

struct Rosen;

impl Iteration for Rosen {
    fn step(&mut self, at: &mut Site) -> Result<Step, Stop> {
        let (here, problem) = (at.here, &at.oracle.problem);
        let active = active(here);
        let mut face = Face::new(here, independent(&here.normals, &active));
        let mut forces = face.forces(problem, here);
        let (mut line, mut why) = (4, slide_reason(at, &face));
        let released = face.most_negative(here, 0.0).filter(|_| face.d.norm() <= at.tol);
        if released.is_some() && face.rows.len() < active.len() {
            face = Face::steepest(here, &active);
            forces = face.forces(problem, here);
            (line, why) = (
                3,
                format!(
                    "The active normals are dependent, so the multipliers are fitted with $μ ≥ \
                     0$. What they leave of $−∇f$ is a feasible direction of length {}.",
                    number(face.d.norm())
                ),
            );
        } else if let Some(j) = released {
            (line, why) = (
                3,
                format!(
                    "The projection of $−∇f$ along {} vanishes, but {}",
                    names(problem, &face.rows),
                    face.release_reason(problem, j)
                ),
            );
            face = face.without(here, j);
            if face.d.norm() <= at.tol {
                face = Face::steepest(here, &active);
            }
        }
        let meaning = "The active constraints balance $−∇f$, and none needs to be released.";
        at.settle("The projected gradient's length", face.d.norm(), meaning)?;

        let Face { rows, d, .. } = face;
        let held = names(problem, &rows);
        let across = here.jacobian(&rows).transpose();
        let hold = Hold { rates: Vector::zeros(rows.len()), rows, across };
        let step = follow(at, &d, Some(hold), line, &why)?;
        Ok(step.mark(forces, Tone::Fact, "").with("Held", held).with("$d$", d))
    }
}

fn slide_reason(at: &Site, face: &Face) -> String {
    if face.rows.is_empty() {
        return "No constraint holds the point, so the direction is $−∇f$ itself.".to_owned();
    }
    format!(
        "Projecting $−∇f$, of length {}, along {} gives a direction of length {}.",
        number(at.here.gradient.norm()),
        names(&at.oracle.problem, &face.rows),
        number(face.d.norm())
    )
}
