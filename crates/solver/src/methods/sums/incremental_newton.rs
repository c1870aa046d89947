//! Incremental Newton: B ← λB + Hᵢ(x), then x ← x − αB⁻¹∇fᵢ(x), for one summand after another.

use super::passes::{self, Pass, Updates};
use super::summands::{Summands, name};
use crate::linalg::{eigen, is_finite, least_squares};
use crate::method::{Method, Oracle};
use crate::methods::downhill::STOP;
use crate::methods::downhill::pictures::{ellipses, marks};
use crate::methods::second_order::repair::shift;
use crate::need::UNCONSTRAINED;
use crate::notation::{number, point};
use crate::options::{Options, Range, Spec};
use crate::{Entry, Evaluations, Family, Mark, Matrix, Reason, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "incremental-newton",
    name: "Incremental Newton",
    family: Family::Sums,
    summary: "Adds up the summands' curvature as it goes, and scales each update by it.",
    idea: "The matrix $B$ records how firmly the summands seen so far hold the point in each \
           direction. A new summand moves the point easily where the hold is weak and barely \
           where it is strong. For convex quadratic summands each update lands on the minimum of \
           all those seen, so one pass solves the problem.",
    pitfalls: "Curvature measured far from the minimum stays in $B$ for good, and as $B$ grows \
               the steps shrink like $1/k$. Forgetting restores the pace but can leave a cycle. \
               The example above uses `restart`, which for quadratic summands leads to the \
               minimum itself. A summand that is linear or curves down gives no scale, and the \
               first updates can then be wild.",
    pseudocode: &[
        "For each summand $i$ in turn:",
        "$B ← λB + ∇^2f_i(x)$",
        "$x ← x − αB^{−1}∇f_i(x)$",
    ],
    example: "minimize (x - 2)^2 + (y - 3)^2 + (x + y - 1)^2/2\n\
              start (-2, -0.5)\n\
              method incremental-newton prior=5 restart=on\n\
              view x in [-2.5, 3.5], y in [-1, 4]\n",
    options: &[
        &[
            Spec::number(
                "alpha",
                "Length $α$",
                Range::POSITIVE,
                1.0,
                "The share of each update that is taken.",
            ),
            PRIOR,
            Spec::flag(
                "diagonal",
                "Diagonal",
                "Keeps only the diagonal of each summand's Hessian.",
            ),
        ],
        MEMORY,
    ],
    needs: &[UNCONSTRAINED],
    begin,
};

pub(super) const PRIOR: Spec = Spec::number(
    "prior",
    "Prior",
    Range::NON_NEGATIVE,
    0.0,
    "$B$ starts as this multiple of the identity, which ties the point to the start.",
);

pub(super) const MEMORY: &[Spec] = &[
    Spec::number(
        "forget",
        "Keep $λ$",
        Range { includes_high: true, ..Range::FRACTION },
        1.0,
        "The share of $B$ that each update keeps; 1 forgets nothing.",
    ),
    Spec::flag("restart", "Restart", "Resets $B$ at the start of each pass."),
    STOP,
];

/// The curvature B gathered so far.
pub(super) struct Gathered {
    pub b: Matrix,
    prior: Matrix,
    forget: f64,
    restart: bool,
}

impl Gathered {
    pub fn new(options: &Options, n: usize, prior: f64) -> Gathered {
        let prior = prior * Matrix::identity(n, n);
        Gathered {
            b: prior.clone(),
            prior,
            forget: options.number("forget"),
            restart: options.flag("restart"),
        }
    }

    /// Begins a pass, and returns B as it then stands.
    pub fn open_pass(&mut self) -> Matrix {
        if self.restart {
            self.b = self.prior.clone();
        }
        self.b.clone()
    }

    pub fn repeats(&self) -> bool {
        self.restart || self.forget < 1.0
    }

    /// Adds a summand's curvature and solves Bd = −g. The second result is the multiple of I that
    /// had to be added for that.
    pub fn absorb(&mut self, h: &Matrix, g: &Vector, x: &Vector) -> Result<(Vector, f64), Stop> {
        self.b = self.forget * &self.b + h;
        let b = &self.b;
        if !is_finite(b.as_slice()) || !is_finite(g.as_slice()) {
            return Err(Reason::Undefined.because(format!(
                "The pass reaches {}, where a summand has no finite derivatives.",
                point(x)
            )));
        }
        let convex = eigen(b).is_some_and(|(values, _)| values[0] >= -1e-12 * values.amax());
        let shortest = least_squares(b, &-g).filter(|d| {
            convex && (b * d + g).norm() <= 1e-8 * g.norm() + 1e-13 * b.amax() * x.amax()
        });
        let solution = shortest.map(|d| (d, 0.0)).or_else(|| shift(b, g));
        solution.ok_or_else(|| {
            Reason::Failed.because("The gathered curvature $B$ could not be repaired.")
        })
    }

    /// The ellipse of B around x, inside that of an earlier B.
    pub fn ellipses(
        &self,
        earlier: &Matrix,
        x: &Vector,
        reach: f64,
    ) -> impl Iterator<Item = Mark> + use<> {
        marks(
            ellipses(x, [Some(earlier), Some(&self.b)], reach),
            [(Tone::Rejected, "before"), (Tone::Chosen, "$B$")],
        )
    }

    /// The step of a pass that began with the curvature `earlier`.
    pub fn close_pass(&self, pass: &Pass, earlier: &Matrix, opening: &str) -> Step {
        let mut step = pass.step(3, opening).with("$B$", self.b.clone());
        step.marks.extend(self.ellipses(earlier, &pass.x, 0.4 * pass.travelled));
        step
    }
}

struct IncrementalNewton {
    gathered: Gathered,
    alpha: f64,
    diagonal: bool,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let gathered = Gathered::new(options, oracle.problem.dimension(), options.number("prior"));
    let updates = IncrementalNewton {
        gathered,
        alpha: options.number("alpha"),
        diagonal: options.flag("diagonal"),
    };
    Ok(passes::begin(oracle, options, Summands::new(oracle), Box::new(updates)))
}

impl Updates for IncrementalNewton {
    fn pass(&mut self, pass: &mut Pass, _: usize) -> Result<Step, Stop> {
        let opened = self.gathered.open_pass();
        for i in 0..pass.summands.len() {
            let (_, g, h) = pass.summands.get(i).hessian(pass.x.as_slice());
            let h = if self.diagonal { Matrix::from_diagonal(&h.diagonal()) } else { h };
            let earlier = self.gathered.b.clone();
            let (d, added) = self.gathered.absorb(&h, &g, &pass.x)?;
            pass.update(&[i], self.alpha * &d, &|from, to| {
                let (length, summand) = ((&to - from).norm(), name("f", i));
                let why = match added {
                    0.0 => format!(
                        "The Hessian of ${summand}$ is added to $B$. A Newton step with that \
                         summand's gradient and the matrix $B$ then moves the point by {}.",
                        number(length)
                    ),
                    _ => format!(
                        "Even with the Hessian of ${summand}$, $B$ is not positive definite, so \
                         ${}I$ is added for this update, which moves the point by {}.",
                        number(added),
                        number(length)
                    ),
                };
                let mut step = Step::to(to, 3, why)
                    .with("$∇f_i$", g.clone())
                    .with("$B$", self.gathered.b.clone());
                step.marks.extend(self.gathered.ellipses(&earlier, &step.x, length));
                step
            });
        }
        let opening = "Each summand adds its Hessian to $B$ and then takes a Newton step with $B$.";
        Ok(self.gathered.close_pass(pass, &opened, opening))
    }

    fn repeats(&self) -> bool {
        self.gathered.repeats()
    }

    fn cost(&self) -> Evaluations {
        Evaluations { f: 0, gradient: 1, hessian: 1 }
    }
}
