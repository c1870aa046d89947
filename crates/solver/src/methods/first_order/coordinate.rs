//! Coordinate descent: a step is a sweep of n moves, each along one axis.

use crate::method::{Method, Oracle};
use crate::methods::downhill::rates::Bowl;
use crate::methods::downhill::{Chance, Descent, Here, Legs, STOP, spectral_norm};
use crate::need::UNCONSTRAINED;
use crate::notation::variable;
use crate::notation::{list, number};
use crate::optimality::gauge::axis;
use crate::options::{Fallback, Options, SEED, Spec};
use crate::search::{self, Rule, specs};
use crate::{Entry, Family, Guarantee, Problem, Reason, Shape, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "coordinate",
    name: "Coordinate descent",
    family: Family::FirstOrder,
    summary: "Improves one variable at a time, holding the others still.",
    idea: "A problem in one variable is easy, so solve one along each axis in turn. The path is a \
           staircase. If the variables do not interact, one sweep is enough, and rescaling a \
           variable changes nothing.",
    pitfalls: "In a diagonal valley the stairs become tiny. At a kink that runs across the axes \
               it can stop where every axis goes uphill although a diagonal still goes down, even \
               if $f$ is convex.",
    pseudocode: &[
        "Repeat $n$ times: pick an axis $i$",
        "Lower $f$ along it, with the rest held",
        "Jacobi: start all from $x$, then blend",
        "Stop when no axis gives a move",
    ],
    example: "minimize 3x^2 + 4x*y + 3y^2 - 50x - 50y\n\
              start (-4, -2)\n\
              method coordinate\n",
    options: &[OPTIONS, search::OPTIONS, &[SEED.when("order", &["random"]), STOP]],
    needs: &[UNCONSTRAINED],
    begin,
};

const OPTIONS: &[Spec] = &[
    Spec::choice(
        "order",
        "Order",
        &["cyclic", "double-sweep", "random", "gauss-southwell", "jacobi"],
        "In turn; forwards and then backwards; at random; steepest axis first; or all at once \
         from the same point.",
    ),
    specs::step("exact"),
    specs::SEARCH.by_default(Fallback::Word("parabolic")),
    Spec {
        help: "The length for the step rule. Under `order=jacobi`, the share of the combined move \
               that is taken.",
        ..specs::ALPHA.by_default(Fallback::Derived("1; $1/n$ under `jacobi`"))
    },
];

struct Coordinate {
    descent: Descent,
    /// Present when each move is a minimisation by values alone.
    legs: Option<Legs>,
    order: String,
    blend: f64,
    exact: bool,
    chance: Chance,
    sweeps: usize,
    /// The axes tried since the moves last added up to more than `tol`, and their total.
    quiet: (Vec<bool>, f64),
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let (n, order) = (oracle.problem.dimension(), options.word("order"));
    let exact = options.word("step") == "exact";
    if order == "jacobi" && !exact {
        return Err(Reason::NotApplicable.because(
            "`order=jacobi` blends the minimisers along the axes, so it needs `step=exact`; \
             `alpha` sets the blend.",
        ));
    }
    let by_values = exact && !matches!(options.word("search"), "cubic" | "bisection");
    let descent = Descent::new(oracle, options, Rule::new(options)?);
    Ok(Box::new(Coordinate {
        legs: by_values.then(|| Legs::new(options, descent.here.x.clone(), descent.here.f)),
        descent,
        order: order.to_owned(),
        blend: options.try_number("alpha").unwrap_or(1.0 / n as f64),
        exact,
        chance: Chance::new(options),
        sweeps: 0,
        quiet: (vec![false; n], 0.0),
    }))
}

impl Method for Coordinate {
    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        self.legs.as_ref().map_or(Ok(()), Legs::check)?;
        let from = self.descent.check()?.clone();
        self.check_moves(&oracle.problem)?;
        let step = match self.order.as_str() {
            "jacobi" => self.all_at_once(oracle, &from)?,
            _ => self.sweep(oracle, &from)?,
        };
        self.descent.stopping.record(&from.x, &step.x);
        self.sweeps += 1;
        Ok(step.with("$∇f$", from.g))
    }

    fn guarantee(&self, problem: &Problem) -> Option<Guarantee> {
        let bowl =
            Bowl::of(problem, None).filter(|_| self.exact && self.order == "gauss-southwell")?;
        let n = problem.dimension() as f64;
        let each = 1.0 - bowl.least / (n * bowl.hessian.diagonal().max());
        Some(bowl.gap_ratio(libm::pow(each.max(0.0), n), "(1 − m/(n max H_{ii}))^n"))
    }
}

impl Coordinate {
    fn sweep(&mut self, oracle: &Oracle, from: &Here) -> Result<Step, Stop> {
        let (n, mut inner, mut told) = (from.x.len(), Vec::new(), Vec::new());
        for turn in 0..n {
            let i = match self.order.as_str() {
                "double-sweep" if self.sweeps % 2 == 1 => n - 1 - turn,
                "random" => self.chance.below(n),
                "gauss-southwell" => self.descent.here.g.iamax(),
                _ => turn,
            };
            let before = self.descent.here.x[i];
            match self.along_axis(oracle, i) {
                Err(stop) if stop.waits || inner.is_empty() => return Err(stop),
                Err(_) => break,
                Ok(step) => inner.push(step),
            }
            let shift = number(self.descent.here.x[i] - before);
            told.push(format!("${}$ by {shift}", variable(&oracle.problem.variables[i])));
        }
        // The steepest axis speaks for the others, which this order may never pick.
        if self.order == "gauss-southwell"
            && (&self.descent.here.x - &from.x).norm() <= self.descent.stopping.tol
        {
            self.quiet.0.fill(true);
        }
        if told.len() > 4 {
            told.splice(3.., [format!("{} more", told.len() - 3)]);
        }
        let opening = match self.order.as_str() {
            "double-sweep" if self.sweeps % 2 == 1 => "Going back through the axes",
            "random" => "Drawing axes at random",
            "gauss-southwell" => "Taking the steepest axis each time",
            _ => "Taking the axes in turn",
        };
        let Here { x, f, .. } = &self.descent.here;
        let (moves, values) = (list(&told, "and"), [from.f, *f].map(number));
        let why = format!(
            "{opening}, the sweep moves {moves}. That takes $f$ from {} to {}.",
            values[0], values[1]
        );
        let marks = inner.iter().take(3).flat_map(|step| step.marks.clone()).collect();
        Ok(Step { inner, marks, ..Step::to(x.clone(), 2, why) })
    }

    fn all_at_once(&mut self, oracle: &Oracle, from: &Here) -> Result<Step, Stop> {
        let (mut target, mut ends) = (from.x.clone(), Vec::new());
        for i in 0..from.x.len() {
            let end = self.along_axis(oracle, i)?.x;
            target[i] = end[i];
            ends.push(end);
            self.descent.here = from.clone();
        }
        let next = &from.x + self.blend * (&target - &from.x);
        let f = oracle.value(&next);
        self.land(oracle, next.clone(), f);
        let why = format!(
            "Each variable is minimised with the others held fixed. Together these moves may \
             overshoot, so they are scaled by {}, which takes $f$ from {} to {}.",
            number(self.blend),
            number(from.f),
            number(f)
        );
        let step = Step::to(next, 3, why).with("$α$", self.blend);
        let step = ends
            .iter()
            .fold(step, |step, end| step.mark(Shape::arrow(&from.x, end), Tone::Guide, ""));
        Ok(step.mark(Shape::Point(target), Tone::Guide, "all moves together"))
    }

    fn along_axis(&mut self, oracle: &Oracle, i: usize) -> Result<Step, Stop> {
        let Here { x, f, g } = self.descent.here.clone();
        let (unit, name) = (axis(x.len(), i), variable(&oracle.problem.variables[i]));
        let opening =
            format!("Only ${name}$ may move, and the partial derivative is {}.", number(g[i]));
        let step = if let Some(legs) = &mut self.legs {
            (legs.x, legs.f) = (x.clone(), f);
            let (step, f) = (legs.minimise(oracle, &unit, 2, &opening), legs.f);
            self.land(oracle, step.x.clone(), f);
            step
        } else {
            match self.descent.along(oracle, -g[i] * &unit) {
                Ok(moved) => moved.step(2, &opening),
                Err(stop) if stop.reason == Reason::Stalled => {
                    Step::to(x.clone(), 2, format!("{opening} No move along this axis lowers $f$."))
                }
                Err(stop) => return Err(stop),
            }
        };
        let (tried, total) = &mut self.quiet;
        tried[i] = true;
        *total += (step.x[i] - x[i]).abs();
        if *total > self.descent.stopping.tol {
            self.quiet = (vec![false; x.len()], 0.0);
        }
        let step = step.with("Axis $i$", (i + 1) as f64).with("$∂f/∂x_i$", g[i]);
        Ok(step.mark(Shape::Line { through: x, along: unit }, Tone::Guide, ""))
    }

    /// The gradient is charged only where it steers; otherwise it is just watched.
    fn land(&mut self, oracle: &Oracle, x: Vector, f: f64) {
        let steers = self.order == "gauss-southwell" || self.legs.is_none();
        let watched = (!steers).then(|| oracle.problem.objective.gradient(x.as_slice()).1);
        self.descent.land(oracle, x, f, watched);
    }

    fn check_moves(&self, problem: &Problem) -> Result<(), Stop> {
        if self.quiet.0.contains(&false) {
            return Ok(());
        }
        let (Here { x, g, .. }, tol) = (&self.descent.here, self.descent.stopping.tol);
        let (total, slope) = (number(self.quiet.1), number(g.norm()));
        let opening = format!(
            "Moves along all the axes add up to {total}, within the tolerance {}.",
            number(tol)
        );
        // On smooth ground, moves this short go with a gradient of about the curvature times their length.
        let curvature = spectral_norm(&problem.objective.hessian(x.as_slice()).2);
        Err(if g.norm() <= 10.0 * curvature * tol.max(1e-8 * x.amax()) {
            Reason::Converged.because(opening)
        } else {
            Reason::Stalled.because(format!(
                "{opening} Yet $‖∇f‖ = {slope}$ is not small, which suggests a kink. There the axes \
                 cannot show whether a diagonal leads down; the verdict does."
            ))
        })
    }
}
