//! The primal active-set method.
//!
//! The working set W, with gradients A, is treated as equalities: [Q Aᵀ; A 0](d, w) = (−∇f, 0).
//! If d ≠ 0, go along it as far as 1 or the first constraint in the way, which joins W. If d = 0,
//! release the inequality with the most negative multiplier, or stop if there is none.

use crate::linalg::{eigen, from_rows, is_finite, null_space};
use crate::local::Local;
use crate::methods::feasible_directions::face::{Face, active};
use crate::methods::feasible_directions::track::{Limit, along, ratio_test};
use crate::methods::feasible_directions::walk::{self, Iteration, Site};
use crate::notation::{number, point};
use crate::qp::independent;
use crate::search::effect;
use crate::search::{Found, Line, Rule};
use crate::structure::fate::Ray;
use crate::structure::{LINEAR_CONSTRAINTS, names, quadratic};
use crate::{Entry, Family, Matrix, Reason, Shape, Sort, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "active-set",
    name: "Active set",
    family: Family::LinearQuadratic,
    summary: "Guesses which constraints are active, and mends the guess one at a time.",
    idea: "If the constraints active at the solution were known, a quadratic program would be one \
           linear system. So guess them: that is the working set. Head for the minimum on its \
           face, and add any constraint that gets in the way. On reaching the minimum, read the \
           multipliers. A negative one shows that $f$ falls on leaving its constraint, so release \
           that one and go on. For other smooth $f$ it uses Newton's model and a line search.",
    pitfalls: "The working set changes by one constraint at a time, so a poor first guess is slow \
               to mend. Releasing several at once can give a direction that is not feasible. If \
               $f$ is not convex, it finds only a local solution.",
    pseudocode: &[
        "$d ←$ step to the minimum on the face $W$",
        "If $d = 0$, release a $μ_j < 0$, or stop",
        "If $x + d$ is feasible, go there",
        "Else add the blocking constraint to $W$",
    ],
    example: concat!(
        "minimize (x - 4)^2 + 2(y - 3)^2\n",
        "subject to x + 2y <= 7\n",
        "           2x - y <= 6\n",
        "           x >= 0\n",
        "           y >= 0\n",
        "start (2, 0)\n",
        "method active-set\n",
    ),
    options: &[],
    needs: &[LINEAR_CONSTRAINTS],
    begin: |oracle, options| {
        let q = quadratic(&oracle.problem.objective).map(|f| f.hessian);
        let method = ActiveSet { q, working: None, seen: Vec::new() };
        walk::begin(oracle, options, Rule::armijo(), Box::new(method))
    },
};

struct ActiveSet {
    /// The Hessian, if it is constant.
    q: Option<Matrix>,
    /// None before the first step.
    working: Option<Vec<usize>>,
    /// The working sets met since the point last moved.
    seen: Vec<Vec<usize>>,
}

/// A way down within a face.
struct Direction {
    d: Vector,
    /// Whether the model is least at x + d. If not, it falls along d for ever.
    has_minimum: bool,
}

/// Down the curvature if some is negative, down the slope where there is none, and else Newton's
/// step. None if x is the face's minimum.
fn direction(here: &Local, face: &Face, q: &Matrix, tol: f64) -> Option<Direction> {
    let units: Vec<Vector> = face.rows.iter().map(|&i| here.normals[i].normalize()).collect();
    let z = null_space(&from_rows(&units, here.x.len()))?;
    let (curvatures, vectors) = eigen(&z.tr_mul(&(q * &z)))?;
    let (axes, flat) = (z * vectors, 1e-13 * q.amax());
    let falls = axes.tr_mul(&face.d);
    if curvatures.as_slice().first().is_some_and(|&least| least < -flat) {
        return Some(Direction { d: axes.column(0) * falls[0].signum(), has_minimum: false });
    } else if face.d.norm() <= tol {
        return None;
    }
    let level = &axes * falls.zip_map(&curvatures, |fall, c| if c <= flat { fall } else { 0.0 });
    if level.norm() > 0.5 * tol {
        return Some(Direction { d: level, has_minimum: false });
    }
    let newton = falls.zip_map(&curvatures, |fall, c| if c > flat { fall / c } else { 0.0 });
    Some(Direction { d: axes * newton, has_minimum: true })
}

impl Iteration for ActiveSet {
    fn step(&mut self, at: &mut Site) -> Result<Step, Stop> {
        let (here, problem) = (at.here, &at.oracle.problem);
        let q = self.q.clone().unwrap_or_else(|| at.oracle.hessian(&here.x));
        let q = if is_finite(q.as_slice()) { q } else { q.map(|_| 0.0) };
        let rounding = 1e-13 * (here.gradient.norm() + (q.abs() * here.x.abs()).norm());
        let tol = at.tol.max(rounding);
        let rows = self.working.take().unwrap_or_else(|| independent(&here.normals, &active(here)));
        let mut face = Face::new(here, rows);
        let cycling = self.seen.contains(&face.rows);
        self.seen.push(face.rows.clone());

        let (mut why, mut forces) = (String::new(), None);
        let mut way = direction(here, &face, &q, tol).filter(|_| !cycling);
        if way.is_none() {
            forces = Some(face.forces(problem, here));
            let released = face.most_negative(here, tol);
            if let Some(j) = released.filter(|_| !cycling) {
                why = format!(
                    "No move within the working set lowers $f$, but {} ",
                    face.release_reason(problem, j)
                );
                face = face.without(here, j);
                way = direction(here, &face, &q, tol);
            }
            if way.is_none() && (released.is_some() || cycling) {
                face = Face::steepest(here, &active(here));
                why = "Changing one constraint at a time makes no progress here, so the steepest \
                       feasible direction is used. "
                    .to_owned();
                way = steepest(&face, &q, tol);
            }
        }
        let way = way.ok_or_else(|| converged(&face, tol))?;
        let mut step = self.advance(at, face.rows, way, why)?;
        if let Some(forces) = forces {
            step = Step { line: 2, ..step }.mark(forces, Tone::Fact, "");
        }
        Ok(step)
    }
}

fn steepest(face: &Face, q: &Matrix, tol: f64) -> Option<Direction> {
    let curvature = face.d.dot(&(q * &face.d)) / face.d.norm_squared();
    let has_minimum = curvature > 1e-13 * q.amax();
    let d = if has_minimum { &face.d / curvature } else { face.d.clone() };
    (face.d.norm() > tol).then_some(Direction { d, has_minimum })
}

fn converged(face: &Face, tol: f64) -> Stop {
    Reason::Converged.because(format!(
        "The slope of $f$ within the face is {}, within the tolerance {}, and no inequality's \
         multiplier is negative.",
        number(face.d.norm()),
        number(tol)
    ))
}

impl ActiveSet {
    /// Moves along the direction, and adds the constraint that stops the move.
    fn advance(
        &mut self,
        at: &mut Site,
        mut rows: Vec<usize>,
        Direction { d, has_minimum }: Direction,
        opening: String,
    ) -> Result<Step, Stop> {
        let (here, problem) = (at.here, &at.oracle.problem);
        let Limit { alpha: room, blocker } = ratio_test(at, &d, &rows);
        let room = if blocker.is_some_and(|j| active(here).contains(&j)) { 0.0 } else { room };
        let target = &here.x + &d;
        let why =
            opening + &aim(&names(problem, &rows), rows.is_empty(), has_minimum.then_some(&target));
        let longest = if has_minimum { room.min(1.0) } else { room };
        let (alpha, mut step) = if self.q.is_some() && longest.is_infinite() {
            let step = Step::to(here.x.clone(), 4, why + " No constraint blocks that direction.");
            return Ok(at.finish(Ray { from: here.x.clone(), along: d }.end(step)));
        } else if self.q.is_some() || longest == 0.0 {
            (longest, Step::to(&here.x + longest * &d, 3, why).with("$α$", longest))
        } else {
            let found = search(at, &d, longest, has_minimum)?;
            (found.alpha, found.step(3, &why))
        };
        for &i in rows.iter().filter(|&&i| !here.is_equality(i)) {
            let edge = Shape::Plane { through: here.x.clone(), normal: here.normals[i].clone() };
            step = step.mark(edge, Tone::Chosen, "");
        }
        if let Some(j) = blocker.filter(|_| alpha >= room) {
            step =
                blocked(step, &problem.constraints[j].name, alpha, has_minimum.then_some(target));
            rows.push(j);
            rows.order();
        } else if self.q.is_some() {
            let effect = effect(here.f - problem.objective.value(step.x.as_slice()));
            step.explanation += &format!(" No constraint blocks the step, which {effect}.");
        }
        if alpha > 0.0 {
            self.seen.clear();
        }
        step.multipliers = Some(Face::new(&Local::new(problem, &step.x), rows.clone()).w);
        step = step.with("$W$", names(problem, &rows)).with("$d$", d);
        self.working = Some(rows);
        Ok(step)
    }
}

/// Says that the constraint of this name stopped the step, and shows where it was going.
fn blocked(mut step: Step, name: &str, alpha: f64, target: Option<Vector>) -> Step {
    step.line = 4;
    step.explanation += &match alpha {
        0.0 => format!(" But ${name}$ blocks at once, so it joins the working set and $x$ stays."),
        _ => format!(
            " At $α = {}$, ${name}$ blocks the step and joins the working set.",
            number(alpha)
        ),
    };
    let Some(target) = target else { return step };
    let rest = Shape::Path(vec![step.x.clone(), target.clone()]);
    step.mark(rest, Tone::Guide, "").mark(Shape::Point(target), Tone::Rejected, "face's minimum")
}

/// The line search for an f that its model only approximates.
fn search(at: &mut Site, d: &Vector, longest: f64, has_minimum: bool) -> Result<Found, Stop> {
    let (oracle, Local { x, f, gradient, .. }) = (at.oracle, at.here);
    if has_minimum {
        return along(at, d, longest);
    }
    // The slope may be 0, with only the curvature to say that d goes down, so this goes by values.
    let line = Line::new(x, d, *f, f64::NAN, |alpha| oracle.value(&(x + alpha * d)));
    let sloped = gradient.dot(d) < -at.tol * d.norm();
    let line = if sloped { Line::along(oracle, x, d, *f, gradient) } else { line };
    let found = Rule::exact().search(line.up_to(longest))?;
    at.ending.clone_from(&found.escape);
    Ok(found)
}

/// Where the step is heading, and why.
fn aim(working: &str, empty: bool, target: Option<&Vector>) -> String {
    let face = if empty {
        "With an empty working set".to_owned()
    } else {
        format!("With {working} in the working set")
    };
    match target {
        Some(target) => format!("{face}, the quadratic model is least at {}.", point(target)),
        None => format!("{face}, $f$ falls in a direction along which it does not curve up."),
    }
}
