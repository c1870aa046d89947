//! What a sound sheet asks for: a problem, the runs to make on it, and how to show them.

use std::sync::Arc;

use switchback_solver::{Function, Plan, Problem};

use crate::drawing::Drawing;

#[derive(Clone, Debug)]
pub struct Study {
    /// The bounds 0 ≤ x ≤ 1 of `binary` variables follow the typed constraints.
    pub problem: Arc<Problem>,
    /// One for each `method` line, or `auto` alone. Empty if the sheet only draws.
    pub plans: Vec<Plan>,
    /// One for each variable.
    pub view: Vec<Option<[f64; 2]>>,
    /// Whether the two axes may have different scales.
    pub stretch: bool,
    /// Empty without a `show` line.
    pub show: Vec<Panel>,
    pub fit: Option<Fit>,
    pub drawing: Arc<Drawing>,
    /// For each typed constraint, whether the dual prices it.
    pub priced: Vec<bool>,
}

impl Study {
    /// The indices of the constraints that the dual prices.
    pub fn priced_constraints(&self) -> Vec<usize> {
        (0..self.priced.len()).filter(|&i| self.priced[i]).collect()
    }

    /// Which of contours, surface and basins the plot shows. One variable has no surface.
    pub fn picture(&self) -> Panel {
        let replaces_contours = |panel: &Panel| {
            *panel == Panel::Basins || (*panel == Panel::Surface && self.problem.dimension() > 1)
        };
        self.show.iter().copied().find(replaces_contours).unwrap_or(Panel::Contours)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Panel {
    Contours,
    Surface,
    Basins,
    GradientField,
    Curvature,
    Convergence,
    LineSearch,
    Table,
    Step,
    Details,
    Kkt,
    Dual,
    Fit,
    /// The sheet's drawing, in place of the plot.
    Drawing,
    Tree,
}

/// The data and the model of an objective that sums a loss of `model(input) − output`.
#[derive(Clone, Debug)]
pub struct Fit {
    pub inputs: Vec<f64>,
    pub outputs: Vec<f64>,
    pub input_name: String,
    pub output_name: String,
    /// A function of the problem's variables and then the input.
    pub model: Function,
}
