//! The subgradient method: x₊ = P(x − αs), where s is any subgradient of f at x.

use super::best::{Best, FEASIBLE};
use super::convexity::is_proved;
use super::cuts::{Cut, branches};
use super::lengths::{GAMMA, Polyak, TARGET};
use super::outer::most_violated;
use crate::method::{Method, Oracle};
use crate::methods::downhill::{Chance, listing, remark};
use crate::methods::feasible_directions::region::Region;
use crate::methods::lagrangian::kkt::converged;
use crate::notation::{count, indexed, number, point};
use crate::options::{Fallback, Options, Range, SEED, Spec};
use crate::structure::fate;
use crate::{Entry, Family, Function, Reason, Shape, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "subgradient",
    name: "Subgradient",
    family: Family::Nonsmooth,
    summary: "Step against any subgradient, by a length that is fixed in advance.",
    idea: "At a kink there is no gradient, but a convex function still has subgradients: slopes \
           $s$ of planes that touch it from below. A step along $−s$ need not lower $f$. Yet every \
           better point lies on that side, so a short enough step comes closer to the minimum. \
           The method therefore does without a line search, lets its steps shrink slowly, and \
           remembers the best point.",
    pitfalls: "It is slow: one more correct digit can take a hundred times as many steps. It \
               zigzags across every kink, and it cannot tell when it has arrived unless the \
               optimal value is given. A constant length only reaches a neighbourhood of the \
               minimum, and lengths that shrink too fast stop short of it.",
    pseudocode: &[
        "Take a subgradient $s$ of $f$ at $x$",
        "Stop if $s = 0$ or $f$ is at the target",
        "Step: $x ← x − αs$, with no search",
        "Return to the feasible set, if outside it",
        "Remember the best point",
    ],
    example: "minimize 2abs(x) + abs(y)\n\
              start (1, 3)\n\
              method subgradient step=polyak target=0\n",
    options: &[&[
        Spec::choice(
            "step",
            "Step rule",
            &["diminishing", "constant", "polyak"],
            "Lengths $α/(k + 1)^p$, one length $α$, or Polyak's $γ(f − target)/‖s‖^2$.",
        ),
        Spec::new(
            "alpha",
            "Length $α$",
            Fallback::Derived("about the size of the start, over the largest $‖s‖$ so far"),
            "The first length.",
        )
        .or_number(Range::POSITIVE)
        .when("step", &["diminishing", "constant"]),
        Spec::new(
            "power",
            "Decay $p$",
            Fallback::Derived("1 if `alpha` is given, and otherwise 0.75"),
            "How fast the lengths shrink. Up to 1, they still add up to any distance.",
        )
        .or_number(Range::POSITIVE)
        .when("step", &["diminishing"]),
        Spec::flag(
            "normalise",
            "Unit direction",
            "Divide $s$ by its size, so that $α$ is a distance.",
        )
        .when("step", &["diminishing", "constant"]),
        TARGET,
        GAMMA,
        Spec::flag("deflect", "Deflect", "Mix in the last direction where $s$ turns back on it."),
        Spec::choice(
            "incremental",
            "Term by term",
            &["off", "cyclic", "random"],
            "Take one small step for each term of the sum, in typed or in random order.",
        ),
        Spec::choice(
            "constraints",
            "Constraints",
            &["project", "switch"],
            "Project each step on the feasible set, if that is convex, or step towards a violated \
             constraint whenever there is one.",
        ),
        SEED.when("incremental", &["random"]),
    ]],
    needs: &[],
    begin,
};

enum Length {
    /// α/(k + 1)ᵖ, divided by ‖s‖ if `unit`. An α that the user did not choose is a distance, and
    /// is divided by the `steepest` ‖s‖ so far, so that the steps cannot feed on themselves.
    Scheduled {
        alpha: f64,
        p: f64,
        unit: bool,
        steepest: Option<f64>,
    },
    Polyak(Polyak),
}

struct Subgradient {
    x: Vector,
    k: usize,
    best: Best,
    length: Length,
    /// The last direction, if the next is to be deflected by it.
    last: Option<Vector>,
    /// The terms of f, if the steps are incremental, and a sentence on them.
    terms: Vec<Function>,
    listed: String,
    chance: Option<Chance>,
    /// The set to project on.
    set: Option<Region>,
    is_convex: bool,
    tol: f64,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let problem = &oracle.problem;
    let x = problem.start.clone();
    let (reach, deflects) = (x.norm().max(2.0), options.flag("deflect"));
    let length = if options.word("step") == "polyak" {
        let mut polyak = Polyak::new(options, problem.sense, 2.0 * reach);
        // A deflected direction is safe only up to Polyak's own length.
        polyak.gamma = polyak.gamma.min(if deflects { 1.0 } else { 2.0 });
        Length::Polyak(polyak)
    } else {
        let (given, unit) = (options.try_number("alpha"), options.flag("normalise"));
        let steepest = (given.is_none() && !unit).then_some(0.0);
        let usual = if given.is_some() { 1.0 } else { 0.75 };
        let (p, share) = match options.word("step") {
            "constant" => (0.0, 0.05),
            _ => (options.try_number("power").unwrap_or(usual), 1.0),
        };
        Length::Scheduled { alpha: given.unwrap_or(share * reach), p, unit, steepest }
    };
    let order = options.word("incremental");
    let terms = if order == "off" { Vec::new() } else { problem.objective.summands() };
    let projects = |set: &Region| set.is_convex() && options.word("constraints") == "project";
    Ok(Box::new(Subgradient {
        last: deflects.then(|| Vector::zeros(x.len())),
        x,
        k: 0,
        best: Best::NONE,
        length,
        listed: listing(oracle, "f", &terms),
        terms,
        chance: (order == "random").then(|| Chance::new(options)),
        set: Some(Region::new(problem.clone())).filter(projects),
        is_convex: is_proved(problem),
        tol: options.tol(),
    }))
}

impl Method for Subgradient {
    fn open(&self, start: Step) -> Step {
        if self.terms.is_empty() {
            return start;
        }
        let terms = count(self.terms.len(), "term");
        remark(start, &format!("$f$ is a sum of {terms}, and each step is a pass through them."))
            .with("terms", self.listed.clone())
    }

    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        let (problem, x) = (&oracle.problem, self.x.clone());
        let is_feasible = problem.violation(&x) <= FEASIBLE;
        if self.set.is_none()
            && let Some((i, cut)) = most_violated(problem, &x, |_| true)
        {
            return self.towards(&problem.constraints[i].name, &cut);
        }
        let (f, Cut { slope: s, .. }) = Cut::of_objective(oracle, &x)?;
        self.best.offer(problem, &x, f);
        if is_feasible {
            self.test(f, &s)?;
        }
        let d = self.deflected(&s);
        let (alpha, how) = self.length(f, d.norm());
        let (free, inner) = self.travel(oracle, alpha, &d);
        self.x = self.project(oracle, &free)?;
        if self.x != free && alpha > 0.0 && inner.is_empty() && d == s {
            let rate = (&self.x - &x).norm() / alpha;
            if rate <= self.tol {
                return Err(converged("The projected step, divided by $α$,", rate, self.tol));
            }
        }
        let reached = problem.objective.value(self.x.as_slice());
        self.best.offer(problem, &self.x, reached);

        let fan = branches(&problem.objective, &x);
        let why =
            format!("{} {how} {}", opening(&s, &d, fan.len()), outcome(f, reached, self.x != free));
        let mut step = Step::to(self.x.clone(), if self.x == free { 3 } else { 4 }, why);
        if self.x != free {
            step = step.mark(Shape::arrow(&x, &free), Tone::Guide, "$−αs$");
            step = step.mark(Shape::arrow(&free, &self.x), Tone::Fact, "projection");
        }
        for branch in fan.iter().take(6).filter(|_| fan.len() > 1) {
            step = step.mark(Shape::direction(&x, branch.clone()), Tone::Reference, "");
        }
        let half = Shape::HalfPlane { through: x.clone(), normal: s.clone() };
        let step = step.mark(Shape::direction(&x, s.clone()), Tone::Fact, "$s$");
        let step = step.mark(
            half,
            Tone::Guide,
            if self.is_convex { "no better on this side" } else { "tangent" },
        );
        Ok(self.best.show(Step { inner, ..step.with("$s$", s).with("$α$", alpha) }))
    }
}

impl Subgradient {
    fn test(&self, f: f64, s: &Vector) -> Result<(), Stop> {
        match self.length {
            _ if s.norm() <= self.tol => {
                Err(converged("The subgradient's size", s.norm(), self.tol))
            }
            Length::Polyak(Polyak { target: Some(target), .. }) if f < target - self.tol => {
                Err(Reason::Stalled.because(format!(
                    "$f$ has passed the target by {}, so the target is not the optimal value.",
                    number(target - f)
                )))
            }
            Length::Polyak(Polyak { target: Some(target), .. }) if f <= target + self.tol => {
                Err(converged("The gap between $f$ and the target", f - target, self.tol))
            }
            _ => Ok(()),
        }
    }

    /// d = s + max(0, −1.5sᵀd₋/‖d₋‖²)d₋
    fn deflected(&mut self, s: &Vector) -> Vector {
        let Some(last) = &mut self.last else { return s.clone() };
        let beta = (-1.5 * s.dot(last) / last.norm_squared()).max(0.0);
        *last = s + beta * &*last;
        last.clone()
    }

    /// α for a direction of this size, and a sentence on where it comes from.
    fn length(&mut self, f: f64, size: f64) -> (f64, String) {
        let size = if size > 0.0 { size } else { 1.0 };
        self.k += 1;
        match &mut self.length {
            Length::Scheduled { alpha, p, unit, steepest } => {
                *steepest = steepest.map(|so_far| so_far.max(size));
                let divisor = if *unit { size } else { steepest.unwrap_or(1.0) };
                let alpha = *alpha / libm::pow(self.k as f64, *p) / divisor;
                let kind = if *p == 0.0 { "fixed" } else { "shrinking" };
                (
                    alpha,
                    format!(
                        "The method steps against it by the {kind} length $α = {}$",
                        number(alpha)
                    ),
                )
            }
            Length::Polyak(polyak) => {
                let level = polyak.level(if self.best.x.is_some() { self.best.f } else { f }, size);
                let alpha = polyak.length(f - level, size);
                let aim = polyak.aim(level);
                (
                    alpha,
                    format!(
                        "Polyak's length $α = {}$ aims the tangent plane at {aim},",
                        number(alpha)
                    ),
                )
            }
        }
    }

    /// Where the step ends before it is projected, and the updates of a pass through the terms.
    fn travel(&mut self, oracle: &Oracle, alpha: f64, d: &Vector) -> (Vector, Vec<Step>) {
        const MOST_SHOWN: usize = 12;
        let m = self.terms.len();
        if m == 0 {
            return (&self.x - alpha * d, Vec::new());
        }
        let (mut y, mut inner) = (self.x.clone(), Vec::new());
        for turn in 0..m {
            let i = self.chance.as_mut().map_or(turn, |chance| chance.below(m));
            let s = self.terms[i].gradient(y.as_slice()).1;
            y -= alpha * &s;
            if m <= MOST_SHOWN {
                let name = indexed("f", i + 1);
                let why = format!(
                    "This update looks only at ${name}$, whose subgradient is {}.",
                    point(&s)
                );
                inner.push(Step::to(y.clone(), 3, why));
            }
        }
        oracle.charge(crate::Evaluations { gradient: 1, ..Default::default() });
        (y, inner)
    }

    fn project(&self, oracle: &Oracle, y: &Vector) -> Result<Vector, Stop> {
        let Some(set) = &self.set else { return Ok(y.clone()) };
        set.project(y, &self.x).ok_or_else(|| {
            let empty = fate::diagnose(&oracle.problem).err();
            empty.unwrap_or_else(|| set.failure("The nearest feasible point"))
        })
    }

    /// Polyak's step on a violated constraint, whose target is 0.
    fn towards(&mut self, name: &str, cut: &Cut) -> Result<Step, Stop> {
        let excess = cut.at(&self.x);
        if cut.slope.norm() == 0.0 || !cut.is_finite() {
            return Err(Reason::Failed.because(format!(
                "${name}$ is violated by {}, and its subgradient gives no direction to mend that.",
                number(excess)
            )));
        }
        self.x -= excess / cut.slope.norm_squared() * &cut.slope;
        let why = format!(
            "${name}$ is violated by {}, so this step ignores $f$. It goes against the subgradient \
             of ${name}$, as far as where its tangent plane is zero.",
            number(excess)
        );
        let step = Step::to(self.x.clone(), 4, why);
        Ok(self.best.show(step.mark(cut.half_plane(0.0), Tone::Guide, format!("cut of ${name}$"))))
    }
}

fn opening(s: &Vector, d: &Vector, branches: usize) -> String {
    let start = match branches {
        ..=1 => format!("Here the only subgradient is the gradient, $s = {}$", point(s)),
        _ => format!("The point is on a kink, and $s = {}$ is one of many subgradients", point(s)),
    };
    match d == s {
        true => format!("{start}."),
        false => format!("{start}; it turns back on the last step, so it is bent to {}.", point(d)),
    }
}

fn outcome(before: f64, after: f64, projected: bool) -> String {
    let (change, then) =
        (number((after - before).abs()), if projected { " after projecting" } else { "" });
    match after <= before {
        true => format!("and{then} $f$ falls by {change}."),
        false => format!("and{then} $f$ rises by {change}, which the method allows."),
    }
}
