//! `switchback grade`: checks the answers in hand-ins again, and tabulates them as CSV.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use switchback_course::Checked;
use switchback_exercise::progress::{Attempt, Progress};
use switchback_exercise::{Mark, Question, SEEDS};
use switchback_solver::notation::count;

use crate::{Failure, Report, build, input};

/// Bytes in a hand-in: more than a browser's store holds.
const LONGEST: usize = 10_000_000;

#[derive(clap::Args)]
pub struct Request {
    /// The files that students exported
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The folder of the course's lectures
    #[arg(long, value_name = "DIR", default_value = "lectures")]
    lectures: PathBuf,
    /// Write a row for each answer instead of each hand-in
    #[arg(long)]
    answers: bool,
}

pub struct Grades {
    exercises: Vec<String>,
    hand_ins: Vec<HandIn>,
    by_answer: bool,
}

#[derive(Default)]
struct HandIn {
    file: String,
    name: String,
    /// None if the file could not be read at all.
    attempts: Option<Vec<(Attempt, Option<Mark>)>>,
    notes: Vec<String>,
}

/// Poses each question once, however many students answered it.
struct Marker<'a> {
    course: &'a [Checked],
    posed: BTreeMap<(String, u32), Option<Question>>,
}

pub fn run(request: Request) -> Result<Grades, Failure> {
    let sources = build::sources(&request.lectures)?;
    let course = switchback_course::exercises(&sources)
        .map_err(|faults| build::refusal(&request.lectures, &faults))?;
    let mut marker = Marker { course: &course, posed: BTreeMap::new() };
    let hand_ins: Vec<HandIn> = request.files.iter().map(|file| marker.hand_in(file)).collect();
    if hand_ins.iter().all(|hand_in| hand_in.attempts.is_none()) {
        let each = hand_ins
            .iter()
            .map(|one| Failure::bad_input(format!("{}: {}", one.file, one.notes.concat())));
        return Err(Failure::all(each));
    }
    let exercises = course.iter().map(|checked| checked.id.clone()).collect();
    Ok(Grades { exercises, hand_ins, by_answer: request.answers })
}

impl Marker<'_> {
    /// A bad file gets a row that says why, so that it does not hold up the class.
    fn hand_in(&mut self, path: &Path) -> HandIn {
        let file = path.display().to_string();
        let text = input::read(path, LONGEST)
            .map_err(|_| "The file cannot be read as plain text, or is over 10 MB.".to_owned());
        let (progress, damage) = match text.and_then(|text| Progress::read(&text)) {
            Ok(read) => read,
            Err(why) => return HandIn { file, notes: vec![why], ..HandIn::default() },
        };
        let mark = |attempt: Attempt| {
            let mark = self.mark(&attempt);
            (attempt, mark)
        };
        let attempts: Vec<_> = progress.attempts.into_iter().map(mark).collect();
        let unknown = attempts.iter().filter(|(_, mark)| mark.is_none()).count();
        let is_disputed = |(attempt, mark): &&(Attempt, Option<Mark>)| {
            attempt.right && mark.is_some_and(|mark| mark != Mark::Right)
        };
        let disputed = attempts.iter().filter(is_disputed).count();
        let note =
            |n: usize, what: &str| (n > 0).then(|| format!("{what}: {}.", count(n, "answer")));
        let notes = [
            damage,
            note(unknown, "For no question of this course"),
            note(disputed, "Recorded as right, but not right now"),
        ];
        HandIn {
            file,
            name: progress.name,
            attempts: Some(attempts),
            notes: notes.into_iter().flatten().collect(),
        }
    }

    /// None if the course poses no such question.
    fn mark(&mut self, attempt: &Attempt) -> Option<Mark> {
        let checked = self
            .course
            .iter()
            .find(|checked| checked.id == attempt.exercise && attempt.seed < SEEDS)?;
        let posed = self.posed.entry((checked.id.clone(), attempt.seed));
        let question = posed.or_insert_with(|| checked.exercise.pose(attempt.seed).ok());
        Some(question.as_ref()?.check(&attempt.answer).mark)
    }
}

impl HandIn {
    fn attempts(&self) -> impl Iterator<Item = &(Attempt, Option<Mark>)> {
        self.attempts.iter().flatten()
    }

    /// Whether any answer to the exercise is right. None if it has none.
    fn solved(&self, exercise: &str) -> Option<bool> {
        let own = self.attempts().filter(|(attempt, _)| attempt.exercise == exercise);
        own.map(|(_, mark)| *mark == Some(Mark::Right)).max()
    }
}

impl Grades {
    fn score(&self, hand_in: &HandIn) -> Option<usize> {
        let solved = self.exercises.iter().filter(|id| hand_in.solved(id) == Some(true));
        hand_in.attempts.is_some().then(|| solved.count())
    }

    fn by_hand_in(&self) -> String {
        let heads = ["file", "name", "right", "of", "note"].map(str::to_owned);
        let line = |hand_in: &HandIn| {
            let score = self.score(hand_in).map(|score| score.to_string()).unwrap_or_default();
            let first = [
                hand_in.file.clone(),
                hand_in.name.clone(),
                score,
                self.exercises.len().to_string(),
                hand_in.notes.join(" "),
            ];
            let cell = |id: &String| {
                hand_in.solved(id).map(|right| u8::from(right).to_string()).unwrap_or_default()
            };
            row(first.into_iter().chain(self.exercises.iter().map(cell)))
        };
        row(heads.into_iter().chain(self.exercises.clone()))
            + &self.hand_ins.iter().map(line).collect::<String>()
    }

    fn by_answer(&self) -> String {
        let mut csv =
            row(["file", "name", "exercise", "seed", "time", "mark", "answer"].map(str::to_owned));
        for hand_in in &self.hand_ins {
            let whose = [hand_in.file.clone(), hand_in.name.clone()];
            for (Attempt { exercise, seed, time, answer, .. }, mark) in hand_in.attempts() {
                let rest = [
                    exercise.clone(),
                    seed.to_string(),
                    time.to_string(),
                    word(*mark).to_owned(),
                    answer.clone(),
                ];
                csv += &row(whose.clone().into_iter().chain(rest));
            }
            if hand_in.attempts.is_none() {
                let rest = ["", "", "", "unread", &hand_in.notes.concat()].map(str::to_owned);
                csv += &row(whose.into_iter().chain(rest));
            }
        }
        csv
    }
}

fn word(mark: Option<Mark>) -> &'static str {
    mark.map_or("unknown", Mark::id)
}

impl Report for Grades {
    fn json(&self) -> Value {
        let answer = |(attempt, mark): &(Attempt, Option<Mark>)| {
            let Attempt { exercise, seed, time, answer, .. } = attempt;
            json!({ "exercise": exercise, "seed": seed, "time": time, "mark": word(*mark), "answer": answer })
        };
        let hand_in = |one: &HandIn| {
            let answers: Vec<Value> = one.attempts().map(answer).collect();
            json!({ "file": one.file, "name": one.name, "right": self.score(one), "notes": one.notes, "answers": answers })
        };
        json!({ "exercises": self.exercises, "hand_ins": self.hand_ins.iter().map(hand_in).collect::<Vec<_>>() })
    }

    fn text(&self) -> String {
        if self.by_answer { self.by_answer() } else { self.by_hand_in() }
    }
}

fn row(cells: impl IntoIterator<Item = String>) -> String {
    cells.into_iter().map(cell).collect::<Vec<_>>().join(",") + "\n"
}

/// A spreadsheet would run a cell that starts like a formula, so an apostrophe makes that text.
fn cell(text: String) -> String {
    let text: String = text.chars().filter(|&c| c == '\n' || !c.is_control()).collect();
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    match text.contains([',', ';', '"', '\n']) {
        true => format!("\"{guard}{}\"", text.replace('"', "\"\"")),
        false => format!("{guard}{text}"),
    }
}
