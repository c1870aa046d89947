//! The proximal bundle method: y minimises m(y) + ‖y − x‖²/(2α), where m = max ℓᵢ. The centre x moves
//! to y only if f falls by a share of the δ = f(x) − m(y) that the model promised.

use std::sync::Arc;

use super::best::FEASIBLE;
use super::cuts::{Cut, GAP_TOL, Lowest, Model, lost, within_domain};
use super::frame::{linear_rows, seen};
use crate::method::{Method, Oracle};
use crate::methods::downhill::pictures::disc;
use crate::methods::downhill::remark;
use crate::methods::lagrangian::kkt::{converged, rounded_off};
use crate::notation::{count, number};
use crate::options::{Options, Range, Spec};
use crate::qp::{Outcome, Row};
use crate::structure::fate;
use crate::{Entry, Family, Problem, Reason, Shape, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "bundle",
    name: "Bundle",
    family: Family::Nonsmooth,
    summary: "Cutting planes on a leash: trust the model only near the best point.",
    idea: "The cuts seen so far make a model of $f$ that knows about its kinks. The method \
           minimises that model plus a charge for straying from a centre, the best point so far. \
           If $f$ falls by a fair share of what the model promised, the centre moves: a serious \
           step. If not, the centre stays, and the cut from the failed trial mends the model: a \
           null step. So $f$ never rises, and no trial is wasted.",
    pitfalls: "A small $α$ makes every step short, and a large one brings long runs of null \
               steps. Planes fit a curved function poorly, so on a smooth $f$ it is much slower \
               than Newton's method. If $f$ is not convex, a cut may hide the minimum.",
    pseudocode: &[
        "$y ← argmin m(y) + ‖y − x‖^2/(2α)$",
        "Stop if $δ = f(x) − m(y)$ is small",
        "Serious: $x ← y$ if $f$ falls by $σδ$",
        "Null: otherwise $x$ stays",
        "Add the cut at $y$ to the model $m$",
    ],
    example: "minimize max(x^2 + y^2, 4x - 4y + 4, -3x - 2y + 3)\n\
              start (2, 2.5)\n\
              view x in [-4, 4], y in [-3.5, 3.5]\n\
              method bundle alpha=1\n",
    options: &[&[
        Spec::number(
            "alpha",
            "Leash $α$",
            Range::POSITIVE,
            1.0,
            "The larger, the farther a trial may go.",
        ),
        Spec::number(
            "sigma",
            "Share $σ$",
            Range::FRACTION,
            0.1,
            "The share of the promised fall that a serious step must achieve.",
        ),
        Spec::choice(
            "move",
            "Move",
            &["serious", "always"],
            "Move the centre only on serious steps, or always: the proximal cutting-plane method.",
        ),
        Spec::number(
            "cuts",
            "Most cuts",
            Range::whole(2, 200),
            30.0,
            "Beyond this many, an idle cut is dropped, or all are merged into their aggregate.",
        ),
        Spec::number(
            "weight",
            "Penalty $c$",
            Range::POSITIVE,
            10.0,
            "The first price of violating a curved constraint. It rises if it proves too low.",
        ),
        GAP_TOL,
    ]],
    needs: &[],
    begin,
};

const PROMISE: &str = "The fall $δ$ that the model promises";
const HIGHEST_WEIGHT: f64 = 1e7;
/// A trial that rises by this many times the promised fall has a cut too steep to compute with.
const WILD: f64 = 1e3;

struct Bundle {
    x: Vector,
    /// f at x, with the penalty on curved constraints.
    f: f64,
    model: Model,
    /// The linear constraints: their places, and their rows.
    linear: Vec<usize>,
    rows: Vec<Row>,
    is_penalised: bool,
    weight: f64,
    alpha: f64,
    sigma: f64,
    always_moves: bool,
    most_cuts: usize,
    /// The last trial that was turned down.
    refused: Option<Vector>,
    tol: f64,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let (linear, rows) = linear_rows(&oracle.problem);
    let mut bundle = Bundle {
        x: oracle.problem.start.clone(),
        f: f64::NAN,
        model: Model { cuts: Vec::new() },
        is_penalised: linear.len() < oracle.problem.constraints.len(),
        linear,
        rows,
        weight: options.number("weight"),
        alpha: options.number("alpha"),
        sigma: options.number("sigma"),
        always_moves: options.word("move") == "always",
        most_cuts: options.number("cuts") as usize,
        refused: None,
        tol: options.tol(),
    };
    bundle.restart(oracle)?;
    Ok(Box::new(bundle))
}

impl Method for Bundle {
    fn open(&self, start: Step) -> Step {
        let penalty = format!(
            "Curved constraints are charged for: in what follows, $f$ includes {} times \
             their violation.",
            number(self.weight)
        );
        if self.is_penalised { remark(start, &penalty) } else { start }
    }

    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        let (problem, x) = (&oracle.problem, self.x.clone());
        let lowest = self.model.minimise(&x, 1.0 / self.alpha, &self.rows);
        let lowest = lowest.map_err(|outcome| match outcome {
            Outcome::Infeasible => fate::empty(problem),
            _ => lost(),
        })?;
        let is_outside =
            self.linear.iter().any(|&i| excess(problem, i, &x) > FEASIBLE * (1.0 + x.amax()));
        let delta = self.f - lowest.value;
        let y = within_domain(oracle, &x, &lowest.x);
        if !is_outside
            && (delta <= self.tol.max(1e-15 * self.f.abs()) || self.refused.as_ref() == Some(&y))
        {
            return self.settle(oracle, delta.max(0.0));
        }
        let (f, cut) = self.evaluate(oracle, &y)?;
        let fall = self.f - f;
        if !is_outside && -fall > WILD * delta && delta > 1e-3 * self.f.abs() {
            return Ok(self.shorten(y, delta, -fall));
        }
        // A trial that the domain cut short can deliver only its share of the promise.
        let share = (&y - &x).norm() / (&lowest.x - &x).norm();
        let is_serious = fall >= self.sigma * share * delta;
        let moves = is_serious || is_outside || self.always_moves;

        let why = self.explain(delta, fall, is_serious, is_outside);
        let step = Step::to(if moves { y.clone() } else { x }, if moves { 3 } else { 4 }, why);
        let step =
            self.report(step, problem, &lowest, &y).with("$δ$", delta).with("fall in $f$", fall);
        self.model.make_room(&lowest.weights, self.most_cuts);
        self.model.add(cut);
        self.refused = (!moves).then(|| y.clone());
        if moves {
            (self.x, self.f) = (y, f);
        }
        self.lower_false_cuts();
        Ok(step.with("step", if moves { "serious" } else { "null" }.to_owned()))
    }
}

fn excess(problem: &Problem, i: usize, x: &Vector) -> f64 {
    problem.constraints[i].excess(problem.constraints[i].function.value(x.as_slice()))
}

impl Bundle {
    /// The value and the cut of f plus the exact penalty.
    fn evaluate(&self, oracle: &Oracle, y: &Vector) -> Result<(f64, Cut), Stop> {
        let (mut f, Cut { mut slope, .. }) = Cut::of_objective(oracle, y)?;
        let constraints = oracle.problem.constraints.iter().enumerate();
        for (_, constraint) in constraints.filter(|(i, _)| !self.linear.contains(i)) {
            let (value, normal) = constraint.function.gradient(y.as_slice());
            if constraint.excess(value) > 0.0 {
                f += self.weight * value.abs();
                slope += self.weight * value.signum() * normal;
            }
        }
        Ok((f, Cut::through(y, f, slope)))
    }

    fn restart(&mut self, oracle: &Oracle) -> Result<(), Stop> {
        let (f, cut) = self.evaluate(oracle, &self.x)?;
        (self.f, self.model, self.refused) = (f, Model::new(cut), None);
        Ok(())
    }

    /// If f is not convex, a cut may pass above it at the centre. It is reflected to lie as far below.
    fn lower_false_cuts(&mut self) {
        for cut in &mut self.model.cuts {
            let above = cut.at(&self.x) - self.f;
            if above > 0.0 {
                Arc::make_mut(cut).offset -= 2.0 * above;
            }
        }
    }

    /// Turns a wild trial down without keeping its cut.
    fn shorten(&mut self, y: Vector, delta: f64, rise: f64) -> Step {
        self.alpha /= 10.0;
        let why = format!(
            "The model promises a fall of {}, but at the trial point $f$ rises by {}. A cut from \
             so far up would teach little, so the centre stays and $α$ is cut to {}.",
            number(delta),
            number(rise),
            number(self.alpha)
        );
        let step = Step::to(self.x.clone(), 4, why).with("$α$", self.alpha);
        step.mark(Shape::Point(y), Tone::Rejected, "trial $y$")
    }

    /// The model promises no more. That ends the run, unless the penalty was too low.
    fn settle(&mut self, oracle: &Oracle, delta: f64) -> Result<Step, Stop> {
        let (violation, allowed) = (oracle.problem.violation(&self.x), self.tol.max(1e-7));
        if violation <= allowed {
            let end = if delta <= self.tol { converged } else { rounded_off };
            return Err(end(PROMISE, delta, self.tol));
        } else if self.weight >= HIGHEST_WEIGHT {
            return Err(Reason::Failed.because(format!(
                "Even at a price of {} the violation stays at {}. Either no point is feasible, or \
                 the constraints are not convex and their cuts \
                 mislead.",
                number(self.weight),
                number(violation)
            )));
        }
        self.weight *= 10.0;
        self.restart(oracle)?;
        let why = format!(
            "The model promises no further fall, yet the constraints are violated by {}. So the \
             price of violation rises to {}, and the model begins afresh.",
            number(violation),
            number(self.weight)
        );
        Ok(Step::to(self.x.clone(), 2, why).with("$c$", self.weight))
    }

    fn explain(&self, delta: f64, fall: f64, is_serious: bool, is_outside: bool) -> String {
        if is_outside {
            return "The centre violates a linear constraint, and every trial meets them all. So \
                    the centre moves to this trial, whatever $f$ does."
                .to_owned();
        }
        let change =
            format!("{} by {}", if fall < 0.0 { "rises" } else { "falls" }, number(fall.abs()));
        let decision = match (is_serious, self.always_moves) {
            (true, _) => "That is enough for a serious step: the centre moves there.",
            (false, true) => "That is a poor return, but this variant moves the centre regardless.",
            (false, false) => {
                "That is not enough, so this is a null step: the centre stays, and the cut at $y$ \
                 corrects the model."
            }
        };
        format!(
            "The model of {} promises a fall of {} at the trial point $y$, and in truth $f$ \
             {change}. {decision}",
            count(self.model.cuts.len(), "cut"),
            number(delta)
        )
    }

    fn report(&self, step: Step, problem: &Problem, lowest: &Lowest, y: &Vector) -> Step {
        let (x, n) = (&self.x, self.x.len());
        let sides = seen(problem, &vec![[f64::NEG_INFINITY, f64::INFINITY]; n]);
        // The model has no edges, so its facets are drawn well past the view.
        let sides: Vec<_> = sides.iter().map(|&[a, b]| [a - (b - a), b + (b - a)]).collect();
        let mut step = self.model.draw(step, &sides, x, y);
        if n > 1 && x != y {
            step = step.mark(disc(x, (y - x).norm()), Tone::Reference, "leash");
        }
        if step.x != *y {
            step = step.mark(Shape::arrow(x, y), Tone::Rejected, "");
            step = step.mark(Shape::Point(y.clone()), Tone::Rejected, "trial $y$");
        }
        if !self.is_penalised && !self.rows.is_empty() {
            step.multipliers = Some(Vector::from_column_slice(&lowest.multipliers));
        }
        step.with("$y$", y.clone()).with("$s̄$", self.model.aggregate(&lowest.weights).slope)
    }
}
