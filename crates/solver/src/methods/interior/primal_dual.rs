//! The primal-dual interior-point method.
//!
//! With η = −μᵀg and w = reduction·η/m, take one Newton step on r = (∇ₓL, −μ∘g − w, h) = 0 in x, μ
//! and λ together. α starts at 0.99 of the longest step up to 1 that keeps μ > 0, and is halved
//! until g < 0 and ‖r⁺‖ ≤ (1 − 0.05α)‖r‖. Where the problem is not convex, the matrix is shifted
//! and the step must lower the barrier function plus c‖h‖₁ instead, since a smaller ‖r‖ may lead to
//! a maximum. After several short steps that test is used throughout, and w is raised while the
//! boundary keeps the steps short.

use super::barrier::REDUCTION;
use super::central_path::{self, CentralPath, LOG, barrier_function};
use super::phase_one::from_inside;
use super::standard_newton;
use crate::linalg::null_space;
use crate::local::{Local, constraint_values};
use crate::method::{Method, Oracle};
use crate::methods::lagrangian::affine::{Affine, LINEAR_EQUALITIES};
use crate::methods::lagrangian::curvature::{Curvature, shift, shift_note, shifted};
use crate::methods::lagrangian::kkt::{self, MULTIPLIERS};
use crate::methods::lagrangian::picture;
use crate::methods::lagrangian::residual::Newton;
use crate::notation::number;
use crate::options::{Fallback, Options, Spec};
use crate::qp::independent;
use crate::search::{Found, Line, Rule};
use crate::{Entry, Evaluations, Family, Field, Reason, Shape, Step, Stop, Tone, Vector};

const OPTIONS: &[Spec] = &[
    Spec { help: "Each step aims at this fraction of the present gap.", ..REDUCTION },
    Spec::choice(
        "form",
        "Form",
        &["general", "standard"],
        "Work on the constraints as typed, or put a linear or convex quadratic program in \
         standard form, where $x$ and the multipliers take steps of different lengths.",
    ),
    MULTIPLIERS
        .by_default(Fallback::Derived("1 for inequalities, 0 for equalities"))
        .when("form", &["general"]),
];

pub(super) static ENTRY: Entry = Entry {
    id: "primal-dual",
    name: "Primal-dual interior",
    family: Family::Interior,
    summary: "One Newton step on the softened KKT conditions for each cut in the gap.",
    idea: "The KKT conditions ask for $μ_jg_j = 0$. Soften that to $−μ_jg_j = w$, and they \
           describe a point of the central path. Take one Newton step towards it, in $x$ and the \
           multipliers together, and aim at a smaller $w$ straight away. With multipliers of \
           their own, the steps need not wait for an inner solve as the barrier method's do.",
    pitfalls: "The guarantees are for convex problems. An iterate that comes close to a curved \
               boundary far from the solution can only creep along it, and a bolder reduction \
               makes that likelier. It needs a point strictly inside the inequalities.",
    pseudocode: &[
        "Phase I finds a point with $g < 0$",
        "$w ←$ `reduction` times $(−μ^Tg)/m$",
        "Newton's step on $∇_xL = 0$, $−μ_jg_j = w$, $h = 0$",
        "Shorten it to keep $μ > 0$ and $g < 0$",
        "Halve it until the residual falls",
    ],
    example: "minimize -x - 2y\nsubject to x + y <= 3\n           y <= 2\n           x >= 0\n           y >= 0\nstart (0.5, 0.3)\nmethod primal-dual reduction=0.3\n",
    options: &[OPTIONS],
    needs: &[],
    begin,
};

/// A step shorter than this gets nowhere, and this many in a row call for the safeguards.
const SHORT: f64 = 0.3;
const MOST_SHORT: usize = 3;

struct PrimalDual {
    at: Local,
    w: Vector,
    reduction: f64,
    /// How many steps in a row were short, and whether that has ever been too many.
    short: usize,
    wary: bool,
    /// The least w for the next step.
    floor: f64,
    /// The central path, where it can be drawn, and its points once they are known.
    path: Option<CentralPath>,
    drawn: Vec<Vector>,
    tol: f64,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    if options.word("form") == "standard" {
        return standard_newton::with_reduction(
            oracle,
            options.tol(),
            options.number(REDUCTION.name),
        );
    }
    let w = kkt::first_multipliers(&oracle.problem, options, 1.0)?;
    if oracle.problem.constraints.iter().zip(w.iter()).any(|(c, &mu)| !c.is_equality() && mu == 0.0)
    {
        return Err(Reason::Failed
            .because("An interior method needs every inequality's multiplier to start above 0."));
    }
    let (reduction, tol) = (options.number(REDUCTION.name), options.tol());
    from_inside(oracle, 1, false, move |oracle, x| {
        let problem = oracle.problem.clone();
        let path = CentralPath { z: Affine::new(&problem)?.z, problem, wall: LOG };
        let path =
            (path.is_drawn() && (LINEAR_EQUALITIES.check)(&path.problem).is_ok()).then_some(path);
        let at = kkt::differentiate(oracle, &x)?;
        Ok(Box::new(PrimalDual {
            at,
            w: w.clone(),
            reduction,
            short: 0,
            wary: false,
            floor: 0.0,
            path,
            drawn: Vec::new(),
            tol,
        }))
    })
}

fn inequalities(at: &Local) -> Vec<usize> {
    (0..at.values.len()).filter(|&i| !at.is_equality(i)).collect()
}

/// −μⱼgⱼ for each inequality.
fn products(at: &Local, w: &Vector) -> Vector {
    -kkt::gather(&w.component_mul(&at.values), &inequalities(at))
}

/// ‖r‖; NaN unless every g < 0.
fn residual(at: &Local, w: &Vector, epsilon: f64) -> f64 {
    let row = |i: usize| match at.values[i] {
        h if at.is_equality(i) => h,
        g if g < 0.0 => -w[i] * g - epsilon,
        _ => f64::NAN,
    };
    libm::hypot(at.lagrangian_gradient(w).norm(), Vector::from_fn(w.len(), |i, _| row(i)).norm())
}

impl Method for PrimalDual {
    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        const WHAT: &str = "The largest of $‖∇_xL‖$, $‖h‖$ and the gap";
        let (at, walls) = (&self.at, inequalities(&self.at));
        let (eta, dual) = (products(at, &self.w).sum(), at.lagrangian_gradient(&self.w).norm());
        let worst = eta.max(dual).max(at.excesses(&at.values).norm());
        if worst <= self.tol {
            return Err(kkt::converged(WHAT, worst, self.tol));
        }
        kkt::usable(at)?;
        kkt::in_range(&oracle.problem, at)?;
        let usual = self.reduction * eta / walls.len().max(1) as f64;
        let epsilon = usual.max(self.floor);
        let (newton, tau) = self.direction(oracle, epsilon)?;
        let room =
            walls.iter().filter(|&&i| newton.dw[i] < 0.0).map(|&i| -self.w[i] / newton.dw[i]);
        let first = 0.99 * room.fold(1.0, f64::min);
        let before = residual(at, &self.w, epsilon);
        let descent =
            (tau > 0.0 || self.wary).then(|| self.descend(oracle, &newton, epsilon, first));
        let found = descent.filter(Result::is_ok).unwrap_or_else(|| {
            let norm = move |at: &Local, w: &Vector| residual(at, w, epsilon);
            newton.search(oracle, Rule::halving(0.05, first), (before, -before), norm)
        });
        let mut found =
            found.map_err(|stop| Stop { search: stop.search, ..self.jammed(WHAT, worst) })?;

        let (alpha, full) = (found.alpha, newton.point(1.0));
        let (line, why) = describe(&found, first);
        found.why = why;
        let aim = match walls.len() {
            0 => "With no inequalities, this is Newton's step on the KKT equations.".to_owned(),
            _ if epsilon > usual => format!(
                "The boundary has been cutting the steps short, so this one aims deeper inside, \
                 at the point of the central path with $w = {}$.",
                number(epsilon)
            ),
            _ => format!(
                "The gap is {}, so Newton's step aims at the point of the central path with $w = \
                 {}$.",
                number(eta),
                number(epsilon)
            ),
        };
        let opening = shift_note("The reduced Hessian", tau) + &aim;
        let mut step = self.draw_path(found.step(line, &opening), epsilon);
        if line > 3 {
            step = step.mark(Shape::arrow(&newton.x, &full), Tone::Guide, "full step");
        }
        (self.at, self.w) = (Local::new(&oracle.problem, &step.x), newton.multipliers(alpha));
        self.pace(alpha, line == 4, &newton.dx);
        let products = products(&self.at, &self.w);
        let step = central_path::bars(step, &oracle.problem, products.clone(), epsilon);
        let step =
            step.with("$w$", epsilon).with("Gap", products.sum()).with("$−μ_jg_j$", products);
        let step = step.with("$‖∇_xL‖$", self.at.lagrangian_gradient(&self.w).norm());
        Ok(kkt::report(step, &self.at, &self.w))
    }
}

impl PrimalDual {
    /// Newton's step with Δμ eliminated, and the shift that its matrix needed.
    fn direction(&self, oracle: &Oracle, epsilon: f64) -> Result<(Newton, f64), Stop> {
        let (at, w, walls) = (&self.at, &self.w, inequalities(&self.at));
        let mut h = Curvature::Exact.matrix(oracle, &at.x, w);
        let mut aimed = w.clone();
        for &i in &walls {
            h.ger(-w[i] / at.values[i], &at.normals[i], &at.normals[i], 1.0);
            aimed[i] = -epsilon / at.values[i];
        }
        let gradient = at.lagrangian_gradient(&aimed);
        let rows = independent(&at.normals, &at.equalities());
        let a = at.jacobian(&rows);
        let singular =
            || Reason::Failed.because("The Newton matrix is singular to working precision.");
        let z = null_space(&a).ok_or_else(singular)?;
        let tau = shift(&z.tr_mul(&(&h * &z)), &z.tr_mul(&gradient), &at.x);
        let (dx, dl) = kkt::solve_system(
            &shifted(&h, tau),
            &a,
            0.0,
            &-gradient,
            &-kkt::gather(&at.values, &rows),
        )
        .ok_or_else(singular)?;
        let mut dw = kkt::scatter(&dl, &rows, w.len());
        for &i in &walls {
            dw[i] = aimed[i] - w[i] - w[i] * at.normals[i].dot(&dx) / at.values[i];
        }
        Ok((Newton { x: at.x.clone(), w: w.clone(), dx, dw }, tau))
    }

    /// Notices short steps. Beside a curved wall the gap can collapse while much is still to be
    /// gained along the wall, and only an w in proportion to that gain makes room for longer steps.
    fn pace(&mut self, alpha: f64, walled: bool, dx: &Vector) {
        self.short = if alpha < SHORT { self.short + 1 } else { 0 };
        self.wary |= self.short >= MOST_SHORT;
        let gain = self.at.lagrangian_gradient(&self.w).dot(dx).abs();
        self.floor = if self.wary && walled { 0.25 * gain } else { 0.0 };
    }

    /// Searches on f + wB + c‖h‖₁.
    fn descend(
        &self,
        oracle: &Oracle,
        newton: &Newton,
        epsilon: f64,
        first: f64,
    ) -> Result<Found, Stop> {
        let (at, problem, rows) = (&self.at, oracle.problem.clone(), self.at.equalities());
        let barrier = barrier_function(&problem, LOG, epsilon);
        let c = 2.0 * kkt::gather(&newton.multipliers(1.0), &rows).amax();
        let slope = at.lagrangian_gradient(&barrier.multipliers(&at.values)).dot(&newton.dx)
            - c * kkt::gather(&at.values, &rows).abs().sum();
        let merit = picture::field(move |x| {
            barrier.value(x.as_slice())
                + c * kkt::gather(&constraint_values(&problem, x), &rows).abs().sum()
        });
        let phi = |alpha| {
            oracle.charge(Evaluations { f: 1, ..Evaluations::default() });
            merit.value(newton.point(alpha).as_slice())
        };
        let line = Line::new(&at.x, &newton.dx, merit.value(at.x.as_slice()), slope, phi);
        Rule::halving(1e-4, first).search(line.on(merit.clone()))
    }

    fn jammed(&self, what: &str, worst: f64) -> Stop {
        if self.at.violation() <= self.tol {
            return kkt::rounded_off(what, worst, self.tol);
        }
        Reason::Stalled.because(format!(
            "The steps have shrunk to nothing while the equalities are still off by {}, above the \
             tolerance {}. They may have no solution inside the inequalities.",
            number(self.at.violation()),
            number(self.tol)
        ))
    }

    /// Draws the central path and the point on it that this step aims at.
    fn draw_path(&mut self, step: Step, epsilon: f64) -> Step {
        let Some(path) = self.path.as_ref().filter(|_| self.at.violation() <= 1e-9) else {
            return step;
        };
        let Some(target) = path.point(&self.at.x, epsilon) else {
            self.path = None;
            return step;
        };
        if self.drawn.is_empty() {
            self.drawn = path.through(&target, epsilon);
        }
        central_path::draw(step, &self.drawn).mark(Shape::Point(target), Tone::Reference, "target")
    }
}

/// The line of the pseudocode that set α, and why.
fn describe(found: &Found, first: f64) -> (usize, String) {
    let alpha = number(found.alpha);
    match found.search.trials.iter().rev().nth(1) {
        None if first == 0.99 => {
            (3, "The step stays inside, and is taken almost in full.".to_owned())
        }
        None => (
            4,
            format!(
                "The full step would make a multiplier negative, so it is cut to $α = {alpha}$."
            ),
        ),
        Some(trial) if !trial.value.is_finite() => {
            (4, format!("A longer step would leave the interior, so it is cut to $α = {alpha}$."))
        }
        Some(_) => (
            5,
            format!("A longer step would make too little progress, so it is cut to $α = {alpha}$."),
        ),
    }
}
