//! How much of a computed value or slope may be rounding error, by a running error analysis.
//!
//! These estimates scale with the function, so "zero within rounding" needs no fixed tolerance.

use super::Function;
use super::op::{Binary, Op, Unary};
use super::slopes::{curvatures, slopes, times};
use crate::Vector;

const EPSILON: f64 = f64::EPSILON;

impl Function {
    /// The value at `x` and a bound on its error, given that `x` is itself rounded.
    pub fn value_with_error(&self, x: &[f64]) -> (f64, f64) {
        let values = self.values(x);
        (values[self.root()], self.errors(&values)[self.root()])
    }

    /// For each direction d, a bound on the error in the computed slope ∇fᵀd.
    pub fn slope_errors(&self, x: &[f64], directions: &[Vector]) -> Vec<f64> {
        let values = self.values(x);
        let (errors, adjoints) = (self.errors(&values), self.adjoints(&values));
        let mut totals = vec![0.0; directions.len()];
        let mut rates = vec![0.0; self.ops.len() * directions.len()];
        for (w, &op) in self.ops.iter().enumerate() {
            let [(a, da), (b, db)] = slopes(op, &values, values[w]);
            let [aa, ab, bb] = curvatures(op, &values, values[w]).map(f64::abs);
            // How far each of the two slopes of this operation may be out.
            let off_a = EPSILON * da.abs() + times(aa, errors[a]) + times(ab, errors[b]);
            let off_b = EPSILON * db.abs() + times(ab, errors[a]) + times(bb, errors[b]);
            for (k, rates) in rates.chunks_exact_mut(self.ops.len()).enumerate() {
                rates[w] = match op {
                    Op::Variable(i) => directions[k][i],
                    _ => times(da, rates[a]) + times(db, rates[b]),
                };
                let off = times(off_a, rates[a].abs()) + times(off_b, rates[b].abs());
                totals[k] += times(adjoints[w].abs(), off);
            }
        }
        totals.into_iter().map(|total| if total.is_finite() { total } else { 0.0 }).collect()
    }

    /// Whether some slope at `x` is too small to be held, so that a zero gradient proves nothing.
    pub fn slope_underflows(&self, x: &[f64]) -> bool {
        let values = self.values(x);
        let adjoints = self.adjoints(&values);
        self.ops.iter().enumerate().filter(|(w, _)| adjoints[*w] != 0.0).any(|(w, &op)| {
            let [(_, da), (_, db)] = slopes(op, &values, values[w]);
            let never_zero = match op {
                Op::Unary(Unary::Exp | Unary::Tanh | Unary::Atan, _) => [true, false],
                Op::Power(p, a) => [values[a] != 0.0 && p.value() != 0.0, false],
                Op::Binary(Binary::Divide, a, _) => [true, values[a] != 0.0],
                Op::Binary(Binary::Power, a, _) => [false, values[a] > 0.0 && values[a] != 1.0],
                _ => [false; 2],
            };
            [da, db].into_iter().zip(never_zero).any(|(slope, never_zero)| {
                (never_zero || slope != 0.0) && (adjoints[w] * slope).abs() < f64::MIN_POSITIVE
            })
        })
    }

    fn errors(&self, values: &[f64]) -> Vec<f64> {
        let mut errors: Vec<f64> = vec![0.0; self.ops.len()];
        for (w, &op) in self.ops.iter().enumerate() {
            let [(a, da), (b, db)] = slopes(op, values, values[w]);
            let (ea, eb) = (errors[a], errors[b]);
            let inherited = match op {
                Op::Unary(Unary::Abs, _) => ea,
                // Near 0 the slope is no guide: it is 0 for a power and infinite for a root.
                Op::Unary(Unary::Sqrt, _) => times(da, ea).min(ea.sqrt()),
                Op::Power(p, _) if p.value() > 0.0 && values[a].abs() <= ea => p.raise(2.0 * ea),
                Op::Binary(Binary::Multiply, ..) => da.abs() * ea + db.abs() * eb + ea * eb,
                _ => times(da.abs(), ea) + times(db.abs(), eb),
            };
            let own = 0.5 * EPSILON * values[w].abs();
            errors[w] =
                [own + inherited, own, 0.0].into_iter().find(|e| e.is_finite()).unwrap_or(0.0);
        }
        errors
    }
}
