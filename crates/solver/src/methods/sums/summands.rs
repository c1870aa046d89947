//! The summands f₁, …, f_N found in the formula, and the order in which a pass visits them.

use std::sync::Arc;

use crate::linalg::{eigen, least_squares};
use crate::method::Oracle;
use crate::methods::downhill::{Chance, landmarks, listing, remark, spectral_norm};
use crate::notation::{count, indexed};
use crate::options::{Options, SEED, Spec};
use crate::{Field, Function, Mark, Shape, Step, Tone, Vector};

pub(super) const ORDER: &[Spec] = &[
    Spec::choice(
        "order",
        "Order",
        &["cyclic", "random", "reshuffle"],
        "The summands as typed, drawn at random with replacement, or in a fresh random order for \
         each pass.",
    ),
    SEED.when("order", &["random", "reshuffle"]),
];

pub(super) struct Order {
    kind: String,
    chance: Chance,
}

impl Order {
    pub fn new(options: &Options) -> Order {
        Order { kind: options.word("order").to_owned(), chance: Chance::new(options) }
    }

    pub fn is_cyclic(&self) -> bool {
        self.kind == "cyclic"
    }

    pub fn draw(&mut self, n: usize) -> Vec<usize> {
        let mut order: Vec<usize> = (0..n).collect();
        for i in 0..n {
            match self.kind.as_str() {
                "random" => order[i] = self.chance.below(n),
                "reshuffle" => order.swap(i, i + self.chance.below(n - i)),
                _ => {}
            }
        }
        order
    }

    /// Completes "The pass takes the summands …".
    pub fn phrase(&self) -> &'static str {
        match self.kind.as_str() {
            "random" => "drawn at random",
            "reshuffle" => "in a fresh random order",
            _ => "in turn",
        }
    }
}

pub(super) struct Summands {
    parts: Vec<Arc<Function>>,
    listing: String,
    /// Where each summand is lowest, if there are few enough to draw.
    pub floors: Vec<Mark>,
}

pub(super) fn name(symbol: &str, i: usize) -> String {
    indexed(symbol, i + 1)
}

impl Summands {
    pub fn new(oracle: &Oracle) -> Summands {
        let problem = &oracle.problem;
        let mut parts = problem.objective.summands();
        if parts.is_empty() {
            parts.push(problem.objective.clone());
        }
        let few = parts.iter().enumerate().filter(|_| parts.len() <= 5);
        let floors = few.filter_map(|(i, part)| {
            Some(Mark {
                shape: floor(part, &problem.start)?,
                tone: Tone::Reference,
                label: format!("$min {}$", name("f", i)),
            })
        });
        Summands {
            floors: floors.collect(),
            listing: listing(oracle, "f", &parts),
            parts: parts.into_iter().map(Arc::new).collect(),
        }
    }

    pub fn len(&self) -> usize {
        self.parts.len()
    }

    pub fn get(&self, i: usize) -> &Function {
        &self.parts[i]
    }

    pub fn gradient(&self, i: usize, x: &Vector) -> Vector {
        self.parts[i].gradient(x.as_slice()).1
    }

    /// For each summand, the largest ‖Hᵢ‖ near the start.
    pub fn curvatures(&self, oracle: &Oracle) -> Vector {
        let points = landmarks(oracle);
        Vector::from_fn(self.len(), |i, _| {
            let norms =
                points.iter().map(|x| spectral_norm(&self.parts[i].hessian(x.as_slice()).2));
            norms.fold(0.0, f64::max)
        })
    }

    /// Summand i's contours around an update.
    pub fn contours(&self, i: usize, from: &Vector, to: &Vector) -> Mark {
        let field: Arc<dyn Field> = self.parts[i].clone();
        let shape = Shape::Contours { field, from: from.clone(), to: to.clone() };
        Mark { shape, tone: Tone::Guide, label: format!("${}$", name("f", i)) }
    }

    pub fn open(&self, start: Step) -> Step {
        let sentence = match self.len() {
            1 => "The objective has only one summand, so every update sees all of $f$.".to_owned(),
            n => format!(
                "The objective is read as {}, and a step is one pass over them.",
                count(n, "summand")
            ),
        };
        let mut step = remark(start, &sentence).with("Summands", self.listing.clone());
        step.marks.extend(self.floors.iter().cloned());
        step
    }
}

/// 1 over a curvature, or 1 where there is none to go by.
pub(super) fn reciprocal(curvature: f64) -> f64 {
    if curvature.is_normal() { 1.0 / curvature } else { 1.0 }
}

/// The point or line on which a convex quadratic summand is lowest.
fn floor(part: &Function, x: &Vector) -> Option<Shape> {
    part.degree().filter(|&degree| degree == 2)?;
    let (_, g, h) = part.hessian(x.as_slice());
    let ((values, axes), d) = (eigen(&h)?, least_squares(&h, &-&g)?);
    let flat = 1e-12 * values.amax();
    if values[0] < -flat || (&h * &d + &g).norm() > 1e-9 * g.norm() {
        return None;
    }
    match values.iter().filter(|&&value| value > flat).count() {
        rank if rank == x.len() => Some(Shape::Point(x + d)),
        1 => Some(Shape::Plane { through: x + d, normal: axes.column(x.len() - 1).into_owned() }),
        _ => None,
    }
}
