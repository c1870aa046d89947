//! What a student is told about an answer.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Right,
    /// It agrees as far as its digits go, but has too few to tell.
    Close,
    Wrong,
    /// It is no answer to this question: it cannot be read, or has another shape.
    Unread,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Feedback {
    pub mark: Mark,
    /// In the solver's notation.
    pub message: String,
    /// Which of the author's `wrong` lines, or of a choice's options, has a reason to add.
    pub reason: Option<usize>,
}

impl Mark {
    pub fn id(self) -> &'static str {
        match self {
            Mark::Right => "right",
            Mark::Close => "close",
            Mark::Wrong => "wrong",
            Mark::Unread => "unread",
        }
    }

    pub(crate) fn because(self, message: impl Into<String>) -> Feedback {
        Feedback { mark: self, message: message.into(), reason: None }
    }
}

impl Feedback {
    pub(crate) fn right() -> Feedback {
        Mark::Right.because("Right.")
    }

    pub(crate) fn listed(index: usize) -> Feedback {
        Feedback { reason: Some(index), ..Mark::Wrong.because("Not right.") }
    }
}
