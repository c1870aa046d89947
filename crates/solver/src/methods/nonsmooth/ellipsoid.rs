//! The ellipsoid method. The minimum lies in {y : (y − x)ᵀE⁻¹(y − x) ≤ 1}. With w = √(sᵀEs),
//! u = Es/w and a cut of depth a, the smallest ellipsoid around the part that is kept has
//!
//! x₊ = x − (1 + na)u/(n + 1) and E₊ = n²(1 − a²)/(n² − 1)·(E − 2(1 + na)uuᵀ/((n + 1)(1 + a))).
//!
//! E is kept as BBᵀ, so that rounding cannot make it indefinite. The n columns of B span the
//! directions that the equalities leave free.

use std::f64::consts::TAU;

use super::best::Best;
use super::convexity::{CONVEX_OBJECTIVE, CONVEX_SET, is_proved};
use super::cuts::{Cut, GAP_TOL};
use super::frame::Frame;
use super::outer::most_violated;
use crate::method::{Method, Oracle};
use crate::methods::downhill::remark;
use crate::methods::lagrangian::affine::Affine;
use crate::methods::lagrangian::kkt::{converged, rounded_off};
use crate::notation::{count, number, point};
use crate::options::{Fallback, Options, Range, Spec};
use crate::{Entry, Family, Matrix, Problem, Reason, Shape, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "ellipsoid",
    name: "Ellipsoid",
    family: Family::Nonsmooth,
    summary: "Trap the minimum in an ellipsoid, halve it, and wrap the good half in a new one.",
    idea: "A subgradient at the centre of an ellipsoid rules out half of it. The other half is an \
           awkward shape, so the method replaces it by the smallest ellipsoid around it. That is \
           larger than the half but always smaller than the whole, by a factor that depends only \
           on the number of variables. So the volume shrinks at a steady rate, however sharp or \
           badly scaled the function is.",
    pitfalls: "The steady rate is slow: each digit costs about $5n^2$ steps, even on the easiest \
               function. The first ball must hold the minimum. The centres do not go steadily \
               downhill, and many of them are infeasible.",
    pseudocode: &[
        "If $x$ is infeasible, take $s$ from that $g$",
        "Otherwise take a subgradient $s$ of $f$",
        "Stop if $f$ can fall only a little inside",
        "Discard the side that $s$ points to",
        "Wrap the rest in the smallest ellipsoid",
    ],
    example: "minimize 2abs(x) + abs(y)\n\
              start (1, 3)\n\
              view x in [-6, 7], y in [-4.5, 8.5]\n\
              method ellipsoid radius=5\n",
    options: &[&[
        Spec::new(
            "radius",
            "First radius",
            Fallback::Derived("enough to cover the bounds, or else the view"),
            "The radius of the first ball about the start, which must hold the minimum.",
        )
        .or_number(Range::POSITIVE),
        Spec::choice(
            "cut",
            "Cuts",
            &["central", "deep"],
            "Cut through the centre, or beyond it by as much as the violation or the best \
             value allows.",
        ),
        GAP_TOL,
    ]],
    needs: &[CONVEX_OBJECTIVE, CONVEX_SET],
    begin,
};

const ROOM: &str = "The most $w$ that the cut of $f$ falls within the ellipsoid";

#[derive(Clone)]
struct Body {
    x: Vector,
    b: Matrix,
}

struct Ellipsoid {
    body: Body,
    /// The step onto the equalities, if the start misses them.
    entry: Option<Step>,
    first: Body,
    radius: f64,
    /// As a share of the first ball's.
    volume: f64,
    best: Best,
    is_deep: bool,
    proved: bool,
    tol: f64,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let problem = &oracle.problem;
    let affine = Affine::new(problem)?;
    let entry = affine.entry(problem, 0)?;
    let x = entry.as_ref().map_or(&problem.start, |step| &step.x).clone();
    let radius = match options.try_number("radius") {
        Some(radius) => radius,
        None => {
            let sides = Frame::of(problem)?.sides;
            let farthest = |j: usize, _| (x[j] - sides[j][0]).max(sides[j][1] - x[j]);
            1.01 * Vector::from_fn(x.len(), farthest).norm()
        }
    };
    let body = Body { x, b: radius * affine.z };
    Ok(Box::new(Ellipsoid {
        first: body.clone(),
        body,
        entry,
        radius,
        volume: 1.0,
        best: Best::NONE,
        is_deep: options.word("cut") == "deep",
        proved: is_proved(problem),
        tol: options.tol(),
    }))
}

impl Method for Ellipsoid {
    fn open(&self, start: Step) -> Step {
        let sentence = format!(
            "The method assumes that the minimum is within {} of {}; `radius` changes that.",
            number(self.radius),
            point(&self.first.x)
        );
        self.first.draw(remark(start, &sentence), Tone::Chosen, "first ball")
    }

    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        if let Some(entry) = self.entry.take() {
            return Ok(self.body.draw(entry, Tone::Chosen, "first ball"));
        }
        let (problem, old) = (&oracle.problem, self.body.clone());
        let violated = violated(problem, &old.x);
        let (cut, excess) = match &violated {
            Some((_, cut)) => (cut.clone(), cut.at(&old.x)),
            None => {
                let (f, cut) = Cut::of_objective(oracle, &old.x)?;
                self.best.offer(problem, &old.x, f);
                (cut, (f - self.best.f).max(0.0))
            }
        };
        let w = old.b.tr_mul(&cut.slope).norm();
        self.test(violated.is_some(), excess, w)?;
        let a = if self.is_deep && excess < w { excess / w } else { 0.0 };
        let ratio = self.body.cut(&cut.slope, a);
        self.volume *= ratio;
        let extra = self.return_to_domain(problem);

        let name = violated.as_ref().map(|(i, _)| problem.constraints[*i].name.as_str());
        let why = explain(name, &cut, a, ratio, extra);
        let mut step = Step::to(self.body.x.clone(), if name.is_some() { 1 } else { 5 }, why);
        step = old.draw(step, Tone::Guide, "");
        if let Some(cap) = old.cap(&cut.slope, a) {
            step = step.mark(cap, Tone::Rejected, "discarded");
        }
        step = self.body.draw(step, Tone::Chosen, "new ellipsoid");
        step = step.mark(cut.half_plane(cut.at(&old.x) - a * w), Tone::Fact, "cut");
        step = step.mark(Shape::direction(&old.x, cut.slope.clone()), Tone::Fact, "$s$");
        step = step.with("volume", self.volume).with("$w$", w).with("depth $a$", a);
        if name.is_none() && self.proved {
            step = step.with("lower bound in the first ball", cut.at(&old.x) - w);
        }
        Ok(self.best.show(step.with("$E$", &self.body.b * self.body.b.transpose())))
    }
}

fn violated(problem: &Problem, x: &Vector) -> Option<(usize, Cut)> {
    most_violated(problem, x, |i| !problem.constraints[i].is_equality())
}

impl Ellipsoid {
    fn test(&self, is_violated: bool, excess: f64, w: f64) -> Result<(), Stop> {
        let is_spent = self.body.b.amax() <= 1e-15 * self.body.x.amax();
        let mut stop = if is_violated && excess >= w && self.best.x.is_none() {
            let proviso = if self.proved { "" } else { "if the constraints are convex, " };
            return Err(Reason::Failed.because(format!(
                "The whole ellipsoid violates one constraint, so {proviso}no point within {} of \
                 the start is feasible. A larger `radius` looks farther.",
                number(self.radius)
            )));
        } else if !is_violated && w <= self.tol {
            converged(ROOM, w, self.tol)
        } else if is_spent || w == 0.0 {
            rounded_off(ROOM, w, self.tol)
        } else {
            return Ok(());
        };
        if (&self.body.x - &self.first.x).norm() > 0.995 * self.radius {
            stop.message += " But the answer is not inside the first ball, so better points may \
                             lie farther out: try a larger `radius`.";
        }
        Err(stop)
    }

    /// Cuts again until the centre is in the domain of f, and says how often.
    fn return_to_domain(&mut self, problem: &Problem) -> usize {
        const MOST: usize = 200;
        for cuts in 0..MOST {
            let x = &self.body.x;
            if Cut::of(&problem.objective, x).is_finite() && problem.violation(x).is_finite() {
                return cuts;
            }
            let functions =
                problem.constraints.iter().map(|c| &c.function).chain([&problem.objective]);
            let mut margins = functions.flat_map(|function| function.domain_margins(40));
            let Some(edge) = margins.find(|margin| margin.value(x.as_slice()) <= 0.0) else {
                return cuts;
            };
            let outwards = -edge.gradient(x.as_slice()).1;
            self.volume *= self.body.cut(&outwards, 0.0);
        }
        MOST
    }
}

impl Body {
    /// Keeps the side sᵀ(y − x) ≤ −aw, and gives the new volume as a share of the old.
    fn cut(&mut self, s: &Vector, a: f64) -> f64 {
        let n = self.b.ncols() as f64;
        let p = self.b.tr_mul(s).normalize();
        let u = &self.b * &p;
        self.x -= (1.0 + n * a) / (n + 1.0) * &u;
        // The axis along u shrinks by one factor, and all the others grow by another.
        let along = n * (1.0 - a) / (n + 1.0);
        let across = if n > 1.0 { n * ((1.0 - a * a) / (n * n - 1.0)).sqrt() } else { 1.0 };
        self.b = across * &self.b + (along - across) * u * p.transpose();
        along * libm::pow(across, n - 1.0)
    }

    /// The arc of a flat ellipse between two angles.
    fn arc(&self, from: f64, to: f64) -> Shape {
        const POINTS: u32 = 32;
        let at = |k: u32| {
            let angle = from + (to - from) * f64::from(k) / f64::from(POINTS);
            &self.x + libm::cos(angle) * self.b.column(0) + libm::sin(angle) * self.b.column(1)
        };
        Shape::Polygon((0..=POINTS).map(at).collect())
    }

    /// The part that a cut discards, where that can be drawn.
    fn cap(&self, s: &Vector, a: f64) -> Option<Shape> {
        let p = self.b.tr_mul(s).normalize();
        match *p.as_slice() {
            [cos, sin] => {
                let (middle, half) = (libm::atan2(sin, cos), libm::acos(-a));
                Some(self.arc(middle - half, middle + half))
            }
            [sign] if self.x.len() == 1 => {
                let reach = sign * self.b[(0, 0)];
                Some(Shape::Interval { from: self.x[0] - a * reach, to: self.x[0] + reach })
            }
            _ => None,
        }
    }

    fn draw(&self, step: Step, tone: Tone, label: &str) -> Step {
        let shape = match self.b.ncols() {
            n if n == self.x.len() => self.b.clone().try_inverse().map(|inverse| Shape::Ellipse {
                centre: self.x.clone(),
                matrix: inverse.tr_mul(&inverse),
            }),
            1 => Some(Shape::Path(vec![&self.x - self.b.column(0), &self.x + self.b.column(0)])),
            2 => Some(self.arc(0.0, TAU)),
            _ => None,
        };
        shape.into_iter().fold(step, |step, shape| step.mark(shape, tone, label))
    }
}

fn explain(violated: Option<&str>, cut: &Cut, a: f64, ratio: f64, extra: usize) -> String {
    let reason = match violated {
        Some(name) => format!(
            "The centre violates ${name}$ by {}, and so does every point on the side that its \
             subgradient points to",
            number(cut.at(&cut.source))
        ),
        None => format!(
            "At the centre $f = {}$, and a convex $f$ is no lower on the side that its subgradient \
             $s = {}$ points to",
            number(cut.at(&cut.source)),
            point(&cut.slope)
        ),
    };
    let part = match a > 0.0 {
        true => format!("so that half goes, and {}% of the way into the other", number(100.0 * a)),
        false => "so that half is discarded".to_owned(),
    };
    let detour = match extra {
        0 => String::new(),
        _ => {
            format!(" Its centre was outside the domain, which took {}.", count(extra, "more cut"))
        }
    };
    format!(
        "{reason}, {part}. The smallest ellipsoid around the rest has {}% of the old \
         volume.{detour}",
        number(100.0 * ratio)
    )
}
