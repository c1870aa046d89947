//! The part of the reader that numbers blocks and turns sheets into figures.

use pulldown_cmark::{CodeBlockKind, Event, Tag, TagEnd};
use switchback_formula::Diagnostic;
use switchback_solver::notation::escape;

use super::{Reader, plain};
use crate::figure;
use crate::lecture::block::{FIGURE, Form, Opening};
use crate::lecture::markdown::{self, Span, Token};
use crate::page::slug;

impl Reader<'_> {
    pub(super) fn fence(&mut self, span: Span) {
        match Opening::parse(self.text, &span) {
            Ok(Some(opening)) => {
                let closing = self.open_block(&opening, span.clone());
                self.open.push((span, closing));
            }
            Ok(None) => match self.open.pop() {
                Some((_, closing)) => {
                    self.write(closing);
                    self.leave_exercise();
                }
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
                let checked = if word == "exercise" {
                    self.open_exercise(opening, &name, &span)
                } else {
                    String::new()
                };
                self.write(format!(r#"<div class="block {word}" id="{id}"{checked}>"#));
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
        let (name, lecture) = (opening.kind.name, self.lecture.ordinal());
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
    pub(super) fn bare_sheet(&mut self, start: Event<'static>, span: Span) {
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
        let figure = figure::live(&sheet, id, false);
        self.lecture.sheets.insert(id.to_owned(), figure.is_ok().then(|| sheet.clone()));
        match figure {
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

pub(super) fn is_sheet(event: &Event) -> bool {
    matches!(event, Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) if info.trim() == "sheet")
}

/// Moves a fault in a sheet to where the sheet stands in the file, at `code`. There its lines may be
/// indented, so a place is found by its line and its distance from that line's end.
pub(super) fn place(mut fault: Diagnostic, sheet: &str, text: &str, code: &Span) -> Diagnostic {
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
