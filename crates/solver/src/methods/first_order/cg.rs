//! Conjugate gradients: d₊ = −Dg₊ + βd, where the variants differ only in β.

use super::scaling::{SCALING, Scaling, scaled};
use crate::method::{Method, Oracle};
use crate::methods::downhill::pictures::{angle, degrees};
use crate::methods::downhill::rates::Bowl;
use crate::methods::downhill::{Descent, STOP, period, read_period};
use crate::need::UNCONSTRAINED;
use crate::notation::{count, number};
use crate::options::{Fallback, Options, Range, Spec};
use crate::search::{self, Rule, specs};
use crate::{Entry, Family, Guarantee, Matrix, Problem, Shape, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "cg",
    name: "Conjugate gradients",
    family: Family::FirstOrder,
    summary: "Bends the gradient by the last direction, so that no step undoes another.",
    idea: "Steepest descent keeps spoiling what its earlier steps achieved. Adding the right \
           multiple $β$ of the last direction makes the new one conjugate to it: on a quadratic, \
           moving along it keeps $f$ minimal along all earlier directions. So $n$ exact steps \
           finish a quadratic, with no matrix stored.",
    pitfalls: "Conjugacy rests on accurate searches and a nearly constant Hessian, and decays \
               without restarts. After one poor direction Fletcher–Reeves can jam, taking tiny \
               steps almost along a contour, where Polak–Ribière turns back to the gradient by \
               itself.",
    pseudocode: &[
        "$g ← ∇f(x)$; stop if it is small",
        "At the start or a restart, $d ← −g$",
        "Else $d ← −g + βd$",
        "Choose $α$ by the step rule; $x ← x + αd$",
    ],
    example: "minimize (x^2 + 10y^2)/2\n\
              start (10, 3)\n\
              method cg step=exact\n",
    options: &[
        OPTIONS,
        &[specs::step("strong-wolfe"), specs::TIGHT_CURVATURE],
        search::OPTIONS,
        &[STOP],
    ],
    needs: &[UNCONSTRAINED],
    begin,
};

const OPTIONS: &[Spec] = &[
    Spec::choice(
        "beta",
        "Formula for $β$",
        &["polak-ribiere", "fletcher-reeves", "hestenes-stiefel", "dai-yuan"],
        "They agree on a quadratic with exact steps, and differ elsewhere.",
    ),
    period(
        "restart",
        "Restart every",
        Fallback::Derived("$n$, the number of variables"),
        "After this many steps the old direction is forgotten.",
    ),
    Spec::choice(
        "orthogonality",
        "Orthogonality $γ$",
        &["off"],
        "Also restarts when successive gradients are far from perpendicular: $|g_+^Tg| > γg^Tg$. \
         Try 0.2.",
    )
    .or_number(Range::POSITIVE),
    Spec::flag("clip", "Clip $β$", "Replaces a negative $β$ by 0."),
    SCALING,
];

struct ConjugateGradients {
    descent: Descent,
    formula: String,
    period: usize,
    orthogonality: Option<f64>,
    clip: bool,
    scaling: Scaling,
    /// D, held from one restart to the next, since conjugacy is relative to it.
    metric: Option<Matrix>,
    /// The last gradient and direction, and the steps since the last restart.
    last: Option<(Vector, Vector, usize)>,
    exact: bool,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let n = oracle.problem.dimension();
    let scaling = Scaling::new(options, n)?;
    Ok(Box::new(ConjugateGradients {
        descent: Descent::new(oracle, options, Rule::tight(options)?),
        formula: options.word("beta").to_owned(),
        period: read_period(options, "restart", n),
        orthogonality: options.try_number("orthogonality"),
        clip: options.flag("clip"),
        metric: scaling.at_start(oracle),
        scaling,
        last: None,
        exact: options.word("step") == "exact",
    }))
}

impl ConjugateGradients {
    /// β for the new gradient with the old direction, or the reason to start afresh.
    fn beta(&self, new: &Vector) -> Result<(f64, &Vector), String> {
        let Some((g, d, run)) = &self.last else {
            return Err("There is no earlier direction to build on".to_owned());
        };
        if *run >= self.period {
            return Err(format!("A restart is due after {}", count(*run, "step")));
        }
        let (z, y) = (scaled(self.metric.as_ref(), new), new - g);
        let gg = g.dot(&scaled(self.metric.as_ref(), g));
        let overlap = z.dot(g).abs() / gg;
        if self.orthogonality.is_some_and(|gamma| overlap > gamma) {
            let overlap = number(overlap);
            return Err(format!(
                "The last two gradients are too far from perpendicular, with an overlap of \
                 {overlap}"
            ));
        }
        let beta = match self.formula.as_str() {
            "fletcher-reeves" => z.dot(new) / gg,
            "hestenes-stiefel" => z.dot(&y) / d.dot(&y),
            "dai-yuan" => z.dot(new) / d.dot(&y),
            _ => z.dot(&y) / gg,
        };
        // Hestenes–Stiefel cancels −g exactly when the gradients are parallel, leaving only rounding.
        let downhill = beta * new.dot(d) < (1.0 - 1e-10) * z.dot(new);
        match beta {
            _ if !beta.is_finite() => Err("The formula for $β$ divides by zero".to_owned()),
            ..0.0 if self.clip => {
                Err(format!("$β = {}$ is negative and is clipped to 0", number(beta)))
            }
            _ if !downhill => {
                Err(format!("With $β = {}$ the direction would not go downhill", number(beta)))
            }
            _ => Ok((beta, d)),
        }
    }
}

impl Method for ConjugateGradients {
    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        let here = self.descent.check()?.clone();
        let carried = self.beta(&here.g).map(|(beta, d)| (beta, beta * d));
        if carried.is_err() {
            self.metric = self.scaling.at(oracle, &here.x);
        }
        let steepest = -scaled(self.metric.as_ref(), &here.g);
        let name = if self.metric.is_some() { "−D∇f" } else { "−∇f" };
        let d = carried.as_ref().map_or_else(|_| steepest.clone(), |(_, part)| &steepest + part);
        let run = self.last.as_ref().filter(|_| carried.is_ok()).map_or(0, |last| last.2);
        let moved = self.descent.along(oracle, d.clone())?;

        let corner = &here.x + moved.found.alpha * &steepest;
        let step = match carried {
            Err(cause) => {
                let opening = format!("{cause}, so the direction is ${name}$.");
                moved.step_beside_gradient(2, &opening).with("$β$", 0.0)
            }
            Ok((beta, _)) => {
                let opening = format!(
                    "The direction is ${name}$ plus $β = {}$ times the last direction, which \
                     turns it by {}.",
                    number(beta),
                    angle(&steepest, &d)
                );
                let end = &self.descent.here.x;
                let step = moved.step(3, &opening).with("$β$", beta);
                step.mark(Shape::arrow(&here.x, &corner), Tone::Fact, format!("${name}$")).mark(
                    Shape::arrow(&corner, end),
                    Tone::Guide,
                    "$βd$",
                )
            }
        };
        let step = step.with("Degrees from $−∇f$", degrees(&-&here.g, &d));
        self.last = Some((here.g, d, run + 1));
        Ok(step)
    }

    fn guarantee(&self, problem: &Problem) -> Option<Guarantee> {
        let unbroken = self.exact && self.period >= problem.dimension();
        Bowl::of(problem, self.metric.as_ref()).filter(|_| unbroken).map(|bowl| bowl.conjugate())
    }
}
