//! Gradient descent: x₊ = x + αd with d = −D∇f, where D = I unless it is scaled.

use super::scaling::{SCALING, Scaling, scaled};
use crate::method::{Method, Oracle};
use crate::methods::downhill::pictures::{angle, contour, degrees, disc};
use crate::methods::downhill::rates::Bowl;
use crate::methods::downhill::{Chance, DIFFERENCES, Descent, Differences, NOISE, STOP};
use crate::need::UNCONSTRAINED;
use crate::notation::{number, point};
use crate::options::{Options, SEED, Spec};
use crate::search::{self, Rule};
use crate::{
    Decay, Entry, Family, Guarantee, Matrix, Measure, Problem, Shape, Step, Stop, Tone, Vector,
};

pub(super) static ENTRY: Entry = Entry {
    id: "gradient",
    name: "Gradient descent",
    family: Family::FirstOrder,
    summary: "Steepest descent: go the way the ground falls fastest.",
    idea: "Close to a point, $f$ falls fastest along $−∇f$, at right angles to the contour. The \
           method goes some way in that direction and then looks again. The step rule decides how \
           far, and most of what can go right or wrong is decided there.",
    pitfalls: "Steepest is a local notion. In a narrow valley the gradient points across the \
               valley, so the path zigzags, and the number of steps grows with the ratio $κ$ of \
               the largest curvature to the smallest. A constant length above 2 over the largest \
               curvature diverges. The method stops at any stationary point, saddles included, \
               and can jam at a kink.",
    pseudocode: &[
        "Stop if $‖∇f(x)‖$ is small",
        "$d ← −D∇f(x)$, with $D = I$ unless scaled",
        "Choose $α$ by the step rule; $x ← x + αd$",
    ],
    example: "minimize (x^2 + 10y^2)/2\n\
              start (10, 1)\n\
              method gradient step=exact\n",
    options: &[search::OPTIONS, &[SCALING, NORMALISE], DIFFERENCES, &[NOISE, SEED, STOP]],
    needs: &[UNCONSTRAINED],
    begin,
};

const NORMALISE: Spec = Spec::flag(
    "normalise",
    "Normalise",
    "Gives the direction length 1, so that $α$ is the distance moved.",
);

struct Gradient {
    descent: Descent,
    scaling: Scaling,
    normalise: bool,
    exact: bool,
    noise: f64,
    chance: Chance,
    last: Option<Vector>,
    guarantee: Option<Guarantee>,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let scaling = Scaling::new(options, oracle.problem.dimension())?;
    Ok(Box::new(Gradient {
        descent: Descent::with(oracle, options, Rule::new(options)?, Differences::new(options)),
        guarantee: guarantee(&oracle.problem, options, scaling.at_start(oracle).as_ref()),
        scaling,
        normalise: options.flag("normalise"),
        exact: options.word("step") == "exact",
        noise: options.number("noise"),
        chance: Chance::new(options),
        last: None,
    }))
}

impl Method for Gradient {
    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        let here = self.descent.check()?.clone();
        let mut g = here.g.clone();
        if self.noise > 0.0 {
            g += self.chance.in_ball(g.len(), self.noise);
        }
        let scaling = self.scaling.at(oracle, &here.x);
        let steered = -scaled(scaling.as_ref(), &g);
        let d = if self.normalise { steered.normalize() } else { steered.clone() };
        let opening = self.explain(&here.g, &d, scaling.is_some());
        let moved = self.descent.along(oracle, d.clone())?;

        let reach = moved.s.norm() / steered.norm();
        let touches = self.exact && d.len() > 1 && moved.found.escape.is_none();
        let mut step = moved.step_beside_gradient(3, &opening);
        if touches {
            let touched = contour(&oracle.problem.objective, self.descent.here.f);
            step = step.mark(touched, Tone::Guide, "");
        }
        if let Some(last) = self.last.replace(d.clone()) {
            step = step.with("Turn in degrees", degrees(&last, &d));
        }
        if let Some(scaling) = scaling {
            step =
                step.with("$D$", scaling).mark(Shape::direction(&here.x, d), Tone::Chosen, "$d$");
        } else if self.noise > 0.0 && reach > 0.0 {
            let aim = &here.x - reach * &here.g;
            step = step.mark(disc(&aim, reach * self.noise), Tone::Guide, "noise");
        }
        Ok(step)
    }

    fn guarantee(&self, _: &Problem) -> Option<Guarantee> {
        self.guarantee.clone()
    }
}

impl Gradient {
    fn explain(&self, g: &Vector, d: &Vector, scaled: bool) -> String {
        let source = match self.descent.differences.name() {
            Some(kind) => format!("{kind} differences estimate the gradient as {}", point(g)),
            None => format!("The gradient is {}", point(g)),
        };
        let bend = |cause| {
            format!("{source}, and {cause} the direction away from $−∇f$ by {}.", angle(d, &-g))
        };
        match &self.last {
            _ if self.noise > 0.0 && scaled => bend("noise and scaling turn"),
            _ if self.noise > 0.0 => bend("noise turns"),
            _ if scaled => bend("scaling turns"),
            Some(last) if g.len() > 1 => {
                format!(
                    "{source}, and the direction $−∇f$ makes an angle of {} with the previous one.",
                    angle(last, d)
                )
            }
            _ => format!("{source}, and $f$ falls fastest in the opposite direction."),
        }
    }
}

fn guarantee(problem: &Problem, options: &Options, scaling: Option<&Matrix>) -> Option<Guarantee> {
    if options.number("noise") > 0.0 || options.word("differences") != "none" {
        return None;
    }
    let bowl = Bowl::of(problem, scaling)?;
    let (m, big_m, alpha) = (bowl.least, bowl.most, options.number("alpha"));
    match options.word("step") {
        "exact" => {
            let factor = (big_m - m) / (big_m + m);
            Some(bowl.gap_ratio(factor * factor, "((M − m)/(M + m))^2"))
        }
        _ if options.flag("normalise") => None,
        "constant" if !options.flag("overshoot") && alpha * big_m < 2.0 => {
            let q = (1.0 - alpha * m).abs().max((1.0 - alpha * big_m).abs());
            if scaling.is_some() {
                return Some(bowl.gap_ratio(q * q, "max(|1 − αm|, |1 − αM|)^2"));
            }
            let statement = format!(
                "Each step multiplies $‖x − x^*‖$ by at most $max(|1 − αm|, |1 − αM|) = {}$, \
                 where the curvature lies between $m = {}$ and $M = {}$.",
                number(q),
                number(m),
                number(big_m)
            );
            let decay = Decay::Geometric { ratio: q };
            Some(Guarantee { measure: Measure::Distance, statement, scale: bowl.error, decay })
        }
        "armijo" if !options.flag("interpolate") => {
            let sigma = options.try_number("sigma").unwrap_or(search::SIGMA);
            let shortest = alpha.min(2.0 * options.number("shrink") * (1.0 - sigma) / big_m);
            Some(bowl.gap_ratio(1.0 - 2.0 * m * sigma * shortest, "1 − 2mσα_{min}"))
        }
        _ => None,
    }
}
