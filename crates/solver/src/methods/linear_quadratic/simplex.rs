//! The two-phase simplex method, on min pᵀz with Az = b and z ≥ 0.
//!
//! A variable whose reduced cost μⱼ = pⱼ − p_BᵀB⁻¹Aⱼ is negative enters the basis. With u = B⁻¹Aⱼ,
//! the one with the least z_B,i/uᵢ over uᵢ > 0 leaves. Phase I minimises a sum of artificial
//! variables.

use std::sync::Arc;

use super::dictionary::Dictionary;
use crate::method::{Method, Oracle};
use crate::notation::{count, number, point};
use crate::options::{Fallback, Options, Spec, TOL};
use crate::structure::fate::{self, Ray};
use crate::structure::{Free, LINEAR_CONSTRAINTS, LINEAR_OBJECTIVE, StandardForm};
use crate::{
    Entry, Family, Phase, Problem, Quantity, Reason, Shape, Sort, Step, Stop, Tone, Vector,
};

pub(super) static ENTRY: Entry = Entry {
    id: "simplex",
    name: "Simplex",
    family: Family::LinearQuadratic,
    summary: "Walks from vertex to vertex along edges that lower the cost.",
    idea: "A linear program that has a solution has one at a vertex. At a vertex the nonbasic \
           variables are 0, and raising any one of them moves along an edge; its reduced cost is \
           the slope of $f$ on that edge. Take an edge that goes down, follow it until a basic \
           variable reaches 0, and exchange the two. When no reduced cost is negative the vertex \
           is optimal, and the reduced costs are the multipliers.",
    pitfalls: "Where more constraints meet than there are variables, a pivot can change the basis \
               without moving, and Dantzig's rule can cycle; Bland's cannot. Contrived problems \
               make it visit every vertex. A variable with no bound is split in two, so the walk \
               may pause on an axis where the picture has no corner.",
    pseudocode: &[
        "Phase I: drive artificial variables to 0",
        "Stop if no reduced cost $μ_j$ is negative",
        "A variable with $μ_j < 0$ enters",
        "The first basic one to reach 0 leaves",
        "If none does, the problem is unbounded",
    ],
    example: concat!(
        "maximize 3x + 2y\n",
        "subject to 2x + y <= 10\n",
        "           x + 2y <= 11\n",
        "           x <= 4\n",
        "           x >= 0\n",
        "           y >= 0\n",
        "start (0, 0)\n",
        "method simplex\n",
        "show details\n",
    ),
    options: &[&[PIVOT, COST_TOLERANCE]],
    needs: &[LINEAR_OBJECTIVE, LINEAR_CONSTRAINTS],
    begin,
};

const PIVOT: Spec = Spec::choice(
    "pivot",
    "Entering variable",
    &["dantzig", "bland"],
    "The one with the most negative reduced cost, or the first with a negative one, which cannot \
     cycle.",
);

const COST_TOLERANCE: Spec = Spec {
    help: "A reduced cost counts as negative only below minus this. Rounding is allowed for in \
           any case.",
    ..TOL.by_default(Fallback::Number(0.0))
};

/// More edges or crossings than this would crowd the picture.
const MOST_MARKS: usize = 3;

struct Simplex {
    problem: Arc<Problem>,
    form: StandardForm,
    gradient: Vector,
    now: Dictionary,
    bland: bool,
    /// The bases met since the point last moved, each in rising order.
    seen: Vec<Vec<usize>>,
    tol: f64,
    ending: Option<Stop>,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let form = StandardForm::new(&oracle.problem, Free::Split)?;
    Ok(Box::new(Simplex {
        problem: oracle.problem.clone(),
        gradient: oracle.gradient(&oracle.problem.start),
        now: Dictionary::first(&form),
        form,
        bland: options.word("pivot") == "bland",
        seen: Vec::new(),
        tol: options.tol(),
        ending: None,
    }))
}

impl Method for Simplex {
    fn open(&self, start: Step) -> Step {
        let x = self.vertex();
        let mut why = format!(
            "The method starts from a basis, not from a start point. With the slacks basic and \
             the rest 0, it is at {}.",
            point(&x)
        );
        if self.now.has_artificials() {
            let added = count(self.now.width() - self.now.real, "artificial variable");
            why += &format!(
                " Not every row has a slack that can start in the basis, so phase I adds {added}."
            );
        }
        if self.problem.sense == crate::Sense::Maximize {
            why += " To maximise, it minimises the negative, and its steps call that $f$.";
        }
        let step = Step { x, explanation: why, phase: self.phase(), ..start };
        self.with_multipliers(step).with("Tableau", self.table(None))
    }

    fn step(&mut self, _oracle: &Oracle) -> Result<Step, Stop> {
        self.ending.clone().map_or(Ok(()), Err)?;
        if self.now.has_artificials() && self.now.infeasibility() == 0.0 {
            return self.expel_artificial();
        }
        let cycle = self.watch_for_cycle();
        let (mu, from) = (self.reduced_costs(), self.vertex());
        let j = self.entering(&mu).ok_or_else(|| self.conclude(&mu))?;
        let why = cycle + &self.entering_reason(j, &mu);
        let mut step = self.show_edges(Step::to(from.clone(), 5, why), j, &mu);
        let along = &self.form.map * self.now.edge(j);
        let Some((row, ratio)) = self.now.leaving(j) else {
            step.explanation += " No basic variable falls as it rises, so nothing stops it.";
            let step = self.with_multipliers(step).with("Tableau", self.table(None));
            let (step, stop) = Ray { from, along }.end(step);
            self.ending = Some(stop);
            return Ok(step);
        };
        let leaving = &self.now.names[self.now.basis[row]];
        step.explanation += &if ratio > 0.0 {
            self.seen.clear();
            format!(
                " It can rise to {} before ${leaving}$ reaches 0 and leaves the basis.",
                number(ratio)
            )
        } else {
            format!(
                " But ${leaving}$ is 0 already, so this pivot is degenerate: the basis changes \
                 and the point does not."
            )
        };
        for (other, at) in self.now.ratios(j).into_iter().filter(|r| r.1 > ratio).take(MOST_MARKS) {
            let label = format!("${} = 0$", self.now.names[self.now.basis[other]]);
            step = step.mark(Shape::Point(&from + at * &along), Tone::Rejected, label);
        }
        step.line = if self.now.has_artificials() { 1 } else { 4 };
        Ok(self.pivot(step.with("Ratio", ratio), row, j))
    }
}

impl Simplex {
    fn vertex(&self) -> Vector {
        self.form.point(&self.now.solution())
    }

    fn phase(&self) -> Phase {
        if self.now.has_artificials() { Phase::Feasibility } else { Phase::Optimality }
    }

    fn reduced_costs(&self) -> Vector {
        let costs = match self.phase() {
            Phase::Feasibility => {
                Vector::from_fn(self.now.width(), |j, _| f64::from(j >= self.now.real))
            }
            Phase::Optimality => self.form.costs(&self.gradient),
        };
        self.now.tableau.reduced(&costs)
    }

    /// An artificial variable that has left never comes back.
    fn entering(&self, mu: &Vector) -> Option<usize> {
        let tol = if self.now.has_artificials() { 0.0 } else { self.tol };
        let mut negative = (0..self.now.real).filter(|&j| mu[j] < -tol);
        if self.bland {
            return negative.next();
        }
        negative.reduce(|best, j| if mu[j] < mu[best] * (1.0 + 1e-12) { j } else { best })
    }

    fn entering_reason(&self, j: usize, mu: &Vector) -> String {
        let rank = match (0..self.now.real).filter(|&j| mu[j] < 0.0).count() {
            1 => "the only negative",
            _ if self.bland => "the first negative",
            _ => "the most negative",
        };
        let cost =
            if self.now.has_artificials() { "the sum of the artificial variables" } else { "$f$" };
        format!(
            "${}$ has {rank} reduced cost, so it enters the basis: each unit of it lowers {cost} \
             by {}.",
            self.now.names[j],
            number(-mu[j])
        )
    }

    /// Turns to Bland's rule if this basis has been met before, and says so.
    fn watch_for_cycle(&mut self) -> String {
        let mut basis = self.now.basis.clone();
        basis.order();
        let earlier = self.seen.iter().rev().position(|old| *old == basis).filter(|_| !self.bland);
        self.seen.push(basis);
        earlier.map_or(String::new(), |ago| {
            self.bland = true;
            format!(
                "This is the basis of {} ago: Dantzig's rule is cycling, so Bland's takes over. ",
                count(ago + 1, "pivot")
            )
        })
    }

    /// The stop when no variable can enter.
    fn conclude(&self, mu: &Vector) -> Stop {
        if self.now.has_artificials() {
            let mut stop = fate::empty(&self.problem);
            let least = number(self.now.infeasibility());
            stop.message +=
                &format!(" Phase I cannot bring the artificial variables below {least}.");
            return stop;
        }
        let nonbasic = (0..mu.len()).filter(|j| !self.now.basis.contains(j));
        Reason::Converged.because(match nonbasic.map(|j| mu[j]).reduce(f64::min) {
            Some(least) => format!(
                "The least reduced cost is {}, not below {}: no edge from this vertex leads down.",
                number(least),
                number(-self.tol)
            ),
            None => "Every variable is basic: the constraints allow only this point.".to_owned(),
        })
    }

    /// Exchanges an artificial variable that is basic at 0 for any real one with an entry in
    /// its row.
    fn expel_artificial(&mut self) -> Result<Step, Stop> {
        let now = &self.now;
        let row = now.basis.iter().position(|&j| j >= now.real).unwrap_or(0);
        let size = |j: &usize| now.entry(row, *j).abs();
        let j = (0..now.real).filter(|j| size(j) > 0.0).max_by(|a, b| size(a).total_cmp(&size(b)));
        let j = j.ok_or_else(|| {
            Reason::Failed.because("The equalities are too nearly dependent to give a basis.")
        })?;
        let why = format!(
            "The point is feasible, but the artificial variable ${}$ is still basic, at 0. It is \
             exchanged for ${}$ without moving.",
            now.names[now.basis[row]], now.names[j]
        );
        Ok(self.pivot(Step::to(self.vertex(), 1, why), row, j))
    }

    fn pivot(&mut self, step: Step, row: usize, column: usize) -> Step {
        let mut step = Step { phase: self.phase(), ..step };
        step = step.with("Tableau before", self.table(Some((row, column))));
        self.now.exchange(row, column);
        if self.now.has_artificials() && self.now.basis.iter().all(|&j| j < self.now.real) {
            self.now.drop_artificials();
            self.seen.clear();
            step.explanation += " That was the last artificial variable, so phase I is over.";
        }
        step.x = self.vertex();
        if step.phase == Phase::Optimality {
            let level = Shape::Plane { through: step.x.clone(), normal: self.gradient.clone() };
            let f = self.problem.sense.signed(self.problem.objective.value(step.x.as_slice()));
            step = step.mark(level, Tone::Guide, format!("objective {}", number(f)));
        }
        self.with_multipliers(step).with("Tableau", self.table(None))
    }

    fn with_multipliers(&self, step: Step) -> Step {
        let multipliers = (self.phase() == Phase::Optimality)
            .then(|| self.form.multipliers(&self.reduced_costs(), &self.gradient));
        Step { multipliers, ..step }
    }

    fn table(&self, pivot: Option<(usize, usize)>) -> Quantity {
        let value = match self.phase() {
            Phase::Feasibility => self.now.infeasibility(),
            Phase::Optimality => self.problem.objective.value(self.vertex().as_slice()),
        };
        self.now.table(&self.reduced_costs(), value, pivot)
    }

    /// The edges from the vertex, each with its reduced cost.
    fn show_edges(&self, mut step: Step, entering: usize, mu: &Vector) -> Step {
        let others = (0..self.now.real).filter(|j| *j != entering && !self.now.basis.contains(j));
        let edges =
            [entering].into_iter().chain(others).map(|j| (j, &self.form.map * self.now.edge(j)));
        for (j, edge) in edges.filter(|(_, edge)| edge.amax() > 0.0).take(MOST_MARKS) {
            let tone = if j == entering { Tone::Fact } else { Tone::Rejected };
            let label = format!("${}$: cost {}", self.now.names[j], number(mu[j]));
            let shape = Shape::direction(&step.x, edge);
            step = step.mark(shape, tone, label);
        }
        step
    }
}
