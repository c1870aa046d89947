//! A goal that is met by editing a sheet.
//!
//! The student's text is never what is judged. The changes that are allowed are copied from it into
//! the author's sheet, and the goal is tested there. So no line that a student adds can redefine
//! what the goal speaks of, and if the two sheets then differ, something locked was changed.

use switchback_formula::Diagnostic;
use switchback_sheet::{Edit, Form, Sheet, Study, edit, read};
use switchback_solver::Sense;
use switchback_solver::notation::{count, exact, list, plain, variable};

use super::Kind;
use crate::condition::are_met;
use crate::entries::split_outside_brackets;
use crate::question::Setup;
use crate::source::Line;
use crate::{Feedback, Input, Mark};

/// Loosening these would make any run "converge", or let it go on without end.
const STOPPING: [&str; 2] = ["tol", "max-steps"];

#[derive(Clone, PartialEq)]
enum Part {
    Slider(String),
    Start,
    Objective,
    /// More may be added; those that are there stay.
    Constraints,
    Options,
    Method,
}

pub(crate) struct Goal {
    sheet: String,
    form: Form,
    study: Study,
    free: Vec<Part>,
    goals: Vec<Line>,
    /// The sheet after the author's answer, and after each wrong one.
    samples: Vec<String>,
}

impl Goal {
    pub fn new(setup: &Setup, line: &Line) -> Result<Goal, Diagnostic> {
        let study =
            setup.study.clone().ok_or_else(|| line.fault("There is no sheet here to edit."))?;
        let (mut sheet, form) = (setup.sheet.clone(), read(&setup.sheet).form);
        if form.start.is_none() {
            // A chosen start would move with the problem, and so seem to have been edited.
            sheet = edit(&sheet, &Edit::Start(study.problem.start.iter().copied().collect()));
        }
        let free = line
            .text
            .split(',')
            .map(|word| part(word.trim(), &form).map_err(|why| line.fault(why)));
        let edited =
            |line: &Line| with_statements(&sheet, &line.text).map_err(|why| line.fault(why));
        let samples = [setup.answer()].into_iter().chain(&setup.exercise.wrong).map(edited);
        let goal = Goal {
            free: free.collect::<Result<_, _>>()?,
            samples: samples.collect::<Result<_, _>>()?,
            goals: setup.exercise.goals.clone(),
            form: read(&sheet).form,
            sheet,
            study,
        };
        // A goal that cannot be read is the author's fault, and must not pass for one that is unmet.
        if let Some(solved) = read(&goal.samples[0]).study {
            are_met(&goal.goals, &solved, &solved.solve(), &[])?;
        }
        Ok(goal)
    }

    fn freedom(&self) -> String {
        let name = |part: &Part| match part {
            Part::Slider(name) => format!("change ${}$", variable(name)),
            Part::Start => "move the start".to_owned(),
            Part::Objective => "change the objective".to_owned(),
            Part::Constraints => "add constraints".to_owned(),
            Part::Options => "set the method's options".to_owned(),
            Part::Method => "change the method and its options".to_owned(),
        };
        format!(
            "You may {}. The rest is locked.",
            list(&self.free.iter().map(name).collect::<Vec<_>>(), "and")
        )
    }

    /// The author's sheet with those of the student's changes that are allowed.
    fn rebuilt(&self, theirs: &Form, study: &Study) -> Result<String, String> {
        let mut edits = Vec::new();
        for part in &self.free {
            match part {
                Part::Slider(name) => {
                    edits.push(Edit::Slider(name.clone(), self.slider(name, theirs)?))
                }
                Part::Start => {
                    edits.push(Edit::Start(study.problem.start.iter().copied().collect()))
                }
                Part::Objective => edits.extend([
                    Edit::Sense(theirs.sense),
                    Edit::Objective(theirs.objective.text.clone()),
                ]),
                Part::Constraints => {
                    let added = theirs.constraints.iter().map(|row| row.text.clone());
                    edits.extend(self.form.constraints.iter().map(|_| Edit::RemoveConstraint(0)));
                    edits.extend(added.map(Edit::AddConstraint));
                }
                Part::Options | Part::Method => edits.extend(same_methods(&self.form, theirs)),
            }
        }
        Ok(edits.iter().fold(self.sheet.clone(), |sheet, change| edit(&sheet, change)))
    }

    fn slider(&self, name: &str, theirs: &Form) -> Result<f64, String> {
        let find = |form: &Form| form.sliders.iter().find(|slider| slider.name == name).cloned();
        let [low, high] = find(&self.form).map_or([0.0; 2], |slider| slider.range);
        let value =
            find(theirs).map(|slider| slider.value).filter(|value| (low..=high).contains(value));
        value.ok_or_else(|| {
            format!(
                "${}$ must stay a slider, between {} and {}.",
                variable(name),
                exact(low),
                exact(high)
            )
        })
    }

    /// The first locked part in which the student's study differs from the rebuilt one.
    fn tampering(
        &self,
        theirs: &Study,
        rebuilt: &Study,
        sliders_only: &Study,
    ) -> Option<&'static str> {
        let (a, b) = (&theirs.problem, &rebuilt.problem);
        let is_kept = |own: &switchback_solver::Constraint| {
            a.constraints
                .iter()
                .any(|other| other.function == own.function && other.relation == own.relation)
        };
        let pairs = || theirs.plans.iter().zip(&sliders_only.plans);
        let stops_alike = pairs().all(|(a, b)| {
            STOPPING.iter().all(|name| a.options.given(name) == b.options.given(name))
        });
        let same_methods =
            self.free.contains(&Part::Method) || pairs().all(|(a, b)| a.entry == b.entry);
        let tests = [
            (
                a.variables == self.study.problem.variables && a.integer == b.integer,
                "the variables",
            ),
            (a.objective == b.objective && a.sense == b.sense, "the objective"),
            (
                a.constraints == b.constraints
                    && sliders_only.problem.constraints.iter().all(is_kept),
                "the given constraints",
            ),
            (a.start == b.start && a.bracket == b.bracket, "the start"),
            (theirs.plans.len() == sliders_only.plans.len(), "the number of runs"),
            (stops_alike, "`tol` or `max-steps`"),
            (theirs.plans == rebuilt.plans && same_methods, "the method"),
        ];
        tests.into_iter().find(|(holds, _)| !holds).map(|(_, part)| part)
    }

    /// The study to judge.
    fn admit(&self, typed: &str) -> Result<Study, String> {
        let Sheet { form, study, errors, .. } = read(typed);
        let theirs = study.ok_or_else(|| {
            format!("The sheet has an error. {}", errors.first().map_or("", |error| &error.message))
        })?;
        let locked = |part: &str| format!("You have changed {part}. {}", self.freedom());
        let text = self.rebuilt(&form, &theirs)?;
        let Sheet { study: rebuilt, form: rebuilt_form, .. } = read(&text);
        let rebuilt = rebuilt.ok_or_else(|| locked("the definitions or the variables"))?;
        let set = |sheet: String, slider: &switchback_sheet::Slider| {
            edit(&sheet, &Edit::Slider(slider.name.clone(), slider.value))
        };
        let sliders_only = read(&rebuilt_form.sliders.iter().fold(self.sheet.clone(), set)).study;
        match self.tampering(&theirs, &rebuilt, sliders_only.as_ref().unwrap_or(&self.study)) {
            Some(part) => Err(locked(part)),
            None => Ok(rebuilt),
        }
    }
}

impl Kind for Goal {
    fn input(&self) -> Input {
        Input::Sheet {
            sheet: self.sheet.clone(),
            freedom: self.freedom(),
            start_is_free: self.free.contains(&Part::Start),
        }
    }

    fn check(&self, typed: &str) -> Result<Feedback, String> {
        let study = self.admit(typed)?;
        let traces = study.solve();
        // A goal may speak of something that the edit has not brought about, such as a multiplier.
        if are_met(&self.goals, &study, &traces, &[]) == Ok(true) {
            return Ok(Feedback::right());
        }
        let is_same = |sample: &String| {
            read(sample)
                .study
                .is_some_and(|other| other.problem == study.problem && other.plans == study.plans)
        };
        Ok(match self.samples[1..].iter().position(is_same) {
            Some(index) => Feedback::listed(index),
            None => Mark::Wrong
                .because(format!("Not yet. {}", traces.first().map(outcome).unwrap_or_default())),
        })
    }

    fn samples(&self) -> Vec<String> {
        self.samples.clone()
    }
}

/// What the first run does.
fn outcome(trace: &switchback_solver::Trace) -> String {
    let Some((stop, judgement)) = &trace.ending else { return String::new() };
    let multipliers = judgement.multipliers.as_ref().filter(|all| !all.is_empty());
    let multipliers = multipliers
        .map(|all| format!(" Multipliers: {}.", switchback_solver::notation::point(all)));
    match stop.reason {
        switchback_solver::Reason::Converged => {
            let (steps, headline) =
                (count(trace.steps(), "step"), judgement.headline.trim_end_matches('.'));
            format!("The run takes {steps}. {headline}.{}", multipliers.unwrap_or_default())
        }
        _ => format!("The run does not converge. {}", stop.message),
    }
}

fn part(word: &str, form: &Form) -> Result<Part, String> {
    Ok(match word {
        "start" => Part::Start,
        "objective" => Part::Objective,
        "constraints" => Part::Constraints,
        "options" => Part::Options,
        "method" => Part::Method,
        _ => Part::Slider(slider_named(word, form).ok_or_else(|| {
            format!("`{word}` is no slider of the sheet, nor `start`, `objective`, `constraints`, `options` or `method`.")
        })?),
    })
}

fn slider_named(word: &str, form: &Form) -> Option<String> {
    let same = |name: &&String| {
        plain(&format!("${}$", variable(name))) == plain(&format!("${}$", variable(word)))
    };
    form.sliders.iter().map(|slider| &slider.name).find(same).cloned()
}

/// The edits that give a sheet with the form `own` the methods of another.
fn same_methods(own: &Form, other: &Form) -> Vec<Edit> {
    let mut edits: Vec<Edit> = own.methods.iter().map(|_| Edit::RemoveMethod(0)).collect();
    for (index, line) in other.methods.iter().enumerate() {
        edits.push(Edit::AddMethod(line.id.clone()));
        edits.extend(
            line.options
                .iter()
                .map(|(name, value)| Edit::Option(index, name.clone(), Some(value.clone()))),
        );
    }
    edits
}

/// The sheet after an author's answer, such as `α = 0.1; start (1, 0)`.
fn with_statements(sheet: &str, statements: &str) -> Result<String, String> {
    let mut sheet = sheet.to_owned();
    for statement in split_outside_brackets(statements, ';') {
        let edits = edits_for(statement.trim(), &sheet).ok_or_else(|| {
            "Write the edits as `a = 2`, `start …`, `minimize …`, `subject to …` or `method …`, with `;` between them.".to_owned()
        })?;
        sheet = edits.iter().fold(sheet, |sheet, change| edit(&sheet, change));
    }
    read(&sheet).errors.into_iter().next().map_or(Ok(sheet), |error| Err(error.message))
}

fn edits_for(statement: &str, sheet: &str) -> Option<Vec<Edit>> {
    let (own, (keyword, rest)) = (read(sheet).form, statement.split_once([' ', '='])?);
    let objective = |sense| vec![Edit::Sense(sense), Edit::Objective(rest.to_owned())];
    Some(match keyword {
        "start" => vec![Edit::StartText(rest.to_owned())],
        "minimize" | "minimise" => objective(Sense::Minimize),
        "maximize" | "maximise" => objective(Sense::Maximize),
        "subject" => vec![Edit::AddConstraint(rest.strip_prefix("to ")?.to_owned())],
        "method" => same_methods(&own, &read(statement).form),
        _ => {
            // The value may use the sheet's definitions, so the sheet works it out.
            let value = statement.split_once('=')?.1;
            let probe = read(&format!("{sheet}\nlet answer = {value} in [-1e300, 1e300]")).form;
            vec![Edit::Slider(
                slider_named(keyword, &own)?,
                probe.sliders.iter().find(|slider| slider.name == "answer")?.value,
            )]
        }
    })
}
