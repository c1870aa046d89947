//! What the cutting-plane methods know of a convex problem: a model below f, and a polyhedron around
//! the feasible set. They differ only in where they ask for the next cuts.

use super::best::{Best, FEASIBLE};
use super::convexity::is_proved;
use super::cuts::{Cut, Lowest, Model, lost};
use super::frame::Frame;
use crate::method::Oracle;
use crate::notation::number;
use crate::qp::{Outcome, Row};
use crate::{Problem, Reason, Step, Stop, Tone, Vector};

/// Beyond this many cuts of either kind, old ones that hold nothing up are dropped.
const MOST_CUTS: usize = 200;

pub(super) struct Outer {
    pub frame: Frame,
    pub model: Model,
    /// The cuts of curved constraints, each with its constraint's place.
    walls: Vec<(usize, Cut)>,
    pub best: Best,
    /// Whether the problem is proved convex, so that the model's minimum is a bound.
    pub proved: bool,
}

/// What one point taught.
pub(super) struct Lesson {
    pub f: f64,
    pub cut: Cut,
    /// The curved constraint that it violates most, and the cut that shuts it out.
    pub wall: Option<(usize, Cut)>,
    pub is_best: bool,
}

/// The constraint that x violates most among those that `counts` admits, and its cut, which is
/// positive at x.
pub(super) fn most_violated(
    problem: &Problem,
    x: &Vector,
    counts: impl Fn(usize) -> bool,
) -> Option<(usize, Cut)> {
    let excess = |i: usize| {
        let constraint = &problem.constraints[i];
        (i, constraint.excess(constraint.function.value(x.as_slice())))
    };
    let violated = (0..problem.constraints.len()).filter(|&i| counts(i)).map(excess);
    let (i, _) = violated.filter(|(_, v)| *v > FEASIBLE).max_by(|a, b| a.1.total_cmp(&b.1))?;
    let (value, slope) = problem.constraints[i].function.gradient(x.as_slice());
    Some((i, Cut::through(x, value.abs(), value.signum() * slope)))
}

impl Outer {
    /// Begins with the cuts at the start.
    pub fn new(oracle: &Oracle) -> Result<(Outer, Lesson), Stop> {
        let problem = &oracle.problem;
        let mut outer = Outer {
            frame: Frame::of(problem)?,
            model: Model { cuts: Vec::new() },
            walls: Vec::new(),
            best: Best::NONE,
            proved: is_proved(problem),
        };
        let lesson = outer.learn(oracle, &problem.start)?;
        if outer.frame.added().iter().any(|row| row.normal.dot(&problem.start) > row.bound) {
            // A value from outside the box may be below every value in it.
            outer.best = Best::NONE;
        }
        Ok((outer, lesson))
    }

    pub fn learn(&mut self, oracle: &Oracle, x: &Vector) -> Result<Lesson, Stop> {
        let (f, cut) = Cut::of_objective(oracle, x)?;
        if self.model.cuts.iter().all(|old| old.slope != cut.slope) {
            self.model.add(cut.clone());
        }
        let wall = most_violated(&oracle.problem, x, |i| !self.frame.linear.contains(&i));
        self.walls.extend(wall.clone());
        Ok(Lesson { f, cut, wall, is_best: self.best.offer(&oracle.problem, x, f) })
    }

    /// The polyhedron: the rows of the frame, and then the cuts of the constraints.
    pub fn rows(&self) -> Vec<Row> {
        let walls = self.walls.iter().map(|(_, cut)| cut.below(0.0));
        self.frame.rows.iter().cloned().chain(walls).collect()
    }

    pub fn has_walls(&self) -> bool {
        !self.walls.is_empty()
    }

    /// The model's minimum over the polyhedron, and the multipliers that it gives the constraints.
    pub fn lowest(&mut self, problem: &Problem, near: &Vector) -> Result<(Lowest, Vector), Stop> {
        let lowest =
            self.model.minimise(near, 0.0, &self.rows()).map_err(|outcome| match outcome {
                Outcome::Infeasible => self.shut_out(),
                _ => lost(),
            })?;
        let (of_frame, of_walls) = lowest.multipliers.split_at(self.frame.rows.len());
        let mut w = Vector::zeros(problem.constraints.len());
        let walls = self.walls.iter().map(|(i, _)| i).zip(of_walls);
        self.frame.linear.iter().zip(of_frame).chain(walls).for_each(|(&i, share)| w[i] += share);
        self.model.make_room(&lowest.weights, MOST_CUTS);
        if self.walls.len() >= MOST_CUTS
            && let Some(i) = of_walls.iter().position(|&w| w == 0.0)
        {
            self.walls.remove(i);
        }
        Ok((lowest, w))
    }

    fn shut_out(&self) -> Stop {
        let proviso = if self.proved { "" } else { "if the constraints are convex, " };
        Reason::Failed.because(format!(
            "The cuts leave no point at all, so {proviso}no point{} is feasible.",
            self.frame.scope()
        ))
    }

    /// What the model's minimum says of the problem, as the end of a sentence.
    pub fn meaning(&self, t: f64) -> String {
        let proviso = if self.proved { "" } else { "if the problem is convex, " };
        format!("{proviso}no feasible point{} has $f$ below {}", self.frame.scope(), number(t))
    }

    /// Adds the model's minimum and the best value to a step.
    pub fn report(&self, step: Step, t: f64) -> Step {
        self.best.show(step.with(if self.proved { "lower bound $t$" } else { "$t$" }, t))
    }
}

impl Lesson {
    /// Draws the cut of the violated constraint, if there is one.
    pub fn draw_wall(&self, step: Step, problem: &Problem) -> Step {
        let Some((i, cut)) = &self.wall else { return step };
        let label = format!("new cut of ${}$", problem.constraints[*i].name);
        step.mark(cut.half_plane(0.0), Tone::Fact, label)
    }

    /// A sentence on the violated constraint, if there is one.
    pub fn breach(&self, problem: &Problem) -> Option<String> {
        let (i, cut) = self.wall.as_ref()?;
        let (name, excess) = (&problem.constraints[*i].name, number(cut.at(&cut.source)));
        Some(format!(
            "The point violates ${name}$ by {excess}, so a tangent of ${name}$ is added \
             to cut it off."
        ))
    }
}
