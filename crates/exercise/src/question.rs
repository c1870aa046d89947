//! An exercise with its numbers chosen: what to show, and the judge of answers.

use std::sync::Arc;

use switchback_formula::Diagnostic;
use switchback_sheet::Study;

use crate::entries::Entries;
use crate::kinds::{Kind, choice, formula, goal, point, step, value};
use crate::names::Names;
use crate::source::{Exercise, Line};
use crate::tolerance::Tolerance;
use crate::{Feedback, Mark, Setting, numbers, typeset};

/// What a student answers with.
#[derive(Clone, Debug, PartialEq)]
pub enum Input {
    /// A line of text, with words on its shape.
    Typed(String),
    /// The places of the chosen options, counted from 1, between spaces.
    Choice { several: bool },
    /// The coordinates of a point, which can be placed on the plot of this sheet.
    Point { sheet: String, shape: String },
    /// This sheet after editing, with a sentence on what may change.
    Sheet { sheet: String, freedom: String, start_is_free: bool },
}

#[derive(Clone)]
pub struct Question {
    pub(crate) setup: Arc<Setup>,
    pub(crate) kind: Arc<dyn Kind>,
}

/// What every kind of question is made from.
pub(crate) struct Setup {
    pub exercise: Exercise,
    /// The definitions that the `vary` lines have become.
    pub drawn: Vec<Line>,
    pub sheet: String,
    /// None if the exercise states no problem.
    pub study: Option<Study>,
    pub tolerance: Tolerance,
}

impl Setup {
    fn new(exercise: &Exercise, seed: u32) -> Result<Setup, Diagnostic> {
        let drawn = numbers::draw(exercise, seed)?;
        let lets =
            drawn.iter().map(|line| Line { text: format!("let {}", line.text), ..line.clone() });
        let lines: Vec<Line> = lets.chain(exercise.sheet.iter().cloned()).collect();
        let sheet = lines.iter().map(|line| line.text.as_str()).collect::<Vec<_>>().join("\n");
        let study = exercise.has_problem().then(|| study(&sheet, &lines)).transpose()?;
        let mut tolerance = Tolerance::USUAL;
        if let Some(line) = &exercise.digits {
            let digits = line.text.parse().ok().filter(|digits| (1..=9).contains(digits));
            tolerance.digits = digits.ok_or_else(|| line.fault("Ask for 1 to 9 digits."))?;
        }
        Ok(Setup { exercise: exercise.clone(), drawn, sheet, study, tolerance })
    }

    pub fn answer(&self) -> &Line {
        const NONE: &Line = &Line { text: String::new(), span: 0..0 };
        self.exercise.answer.as_ref().unwrap_or(NONE)
    }

    /// The author's names. A student's answer cannot use them.
    pub fn names(&self, variables: &[String]) -> Names {
        self.names_and_fault(variables).0
    }

    fn names_and_fault(&self, variables: &[String]) -> (Names, Option<Diagnostic>) {
        let mut names = Names::new(variables);
        let fault =
            names.define_those_that_fit(&[&self.drawn[..], &self.exercise.definitions].concat());
        (names, fault)
    }

    fn kind(&self) -> Result<Arc<dyn Kind>, Diagnostic> {
        let exercise = &self.exercise;
        // Elsewhere a definition may use variables, and its faults show where it is used.
        if self.study.is_none() && exercise.domain.is_none() && exercise.goals.is_empty() {
            self.names_and_fault(&[]).1.map_or(Ok(()), Err)?;
        }
        Ok(if let Some(line) = &exercise.choice {
            Arc::new(choice::Choice::new(line)?)
        } else if let Some(line) = &exercise.step {
            Arc::new(step::NextStep::new(self, line)?)
        } else if let Some(line) = &exercise.editable {
            Arc::new(goal::Goal::new(self, line)?)
        } else if !exercise.goals.is_empty() {
            Arc::new(point::Point::new(self)?)
        } else if let Some(line) = &exercise.domain {
            Arc::new(formula::Formula::new(self, line)?)
        } else {
            Arc::new(value::Value::new(self)?)
        })
    }
}

fn study(sheet: &str, lines: &[Line]) -> Result<Study, Diagnostic> {
    let read = switchback_sheet::read(sheet);
    read.study.ok_or_else(|| {
        let error = read.errors.first().cloned().unwrap_or(Diagnostic::new(0..0, ""));
        lines[(error.line_column(sheet).0 - 1).min(lines.len() - 1)].fault(error)
    })
}

impl Exercise {
    /// The question with the numbers of a seed. Seed 0 has the author's first values.
    pub fn pose(&self, seed: u32) -> Result<Question, Diagnostic> {
        let setup = Setup::new(self, seed)?;
        Ok(Question { kind: setup.kind()?, setup: Arc::new(setup) })
    }
}

impl Question {
    pub fn input(&self) -> Input {
        self.kind.input()
    }

    pub fn check(&self, answer: &str) -> Feedback {
        self.kind.check(answer).unwrap_or_else(|why| Mark::Unread.because(why))
    }

    /// The values that `vary` has chosen, such as `a = 3, b = 1/2`.
    pub fn numbers(&self) -> String {
        self.setup.drawn.iter().map(|line| line.text.as_str()).collect::<Vec<_>>().join(", ")
    }

    /// The value of a formula in the exercise's names, as the content of an `<mrow>`.
    pub fn mathml(&self, formula: &str, setting: Setting) -> Result<String, String> {
        let mut names = self.setup.names(&[]);
        let results = self.kind.results().into_iter();
        results.for_each(|(name, values)| names.define_numbers(name, &values));
        let mut entries = Entries::numbers(formula, &mut names)?;
        if formula == "answer" {
            let typed = Entries::numbers(&self.kind.samples()[0], &mut names)?;
            entries.rows = typed.rows;
        }
        Ok(typeset::mathml(&entries, setting))
    }
}
