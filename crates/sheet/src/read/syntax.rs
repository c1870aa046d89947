//! Declares a sheet's names, then parses its definitions, objective and constraints.

use std::collections::BTreeMap;
use std::ops::Range;

use switchback_formula::{
    Diagnostic, Expression, Mistake, Reader, Relation, Vocabulary, is_automatic, leading_name,
    limits, quoted,
};

use super::Log;
use super::drawing::declare_given;
use crate::layout::parts::{Head, after_label, whole_name};
use crate::layout::{Kind, Layout, Statement, compares, split, trimmed};

pub struct Syntax<'a> {
    pub layout: &'a Layout<'a>,
    pub(super) log: &'a Log<'a>,
    pub vocabulary: Vocabulary,
    /// The variables, if the sheet names them.
    pub declared: Vec<String>,
    pub definitions: Vec<Definition<'a>>,
    /// The place of each defined name among the definitions.
    pub defined: BTreeMap<String, usize>,
    pub objective: Option<Objective<'a>>,
    /// Each line of constraints. One that cannot be read has no relations.
    pub rows: Vec<(&'a Statement, Vec<Relation>)>,
}

pub struct Definition<'a> {
    pub statement: &'a Statement,
    pub head: Option<Head>,
    pub body: Option<Expression>,
    /// The ends of a slider.
    pub range: Vec<Expression>,
    pub is_plain_slider: bool,
}

pub struct Objective<'a> {
    pub statement: &'a Statement,
    pub head: Option<Head>,
    pub formula: Option<Expression>,
}

impl Definition<'_> {
    pub fn parsed(&self) -> Option<(&Head, &Expression)> {
        self.head.as_ref().zip(self.body.as_ref())
    }

    /// The names that it uses, apart from its own parameters.
    pub fn uses(&self) -> impl Iterator<Item = (&str, Range<usize>)> {
        let is_parameter = |name: &str| {
            self.head.iter().flat_map(|head| &head.parameters).any(|parameter| parameter == name)
        };
        self.body
            .iter()
            .chain(&self.range)
            .flat_map(Expression::names)
            .filter(move |found| !is_parameter(found.0))
    }
}

impl<'a> Syntax<'a> {
    pub fn new(layout: &'a Layout<'a>, log: &'a Log<'a>) -> Self {
        let mut syntax = Syntax {
            layout,
            log,
            vocabulary: Vocabulary::default(),
            declared: Vec::new(),
            definitions: Vec::new(),
            defined: BTreeMap::new(),
            objective: None,
            rows: Vec::new(),
        };
        layout.of_kind(Kind::Variables).for_each(|statement| syntax.declare_variables(statement));
        layout.of_kind(Kind::Let).for_each(|statement| syntax.declare_definition(statement));
        syntax.vocabulary.automatic = syntax.declared.is_empty();
        let lets = syntax.definitions.len();
        if layout.draws() {
            syntax.declare_controls();
            declare_given(&mut syntax.vocabulary, !layout.only_draws());
        }
        syntax.objective = if layout.only_draws() { None } else { syntax.parse_objective() };
        (0..lets).for_each(|index| syntax.parse_definition(index));
        (lets..syntax.definitions.len()).for_each(|index| syntax.parse_control(index));
        for statement in layout.of_kind(Kind::Constraints) {
            let span = syntax.after_name(statement);
            let relations = syntax.parse(statement, |reader| reader.relations(span));
            syntax.rows.push((statement, relations.unwrap_or_default()));
        }
        syntax
    }

    /// Reads part of a statement, logging its mistake or its notes.
    pub fn parse<T>(
        &self,
        statement: &Statement,
        rule: impl FnOnce(&mut Reader) -> Result<T, Box<Mistake>>,
    ) -> Option<T> {
        if self.log.is_full() {
            return None;
        }
        let mut reader = self.reader();
        let parsed =
            rule(&mut reader).map_err(|mistake| self.log.mistake(statement, *mistake)).ok()?;
        reader.notes.into_iter().for_each(|note| self.log.note(statement, note));
        Some(parsed)
    }

    pub fn reader(&self) -> Reader<'_> {
        Reader::quoting(&self.layout.plain, self.layout.typed, &self.vocabulary)
    }

    /// The objective's formula and both sides of each constraint, with their statements.
    pub fn formulas(&self) -> impl Iterator<Item = (&'a Statement, &Expression)> {
        let objective = self
            .objective
            .iter()
            .flat_map(|found| found.formula.iter().map(|formula| (found.statement, formula)));
        let relations =
            self.rows.iter().flat_map(|row| row.1.iter().map(|relation| (row.0, relation)));
        objective.chain(relations.flat_map(|(statement, relation)| {
            [(statement, &*relation.lesser), (statement, &*relation.greater)]
        }))
    }

    /// The names that a statement such as `integer x, y` lists.
    pub fn listed_names(&self, statement: &Statement) -> Vec<(String, Range<usize>)> {
        let text = self.layout.text();
        let parts = split(text, statement.body.clone(), &[',', ' ', ';']);
        if parts.is_empty() {
            let keyword = text[statement.keyword.clone()].to_lowercase();
            self.log.refuse(
                statement,
                statement.body.clone(),
                format!("Name the variables, as in `{keyword} x, y`."),
            );
        }
        let names = parts.into_iter().map_while(|part| {
            let name = whole_name(&text[part.clone()]);
            if name.is_none() {
                let message = format!(
                    "{} is not a name. A name is a letter, then letters and digits.",
                    quoted(&text[part.clone()])
                );
                self.log.refuse(statement, part.clone(), message);
            }
            Some((name?, part))
        });
        names.collect()
    }

    /// A line of constraints without the name that `c1: …` or `g(x, y) = … <= 0` gives it.
    fn after_name(&self, statement: &Statement) -> Range<usize> {
        let text = self.layout.text();
        let span = after_label(text, statement.body.clone());
        let head = Head::parse(text, span.clone()).filter(|head| {
            let is_new =
                !self.defined.contains_key(&head.name) && !self.declared.contains(&head.name);
            let first = split(text, head.body.clone(), &[',', ';']).into_iter().next();
            is_new
                && matches!(head.name.trim_end_matches(char::is_numeric), "g" | "h" | "c")
                && first.is_some_and(|first| compares(&text[first]))
        });
        head.map_or(span, |head| head.body)
    }

    fn declare_variables(&mut self, statement: &Statement) {
        let names = self.listed_names(statement);
        let count = self.declared.len() + names.len();
        self.log.check(statement, limits::check_variables(count, statement.body.clone()));
        for (name, span) in names {
            self.vocabulary.declare(&name, None);
            if self.declared.contains(&name) {
                self.log.refuse(statement, span, format!("{} is listed twice.", quoted(&name)));
            } else if self.declared.len() < limits::VARIABLES {
                self.declared.push(name);
            }
        }
    }

    fn declare_definition(&mut self, statement: &'a Statement) {
        let text = self.layout.text();
        let mut head = Head::parse(text, statement.body.clone());
        let is_plain_slider = head.as_ref().is_some_and(|head| head.plain_slider(text).is_some());
        match head.as_ref().map(|head| (head, self.objection(head))) {
            Some((head, None)) => {
                self.vocabulary
                    .declare(&head.name, Some(head.parameters.len()).filter(|&count| count > 0));
                self.defined.insert(head.name.clone(), self.definitions.len());
            }
            Some((found, Some(message))) => {
                self.log.refuse(statement, found.name_span.clone(), message);
                head = None;
            }
            None => self.declare_unfinished(statement),
        }
        self.definitions.push(Definition {
            statement,
            head,
            body: None,
            range: Vec::new(),
            is_plain_slider,
        });
    }

    pub(super) fn objection(&self, head: &Head) -> Option<String> {
        let (name, parameters) = (quoted(&head.name), &head.parameters);
        if self.declared.contains(&head.name) {
            Some(format!("{name} is a variable, so it cannot be defined too."))
        } else if self
            .defined
            .get(&head.name)
            .is_some_and(|&index| self.definitions[index].head.is_some())
        {
            Some(format!("{name} is defined twice."))
        } else if parameters.len() > limits::VARIABLES {
            Some(format!("{name} has too many parameters; the limit is 20 variables."))
        } else {
            let repeats = (1..parameters.len()).any(|i| parameters[..i].contains(&parameters[i]));
            repeats.then(|| format!("Two parameters of {name} have the same name."))
        }
    }

    /// A half-typed `let a` still declares its name, so that its users do not all report it.
    fn declare_unfinished(&mut self, statement: &Statement) {
        let message = "A definition is written `let a = 2`, `let a = 2 in [0, 5]`, `let h(t) = t^2` or `let t = [1, 2]`.";
        self.log.refuse(statement, statement.body.clone(), message);
        let body = self.layout.text()[statement.body.clone()].trim();
        let name = leading_name(body)
            .filter(|(name, length)| !body[*length..].starts_with('(') && !is_automatic(name));
        if let Some((name, _)) = name.filter(|found| {
            !self.defined.contains_key(&found.0) && !self.declared.contains(&found.0)
        }) {
            self.vocabulary.declare(&name, None);
            self.defined.insert(name, self.definitions.len());
        }
    }

    fn parse_definition(&mut self, index: usize) {
        let Definition { statement, head: Some(head), .. } = &self.definitions[index] else {
            return;
        };
        // In a drawing, `let ok = p in K` is a condition.
        let is_range = |parts: &[Range<usize>; 2]| {
            !self.vocabulary.geometric
                || self.layout.text()[parts[1].clone()].trim_start().starts_with(['[', '('])
        };
        let slider = head.slider(self.layout.text()).filter(is_range);
        let value = slider.as_ref().map_or(head.body.clone(), |parts| parts[0].clone());
        let parsed = self.parse(statement, |reader| {
            let parts = split(self.layout.text(), head.body.clone(), &[',']);
            if let Some(second) =
                parts.get(1).and_then(|part| Head::parse(self.layout.text(), part.clone()))
            {
                let error = Diagnostic::new(
                    second.name_span.clone(),
                    "Each definition needs a `let` of its own.",
                );
                return Err(error
                    .with_fix("Add let", parts[0].end..second.name_span.start, "\nlet ")
                    .into());
            }
            let body = reader.value(value, &head.parameters)?;
            let Some([_, range]) = slider else { return Ok((body, Vec::new())) };
            let text = self.layout.text();
            if !head.parameters.is_empty() || !text[range.clone()].trim_end().ends_with([']', ')'])
            {
                return Err(Diagnostic::new(
                    trimmed(text, range),
                    "A slider is written `let a = 1 in [0, 2]`.",
                )
                .into());
            }
            Ok((body, reader.entries(range)?))
        });
        if let Some((body, range)) = parsed {
            (self.definitions[index].body, self.definitions[index].range) = (Some(body), range);
        }
    }

    fn parse_objective(&mut self) -> Option<Objective<'a>> {
        let layout = self.layout;
        let mut statements = layout.of_kind(Kind::Objective);
        let Some(statement) = statements.next() else {
            let message =
                "There is nothing to minimise. Add an objective, such as `minimize x^2 + y^2`.";
            let mut error = Diagnostic::new(0..0, message);
            // A graphing calculator calls the function y or z.
            let rows = layout.of_kind(Kind::Constraints).filter(|row| row.keyword.is_empty());
            if let Some(row) =
                rows.take(1).find(|row| Head::parse(layout.text(), row.body.clone()).is_some())
            {
                let at = layout.typed_span(&row.slot).start;
                error = error.with_fix("Minimise the first formula", at..at, "minimize ");
            }
            self.log.typed_error(error);
            return None;
        };
        for second in statements {
            self.log.refuse(
                second,
                second.body.clone(),
                "A sheet has one objective, and this is a second.",
            );
        }
        let head = Head::parse(layout.text(), statement.body.clone());
        let parameters = head
            .iter()
            .flat_map(|head| &head.parameters)
            .filter(|name| !self.defined.contains_key(*name));
        let parameters: Vec<String> = parameters.cloned().collect();
        if self.declared.is_empty() && !parameters.iter().all(|name| is_automatic(name)) {
            // `minimize f(u, v) = …` names its variables.
            self.log.check(
                statement,
                limits::check_variables(parameters.len(), statement.body.clone()),
            );
            parameters.iter().for_each(|name| self.vocabulary.declare(name, None));
            self.vocabulary.automatic = false;
            for name in parameters.into_iter().take(limits::VARIABLES) {
                if !self.declared.contains(&name) {
                    self.declared.push(name);
                }
            }
        }
        let span = head
            .as_ref()
            .map_or(after_label(layout.text(), statement.body.clone()), |head| head.body.clone());
        let formula = self.parse(statement, |reader| {
            let message = match layout.text()[span.clone()].trim_start() {
typed if typed.starts_with('_') => "A condition cannot stand under `min` or `max`. Put it after `subject to`.",
typed if typed.starts_with("[{") && typed.contains(',') => "Leave out the brackets and the list of variables: `minimize x^2 subject to x >= 1`.",
_ => return reader.formula(span, &[]),
};
Err(Diagnostic::new(span, message).into())
        });
        Some(Objective { statement, head, formula })
    }
}
