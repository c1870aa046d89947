//! Newton's method: solve (H + E)d = −g, where the repair E is 0 wherever H is positive definite.

use super::curved::Curved;
use super::repair::{is_trustworthy, pivots, shift};
use crate::linalg::{eigen, solve, solve_definite};
use crate::method::{Method, Oracle};
use crate::methods::downhill::pictures::model;
use crate::methods::downhill::stopping::check_small;
use crate::methods::downhill::{Descent, Here, STOP, finite_hessian, period, read_period};
use crate::need::UNCONSTRAINED;
use crate::notation::{count, number, point};
use crate::optimality::gauge::axis;
use crate::options::{Fallback, Options, Spec};
use crate::search::{self, Rule};
use crate::{Entry, Family, Matrix, Reason, Shape, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "newton",
    name: "Newton",
    family: Family::SecondOrder,
    summary: "Fits a quadratic at each point and heads for its minimum.",
    idea: "The value, gradient and Hessian at a point define a quadratic model of $f$, and one \
           linear system gives the stationary point of that model. Near a minimum the model is so \
           good that the correct digits double at each step, however narrow the valley.",
    pitfalls: "The stationary point may be a saddle or a maximum, and far from a minimum the \
               model can be badly wrong. The pure method (`step=constant repair=none`) may \
               therefore climb, cycle or diverge. Where the Hessian is singular at the minimum, \
               as for $x^4$, convergence is only linear.",
    pseudocode: &[
        "$g ← ∇f(x)$, $H ← ∇^2f(x)$; stop if $g$ is small",
        "If $H$ is not positive definite, repair it",
        "Solve $Hd = −g$",
        "Choose $α$, trying 1 first; $x ← x + αd$",
    ],
    example: "minimize exp(x + 3y - 0.1) + exp(x - 3y - 0.1) + exp(-x - 0.1)\n\
              start (-2, 0.9)\n\
              method newton\n\
              view x in [-2.4, 0.8], y in [-1, 1.3]\n",
    options: &[OPTIONS, search::OPTIONS],
    needs: &[UNCONSTRAINED],
    begin,
};

const OPTIONS: &[Spec] = &[
    Spec::choice(
        "repair",
        "Repair",
        &["shift", "none", "cholesky", "gradient"],
        "What to do about a Hessian that is not positive definite: add a multiple of $I$, \
         nothing, raise its bad pivots, or fall back on $−∇f$.",
    ),
    Spec::flag(
        "curved",
        "Curved search",
        "Backtracks by Armijo's rule along a curve that turns from Newton's step towards $−∇f$ as \
         it shortens.",
    )
    .when("repair", &["gradient"]),
    period(
        "refresh",
        "Refresh every",
        Fallback::Number(1.0),
        "How many steps each Hessian serves for.",
    ),
    Spec::flag("differences", "Differences", "Builds the Hessian from differences of gradients."),
    Spec {
        words: &["gradient", "relative", "step", "decrement"],
        help: "What is held against `tol`: the length of the gradient, that length over its first \
               value, the last step over $max(1, ‖x‖)$, or the decrease $δ^2/2$ that the model \
               promises.",
        ..STOP
    },
];

struct Newton {
    descent: Descent,
    repair: String,
    curved: Option<Curved>,
    refresh: usize,
    differences: bool,
    by_decrement: bool,
    /// The Hessian in use, and how many steps it has served.
    hessian: Option<(Matrix, usize)>,
    /// The share of the largest diagonal entry that a bad pivot is raised to.
    rho: f64,
}

/// A direction, and how it came about.
struct Proposal {
    d: Vector,
    /// The diagonal of E, if there was one.
    added: Option<Vector>,
    /// Whether d leads to the flat point of a model.
    modelled: bool,
    line: usize,
    why: String,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let curved = options.flag("curved");
    if curved && (options.word("repair"), options.word("step")) != ("gradient", "armijo") {
        return Err(Reason::NotApplicable.because(
            "`curved` backtracks between Newton's direction and the gradient's, so it needs \
             `repair=gradient` and `step=armijo`.",
        ));
    }
    let sigma = options.try_number("sigma").unwrap_or(search::SIGMA);
    Ok(Box::new(Newton {
        descent: Descent::new(oracle, options, Rule::new(options)?),
        repair: options.word("repair").to_owned(),
        curved: curved.then(|| Curved { sigma, shrink: options.number("shrink") }),
        refresh: read_period(options, "refresh", 1),
        differences: options.flag("differences"),
        by_decrement: options.word("stop") == "decrement",
        hessian: None,
        rho: 0.1,
    }))
}

impl Method for Newton {
    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        let here = self.descent.check()?.clone();
        let (h, age) = self.hessian(oracle, &here)?;
        let definite = solve_definite(&h, &-&here.g);
        let decrement = definite.as_ref().map(|d| libm::sqrt(-here.g.dot(d)));
        if let Some(delta) = decrement.filter(|_| self.by_decrement) {
            let what = "The predicted decrease is small enough: $δ^2/2";
            check_small(what, 0.5 * delta * delta, self.descent.stopping.tol)?;
        }
        let pure = definite.or_else(|| solve(&h, &-&here.g));
        let curved = self.curved.zip(pure.as_ref()).and_then(|(curved, d)| {
            let step = curved.step(&mut self.descent, oracle, d)?;
            Some(step.mark(model(&here, h.clone(), d), Tone::Guide, "model"))
        });
        let mut step = match curved {
            Some(step) => step,
            None => self.straight(oracle, &h, pure, decrement.is_some(), age)?,
        };
        step.quantities.push(("$H$", h.into()));
        step.quantities.extend(decrement.map(|delta| ("Decrement $δ$", delta.into())));
        Ok(step)
    }
}

impl Newton {
    fn hessian(&mut self, oracle: &Oracle, here: &Here) -> Result<(Matrix, usize), Stop> {
        let (h, age) = match self.hessian.take().filter(|(_, served)| *served < self.refresh) {
            Some(kept) => kept,
            None if self.differences => (finite_hessian(differenced(oracle, here))?, 0),
            None => (finite_hessian(oracle.hessian(&here.x))?, 0),
        };
        self.hessian = Some((h.clone(), age + 1));
        Ok((h, age))
    }

    fn straight(
        &mut self,
        oracle: &Oracle,
        h: &Matrix,
        pure: Option<Vector>,
        definite: bool,
        age: usize,
    ) -> Result<Step, Stop> {
        let here = self.descent.here.clone();
        let Proposal { d, added, modelled, line, mut why } =
            self.propose(h, pure.as_ref(), definite)?;
        if age > 0 {
            why.insert_str(0, &format!("The Hessian is {} old. ", count(age, "step")));
        }
        let moved = self.descent.along(oracle, d.clone())?;
        let alpha = moved.found.alpha;
        let factor = if alpha < 0.2 {
            5.0
        } else if alpha > 0.9 {
            0.2
        } else {
            1.0
        };
        self.rho = (factor * self.rho).clamp(1e-6, 1e6);

        let mut step =
            moved.step_beside_gradient(if line == 3 && alpha != 1.0 { 4 } else { line }, &why);
        let e = added.map(|added| Matrix::from_diagonal(&added));
        if modelled {
            let (curvature, label) =
                e.as_ref().map_or((h.clone(), "model"), |e| (h + e, "repaired model"));
            step = step.mark(model(&here, curvature, &d), Tone::Guide, label);
            step = step.mark(Shape::Point(&here.x + &d), Tone::Guide, "");
        }
        if let Some(pure) = pure.filter(|pure| *pure != d) {
            step = step.mark(Shape::Point(&here.x + pure), Tone::Rejected, "pure Newton");
        }
        step.quantities.extend(e.map(|e| ("$E$", e.into())));
        Ok(step)
    }

    fn propose(&self, h: &Matrix, pure: Option<&Vector>, definite: bool) -> Result<Proposal, Stop> {
        let Here { x, g, .. } = &self.descent.here;
        let fault = || {
            let least = eigen(h).map_or(f64::NAN, |(values, _)| values[0]);
            format!(
                "The Hessian has the eigenvalue {}, so the model has no single minimum",
                number(least)
            )
        };
        let failed = |what| Reason::Failed.because(format!("The Hessian at {} {what}.", point(x)));
        let repaired =
            |d, added, why| Proposal { d, added: Some(added), modelled: true, line: 2, why };
        let added =
            (self.repair == "cholesky").then(|| pivots(h, self.rho)).filter(|e| e.amax() > 0.0);
        if let Some(added) = added {
            let d = solve(&(h + Matrix::from_diagonal(&added)), &-g);
            let why = format!(
                "The Hessian's Cholesky factorisation meets a pivot that is not safely positive, \
                 so {} is added to its diagonal.",
                point(&added)
            );
            return Ok(repaired(d.ok_or_else(|| failed("could not be repaired"))?, added, why));
        }
        match (self.repair.as_str(), pure) {
            ("shift", _) if !definite => {
                let (d, tau) = shift(h, g).ok_or_else(|| failed("could not be repaired"))?;
                let why = format!("{}. Adding ${}I$ gives it one.", fault(), number(tau));
                Ok(repaired(d, Vector::repeat(g.len(), tau), why))
            }
            ("gradient", _) if !pure.is_some_and(|d| is_trustworthy(d, g)) => {
                let cause = match pure {
                    None => "The Hessian is singular",
                    Some(d) if g.dot(d) >= 0.0 => "Newton's direction goes uphill here",
                    Some(_) => "Newton's direction is too long, or too nearly along the contour",
                };
                let why = format!("{cause}, so the step falls back on $−∇f$.");
                Ok(Proposal { d: -g, added: None, modelled: false, line: 2, why })
            }
            (_, None) => Err(failed(
                "is singular, so the model has no single stationary point to aim at. \
                 `repair=shift` would go on",
            )),
            (_, Some(d)) => {
                let (target, gain) = (point(&(x + d)), number(-0.5 * g.dot(d)));
                let why = if definite {
                    format!(
                        "The quadratic model has its minimum at {target} and predicts a decrease \
                         of {gain}."
                    )
                } else {
                    format!("{}. The step aims at its stationary point, {target}.", fault())
                };
                Ok(Proposal { d: d.clone(), added: None, modelled: true, line: 3, why })
            }
        }
    }
}

fn differenced(oracle: &Oracle, here: &Here) -> Matrix {
    let n = here.x.len();
    let mut h = Matrix::zeros(n, n);
    for j in 0..n {
        let spacing = 1.5e-8 * here.x[j].abs().max(1.0);
        h.set_column(
            j,
            &((oracle.gradient(&(&here.x + spacing * axis(n, j))) - &here.g) / spacing),
        );
    }
    0.5 * (&h + h.transpose())
}
