//! Exact gradients and Hessians by automatic differentiation.
//!
//! A backward sweep gives each slot w its adjoint w̄ = ∂f/∂w, and so the gradient. A forward sweep
//! gives each slot its own gradient ∇w. Then ∇²f = Σ w̄ · ∂²w/∂a∂b · ∇a ∇bᵀ, summed over the slots w
//! and the pairs a, b of their operands.

use super::Function;
use super::op::Op;
use super::slopes::{curvatures, slopes, times};
use crate::{Matrix, Vector};

impl Function {
    /// The value and gradient at `x`, with a subgradient at a kink. All NaN where f is undefined.
    pub fn gradient(&self, x: &[f64]) -> (f64, Vector) {
        let values = self.values(x);
        (values[self.root()], self.gradient_from(&values, &self.adjoints(&values)))
    }

    /// The value, gradient and Hessian at `x`. All NaN where f is undefined.
    pub fn hessian(&self, x: &[f64]) -> (f64, Vector, Matrix) {
        let n = self.dimension;
        let values = self.values(x);
        let adjoints = self.adjoints(&values);
        let (value, gradient) = (values[self.root()], self.gradient_from(&values, &adjoints));
        if value.is_nan() {
            return (value, gradient, Matrix::from_element(n, n, f64::NAN));
        }
        let tangents = self.tangents(&values);
        let mut lower = vec![0.0; n * n];
        for (w, &op) in self.ops.iter().enumerate() {
            let [aa, ab, bb] = curvatures(op, &values, values[w]).map(|c| times(adjoints[w], c));
            if [aa, ab, bb] == [0.0; 3] {
                continue;
            }
            let [a, b] = slopes(op, &values, values[w]).map(|(a, _)| &tangents[a * n..][..n]);
            for (weight, u, v) in [(aa, a, a), (ab, a, b), (ab, b, a), (bb, b, b)] {
                add_outer_product(&mut lower, weight, u, v);
            }
        }
        (value, gradient, Matrix::from_fn(n, n, |i, j| lower[i.max(j) * n + i.min(j)]))
    }

    fn gradient_from(&self, values: &[f64], adjoints: &[f64]) -> Vector {
        let n = self.dimension;
        if values[self.root()].is_nan() {
            return Vector::from_element(n, f64::NAN);
        }
        let mut gradient = vec![0.0; n];
        for (op, &adjoint) in self.ops.iter().zip(adjoints) {
            if let Op::Variable(i) = *op {
                gradient[i] += adjoint;
            }
        }
        if gradient.iter().any(|g| g.is_nan()) {
            // At the kink of √(x² − 2xy + y²) the backward sweep meets ∞ − ∞. Going forward, the
            // inner slopes cancel before they meet the ∞.
            gradient = self.tangents(values).split_off(self.root() * n);
        }
        self.mend_at_roots(values, &mut gradient);
        Vector::from_vec(gradient)
    }

    pub(super) fn adjoints(&self, values: &[f64]) -> Vec<f64> {
        let mut adjoints = vec![0.0; self.ops.len()];
        adjoints[self.root()] = 1.0;
        for (w, &op) in self.ops.iter().enumerate().rev() {
            let adjoint = adjoints[w];
            if adjoint != 0.0 {
                for (a, slope) in slopes(op, values, values[w]) {
                    adjoints[a] += times(adjoint, slope);
                }
            }
        }
        adjoints
    }

    /// The gradients of all slots, one after another.
    fn tangents(&self, values: &[f64]) -> Vec<f64> {
        let n = self.dimension;
        let mut tangents = vec![0.0; self.ops.len() * n];
        for (w, &op) in self.ops.iter().enumerate() {
            if let Op::Variable(i) = op {
                tangents[w * n + i] = 1.0;
            }
            for (a, slope) in slopes(op, values, values[w]) {
                if slope != 0.0 {
                    for i in 0..n {
                        tangents[w * n + i] += times(slope, tangents[a * n + i]);
                    }
                }
            }
        }
        tangents
    }
}

/// Adds weight · u vᵀ to the lower triangle of a row-major matrix.
fn add_outer_product(lower: &mut [f64], weight: f64, u: &[f64], v: &[f64]) {
    for (i, &u_i) in u.iter().enumerate() {
        let scale = times(weight, u_i);
        if scale != 0.0 {
            for (entry, &v_j) in lower[i * u.len()..][..=i].iter_mut().zip(v) {
                *entry += times(scale, v_j);
            }
        }
    }
}
