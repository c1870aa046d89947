//! Tests as data. A row is `objective | constraints | point | expectations…`, with `;` between
//! constraints and `max ` before an objective that is maximised.

use std::sync::Arc;

use switchback_solver::{Problem, Sense};

use crate::common::stated;

#[derive(Clone, Debug)]
pub struct Row {
    pub line: String,
    pub sense: Sense,
    pub objective: String,
    pub constraints: Vec<String>,
    pub point: Vec<f64>,
    pub expected: Vec<String>,
}

pub fn numbers(text: &str) -> Vec<f64> {
    text.split(',').map(|number| number.trim().parse().expect(text)).collect()
}

pub fn rows(table: &str) -> Vec<Row> {
    let lines = table.lines().map(str::trim).filter(|l| !l.is_empty() && !l.starts_with('#'));
    lines.map(Row::new).collect()
}

impl Row {
    pub fn new(line: &str) -> Row {
        let cells: Vec<&str> = line.split('|').map(str::trim).collect();
        let (sense, objective) = match cells[0].strip_prefix("max ") {
            Some(rest) => (Sense::Maximize, rest),
            None => (Sense::Minimize, cells[0]),
        };
        Row {
            line: line.to_owned(),
            sense,
            objective: objective.to_owned(),
            constraints: cells[1].split(';').filter(|c| !c.is_empty()).map(String::from).collect(),
            point: numbers(cells[2]),
            expected: cells[3..].iter().map(|&cell| cell.to_owned()).collect(),
        }
    }

    pub fn problem(&self) -> Arc<Problem> {
        let constraints: Vec<&str> = self.constraints.iter().map(String::as_str).collect();
        stated(self.sense, &self.objective, &constraints, &self.point)
    }

    /// The same problem with f scaled and shifted, and the constraints scaled and in reverse order.
    pub fn disguised(&self, scale: f64, shift: f64, constraint_scales: [f64; 2]) -> Problem {
        let mut problem = Problem::clone(&self.problem());
        problem.objective = problem.objective.scaled(scale).shifted(shift);
        for (i, constraint) in problem.constraints.iter_mut().enumerate() {
            constraint.function = constraint.function.scaled(constraint_scales[i % 2]);
        }
        problem.constraints.reverse();
        problem
    }
}

/// Runs a test on every row, and reports all the rows that fail.
#[track_caller]
pub fn check(table: &str, mut test: impl FnMut(&Row) -> Result<(), String>) {
    let rows = rows(table);
    let fault = |row: &Row| test(row).err().map(|fault| format!("{:.200}\n    {fault}", row.line));
    let faults: Vec<String> = rows.iter().filter_map(fault).collect();
    assert!(!rows.is_empty());
    assert!(faults.is_empty(), "{} of {} fail:\n{}", faults.len(), rows.len(), faults.join("\n"));
}

pub fn ensure(holds: bool, fault: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault()) }
}
