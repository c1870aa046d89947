//! How much one picture may hold.

use super::Geometry;

pub(super) const TOO_MUCH: &str = "This drawing is too large. The limits are 2,000 shapes with 200,000 points, and 200 curves and regions with 50,000 operations in all.";

/// What is left of a picture's limits.
pub(super) struct Allowance {
    pub shapes: usize,
    points: usize,
    curves: usize,
    operations: usize,
}

impl Allowance {
    pub fn new() -> Allowance {
        Allowance { shapes: 2_000, points: 200_000, curves: 200, operations: 50_000 }
    }

    pub fn take(&mut self, geometry: Option<&Geometry>) -> Option<()> {
        self.shapes = self.shapes.checked_sub(1)?;
        match geometry {
            Some(Geometry::Region(set) | Geometry::Boundary(set)) if set.is_straight() => {
                self.operations = self.operations.checked_sub(set.effort() / 8)?;
            }
            Some(shape) if let Some(operations) = shape.operations() => {
                let cost = if let Geometry::Contours(_) = shape { 10 } else { 1 };
                self.curves = self.curves.checked_sub(cost)?;
                self.operations = self.operations.checked_sub(operations)?;
            }
            Some(
                Geometry::Dots(points)
                | Geometry::Path(points)
                | Geometry::Polyline(points)
                | Geometry::Polygon(points),
            ) => {
                self.points = self.points.checked_sub(points.len())?;
            }
            _ => {}
        }
        Some(())
    }
}
