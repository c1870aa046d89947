//! The loop of the incremental methods: a step is one pass, with its updates nested inside it.

use super::summands::{Summands, name};
use crate::linalg::is_finite;
use crate::method::{Method, Oracle};
use crate::methods::downhill::Stopping;
use crate::methods::downhill::stopping::check_floor;
use crate::notation::number;
use crate::options::Options;
use crate::{Evaluations, Mark, Problem, Reason, Shape, Step, Stop, Tone, Vector};

/// A long pass shows about this many of its updates, evenly spaced.
const MOST_SHOWN: usize = 16;
/// In a pass of no more summands than this, each update is drawn with its summand's name.
const MOST_NAMED: usize = 5;

/// An incremental method.
pub(super) trait Updates: Send + Sync {
    /// Makes the updates of pass k, and describes the pass.
    fn pass(&mut self, pass: &mut Pass, k: usize) -> Result<Step, Stop>;

    /// Whether every pass is the same map, so that coming back to a point means a cycle for ever.
    fn repeats(&self) -> bool;

    /// The work of one pass, in whole gradients and Hessians of f.
    fn cost(&self) -> Evaluations {
        Evaluations { gradient: 1, ..Evaluations::default() }
    }

    fn open(&self, start: Step, summands: &Summands) -> Step {
        summands.open(start)
    }
}

/// A pass under way.
pub(super) struct Pass<'a> {
    pub summands: &'a Summands,
    pub problem: &'a Problem,
    pub x: Vector,
    pub travelled: f64,
    from: Vector,
    done: usize,
    inner: Vec<Step>,
    /// What the whole pass shows of the summands in use.
    marks: Vec<Mark>,
}

impl Pass<'_> {
    /// Moves by s on the word of these summands. `tell` describes the update, given both its ends, and
    /// is asked only for the updates that are shown.
    pub fn update(&mut self, used: &[usize], s: Vector, tell: &dyn Fn(&Vector, Vector) -> Step) {
        let (n, next) = (self.summands.len(), &self.x + &s);
        let (every, before) = (n.div_ceil(MOST_SHOWN), self.done);
        self.done += used.len();
        if (self.done / every > before / every || self.done >= n) && is_finite(next.as_slice()) {
            let mut step = tell(&self.x, next.clone());
            if let [i] = *used {
                step = step.with("Summand $i$", (i + 1) as f64);
                let contours = self.summands.contours(i, &self.x, &next);
                if n <= MOST_NAMED {
                    let (shape, label) =
                        (Shape::arrow(&self.x, &next), format!("${}$", name("f", i)));
                    self.marks.push(Mark { shape, tone: Tone::Chosen, label });
                } else if self.done >= n {
                    let label = format!("last summand, {}", contours.label);
                    self.marks.push(Mark { label, ..contours.clone() });
                }
                step.marks.insert(0, contours);
            }
            self.inner.push(step);
        }
        self.travelled += s.norm();
        self.x = next;
    }

    /// The step of this pass. `opening` is followed by how much the updates agreed.
    pub fn step(&self, line: usize, opening: &str) -> Step {
        let net = (&self.x - &self.from).norm();
        let (travelled, progress) = (number(self.travelled), number(net));
        let agreement = if self.summands.len() == 1 || self.travelled == 0.0 {
            format!("It moves the point by {progress}.")
        } else if net < 0.3 * self.travelled {
            format!(
                "The updates mostly undo each other: their lengths add up to {travelled}, for a \
                 net move of only {progress}."
            )
        } else {
            format!("The updates' lengths add up to {travelled}, for a net move of {progress}.")
        };
        Step::to(self.x.clone(), line, format!("{opening} {agreement}"))
    }
}

struct Passes {
    updates: Box<dyn Updates>,
    summands: Summands,
    x: Vector,
    k: usize,
    stopping: Stopping,
    /// How far the last pass travelled, and how far from its start it ended.
    travelled: f64,
    net: f64,
    cycling: bool,
}

pub(super) fn begin(
    oracle: &Oracle,
    options: &Options,
    summands: Summands,
    updates: Box<dyn Updates>,
) -> Box<dyn Method> {
    let x = oracle.problem.start.clone();
    let stopping = Stopping::new(options, &oracle.problem.objective.gradient(x.as_slice()).1);
    Box::new(Passes {
        updates,
        summands,
        x,
        k: 0,
        stopping,
        travelled: 0.0,
        net: 0.0,
        cycling: false,
    })
}

impl Method for Passes {
    fn open(&self, start: Step) -> Step {
        self.updates.open(start, &self.summands)
    }

    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        // The full gradient is only watched, so it is not charged.
        let (f, g) = oracle.problem.objective.gradient(self.x.as_slice());
        check_floor(f)?;
        match self.stopping.check(&self.x, &g) {
            // A pass on its way to a cycle may happen to end on the minimum, and would not stay.
            Err(stop)
                if stop.reason == Reason::Converged
                    && self.updates.repeats()
                    && self.net > self.stopping.tol => {}
            outcome => outcome?,
        }
        if self.cycling {
            return Err(Reason::Stalled.because(format!(
                "This is a limit cycle: each pass covers a distance of {} and returns to where it \
                 began. There $‖∇f‖ = {}$, and the tolerance is {}.",
                number(self.travelled),
                number(g.norm()),
                number(self.stopping.tol)
            )));
        }
        let (x, from) = (self.x.clone(), self.x.clone());
        let (summands, problem) = (&self.summands, &*oracle.problem);
        let mut pass = Pass {
            summands,
            problem,
            x,
            from,
            travelled: 0.0,
            done: 0,
            inner: Vec::new(),
            marks: Vec::new(),
        };
        let mut step = self.updates.pass(&mut pass, self.k)?;
        oracle.charge(self.updates.cost());
        self.k += 1;

        let Pass { x, from, travelled, inner, marks, .. } = pass;
        self.net = (&x - &from).norm();
        let change = self.net + (travelled - self.travelled).abs();
        self.cycling = self.updates.repeats() && change <= 1e-10 * travelled;
        self.travelled = travelled;
        self.stopping.record(&from, &x);
        self.x = x;
        step.marks.extend(marks.into_iter().chain(summands.floors.iter().cloned()));
        let step = step
            .with("Summand evaluations", oracle.counts().gradient as f64 * summands.len() as f64)
            .with("$∇f$", g.clone())
            .mark(Shape::direction(&from, -g), Tone::Fact, "$−∇f$");
        Ok(Step { inner, ..step })
    }
}
