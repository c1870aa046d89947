//! The `goal` lines of an exercise, tested at a point or on the run of a sheet.

use switchback_formula::Diagnostic;
use switchback_solver::optimality::{Judgement, judge};
use switchback_solver::{Vector, solve};

use crate::names::Names;
use crate::question::Setup;
use crate::source::Line;

const VERDICTS: [&str; 8] = [
    "minimum",
    "stationary",
    "saddle",
    "maximum",
    "not-optimal",
    "infeasible",
    "unbounded",
    "undefined",
];

pub(crate) struct Goals {
    lines: Vec<Line>,
    definitions: Vec<Line>,
    problem: Option<std::sync::Arc<switchback_solver::Problem>>,
    variables: Vec<String>,
}

impl Goals {
    pub fn new(setup: &Setup, variables: Vec<String>) -> Goals {
        let definitions = [&setup.drawn[..], &setup.exercise.definitions].concat();
        let problem = setup.study.as_ref().map(|study| study.problem.clone());
        Goals { lines: setup.exercise.goals.clone(), definitions, problem, variables }
    }

    /// The first goal that a point does not meet.
    pub fn unmet_at(&self, x: &Vector) -> Result<Option<usize>, Diagnostic> {
        let judgement = self.problem.as_ref().map(|problem| judge(problem, x));
        self.unmet(x, judgement.as_ref(), 0)
    }

    /// The first goal that a sheet and its run do not meet.
    pub fn unmet_by(&self, sheet: &str) -> Result<Option<usize>, Diagnostic> {
        let Some(study) = switchback_sheet::read(sheet).study else { return Ok(Some(0)) };
        let trace = solve(&study.problem, &study.plans[0]);
        self.unmet(&trace.last().step.x, trace.judgement(), trace.steps())
    }

    fn unmet(
        &self,
        x: &Vector,
        judgement: Option<&Judgement>,
        steps: usize,
    ) -> Result<Option<usize>, Diagnostic> {
        let mut names = Names::new(&self.variables);
        names.define_those_that_fit(&self.definitions);
        let verdict =
            VERDICTS.iter().position(|&word| Some(word) == judgement.map(|j| j.verdict.id()));
        names.define_numbers("verdict", &[verdict.map_or(-1.0, |i| i as f64)]);
        names.define_numbers("steps", &[steps as f64]);
        for (index, line) in self.lines.iter().enumerate() {
            let numbered = |text: String, (i, word): (usize, &&str)| {
                text.replace(&format!("\"{word}\""), &i.to_string())
            };
            let text = VERDICTS.iter().enumerate().fold(line.text.replace("run.", ""), numbered);
            if names.condition(&text).map_err(|why| line.fault(why))?.value(x.as_slice()) != 1.0 {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }
}
