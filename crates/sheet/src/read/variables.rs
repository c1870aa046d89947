//! Settles the variables: those declared, or else those of x, y, z or of x1, x2, … that the problem uses.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use switchback_formula::{Diagnostic, Expression, is_automatic, limits};

use super::Log;
use super::syntax::Syntax;
use crate::layout::{Kind, Statement};

/// Each variable, under its place in the order, with where it is first found.
type Found<'a> = BTreeMap<(u16, String), (&'a Statement, Range<usize>)>;

pub fn find(syntax: &Syntax, log: &Log) -> Vec<String> {
    let variables =
        if syntax.declared.is_empty() { automatic(syntax, log) } else { syntax.declared.clone() };
    let Some(objective) = &syntax.objective else { return variables };
    if variables.is_empty() && !log.has_errors() {
        let message = "Nothing here varies. Use `x`, `y`, `z` or `x1`, `x2`, …, or name others with `variables u, v`.";
        log.refuse(objective.statement, objective.statement.body.clone(), message);
    }
    if let Some(head) = objective.head.as_ref().filter(|head| variables.contains(&head.name)) {
        let message =
            format!("`{}` cannot be both a variable and the name of the objective.", head.name);
        log.refuse(objective.statement, head.name_span.clone(), message);
    }
    variables
}

/// The variables that occur, in their order.
pub fn occurring(syntax: &Syntax) -> Vec<String> {
    used(syntax).into_keys().map(|key| key.1).collect()
}

fn automatic(syntax: &Syntax, log: &Log) -> Vec<String> {
    let found = used(syntax);
    let names: Vec<String> = found.keys().map(|key| key.1.clone()).collect();
    let (Some(first), Some(last)) = (found.first_key_value(), found.last_key_value()) else {
        return names;
    };
    let ((index, name), (statement, span)) = last;
    // Copying from a PDF turns x² into x2, and x₁² into x12.
    let (lower, digit) = name.split_at(name.len() - 1);
    let power = format!("{lower}^{digit}");
    if first.0.0 == 0 && *index > 0 {
        let message = format!(
            "`{name}` and `{}` do not go together: use `x`, `y`, `z` or else `x1`, `x2`, …, or list your choice after `variables`.",
            first.0.1
        );
        // The error goes to whichever came second, since that is what has just been typed.
        let (blamed, place) = if first.1.1.start > span.start { first.1 } else { last.1 };
        let mut error = Diagnostic::new(place.clone(), message);
        if *index > 1 {
            error = error.with_fix(format!("Write {power}"), span.clone(), power);
        }
        log.error(
            blamed,
            error.with_fix(
                "Make them all variables",
                0..0,
                format!("variables {}\n", names.join(", ")),
            ),
        );
    } else if let Some((statement, span)) = found.values().nth(limits::VARIABLES) {
        log.check(statement, limits::check_variables(found.len(), span.clone()));
    } else if usize::from(*index) > found.len() && !log.has_errors() {
        let message = format!(
            "`{name}` is read as a variable, though not all before it occur. For a power, write `{power}`."
        );
        log.note(statement, Diagnostic::new(span.clone(), message).or_write(&power));
    }
    names.into_iter().take(limits::VARIABLES).collect()
}

/// What the objective and the constraints use, directly or through definitions.
fn used<'a>(syntax: &Syntax<'a>) -> Found<'a> {
    // The x and y of the set that holds a point are coordinates, on which the point does not depend.
    let is_let = |statement: &Statement| statement.kind == Kind::Let;
    let mut found = Found::new();
    for (statement, name, span) in reached(syntax, syntax.formulas().collect(), is_let) {
        if is_automatic(name) && !syntax.defined.contains_key(name) {
            found
                .entry((name[1..].parse().unwrap_or(0), name.to_owned()))
                .or_insert((statement, span));
        }
    }
    // `f(x, y) = x^2` has two variables, but in `f(x) = x1 + x2` the x is the whole vector.
    if let Some((objective, head)) =
        syntax.objective.iter().find_map(|found| Some((found, found.head.as_ref()?)))
    {
        let is_indexed = found.keys().any(|key| key.0 > 0);
        for name in head
            .parameters
            .iter()
            .filter(|name| is_automatic(name) && !syntax.defined.contains_key(*name))
        {
            let index = name[1..].parse().unwrap_or(0);
            if index > 0 || !is_indexed {
                found
                    .entry((index, name.clone()))
                    .or_insert((objective.statement, head.name_span.clone()));
            }
        }
    }
    found
}

/// Every use of a name in these formulas and in the definitions that they lead to and that `opens` admits.
pub fn reached<'a, 's>(
    syntax: &'s Syntax<'a>,
    formulas: Vec<(&'a Statement, &'s Expression)>,
    opens: fn(&Statement) -> bool,
) -> Vec<(&'a Statement, &'s str, Range<usize>)> {
    // A side that many constraints share is walked once.
    let mut walked = HashSet::new();
    let formulas = formulas.into_iter().filter(|found| walked.insert(found.1.span().start));
    let mut uses: Vec<_> = formulas
        .flat_map(|(statement, formula)| {
            formula.names().map(move |(name, span)| (statement, name, span))
        })
        .collect();
    let mut opened = vec![false; syntax.definitions.len()];
    let mut next = 0;
    while let Some(&(_, name, _)) = uses.get(next) {
        if let Some(&index) =
            syntax.defined.get(name).filter(|&&index| !std::mem::replace(&mut opened[index], true))
        {
            let definition = &syntax.definitions[index];
            uses.extend(
                definition
                    .uses()
                    .filter(|_| opens(definition.statement))
                    .map(|(name, span)| (definition.statement, name, span)),
            );
        }
        next += 1;
    }
    uses
}
