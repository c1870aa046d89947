//! Lagrangian relaxation: keep the lattice X within the bounds, and price the other constraints.
//!
//! x_w minimises L(·, w) = f + wᵀr on X, and q(w) = L(x_w, w) bounds the optimum. Then w⁺ = [w + αr]⁺
//! with α = γ(U − q)/‖r‖², or w⁺ is the top of the planes f(x_w) + wᵀr(x_w) met so far.

use std::sync::Arc;

use super::INTEGER;
use super::repair::repair;
use super::standing::{Place, Standing, no_better, shown};
use crate::global::dual::{Dual, Reply};
use crate::global::holds;
use crate::global::region::{implied, is_empty};
use crate::method::{Method, Oracle};
use crate::need::Need;
use crate::notation::{count, number};
use crate::optimality::phrases::point;
use crate::options::{Options, Range, Spec, TOL};
use crate::structure::names;
use crate::{
    Entry, Evaluations, Family, Function, Interval, Problem, Reason, Shape, Step, Stop, Tone,
    Vector,
};

pub(super) static ENTRY: Entry = Entry {
    id: "lagrangian-relaxation",
    name: "Lagrangian relaxation",
    family: Family::Global,
    summary: "Keeps the whole numbers, and puts a price on the constraints instead.",
    idea: "Without its constraints a problem over a box of whole points often falls into small \
           pieces that can be listed. So charge for each constraint instead of enforcing it. At any \
           prices the cheapest point gives a bound $q(w)$ on the optimum. Raise the price of a \
           constraint that it breaks, lower that of one with slack, and the bound improves.",
    pitfalls: "$q$ is the lower envelope of one plane for each point, so it sees only their convex \
               hull. Its top usually falls short of the optimum, and no price closes that duality \
               gap. The optimal point may then be cheapest at no price at all, and the incumbent is \
               only as good as the repair that found it.",
    pseudocode: &[
        "$x_w$ minimises $L(x, w)$ over the lattice, giving $q(w)$",
        "A feasible $x_w$, or its repair, may improve $U$",
        "Stop if $U − q$ is within `tol`",
        "$w ← [w + α r(x_w)]^+$, or the top of the planes",
        "When $q$ can rise no more, a gap remains",
    ],
    example: "minimize 3x + 4y\nsubject to 2x + 3y >= 7\n           x >= 0\n           x <= 4\n           y >= 0\n           y <= 3\ninteger x, y\nstart (0, 0)\nmethod lagrangian-relaxation\n",
    options: &[&[UPDATE, REPAIR, GAMMA, PATIENCE, ALPHA, LIMIT, GAP]],
    needs: &[INTEGER, BOUNDED],
    begin,
};

const SUBGRADIENT: &[&str] = &["subgradient"];

const UPDATE: Spec = Spec::choice(
    "update",
    "Price update",
    &["subgradient", "cutting-plane"],
    "A step along the constraint values, or a jump to the top of the planes met so far, which finds \
     the greatest $q$ exactly.",
);

const REPAIR: Spec = Spec::choice(
    "repair",
    "Repair",
    &["on", "off"],
    "Moves each $x_w$ greedily to a feasible point, in search of an incumbent.",
);

const GAMMA: Spec = Spec::number(
    "gamma",
    "First $γ$",
    Range::POSITIVE,
    1.0,
    "The share of the gap that a step aims to close.",
)
.when("update", SUBGRADIENT);

const PATIENCE: Spec = Spec::number(
    "patience",
    "Patience",
    Range::whole(1, 1000),
    5.0,
    "$γ$ is halved after this many steps without a better $q$.",
)
.when("update", SUBGRADIENT);

const ALPHA: Spec = Spec::number(
    "alpha",
    "First $α$",
    Range::POSITIVE,
    1.0,
    "Until there is an incumbent, the step length is this over $k + 1$.",
)
.when("update", SUBGRADIENT);

const LIMIT: Spec = Spec::number(
    "limit",
    "Highest price",
    Range::POSITIVE,
    10.0,
    "The prices stay within this, which is raised tenfold whenever it holds $q$ back.",
)
.when("update", &["cutting-plane"]);

const GAP: Spec = Spec { help: "The bound and the incumbent must agree to this.", ..TOL };

const BOUNDED: Need = Need {
    phrase: "bounds on every variable",
    check: |problem| {
        let sides = implied(problem);
        let open = sides.iter().position(|side| side.width().is_infinite() && !is_empty(&sides));
        open.map_or(Ok(()), |j| {
            Err(format!("nothing is seen to confine ${}$", problem.variables[j]))
        })
    },
};

const LEAST_GAMMA: f64 = 1e-6;

struct Relaxing {
    problem: Arc<Problem>,
    options: Options,
    sides: Vec<Interval>,
    dual: Dual,
    w: Vector,
    /// Every reply so far; for subgradient steps, only the last.
    planes: Vec<Reply>,
    bound: f64,
    best: Option<Vector>,
    upper: f64,
    gamma: f64,
    limit: f64,
    /// Steps since q last improved or γ was halved.
    idle: usize,
    k: usize,
    place: Place,
    ending: Option<Stop>,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let (problem, sides) = (oracle.problem.clone(), implied(&oracle.problem));
    if is_empty(&sides) {
        return Err(
            Reason::Failed.because("The bounds leave no whole point, so nothing is feasible.")
        );
    }
    Ok(Box::new(Relaxing {
        dual: Dual::new(&problem, sides.clone()),
        w: Vector::zeros(problem.constraints.len()),
        place: Place(problem.start.clone()),
        problem,
        options: options.clone(),
        sides,
        planes: Vec::new(),
        bound: f64::NEG_INFINITY,
        best: None,
        upper: f64::INFINITY,
        gamma: options.number("gamma"),
        limit: options.number("limit"),
        idle: 0,
        k: 0,
        ending: None,
    }))
}

impl Method for Relaxing {
    fn open(&self, start: Step) -> Step {
        let explanation = format!(
            "The bounds and the whole numbers stay. Priced instead of enforced: {}. $L$ is then minimised in {}.",
            names(&self.problem, &self.dual.rows),
            count(self.dual.blocks(), "independent block")
        );
        self.standing().show(Step { explanation, ..start })
    }

    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        self.ending.clone().map_or(Ok(()), Err)?;
        let why = match self.check_end().and_then(|()| self.reprice()) {
            Ok(why) => why,
            Err(stop) => return self.finish(stop),
        };
        oracle.charge(Evaluations { f: 1, ..Evaluations::default() });
        let Some(reply) = self.dual.at(&self.w) else {
            return self.finish(
                Reason::Failed.because("No lattice point was found at which $L$ has a value."),
            );
        };
        self.k += 1;
        let mut why = format!(
            "{why} At these prices the best lattice point is {}, which proves {}.",
            point(&reply.x),
            no_better(&self.problem, reply.q)
        );
        why += &self.note_bound(reply.q);
        let news = self.seek_incumbent(&reply.x);
        let line = if self.k == 1 {
            1
        } else if news.is_empty() {
            4
        } else {
            2
        };
        let x = self.place.move_to(&self.problem, Some(&reply.x));
        let step = self.dressed(Step::to(x, line, why + &news), &reply);
        if self.options.word("update") == "subgradient" {
            self.planes.clear();
        }
        self.planes.push(reply);
        Ok(step)
    }
}

impl Relaxing {
    fn standing(&self) -> Standing<'_> {
        let (bound, upper) = (self.bound.min(self.upper), self.upper);
        Standing { problem: &self.problem, bound, upper, best: self.best.as_ref() }
    }

    fn priced(&self, all: &Vector) -> Vector {
        Vector::from_fn(self.dual.rows.len(), |k, _| all[self.dual.rows[k]])
    }

    fn check_end(&self) -> Result<(), Stop> {
        let most = self.options.max_steps();
        if self.upper - self.bound <= self.options.tol() {
            Err(Reason::Converged
                .because("The bound has reached the incumbent, which is therefore optimal."))
        } else if self.best.is_none() && self.bound > self.highest() {
            Err(Reason::Failed.because(
                "The bound has passed every value of $f$ on the lattice, so nothing is feasible.",
            ))
        } else if self.k + usize::from(self.best.is_some()) >= most {
            Err(self.standing().out_of_steps(most))
        } else {
            Ok(())
        }
    }

    fn highest(&self) -> f64 {
        let high = self.problem.objective.enclose(&self.sides).range.map_or(0.0, |f| f.high);
        high + 1e-6 * high.abs().max(1.0)
    }

    fn gap_remains(&self, cause: &str) -> Stop {
        Reason::Stalled.because(format!("{cause}. {}", self.standing().sentence()))
    }

    /// Moves w, and says how.
    fn reprice(&mut self) -> Result<String, Stop> {
        let Some(Reply { r, q, .. }) = self.planes.last() else {
            return Ok("Every price starts at 0.".to_owned());
        };
        if self.options.word("update") == "cutting-plane" {
            return self.climb_planes();
        } else if self.gamma < LEAST_GAMMA || r.amax() == 0.0 {
            return Err(self.gap_remains(
                "The bound has stopped improving, as it must if there is a duality gap",
            ));
        }
        let alpha = match self.best {
            Some(_) => self.gamma * (self.upper - q) / r.norm_squared(),
            None => self.options.number("alpha") / self.k as f64,
        };
        self.w = self.dual.projected(&self.w + alpha * r);
        Ok(format!(
            "The priced constraints stood at $r = {}$, so a step of $α = {}$ takes the prices to {}.",
            point(&self.priced(r)),
            number(alpha),
            point(&self.priced(&self.w))
        ))
    }

    fn climb_planes(&mut self) -> Result<String, Stop> {
        let summit = |limit: f64| {
            let top = self.dual.summit(&self.planes, limit);
            top.filter(|top| {
                top.height - self.bound > 1e-9 * self.bound.abs().max(1.0) && top.w != self.w
            })
        };
        let higher =
            [1.0, 10.0, 1e4].into_iter().find_map(|by| Some((by, summit(by * self.limit)?)));
        let (by, top) = higher.ok_or_else(|| self.gap_remains("No prices give a better bound"))?;
        (self.limit, self.w) = (by * self.limit, top.w);
        Ok(format!(
            "The {} met so far allow a bound of {} at best, at the prices {}.",
            count(self.planes.len(), "point"),
            shown(&self.problem, top.height),
            point(&self.priced(&self.w))
        ))
    }

    fn note_bound(&mut self, q: f64) -> String {
        let is_better = q - self.bound > 1e-9 * q.abs();
        self.idle = if is_better || self.best.is_none() { 0 } else { self.idle + 1 };
        self.bound = self.bound.max(q);
        if self.options.word("update") != "subgradient"
            || (self.idle as f64) < self.options.number("patience")
        {
            return String::new();
        }
        self.gamma /= 2.0;
        let idle = count(std::mem::take(&mut self.idle), "step");
        format!(" The bound has not improved for {idle}, so $γ$ is halved.")
    }

    fn seek_incumbent(&mut self, x: &Vector) -> String {
        let found = match self.options.flag("repair") {
            true => repair(&self.problem, &self.sides, x),
            false => holds(&self.problem, x, 1e-13).then(|| x.clone()),
        };
        let value = |y: &Vector| self.problem.objective.value(y.as_slice());
        let Some(y) = found.filter(|y| value(y) < self.upper) else { return String::new() };
        let what = if y == *x {
            "It is feasible, and".to_owned()
        } else {
            format!("Repaired to {}, it", point(&y))
        };
        (self.upper, self.best) = (value(&y), Some(y));
        format!(" {what} is the new incumbent, with $f = {}$.", shown(&self.problem, self.upper))
    }

    fn dressed(&self, step: Step, reply: &Reply) -> Step {
        let weights = [1.0].into_iter().chain(self.w.iter().copied());
        let lagrangian = Function::sum(step.x.len(), weights.zip(self.problem.functions()));
        let step = Step { multipliers: Some(self.w.clone()), ..step }
            .mark(Shape::Backdrop(Arc::new(lagrangian)), Tone::Guide, "$L(x, w)$")
            .with("$w$", self.priced(&self.w))
            .with("$r$", self.priced(&reply.r))
            .with("$q(w)$", self.problem.sense.signed(reply.q));
        self.standing().show(step)
    }

    fn finish(&mut self, stop: Stop) -> Result<Step, Stop> {
        self.ending = Some(stop.clone());
        let (line, why) = match stop.reason {
            Reason::Converged => (3, "The bound has met the incumbent."),
            _ => (5, "The prices have done what they can, and a gap remains."),
        };
        self.standing().homeward(&self.place, line, why).ok_or(stop)
    }
}
