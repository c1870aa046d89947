//! Central cutting planes: take the next cuts at a centre of the localisation set
//! {(x, t) : ℓᵢ(x) ≤ t ≤ best f, x in the box and within the cuts of the constraints}.

use super::convexity::{CONVEX_OBJECTIVE, CONVEX_SET};
use super::cuts::{GAP_TOL, lost, within_domain};
use super::frame::at_most;
use super::outer::{Lesson, Outer};
use crate::method::{Method, Oracle};
use crate::methods::downhill::pictures::disc;
use crate::methods::lagrangian::kkt::{converged, parted, rounded_off};
use crate::notation::number;
use crate::options::{Options, Spec};
use crate::qp::{Program, Row};
use crate::{Entry, Family, Matrix, Problem, Relation, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "central-cutting-plane",
    name: "Central cutting planes",
    family: Family::Nonsmooth,
    summary: "Cut through the middle of the region where the minimum can still be.",
    idea: "The cuts so far, with the best value found, fence in the points that could still be \
           the minimum. The plain cutting-plane method tries the most hopeful corner of that \
           region and may shave off only a sliver. This one tries its centre, so that whichever \
           way the next cut faces, a good part of the region goes. It is bisection in several \
           variables.",
    pitfalls: "Finding a centre is a problem in itself, and the largest ball depends on how $f$ \
               is scaled against $x$. It approaches a corner of the feasible set without ever \
               landing on it, and the set must have some room inside.",
    pseudocode: &[
        "Keep the $(x, t)$ with all $ℓ_i(x) ≤ t ≤$ best $f$",
        "Stop if best $f$ is near the lowest such $t$",
        "$x ←$ the centre of that set",
        "If $x$ is infeasible, cut it off",
        "Add the cut of $f$ at $x$; update best $f$",
    ],
    example: "minimize abs(x - 1) + (y - x/2)^2 + y/2\n\
              start (-3, 2)\n\
              view x in [-4, 4], y in [-3, 3]\n\
              method central-cutting-plane\n",
    options: &[&[
        Spec::choice(
            "centre",
            "Centre",
            &["ball", "analytic"],
            "The centre of the largest ball in the set, or the point that maximises the \
             product of the \
         distances to its faces.",
        ),
        GAP_TOL,
    ]],
    needs: &[CONVEX_OBJECTIVE, CONVEX_SET],
    begin,
};

const GAP: &str = "The gap between the best $f$ and the model's minimum";

struct Central {
    x: Vector,
    outer: Outer,
    analytic: bool,
    has_moved: bool,
    ending: Option<Stop>,
    tol: f64,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    Ok(Box::new(Central {
        x: oracle.problem.start.clone(),
        outer: Outer::new(oracle)?.0,
        analytic: options.word("centre") == "analytic",
        has_moved: false,
        ending: None,
        tol: options.tol(),
    }))
}

impl Method for Central {
    fn open(&self, start: Step) -> Step {
        self.outer.frame.show(start)
    }

    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        self.ending.take().map_or(Ok(()), Err)?;
        let (problem, n) = (&oracle.problem, self.x.len());
        let (lowest, w) = self.outer.lowest(problem, &self.x)?;
        let gap = self.outer.best.f - lowest.value;
        if gap <= self.tol {
            return self.finish(converged(GAP, gap.max(0.0), self.tol));
        }
        let (rows, near) = self.localisation(&lowest.x, lowest.value);
        let (mut centre, rho) = largest_ball(&rows, &near).ok_or_else(lost)?;
        if self.analytic && rho > 0.0 {
            centre = analytic_centre(&rows, centre);
        }
        // A set with no room inside has no centre to speak of, but its lowest point still cuts it.
        let aim = if rho > 1e-13 * near.amax() { parted(&centre, n).0 } else { lowest.x };
        let x = within_domain(oracle, &self.x, &aim);
        if self.has_moved && (&x - &self.x).amax() <= 1e-15 * x.amax() && rho <= 1e-9 {
            return self.finish(rounded_off(GAP, gap, self.tol));
        }
        let (shadow, before) = (self.shadow(), self.outer.best.f);
        let lesson = self.outer.learn(oracle, &x)?;
        (self.x, self.has_moved) = (x.clone(), true);

        let line = if lesson.wall.is_some() { 4 } else { 5 };
        let mut step = Step::to(x.clone(), line, self.explain(problem, &lesson, rho, before));
        if let Some(shape) = self.outer.frame.part(&shadow) {
            step = step.mark(
                shape,
                Tone::Chosen,
                if self.outer.proved { "the minimum is in here" } else { "not ruled out" },
            );
        }
        if !self.analytic && rho > 0.0 {
            step = step.mark(disc(&aim, rho), Tone::Guide, "largest ball");
        }
        if lesson.wall.is_none() && lesson.cut.slope.amax() > 0.0 {
            let level = self.outer.best.f.min(lesson.f);
            step = step.mark(lesson.cut.half_plane(level), Tone::Fact, "new cut");
        }
        let step =
            self.outer.report(lesson.draw_wall(step, problem).with("$ρ$", rho), lowest.value);
        Ok(Step { multipliers: Some(w).filter(|w| !w.is_empty()), ..step })
    }
}

impl Central {
    /// The rows of the set in (x, t), or in x alone until a point is feasible, and a point of it.
    fn localisation(&self, x: &Vector, t: f64) -> (Vec<Row>, Vector) {
        let (mut rows, best) = (self.outer.rows(), self.outer.best.f);
        if best.is_infinite() {
            return (rows, x.clone());
        }
        rows.iter_mut().for_each(|row| row.normal = row.normal.push(0.0));
        let cuts = self.outer.model.cuts.iter();
        rows.extend(cuts.map(|cut| at_most(cut.slope.push(-1.0), -cut.offset)));
        rows.push(at_most(Vector::zeros(x.len()).push(1.0), best));
        (rows, x.push(t))
    }

    /// The rows of the set's shadow in x.
    fn shadow(&self) -> Vec<Row> {
        let (mut rows, best) = (self.outer.rows(), self.outer.best.f);
        let cuts = self.outer.model.cuts.iter().filter(|_| best.is_finite());
        rows.extend(cuts.map(|cut| cut.below(best)));
        rows
    }

    fn finish(&mut self, stop: Stop) -> Result<Step, Stop> {
        let best = &self.outer.best;
        let stop = self.outer.frame.warn(stop, best.x.as_ref().unwrap_or(&self.x));
        self.ending = Some(stop.clone());
        best.revisit(&self.x, 2).ok_or(stop)
    }

    fn explain(&self, problem: &Problem, lesson: &Lesson, rho: f64, before: f64) -> String {
        let set = match before.is_finite() {
            true => "the set that still holds the minimum",
            false => "the region that may hold feasible points",
        };
        let place = match self.analytic {
            true => format!("the analytic centre of {set}"),
            false => format!("the centre of the largest ball, of radius {}, in {set}", number(rho)),
        };
        let f = number(lesson.f);
        let finding = lesson.breach(problem).unwrap_or_else(|| match lesson.is_best {
            true => format!(
                "There $f = {f}$ is the best value yet, so the new cut passes through the point."
            ),
            false => format!(
                "There $f = {f}$ is no better than the best, {}, so the new cut goes \
                 deeper than the point.",
                number(before)
            ),
        });
        format!("The method tries {place}. {finding}")
    }
}

/// Maximises ρ subject to aᵀw + ρ‖a‖ ≤ b, in steps from the point `near`.
fn largest_ball(rows: &[Row], near: &Vector) -> Option<(Vector, f64)> {
    let mut program = Program::linear(Vector::zeros(near.len()).push(-1.0));
    program.origin = near.amax().max(1.0);
    for row in rows {
        let margin = if row.relation == Relation::Equality { 0.0 } else { row.normal.norm() };
        program.constrain(row.normal.push(margin), row.relation, row.bound - row.normal.dot(near));
    }
    // Equalities may leave a single point, around which any ball would do.
    program.at_most(Vector::zeros(near.len()).push(1.0), 1e9);
    let (d, rho) = parted(&program.solve().optimal()?.x, near.len());
    Some((near + d, rho[0]))
}

/// Minimises −Σ ln(b − aᵀw) by damped Newton steps from an inner point, which they cannot leave.
fn analytic_centre(rows: &[Row], mut w: Vector) -> Vector {
    let n = w.len();
    for _ in 0..50 {
        let mut newton = Program::quadratic(Matrix::zeros(n, n), Vector::zeros(n));
        for row in rows.iter().filter(|row| row.normal.amax() > 0.0) {
            if row.relation == Relation::Equality {
                newton.constrain(row.normal.clone(), row.relation, 0.0);
            } else {
                let scaled = &row.normal / (row.bound - row.normal.dot(&w));
                newton.q += &scaled * scaled.transpose();
                newton.c += scaled;
            }
        }
        let Some(d) = newton.solve().optimal().map(|solution| solution.x) else { break };
        let decrement = d.dot(&(&newton.q * &d)).max(0.0).sqrt();
        w += d / (1.0 + decrement);
        if decrement < 1e-6 {
            break;
        }
    }
    w
}
