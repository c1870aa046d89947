//! Reads one lecture: its headings, mathematics, blocks and figures, with every fault on the way.

use std::collections::VecDeque;

use math_core::MathDisplay;
use pulldown_cmark::{CodeBlockKind, Event, HeadingLevel, Tag, TagEnd};
use switchback_formula::Diagnostic;
use switchback_solver::notation::escape;

use super::block::{FIGURE, Form, Opening};
use super::markdown::{self, Span, Token};
use super::{Heading, Lecture, tex};
use crate::figure;
use crate::page::slug;

/// The ids that the page's own frame and the app use.
const RESERVED: [&str; 4] = ["actions", "workbench", "app-bindings", "app-wasm"];

/// Fills in a lecture whose file name is already read.
pub(super) fn read(text: &str, lecture: Lecture) -> (Lecture, Vec<Diagnostic>) {
    let (settings, start) = markdown::front_matter(text);
    let mut faults = Vec::new();
    let tokens = markdown::tokens(text, start, &mut faults).into();
    let mut reader =
        Reader { text, tokens, lecture, faults, open: Vec::new(), blocks: 0, equations: 0 };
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
            _ => self
                .fault(span, "Only `part: …` and `summary: …` may stand between the `---` lines."),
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
            Event::Start(Tag::CodeBlock(_)) if is_sheet(&event) => self.bare_sheet(event, span),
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
        let mathml = match tex::mathml(formula, display, self.text, &span) {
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

    fn fence(&mut self, span: Span) {
        match Opening::parse(self.text, &span) {
            Ok(Some(opening)) => {
                let closing = self.open_block(&opening, span.clone());
                self.open.push((span, closing));
            }
            Ok(None) => match self.open.pop() {
                Some((_, closing)) => self.write(closing),
                None => self.fault(span, "This `:::` closes no block."),
            },
            Err(fault) => {
                self.faults.push(fault);
                self.open.push((span, String::new()));
            }
        }
    }

    /// Writes the start of a block, and returns its end.
    fn open_block(&mut self, opening: &Opening, span: Span) -> String {
        let (word, form) = (opening.kind.word, opening.kind.form);
        let name = self.next_name(opening);
        let stem = if form == Form::Equation { format!("{word} {name}") } else { name.clone() };
        let id = escape(&self.define(opening.label, &slug(&stem), &name, span.clone()));
        match form {
            Form::Statement | Form::Aside => {
                self.write(format!(r#"<div class="block {word}" id="{id}">"#));
                self.run_in(&name, opening);
                "</div>\n".to_owned()
            }
            Form::Folded => {
                self.write(format!(r#"<details class="fold {word}" id="{id}"><summary>{name}"#));
                self.title(opening);
                self.write("</summary>");
                "</details>\n".to_owned()
            }
            Form::Equation => {
                if !opening.title.is_empty() {
                    self.fault(opening.title.clone(), "An equation has a number, and no title.");
                }
                self.write(format!(r#"<div class="equation" id="{id}">"#));
                format!("<span class=\"number\">{name}</span></div>\n")
            }
            Form::Figure => {
                self.write(format!(r#"<figure class="figure" id="{id}">"#));
                self.sheet(&id, span);
                self.write("<figcaption>");
                self.run_in(&name, opening);
                "</figcaption></figure>\n".to_owned()
            }
        }
    }

    /// "Theorem 9.2", "(9.1)" or "Proof".
    fn next_name(&mut self, opening: &Opening) -> String {
        let (name, lecture) = (opening.kind.name, self.lecture.number);
        match opening.kind.form {
            Form::Aside | Form::Folded => name.to_owned(),
            Form::Equation => {
                self.equations += 1;
                format!("({lecture}.{})", self.equations)
            }
            Form::Statement | Form::Figure => {
                self.blocks += 1;
                format!("{name}\u{a0}{lecture}.{}", self.blocks)
            }
        }
    }

    /// Starts the block's first paragraph with its name and title.
    fn run_in(&mut self, name: &str, opening: &Opening) {
        let joins = self.peek() == Some(&Event::Start(Tag::Paragraph));
        self.write(format!(r#"<p><span class="head"><strong>{name}</strong>"#));
        self.title(opening);
        self.write("<strong>.</strong></span> ");
        if joins {
            self.tokens.pop_front();
        } else {
            self.write("</p>");
        }
    }

    fn title(&mut self, opening: &Opening) {
        if !opening.title.is_empty() {
            self.write(" (");
            self.aside(markdown::inline(self.text, opening.title.clone()), Self::read_tokens);
            self.write(")");
        }
    }

    /// A sheet outside a figure block is a figure with no caption.
    fn bare_sheet(&mut self, start: Event<'static>, span: Span) {
        let mut tokens = self.take_until(TagEnd::CodeBlock);
        tokens.insert(0, (Token::Markdown(start), span.clone()));
        self.aside(tokens, |reader| {
            let closing =
                reader.open_block(&Opening { kind: &FIGURE, title: 0..0, label: None }, span);
            reader.write(closing);
        });
    }

    /// Turns the sheet that comes next into a live figure.
    fn sheet(&mut self, id: &str, opening: Span) {
        if !self.peek().is_some_and(is_sheet) {
            return self
                .fault(opening, "A figure starts with a ```sheet block, and its caption follows.");
        }
        let tokens = self.take_until(TagEnd::CodeBlock);
        let sheet = plain(&tokens);
        match figure::live(&sheet, id, false) {
            Ok(figure) => {
                self.write(figure.html);
                self.lecture.stills.extend(figure.stills);
            }
            Err(faults) => {
                let code = tokens.last().map_or(opening, |(_, span)| span.clone());
                let placed = faults.into_iter().map(|fault| place(fault, &sheet, self.text, &code));
                self.faults.extend(placed);
            }
        }
    }
}

fn is_sheet(event: &Event) -> bool {
    matches!(event, Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) if info.trim() == "sheet")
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

/// Moves a fault in a sheet to where the sheet stands in the file, at `code`. There its lines may be
/// indented, so a place is found by its line and its distance from that line's end.
fn place(mut fault: Diagnostic, sheet: &str, text: &str, code: &Span) -> Diagnostic {
    let in_file = |at: usize| {
        let (before, after) = sheet.split_at(at.min(sheet.trim_end().len()));
        let lines = text[code.clone()].split_inclusive('\n').take(before.matches('\n').count() + 1);
        let through_line: String = lines.collect();
        let line_end =
            through_line.strip_suffix('\n').unwrap_or(&through_line).trim_end_matches('\r').len();
        code.start + line_end.saturating_sub(after.lines().next().map_or(0, str::len))
    };
    for span in fault.fixes.iter_mut().map(|fix| &mut fix.span).chain([&mut fault.span]) {
        *span = in_file(span.start)..in_file(span.end);
    }
    fault
}
