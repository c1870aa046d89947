//! Truncated Newton: conjugate gradients on Hd = −g, stopped once the residual is η‖g‖.

use super::subproblem::{End, Model, Solution, forcing};
use crate::method::{Method, Oracle};
use crate::methods::downhill::pictures::model;
use crate::methods::downhill::{Descent, STOP, finite_hessian};
use crate::need::UNCONSTRAINED;
use crate::notation::{count, number};
use crate::options::{Fallback, Options, Range, Spec};
use crate::search::{self, Rule};
use crate::{Entry, Family, Shape, Step, Stop, Tone};

pub(super) static ENTRY: Entry = Entry {
    id: "newton-cg",
    name: "Newton–CG",
    family: Family::SecondOrder,
    summary: "Solves Newton's equations only as accurately as the step deserves.",
    idea: "Far from a minimum, an exact answer to a rough model is wasted work. So conjugate \
           gradients run on the model and stop early. Their first round is a gradient step and \
           later rounds approach Newton's, and they use the Hessian only in products with \
           vectors, which is what makes very large problems possible.",
    pitfalls: "A loose tolerance $η$ makes it little better than gradient descent. Where the \
               model curves down at once, it falls back on $−∇f$ with no sense of scale, and it \
               makes no use of that curvature to leave a saddle.",
    pseudocode: &[
        "Run conjugate gradients on $Hd = −g$ from 0",
        "Leave if the model does not curve up",
        "Leave once $‖Hd + g‖ ≤ η‖g‖$",
        "Choose $α$, trying 1 first; $x ← x + αd$",
    ],
    example: "minimize (x - 2)^4/8 + (x - 2y)^2 + x^2/2\n\
              start (-2, 2)\n\
              method newton-cg forcing=0.1\n",
    options: &[&[FORCING], search::OPTIONS, &[STOP]],
    needs: &[UNCONSTRAINED],
    begin,
};

const FORCING: Spec = Spec::new(
    "forcing",
    "Forcing $η$",
    Fallback::Derived("$min(0.5, √‖∇f‖)$"),
    "The share of the gradient that may be left unsolved in Newton's equations.",
)
.or_number(Range::closed(0.0, 1.0));

struct NewtonCg {
    descent: Descent,
    eta: Option<f64>,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let descent = Descent::new(oracle, options, Rule::new(options)?);
    Ok(Box::new(NewtonCg { descent, eta: options.try_number("forcing") }))
}

impl Method for NewtonCg {
    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        let here = self.descent.check()?.clone();
        let (g, h) = (&here.g, finite_hessian(oracle.hessian(&here.x))?);
        let eta = self.eta.unwrap_or_else(|| forcing(g));
        let Solution { d, path, end, .. } = Model { g, h: &h }.conjugate_gradients(eta, None);
        let rounds = path.len() - 1;
        let left = (&h * &d + g).norm() / g.norm();

        let after = format!("After {}", count(rounds, "conjugate-gradient round"));
        let (line, opening) = match end {
            End::Concave if rounds == 0 => (
                2,
                "The model has no positive curvature along $−∇f$, so the direction is $−∇f$ \
                 itself."
                    .to_owned(),
            ),
            End::Concave => (
                2,
                format!(
                    "{after}, the model has no positive curvature along the next direction, so \
                     the step so far is used."
                ),
            ),
            _ if left < 1e-12 => {
                (3, format!("{after}, Newton's equations are solved to within rounding."))
            }
            End::Rounds => (
                1,
                format!(
                    "{after}, the most allowed, Newton's equations have a relative residual of {}.",
                    number(left)
                ),
            ),
            _ => (
                3,
                format!(
                    "{after}, Newton's equations have a relative residual of {}, which is within \
                     $η = {}$.",
                    number(left),
                    number(eta)
                ),
            ),
        };
        let d = if rounds == 0 { -g } else { d };
        let contours = model(&here, h.clone(), &d);
        let inner_path = Shape::Path(path.iter().map(|corner| &here.x + corner).collect());
        Ok(self
            .descent
            .along(oracle, d)?
            .step(line, &opening)
            .with("$H$", h)
            .with("Rounds", rounds as f64)
            .with("$‖Hd + g‖/‖g‖$", left)
            .with("$η$", eta)
            .mark(contours, Tone::Guide, "model")
            .mark(inner_path, Tone::Fact, if rounds > 0 { "inner rounds" } else { "" }))
    }
}
