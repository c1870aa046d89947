//! Resource allocation, or primal decomposition. Block i gets a share yᵢ, with Σyᵢ = b, and reports
//! the price μᵢ that it would pay for more. Then yᵢ₊ = yᵢ + α(μᵢ − mean μ).

use std::sync::Arc;

use super::allotment::{Allotment, Planner};
use super::blocks::Blocks;
use super::market::{CONSTRAINED, Market, usually_priced};
use crate::method::{Method, Oracle};
use crate::methods::downhill::remark;
use crate::methods::lagrangian::kkt::{converged, rounded_off};
use crate::methods::lagrangian::picture::names;
use crate::methods::nonsmooth::convexity::{CONVEX_OBJECTIVE, CONVEX_SET};
use crate::methods::nonsmooth::cuts::{Cut, GAP_TOL, Model, lost};
use crate::methods::nonsmooth::frame::at_most;
use crate::methods::nonsmooth::split::has_kink;
use crate::need::Need;
use crate::notation::{number, point};
use crate::optimality::gauge::axis;
use crate::options::{Fallback, Options, Range, Spec};
use crate::{Entry, Family, Problem, Reason, Shape, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "resource-allocation",
    name: "Resource allocation",
    family: Family::Dual,
    summary: "Divide the resource among the blocks, and move it to those that value it most.",
    idea: "Several blocks draw on a common resource. A planner gives each a share, and each does \
           the best it can within that share. Its multiplier says how much it would save with \
           one unit more. The planner then moves the resource from blocks that value it little \
           to blocks that value it much, until all name the same price. Unlike in dual ascent, \
           the plan is feasible at every step.",
    pitfalls: "A block's cost has kinks as a function of its share whenever the block is linear \
               or shares several resources, and then gradient steps jam. A share may also be too \
               small for a block to live within, so it must be able to buy extra at a high price.",
    pseudocode: &[
        "Divide the supply $b$ into shares $y_i$",
        "Each block minimises $f_i$ within $y_i$",
        "Stop if their prices $μ_i$ agree",
        "$y_i ← y_i + α(μ_i −$ the mean price$)$",
    ],
    example: "minimize (x - 4)^2 + (y - 3)^2/2\n\
              subject to x + y <= 4\n\
              start (0, 3)\n\
              method resource-allocation alpha=0.25\n",
    options: &[&[
        Spec::choice(
            "update",
            "Share update",
            &["gradient", "subgradient", "cutting-plane", "greedy"],
            "How the shares move. `greedy` hands out one resource a unit at a time.",
        )
        .by_default(Fallback::Derived(
            "`gradient` if the total cost is smooth, or else `cutting-plane`",
        )),
        Spec::new(
            "alpha",
            "Length $α$",
            Fallback::Derived("1, which `gradient` halves until the cost falls enough"),
            "How much moves for each unit of difference in price. `subgradient` divides it by $k$.",
        )
        .or_number(Range::POSITIVE),
        Spec::number("unit", "Unit", Range::POSITIVE, 1.0, "How much is handed out at a time.")
            .when("update", &["greedy"]),
        Spec::number(
            "weight",
            "Price of extra",
            Range::POSITIVE,
            1e4,
            "What a block pays for each unit beyond its share. It must exceed the true price.",
        ),
        GAP_TOL,
    ]],
    needs: &[CONSTRAINED, BLOCKS, FEW_SHARES, CONVEX_OBJECTIVE, CONVEX_SET],
    begin,
};

const BLOCKS: Need = Need {
    phrase: "two or more blocks of variables that only the constraints link",
    check: |problem| match blocks(problem) {
        _ if problem.dimension() == 1 => Err("there is only one variable".to_owned()),
        ..=1 => Err("terms that mix the variables tie them all together".to_owned()),
        _ => Ok(()),
    },
};

/// Each share is a variable of the dense problems that every step solves.
const FEW_SHARES: Need = Need {
    phrase: "at most 100 shares, one for each block and shared constraint",
    check: |problem| match blocks(problem) * usually_priced(problem).len() {
        ..=100 => Ok(()),
        count => Err(format!("this problem has {count}")),
    },
};

fn blocks(problem: &Problem) -> usize {
    Blocks::of(problem, &usually_priced(problem)).all.len()
}

const MOVE: &str = "The move of the shares at $α = 1$";
const MOST_CUTS: usize = 120;

enum Update {
    Gradient,
    Subgradient,
    /// Cuts of Σpᵢ, trusted within a radius of the best division.
    Cuts {
        model: Model,
        best: Box<Allotment>,
        radius: f64,
    },
    Greedy {
        unit: f64,
    },
}

struct Allocation {
    planner: Planner,
    here: Allotment,
    update: Update,
    alpha: Option<f64>,
    k: f64,
    tol: f64,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let problem = &oracle.problem;
    let planner = Planner::new(oracle, usually_priced(problem), options.number("weight"))?;
    let (word, is_single) = (options.word("update"), planner.priced.len() == 1);
    let mut y = planner.first_shares()?;
    if word == "greedy" {
        y = Vector::from_fn(y.len(), |k, _| planner.limits[k][0]);
        if !is_single || !y.sum().is_finite() {
            return Err(Reason::Failed.because(
                "`update=greedy` needs one shared constraint, and bounds that give each block a \
                 least share to begin from.",
            ));
        }
    }
    let here = planner.allot(oracle, &y, &problem.start)?;
    let is_smooth = is_single
        && !has_kink(&problem.objective)
        && problem.constraints.iter().all(|c| c.function.is_affine())
        && Market::new(problem, planner.priced.clone()).has_unique_replies();
    let alpha = options.try_number("alpha");
    let update = match word {
        "gradient" => Update::Gradient,
        "" if is_smooth || alpha.is_some() => Update::Gradient,
        "subgradient" => Update::Subgradient,
        "greedy" => Update::Greedy { unit: options.number("unit") },
        _ => {
            let (model, best) = (Model { cuts: Vec::new() }, Box::new(here.clone()));
            Update::Cuts { model, best, radius: 1.0 + y.amax() }
        }
    };
    Ok(Box::new(Allocation { planner, here, update, alpha, k: 0.0, tol: options.tol() }))
}

impl Method for Allocation {
    fn open(&self, start: Step) -> Step {
        let shared = names(&self.planner.problem, &self.planner.priced);
        let sentence = format!("The method shares out what {shared} will allow.");
        self.planner.blocks.show(remark(start, &sentence))
    }

    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        self.k += 1.0;
        if self.k == 1.0 {
            let why = format!(
                "The first shares are {}. Each block does its best within its own, and \
                 would pay {} for a unit more.",
                point(&self.here.y),
                point(&self.here.prices)
            );
            return Ok(self.report(Step::to(self.here.x.clone(), 2, why)));
        }
        let moved = match self.update {
            Update::Gradient | Update::Subgradient => self.slide(oracle),
            Update::Cuts { .. } => self.cut(oracle),
            Update::Greedy { unit } => self.hand_out(oracle, unit),
        };
        let (next, how) = moved.map_err(|stop| self.qualify(stop))?;
        let fall = self.here.costs.sum() - next.costs.sum();
        let change = if fall < 0.0 { "rises" } else { "falls" };
        let why = format!("{how} The total cost {change} by {}.", number(fall.abs()));
        self.here = next;
        Ok(self.report(Step::to(self.here.x.clone(), 4, why)))
    }
}

type Moved = Result<(Allotment, String), Stop>;

impl Allocation {
    /// A projected step along the prices: by Armijo's rule on Σpᵢ, or of a set length.
    fn slide(&self, oracle: &Oracle) -> Moved {
        let Allotment { y, x, prices, costs, .. } = &self.here;
        let wanted = (self.planner.project(&(y + prices))? - y).norm();
        if wanted <= self.tol {
            return Err(converged(MOVE, wanted, self.tol));
        }
        let shrinks = matches!(self.update, Update::Subgradient);
        let first = self.alpha.unwrap_or(1.0) / if shrinks { self.k - 1.0 } else { 1.0 };
        for alpha in (0..40).map(|halvings| libm::ldexp(first, -halvings)) {
            let next = match self.planner.allot(
                oracle,
                &self.planner.project(&(y + alpha * prices))?,
                x,
            ) {
                // Such shares press a block against the edge of its domain.
                Err(stop) if stop.reason == Reason::Failed => continue,
                next => next?,
            };
            let (d, fall) = (&next.y - y, costs.sum() - next.costs.sum());
            // Where the costs have too few digits to show the fall, the prices still do.
            let predicted = d.norm_squared() / alpha;
            let is_fine = predicted < 1e-11 * costs.abs().sum();
            let fall =
                if is_fine { predicted + 0.5 * (&next.prices - prices).dot(&d) } else { fall };
            if shrinks || self.alpha.is_some() || fall > 0.1 * predicted {
                let how = format!(
                    "{} So with $α = {}$ the shares become {}.",
                    self.bids(&d),
                    number(alpha),
                    point(&next.y)
                );
                return Ok((next, how));
            }
        }
        Err(rounded_off(MOVE, wanted, self.tol))
    }

    /// Who gains most from this change of the shares, and at whose expense.
    fn bids(&self, d: &Vector) -> String {
        let (planner, m) = (&self.planner, self.planner.priced.len());
        let taker = d.imax();
        let rivals = (taker % m..d.len()).step_by(m);
        let giver = rivals.min_by(|&a, &b| d[a].total_cmp(&d[b])).unwrap_or(taker);
        let [high, low] = [taker, giver].map(|k| planner.blocks.all[k / m].name(&planner.problem));
        format!(
            "A unit of ${}$ is worth {} to block {high}, but only {} to block {low}.",
            planner.problem.constraints[planner.priced[taker % m]].name,
            number(self.here.prices[taker]),
            number(self.here.prices[giver])
        )
    }

    /// The lowest point of the tangents of Σpᵢ, within a box about the best division.
    fn cut(&mut self, oracle: &Oracle) -> Moved {
        const GAP: &str = "The gap between the total cost and its model";
        let Update::Cuts { model, best, radius } = &mut self.update else { return Err(lost()) };
        let (here, size) = (&self.here, self.here.y.len());
        model.add(Cut::through(&here.y, here.costs.sum(), -&here.prices));
        if here.costs.sum() < best.costs.sum() {
            *radius = radius.max(2.0 * (&here.y - &best.y).amax());
            **best = here.clone();
        }
        let mut rows = self.planner.rows();
        let side = |k: usize, sign: f64| at_most(sign * axis(size, k), sign * best.y[k] + *radius);
        rows.extend((0..size).flat_map(|k| [side(k, 1.0), side(k, -1.0)]));
        let lowest = model.minimise(&best.y, 0.0, &rows).map_err(|_| lost())?;
        model.make_room(&lowest.weights, MOST_CUTS);
        let y = self.planner.project(&lowest.x)?;
        let gap = (best.costs.sum() - crate::Field::value(model, y.as_slice())).max(0.0);
        if gap <= self.tol || (&y - &here.y).amax() <= 1e-13 * y.amax() {
            let end = if gap <= self.tol { converged } else { rounded_off };
            let back = "The model promises no more, so the method returns to the best shares seen.";
            return if best.y == here.y {
                Err(end(GAP, gap, self.tol))
            } else {
                Ok((Allotment::clone(best), back.into()))
            };
        }
        let how = format!(
            "The prices reported so far are tangents of the total cost. They promise a \
             saving of {} at the shares {}.",
            number(gap),
            point(&y)
        );
        Ok((self.planner.allot(oracle, &y, &here.x)?, how))
    }

    /// Gives the next unit to the block that saves most by it.
    fn hand_out(&self, oracle: &Oracle, unit: f64) -> Moved {
        let (planner, Allotment { y, x, costs, .. }) = (&self.planner, &self.here);
        let left = planner.blocks.supply[0] - y.sum();
        if left < unit * (1.0 - 1e-9) {
            return Err(Reason::Converged.because(format!(
                "Only {} is left to hand out, which is less than the unit {}.",
                number(if left > 1e-9 * unit { left } else { 0.0 }),
                number(unit)
            )));
        }
        let savings = costs - planner.allot(oracle, &y.add_scalar(unit), x)?.costs;
        let (i, saving) = savings.argmax();
        if saving <= self.tol && !planner.problem.constraints[planner.priced[0]].is_equality() {
            return Err(converged(
                "The most that another unit would save",
                saving.max(0.0),
                self.tol,
            ));
        }
        let how = format!(
            "One more unit would save the blocks {}, so it goes to block {}.",
            point(&savings),
            planner.blocks.all[i].name(&planner.problem)
        );
        Ok((planner.allot(oracle, &(y + unit * axis(y.len(), i)), x)?, how))
    }

    /// A division that lives on extra solves nothing.
    fn qualify(&self, stop: Stop) -> Stop {
        if stop.reason != Reason::Converged || self.here.bought <= self.tol.max(1e-9) {
            return stop;
        }
        Reason::Failed.because(format!(
            "The shares have settled, but a block still buys {} beyond its own. Either no point is \
             feasible, or the price of extra, `weight`, is too low.",
            number(self.here.bought)
        ))
    }

    fn report(&self, mut step: Step) -> Step {
        let (planner, Allotment { y, prices, costs, bought, .. }) = (&self.planner, &self.here);
        let m = planner.priced.len();
        step.multipliers = Some(planner.multipliers(&self.here));
        for (k, &share) in y.iter().enumerate().take(4) {
            let block = &planner.blocks.all[k / m];
            let (usage, mut label) =
                (&block.uses[k % m], format!("share of {}", block.name(&planner.problem)));
            if m == 1 {
                label += &format!(", price {}", number(prices[k]));
            }
            let shape = match usage.is_affine() {
                true => Cut::of(usage, &step.x).half_plane(share),
                false => Shape::Zero(Arc::new(usage.shifted(-share))),
            };
            step = step.mark(shape, Tone::Guide, label);
        }
        let step = step.with("shares $y$", y.clone()).with("prices $μ$", prices.clone());
        let step = step.with("costs $p_i$", costs.clone()).with("$Σp_i$", costs.sum());
        if *bought > 1e-9 { step.with("extra bought", *bought) } else { step }
    }
}
