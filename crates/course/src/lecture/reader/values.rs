//! `@a` and `@(2a + 1)` in the mathematics of an exercise: values that change with its numbers.

use math_core::MathDisplay;
use switchback_exercise::{Question, Setting};
use switchback_formula::Diagnostic;
use switchback_solver::notation::escape;

use crate::lecture::markdown::Span;
use crate::lecture::tex;

/// As [`tex::mathml`], with each value in an element that the app can refill.
pub(super) fn mathml(
    formula: &str,
    display: MathDisplay,
    text: &str,
    span: &Span,
    questions: &[Question],
) -> Result<String, Diagnostic> {
    let fault = |why: String| Diagnostic::new(span.clone(), why);
    let (mut tex, mut rest, mut values) = (String::new(), formula, Vec::new());
    while let Some((before, after)) = rest.split_once('@') {
        let (value, after) = split_value(after).ok_or_else(|| {
            fault("After `@` comes a name, or a formula in brackets: `@a`, `@(2a + 1)`.".to_owned())
        })?;
        tex += before;
        let setting = setting(&tex, after);
        let shown: Result<Vec<String>, String> =
            questions.iter().map(|question| question.mathml(value, setting)).collect();
        let shown = shown.map_err(|why| fault(format!("`{value}` cannot be shown. {why}")))?;
        tex += &format!(r"{{\text{{value{}value}}}}", values.len());
        values.push(format!(
            r#"<mrow data-value="{}" data-setting="{}">{}</mrow>"#,
            escape(value),
            setting.id(),
            shown.first().map_or("", String::as_str)
        ));
        rest = after;
    }
    let mathml = tex::mathml(&(tex + rest), display, text, span)?;
    let fill = |mathml: String, (index, value): (usize, &String)| {
        let mark = format!("<mtext>value{index}value</mtext>");
        match mathml.contains(&mark) {
            true => Ok(mathml.replace(&mark, value)),
            false => Err(fault("A value cannot stand inside text or a change of font.".to_owned())),
        }
    };
    values.iter().enumerate().try_fold(mathml, fill)
}

/// The name or the bracketed formula that a text begins with, and the rest.
fn split_value(text: &str) -> Option<(&str, &str)> {
    if !text.starts_with('(') {
        let end = text.find(|c: char| !c.is_alphanumeric()).unwrap_or(text.len());
        return (end > 0).then(|| text.split_at(end));
    }
    let mut depth = 0;
    let close = text.find(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0
    })?;
    Some((&text[1..close], &text[close + 1..]))
}

fn setting(before: &str, after: &str) -> Setting {
    let before = before.trim_end().trim_end_matches(r"\,").trim_end();
    let follows_command =
        before.trim_end_matches(|c: char| c.is_ascii_alphabetic()).ends_with('\\');
    let follows_factor =
        before.ends_with(|c: char| c.is_alphanumeric() || c == ')') && !follows_command;
    if follows_factor || before.ends_with("value}}") {
        Setting::Factor
    } else if after.trim_start().starts_with('^') {
        Setting::Base
    } else if ["+", "-", "/", r"\cdot", r"\times", r"\pm"].iter().any(|sign| before.ends_with(sign))
    {
        Setting::Term
    } else {
        Setting::Alone
    }
}
