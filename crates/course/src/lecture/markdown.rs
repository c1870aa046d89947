//! A lecture's text as a flat list of tokens: Markdown's own, and the `:::` lines of blocks.
//!
//! What Markdown does not know is overwritten in place before it is parsed, so every token's span
//! is still true of the author's file.

use std::ops::Range;

use pulldown_cmark::{
    BrokenLink, Event, LinkType, Options, Parser, Tag, TagEnd, TextMergeWithOffset,
};
use switchback_formula::Diagnostic;

pub(super) type Span = Range<usize>;

pub(super) enum Token {
    Markdown(Event<'static>),
    /// A line that starts with `:::`. Its span is the line.
    Fence,
}

const EXTENSIONS: Options = Options::ENABLE_MATH
    .union(Options::ENABLE_TABLES)
    .union(Options::ENABLE_HEADING_ATTRIBUTES)
    .union(Options::ENABLE_SMART_PUNCTUATION);

/// Each line without its trailing space, with its span.
fn lines(text: &str) -> impl Iterator<Item = (&str, Span)> {
    text.split_inclusive(['\n', '\r']).scan(0, |start, line| {
        let content = line.trim_ascii_end();
        let span = *start..*start + content.len();
        *start += line.len();
        Some((content, span))
    })
}

/// The lines between two `---` at the top of the file, and where the rest begins.
pub(super) fn front_matter(text: &str) -> (Vec<(&str, Span)>, usize) {
    let mut lines = lines(text);
    let mut inside = Vec::new();
    if lines.next().is_some_and(|(line, _)| line == "---") {
        for (line, span) in lines {
            match line {
                "---" => return (inside, span.end),
                "" => {}
                _ => inside.push((line, span)),
            }
        }
    }
    (Vec::new(), 0)
}

/// The tokens of `text[start..]`.
pub(super) fn tokens(text: &str, start: usize, faults: &mut Vec<Diagnostic>) -> Vec<(Token, Span)> {
    let mut masked = "\n".repeat(start) + &text[start..];
    // A rule ends a paragraph or a list, as a fence must.
    for fence in fences(&masked) {
        masked.replace_range(fence.clone(), &"*".repeat(fence.len()));
    }
    let undefined = |link: BrokenLink| {
        if matches!(link.link_type, LinkType::Reference | LinkType::Collapsed) {
            let message = format!("No address is defined for `[{}]`.", link.reference);
            faults.push(Diagnostic::new(link.span, message));
        }
        None
    };
    let parser = Parser::new_with_broken_link_callback(&masked, EXTENSIONS, Some(undefined));
    TextMergeWithOffset::new(parser.into_offset_iter())
        .map(|(event, span)| match event {
            Event::Rule if text[span.clone()].starts_with(':') => {
                (Token::Fence, span.start..span.start + text[span].trim_end().len())
            }
            event => (Token::Markdown(event.into_static()), span),
        })
        .collect()
}

/// The lines that start with `:::`, outside code and comments.
fn fences(text: &str) -> Vec<Span> {
    let verbatim: Vec<Span> = Parser::new_ext(text, EXTENSIONS)
        .into_offset_iter()
        .filter(|(event, _)| matches!(event, Event::Start(Tag::CodeBlock(_) | Tag::HtmlBlock)))
        .map(|(_, span)| span)
        .collect();
    let is_fence = |line: &str, span: &Span| {
        line.starts_with(":::") && !verbatim.iter().any(|code| code.contains(&span.start))
    };
    lines(text).filter(|(line, span)| is_fence(line, span)).map(|(_, span)| span).collect()
}

/// The inline Markdown of a block's title.
pub(super) fn inline(text: &str, span: Span) -> Vec<(Token, Span)> {
    // The colon keeps a title such as "1. Basics" from being read as a list.
    let line = format!(": {}", &text[span.clone()]);
    let events = Parser::new_ext(&line, EXTENSIONS).into_offset_iter();
    let in_file = |at: usize| span.start + at.saturating_sub(2);
    TextMergeWithOffset::new(events)
        .filter_map(|(event, at)| {
            let event = match event {
                Event::Start(Tag::Paragraph) | Event::End(TagEnd::Paragraph) => {
                    return None;
                }
                Event::Text(words) if at.start == 0 => Event::Text(words[2..].to_owned().into()),
                event => event.into_static(),
            };
            Some((Token::Markdown(event), in_file(at.start)..in_file(at.end)))
        })
        .collect()
}
