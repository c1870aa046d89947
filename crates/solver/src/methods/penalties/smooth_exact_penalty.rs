//! Smooth exact penalties: minimise one of the functions in [`super::lifted`], and raise c until
//! its minimum is a KKT point.

use super::inner::{Descent, INNER, Smooth, Solver};
use super::lifted::{Exact, Kind};
use super::outer::{GROWTH, Outer, Scheme, WEIGHT, Weight};
use super::penalty::fixed_price;
use super::round::{self, Round};
use crate::linalg::solve;
use crate::method::{Method, Oracle};
use crate::methods::lagrangian::kkt;
use crate::methods::lagrangian::picture::MOST_DRAWN;
use crate::need::FEW_CONSTRAINTS;
use crate::notation::number;
use crate::options::{Fallback, Options, Range, Spec};
use crate::{Entry, Family, Function, Reason, Shape, Step, Stop, Tone, Vector};

const OPTIONS: &[Spec] = &[
    Spec::choice(
        "kind",
        "Kind",
        &["fletcher", "di-pillo-grippo"],
        "Work the multipliers out from $x$, or minimise over $x$ and the multipliers together.",
    ),
    WEIGHT.by_default(Fallback::Number(10.0)),
    GROWTH,
    Spec::choice(
        "matrix",
        "Matrix $W$",
        &["jacobian", "pseudoinverse"],
        "The penalty on stationarity is $‖W∇_xL‖^2/2$, with $W = J$ or $W = (JJ^T)^{−1}J$.",
    )
    .when("kind", &["di-pillo-grippo"]),
    Spec::number(
        "tau",
        "Smoothing $τ$",
        Range::NON_NEGATIVE,
        0.0,
        "Adds $τ‖h‖^2I$ to $JJ^T$, which removes the poles at infeasible points where $J$ loses \
         rank.",
    ),
    Spec::choice(
        INNER.name,
        INNER.label,
        &["bfgs", "gradient"],
        "The method that minimises $F$. Newton's would need third derivatives.",
    ),
];

pub(super) static ENTRY: Entry = Entry {
    id: "smooth-exact-penalty",
    name: "Smooth exact penalty",
    family: Family::Penalties,
    summary: "A smooth function whose minimum is the solution, for a finite weight.",
    idea: "The augmented Lagrangian has its minimum at the solution if only the multipliers are \
           right. So build them in: at each $x$, use the least-squares estimate $λ(x)$, which is \
           right at the solution. The result has no creases, and one minimisation is enough. An \
           inequality takes part as the equality $g + s^2 = 0$.",
    pitfalls: "The function's value needs first derivatives and its gradient second ones. It has \
               poles where the constraints' gradients vanish or become dependent, and with a low \
               weight it has stationary points that are not feasible. Squared slacks lose the \
               sign of the multipliers, which must be checked at the end.",
    pseudocode: &[
        "$x ← argmin F = f + λ(x)^Th + (c/2)‖h‖^2$",
        "Stop if $x$ is a KKT point",
        "Multiply $c$ by `growth`",
    ],
    example: "minimize x + y\nsubject to y = x^2\nstart (1, 0)\nmethod smooth-exact-penalty weight=3\n",
    options: &[OPTIONS],
    needs: &[FEW_CONSTRAINTS],
    begin,
};

struct SmoothExactPenalty {
    exact: Exact,
    weight: Weight,
    solver: Solver,
    poles: Vec<Vector>,
    tol: f64,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let (problem, weight, tol) = (oracle.problem.clone(), Weight::new(options), options.tol());
    let kind = match (options.word("kind"), options.word("matrix")) {
        ("fletcher", _) => Kind::Fletcher,
        (_, "jacobian") => Kind::Joint,
        _ => Kind::JointScaled,
    };
    kkt::differentiate(oracle, &problem.start)?;
    let exact = Exact { problem, kind, c: weight.c, tau: options.number("tau") };
    let start = exact.start();
    if !exact.evaluate(oracle, &start).is_finite() {
        return Err(Reason::Failed.because(
            "The start is at a pole of $F$: the constraints' gradients vanish there. Move the \
             start, or set `tau` above 0.",
        ));
    }
    let equalities = oracle.problem.constraints.iter().filter(|c| c.is_equality());
    let poles = equalities.filter(|_| kind != Kind::Joint && exact.tau == 0.0).take(MOST_DRAWN);
    let poles =
        poles.filter_map(|c| stationary_point(&c.function, &oracle.problem.start)).collect();
    Ok(Outer::start(
        SmoothExactPenalty { exact, weight, solver: Solver::new(options), poles, tol },
        start,
        tol,
    ))
}

/// A point where the function's gradient vanishes, if Newton's method finds one.
fn stationary_point(function: &Function, start: &Vector) -> Option<Vector> {
    let mut x = start.clone();
    for _ in 0..30 {
        let (_, gradient, hessian) = function.hessian(x.as_slice());
        let d = solve(&hessian, &gradient)?;
        x -= &d;
        if d.norm() <= 1e-6 * (1.0 + x.norm()) {
            return Some(x);
        }
    }
    None
}

impl Scheme for SmoothExactPenalty {
    fn minimise(&mut self, oracle: &Oracle, point: &Vector) -> Result<(Round, Vector), Stop> {
        self.exact.c = self.weight.c;
        let descent = Descent::new(oracle, &self.exact, self.solver, point.clone());
        let round = round::minimise(oracle, &self.exact, descent, self.tol, &|_| false)?;
        let w = self.exact.multipliers(&round.point).unwrap_or_else(|| 0.0 * &round.at.values);
        Ok((round, w))
    }

    fn conclude(&mut self, oracle: &Oracle, round: &Round, w: &Vector) -> (Step, Option<Stop>) {
        let (at, c) = (&round.at, self.weight.c);
        let (residual, violation) = (at.kkt_residual(w), at.violation());
        let stationary = violation.max(at.lagrangian_gradient(w).norm()) <= self.tol;
        let wrong = (0..w.len()).find(|&i| stationary && !at.is_equality(i) && w[i] < -self.tol);
        let (rest, stop) = if residual <= self.tol {
            let rest = "That is a KKT point, so this weight was enough.".to_owned();
            (rest, Some(kkt::converged("The KKT residual", residual, self.tol)))
        } else if let Some(i) = wrong {
            let name = &oracle.problem.constraints[i].name;
            let rest = format!(
                "There the multiplier of ${name}$ is {}, which has the wrong sign.",
                number(w[i])
            );
            let message = format!(
                "The slack of ${name}$ is stuck at 0 although its multiplier is negative, so this \
                 is no KKT point. Try another start."
            );
            (rest, Some(Reason::Failed.because(message)))
        } else {
            let rest = format!(
                "The KKT residual there is still {}, so {}.",
                number(residual),
                self.weight.grow()
            );
            (
                rest,
                (self.weight.growth == 1.0)
                    .then(|| fixed_price("The KKT residual", residual, self.tol)),
            )
        };
        let why = format!("With $c = {}$, {}. {rest}", number(c), round.arrival());
        let mut step = Step::to(at.x.clone(), if stationary { 2 } else { 3 }, why);
        for pole in &self.poles {
            step = step.mark(Shape::Point(pole.clone()), Tone::Rejected, "pole");
        }
        let step = step.with("$c$", c).with("$F$", round.value).with("$V$", violation);
        (kkt::report(step, at, w), stop)
    }

    /// A lighter weight would cost the function its exactness.
    fn ease(&mut self) -> Option<String> {
        None
    }

    fn weight(&mut self) -> Option<&mut Weight> {
        Some(&mut self.weight)
    }
}
