//! Newton's method on the Lagrange equations ∇ₓL = 0, h = 0.
//!
//! Solve [H Jᵀ; J 0](Δx, Δλ) = −(∇ₓL, h), with H = ∇²ₓₓL, and take the full step. The other forms:
//!
//! - damped: Armijo's rule on ½‖∇L‖², where ∇L = (∇ₓL, h);
//! - regularised: −I/c in place of the zero block;
//! - diagonalised: one Newton step on L_c = L + (c/2)‖h‖², then λ ← λ + c·h;
//! - hybrid: that step while it converges fast, and the method of multipliers while it does not.

use super::kkt::{self, EQUALITIES_ONLY, MULTIPLIERS};
use super::picture;
use super::residual::{Newton, norm};
use crate::linalg::{least_squares, solve, solve_definite};
use crate::local::{Local, lagrangian_hessian};
use crate::method::{Method, Oracle};
use crate::methods::penalties::inner::{Descent, Halt, Smooth, Solver};
use crate::methods::penalties::merit::{Composite, Term};
use crate::notation::{number, point};
use crate::options::{Options, Range, Spec};
use crate::search::Rule;
use crate::{Entry, Family, Matrix, Reason, Shape, Step, Stop, Tone, Vector};

const OPTIONS: &[Spec] = &[
    Spec::choice(
        "form",
        "Form",
        &["pure", "damped", "regularised", "diagonalised", "hybrid"],
        "Full steps; steps that must lower $‖∇L‖$; a system that stays solvable when gradients \
         are dependent; Newton steps on $L_c$ with $λ ← λ + ch$; or those with a safeguard that \
         seeks a minimum.",
    ),
    Spec::number(
        "weight",
        "Weight $c$",
        Range::POSITIVE,
        10.0,
        "The weight in $L_c = L + (c/2)‖h‖^2$.",
    )
    .when("form", &["regularised", "diagonalised", "hybrid"]),
    MULTIPLIERS,
];

pub(super) static ENTRY: Entry = Entry {
    id: "lagrange-newton",
    name: "Lagrange–Newton",
    family: Family::Lagrangian,
    summary: "Newton's method on the equations that a constrained optimum satisfies.",
    idea: "At a solution $∇_xL = 0$ and $h = 0$: as many equations as there are unknowns in $x$ \
           and $λ$. Newton's method solves them with quadratic convergence. Each step has a \
           normal part, which reaches the linearised constraints, and a tangent part, which finds \
           the model's stationary point along them.",
    pitfalls: "The equations hold at constrained maxima and saddles too, and the method is drawn \
               to them just as strongly. Far from a solution it can wander, and its matrix is \
               singular where the constraints' gradients are dependent or $L$ has no curvature \
               along them.",
    pseudocode: &[
        "$H ← ∇^2_{xx}L(x, λ)$, $J ←$ Jacobian of $h$",
        "Solve $HΔx + J^TΔλ = −∇_xL$, $JΔx = −h$",
        "$x ← x + Δx$, $λ ← λ + Δλ$",
        "Safeguarded forms: shorten or replace the step",
    ],
    example: "minimize x + y\nsubject to x^2 + y^2 = 2\nstart (-2, 0.3)\nmethod lagrange-newton multipliers=0.5\n",
    options: &[OPTIONS],
    needs: &[EQUALITIES_ONLY],
    begin,
};

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Pure,
    Damped,
    Regularised,
    Diagonalised,
    Hybrid,
}

struct LagrangeNewton {
    form: Form,
    at: Local,
    lambda: Vector,
    c: f64,
    /// Hybrid: ‖∇L‖ after the last fast step, and how small ‖∇L_c‖ must be for λ to move.
    record: f64,
    epsilon: f64,
    tol: f64,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let at = kkt::differentiate(oracle, &oracle.problem.start)?;
    let lambda = kkt::first_multipliers(&oracle.problem, options, 0.0)?;
    let form = match options.word("form") {
        "damped" => Form::Damped,
        "regularised" => Form::Regularised,
        "diagonalised" => Form::Diagonalised,
        "hybrid" => Form::Hybrid,
        _ => Form::Pure,
    };
    let (record, c, tol) = (norm(&at, &lambda), options.number("weight"), options.tol());
    Ok(Box::new(LagrangeNewton { form, at, lambda, c, record, epsilon: 1.0, tol }))
}

impl Method for LagrangeNewton {
    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        kkt::test(&self.at, &self.lambda, self.tol)?;
        kkt::usable(&self.at)?;
        let step = match self.form {
            Form::Diagonalised | Form::Hybrid => self.diagonalised(oracle)?,
            _ => self.newton(oracle)?,
        };
        Ok(kkt::report(step.with("$‖∇L‖$", norm(&self.at, &self.lambda)), &self.at, &self.lambda))
    }
}

impl LagrangeNewton {
    /// Solves the system, and returns H too.
    fn solve(&self, oracle: &Oracle, j: &Matrix) -> Option<(Newton, Matrix)> {
        let (at, w) = (&self.at, self.lambda.clone());
        let delta = if self.form == Form::Regularised { 1.0 / self.c } else { 0.0 };
        let h = lagrangian_hessian(oracle, &at.x, &w);
        let (dx, dw) = kkt::solve_system(&h, j, delta, &-at.lagrangian_gradient(&w), &-&at.values)?;
        Some((Newton { x: at.x.clone(), w, dx, dw }, h))
    }

    fn newton(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        let rows = self.at.equalities();
        let j = self.at.jacobian(&rows);
        let mut opening = String::new();
        let mut solved = self.solve(oracle, &j);
        if solved.is_none() && self.lambda.amax() == 0.0 {
            self.lambda = self.at.least_squares_multipliers(&rows);
            opening = format!(
                "With $λ = 0$ the matrix is singular, so $λ$ starts from its least-squares \
                 estimate {}. ",
                point(&self.lambda)
            );
            solved = self.solve(oracle, &j);
        }
        let (newton, h) = solved.ok_or_else(singular)?;
        let before = norm(&self.at, &self.lambda);
        let normal = least_squares(&j, &(&j * &newton.dx)).ok_or_else(singular)?;
        let aim = if self.form == Form::Regularised { "approaches" } else { "reaches" };
        opening += &match rows.len() {
            0 => "Newton's step goes to the model's stationary point.".to_owned(),
            _ => format!(
                "Newton's step has a normal part of length {}, which {aim} the linearised \
                 constraints, and a tangent part of length {}.",
                number(normal.norm()),
                number((&newton.dx - &normal).norm())
            ),
        };
        let (mut step, alpha) = if self.form == Form::Damped {
            let start = (0.5 * before * before, -before * before);
            let half_square = |at: &Local, lambda: &Vector| 0.5 * norm(at, lambda).powi(2);
            let mut found = newton.search(oracle, Rule::armijo(), start, half_square)?;
            let alpha = found.alpha;
            found.why = match alpha == 1.0 {
                true => "It is taken in full.".to_owned(),
                false => format!("It is cut to $α = {}$ to make the residual fall.", number(alpha)),
            };
            (found.step(if alpha == 1.0 { 3 } else { 4 }, &opening), alpha)
        } else {
            (Step::to(newton.point(1.0), 3, opening), 1.0)
        };
        let (x, corner) = (&self.at.x, &self.at.x + &normal);
        step = picture::model(step, picture::quadratic(&self.at, &h), x, &newton.dx);
        step = picture::linearised(step, &oracle.problem, &self.at, &rows);
        if normal.norm().min((&newton.dx - &normal).norm()) > 0.05 * newton.dx.norm() {
            step = step.mark(Shape::arrow(x, &corner), Tone::Guide, "normal");
            step = step.mark(Shape::arrow(&corner, &newton.point(1.0)), Tone::Guide, "tangent");
        }
        (self.at, self.lambda) = (Local::counted(oracle, &step.x), newton.multipliers(alpha));
        step.explanation += &change(before, norm(&self.at, &self.lambda));
        Ok(step)
    }

    fn diagonalised(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        let (c, before) = (self.c, norm(&self.at, &self.lambda));
        let merit = Composite::new(&oracle.problem, "L_c", |i| Term::Equality {
            c,
            lambda: self.lambda[i],
        });
        let (g, h) = (merit.gradient(oracle, &self.at.x).0, merit.hessian(oracle, &self.at.x));
        let d = if self.form == Form::Hybrid { solve_definite(&h, &-g) } else { solve(&h, &-g) };
        if let Some(d) = d {
            let next = Local::counted(oracle, &(&self.at.x + d));
            let lambda = &self.lambda + c * &next.values;
            let after = norm(&next, &lambda);
            if self.form == Form::Diagonalised || after < 0.25 * self.record {
                let why = format!(
                    "One Newton step on $L_c$ stands in for minimising it, and then $λ$ moves by \
                     $ch = {}$.{}",
                    point(&(c * &next.values)),
                    change(before, after)
                );
                (self.at, self.lambda, self.record) = (next, lambda, after);
                return Ok(merit.behind(Step::to(self.at.x.clone(), 3, why).with("$c$", c)));
            }
        } else if self.form == Form::Diagonalised {
            return Err(Reason::Failed
                .because("The Hessian of $L_c$ is singular here. Try another `weight` or start."));
        }
        self.safeguard(oracle, &merit)
    }

    /// A step of the method of multipliers: downhill on L_c, and λ moves once that is nearly done.
    fn safeguard(&mut self, oracle: &Oracle, merit: &Composite) -> Result<Step, Stop> {
        let mut descent = Descent::new(oracle, merit, Solver::Newton, self.at.x.clone());
        let (mut step, settled) = match descent.advance(oracle, merit) {
            Ok(step) => (step, false),
            Err(Halt::Undefined(stop)) => return Err(stop),
            Err(_) if self.c < 1e12 => {
                (Step::to(self.at.x.clone(), 0, "$L_c$ is already at a minimum."), true)
            }
            Err(_) => {
                return Err(kkt::rounded_off(
                    "The KKT residual",
                    self.at.kkt_residual(&self.lambda),
                    self.tol,
                ));
            }
        };
        step.explanation.insert_str(
            0,
            "The fast step cannot be relied on here, so the method descends on $L_c$. ",
        );
        step = merit.behind(Step { line: 4, ..step }.with("$c$", self.c));
        self.at = Local::new(&oracle.problem, &step.x);
        if settled || descent.slope() <= self.epsilon {
            self.lambda += self.c * &self.at.values;
            (self.epsilon, self.c) = (self.epsilon / 2.0, self.c * 2.0);
            step.explanation +=
                " That is near enough to a minimum, so $λ$ moves by $ch$, and $c$ doubles.";
        }
        Ok(step)
    }
}

fn change(before: f64, after: f64) -> String {
    let verb = if after <= before { "falls" } else { "rises" };
    format!(" The residual $‖∇L‖$ {verb} from {} to {}.", number(before), number(after))
}

fn singular() -> Stop {
    Reason::Failed.because(
        "The KKT matrix is singular: the constraints' gradients are zero or dependent here, or \
         $L$ has no curvature along the constraints. `form=regularised` cures the first, and \
         `form=hybrid` both.",
    )
}
