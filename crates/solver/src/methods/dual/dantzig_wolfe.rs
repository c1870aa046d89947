//! Dantzig–Wolfe decomposition. The master program mixes known points xⁱ of X, its columns:
//!
//! minimise Σθᵢf(xⁱ) subject to Σθᵢg(xⁱ) ≤ 0, Σθᵢh(xⁱ) = 0, Σθᵢ = 1 and θ ≥ 0.
//!
//! Its value U is an upper bound and its multipliers are the prices w. The reply to them is the next
//! column, and q(w) is a lower bound.

use super::blocks::Blocks;
use super::market::{CONSTRAINED, Market, PRICED, Reply, dual_value, read_priced};
use crate::method::{Method, Oracle};
use crate::methods::lagrangian::kkt::{converged, rounded_off};
use crate::methods::nonsmooth::convexity::{CONVEX_OBJECTIVE, CONVEX_SET};
use crate::methods::nonsmooth::cuts::{GAP_TOL, lost, within_domain};
use crate::methods::nonsmooth::frame::Frame;
use crate::methods::nonsmooth::polygons::hull;
use crate::methods::nonsmooth::subproblem::spring;
use crate::notation::{number, point};
use crate::optimality::gauge::axis;
use crate::options::{Options, Spec};
use crate::qp::{Outcome, Program};
use crate::{Entry, Family, Function, Phase, Reason, Shape, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "dantzig-wolfe",
    name: "Dantzig–Wolfe",
    family: Family::Dual,
    summary: "Mix the proposals so far as well as possible, and use the prices to ask for another.",
    idea: "The easy constraints make a set $X$, and the hard ones link everything together. A \
           master program knows only a few points of $X$, its columns, and finds their cheapest \
           mixture that meets the linking constraints. Its multipliers are prices. The point of \
           $X$ that is best at those prices becomes a new column, and also shows how much more \
           there is to gain. It is the cutting-plane method, applied to the dual.",
    pitfalls: "The prices swing wildly at first, and the last digits come slowly unless the \
               problem is linear. $X$ must be bounded. A mixture of good points is good only if \
               the problem is convex.",
    pseudocode: &[
        "Mix the columns to meet the constraints",
        "$x ←$ the cheapest mixture, with prices $w$",
        "Find the point of $X$ that minimises $L(·, w)$",
        "Stop if it promises no gain",
        "Otherwise add it as a column",
    ],
    example: "minimize -3x - 2y\n\
              subject to 2x + y <= 7\n\
              x + 2y <= 8\n\
              x >= 0\nx <= 4\ny >= 0\ny <= 5\n\
              start (0.5, 1)\n\
              view x in [-1.5, 5.5], y in [-0.5, 5.7]\n\
              method dantzig-wolfe\n",
    options: &[&[
        Spec::flag(
            "blocks",
            "Columns by block",
            "Let the master mix each block's points separately.",
        ),
        PRICED,
        GAP_TOL,
    ]],
    needs: &[CONSTRAINED, CONVEX_OBJECTIVE, CONVEX_SET],
    begin,
};

const GAP: &str = "The gap between the master's value $U$ and the best $q$";
/// Beyond this many for each block and priced row, columns that the mixture does not use are dropped.
const SPARE_COLUMNS: usize = 12;

/// A point of one block, with its cost and its use of the priced constraints.
struct Column {
    block: usize,
    x: Vector,
    cost: f64,
    usage: Vector,
}

struct Master {
    x: Vector,
    theta: Vector,
    w: Vector,
    /// U, or in Phase I the total violation.
    value: f64,
    phase: Phase,
}

struct DantzigWolfe {
    market: Market,
    blocks: Blocks,
    frame: Frame,
    columns: Vec<Column>,
    best_q: f64,
    ending: Option<Stop>,
    tol: f64,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let (problem, frame) = (&oracle.problem, Frame::of(&oracle.problem)?);
    let (n, priced) = (problem.dimension(), read_priced(problem, options)?);
    let market = Market::new(problem, priced).enclosed(&frame);
    let nearest = market
        .inner
        .with(&Function::sum(n, []))
        .minimise_with(oracle, &spring(&problem.start, 1.0), &problem.start)
        .map_err(|fault| fault.stop(problem, "The distance from the start to $X$"))?;
    let split = if options.flag("blocks") { Blocks::of } else { Blocks::whole };
    let mut method = DantzigWolfe {
        blocks: split(problem, &market.priced),
        market,
        frame,
        columns: Vec::new(),
        best_q: f64::NEG_INFINITY,
        ending: None,
        tol: options.tol(),
    };
    method.add(&within_domain(oracle, &problem.start, &nearest.x));
    Ok(Box::new(method))
}

impl Method for DantzigWolfe {
    fn open(&self, start: Step) -> Step {
        let start = self.blocks.show(self.market.show(start));
        let is_boxed = self.market.inner.smooth.constraints.len() > self.market.kept.len();
        if is_boxed { self.frame.show(start) } else { start }
    }

    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        self.ending.take().map_or(Ok(()), Err)?;
        let master = self.master().ok_or_else(lost)?;
        let is_feasible = master.phase == Phase::Optimality;
        let reply =
            self.market.reply_weighing(oracle, f64::from(is_feasible), &master.w, &master.x);
        let reply = reply.map_err(|fault| fault.stop(&oracle.problem, "The Lagrangian"))?;
        if is_feasible {
            self.best_q = self.best_q.max(reply.q);
        }
        let gap = (master.value - if is_feasible { self.best_q } else { reply.q }).max(0.0);
        let is_done = if is_feasible { gap <= self.tol } else { gap <= 1e-9 * master.value };
        let line = if is_done { 4 } else { 1 + 4 * usize::from(is_feasible) };
        let step = Step::to(master.x.clone(), line, self.explain(&master, &reply, is_done));
        let step = self.report(step, &master, &reply, is_done);

        self.drop_idle(&master.theta);
        let is_new = self.add(&within_domain(oracle, &master.x, &reply.x));
        self.ending = match (is_feasible, is_done || !is_new) {
            (_, false) => None,
            (true, true) if is_done => {
                Some(self.frame.warn(converged(GAP, gap, self.tol), &master.x))
            }
            (true, true) => Some(rounded_off(GAP, gap, self.tol)),
            (false, true) => Some(Reason::Failed.because(format!(
                "No new column lowers the total violation below {}, so {}no point{} is feasible.",
                number(master.value),
                if reply.proved { "" } else { "if the constraints are convex, " },
                self.frame.scope()
            ))),
        };
        Ok(step)
    }
}

impl DantzigWolfe {
    /// Adds each block's part of x as a column, and says whether any was new.
    fn add(&mut self, x: &Vector) -> bool {
        let before = self.columns.len();
        for (i, block) in self.blocks.all.iter().enumerate() {
            let mut own = Vector::zeros(x.len());
            block.place(x, &mut own);
            let is_same =
                |old: &Column| old.block == i && (&old.x - &own).amax() <= 1e-13 * own.amax();
            if !self.columns.iter().any(is_same) {
                let (cost, usage) = (block.cost.value(x.as_slice()), block.usage(x));
                self.columns.push(Column { block: i, x: own, cost, usage });
            }
        }
        self.columns.len() > before
    }

    fn drop_idle(&mut self, theta: &Vector) {
        let most = SPARE_COLUMNS * (self.blocks.all.len() + self.market.priced.len()).min(5);
        let (mut spare, mut weights) = (self.columns.len().saturating_sub(most), theta.iter());
        self.columns.retain(|_| {
            let goes = weights.next().is_some_and(|&theta| theta <= 0.0) && spare > 0;
            spare -= usize::from(goes);
            !goes
        });
    }

    /// The cheapest feasible mixture, or if there is none, the one that violates the rows least.
    fn master(&self) -> Option<Master> {
        let (k, m) = (self.columns.len(), self.market.priced.len());
        let across =
            |entry: &dyn Fn(&Column) -> f64| Vector::from_fn(k, |i, _| entry(&self.columns[i]));
        let mut program = Program::linear(across(&|column| column.cost));
        for j in 0..m {
            let relation = self.market.constraint(j).relation;
            program.constrain(across(&|column| column.usage[j]), relation, self.blocks.supply[j]);
        }
        for block in 0..self.blocks.all.len() {
            program.constrain(
                across(&|column| f64::from(column.block == block)),
                crate::Relation::Equality,
                1.0,
            );
        }
        (0..k).for_each(|i| program.at_most(-axis(k, i), 0.0));
        let (solution, constant, phase) = match program.solve() {
            Outcome::Infeasible => {
                program.c.fill(0.0);
                program.rows[..m].iter_mut().for_each(|row| row.price = 1.0);
                (program.solve().optimal()?, 0.0, Phase::Feasibility)
            }
            outcome => (
                outcome.optimal()?,
                self.market.problem.objective.constant_term(),
                Phase::Optimality,
            ),
        };
        let parts =
            self.columns.iter().zip(solution.x.iter()).map(|(column, &theta)| theta * &column.x);
        Some(Master {
            x: parts.reduce(|sum, part| sum + part)?,
            w: solution.multipliers.rows(0, m).into_owned(),
            value: solution.value + constant,
            theta: solution.x,
            phase,
        })
    }

    fn explain(&self, master: &Master, reply: &Reply, is_done: bool) -> String {
        let value = number(master.value);
        let mixture = match self.columns.len() {
            1 => "The only column so far".to_owned(),
            k => format!("The best mixture of the {k} columns"),
        };
        let (prices, proposal) = (self.market.prices(&master.w), point(&reply.x));
        let gain = number(master.value - reply.q);
        match (master.phase, is_done) {
            (Phase::Feasibility, false) => format!(
                "{mixture} violates the constraints by {value}. So the method ignores $f$, and \
                 asks $X$ for the point that helps most: {proposal}."
            ),
            (Phase::Feasibility, true) => format!(
                "{mixture} violates the constraints by {value}, and no point of $X$ would help."
            ),
            (Phase::Optimality, false) => format!(
                "{mixture} is feasible, costs $U = {value}$ and sets \
                 {prices}. On those terms {proposal} undercuts it by {gain}, so it \
                 becomes a column."
            ),
            (Phase::Optimality, true) => format!(
                "{mixture} is feasible, costs $U = {value}$ and sets \
                 {prices}. The bound $q$ has come up to meet it, so no other point of $X$ \
                 is needed."
            ),
        }
    }

    fn report(&self, mut step: Step, master: &Master, reply: &Reply, is_done: bool) -> Step {
        let corners = self.corners();
        if let Some(shape) = hull(&corners).filter(|_| corners.len() > 1) {
            step = step.mark(shape, Tone::Chosen, "mixtures of the columns");
        }
        for corner in corners.iter().rev().take(12) {
            step = step.mark(Shape::Point(corner.clone()), Tone::Chosen, "");
        }
        if !is_done {
            step = step.mark(Shape::Point(reply.x.clone()), Tone::Fact, "new column");
            let grown: Vec<Vector> = corners.into_iter().chain([reply.x.clone()]).collect();
            step = hull(&grown)
                .into_iter()
                .fold(step, |step, shape| step.mark(shape, Tone::Guide, ""));
        }
        step = step.with("$θ$", master.theta.clone()).with("$w$", master.w.clone());
        if master.phase == Phase::Feasibility {
            return Step { phase: master.phase, ..step.with("violation", master.value) };
        }
        let step = step.with("$U$", master.value).with(dual_value(reply.proved), reply.q);
        Step { multipliers: Some(self.market.multipliers(&master.w, &reply.held)), ..step }
    }

    /// Points whose hull is the set of mixtures: one column from each block, in a picture's worth
    /// of variables.
    fn corners(&self) -> Vec<Vector> {
        let n = self.market.problem.dimension();
        let blocks = (0..self.blocks.all.len()).filter(|_| n <= 2 || self.blocks.all.len() == 1);
        let of_block = |i| self.columns.iter().filter(move |c| c.block == i).map(|c| c.x.clone());
        let sums = |all: Vec<Vector>, own: Vec<Vector>| {
            all.iter().flat_map(|a| own.iter().map(move |b| a + b)).collect()
        };
        blocks.map(|i| of_block(i).collect()).reduce(sums).unwrap_or_default()
    }
}
