//! Homotopy: follow the minimum of F = (1 − τ)‖x − x₀‖²/2 + τf from τ = 0 to τ = 1 with Newton steps.

use std::sync::Arc;

use super::repair::shift;
use crate::linalg::eigen;
use crate::method::{Method, Oracle};
use crate::methods::downhill::stopping::{check_defined, check_floor};
use crate::methods::downhill::{Here, STOP, Stopping, finite_hessian};
use crate::methods::lagrangian::curvature::shift_note;
use crate::need::UNCONSTRAINED;
use crate::notation::{count, number};
use crate::options::{Options, Range, Spec};
use crate::search::{Line, Rule};
use crate::{Entry, Family, Field, Matrix, Problem, Reason, Shape, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "homotopy",
    name: "Homotopy",
    family: Family::SecondOrder,
    summary: "Turns a round bowl into $f$ little by little, following its minimum.",
    idea: "Newton's method is superb from a good start. So begin with a problem whose answer is \
           known, a bowl centred on the start, and blend it into $f$ in small increments. Each \
           minimum is then a good start for the next problem.",
    pitfalls: "The minimum being followed can merge with a saddle and vanish, and the path must \
               then jump. It spends many steps on problems that nobody asked about, and the \
               minimum at the end need not be the lowest. If $f$ is very large against the bowl, \
               the first increment does nearly all the work.",
    pseudocode: &[
        "Raise $τ$ by the increment, up to 1",
        "$F ← (1 − τ)‖x − x_0‖^2/2 + τf$",
        "Take a few Newton steps on $F$",
        "Stop if $τ = 1$ and $∇f$ is small",
    ],
    example: "minimize (y - x^2)^2/2 + (2 - x)^2/4\n\
              start (-1.5, -1)\n\
              method homotopy increment=0.15\n",
    options: &[&[
        Spec::number(
            "increment",
            "Increment",
            Range { includes_high: true, ..Range::FRACTION },
            0.05,
            "How much each step adds to $τ$.",
        ),
        Spec::number(
            "corrections",
            "Corrections",
            Range::whole(1, 50),
            5.0,
            "The most Newton steps for each $τ$.",
        ),
        STOP,
    ]],
    needs: &[UNCONSTRAINED],
    begin,
};

#[derive(Debug)]
struct Blend {
    problem: Arc<Problem>,
    tau: f64,
}

impl Blend {
    fn with_value(&self, x: &[f64], f: f64) -> f64 {
        let squares = x.iter().zip(&self.problem.start).map(|(x, start)| (x - start) * (x - start));
        0.5 * (1.0 - self.tau) * squares.sum::<f64>() + self.tau * f
    }

    fn gradient(&self, x: &Vector, g: &Vector) -> Vector {
        (1.0 - self.tau) * (x - &self.problem.start) + self.tau * g
    }

    fn hessian(&self, h: Matrix) -> Matrix {
        (1.0 - self.tau) * Matrix::identity(h.nrows(), h.nrows()) + self.tau * h
    }
}

impl Field for Blend {
    fn value(&self, x: &[f64]) -> f64 {
        self.with_value(x, self.problem.objective.value(x))
    }
}

struct Homotopy {
    here: Here,
    k: f64,
    increment: f64,
    corrections: usize,
    rule: Rule,
    stopping: Stopping,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let x = oracle.problem.start.clone();
    let here = Here { f: oracle.value(&x), g: oracle.gradient(&x), x };
    Ok(Box::new(Homotopy {
        stopping: Stopping::new(options, &here.g),
        here,
        k: 0.0,
        increment: options.number("increment"),
        corrections: options.number("corrections") as usize,
        rule: Rule::armijo(),
    }))
}

impl Method for Homotopy {
    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        let arrived = self.tau() == 1.0;
        check_floor(self.here.f)?;
        if arrived {
            self.stopping.check(&self.here.x, &self.here.g)?;
        }
        self.k += 1.0;
        let blend = Arc::new(Blend { problem: oracle.problem.clone(), tau: self.tau() });
        let (from, mut inner, mut repaired) = (self.here.x.clone(), Vec::new(), false);
        let residual = |here: &Here| blend.gradient(&here.x, &here.g).norm();
        let enough = if arrived { 0.0 } else { self.stopping.tol };
        check_defined(&from, &self.here.g)?;
        while inner.len() < self.corrections && residual(&self.here) > enough {
            match self.correct(oracle, &blend) {
                Ok((step, shifted)) => {
                    inner.push(step);
                    repaired |= shifted;
                }
                Err(stop) if inner.is_empty() && (arrived || stop.reason != Reason::Stalled) => {
                    return Err(stop);
                }
                Err(_) => break,
            }
        }
        self.stopping.record(&from, &self.here.x);

        let x = self.here.x.clone();
        let opening = match blend.tau {
            1.0 => "With $τ = 1$, the blend $F$ is $f$ itself.".to_owned(),
            tau => format!("The blend $F$ now gives $f$ a weight of {}%.", number(100.0 * tau)),
        };
        let (steps, distance) = (count(inner.len(), "Newton step"), number((&x - from).norm()));
        let outcome = match inner.len() {
            0 => "The point is already stationary for $F$.".to_owned(),
            _ if repaired => {
                format!(
                    "Its Hessian is not positive definite on the way and must be repaired. The \
                     point jumps a distance of {distance} in {steps}."
                )
            }
            _ => {
                format!("The point moves a distance of {distance} towards its minimum, in {steps}.")
            }
        };
        let curvature = eigen(&blend.hessian(oracle.problem.objective.hessian(x.as_slice()).2));
        let step = Step::to(x, 3, format!("{opening} {outcome}"))
            .with("$τ$", blend.tau)
            .with("$‖∇F‖$", residual(&self.here))
            .with("Least eigenvalue of $∇^2F$", curvature.map_or(f64::NAN, |(values, _)| values[0]))
            .mark(Shape::Backdrop(blend), Tone::Guide, "$F$");
        Ok(Step { inner, ..step })
    }
}

impl Homotopy {
    fn tau(&self) -> f64 {
        Some(self.k * self.increment).filter(|&tau| tau < 1.0 - 1e-12).unwrap_or(1.0)
    }

    /// One damped Newton step on F, and whether its Hessian needed repair.
    fn correct(&mut self, oracle: &Oracle, blend: &Arc<Blend>) -> Result<(Step, bool), Stop> {
        let Here { x, f, g } = &self.here;
        let (g, h) = (blend.gradient(x, g), blend.hessian(finite_hessian(oracle.hessian(x))?));
        let (d, added) = shift(&h, &g).ok_or_else(|| {
            Reason::Failed.because("The Hessian of the blend could not be repaired.")
        })?;
        let at = |alpha: f64| x + alpha * &d;
        let value = |alpha| blend.with_value(at(alpha).as_slice(), oracle.value(&at(alpha)));
        let line = Line::new(x, &d, blend.with_value(x.as_slice(), *f), g.dot(&d), value)
            .with_slopes(|alpha| blend.gradient(&at(alpha), &oracle.gradient(&at(alpha))).dot(&d))
            .on(blend.clone());
        let found = self.rule.search(line)?;
        let x = found.point();
        // The search has paid for this value.
        self.here =
            Here { f: oracle.problem.objective.value(x.as_slice()), g: oracle.gradient(&x), x };
        let opening = match added {
            0.0 => "This is a Newton step on the blend $F$.".to_owned(),
            _ => shift_note("The Hessian of $F$", added),
        };
        let step = found.step(3, opening.trim_end()).with("$∇F$", g).with("$∇^2F$", h);
        Ok((step.mark(Shape::Backdrop(blend.clone()), Tone::Guide, "$F$"), added > 0.0))
    }
}
