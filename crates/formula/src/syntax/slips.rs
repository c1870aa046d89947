//! Things that come along when constraints are copied from a book, and that would pass for products.

use std::ops::Range;

use super::Parsed;
use super::lexer::{Kind, Token};
use super::parser::Parser;
use super::tree::Comparison;
use crate::Diagnostic;

impl Parser<'_> {
    /// Refuses the number in `(1) x >= 0`, `1. x >= 0` and `x + y <= 4 (2)`, among the given tokens.
    pub fn check_numbering(&self, tokens: Range<usize>) -> Parsed<()> {
        let tokens = &self.tokens[tokens];
        let is_label = |tokens: &[Token]| match tokens {
            [open, number, _] => {
                open.kind == Kind::Open(')') && matches!(number.kind, Kind::Number(_))
            }
            _ => self.text[tokens[0].span.clone()].ends_with('.'),
        };
        let is_gap = |at: usize| is_spaced_product(&tokens[at - 1..]);
        let leading =
            [1, 3].into_iter().find(|&n| n < tokens.len() && is_label(&tokens[..n]) && is_gap(n));
        let trailing = tokens
            .len()
            .checked_sub(3)
            .filter(|&at| at > 0 && is_label(&tokens[at..]) && is_gap(at));
        let span = match (leading, trailing) {
            (Some(n), _) => tokens[0].span.start..tokens[n].span.start,
            (_, Some(at)) => tokens[at - 1].span.end..tokens[at + 2].span.end,
            _ => return Ok(()),
        };
        let message =
            "This looks like the number of an equation. Remove it, or write `*` if it is a factor.";
        Err(Diagnostic::new(span.clone(), message).with_fix("Remove it", span, "").into())
    }

    /// `x >= 0 y >= 0` is two constraints that lack a comma, not a chain through 0·y.
    ///
    /// The tokens are those between two comparisons of a chain.
    pub fn check_middle(
        &mut self,
        middle: Range<usize>,
        comparisons: [Comparison; 2],
        starts_with_number: bool,
    ) -> Parsed<()> {
        let tokens = &self.tokens[middle];
        let is_monotone = comparisons.map(Comparison::direction) == [comparisons[0].direction(); 2];
        let gap = |at: usize| tokens[at].span.end..tokens[at + 1].span.start;
        let first = usize::from(tokens[0].kind == Kind::Minus);
        let after_number = matches!(tokens[first].kind, Kind::Number(_)) && !starts_with_number;
        let is_doubtful = |&at: &usize| {
            is_spaced_product(&tokens[at..])
                && ((at == first && after_number) || gap(at).len() > 2 || !is_monotone)
        };
        let Some(at) = (0..tokens.len() - 1).find(is_doubtful) else { return Ok(()) };
        let span = tokens[at].span.start..tokens[at + 1].span.end;
        let doubt = |message| Diagnostic::new(span, message).with_fix("Add a comma", gap(at), ", ");
        if !is_monotone || gap(at).len() > 2 || matches!(tokens[at].kind, Kind::Number(0.0 | 1.0)) {
            return Err(doubt("A comma seems to be missing between two constraints. If this is a product, write `*`.").into());
        }
        let note = doubt(
            "This is read as one formula in a chain. If a new constraint starts here, add a comma.",
        );
        self.notes.add(|| note);
        Ok(())
    }
}

/// Whether only a space lies between the first token and what could begin a formula of its own.
fn is_spaced_product(tokens: &[Token]) -> bool {
    let [last, next, rest @ ..] = tokens else { return false };
    let is_sign = next.kind == Kind::Minus
        && rest.first().is_some_and(|after| after.span.start == next.span.end);
    last.kind.ends_operand()
        && last.span.end < next.span.start
        && (next.kind.starts_operand() || is_sign)
}
