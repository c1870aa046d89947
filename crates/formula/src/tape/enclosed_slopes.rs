//! Intervals that hold a function's gradients and Hessians over a box.
//!
//! These are the sweeps of [`super::derivatives`] in interval arithmetic. A kink that so much as
//! touches the box contributes the slopes of both its sides.

use std::f64::consts::{LN_2, LN_10};

use super::Function;
use super::enclosure::enclosures;
use super::op::{Binary, Exponent, Op, Slot, Unary};
use crate::interval::{Enclosure, Interval, binary, power, unary};

const ZERO: Interval = Interval::ZERO;
const ONE: Interval = Interval::ONE;
const TWO: Interval = Interval::point(2.0);
const EITHER: Interval = Interval::new(0.0, 1.0);

impl Function {
    /// The enclosure over `x`, and, if the function is continuous there, intervals that hold its
    /// partial derivatives. The range is cut down by the mean-value form F(m) + ΣGᵢ·(xᵢ − mᵢ), whose
    /// excess shrinks with the square of the box's width.
    pub fn enclose_with_gradient(&self, x: &[Interval]) -> (Enclosure, Option<Vec<Interval>>) {
        let (natural, v) = self.enclose_slots(x);
        if !natural.continuous {
            return (natural, None);
        }
        let mut gradient = vec![ZERO; self.dimension];
        for (&op, adjoint) in self.ops.iter().zip(self.enclose_adjoints(&v)) {
            if let Op::Variable(i) = op {
                gradient[i] = gradient[i] + adjoint;
            }
        }
        let m: Vec<Interval> = x.iter().map(|side| Interval::point(side.middle())).collect();
        let centre = self.enclose(&m).range.unwrap_or(Interval::ALL);
        let form = (0..self.dimension).fold(centre, |sum, i| sum + gradient[i] * (x[i] - m[i]));
        let range = natural.range.map(|range| range.intersection(form).unwrap_or(range));
        (Enclosure { range, ..natural }, Some(gradient))
    }

    /// Intervals that hold the second derivatives, row by row. None if the box may touch a kink or a jump.
    pub fn enclose_hessian(&self, x: &[Interval]) -> Option<Vec<Interval>> {
        let n = self.dimension;
        let (natural, v) = self.enclose_slots(x);
        natural.continuous.then_some(())?;
        let adjoints = self.enclose_adjoints(&v);
        let (mut tangents, mut hessian) = (vec![ZERO; v.len() * n], vec![ZERO; n * n]);
        for (w, &op) in self.ops.iter().enumerate() {
            let [(a, da), (b, db)] = slopes(op, &v, v[w]);
            let [aa, ab, bb] = match adjoints[w] {
                ZERO => [ZERO; 3],
                adjoint => curvatures(op, &v, v[w], da)?.map(|c| c * adjoint),
            };
            for i in 0..n {
                let (ai, bi) = (tangents[a * n + i], tangents[b * n + i]);
                tangents[w * n + i] = if op == Op::Variable(i) { ONE } else { da * ai + db * bi };
                for j in (0..=i).filter(|_| [aa, ab, bb] != [ZERO; 3]) {
                    let (aj, bj) = (tangents[a * n + j], tangents[b * n + j]);
                    let pair = |p: Interval, q| if i == j { p.squared() } else { p * q };
                    let term = aa * pair(ai, aj) + ab * (ai * bj + bi * aj) + bb * pair(bi, bj);
                    hessian[i * n + j] = hessian[i * n + j] + term;
                    hessian[j * n + i] = hessian[i * n + j];
                }
            }
        }
        Some(hessian)
    }

    fn enclose_slots(&self, x: &[Interval]) -> (Enclosure, Vec<Interval>) {
        let slots = enclosures(&self.ops, x, Interval::constant);
        (slots[self.root()], slots.into_iter().map(values).collect())
    }

    fn enclose_adjoints(&self, v: &[Interval]) -> Vec<Interval> {
        let mut adjoints = vec![ZERO; v.len()];
        adjoints[self.root()] = ONE;
        for (w, &op) in self.ops.iter().enumerate().rev() {
            if adjoints[w] != ZERO {
                for (a, slope) in slopes(op, v, v[w]) {
                    adjoints[a] = adjoints[a] + adjoints[w] * slope;
                }
            }
        }
        adjoints
    }
}

fn values(enclosure: Enclosure) -> Interval {
    enclosure.range.unwrap_or(Interval::ALL)
}

fn of(f: Unary, a: Interval) -> Interval {
    values(unary(f, a))
}

fn exponent(p: Exponent) -> Interval {
    Interval::constant(p.numerator) / Interval::point(p.denominator)
}

/// The two operands through which a change reaches the result `w`, each with its slopes.
fn slopes(op: Op, v: &[Interval], w: Interval) -> [(Slot, Interval); 2] {
    match op {
        Op::Constant(_) | Op::Variable(_) => [(0, ZERO); 2],
        Op::Unary(f, a) => [(a, unary_slope(f, v[a], w)), (a, ZERO)],
        Op::Power(p, a) => [(a, exponent(p) * values(power(p.lowered(), v[a]))), (a, ZERO)],
        Op::Binary(f, a, b) => {
            let [da, db] = binary_slopes(f, v[a], v[b], w);
            [(a, da), (b, db)]
        }
        Op::If(c, a, b) => [(a, v[c]), (b, ONE - v[c])],
    }
}

fn unary_slope(f: Unary, a: Interval, w: Interval) -> Interval {
    match f {
        Unary::Negate => -ONE,
        Unary::Abs if a.contains(0.0) => Interval::new(-1.0, 1.0),
        Unary::Abs => of(Unary::Sign, a),
        Unary::Sign | Unary::Floor => ZERO,
        Unary::Sqrt => ONE / (TWO * w),
        Unary::Cbrt => ONE / (Interval::point(3.0) * w.squared()),
        Unary::Exp => w,
        Unary::Ln => ONE / a,
        Unary::Log10 => ONE / (a * Interval::constant(LN_10)),
        Unary::Log2 => ONE / (a * Interval::constant(LN_2)),
        Unary::Sin => of(Unary::Cos, a),
        Unary::Cos => -of(Unary::Sin, a),
        Unary::Tan => ONE + w.squared(),
        Unary::Asin => ONE / of(Unary::Sqrt, ONE - a.squared()),
        Unary::Acos => -ONE / of(Unary::Sqrt, ONE - a.squared()),
        Unary::Atan => ONE / (ONE + a.squared()),
        Unary::Sinh => of(Unary::Cosh, a),
        Unary::Cosh => of(Unary::Sinh, a),
        Unary::Tanh => ONE / of(Unary::Cosh, a).squared(),
        Unary::Asinh => ONE / of(Unary::Sqrt, a.squared() + ONE),
        Unary::Acosh => ONE / of(Unary::Sqrt, a.squared() - ONE),
        Unary::Atanh => ONE / (ONE - a.squared()),
    }
}

fn binary_slopes(f: Binary, a: Interval, b: Interval, w: Interval) -> [Interval; 2] {
    match f {
        Binary::Add => [ONE, ONE],
        Binary::Subtract => [ONE, -ONE],
        Binary::Multiply => [b, a],
        Binary::Divide => [ONE / b, -w / b],
        Binary::Power => [b * values(binary(f, a, b - ONE)), w * of(Unary::Ln, a)],
        Binary::Min | Binary::Max if a.intersection(b).is_some() => [EITHER; 2],
        Binary::Min | Binary::Max if w == a => [ONE, ZERO],
        Binary::Min | Binary::Max => [ZERO, ONE],
        Binary::Atan2 => [b, -a].map(|top| top / (a.squared() + b.squared())),
        _ => [ZERO; 2],
    }
}

/// ∂²w/∂a², ∂²w/∂a∂b and ∂²w/∂b², given the slope ∂w/∂a. None if the slope may jump or be infinite.
fn curvatures(op: Op, v: &[Interval], w: Interval, slope: Interval) -> Option<[Interval; 3]> {
    Some(match op {
        Op::Unary(Unary::Abs, a) if v[a].contains(0.0) => return None,
        Op::Binary(Binary::Min | Binary::Max, ..) if slope == EITHER => return None,
        Op::Power(p, a) if p.value() < 1.0 && v[a].contains(0.0) => return None,
        Op::Unary(Unary::Sqrt | Unary::Cbrt | Unary::Asin | Unary::Acos | Unary::Acosh, _)
        | Op::Binary(Binary::Power, ..)
            if slope.magnitude().is_infinite() =>
        {
            return None;
        }
        Op::Unary(f, a) => [unary_curvature(f, v[a], w, slope), ZERO, ZERO],
        Op::Power(p, a) => {
            let factor = exponent(p) * (exponent(p) - ONE);
            [factor * values(power(p.lowered().lowered(), v[a])), ZERO, ZERO]
        }
        Op::Binary(f, a, b) => binary_curvatures(f, v[a], v[b], w),
        Op::Constant(_) | Op::Variable(_) | Op::If(..) => [ZERO; 3],
    })
}

fn unary_curvature(f: Unary, a: Interval, w: Interval, slope: Interval) -> Interval {
    match f {
        Unary::Negate | Unary::Abs | Unary::Sign | Unary::Floor => ZERO,
        Unary::Sqrt => -slope / (TWO * a),
        Unary::Cbrt => -TWO * slope / (Interval::point(3.0) * a),
        Unary::Exp | Unary::Sinh | Unary::Cosh => w,
        Unary::Ln | Unary::Log10 | Unary::Log2 => -slope / a,
        Unary::Sin | Unary::Cos => -w,
        Unary::Tan => TWO * w * slope,
        Unary::Tanh => -TWO * w * slope,
        Unary::Asin | Unary::Acos => a * slope * slope.squared(),
        Unary::Asinh | Unary::Acosh => -a * slope * slope.squared(),
        Unary::Atan => -TWO * a * slope.squared(),
        Unary::Atanh => TWO * a * slope.squared(),
    }
}

fn binary_curvatures(f: Binary, a: Interval, b: Interval, w: Interval) -> [Interval; 3] {
    match f {
        Binary::Multiply => [ZERO, ONE, ZERO],
        Binary::Divide => [ZERO, -ONE / b.squared(), TWO * w / b.squared()],
        Binary::Power => {
            let (ln, less) = (of(Unary::Ln, a), |k| values(binary(f, a, b - k)));
            [b * (b - ONE) * less(TWO), less(ONE) * (ONE + b * ln), w * ln.squared()]
        }
        Binary::Atan2 => {
            let r4 = (a.squared() + b.squared()).squared();
            [-TWO * a * b, a.squared() - b.squared(), TWO * a * b].map(|top| top / r4)
        }
        _ => [ZERO; 3],
    }
}
