//! What the quasi-Newton methods share: step along d = −Dg, then teach D that Dy = s.

use crate::method::{Method, Oracle};
use crate::methods::downhill::pictures::{angle, ellipses, marks};
use crate::methods::downhill::rates::Bowl;
use crate::methods::downhill::{Descent, STOP};
use crate::notation::number;
use crate::options::{Options, Spec};
use crate::search::{Rule, specs};
use crate::{Guarantee, Matrix, Problem, Step, Stop, Tone, Vector};

pub(super) const WOLFE: &[Spec] = &[specs::step("strong-wolfe"), STOP];

pub(super) const SELF_SCALE: Spec = Spec::choice(
    "self-scale",
    "Self-scale",
    &["off", "first", "always"],
    "Multiplies $D$ by $s^Ty/y^TDy$ before its first update, or before each, to match its size to \
     the curvature met.",
);

/// What a method knows about the inverse Hessian.
pub(super) trait Estimate: Send + Sync {
    /// Dg
    fn times(&self, g: &Vector) -> Vector;

    /// D itself, to show.
    fn matrix(&self) -> Matrix;

    /// Takes in a step s and its change of gradient y. The error says why it did not.
    fn learn(&mut self, s: &Vector, y: &Vector) -> Result<(), String>;

    /// Adds marks of its own to the step that ended at x.
    fn show(&self, step: Step) -> Step {
        step
    }
}

/// The test that keeps D positive definite.
pub(super) fn check_curvature(s: &Vector, y: &Vector) -> Result<(), String> {
    if s.dot(y) > 1e-10 * s.norm() * y.norm() {
        return Ok(());
    }
    Err(format!("$s^Ty = {}$ shows no upward curvature along the step", number(s.dot(y))))
}

pub(super) struct QuasiNewton {
    descent: Descent,
    estimate: Box<dyn Estimate>,
    taught: bool,
    /// Whether its iterates on a quadratic are those of conjugate gradients.
    conjugate: bool,
}

impl QuasiNewton {
    pub fn begin(
        oracle: &Oracle,
        options: &Options,
        rule: Rule,
        estimate: Box<dyn Estimate>,
        definite: bool,
    ) -> Box<dyn Method> {
        let (descent, conjugate) =
            (Descent::new(oracle, options, rule), definite && options.word("step") == "exact");
        Box::new(QuasiNewton { descent, estimate, taught: false, conjugate })
    }
}

impl Method for QuasiNewton {
    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        let g = self.descent.check()?.g.clone();
        let steered = -self.estimate.times(&g);
        let downhill = g.dot(&steered) < -1e-12 * g.norm() * steered.norm();
        let opening = if !self.taught {
            "$D$ is still the identity, so the direction is $−∇f$.".to_owned()
        } else if downhill {
            format!("The direction $−D∇f$ is {} away from $−∇f$.", angle(&steered, &-&g))
        } else {
            "Here $−D∇f$ does not go downhill, so the direction is $−∇f$.".to_owned()
        };
        let moved = self.descent.along(oracle, if downhill { steered } else { -g })?;
        let (s, y) = (moved.s.clone(), moved.y.clone());
        let lesson = self.estimate.learn(&s, &y);
        self.taught |= lesson.is_ok();

        let line = if !downhill {
            1
        } else if lesson.is_ok() {
            4
        } else {
            3
        };
        let outcome = match lesson {
            Ok(()) => {
                format!("The step's curvature, {}, updates $D$.", number(s.dot(&y) / s.dot(&s)))
            }
            Err(cause) => format!("The update is skipped, because {cause}."),
        };
        let mut step = moved.step_beside_gradient(line, &opening);
        step.explanation += &format!(" {outcome}");
        let (d, h) =
            (self.estimate.matrix(), oracle.problem.objective.hessian(step.x.as_slice()).2);
        let believed = d.clone().cholesky().map(|factor| factor.inverse());
        // Only their shapes and their ratio mean anything, so they need not vanish with the steps.
        let reach = s.norm().max(0.3 * (&step.x - &oracle.problem.start).norm());
        let shapes = ellipses(&step.x, [believed.as_ref(), Some(&h)], reach);
        step.marks.extend(marks(shapes, [(Tone::Chosen, "$D^{−1}$"), (Tone::Reference, "$∇^2f$")]));
        Ok(self.estimate.show(step.with("$s^Ty$", s.dot(&y)).with("$y$", y).with("$D$", d)))
    }

    fn guarantee(&self, problem: &Problem) -> Option<Guarantee> {
        Bowl::of(problem, None).filter(|_| self.conjugate).map(|bowl| bowl.conjugate())
    }
}
