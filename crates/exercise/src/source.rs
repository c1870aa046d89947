//! The statements of a `check` block. Lines that are not about the exercise make up its sheet.

use std::ops::Range;

use switchback_formula::{Diagnostic, limits};

/// What follows a keyword, and where it stands in the block.
#[derive(Clone, Debug, Default)]
pub(crate) struct Line {
    pub text: String,
    pub span: Range<usize>,
}

impl Line {
    pub fn fault(&self, message: impl ToString) -> Diagnostic {
        Diagnostic::new(self.span.clone(), message.to_string())
    }

    /// The two sides of the first `separator`.
    pub fn split(&self, separator: &str) -> (Line, Option<Line>) {
        match self.text.find(separator) {
            Some(at) => (self.part(0..at), Some(self.part(at + separator.len()..self.text.len()))),
            None => (self.clone(), None),
        }
    }

    fn part(&self, range: Range<usize>) -> Line {
        let text = self.text[range.clone()].trim_start();
        let start = self.span.start + range.end - text.len();
        let text = text.trim_end();
        Line { text: text.to_owned(), span: start..start + text.len() }
    }

    fn without_comment(&self) -> Line {
        self.split("#").0
    }
}

#[derive(Clone, Debug, Default)]
pub struct Exercise {
    pub(crate) varied: Vec<Line>,
    pub(crate) required: Vec<Line>,
    /// What follows each `let`.
    pub(crate) definitions: Vec<Line>,
    /// Whole lines, with the definitions among them.
    pub(crate) sheet: Vec<Line>,
    pub(crate) answer: Option<Line>,
    pub(crate) wrong: Vec<Line>,
    reasons: Vec<Range<usize>>,
    pub(crate) goals: Vec<Line>,
    pub(crate) domain: Option<Line>,
    pub(crate) editable: Option<Line>,
    pub(crate) step: Option<Line>,
    pub(crate) digits: Option<Line>,
    /// The boxes of a list of options, `[ ] [x]`, which the course builder writes as a last line.
    pub(crate) choice: Option<Line>,
}

impl Exercise {
    pub fn read(text: &str) -> Result<Exercise, Diagnostic> {
        limits::check_length(text)?;
        let whole = Line { text: text.to_owned(), span: 0..text.len() };
        let mut exercise = Exercise::default();
        let mut start = 0;
        for line in text.split_inclusive(['\n', '\r']) {
            exercise.statement(whole.part(start..start + line.len()))?;
            start += line.len();
        }
        exercise.check_kind()?;
        Ok(exercise)
    }

    /// The statement that makes an exercise a choice among options, of which these are right.
    pub fn choice_statement(right: &[bool]) -> String {
        let boxes = right.iter().map(|&right| if right { " [x]" } else { " [ ]" });
        format!("choice{}", boxes.collect::<String>())
    }

    /// Where the reason of each `wrong` line stands in the text. It may be empty.
    pub fn reasons(&self) -> &[Range<usize>] {
        &self.reasons
    }

    /// Whether another seed may give other numbers.
    pub fn varies(&self) -> bool {
        !self.varied.is_empty()
    }

    pub(crate) fn has_problem(&self) -> bool {
        self.sheet.len() > self.definitions.len()
    }

    fn statement(&mut self, line: Line) -> Result<(), Diagnostic> {
        let length = line.text.find(|c: char| c.is_whitespace() || c == ':');
        let keyword = &line.text[..length.unwrap_or(line.text.len())];
        let rest = line.text[keyword.len()..].trim_start_matches(':');
        let rest = line.part(line.text.len() - rest.len()..line.text.len());
        let body = rest.without_comment();
        let only = |slot: &mut Option<Line>| match slot.replace(body.clone()) {
            Some(_) => Err(line.fault(format!("An exercise has one `{keyword}` line."))),
            None => Ok(()),
        };
        match keyword.to_lowercase().as_str() {
            "answer" => only(&mut self.answer)?,
            "for" => only(&mut self.domain)?,
            "edit" => only(&mut self.editable)?,
            "step" => only(&mut self.step)?,
            "digits" => only(&mut self.digits)?,
            "choice" => only(&mut self.choice)?,
            "vary" => self.varied.push(body),
            "require" => self.required.push(body),
            "goal" => self.goals.push(body),
            "wrong" => {
                let (value, reason) = rest.split(":");
                self.reasons.push(reason.map_or(0..0, |reason| reason.span));
                self.wrong.push(value.without_comment());
            }
            "let" => {
                self.definitions.push(body);
                self.sheet.push(line);
            }
            _ if line.without_comment().text.is_empty() => {}
            _ => self.sheet.push(line),
        }
        Ok(())
    }

    /// Each kind of exercise needs some statements and has no use for the others.
    fn check_kind(&self) -> Result<(), Diagnostic> {
        let (answer, goal) = (self.answer.as_ref(), self.goals.first());
        let (domain, editable, step) =
            (self.domain.as_ref(), self.editable.as_ref(), self.step.as_ref());
        let (kind, unused) = if self.choice.is_some() {
            ("a list of options", vec![answer, goal, domain, editable, step, self.wrong.first()])
        } else if step.is_some() {
            ("`step`", vec![answer, goal, domain, editable])
        } else if answer.is_none() {
            let message = "A `check` block needs an `answer` line, or a `step` line.";
            return Err(Diagnostic::new(0..0, message));
        } else if let (Some(line), None) = (editable, goal) {
            return Err(line.fault("Say what the edits must achieve, in a `goal` line."));
        } else {
            ("`goal`", vec![goal.and(domain)])
        };
        match unused.into_iter().flatten().next() {
            Some(line) => Err(line.fault(format!("An exercise with {kind} cannot use this line."))),
            None => Ok(()),
        }
    }
}
