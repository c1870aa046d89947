//! A set of the plane, taken apart into the functions that are needed to draw it and to project on it.

mod curved;
mod straight;

pub use straight::extreme_points;
pub(crate) use straight::hull;

use crate::Function;
use crate::tape::builder::Builder;
use crate::tape::op::{Binary, Op, Slot};
use straight::HalfPlane;

pub type Point = [f64; 2];

/// Comparisons in a set. Finding corners takes time in proportion to their square.
const MOST_SIDES: usize = 400;

#[derive(Clone, Debug, PartialEq)]
pub struct Set {
    condition: Function,
    margin: Function,
    /// The difference of the two sides of each comparison.
    sides: Vec<Function>,
    /// If the set is an intersection of half-planes.
    half_planes: Option<Vec<HalfPlane>>,
    /// If it is part of one curve h = 0: h, and the margin of the other conditions.
    equation: Option<[Function; 2]>,
    /// If that curve is y = F(x): F.
    graph: Option<Function>,
}

impl Set {
    pub(crate) fn new(condition: &Function) -> Result<Set, String> {
        let mut builder = Builder::default();
        let root = condition.copy(&mut builder);
        let tests = parts(&builder, root, &[Binary::And, Binary::Or]);
        let conjuncts = parts(&builder, root, &[Binary::And]);
        let size: usize = tests.iter().map(|&test| builder.size(test)).sum();
        if tests.len() > MOST_SIDES || size > crate::limits::OPERATIONS {
            return Err("This set is too intricate; the limit is 400 comparisons.".to_owned());
        }
        let margin = builder.margin(condition);
        let mut set = Set {
            condition: condition.clone(),
            margin: builder.function(margin, 2),
            sides: Vec::new(),
            half_planes: (conjuncts == tests).then(Vec::new),
            equation: None,
            graph: None,
        };
        for &test in &tests {
            set.add_side(&mut builder, test);
        }
        let is_equation =
            |test: &Slot| matches!(builder.ops()[*test], Op::Binary(Binary::Equal, ..));
        let (equations, others): (Vec<Slot>, Vec<Slot>) =
            conjuncts.into_iter().partition(is_equation);
        if let [equation] = equations[..] {
            set.add_equation(&mut builder, equation, &others);
        }
        Ok(set)
    }

    fn add_side(&mut self, builder: &mut Builder, test: Slot) {
        let (f, gap) = match builder.ops()[test] {
            Op::Constant(1.0) | Op::Binary(Binary::NotEqual, ..) => return,
            Op::Binary(f, a, b) => (f, builder.push(Op::Binary(Binary::Subtract, a, b))),
            _ => (Binary::Less, builder.constant(1.0)),
        };
        let side = builder.function(gap, 2);
        self.half_planes = self.half_planes.take().filter(|_| side.is_affine());
        if let Some(half_planes) = &mut self.half_planes {
            let (c, normal) = side.gradient(&[0.0; 2]);
            let signs: &[f64] = if f == Binary::Equal { &[1.0, -1.0] } else { &[1.0] };
            half_planes.extend(signs.iter().map(|s| [normal[0], normal[1], c].map(|v| s * v)));
        }
        self.sides.push(side);
    }

    fn add_equation(&mut self, builder: &mut Builder, equation: Slot, others: &[Slot]) {
        let Op::Binary(_, a, b) = builder.ops()[equation] else { return };
        let always = builder.constant(1.0);
        let rest =
            others.iter().fold(always, |all, &c| builder.push(Op::Binary(Binary::And, all, c)));
        let rest = builder.function(rest, 2);
        let parts = [builder.push(Op::Binary(Binary::Subtract, a, b)), builder.margin(&rest)];
        self.equation = Some(parts.map(|slot| builder.function(slot, 2)));
        let solved =
            [(a, b), (b, a)].into_iter().find(|pair| builder.ops()[pair.0] == Op::Variable(1));
        self.graph = solved.map(|pair| builder.function(pair.1, 1)).filter(|f| !f.depends_on(1));
    }

    pub(crate) fn condition(&self) -> &Function {
        &self.condition
    }

    /// A function of x and y that is at most 0 in the set, and undefined or positive outside it.
    pub fn margin(&self) -> &Function {
        &self.margin
    }

    /// If the set is part of one curve h = 0: h, and a margin that tells which part.
    pub fn equation(&self) -> Option<&[Function; 2]> {
        self.equation.as_ref()
    }

    /// If that curve is typed as y = F(x): F.
    pub fn graph(&self) -> Option<&Function> {
        self.graph.as_ref()
    }

    pub fn is_straight(&self) -> bool {
        self.half_planes.is_some()
    }

    /// The corners, anticlockwise, of a set with straight sides or of its part in a box.
    pub fn corners(&self, within: Option<[[f64; 2]; 2]>) -> Option<Vec<Point>> {
        let mut sides = self.half_planes.clone()?;
        if let Some([[left, right], [bottom, top]]) = within {
            sides.extend([
                [-1.0, 0.0, left],
                [1.0, 0.0, -right],
                [0.0, -1.0, bottom],
                [0.0, 1.0, -top],
            ]);
        }
        Some(straight::corners(&sides))
    }

    /// The nearest point of the set, or of its boundary. None if none is found.
    pub(crate) fn nearest(&self, point: Point, on_rim: bool) -> Option<Point> {
        match &self.half_planes {
            _ if !point.iter().all(|v| v.is_finite()) => None,
            _ if !on_rim && self.margin.value(&point) <= 0.0 => Some(point),
            Some(sides) => straight::nearest(sides, point),
            None => curved::nearest(&self.sides, &self.margin, point),
        }
    }

    /// What finding corners or a nearest point costs, in the operations that a sheet may spend.
    pub fn effort(&self) -> usize {
        let (count, length) = (self.sides.len(), self.margin.operations());
        if self.is_straight() { count * count / 16 } else { (60 + 10 * count) * length }
    }
}

/// The conditions that a condition joins by these operators.
fn parts(builder: &Builder, root: Slot, joints: &[Binary]) -> Vec<Slot> {
    let (mut parts, mut pending) = (Vec::new(), vec![root]);
    while let Some(slot) = pending.pop().filter(|_| parts.len() <= MOST_SIDES) {
        match builder.ops()[slot] {
            Op::Binary(f, a, b) if joints.contains(&f) => pending.extend([b, a]),
            _ => parts.push(slot),
        }
    }
    parts
}

fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

fn minus(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1]]
}

fn moved(p: Point, direction: Point, t: f64) -> Point {
    [p[0] + t * direction[0], p[1] + t * direction[1]]
}

fn length(v: Point) -> f64 {
    libm::hypot(v[0], v[1])
}

fn perp(v: Point) -> Point {
    [-v[1], v[0]]
}

fn closest(points: impl Iterator<Item = Point>, to: Point) -> Option<Point> {
    points.min_by(|&a, &b| length(minus(a, to)).total_cmp(&length(minus(b, to))))
}
