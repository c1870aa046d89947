//! The method of multipliers.
//!
//! Minimise L_c = f + λᵀh + (c/2)‖h‖² + Σ(max(0, μ + cg)² − μ²)/(2c), then set λ ← λ + ch and
//! μ ← max(0, μ + cg). Progress is v = ‖(h, max(g, −μ/c))‖∞, and c grows when v has not fallen to a
//! quarter. The second-order update is Newton's step on the dual function.

use std::sync::Arc;

use super::inner::{Descent, INNER, Smooth};
use super::insets;
use super::merit::{Composite, Term};
use super::outer::{GROWTH, Outer, Scheme, WEIGHT, Weight};
use super::round::{End, Inner, KEEP_BOUNDS, Round};
use crate::linalg::solve_definite;
use crate::local::{Local, constraint_values};
use crate::method::{Method, Oracle};
use crate::methods::downhill::pictures::contour;
use crate::methods::lagrangian::kkt::{self, MULTIPLIERS};
use crate::methods::lagrangian::picture::MOST_DRAWN;
use crate::notation::{number, point};
use crate::options::{Options, Range, Spec};
use crate::{Entry, Family, Problem, Step, Stop, Tone, Vector};

const OPTIONS: &[Spec] = &[
    WEIGHT,
    GROWTH,
    Spec::choice(
        "grow",
        "Raise $c$",
        &["when-slow", "always", "separately"],
        "When the violation has not fallen to a quarter; at every step; or for each constraint by \
         its own progress.",
    ),
    Spec::choice(
        "update",
        "Multiplier update",
        &["first-order", "second-order"],
        "A gradient step on the dual function, or a Newton step.",
    ),
    Spec::number(
        "relaxation",
        "Multiplier step",
        Range::open(0.0, 2.0),
        1.0,
        "The length of the multipliers' step, as a multiple of $c$. On a convex problem any in \
         this range converges.",
    )
    .when("update", &["first-order"]),
    INNER,
    Spec::flag(
        "inexact",
        "Inexact inner solves",
        "End early inner solves roughly, and later ones ever more exactly.",
    ),
    Spec::flag(
        "two-sided",
        "Pair ranges",
        "Give the two sides of $a ≤ r(x) ≤ b$ one multiplier, of either sign.",
    ),
    KEEP_BOUNDS,
    MULTIPLIERS,
];

pub(super) static ENTRY: Entry = Entry {
    id: "augmented-lagrangian",
    name: "Augmented Lagrangian",
    family: Family::Penalties,
    summary: "A penalty that learns the multipliers, so its weight can stay moderate.",
    idea: "A quadratic penalty misses the constraint by about $λ/c$. So shift the constraint the \
           other way by that much, and the minimum lands on the true one. The shift is not known, \
           but each miss shows how to improve it, and that is the update $λ ← λ + ch$. It is also \
           gradient ascent on the dual function.",
    pitfalls: "On a problem that is not convex, $c$ must pass a threshold before $L_c$ has a \
               minimum, and a higher one before the multipliers converge. Convergence is linear, \
               and faster only with a larger $c$ and a harder subproblem.",
    pseudocode: &[
        "$x ← argmin L_c(x, μ, λ)$",
        "$λ ← λ + ch$, $μ ← max(0, μ + cg)$",
        "If the residual $v$ falls slowly, raise $c$",
        "Stop if $v$ and $∇L_c$ are small",
    ],
    example: "minimize (x - 3)^2 + (y - 2)^2\nsubject to x^2 + y^2 = 4\nstart (-0.5, 2.5)\nmethod augmented-lagrangian weight=0.25 growth=1\n",
    options: &[OPTIONS],
    needs: &[],
    begin,
};

struct AugmentedLagrangian {
    w: Vector,
    weight: Weight,
    /// Each constraint's weight as a share of c. They differ only when raised separately.
    shares: Vector,
    /// Each constraint's part of v after the last round.
    last: Option<Vector>,
    always: bool,
    separately: bool,
    second_order: bool,
    relaxation: f64,
    /// εₖ = γₖ of an inexact solve; 0 for exact ones.
    slack: f64,
    /// For each side of a range, the other side.
    partners: Vec<Option<usize>>,
    inner: Inner,
    tol: f64,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let (problem, tol) = (&oracle.problem, options.tol());
    let m = problem.constraints.len();
    let scheme = AugmentedLagrangian {
        w: kkt::first_multipliers(problem, options, 0.0)?,
        weight: Weight::new(options),
        shares: Vector::from_element(m, 1.0),
        last: None,
        always: options.word("grow") == "always",
        separately: options.word("grow") == "separately",
        second_order: options.word("update") == "second-order",
        relaxation: options.number("relaxation"),
        slack: if options.flag("inexact") { 0.5 } else { 0.0 },
        partners: if options.flag("two-sided") { ranges(problem) } else { vec![None; m] },
        inner: Inner::new(problem, options)?,
        tol,
    };
    Ok(Outer::start(scheme, problem.start.clone(), tol))
}

impl Scheme for AugmentedLagrangian {
    fn minimise(&mut self, oracle: &Oracle, x: &Vector) -> Result<(Round, Vector), Stop> {
        let problem = &oracle.problem;
        let enough = |descent: &Descent| {
            let v = || self.progress(problem, &constraint_values(problem, &descent.x)).amax();
            self.slack > 0.0 && descent.slope() < self.slack * v().min(1.0)
        };
        self.inner.minimise(oracle, self.merit(problem), x, &enough)
    }

    fn conclude(&mut self, oracle: &Oracle, round: &Round, w: &Vector) -> (Step, Option<Stop>) {
        let (problem, at, c) = (&oracle.problem, &round.at, self.weight.c);
        let progress = self.progress(problem, &at.values);
        let v = progress.amax();
        let newton = self.second_order.then(|| self.newton(oracle, at, w)).flatten();
        let update = if newton.is_some() { "second-order" } else { "first-order" };
        let next = newton.unwrap_or_else(|| self.relaxed(at, w));
        let rough = self.slack > 0.0 && round.slope > self.tol && round.end == End::Minimum;
        let arrival = match rough {
            true => format!("the inner solve stops early, after {}", round.log.effort()),
            false => round.arrival(),
        };
        let outcome = match next.len() {
            _ if v <= self.tol => "which is within the tolerance".to_owned(),
            1 => format!("and the {update} update sets the multiplier to {}", point(&next)),
            2..=4 => format!("and the {update} update sets the multipliers to {}", point(&next)),
            _ => format!("and the multipliers get the {update} update"),
        };
        let why = format!(
            "With $c = {}$, {arrival}. The constraint residual there is $v = {}$, {outcome}.",
            number(c),
            number(v)
        );
        let step = self.shifted_constraints(Step::to(at.x.clone(), 2, why), problem);
        let mut step = step.with("$c$", c).with("$v$", v).with("$L_c$", round.value);
        if self.separately {
            step = step.with("Weights", c * &self.shares);
        }
        // Only at a minimum does the parabola touch, and only with every constraint among the terms.
        if round.end == End::Minimum && !rough && !self.inner.keeps_bounds() {
            let (problem, merit, x) = (problem.clone(), self.merit(problem), at.x.clone());
            step = step.inset(move |_| insets::value_function(&problem, &merit, &x));
        }
        let worst = v.max(round.slope);
        let stop = (v <= self.tol).then(|| match worst <= self.tol {
            true => kkt::converged("The larger of the residual $v$ and $‖∇L_c‖$", worst, self.tol),
            false => kkt::rounded_off("$‖∇L_c‖$", worst, self.tol),
        });
        if stop.is_some() {
            step.line = 4;
        } else if let Some(sentence) = self.raise(&progress) {
            step.line = 3;
            step.explanation += &sentence;
        }
        (self.w, self.last, self.slack) = (next, Some(progress), self.slack / 2.0);
        (Step { multipliers: Some(self.w.clone()), ..step }, stop)
    }

    fn weight(&mut self) -> Option<&mut Weight> {
        Some(&mut self.weight)
    }
}

impl AugmentedLagrangian {
    /// Constraint i's weight and multiplier. The two sides of a range see one multiplier, ±μ.
    fn term(&self, i: usize) -> (f64, f64) {
        (self.weight.c * self.shares[i], self.w[i] - self.partners[i].map_or(0.0, |j| self.w[j]))
    }

    fn merit(&self, problem: &Arc<Problem>) -> Composite {
        Composite::new(problem, "L_c", |i| {
            match (self.term(i), problem.constraints[i].is_equality()) {
                ((c, lambda), true) => Term::Equality { c, lambda },
                ((c, mu), false) => Term::Inequality { c, mu },
            }
        })
    }

    /// |h| and |max(g, −μ/c)|, which measures complementarity as well as feasibility.
    fn progress(&self, problem: &Problem, values: &Vector) -> Vector {
        Vector::from_fn(values.len(), |i, _| match problem.constraints[i].is_equality() {
            true => values[i].abs(),
            false => values[i].max(-self.w[i] / self.term(i).0).abs(),
        })
    }

    /// The first-order update, which goes all the way to the estimates w unless relaxed.
    fn relaxed(&self, at: &Local, w: &Vector) -> Vector {
        signed(at, (1.0 - self.relaxation) * &self.w + self.relaxation * w)
    }

    /// λ + (JG⁻¹Jᵀ)⁻¹(h − JG⁻¹∇L_c) over the constraints in force, where G = ∇²L_c. None unless G
    /// is positive definite and their gradients are independent.
    fn newton(&self, oracle: &Oracle, at: &Local, w: &Vector) -> Option<Vector> {
        let rows: Vec<usize> = (0..w.len()).filter(|&i| at.is_equality(i) || w[i] > 0.0).collect();
        if crate::qp::independent(&at.normals, &rows).len() < rows.len()
            || self.inner.keeps_any(&rows)
        {
            return None;
        }
        let g = self.merit(&oracle.problem).hessian(oracle, &at.x).cholesky()?;
        let j = at.jacobian(&rows);
        let miss = kkt::gather(&at.values, &rows) - &j * g.solve(&at.lagrangian_gradient(w));
        let step = solve_definite(&(&j * g.solve(&j.transpose())), &miss)?;
        let old = Vector::from_fn(rows.len(), |k, _| self.term(rows[k]).1);
        Some(signed(at, kkt::scatter(&(old + step), &rows, w.len())))
    }

    /// Raises the weights that the rule says to, and explains.
    fn raise(&mut self, progress: &Vector) -> Option<String> {
        if self.weight.growth == 1.0 {
            return None;
        } else if self.always {
            return Some(format!(" As at every step, {}.", self.weight.grow()));
        }
        let last = self.last.as_ref()?;
        if !self.separately {
            let slow = progress.amax() > 0.25 * last.amax();
            return slow.then(|| {
                format!(" Since $v$ is above a quarter of its last value, {}.", self.weight.grow())
            });
        }
        let lags = |i: usize| progress[i] > (0.25 * last[i]).max(self.tol);
        let slow = |i: usize| lags(i) || self.partners[i].is_some_and(lags);
        let weights = Vector::from_fn(last.len(), |i, _| {
            self.term(i).0 * if slow(i) { self.weight.growth } else { 1.0 }
        });
        let any = (0..last.len()).any(slow);
        (self.weight.c, self.shares) = (weights.amax(), &weights / weights.amax());
        any.then(|| {
            " The weight rises for each constraint whose residual is above a quarter of its last \
             value."
                .to_owned()
        })
    }

    /// Draws r = −w/c: where the penalty in this round's L_c was aimed.
    fn shifted_constraints(&self, mut step: Step, problem: &Problem) -> Step {
        let aimed_off =
            (0..self.w.len()).filter(|&i| self.w[i] != 0.0 && !self.inner.keeps_any(&[i]));
        for i in aimed_off.take(MOST_DRAWN) {
            let ((c, w), constraint) = (self.term(i), &problem.constraints[i]);

            let label = format!(
                "${} = −{}/c$",
                constraint.name,
                if constraint.is_equality() { 'λ' } else { 'μ' }
            );
            step = step.mark(contour(&constraint.function, -w / c), Tone::Guide, label);
        }
        step
    }
}

/// The multipliers with those of inequalities raised to 0 where they are below it.
fn signed(at: &Local, w: Vector) -> Vector {
    Vector::from_fn(w.len(), |i, _| if at.is_equality(i) { w[i] } else { w[i].max(0.0) })
}

/// Pairs the inequalities r − b ≤ 0 and a − r ≤ 0, known by their opposite gradients at several
/// points.
fn ranges(problem: &Problem) -> Vec<Option<usize>> {
    let nudged = |by: f64| {
        Vector::from_fn(problem.dimension(), |i, _| problem.start[i] + by / (i as f64 + 1.7))
    };
    let mut probes = [0.0, 0.013, 0.37, -0.29].map(|by| Local::new(problem, &nudged(by))).to_vec();
    probes.retain(Local::is_finite);
    let opposite = |i: usize, j: usize| {
        probes.len() > 1
            && probes.iter().all(|at| {
                let cancel =
                    (&at.normals[i] + &at.normals[j]).amax() <= 1e-12 * at.normals[i].amax();
                cancel
                    && !at.is_equality(i)
                    && !at.is_equality(j)
                    && at.values[i] + at.values[j] <= 0.0
            })
    };
    let mut partners = vec![None; problem.constraints.len()];
    for i in 0..partners.len() {
        if let Some(j) = (0..i).find(|&j| partners[j].is_none() && opposite(i, j)) {
            (partners[i], partners[j]) = (Some(j), Some(i));
        }
    }
    partners
}
