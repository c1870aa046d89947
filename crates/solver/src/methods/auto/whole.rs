//! `auto` on a problem with whole-number variables, which it hands to branch and bound.

use crate::method::{Method, Oracle};
use crate::options::{Options, Value};
use crate::{Entry, Plan, Reason, Step, Stop, registry};

struct Handover {
    entry: &'static Entry,
    method: Box<dyn Method>,
}

pub(super) fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let problem = &oracle.problem;
    // Branch and bound's tolerance is absolute, and would be too coarse for a tiny f.
    let (_, gradient, hessian) = problem.objective.hessian(problem.start.as_slice());
    let scale = Some(gradient.amax().max(hessian.amax())).filter(|size| size.is_normal());
    let settings = [
        ("tol", Value::Number(options.tol() * scale.unwrap_or(1.0).min(1.0))),
        ("max-steps", Value::Number(options.max_steps() as f64)),
        ("rounding", Value::Word("on".to_owned())),
        ("round-bounds", Value::Word("on".to_owned())),
    ];
    let plan = registry::find("branch-and-bound").map(Plan::new).and_then(|mut plan| {
        settings.into_iter().try_for_each(|(name, value)| plan.options.set(name, value))?;
        Ok(plan)
    });
    let Plan { entry, options } =
        plan.map_err(|refusal| Reason::Failed.because(refusal.message))?;
    Ok(Box::new(Handover { entry, method: (entry.begin)(oracle, &options)? }))
}

impl Method for Handover {
    fn open(&self, start: Step) -> Step {
        let step = self.method.open(start);
        let explanation = format!(
            "Since there are whole-number variables, `auto` uses `{}`. {}",
            self.entry.id, step.explanation
        );
        Step { explanation, line: 1, ..step }
    }

    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        Ok(Step { delegate: Some(self.entry), ..self.method.step(oracle)? })
    }
}
