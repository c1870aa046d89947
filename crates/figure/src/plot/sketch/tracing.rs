//! From the geometry of a drawing to rings, paths and dots in pixels.

use std::sync::Arc;

use switchback_sheet::drawing::{Element, Geometry, Point, Set};
use switchback_solver::{Function, Problem, Sense, Vector};

use crate::contour::{Outline, Zeros};
use crate::geometry::{distance, heading, is_finite, moved};
use crate::levels::levels;
use crate::plot::survey::Survey;
use crate::plot::{Plot, graph, terrain};
use crate::{Pixel, Scene, Theme, Viewport};

/// Tape operations that all the grids of one panel may cost.
const WORK: f64 = 3e7;

#[derive(Default)]
pub(super) struct Tracing {
    /// To be filled.
    pub rings: Vec<Vec<Pixel>>,
    /// To be stroked. A point that is not finite breaks a path.
    pub paths: Vec<Vec<Pixel>>,
    pub dots: Vec<Pixel>,
}

pub(super) struct Tracer {
    viewport: Viewport,
    theme: Theme,
    /// Pixels between the nodes of a grid.
    cell: f64,
}

impl Tracer {
    pub fn new(viewport: Viewport, theme: Theme, elements: &[Element]) -> Tracer {
        let lengths = elements.iter().filter_map(|element| element.geometry.operations());
        let operations: usize = lengths.map(|length| length + 8).sum();
        let cell = (viewport.size[0] * viewport.size[1] * operations as f64 / WORK).sqrt();
        Tracer { viewport, theme, cell: cell.max(2.5) }
    }

    /// Far points are kept in their direction, but within what arithmetic can bear.
    fn pixels(&self, points: &[Point]) -> Vec<Pixel> {
        let near = |p: Pixel| p.map(|v| v * (1e12 / p[0].abs().max(p[1].abs())).min(1.0));
        points.iter().map(|&point| near(self.viewport.pixel(point))).collect()
    }

    /// The plot of one function, which is what the contour tracer works on.
    fn plot(&self, f: &Function) -> Plot {
        let (variables, origin) = (vec!["x".to_owned(), "y".to_owned()], Vector::zeros(2));
        let problem = Arc::new(Problem::new(variables, Sense::Minimize, f.clone(), origin.clone()));
        Plot { problem, viewport: self.viewport, axes: [0, 1], through: origin, theme: self.theme }
    }

    pub fn trace(&self, geometry: &Geometry) -> Tracing {
        let stroked = |paths| Tracing { paths, ..Tracing::default() };
        match geometry {
            Geometry::Handle(_, at) => Tracing { dots: self.pixels(&[*at]), ..Tracing::default() },
            Geometry::Dots(points) => Tracing { dots: self.pixels(points), ..Tracing::default() },
            Geometry::Polyline(points) => stroked(vec![self.pixels(points)]),
            Geometry::Path(points) => {
                Tracing { dots: self.pixels(points), ..stroked(vec![self.pixels(points)]) }
            }
            Geometry::Arrow(ends) => stroked(vec![self.pixels(ends)]),
            Geometry::Line(through) => stroked(self.line(through, -1.0).into_iter().collect()),
            Geometry::Ray(through) => stroked(self.line(through, 0.0).into_iter().collect()),
            Geometry::Polygon(corners) => self.polygon(corners),
            Geometry::Graph(f) => stroked(vec![graph::curve(&self.plot(f), f)]),
            Geometry::Parametric(coordinates, range) => {
                stroked(vec![self.parametric(coordinates, *range)])
            }
            Geometry::Boundary(set) => Tracing { rings: Vec::new(), ..self.set(set) },
            Geometry::Region(set) => self.set(set),
            Geometry::Plane => Tracing { paths: Vec::new(), ..self.polygon(&self.surroundings()) },
            Geometry::Contours(f) => stroked(self.contours(f)),
            Geometry::Anchor(_) => Tracing::default(),
        }
    }

    /// A line from `back` times the length that takes it out of sight.
    fn line(&self, through: &[Point; 2], back: f64) -> Option<Vec<Pixel>> {
        let ends = self.pixels(through);
        let along = heading(ends[0], ends[1])?;
        let length = distance(ends[0], [0.0; 2]) + 2.0 * distance(self.viewport.size, [0.0; 2]);
        Some(vec![moved(ends[0], along, back * length), moved(ends[0], along, length)])
    }

    fn polygon(&self, corners: &[Point]) -> Tracing {
        let ring = self.pixels(corners);
        match ring[..] {
            _ if !ring.iter().all(|&p| is_finite(p)) => Tracing::default(),
            [] | [_] => Tracing { dots: ring, ..Tracing::default() },
            [_, _] => Tracing { paths: vec![ring], ..Tracing::default() },
            [first, ..] => Tracing {
                paths: vec![[&ring[..], &[first]].concat()],
                rings: vec![ring],
                dots: Vec::new(),
            },
        }
    }

    /// The window with a margin, so that sides along its edge stay out of sight.
    fn beyond(&self) -> [[f64; 2]; 2] {
        [0, 1].map(|i| {
            let ([low, high], margin) = (self.viewport.window[i], 20.0 * self.viewport.grain(i));
            [low - margin, high + margin]
        })
    }

    fn surroundings(&self) -> [Point; 4] {
        let [[left, right], [bottom, top]] = self.beyond();
        [[left, bottom], [right, bottom], [right, top], [left, top]]
    }

    fn set(&self, set: &Set) -> Tracing {
        if let Some(corners) = set.corners(Some(self.beyond())) {
            return self.polygon(&corners);
        }
        let Some([h, rest]) = set.equation() else {
            let outline = self.outline(&set.margin().negated(), -f64::MIN_POSITIVE, Zeros::Crossed);
            return Tracing { rings: outline.rings(), paths: outline.curves(), dots: Vec::new() };
        };
        let mut paths = match set.graph() {
            Some(f) => vec![graph::curve(&self.plot(f), f)],
            None => self.outline(h, 0.0, Zeros::Touched).curves(),
        };
        let holds = |p: Pixel| rest.value(&self.viewport.point(p)) <= 0.0;
        paths.iter_mut().flatten().filter(|p| !holds(**p)).for_each(|p| p[1] = f64::NAN);
        Tracing { paths, ..Tracing::default() }
    }

    fn outline(&self, f: &Function, level: f64, zeros: Zeros) -> Outline {
        let plot = self.plot(f);
        let survey = Survey::new(&plot, self.cell);
        survey.outlines(f, survey.sample(f), &[level], zeros).remove(0)
    }

    fn contours(&self, f: &Function) -> Vec<Vec<Pixel>> {
        let plot = self.plot(f);
        let survey = Survey::new(&plot, self.cell);
        let lattice = survey.sample(f);
        let levels = levels(&lattice.values, 12);
        survey
            .outlines(f, lattice, &levels, Zeros::Crossed)
            .iter()
            .flat_map(Outline::curves)
            .collect()
    }

    /// Contours with coloured bands, as the plot of a problem has.
    pub fn paint_bands(&self, scene: &mut Scene, f: &Function) {
        let plot = self.plot(f);
        let survey = Survey::new(&plot, self.cell);
        terrain::bands(scene, &survey, f, survey.sample(f));
    }

    /// Halves each piece until it is short. One that stays long is a jump or a pole, and is left out.
    fn parametric(&self, coordinates: &[Function; 2], [low, high]: [f64; 2]) -> Vec<Pixel> {
        const PIECES: u32 = 199;
        const HALVINGS: u8 = 12;
        let operations = coordinates[0].operations() + coordinates[1].operations();
        let most = (4_000_000 / (operations + 100)).min((5e4 / self.cell) as usize);
        let at = |t: f64| (t, self.pixels(&[coordinates.each_ref().map(|f| f.value(&[t]))])[0]);
        let is_beside = |a: Pixel, b: Pixel| {
            (0..2).any(|i| a[i].max(b[i]) < -20.0 || a[i].min(b[i]) > self.viewport.size[i] + 20.0)
        };
        let mut samples: Vec<_> = (0..=PIECES)
            .map(|i| at(low + (high - low) * f64::from(i) / f64::from(PIECES)))
            .collect();
        // Level by level, so that the work is spread evenly if it runs out.
        for round in 0..=HALVINGS {
            let mut finer = vec![samples[0]];
            for pair in samples.windows(2) {
                let [(s, a), (t, b)] = [pair[0], pair[1]];
                let is_long =
                    is_finite(a) != is_finite(b) || (distance(a, b) > 4.0 && !is_beside(a, b));
                if is_long {
                    finer.push(if round < HALVINGS {
                        at((s + t) / 2.0)
                    } else {
                        (s, [f64::NAN; 2])
                    });
                }
                finer.push(pair[1]);
            }
            let is_done = finer.len() == samples.len() || finer.len() > most;
            samples = finer;
            if is_done {
                break;
            }
        }
        samples.into_iter().map(|sample| sample.1).collect()
    }
}
