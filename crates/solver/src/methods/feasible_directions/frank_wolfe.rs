//! The Frank–Wolfe, or conditional gradient, method.
//!
//! v minimises ∇fᵀv over the feasible set, gap = ∇fᵀ(x − v), and x⁺ = x + α(v − x) with α ≤ 1.

use super::region::Region;
use super::track::along;
use super::walk::{self, Iteration, Site};
use crate::linalg::eigen;
use crate::local::Local;
use crate::method::{Method, Oracle};
use crate::methods::lagrangian::affine::LINEAR_EQUALITIES;
use crate::need::Need;
use crate::notation::{number, point};
use crate::options::{Fallback, Options, Range, Spec};
use crate::qp::Outcome;
use crate::search::effect;
use crate::search::kernel::noise;
use crate::search::{self, Rule, specs};
use crate::structure::{convex_curvature, fate};
use crate::{
    Decay, Entry, Family, Guarantee, Matrix, Measure, Reason, Shape, Step, Stop, Tone, Vector,
};

pub(super) static ENTRY: Entry = Entry {
    id: "frank-wolfe",
    name: "Frank–Wolfe",
    family: Family::FeasibleDirections,
    summary: "Heads for the vertex where the tangent plane of $f$ is lowest.",
    idea: "Replace $f$ by its tangent plane and minimise that over the feasible set. This is a \
           linear problem, solved at a vertex $v$, and the whole segment from $x$ to $v$ is \
           feasible, so nothing is ever projected. The decrease that the plane predicts is the \
           gap. A convex $f$ lies above its tangent planes, so the gap also bounds how far $f$ is \
           from its minimum.",
    pitfalls: "When the solution lies inside an edge, the method aims at that edge's ends in \
               turn, ever more nearly at right angles to where it should go, and the error falls \
               only as $1/k$. The example above does this, and is still short of the minimum when \
               its 40 steps run out. On an unbounded set the linear problem may have no solution.",
    pseudocode: &[
        "$v ← argmin ∇f^Tv$ over the feasible set",
        "Stop if the gap $∇f^T(x − v)$ is small",
        "Choose $α$ in $[0, 1]$",
        "$x ← x + α(v − x)$",
    ],
    example: concat!(
        "minimize (x - 3)^2 + (y - 4)^2\n",
        "subject to x + y <= 5\n",
        "           x >= 0\n",
        "           y >= 0\n",
        "start (0.5, 0.25)\n",
        "method frank-wolfe max-steps=40\n",
    ),
    options: &[
        &[STEP, LIPSCHITZ, specs::ALPHA.when("step", STEP.words.split_at(10).0)],
        search::OPTIONS,
    ],
    needs: &[LINEAR_EQUALITIES, SOME_CONSTRAINT],
    begin,
};

pub(super) const SOME_CONSTRAINT: Need = Need {
    phrase: "a bounded feasible set",
    check: |problem| match problem.constraints.len() {
        0 => Err("this problem has no constraints".to_owned()),
        _ => Ok(()),
    },
};

const STEP: Spec = Spec::choice(
    "step",
    "Step rule",
    &[
        "limited",
        "exact",
        "armijo",
        "wolfe",
        "strong-wolfe",
        "goldstein",
        "constant",
        "diminishing",
        "decrease",
        "barzilai-borwein",
        "manual",
        "open-loop",
        "short",
    ],
    "How far to go towards the vertex. `open-loop` is $2/(k + 2)$, and `short` is the gap over \
     $M‖v − x‖^2$.",
);

const LIPSCHITZ: Spec = Spec::new(
    "lipschitz",
    "Curvature $M$",
    Fallback::Derived("$‖∇^2f‖$ at the start, doubled whenever it proves too small"),
    "A bound on the curvature of $f$ over the feasible set.",
)
.or_number(Range::POSITIVE)
.when("step", &["short"]);

enum Length {
    /// By the step rule; `exact` if that minimises over the whole segment.
    Searched {
        exact: bool,
    },
    OpenLoop,
    Short {
        m: f64,
        adapts: bool,
    },
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let length = match (options.word("step"), options.try_number("lipschitz")) {
        ("open-loop", _) => Length::OpenLoop,
        ("short", Some(m)) => Length::Short { m, adapts: false },
        ("short", None) => {
            let curvatures = eigen(&oracle.hessian(&oracle.problem.start));
            Length::Short { m: curvatures.map_or(1.0, |(values, _)| values.amax()), adapts: true }
        }
        (rule, _) => Length::Searched {
            exact: rule == "exact" || rule == "limited" && options.number("alpha") >= 1.0,
        },
    };
    walk::begin(oracle, options, Rule::new(options)?, Box::new(FrankWolfe { length }))
}

/// The solution of the linear problem at x.
pub(super) struct Vertex {
    pub v: Vector,
    pub gap: f64,
    multipliers: Vector,
}

impl Vertex {
    /// Finds the vertex and leaves the rest of the step to `towards`, unless the run ends here.
    pub fn step(
        at: &mut Site,
        towards: &mut dyn FnMut(&mut Site, &Vertex) -> Result<Step, Stop>,
    ) -> Result<Step, Stop> {
        let Local { x, gradient, .. } = at.here;
        let lowest = match at.set.minimise(x, gradient, Matrix::zeros(x.len(), x.len())) {
            Outcome::Optimal(lowest) => lowest,
            Outcome::Unbounded { ray, .. } => return no_vertex(at, &ray),
            _ => return Err(at.set.failure("The lowest point of the tangent plane")),
        };
        let gap = gradient.dot(&(x - &lowest.x)).max(0.0);
        at.settle("The gap", gap, "The tangent plane is no lower anywhere in the feasible set.")?;
        let vertex = Vertex { v: lowest.x, gap, multipliers: lowest.multipliers };
        let step = towards(at, &vertex)?;
        let Vertex { v, multipliers, .. } = vertex;
        let support = Shape::Plane { through: v.clone(), normal: gradient.clone() };
        let bound = at.oracle.problem.sense.signed(at.here.f - gap);
        Ok(Step { multipliers: Some(multipliers), ..step }
            .mark(Shape::direction(x, -gradient), Tone::Fact, "$−∇f$")
            .mark(support, Tone::Guide, "")
            .mark(Shape::Point(v.clone()), Tone::Chosen, format!("$v$, gap {}", number(gap)))
            .with("$v$", v)
            .with("Gap", gap)
            .with("Bound on $f^*$, if convex", bound))
    }

    pub fn explain(&self) -> String {
        format!(
            "Over the feasible set, the tangent plane of $f$ is lowest at $v = {}$, with a gap of \
             {}.",
            point(&self.v),
            number(self.gap)
        )
    }
}

fn no_vertex(at: &mut Site, direction: &Vector) -> Result<Step, Stop> {
    match fate::diagnose(&at.oracle.problem)? {
        Some(ray) => Ok(at.finish(ray.visit("The tangent plane has no lowest feasible point."))),
        None => Err(Reason::Failed.because(format!(
            "There is no vertex to head for: the feasible set is unbounded in the direction {}, \
             and the tangent plane falls along it for ever. Add bounds on the variables, or try \
             `projected-gradient`.",
            point(&(direction / direction.amax()))
        ))),
    }
}

struct FrankWolfe {
    length: Length,
}

impl FrankWolfe {
    fn towards(&mut self, at: &mut Site, vertex: &Vertex) -> Result<Step, Stop> {
        let Local { x, f, .. } = at.here;
        let d = &vertex.v - x;
        let (alpha, source) = match &mut self.length {
            Length::Searched { .. } => return Ok(along(at, &d, 1.0)?.step(3, &vertex.explain())),
            Length::OpenLoop => (2.0 / (at.k + 2) as f64, "The schedule $2/(k + 2)$".to_owned()),
            Length::Short { m, adapts } => {
                let alpha = short_step(at, &d, vertex.gap, m, *adapts);
                (alpha, format!("The parabola with curvature $M = {}$", number(*m)))
            }
        };
        let next = x + alpha * d;
        let effect = effect(f - at.oracle.problem.objective.value(next.as_slice()));
        let why =
            format!("{} {source} gives $α = {}$, which {effect}.", vertex.explain(), number(alpha));
        Ok(Step::to(next, 3, why).with("$α$", alpha))
    }
}

/// The minimum on [0, 1] of f − α·gap + ½Mα²‖d‖². If M adapts, it grows until that lies above f.
fn short_step(at: &Site, d: &Vector, gap: f64, m: &mut f64, adapts: bool) -> f64 {
    let (Local { x, f, .. }, squared) = (at.here, d.norm_squared());
    for _ in 0..100 {
        let alpha = (gap / (*m * squared)).min(1.0);
        let parabola = f - alpha * gap + 0.5 * *m * alpha * alpha * squared;
        if !adapts || at.oracle.value(&(x + alpha * d)) <= parabola + 1e3 * noise(f.abs() + gap) {
            return alpha;
        }
        *m = (2.0 * *m).max(gap / squared);
    }
    0.0
}

impl Iteration for FrankWolfe {
    fn step(&mut self, at: &mut Site) -> Result<Step, Stop> {
        Vertex::step(at, &mut |at, vertex| {
            let segment = Shape::Path(vec![at.here.x.clone(), vertex.v.clone()]);
            Ok(self.towards(at, vertex)?.mark(segment, Tone::Guide, ""))
        })
    }

    fn assumes_convexity(&self) -> bool {
        true
    }

    fn guarantee(&self, set: &Region) -> Option<Guarantee> {
        let (f, start) = (&set.problem.objective, &set.problem.start);
        let [_, greatest] = convex_curvature(f)?;
        let m = match self.length {
            Length::Searched { exact: true } | Length::OpenLoop => greatest,
            Length::Short { m, .. } if m >= greatest => m,
            _ => return None,
        };
        let diameter = set.polyhedron.as_ref()?.diameter_bound(start.len())?;
        let (_, gradient, hessian) = f.hessian(start.as_slice());
        let d = set.minimise(start, &gradient, hessian.clone()).optimal()?.x - start;
        // The theorem begins at k = 1, so the curve is raised if need be to cover the start too.
        let first = -gradient.dot(&d) - 0.5 * d.dot(&(hessian * &d));
        (m > 0.0).then(|| Guarantee {
            measure: Measure::Value,
            statement: format!(
                "A convex $f$ with curvature at most $M = {}$, on a set no wider than $D = {}$, \
                 has $f − f^* ≤ 2MD^2/(k + 1)$ from the first step on.",
                number(m),
                number(diameter)
            ),
            scale: (2.0 * m * diameter * diameter).max(first),
            decay: Decay::Power { p: 1.0 },
        })
    }
}
