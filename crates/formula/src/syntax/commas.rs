//! Commas, which separate entries here but mark decimals in much of the world.
//!
//! A comma is never taken for a decimal point. Where a list makes no sense, the point is proposed.

use std::ops::Range;

use super::lexer::{Kind, Token, digits};
use super::parser::Parser;
use super::tree::{Expression, Id};
use super::{Parsed, refuse};
use crate::Diagnostic;

/// The proposal of a point for the first comma between whole numbers in a span of plain text.
pub fn decimal_comma(text: &str, span: Range<usize>) -> Option<Diagnostic> {
    let commas = text[span.clone()].match_indices(',').map(|found| span.start + found.0);
    let number = commas.into_iter().find_map(|comma| number_around(text, comma))?;
    let (typed, decimal) = (&text[number.clone()], text[number.clone()].replace(',', "."));
    let message = format!(
        "A comma separates entries. If `{typed}` is a decimal, write it with a point: `{decimal}`."
    );
    let diagnostic = Diagnostic::new(number, message).or_write(&decimal);
    let is_thousands =
        typed.split(',').nth(1).is_some_and(|group| group.len() == 3) && !typed.starts_with('0');
    Some(if is_thousands { diagnostic.or_write(&typed.replace(',', "")) } else { diagnostic })
}

/// The span of `12,5`, if the comma could be a decimal one.
fn number_around(text: &str, comma: usize) -> Option<Range<usize>> {
    let before = text[..comma].trim_end_matches(|c: char| c.is_ascii_digit());
    let end = comma + 1 + digits(&text[comma + 1..]);
    let is_whole = !before.ends_with(['.', '_'])
        && !before.ends_with(char::is_alphabetic)
        && !text[end..].starts_with('.');
    (before.len() < comma && end > comma + 1 && is_whole).then_some(before.len()..end)
}

/// Puts commas between numbers that only spaces separate, as in MATLAB's `[1 -2 3]`.
///
/// Nothing changes unless the tokens are numbers throughout. Among commas, a space separates only
/// before a sign, since `[1 500, 2 500]` may well be two numbers.
fn separate_numbers(tokens: &[Token]) -> Vec<Token> {
    let has_commas = tokens.iter().any(|token| token.kind == Kind::Comma);
    let is_number = |token: &Token| matches!(token.kind, Kind::Number(_) | Kind::Pi);
    let mut separated: Vec<Token> = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        let touches_number = tokens
            .get(at + 1)
            .is_some_and(|next| is_number(next) && next.span.start == token.span.end);
        let is_sign = matches!(token.kind, Kind::Plus | Kind::Minus) && touches_number;
        let gap = separated
            .last()
            .filter(|last| is_number(last))
            .map(|last| last.span.end..token.span.start);
        match gap {
            _ if token.kind == Kind::Comma => {}
            None if is_sign || is_number(token) => {}
            Some(span)
                if !span.is_empty()
                    && (is_sign || (!has_commas && matches!(token.kind, Kind::Number(_)))) =>
            {
                separated.push(Token { kind: Kind::Comma, span });
            }
            _ => return tokens.to_vec(),
        }
        separated.push(token.clone());
    }
    separated
}

pub(super) fn separate_bracketed_numbers(tokens: Vec<Token>) -> Vec<Token> {
    let mut separated = Vec::with_capacity(tokens.len());
    let mut open = None;
    for token in tokens {
        match token.kind {
            Kind::Open(']') => open = Some(separated.len() + 1),
            Kind::Close(']') if let Some(start) = open.take() => {
                let inner = separated.split_off(start);
                separated.extend(separate_numbers(&inner));
            }
            _ => {}
        }
        separated.push(token);
    }
    separated
}

impl Parser<'_> {
    pub fn entries(&mut self) -> Parsed<Vec<Expression>> {
        let last = self.tokens.len() - 1;
        let is_wrapped = self.closing().is_some_and(|close| close + 1 == last);
        let inner = if is_wrapped { 1..last - 1 } else { 0..last };
        self.at = inner.start;
        let separated = separate_numbers(&self.tokens[inner.clone()]);
        self.tokens.splice(inner, separated);
        let mut entries = vec![self.formula()?];
        while self.eat(&Kind::Comma) || self.eat(&Kind::Semicolon) {
            entries.push(self.formula()?);
        }
        if is_wrapped {
            self.close(0)?;
        }
        self.check_gaps(entries.iter().map(Expression::span).collect(), false)?;
        Ok(entries)
    }

    /// Refuses `[1,5, 2,5]` and `[1,5; 2,5]`, which are surely two decimals and not four entries.
    pub fn check_separators(&self, entries: &[Id]) -> Parsed<()> {
        self.check_gaps(entries.iter().map(|&id| self.span(id)).collect(), true)
    }

    /// Spacing is only evidence where nothing else fixes the number of entries.
    fn check_gaps(&self, entries: Vec<Range<usize>>, by_spacing: bool) -> Parsed<()> {
        let gaps: Vec<Range<usize>> =
            entries.windows(2).map(|pair| pair[0].end..pair[1].start).collect();
        let has = |sign| gaps.iter().any(|gap| self.text[gap.clone()].contains(sign));
        let is_tight = |gap: &Range<usize>| {
            &self.text[gap.clone()] == "," && number_around(self.text, gap.start).is_some()
        };
        let is_spaced = |gap: &Range<usize>| self.text[gap.clone()].ends_with([' ', '\n']);
        let is_mixed = has(';') && has(',');
        let looks_decimal =
            gaps.iter().any(is_spaced) && !gaps.windows(2).any(|pair| pair.iter().all(is_tight));
        let decimal = gaps
            .iter()
            .find(|gap| is_tight(gap))
            .and_then(|gap| Some((gap.clone(), decimal_comma(self.text, gap.clone())?)));
        match decimal {
            Some((gap, diagnostic)) if is_mixed || (by_spacing && looks_decimal) => {
                Err(diagnostic.with_fix("Keep them as two entries", gap, ", ").into())
            }
            _ if is_mixed => refuse(
                entries[0].start..self.end(),
                "There are no matrices: separate all entries with commas.",
            ),
            _ => Ok(()),
        }
    }
}
