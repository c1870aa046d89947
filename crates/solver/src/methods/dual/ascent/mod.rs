//! Dual ascent: x_w minimises L(x, w) = f + wᵀr over X, and the prices climb the dual function,
//! whose slope is r(x_w): w₊ = [w + αr]⁺.

mod updates;

use std::sync::Arc;

use super::blocks::Blocks;
use super::market::{CONSTRAINED, Market, PRICED, Reply, dual_value, read_priced};
use crate::method::{Method, Oracle};
use crate::methods::downhill::remark;
use crate::methods::lagrangian::kkt::{MULTIPLIERS, converged, first_multipliers, gather};
use crate::methods::nonsmooth::best::Best;
use crate::methods::nonsmooth::frame::Frame;
use crate::methods::nonsmooth::lengths::{GAMMA, TARGET};
use crate::methods::nonsmooth::subproblem::Fault;
use crate::need::FEW_CONSTRAINTS;
use crate::notation::{number, point};
use crate::options::{Fallback, Options, Range, Spec};
use crate::structure::fate;
use crate::{Entry, Family, Reason, Shape, Step, Stop, Tone, Vector};
use updates::Update;

pub(super) static ENTRY: Entry = Entry {
    id: "dual-ascent",
    name: "Dual ascent",
    family: Family::Dual,
    summary: "Replace constraints by prices, and raise each while its constraint is violated.",
    idea: "Drop the constraints, charge a price for each, and minimise the Lagrangian $L$ freely. \
           The least value $q$ is a lower bound on the true minimum, and the slope of $q$ is \
           simply the amount by which each constraint is violated. So the prices climb as in a \
           market: up where demand exceeds supply, and down where it falls short. If the problem \
           is a sum of blocks, each block answers the prices on its own.",
    pitfalls: "The points are infeasible until the very end. If $L$ is not strictly convex its \
               minimiser jumps about, and only a mixture of the replies solves the problem. If \
               the problem is not convex, even the best prices may leave a gap. Without bounds, \
               $L$ may have no minimum at all.",
    pseudocode: &[
        "$x ← argmin L(x, w) = f(x) + w^T r(x)$",
        "Stop if no price wants to move",
        "Move the prices: $w ← w + αr(x)$",
        "Raise any negative $μ$ to 0",
    ],
    example: "minimize (x - 3)^2 + 2(y - 2)^2\n\
              subject to x + y <= 2\n\
              start (0, 0)\n\
              method dual-ascent alpha=0.5\n",
    options: &[&[
        Spec::choice(
            "update",
            "Price update",
            &["gradient", "subgradient", "newton", "incremental", "cutting-plane", "bundle"],
            "The method that climbs $q$. `incremental` moves the prices after each block.",
        )
        .by_default(Fallback::Derived(
            "`gradient`; if $L$ may have several minimisers, `cutting-plane`, or `subgradient` \
 when a length or step rule is given",
        )),
        Spec::new(
            "alpha",
            "Length $α$",
            Fallback::Derived("1, which `gradient` and `newton` halve until $q$ rises enough"),
            "How far a price moves for each unit of violation.",
        )
        .or_number(Range::POSITIVE),
        Spec::number(
            "sigma",
            "Share $σ$",
            Range::FRACTION,
            0.1,
            "The share of the predicted rise in $q$ that a step must achieve.",
        ),
        Spec::choice(
            "step",
            "Step rule",
            &["diminishing", "polyak"],
            "The lengths of subgradient steps: $α/(k + 1)$, or Polyak's $γ(target − q)/‖r‖^2$.",
        ),
        TARGET,
        GAMMA,
        PRICED,
        MULTIPLIERS,
    ]],
    needs: &[CONSTRAINED, FEW_CONSTRAINTS],
    begin,
};

/// How many steps show the prices growing on a problem that is known to be infeasible.
const FUTILE_STEPS: usize = 12;

struct Ascent {
    market: Market,
    blocks: Blocks,
    /// The box that was added to X, if one was.
    frame: Option<Frame>,
    update: Update,
    /// The reply to the present prices.
    reply: Reply,
    /// The last iterate.
    x: Vector,
    /// Whether the iterate is the mixture of the replies, since no one of them need be a solution.
    mixes: bool,
    best: Best,
    best_q: f64,
    steps: usize,
    empty: Option<Stop>,
    ending: Option<Stop>,
    tol: f64,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let problem = &oracle.problem;
    let mut market = Market::new(problem, read_priced(problem, options)?);
    let first = |market: &Market, usual| {
        let w = gather(&first_multipliers(problem, options, usual)?, &market.priced);
        Ok(market.reply(oracle, &w, &problem.start))
    };
    let (mut reply, mut frame) = (first(&market, 0.0)?, None);
    if let Err(Fault::Unbounded | Fault::Lost) = reply {
        // Bounds that the constraints imply change no solution, and they keep q finite.
        frame = Some(Frame::of(problem)?).filter(|frame| frame.added().is_empty());
        market = frame.iter().fold(market, Market::enclosed);
        reply = first(&market, f64::from(frame.is_none()))?;
    }
    let reply = reply.map_err(|fault| match fault {
        Fault::Unbounded => Reason::Failed.because(
            "At the first prices $L$ falls without bound, so $q = −∞$ and has no slope to climb. \
             Give each variable bounds, or choose other `multipliers`.",
        ),
        _ => fault.stop(problem, "The Lagrangian"),
    })?;
    let is_unique = market.has_unique_replies();
    Ok(Box::new(Ascent {
        blocks: Blocks::of(problem, &market.priced),
        update: Update::new(options, problem.sense, is_unique),
        market,
        frame,
        reply,
        x: problem.start.clone(),
        mixes: !is_unique,
        best: Best::NONE,
        best_q: f64::NEG_INFINITY,
        steps: 0,
        empty: fate::diagnose(problem).err(),
        ending: None,
        tol: options.tol(),
    }))
}

impl Method for Ascent {
    fn open(&self, start: Step) -> Step {
        let start = self.blocks.show(self.market.show(start));
        let start = self.frame.iter().fold(start, |start, frame| frame.show(start));
        match self.mixes && self.update.mixes() {
            true => remark(
                start,
                "As $L$ may have several minimisers, each iterate is a mixture of those found.",
            ),
            false => start,
        }
    }

    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        self.ending.take().map_or(Ok(()), Err)?;
        self.steps += 1;
        if let Some(mut stop) = self.empty.take_if(|_| self.steps > FUTILE_STEPS) {
            stop.message += " So the prices would grow for ever.";
            return Err(stop);
        }
        let (problem, reply) = (&oracle.problem, self.reply.clone());
        self.best.offer(problem, &reply.x, problem.objective.value(reply.x.as_slice()));
        self.best_q = self.best_q.max(reply.q);
        let residual = (self.market.clipped(&(&reply.w + &reply.r)) - &reply.w).norm();
        if residual <= self.tol {
            self.ending =
                Some(converged("The move that the prices still want", residual, self.tol));
            let why = format!(
                "{} That meets every constraint, and leaves no slack in any that has a price.",
                self.opening(&reply)
            );
            return Ok(self.report(Step::to(reply.x.clone(), 2, why), &reply));
        }
        let (best_q, best_f) = (self.best_q, self.best.f);
        let moved =
            self.update.apply(oracle, &self.market, &self.blocks, &reply, [best_q, best_f])?;
        self.reply = moved.reply;
        let mixture = moved.mixture.filter(|_| self.mixes);
        self.x = mixture.clone().unwrap_or_else(|| reply.x.clone());

        let why = format!("{} {} {}", self.opening(&reply), self.pressure(&reply), moved.how);
        let is_clipped = (0..reply.w.len()).any(|j| self.reply.w[j] == 0.0 && reply.w[j] > 0.0);
        let mut step = Step::to(self.x.clone(), if is_clipped { 4 } else { 3 }, why);
        if let Some(mixture) = mixture {
            self.close_gap(&mixture);
            step = step.mark(Shape::Point(reply.x.clone()), Tone::Fact, "minimiser of $L$");
        }
        let step = moved.alpha.into_iter().fold(step, |step, alpha| step.with("$α$", alpha));
        Ok(self.report(step, &reply))
    }
}

impl Ascent {
    /// Ends the run after this step if the mixture is feasible and as good as the best bound.
    fn close_gap(&mut self, mixture: &Vector) {
        let problem = &self.market.problem;
        let f = problem.objective.value(mixture.as_slice());
        self.best.offer(problem, mixture, f);
        let error = (f - self.best_q).abs().max(problem.violation(mixture));
        if error <= self.tol {
            let what = "The larger of the violation and the gap between $f$ and the best $q$";
            self.ending = Some(converged(what, error, self.tol));
        }
    }

    fn opening(&self, reply: &Reply) -> String {
        let (prices, x, q) = (self.market.prices(&reply.w), point(&reply.x), number(reply.q));
        match reply.proved {
            true => format!(
                "At {prices}, $L$ is least at {x}, so no feasible point has $f$ below $q = {q}$."
            ),
            false => {
                format!("At {prices}, the lowest point found of $L$ is {x}, so $q$ is at most {q}.")
            }
        }
    }

    /// What the price that is pushed hardest is pushed by.
    fn pressure(&self, reply: &Reply) -> String {
        let j = (self.market.clipped(&(&reply.w + &reply.r)) - &reply.w).iamax();
        let (constraint, r) = (self.market.constraint(j), reply.r[j]);
        let (name, size) = (&constraint.name, number(r.abs()));
        match (constraint.is_equality(), r > 0.0) {
            (false, true) => {
                format!("There ${name}$ is violated by {size}, so its price is too low.")
            }
            (false, false) => {
                format!("There ${name}$ has {size} to spare, so its price is too high.")
            }
            (true, true) => {
                format!("There ${name}$ is {size} above zero, so its price is too low.")
            }
            (true, false) => {
                format!("There ${name}$ is {size} below zero, so its price is too high.")
            }
        }
    }

    fn report(&self, step: Step, reply: &Reply) -> Step {
        let mut step = step
            .with("$w$", reply.w.clone())
            .with("$r$", reply.r.clone())
            .with(dual_value(reply.proved), reply.q)
            .mark(Shape::Backdrop(Arc::new(reply.lagrangian.clone())), Tone::Fact, "$L(·, w)$");
        if self.best.x.is_some() {
            step = step.with("gap", self.best.f - self.best_q);
        }
        let pull = |j: usize| self.market.constraint(j).function.gradient(reply.x.as_slice()).1;
        let force = (0..reply.w.len()).fold(0.0 * &reply.x, |sum, j| sum - reply.w[j] * pull(j));
        if force.amax() > 0.0 {
            let gradient = self.market.problem.objective.gradient(reply.x.as_slice()).1;
            let parts =
                vec![("$−∇f$".to_owned(), -gradient), ("push of the prices".to_owned(), force)];
            step = step.mark(Shape::Forces { from: reply.x.clone(), parts }, Tone::Chosen, "");
        }
        Step { multipliers: Some(self.market.multipliers(&self.reply.w, &reply.held)), ..step }
    }
}
