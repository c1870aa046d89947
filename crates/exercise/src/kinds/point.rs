//! Any point that meets the goals. The author's answer only shows that there is one.

use std::sync::Arc;

use switchback_formula::Diagnostic;
use switchback_solver::notation::point;
use switchback_solver::optimality::{judge, snap};
use switchback_solver::{Problem, Vector};

use super::Kind;
use super::value::Target;
use crate::condition::Property;
use crate::entries::{Entries, Entry};
use crate::names::Names;
use crate::question::Setup;
use crate::tolerance::Literal;
use crate::{Feedback, Input, Mark};

pub(crate) struct Point {
    target: Target,
    /// Empty without a problem.
    sheet: String,
    problem: Option<Arc<Problem>>,
    property: Property,
}

/// The coordinates in a typed answer, for showing it on a plot.
pub fn read_point(typed: &str) -> Option<Vector> {
    let entries = Entries::numbers(typed, &mut Names::new(&[])).ok()?;
    (entries.rows == 1).then(|| Vector::from_vec(entries.values()))
}

impl Point {
    pub fn new(setup: &Setup) -> Result<Point, Diagnostic> {
        let target = Target::read(setup)?;
        let problem = setup
            .study
            .as_ref()
            .filter(|study| !study.only_draws())
            .map(|study| study.problem.clone());
        let variables = match (&problem, target.wanted.len()) {
            (Some(problem), _) => problem.variables.clone(),
            (None, n @ ..=3) => ["x", "y", "z"][..n].iter().map(|&name| name.to_owned()).collect(),
            (None, n) => (1..=n).map(|i| format!("x{i}")).collect(),
        };
        if target.shape.rows > 1 || variables.len() != target.wanted.len() {
            return Err(setup
                .answer()
                .fault(format!("A point has a number for each of {}.", variables.join(", "))));
        }
        let sheet = if problem.is_some() { setup.sheet.clone() } else { String::new() };
        // Goals are evaluated in a sheet, so without a problem they get one that says nothing.
        let blank = switchback_sheet::read(&format!(
            "{}\nvariables {}\nminimize 0",
            setup.sheet,
            variables.join(", ")
        ));
        let fault =
            || setup.answer().fault(blank.errors.first().map_or("", |error| &error.message));
        let study = setup.study.as_ref().or(blank.study.as_ref()).ok_or_else(fault)?;
        let property = Property::new(&setup.exercise.goals, study.clone());
        property.holds_at(&Vector::from_column_slice(&target.wanted))?;
        Ok(Point { target, sheet, problem, property })
    }

    /// Whether some point that x may have been rounded from, by at most `reach`, meets the goals.
    fn stands_for_one(&self, x: &Vector, reach: &Vector) -> bool {
        // Snapping measures in an ellipse, which must cover the corners of the box.
        let wide = reach * (x.len() as f64).sqrt();
        let all: Vec<usize> = (0..x.len()).collect();
        let snapped = self.problem.as_ref().map(|problem| snap(problem, x, &all, wide.as_slice()));
        let is_near = |y: &Vector| (0..x.len()).all(|i| (y[i] - x[i]).abs() <= reach[i]);
        let candidates =
            [x.clone()].into_iter().chain(snapped).chain(self.property.exact_forms(x, reach));
        candidates.filter(is_near).any(|y| self.property.holds_at(&y) == Ok(true))
    }

    /// How far each coordinate may be from what it stands for. `generous` takes two digits at their word.
    fn reach(&self, typed: &Entries, x: &Vector, generous: bool) -> Vector {
        let one = |(entry, value): (&Entry, &f64)| {
            let literal = Literal::read(&entry.text);
            let is_decimal = literal.is_some() || entry.text.contains('.');
            let usual =
                if is_decimal { self.target.tolerance.allowance(*value).min(0.499) } else { 0.0 };
            let short = literal.filter(|literal| generous && literal.significant >= 2);
            usual
                .max(short.map_or(0.0, |literal| literal.unit / 2.0))
                .max(1e-9 * x.amax().max(1e-3))
        };
        Vector::from_vec(typed.all.iter().zip(x).map(one).collect())
    }

    /// What the point is instead.
    fn slip(&self, x: &Vector, reach: &Vector) -> String {
        let all: Vec<usize> = (0..x.len()).collect();
        let judged = |problem: &Problem| judge(problem, &snap(problem, x, &all, reach.as_slice()));
        let judgement = self.problem.as_deref().map(judged);
        let Some(judgement) = judgement.filter(|found| self.property.concerns(found.verdict))
        else {
            return format!("{} does not have the property that is asked for.", point(x));
        };
        format!(
            "That is not such a point. {}. {}",
            judgement.headline.trim_end_matches('.'),
            judgement.reason
        )
    }
}

impl Kind for Point {
    fn input(&self) -> Input {
        Input::Point { sheet: self.sheet.clone(), shape: self.target.shape.describe("number") }
    }

    fn check(&self, text: &str) -> Result<Feedback, String> {
        let typed = self.target.typed(text)?;
        let x = Vector::from_vec(typed.values());
        if !x.iter().all(|xi| xi.is_finite()) {
            return Err("The coordinates of a point are finite.".to_owned());
        }
        let reach = self.reach(&typed, &x, false);
        Ok(if self.stands_for_one(&x, &reach) {
            Feedback::right()
        } else if let Some(index) = self.target.listed_as(&typed) {
            Feedback::listed(index)
        } else if self.stands_for_one(&x, &self.reach(&typed, &x, true)) {
            Mark::Close.because(self.target.tolerance.ask_for_more())
        } else {
            Mark::Wrong.because(self.slip(&x, &reach))
        })
    }

    fn samples(&self) -> Vec<String> {
        self.target.samples()
    }

    fn results(&self) -> Vec<(&'static str, Vec<f64>)> {
        vec![("answer", self.target.wanted.clone())]
    }
}
