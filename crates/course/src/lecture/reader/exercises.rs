//! The part of the reader that makes an exercise answerable: its `check` block and its options.
//!
//! The page gets the block's text, from which the app poses the question, and the words of every
//! reason already typeset. See `docs/exercises.md`.

use pulldown_cmark::{CodeBlockKind, Event, Tag, TagEnd};
use switchback_exercise::{Exercise, Input, Question};
use switchback_formula::Diagnostic;
use switchback_solver::notation::escape;

use super::blocks::place;
use super::{Reader, plain};
use crate::Checked;
use crate::lecture::block::Opening;
use crate::lecture::markdown::{self, Span, Token};

/// The checked exercise that is being read.
pub(super) struct Current {
    /// How many blocks are open outside it.
    depth: usize,
    label: String,
    /// Every question that it can pose, the page's own first. None if it has a fault.
    pub questions: Vec<Question>,
    /// Where the reasons of its `wrong` lines are in the file.
    reasons: Vec<Span>,
    has_options: bool,
}

/// What an exercise holds outside the blocks nested in it.
#[derive(Default)]
struct Parts {
    /// The text of each `check` block, and where that is.
    checks: Vec<(String, Span)>,
    /// Whether each option is right.
    options: Vec<bool>,
}

impl Reader<'_> {
    /// Reads ahead in an exercise that has just opened. Gives the attributes of its element.
    pub(super) fn open_exercise(&mut self, opening: &Opening, name: &str, span: &Span) -> String {
        let Parts { checks, options } = self.parts();
        if checks.is_empty() && options.is_empty() {
            return String::new();
        }
        if let Some((_, second)) = checks.get(1) {
            self.fault(
                second.clone(),
                "An exercise has one `check` block. Ask the rest in another.",
            );
        }
        if self.exercise.is_some() {
            self.fault(span.clone(), "An exercise that is checked cannot be inside another.");
        }
        let Some(label) = opening.label else {
            self.fault(
                span.clone(),
                "Progress is kept by label, so this exercise needs one: `::: exercise {#name}`.",
            );
            self.exercise = Some(Current::new(self.open.len(), "", &options));
            return String::new();
        };
        let (typed, code) = checks.into_iter().next().unwrap_or_default();
        let choice =
            if options.is_empty() { String::new() } else { Exercise::choice_statement(&options) };
        let source = format!("{typed}{choice}");
        let in_file = |fault: Diagnostic| match fault.span.start < typed.len() {
            true => place(fault, &typed, self.text, &code),
            false => Diagnostic::new(span.clone(), fault.message),
        };
        let id = format!("{}#{label}", self.lecture.slug);
        let mut current = Current::new(self.open.len(), label, &options);
        match Exercise::read(&source).and_then(|exercise| Ok((exercise.audit()?, exercise))) {
            Ok((questions, exercise)) => {
                let reasons = exercise.reasons().iter();
                current.reasons =
                    reasons.map(|at| in_file(Diagnostic::new(at.clone(), "")).span).collect();
                current.questions = questions;
                let name = name.replace('\u{a0}', " ");
                self.lecture.exercises.push(Checked { id: id.clone(), name, exercise });
            }
            Err(fault) => self.faults.push(in_file(fault)),
        }
        self.exercise = Some(current);
        format!(r#" data-exercise="{}" data-check="{}""#, escape(&id), escape(&source))
    }

    /// Ends the exercise if its block has just closed.
    pub(super) fn leave_exercise(&mut self) {
        self.exercise.take_if(|current| self.open.len() <= current.depth);
    }

    fn parts(&mut self) -> Parts {
        let (mut parts, mut blocks, mut lists) = (Parts::default(), 0, 0);
        let tokens = &*self.tokens.make_contiguous();
        for (at, (token, span)) in tokens.iter().enumerate() {
            match token {
                Token::Fence if !self.text[span.clone()].trim_start_matches(':').is_empty() => {
                    blocks += 1
                }
                Token::Fence if blocks == 0 => break,
                Token::Fence => blocks -= 1,
                Token::Markdown(_) if blocks > 0 => {}
                Token::Markdown(Event::Start(Tag::List(_))) => lists += 1,
                Token::Markdown(Event::End(TagEnd::List(_))) => lists -= 1,
                Token::Markdown(Event::Start(Tag::Item)) if lists == 1 => {
                    parts.options.extend(option_mark(&tokens[at + 1..]))
                }
                Token::Markdown(event) if is_check(event) => {
                    let code = &tokens[at + 1..];
                    let code = &code[..code
                        .iter()
                        .take_while(|(token, _)| matches!(token, Token::Markdown(Event::Text(_))))
                        .count()];
                    let first = code.first().map_or(span, |(_, span)| span);
                    parts.checks.push((
                        plain(code),
                        first.start..code.last().map_or(span, |(_, span)| span).end,
                    ));
                }
                Token::Markdown(_) => {}
            }
        }
        parts
    }

    /// The exercise, if the reader is in it and in no block within it.
    fn own_exercise(&self) -> Option<&Current> {
        self.exercise.as_ref().filter(|current| current.depth + 1 == self.open.len())
    }

    /// Puts the place for the answer where the `check` block stands.
    pub(super) fn check_block(&mut self, span: Span) {
        self.take_until(TagEnd::CodeBlock);
        let Some(current) = self.own_exercise() else {
            return self.fault(span, "A `check` block belongs directly in a `::: exercise`.");
        };
        if current.has_options {
            return;
        }
        let reasons = current.reasons.clone();
        let still = match current.questions.first().map(Question::input) {
            Some(Input::Sheet { sheet, .. } | Input::Point { sheet, .. }) => {
                format!("<pre><code>{}</code></pre>", escape(&sheet))
            }
            _ => String::new(),
        };
        self.write(format!(r#"<div class="answering">{still}</div>"#));
        for (index, reason) in
            reasons.into_iter().enumerate().filter(|(_, reason)| !reason.is_empty())
        {
            self.write(format!(r#"<span data-reason="{index}" hidden>"#));
            self.aside(markdown::inline(self.text, reason), Self::read_tokens);
            self.write("</span>");
        }
    }

    /// Whether the list that has just begun holds the options of the exercise.
    pub(super) fn at_options(&mut self) -> bool {
        self.own_exercise().is_some_and(|current| current.has_options)
            && self.tokens.make_contiguous().get(1..).and_then(option_mark).is_some()
    }

    pub(super) fn options(&mut self, span: Span) {
        let Some(current) = self.exercise.as_mut() else { return };
        let several =
            current.questions.first().map(Question::input) == Some(Input::Choice { several: true });
        let control = format!(
            r#"type="{}" name="{}""#,
            if several { "checkbox" } else { "radio" },
            escape(&current.label)
        );
        if std::mem::take(&mut current.label).is_empty() && !current.questions.is_empty() {
            self.fault(span, "An exercise has one list of options.");
        }
        self.write(r#"<ul class="answer-options">"#);
        let mut index = 0;
        while let Some((Token::Markdown(Event::Start(Tag::Item)), span)) = self.tokens.pop_front() {
            let item = self.take_item();
            self.option(item, index, &control, span);
            index += 1;
        }
        self.write(r#"</ul><div class="answering"></div>"#);
    }

    /// The tokens up to the end of the item that has just begun.
    fn take_item(&mut self) -> Vec<(Token, Span)> {
        let mut depth = 1;
        let is_inside = |(token, _): &(Token, Span)| {
            depth += i32::from(matches!(token, Token::Markdown(Event::Start(Tag::Item))));
            depth -= i32::from(matches!(token, Token::Markdown(Event::End(TagEnd::Item))));
            depth > 0
        };
        std::iter::from_fn(|| self.tokens.pop_front()).take_while(is_inside).collect()
    }

    /// An option's words, and then its reason, which is an item of a list within it.
    fn option(&mut self, mut words: Vec<(Token, Span)>, index: usize, control: &str, span: Span) {
        let Some(is_right) = option_mark(&words) else {
            return self
                .fault(span, "Every option starts with `[ ]`, or with `[x]` if it is right.");
        };
        let is_list = |(token, _): &(Token, Span)| {
            matches!(token, Token::Markdown(Event::Start(Tag::List(_))))
        };
        let mut reason = words.split_off(words.iter().position(is_list).unwrap_or(words.len()));
        words.retain(|(token, _)| !is_frame(token));
        reason.retain(|(token, _)| !is_frame(token));
        if let Some((Token::Markdown(Event::Text(first)), _)) = words.first_mut() {
            *first = first["[ ]".len()..].trim_start().to_owned().into();
        }
        if !is_right && reason.is_empty() {
            self.fault(
                span,
                "Say why this option is wrong, on an indented line below it: `  - Because …`.",
            );
        }
        self.write(format!(r#"<li><label><input {control} value="{}"> <span>"#, index + 1));
        self.aside(words, Self::read_tokens);
        let verdict = if is_right { "Right." } else { "Not right." };
        self.write(format!(r#"</span></label><details class="why"><summary>Is it?</summary>{verdict} <span data-reason="{index}">"#));
        self.aside(reason, Self::read_tokens);
        self.write("</span></details></li>");
    }
}

impl Current {
    fn new(depth: usize, label: &str, options: &[bool]) -> Current {
        Current {
            depth,
            label: label.to_owned(),
            questions: Vec::new(),
            reasons: Vec::new(),
            has_options: !options.is_empty(),
        }
    }
}

pub(super) fn is_check(event: &Event) -> bool {
    matches!(event, Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) if info.trim() == "check")
}

/// Whether a token only begins or ends a paragraph, a list or an item.
fn is_frame(token: &Token) -> bool {
    matches!(
        token,
        Token::Markdown(
            Event::Start(Tag::Paragraph | Tag::List(_) | Tag::Item)
                | Event::End(TagEnd::Paragraph | TagEnd::List(_) | TagEnd::Item)
        )
    )
}

/// Whether the item with these tokens is a right option. None if it is no option.
fn option_mark(item: &[(Token, Span)]) -> Option<bool> {
    let is_paragraph =
        |token: &Token| matches!(token, Token::Markdown(Event::Start(Tag::Paragraph)));
    let (Token::Markdown(Event::Text(words)), _) =
        item.iter().find(|(token, _)| !is_paragraph(token))?
    else {
        return None;
    };
    match words.get(.."[ ] ".len())? {
        "[ ] " => Some(false),
        "[x] " | "[X] " => Some(true),
        _ => None,
    }
}
