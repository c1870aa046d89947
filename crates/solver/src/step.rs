//! One step of a method: where it went, why, and what it saw on the way.

use std::sync::Arc;

use crate::inset::Sketch;
use crate::{Entry, Field, Inset, Iterate, Mark, Matrix, Partition, Shape, Tone, Vector};

#[derive(Clone, Debug)]
pub struct Step {
    /// Where the step ends.
    pub x: Vector,
    /// Why this step was taken, with its own numbers, in [`crate::notation`].
    pub explanation: String,
    /// The line of the pseudocode that decided it, counted from 1; 0 for none.
    pub line: usize,
    /// The method whose pseudocode `line` counts in, where the run hands its steps to another.
    pub delegate: Option<&'static Entry>,
    pub phase: Phase,
    /// Named numbers, vectors and matrices. Names are in [`crate::notation`].
    pub quantities: Vec<(&'static str, Quantity)>,
    pub marks: Vec<Mark>,
    /// Read through [`crate::Trace::inset`].
    pub(crate) sketch: Option<Sketch>,
    /// The method's own estimates, one for each of the problem's constraints.
    pub multipliers: Option<Vector>,
    pub search: Option<Box<LineSearch>>,
    /// The steps of an inner solve or the updates of a pass, from the previous iterate to `x`.
    pub inner: Vec<Step>,
    /// The boxes into which the method has divided the space.
    pub partition: Option<Partition>,
    /// Proved bounds on the optimum over the first of those boxes, in the user's sign.
    pub bounds: Option<[f64; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// Phase I: looking for a point that the method can start from.
    Feasibility,
    Optimality,
}

#[derive(Clone, Debug)]
pub enum Quantity {
    Number(f64),
    Vector(Vector),
    /// A symmetric one is shown with its eigenvalues and condition number.
    Matrix(Matrix),
    Text(String),
    Table(Box<Table>),
}

/// Numbers under headings, such as a simplex tableau.
#[derive(Clone, Debug)]
pub struct Table {
    pub columns: Vec<String>,
    pub rows: Vec<String>,
    pub cells: Matrix,
    /// The (row, column) to point out.
    pub pivot: Option<(usize, usize)>,
}

/// A search along φ(α) = F(origin + α·direction), with every trial in order.
#[derive(Clone, Debug)]
pub struct LineSearch {
    pub origin: Vector,
    pub direction: Vector,
    /// F, where it is not the objective.
    pub merit: Option<Arc<dyn Field>>,
    /// The value that decrease is measured from: φ(0), or more under a nonmonotone rule.
    pub reference: f64,
    /// φ′(0); NaN for a search that uses no slopes.
    pub slope: f64,
    /// σ in the test φ(α) ≤ reference + σαφ′(0), if the rule has that test.
    pub sigma: Option<f64>,
    pub curvature: Option<Curvature>,
    pub trials: Vec<Trial>,
    /// The length taken; none if the search failed or waits for the user.
    pub alpha: Option<f64>,
}

/// The test that keeps a step from being too short.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Curvature {
    /// φ′(α) ≥ cφ′(0)
    Wolfe(f64),
    /// |φ′(α)| ≤ c|φ′(0)|
    StrongWolfe(f64),
    /// φ(α) ≥ φ(0) + cαφ′(0)
    Goldstein(f64),
}

#[derive(Clone, Debug)]
pub struct Trial {
    pub alpha: f64,
    pub value: f64,
    /// What the rule made of it, in a few words: "too long", "accepted".
    pub outcome: &'static str,
}

impl LineSearch {
    pub fn point(&self, alpha: f64) -> Vector {
        &self.origin + alpha * &self.direction
    }
}

impl Step {
    pub(crate) fn to(x: Vector, line: usize, explanation: impl Into<String>) -> Step {
        Step {
            x,
            explanation: explanation.into(),
            line,
            delegate: None,
            phase: Phase::Optimality,
            quantities: Vec::new(),
            marks: Vec::new(),
            sketch: None,
            multipliers: None,
            search: None,
            inner: Vec::new(),
            partition: None,
            bounds: None,
        }
    }

    pub(crate) fn with(mut self, name: &'static str, quantity: impl Into<Quantity>) -> Step {
        self.quantities.push((name, quantity.into()));
        self
    }

    pub(crate) fn mark(mut self, shape: Shape, tone: Tone, label: impl Into<String>) -> Step {
        self.marks.push(Mark { shape, tone, label: label.into() });
        self
    }

    /// Gives the step an inset. `draw` runs only when it is shown, and is handed the run so far.
    pub(crate) fn inset(
        mut self,
        draw: impl Fn(&[Arc<Iterate>]) -> Option<Inset> + Send + Sync + 'static,
    ) -> Step {
        self.sketch = Some(Sketch(Arc::new(draw)));
        self
    }

    /// A measure of the memory that the step's detail takes.
    pub(crate) fn parts(&self) -> usize {
        let trials = self.search.as_ref().map_or(0, |search| 2 + search.trials.len() / 4);
        let inner: usize = self.inner.iter().map(|step| 2 + step.parts()).sum();
        self.marks.len() + self.quantities.len() + trials + inner
    }

    /// The step without its detail.
    pub(crate) fn bare(&self) -> Step {
        let bare = Step::to(self.x.clone(), self.line, self.explanation.as_str());
        Step {
            delegate: self.delegate,
            phase: self.phase,
            multipliers: self.multipliers.clone(),
            partition: self.partition.clone(),
            bounds: self.bounds,
            ..bare
        }
    }

    /// The quantity of this name, if the step has it.
    pub fn quantity(&self, name: &str) -> Option<&Quantity> {
        self.quantities.iter().find(|(n, _)| *n == name).map(|(_, quantity)| quantity)
    }
}

impl From<f64> for Quantity {
    fn from(number: f64) -> Self {
        Quantity::Number(number)
    }
}

impl From<Vector> for Quantity {
    fn from(vector: Vector) -> Self {
        Quantity::Vector(vector)
    }
}

impl From<Matrix> for Quantity {
    fn from(matrix: Matrix) -> Self {
        Quantity::Matrix(matrix)
    }
}

impl From<String> for Quantity {
    fn from(text: String) -> Self {
        Quantity::Text(text)
    }
}
