//! How a run stands: its bound and its incumbent, told in the user's sign, and the ways it can end.

use crate::notation::{number, significant};
use crate::optimality::finding::is_defined;
use crate::optimality::phrases::point;
use crate::options::whether_more_are_allowed;
use crate::{Problem, Reason, Sense, Shape, Step, Stop, Tone, Vector};

pub(super) struct Standing<'a> {
    pub problem: &'a Problem,
    /// Both are values of the minimised function.
    pub bound: f64,
    pub upper: f64,
    pub best: Option<&'a Vector>,
}

/// A value of the minimised function as the user knows it.
pub(super) fn shown(problem: &Problem, value: f64) -> String {
    number(problem.sense.signed(value) + 0.0)
}

/// "$f ≥ 3$" for a lower bound on the minimised function, turned round for one who maximises.
pub(super) fn no_better(problem: &Problem, bound: f64) -> String {
    let sign = if problem.sense == Sense::Minimize { '≥' } else { '≤' };
    format!("$f {sign} {}$", shown(problem, bound))
}

/// Where a run is. It moves only to points at which the problem has a value.
pub(super) struct Place(pub Vector);

impl Place {
    pub fn move_to(&mut self, problem: &Problem, x: Option<&Vector>) -> Vector {
        if let Some(x) = x.filter(|x| is_defined(problem, x)) {
            self.0.clone_from(x);
        }
        self.0.clone()
    }
}

impl Standing<'_> {
    /// The optimum lies between these, in the user's sign.
    pub fn bounds(&self) -> [f64; 2] {
        match self.problem.sense {
            Sense::Minimize => [self.bound, self.upper],
            Sense::Maximize => [0.0 - self.upper, 0.0 - self.bound],
        }
    }

    pub fn gap(&self) -> f64 {
        if self.upper > self.bound { self.upper - self.bound } else { 0.0 }
    }

    /// Adds the two bounds, their gap and the incumbent to a step.
    pub fn show(&self, step: Step) -> Step {
        let [lower, upper] = self.bounds();
        let step =
            step.with("Lower bound", lower).with("Upper bound", upper).with("Gap", self.gap());
        match self.best {
            Some(best) => step.mark(Shape::Point(best.clone()), Tone::Fact, "incumbent"),
            None => step,
        }
    }

    /// "The optimum lies between 39 and 41."
    pub fn sentence(&self) -> String {
        if self.bound == f64::INFINITY {
            return "No feasible point is left.".to_owned();
        }
        let [lower, upper] = self.bounds();
        let differ = |&digits: &usize| significant(lower, digits) != significant(upper, digits);
        let digits = (4..=8).find(differ).unwrap_or(4);
        let [lower, upper] = [lower, upper].map(|end| significant(end, digits));
        match (self.bound.is_finite(), self.upper.is_finite()) {
            (true, true) if lower == upper => format!("The optimum is {lower}."),
            (true, true) => format!("The optimum lies between {lower} and {upper}."),
            (true, false) => {
                format!(
                    "No point is yet proved feasible, and any that is has {}.",
                    no_better(self.problem, self.bound)
                )
            }
            (false, true) => "There is no bound on how much better the optimum may be.".to_owned(),
            (false, false) => "There is no bound yet, and no point is proved feasible.".to_owned(),
        }
    }

    pub fn out_of_steps(&self, most: usize) -> Stop {
        Reason::MaxSteps.because(format!(
            "A gap remains at step {most}; {}. {}",
            whether_more_are_allowed(most),
            self.sentence()
        ))
    }

    /// The last step of a run that has looked elsewhere since it found its answer.
    pub fn homeward(&self, place: &Place, line: usize, why: &str) -> Option<Step> {
        let best = self.best.filter(|&best| *best != place.0)?;
        let (at, f) = (point(best), shown(self.problem, self.upper));
        let why = format!("{why} The answer is the incumbent, {at}, where $f = {f}$.");
        Some(self.show(Step::to(best.clone(), line, why)))
    }
}
