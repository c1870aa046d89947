//! Text boxes that mark the span of an error, and the messages under them.

use std::ops::Range;

use leptos::html::Textarea;
use leptos::prelude::*;
use switchback_sheet::{Diagnostic, Edit, Field, Form};
use switchback_solver::Sort;

use crate::markup::markup;
use crate::model::Model;

/// Messages shown under one box. Later ones are mostly echoes of the first.
const MOST_REMARKS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Row {
    Objective,
    Constraint(usize),
    Definition(usize),
    Start,
}

impl Row {
    fn of(self, form: &Form) -> Option<&Field> {
        match self {
            Row::Objective => Some(&form.objective),
            Row::Constraint(i) => form.constraints.get(i),
            Row::Definition(i) => form.definitions.get(i),
            Row::Start => form.start.as_ref(),
        }
    }

    fn edit(self, typed: &str) -> Edit {
        // A field is one line, so pasted lines are joined in the way that suits it.
        let joined = |by: &str| {
            typed
                .split(['\n', '\r'])
                .filter(|line| !line.trim().is_empty())
                .collect::<Vec<_>>()
                .join(by)
        };
        match self {
            Row::Objective => Edit::Objective(joined(" ")),
            Row::Constraint(i) => Edit::Constraint(i, joined("; ")),
            Row::Definition(i) => Edit::Definition(i, joined(" ")),
            Row::Start => Edit::StartText(joined(" ")),
        }
    }

    pub fn label(self) -> String {
        match self {
            Row::Objective => "Objective".to_owned(),
            Row::Constraint(i) => format!("Constraint {}", i + 1),
            Row::Definition(i) => format!("Definition {}", i + 1),
            Row::Start => "Start".to_owned(),
        }
    }

    pub fn example(self) -> &'static str {
        match self {
            Row::Objective => "such as (x - 1)^2 + 3y^2",
            Row::Constraint(_) => "such as x + y <= 1",
            Row::Definition(_) => "such as r = x^2 + y^2",
            Row::Start => "",
        }
    }
}

/// Whether an error at `span` belongs to the field at `field`. One that is merely missing something ends there.
pub(super) fn covers(field: &Range<usize>, span: &Range<usize>) -> bool {
    (field.start..=field.end).contains(&span.start)
}

/// What is in a box while it is typed in. The sheet trims and tidies its fields, which must not move the caret.
#[derive(Clone, Copy)]
pub(super) struct Typing {
    model: Model,
    session: RwSignal<Option<Session>>,
}

#[derive(Clone)]
struct Session {
    typed: String,
    /// The sheet before the first keystroke. Each keystroke edits that, so half-typed text never damages its neighbours.
    base: String,
    /// The sheet after the last. Once the sheet differs, something else has edited it and the session is over.
    written: String,
}

impl Typing {
    pub fn new(model: Model) -> Typing {
        Typing { model, session: RwSignal::new(None) }
    }

    fn current(self) -> Option<Session> {
        self.session
            .get()
            .filter(|session| self.model.draft.with(|draft| draft.text == session.written))
    }

    pub fn typed(self) -> Option<String> {
        self.current().map(|session| session.typed)
    }

    pub fn take(self, typed: String, edit: &Edit) {
        untrack(|| {
            let base = self.current().map_or_else(|| self.model.text(), |session| session.base);
            self.model.edit_from(&base, edit);
            self.session.set(Some(Session { typed, base, written: self.model.text() }));
        });
    }
}

/// One formula of the form, with its typeset reading or its error.
pub(super) fn field(
    model: Model,
    row: Row,
    focused: bool,
    placeholder: Signal<String>,
) -> impl IntoView {
    let typing = Typing::new(model);
    let field = Memo::new(move |_| model.sheet.with(|sheet| row.of(&sheet.form).cloned()));
    let value = Memo::new(move |_| {
        typing.typed().or_else(|| field.get().map(|field| field.text)).unwrap_or_default()
    });
    let is_mine = move |span: &Range<usize>| {
        field.with(|field| field.as_ref().is_some_and(|field| covers(&field.span, span)))
    };
    let marks = Memo::new(move |_| {
        let Some(field) = field.get() else { return Vec::new() };
        let indent = value.with(|value| value.find(&field.text)).unwrap_or(0);
        let local = |at: usize| at.min(field.span.end) - field.span.start + indent;
        error_spans(model)
            .into_iter()
            .filter(is_mine)
            .map(|span| local(span.start)..local(span.end))
            .collect()
    });
    let readings =
        Memo::new(move |_| field.get().map(|field| field.readings.concat()).unwrap_or_default());
    let take = move |typed: String| typing.take(typed.clone(), &row.edit(&typed));
    let style = BoxStyle { label: row.label(), one_line: true, focused, placeholder };
    view! {
        <div class="field">
            {text_box(value, marks, style, take)}
            <div class="reading" use:markup=readings></div>
            {remarks(model, false, is_mine)}
        </div>
    }
}

/// The whole sheet as text.
pub fn text(model: Model) -> impl IntoView {
    let placeholder = Signal::stored("minimize (x - 1)^2 + 3y^2".to_owned());
    let style =
        BoxStyle { label: "Sheet".to_owned(), one_line: false, focused: false, placeholder };
    let readings = Memo::new(move |_| {
        model.sheet.with(|sheet| {
            let fields = [&sheet.form.objective].into_iter().chain(&sheet.form.constraints);
            fields.flat_map(|field| &field.readings).map(String::as_str).collect::<String>()
        })
    });
    view! {
        <div class="field whole-sheet">
            {text_box(Memo::new(move |_| model.text()), Memo::new(move |_| error_spans(model)), style, move |typed| model.type_text(typed))}
            {remarks(model, true, |_| true)}
            <div class="reading" use:markup=readings></div>
        </div>
    }
}

fn error_spans(model: Model) -> Vec<Range<usize>> {
    model.sheet.with(|sheet| sheet.errors.iter().map(|error| error.span.clone()).collect())
}

struct BoxStyle {
    label: String,
    one_line: bool,
    focused: bool,
    placeholder: Signal<String>,
}

/// A text area over an unseen copy of its text. The copy gives it its height and carries the marks.
fn text_box(
    value: Memo<String>,
    marks: Memo<Vec<Range<usize>>>,
    style: BoxStyle,
    take: impl Fn(String) + 'static,
) -> impl IntoView {
    let node = NodeRef::<Textarea>::new();
    Effect::new(move || {
        if let Some(area) = node.get().filter(|area| value.with(|value| area.value() != *value)) {
            area.set_value(&value.get());
        }
    });
    if style.focused {
        node.on_load(|area| drop(area.focus()));
    }
    let on_key = move |event: web_sys::KeyboardEvent| {
        if style.one_line && event.key() == "Enter" {
            event.prevent_default();
        }
    };
    view! {
        <div class="text-box">
            <div class="copy" aria-hidden="true" use:markup=Memo::new(move |_| marked(&value.get(), marks.get()))></div>
            <textarea
                node_ref=node
                rows="1"
                aria-label=style.label
                aria-invalid=move || (!marks.with(Vec::is_empty)).to_string()
                placeholder=style.placeholder
                spellcheck="false"
                autocapitalize="off"
                autocomplete="off"
                on:input=move |event| take(event_target_value(&event))
                on:keydown=on_key
            ></textarea>
        </div>
    }
}

fn marked(text: &str, mut marks: Vec<Range<usize>>) -> String {
    use switchback_solver::notation::escape;
    marks.order_by_key(|mark| mark.start);
    let (mut out, mut done) = (String::new(), 0);
    for mark in marks {
        if let (Some(before), Some(inside)) = (text.get(done..mark.start), text.get(mark.clone())) {
            out += &format!("{}<mark>{}</mark>", escape(before), escape(inside));
            done = mark.end;
        }
    }
    // The space keeps a last, empty line from collapsing.
    out + &escape(&text[done..]) + " "
}

/// The errors and notes whose spans `is_mine` accepts, each with its ways to mend the text.
pub(super) fn remarks(
    model: Model,
    numbered: bool,
    is_mine: impl Fn(&Range<usize>) -> bool + Send + Sync + 'static,
) -> impl IntoView {
    let mine = Memo::new(move |_| {
        let (errors, notes) = model.sheet.with(|sheet| (sheet.errors.clone(), sheet.notes.clone()));
        let all = errors
            .into_iter()
            .map(|error| ("error", error))
            .chain(notes.into_iter().map(|note| ("note", note)));
        all.filter(|(_, remark)| is_mine(&remark.span)).take(MOST_REMARKS).collect::<Vec<_>>()
    });
    let remark = move |(class, remark): (&'static str, Diagnostic)| {
        let place = numbered.then(|| {
            let (line, column) = remark.line_column(&untrack(|| model.text()));
            format!("Line {line}, column {column}: ")
        });
        let button = |fix: switchback_sheet::Fix| {
            let label = with_code(&fix.label);
            view! { <button type="button" class="button small" on:click=move |_| model.replace(fix.apply(&model.text()))>{label}</button> }
        };
        view! { <li class=class>{place} {with_code(&remark.message)} " " {remark.fixes.into_iter().map(button).collect_view()}</li> }
    };
    view! { <ul class="remarks" data-announce="">{move || mine.get().into_iter().map(remark).collect_view()}</ul> }
}

/// A message quotes the user's text between backticks, and has no other markup.
fn with_code(message: &str) -> impl IntoView + use<> {
    let piece = |(i, piece): (usize, &str)| match i % 2 {
        0 => piece.to_owned().into_any(),
        _ => view! { <code>{piece.to_owned()}</code> }.into_any(),
    };
    view! { <span>{message.split('`').enumerate().map(piece).collect_view()}</span> }
}
