//! Tests of the sheet crate, through its public interface.

mod drawing;
mod editing;
mod limits;
mod links;
mod properties;
mod reading;
mod stored;
mod studies;

use switchback_sheet::{Study, read};
use switchback_solver::Sense;

fn study(text: &str) -> Study {
    let sheet = read(text);
    sheet.study.unwrap_or_else(|| panic!("{text}\n{:?}", sheet.errors))
}

/// The problem in one line: `min f | g <= 0 | h = 0 over x y`.
fn summary(study: &Study) -> String {
    let problem = &study.problem;
    let text = |function: &switchback_solver::Function| function.text(&problem.variables);
    let mut parts = vec![match problem.sense {
        Sense::Minimize => format!("min {}", text(&problem.objective)),
        Sense::Maximize => format!("max {}", text(&problem.objective.negated())),
    }];
    for constraint in &problem.constraints {
        parts.push(format!(
            "{} {} 0",
            text(&constraint.function),
            if constraint.is_equality() { "=" } else { "<=" }
        ));
    }
    format!("{} over {}", parts.join(" | "), problem.variables.join(" "))
}

/// The rows of a table, in which `⏎` stands for a line end.
fn rows(table: &str) -> impl Iterator<Item = String> {
    table.lines().map(str::trim).filter(|row| !row.is_empty()).map(|row| row.replace('⏎', "\n"))
}
