//! Undo and redo, as a list of whole texts.

use std::mem::{Discriminant, discriminant};

use switchback_sheet::Edit;

/// Texts kept for undo.
const DEPTH: usize = 300;
/// A pause of this many milliseconds starts a new step of undo.
const PAUSE: f64 = 1500.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Draft {
    pub text: String,
    /// Counts the links and examples opened. Each is saved apart, so that one never overwrites another.
    pub work: usize,
}

/// A run of small changes to one thing, which is undone as a whole.
#[derive(Clone, Debug, PartialEq)]
pub enum Gesture {
    Typing,
    Editing(Discriminant<Edit>, usize, String),
}

impl Gesture {
    pub fn of(edit: &Edit) -> Option<Gesture> {
        let (row, name) = match edit {
            Edit::Objective(_) | Edit::Start(_) | Edit::StartText(_) => (0, ""),
            Edit::View(ranges) if !ranges.is_empty() => (0, ""),
            Edit::Constraint(row, _) | Edit::Definition(row, _) | Edit::ShiftConstraint(row, _) => {
                (*row, "")
            }
            Edit::Slider(name, _) | Edit::Assign(name, _) => (0, name.as_str()),
            Edit::Option(row, name, _) => (*row, name.as_str()),
            _ => return None,
        };
        Some(Gesture::Editing(discriminant(edit), row, name.to_owned()))
    }
}

pub struct History {
    drafts: Vec<Draft>,
    present: usize,
    works: usize,
    /// The gesture under way, and when it last changed the text.
    gesture: Option<(Gesture, f64)>,
}

impl History {
    pub fn new(text: String) -> History {
        History { drafts: vec![Draft { text, work: 0 }], present: 0, works: 1, gesture: None }
    }

    pub fn present(&self) -> &Draft {
        &self.drafts[self.present]
    }

    pub fn write(&mut self, text: String, gesture: Option<Gesture>, now: f64) {
        if text == self.present().text {
            return;
        }
        let continues = self
            .gesture
            .as_ref()
            .is_some_and(|(last, at)| Some(last) == gesture.as_ref() && now - at < PAUSE);
        if continues {
            self.drafts[self.present].text = text;
        } else {
            self.push(Draft { text, work: self.present().work });
        }
        self.gesture = gesture.map(|gesture| (gesture, now));
    }

    pub fn end_gesture(&mut self) {
        self.gesture = None;
    }

    pub fn open(&mut self, text: String) {
        if text != self.present().text {
            self.push(Draft { text, work: self.works });
            self.works += 1;
            self.end_gesture();
        }
    }

    fn push(&mut self, draft: Draft) {
        self.drafts.truncate(self.present + 1);
        self.drafts.push(draft);
        if self.drafts.len() > DEPTH {
            self.drafts.remove(0);
        }
        self.present = self.drafts.len() - 1;
    }

    pub fn can_undo(&self) -> bool {
        self.present > 0
    }

    pub fn can_redo(&self) -> bool {
        self.present + 1 < self.drafts.len()
    }

    pub fn undo(&mut self) {
        self.present -= usize::from(self.can_undo());
        self.end_gesture();
    }

    pub fn redo(&mut self) {
        self.present += usize::from(self.can_redo());
        self.end_gesture();
    }
}
