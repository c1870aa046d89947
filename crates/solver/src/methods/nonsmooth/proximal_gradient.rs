//! The proximal gradient method for f = u + r: x₊ = prox_{αr}(y − α∇u(y)), where y is x, or with
//! acceleration a point beyond it.

use super::convexity::CONVEX_SET;
use super::cuts::branches;
use super::prox::{priced, rate, touching};
use super::split::{CONVEX_KINKS, Split, quoted, total};
use super::subproblem::{Solved, Subproblem, spring};
use crate::method::{Method, Oracle};
use crate::methods::downhill::remark;
use crate::methods::lagrangian::kkt::converged;
use crate::notation::{count, number, point};
use crate::options::{Fallback, Options, Range, Spec};
use crate::structure::convex_curvature;
use crate::{
    Entry, Evaluations, Family, Function, Guarantee, Problem, Reason, Shape, Step, Stop, Tone,
    Vector,
};

pub(super) static ENTRY: Entry = Entry {
    id: "proximal-gradient",
    name: "Proximal gradient",
    family: Family::Nonsmooth,
    summary: "A gradient step on the smooth terms, then a proximal step on the kinked ones.",
    idea: "Many objectives are a smooth part $u$ plus a simple part $r$ with kinks, such as a sum \
           of absolute values. The method takes a gradient step on $u$ alone. From there it \
           finds the point that best trades a lower $r$ against the distance moved. For $|x|$ \
           that shrinks $x$ towards 0 and stops there exactly, and for a constraint it is a \
           projection. So kinks cost nothing in speed.",
    pitfalls: "It is as slow as gradient descent when $u$ is badly conditioned, and a fixed $α$ \
               above $2/M$, where $M$ is the greatest curvature of $u$, diverges. It pays only if \
               the proximal step is cheap. With acceleration $f$ may rise for a while.",
    pseudocode: &[
        "$y ← x$, plus momentum if accelerated",
        "Gradient step: $v = y − α∇u(y)$",
        "$x ← argmin r(x) + ‖x − v‖^2/(2α)$",
        "Halve $α$ if $u$ ends above its model",
        "Stop if $‖x − y‖/α$ is small",
    ],
    example: "minimize ((x - 4)^2 + 2(y - 0.5)^2)/2 + 2abs(x) + 2abs(y)\n\
              start (-3, 4)\n\
              method proximal-gradient alpha=0.25\n",
    options: &[&[
        Spec::new(
            "alpha",
            "Length $α$",
            Fallback::Derived("halved from 1 until $u$ stays below its model"),
            "The length of the gradient step, which also sets the strength of the proximal step.",
        )
        .or_number(Range::POSITIVE),
        Spec::flag("accelerated", "Accelerated", "Begin each step beyond $x$, as FISTA does."),
        Spec::flag("restart", "Restart", "Drop the momentum whenever $f$ rises.")
            .when("accelerated", &["on"]),
    ]],
    needs: &[CONVEX_KINKS, CONVEX_SET],
    begin,
};

struct ProximalGradient {
    x: Vector,
    y: Vector,
    u: Function,
    r: Function,
    prox: Subproblem,
    /// The first length to try, and whether it may be halved.
    alpha: f64,
    backtracks: bool,
    /// FISTA's t, if accelerated.
    t: Option<f64>,
    restarts: bool,
    /// u and r as text.
    parts: [String; 2],
    guarantee: Option<Guarantee>,
    tol: f64,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let problem = &oracle.problem;
    let Split { smooth: u, kinked, .. } = Split::of(&problem.objective);
    let r = kinked.unwrap_or_else(|| total(problem.dimension(), &[]));
    let (given, accelerated) = (options.try_number("alpha"), options.flag("accelerated"));
    let restarts = accelerated && options.flag("restart");
    let shortest = convex_curvature(&u).and_then(|[_, m]| match given {
        Some(alpha) => (alpha * m <= 1.0 + 1e-12).then_some(alpha),
        None => Some((0.5 / m).min(1.0)),
    });
    let within = if problem.constraints.is_empty() { "" } else { " on the feasible set" };
    Ok(Box::new(ProximalGradient {
        x: problem.start.clone(),
        y: problem.start.clone(),
        prox: Subproblem::new(&r, problem.constraints.clone()),
        parts: [quoted(problem, &u), format!("{}{within}", quoted(problem, &r))],
        u,
        r,
        alpha: given.unwrap_or(1.0),
        backtracks: given.is_none(),
        t: accelerated.then_some(1.0),
        restarts,
        guarantee: shortest
            .filter(|_| !restarts)
            .and_then(|alpha| rate(oracle, alpha, accelerated)),
        tol: options.tol(),
    }))
}

/// The two moves of a step.
struct Moves {
    alpha: f64,
    halvings: usize,
    /// Where the gradient step ends.
    v: Vector,
    end: Solved,
}

impl Method for ProximalGradient {
    fn open(&self, start: Step) -> Step {
        let [u, r] = self.parts.clone();
        let sentence = format!(
            "The formula splits into the smooth part $u$ = {u}, which gets gradient steps, and \
             $r$ = {r}, which gets proximal steps."
        );
        remark(start, &sentence).with("smooth part $u$", u).with("proximal part $r$", r)
    }

    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        let (problem, y) = (&oracle.problem, self.y.clone());
        let moves = self.moves(oracle)?;
        let (alpha, next) = (moves.alpha, moves.end.x.clone());
        let size = (&next - &y).norm().max((&next - &self.x).norm()) / alpha;
        if size <= self.tol && problem.violation(&self.x) <= self.tol.max(problem.violation(&next))
        {
            return Err(converged("The step, divided by $α$,", size, self.tol));
        }
        let mut step = Step::to(
            next.clone(),
            if moves.halvings > 0 { 4 } else { 3 },
            self.explain(problem, &moves),
        )
        .with("$α$", alpha)
        .with("$u$", self.u.value(next.as_slice()))
        .with("$r$", self.r.value(next.as_slice()))
        .with("$v$", moves.v.clone())
        .mark(Shape::arrow(&y, &moves.v), Tone::Fact, "$−α∇u$")
        .mark(Shape::arrow(&moves.v, &next), Tone::Guide, "prox")
        .mark(Shape::Point(moves.v.clone()), Tone::Guide, "$v$");
        if y != self.x {
            step = step.mark(Shape::arrow(&self.x, &y), Tone::Reference, "momentum");
        }
        if y.len() > 1 && self.r.degree() != Some(0) {
            step = touching(step, &self.r, alpha, &moves.v, &next);
        }
        if self.extrapolate(problem, &next, alpha) {
            step = remark(step, "As $f$ has risen, the momentum is dropped.");
        }
        self.x = next;
        Ok(priced(step, &moves.end))
    }

    fn guarantee(&self, _problem: &Problem) -> Option<Guarantee> {
        self.guarantee.clone()
    }
}

impl ProximalGradient {
    fn moves(&self, oracle: &Oracle) -> Result<Moves, Stop> {
        oracle.charge(Evaluations { f: 1, gradient: 1, hessian: 0 });
        let (y, (u, g)) = (&self.y, self.u.gradient(self.y.as_slice()));
        for halvings in (0..100).take_while(|_| g.norm().is_finite()) {
            let alpha = libm::ldexp(self.alpha, -halvings);
            let v = y - alpha * &g;
            let end = self.prox.minimise_with(oracle, &spring(&v, 1.0 / alpha), &self.x);
            let end =
                end.map_err(|fault| fault.stop(&oracle.problem, "The proximal subproblem"))?;
            let (d, (there, slope)) = (&end.x - y, self.u.gradient(end.x.as_slice()));
            let allowed = d.norm_squared() / (2.0 * alpha);
            // Where the values of u have too few digits to show its bend, its slopes still do.
            let is_fine = allowed < 1e-10 * u.abs();
            let bend = if is_fine { 0.5 * (&slope - &g).dot(&d) } else { there - u - g.dot(&d) };
            if !self.backtracks || bend <= allowed * (1.0 + 1e-5) && slope.norm().is_finite() {
                return Ok(Moves { alpha, halvings: halvings as usize, v, end });
            }
        }
        Err(Reason::Undefined
            .because(format!("No step from {} keeps $u$ and its gradient finite.", point(y))))
    }

    /// Sets the y of the next step, and says whether the momentum was dropped for a rise in f.
    fn extrapolate(&mut self, problem: &Problem, next: &Vector, alpha: f64) -> bool {
        self.y = next.clone();
        let Some(t) = self.t else { return false };
        // The proof of the faster rate needs lengths that never grow.
        self.alpha = alpha;
        let f = |x: &Vector| problem.objective.value(x.as_slice());
        let rose = self.restarts && t > 1.0 && f(next) > f(&self.x);
        let later = 0.5 * (1.0 + (1.0 + 4.0 * t * t).sqrt());
        let beyond = next + (t - 1.0) / later * (next - &self.x);
        let carries_on = !rose && self.u.gradient(beyond.as_slice()).1.norm().is_finite();
        self.t = Some(if carries_on { later } else { 1.0 });
        if carries_on {
            self.y = beyond;
        }
        rose
    }

    fn explain(&self, problem: &Problem, moves: &Moves) -> String {
        let Moves { alpha, halvings, v, end } = moves;
        let from =
            if self.y == self.x { "A" } else { "After momentum has carried the point on, a" };
        let length = match halvings {
            0 => format!("$α = {}$", number(*alpha)),
            _ => format!(
                "$α = {}$ (after {}, as $u$ curves too much for more)",
                number(*alpha),
                count(*halvings, "halving")
            ),
        };
        let distance = number((&end.x - v).norm());
        let prox = if (&end.x - v).amax() <= 1e-14 * v.amax() {
            "The proximal step has nothing to gain there, and leaves the point alone.".to_owned()
        } else if problem.violation(v) > 0.0 && end.multipliers.amax() > 0.0 {
            format!(
                "That is infeasible, so the proximal step brings it {distance} back to \
                 the boundary."
            )
        } else if branches(&self.r, &end.x).len() > 1 {
            format!(
                "The proximal step moves it {distance} to lower $r$, and stops exactly on a kink."
            )
        } else {
            format!("The proximal step then moves it {distance} down the slope of $r$.")
        };
        format!("{from} gradient step on $u$ with {length} reaches $v = {}$. {prox}", point(v))
    }
}
