//! A line of constraints: `x + y <= 4, 0 <= x <= 2; x, y >= 0 and z in [0, 1]`.

use std::ops::Range;
use std::rc::Rc;

use super::commas::decimal_comma;
use super::lexer::Kind;
use super::parser::Parser;
use super::tree::{Comparison, Expression};
use super::{Mistake, Parsed, quoted, refuse};
use crate::{Diagnostic, limits};

/// One comparison of two formulas, turned so that it reads `lesser <= greater` or `lesser = greater`.
#[derive(Clone, Debug)]
pub struct Relation {
    /// A side that two relations share, as in a chain, is the same allocation in both.
    pub lesser: Rc<Expression>,
    pub greater: Rc<Expression>,
    pub is_equality: bool,
    /// The text that states it, together with any others that share a side with it.
    pub group: Range<usize>,
}

impl Relation {
    /// The g of g ≤ 0, or the h of h = 0.
    pub fn expression(&self) -> Expression {
        self.lesser.minus(&self.greater)
    }
}

type Link = (Rc<Expression>, Comparison, Rc<Expression>);

impl Parser<'_> {
    pub fn relations(&mut self) -> Parsed<Vec<Relation>> {
        let mut relations: Vec<Relation> = Vec::new();
        loop {
            while self.eat(&Kind::Semicolon) || self.eat(&Kind::Comma) || self.eat(&Kind::And) {}
            if self.peek() == &Kind::End {
                return Ok(relations);
            }
            let (first, start) = (self.at, self.here().start);
            let links = self.links()?;
            self.check_numbering(first..self.at)?;
            let group = start..self.end();
            limits::check_constraints(relations.len() + links.len(), group.clone())?;
            self.note_on_neighbours(relations.last(), &links, &group);
            for link in links {
                relations.push(self.relation(link, group.clone())?);
            }
            if !matches!(self.peek(), Kind::Semicolon | Kind::Comma | Kind::And | Kind::End) {
                return Err(self.unexpected());
            }
        }
    }

    /// The comparisons of one chain, for each of the names that head it.
    fn links(&mut self) -> Parsed<Vec<Link>> {
        let mut heads = vec![Rc::new(self.formula()?)];
        while heads[heads.len() - 1].as_name().is_some() && self.eat(&Kind::Comma) {
            heads.push(Rc::new(self.formula()?));
        }
        if self.eat(&Kind::In) {
            let [low, high] = self.interval()?;
            let bounds = |head: Rc<Expression>| {
                [
                    (low.clone(), Comparison::LessOrEqual, head.clone()),
                    (head, Comparison::LessOrEqual, high.clone()),
                ]
            };
            return Ok(heads.into_iter().flat_map(bounds).collect());
        }
        let (mut links, mut previous) = (Vec::new(), None);
        let starts_with_number = heads[0].names().next().is_none();
        while let Kind::Compare(comparison) = *self.peek() {
            self.check_comparison(comparison)?;
            if let Some((earlier, side)) = previous {
                self.check_middle(side..self.at, [earlier, comparison], starts_with_number)?;
            }
            self.at += 1;
            previous = Some((comparison, self.at));
            let right = Rc::new(self.formula()?);
            links.extend(heads.drain(..).map(|left| (left, comparison, right.clone())));
            heads.push(right);
        }
        if links.is_empty() { Err(self.no_comparison(heads[0].span().start)) } else { Ok(links) }
    }

    fn interval(&mut self) -> Parsed<[Rc<Expression>; 2]> {
        let open = self.at;
        if !self.eat(&Kind::Open(']')) {
            let message = "After `in` comes a closed interval, such as `[0, 1]`. For whole numbers, write `integer x` or `binary x`.";
            return refuse(self.here(), message);
        }
        let low = self.formula()?;
        if !self.eat(&Kind::Comma) && !self.eat(&Kind::Semicolon) {
            return refuse(low.span(), "An interval has two ends, as in `[0, 1]`.");
        }
        let high = self.formula()?;
        let span = self.tokens[open].span.start..self.end();
        self.close(open)
            .map_err(|mistake| decimal_comma(self.text, span).map_or(mistake, Into::into))?;
        Ok([low, high].map(Rc::new))
    }

    fn check_comparison(&mut self, comparison: Comparison) -> Parsed<()> {
        let span = self.here();
        let (strict, weak) = match comparison {
            Comparison::NotEqual => {
                return refuse(span, "A constraint cannot say “not equal”. Use `<=`, `>=` or `=`.");
            }
            Comparison::Less => ("<", "<="),
            Comparison::Greater => (">", ">="),
            _ => return Ok(()),
        };
        let message =
            format!("`{strict}` is read as `{weak}`: a solution may lie on the boundary.");
        self.notes.add(|| Diagnostic::new(span, message).or_write(weak));
        Ok(())
    }

    fn no_comparison(&self, start: usize) -> Box<Mistake> {
        if !matches!(self.peek(), Kind::Semicolon | Kind::Comma | Kind::And | Kind::End) {
            return self.unexpected();
        }
        let span = start..self.end();
        let message = format!(
            "{} is not compared with anything. A constraint needs `<=`, `>=` or `=`.",
            quoted(&self.text[span.clone()])
        );
        self.decimal_comma_beside(&span).unwrap_or(Diagnostic::new(span, message)).into()
    }

    /// The proposal of a point, if a comma between digits is what cut this span off.
    fn decimal_comma_beside(&self, span: &Range<usize>) -> Option<Diagnostic> {
        let before = self.text[..span.start].ends_with(',').then(|| span.start - 1..span.start);
        let after = (self.peek() == &Kind::Comma).then(|| self.here());
        [after, before].into_iter().flatten().find_map(|comma| decimal_comma(self.text, comma))
    }

    fn relation(&self, (left, comparison, right): Link, group: Range<usize>) -> Parsed<Relation> {
        if left.names().chain(right.names()).next().is_none() {
            let message = "This compares two numbers. A constraint needs a variable.";
            return Err(self
                .decimal_comma_beside(&group)
                .unwrap_or(Diagnostic::new(group, message))
                .into());
        }
        let is_reversed = comparison.direction().is_gt();
        let (lesser, greater) = if is_reversed { (right, left) } else { (left, right) };
        Ok(Relation { lesser, greater, is_equality: comparison == Comparison::Equal, group })
    }

    /// `0 <= x, y <= 1` and `y <= 0,5x <= 3` are each two constraints here, but one chain to some.
    fn note_on_neighbours(
        &mut self,
        previous: Option<&Relation>,
        links: &[Link],
        group: &Range<usize>,
    ) {
        let Some(previous) =
            previous.filter(|previous| self.text[previous.group.end..group.start].trim() == ",")
        else {
            return;
        };
        let (first, comparison, _) = &links[0];
        let is_rising = comparison.direction().is_lt();
        let is_open_chain = is_rising
            && previous.lesser.span().start == previous.group.start
            && !previous.is_equality;
        let (span, comma) =
            (previous.group.start..group.end, previous.group.end..previous.group.end + 1);
        if let (true, Some(a), Some(b)) =
            (is_open_chain, previous.greater.as_name(), first.as_name())
        {
            let message = format!(
                "This bounds `{a}` only below and `{b}` only above. For both, write `{a}, {b} in […]`."
            );
            if a != b && previous.lesser.as_number().is_some() {
                self.notes.add(|| Diagnostic::new(span, message));
            }
        } else if let Some(mut note) =
            decimal_comma(self.text, comma).filter(|_| is_open_chain || !is_rising)
        {
            note.message = format!("This is read as two constraints. {}", note.message);
            self.notes.add(|| note);
        }
    }
}
