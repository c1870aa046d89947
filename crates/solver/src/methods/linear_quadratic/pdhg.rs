//! The primal-dual hybrid gradient method. Bounds form a box, and the other rows stack as Kx − b.
//!
//! x⁺ = clip(x − τ(∇f + Kᵀw)) and w⁺ = w + σ(K(x⁺ + θ(x⁺ − x)) − b), with μ⁺ cut off at 0.
//! With θ = 1 it converges when 1/τ − σ‖K‖² > ‖Q‖/2.

use crate::linalg::{eigen, from_rows};
use crate::method::{Method, Oracle};
use crate::methods::lagrangian::{kkt, spiral};
use crate::notation::number;
use crate::options::{Fallback, Options, Range, Spec};
use crate::qp::Row;
use crate::structure::{
    Bounds, CONVEX_QUADRATIC_OBJECTIVE, LINEAR_CONSTRAINTS, Polyhedron, convex_curvature, fate,
};
use crate::{Entry, Family, Matrix, Problem, Relation, Shape, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "pdhg",
    name: "Primal-dual hybrid gradient",
    family: Family::LinearQuadratic,
    summary: "Gradient steps down in $x$ and up in the multipliers, with a look ahead.",
    idea: "A solution is a saddle point of the Lagrangian, so step down in $x$ and up in the \
           multipliers: a violated constraint raises its multiplier, which acts as a price, and \
           the price pushes $x$ back. Left at that, the two chase each other in a circle. Pricing \
           the constraints at a point one step further on damps the circle into a spiral. No \
           system is ever solved, which is why very large linear programs are solved this way.",
    pitfalls: "The iterates are not feasible until the end, and the spiral can be very slow on a \
               badly scaled problem. Restarting from the average, which lies near the spiral's \
               centre, helps greatly. Steps that are too long diverge, and with `extrapolation=0` \
               a linear program circles for ever.",
    pseudocode: &[
        "$x^+ ←$ clip$(x − τ(∇f + K^Tw))$",
        "$y ← x^+ + θ(x^+ − x)$",
        "$w ← w + σ(Ky − b)$, keeping $μ ≥ 0$",
        "If a restart is due, jump to the average",
    ],
    example: concat!(
        "maximize x + y\n",
        "subject to 2x + y <= 5\n",
        "           -x + 2y <= 2\n",
        "           x >= 0\n",
        "           y >= 0\n",
        "start (0.4, 2.4)\n",
        "method pdhg tau=0.5 sigma=0.06\n",
    ),
    options: &[&[TAU, SIGMA, EXTRAPOLATION, OUTPUT, RESTART]],
    needs: &[CONVEX_QUADRATIC_OBJECTIVE, LINEAR_CONSTRAINTS],
    begin,
};

const SAFE: Fallback = Fallback::Derived("$0.9/(‖K‖ + ‖Q‖/2)$, or less if the other is given");

const TAU: Spec = Spec::new("tau", "Primal step $τ$", SAFE, "The length of the step in $x$.")
    .or_number(Range::POSITIVE);

const SIGMA: Spec =
    Spec::new("sigma", "Dual step $σ$", SAFE, "The length of the step in the multipliers.")
        .or_number(Range::POSITIVE);

const EXTRAPOLATION: Spec = Spec::number(
    "extrapolation",
    "Look ahead $θ$",
    Range::closed(0.0, 1.0),
    1.0,
    "How many steps beyond the new point the constraints are priced. With 0 the iterates can \
     circle.",
);

const OUTPUT: Spec = Spec::choice(
    "output",
    "Report",
    &["last", "average"],
    "The iterate itself, or the average of the iterates since the last restart.",
);

const RESTART: Spec = Spec::flag(
    "restart",
    "Restart",
    "Jump to the average whenever its KKT residual is a fifth of that at the last restart.",
);

/// A point x with multipliers w for the rows of K.
#[derive(Clone)]
struct Pair {
    x: Vector,
    w: Vector,
}

struct Pdhg {
    bounds: Bounds,
    /// The constraints that are not bounds, and their normals as a matrix.
    rows: Vec<Row>,
    k: Matrix,
    /// How many constraints there are, with the bounds.
    constraints: usize,
    tau: f64,
    sigma: f64,
    theta: f64,
    /// 1/τ − σ‖K‖² − ‖Q‖/2
    margin: f64,
    now: Pair,
    average: Pair,
    averaged: usize,
    reports_average: bool,
    /// The residual at the last restart, if restarts are on.
    restart: Option<f64>,
    /// The last change in (x, w), until a change that repeats has been looked into.
    drift: Option<Vector>,
    tol: f64,
    ending: Option<Stop>,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let problem = &oracle.problem;
    let (bounds, all) =
        (Bounds::of(problem), Polyhedron::of(problem).map_or(Vec::new(), |p| p.rows));
    if (0..problem.dimension()).map(|j| bounds.range(j)).any(|[low, high]| low > high) {
        return Err(fate::empty(problem));
    }
    let rows: Vec<Row> = bounds.others.iter().map(|&i| all[i].clone()).collect();
    let normals: Vec<Vector> = rows.iter().map(|row| row.normal.clone()).collect();
    let k = from_rows(&normals, problem.dimension());
    let k2 = eigen(&k.tr_mul(&k)).map_or(0.0, |(values, _)| values.amax());
    let half_q = convex_curvature(&problem.objective).map_or(0.0, |[_, most]| most / 2.0);
    let (tau, sigma) = lengths(options, k2, half_q);
    let now = Pair { x: problem.start.clone(), w: Vector::zeros(rows.len()) };
    let mut method = Pdhg {
        drift: Some(Vector::zeros(now.x.len() + rows.len())),
        bounds,
        rows,
        k,
        constraints: all.len(),
        tau,
        sigma,
        theta: options.number("extrapolation"),
        margin: 1.0 / tau - sigma * k2 - half_q,
        average: now.clone(),
        now,
        averaged: 0,
        reports_average: options.word("output") == "average",
        restart: None,
        tol: options.tol(),
        ending: None,
    };
    method.restart = options.flag("restart").then(|| method.residual(problem, &method.now));
    Ok(Box::new(method))
}

/// τ and σ, given ‖K‖² and ‖Q‖/2. One that is left out keeps the pair convergent if it can.
fn lengths(options: &Options, k2: f64, half_q: f64) -> (f64, f64) {
    let size = libm::sqrt(k2) + half_q;
    let safe = if size > 0.0 { 0.9 / size } else { 1.0 };
    match (options.try_number("tau"), options.try_number("sigma")) {
        (Some(tau), Some(sigma)) => (tau, sigma),
        (Some(tau), None) if 1.0 / tau > half_q => (tau, safe.min(0.9 * (1.0 / tau - half_q) / k2)),
        (Some(tau), None) => (tau, safe),
        (None, Some(sigma)) => (safe.min(0.9 / (sigma * k2 + half_q)), sigma),
        (None, None) => (safe, safe),
    }
}

impl Method for Pdhg {
    fn open(&self, mut start: Step) -> Step {
        if self.margin <= 0.0 {
            start.explanation += &format!(
                " These lengths make $1/τ − σ‖K‖^2 − ‖Q‖/2 = {}$, and convergence is promised \
                 only if it is positive.",
                number(self.margin)
            );
        }
        start.multipliers = Some(Vector::zeros(self.constraints));
        start.with("$τ$", self.tau).with("$σ$", self.sigma)
    }

    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        self.ending.clone().map_or(Ok(()), Err)?;
        let problem = &oracle.problem;
        let residual = self.residual(problem, self.reported());
        if residual <= self.tol {
            let what = "The largest of the violation, $‖x − $clip$(x − ∇_xL)‖$ and $|μ^Tg|$";
            return Err(kkt::converged(what, residual, self.tol));
        }
        let Pair { x, w } = &self.now;
        let next = self.bounds.clip(&(x - self.tau * (oracle.gradient(x) + self.k.tr_mul(w))));
        let ahead = &next + self.theta * (&next - x);
        let values = self.values(&ahead);
        let prices = Vector::from_fn(w.len(), |i, _| match w[i] + self.sigma * values[i] {
            price if self.rows[i].relation == Relation::Equality => price,
            price => price.max(0.0),
        });
        let why = self.explain(problem, &next, &values, &prices);
        let change = Vector::from_vec((&next - x).iter().chain(&(&prices - w)).copied().collect());
        if let Some(ray) = self.look_into(problem, change)? {
            let (step, stop) = ray.visit("The iterates drift by the same amount at every step.");
            self.ending = Some(stop);
            return Ok(step);
        }
        self.averaged += 1;
        let share = 1.0 / self.averaged as f64;
        self.average =
            Pair { x: self.average.x.lerp(&next, share), w: self.average.w.lerp(&prices, share) };
        self.now = Pair { x: next, w: prices };
        let step = self.show(ahead, why);
        let step = self.restart_if_due(problem, step);
        Ok(spiral::show(self.measure(problem, step), problem))
    }
}

impl Pdhg {
    fn reported(&self) -> &Pair {
        if self.reports_average { &self.average } else { &self.now }
    }

    /// Kx − b
    fn values(&self, x: &Vector) -> Vector {
        Vector::from_fn(self.rows.len(), |i, _| self.rows[i].normal.dot(x) - self.rows[i].bound)
    }

    fn lagrangian_gradient(&self, problem: &Problem, Pair { x, w }: &Pair) -> Vector {
        problem.objective.gradient(x.as_slice()).1 + self.k.tr_mul(w)
    }

    fn residual(&self, problem: &Problem, pair: &Pair) -> f64 {
        let (x, values) = (&pair.x, self.values(&pair.x));
        let dual = (x - self.bounds.clip(&(x - self.lagrangian_gradient(problem, pair)))).norm();
        let inequalities =
            (0..values.len()).filter(|&i| self.rows[i].relation != Relation::Equality);
        let slackness: f64 = inequalities.map(|i| (pair.w[i] * values[i]).abs()).sum();
        problem.violation(x).max(dual).max(slackness)
    }

    /// Changes that settle at a vector other than 0 suggest an empty or unbounded problem. They
    /// also do so for a while on the way to a distant solution, so the suspicion is checked.
    fn look_into(&mut self, problem: &Problem, change: Vector) -> Result<Option<fate::Ray>, Stop> {
        match self.drift.take() {
            Some(last) if (&change - &last).norm() < 1e-2 * change.norm() => {
                fate::diagnose(problem)
            }
            last => {
                self.drift = last.map(|_| change);
                Ok(None)
            }
        }
    }

    fn explain(
        &self,
        problem: &Problem,
        next: &Vector,
        values: &Vector,
        prices: &Vector,
    ) -> String {
        let Pair { x, w } = &self.now;
        let length = number((next - x).norm());
        let primal = if w.amax() == 0.0 {
            format!(
                "The multipliers are 0, so $x$ takes a gradient step on $f$ within its bounds, of \
                 length {length}."
            )
        } else {
            format!(
                "A gradient step on the Lagrangian, kept within the bounds, moves $x$ by {length}."
            )
        };
        let change = prices - w;
        if change.amax() == 0.0 {
            return primal;
        }
        let i = change.iamax();
        let standing = match values[i] {
            h if self.rows[i].relation == Relation::Equality => format!("is {}", number(h)),
            g if g > 0.0 => format!("is violated by {}", number(g)),
            g => format!("has a slack of {}", number(-g)),
        };
        format!(
            "{primal} At the {}, ${}$ {standing}, so its multiplier {} to {}.",
            if self.theta > 0.0 { "look-ahead point" } else { "new point" },
            problem.constraints[self.bounds.others[i]].name,
            if change[i] > 0.0 { "rises" } else { "falls" },
            number(prices[i])
        )
    }

    fn show(&self, ahead: Vector, why: String) -> Step {
        let mut step = Step::to(self.reported().x.clone(), 3, why);
        if self.theta > 0.0 {
            let line = Shape::Path(vec![self.now.x.clone(), ahead.clone()]);
            step = step.mark(line, Tone::Guide, "").mark(
                Shape::Point(ahead),
                Tone::Guide,
                "look ahead",
            );
        }
        match self.reports_average {
            true => step.mark(Shape::Point(self.now.x.clone()), Tone::Guide, "iterate"),
            false => step.mark(Shape::Point(self.average.x.clone()), Tone::Reference, "average"),
        }
    }

    fn restart_if_due(&mut self, problem: &Problem, mut step: Step) -> Step {
        let Some(last) = self.restart else { return step };
        let residual = self.residual(problem, &self.average);
        if residual <= 0.2 * last {
            (self.now, self.averaged, self.restart) = (self.average.clone(), 0, Some(residual));
            (step.x, step.line) = (self.now.x.clone(), 4);
            step.explanation = format!(
                "The residual at the average has fallen from {} to {} since the last restart, so \
                 the method jumps there, near the centre of the spiral.",
                number(last),
                number(residual)
            );
        }
        step
    }

    fn measure(&self, problem: &Problem, step: Step) -> Step {
        let pair = self.reported();
        let mut all = Vector::zeros(problem.constraints.len());
        self.bounds.others.iter().zip(pair.w.iter()).for_each(|(&i, &price)| all[i] = price);
        self.bounds.absorb(&pair.x, &self.lagrangian_gradient(problem, pair), &mut all);
        Step { multipliers: Some(all), ..step }.with("KKT residual", self.residual(problem, pair))
    }
}
