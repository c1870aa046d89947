//! `point`, `toggle` and `choice`: definitions that the reader can change, and that the problem may use.

use std::ops::Range;

use switchback_formula::{Datum, Diagnostic, Expression, Mistake, Reader, quoted};
use switchback_solver::notation::variable;

use crate::Toggle;
use crate::layout::clauses::{Clauses, Verb, between_commas};
use crate::layout::parts::Head;
use crate::layout::{Layout, inside_brackets, trimmed};
use crate::read::syntax::{Definition, Syntax};

const MOST_CHOICES: usize = 20;

impl Syntax<'_> {
    pub(in crate::read) fn declare_controls(&mut self) {
        for (statement, clauses, head) in self.layout.controls() {
            let objection = match &head {
                None => Some((clauses.subject, clauses.verb.usage())),
                Some(head) => self.objection(head).map(|message| (head.name_span.clone(), message)),
            };
            match (objection, head) {
                (Some((span, message)), _) => self.log.refuse(statement, span, message),
                (None, None) => {}
                (None, Some(head)) => {
                    self.vocabulary.declare(&head.name, None);
                    self.defined.insert(head.name.clone(), self.definitions.len());
                    let (head, range) = (Some(head), Vec::new());
                    self.definitions.push(Definition {
                        statement,
                        head,
                        body: None,
                        range,
                        is_plain_slider: false,
                    });
                }
            }
        }
    }

    pub(in crate::read) fn parse_control(&mut self, index: usize) {
        let Definition { statement, head: Some(head), .. } = &self.definitions[index] else {
            return;
        };
        let (layout, clauses) = (self.layout, self.layout.clauses(statement));
        self.definitions[index].body = self.parse(statement, |reader| {
            if clauses.verb == Verb::Point {
                let place = reader.value(head.body.clone(), &[])?;
                return Ok(
                    tether(layout, &clauses, reader)?.map_or(place.clone(), |to| to.hold(&place))
                );
            }
            let Toggle { choices, chosen, .. } = toggle(layout, &clauses, head)?;
            let value = match choices.get(chosen) {
                Some(word) => Datum::Word(word.clone(), choices),
                None => Datum::Truth(chosen == 1),
            };
            Ok(Expression::given(value, head.body.clone()))
        });
    }
}

/// What a point is held to.
#[derive(Clone, Debug)]
pub enum Tether {
    Graph(Expression),
    Rim(Expression),
    Set(Expression),
}

impl Tether {
    pub fn hold(&self, place: &Expression) -> Expression {
        match self {
            Tether::Graph(f) => place.held_on_graph(f),
            Tether::Rim(set) => place.held_on(set),
            Tether::Set(set) => place.held_in(set),
        }
    }
}

pub(super) fn tether(
    layout: &Layout,
    clauses: &Clauses,
    reader: &mut Reader,
) -> Result<Option<Tether>, Box<Mistake>> {
    let Some(span) = clauses.get("on") else {
        return clauses.get("in").map(|span| reader.value(span, &[]).map(Tether::Set)).transpose();
    };
    Ok(Some(match layout.text()[span.clone()].strip_prefix("graph ") {
        Some(rest) => Tether::Graph(reader.value(span.end - rest.len()..span.end, &[])?),
        None => Tether::Rim(reader.value(span, &[])?),
    }))
}

/// The typed text inside the quotes, if a span is one piece of quoted text.
pub(super) fn quotation<'a>(layout: &Layout<'a>, span: &Range<usize>) -> Option<&'a str> {
    let inner = layout.text()[span.clone()].strip_prefix('"')?.strip_suffix('"')?;
    (!inner.contains('"'))
        .then(|| &layout.typed[layout.plain.typed_around(span.start + 1..span.end - 1)])
}

pub(super) fn toggle(
    layout: &Layout,
    clauses: &Clauses,
    head: &Head,
) -> Result<Toggle, Diagnostic> {
    let (text, value) = (layout.text(), trimmed(layout.text(), head.body.clone()));
    let misuse = |span| Diagnostic::new(span, clauses.verb.usage());
    let label = match clauses.get("label") {
        Some(span) => quotation(layout, &span)
            .ok_or_else(|| Diagnostic::new(span, "This label is text in double quotes."))?
            .to_owned(),
        None if variable(&head.name).chars().count() == 1 => format!("${}$", variable(&head.name)),
        None => head.name.replace('_', " "),
    };
    let name = head.name.clone();
    if clauses.verb == Verb::Toggle {
        let chosen =
            ["off", "on"].iter().position(|word| word.eq_ignore_ascii_case(&text[value.clone()]));
        let wrong =
            || Diagnostic::new(value, "A toggle is `on` or `off`.").or_write("on").or_write("off");
        return Ok(Toggle { name, label, choices: Vec::new(), chosen: chosen.ok_or_else(wrong)? });
    }
    let list = clauses.get("in").and_then(|span| inside_brackets(text, &span));
    let list = list.ok_or_else(|| misuse(clauses.subject.clone()))?;
    let word = |span: Range<usize>| {
        quotation(layout, &span).map(str::to_owned).ok_or_else(|| misuse(span))
    };
    let choices =
        between_commas(text, list.clone()).into_iter().map(word).collect::<Result<Vec<_>, _>>()?;
    if choices.len() > MOST_CHOICES {
        return Err(Diagnostic::new(list, "There are too many choices; the limit is 20."));
    }
    let made = word(value.clone())?;
    let chosen = choices.iter().position(|choice| *choice == made).ok_or_else(|| {
        Diagnostic::new(value, format!("{} is not one of: {}.", quoted(&made), choices.join(", ")))
    })?;
    Ok(Toggle { name, label, choices, chosen })
}
