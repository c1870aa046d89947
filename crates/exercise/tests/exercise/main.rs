//! Each kind of exercise, answered rightly and wrongly, against answers worked out by hand.

mod formulas;
mod goals;
mod progress;
mod steps;
mod values;

use switchback_exercise::{Exercise, Mark, Question};

#[track_caller]
fn question(source: &str) -> Question {
    Exercise::read(source).unwrap().audit().unwrap().remove(0)
}

#[track_caller]
fn marks(question: &Question, mark: Mark, answers: &[&str]) {
    for answer in answers {
        let feedback = question.check(answer);
        assert_eq!(feedback.mark, mark, "{answer}: {}", feedback.message);
    }
}

#[track_caller]
fn says(question: &Question, answer: &str, words: &str) {
    let feedback = question.check(answer);
    assert!(
        feedback.mark != Mark::Right && feedback.message.contains(words),
        "{answer}: {feedback:?}"
    );
}

/// The line at which an exercise is refused, and why.
#[track_caller]
fn refused(source: &str, line: usize, words: &str) {
    let fault = Exercise::read(source).and_then(|exercise| exercise.audit()).err().unwrap();
    assert!(fault.line_column(source).0 == line && fault.message.contains(words), "{fault:?}");
}
