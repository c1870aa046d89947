//! Zoutendijk's method of feasible directions.
//!
//! d minimises z subject to ∇fᵀd ≤ z, ∇gⱼᵀd ≤ z for each gⱼ ≥ −ε, Ad = 0 and |dᵢ| ≤ 1. While
//! z > −ε, ε is halved. Topkis and Veinott have no ε, and ask gⱼ + ∇gⱼᵀd ≤ z of every j.

use super::face::noise;
use super::track::follow;
use super::walk::{self, Iteration, Site};
use crate::local::Local;
use crate::methods::lagrangian::affine::LINEAR_EQUALITIES;
use crate::notation::number;
use crate::options::{Range, Spec};
use crate::qp::Program;
use crate::search::{self, Rule, specs};
use crate::structure::names;
use crate::{Entry, Family, Reason, Relation, Shape, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "zoutendijk",
    name: "Zoutendijk's method",
    family: Family::FeasibleDirections,
    summary: "A linear program picks the direction that both descends and points inwards.",
    idea: "A good direction lowers $f$ and also leads away from every nearby constraint, so that \
           a curved edge does not cut the step short. Each of these is a slope that should be \
           negative, and a small linear program makes the worst of them, $z$, as negative as it \
           can within a box. If even the best $z$ is zero, no such direction exists: that is the \
           Fritz John condition.",
    pitfalls: "With `epsilon=0` it sees a constraint only when it touches it, and can jam: the \
               steps shrink to nothing short of a solution. It zigzags away from the edge that \
               holds the solution, and its directions change when a constraint is rescaled. It \
               also stops where the constraints alone leave no inward direction, as when an \
               equality is typed as two inequalities.",
    pseudocode: &[
        "$J ←$ the $j$ with $g_j ≥ −ε$",
        "Minimise $z ≥ ∇f^Td$, $z ≥ ∇g_J^Td$ over $|d_i| ≤ 1$",
        "If $z > −ε$, halve $ε$; stop once $ε$ is small",
        "Search along $d$ up to the boundary",
    ],
    example: concat!(
        "minimize x + y\n",
        "subject to x^2 + y^2 <= 4\n",
        "start (2, 0)\n",
        "method zoutendijk\n",
    ),
    options: &[&[VARIANT, EPSILON, specs::step("exact")], search::OPTIONS],
    needs: &[LINEAR_EQUALITIES],
    begin: |oracle, options| {
        let every = options.word("variant") == "topkis-veinott";
        let epsilon = if every { 0.0 } else { options.number("epsilon") };
        walk::begin(oracle, options, Rule::new(options)?, Box::new(Zoutendijk { epsilon, every }))
    },
};

const VARIANT: Spec = Spec::choice(
    "variant",
    "Constraints seen",
    &["near", "topkis-veinott"],
    "Those within $ε$ of being active, or all of them, each discounted by its slack.",
);

const EPSILON: Spec = Spec::number(
    "epsilon",
    "Margin $ε$",
    Range::NON_NEGATIVE,
    0.1,
    "The first margin within which a constraint counts as active. With 0 the method can jam.",
)
.when("variant", &["near"]);

/// Below this, ε separates nothing that rounding does not.
const FINEST: f64 = 1e-14;

struct Zoutendijk {
    epsilon: f64,
    /// Topkis–Veinott.
    every: bool,
}

struct Direction {
    d: Vector,
    z: f64,
    /// The inequalities in the program, and those of them that limit z.
    seen: Vec<usize>,
    binding: Vec<usize>,
    /// The Fritz John multiplier of f.
    weight: f64,
}

impl Zoutendijk {
    fn seen(&self, here: &Local) -> Vec<usize> {
        let near = |j: usize| self.every || here.values[j] >= -self.epsilon.max(noise(here, j));
        (0..here.values.len()).filter(|&j| !here.is_equality(j) && near(j)).collect()
    }

    fn direction(&self, at: &Site) -> Result<Direction, Stop> {
        let (here, n) = (at.here, at.here.x.len());
        let seen = self.seen(here);
        let mut program = Program::linear(Vector::zeros(n).push(1.0));
        program.at_most(here.gradient.push(-1.0), 0.0);
        for &j in &seen {
            let slack = if self.every { -here.values[j].min(0.0) } else { 0.0 };
            program.at_most(here.normals[j].push(-1.0), slack);
        }
        for i in here.equalities() {
            program.constrain(here.normals[i].push(0.0), Relation::Equality, 0.0);
        }
        (0..n).for_each(|i| program.between(i, -1.0, 1.0));
        let best = program.solve().optimal().ok_or_else(|| at.set.failure("A direction"))?;
        let binding = (0..seen.len()).filter(|k| best.active.contains(&(k + 1))).map(|k| seen[k]);
        let (d, binding) = (Vector::from_fn(n, |i, _| best.x[i]), binding.collect());
        Ok(Direction { d, z: best.x[n], seen, binding, weight: best.multipliers[0] })
    }
}

impl Iteration for Zoutendijk {
    fn step(&mut self, at: &mut Site) -> Result<Step, Stop> {
        let (here, before, tol) = (at.here, self.epsilon, at.tol.max(FINEST));
        let mut best = self.direction(at)?;
        while best.z > -self.epsilon && self.epsilon > tol {
            self.epsilon /= 2.0;
            if self.seen(here) != best.seen {
                best = self.direction(at)?;
            }
        }
        if best.z >= -tol {
            return Err(converged(at, &best));
        }
        let mut why = explain(at, &best);
        if self.epsilon < before {
            let epsilon = number(self.epsilon);
            why = format!("No direction was good enough until $ε$ was halved to {epsilon}. {why}");
        }
        let line = if self.epsilon < before { 3 } else { 4 };
        let mut step = follow(at, &best.d, None, line, &why)?.with("$z$", best.z);
        if !self.every {
            step = step.with("$ε$", self.epsilon);
        }
        Ok(show(at, step, best, self.every))
    }
}

fn converged(at: &Site, best: &Direction) -> Stop {
    let (z, tol) = (number(best.z), number(at.tol));
    let cause = if best.weight > 0.0 {
        "no direction both descends and points inwards".to_owned()
    } else {
        let culprits = names(&at.oracle.problem, &best.binding);
        format!(
            "no direction points inside {culprits}, whatever $f$ does, so this Fritz John point \
             need not be a solution"
        )
    };
    Reason::Converged.because(format!("The best $z$ is {z}, within the tolerance {tol}: {cause}."))
}

fn explain(at: &Site, best: &Direction) -> String {
    let z = number(best.z);
    if best.binding.is_empty() {
        format!(
            "No constraint limits the choice, so $d$ is the direction of steepest descent in the \
             box, with slope $z = {z}$."
        )
    } else {
        let near = names(&at.oracle.problem, &best.binding);
        format!(
            "The direction must lower $f$ and lead inside {near}. The linear program finds one \
             with $z = {z}$."
        )
    }
}

/// The half-planes that d must lie in, and the box that it is chosen from.
fn show(at: &Site, mut step: Step, best: Direction, every: bool) -> Step {
    let Local { x, gradient, normals, .. } = at.here;
    let side = |normal: &Vector| Shape::HalfPlane { through: x.clone(), normal: normal.clone() };
    step = step.mark(side(gradient), Tone::Fact, "$∇f^Td < 0$");
    let walls = if every { &best.binding } else { &best.seen };
    for &j in walls.iter().take(3) {
        let label = format!("$∇{}^Td < 0$", at.oracle.problem.constraints[j].name);
        step = step.mark(side(&normals[j]), Tone::Guide, label);
    }
    if x.len() == 2 {
        let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0]];
        let corners = corners.map(|corner| x + Vector::from_column_slice(&corner));
        step = step.mark(Shape::Path(corners.into()), Tone::Guide, "");
    }
    step.mark(Shape::arrow(x, &(x + &best.d)), Tone::Chosen, "$d$").with("$d$", best.d)
}
