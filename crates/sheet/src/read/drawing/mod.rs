//! Parses the drawing statements. They get their values later, and anew for each step of a run.

mod controls;

use std::ops::Range;

use switchback_formula::{
    Datum, Diagnostic, Expression, Mistake, Reader, Vocabulary, leading_name, quoted,
};
use switchback_solver::notation::variable;

use super::Reading;
use crate::MOST_RUNS;
use crate::drawing::{Defined, Drawing, Hue, Instruction, MOST_PANELS, NAMED_CONSTRAINTS};
use crate::layout::clauses::{Clauses, Verb, between_commas};
use crate::layout::parts::Head;
use crate::layout::{Kind, Statement, inside_brackets, trimmed};
pub use controls::Tether;
use controls::{quotation, tether, toggle};

const MOST_STATEMENTS: usize = 500;
const MOST_LOOPS: usize = 3;

type Parsed<T> = Result<T, Box<Mistake>>;

/// Makes a vocabulary geometric, and adds those names that a drawing is given and the sheet has not taken.
pub fn declare_given(vocabulary: &mut Vocabulary, has_problem: bool) {
    vocabulary.geometric = true;
    let mut values: Vec<String> =
        ["x", "y"].into_iter().chain(Hue::names()).map(str::to_owned).collect();
    let mut functions = vec!["readout".to_owned()];
    if has_problem {
        values.extend(["run", "feasible"].map(str::to_owned));
        values.extend((1..=MOST_RUNS).map(|i| format!("run{i}")));
        functions.push("f".to_owned());
        functions.extend((1..=NAMED_CONSTRAINTS).flat_map(|i| [format!("g{i}"), format!("h{i}")]));
    }
    for (names, arity) in [(values, None), (functions, Some(0))] {
        for name in names {
            if !vocabulary.declares(&name) {
                vocabulary.declare(&name, arity);
            }
        }
    }
}

impl Reading<'_> {
    pub(super) fn drawing(&mut self) -> Drawing {
        let mut vocabulary = self.syntax.vocabulary.clone();
        declare_given(&mut vocabulary, !self.layout.only_draws());
        let definitions = self.values.order.iter().filter_map(|&index| {
            let (head, body) = self.syntax.definitions[index].parsed()?;
            Some(Defined {
                name: head.name.clone(),
                parameters: head.parameters.clone(),
                body: body.clone(),
            })
        });
        let definitions = definitions.collect();
        let (mut instructions, mut panels) = (Vec::new(), 0);
        for (index, statement) in self.layout.of_kind(Kind::Drawing).enumerate() {
            let clauses = self.layout.clauses(statement);
            panels += usize::from(clauses.verb == Verb::Panel);
            if index == MOST_STATEMENTS || panels > MOST_PANELS {
                let message =
                    "This drawing is too large; the limits are 500 statements and 3 panels.";
                self.log.refuse(statement, statement.body.clone(), message);
                break;
            }
            if self.log.check(statement, check_clauses(&clauses)).is_some() {
                instructions.extend(self.instruction(statement, &clauses));
            }
        }
        Drawing { text: self.layout.typed.to_owned(), vocabulary, definitions, instructions }
    }

    fn instruction(&mut self, statement: &Statement, clauses: &Clauses) -> Option<Instruction> {
        let mut instruction =
            Instruction::new(clauses.verb, trimmed(self.layout.text(), statement.body.clone()));
        if clauses.verb.is_control() {
            // Whatever is wrong with its value was reported with the definitions.
            let is_its =
                |found: &&super::syntax::Definition| std::ptr::eq(found.statement, statement);
            let (head, _) = self.syntax.definitions.iter().find(is_its)?.parsed()?;
            if clauses.verb != Verb::Point {
                self.form.toggles.extend(toggle(self.layout, clauses, head));
                return Some(instruction);
            }
            self.log.check(statement, self.handle(&mut instruction, clauses, head))?;
        }
        self.syntax.parse(statement, |reader| self.fill(&mut instruction, clauses, reader))?;
        Some(instruction)
    }

    fn handle(
        &self,
        point: &mut Instruction,
        clauses: &Clauses,
        head: &Head,
    ) -> Result<(), Diagnostic> {
        let name = Datum::Text(format!("${}$", variable(&head.name)));
        point.name.clone_from(&head.name);
        point.label = Some(Expression::given(name, head.name_span.clone()));
        point.tether = tether(self.layout, clauses, &mut self.syntax.reader()).ok().flatten();
        let Some(span) = clauses.get("drag") else { return Ok(()) };
        let slider = self.syntax.reader().formula(span.clone(), &[]).ok().and_then(|formula| {
            self.form.sliders.iter().find(|slider| formula.as_name() == Some(&slider.name))
        });
        let message = "After `drag` comes the name of a slider: `point p = (cos t, sin t) drag t`.";
        point.slider = Some(slider.cloned().ok_or_else(|| Diagnostic::new(span, message))?);
        Ok(())
    }

    fn fill(
        &self,
        instruction: &mut Instruction,
        clauses: &Clauses,
        reader: &mut Reader,
    ) -> Parsed<()> {
        let (text, verb) = (self.layout.text(), clauses.verb);
        let mut running: Vec<String> = Vec::new();
        for clause in clauses.clauses.iter().filter(|clause| clause.word == "for") {
            let (name, list) = name_in(text, &clause.body).ok_or_else(|| {
                Diagnostic::new(
                    clause.word_span.clone(),
                    "After `for` come a name and a list: `for k in 1..5`.",
                )
            })?;
            instruction.loops.push((name.clone(), reader.value(list, &running)?));
            running.push(name);
        }
        let mut subject = clauses.subject.clone();
        if matches!(verb, Verb::Readout | Verb::Panel) {
            let length = text[subject.clone()].strip_prefix('"').and_then(|rest| rest.find('"'));
            let name = subject.start..subject.start + length.map_or(0, |length| length + 2);
            instruction.name = quotation(self.layout, &name).unwrap_or_default().to_owned();
            subject = trimmed(text, name.end..subject.end);
        }
        match verb {
            Verb::Panel => self.axes(instruction, subject, reader)?,
            _ if subject.is_empty() => {
                return Err(Diagnostic::new(
                    subject,
                    format!("Something is missing. {}", verb.usage()),
                )
                .into());
            }
            Verb::Point => {
                let name = leading_name(&text[subject.clone()]).map_or(0, |found| found.1);
                instruction.values = vec![reader.value(subject.start..subject.start + name, &[])?];
            }
            _ => instruction.values = reader.values(subject, &running)?,
        }
        for clause in &clauses.clauses {
            let field = match clause.word {
                "when" => &mut instruction.when,
                "label" => &mut instruction.label,
                "color" => &mut instruction.colour,
                "at" | "digits" | "within" => &mut instruction.argument,
                "with" => {
                    instruction.with = Some(self.layout.typed_span(&clause.body));
                    continue;
                }
                flag => {
                    instruction.flags.push(flag);
                    continue;
                }
            };
            *field = Some(reader.value(clause.body.clone(), &running)?);
        }
        Ok(())
    }

    /// `t in [0, 1], f in [0, 5]`, where a range may be left out and a name may be text in quotes.
    fn axes(&self, panel: &mut Instruction, span: Range<usize>, reader: &mut Reader) -> Parsed<()> {
        let text = self.layout.text();
        let parts = if span.is_empty() { Vec::new() } else { between_commas(text, span) };
        for (index, part) in parts.into_iter().enumerate() {
            let misuse = || Diagnostic::new(part.clone(), Verb::Panel.usage());
            let split =
                text[part.clone()].rfind(" in ").filter(|_| text[part.clone()].ends_with(']'));
            let name = trimmed(text, part.start..split.map_or(part.end, |at| part.start + at));
            let caption = match (quotation(self.layout, &name), leading_name(&text[name.clone()])) {
                _ if index == 2 => return Err(misuse().into()),
                (Some(caption), _) => caption.to_owned(),
                (_, Some((word, _)))
                    if word.len() > 2 && variable(&word) == word && word.len() == name.len() =>
                {
                    word
                }
                (_, Some((word, length))) if length == name.len() => {
                    format!("${}$", variable(&word))
                }
                _ => return Err(misuse().into()),
            };
            let range = split.map(|at| trimmed(text, part.start + at + 3..part.end));
            if range.as_ref().is_some_and(|range| inside_brackets(text, range).is_none()) {
                return Err(misuse().into());
            }
            panel.axes.push((caption, range.map(|range| reader.value(range, &[])).transpose()?));
        }
        Ok(())
    }
}

/// The two parts of `k in 1..5`.
fn name_in(text: &str, span: &Range<usize>) -> Option<(String, Range<usize>)> {
    let (name, length) = leading_name(&text[span.clone()])?;
    let list = text[span.start + length..span.end].trim_start().strip_prefix("in ")?;
    Some((name, span.end - list.len()..span.end))
}

fn check_clauses(clauses: &Clauses) -> Result<(), Diagnostic> {
    let (verb, allowed) = (clauses.verb, clauses.verb.clauses());
    for (index, clause) in clauses.clauses.iter().enumerate() {
        let (word, before) = (quoted(clause.word), &clauses.clauses[..index]);
        let earlier = before.iter().filter(|other| other.word == clause.word).count();
        let is_flag =
            ["dashed", "thick", "thin", "hollow", "filled", "equal"].contains(&clause.word);
        let message = if !allowed.contains(&clause.word) {
            format!("`{}` has no {word}. It may have: {}.", verb.word(), allowed.join(", "))
        } else if clause.word == "for" && earlier == MOST_LOOPS {
            "The limit is three `for`s a statement.".to_owned()
        } else if clause.word != "for" && earlier > 0 {
            format!("{word} is given twice.")
        } else if is_flag && !clause.body.is_empty() {
            return Err(Diagnostic::new(
                clause.body.clone(),
                format!("Nothing goes after {word} but another clause."),
            ));
        } else if !is_flag && clause.body.is_empty() {
            format!("Something is missing after {word}.")
        } else {
            continue;
        };
        return Err(Diagnostic::new(clause.word_span.clone(), message));
    }
    if verb == Verb::Label && clauses.get("at").is_none() {
        return Err(Diagnostic::new(
            clauses.subject.clone(),
            format!("A label needs a place. {}", verb.usage()),
        ));
    }
    Ok(())
}
