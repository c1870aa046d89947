//! The box that a method searches in: what the linear constraints enclose, closed where they leave
//! it open by the sheet's view, or else at a generous distance from the start.

use super::polygons;
use crate::notation::{list, number};
use crate::optimality::gauge::axis;
use crate::qp::{Outcome, Program, Row};
use crate::structure::{fate, symbol};
use crate::{Constraint, Function, Problem, Relation, Shape, Step, Stop, Tone, Vector};

/// Without a view, the box reaches this many times the size of the start.
const REACH: f64 = 10.0;

pub(crate) struct Frame {
    pub sides: Vec<[f64; 2]>,
    /// The linear constraints, and then the sides that were added.
    pub rows: Vec<Row>,
    /// Which constraints the first rows are.
    pub linear: Vec<usize>,
    description: String,
}

/// normalᵀx ≤ bound
pub(crate) fn at_most(normal: Vector, bound: f64) -> Row {
    Row { normal, relation: Relation::Inequality, bound, price: f64::INFINITY }
}

/// The constraint xⱼ ≤ end if the sign is 1, and xⱼ ≥ end if it is −1.
pub(crate) fn side(n: usize, j: usize, sign: f64, end: f64) -> Constraint {
    let function = Function::offset(n, j, end).scaled(sign);
    Constraint { name: String::new(), function, relation: Relation::Inequality }
}

/// The problem's linear constraints: their places, and their rows.
pub(crate) fn linear_rows(problem: &Problem) -> (Vec<usize>, Vec<Row>) {
    let origin = vec![0.0; problem.dimension()];
    let linear = problem.constraints.iter().enumerate().filter(|(_, c)| c.function.is_affine());
    let rows = linear.map(|(i, constraint)| {
        let (value, normal) = constraint.function.gradient(&origin);
        (i, Row { relation: constraint.relation, ..at_most(normal, -value) })
    });
    rows.unzip()
}

/// These ranges with their infinite ends replaced.
pub(super) fn seen(problem: &Problem, ranges: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let reach = REACH * problem.start.amax().max(1.0);
    let close = |(j, &[low, high]): (usize, &[f64; 2])| {
        let around = [problem.start[j] - reach, problem.start[j] + reach];
        let [left, right] = problem.view[j].unwrap_or(around);
        match (low.is_finite(), high.is_finite()) {
            (true, true) => [low, high],
            (true, false) => [low, if right > low { right } else { low + right - left }],
            (false, true) => [if left < high { left } else { high + left - right }, high],
            (false, false) => [left, right],
        }
    };
    ranges.iter().enumerate().map(close).collect()
}

impl Frame {
    pub fn of(problem: &Problem) -> Result<Frame, Stop> {
        let n = problem.dimension();
        let (_, rows) = linear_rows(problem);
        let end = |j: usize, sign: f64| {
            let program = Program { rows: rows.clone(), ..Program::linear(-sign * axis(n, j)) };
            match program.solve_from(&problem.start) {
                Outcome::Optimal(solution) => Ok(solution.x[j]),
                Outcome::Infeasible => Err(fate::empty(problem)),
                _ => Ok(sign * f64::INFINITY),
            }
        };
        let enclosed: Vec<[f64; 2]> =
            (0..n).map(|j| Ok([end(j, -1.0)?, end(j, 1.0)?])).collect::<Result<_, Stop>>()?;
        Ok(Frame::within(problem, &enclosed))
    }

    /// The box made by closing these ranges, which the constraints must imply.
    pub fn within(problem: &Problem, enclosed: &[[f64; 2]]) -> Frame {
        let (n, (linear, mut rows)) = (problem.dimension(), linear_rows(problem));
        let sides = seen(problem, enclosed);
        for j in 0..n {
            for (end, sign) in [(0, -1.0), (1, 1.0)] {
                if enclosed[j][end].is_infinite() {
                    rows.push(at_most(sign * axis(n, j), sign * sides[j][end]));
                }
            }
        }
        let range = |(name, [low, high]): (&String, &[f64; 2])| {
            format!("${} ≤ {} ≤ {}$", number(*low), symbol(name), number(*high))
        };
        let mut ranges: Vec<String> =
            problem.variables.iter().zip(&sides).take(3).map(range).collect();
        ranges.extend((n > 3).then(|| "so on".to_owned()));
        Frame { sides, rows, linear, description: list(&ranges, "and") }
    }

    /// The sides that the user did not ask for.
    pub fn added(&self) -> &[Row] {
        &self.rows[self.linear.len()..]
    }

    /// The added sides as constraints.
    pub fn walls(&self) -> Vec<Constraint> {
        let wall = |row: &Row| {
            let j = row.normal.iamax();
            side(row.normal.len(), j, row.normal[j], row.normal[j] * row.bound)
        };
        self.added().iter().map(wall).collect()
    }

    /// " within the box", where that is a restriction.
    pub fn scope(&self) -> &'static str {
        if self.added().is_empty() { "" } else { " within the box" }
    }

    /// States and draws the box on step 0.
    pub fn show(&self, start: Step) -> Step {
        let sentence = match self.added() {
            [] => format!("The constraints enclose the box {}.", self.description),
            _ => format!(
                "The method needs a bounded region, so it keeps to the box {}; bounds or a `view` \
                 change it.",
                self.description
            ),
        };
        let mut start = crate::methods::downhill::remark(start, &sentence);
        if let Some(shape) = self.part(&[]) {
            start = start.mark(shape, Tone::Reference, "box");
        }
        start
    }

    /// What these rows leave of the box, where that can be drawn.
    pub fn part(&self, rows: &[Row]) -> Option<Shape> {
        polygons::region(&self.sides, rows)
    }

    /// Adds a warning to the end of a run whose answer may be held back by the box.
    pub fn warn(&self, mut stop: Stop, x: &Vector) -> Stop {
        let width = self.sides.iter().map(|[low, high]| high - low).fold(0.0, f64::max);
        if self.added().iter().any(|row| row.bound - row.normal.dot(x) <= 1e-4 * width) {
            stop.message += " But the answer touches the edge of the box, so better points may \
                             lie outside it: widen the `view`, or add bounds.";
        }
        stop
    }
}
