//! Samples functions over the picture, as finely as their cost allows, and traces their outlines.

use switchback_solver::Field;

use super::Plot;
use crate::Pixel;
use crate::contour::{Lattice, Outline, Zeros};

/// Tape operations that one picture may cost. A longer formula gets a coarser grid, not a frozen page.
const WORK: f64 = 3e7;
/// Up to this many operations, the true function is asked between the nodes too.
const REFINED_UP_TO: usize = 1_000;

/// A grid over the picture, reaching a little past its edges.
pub(super) struct Survey<'a> {
    plot: &'a Plot,
    cell: f64,
    coordinates: [Vec<f64>; 2],
    refine: bool,
}

impl<'a> Survey<'a> {
    /// `finest` is the pixels between nodes when the formulas are short.
    pub fn new(plot: &'a Plot, finest: f64) -> Self {
        let (problem, size) = (&plot.problem, plot.viewport.size);
        let lengths = problem
            .constraints
            .iter()
            .map(|c| &c.function)
            .chain([&problem.objective])
            .map(|f| f.operations());
        // Tracing a function's outlines costs about as much as a few operations.
        let operations: usize = lengths.clone().map(|length| length + 8).sum();
        let cell = (size[0] * size[1] * operations as f64 / WORK).sqrt().max(finest);
        let coordinates = [0, 1].map(|axis| {
            let nodes = 0..(size[axis] / cell).ceil() as usize + 2;
            nodes.map(|i| plot.viewport.point([(i as f64 - 0.5) * cell; 2])[axis]).collect()
        });
        Survey { plot, cell, coordinates, refine: lengths.max() <= Some(REFINED_UP_TO) }
    }

    fn lattice(&self, values: Vec<f64>) -> Lattice {
        Lattice::new([-0.5 * self.cell; 2], self.cell, self.coordinates[0].len(), values)
    }

    pub fn sample(&self, field: &dyn Field) -> Lattice {
        let [across, up] = [0, 1].map(|i| (self.plot.axes[i], self.coordinates[i].as_slice()));
        self.lattice(field.grid(self.plot.through.as_slice(), across, Some(up)))
    }

    fn value(&self, field: &dyn Field, pixel: Pixel) -> f64 {
        let point = self.plot.viewport.point(pixel);
        match self.plot.axes {
            [0, 1] if self.plot.through.len() == 2 => field.value(&point),
            _ => field.value(self.plot.point(&self.plot.through, pixel).as_slice()),
        }
    }

    /// Noise finer than the grid has features everywhere, and a closer look at them would show nothing more.
    fn may_refine(&self, lattice: &Lattice) -> bool {
        const STRIDE: usize = 13;
        let turns = lattice
            .values
            .windows(3)
            .step_by(STRIDE)
            .filter(|v| (v[1] - v[0]) * (v[2] - v[1]) < 0.0)
            .count();
        self.refine && 8 * STRIDE * turns < lattice.values.len()
    }

    pub fn outlines(
        &self,
        field: &dyn Field,
        mut lattice: Lattice,
        levels: &[f64],
        zeros: Zeros,
    ) -> Vec<Outline> {
        if !self.may_refine(&lattice) {
            return lattice.outlines(levels, None);
        }
        let exact = |pixel: Pixel| self.value(field, pixel);
        lattice.bend(levels, zeros, &exact);
        lattice.outlines(levels, Some(&exact))
    }

    /// The region where a function has no value.
    pub fn gaps(&self, field: &dyn Field, lattice: &Lattice) -> Vec<Vec<Pixel>> {
        if !lattice.has_gaps() {
            return Vec::new();
        }
        let flag = |value: f64| f64::from(u8::from(value.is_nan()));
        let mask = self.lattice(lattice.values.iter().map(|&v| flag(v)).collect());
        let exact = |pixel: Pixel| flag(self.value(field, pixel));
        mask.outlines(&[0.5], self.may_refine(&mask).then_some(&exact)).remove(0).rings()
    }
}
