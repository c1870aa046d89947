//! Nelder–Mead: replace the worst vertex w of a simplex by a point on the line from it through the
//! centroid c of the others, or shrink the simplex towards its best vertex b.

use super::Probe;
use crate::linalg::{from_rows, null_space};
use crate::method::{Method, Oracle};
use crate::methods::downhill::stopping::check_floor;
use crate::methods::downhill::{read_rows, remark};
use crate::need::UNCONSTRAINED;
use crate::notation::number;
use crate::optimality::gauge::axis;
use crate::options::{Fallback, Options, Range, Spec};
use crate::{Entry, Family, Reason, Shape, Sort, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "nelder-mead",
    name: "Nelder–Mead",
    family: Family::DerivativeFree,
    summary: "A triangle that tumbles, stretches and shrinks its way downhill.",
    idea: "Keep $n + 1$ points, a triangle in the plane. The way from the worst of them through \
           the middle of the others is probably downhill, so flip the worst point over. Go \
           farther if that went very well, and less far if it went badly. The simplex stretches \
           along valleys and closes up on a minimum, using only comparisons of values.",
    pitfalls: "It has no general guarantee. The simplex can go flat and collapse on a point that \
               is not stationary, even for a smooth convex function; `restart` guards against \
               that. It slows badly as variables are added.",
    pseudocode: &[
        "Reflect the worst vertex through the rest",
        "If that is the best yet, try expanding",
        "If it would still be worst, contract",
        "If that fails too, shrink towards the best",
        "Stop or restart when the simplex is tiny",
    ],
    example: "minimize (x - 2)^2 + 3(y - x/2)^2\n\
              start (-3, 2)\n\
              method nelder-mead size=1.5\n",
    options: &[&[
        Spec::number(
            "size",
            "Size",
            Range::POSITIVE,
            1.0,
            "How far the first vertices are from the start, one along each axis.",
        ),
        Spec::new(
            "simplex",
            "Simplex",
            Fallback::Derived("built from the start and `size`"),
            "The $n + 1$ first vertices, one to a row.",
        )
        .or_rows(),
        Spec::number(
            "reflect",
            "Reflect",
            Range::POSITIVE,
            1.0,
            "How far beyond the centroid the reflection goes, as a multiple of the worst vertex's \
             distance.",
        ),
        Spec::number(
            "expand",
            "Expand",
            Range::open(1.0, f64::INFINITY),
            2.0,
            "How many times farther than the reflection an expansion goes.",
        ),
        Spec::number(
            "contract",
            "Contract",
            Range::FRACTION,
            0.5,
            "The share of the distance from the centroid that a contraction keeps.",
        ),
        Spec::choice(
            "shrink",
            "Shrink",
            &["off"],
            "The share of each edge that a shrink keeps. `off` accepts every contraction instead.",
        )
        .or_number(Range::FRACTION)
        .by_default(Fallback::Number(0.5)),
        Spec::flag(
            "restart",
            "Restart",
            "Rebuilds a collapsed simplex at full size, for as long as that lowers $f$ by more \
             than `tol`.",
        ),
    ]],
    needs: &[UNCONSTRAINED],
    begin,
};

struct NelderMead {
    /// Best first, and older first among equals.
    vertices: Vec<Probe>,
    size: f64,
    reflect: f64,
    expand: f64,
    contract: f64,
    shrink: Option<f64>,
    /// If restarts are on, the best value at the last one.
    restart: Option<f64>,
    tol: f64,
}

struct Move {
    /// The new vertex; none for a shrink.
    taken: Option<Probe>,
    refused: Vec<(&'static str, Probe)>,
    name: &'static str,
    line: usize,
    why: String,
}

fn corner(x: &Vector, size: f64) -> Vec<Vector> {
    std::iter::once(x.clone()).chain((0..x.len()).map(|i| x + size * axis(x.len(), i))).collect()
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let (n, size) = (oracle.problem.dimension(), options.number("size"));
    let points = read_rows(options, "simplex", n + 1, n)?
        .unwrap_or_else(|| corner(&oracle.problem.start, size));
    let edges: Vec<Vector> = points[1..].iter().map(|p| p - &points[0]).collect();
    if null_space(&from_rows(&edges, n)).is_none_or(|missed| missed.ncols() > 0) {
        return Err(Reason::NotApplicable.because(
            "The first simplex is flat, so it could never move in some directions. Change \
             `simplex` or `size`.",
        ));
    }
    let mut method = NelderMead {
        vertices: points.into_iter().map(|x| Probe::at(oracle, x)).collect(),
        size,
        reflect: options.number("reflect"),
        expand: options.number("expand"),
        contract: options.number("contract"),
        shrink: options.try_number("shrink"),
        restart: options.flag("restart").then_some(f64::INFINITY),
        tol: options.tol(),
    };
    method.sort();
    if method.vertices[0].f.is_infinite() {
        return Err(
            Reason::Undefined.because("$f$ has no finite value at any vertex of `simplex`.")
        );
    }
    Ok(Box::new(method))
}

impl Method for NelderMead {
    fn open(&self, start: Step) -> Step {
        self.show(remark(
            start,
            &format!("The first simplex has {} vertices.", self.vertices.len()),
        ))
    }

    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        let n = self.vertices.len() - 1;
        let (b, w) = (self.vertices[0].clone(), self.vertices[n].clone());
        check_floor(b.f)?;
        if self.reach() <= self.tol && w.f - b.f <= self.tol {
            return self.restart_or_stop(oracle, w.f - b.f);
        }
        let old = self.points();
        let c = old[..n].iter().fold(Vector::zeros(n), |sum, p| sum + p) / n as f64;
        let Move { taken, refused, name, line, why } = self.choose(oracle, &c);
        let tips = taken.iter().chain(refused.iter().map(|(_, probe)| probe)).map(|probe| &probe.x);
        let farthest =
            tips.fold(&c, |far, x| if (x - &w.x).norm() > (far - &w.x).norm() { x } else { far });
        let mut step = Step::to(b.x.clone(), line, why)
            .with("Move", name.to_owned())
            .mark(Shape::Polygon(old.clone()), Tone::Rejected, "")
            .mark(Shape::Path(vec![w.x.clone(), farthest.clone()]), Tone::Guide, "")
            .mark(Shape::Point(w.x), Tone::Rejected, "worst")
            .mark(Shape::Point(c.clone()), Tone::Guide, "$c$");
        for (label, probe) in refused {
            step = step.mark(Shape::Point(probe.x), Tone::Rejected, label);
        }
        if let Some(vertex) = taken {
            step = step.mark(Shape::Point(vertex.x.clone()), Tone::Chosen, name);
            self.vertices[n] = vertex;
        } else {
            for vertex in &mut self.vertices[1..] {
                *vertex = Probe::at(oracle, &b.x + self.shrink.unwrap_or(1.0) * (&vertex.x - &b.x));
            }
        }
        self.sort();
        if self.points() == old {
            return Err(Reason::Stalled.because(format!(
                "The simplex has shrunk to the last digits of $x$, and its values still differ by \
                 {}, with the tolerance {}.",
                number(w.f - b.f),
                number(self.tol)
            )));
        }
        Ok(self.show(Step { x: self.vertices[0].x.clone(), ..step }))
    }
}

impl NelderMead {
    fn choose(&self, oracle: &Oracle, c: &Vector) -> Move {
        let n = c.len();
        let (b, v, w) = (&self.vertices[0], &self.vertices[n - 1], &self.vertices[n]);
        let toward = |x: &Vector, factor: f64| Probe::at(oracle, c + factor * (x - c));
        let r = toward(&w.x, -self.reflect);
        let opening = format!(
            "Reflecting the worst vertex ($f = {}$) gives $f = {}$",
            number(w.f),
            number(r.f)
        );
        let make = |taken, refused, name, line, rest: String| Move {
            taken,
            refused,
            name,
            line,
            why: format!("{opening}, {rest}."),
        };
        if r.f < b.f {
            let e = toward(&r.x, self.expand);
            let tried = format!("the best yet. Going farther gives $f = {}$", number(e.f));
            return if e.f < r.f {
                make(
                    Some(e),
                    vec![("reflection", r)],
                    "expansion",
                    2,
                    format!("{tried}, better still, so the simplex expands"),
                )
            } else {
                make(
                    Some(r),
                    vec![("expansion", e)],
                    "reflection",
                    2,
                    format!("{tried}, which is no better, so the reflection is kept"),
                )
            };
        }
        if r.f < v.f {
            let rest = format!(
                "which beats the second worst ($f = {}$) but not the best, so the reflection is \
                 accepted",
                number(v.f)
            );
            return make(Some(r), Vec::new(), "reflection", 1, rest);
        }
        let outside = r.f < w.f;
        let (trial, name, tried) = if outside {
            (
                toward(&r.x, self.contract),
                "outside contraction",
                "which would still be the worst. Contracting outside the simplex",
            )
        } else {
            (
                toward(&w.x, self.contract),
                "inside contraction",
                "which is no better. Contracting inside the simplex",
            )
        };
        let tried = format!("{tried} gives $f = {}$", number(trial.f));
        let helps = if outside { trial.f <= r.f } else { trial.f < w.f };
        if helps || self.shrink.is_none() {
            let verdict = if helps {
                "which is accepted"
            } else {
                "which does not help but is kept, as shrinking is off"
            };
            make(Some(trial), vec![("reflection", r)], name, 3, format!("{tried}, {verdict}"))
        } else {
            let rest =
                format!("{tried}, which fails too, so the simplex shrinks towards its best vertex");
            make(None, vec![("reflection", r), ("contraction", trial)], "shrink", 4, rest)
        }
    }

    fn restart_or_stop(&mut self, oracle: &Oracle, spread: f64) -> Result<Step, Stop> {
        let b = self.vertices[0].clone();
        if !self.restart.is_some_and(|last| last - b.f > self.tol) {
            return Err(Reason::Converged.because(format!(
                "The simplex has closed up: its vertices are within {} of the best and their \
                 values within {}, and the tolerance is {}.",
                number(self.reach()),
                number(spread),
                number(self.tol)
            )));
        }
        self.restart = Some(b.f);
        for (vertex, x) in self.vertices.iter_mut().zip(corner(&b.x, self.size)).skip(1) {
            *vertex = Probe::at(oracle, x);
        }
        self.sort();
        let why = format!(
            "The simplex has closed up at $f = {}$, which proves nothing, so it is rebuilt at \
             full size to look again.",
            number(b.f)
        );
        Ok(self
            .show(Step::to(self.vertices[0].x.clone(), 5, why).with("Move", "restart".to_owned())))
    }

    fn sort(&mut self) {
        // Adding zero makes −0 and 0 a tie.
        self.vertices.order_by_number(|vertex| vertex.f + 0.0);
    }

    fn points(&self) -> Vec<Vector> {
        self.vertices.iter().map(|vertex| vertex.x.clone()).collect()
    }

    /// How far the farthest vertex is from the best.
    fn reach(&self) -> f64 {
        self.vertices
            .iter()
            .map(|vertex| vertex.x.metric_distance(&self.vertices[0].x))
            .fold(0.0, f64::max)
    }

    fn show(&self, step: Step) -> Step {
        let all = &self.vertices;
        let edges = all
            .iter()
            .enumerate()
            .flat_map(|(i, p)| all[..i].iter().map(|q| p.x.metric_distance(&q.x)));
        step.with("Vertex values", Vector::from_fn(all.len(), |i, _| all[i].f))
            .with("Diameter", edges.fold(0.0, f64::max))
            .mark(Shape::Polygon(self.points()), Tone::Chosen, "")
    }
}
