//! Primal path following for a linear program in standard form.
//!
//! Keep z near the minimiser of pᵀz − wΣln zᵢ, as measured by ‖v‖, while w falls. A short step cuts
//! w by 1 − 1/(6√n) and needs one Newton step; a long one cuts it boldly and takes what it needs.

use std::sync::Arc;

use super::standard_path::{Approach, StandardPath};
use super::{barrier, central_path};
use crate::method::{Method, Oracle};
use crate::notation::{count, number, point};
use crate::options::{Fallback, MAX_STEPS, Options, Range, Spec};
use crate::qp::Row;
use crate::structure::{Free, LINEAR_CONSTRAINTS, LINEAR_OBJECTIVE, StandardForm, fate};
use crate::{
    Entry, Family, Field, Matrix, Phase, Reason, Relation, Shape, Step, Stop, Tone, Vector,
};

pub(super) static ENTRY: Entry = Entry {
    id: "path-following",
    name: "Path following",
    family: Family::Interior,
    summary: "Stays within Newton's reach of the central path of a linear program.",
    idea: "The minimisers of $f$ plus $w$ times the log barrier form the central path, which ends \
           at a solution as $w$ falls to 0. There is no need to be on it. The number $‖v‖$ \
           measures the distance from it in the barrier's own scale, and wherever $‖v‖ < 1$ \
           Newton's method converges quadratically and the gap is about $nw$. So cut $w$, step \
           back into that region, and repeat. Short steps prove that linear programs can be \
           solved in polynomial time.",
    pitfalls: "Short steps are safe but number in the hundreds; long steps have the weaker theory \
               and are far quicker. It needs a point strictly inside the inequalities, and there \
               is no path if the set of solutions is unbounded.",
    pseudocode: &[
        "Find a point inside; centre it to $‖v‖ ≤ ½$",
        "Stop if the gap $z^Tμ$ is small",
        "Short: $w ← (1 − 1/(6√n))w$; one Newton step",
        "Long: cut $w$; Newton steps until $‖v‖ < 1$",
    ],
    example: concat!(
        "maximize x + 2y\n",
        "subject to 2x + y <= 7\n",
        "           x + 3y <= 9\n",
        "           x >= 0\n",
        "           y >= 0\n",
        "start (2.5, 0.3)\n",
        "method path-following weight=8 reduction=0.2\n",
    ),
    options: &[&[STEP, WEIGHT, REDUCTION, MAX_STEPS.by_default(Fallback::Number(5000.0))]],
    needs: &[LINEAR_OBJECTIVE, LINEAR_CONSTRAINTS],
    begin,
};

const STEP: Spec = Spec::choice(
    "step",
    "Steps",
    &["long", "short"],
    "Cut $w$ by `reduction`, or by so little that one Newton step is proved to be enough.",
);

const WEIGHT: Spec = Spec::number(
    "weight",
    "First $w$",
    Range::POSITIVE,
    1.0,
    "The weight of the barrier at first.",
);

const REDUCTION: Spec = barrier::REDUCTION.when("step", &["long"]);

struct PathFollowing {
    form: StandardForm,
    path: StandardPath,
    drawn: Vec<Vector>,
    gradient: Vector,
    now: Approach,
    centred: bool,
    /// None for short steps.
    reduction: Option<f64>,
    tol: f64,
    /// A step that comes before any on the path, and the stop that follows it if it is the last.
    prelude: Option<Step>,
    ending: Option<Stop>,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let (problem, start) = (&oracle.problem, &oracle.problem.start);
    let form = StandardForm::new(problem, Free::Eliminate)?;
    let gradient = oracle.gradient(start);
    let (mut x, mut prelude, mut ending) = (start.clone(), None, None);
    if let Some(ray) = fate::diagnose(problem)? {
        (prelude, ending) = Some(ray.visit("This problem has no central path.")).unzip();
    } else if form.set.has_level_ray(&gradient) {
        return Err(Reason::Failed.because(
            "There is no central path: the set of solutions is unbounded, and the barrier falls \
             for ever along it. Add bounds on the variables, or try `mehrotra` or `simplex`.",
        ));
    } else if !form.set.holds_strictly(start) {
        x = form.set.interior(start).ok_or_else(|| {
            Reason::Failed.because(
                "No feasible point is strictly inside every inequality, so there is no central \
                 path. Type as an equality what can only hold as one, or try `mehrotra`.",
            )
        })?;
        let why = format!(
            "The barrier needs a feasible point strictly inside every inequality, and the start \
             is not one. Phase I moves as far from the edges as it can, up to a unit, to {}.",
            point(&x)
        );
        prelude = Some(Step { phase: Phase::Feasibility, ..Step::to(x.clone(), 1, why) });
    }
    let path = StandardPath::new(&form);
    let (z, mu) = (form.lift(&x), form.costs(&gradient));
    Ok(Box::new(PathFollowing {
        drawn: if ending.is_none() { path.drawn(&form, &gradient, &x) } else { Vec::new() },
        now: Approach { v: z.map(|_| f64::NAN), z, epsilon: options.number("weight"), mu },
        form,
        path,
        gradient,
        centred: false,
        reduction: (options.word("step") == "long").then(|| options.number("reduction")),
        tol: options.tol(),
        prelude,
        ending,
    }))
}

impl Method for PathFollowing {
    fn open(&self, start: Step) -> Step {
        central_path::draw(start, &self.drawn)
    }

    fn step(&mut self, _oracle: &Oracle) -> Result<Step, Stop> {
        if let Some(step) = self.prelude.take() {
            return Ok(central_path::draw(step, &self.drawn));
        }
        self.ending.clone().map_or(Ok(()), Err)?;
        if !std::mem::replace(&mut self.centred, true) {
            self.now = self.aim(self.now.epsilon)?;
            if self.now.v.norm() > 0.5 {
                let why = format!(
                    "The point's distance from the central path is $‖v‖ = {}$.",
                    number(self.now.v.norm())
                );
                return self.recentre(self.now.clone(), 0.5, 1, &why);
            }
        }
        let gap = self.now.z.dot(&self.now.mu);
        if gap <= self.tol {
            return Err(Reason::Converged.because(format!(
                "The gap $z^Tμ$ is {}, within the tolerance {}, and $f$ is no farther than that \
                 from its minimum.",
                number(gap),
                number(self.tol)
            )));
        }
        let factor = self.reduction.unwrap_or(1.0 - 1.0 / (6.0 * libm::sqrt(self.path.size())));
        let from = self.aim(factor * self.now.epsilon)?;
        let why = format!(
            "Cutting $w$ to {} moves the target along the central path, and the distance from it \
             becomes $‖v‖ = {}$.",
            number(from.epsilon),
            number(from.v.norm())
        );
        if self.reduction.is_some() {
            return self.recentre(from, 1.0, 4, &why);
        }
        self.now =
            self.path.approach(from.advanced(1.0), &from.mu, from.epsilon).ok_or_else(lost)?;
        let after = number(self.now.v.norm());
        let why = format!("{why} One full Newton step brings that to {after}.");
        Ok(self.show(&from, Step::to(self.form.point(&self.now.z), 3, why)))
    }
}

fn lost() -> Stop {
    Reason::Stalled
        .because("The point is so close to the boundary that Newton's system has no digits left.")
}

impl PathFollowing {
    fn aim(&self, epsilon: f64) -> Result<Approach, Stop> {
        self.path.approach(self.now.z.clone(), &self.now.mu, epsilon).ok_or_else(lost)
    }

    fn recentre(
        &mut self,
        from: Approach,
        near: f64,
        line: usize,
        why: &str,
    ) -> Result<Step, Stop> {
        let steps = self.path.centre(&from, near).ok_or_else(lost)?;
        let mut inner = Vec::new();
        for (alpha, next) in steps {
            let kind = if alpha < 1.0 { "damped to stay well inside" } else { "taken in full" };
            let why = format!("Newton's step, {kind}, leaves $‖v‖ = {}$.", number(next.v.norm()));
            let step = Step::to(self.form.point(&next.z), line, why);
            inner.push(step.with("$α$", alpha).with("$‖v‖$", next.v.norm()));
            self.now = next;
        }
        let (taken, after) = (count(inner.len(), "Newton step"), number(self.now.v.norm()));
        let why = format!("{why} After {taken} the distance is {after}, which is near enough.");
        let step = Step::to(self.form.point(&self.now.z), line, why);
        let step = self.show(&from, step).with("Newton steps", inner.len() as f64);
        Ok(Step { inner, ..step })
    }

    fn show(&self, from: &Approach, step: Step) -> Step {
        let Approach { z, epsilon, mu, v } = &self.now;
        let multipliers = Some(self.form.multipliers(mu, &self.gradient));
        let mut step = central_path::draw(Step { multipliers, ..step }, &self.drawn)
            .with("$w$", *epsilon)
            .with("$‖v‖$", v.norm())
            .with("Gap", z.dot(mu));
        let rows = &self.form.set.rows;
        if self.gradient.len() == 2 && rows.iter().all(|row| row.relation == Relation::Inequality) {
            let pull = [self.gradient[0] / epsilon, self.gradient[1] / epsilon];
            let (reach, centre) = (Reach { rows: rows.clone(), pull }, self.form.point(&from.z));
            let (_, [a, b, c]) = reach.derivatives(centre.as_slice());
            if a * c - b * b > 1e-12 * a * c {
                let matrix = Matrix::from_column_slice(2, 2, &[a, b, b, c]);
                step = step.mark(Shape::Ellipse { centre, matrix }, Tone::Guide, "safe steps");
                step = step.mark(Shape::Zero(Arc::new(reach)), Tone::Chosen, "$‖v‖ = 1$");
            }
        }
        step
    }
}

/// ‖v‖ − 1 over a polygon. There ‖v‖² = gᵀH⁻¹g, for the gradient and Hessian of f/w plus the
/// barrier.
#[derive(Debug)]
struct Reach {
    rows: Vec<Row>,
    /// ∇f/w
    pull: [f64; 2],
}

impl Reach {
    /// g, and H as (H₁₁, H₁₂, H₂₂). NaN outside the polygon.
    fn derivatives(&self, x: &[f64]) -> ([f64; 2], [f64; 3]) {
        let (mut g, mut h) = (self.pull, [0.0; 3]);
        for Row { normal, bound, .. } in &self.rows {
            let slack = bound - normal[0] * x[0] - normal[1] * x[1];
            let [p, q] =
                if slack > 0.0 { [normal[0] / slack, normal[1] / slack] } else { [f64::NAN; 2] };
            g = [g[0] + p, g[1] + q];
            h = [h[0] + p * p, h[1] + p * q, h[2] + q * q];
        }
        (g, h)
    }
}

impl Field for Reach {
    fn value(&self, x: &[f64]) -> f64 {
        let ([p, q], [a, b, c]) = self.derivatives(x);
        libm::sqrt((c * p * p - 2.0 * b * p * q + a * q * q) / (a * c - b * b)) - 1.0
    }
}
