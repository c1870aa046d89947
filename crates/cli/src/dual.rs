//! `switchback dual`: the primal and dual optima of a sheet, and the gap between them.

use std::path::Path;

use serde_json::{Value, json};
use switchback_solver::Vector;
use switchback_solver::duality::{Analysis, Standing, analyse};
use switchback_solver::notation::{plain, point};

use crate::layout::{number, paragraph};
use crate::{Failure, Report, input};

pub fn run(file: &Path) -> Result<Analysis, Failure> {
    let study = input::study(file)?;
    Ok(analyse(&study.problem, &study.priced_constraints()))
}

impl Report for Analysis {
    fn json(&self) -> Value {
        let (problem, priced) = (&self.dual.problem, &self.dual.priced);
        let entries = |w: &Vector| priced.iter().map(|&i| w[i]).collect::<Vec<_>>();
        json!({
            "primal": problem.sense.signed(self.primal.value) + 0.0,
            "dual": problem.sense.signed(self.value) + 0.0,
            "gap": self.gap(),
            "multipliers": self.multipliers.as_ref().map(entries),
            "priced": priced,
            "x": self.primal.minimiser().map(Vector::as_slice),
            "primal_standing": self.primal.standing.id(),
            "dual_standing": self.standing.id(),
            "message": plain(&self.conclusion()),
        })
    }

    fn text(&self) -> String {
        let (dual, problem) = (&self.dual, &self.dual.problem);
        let line = |symbol: &str, value: f64, place: Option<String>, standing: &Standing| {
            let place = place.filter(|place| !place.is_empty());
            let place = place.map(|place| format!(" at {place}")).unwrap_or_default();
            let value = number(problem.sense.signed(value));
            format!("{symbol}* = {value}{place} ({})", standing.phrase(problem))
        };
        let names: Vec<String> =
            dual.priced.iter().map(|&i| format!("${}$", problem.constraints[i].name)).collect();
        let names = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
        let (x, w) = (self.primal.minimiser().map(point), self.multipliers.as_ref());
        [
            paragraph("Priced  ", &names),
            paragraph("Primal  ", &line("f", self.primal.value, x, &self.primal.standing)),
            paragraph(
                "Dual    ",
                &line("q", self.value, w.map(|w| dual.listed(w)), &self.standing),
            ),
            paragraph("Gap     ", &self.gap().map_or("undefined".to_owned(), number)),
            "\n".to_owned() + &paragraph("", &self.conclusion()),
        ]
        .concat()
    }
}
