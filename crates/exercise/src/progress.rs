//! The record of a student's answers: what the browser stores, and the file that is handed in.
//!
//! Format 1 is the line `switchback-progress 1`, then lines of fields between tabs, then `end`:
//! `name` and a name, or `answer`, the exercise, the seed, the time in seconds since 1970, `right` or
//! `wrong`, and the answer. A backslash escapes `\`, and a tab or a line end as `t`, `n` or `r`.

use std::collections::BTreeSet;

const FORMAT: &str = "switchback-progress ";
const VERSION: &str = "1";

/// One press of Check. They sort by time.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Attempt {
    /// Seconds since 1970, by the student's clock.
    pub time: u64,
    /// The lecture's address and the label: `gradient-descent#stable`.
    pub exercise: String,
    pub seed: u32,
    /// What the page said. Grading checks the answer again instead.
    pub right: bool,
    pub answer: String,
}

/// Attempts are only ever added, so two records merge by union and neither loses anything.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Progress {
    pub name: String,
    pub attempts: BTreeSet<Attempt>,
}

impl Progress {
    /// All that can be read, and a sentence on the damage if some cannot. An error if none can.
    pub fn read(text: &str) -> Result<(Progress, Option<String>), String> {
        let text = text.trim_start_matches('\u{feff}');
        let mut lines = text.split(['\n', '\r']).filter(|line| !line.trim().is_empty());
        match lines.next().and_then(|line| line.trim().strip_prefix(FORMAT)) {
            Some(VERSION) => {}
            Some(_) => {
                return Err("This progress was saved by a newer version of Switchback.".to_owned());
            }
            None if text.starts_with("\u{fffd}\u{fffd}") && text.contains('\0') => {
                return Err("This file was saved again as UTF-16. Save it as UTF-8.".to_owned());
            }
            None => return Err("This is not a file of Switchback progress.".to_owned()),
        }
        let mut lines: Vec<&str> = lines.collect();
        // Without its `end`, the last line may be part of an answer, which is another answer.
        let is_whole = lines.pop_if(|line| line.trim() == "end").is_some();
        lines.pop_if(|_| !is_whole && !text.ends_with(['\n', '\r']));
        let mut progress = Progress::default();
        let unread = lines.into_iter().filter(|line| progress.add_line(line).is_none()).count();
        let damage = match (is_whole, unread) {
            (true, 0) => None,
            (true, _) => Some(format!(
                "{} could not be read.",
                switchback_solver::notation::count(unread, "line")
            )),
            (false, _) => Some("The file is cut off, so its last answers are missing.".to_owned()),
        };
        Ok((progress, damage))
    }

    fn add_line(&mut self, line: &str) -> Option<()> {
        match line.split('\t').collect::<Vec<_>>()[..] {
            ["name", name] => self.name = unescape(name.trim()),
            ["answer", exercise, seed, time, mark @ ("right" | "wrong"), answer] => {
                self.attempts.insert(Attempt {
                    time: time.parse().ok()?,
                    exercise: unescape(exercise),
                    seed: seed.parse().ok()?,
                    right: mark == "right",
                    answer: unescape(answer),
                });
            }
            _ => return None,
        }
        Some(())
    }

    pub fn text(&self) -> String {
        let mut text = format!("{FORMAT}{VERSION}\n");
        if !self.name.is_empty() {
            text += &format!("name\t{}\n", escape(&self.name));
        }
        for Attempt { time, exercise, seed, right, answer } in &self.attempts {
            let (exercise, answer) = (escape(exercise), escape(answer));
            let mark = if *right { "right" } else { "wrong" };
            text += &format!("answer\t{exercise}\t{seed}\t{time}\t{mark}\t{answer}\n");
        }
        text + "end\n"
    }

    /// Adds the other's attempts, and takes its name if this has none.
    pub fn merge(&mut self, other: Progress) {
        self.attempts.extend(other.attempts);
        if self.name.is_empty() {
            self.name = other.name;
        }
    }

    /// The attempts at one exercise, oldest first.
    pub fn at(&self, exercise: &str) -> impl DoubleEndedIterator<Item = &Attempt> {
        self.attempts.iter().filter(move |attempt| attempt.exercise == exercise)
    }

    pub fn is_solved(&self, exercise: &str) -> bool {
        self.at(exercise).any(|attempt| attempt.right)
    }
}

fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('\t', "\\t").replace('\n', "\\n").replace('\r', "\\r")
}

fn unescape(text: &str) -> String {
    let piece = |piece: &str| piece.replace("\\t", "\t").replace("\\n", "\n").replace("\\r", "\r");
    text.split("\\\\").map(piece).collect::<Vec<_>>().join("\\")
}
