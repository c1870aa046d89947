//! `switchback check`: finds all that would fail a build, with no app and nothing written.

use std::path::Path;

use serde_json::{Value, json};
use switchback_course::Census;
use switchback_solver::notation::count;

use crate::{Failure, Report, build};

pub fn run(folder: &Path) -> Result<Census, Failure> {
    switchback_course::check(&build::sources(folder)?)
        .map_err(|faults| build::refusal(folder, &faults))
}

impl Report for Census {
    fn json(&self) -> Value {
        json!({ "lectures": self.lectures, "figures": self.figures, "exercises": self.exercises })
    }

    fn text(&self) -> String {
        format!(
            "No faults in {}, with {} and {}.\n",
            count(self.lectures, "lecture"),
            count(self.figures, "figure"),
            count(self.exercises, "checked exercise")
        )
    }
}
