//! `auto`: runs a method chosen from the problem's structure, has its last point judged, and acts on
//! the verdict, until a point is shown to be a solution or nothing is left to try.

mod review;
mod scout;
mod stage;
mod tactic;
mod whole;

use crate::method::{Method, Oracle};
use crate::optimality::feasibility::{ConvexPart, convex_part};
use crate::optimality::finding::{examine, is_defined};
use crate::optimality::phrases::point;
use crate::optimality::unbounded::witness;
use crate::options::{Fallback, Options, TOL};
use crate::{Entry, Family, Phase, Problem, Reason, Step, Stop, Vector};
use stage::Stage;
use tactic::{Tactic, choose};

pub(super) const METHODS: &[&Entry] = &[&ENTRY];

static ENTRY: Entry = Entry {
    id: "auto",
    name: "Automatic",
    family: Family::Automatic,
    summary: "Picks a method to suit the problem, checks its answer, and moves on if need be.",
    idea: "No one method suits every problem, and none can be trusted to know when it has succeeded. \
           So this looks at the problem's structure, runs a method that suits it, and has the last point \
           judged independently. From a saddle it steps downhill and carries on; after a failure it \
           rescales, changes method or starts elsewhere. A solution is finished to full precision by \
           Newton's method on the optimality conditions.",
    pitfalls: "It finds a local solution, usually the one that lies downhill from the start. Unless the \
               verdict says global, another start may lead to a better one. It can miss a feasible set \
               that is small, far off and not convex, and it sees no slope on a plateau.",
    pseudocode: &[
        "Run a method that suits the structure",
        "If its end is not feasible: look for a point that is",
        "If a better point lies close by: go there and carry on",
        "If it failed: rescale, change method or start elsewhere",
        "Finish by Newton's method on the KKT conditions",
    ],
    example: "minimize (x^2 - 4)^2 + y^2\nsubject to x + y <= 1\nstart (0, 0)\nmethod auto\n",
    options: &[&[TOL.by_default(Fallback::Number(1e-8))]],
    needs: &[],
    begin,
};

/// A path this long is given up, while the usual budget of steps still allows for another start.
const LONGEST: usize = 950;

struct Auto {
    /// Every iterate, the start first.
    path: Vec<Vector>,
    tactics: Vec<Tactic>,
    /// Which of them has its turn.
    turn: usize,
    stage: Result<Stage, Reason>,
    /// Words to put before the next step's own.
    preface: String,
    opening: String,
    tol: f64,
    /// How often the run has gone on with the same tactic.
    retries: usize,
    has_restarted: bool,
    /// Once the iterates pass this size, the problem is tested for being unbounded.
    horizon: f64,
    /// What ends the run once the last step has been shown.
    ending: Option<Stop>,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    if oracle.problem.integer.contains(&true) {
        return whole::begin(oracle, options);
    }
    let (problem, x) = (&oracle.problem, &oracle.problem.start);
    let (why, mut tactics) = choose(problem, x);
    if problem.violation(x) > 0.0 && matches!(convex_part(problem, x), ConvexPart::Empty(_)) {
        // Enough to show a method failing to meet the constraints.
        tactics.iter_mut().for_each(|tactic| tactic.steps = 8);
    }
    let mut auto = Auto {
        path: vec![x.clone()],
        tactics,
        turn: 0,
        stage: Err(Reason::Undefined),
        preface: String::new(),
        opening: format!(" Since {why}, "),
        tol: options.tol(),
        retries: 0,
        has_restarted: false,
        horizon: 1e3 * x.amax().max(1.0),
        ending: None,
    };

    let mut suitable = auto.tactics.iter().enumerate().filter_map(|(turn, tactic)| {
        Some((turn, tactic.plan(auto.tol).filter(|plan| plan.entry.objection(problem).is_none())?))
    });
    let (turn, first) =
        suitable.next().ok_or_else(|| Reason::Failed.because("No method suits this problem."))?;
    auto.opening += &format!("`auto` begins with `{}`.", first.entry.id);
    auto.turn = turn;
    if is_defined(problem, x) {
        auto.enter(oracle, x, false);
        auto.opening += auto.stage.as_ref().map_or("", |stage| &stage.changes);
    }
    Ok(Box::new(auto))
}

impl Method for Auto {
    fn open(&self, mut start: Step) -> Step {
        start.explanation += &self.opening;
        start.line = 1;
        start
    }

    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        let mut step = self.next(oracle)?;
        step.explanation.insert_str(0, &std::mem::take(&mut self.preface));
        self.path.push(step.x.clone());
        Ok(step)
    }
}

impl Auto {
    fn x(&self) -> &Vector {
        &self.path[self.path.len() - 1]
    }

    /// Gives the present tactic a turn from x.
    fn enter(&mut self, oracle: &Oracle, x: &Vector, afresh: bool) {
        let tactic = self.tactics.get(self.turn);
        self.stage = tactic
            .and_then(|tactic| Stage::new(oracle, tactic, x, self.tol, afresh))
            .ok_or(Reason::Failed);
    }

    /// Each pass takes a step, ends the run, or uses up a retry or a tactic.
    fn next(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        if !is_defined(&oracle.problem, self.x()) {
            return self.enter_domain(oracle);
        }
        loop {
            if let Some(ending) = self.ending.take() {
                return Err(ending);
            }
            if self.path.len() >= LONGEST && !self.has_restarted {
                (self.stage, self.turn, self.retries) =
                    (Err(Reason::MaxSteps), self.tactics.len(), usize::MAX);
            }
            if self.x().amax() > self.horizon {
                self.horizon = 1e3 * self.x().amax();
                if examine(&oracle.problem, self.x()).is_adrift() {
                    self.check_bounded(&oracle.problem)?;
                }
            }
            let reason = match self
                .stage
                .as_mut()
                .map_err(|reason| *reason)
                .and_then(|stage| stage.step(oracle))
            {
                Ok(step) if step.x.amax() <= 1e25 * self.path[0].amax().max(1.0) => {
                    return Ok(step);
                }
                Ok(_) => Reason::Diverged,
                Err(reason) => reason,
            };
            if let Some(step) = self.review(oracle, reason)? {
                return Ok(step);
            }
        }
    }

    fn check_bounded(&self, problem: &Problem) -> Result<(), Stop> {
        match witness(problem, &self.path.iter().collect::<Vec<_>>()) {
            Some(_) => Err(Reason::Diverged.because("The objective improves without limit along feasible points, so there is no use in going on.")),
            None => Ok(()),
        }
    }

    fn enter_domain(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        let y = scout::inside_domain(&oracle.problem, self.x()).ok_or_else(|| {
            Reason::Undefined.because("The problem has no value at the start, and no point was found where it has. Start inside its domain.")
        })?;
        let why = format!(
            "The problem has no value at the start, so move to {}, where it has.",
            point(&y)
        );
        let step = self.resume(oracle, Step::to(y, 2, why));
        Ok(Step { phase: Phase::Feasibility, ..step })
    }

    /// Lets the present tactic go on from the end of a step of `auto`'s own.
    fn resume(&mut self, oracle: &Oracle, mut step: Step) -> Step {
        self.enter(oracle, &step.x, false);
        if let Ok(stage) = &self.stage {
            step.explanation +=
                &format!(" From there `{}` goes on.{}", stage.entry.id, stage.changes);
        }
        step
    }
}
