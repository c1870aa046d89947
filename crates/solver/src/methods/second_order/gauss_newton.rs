//! Gauss–Newton: for f = Σrᵢ², the direction d minimises ‖r + Jd‖.

use super::residuals::Residuals;
use crate::linalg::least_squares;
use crate::method::{Method, Oracle};
use crate::methods::downhill::pictures::model;
use crate::methods::downhill::{Descent, SQUARES, STOP};
use crate::need::UNCONSTRAINED;
use crate::notation::{number, point};
use crate::options::Options;
use crate::search::{self, Rule};
use crate::{Entry, Family, Reason, Shape, Step, Stop, Tone};

pub(super) static ENTRY: Entry = Entry {
    id: "gauss-newton",
    name: "Gauss–Newton",
    family: Family::SecondOrder,
    summary: "For sums of squares: linearise each residual, and solve that fit exactly.",
    idea: "Replace each residual by its tangent. What remains is a linear least-squares problem, \
           whose answer is the next target. This amounts to Newton's method with $2J^TJ$ for the \
           Hessian, so it needs only first derivatives, and it is as fast as Newton's when the \
           residuals can all reach 0.",
    pitfalls: "The curvature that it ignores is multiplied by the residuals. If those stay large \
               it converges slowly, and without a line search perhaps not at all. Where $J$ \
               nearly loses rank its steps become huge; `levenberg-marquardt` damps them.",
    pseudocode: &[
        "Find the residuals $r$ and their Jacobian $J$",
        "$d ← argmin ‖r + Jd‖$",
        "Choose $α$, trying 1 first; $x ← x + αd$",
    ],
    example: "minimize (x^2 + y^2 - 4)^2 + 4(y - x^2/2)^2 + (x + y - 2)^2\n\
              start (3, -1)\n\
              method gauss-newton\n",
    options: &[search::OPTIONS, &[STOP]],
    needs: &[UNCONSTRAINED, SQUARES],
    begin,
};

struct GaussNewton {
    descent: Descent,
    residuals: Residuals,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let descent = Descent::new(oracle, options, Rule::new(options)?);
    Ok(Box::new(GaussNewton { descent, residuals: Residuals::new(oracle)? }))
}

impl Method for GaussNewton {
    fn open(&self, start: Step) -> Step {
        self.residuals.open(start)
    }

    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        let here = self.descent.check()?.clone();
        let linear = self.residuals.at(&here.x)?;
        let (r, j) = (&linear.r, &linear.j);
        let d = least_squares(j, &-r).ok_or_else(|| {
            Reason::Failed.because("The linearised residuals could not be solved.")
        })?;

        let (target, left) = (&here.x + &d, (r + j * &d).norm());
        let opening = if left <= 1e-10 * r.norm() {
            format!("The linearised residuals all vanish at {}.", point(&target))
        } else {
            format!(
                "The linearised residuals are least at {}, where they predict that $‖r‖$ falls \
                 from {} to {}.",
                point(&target),
                number(r.norm()),
                number(left)
            )
        };
        let contours = model(&here, 2.0 * j.tr_mul(j), &d);
        let moved = self.descent.along(oracle, d)?;
        let line = if moved.found.alpha == 1.0 { 2 } else { 3 };
        let step = moved.step(line, &opening).mark(contours, Tone::Guide, "model");
        Ok(linear.show(step.mark(Shape::Point(target), Tone::Guide, ""), &here.x))
    }
}
