//! A choice among options. The answer is their places, counted from 1: `2`, or `1 3`.

use switchback_formula::Diagnostic;

use super::Kind;
use crate::source::Line;
use crate::{Feedback, Input, Mark};

pub(crate) struct Choice {
    right: Vec<bool>,
}

impl Choice {
    pub fn new(line: &Line) -> Result<Choice, Diagnostic> {
        let right: Vec<bool> =
            line.text.split_terminator(']').map(|mark| mark.contains('x')).collect();
        match right.len() > 1 && right.contains(&true) {
            true => Ok(Choice { right }),
            false => {
                Err(line.fault("A choice needs two options or more, and `[x]` on a right one."))
            }
        }
    }

    fn right_places(&self) -> Vec<usize> {
        (0..self.right.len()).filter(|&i| self.right[i]).collect()
    }
}

impl Kind for Choice {
    fn input(&self) -> Input {
        Input::Choice { several: self.right_places().len() > 1 }
    }

    fn check(&self, typed: &str) -> Result<Feedback, String> {
        let place = |word: &str| {
            word.parse::<usize>().ok()?.checked_sub(1).filter(|&i| i < self.right.len())
        };
        let chosen: Option<Vec<usize>> = typed.split_whitespace().map(place).collect();
        let chosen = chosen.filter(|chosen| !chosen.is_empty()).ok_or("Choose an option first.")?;
        Ok(match chosen.iter().find(|&&i| !self.right[i]) {
            Some(&wrong) => Feedback::listed(wrong),
            None if self.right_places().iter().all(|i| chosen.contains(i)) => {
                Feedback { reason: Some(chosen[0]), ..Feedback::right() }
            }
            None => Mark::Wrong
                .because("What you chose is true, but so is something that you left out."),
        })
    }

    fn samples(&self) -> Vec<String> {
        let places: Vec<String> = self.right_places().iter().map(|i| (i + 1).to_string()).collect();
        vec![places.join(" ")]
    }
}
