//! A problem in the one form that every method sees: minimise f subject to g ≤ 0 and h = 0.

use crate::structure::companion;
use crate::{Function, Vector};

/// What the user asked for. A maximum is sought by minimising −f.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sense {
    #[default]
    Minimize,
    Maximize,
}

impl Sense {
    /// Turns a value of the minimised function into the user's, and back.
    pub fn signed(self, value: f64) -> f64 {
        match self {
            Sense::Minimize => value,
            Sense::Maximize => -value,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// g(x) ≤ 0
    Inequality,
    /// h(x) = 0
    Equality,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Constraint {
    /// `g_1`, `g_2`, … or `h_1`, …, to be put between dollars as [`crate::notation`] describes.
    pub name: String,
    pub function: Function,
    pub relation: Relation,
}

impl Constraint {
    pub fn is_equality(&self) -> bool {
        self.relation == Relation::Equality
    }

    /// The symbol of its multiplier: `μ_2` for `g_2`, and `λ_1` for `h_1`.
    pub fn multiplier(&self) -> String {
        companion(if self.is_equality() { 'λ' } else { 'μ' }, self)
    }

    /// By how much the constraint fails when its function has this value. NaN stays NaN.
    pub fn excess(&self, value: f64) -> f64 {
        if self.is_equality() || value.is_nan() || value > 0.0 { value.abs() } else { 0.0 }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub variables: Vec<String>,
    pub sense: Sense,
    /// The function to minimise: already negated when the user maximises.
    pub objective: Function,
    /// In the user's order, which is also the order of every vector of multipliers.
    pub constraints: Vec<Constraint>,
    /// Which variables must be whole numbers.
    pub integer: Vec<bool>,
    pub start: Vector,
    /// Where a one-variable method looks.
    pub bracket: Option<[f64; 2]>,
    /// Where a global method looks: a range for each variable that has been given one.
    pub view: Vec<Option<[f64; 2]>>,
}

impl Problem {
    /// An unconstrained problem. `objective` is the user's function, with the user's sign.
    pub fn new(variables: Vec<String>, sense: Sense, objective: Function, start: Vector) -> Self {
        Problem {
            integer: vec![false; variables.len()],
            view: vec![None; variables.len()],
            variables,
            sense,
            objective: match sense {
                Sense::Minimize => objective,
                Sense::Maximize => objective.negated(),
            },
            constraints: Vec::new(),
            start,
            bracket: None,
        }
    }

    /// Adds a constraint, named by its place among those of its kind.
    pub fn constrain(&mut self, function: Function, relation: Relation) {
        let count = self.constraints.iter().filter(|c| c.relation == relation).count();
        let name = relation.name(count);
        self.constraints.push(Constraint { name, function, relation });
    }

    pub fn dimension(&self) -> usize {
        self.variables.len()
    }

    /// The objective, then the constraints.
    pub fn functions(&self) -> impl Iterator<Item = &Function> + Clone {
        [&self.objective].into_iter().chain(self.constraints.iter().map(|c| &c.function))
    }

    /// What one evaluation of the whole problem costs.
    pub fn operations(&self) -> usize {
        self.functions().map(Function::operations).sum()
    }

    /// The largest amount by which a constraint fails at x; NaN if one is undefined.
    pub fn violation(&self, x: &Vector) -> f64 {
        self.constraints
            .iter()
            .map(|c| c.excess(c.function.value(x.as_slice())))
            .fold(0.0, |worst, v| if v > worst || v.is_nan() { v } else { worst })
    }
}

impl Relation {
    /// The name of the constraint that has `earlier` others of its kind before it.
    pub fn name(self, earlier: usize) -> String {
        let letter = if self == Relation::Equality { 'h' } else { 'g' };
        crate::notation::indexed(&letter.to_string(), earlier + 1)
    }
}
