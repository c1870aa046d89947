//! Hildreth's method for ½xᵀQx + pᵀx subject to aⱼᵀx ≤ bⱼ: coordinate ascent on the dual.
//!
//! μⱼ₊ = max(0, μⱼ + ω(aⱼᵀx − bⱼ)/(aⱼᵀQ⁻¹aⱼ)), and then x₊ = x − (μⱼ₊ − μⱼ)Q⁻¹aⱼ.

use super::market::{CONSTRAINED, price_symbol};
use crate::linalg::solve_definite;
use crate::method::{Method, Oracle};
use crate::methods::downhill::Chance;
use crate::methods::lagrangian::kkt::converged;
use crate::methods::nonsmooth::frame::linear_rows;
use crate::need::Need;
use crate::notation::{number, point};
use crate::options::{Options, Range, SEED, Spec};
use crate::qp::Row;
use crate::structure::{
    CONVEX_QUADRATIC_OBJECTIVE, LINEAR_CONSTRAINTS, convex_curvature, fate, quadratic,
};
use crate::{Constraint, Entry, Family, Matrix, Reason, Relation, Shape, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "hildreth",
    name: "Hildreth",
    family: Family::Dual,
    summary: "Mend one constraint at a time, and remember how hard each has pushed.",
    idea: "Start at the minimum of a quadratic with no constraints, and visit the constraints in \
           turn. A violated one pushes the point onto its edge, by the way that raises $f$ least, \
           and its multiplier records the push. One that has pushed before and now has slack \
           takes its push back. That memory is what makes the point settle on the best feasible \
           point and not just on any. Each step maximises the dual function in one multiplier.",
    pitfalls: "Two constraints that meet at a sharp angle pass the point back and forth for a \
               long time. The points are infeasible until the end, and $f$ must be a strictly \
               convex quadratic. If no point is feasible, the multipliers grow for ever.",
    pseudocode: &[
        "Start at the free minimum, with $μ = 0$",
        "Take the next constraint $a^T x ≤ b$",
        "$μ_j ← max(0, μ_j + (a^T x − b)/(a^T Q^{−1} a))$",
        "Move $x$ by $−Q^{−1} a$ times that change",
        "Stop if no multiplier would change",
    ],
    example: "minimize ((x - 2)^2 + (y - 2)^2)/2\n\
              subject to x + 2y <= 3\n\
              2x + y <= 3\n\
              start (2, 2)\n\
              method hildreth\n",
    options: &[&[
        Spec::number(
            "relaxation",
            "Relaxation $ω$",
            Range::open(0.0, 2.0),
            1.0,
            "The share of the way to the constraint's edge that a step goes.",
        ),
        Spec::choice(
            "order",
            "Order",
            &["cyclic", "random", "greedy"],
            "Visit the constraints in turn, at random, or where the multiplier would change most.",
        ),
        SEED.when("order", &["random"]),
    ]],
    needs: &[CONSTRAINED, LINEAR_CONSTRAINTS, CONVEX_QUADRATIC_OBJECTIVE, STRICTLY_CONVEX],
    begin,
};

const STRICTLY_CONVEX: Need = Need {
    phrase: "that objective to curve in every direction",
    check: |problem| match convex_curvature(&problem.objective) {
        Some([least, greatest]) if least > 1e-13 * greatest => Ok(()),
        _ => Err("$f$ is straight in some direction".to_owned()),
    },
};

/// How many sweeps show the multipliers growing on a problem that is known to be infeasible.
const FUTILE_SWEEPS: usize = 6;

struct Hildreth {
    x: Vector,
    mu: Vector,
    q: Matrix,
    rows: Vec<Row>,
    /// Q⁻¹aⱼ
    pushes: Vec<Vector>,
    omega: f64,
    k: usize,
    chance: Option<Chance>,
    is_greedy: bool,
    empty: Option<Stop>,
    tol: f64,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let singular = || Reason::Failed.because("The Hessian of $f$ is too close to singular.");
    let f = quadratic(&oracle.problem.objective).ok_or_else(singular)?;
    let divided = |v: &Vector| solve_definite(&f.hessian, v).ok_or_else(singular);
    let (_, rows) = linear_rows(&oracle.problem);
    Ok(Box::new(Hildreth {
        x: divided(&-oracle.gradient(&f.centre))?,
        mu: Vector::zeros(rows.len()),
        q: oracle.hessian(&f.centre),
        pushes: rows.iter().map(|row| divided(&row.normal)).collect::<Result<_, _>>()?,
        rows,
        omega: options.number("relaxation"),
        k: 0,
        chance: (options.word("order") == "random").then(|| Chance::new(options)),
        is_greedy: options.word("order") == "greedy",
        empty: fate::diagnose(&oracle.problem).err(),
        tol: options.tol(),
    }))
}

impl Method for Hildreth {
    fn open(&self, _start: Step) -> Step {
        let why = format!(
            "The method has no use for a start point. With every multiplier at 0 it begins at {}, \
             where $f$ would be best if there were no constraints.",
            point(&self.x)
        );
        Step { multipliers: Some(self.mu.clone()), ..Step::to(self.x.clone(), 1, why) }
    }

    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        let (problem, m) = (&oracle.problem, self.rows.len());
        let changes = Vector::from_fn(m, |j, _| self.change(j));
        let error = changes.amax().max(problem.violation(&self.x));
        if error <= self.tol {
            return Err(converged(
                "The largest violation or change in a multiplier",
                error,
                self.tol,
            ));
        } else if let Some(mut stop) = self.empty.take_if(|_| self.k >= FUTILE_SWEEPS * m) {
            stop.message += " So $x$ would go round for ever, while the multipliers grow.";
            return Err(stop);
        }
        let j = match &mut self.chance {
            Some(chance) => chance.below(m),
            None if self.is_greedy => changes.iamax(),
            None => self.k % m,
        };
        let (from, excess) = (self.x.clone(), self.excess(j));
        self.k += 1;
        self.mu[j] += changes[j];
        self.x -= changes[j] * &self.pushes[j];

        let constraint = &problem.constraints[j];
        let slacks = Vector::from_fn(m, |j, _| self.excess(j));
        let why = explain(constraint, excess, changes[j], self.mu[j], self.omega);
        let step = Step::to(self.x.clone(), if changes[j] == 0.0 { 2 } else { 4 }, why)
            .with("constraint", format!("${}$", constraint.name))
            .with("$μ$", self.mu.clone())
            .with("$q$", problem.objective.value(self.x.as_slice()) + self.mu.dot(&slacks));
        Ok(Step { multipliers: Some(self.mu.clone()), ..self.draw(step, constraint, j, &from) })
    }
}

impl Hildreth {
    /// aⱼᵀx − bⱼ
    fn excess(&self, j: usize) -> f64 {
        self.rows[j].normal.dot(&self.x) - self.rows[j].bound
    }

    /// What a visit to row j would add to μⱼ.
    fn change(&self, j: usize) -> f64 {
        let reach = self.rows[j].normal.dot(&self.pushes[j]);
        let change = if reach > 0.0 { self.omega * self.excess(j) / reach } else { 0.0 };
        if self.rows[j].relation == Relation::Equality { change } else { change.max(-self.mu[j]) }
    }

    /// Draws the row, and the ball in the metric of Q that the step just reaches.
    fn draw(&self, step: Step, constraint: &Constraint, j: usize, from: &Vector) -> Step {
        let (normal, d) = (self.rows[j].normal.clone(), &self.x - from);
        let through = &self.x - self.excess(j) / normal.norm_squared() * &normal;
        let label = format!("${}$, the row in hand", constraint.name);
        let step = step.mark(Shape::Plane { through, normal }, Tone::Chosen, label);
        match d.dot(&(&self.q * &d)) {
            size if size > 0.0 => {
                let ball = Shape::Ellipse { centre: from.clone(), matrix: &self.q / size };
                step.mark(ball, Tone::Guide, "equally far, as $Q$ measures")
            }
            _ => step,
        }
    }
}

fn explain(constraint: &Constraint, excess: f64, change: f64, mu: f64, omega: f64) -> String {
    let (name, symbol) = (&constraint.name, price_symbol(constraint));
    let (size, value) = (number(excess.abs()), number(mu));
    let place = match omega {
        1.0 => "onto its edge",
        ..1.0 => "part of the way to its edge",
        _ => "past its edge",
    };
    if change == 0.0 {
        format!("${name}$ holds, and has no push to take back, so nothing moves on this visit.")
    } else if excess > 0.0 || constraint.is_equality() {
        format!(
            "${name}$ is violated by {size}. Its multiplier ${symbol}$ goes from {} to {value}, \
             which pushes the point {place}.",
            number(mu - change)
        )
    } else if mu > 0.0 {
        format!(
            "${name}$ now has {size} to spare, so it has been pushing too hard. Its multiplier \
             ${symbol}$ falls to {value}, which lets the point back {place}."
        )
    } else {
        format!(
            "${name}$ has {size} to spare, more than all its pushing gained. So its multiplier \
             ${symbol}$ returns to 0, and the whole push is taken back."
        )
    }
}
