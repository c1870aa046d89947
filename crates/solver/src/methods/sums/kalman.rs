//! The (extended) Kalman filter for f = Σrᵢ²: B ← λB + 2∇rᵢ∇rᵢᵀ, then x ← x − B⁻¹·2rᵢ∇rᵢ.

use super::incremental_newton::{Gathered, MEMORY, PRIOR};
use super::passes::{self, Pass, Updates};
use super::summands::{Summands, name};
use crate::method::{Method, Oracle};
use crate::methods::downhill::pictures::{marks, vanishing};
use crate::methods::downhill::{SQUARES, listing};
use crate::need::UNCONSTRAINED;
use crate::notation::number;
use crate::options::{Fallback, Options};
use crate::{Entry, Family, Function, Reason, Step, Stop, Tone};

pub(super) static ENTRY: Entry = Entry {
    id: "kalman",
    name: "Kalman filter",
    family: Family::Sums,
    summary: "Least squares one measurement at a time, with an ellipse of uncertainty.",
    idea: "Each residual is a measurement that says the point lies on a certain line. The filter \
           moves towards that line, most readily along the directions in which it is still \
           unsure, and then shrinks its ellipse of uncertainty. With linear residuals one pass \
           gives the least-squares answer; with others each is replaced by its tangent, which is \
           the extended filter.",
    pitfalls: "Tangents taken at poor early points are never taken back, so the filter grows sure \
               of a wrong answer and then corrects it only slowly. `forget` below 1 keeps it \
               alert, but leaves a cycle if the residuals cannot all vanish.",
    pseudocode: &[
        "For each residual $r_i$ in turn:",
        "$B ← λB + 2∇r_i∇r_i^T$",
        "$x ← x − 2r_iB^{−1}∇r_i$",
    ],
    example: "minimize (x - 1)^2/2 + (x + 2y - 6)^2 + (x + y - 1)^2\n\
              start (-1.5, 0)\n\
              method kalman prior=3 restart=on\n\
              view x in [-2.5, 3.5], y in [-1, 4]\n",
    options: &[
        &[PRIOR.by_default(Fallback::Derived("0 if every residual is linear, and otherwise 1"))],
        MEMORY,
    ],
    needs: &[UNCONSTRAINED, SQUARES],
    begin,
};

struct Kalman {
    gathered: Gathered,
    residuals: Vec<Function>,
    listing: String,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let residuals = oracle
        .problem
        .objective
        .residuals(&oracle.problem.variables)
        .map_err(|fault| Reason::NotApplicable.because(fault))?;
    let linear = residuals.iter().all(|r| r.is_affine());
    let prior = options.try_number("prior").unwrap_or(if linear { 0.0 } else { 1.0 });
    let gathered = Gathered::new(options, oracle.problem.dimension(), prior);
    let updates = Kalman { gathered, listing: listing(oracle, "r", &residuals), residuals };
    Ok(passes::begin(oracle, options, Summands::new(oracle), Box::new(updates)))
}

impl Updates for Kalman {
    fn open(&self, start: Step, summands: &Summands) -> Step {
        summands.open(start).with("Residuals", self.listing.clone())
    }

    fn pass(&mut self, pass: &mut Pass, _: usize) -> Result<Step, Stop> {
        let opened = self.gathered.open_pass();
        for (i, residual) in self.residuals.iter().enumerate() {
            let (r, slope) = residual.gradient(pass.x.as_slice());
            let earlier = self.gathered.b.clone();
            let (d, _) = self.gathered.absorb(
                &(2.0 * &slope * slope.transpose()),
                &(2.0 * r * &slope),
                &pass.x,
            )?;
            pass.update(&[i], d.clone(), &|from, to| {
                let why = match r {
                    0.0 => format!(
                        "The point already has ${} = 0$, so it stays, and only the uncertainty \
                         shrinks.",
                        name("r", i)
                    ),
                    _ => format!(
                        "The residual ${}$ is {}. Weighed against what $B$ already knows, it \
                         moves the point {}% of the way to where its linearisation vanishes.",
                        name("r", i),
                        number(r),
                        number(-100.0 * slope.dot(&d) / r)
                    ),
                };
                let mut step =
                    Step::to(to, 3, why).with("$r_i$", r).with("$B$", self.gathered.b.clone());
                step.marks
                    .extend(marks([vanishing(from, r, &slope)], [(Tone::Reference, "$r_i = 0$")]));
                step.marks.extend(self.gathered.ellipses(&earlier, &step.x, d.norm()));
                step
            });
        }
        let opening = "Each residual draws the point towards where it vanishes, and tightens the \
                       ellipse of uncertainty.";
        Ok(self.gathered.close_pass(pass, &opened, opening))
    }

    fn repeats(&self) -> bool {
        self.gathered.repeats()
    }
}
