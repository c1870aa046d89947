//! Conjugate directions on a quadratic: dᵢ = vᵢ − Σⱼ(vᵢᵀHdⱼ/dⱼᵀHdⱼ)dⱼ and α = −gᵀd/dᵀHd.

use std::f64::consts::TAU;
use std::sync::Arc;

use crate::linalg::{eigen, from_rows, null_space, solve_definite};
use crate::method::{Method, Oracle};
use crate::methods::downhill::pictures::angle;
use crate::methods::downhill::rates::Bowl;
use crate::methods::downhill::{STOP, Stopping, read_rows};
use crate::need::{Need, UNCONSTRAINED};
use crate::notation::{indexed, number, point};
use crate::optimality::gauge::axis;
use crate::options::{Fallback, Options, Spec};
use crate::{
    Entry, Family, Inset, Iterate, Matrix, Plotted, Reason, Shape, Step, Stop, Tone, Vector,
};

pub(super) static ENTRY: Entry = Entry {
    id: "conjugate-directions",
    name: "Conjugate directions",
    family: Family::FirstOrder,
    summary: "Solves a quadratic in $n$ steps along directions that do not interfere.",
    idea: "Stretch the plane until the contours of a quadratic are circles. Directions that are \
           perpendicular in that picture are called conjugate: $d_i^THd_j = 0$. Minimising along \
           one never spoils another, so one exact step along each reaches the minimum. \
           Gram–Schmidt makes such directions from any basis.",
    pitfalls: "It needs a positive definite quadratic and its Hessian, and it keeps every earlier \
               direction, so it costs as much as solving the linear system. Its value is in the \
               idea: `cg` gets the same effect from gradients alone.",
    pseudocode: &[
        "Take the next basis vector $v$",
        "$d ← v − Σ_j (v^THd_j/d_j^THd_j)d_j$",
        "$α ← −∇f^Td/d^THd$; $x ← x + αd$",
    ],
    example: "minimize 3x^2 + 4x*y + 3y^2 - 50x - 50y\n\
              start (-2, -2)\n\
              method conjugate-directions\n",
    options: &[&[BASIS, STOP]],
    needs: &[UNCONSTRAINED, BOWL],
    begin,
};

const BASIS: Spec = Spec::new(
    "basis",
    "Basis",
    Fallback::Derived("the axes"),
    "Independent vectors, one to a row, from which the directions are made.",
)
.or_rows();

const BOWL: Need = Need {
    phrase: "a quadratic objective with a positive definite Hessian",
    check: |problem| match (Bowl::of(problem, None), problem.objective.degree()) {
        (Some(_), _) => Ok(()),
        (None, Some(..=2)) => Err("this one does not curve up in every direction".to_owned()),
        _ => Err("this one is not quadratic (`cg` carries the idea over)".to_owned()),
    },
};

struct ConjugateDirections {
    x: Vector,
    g: Vector,
    h: Matrix,
    basis: Vec<Vector>,
    used: Vec<Vector>,
    stopping: Stopping,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let (x, n) = (oracle.problem.start.clone(), oracle.problem.dimension());
    let basis = read_rows(options, "basis", n, n)?;
    let basis = basis.unwrap_or_else(|| (0..n).map(|i| axis(n, i)).collect());
    if null_space(&from_rows(&basis, n)).is_none_or(|missed| missed.ncols() > 0) {
        return Err(Reason::NotApplicable.because(
            "The rows of `basis` are dependent, so their directions cannot reach every point.",
        ));
    }
    let (g, h) = (oracle.gradient(&x), oracle.hessian(&x));
    let stopping = Stopping::new(options, &g);
    Ok(Box::new(ConjugateDirections { x, g, h, basis, used: Vec::new(), stopping }))
}

impl Method for ConjugateDirections {
    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        self.stopping.check(&self.x, &self.g)?;
        // Only rounding can leave anything to do after n steps.
        if self.used.len() == self.basis.len() {
            self.used.clear();
        }
        let (h, v) = (&self.h, &self.basis[self.used.len()]);
        let mut d = v.clone();
        for earlier in &self.used {
            let bent = h * earlier;
            d -= d.dot(&bent) / earlier.dot(&bent) * earlier;
        }
        let alpha = -self.g.dot(&d) / d.dot(&(h * &d));
        let next = &self.x + alpha * &d;

        let mut step = self.describe(&next, &d, alpha);
        if next.len() == 2 {
            let (h, g, i) = (self.h.clone(), self.g.clone(), self.used.len());
            step = step.inset(move |so_far| stretched(&h, &g, i, so_far));
        }
        self.used.push(d);
        let all = from_rows(&self.used, next.len());
        let step = step.with("$d_i^THd_j$", &all * &self.h * all.transpose());
        self.stopping.record(&self.x, &next);
        self.g = oracle.gradient(&next);
        self.x = next;
        Ok(step)
    }
}

impl ConjugateDirections {
    fn describe(&self, next: &Vector, d: &Vector, alpha: f64) -> Step {
        let i = self.used.len();
        let (v, name) = (&self.basis[i], |symbol, i| format!("${}$", indexed(symbol, i + 1)));
        let opening = match self.used.last() {
            None => format!("The first direction is the basis vector {} itself.", point(v)),
            Some(last) => format!(
                "Gram–Schmidt turns {} into $d = {}$, which is conjugate to the earlier \
                 directions and makes an angle of {} with the last.",
                name("v", i),
                point(d),
                angle(d, last)
            ),
        };
        let why = format!("{opening} Along it, $f$ is least at $α = {}$.", number(alpha));
        let line = |along: &Vector| Shape::Line { through: self.x.clone(), along: along.clone() };
        let step = Step::to(next.clone(), if i == 0 { 3 } else { 2 }, why)
            .with("$∇f$", self.g.clone())
            .with("$d$", d.clone())
            .with("$α$", alpha)
            .mark(line(d), Tone::Guide, name("d", i));
        match self.used.last() {
            None => step,
            Some(last) => step
                .mark(Shape::direction(&self.x, v.clone()), Tone::Fact, name("v", i))
                .mark(line(last), Tone::Rejected, name("d", i - 1)),
        }
    }
}

/// The last step, which began with the gradient g and had i directions before it, in the coordinates
/// H^½(x − x*).
fn stretched(h: &Matrix, g: &Vector, i: usize, so_far: &[Arc<Iterate>]) -> Option<Inset> {
    let (values, axes) = eigen(h)?;
    let root = &axes * Matrix::from_diagonal(&values.map(libm::sqrt)) * axes.transpose();
    let cycle = so_far.get(so_far.len().checked_sub(i + 2)?..)?;
    let minimiser = &cycle[i].step.x - solve_definite(h, g)?;
    let stretch = |at: &Arc<Iterate>| {
        let u = &root * (&at.step.x - &minimiser);
        [u[0], u[1]]
    };
    let corners: Vec<[f64; 2]> = cycle.iter().map(stretch).collect();
    let title = "In the coordinates $u = H^{1/2}(x − x^*)$ the contours are circles, and \
                 conjugate directions are perpendicular.";
    let mut inset = Inset { equal_scales: true, ..Inset::new(title, ["$u_1$", "$u_2$"]) };
    for &[u, v] in &corners {
        let radius = libm::hypot(u, v);
        let circle = |t: f64| [radius * libm::cos(t), radius * libm::sin(t)];
        inset = inset.with(Plotted::traced([0.0, TAU], &circle), Tone::Rejected, "");
    }
    inset = inset.with(Plotted::Point([0.0; 2]), Tone::Fact, "$x^*$");
    for (j, leg) in corners.windows(2).enumerate() {
        let (tone, label) = (if j == i { Tone::Chosen } else { Tone::Fact }, indexed("d", j + 1));
        inset = inset.with(Plotted::Arrow { from: leg[0], to: leg[1] }, tone, format!("${label}$"));
    }
    Some(inset)
}
