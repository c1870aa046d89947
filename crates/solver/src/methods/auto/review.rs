//! What `auto` does when a method's turn is over, according to what the last point turns out to be.

use super::stage::Stage;
use super::tactic::Form;
use super::{Auto, scout};
use crate::method::Oracle;
use crate::notation::number;
use crate::optimality::feasibility::restore;
use crate::optimality::finding::{Doubt, Finding, Kind, examine, is_defined};
use crate::optimality::gauge::{NEAR, distance, length};
use crate::optimality::phrases::point;
use crate::{Phase, Problem, Reason, Shape, Sort, Step, Stop, Tone, Vector};

/// The most times in a run that a tactic goes on from a better point, or with new scales.
const MOST_RETRIES: usize = 12;
/// The most other starts that are tried when every tactic has failed.
const MOST_STARTS: usize = 12;

impl Auto {
    /// A step of `auto`'s own, or none if it only hands over to a method.
    pub(super) fn review(&mut self, oracle: &Oracle, reason: Reason) -> Result<Option<Step>, Stop> {
        let (problem, x) = (&oracle.problem, self.x().clone());
        let finding = examine(problem, &x);
        if let Some(solved) = solved(problem, &x, &finding) {
            return Ok(self.finish(problem, solved));
        }
        if matches!(&finding.kind, Kind::Infeasible(clash) if !clash.is_empty()) {
            return Err(Reason::Failed
                .because("The constraints cannot all hold, so there is nothing to optimise."));
        }
        if finding.is_adrift() {
            self.check_bounded(problem)?;
        }
        let is_smoothed =
            self.tactics.get(self.turn).is_some_and(|t| matches!(t.form, Form::Smoothed(_)));
        let is_level = finding.solution.is_some();
        let is_stuck = self.stage.is_err() || matches!(finding.kind, Kind::Beaten) && !is_smoothed;
        if self.retries < MOST_RETRIES
            && (is_level || is_stuck)
            && let Some(step) = self.escape(oracle, &finding)
        {
            self.retries += if is_level { 1 } else { 4 };
            return Ok(Some(step));
        }
        let is_early =
            reason == Reason::Converged && !is_smoothed && matches!(finding.kind, Kind::Sloping(_));
        let news = self.news(reason, is_smoothed);
        if is_early && self.retries < MOST_RETRIES {
            self.retries += 4;
        } else if problem.constraints.is_empty()
            && (is_early || matches!(finding.kind, Kind::LevelsOff))
        {
            // f is creeping towards a limit, and would do the same for any method.
            self.turn = self.tactics.len();
        } else {
            self.turn += 1;
        }
        if self.turn >= self.tactics.len() {
            return Ok(self.last_resort(oracle));
        }
        if matches!(finding.kind, Kind::Infeasible(_))
            && !is_smoothed
            && let Some(y) = self.refuge(problem, finding.better)
        {
            let why = format!(
                "{news} Newton's method on the constraints alone finds the feasible point {}.",
                point(&y)
            );
            return Ok(Some(Step {
                phase: Phase::Feasibility,
                ..self.resume(oracle, Step::to(y, 2, why))
            }));
        }
        if reason == Reason::MaxSteps && self.has_strayed(30.0) {
            // A valley that has led this far out probably has no end.
            self.tactics[self.turn].steps = self.tactics[self.turn].steps.min(100);
        }
        self.enter(oracle, &x, !is_smoothed);
        if let Ok(stage) = &self.stage {
            let verb = if is_early || is_smoothed { "goes on" } else { "takes over" };
            self.preface = format!("{news} Now `{}` {verb}.{} ", stage.entry.id, stage.changes);
        }
        Ok(None)
    }

    /// A sentence on how the turn ended.
    fn news(&self, reason: Reason, is_smoothed: bool) -> String {
        let Ok(stage) = &self.stage else {
            return "The last method could not start here.".to_owned();
        };
        let what = match reason {
            _ if is_smoothed => "has finished with this rounding of the kinks",
            Reason::Converged => "met its tolerance, but the point is not a solution",
            Reason::MaxSteps => "has had its share of steps",
            Reason::Diverged => "ran away",
            Reason::Undefined => "left the domain",
            Reason::Stalled | Reason::Failed | Reason::NotApplicable => "can get no further",
        };
        format!("`{}` {what}.", stage.entry.id)
    }

    /// Ends the run at the solution, with a last step if it is not there already.
    fn finish(&mut self, problem: &Problem, solved: Finding) -> Option<Step> {
        self.ending = Some(Reason::Converged.because(match solved.kind {
            Kind::Minimum(_) => "The optimality conditions hold to full precision.",
            _ => "First-order conditions hold, and no better point was found nearby.",
        }));
        let y = solved.solution.filter(|y| y != self.x())?;
        let conditions = match (solved.kinks.is_empty(), problem.constraints.is_empty()) {
            (false, _) => "the optimality conditions at the kink",
            (true, true) => "$∇f = 0$",
            (true, false) if solved.multipliers.is_some() => "the KKT conditions",
            (true, false) => "the active constraints",
        };
        let moved = number(length(&(&y - self.x())));
        let why = format!(
            "Newton's method on {conditions} finishes to full precision, by a move of {moved}."
        );
        self.preface.clear();
        Some(Step {
            multipliers: solved.multipliers.filter(|w| !w.is_empty()),
            ..Step::to(y, 5, why)
        })
    }

    /// Leaves a point that no method would leave, for a better one that the verdict found.
    fn escape(&mut self, oracle: &Oracle, finding: &Finding) -> Option<Step> {
        let (problem, x) = (&oracle.problem, self.x());
        let what = match finding.kind {
            Kind::Saddle(_) => "This is a saddle point",
            Kind::Maximum => "This point is level, but is the worst in its neighbourhood",
            Kind::Beaten | Kind::Sloping(_) => "Derivatives do not show the way on from here",
            _ => return None,
        };
        let y = scout::farther(
            problem,
            finding.solution.as_ref().unwrap_or(x),
            finding.better.as_ref()?,
        );
        let gain = problem.objective.value(x.as_slice()) - problem.objective.value(y.as_slice());
        let why = format!("{what}. A step to {} improves $f$ by {}.", point(&y), number(gain));
        let step = Step::to(y.clone(), 3, why).mark(Shape::arrow(x, &y), Tone::Chosen, "");
        is_defined(problem, &y).then(|| self.resume(oracle, step))
    }

    fn has_strayed(&self, factor: f64) -> bool {
        self.x().amax() > factor * self.path[0].amax().max(1.0)
    }

    /// A feasible point to go on from, near the start if the method has strayed far.
    fn refuge(&self, problem: &Problem, nearest: Option<Vector>) -> Option<Vector> {
        let start = &self.path[0];
        let nearest = if self.has_strayed(1e3) { restore(problem, start, &[]) } else { nearest };
        // From where a constraint's gradient is small, Newton's method can leap very far.
        let (close, far): (Vec<_>, Vec<_>) = nearest
            .into_iter()
            .filter(|y| is_defined(problem, y))
            .partition(|y| distance(self.x(), y) < 10.0);
        close.into_iter().chain(scout::feasible_points(problem, start)).chain(far).next()
    }

    /// Tries other starts out of sight, and shows the best that leads to a solution.
    fn last_resort(&mut self, oracle: &Oracle) -> Option<Step> {
        let problem = &oracle.problem;
        self.ending = Some(
            Reason::Stalled
                .because("No method reached a solution, from this start or from others."),
        );
        if std::mem::replace(&mut self.has_restarted, true) {
            return None;
        }
        let value = |y: &Vector| problem.objective.value(y.as_slice());
        // Half are taken round the origin, near which most problems are set.
        let centres = [self.path[0].clone(), 0.0 * &self.path[0]];
        let mut starts: Vec<Vector> =
            centres.iter().flat_map(|centre| scout::feasible_points(problem, centre)).collect();
        // The best of each size of box, since the best of all tend to lie along the one endless valley.
        let share = starts.len().div_ceil(MOST_STARTS).max(1);
        starts.chunks_mut(share).for_each(|chunk| chunk.order_by_number(value));
        let starts = starts.into_iter().step_by(share).take(scout::allowance(problem, MOST_STARTS));
        let trials = starts.filter_map(|start| self.trial(oracle, start));
        let best =
            trials.min_by(|a, b| value(&a[a.len() - 1].x).total_cmp(&value(&b[b.len() - 1].x)));
        let Some(mut inner) = best else { return self.retreat(problem) };
        let (from, to) = (point(&inner[0].x), inner[inner.len() - 1].x.clone());
        let why = format!(
            "No method reached a solution along this path. Of several other starts, {from} leads to the best one, {}.",
            point(&to)
        );
        inner[0].explanation = format!("Start again at {from}.");
        (self.ending, self.stage) = (None, Err(Reason::Converged));
        self.preface.clear();
        Some(Step { inner, ..Step::to(to, 4, why) })
    }

    /// A step back to the best feasible iterate, if the last one is not as good.
    fn retreat(&mut self, problem: &Problem) -> Option<Step> {
        let value = |y: &Vector| problem.objective.value(y.as_slice());
        let feasible =
            self.path.iter().filter(|y| is_defined(problem, y) && problem.violation(y) == 0.0);
        let best = feasible.min_by(|a, b| value(a).total_cmp(&value(b)))?.clone();
        let is_outside = matches!(examine(problem, self.x()).kind, Kind::Infeasible(_));
        self.preface.clear();
        let why = "No method reached a solution, so go back to the best feasible point on the way.";
        (is_outside || value(&best) < value(self.x()) && distance(&best, self.x()) > NEAR)
            .then(|| Step::to(best, 4, why))
    }

    /// The steps from another start, if they end at a minimum.
    fn trial(&self, oracle: &Oracle, start: Vector) -> Option<Vec<Step>> {
        const MOST_STEPS: usize = 80;
        let mut x = start.clone();
        let mut steps = vec![Step::to(start, 4, "")];
        let is_smoothed = |form: Form| matches!(form, Form::Smoothed(_));
        let rounds = self.tactics.iter().take_while(|t| is_smoothed(t.form)).count().max(1);
        let stages = self.tactics.iter().filter(|tactic| tactic.plan(self.tol).is_some());
        for tactic in stages.take(rounds) {
            let mut stage = Stage::new(oracle, tactic, &x, self.tol, false)?;
            steps.extend(std::iter::from_fn(|| stage.step(oracle).ok()).take(MOST_STEPS));
            x = steps[steps.len() - 1].x.clone();
        }
        matches!(examine(&oracle.problem, &x).kind, Kind::Minimum(_)).then_some(steps)
    }
}

/// The finding at a point where the run may end: the one that x stands for, or one a little way on.
fn solved(problem: &Problem, x: &Vector, finding: &Finding) -> Option<Finding> {
    let is_final = |finding: &Finding| match finding.kind {
        Kind::Minimum(_) => true,
        Kind::Stationary(doubt) => matches!(doubt, Doubt::Flat | Doubt::NoMultipliers),
        _ => false,
    };
    let value = |y: &Vector| problem.objective.value_with_error(y.as_slice());
    let ahead = match &finding.kind {
        _ if is_final(finding) => return Some(finding.clone()),
        Kind::Sloping(Some(y))
            if value(y).0 <= value(x).0 + 8.0 * value(x).1 || problem.violation(x) > 0.0 =>
        {
            y
        }
        Kind::Infeasible(_) => finding.better.as_ref().filter(|y| distance(x, y) <= 1e3 * NEAR)?,
        _ => return None,
    };
    Some(examine(problem, ahead)).filter(is_final)
}
