//! The build's test of an exercise, with every set of numbers that a student can be given.

use std::collections::BTreeSet;

use switchback_formula::Diagnostic;
use switchback_solver::notation::plain;

use crate::{Exercise, Input, Mark, Question, SEEDS};

impl Exercise {
    /// Checks that it accepts its own answer and rejects the listed wrong ones. Gives each
    /// different question that it can pose, that of seed 0 first.
    pub fn audit(&self) -> Result<Vec<Question>, Diagnostic> {
        let (mut questions, mut seen) = (Vec::new(), BTreeSet::new());
        for seed in 0..if self.varies() { SEEDS } else { 1 } {
            let drawn: Vec<String> =
                crate::numbers::draw(self, seed)?.into_iter().map(|line| line.text).collect();
            let with_numbers = |mut fault: Diagnostic| {
                if seed > 0 {
                    fault.message += &format!(
                        " This is with {}; `require` can rule such numbers out.",
                        drawn.join(", ")
                    );
                }
                fault
            };
            if seen.insert(drawn.clone()) {
                let question = self.pose(seed).map_err(with_numbers)?;
                self.try_samples(&question).map_err(with_numbers)?;
                questions.push(question);
            }
        }
        Ok(questions)
    }

    fn try_samples(&self, question: &Question) -> Result<(), Diagnostic> {
        let (answer, samples) = (question.setup.answer(), question.kind.samples());
        let own = question.check(&samples[0]);
        if own.mark != Mark::Right {
            return Err(answer
                .fault(format!("The exercise rejects its own answer. {}", plain(&own.message))));
        }
        for (line, sample) in self.wrong.iter().zip(&samples[1..]) {
            let feedback = question.check(sample);
            match feedback.mark {
                Mark::Right => return Err(line.fault("The exercise accepts this wrong answer.")),
                Mark::Unread => return Err(line.fault(plain(&feedback.message))),
                Mark::Close | Mark::Wrong => {}
            }
        }
        match question.input() {
            Input::Sheet { sheet, .. } if question.check(&sheet).mark == Mark::Right => {
                Err(self.goals[0].fault("The sheet meets this goal before any edit."))
            }
            _ => Ok(()),
        }
    }
}
