//! What AdaGrad, RMSProp and Adam share: x₊ = x − αp/(√v + ε), component by component.

use crate::method::{Method, Oracle};
use crate::methods::downhill::pictures::{ellipses, marks};
use crate::methods::downhill::{Chance, NOISE, STOP, Stopping};
use crate::notation::point;
use crate::options::{Options, Range, SEED, Spec};
use crate::{Matrix, Shape, Step, Stop, Tone, Vector};

pub(super) const OPTIONS: &[Spec] = &[
    Spec::number(
        "epsilon",
        "Guard $ε$",
        Range::NON_NEGATIVE,
        1e-8,
        "Added to $√v$ before dividing by it.",
    ),
    NOISE,
    SEED,
    STOP,
];

pub(super) const fn alpha(usual: f64) -> Spec {
    let help = "About how far each variable moves while its gradient is steady.";
    Spec::number("alpha", "Length $α$", Range::POSITIVE, usual, help)
}

/// From 0 up to, but not including, 1.
pub(super) const SHARE: Range = Range { includes_high: false, ..Range::closed(0.0, 1.0) };

pub(super) const fn decay(usual: f64) -> Spec {
    let help = "The share of the old mean of squared gradients that is kept.";
    Spec::number("decay", "Decay $ρ$", SHARE, usual, help)
}

/// What a method makes of the gradients so far.
pub(super) struct Moments {
    /// The direction to go against, if it is not the latest gradient.
    pub p: Option<Vector>,
    pub v: Vector,
}

type Absorb = Box<dyn FnMut(&Vector) -> Moments + Send + Sync>;

pub(super) struct Adaptive {
    x: Vector,
    g: Vector,
    absorb: Absorb,
    /// What √v is, to complete "Each variable's rate is α over …".
    divisor: &'static str,
    alpha: f64,
    epsilon: f64,
    noise: f64,
    chance: Chance,
    stopping: Stopping,
}

impl Adaptive {
    pub fn begin(
        oracle: &Oracle,
        options: &Options,
        divisor: &'static str,
        absorb: Absorb,
    ) -> Box<dyn Method> {
        let x = oracle.problem.start.clone();
        let g = oracle.gradient(&x);
        Box::new(Adaptive {
            stopping: Stopping::new(options, &g),
            x,
            g,
            absorb,
            divisor,
            alpha: options.number("alpha"),
            epsilon: options.number("epsilon"),
            noise: options.number("noise"),
            chance: Chance::new(options),
        })
    }
}

impl Method for Adaptive {
    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        self.stopping.check(&self.x, &self.g)?;
        let mut g = self.g.clone();
        if self.noise > 0.0 {
            g += self.chance.in_ball(g.len(), self.noise);
        }
        let Moments { p, v } = (self.absorb)(&g);
        let rates = v.map(|v| self.alpha / (libm::sqrt(v) + self.epsilon));
        // With ε = 0, a variable whose gradient has always been 0 has an infinite rate and stays put.
        let s = p
            .as_ref()
            .unwrap_or(&g)
            .zip_map(&rates, |p, rate| if p == 0.0 { 0.0 } else { -rate * p });
        let next = &self.x + &s;

        let pull = match &p {
            Some(p) => format!("mean gradient {}", point(p)),
            None if self.noise > 0.0 => format!("noisy gradient {}", point(&g)),
            None => format!("gradient {}", point(&g)),
        };
        let why = format!(
            "Each variable's rate is $α$ over {}. The rates {} turn the {pull} into the step {}.",
            self.divisor,
            point(&rates),
            point(&s)
        );
        let axes = Matrix::from_diagonal(&rates.map(|rate| 1.0 / (rate * rate)));
        let [ellipse, _] = ellipses(&self.x, [Some(&axes), None], s.norm());
        let mean = p.as_ref().map(|p| Shape::direction(&self.x, -p));
        let mut step = Step::to(next.clone(), if p.is_some() { 4 } else { 3 }, why)
            .with("$∇f$", g.clone())
            .with("$v$", v)
            .with("Rates", rates)
            .mark(Shape::direction(&self.x, -g), Tone::Fact, "$−∇f$");
        step.marks.extend(marks([ellipse, mean], [(Tone::Guide, "rates"), (Tone::Guide, "$−p$")]));
        step.quantities.extend(p.map(|p| ("$p$", p.into())));

        self.stopping.record(&self.x, &next);
        self.g = oracle.gradient(&next);
        self.x = next;
        Ok(step)
    }
}
