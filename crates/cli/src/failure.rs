//! What goes to standard error: refusals and notes, pointing into the user's text where they can.

use std::fmt::Display;
use std::io::{IsTerminal, Write};
use std::ops::Range;
use std::process::ExitCode;

use annotate_snippets::{AnnotationKind, Group, Level, Patch, Renderer, Snippet};
use switchback_formula::{Diagnostic, Fix, is_line_end};

const BAD_INPUT: u8 = 2;
const NOT_WRITTEN: u8 = 1;

/// More than this many are only counted, since later faults often follow from earlier ones.
const MOST_SHOWN: usize = 10;
/// Bytes of a long line that are shown on each side of the start of a fault.
const REACH: usize = 100;

#[derive(Clone, PartialEq)]
pub struct Failure {
    status: u8,
    message: String,
}

impl Failure {
    pub fn bad_input(message: impl Display) -> Failure {
        let title = Level::ERROR.primary_title(message.to_string());
        Failure { status: BAD_INPUT, message: render(&[Group::with_title(title)]) }
    }

    pub fn unwritten(what: impl Display, error: &std::io::Error) -> Failure {
        Failure {
            status: NOT_WRITTEN,
            ..Failure::bad_input(format!("Cannot write {what}: {error}."))
        }
    }

    /// Faults in `text`, which the user knows as `name`.
    pub fn located(name: &str, text: &str, faults: &[Diagnostic]) -> Failure {
        Failure { status: BAD_INPUT, message: describe(Level::ERROR, name, text, faults) }
    }

    /// Bad input in several files.
    pub fn all(failures: impl Iterator<Item = Failure>) -> Failure {
        Failure { status: BAD_INPUT, message: failures.map(|failure| failure.message).collect() }
    }

    /// The message without a terminal's colours, each of which runs from an escape to an `m`.
    pub fn plain(&self) -> String {
        let mut pieces = self.message.split('\x1b');
        let first = pieces.next().into_iter();
        first.chain(pieces.filter_map(|piece| Some(piece.split_once('m')?.1))).collect()
    }

    pub fn announce(self) -> ExitCode {
        complain(&self.message);
        ExitCode::from(self.status)
    }
}

/// Points out what was understood, but perhaps not as it was meant.
pub fn note(name: &str, text: &str, notes: &[Diagnostic]) {
    complain(&describe(Level::NOTE, name, text, notes));
}

/// A note about a whole file.
pub fn remark(message: String) {
    complain(&render(&[Group::with_title(Level::NOTE.primary_title(message))]));
}

pub fn complain(message: &str) {
    // If standard error is closed there is nobody left to tell.
    let _ = std::io::stderr().write_all(message.as_bytes());
}

fn render(groups: &[Group]) -> String {
    let coloured = std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    let renderer = if coloured { Renderer::styled() } else { Renderer::plain() };
    renderer.term_width(3 * REACH).render(groups) + "\n"
}

fn describe(level: Level, name: &str, text: &str, diagnostics: &[Diagnostic]) -> String {
    let shown = diagnostics.iter().take(MOST_SHOWN);
    let mut message: String =
        shown.map(|one| describe_one(level.clone(), name, text, one) + "\n").collect();
    if diagnostics.len() > MOST_SHOWN {
        message += &format!("… and {} more in {name}.\n", diagnostics.len() - MOST_SHOWN);
    }
    message
}

fn describe_one(level: Level, name: &str, text: &str, diagnostic: &Diagnostic) -> String {
    let (line, column) = diagnostic.line_column(text);
    let excerpt = Excerpt::around(text, diagnostic.span.start);
    let mark = AnnotationKind::Primary.span(excerpt.place(&diagnostic.span));
    let title = level.primary_title(abridged(&diagnostic.message));
    let snippet = Snippet::source(&excerpt.text).line_start(line).annotation(mark);
    // The renderer counts columns in what it is shown, which is wrong once the line's start is cut.
    let fault = match excerpt.dots {
        0 => title.element(snippet.path(name)),
        _ => title
            .element(snippet)
            .element(Level::NOTE.no_name().message(format!("at {name}:{line}:{column}"))),
    };
    let help = |fix: &Fix| {
        let group = Group::with_title(Level::HELP.primary_title(abridged(&fix.label)));
        let (line, _) = Diagnostic::new(fix.span.clone(), "").line_column(text);
        let excerpt = Excerpt::around(text, fix.span.start);
        if fix.span.end > excerpt.span.end || fix.text.len() > REACH {
            return group;
        }
        let patch = Patch::new(excerpt.place(&fix.span), fix.text.clone());
        group.element(Snippet::source(excerpt.text).line_start(line).patch(patch))
    };
    render(&[fault].into_iter().chain(diagnostic.fixes.iter().map(help)).collect::<Vec<_>>())
}

/// A message may quote a name as long as the sheet. Its two ends say all that matters.
fn abridged(message: &str) -> String {
    const END: usize = 3 * REACH;
    if message.len() <= 2 * END {
        return message.to_owned();
    }
    let (head, tail) =
        (message.floor_char_boundary(END), message.ceil_char_boundary(message.len() - END));
    format!("{}...{}", &message[..head], &message[tail..])
}

/// One line of a text, or the stretch of a long one that matters, with dots where it is cut.
struct Excerpt {
    text: String,
    /// Where it is in the whole text, not counting the dots.
    span: Range<usize>,
    dots: usize,
}

impl Excerpt {
    fn around(text: &str, at: usize) -> Excerpt {
        let (before, after) = text.split_at(text.floor_char_boundary(at));
        let at = before.len();
        let line_start = at - before.rsplit(is_line_end).next().map_or(0, str::len);
        let line_end = at + after.find(is_line_end).unwrap_or(after.len());
        let start = text.ceil_char_boundary(at.saturating_sub(REACH)).max(line_start);
        let end = text.floor_char_boundary(at + REACH).min(line_end);
        let dots = |cut: bool| if cut { "..." } else { "" };
        let (opening, closing) = (dots(start > line_start), dots(end < line_end));
        Excerpt {
            text: [opening, &text[start..end], closing].concat(),
            span: start..end,
            dots: opening.len(),
        }
    }

    /// The part of `span` that is in the excerpt, counted from the excerpt's start.
    fn place(&self, span: &Range<usize>) -> Range<usize> {
        let place = |at: usize| {
            let inside = at.clamp(self.span.start, self.span.end) - self.span.start;
            self.text.floor_char_boundary(self.dots + inside)
        };
        place(span.start)..place(span.end)
    }
}
