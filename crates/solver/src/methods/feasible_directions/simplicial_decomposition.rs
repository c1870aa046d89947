//! Simplicial decomposition: Frank–Wolfe with a memory.
//!
//! Each Frank–Wolfe vertex joins a list V that begins as {x₀}, and x⁺ = Vw minimises f over the
//! weights w ≥ 0 with Σw = 1. Projected Newton steps in w solve that inner problem.

use super::frank_wolfe::{SOME_CONSTRAINT, Vertex};
use super::projected_newton::made_definite;
use super::walk::{self, Iteration, Site};
use crate::linalg::{eigen, from_rows};
use crate::methods::lagrangian::affine::LINEAR_EQUALITIES;
use crate::methods::nonsmooth::polygons::corners;
use crate::notation::{count, number};
use crate::options::Spec;
use crate::qp::Program;
use crate::search::{Line, Rule};
use crate::{Entry, Family, Reason, Relation, Shape, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "simplicial-decomposition",
    name: "Simplicial decomposition",
    family: Family::FeasibleDirections,
    summary: "Keeps every Frank–Wolfe vertex, and minimises over their convex hull.",
    idea: "Frank–Wolfe forgets each vertex as soon as it has used it. This method keeps them, and \
           minimises $f$ over the hull of all that it has found, an inner approximation of the \
           feasible set with only a few weights as unknowns. Each new vertex enlarges the hull \
           just where $f$ wants to go. A polytope has finitely many vertices, so for convex $f$ \
           the method ends exactly.",
    pitfalls: "Every step is a constrained problem of its own, which pays only when the set has \
               many dimensions and the solution needs few vertices. A curved set has no last \
               vertex, and an unbounded one may have none in the direction asked.",
    pseudocode: &[
        "$v ← argmin ∇f^Tv$ over the feasible set",
        "Stop if the gap $∇f^T(x − v)$ is small",
        "Add $v$ to the list $V$",
        "$x ← argmin f$ over the hull of $V$",
    ],
    example: concat!(
        "minimize (x - 3)^2 + (y - 4)^2\n",
        "subject to x + y <= 5\n",
        "           x >= 0\n",
        "           y >= 0\n",
        "start (0.5, 0.25)\n",
        "method simplicial-decomposition\n",
    ),
    options: &[&[DROP]],
    needs: &[LINEAR_EQUALITIES, SOME_CONSTRAINT],
    begin: |oracle, options| {
        let hull = Hull { points: Vec::new(), w: Vector::zeros(0), drops: options.flag("drop") };
        walk::begin(oracle, options, Rule::armijo(), Box::new(hull))
    },
};

const DROP: Spec = Spec::flag(
    "drop",
    "Drop unused",
    "Forget the points of weight 0 after every step, and not only when the list passes 30.",
);

const LONGEST_LIST: usize = 30;
const NEWTON_STEPS: usize = 50;

struct Hull {
    points: Vec<Vector>,
    w: Vector,
    drops: bool,
}

impl Hull {
    /// Projected Newton on the weights, until the gap within the hull is well below the tolerance.
    fn minimise(&mut self, at: &Site) -> Vec<Step> {
        let (oracle, k) = (at.oracle, self.points.len());
        let (mut x, mut f, mut g) = (at.here.x.clone(), at.here.f, at.here.gradient.clone());
        let mut steps = Vec::new();
        while steps.len() < NEWTON_STEPS {
            // Measured from x, the points keep their digits when the hull is small and far away.
            let offsets: Vec<Vector> = self.points.iter().map(|v| v - &x).collect();
            let v = from_rows(&offsets, x.len()).transpose();
            let slopes = v.tr_mul(&g);
            if -slopes.min() <= 1e-3 * at.tol {
                break;
            }
            let h = oracle.hessian(&x);
            let convex = eigen(&h).is_some_and(|(values, _)| values[0] >= 0.0);
            let h = if convex { h } else { made_definite(h).0 };
            let mut program = Program::quadratic(v.tr_mul(&(h * &v)), slopes);
            program.constrain(Vector::from_element(k, 1.0), Relation::Equality, 1.0);
            (0..k)
                .for_each(|j| program.at_most(Vector::from_fn(k, |i, _| -f64::from(i == j)), 0.0));
            let Some(target) = program.solve_from(&self.w).optimal() else { break };
            let d = v * &target.x;
            let line = Line::along(oracle, &x, &d, f, &g).up_to(1.0);
            let Ok(found) = Rule::armijo().search(line) else { break };
            if found.point() == x {
                break;
            }
            self.w = self.w.lerp(&target.x, found.alpha);
            (x, f) = (found.point(), found.value);
            g = oracle.gradient(&x);
            steps.push(found.step(4, "Newton's model is minimised over the hull."));
        }
        steps
    }

    fn extend(&mut self, at: &Site, vertex: &Vertex) -> Result<Step, Stop> {
        if self.points.is_empty() {
            (self.points, self.w) = (vec![at.here.x.clone()], Vector::from_element(1, 1.0));
        }
        if !self.points.contains(&vertex.v) {
            self.points.push(vertex.v.clone());
            self.w = self.w.push(0.0);
        }
        let inner = self.minimise(at);
        let x = inner.last().map(|last| last.x.clone()).ok_or_else(|| {
            Reason::Stalled.because(format!(
                "No lower point can be found in the hull, although the gap is {} and the \
                 tolerance {}. Either there is a kink here, or the decrease is lost in rounding.",
                number(vertex.gap),
                number(at.tol)
            ))
        })?;
        let used: Vec<usize> = (0..self.w.len()).filter(|&j| self.w[j] > 0.0).collect();
        let why = format!(
            "{} Minimising over the convex hull of {}, with weight on {} of them, lowers $f$ by \
             {}.",
            vertex.explain(),
            count(self.points.len(), "point"),
            used.len(),
            number(at.here.f - at.oracle.problem.objective.value(x.as_slice()))
        );
        let step = Step { inner, ..Step::to(x, 4, why) }
            .mark(Shape::Polygon(corners(&self.points)), Tone::Chosen, "hull")
            .with("Weights", self.w.clone());
        if self.drops || self.points.len() > LONGEST_LIST {
            self.points = used.iter().map(|&j| self.points[j].clone()).collect();
            self.w = Vector::from_fn(used.len(), |i, _| self.w[used[i]]);
        }
        Ok(step)
    }
}

impl Iteration for Hull {
    fn step(&mut self, at: &mut Site) -> Result<Step, Stop> {
        Vertex::step(at, &mut |at, vertex| self.extend(at, vertex))
    }

    fn assumes_convexity(&self) -> bool {
        true
    }
}
