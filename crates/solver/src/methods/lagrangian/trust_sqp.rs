//! SQP in a trust region (Fletcher's Sℓ1QP).
//!
//! d minimises m(d) = ∇fᵀd + ½dᵀBd + cV̂(d) over |dᵢ| ≤ Δ, which always has a solution. c rises
//! tenfold while d gains less than a tenth of the best fall in V̂ that the box allows. [`Region`]
//! then judges d.

use super::curvature::{Curvature, HESSIAN};
use super::elastic::{Merit, Norm, Proposal};
use super::kkt::{self, Drift, MULTIPLIERS};
use super::region::{Attempt, Region};
use super::rescue::Rescue;
use super::sqp::CORRECTION;
use crate::local::Local;
use crate::method::{Method, Oracle};
use crate::notation::number;
use crate::options::{Fallback, Options, Range, Spec};
use crate::{Entry, Family, Matrix, Step, Stop, Vector};

const OPTIONS: &[Spec] = &[
    Spec::number(
        "radius",
        "First radius $Δ$",
        Range::POSITIVE,
        1.0,
        "Half the side of the first box.",
    ),
    Spec::number(
        "weight",
        "First weight $c$",
        Range::POSITIVE,
        10.0,
        "The price of violation in $φ = f + cV$. It rises when the steps neglect the constraints.",
    ),
    HESSIAN.by_default(Fallback::Word("exact")),
    CORRECTION,
    MULTIPLIERS.when("hessian", &["exact"]),
];

pub(super) static ENTRY: Entry = Entry {
    id: "trust-sqp",
    name: "Trust-region SQP",
    family: Family::Lagrangian,
    summary: "SQP inside a box, with violations priced instead of forbidden.",
    idea: "Each step minimises a model of $φ = f + cV$, where $V$ sums the violations, within a \
           box around the current point. The box gives the model a minimum even where it curves \
           down, and the price $c$ gives an answer even where the linearised constraints \
           contradict each other. Comparing the actual decrease in $φ$ with the predicted one \
           decides whether to move, and how large the next box is.",
    pitfalls: "It can settle at a local minimum of the violation that is not feasible. A weight \
               far above the multipliers makes curved constraints expensive to follow, and the \
               box stays small. A square box suits variables of very different scales badly.",
    pseudocode: &[
        "$d ←$ minimiser of the model of $φ$ for $|d_i| ≤ Δ$",
        "Raise $c$ while $d$ neglects the constraints",
        "If $φ$ falls as predicted, move; maybe widen $Δ$",
        "Else try $d$ with a second-order correction",
        "Else stay, and shrink $Δ$",
    ],
    example: "minimize x + y/2\nsubject to x^2 + y^2 = 1\nstart (1.2, 1.3)\nmethod trust-sqp radius=0.5 weight=1\n",
    options: &[OPTIONS],
    needs: &[],
    begin,
};

/// The price of violation is not raised beyond this multiple of the size of ∇f.
const DEAREST: f64 = 1e16;
/// Lowering c could make the iterates cycle, unless it happens only so often.
const MOST_DISCOUNTS: usize = 20;

struct TrustSqp {
    region: Region,
    w: Vector,
    curvature: Curvature,
    first_radius: f64,
    corrects: bool,
    tol: f64,
    started: bool,
    discounts: usize,
    drift: Drift,
    rescue: Rescue,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let problem = &oracle.problem;
    let merit = Merit { problem: problem.clone(), norm: Norm::L1, c: options.number("weight") };
    let (radius, corrects) = (options.number("radius"), options.flag(CORRECTION.name));
    Ok(Box::new(TrustSqp {
        region: Region::new(kkt::differentiate(oracle, &problem.start)?, merit, radius, corrects),
        w: kkt::first_multipliers(problem, options, 0.0)?,
        curvature: Curvature::new(options, problem.dimension()),
        first_radius: radius,
        corrects,
        tol: options.tol(),
        started: false,
        discounts: 0,
        drift: Drift::default(),
        rescue: Rescue::default(),
    }))
}

impl Method for TrustSqp {
    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        if std::mem::replace(&mut self.started, true) {
            kkt::test(&self.region.at, &self.w, self.tol)
                .map_err(|stop| self.drift.annotate(stop))?;
        }
        kkt::in_range(&oracle.problem, &self.region.at)?;
        if self.region.is_spent() {
            return self.last_resort(oracle);
        }
        let b = self.curvature.matrix(oracle, &self.region.at.x, &self.w);
        let c = self.region.merit.c;
        let proposal = self.steer(&b)?;
        let Attempt { mut step, left, corrected, boxed } =
            self.region.attempt(oracle, &b, &proposal);
        step.line = if left.is_none() { 5 } else { 3 + usize::from(corrected) };
        if self.region.merit.c > c {
            step.line = 2;
            step.explanation = format!(
                "At $c = {}$ the step would neglect the constraints, so $c$ rises to {}. {}",
                number(c),
                number(self.region.merit.c),
                step.explanation
            );
        }
        let sound = proposal.violation == 0.0 && !boxed;
        if let Some(old) = left {
            self.w = if sound { proposal.w } else { self.estimate(&old, &proposal) };
            self.curvature.learn(&old, &self.region.at, &self.w);
            self.drift.record(&self.w);
        } else if proposal.violation == 0.0 {
            self.discount(&proposal.w);
        }
        let step = step.with("$V$", Norm::L1.violation(&self.region.at)).with("$B$", b);
        Ok(kkt::report(step, &self.region.at, &self.w))
    }
}

impl TrustSqp {
    /// The model's minimiser, at a price high enough for it to take the constraints seriously.
    fn steer(&mut self, b: &Matrix) -> Result<Proposal, Stop> {
        let region = &mut self.region;
        let violation = Norm::L1.violation(&region.at);
        let mut best = None;
        loop {
            let proposal = region.propose(b)?;
            if proposal.violation == 0.0
                || region.merit.c >= DEAREST * (1.0 + region.at.gradient.norm())
            {
                return Ok(proposal);
            }
            let best = *best.get_or_insert_with(|| region.model(b).best_repair(region.radius));
            if violation - proposal.violation >= 0.1 * best - 1e-12 * violation {
                return Ok(proposal);
            }
            region.merit.c *= 10.0;
        }
    }

    /// Multipliers for a step whose QP's own reflect c and Δ, and not the problem.
    fn estimate(&self, old: &Local, proposal: &Proposal) -> Vector {
        let predicted = old.predicted(&proposal.d);
        let binds =
            |i: &usize| old.is_equality(*i) || predicted[*i] > 0.0 || proposal.active.contains(i);
        let rows: Vec<usize> = (0..predicted.len()).filter(binds).collect();
        // No multiplier of φ's own minimiser exceeds c, however nearly dependent the gradients are.
        let c = self.region.merit.c;
        self.region.at.least_squares_multipliers(&rows).map(|w| w.clamp(-c, c))
    }

    /// A price far above the multipliers keeps the box small beside a curved boundary.
    fn discount(&mut self, w: &Vector) {
        let (needed, c) = (10.0 * w.amax().max(self.w.amax()), &mut self.region.merit.c);
        if needed > 0.0 && *c > 100.0 * needed && self.discounts < MOST_DISCOUNTS {
            self.discounts += 1;
            *c = needed;
        }
    }

    /// The model promises nothing. If x is infeasible, leaves along the curvature of V or says so.
    fn last_resort(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        let at = &self.region.at;
        if at.violation() <= self.tol {
            let stop = kkt::rounded_off("The KKT residual", at.kkt_residual(&self.w), self.tol);
            return Err(self.drift.annotate(stop));
        }
        let mut merit = self.region.merit.clone();
        let step = self.rescue.attempt(&mut merit, at, 2, self.tol)?;
        self.region =
            Region::new(Local::counted(oracle, &step.x), merit, self.first_radius, self.corrects);
        self.w.fill(0.0);
        Ok(kkt::report(step, &self.region.at, &self.w))
    }
}
