//! The functions of a drawing, and the algebra of vectors and 2 × 2 matrices among them.

use super::value::Value;
use super::{Outcome, Scope};
use crate::syntax::geometry::Geometry;
use crate::tape::op::Binary::{self, Add, Atan2, Divide, Multiply, Subtract};
use crate::tape::op::{Slot, Unary};

impl Scope {
    pub(super) fn geometry(&mut self, f: Geometry, arguments: &[Value]) -> Outcome<Value> {
        let (a, b) = (&arguments[0], &arguments[arguments.len().min(2) - 1]);
        // Those that call the user's functions recurse, so they stay out of the large frame below.
        match f {
            Geometry::Grad => self.derivative(a, b, 1),
            Geometry::Hessian => self.derivative(a, b, 2),
            Geometry::Iterate => self.iterate(a, b, &arguments[2]),
            _ => self.construct(f, a, b, arguments),
        }
    }

    fn construct(&mut self, f: Geometry, a: &Value, b: &Value, all: &[Value]) -> Outcome<Value> {
        match f {
            Geometry::Perp
            | Geometry::Unit
            | Geometry::Rotate
            | Geometry::Dot
            | Geometry::Project
            | Geometry::Distance
            | Geometry::Inside
                if let Value::Rows(..) = a =>
            {
                self.map(a, |scope, point| scope.construct(f, &point, b, all))
            }
            Geometry::Dot => self.dot(a, b),
            Geometry::Perp => self.perp(a),
            Geometry::Unit => {
                let length = self.norm(std::slice::from_ref(a))?;
                self.binary(Divide, a, &length)
            }
            Geometry::Angle => self.angle(all),
            Geometry::Rotate => self.rotated(a, b),
            Geometry::Transpose => self.transposed(a),
            Geometry::Det => self.determinant(a),
            Geometry::Inverse => self.inverse(a),
            Geometry::Solve => {
                let inverse = self.inverse(a)?;
                self.operate(Multiply, &inverse, b)
            }
            Geometry::Eigenvalues => self.eigenvalues(a),
            Geometry::Eigenvectors => self.eigenvectors(a),
            Geometry::At => self.at(a, b),
            Geometry::Lift => {
                let x = if let Value::One(x) = a { *x } else { a.point()?[0] };
                let height = self.at(b, &Value::One(x))?;
                self.list(&[Value::One(x), height])
            }
            Geometry::Hull | Geometry::Cone => self.hull(all, f == Geometry::Cone),
            Geometry::Disc => self.disc(a, b),
            Geometry::Project | Geometry::Foot => self.nearest(a, b, f == Geometry::Foot),
            Geometry::Distance => {
                let other =
                    if let Value::Test(_) = b { self.nearest(a, b, false)? } else { b.clone() };
                let gap = self.binary(Subtract, a, &other)?;
                self.norm(&[gap])
            }
            Geometry::Vertices => self.vertices(a),
            Geometry::ConvexOn => self.convex_on(a, b, &all[2]),
            Geometry::Inside => self.inside(a, b),
            Geometry::Not => {
                let test = Value::Test([self.joined(Binary::And, a)?].into());
                self.rewritten(&test, |scope, tape| scope.builder.negation(tape))
            }
            Geometry::Any => Ok(Value::Test([self.joined(Binary::Or, a)?].into())),
            Geometry::Defined => {
                self.visit(a.slots().len())?;
                let is_defined = self.known(a)?.iter().all(|v| v.is_finite());
                Ok(self.truth(is_defined))
            }
            Geometry::Count => self.count(a),
            Geometry::Entry => self.entry(a, b),
            Geometry::Join => self.join(all),
            Geometry::Range => self.range(a, b),
            Geometry::Linspace => self.linspace(a, b, &all[2]),
            Geometry::Cobweb => self.cobweb(a),
            _ => Err(format!("`{}` cannot be used here.", f.name())),
        }
    }

    pub(super) fn dot(&mut self, a: &Value, b: &Value) -> Outcome<Value> {
        match (a, b) {
            (_, Value::Rows(..)) => self.map(b, |scope, point| scope.dot(a, &point)),
            (Value::List(_), Value::One(_)) => Err(b.is_not("A second vector")),
            (Value::One(_), Value::List(_)) => Err(a.is_not("A second vector")),
            _ => {
                let products = self.binary(Multiply, a, b)?;
                self.reduce(Add, &products)
            }
        }
    }

    /// Turned a right angle anticlockwise.
    fn perp(&mut self, v: &Value) -> Outcome<Value> {
        let [x, y] = v.point()?.map(Value::One);
        let minus_y = self.unary(Unary::Negate, &y)?;
        self.list(&[minus_y, x])
    }

    /// The direction of one vector, or the angle between two.
    fn angle(&mut self, vectors: &[Value]) -> Outcome<Value> {
        let [u, v] = vectors else {
            let [x, y] = vectors[0].point()?.map(Value::One);
            return self.binary(Atan2, &y, &x);
        };
        let across = self.perp(u)?;
        v.point()?;
        let (sine, cosine) = (self.dot(&across, v)?, self.dot(u, v)?);
        let signed = self.binary(Atan2, &sine, &cosine)?;
        self.unary(Unary::Abs, &signed)
    }

    fn rotated(&mut self, v: &Value, angle: &Value) -> Outcome<Value> {
        let Value::One(_) = angle else { return Err(angle.is_not("An angle")) };
        let across = self.perp(v)?;
        let weights = [self.unary(Unary::Cos, angle)?, self.unary(Unary::Sin, angle)?];
        let (weights, frame) = (self.list(&weights)?, rows([v.point()?, across.point()?]));
        self.operate(Multiply, &weights, &frame)
    }

    pub(super) fn transposed(&mut self, a: &Value) -> Outcome<Value> {
        let Value::Rows(slots, width) = a else { return Err(a.is_not("A matrix")) };
        self.spend(slots.len())?;
        let columns = (0..*width).flat_map(|j| slots.iter().skip(j).step_by(*width).copied());
        Ok(Value::Rows(columns.collect(), (slots.len() / width).max(1)))
    }

    fn determinant(&mut self, matrix: &Value) -> Outcome<Value> {
        let [a, b, c, d] = square(matrix)?.map(Value::One);
        let (ad, bc) = (self.binary(Multiply, &a, &d)?, self.binary(Multiply, &b, &c)?);
        self.binary(Subtract, &ad, &bc)
    }

    pub(super) fn inverse(&mut self, matrix: &Value) -> Outcome<Value> {
        let [a, b, c, d] = square(matrix)?;
        let [b, c] = self.unary(Unary::Negate, &Value::List([b, c].into()))?.point()?;
        let determinant = self.determinant(matrix)?;
        self.binary(Divide, &rows([[d, b], [c, a]]), &determinant)
    }

    /// Rising, and undefined if they are complex: (a + d ∓ √((a − d)² + 4bc))/2.
    fn eigenvalues(&mut self, matrix: &Value) -> Outcome<Value> {
        let [a, b, c, d] = square(matrix)?.map(Value::One);
        let (gap, bc) = (self.binary(Subtract, &a, &d)?, self.binary(Multiply, &b, &c)?);
        let terms = [self.square(&gap)?, bc];
        let (terms, weights) = (self.list(&terms)?, self.constants(&[1.0, 4.0]));
        let discriminant = self.dot(&terms, &weights)?;
        let parts = [self.binary(Add, &a, &d)?, self.unary(Unary::Sqrt, &discriminant)?];
        let (parts, halves) = (self.list(&parts)?, self.constants(&[0.5, -0.5, 0.5, 0.5]));
        self.operate(Multiply, &Value::Rows(halves.slots().into(), 2), &parts)
    }

    /// Unit eigenvectors of a symmetric matrix as rows, in the order of the eigenvalues.
    fn eigenvectors(&mut self, matrix: &Value) -> Outcome<Value> {
        square(matrix)?;
        let entries = self.known(matrix)?;
        let [a, b, c, d] = [0, 1, 2, 3].map(|i| entries[i]);
        let is_symmetric = (b - c).abs() <= 1e-9 * (a.abs() + b.abs() + d.abs());
        let turn = if is_symmetric { libm::atan2(b + c, a - d) / 2.0 } else { f64::NAN };
        let (sine, cosine) = libm::sincos(turn);
        Ok(Value::Rows(self.constants(&[-sine, cosine, cosine, sine]).slots().into(), 2))
    }
}

fn rows(rows: [[Slot; 2]; 2]) -> Value {
    Value::Rows(rows.as_flattened().into(), 2)
}

fn square(matrix: &Value) -> Outcome<[Slot; 4]> {
    match matrix {
        Value::Rows(slots, 2) if let [a, b, c, d] = slots[..] => Ok([a, b, c, d]),
        _ => Err(matrix.is_not("A 2 × 2 matrix such as `[[1, 0], [0, 2]]`")),
    }
}
