//! Sets of the plane. Each is a condition on the first two variables, however it was made.

use super::loops::between;
use super::value::Value;
use super::{Outcome, Scope};
use crate::set::{Point, Set, hull};
use crate::tape::op::{Binary, Op};

/// Where a segment is sampled, to tell whether a set holds it or a function is convex on it.
const SAMPLES: usize = 400;

impl Scope {
    /// The point (x, y).
    fn place(&mut self) -> Value {
        Value::List([0, 1].map(|i| self.builder.push(Op::Variable(i))).into())
    }

    pub(super) fn set(&mut self, value: &Value) -> Outcome<Set> {
        let Value::Test(_) = value else {
            return Err(value.is_not("A set such as `x^2 + y^2 <= 1` or `hull(a, b, c)`"));
        };
        let slot = self.joined(Binary::And, value)?;
        let condition = self.cut(slot, 2)?;
        self.spend(condition.operations())?;
        Set::new(&condition)
    }

    fn known_point(&self, value: &Value) -> Outcome<Point> {
        value.point()?;
        self.known(value).map(|point| [point[0], point[1]])
    }

    /// The convex or the conic hull of points and lists of points.
    pub(super) fn hull(&mut self, arguments: &[Value], is_conic: bool) -> Outcome<Value> {
        let mut points = Vec::new();
        for argument in arguments.iter().filter(|a| !matches!(a, Value::List(v) if v.is_empty())) {
            self.spend(argument.slots().len())?;
            let entries = if let Value::Rows(..) = argument {
                argument.entries()?
            } else {
                vec![argument.clone()]
            };
            for entry in entries {
                points.push(self.known_point(&entry)?);
            }
        }
        let (place, mut all) = (self.place(), self.truth(true));
        let sides = hull(points, is_conic);
        for (i, &[a, b, c]) in sides.iter().enumerate() {
            // The two sides of a flat hull make an equation, by which it is known to be a curve.
            let is_opposite = |other: &[f64; 3]| {
                other[..2] == [-a, -b] && (other[2] + c).abs() <= 1e-13 * (1.0 + c.abs())
            };
            let f = match sides.iter().take(4).position(is_opposite) {
                Some(j) if j < i => continue,
                Some(_) => Binary::Equal,
                None => Binary::LessOrEqual,
            };
            let (normal, bound) = (self.constants(&[a, b]), self.constant(-c));
            let height = self.dot(&normal, &place)?;
            let side = self.compare(f, &height, &bound)?;
            all = self.operate(Binary::And, &all, &side)?;
        }
        Ok(all)
    }

    pub(super) fn disc(&mut self, centre: &Value, radius: &Value) -> Outcome<Value> {
        centre.point()?;
        let Value::One(_) = radius else { return Err(radius.is_not("A radius")) };
        let place = self.place();
        let offset = self.binary(Binary::Subtract, &place, centre)?;
        let length = self.norm(&[offset])?;
        self.compare(Binary::LessOrEqual, &length, radius)
    }

    /// A set plus or minus a vector, or a number or a matrix times a set.
    pub(super) fn moved_set(&mut self, f: Binary, a: &Value, b: &Value) -> Outcome<Value> {
        use Value::{List, One, Rows, Test};
        let place = self.place();
        let is_set = |test: &Value| test.slots().iter().any(|&slot| self.builder.size(slot) > 0);
        let (set, source) = match (f, a, b) {
            (Binary::Add, set @ Test(_), by @ List(_))
            | (Binary::Add, by @ List(_), set @ Test(_)) => {
                (set, self.binary(Binary::Subtract, &place, by)?)
            }
            (Binary::Subtract, Test(_), List(_)) => (a, self.binary(Binary::Add, &place, b)?),
            (Binary::Multiply, One(slot), Test(_))
                if is_set(b) && self.builder.size(*slot) == 0 =>
            {
                (b, self.binary(Binary::Divide, &place, a)?)
            }
            (Binary::Multiply, Rows(..), Test(_)) => {
                let inverse = self.inverse(a)?;
                (b, self.operate(f, &inverse, &place)?)
            }
            _ => return self.binary(f, a, b),
        };
        self.at(set, &source)
    }

    /// Whether a point is in a set, or a number in an interval.
    pub(super) fn inside(&mut self, point: &Value, set: &Value) -> Outcome<Value> {
        if let (Value::One(_), Ok([low, high])) = (point, set.point()) {
            let above = self.compare(Binary::LessOrEqual, &Value::One(low), point)?;
            let below = self.compare(Binary::LessOrEqual, point, &Value::One(high))?;
            return self.operate(Binary::And, &above, &below);
        }
        let Value::Test(_) = set else { return Err(set.is_not("A set")) };
        let set = Value::Test([self.joined(Binary::And, set)?].into());
        self.visit(point.slots().len())?;
        if self.known(point).is_err() {
            return self.at(&set, point);
        }
        // A point that was projected on a set must count as inside it, rounding or not.
        let margin = self.rewritten(&set, |scope, tape| scope.builder.margin(tape))?;
        let margin = self.at(&Value::One(margin.slots()[0]), point)?;
        let holds = self.known_number(&margin)? <= self.tolerance.unwrap_or(1e-9);
        Ok(self.truth(holds))
    }

    pub(super) fn nearest(&mut self, point: &Value, set: &Value, on_rim: bool) -> Outcome<Value> {
        let (point, set) = (self.known_point(point)?, self.set(set)?);
        self.spend(set.effort())?;
        Ok(self.constants(&set.nearest(point, on_rim).unwrap_or([f64::NAN; 2])))
    }

    pub(super) fn vertices(&mut self, set: &Value) -> Outcome<Value> {
        let set = self.set(set)?;
        self.spend(set.effort())?;
        let corners = set.corners(None).ok_or("Only a set with straight sides has vertices.")?;
        Ok(Value::Rows(self.constants(corners.as_flattened()).slots().into(), 2))
    }

    /// Whether a function is convex along a segment, or a set holds all of it.
    pub(super) fn convex_on(&mut self, subject: &Value, a: &Value, b: &Value) -> Outcome<Value> {
        let end = |end: &Value| match end {
            Value::One(_) => Ok([self.known_number(end)?, f64::NAN]),
            _ => self.known_point(end),
        };
        let (a, b) = (end(a)?, end(b)?);
        let f = match subject {
            Value::One(slot) => self.cut(*slot, 2)?,
            _ => self.set(subject)?.margin().clone(),
        };
        self.spend(16 * f.operations())?;
        let at = |i| f.value(&[0, 1].map(|axis| between(a[axis], b[axis], i, SAMPLES)));
        let values: Vec<f64> = (0..=SAMPLES).map(at).collect();
        let noise = 1e-13 * values.iter().fold(0.0, |most, v| v.abs().max(most));
        let holds = match subject {
            Value::One(_) => values.windows(3).all(|v| v[0] + v[2] - 2.0 * v[1] >= -noise),
            _ => values.iter().all(|&margin| margin <= 1e-9),
        };
        Ok(self.truth(holds))
    }
}
