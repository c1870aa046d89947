//! The one loop that every method runs in: budgets, finiteness checks, counts and the final verdict.

use std::sync::Arc;

use crate::method::{Method, Oracle};
use crate::notation::{is_unread, number, point, unread};
use crate::optimality::judge_run;
use crate::options::whether_more_are_allowed;
use crate::{Evaluations, Iterate, Plan, Problem, Reason, Step, Stop, Trace, Vector};

/// Iterates this many times farther out than the start have left for good.
const ESCAPE: f64 = 1e30;

/// Marks, quantities, trials and inner steps that one trace keeps: some 100 MB. Later steps keep their points
/// and sentences only.
const MOST_PARTS: usize = 500_000;

/// Runs a method to its end.
pub fn solve(problem: &Arc<Problem>, plan: &Plan) -> Trace {
    let mut run = Run::new(problem, plan);
    while run.advance() {}
    run.trace
}

/// A run that can be paused between steps.
pub struct Run {
    oracle: Oracle,
    method: Result<Box<dyn Method>, Stop>,
    trace: Trace,
    parts: usize,
}

impl Run {
    pub fn new(problem: &Arc<Problem>, plan: &Plan) -> Run {
        let oracle = Oracle::new(problem.clone());
        let method = begin(&oracle, plan);
        let mut start = Step::to(problem.start.clone(), 0, describe_start(problem));
        let mut guarantee = None;
        if let Ok(method) = &method {
            start = method.open(start);
            guarantee = method.guarantee(problem);
        }
        let trace = Trace {
            plan: plan.clone(),
            iterates: vec![Arc::new(measure(&oracle, start))],
            ending: None,
            evaluations: oracle.counts(),
            guarantee,
        };
        Run { oracle, method, trace, parts: 0 }
    }

    pub fn trace(&self) -> &Trace {
        &self.trace
    }

    /// Takes one step, or ends the run and judges its last point. False once the run has ended.
    pub fn advance(&mut self) -> bool {
        if self.trace.ending.is_some() {
            return false;
        }
        let (x, budget) = (&self.trace.last().step.x, self.trace.plan.options.max_steps());
        let next = next_iterate(&mut self.method, &self.oracle, x, self.trace.steps(), budget);
        self.trace.evaluations = self.oracle.counts();
        match next {
            Ok(iterate) => self.record(iterate),
            Err(stop) => {
                if stop.reason == Reason::MaxSteps {
                    self.trace.evaluations = self.trace.last().evaluations;
                }
                let judgement = judge_run(&self.oracle.problem, &self.trace, &stop);
                self.trace.ending = Some((stop, judgement));
            }
        }
        self.trace.ending.is_none()
    }

    /// A step loses its detail only once it has a successor, so the last is always whole.
    fn record(&mut self, iterate: Iterate) {
        if let Some(last) = self.trace.iterates.last_mut().filter(|_| self.parts > MOST_PARTS) {
            *last = Arc::new(Iterate { step: last.step.bare(), ..**last });
        }
        self.parts = self.parts.saturating_add(iterate.step.parts());
        self.trace.iterates.push(Arc::new(iterate));
    }
}

/// Where a [`Scout`] stopped.
#[derive(Clone, Debug)]
pub struct Arrival {
    pub x: Vector,
    pub steps: usize,
    /// The steps of inner solves, which show what the run cost.
    pub inner_steps: usize,
    /// A run that waits for the user counts as out of steps.
    pub reason: Reason,
    pub evaluations: Evaluations,
}

/// Takes the same steps as a [`Run`] but keeps no trace, writes no numbers and judges nothing, so
/// that thousands are affordable.
pub struct Scout {
    oracle: Oracle,
    method: Result<Box<dyn Method>, Stop>,
    x: Vector,
    steps: usize,
    inner_steps: usize,
    budget: usize,
}

impl Scout {
    pub fn new(problem: Problem, plan: &Plan) -> Scout {
        let (x, oracle) = (problem.start.clone(), Oracle::new(Arc::new(problem)));
        let method = unread(|| begin(&oracle, plan));
        Scout { oracle, method, x, steps: 0, inner_steps: 0, budget: plan.options.max_steps() }
    }

    /// Takes one step, or says where the run has ended.
    pub fn advance(&mut self) -> Option<Arrival> {
        let Scout { oracle, method, x, steps, inner_steps, budget } = self;
        match unread(|| next_iterate(method, oracle, x, *steps, *budget)) {
            Ok(iterate) => {
                *inner_steps += iterate.step.inner.len();
                (*x, *steps) = (iterate.step.x, *steps + 1);
                None
            }
            Err(stop) => Some(Arrival {
                x: x.clone(),
                steps: *steps,
                inner_steps: *inner_steps,
                reason: if stop.waits { Reason::MaxSteps } else { stop.reason },
                evaluations: oracle.counts(),
            }),
        }
    }
}

/// The iterate after `x`, which is iterate `k`.
fn next_iterate(
    method: &mut Result<Box<dyn Method>, Stop>,
    oracle: &Oracle,
    x: &Vector,
    k: usize,
    budget: usize,
) -> Result<Iterate, Stop> {
    let method = method.as_mut().map_err(|stop| stop.clone())?;
    check_range(&oracle.problem, x)?;
    // The method is asked even when the budget is spent, since its last step may have converged.
    let step = method.step(oracle)?;
    if k >= budget {
        return Err(Reason::MaxSteps.because(format!(
            "The stopping test is still unmet at step {budget}; {}.",
            whether_more_are_allowed(budget)
        )));
    }
    let iterate = measure(oracle, step);
    check_finite(&iterate)?;
    Ok(iterate)
}

/// Sets a method up, if it suits the problem and the start is in the domain.
pub(crate) fn begin(oracle: &Oracle, plan: &Plan) -> Result<Box<dyn Method>, Stop> {
    let problem = &oracle.problem;
    if let Some(objection) = plan.entry.objection(problem) {
        // Asking every other method whether it would do costs more than a whole run.
        let message = if is_unread() {
            objection
        } else {
            crate::registry::with_alternatives(objection, problem)
        };
        return Err(Reason::NotApplicable.because(message));
    }
    let x = &problem.start;
    let undefined = if !problem.objective.value(x.as_slice()).is_finite() {
        Some("f")
    } else {
        let mut constraints = problem.constraints.iter();
        constraints.find(|c| !c.function.value(x.as_slice()).is_finite()).map(|c| c.name.as_str())
    };
    // Some methods look for the domain by themselves.
    match undefined.filter(|_| !plan.entry.family.searches()) {
        Some(name) => Err(Reason::Undefined.because(format!(
            "${name}$ has no finite value at the start, {}. Start inside its domain.",
            point(x)
        ))),
        None => (plan.entry.begin)(oracle, &plan.options),
    }
}

fn describe_start(problem: &Problem) -> String {
    let x = &problem.start;
    let f = problem.sense.signed(problem.objective.value(x.as_slice()));
    let value =
        if f.is_nan() { "$f$ is undefined".to_owned() } else { format!("$f = {}$", number(f)) };
    let violation = problem.violation(x);
    let standing = if violation > 0.0 {
        format!(" It violates the constraints by {}.", number(violation))
    } else if violation == 0.0 && !problem.constraints.is_empty() {
        " It is feasible.".to_owned()
    } else {
        String::new()
    };
    let sign = match problem.sense {
        crate::Sense::Maximize => {
            " To maximise, the method minimises the negative, and its steps call that $f$."
        }
        crate::Sense::Minimize => "",
    };
    format!("Start at $x_0 = {}$, where {value}.{standing}{sign}", point(x))
}

fn measure(oracle: &Oracle, step: Step) -> Iterate {
    let problem = &oracle.problem;
    Iterate {
        f: problem.sense.signed(problem.objective.value(step.x.as_slice())),
        violation: problem.violation(&step.x),
        evaluations: oracle.counts(),
        step,
    }
}

/// A step is committed only if everything at its end is a number.
fn check_finite(iterate: &Iterate) -> Result<(), Stop> {
    let x = &iterate.step.x;
    if x.iter().any(|xi| xi.is_nan()) {
        Err(Reason::Undefined
            .because("The next step has no value: a derivative that it needs is undefined here."))
    } else if x.iter().any(|xi| xi.is_infinite())
        || iterate.f.is_infinite()
        || iterate.violation.is_infinite()
    {
        Err(Reason::Diverged
            .because(format!("The next step goes to {}, where the numbers overflow.", point(x))))
    } else if iterate.f.is_nan() || iterate.violation.is_nan() {
        let what = if iterate.f.is_nan() { "$f$" } else { "a constraint" };
        Err(Reason::Undefined
            .because(format!("The next step goes to {}, where {what} is undefined.", point(x))))
    } else {
        Ok(())
    }
}

fn check_range(problem: &Problem, x: &Vector) -> Result<(), Stop> {
    let size = x.amax();
    if size > ESCAPE * problem.start.amax().max(1.0) {
        return Err(Reason::Diverged
            .because(format!("The iterates run away: $‖x‖$ has passed {}.", number(size))));
    }
    Ok(())
}
