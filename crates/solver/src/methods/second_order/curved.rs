//! Backtracking along x + α(αd − (1 − α)g), which leaves x along −g and ends at Newton's point x + d.

use super::repair::is_trustworthy;
use crate::method::Oracle;
use crate::methods::downhill::{Descent, Here};
use crate::notation::number;
use crate::search::effect;
use crate::search::kernel::noise;
use crate::{Shape, Step, Tone, Vector};

/// Beside a singular Hessian, d is so long that only tiny pieces of the curve go downhill, and
/// following them would creep up to the singularity. A plain gradient step does better than this α.
const SHORTEST: f64 = 1e-3;

#[derive(Clone, Copy)]
pub(super) struct Curved {
    pub sigma: f64,
    pub shrink: f64,
}

impl Curved {
    /// The first point that passes Armijo's test by a trustworthy direction, if any does.
    pub fn step(self, descent: &mut Descent, oracle: &Oracle, newton: &Vector) -> Option<Step> {
        let Here { x, f, g } = descent.here.clone();
        let bent = |alpha: f64| alpha * newton - (1.0 - alpha) * &g;
        let at = |alpha: f64| &x + alpha * bent(alpha);
        let passes = |alpha: f64| {
            let d = Some(bent(alpha)).filter(|d| is_trustworthy(d, &g))?;
            let value = oracle.value(&at(alpha));
            let enough = f + self.sigma * alpha * g.dot(&d) + noise(f);
            (value.is_finite() && value <= enough).then_some((alpha, value))
        };
        let lengths = std::iter::successors(Some(1.0), |alpha| Some(alpha * self.shrink));
        let (alpha, value) =
            lengths.take(400).take_while(|&alpha| alpha >= SHORTEST).find_map(passes)?;
        descent.land(oracle, at(alpha), value, None);

        let opening = match alpha {
            1.0 => "Newton's full step passes every test".to_owned(),
            _ => format!(
                "Newton's full step fails, so the search backtracks along a curve that turns \
                 towards $−∇f$. The step with $α = {}$ passes",
                number(alpha)
            ),
        };
        let curve = (0..=24).map(|i| at(f64::from(i) / 24.0)).collect();
        let step = Step::to(at(alpha), 4, format!("{opening} and {}.", effect(f - value)))
            .with("$∇f$", g.clone())
            .with("$d$", bent(alpha))
            .with("$α$", alpha)
            .mark(Shape::Path(curve), Tone::Guide, "")
            .mark(Shape::direction(&x, -&g), Tone::Fact, "$−∇f$");
        Some(step)
    }
}
