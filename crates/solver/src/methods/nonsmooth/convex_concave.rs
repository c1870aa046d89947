//! The convex–concave procedure for f = u + v, with u convex and v concave: x₊ minimises
//! u(y) + ∇v(x)ᵀy over the feasible set.
//!
//! Terms that are neither go to u with K‖x‖²/2, and v gets −K‖x‖²/2. No curvature of theirs is
//! below −K.

use switchback_formula::Interval;

use super::convexity::CONVEX_SET;
use super::frame::{Frame, seen};
use super::prox::priced;
use super::split::{plus, quoted, total};
use super::subproblem::{Subproblem, spring};
use crate::linalg::eigen;
use crate::method::{Method, Oracle};
use crate::methods::downhill::remark;
use crate::methods::lagrangian::kkt::converged;
use crate::methods::lagrangian::picture::field;
use crate::need::Need;
use crate::notation::{number, point};
use crate::optimality::feasibility::bounds;
use crate::options::Options;
use crate::structure::quadratic;
use crate::{Entry, Family, Field, Function, Problem, Quadratic, Shape, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "convex-concave",
    name: "Convex–concave",
    family: Family::Nonsmooth,
    summary: "Replace the concave terms by their tangent, and solve what is left.",
    idea: "Many functions are a convex part $u$ plus a concave part $v$. A tangent of $v$ lies \
           above it everywhere, so $u$ plus that tangent is a convex function that touches $f$ at \
           the present point and is nowhere below it. Going to its minimum must therefore lower \
           $f$, with no step length to choose.",
    pitfalls: "It finds only a stationary point, and stays on a maximum if it starts there. The \
               split is not unique, and the more curvature both parts carry, the shorter the \
               steps. Each step is a whole convex problem.",
    pseudocode: &[
        "Split $f$ into convex $u$ and concave $v$",
        "Replace $v$ by its tangent at $x$",
        "$y ← argmin u(y) + ∇v(x)^T y$",
        "Stop if $y$ is close to $x$; else $x ← y$",
    ],
    example: "minimize x^4/4 - x^2/2\n\
              start 0.1\n\
              view x in [-1.5, 1.7]\n\
              method convex-concave\n",
    options: &[],
    needs: &[SPLITS, CONVEX_SET],
    begin,
};

const SPLITS: Need = Need {
    phrase: "terms that are convex, concave or of bounded curvature",
    check: |problem| Parts::of(problem).map(drop),
};

struct Parts {
    /// u and v, without ±K‖x‖²/2.
    u: Function,
    v: Function,
    k: f64,
    /// Whether K holds only within the box.
    is_local: bool,
}

impl Parts {
    fn of(problem: &Problem) -> Result<Parts, String> {
        let (f, n, bounds) = (&problem.objective, problem.dimension(), bounds(problem));
        if f.convexity(&bounds).convex {
            return Ok(Parts { u: f.clone(), v: total(n, &[]), k: 0.0, is_local: false });
        }
        let (mut u, mut v, mut neither) = (Vec::new(), Vec::new(), Vec::new());
        for term in f.summands() {
            match term.convexity(&bounds) {
                proved if proved.convex => u.push(term),
                proved if proved.concave => v.push(term),
                _ => neither.push(term),
            }
        }
        let rest = total(n, &neither);
        let global = downward_curvature(&rest, &bounds);
        let k = global.or_else(|| downward_curvature(&rest, &seen(problem, &bounds))).ok_or_else(
            || format!("no bound was found on the curvature of {}", quoted(problem, &rest)),
        )?;
        u.extend(neither);
        let u = plus(total(n, &u), f.constant_term());
        Ok(Parts { u, v: total(n, &v), k, is_local: global.is_none() })
    }
}

/// A K ≥ 0 with no eigenvalue of the Hessian below −K in the box: exact for a quadratic, and
/// otherwise by Gershgorin's discs on the interval Hessian.
fn downward_curvature(function: &Function, sides: &[[f64; 2]]) -> Option<f64> {
    if let Some(quadratic) = quadratic(function) {
        return Some(eigen(&quadratic.hessian)?.0.iter().fold(0.0, |k, value| k.max(-value)));
    }
    let x: Vec<Interval> = sides.iter().map(|&[low, high]| Interval::new(low, high)).collect();
    let hessian = function.enclose_hessian(&x)?;
    let deficit = |(i, row): (usize, &[Interval])| {
        let others = row.iter().enumerate().filter(|(j, _)| *j != i);
        others.map(|(_, entry)| entry.magnitude()).sum::<f64>() - row[i].low
    };
    let mut deficits = hessian.chunks(x.len()).enumerate().map(deficit);
    deficits.try_fold(0.0, |k: f64, deficit| deficit.is_finite().then(|| k.max(deficit)))
}

struct ConvexConcave {
    x: Vector,
    parts: Parts,
    task: Subproblem,
    /// The box to keep to, if K holds only there.
    frame: Option<Frame>,
    /// u and v as text.
    texts: [String; 2],
    tol: f64,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let problem = &oracle.problem;
    let parts = Parts::of(problem).map_err(|fault| crate::Reason::Failed.because(fault))?;
    let frame = parts.is_local.then(|| Frame::within(problem, &bounds(problem)));
    let mut constraints = problem.constraints.clone();
    constraints.extend(frame.iter().flat_map(Frame::walls));
    let text = |part: &Function, sign: char| match parts.k {
        0.0 => quoted(problem, part),
        k => format!("{} ${sign} {}‖x‖^2$", quoted(problem, part), number(k / 2.0)),
    };
    Ok(Box::new(ConvexConcave {
        x: problem.start.clone(),
        task: Subproblem::new(&parts.u, constraints),
        texts: [text(&parts.u, '+'), text(&parts.v, '−')],
        frame,
        parts,
        tol: options.tol(),
    }))
}

impl Method for ConvexConcave {
    fn open(&self, start: Step) -> Step {
        let [u, v] = self.texts.clone();
        let mut sentence = format!(
            "The formula splits into the convex part $u$ = {u} and the concave part $v$ = {v}."
        );
        if self.parts.k > 0.0 {
            sentence += " The squares, which cancel, outweigh the terms that curve both ways.";
        }
        let start = remark(start, &sentence).with("convex part $u$", u).with("concave part $v$", v);
        self.frame.iter().fold(start.with("$K$", self.parts.k), |start, frame| frame.show(start))
    }

    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        let (problem, x, Parts { u, v, k, .. }) = (&oracle.problem, self.x.clone(), &self.parts);
        // K‖y‖²/2 and the tangent of −K‖y‖²/2 at x add up to K‖y − x‖²/2.
        let (value, gradient) = v.gradient(x.as_slice());
        let tangent = Quadratic { value, gradient, ..spring(&x, *k) };
        let solved = self.task.minimise_with(oracle, &tangent, &x);
        let mut solved =
            solved.map_err(|fault| fault.stop(problem, "The convex function above $f$"))?;
        solved.multipliers.resize_vertically_mut(problem.constraints.len(), 0.0);
        let (y, distance) = (&solved.x, (&solved.x - &x).norm());
        if distance <= self.tol {
            let stop = converged("The next step's length", distance, self.tol);
            return Err(self.frame.iter().fold(stop, |stop, frame| frame.warn(stop, &x)));
        }
        let convex = u.clone();
        let majorant = field(move |y| convex.value(y.as_slice()) + tangent.value(y.as_slice()));
        let why = explain(problem, &x, y, majorant.value(y.as_slice()));
        let squares = 0.5 * k * y.norm_squared();
        let contours = Shape::Contours { field: majorant, from: x, to: y.clone() };
        let step = Step::to(y.clone(), 3, why)
            .with("$u$", u.value(y.as_slice()) + squares)
            .with("$v$", v.value(y.as_slice()) - squares)
            .with("$K$", *k)
            .mark(contours, Tone::Guide, "$u$ + tangent of $v$");
        self.x = y.clone();
        Ok(priced(step, &solved))
    }
}

fn explain(problem: &Problem, x: &Vector, y: &Vector, above: f64) -> String {
    let [before, after] = [x, y].map(|x| problem.objective.value(x.as_slice()));
    let opening = format!(
        "With $v$ replaced by its tangent, the function is convex and is least at {}",
        point(y)
    );
    if problem.violation(x) > 1e-9 || above > before {
        format!("{opening} among the points allowed, so this step moves into the allowed set.")
    } else if above - after <= 1e-12 * (before - above) {
        format!(
            "{opening}. The tangent is exact that far, so $f$ falls by just the {} promised.",
            number(before - above)
        )
    } else {
        format!(
            "{opening}, where it is {} lower. As $f$ lies below it, $f$ falls by even more: {}.",
            number(before - above),
            number(before - after)
        )
    }
}
