//! Reads one lecture: its headings, mathematics, blocks and figures, with every fault on the way.

mod blocks;
mod exercises;
mod values;

use std::collections::VecDeque;

use math_core::MathDisplay;
use pulldown_cmark::{Event, HeadingLevel, Tag, TagEnd};
use switchback_formula::Diagnostic;
use switchback_solver::notation::escape;

use super::markdown::{self, Span, Token};
use super::{Heading, Lecture, tex};
use crate::page::slug;

/// The ids that the page's own frame and the app use.
const RESERVED: [&str; 4] = ["actions", "workbench", "app-bindings", "app-wasm"];

/// Fills in a lecture whose file name is already read.
pub(super) fn read(text: &str, lecture: Lecture) -> (Lecture, Vec<Diagnostic>) {
    let (settings, start) = markdown::front_matter(text);
    let mut faults = Vec::new();
    let tokens = markdown::tokens(text, start, &mut faults).into();
    let mut reader = Reader {
        text,
        tokens,
        lecture,
        faults,
        open: Vec::new(),
        blocks: 0,
        equations: 0,
        exercise: None,
    };
    for (line, span) in settings {
        reader.setting(line, span);
    }
    reader.read_tokens();
    for (span, _) in std::mem::take(&mut reader.open) {
        reader.fault(span, "This block is never closed. End it with a line `:::`.");
    }
    if reader.lecture.title.html.is_empty() {
        reader.fault(start..start, "A lecture needs a title, such as `# Gradient descent`.");
    }
    (reader.lecture, reader.faults)
}

struct Reader<'a> {
    text: &'a str,
    tokens: VecDeque<(Token, Span)>,
    lecture: Lecture,
    faults: Vec<Diagnostic>,
    /// For each open block, its first line and the HTML that closes it.
    open: Vec<(Span, String)>,
    blocks: usize,
    equations: usize,
    exercise: Option<exercises::Current>,
}

impl Reader<'_> {
    fn fault(&mut self, span: Span, message: impl Into<String>) {
        self.faults.push(Diagnostic::new(span, message));
    }

    fn write(&mut self, html: impl Into<String>) {
        self.lecture.body.push(Event::InlineHtml(html.into().into()));
    }

    fn peek(&self) -> Option<&Event<'static>> {
        match self.tokens.front() {
            Some((Token::Markdown(event), _)) => Some(event),
            _ => None,
        }
    }

    /// Takes the tokens before `end`, and drops that.
    fn take_until(&mut self, end: TagEnd) -> Vec<(Token, Span)> {
        let is_end =
            |token: &Token| matches!(token, Token::Markdown(Event::End(tag)) if *tag == end);
        std::iter::from_fn(|| self.tokens.pop_front())
            .take_while(|(token, _)| !is_end(token))
            .collect()
    }

    fn setting(&mut self, line: &str, span: Span) {
        let (key, value) = line.split_once(':').unwrap_or_default();
        let value = value.trim();
        let value = value.strip_prefix('"').and_then(|v| v.strip_suffix('"')).unwrap_or(value);
        match key.trim() {
            "part" => self.lecture.part = value.to_owned(),
            "summary" => self.lecture.summary = value.to_owned(),
            "paths" => {
                let names = value.split(';').map(str::trim).filter(|name| !name.is_empty());
                self.lecture.paths = names.map(str::to_owned).collect();
            }
            "appendix" => match value.parse() {
                Ok(letter @ 'A'..='Z') => self.lecture.appendix = Some(letter),
                _ => self.fault(span, "An appendix takes one capital letter, as in `appendix: A`."),
            },
            _ => self.fault(
                span,
                "Only `part`, `summary`, `paths` and `appendix` may be set between the `---` lines.",
            ),
        }
    }

    fn read_tokens(&mut self) {
        while let Some((token, span)) = self.tokens.pop_front() {
            match token {
                Token::Markdown(event) => self.event(event, span),
                Token::Fence => self.fence(span),
            }
        }
    }

    /// Reads these tokens with the rest of the lecture out of sight.
    fn aside(&mut self, tokens: Vec<(Token, Span)>, read: impl FnOnce(&mut Self)) {
        let rest = std::mem::replace(&mut self.tokens, tokens.into());
        read(self);
        self.tokens = rest;
    }

    fn event(&mut self, event: Event<'static>, span: Span) {
        match event {
            Event::Start(Tag::Heading { level, id, .. }) => {
                self.heading(level, id.as_deref(), span)
            }
            Event::InlineMath(tex) => self.mathematics(&tex, MathDisplay::Inline, span),
            Event::DisplayMath(tex) => self.mathematics(&tex, MathDisplay::Block, span),
            Event::Start(Tag::CodeBlock(_)) if blocks::is_sheet(&event) => {
                self.bare_sheet(event, span)
            }
            Event::Start(Tag::CodeBlock(_)) if exercises::is_check(&event) => {
                self.check_block(span)
            }
            Event::Start(Tag::List(_)) if self.at_options() => self.options(span),
            Event::Start(Tag::CodeBlock(_)) => {
                self.lecture.body.push(event);
                let code = self.take_until(TagEnd::CodeBlock);
                self.lecture.body.push(Event::Text(plain(&code).into()));
                self.lecture.body.push(Event::End(TagEnd::CodeBlock));
            }
            Event::Start(Tag::HtmlBlock) => {
                self.take_until(TagEnd::HtmlBlock);
                self.raw_html(span);
            }
            Event::InlineHtml(_) => self.raw_html(span),
            Event::Start(Tag::Image { .. }) => {
                self.fault(span, "A lecture cannot hold an image. Draw the figure with a sheet.");
            }
            event => self.ordinary(event, span),
        }
    }

    fn ordinary(&mut self, event: Event<'static>, span: Span) {
        match &event {
            Event::Start(Tag::Link { .. }) => self.lecture.links.push((self.lecture.body.len(), span)),
            Event::Text(words) if words.starts_with(":::") => {
                self.fault(span, "A `:::` line must start at the margin, outside lists and quotations.");
            }
            Event::Text(_) if self.text[span.clone()].contains("$$") => self.fault(
                span,
                "This `$$` has no partner. Between them, no line may be blank or start with `- ` or `+ `.",
            ),
            _ => {}
        }
        self.lecture.body.push(event);
    }

    /// Comments are dropped and other HTML is refused, so that a lecture can run no script.
    fn raw_html(&mut self, span: Span) {
        let html = self.text[span.clone()].trim();
        if !(html.starts_with("<!--") && html.ends_with("-->")) {
            self.fault(span, "A lecture cannot hold HTML. For a less-than sign, write `\\<`.");
        }
    }

    fn mathematics(&mut self, formula: &str, display: MathDisplay, span: Span) {
        let converted = match &self.exercise {
            Some(exercise) => {
                values::mathml(formula, display, self.text, &span, &exercise.questions)
            }
            None => tex::mathml(formula, display, self.text, &span),
        };
        let mathml = match converted {
            Ok(mathml) => mathml,
            Err(fault) => return self.faults.push(fault),
        };
        if display == MathDisplay::Block {
            return self.write(format!(r#"<span class="display">{mathml}</span>"#));
        }
        // A browser would otherwise start a line with the full stop that follows a formula.
        let mut stop = String::new();
        if let Some((Token::Markdown(Event::Text(words)), _)) = self.tokens.front_mut() {
            let rest =
                words.trim_start_matches(['.', ',', ';', ':', '?', '!', ')', '-']).to_owned();
            stop.push_str(&words[..words.len() - rest.len()]);
            *words = rest.into();
        }
        self.write(format!(r#"<span class="inline">{mathml}{stop}</span>"#));
    }

    fn heading(&mut self, level: HeadingLevel, label: Option<&str>, span: Span) {
        let tokens = self.take_until(TagEnd::Heading(level));
        let (start, links) = (self.lecture.body.len(), self.lecture.links.len());
        let plain = plain(&tokens);
        self.aside(tokens, Self::read_tokens);
        if self.lecture.links.drain(links..).count() > 0 {
            self.fault(
                span.clone(),
                "A heading cannot hold a link, since the contents link to it.",
            );
        }
        let mut heading = Heading { html: String::new(), plain };
        pulldown_cmark::html::push_html(&mut heading.html, self.lecture.body.drain(start..));

        if level == HeadingLevel::H1 {
            if !self.lecture.title.html.is_empty() {
                self.fault(span, "A lecture has one title. Start a section with `##`.");
            }
            self.lecture.title = heading;
            return;
        }
        let id = self.define(label, &slug(&heading.plain), &heading.html, span);
        self.write(format!("<{level} id=\"{}\">{}</{level}>\n", escape(&id), heading.html));
        if level == HeadingLevel::H2 {
            self.lecture.sections.push((id, heading));
        }
    }

    /// Records what links call the author's label, or else a free one made from `stem`.
    fn define(&mut self, label: Option<&str>, stem: &str, name: &str, span: Span) -> String {
        let taken = |id: &str| {
            id.is_empty() || RESERVED.contains(&id) || self.lecture.labels.contains_key(id)
        };
        let mut id = label.unwrap_or(stem).to_owned();
        if label.is_none() {
            for suffix in 2.. {
                if !taken(&id) {
                    break;
                }
                id = format!("{stem}-{suffix}");
            }
        } else if id.is_empty() || slug(&id) != id {
            self.fault(
                span,
                "A label is lower-case words joined by hyphens, as in `{#descent-lemma}`.",
            );
        } else if taken(&id) {
            self.fault(span, format!("The label `#{id}` is already in use."));
        }
        self.lecture.labels.insert(id.clone(), name.to_owned());
        id
    }
}

/// The words of these tokens, with mathematics as its TeX.
fn plain(tokens: &[(Token, Span)]) -> String {
    let words = tokens.iter().filter_map(|(token, _)| match token {
        Token::Markdown(Event::Text(text) | Event::Code(text) | Event::InlineMath(text)) => {
            Some(&**text)
        }
        _ => None,
    });
    words.collect()
}
