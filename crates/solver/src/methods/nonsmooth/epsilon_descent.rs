//! ε-descent: search along −s̄, where s̄ is the shortest Σθᵢsᵢ with θ in the unit simplex and
//! Σθᵢeᵢ ≤ ε. Here eᵢ is how far cut i lies below f at x.

use super::cuts::{Cut, Model, branches, lost};
use super::polygons::hull;
use crate::method::{Method, Oracle};
use crate::need::UNCONSTRAINED;
use crate::notation::{count, number};
use crate::options::{Fallback, Options, Range, Spec, TOL};
use crate::qp::Program;
use crate::{Entry, Family, Matrix, Reason, Shape, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "epsilon-descent",
    name: "ε-descent",
    family: Family::Nonsmooth,
    summary: "Steepest descent that also heeds the kinks nearby, and so cannot jam on them.",
    idea: "Steepest descent sees a kink only when it stands on it. This method also uses \
           subgradients from elsewhere, as long as their planes pass within $ε$ of $f$ here, and \
           searches against the shortest mixture $s̄$ of them. Either $f$ falls by more than $ε$, \
           or the search finds a subgradient that the mixture was missing. When the mixture \
           reaches zero, $f$ is within $ε$ of its minimum, and $ε$ is reduced.",
    pitfalls: "Each step needs a quadratic program and an exact search, and many steps only \
               gather subgradients without moving. With $ε = 0$ it is steepest descent, which can \
               zigzag into a point that is not a minimum. Its guarantees need a convex $f$.",
    pseudocode: &[
        "$s̄ ←$ the shortest known $ε$-subgradient",
        "If $s̄$ is about 0, reduce $ε$ or stop",
        "Find the minimum $y$ of $f$ along $−s̄$",
        "If $f$ falls by more than $ε$, move to $y$",
        "Otherwise stay, and keep the cut at $y$",
    ],
    example: "minimize max(-30, 3x + 2abs(y), 2x + 5abs(y))\n\
              start (9, -3)\n\
              method epsilon-descent epsilon=10\n",
    options: &[&[
        Spec::number(
            "epsilon",
            "First $ε$",
            Range::NON_NEGATIVE,
            1.0,
            "The least fall in $f$ that is worth a move. It is divided by 10 whenever \
             none is to be had.",
        ),
        TOL.by_default(Fallback::Number(1e-8)),
    ]],
    needs: &[UNCONSTRAINED],
    begin,
};

const MOST_CUTS: usize = 30;
/// A cut whose error is this many times ε can have too little weight to matter.
const STALE: f64 = 1e4;

struct EpsilonDescent {
    x: Vector,
    f: f64,
    /// The cut at x, and those from elsewhere.
    own: Cut,
    bundle: Model,
    epsilon: f64,
    /// The length of the last move.
    stride: f64,
    /// ‖s̄‖ at the last step, if that stayed.
    stayed: f64,
    tol: f64,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let x = oracle.problem.start.clone();
    let (f, own) = Cut::of_objective(oracle, &x)?;
    Ok(Box::new(EpsilonDescent {
        stride: 0.5 * x.norm().max(1.0),
        x,
        f,
        bundle: Model::new(own.clone()),
        own,
        epsilon: options.number("epsilon"),
        stayed: f64::INFINITY,
        tol: options.tol(),
    }))
}

impl Method for EpsilonDescent {
    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        self.refresh(oracle);
        let weights = self.shortest().ok_or_else(lost)?;
        let s = self.bundle.aggregate(&weights).slope;
        let (size, epsilon) = (s.norm(), self.epsilon);
        if size <= self.tol || size >= self.stayed {
            return self.reduce(&s);
        }
        let [near, far] = line_minimum(oracle, &self.own, &-&s);
        let y = far.source.clone();
        let (f, own) = Cut::of_objective(oracle, &y)?;
        let (fall, distance) = (self.f - f, (&y - &self.x).norm());
        if epsilon == 0.0 && (distance <= self.tol || fall <= 0.0) {
            return Err(jammed(distance, size));
        }
        let moves = fall > epsilon;
        if moves {
            self.stride = distance;
        }
        let end = if moves { y.clone() } else { self.x.clone() };
        let why = explain(&weights, size, fall, epsilon);
        let mut step = self.draw(Step::to(end, if moves { 4 } else { 5 }, why), &s);
        // Dropping idle cuts early leaves room for both sides of a kink, which say more than their blend.
        if weights.contains(&0.0) && weights.len() >= MOST_CUTS - 1 {
            let mut used = weights.iter().map(|&theta| theta > 0.0);
            self.bundle.cuts.retain(|_| used.next() == Some(true));
        }
        self.bundle.make_room(&weights, MOST_CUTS);
        if near.slope != far.slope && self.bundle.cuts.len() < MOST_CUTS - 1 {
            self.bundle.add(near.clone());
            self.bundle.add(far.clone());
        } else {
            self.bundle.add(level_blend(&near, &far, &s));
        }
        self.stayed = if moves { f64::INFINITY } else { size };
        if moves {
            (self.x, self.f, self.own) = (y, f, own);
        } else {
            step = step
                .mark(Shape::Path(vec![self.x.clone(), y.clone()]), Tone::Rejected, "")
                .mark(Shape::Point(y.clone()), Tone::Rejected, "$y$")
                .mark(Shape::direction(&y, -far.slope), Tone::Reference, "new $−s$");
        }
        Ok(step.with("fall in $f$", fall))
    }
}

impl EpsilonDescent {
    /// Leaves in the bundle the cuts that can count at x. For ε = 0 those are the active branches.
    fn refresh(&mut self, oracle: &Oracle) {
        let old = std::mem::replace(&mut self.bundle, Model::new(self.own.clone()));
        if self.epsilon == 0.0 {
            for s in branches(&oracle.problem.objective, &self.x) {
                self.bundle.add(Cut::through(&self.x, self.f, s));
            }
            return;
        }
        let counts = |cut: &Cut| cut.slope != self.own.slope && self.error(cut) <= STALE;
        let kept: Vec<_> = old.cuts.into_iter().filter(|cut| counts(cut)).collect();
        self.bundle.cuts.extend(kept);
    }

    /// eᵢ/ε. It is negative only if f is not convex, and then its size still marks the cut as remote.
    fn error(&self, cut: &Cut) -> f64 {
        if self.epsilon == 0.0 { 0.0 } else { (self.f - cut.at(&self.x)).abs() / self.epsilon }
    }

    /// The weights θ. They are the multipliers of the dual program, which has few unknowns:
    /// minimise ½‖d‖² + t + η subject to sᵢᵀd − ηeᵢ/ε ≤ t and η ≥ 0.
    fn shortest(&self) -> Option<Vec<f64>> {
        let n = self.x.len();

        let q = Matrix::from_diagonal(&Vector::from_element(n, 1.0).push(0.0).push(0.0));
        let mut program = Program::quadratic(q, Vector::zeros(n).push(1.0).push(1.0));
        let unit =
            self.bundle.cuts.iter().map(|cut| cut.slope.amax()).fold(f64::MIN_POSITIVE, f64::max);
        for cut in &self.bundle.cuts {
            program.at_most((&cut.slope / unit).push(-1.0).push(-self.error(cut)), 0.0);
        }
        program.at_most(Vector::zeros(n + 1).push(-1.0), 0.0);
        Some(program.solve().optimal()?.multipliers.as_slice()[..self.bundle.cuts.len()].to_vec())
    }

    /// No fall of ε is to be found, so ε is reduced, or the run ends.
    fn reduce(&mut self, s: &Vector) -> Result<Step, Stop> {
        let (size, epsilon, tol) = (number(s.norm()), number(self.epsilon), number(self.tol));
        let is_short = s.norm() <= self.tol;
        if self.epsilon <= 1.001 * self.tol.max(1e-14 * self.f.abs()).max(1e-30) {
            return Err(match is_short {
                true => Reason::Converged.because(format!(
                    "With $ε = {epsilon}$ the shortest subgradient has size {size}, within the \
                     tolerance {tol}."
                )),
                false => Reason::Stalled.because(format!(
                    "With $ε = {epsilon}$ new cuts no longer shorten $s̄$, whose size {size} is \
                     above the tolerance {tol}. Either $f$ is not convex, or rounding is \
                     in the way."
                )),
            });
        }
        let finding = match is_short {
            true => {
                "The subgradients within $ε$ cancel out, so if $f$ is convex no point is more than"
            }
            false => "The last cut did not shorten $s̄$, so the method stops looking for a point",
        };
        let next = number(self.epsilon / 10.0);
        let why =
            format!("{finding} $ε = {epsilon}$ lower. To look more closely, $ε$ becomes {next}.");
        let step = self.draw(Step::to(self.x.clone(), 2, why), s);
        (self.epsilon, self.stayed) = (self.epsilon / 10.0, f64::INFINITY);
        Ok(step)
    }

    /// Draws the known ε-subgradients, reversed, as arrows from x to a polygon.
    fn draw(&self, step: Step, s: &Vector) -> Step {
        let (near, far): (Vec<_>, Vec<_>) =
            self.bundle.cuts.iter().partition(|cut| self.error(cut) <= 1.0);
        let mut corners: Vec<Vector> = near.iter().map(|cut| cut.slope.clone()).collect();
        for (a, b) in near.iter().flat_map(|a| far.iter().map(move |b| (a, b))) {
            let theta = (1.0 - self.error(a)) / (self.error(b) - self.error(a));
            corners.push(a.slope.lerp(&b.slope, theta));
        }
        let longest = corners.iter().map(Vector::norm).fold(f64::MIN_POSITIVE, f64::max);
        let tip = |s: &Vector| &self.x - 0.6 * self.stride * (s / longest);
        let mut step =
            step.with("$ε$", self.epsilon).with("$s̄$", s.clone()).with("$‖s̄‖$", s.norm());
        let tips: Vec<Vector> = corners.iter().map(tip).collect();
        if let Some(shape) = hull(&tips).filter(|_| tips.len() > 1) {
            if let Shape::Polygon(ring) = &shape {
                for corner in ring.iter().take(8) {
                    step = step.mark(Shape::arrow(&self.x, corner), Tone::Guide, "");
                }
            }
            step = step.mark(shape, Tone::Chosen, "$−∂_ε f$, as far as known");
        }
        step.mark(Shape::arrow(&self.x, &tip(s)), Tone::Fact, "$−s̄$")
    }
}

/// The cuts just before and just after the first minimum along d from the source of `start`. They
/// differ at a kink, so the search bisects on the slope and keeps both.
fn line_minimum(oracle: &Oracle, start: &Cut, d: &Vector) -> [Cut; 2] {
    let (x, span) = (&start.source, (1.0 + start.source.amax()) / d.amax());
    let (mut low, mut high) = (0.0, f64::INFINITY);
    let (mut falling, mut rising) = (start.clone(), None);
    while low < 1e9 * span && high - low > 1e-15 * (span + low) {
        let alpha =
            if high.is_finite() { 0.5 * (low + high) } else { (4.0 * low).max(0.01 * span) };
        match Cut::of_objective(oracle, &(x + alpha * d)) {
            Ok((_, cut)) if cut.slope.dot(d) < 0.0 => (low, falling) = (alpha, cut),
            other => (high, rising) = (alpha, other.ok().map(|(_, cut)| cut)),
        }
    }
    [falling.clone(), rising.unwrap_or(falling)]
}

/// The blend of the two sides of a line minimum that is level along s.
fn level_blend(near: &Cut, far: &Cut, s: &Vector) -> Cut {
    let (down, up) = (near.slope.dot(s).max(0.0), far.slope.dot(s));
    near.blend(far, if up < down { (down / (down - up)).min(1.0) } else { 1.0 })
}

fn explain(weights: &[f64], size: f64, fall: f64, epsilon: f64) -> String {
    let direction = match weights.iter().filter(|&&theta| theta > 0.0).count() {
        ..=1 => format!("The shortest known $ε$-subgradient has size {}.", number(size)),
        used => format!(
            "The shortest known $ε$-subgradient is a mixture of {}, of size {}.",
            count(used, "subgradient"),
            number(size)
        ),
    };
    let (fell, least) = (number(fall.max(0.0)), number(epsilon));
    let decision = match fall > epsilon {
        true => format!("which is more than $ε = {least}$, so the method moves"),
        false => format!(
            "no more than $ε = {least}$, so the method stays and keeps the subgradient that \
             blocked the way"
        ),
    };
    format!("{direction} A search against it lowers $f$ by {fell}, {decision}.")
}

fn jammed(distance: f64, size: f64) -> Stop {
    Reason::Stalled.because(format!(
        "The next step would be only {} long, although the shortest subgradient still has size {}. \
         With $ε = 0$ the method cannot see a kink just ahead, and it can jam there.",
        number(distance),
        number(size)
    ))
}
