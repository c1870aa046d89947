//! What a sheet draws and claims.
//!
//! Reading leaves a [`Drawing`] of parsed statements. Their values depend on the runs and on the step
//! being shown, so an [`Evaluation`] works them out on demand: as a [`Picture`], as the answer to a
//! question, or as the edit that a drag amounts to.

mod allowance;
mod claims;
mod drag;
mod elements;
mod evaluation;
mod picture;
mod runs;

use std::ops::Range;

use switchback_formula::{Diagnostic, Expression, Vocabulary};
use switchback_solver::Trace;

use crate::layout::clauses::Verb;
use crate::read::Tether;
use crate::{Panel, Slider, Study};
pub use evaluation::Evaluation;
pub use picture::{Element, Geometry, Hue, Look, Pane, Picture, Readout};
pub use switchback_formula::{Point, Set};

pub(crate) const MOST_PANELS: usize = 3;
/// A drawing may use g1, h1 and so on up to this number.
pub(crate) const NAMED_CONSTRAINTS: usize = 20;
/// How nearly two numbers must agree to be equal in a definition.
pub(crate) const ROUNDING: f64 = 1e-9;
/// And in a drawing statement, a claim or a question, where they often come from a run.
const TOLERANCE: f64 = 1e-6;

#[derive(Debug)]
pub struct Drawing {
    /// The whole sheet, as typed.
    pub(crate) text: String,
    pub(crate) vocabulary: Vocabulary,
    /// Each after those that it uses.
    pub(crate) definitions: Vec<Defined>,
    pub(crate) instructions: Vec<Instruction>,
}

#[derive(Debug)]
pub(crate) struct Defined {
    pub name: String,
    pub parameters: Vec<String>,
    pub body: Expression,
}

/// One parsed statement. Each verb uses only some of the fields.
#[derive(Debug)]
pub(crate) struct Instruction {
    pub verb: Verb,
    pub span: Range<usize>,
    /// Of a point, a readout or a panel.
    pub name: String,
    pub values: Vec<Expression>,
    /// The `for` clauses, outermost first.
    pub loops: Vec<(String, Expression)>,
    pub when: Option<Expression>,
    pub label: Option<Expression>,
    pub colour: Option<Expression>,
    /// What follows `at`, `digits` or `within`.
    pub argument: Option<Expression>,
    pub flags: Vec<&'static str>,
    pub tether: Option<Tether>,
    /// The slider that dragging a point moves.
    pub slider: Option<Slider>,
    /// A panel's axes, each with its caption and its range.
    pub axes: Vec<(String, Option<Expression>)>,
    /// Where a claim's assignments stand in the typed text.
    pub with: Option<Range<usize>>,
}

impl Instruction {
    pub fn new(verb: Verb, span: Range<usize>) -> Self {
        Instruction {
            verb,
            span,
            name: String::new(),
            values: Vec::new(),
            loops: Vec::new(),
            when: None,
            label: None,
            colour: None,
            argument: None,
            flags: Vec::new(),
            tether: None,
            slider: None,
            axes: Vec::new(),
            with: None,
        }
    }

    fn formulas(&self) -> impl Iterator<Item = &Expression> {
        let clauses = [&self.when, &self.label, &self.colour, &self.argument];
        let ranges = self.axes.iter().flat_map(|axis| &axis.1);
        let lists = self.loops.iter().map(|each| &each.1);
        self.values.iter().chain(clauses.into_iter().flatten()).chain(lists).chain(ranges)
    }
}

impl Drawing {
    /// Whether it adds nothing to the picture, though it may have claims and toggles.
    pub fn is_blank(&self) -> bool {
        self.instructions
            .iter()
            .all(|it| matches!(it.verb, Verb::Claim | Verb::Toggle | Verb::Choice))
    }

    pub fn claims(&self) -> usize {
        self.instructions.iter().filter(|it| it.verb == Verb::Claim).count()
    }

    /// Whether the picture changes with the runs, and with the step being shown.
    pub fn uses_runs(&self) -> bool {
        let shown = self.instructions.iter().filter(|it| it.verb != Verb::Claim);
        let bodies = self.definitions.iter().map(|defined| &defined.body);
        let mut names =
            shown.flat_map(Instruction::formulas).chain(bodies).flat_map(Expression::names);
        names.any(|found| runs::index(found.0).is_some())
    }
}

impl Study {
    /// Whether the sheet has no objective. Then `problem` is a placeholder, and there is nothing to run.
    pub fn only_draws(&self) -> bool {
        self.plans.is_empty()
    }

    /// Whether the problem's plot is shown. If not, the drawing stands in its place.
    pub fn has_plot(&self) -> bool {
        !self.only_draws() && !self.show.contains(&Panel::Drawing)
    }

    /// Makes all the runs, to their ends.
    pub fn solve(&self) -> Vec<Trace> {
        self.plans.iter().map(|plan| switchback_solver::solve(&self.problem, plan)).collect()
    }

    /// The sheet's values, given its runs and the step being shown. None stands for their ends.
    pub fn evaluation<'a>(&'a self, traces: &'a [Trace], step: Option<usize>) -> Evaluation<'a> {
        Evaluation::new(self, traces, step)
    }

    /// The errors that show when the drawing is worked out before any run has taken a step.
    pub(crate) fn faults(&self) -> Vec<Diagnostic> {
        if self.drawing.instructions.is_empty() {
            return Vec::new();
        }
        self.evaluation(&[], None).picture().errors
    }
}
