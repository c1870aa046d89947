//! The one loop that every method runs in: budgets, finiteness checks, counts and the final verdict.

use std::sync::Arc;

use crate::method::{Method, Oracle};
use crate::notation::{number, point};
use crate::optimality::judge_run;
use crate::{Iterate, Plan, Problem, Reason, Step, Stop, Trace};

/// Iterates this many times farther out than the start have left for good.
const ESCAPE: f64 = 1e30;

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
        Run { oracle, method, trace }
    }

    pub fn trace(&self) -> &Trace {
        &self.trace
    }

    /// Takes one step, or ends the run and judges its last point. False once the run has ended.
    pub fn advance(&mut self) -> bool {
        if self.trace.ending.is_some() {
            return false;
        }
        let next = self.next_iterate();
        self.trace.evaluations = self.oracle.counts();
        match next {
            Ok(iterate) => self.trace.iterates.push(Arc::new(iterate)),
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

    fn next_iterate(&mut self) -> Result<Iterate, Stop> {
        let method = self.method.as_mut().map_err(|stop| stop.clone())?;
        check_range(&self.oracle.problem, self.trace.last())?;
        // The method is asked even when the budget is spent, since its last step may have converged.
        let step = method.step(&self.oracle)?;
        let budget = self.trace.plan.options.max_steps();
        if self.trace.steps() >= budget {
            return Err(Reason::MaxSteps.because(format!(
                "The stopping test is still unmet at step {budget}; `max-steps` allows more."
            )));
        }
        let iterate = measure(&self.oracle, step);
        check_finite(&iterate)?;
        Ok(iterate)
    }
}

/// Sets a method up, if it suits the problem and the start is in the domain.
pub(crate) fn begin(oracle: &Oracle, plan: &Plan) -> Result<Box<dyn Method>, Stop> {
    let problem = &oracle.problem;
    if let Some(objection) = plan.entry.objection(problem) {
        let message = crate::registry::with_alternatives(objection, problem);
        return Err(Reason::NotApplicable.because(message));
    }
    let x = &problem.start;
    let undefined = if !problem.objective.value(x.as_slice()).is_finite() {
        Some("f")
    } else {
        let mut constraints = problem.constraints.iter();
        constraints.find(|c| !c.function.value(x.as_slice()).is_finite()).map(|c| c.name.as_str())
    };
    // `auto` looks for a start inside the domain by itself.
    match undefined.filter(|_| plan.entry.family != crate::Family::Automatic) {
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

fn check_range(problem: &Problem, last: &Iterate) -> Result<(), Stop> {
    let size = last.step.x.amax();
    if size > ESCAPE * problem.start.amax().max(1.0) {
        return Err(Reason::Diverged
            .because(format!("The iterates run away: $‖x‖$ has passed {}.", number(size))));
    }
    Ok(())
}
