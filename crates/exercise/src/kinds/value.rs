//! A number, a vector or a matrix, and the slips that lead to another.

use std::sync::Arc;

use switchback_formula::{Diagnostic, Sort};
use switchback_solver::notation::{list, number};
use switchback_solver::optimality::{judge, snap};
use switchback_solver::{Problem, Vector};

use super::Kind;
use crate::entries::{Entries, Shape};
use crate::names::Names;
use crate::question::Setup;
use crate::source::Line;
use crate::tolerance::Tolerance;
use crate::{Feedback, Input, Mark};

/// The numbers that are wanted, and those that the author expects instead.
pub(crate) struct Target {
    pub shape: Shape,
    pub wanted: Vec<f64>,
    pub listed: Vec<Vec<f64>>,
    pub tolerance: Tolerance,
}

impl Target {
    pub fn read(setup: &Setup) -> Result<Target, Diagnostic> {
        let line = setup.answer();
        let answer =
            Entries::numbers(&line.text, &mut setup.names(&[])).map_err(|why| line.fault(why))?;
        let shape = answer.shape();
        Ok(Target {
            shape,
            wanted: answer.values(),
            listed: listed(setup, shape)?,
            tolerance: setup.tolerance,
        })
    }

    pub fn typed(&self, text: &str) -> Result<Entries, String> {
        let typed = Entries::numbers(text, &mut Names::new(&[]))?;
        self.shape.expect(&typed, "number")?;
        Ok(typed)
    }

    /// Judges an answer, and asks `slip` what went wrong if nothing simpler explains it.
    pub fn check(&self, text: &str, slip: &dyn Fn(&Entries) -> String) -> Result<Feedback, String> {
        let typed = self.typed(text)?;
        let mark = self.tolerance.mark(&typed.all, &typed.values(), &self.wanted);
        Ok(match (mark, self.listed_as(&typed)) {
            (Mark::Right, _) => Feedback::right(),
            (_, Some(index)) => Feedback::listed(index),
            (Mark::Close, _) => Mark::Close.because(self.tolerance.ask_for_more()),
            _ => Mark::Wrong.because(slip(&typed)),
        })
    }

    pub fn listed_as(&self, typed: &Entries) -> Option<usize> {
        let values = typed.values();
        self.listed
            .iter()
            .position(|wrong| self.tolerance.mark(&typed.all, &values, wrong) == Mark::Right)
    }

    pub fn samples(&self) -> Vec<String> {
        let typed = |values: &Vec<f64>| {
            let row =
                |row: &[f64]| row.iter().map(|v| format!("{v:?}")).collect::<Vec<_>>().join(", ");
            format!(
                "[{}]",
                values.chunks(self.shape.columns).map(row).collect::<Vec<_>>().join("; ")
            )
        };
        [&self.wanted].into_iter().chain(&self.listed).map(typed).collect()
    }

    /// Signs, order and scale: the slips that any set of numbers can suffer.
    pub fn plain_slip(&self, values: &[f64]) -> Option<String> {
        let (wanted, n) = (&self.wanted, values.len());
        let agree = |a: &[f64], b: &[f64]| self.tolerance.agree(a, b);
        let changed = |values: &[f64], f: &dyn Fn(f64) -> f64| {
            values.iter().map(|&v| f(v)).collect::<Vec<_>>()
        };
        let sorted = |values: &[f64]| {
            let mut values = values.to_vec();
            values.order_by(f64::total_cmp);
            values
        };
        let Shape { rows, columns } = self.shape;
        let transposed: Vec<f64> = (0..n).map(|i| values[i % rows * columns + i / rows]).collect();
        let largest = (0..n).max_by(|&i, &j| wanted[i].abs().total_cmp(&wanted[j].abs()))?;
        let factor = values[largest] / wanted[largest];
        let is_likely = n > 1 || [2.0, 0.5].iter().any(|&likely| agree(&[factor], &[likely]));
        Some(if agree(values, wanted) {
            "That is near, but it is another number. An exact form has to be exact.".to_owned()
        } else if agree(&changed(values, &|v| -v), wanted) {
            if n == 1 { "Check the sign." } else { "Check the signs: they are all reversed." }
                .to_owned()
        } else if rows == columns && agree(&transposed, wanted) {
            "Rows and columns have changed places: that is the transpose.".to_owned()
        } else if agree(&sorted(values), &sorted(wanted)) {
            "The numbers are right, but some are swapped.".to_owned()
        } else if agree(&changed(values, &f64::abs), &changed(wanted, &f64::abs)) {
            format!("Check the sign of {}.", self.differing(values))
        } else if n == 1 && values[0] != 0.0 && agree(&[1.0 / values[0]], wanted) {
            "That is the reciprocal: a fraction is upside down.".to_owned()
        } else if is_likely
            && factor.is_normal()
            && (factor - 1.0).abs() > 0.05
            && agree(&changed(values, &|v| v / factor), wanted)
        {
            format!(
                "That is {} times the answer. Look for a factor that was lost or added.",
                number(factor)
            )
        } else {
            return None;
        })
    }

    /// Which entries are wrong, if some are right.
    pub fn whereabouts(&self, values: &[f64]) -> String {
        match (0..values.len()).any(|i| self.agrees_at(values, i)) {
            true => format!("Partly right. Look again at {}.", self.differing(values)),
            false => "Not right.".to_owned(),
        }
    }

    fn agrees_at(&self, values: &[f64], i: usize) -> bool {
        self.tolerance.agree(&values[i..=i], &self.wanted[i..=i])
    }

    fn differing(&self, values: &[f64]) -> String {
        let places: Vec<usize> =
            (0..values.len()).filter(|&i| !self.agrees_at(values, i)).collect();
        name_entries(self.shape, &places)
    }
}

/// "entry 2", "entries (1, 2) and (2, 1)".
pub(crate) fn name_entries(shape: Shape, places: &[usize]) -> String {
    let name = |i: &usize| match shape.rows {
        1 => (i + 1).to_string(),
        _ => format!("({}, {})", i / shape.columns + 1, i % shape.columns + 1),
    };
    let names: Vec<String> = places.iter().map(name).collect();
    format!("{} {}", if names.len() == 1 { "entry" } else { "entries" }, list(&names, "and"))
}

/// The values of the `wrong` lines.
pub(crate) fn listed(setup: &Setup, shape: Shape) -> Result<Vec<Vec<f64>>, Diagnostic> {
    let read = |line: &Line| {
        let wrong = Entries::numbers(&line.text, &mut setup.names(&[]));
        let values =
            wrong.and_then(|wrong| shape.expect(&wrong, "number").map(|()| wrong.values()));
        values.map_err(|why| line.fault(why))
    };
    setup.exercise.wrong.iter().map(read).collect()
}

/// The constraint that x breaks by the most, if it does so by more than moving `reach` could mend.
pub(crate) fn broken_constraint(problem: &Problem, x: &[f64], reach: f64) -> Option<usize> {
    let distance = |i: usize| {
        let (value, normal) = problem.constraints[i].function.gradient(x);
        problem.constraints[i].excess(value) / normal.lp_norm(1).max(1e-9)
    };
    let broken = (0..problem.constraints.len()).filter(|&i| distance(i) > reach.max(1e-9));
    broken.max_by(|&i, &j| distance(i).total_cmp(&distance(j)))
}

pub(crate) struct Value {
    target: Target,
    /// The sheet's problem, if the answer is a KKT point of it.
    problem: Option<Arc<Problem>>,
}

impl Value {
    pub fn new(setup: &Setup) -> Result<Value, Diagnostic> {
        let target = Target::read(setup)?;
        let is_solved = |problem: &Arc<Problem>| {
            target.shape == Shape { rows: 1, columns: problem.dimension() }
                && judge(problem, &Vector::from_column_slice(&target.wanted)).solution.is_some()
        };
        let problem = setup.study.as_ref().map(|study| study.problem.clone()).filter(is_solved);
        Ok(Value { target, problem })
    }

    fn constraint_slip(&self, values: &[f64]) -> Option<String> {
        let (problem, x) = (self.problem.as_ref()?, Vector::from_column_slice(values));
        let reach = 2.0 * self.target.tolerance.allowance(x.amax());
        let broken = broken_constraint(problem, values, reach)?;
        let mut relaxed = Problem::clone(problem);
        let name = relaxed.constraints.remove(broken).name;
        let all: Vec<usize> = (0..x.len()).collect();
        let meant = snap(&relaxed, &x, &all, &vec![reach; x.len()]);
        Some(match judge(&relaxed, &meant).solution {
            Some(_) => format!(
                "That is what comes out if the constraint ${name}$ is left out, and it breaks ${name}$."
            ),
            None => format!("That point breaks the constraint ${name}$."),
        })
    }
}

impl Kind for Value {
    fn input(&self) -> Input {
        Input::Typed(self.target.shape.describe("number"))
    }

    fn check(&self, typed: &str) -> Result<Feedback, String> {
        self.target.check(typed, &|typed| {
            let values = typed.values();
            let constraint = self.constraint_slip(&values);
            let left_out = constraint.clone().filter(|slip| slip.contains("left out"));
            let slip = left_out.or_else(|| self.target.plain_slip(&values)).or(constraint);
            slip.unwrap_or_else(|| self.target.whereabouts(&values))
        })
    }

    fn samples(&self) -> Vec<String> {
        self.target.samples()
    }

    fn results(&self) -> Vec<(&'static str, Vec<f64>)> {
        vec![("answer", self.target.wanted.clone())]
    }
}
