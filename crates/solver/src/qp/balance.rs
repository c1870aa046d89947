//! The multipliers that best balance a gradient: minimise ‖g + Σwᵢaᵢ‖ with each wᵢ in its wall's
//! range.
//!
//! This is Lawson and Hanson's nonnegative least squares, with bounds on both sides. What remains
//! of −g is the direction of steepest descent, however many walls meet at the point.

use super::span::{DEPENDENT, Span};
use super::walk::Wall;
use crate::Vector;

pub(super) struct Balance {
    pub weights: Vec<f64>,
    /// g + Σwᵢaᵢ
    pub remainder: Vector,
}

/// A remainder no longer than `noise` counts as none.
pub(super) fn balance(gradient: &Vector, walls: &[&Wall], noise: f64) -> Balance {
    let mut fit = Fit {
        gradient,
        walls,
        weights: vec![0.0; walls.len()],
        free: Vec::new(),
        span: Span::default(),
    };
    let mut remainder = gradient.clone();
    let mut useless = vec![false; walls.len()];
    for _ in 0..10 * (walls.len() + 1) {
        let length = remainder.norm();
        let candidates = (0..walls.len()).filter(|&i| !useless[i] && !fit.free.contains(&i));
        let best = candidates
            .map(|i| (i, fit.gain(i, &remainder)))
            .reduce(|best, other| if other.1 > best.1 { other } else { best });
        let Some((i, gain)) = best else { break };
        if length <= noise || gain <= DEPENDENT * length {
            break;
        }
        let before = fit.weights[i];
        if fit.span.take(&walls[i].normal) {
            fit.free.push(i);
            remainder = fit.settle();
        }
        // Rounding can promise a gain that the fit does not deliver.
        if fit.weights[i] == before {
            useless[i] = true;
        } else {
            useless.fill(false);
        }
    }
    Balance { weights: fit.weights, remainder }
}

struct Fit<'a> {
    gradient: &'a Vector,
    walls: &'a [&'a Wall],
    weights: Vec<f64>,
    /// The walls whose weights are fitted. Their normals are independent, and make up `span`.
    free: Vec<usize>,
    span: Span,
}

impl Fit<'_> {
    /// How fast the remainder shrinks as weight i moves the way that its range allows.
    fn gain(&self, i: usize, remainder: &Vector) -> f64 {
        let wall = self.walls[i];
        let pull = -wall.normal.dot(remainder);
        let room =
            if pull > 0.0 { wall.high - self.weights[i] } else { self.weights[i] - wall.low };
        if room > 0.0 { pull.abs() } else { 0.0 }
    }

    /// Moves the free weights to their best fit, fixing each that meets the end of its range.
    fn settle(&mut self) -> Vector {
        loop {
            let mut load = self.gradient.clone();
            for (i, wall) in self.walls.iter().enumerate() {
                if self.weights[i] != 0.0 && !self.free.contains(&i) {
                    load.axpy(self.weights[i], &wall.normal, 1.0);
                }
            }
            let (opposed, remainder) = self.span.fit(&load);
            let mut first: Option<(f64, usize, f64)> = None;
            for (&i, &opposed) in self.free.iter().zip(&opposed) {
                let end = (-opposed).max(self.walls[i].low).min(self.walls[i].high);
                let share = (end - self.weights[i]) / (-opposed - self.weights[i]);
                if end != -opposed && first.is_none_or(|(least, ..)| share < least) {
                    first = Some((share, i, end));
                }
            }
            let share = first.map_or(1.0, |(share, ..)| share);
            for (&i, &opposed) in self.free.iter().zip(&opposed) {
                let moved = (1.0 - share) * self.weights[i] - share * opposed;
                self.weights[i] = moved.max(self.walls[i].low).min(self.walls[i].high);
            }
            let Some((_, fixed, end)) = first else { return remainder };
            self.weights[fixed] = end;
            self.span = Span::default();
            self.free.retain(|&i| i != fixed && self.span.take(&self.walls[i].normal));
        }
    }
}
